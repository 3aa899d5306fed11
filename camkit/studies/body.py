"""A cam's [body] and [follower] tables as geometry, and the refusal of a body whose openings run into each other."""

import cmath
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from camcore.errors import DesignError
from camcore.geometry.segments import Arc
from camcore.standards import keyways
from camcore.standards.keyways import Keyway
from camcore.units import SHORTEST, Units
from camkit.cams.body import Blank, Drilling, Feature, Hub, Wall
from camkit.cams.followers.mounting import Mounting
from camkit.schema import cam as tables
from camkit.schema.common import find_material
from camkit.schema.design import title_of, units_of

_THICKNESS = 10.0  # mm, when the design gives none
_FLOOR = 5.0  # mm, under the grooves of such a design
_MOST_HOLES = 500
HOLE_NEIGHBOURS = {
    Feature.OUTLINE: "the outline",
    Feature.BORE: "the bore or keyway",
    Feature.HUB: "the hub's rim",
    Feature.HOLE: "another hole",
}


def mounting_of(table: tables.Follower) -> Mounting:
    pivot = complex(*table.pivot) if table.pivot else None
    return Mounting(table.type, (table.diameter or 0) / 2, table.offset or 0.0, table.arm, pivot)


def blank_of(design: tables.CamDesign, grooves: float = 0.0) -> Blank:
    """`grooves` is the depth that they take, of both faces together."""
    body, units = design.body, units_of(design)
    holes = [Drilling(circle, place) for place, table in enumerate(body.holes) for circle in _circles(table)]
    if len(holes) > _MOST_HOLES:
        raise DesignError(f"body.holes makes {len(holes):,} holes; the limit is {_MOST_HOLES}.")
    usual = grooves + max(_FLOOR, design.limits.min_wall or 0) if grooves else _THICKNESS
    return Blank(
        title_of(design),
        units,
        find_material(body.material, design.materials, "body.material"),
        body.thickness or usual,
        body.bore,
        make_keyway(body.keyway, body.bore, -math.pi / 2, units, "body"),
        Hub(body.hub.diameter, body.hub.length) if body.hub else None,
        holes,
    )


def _circles(table: tables.Holes) -> list[Arc]:
    first = complex(*table.at) if table.at else cmath.rect((table.circle or 0) / 2, math.radians(table.angle))
    turns = (cmath.rect(1, math.tau * n / table.count) for n in range(table.count))
    return [Arc(first * turn, table.diameter / 2, 0.0, math.tau) for turn in turns]


def make_keyway(
    table: bool | tables.Keyway, bore: float | None, angle: float, units: Units, where: str
) -> Keyway | None:
    """`angle` is its direction if the table gives none."""
    if table is False:
        return None
    if bore is None:
        raise DesignError(f"{where}.keyway needs a bore. Give {where}.bore, or remove the keyway.")
    given = tables.Keyway.model_construct() if table is True else table
    standard = keyways.standard_size(bore) or (None, None)
    width, depth = given.width or standard[0], given.depth or standard[1]
    if width is None or depth is None:
        raise DesignError(
            f"{where}.keyway: DIN 6885-1 has no key for a bore of {units.text(bore)}, only for "
            f"{keyways.SMALLEST_SHAFT:g} to {keyways.LARGEST_SHAFT} mm. Give keyway = {{ width = …, depth = … }}."
        )
    if width >= 0.9 * bore:
        raise DesignError(
            f"{where}.keyway.width = {units.value(width)} is too wide for the bore. "
            f"Use under {units.at_most(0.9 * bore)}.",
            key=f"{where}.keyway.width",
        )
    return Keyway(bore, width, depth, angle if given.angle is None else math.radians(given.angle))


class Innermost(NamedTuple):
    """What a family calls the part of its outline that is nearest the axis, and how to move it out by a length."""

    name: str
    enlarge: Callable[[float], str]


def refuse_breaks(walls: Sequence[Wall], design: tables.CamDesign, innermost: Innermost) -> None:
    """Only the design's own openings are refused. Those of a drawing are what they are, and become findings."""
    body = design.body
    for wall in walls:
        if wall.thickness >= SHORTEST:
            continue
        if wall.hole and body.holes:
            raise _hole_break(wall, wall.hole, units_of(design))
        if wall.hole and (wall.beside is Feature.HUB or (wall.beside is Feature.BORE and body.bore)):
            key = "body.hub" if wall.beside is Feature.HUB else "body.bore"
            place = units_of(design).point(wall.hole.circle.center)
            raise DesignError(f"{key} runs into the drawing's hole at {place}. Change its size, or remove it.", key=key)
        if not wall.hole and (body.bore or wall.beside is Feature.HUB):
            raise _bore_break(wall, body, innermost, units_of(design))


def _hole_break(wall: Wall, hole: Drilling, units: Units) -> DesignError:
    room = wall.thickness + hole.circle.radius
    smaller = f", or use a diameter under {units.at_most(2 * room)}" if room > 0.01 else ""
    return DesignError(
        f"body.holes[{hole.pattern}]: the hole at {units.point(hole.circle.center)} runs into "
        f"{HOLE_NEIGHBOURS[wall.beside]}. Move it{smaller}."
    )


def _bore_break(wall: Wall, body: tables.Body, innermost: Innermost, units: Units) -> DesignError:
    if body.hub and wall.beside is Feature.HUB:
        return DesignError(
            f"body.hub.diameter = {units.value(body.hub.diameter)} leaves no wall round the "
            f"{wall.opening.name.lower()}. Use more than {units.at_least(body.hub.diameter - 2 * wall.thickness)}."
        )
    if wall.opening is Feature.KEYWAY:
        return DesignError(
            f"body.keyway breaks through the outline by {units.text(-wall.thickness)}. Turn it with "
            f"body.keyway.angle, use a smaller bore, or {innermost.enlarge(-wall.thickness)}."
        )
    room = wall.thickness + wall.size / 2
    smaller = f"Use a bore under {units.at_most(2 * room)}" if room > 0.01 else "No bore fits: leave it out"
    return DesignError(
        f"body.bore = {units.value(wall.size)} breaks through {innermost.name} (radius {units.text(room)}). "
        f"{smaller}, or {innermost.enlarge(-wall.thickness)}."
    )
