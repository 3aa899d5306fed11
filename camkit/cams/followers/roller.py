"""A roller or a knife edge: a follower whose pitch curve is the path of one point."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from camcore.arrays import Floats, Points, cross, cube, dot
from camcore.geometry.segments import Arc, Segment
from camcore.motion import State
from camkit.cams.followers.guides import Guide
from camkit.cams.followers.symbols import bar, ring
from camkit.cams.followers.tip import Contact, Osculating, Replacement
from camkit.cams.jams import CannotFollowError, Cause

_SHARPEST = 1e-10  # mm; stands for the radius of an edge or a corner


@dataclass(frozen=True)
class Roller:
    """Its centre is the guided point. With no radius it is a knife edge."""

    guide: Guide
    radius: float
    is_finger: bool = False  # a rounded tip that rubs: it moves as a roller of its size does

    is_face = False
    height = 0.0
    opening = None

    @property
    def rolls(self) -> bool:
        return bool(self.radius) and not self.is_finger

    @property
    def curvature(self) -> float:
        return 1 / max(self.radius, _SHARPEST)

    def seated(self, base_radius: float) -> "Roller":
        """With s = 0 where it touches the base circle, so that its centre is on the prime circle."""
        with np.errstate(invalid="ignore", divide="ignore"):
            point = complex(self.guide.on_circle(np.float64(base_radius + self.radius)))
        if not cmath.isfinite(point):
            raise CannotFollowError(Cause.BASE_CIRCLE_OUT_OF_REACH)
        return replace(self, guide=self.guide.resting_at(point))

    def cam_radius(self, s: float) -> float:
        return float(abs(self.guide.place(s)[0])) - self.radius

    @np.errstate(invalid="ignore", divide="ignore")
    def contact(self, sense: int, motion: Sequence[Floats]) -> Contact:
        """By inversion: the cam stands still, and the machine turns back round it.

        p is the centre, and p1, p2, p3 its derivatives by the cam's angle θ. On the cam it draws the pitch curve
        c = p·e^(w·θ), with w = −i·sense. c1, c2, c3 are that curve's derivatives, turned back into the machine's frame.
        """
        s, v, a, j = motion[:4]
        (p, tangent), bend, w = self.guide.place(s), self.guide.curvature, -1j * sense
        p1 = tangent * v
        p2 = tangent * (a + 1j * bend * v * v)
        p3 = tangent * (j - bend**2 * cube(v) + 3j * bend * v * a)
        c1 = p1 + w * p
        c2 = p2 + 2 * w * p1 - p
        c3 = p3 + 3 * w * p2 - 3 * p1 - w * p
        speed = np.abs(c1)
        normal = -w * c1 / speed
        curvature = -sense * cross(c1, c2) / cube(speed)
        slope = (cross(c1, c3) / speed + 3 * sense * curvature * dot(c1, c2)) / cube(speed)
        pressure = sense * np.angle(normal / tangent)
        return Contact(p, normal, -sense * speed, curvature, slope, dot(normal, tangent), pressure)

    @np.errstate(invalid="ignore", divide="ignore")
    def path(self, sense: int, s: Floats, v: Floats, a: Floats) -> tuple[Points, Points, Floats, Floats]:
        """The p, c1, |c1| and curvature of `contact`, alone. They are worked out along and across the guide."""
        p, tangent = self.guide.place(s)
        along, across, speed, curvature = self._heading(sense, p * tangent.conjugate(), v, a)
        return p, tangent * (along + 1j * across), speed, curvature

    def seen(self, s: Floats) -> Points:
        """Its centre from the axis, along and across the guide."""
        p, tangent = self.guide.place(s)
        return p * tangent.conjugate()

    @np.errstate(invalid="ignore", divide="ignore")
    def path_curvature(self, sense: int, seen: Points, v: Floats, a: Floats) -> Floats:
        """That of `contact`, alone, where the centre is so `seen`."""
        return self._heading(sense, seen, v, a)[3]

    def _heading(self, sense: int, seen: Points, v: Floats, a: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        along, across = v + sense * seen.imag, -sense * seen.real
        turning = along * ((self.guide.curvature * v - 2 * sense) * v - seen.imag) - across * (a - seen.real)
        squared = along * along + across * across
        speed = np.sqrt(squared)
        return along, across, speed, -sense * turning / (squared * speed)

    def pressure(self, sense: int, s: Floats, v: Floats) -> Floats:
        """That of `contact`, alone."""
        seen = self.seen(s)
        return np.arctan2(v + sense * seen.imag, seen.real)

    def jams(self, sense: int, motion: Sequence[Floats]) -> Any:
        return ~(self.contact(sense, motion).lever > 1e-3)

    def sharpness(self, contact: Contact) -> list[Floats]:
        return [contact.curvature, -contact.curvature]

    @np.errstate(divide="ignore")
    def wall_radius(self, sharpness: Any, half_width: float) -> Any:
        return 1 / np.maximum(sharpness, 0.0) - half_width

    def wall_curvatures(self, contact: Contact, half_width: float) -> tuple[Floats, Floats]:
        def at_wall(pitch_curvature: Floats) -> Floats:
            shrinkage = 1 - half_width * pitch_curvature
            return pitch_curvature / np.maximum(shrinkage, _SHARPEST * np.abs(pitch_curvature) + 1e-300)

        return at_wall(contact.curvature), at_wall(-contact.curvature)

    def passes_at_once(self, segment: Segment) -> bool:
        return segment.length <= 1e-12  # a corner

    def bearings(self, points: Points, normals: Points) -> Floats:
        return np.angle(self.guide.on_circle(np.abs(points)) / points)

    @np.errstate(invalid="ignore", divide="ignore")
    def motion_on(self, circle: Osculating, sense: int, angles: Floats) -> State:
        """The centre p stays on the circle  F = k·|p|²/2 + m·p + level = 0,  which holds for a line as well.

        k is the circle's curvature, and the vector m turns with the cam. A digit counts derivatives by the cam's
        angle; m2 is −m. F = 0 gives the travel, and its first three derivatives give v, a and j in turn.
        """
        k, bend = 1 / circle.radius, self.guide.curvature
        level = k * np.abs(circle.point) ** 2 / 2 - dot(circle.normal, circle.point)
        m = (circle.normal - k * circle.point) * np.exp(1j * sense * angles)
        m1 = 1j * sense * m
        p = self.guide.meet(k, m, level)
        s = self.guide.travel(p)
        tangent, normal = self.guide.place(s)[1], m + k * p
        along, across = dot(tangent, normal), cross(tangent, normal)  # the cosine and sine of the pressure angle

        v = -dot(m1, p) / along
        p1 = tangent * v
        a = -(k * v * v + 2 * dot(m1, p1) + bend * v * v * across - dot(m, p)) / along
        p2 = tangent * (a + 1j * bend * v * v)
        on_circle = 3 * (k * v * a - dot(m, p1) + dot(m1, p2) + bend * v * a * across) - dot(m1, p)
        # A curve leaves its circle of curvature as the cube of the distance run, which only the jerk feels.
        off_circle = circle.slope * cube(cross(normal, p1 - 1j * sense * p))
        j = bend**2 * cube(v) - (on_circle + off_circle) / along
        return State(s, v, a, j, sense * np.arctan2(across, along))

    def replacement(self, arc: Arc) -> Replacement:
        lengths = {"crank": abs(arc.center), "rod": arc.radius}
        if self.guide.pivot is None:
            return Replacement("slider-crank", {**lengths, "offset": float(self.guide.place(0.0)[0].real)})
        return Replacement("four-bar", {**lengths, "rocker": self.guide.arm, "frame": abs(self.guide.pivot)})

    def skeleton(self, radius: Floats, pin: Points, s: Floats) -> Points:
        centre = self.guide.place(s)[0]
        end = centre if self.guide.pivot is None else np.full_like(pin, self.guide.pivot)
        return np.column_stack([0 * pin, pin, centre, end])

    def outline(self, size: float) -> list[Points]:
        centre, tangent = map(complex, self.guide.place(np.array(0.0)))
        thick = size / 9
        if self.radius:
            tip, foot, half = ring(centre, self.radius), centre, min(thick, self.radius) / 2
        else:
            tip = centre + tangent * thick * np.array([0, 2 + 0.5j, 2 - 0.5j, 0])
            foot, half = centre + 2j * thick, thick / 2
        if self.guide.pivot is None:
            return [tip, bar(foot, centre + 1j * (self.radius + 0.6 * size), half)]
        return [tip, bar(self.guide.pivot, centre, half), ring(self.guide.pivot, 2 * half)]
