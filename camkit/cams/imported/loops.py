"""Edges that are joined end to end: closed as a loop, or open as a strand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from camcore.arrays import Floats, Points, as_xy, cross
from camcore.documents.drawn import Edge, Style
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc

GAP = 0.00105  # mm; ends this close are joined
NEAR = 0.012  # mm; what is this close touches, or has one centre
CORNER = math.radians(25)  # chords that turn by less stand for a curve
_SAG = 0.002  # mm, of the chords that stand for an arc in questions of what lies where
_WIDEST_CHORD = math.radians(41)  # of a polygon that stands for a circle


class Gap(NamedTuple):
    at: complex
    size: float


class Arcs(NamedTuple):
    """Of each edge. A line has no sweep, and its start for a centre."""

    centers: Points
    radii: Floats
    angles: Floats
    sweeps: Floats


def arcs_of(edges: Sequence[Edge]) -> tuple[Arcs, Points, Points]:
    """With each edge's start and end. Taking them together is several times as fast as asking each."""
    rows = np.array([
        (s.center, s.radius, s.angle, s.sweep, 0) if isinstance(s := edge.segment, Arc) else (s.start, 0, 0, 0, s.end)
        for edge in edges
    ], complex)  # fmt: skip
    centers, (radii, angles, sweeps) = rows[:, 0], rows[:, 1:4].real.T
    ends = np.where(sweeps != 0, centers + radii * np.exp(1j * (angles + sweeps)), rows[:, 4])
    return Arcs(centers, radii, angles, sweeps), centers + radii * np.exp(1j * angles), ends


def backward(edges: Sequence[Edge]) -> list[Edge]:
    return [Edge(segment.reversed(), layer, sampled, style) for segment, layer, sampled, style in edges[::-1]]


def circle_through(points: Points) -> tuple[complex, float]:
    """The centre and radius that fit best."""
    middle = points.mean()
    near = points - middle
    x, y, c = np.linalg.lstsq(np.column_stack([2 * near.real, 2 * near.imag, np.ones(len(near))]), np.abs(near) ** 2)[0]
    return complex(middle + complex(x, y)), math.sqrt(max(0.0, c + x * x + y * y))


@dataclass(frozen=True, eq=False)
class Strand:
    edges: Sequence[Edge]
    gaps: Sequence[Gap] = ()  # in the drawing; the edges close them

    @cached_property
    def _arrays(self) -> tuple[Arcs, Points, Points]:
        return arcs_of(self.edges)

    @property
    def arcs(self) -> Arcs:
        return self._arrays[0]

    @property
    def chords(self) -> Points:
        """From each edge's start to its end."""
        return self._arrays[2] - self._arrays[1]

    @cached_property
    def lengths(self) -> Floats:
        return np.where(self.arcs.sweeps != 0, np.abs(self.arcs.radii * self.arcs.sweeps), np.abs(self.chords))

    @cached_property
    def length(self) -> float:
        return float(self.lengths.sum())

    @cached_property
    def points(self) -> Points:
        """From its start to its end, and each on it."""
        (centers, radii, angles, sweeps), starts, ends = self._arrays
        if not sweeps.any():
            return np.append(starts, ends[-1])
        per_radian = np.clip(np.sqrt(radii / (8 * _SAG)), 6, 400)
        counts = np.maximum(1, np.ceil(np.abs(sweeps) * per_radian)).astype(int)
        own = np.repeat(np.arange(len(counts)), counts)
        t = (np.arange(len(own)) - (np.cumsum(counts) - counts)[own]) / counts[own]
        return np.append(centers[own] + radii[own] * np.exp(1j * (angles[own] + sweeps[own] * t)), ends[-1])

    @cached_property
    def line(self) -> Any:
        return shapely.linestrings(as_xy(self.points))

    @cached_property
    def style(self) -> Style:
        return min(edge.style for edge in self.edges)

    @cached_property
    def layers(self) -> frozenset[str]:
        return frozenset(edge.layer for edge in self.edges)

    @property
    def layer(self) -> str:
        return self.edges[0].layer

    def is_on(self, layer: str | None) -> bool:
        return layer is None or any(own.casefold() == layer.casefold() for own in self.layers)

    @cached_property
    def square_share(self) -> float:
        """Of its length, what is in lines along X or Y."""
        is_square = (self.arcs.sweeps == 0) & (np.minimum(np.abs(self.chords.real), np.abs(self.chords.imag)) < GAP)
        is_square &= self.lengths > 10 * GAP
        return float(self.lengths[is_square].sum() / self.length)

    @cached_property
    def is_straight(self) -> bool:
        return bool(abs(self.points[-1] - self.points[0]) > self.length * (1 - 1e-7))

    @cached_property
    def is_curved(self) -> bool:
        """Unlike a leader, an arrow, or the rules of a table."""
        return bool(self.arcs.sweeps.any()) or (
            len(self.edges) > 3 and not self.is_straight and self.square_share < 0.9
        )

    def distances(self, points: Any) -> Floats:
        return shapely.distance(self.line, shapely.points(as_xy(points)))

    def probes(self, count: int = 48) -> Points:
        """Some of its points, from all along it."""
        return self.points[:: max(1, len(self.points) // count)]


@dataclass(frozen=True, eq=False)
class Loop(Strand):
    """Its edges run ccw."""

    is_pieced: bool = False  # from lines that end on a circle, or on one another

    @classmethod
    def of(cls, edges: Sequence[Edge], gaps: Sequence[Gap] = ()) -> "Loop":
        """From edges that may run either way round."""
        loop = cls(edges, gaps)
        return loop if loop.area >= 0 else cls(backward(edges), gaps)

    @cached_property
    def contour(self) -> Contour:
        return Contour(tuple(edge.segment for edge in self.edges))

    @cached_property
    def area(self) -> float:
        (_, radii, _, sweeps), starts, ends = self._arrays
        return float((cross(starts - starts[0], ends - starts[0]) + radii**2 * (sweeps - np.sin(sweeps))).sum() / 2)

    @cached_property
    def region(self) -> Any:
        ring = self.points[:-1]
        return shapely.polygons(as_xy(np.append(ring, [ring[0]] * max(1, 4 - len(ring)))))

    @cached_property
    def centroid(self) -> complex:
        return complex(*shapely.get_coordinates(self.region.centroid)[0])

    @cached_property
    def size(self) -> float:
        """The longer side of its box."""
        return float(max(np.ptp(self.points.real), np.ptp(self.points.imag)))

    @cached_property
    def turns(self) -> Floats:
        """At the start of each of the chords between its points."""
        steps = np.diff(self.points)
        return np.angle(steps * np.roll(steps, 1).conjugate())

    @cached_property
    def sag(self) -> float:
        """How far its chords may lie from the curve that they stand for."""
        turns = np.minimum(np.abs(self.turns), np.abs(np.roll(self.turns, -1)))
        return float((np.abs(np.diff(self.points)) * np.where(turns < _WIDEST_CHORD, turns, 0)).max() / 8)

    @cached_property
    def grain(self) -> float:
        """How far its points may be from where they were meant, in mm: more, if they were rounded."""
        values = as_xy(self.points[:200])
        for step in (0.0254, 0.01, 0.00254) if len(self.edges) > 8 else ():
            if np.abs(values / step - np.round(values / step)).max() < 1e-4:
                return max(2 * GAP, 0.9 * step)
        return 2 * GAP

    @cached_property
    def circle(self) -> Arc | None:
        """The circle that it is, or that its chords stand for."""
        centers, radii, _, sweeps = self.arcs
        if sweeps.all() and np.abs(centers - centers[0]).max() + np.ptp(radii) < 2 * GAP:
            return Arc(complex(centers[0]), float(radii[0]), 0.0, math.tau)
        if len(self.points) < 10:
            return None
        center, radius = circle_through(self.points[:-1])
        spokes = self.points - center
        # Four Bézier curves, as illustrators' programs draw a circle, are 0.027% off it.
        allowed = self.grain + (3e-4 * radius if self.edges[0].sampled else 0.0)
        steps = np.abs(np.angle(spokes[1:] * spokes[:-1].conjugate()))
        has_flat = steps.max() > min(_WIDEST_CHORD, 4 * np.sort(steps)[-3])
        if has_flat or np.abs(np.abs(spokes) - radius).max() > allowed:
            return None
        return Arc(center, radius, 0.0, math.tau)

    def holds(self, point: complex) -> bool:
        return bool(shapely.contains_xy(self.region, point.real, point.imag))

    def encloses(self, other: "Loop") -> bool:
        """With metal all round it."""
        if other.area >= self.area or not self.holds(complex(other.points[0])):
            return False
        shapely.prepare(self.line)
        return not shapely.dwithin(self.line, other.line, NEAR)

    def radii_about(self, point: complex) -> tuple[float, float]:
        """The least and the greatest."""
        is_brief = len(self.edges) < 200  # else its points are near enough
        least = min(edge.segment.distance(point) for edge in self.edges) if is_brief else float(self.distances(point))
        return least, float(np.abs(self.points - point).max())
