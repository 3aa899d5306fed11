"""The metal round a profile: bore, keyway, hub and holes, and the walls that they leave."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from camcore.part import Part, Prism
from camcore.standards import keyways
from camcore.standards.keyways import Keyway
from camcore.standards.materials import Material
from camcore.units import SHORTEST, Units
from camkit.cams import tables
from camkit.design.common import find_material

THICKNESS = 10.0  # mm, when the design gives none
_THIN = 1.0  # mm; a wall under this, or under a share of the opening beside it, earns a warning
_THIN_SHARE = 0.15


@dataclass(frozen=True)
class Wall:
    between: str
    thickness: float
    opening: float  # the size of the hole beside it
    cure: str = ""


@dataclass(frozen=True)
class Blank:
    """A cam's body without its working surfaces. All lengths are mm."""

    name: str
    units: Units
    material: Material
    thickness: float
    bore: float | None
    keyway: Keyway | None
    hub: tables.Hub | None
    holes: Sequence[tuple[int, Arc]]  # each with the place of its table in body.holes

    @classmethod
    def of(cls, design: tables.CamDesign, thickness: float = THICKNESS) -> "Blank":
        body, units = design.body, design._units
        holes = [
            (place, Arc(first * cmath.rect(1, math.tau * n / table.count), table.diameter / 2, 0.0, math.tau))
            for place, table in enumerate(body.holes)
            for first in [
                complex(*table.at) if table.at else cmath.rect((table.circle or 0) / 2, math.radians(table.angle))
            ]
            for n in range(table.count)
        ]
        if len(holes) > 500:
            raise DesignError(f"body.holes makes {len(holes):,} holes; the limit is 500.")
        material = find_material(body.material, design.materials, "body.material")
        keyway = make_keyway(body.keyway, body.bore, -math.pi / 2, units, "body")
        return cls(design._title, units, material, body.thickness or thickness, body.bore, keyway, body.hub, holes)

    @property
    def height(self) -> float:
        return self.thickness + (self.hub.length if self.hub else 0)

    @property
    def opening(self) -> Contour | None:
        """The bore with its keyway."""
        return self.keyway.contour if self.keyway else Contour.circle(0j, self.bore / 2) if self.bore else None

    @property
    def reach(self) -> float:
        """How far from the axis the bore and keyway go."""
        return abs(self.keyway.corners[0]) if self.keyway else (self.bore or 0) / 2

    def part(self, outline: Contour, grooves: Sequence[Prism] = ()) -> Part:
        blocks = [Prism(outline, 0.0, self.thickness, "PROFILE")]
        hub_radius = self.hub.diameter / 2 if self.hub else 0.0
        if self.hub:
            blocks.append(Prism(Contour.circle(0j, hub_radius), self.thickness, self.height))
        cuts = [Prism(opening, 0.0, self.height, "BORE")] if (opening := self.opening) else []
        for _, hole in self.holes:
            top = self.height if abs(hole.center) < hub_radius else self.thickness
            cuts.append(Prism(Contour((hole,)), 0.0, top, "BORE"))
        return Part(self.name, self.material, tuple(blocks), (*cuts, *grooves), self.units)

    def walls(self, outline: Contour, where: str, enlarge: Callable[[float], str]) -> list[Wall]:
        """Every wall; raises `DesignError` where there is none.

        `where` names the part of the outline nearest the axis, and `enlarge(by)` says how to move it out.
        """
        return [*self._bore_walls(outline, where, enlarge), *self._hub_walls(outline), *self._hole_walls(outline)]

    def _bore_walls(self, outline: Contour, where: str, enlarge: Callable[[float], str]) -> Iterator[Wall]:
        if not self.bore:
            return
        units, room = self.units, max(outline.depth(0j), 0.0)
        wall = room - self.bore / 2
        if wall < SHORTEST:
            smaller = f"Use a bore under {units.at_most(2 * room)}" if room > 0.01 else "No bore fits: leave it out"
            raise DesignError(
                f"body.bore = {units.value(self.bore)} breaks through {where} (radius {units.text(room)}). "
                f"{smaller}, or {enlarge(-wall)}."
            )
        yield Wall(f"the bore and {where}", wall, self.bore, "Use a smaller bore or a larger cam.")
        if self.keyway:
            edge = (
                point for line in self.keyway.contour.edges[1:] for point in map(line.point, (0, 0.25, 0.5, 0.75, 1))
            )
            wall = min(map(outline.depth, edge))
            if wall < SHORTEST:
                raise DesignError(
                    f"body.keyway breaks through the outline by {units.text(-wall)}. Turn it with "
                    f"body.keyway.angle, use a smaller bore, or {enlarge(-wall)}."
                )
            yield Wall("the keyway and the outline", wall, self.bore, "Turn the keyway, or use a smaller bore.")

    def _hub_walls(self, outline: Contour) -> Iterator[Wall]:
        if self.hub and self.bore:
            opening = "keyway" if self.keyway else "bore"
            wall = self.hub.diameter / 2 - self.reach
            if wall < SHORTEST:
                raise DesignError(
                    f"body.hub.diameter = {self.units.value(self.hub.diameter)} leaves no wall round the {opening}. "
                    f"Use more than {self.units.at_least(2 * self.reach)}."
                )
            yield Wall(f"the {opening} and the hub's rim", wall, self.bore, "Use a larger hub.")

    def _hole_walls(self, outline: Contour) -> Iterator[Wall]:
        gaps = []
        opening = self.opening
        for place, hole in self.holes:
            gaps.append((place, hole, "the outline", outline.depth(hole.center)))
            if opening:
                gaps.append((place, hole, "the bore or keyway", -opening.depth(hole.center)))
            if self.hub:
                gaps.append((place, hole, "the hub's rim", abs(abs(hole.center) - self.hub.diameter / 2)))
        for (_, other), (place, hole) in combinations(self.holes, 2):
            gaps.append((place, hole, "another hole", abs(hole.center - other.center) - other.radius))
        thinnest: dict[tuple[int, str], Wall] = {}
        for place, hole, neighbour, distance in gaps:
            name = f"the hole at {self.units.point(hole.center)}"
            if distance - hole.radius < SHORTEST:
                smaller = f", or use a diameter under {self.units.at_most(2 * distance)}" if distance > 0.01 else ""
                raise DesignError(f"body.holes[{place}]: {name} runs into {neighbour}. Move it{smaller}.")
            wall = Wall(f"{name} and {neighbour}", distance - hole.radius, 2 * hole.radius, "Move the hole.")
            beside_hub = neighbour == "the hub's rim" and self.hub and abs(hole.center) > self.hub.diameter / 2
            if (
                not beside_hub
                and wall.thickness < thinnest.get((place, neighbour), replace(wall, thickness=math.inf)).thickness
            ):
                thinnest[place, neighbour] = wall
        yield from thinnest.values()


def make_keyway(
    table: bool | tables.Keyway, bore: float | None, angle: float, units: Units, where: str
) -> Keyway | None:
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
            f"Use under {units.at_most(0.9 * bore)}."
        )
    return Keyway(bore, width, depth, angle if given.angle is None else math.radians(given.angle))


def wall_findings(walls: Sequence[Wall], limit: float | None, units: Units) -> Iterator[Finding]:
    for wall in walls:
        wanted = max(_THIN, _THIN_SHARE * wall.opening) if limit is None else limit
        if wall.thickness < wanted - 1e-9:
            against = f"{units.text(wanted)} is advised" if limit is None else f"limits.min_wall is {units.text(limit)}"
            message = f"The wall between {wall.between} is {units.text(wall.thickness)}; {against}. {wall.cure}"
            yield Finding("warning" if limit is None else "error", "thin-wall", message.strip())
