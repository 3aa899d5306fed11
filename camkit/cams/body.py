"""The metal round a profile: bore, keyway, hub and holes, and the walls that they leave."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import combinations
from typing import NamedTuple

from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from camcore.part import Boss, Groove, Hole, KeyedBore, Part, Plate, Prism
from camcore.standards.keyways import Keyway
from camcore.standards.materials import Material
from camcore.units import Units


class Hub(NamedTuple):
    diameter: float
    length: float


class Drilling(NamedTuple):
    """A through hole."""

    circle: Arc
    pattern: int  # holes that are described together share this number


class Feature(Enum):
    """What lies on one side of a wall."""

    OUTLINE = auto()
    BORE = auto()
    KEYWAY = auto()
    HUB = auto()
    HOLE = auto()
    GROOVE = auto()
    ITSELF = auto()  # a groove's other side, across the axis
    OTHER_FACE = auto()
    GROOVE_ON_OTHER_FACE = auto()


class Wall(NamedTuple):
    opening: Feature
    beside: Feature
    thickness: float  # negative where the two run into each other
    size: float  # of the opening
    hole: Drilling | None = None


@dataclass(frozen=True)
class Blank:
    """A cam's body without its working surfaces."""

    name: str
    units: Units
    material: Material
    thickness: float
    bore: float | None
    keyway: Keyway | None
    hub: Hub | None
    holes: Sequence[Drilling]

    @property
    def height(self) -> float:
        return self.thickness + (self.hub.length if self.hub else 0)

    @property
    def hub_radius(self) -> float:
        return self.hub.diameter / 2 if self.hub else 0.0

    @property
    def opening(self) -> Contour | None:
        """The bore with its keyway."""
        if self.keyway:
            return self.keyway.contour
        return Contour.circle(0j, self.bore / 2) if self.bore else None

    @property
    def reach(self) -> float:
        """How far from the axis the bore and keyway go."""
        return abs(self.keyway.corners[0]) if self.keyway else (self.bore or 0) / 2

    def rim_for_holes(self, limit: float | None) -> float:
        """The least radius of a disc that leaves a wall outside each hole."""
        return max(
            (
                abs(hole.center) + hole.radius + max(advised_wall(2 * hole.radius) if limit is None else limit, 0.01)
                for hole, _ in self.holes
            ),
            default=0.0,
        )

    def part(self, outline: Contour, grooves: Sequence[Groove] = ()) -> Part:
        blocks: list[Prism] = [Plate(outline, 0.0, self.thickness)]
        if self.hub:
            blocks.append(Boss(Contour.circle(0j, self.hub_radius), self.thickness, self.height))
        holes: list[Hole] = []
        if self.keyway:
            holes.append(KeyedBore(self.keyway.contour, 0.0, self.height, keyway=self.keyway))
        elif self.bore:
            holes.append(Hole(Contour.circle(0j, self.bore / 2), 0.0, self.height))
        for circle, _ in self.holes:
            top = self.height if abs(circle.center) < self.hub_radius else self.thickness
            holes.append(Hole(Contour((circle,)), 0.0, top))
        return Part(self.name, self.material, tuple(blocks), (*holes, *grooves), self.units)

    def walls(self, outline: Contour) -> list[Wall]:
        """Of each pattern of holes, only the thinnest wall to each kind of neighbour is given."""
        thinnest: dict[tuple[int, Feature], Wall] = {}
        for hole, beside, distance in self._neighbours(outline):
            wall = Wall(Feature.HOLE, beside, distance - hole.circle.radius, 2 * hole.circle.radius, hole)
            if wall.thickness <= thinnest.setdefault((hole.pattern, beside), wall).thickness - 1e-12:
                thinnest[hole.pattern, beside] = wall
        return [*self._bore_walls(outline), *thinnest.values()]

    def _bore_walls(self, outline: Contour) -> Iterator[Wall]:
        if not self.bore:
            return
        yield Wall(Feature.BORE, Feature.OUTLINE, max(outline.depth(0j), 0.0) - self.bore / 2, self.bore)
        if self.keyway:
            points = (side.point(t) for side in self.keyway.contour.edges[1:] for t in (0, 0.25, 0.5, 0.75, 1))
            yield Wall(Feature.KEYWAY, Feature.OUTLINE, min(map(outline.depth, points)), self.bore)
        if self.hub:
            opening = Feature.KEYWAY if self.keyway else Feature.BORE
            yield Wall(opening, Feature.HUB, self.hub_radius - self.reach, self.bore)

    def _neighbours(self, outline: Contour) -> Iterator[tuple[Drilling, Feature, float]]:
        """With the distance from the hole's centre to each."""
        opening = self.opening
        for hole in self.holes:
            centre = hole.circle.center
            yield hole, Feature.OUTLINE, outline.depth(centre)
            if opening:
                yield hole, Feature.BORE, -opening.depth(centre)
            # A hole that stays outside the hub leaves no wall of it.
            if self.hub and abs(centre) - hole.circle.radius < self.hub_radius + 0.001:
                yield hole, Feature.HUB, abs(abs(centre) - self.hub_radius)
        for (other, _), hole in combinations(self.holes, 2):
            yield hole, Feature.HOLE, abs(hole.circle.center - other.center) - other.radius


def usual_wall(roller: float) -> float:
    """Beside the groove for a roller of that radius."""
    return max(2.0, 0.5 * roller)


def advised_wall(opening: float) -> float:
    """Beside an opening of that size."""
    return max(1.0, 0.15 * opening)
