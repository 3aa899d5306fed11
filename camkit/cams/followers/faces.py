"""Flat faces, square to the path of the guided point. With an `opening`, one is the upper jaw of a yoke or a fork.

A face lies at a distance h from the axis, along its normal n. Seen from the cam, n has an angle ψ, and h(ψ) is the
cam's support function: the face touches at (h + i·h′)·n, where the radius of curvature is h + h″.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from camcore.geometry.segments import Arc, Segment
from camcore.motion import State
from camkit.cams.followers.guides import Guide, Rocker, Slide
from camkit.cams.followers.symbols import bar, ring
from camkit.cams.followers.tip import Contact, Osculating, Replacement
from camkit.cams.jams import CannotFollowError, Cause

_SHARPEST = 1e-10  # mm; stands for the radius of a corner


class _Face:
    """What sliding and swinging faces share."""

    guide: Guide
    height: float
    opening: float | None

    is_face = True
    rolls = False
    radius = 0.0
    curvature = 0.0

    def _support_rates(self, normal: Points) -> tuple[Any, Any, Any]:
        """The first three derivatives of h by the travel."""
        raise NotImplementedError

    def _leverage(self, point: Points, normal: Points, sense: int) -> tuple[Floats, Floats]:
        """The `lever` and the pressure angle of a contact."""
        raise NotImplementedError

    def cam_radius(self, s: float) -> float:
        point, normal = self.guide.place(s)
        return float(dot(normal, point)) + self.height

    @np.errstate(invalid="ignore", divide="ignore")
    def contact(self, sense: int, motion: Sequence[Floats]) -> Contact:
        s, v, a, j = motion[:4]
        (guided, normal), bend = self.guide.place(s), self.guide.curvature
        h = dot(normal, guided) + self.height
        # The chain rule takes the derivatives of h from the travel s to the cam's angle θ, and from there to ψ.
        h_s, h_ss, h_sss = self._support_rates(normal)
        h_θ = h_s * v
        h_θθ = h_s * a + h_ss * v * v
        h_θθθ = h_s * j + 3 * h_ss * v * a + h_sss * v**3
        ψ_θ, ψ_θθ, ψ_θθθ = bend * v - sense, bend * a, bend * j
        h_ψ = h_θ / ψ_θ
        h_ψψ = (h_θθ - h_ψ * ψ_θθ) / ψ_θ**2
        h_ψψψ = (h_θθθ - h_ψ * ψ_θθθ - 3 * h_ψψ * ψ_θ * ψ_θθ) / ψ_θ**3
        point, radius = (h + 1j * h_ψ) * normal, h + h_ψψ
        slope = -(h_ψ + h_ψψψ) / radius**3
        return Contact(point, normal, radius * ψ_θ, 1 / radius, slope, *self._leverage(point, normal, sense))

    def jams(self, sense: int, motion: Sequence[Floats]) -> Any:
        outruns_the_cam = sense * self.guide.curvature * motion[1] >= 1
        return ~(self.contact(sense, motion).lever > 1e-3) | outruns_the_cam

    @np.errstate(divide="ignore")
    def sharpness(self, contact: Contact) -> list[Floats]:
        """A face has no outer wall, and bridges every hollow."""
        return [-1 / contact.curvature, np.zeros_like(contact.curvature)]

    def wall_radius(self, sharpness: Any, half_width: float) -> Any:
        return -sharpness

    @np.errstate(divide="ignore")
    def wall_curvatures(self, contact: Contact, half_width: float) -> tuple[Floats, Floats]:
        """Under the other jaw, the two radii of curvature add up to the cam's width."""
        radius = 1 / contact.curvature
        return 1 / np.maximum(radius, _SHARPEST), 1 / np.maximum((self.opening or np.inf) - radius, _SHARPEST)

    def passes_at_once(self, segment: Segment) -> bool:
        return segment.signed_radius == math.inf  # a straight side


@dataclass(frozen=True)
class SlidingFace(_Face):
    guide: Slide
    opening: float | None = None

    height = 0.0

    def seated(self, base_radius: float) -> "SlidingFace":
        """With s = 0 where it touches the base circle."""
        return replace(self, guide=self.guide.resting_at(1j * base_radius))

    def _support_rates(self, normal: Points) -> tuple[Any, Any, Any]:
        return 1.0, 0.0, 0.0

    def _leverage(self, point: Points, normal: Points, sense: int) -> tuple[Floats, Floats]:
        return np.ones(np.shape(normal)), np.zeros(np.shape(normal))

    def bearings(self, points: Points, normals: Points) -> Floats:
        return np.angle(1j / normals)

    @np.errstate(divide="ignore")
    def motion_on(self, circle: Osculating, sense: int, angles: Floats) -> State:
        """The face rides a radius above the circle's centre, which turns with the cam: a Scotch yoke."""
        centre = (circle.point - circle.radius * circle.normal) * np.exp(1j * sense * angles)
        growth = -circle.slope * circle.radius**3  # of the radius, as the normal turns
        s, v = centre.imag + (circle.radius - self.guide.rest), sense * centre.real
        return State(s, v, -centre.imag, -v - sense * growth, np.zeros_like(s))

    def replacement(self, arc: Arc) -> Replacement:
        return Replacement("scotch-yoke", {"crank": abs(arc.center), "offset": arc.radius})

    def skeleton(self, radius: Floats, pin: Points, s: Floats) -> Points:
        return np.column_stack([0 * pin, pin, 1j * pin.imag, 1j * (self.guide.rest + s)])

    def outline(self, size: float) -> list[Points]:
        face, half, thick = 1j * self.guide.rest, 1.05 * size, size / 9
        stem = self.guide.offset + face
        lines = [
            bar(face - half + 0.5j * thick, face + half + 0.5j * thick, thick / 2),
            bar(stem + 1j * thick, stem + 0.6j * size, thick / 2),
        ]
        if self.opening:
            lower = face - 1j * (self.opening + thick / 2)
            lines.append(bar(lower - half, lower + half, thick / 2))
            for x in (-half - thick / 2, half + thick / 2):
                lines.append(bar(face + 1j * thick + x, lower - 0.5j * thick + x, thick / 2))
        return lines


@dataclass(frozen=True)
class SwingingFace(_Face):
    """Parallel to its arm, and `height` above it."""

    guide: Rocker
    height: float = 0.0
    opening: float | None = None

    def _normal_on(self, centre: Any, radius: Any) -> Points:
        """The face's normal when it touches that circle."""
        spoke = centre - self.guide.pivot
        cosine = (self.height - radius) / np.abs(spoke)
        return np.sign(spoke) * (cosine + 1j * self.guide.turn * np.sqrt(1 - cosine**2))

    def seated(self, base_radius: float) -> "SwingingFace":
        """With s = 0 where it touches the base circle."""
        with np.errstate(invalid="ignore", divide="ignore"):
            normal = complex(self._normal_on(0j, np.float64(base_radius)))
        if not cmath.isfinite(normal):
            raise CannotFollowError(Cause.BASE_CIRCLE_OUT_OF_REACH)
        return replace(self, guide=replace(self.guide, rest=-1j * self.guide.turn * normal))

    def _support_rates(self, normal: Points) -> tuple[Any, Any, Any]:
        # h = n·pivot + height, and n turns by the guide's curvature for each mm of travel.
        bend, pivot = self.guide.curvature, self.guide.pivot
        first = bend * cross(normal, pivot)
        return first, -(bend**2) * dot(normal, pivot), -(bend**2) * first

    def _leverage(self, point: Points, normal: Points, sense: int) -> tuple[Floats, Floats]:
        along_face = cross(normal, point - self.guide.pivot)
        return -self.guide.curvature * along_face, sense * np.arctan(self.height / along_face)

    def bearings(self, points: Points, normals: Points) -> Floats:
        return np.angle(self._normal_on(0j, dot(normals, points)) / normals)

    @np.errstate(divide="ignore")
    def motion_on(self, circle: Osculating, sense: int, angles: Floats) -> State:
        """The circle's centre c keeps one distance from the face:  n·(c − pivot) = height − radius.

        c1 is its velocity, and w1, w2, w3 are the derivatives of the face's angle, each by the cam's angle. The three
        derivatives of that condition give them in turn. In the face's own frame the real part lies along n.
        """
        guide = self.guide
        centre = (circle.point - circle.radius * circle.normal) * np.exp(1j * sense * angles)
        growth = -circle.slope * circle.radius**3  # of the radius, as the normal turns
        normal = self._normal_on(centre, circle.radius)
        c, spoke = centre / normal, (centre - guide.pivot) / normal
        c1, above, along = 1j * sense * c, spoke.real, spoke.imag
        w1 = -c1.real / along
        w2 = (w1 * w1 * above - 2 * w1 * c1.imag + c.real) / along
        w3 = w1**3 + (3 * (w1 * w2 * above - w2 * c1.imag + w1 * w1 * c1.real + w1 * c.imag) + c1.real) / along
        w3 = w3 - growth * (w1 - sense) ** 3 / along
        s = guide.travel(guide.pivot - 1j * guide.turn * normal)
        pressure = sense * np.arctan(self.height / along)
        return State(s, w1 / guide.curvature, w2 / guide.curvature, w3 / guide.curvature, pressure)

    def replacement(self, arc: Arc) -> Replacement:
        lengths = {"crank": abs(arc.center), "frame": abs(self.guide.pivot), "offset": arc.radius - self.height}
        return Replacement("slotted-link", lengths)

    def skeleton(self, radius: Floats, pin: Points, s: Floats) -> Points:
        pivot, normal = np.full_like(pin, self.guide.pivot), self.guide.place(s)[1]
        return np.column_stack([0 * pin, pin, pivot + normal * (self.height - radius), pivot])

    def outline(self, size: float) -> list[Points]:
        # The real part runs along the arm from the pivot, and the imaginary part up from the arm's line.
        guide, thick = self.guide, size / 9
        far, face = dot(guide.rest, -guide.pivot) + 1.15 * size, 1j * self.height
        if self.opening:
            root = max(far - 2.35 * size, thick)
            prong = [root + face, far + face, far + face + 1j * thick, root - thick + face + 1j * thick]
            half = [*prong, max(root - 3 * thick, 0) + 0.6j * thick, 0.6j * thick]
            shape = np.array([*half, *np.conj(half[::-1]), half[0]])
        else:
            shape = np.array([0, face, far + face, far + face + 1j * thick, face + 1j * thick, 0])
        normal = complex(guide.place(np.array(0.0))[1])
        return [guide.pivot + guide.rest * shape.real + normal * shape.imag, ring(guide.pivot, thick)]
