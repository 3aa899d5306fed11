"""A closed, counter-clockwise chain of exact segments."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camcore.arrays import Points, cross
from camcore.geometry.segments import Arc, Circular, Curve, Line, Segment, sample

COINCIDENT = 1e-7  # mm; points closer than this are one point


class Moments(NamedTuple):
    """Of a plane region, about the origin."""

    area: float
    first: complex  # area times centroid
    polar: float


@dataclass(frozen=True)
class Contour:
    segments: tuple[Segment, ...]

    @classmethod
    def of(cls, segments: Iterable[Segment]) -> "Contour":
        """From a closed chain that may run either way round."""
        chain = cls(tuple(segments))
        return chain if chain.area > 0 else cls(tuple(s.reversed() for s in chain.segments[::-1]))

    @classmethod
    def circle(cls, center: complex, radius: float) -> "Contour":
        return cls((Arc(center, radius, 0.0, math.tau),))

    @classmethod
    def polygon(cls, corners: Sequence[complex]) -> "Contour":
        return cls.of(Line(a, b) for a, b in zip(corners, [*corners[1:], corners[0]], strict=True))

    @cached_property
    def edges(self) -> tuple[Segment, ...]:
        """The segments that have a length: corners are left out."""
        return tuple(segment for segment in self.segments if segment.length > COINCIDENT)

    @property
    def circular(self) -> tuple[Circular, ...]:
        """The segments of a contour that is known to hold only lines and arcs."""
        found = tuple(segment for segment in self.segments if not isinstance(segment, Curve))
        if len(found) < len(self.segments):
            raise TypeError("the contour has smooth curves; fit arcs to it first")
        return found

    @property
    def is_smooth(self) -> bool:
        return any(isinstance(segment, Curve) for segment in self.segments)

    @property
    def as_circle(self) -> Arc | None:
        """The full circle that this contour is, if it is one."""
        first = self.edges[0]
        if isinstance(first, Arc) and all(
            isinstance(edge, Arc) and abs(edge.center - first.center) < COINCIDENT for edge in self.edges
        ):
            return Arc(first.center, first.radius, 0.0, math.tau)
        return None

    @cached_property
    def area(self) -> float:
        return sum(map(_swept_area, self.segments))

    @cached_property
    def moments(self) -> Moments:
        first, polar = 0j, 0.0
        for edge in self.edges:
            points, fan = _fan(edge)
            first += complex((points * fan).sum()) / 3
            polar += float((np.abs(points) ** 2 * fan).sum()) / 4
        return Moments(self.area, first, polar)

    def points(self, tolerance: float) -> Points:
        """An open ring of points for questions and pictures; it never reaches a cut file."""
        return np.concatenate([sample(edge, tolerance)[:-1] for edge in self.edges])

    def extreme(self, direction: complex) -> complex:
        """The point farthest in a direction."""
        candidates: list[complex] = []
        for edge in self.edges:
            candidates.append(edge.start)
            if isinstance(edge, Curve):
                candidates.extend(sample(edge, 1e-5))
            elif isinstance(edge, Arc) and 0 <= edge.share_of(edge.center + direction) <= 1:
                candidates.append(edge.center + edge.radius * direction / abs(direction))
        return complex(max(candidates, key=lambda point: (point / direction).real))

    def crossing(self, direction: complex) -> complex:
        """Where a ray from the origin last leaves the contour."""
        ring = self.points(1e-4) / direction
        a, b = ring, np.roll(ring, -1)
        meets = (a.imag <= 0) & (b.imag > 0)
        a, b = a[meets], b[meets]
        return direction * float(np.max(a.real + (b.real - a.real) * a.imag / (a.imag - b.imag), initial=0))

    def contains(self, point: complex) -> bool:
        winding = 0.0
        for edge in self.edges:
            if isinstance(edge, Curve):
                spokes = sample(edge, 1e-4) - point
                winding += float(np.angle(spokes[1:] * spokes[:-1].conj()).sum())
                continue
            seen = cmath.phase((edge.end - point) * (edge.start - point).conjugate())
            if isinstance(edge, Arc) and abs(point - edge.center) < edge.radius:
                # From inside its circle an arc is seen to turn its own way, by at least half its sweep.
                seen = edge.sweep / 2 + edge.turn * ((edge.turn * (seen - edge.sweep / 2) + 1e-9) % math.tau)
            winding += seen
        return winding > math.pi

    def depth(self, point: complex) -> float:
        """Distance from the point to the contour: positive inside, negative outside."""
        distance = min(edge.distance(point) for edge in self.edges)
        return distance if self.contains(point) else -distance

    def placed(self, factor: complex, shift: complex = 0j) -> "Contour":
        """Turned and scaled about the origin by `factor`, then shifted."""
        return Contour(tuple(segment.placed(factor, shift) for segment in self.segments))

    def mirrored(self) -> "Contour":
        """Mirrored about the Y axis, and still counter-clockwise."""
        return Contour(tuple(segment.mirrored().reversed() for segment in self.segments[::-1]))


def _swept_area(segment: Segment) -> float:
    """The area that the ray from the origin sweeps along a segment."""
    if isinstance(segment, Curve):
        return float(_fan(segment)[1].sum()) / 2
    bulge = segment.radius**2 * (segment.sweep - math.sin(segment.sweep)) if isinstance(segment, Arc) else 0
    return (cross(segment.start, segment.end) + bulge) / 2


def _fan(segment: Segment) -> tuple[Points, Points]:
    """Gauss points of a segment, each with twice the area that it stands for."""
    panels = 32 if isinstance(segment, Curve) else 8
    # Five-point Gauss-Legendre in each panel.
    nodes = np.array([-0.906179845938664, -0.538469310105683, 0, 0.538469310105683, 0.906179845938664])
    weights = np.array([0.236926885056189, 0.478628670499366, 128 / 225, 0.478628670499366, 0.236926885056189])
    points, rates = segment.trace(((np.arange(panels)[:, None] + (nodes + 1) / 2) / panels).ravel())
    return points, cross(points, rates) * np.tile(weights, panels) / (2 * panels)
