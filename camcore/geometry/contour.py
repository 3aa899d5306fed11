"""A closed, counter-clockwise chain of exact segments."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camcore.arrays import Indices, Points, cross, dot
from camcore.geometry.segments import Arc, Circular, Curve, Line, Segment
from camcore.geometry.together import kin_of, polylines, quadratures, seen_from

COINCIDENT = 1e-7  # mm; points closer than this are one point
_MANY = 20  # segments, which are then quicker worked on together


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
        return tuple(segment for segment in self.segments if kin_of(segment) or segment.length > COINCIDENT)

    @property
    def circular(self) -> tuple[Circular, ...]:
        """The segments of a contour that is known to hold only lines and arcs."""
        found = tuple(segment for segment in self.segments if isinstance(segment, Circular))
        if len(found) < len(self.segments):
            raise TypeError("the contour has smooth curves; fit arcs to it first")
        return found

    @property
    def is_smooth(self) -> bool:
        return any(segment.signed_radius is None for segment in self.segments)

    @property
    def is_one_circle(self) -> bool:
        """Whether it is a single arc, as `circle` makes it."""
        return len(self.segments) == 1 and isinstance(self.segments[0], Arc)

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
        if len(self.segments) <= _MANY:
            return sum(segment.swept_area() for segment in self.segments)
        curves = [segment for segment in self.segments if isinstance(segment, Curve)]
        exact = sum(segment.swept_area() for segment in self.segments if not isinstance(segment, Curve))
        return exact + sum(float(cross(*own).sum()) for own in quadratures(curves)) / 2

    @cached_property
    def moments(self) -> Moments:
        """Summed over thin triangles from the origin, each with its far side on the contour at z.

        A triangle of area A has its centroid at 2z/3, and a polar moment of A·|z|²/2.
        """
        first, polar = 0j, 0.0
        many = len(self.segments) > _MANY
        for points, steps in quadratures(self.segments) if many else (edge.quadrature() for edge in self.edges):
            double_areas = cross(points, steps)
            first += complex((points * double_areas).sum()) / 3
            polar += float((np.abs(points) ** 2 * double_areas).sum()) / 4
        return Moments(self.area, first, polar)

    def points(self, tolerance: float) -> Points:
        """An open ring of points for questions and pictures; it never reaches a cut file."""
        arcs = [edge for edge in self.edges if isinstance(edge, Arc)]
        if len(arcs) == len(self.edges) > _MANY:
            return points_of_arcs(arcs, np.array([arc.chords(tolerance) for arc in arcs]))
        return np.concatenate([own[:-1] for own in polylines(self.edges, tolerance)])

    def extreme(self, direction: complex) -> complex:
        """The point farthest in a direction."""
        candidates = (edge.farthest(direction) for edge in self.edges)
        return complex(max(candidates, key=lambda point: dot(direction, point)))

    def radius_range(self) -> tuple[float, float]:
        """The least and the greatest distance of the contour from the origin."""
        least, greatest = zip(*(edge.radius_range() for edge in self.edges), strict=True)
        return min(least), max(greatest)

    def crossing(self, direction: complex) -> complex:
        """Where a ray from the origin last leaves the contour."""
        ring = self.points(1e-4) / direction
        a, b = ring, np.roll(ring, -1)
        meets = (a.imag <= 0) & (b.imag > 0)
        a, b = a[meets], b[meets]
        return direction * float(np.max(a.real + (b.real - a.real) * a.imag / (a.imag - b.imag), initial=0))

    def contains(self, point: complex) -> bool:
        # Seen from inside, the contour goes once round; seen from outside, not at all.
        return sum(edge.angle_seen_from(point) for edge in self.edges) > math.pi

    def depth(self, point: complex) -> float:
        """Distance from the point to the contour: positive inside, negative outside."""
        distance, angle = seen_from(self.edges, point)
        return distance if angle > math.pi else -distance

    def least_depth(self, points: Sequence[complex]) -> float:
        """Of those points. Beside a curve, where it is costly, only those that may have it are measured."""
        if self.is_smooth and all(map(self.contains, points)):
            ring = np.concatenate([edge.sample(1e-4) for edge in self.edges])
            rough = np.abs(ring - np.array(points)[:, None]).min(axis=1)
            # A chord's middle is nearer than its ends, but its square by no more than that of half the chord.
            most = (rough.min() + 2e-4) ** 2 + np.abs(np.diff(ring)).max() ** 2 / 4
            points = [point for point, own in zip(points, rough, strict=True) if own**2 <= most]
        return min(map(self.depth, points))

    def placed(self, factor: complex, shift: complex = 0j) -> "Contour":
        """Turned and scaled about the origin by `factor`, then shifted."""
        return Contour(tuple(segment.placed(factor, shift) for segment in self.segments))

    def mirrored(self) -> "Contour":
        """Mirrored about the Y axis, and still counter-clockwise."""
        return Contour(tuple(segment.mirrored().reversed() for segment in self.segments[::-1]))


def points_of_arcs(arcs: Sequence[Arc], counts: Indices) -> Points:
    """The starts of so many chords of each in turn."""
    radii, angles, sweeps = np.repeat([(arc.radius, arc.angle, arc.sweep) for arc in arcs], counts, axis=0).T
    t = (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)) * np.repeat(1 / counts, counts)
    return np.repeat([arc.center for arc in arcs], counts) + radii * np.exp(1j * (angles + sweeps * t))
