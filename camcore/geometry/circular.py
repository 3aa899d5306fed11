"""Lines and circular arcs. `segments.Segment` says what the methods that they share mean."""

import cmath
import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from camcore.geometry.local import Local, gauss_points

PANELS = 8  # of the quadrature


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def signed_radius(self) -> float:
        return math.inf

    def arc_length(self, accuracy: float) -> float:
        return self.length

    def trace(self, t: Floats) -> tuple[Points, Points]:
        chord = self.end - self.start
        return self.start + chord * t, np.full(np.shape(t), chord, complex)

    def local(self, t: Floats) -> Local:
        points, rates = self.trace(t)
        tangents = np.full(np.shape(t), self.tangent(0), complex)
        return Local(points, rates, tangents, np.zeros(np.shape(t)), np.zeros(np.shape(t)))

    def point(self, t: float) -> complex:
        return self.start + (self.end - self.start) * t

    def tangent(self, t: float) -> complex:
        return (self.end - self.start) / self.length

    def chords(self, tolerance: float) -> int:
        return 1

    def sample(self, tolerance: float) -> Points:
        return self.trace(np.array([0.0, 1.0]))[0]

    def parameter_of(self, point: complex) -> float:
        """The t of the point's foot on the line: under 0 or over 1 beyond its ends."""
        return dot(self.end - self.start, point - self.start) / self.length**2

    def distance(self, point: complex) -> float:
        if self.start == self.end:
            return abs(point - self.start)
        return abs(point - self.point(min(1.0, max(0.0, self.parameter_of(point)))))

    def radius_range(self) -> tuple[float, float]:
        return self.distance(0j), max(abs(self.start), abs(self.end))

    def farthest(self, direction: complex) -> complex:
        return self.end if dot(direction, self.end - self.start) > 0 else self.start

    def angle_seen_from(self, point: complex) -> float:
        return cmath.phase((self.end - point) * (self.start - point).conjugate())

    def swept_area(self) -> float:
        return cross(self.start, self.end) / 2

    def quadrature(self) -> tuple[Points, Points]:
        return gauss_points(self.trace, PANELS)

    def between(self, first: float, last: float) -> "Line":
        return Line(self.point(first), self.point(last))

    def reversed(self) -> "Line":
        return Line(self.end, self.start)

    def placed(self, factor: complex, shift: complex = 0j) -> "Line":
        return Line(self.start * factor + shift, self.end * factor + shift)

    def mirrored(self) -> "Line":
        return Line(-self.start.conjugate(), -self.end.conjugate())

    def offset(self, distance: float) -> "Line":
        return self.placed(1, -1j * distance * self.tangent(0))


@dataclass(frozen=True)
class Arc:
    """A circular arc. With a radius of zero it is a corner that still knows its normals."""

    center: complex
    radius: float
    angle: float  # of its start, seen from the centre
    sweep: float  # positive ccw

    @classmethod
    def through(cls, center: complex, start: complex, end: complex, turn: float) -> "Arc":
        """From start to end about the centre: ccw if `turn` is positive, else cw."""
        sweep = cmath.phase((end - center) / (start - center))
        if sweep * turn < -1e-12:
            sweep += math.copysign(math.tau, turn)
        return cls(center, abs(start - center), cmath.phase(start - center), sweep)

    @property
    def turn(self) -> float:
        """1 if it runs ccw, −1 if cw."""
        return math.copysign(1, self.sweep)

    @property
    def start(self) -> complex:
        return self.center + cmath.rect(self.radius, self.angle)

    @property
    def end(self) -> complex:
        return self.center + cmath.rect(self.radius, self.angle + self.sweep)

    @property
    def length(self) -> float:
        return abs(self.radius * self.sweep)

    @property
    def signed_radius(self) -> float:
        return self.turn * self.radius

    def arc_length(self, accuracy: float) -> float:
        return self.length

    def trace(self, t: Floats) -> tuple[Points, Points]:
        spoke = self.radius * np.exp(1j * (self.angle + self.sweep * t))
        return self.center + spoke, 1j * self.sweep * spoke

    def local(self, t: Floats) -> Local:
        """A corner has the tangents that it turns through, and an infinite curvature."""
        outward = np.exp(1j * (self.angle + self.sweep * t))
        spoke = self.radius * outward
        curvature, zero = self.turn / self.radius if self.radius else self.turn * math.inf, np.zeros(np.shape(t))
        return Local(
            points=self.center + spoke,
            rates=1j * self.sweep * spoke,
            tangents=1j * self.turn * outward,
            curvature=zero + curvature,
            slope=zero,
        )

    def point(self, t: float) -> complex:
        return self.center + cmath.rect(self.radius, self.angle + self.sweep * t)

    def tangent(self, t: float) -> complex:
        return 1j * cmath.rect(self.turn, self.angle + self.sweep * t)

    def chords(self, tolerance: float) -> int:
        # A chord that spans the angle φ has a sagitta of r·(1 − cos(φ/2)), which is under r·φ²/8.
        per_radian = max(1.0, math.sqrt(abs(self.radius) / (8 * tolerance)))
        return max(2, math.ceil(abs(self.sweep) * per_radian))

    def sample(self, tolerance: float) -> Points:
        return self.trace(np.linspace(0, 1, self.chords(tolerance) + 1))[0]

    def parameter_of(self, point: complex) -> float:
        """The t at which the ray from the centre to the point meets the circle: under 0 or over 1 beyond the ends."""
        from_middle = math.remainder(cmath.phase(point - self.center) - self.angle - self.sweep / 2, math.tau)
        return 0.5 + from_middle / self.sweep

    def distance(self, point: complex) -> float:
        if self.sweep and 0 <= self.parameter_of(point) <= 1:
            return abs(abs(point - self.center) - self.radius)
        return min(abs(point - self.start), abs(point - self.end))

    def radius_range(self) -> tuple[float, float]:
        radii = [abs(self.start), abs(self.end)]
        for side in (1, -1):  # the circle's two points on the line through its centre and the origin
            if self._faces(side * self.center):
                radii.append(abs(abs(self.center) + side * self.radius))
        return min(radii), max(radii)

    def farthest(self, direction: complex) -> complex:
        if self._faces(direction):
            return self.center + self.radius * direction / abs(direction)
        return Line(self.start, self.end).farthest(direction)

    def _faces(self, direction: complex) -> bool:
        """Whether a ray from the centre in that direction meets the arc."""
        from_middle = math.remainder(cmath.phase(direction) - self.angle - self.sweep / 2, math.tau)
        return abs(from_middle) <= abs(self.sweep) / 2

    def angle_seen_from(self, point: complex) -> float:
        seen = cmath.phase((self.end - point) * (self.start - point).conjugate())
        if abs(point - self.center) >= self.radius:
            return seen
        # From inside its circle an arc is seen to turn its own way, by at least half its sweep.
        return self.sweep / 2 + self.turn * ((self.turn * (seen - self.sweep / 2) + 1e-9) % math.tau)

    def swept_area(self) -> float:
        # The triangle on the chord, and the circular segment beyond it.
        return (cross(self.start, self.end) + self.radius**2 * (self.sweep - math.sin(self.sweep))) / 2

    def quadrature(self) -> tuple[Points, Points]:
        return gauss_points(self.trace, PANELS)

    def between(self, first: float, last: float) -> "Arc":
        return Arc(self.center, self.radius, self.angle + self.sweep * first, self.sweep * (last - first))

    def reversed(self) -> "Arc":
        return self.between(1, 0)

    def placed(self, factor: complex, shift: complex = 0j) -> "Arc":
        angle = self.angle + cmath.phase(factor)
        return Arc(self.center * factor + shift, self.radius * abs(factor), angle, self.sweep)

    def mirrored(self) -> "Arc":
        return Arc(-self.center.conjugate(), self.radius, math.pi - self.angle, -self.sweep)

    def offset(self, distance: float) -> "Arc":
        """The radius turns negative where the offset passes the centre."""
        radius = self.radius + distance * self.turn
        return Arc(self.center, 0.0 if abs(radius) < 1e-9 else radius, self.angle, self.sweep)


Circular: TypeAlias = Line | Arc
