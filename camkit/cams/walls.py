"""The walls that a body's openings leave. Those beside a groove are in `grooves.py`."""

import cmath
import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from camcore.geometry.contour import Contour
from camcore.geometry.segments import Line
from camkit.cams.body import Blank, Cavity, Drilling, Feature, advised_wall

CHAMFERS = Feature.BORE_CHAMFER, Feature.HUB_CHAMFER, Feature.OUTLINE_CHAMFER
LAND = 0.2  # mm of flat face that is advised beside a chamfer
_THREADS = 3  # that a set screw should hold by


class Wall(NamedTuple):
    opening: Feature
    beside: Feature
    thickness: float  # negative where the two run into each other
    size: float  # of the opening
    hole: Drilling | None = None
    least: float = 0.0  # what is advised, if that is more than for any opening of its size

    @property
    def is_land(self) -> bool:
        """Whether it is only the face beside a chamfer, with thicker metal just behind it."""
        return self.opening in CHAMFERS or self.beside in CHAMFERS

    def wanted(self, limit: float | None) -> float:
        if self.is_land:
            return LAND
        return max(advised_wall(self.size), self.least) if limit is None else limit


def apart(across: float, first: tuple[float, float], second: tuple[float, float]) -> float:
    """Of two upright things with those spans of height, which are so far apart as seen along Z."""
    along = max(first[0] - second[1], second[0] - first[1])
    return math.hypot(max(across, 0.0), along) if along > 1e-9 else across


def walls_of(blank: Blank, outline: Contour) -> list[Wall]:
    """Of each pattern of holes, only the thinnest wall to each kind of neighbour is given."""
    thinnest: dict[tuple[int, Feature, Feature], Wall] = {}
    for cavity, beside, thickness in _neighbours(blank, outline):
        wall = Wall(cavity.feature, beside, thickness, 2 * cavity.radius, cavity.hole)
        key = cavity.hole.pattern if cavity.hole else -1, cavity.feature, beside
        if wall.thickness <= thinnest.setdefault(key, wall).thickness - 1e-12:
            thinnest[key] = wall
    return [*_bore_walls(blank, outline), *thinnest.values(), *_set_screw_walls(blank)]


def _bore_walls(blank: Blank, outline: Contour) -> Iterator[Wall]:
    bore, (_, at_hub, at_outline) = blank.bore or 0.0, blank.chamfers
    opening, to_outline = Feature.KEYWAY if blank.keyway else Feature.BORE, math.inf
    if bore:
        to_outline = max(outline.depth(0j), 0.0) - bore / 2
        yield Wall(Feature.BORE, Feature.OUTLINE, to_outline, bore)
    if blank.keyway:
        points = [side.point(t) for side in blank.keyway.contour.edges[1:] for t in (0, 0.25, 0.5, 0.75, 1)]
        yield (wall := Wall(Feature.KEYWAY, Feature.OUTLINE, outline.least_depth(points), bore))
        to_outline = min(to_outline, wall.thickness)
    if bore and blank.hub:
        yield Wall(opening, Feature.HUB, blank.hub_radius - blank.reach, bore)
    if bore and at_hub:
        yield Wall(opening, Feature.HUB_CHAMFER, blank.hub_radius - at_hub - blank.reach, bore)
    if bore and at_outline:
        yield Wall(opening, Feature.OUTLINE_CHAMFER, to_outline - at_outline, bore)
    if blank.hub and at_outline:
        land = outline.depth(0j) - at_outline - blank.hub_radius
        yield Wall(Feature.HUB, Feature.OUTLINE_CHAMFER, land, blank.hub.diameter)


def _neighbours(blank: Blank, outline: Contour) -> Iterator[tuple[Cavity, Feature, float]]:
    """With the thickness of the wall to each."""
    for cavity in blank.cavities:
        for beside, thickness in _surroundings(blank, outline, cavity):
            yield cavity, beside, thickness
    for other, cavity in combinations(blank.cavities, 2):
        if cavity.hole is not other.hole:
            across = abs(cavity.center - other.center) - cavity.radius - other.radius
            yield cavity, Feature.HOLE if other.hole else other.feature, apart(across, cavity.span, other.span)


def _surroundings(blank: Blank, outline: Contour, cavity: Cavity) -> Iterator[tuple[Feature, float]]:
    feature, center, radius, bottom, top, hole = cavity
    span, (_, at_hub, at_outline), thickness = (bottom, top), blank.chamfers, blank.thickness
    to_outline = outline.depth(center) - radius
    yield Feature.OUTLINE, apart(to_outline, span, (0.0, thickness))
    for edge in ((0.0, at_outline), (thickness - at_outline, thickness)) if at_outline else ():
        yield Feature.OUTLINE_CHAMFER, apart(to_outline - at_outline, span, edge)
    if hole and blank.opening:
        yield Feature.BORE, -blank.opening.depth(center) - radius
    # A hole that stays outside the hub leaves no wall of it.
    if blank.hub and abs(center) - radius < blank.hub_radius + 0.001:
        to_rim = abs(abs(center) - blank.hub_radius) - radius
        yield Feature.HUB, apart(to_rim, span, blank.hub_span)
        if at_hub and abs(center) < blank.hub_radius:
            yield Feature.HUB_CHAMFER, apart(to_rim - at_hub, span, blank.sunk(at_hub, blank.hub.on_top))
    if feature is not Feature.HOLE or (hole and hole.depth):
        low, high = blank.span(center)
        yield Feature.OTHER_FACE, (high - low) - (top - bottom)


def _set_screw_walls(blank: Blank) -> Iterator[Wall]:
    if not (blank.set_screw and blank.hub and blank.opening):
        return
    (thread, angle, from_end), z = blank.set_screw, blank.set_screw_height
    radius, way = thread.diameter / 2, cmath.rect(1, angle)

    def wall(beside: Feature, thickness: float, hole: Drilling | None = None, least: float = 0.0) -> Wall:
        return Wall(Feature.SET_SCREW, beside, thickness, thread.diameter, hole, least)

    yield wall(Feature.HUB_END, from_end - radius)
    if blank.chamfers.hub:
        yield wall(Feature.HUB_CHAMFER, from_end - radius - blank.chamfers.hub)
    yield wall(Feature.HUB, blank.hub_radius - abs(blank.opening.crossing(way)), least=_THREADS * thread.pitch)
    axis = Line(0j, way * blank.hub_radius)
    for cavity in blank.cavities:
        to_axis = apart(axis.distance(cavity.center) - cavity.radius, cavity.span, (z, z))
        yield wall(cavity.feature, to_axis - radius, cavity.hole)
