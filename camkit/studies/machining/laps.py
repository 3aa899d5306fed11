"""The closed paths on which an end mill cuts each feature of a flat part."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from camcore.arrays import as_xy, closed
from camcore.errors import DesignError
from camcore.footprints import polygon
from camcore.geometry.contour import Contour
from camcore.geometry.offset import OffsetError, offset, with_corners
from camcore.geometry.segments import Arc
from camcore.roots import boundary
from camcore.units import Units
from camkit.schema.making import Machining
from camkit.studies.machining.usual import finish_of

MOST_PASSES = 500
_KINK = math.radians(0.1)
_SLACK = 0.0018  # mm that a cutter may seem too large by, between walls that are fitted with arcs
_STEP_OVER = 1.6  # radii of the cutter, between laps that have no corners
_SURE_STEP = 0.9  # likewise; at under one radius no lap leaves a core, whatever its shape
_LEAST_ORBIT = 0.02  # mm; a hole that leaves the cutter less room is plunged


class Lap(NamedTuple):
    """A closed path of the cutter's centre. It runs cw round metal, and ccw within it, so that the cutter climbs."""

    path: Contour
    clockwise: bool
    lead: float = 0.0  # how far to its free side it is entered and left, on half circles; 0 ramps down along it


class Laps(NamedTuple):
    roughing: Sequence[Lap]
    finishing: Sequence[Lap]
    plunged: complex | None = None  # a hole of the cutter's own size


class Cutter:
    """A wall's `relief` is how far inside the metal it is cut, to be in the middle of its tolerance.

    `left` lists what the cutter leaves to other tools.
    """

    def __init__(self, table: Machining, part_name: str, units: Units) -> None:
        self.table, self.part_name, self.units, self.radius = table, part_name, units, table.cutter / 2
        self.finish = finish_of(table)
        self.left: list[str] = []

    def profile(self, outline: Contour, relief: float) -> tuple[Laps, list[Lap]]:
        """With the laps that first clear any scrap that it would cut loose."""
        path = self._fitted(outline, 1, relief, "the profile")
        rough = _path(outline, self.radius + self.finish - relief) if self.finish else None
        finish = self._left_for_finishing("the profile", self.finish if rough else 0.0)
        # On the convex hull, the way in and out is free.
        first = rough or path
        roughing = Lap(_started(first, first.extreme(1)), True, self.radius)
        finishing = Lap(_started(path, path.extreme(1)), True, self.radius + finish)
        # Scrap that hangs by under a radius is as good as loose.
        swept = shapely.buffer(polygon(outline, 0.01), np.array([2.5, 2]) * self.radius + finish, quad_segs=6)
        islands = [shapely.Polygon(ring) for piece in shapely.get_parts(swept) for ring in piece.interiors]
        return Laps([roughing], [finishing]), list(self._clearing(islands))

    def opening(self, wall: Contour, relief: float, what: str) -> Laps:
        """Cleared from its middle outward."""
        circle = wall.as_circle
        if (
            circle
            and circle.radius - self.radius + min(relief, 0) > -1e-6
            and circle.radius - self.radius < _LEAST_ORBIT
        ):
            if relief or circle.radius - self.radius > 1e-6:
                self.left.append(f"{what} is plunged at the cutter's own size; ream it to its size.")
            return Laps((), (), circle.center)
        path = self._fitted(wall, -1, relief, what)
        reach = self.radius + self.finish - relief
        rings = self._circles(circle.center, circle.radius - reach, what) if circle else self._rings(wall, reach, what)
        finish = self._left_for_finishing(what, self.finish if rings else 0.0)
        if circle and not rings:
            rings = self._circles(circle.center, circle.radius + relief - self.radius, what)
        return Laps(rings or [Lap(path, False)], [_finishing(path, False, finish)])

    def groove(self, outer: Contour, inner: Contour, relief: float, what: str) -> Laps:
        paths = self._fitted(inner, 1, relief, what, [outer]), self._fitted(outer, -1, relief, what, [inner])
        start, reach = max(inner.edges, key=lambda edge: edge.length).point(0.5), self.radius - relief
        spare = min(edge.distance(start) for edge in outer.edges) - 2 * reach
        finish = self._left_for_finishing(what, min(self.finish, spare / 2) if spare > 0.04 else 0.0)
        count = 1 + math.ceil(max(spare - 2 * finish - 0.03, 0) / (self.radius * _STEP_OVER))
        self._refuse_many(count, what)
        steps = np.linspace(finish, spare - finish, count) if finish or count > 1 else np.array([spare / 2])
        rough = [_path(inner, reach + step, reach, [outer]) for step in steps[: max(1, count - 1)].tolist()]
        if count > 1:
            rough.append(_path(outer, -reach - finish, reach, [inner]))
        last = [_finishing(path, clockwise, finish) for path, clockwise in zip(paths, (True, False), strict=True)]
        return Laps([Lap(path, True) for path in rough if path] or [Lap(paths[0], True)], last)

    def _circles(self, center: complex, outermost: float, what: str) -> list[Lap]:
        if outermost < _LEAST_ORBIT / 2:
            return []
        innermost = min(outermost, _SURE_STEP * self.radius)
        count = 1 + math.ceil((outermost - innermost) / (_STEP_OVER * self.radius))
        self._refuse_many(count, what)
        return [Lap(Contour.circle(center, own), False) for own in np.linspace(innermost, outermost, count).tolist()]

    def _rings(self, wall: Contour, reach: float, what: str) -> list[Lap]:
        rings, step = list[Lap](), _SURE_STEP * self.radius
        while ring := _path(wall, -(reach + step * len(rings))):
            rings.insert(0, Lap(ring, False))
            self._refuse_many(len(rings), what)
        # Where an offset would part in two, the rest is still to clear.
        core = polygon(wall).buffer(-(reach + step * len(rings)))
        return [*self._clearing(shapely.get_parts(core)), *rings] if rings else []

    def _clearing(self, regions: Iterable[shapely.Geometry]) -> Iterator[Lap]:
        """These laps touch no wall, so they may be polygons."""
        for region in regions:
            layers: list[shapely.Geometry] = []
            while not (layer := region.buffer(-_SURE_STEP * self.radius * len(layers), quad_segs=4)).is_empty:
                layers.insert(0, layer.simplify(self.radius / 50))
                self._refuse_many(len(layers), "the scrap in a hollow")
            for ring in shapely.get_rings(shapely.get_parts(layers)) if layers else ():
                yield Lap(Contour.polygon((shapely.get_coordinates(ring) @ [1, 1j])[:-1].tolist()), False)

    def _refuse_many(self, laps: int, what: str) -> None:
        if laps > MOST_PASSES:
            raise DesignError(f"machining.cutter takes over {MOST_PASSES} laps to clear {what}. Use a larger one.")

    def _fitted(self, wall: Contour, side: int, relief: float, what: str, others: Sequence[Contour] = ()) -> Contour:
        """The path that finishes a wall, or a refusal with the largest cutter that fits."""

        def path_of(radius: float) -> Contour | None:
            # With a relief, the nominal shape must take the cutter all the same.
            fits = relief <= 0 or not others or _path(wall, side * radius, radius, others)
            return _path(wall, side * (radius - relief), radius - relief, others) if fits else None

        hollows = [e.radius for e in with_corners(wall.circular, _KINK) if isinstance(e, Arc) and e.sweep * side < 0]
        tightest = min(filter(None, hollows), default=math.inf) + min(relief, 0)
        if self.radius <= tightest + 1e-9 and (path := path_of(self.radius)):
            if 0 in hollows:
                self.left.append(f"{hollows.count(0)} inside corners of {what} keep the cutter's radius.")
            return path
        most = min(tightest, self.radius)
        if most < self.radius and (wall.as_circle or path_of(most)):
            largest = most
        else:
            largest = boundary(lambda radius: path_of(radius) is not None, max(relief, 0.0), most, 1e-4)
            # A slit of a round size takes a cutter of just that size, which the search stops short of.
            if path_of(round(largest, 3)):
                largest = max(largest, round(largest, 3))
        raise DesignError(
            f"machining.cutter = {self.units.value(self.table.cutter)} is too large for {what} of {self.part_name}. "
            f"The largest that fits there is {self.units.at_most(2 * largest)}."
        )

    def _left_for_finishing(self, what: str, finish: float) -> float:
        if finish < (self.table.finish or 0) - 1e-9:
            self.left.append(f"{what} has room for a machining.finish of only {self.units.text(finish)}.")
        return finish


def _path(wall: Contour, distance: float, clear: float | None = None, others: Sequence[Contour] = ()) -> Contour | None:
    """At a distance outside a wall, or inside it if negative. None if it comes nearer than `clear` to any wall."""
    try:
        path = offset(wall, distance, _KINK, 1e-6)
    except OffsetError:
        return None
    if path.area <= 0 or not path.edges:
        return None
    if wall.is_one_circle and not others and (clear or 0) <= abs(distance):
        return path
    line, reach = _line(path), (abs(distance) if clear is None else clear) - _SLACK
    shapely.prepare(line)
    return None if any(line.dwithin(_wall_line(contour), reach) for contour in (wall, *others)) else path


def _line(contour: Contour) -> shapely.Geometry:
    return shapely.LineString(as_xy(closed(contour.points(1e-4))))


_wall_line = lru_cache(2)(_line)  # each lap in a groove is held against the same two walls


def _finishing(path: Contour, clockwise: bool, lead: float) -> Lap:
    """It comes in by `lead` from the roughed path, at the middle of its longest edge."""
    start = max(path.edges, key=lambda edge: edge.length).point(0.5)
    return Lap(_started(path, start), clockwise, lead)


def _started(path: Contour, point: complex) -> Contour:
    """The same path, from its point nearest that one."""
    edges = [edge for edge in path.circular if edge.length > 1e-7]
    n = min(range(len(edges)), key=lambda n: edges[n].distance(point))
    t = min(1.0, max(0.0, edges[n].parameter_of(point)))
    return Contour((edges[n].between(t, 1), *edges[n + 1 :], *edges[:n], edges[n].between(0, t)))
