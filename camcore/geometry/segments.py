"""The exact pieces of a contour: lines, arcs and smooth curves. Points are complex numbers, in mm."""

from collections.abc import Sequence
from typing import Protocol, Self

import numpy as np

from camcore.arrays import Floats, Points
from camcore.geometry.circular import Arc, Circular, Line
from camcore.geometry.curves import Curve, Shape
from camcore.geometry.local import Local

__all__ = ["Arc", "Circular", "Curve", "Line", "Local", "Segment", "Shape", "points_and_normals"]


class Segment(Protocol):
    """A path whose parameter t runs from 0 at its start to 1 at its end."""

    @property
    def start(self) -> complex: ...

    @property
    def end(self) -> complex: ...

    @property
    def length(self) -> float:
        """Exact for a line or an arc, and to 0.000001 mm for a curve."""

    @property
    def signed_radius(self) -> float | None:
        """Positive for an arc that turns left, infinite for a line, and None for a curve, whose radius varies."""

    def arc_length(self, accuracy: float) -> float:
        """The length, to within so many mm."""

    def point(self, t: float) -> complex: ...

    def tangent(self, t: float) -> complex:
        """The direction of travel, of length 1."""

    def trace(self, t: Floats) -> tuple[Points, Points]:
        """Points, and their derivatives by t."""

    def local(self, t: Floats) -> Local:
        """Points with their tangents and curvature, each in the shape of `t`."""

    def chords(self, tolerance: float) -> int:
        """How many chords, at equal steps of t, stay within the tolerance of it."""

    def sample(self, tolerance: float) -> Points:
        """The ends of those chords, from its start to its end."""

    def distance(self, point: complex) -> float:
        """From the point to the nearest of its own."""

    def radius_range(self) -> tuple[float, float]:
        """Its least and greatest distance from the origin: exact for a line or an arc, to 0.000001 mm for a curve."""

    def farthest(self, direction: complex) -> complex:
        """Its point that lies farthest in a direction."""

    def angle_seen_from(self, point: complex) -> float:
        """The angle through which a ray from the point turns as it follows the segment; positive ccw."""

    def swept_area(self) -> float:
        """The area that a ray from the origin sweeps as it follows the segment; positive ccw."""

    def quadrature(self) -> tuple[Points, Points]:
        """Points z and steps dz, so that Σ f(z)·dz is the integral of a smooth f along it."""

    def between(self, first: float, last: float) -> Self:
        """The stretch from one t to another. It runs backward if `last` is the smaller."""

    def reversed(self) -> Self: ...

    def placed(self, factor: complex, shift: complex = 0j) -> Self:
        """Turned and scaled about the origin by `factor`, then shifted."""

    def mirrored(self) -> Self:
        """Mirrored about the Y axis."""

    def offset(self, distance: float) -> Self:
        """Moved to the right of its travel, which is outward on a ccw contour."""


def points_and_normals(segments: Sequence[Segment], t: Floats) -> tuple[Points, Points]:
    """A row of each for each segment. The normals point to the right, which is outward on a ccw contour."""
    arcs = [segment for segment in segments if isinstance(segment, Arc)]
    if len(arcs) < len(segments):
        rows = [segment.local(t) for segment in segments]
        return np.array([row.points for row in rows]), -1j * np.array([row.tangents for row in rows])
    # Most cams are all arcs, and taking those together is several times as fast.
    centers = np.array([[arc.center] for arc in arcs])
    radii, angles, sweeps = np.array([(arc.radius, arc.angle, arc.sweep) for arc in arcs]).T[..., None]
    outward = np.exp(1j * (angles + sweeps * t))
    return centers + radii * outward, np.copysign(1, sweeps) * outward
