"""Plans the milling of a flat part with one end mill."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from camcore.arrays import as_xy, closed
from camcore.documents.milling import Job, Lap, Operation, Tooling
from camcore.errors import DesignError
from camcore.footprints import polygon
from camcore.geometry.biarcs import as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.offset import OffsetError, offset, with_corners
from camcore.geometry.segments import Arc
from camcore.part import Boss, Groove, Hole, KeyedBore, Part
from camcore.roots import boundary
from camkit.schema.common import Machining

_KINK = math.radians(0.1)
_SLACK = 0.0018  # mm that a cutter may seem too large by, between walls that are fitted with arcs
_MOST_PASSES = 500
_STEP_OVER = 0.8  # of the cutter's diameter


def is_flat(part: Part) -> bool:
    """One plate, with at most a round boss on it."""
    first, *others = part.blocks
    if len(others) > 1:
        return False
    return all(isinstance(boss, Boss) and boss.outline.as_circle and boss.bottom == first.top for boss in others)


class Planner:
    """`left` lists what the cutter leaves to other tools, as the programs' own comments say it."""

    def __init__(self, part: Part, table: Machining, tolerance: float) -> None:
        self.part, self.table, self.tolerance, self.units = part, table, tolerance, part.units
        self.radius, self.plate = table.cutter / 2, part.blocks[0]
        self.finish = min(0.2, table.cutter / 20) if table.finish is None else table.finish
        self.through = -(self.plate.top + (0.3 if table.break_through is None else table.break_through))
        self.left: list[str] = []
        if (passes := -self.through / table.depth) > _MOST_PASSES:
            raise DesignError(
                f"machining.depth = {self.units.value(table.depth)} takes {passes:,.0f} passes; the limit is "
                f"{_MOST_PASSES}."
            )

    def jobs(self) -> Iterator[tuple[str, Job]]:
        """With the ending of each one's file name."""
        part, table, plate, units = self.part, self.table, self.plate, self.units
        boss = part.blocks[-1].top - plate.top
        tooling = Tooling(
            table.cutter, table.feed, table.plunge, table.speed, table.depth, boss + (table.safe_height or 5.0)
        )
        operations = [self._groove(cut, False) for cut in part.grooves if cut.bottom]
        operations += [self._opening(cut) for cut in part.holes]
        operations.append(self._profile())
        self.left += [f"drill the cross hole by hand: {drill.note}." for drill in part.drills]
        tool = f"End mill {units.text(table.cutter)} that cuts to its centre. X0 Y0 is the origin of the drawing."
        hub = ["The blank comes with its hub turned."] if boss else []
        yield "", Job(part.name, units, tooling, [tool, "Z0 is the top face.", *hub, *self.left], operations)
        if under := [self._groove(cut, True) for cut in part.grooves if not cut.bottom]:
            notes = [
                tool,
                "Run this first, with the blank turned over about its Y axis. Z0 is the bottom face, now on top.",
            ]
            yield "-bottom", Job(part.name, units, replace(tooling, safe=tooling.safe - boss), notes, under)

    def _exact(self, contour: Contour) -> Contour:
        return as_arcs(contour, self.tolerance).contour

    def _path(self, wall: Contour, distance: float, others: Sequence[Contour] = ()) -> Contour | None:
        """At a distance outside a wall, or inside it if negative. None if the cutter would touch any wall."""
        try:
            path = offset(wall, distance, _KINK, 1e-6)
        except OffsetError:
            return None
        if path.area <= 0 or not path.edges:
            return None
        line = shapely.LineString(as_xy(closed(path.points(1e-4))))
        shapely.prepare(line)
        rings = (shapely.LineString(as_xy(closed(contour.points(1e-4)))) for contour in (wall, *others))
        reach = min(abs(distance), self.radius) - _SLACK
        return None if any(line.dwithin(ring, reach) for ring in rings) else path

    def _fitted(self, wall: Contour, side: int, what: str, others: Sequence[Contour] = ()) -> Contour:
        """The path that finishes a wall, or a refusal with the largest cutter that fits."""
        hollows = [e.radius for e in with_corners(wall.circular, _KINK) if isinstance(e, Arc) and e.sweep * side < 0]
        tightest = min(filter(None, hollows), default=math.inf)
        if self.radius <= tightest + 1e-9 and (path := self._path(wall, side * self.radius, others)):
            if 0 in hollows:
                self.left.append(f"{hollows.count(0)} inside corners of {what} keep the cutter's radius.")
            return path

        def fits(radius: float) -> bool:
            self.radius = radius
            return self._path(wall, side * radius, others) is not None

        most = min(tightest, self.radius)
        if most < self.radius and (wall.as_circle or fits(most)):
            largest = most
        else:
            largest = boundary(fits, 0.0, most, 1e-4)
            # A slit of a round size takes a cutter of just that size, which the search stops short of.
            if fits(round(largest, 3)):
                largest = max(largest, round(largest, 3))
        raise DesignError(
            f"machining.cutter = {self.units.value(self.table.cutter)} is too large for {what} of {self.part.name}. "
            f"The largest that fits there is {self.units.at_most(2 * largest)}."
        )

    def _left_for_finishing(self, what: str, finish: float) -> None:
        if finish < (self.table.finish or 0) - 1e-9:
            self.left.append(f"{what} has room for a machining.finish of only {self.units.text(finish)}.")

    def _profile(self) -> Operation:
        outline = self._exact(self.plate.outline)
        if self.part.blocks[1:] and not polygon(outline).buffer(0.01).contains(polygon(self.part.blocks[1].outline)):
            raise DesignError(
                "machining: the hub overhangs the profile, so no end mill reaches under it. Use a smaller hub."
            )
        path = self._fitted(outline, 1, "the profile")
        rough = self._path(outline, self.radius + self.finish) if self.finish else None
        self._left_for_finishing("the profile", self.finish if rough else 0.0)
        # On the convex hull, the way in and out is free.
        first = rough or path
        roughing = Lap(_started(first, first.extreme(1)), True, self.radius)
        finishing = Lap(_started(path, path.extreme(1)), True, self.radius + (self.finish if rough else 0.0))
        hold = "Clamp the part through its bore or holes" if self.part.holes else "Hold the part"
        return Operation("Profile", 0.0, self.through, [roughing], [finishing], pause=f"{hold}: this cut frees it.")

    def _opening(self, cut: Hole) -> Operation:
        wall, top = cut.outline, cut.top - self.plate.top
        if isinstance(cut, KeyedBore):
            wall = Contour.circle(0j, cut.keyway.bore / 2)
            self.left.append("broach the keyway; only the bore is milled.")
        circle = wall.as_circle
        what = f"the hole at {self.units.point(circle.center)}" if circle else "a slot"
        if circle and abs(circle.radius - self.radius) < 1e-6:
            return Operation(what.capitalize(), top, self.through, (), (), circle.center)
        path, rings = self._fitted(wall, -1, what), list[Lap]()
        while ring := self._path(wall, -(self.radius + self.finish + 2 * self.radius * _STEP_OVER * len(rings))):
            rings.insert(0, Lap(ring, False))
            if len(rings) > _MOST_PASSES:
                raise DesignError(f"machining.cutter takes over {_MOST_PASSES} laps to clear {what}. Use a larger one.")
        self._left_for_finishing(what, self.finish if rings else 0.0)
        return Operation(
            what.capitalize(),
            top,
            self.through,
            rings or [Lap(path, False)],
            [self._finishing(path, False, self.finish if rings else 0.0)],
        )

    def _groove(self, cut: Groove, turned_over: bool) -> Operation:
        outer, inner = (self._exact(wall.mirrored() if turned_over else wall) for wall in cut.contours)
        what = f"groove {cut.name}"
        paths = self._fitted(inner, 1, what, [outer]), self._fitted(outer, -1, what, [inner])
        start = max(inner.edges, key=lambda edge: edge.length).point(0.5)
        spare = min(edge.distance(start) for edge in outer.edges) - 2 * self.radius
        finish = min(self.finish, spare / 2) if spare > 0.02 else 0.0
        self._left_for_finishing(what, finish)
        steps = np.linspace(
            finish, spare - finish, 1 + math.ceil(max(spare - 2 * finish - 0.01, 0) / (2 * self.radius * _STEP_OVER))
        )
        rough = [self._path(inner, self.radius + step, [outer]) for step in steps[: max(1, len(steps) - 1)].tolist()]
        if len(steps) > 1:
            rough.append(self._path(outer, -self.radius - finish, [inner]))
        laps = [Lap(path, True) for path in rough if path] or [Lap(paths[0], True)]
        last = [self._finishing(path, clockwise, finish) for path, clockwise in zip(paths, (True, False), strict=True)]
        return Operation(what.capitalize(), 0.0, cut.bottom - cut.top, laps, last)

    def _finishing(self, path: Contour, clockwise: bool, lead: float) -> Lap:
        """It comes in by `lead` from the roughed path, at the middle of its longest edge."""
        start = max(path.edges, key=lambda edge: edge.length).point(0.5)
        return Lap(_started(path, start), clockwise, lead)


def _started(path: Contour, point: complex) -> Contour:
    """The same path, from its point nearest that one."""
    edges = [edge for edge in path.circular if edge.length > 1e-7]
    n = min(range(len(edges)), key=lambda n: edges[n].distance(point))
    t = min(1.0, max(0.0, edges[n].parameter_of(point)))
    return Contour((edges[n].between(t, 1), *edges[n + 1 :], *edges[:n], edges[n].between(0, t)))
