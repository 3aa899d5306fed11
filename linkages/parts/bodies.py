"""A hub and its limbs, in their planes, as one exact part."""

import cmath
import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from camcore.arrays import dot
from camcore.documents.sheet import Annotation, Linear, Radial
from camcore.drilling import Drill
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.geometry.offset import intersections
from camcore.geometry.segments import Arc
from camcore.part import Boss, Hole, KeyedBore, Part, Plate, Pocket, Prism
from camcore.roots import boundary
from camcore.standards.fits import Fit
from camcore.standards.keyways import Keyway
from camcore.standards.materials import Material
from camcore.standards.threads import METRIC
from camcore.units import SHORTEST, Units
from linkages.parts.booleans import ShapeError, combined, common, filleted, rectangle
from linkages.parts.limbs import Eye, Limb, rounded
from linkages.parts.reuse import Reuse

TAP_DRILLS = {thread.diameter: thread.drill for thread in METRIC if thread.diameter <= 16}


def screw_for(room: float) -> float:
    """The largest thread that is no wider than that; 0 if there is none."""
    return max((size for size in TAP_DRILLS if size <= room + 1e-9), default=0)


class Leaf(NamedTuple):
    """The limbs that lie in one plane."""

    limbs: Sequence[Limb]
    bottom: float
    top: float
    with_hub: bool = True  # whether the hub's disc is part of its outline


class _Clamp(NamedTuple):
    lugs: list[Contour]
    slit: list[Contour]  # with the bore
    screws: list[Drill]
    sizes: list[Annotation]


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    type: str
    material: Material
    units: Units
    hub: Eye
    leaves: Sequence[Leaf]
    fillet: float | None = 0.0  # None picks one that fits
    length: float = 0.0  # of the hub, if it is longer than its leaves need
    keyway: Keyway | None = None
    clamp: bool = False
    slit: float = 0.0  # the least width of one: in its clamp, or between two leaves
    drills: Sequence[Drill] = ()
    pockets: Sequence[Pocket] = ()
    notes: Sequence[str] = ()
    where: str = "part"  # the design's table, for messages
    chosen_fits: Sequence[str] = ()  # those that the design names, and that stay whatever the material
    roughness: float | None = None  # Ra of surfaces with a fit, if the design gives it
    has_own_hardness: bool = False
    reuse: Reuse = field(default_factory=Reuse, repr=False)  # of outlines and their walls, which are costly

    def suit(self, fit: str) -> str:
        return fit if fit in self.chosen_fits else self.material.accuracy.suit(fit)

    @property
    def limbs(self) -> list[Limb]:
        return [limb for leaf in self.leaves for limb in leaf.limbs]

    @property
    def eyes(self) -> list[Eye]:
        return [self.hub, *(limb.eye for limb in self.limbs if limb.eye)]

    @property
    def height(self) -> float:
        return max([self.length, *(leaf.top for leaf in self.leaves)])

    @cached_property
    def free_way(self) -> complex:
        """The direction from the hub that is farthest from every limb."""
        angles = sorted(cmath.phase(limb.shanks[0].end - self.hub.at) for limb in self.limbs if limb.shanks) or [0.0]
        gaps = np.diff(angles, append=angles[0] + math.tau)
        return cmath.rect(1, angles[int(gaps.argmax())] + gaps.max() / 2)

    @cached_property
    def _clamp(self) -> _Clamp:
        if not self.clamp:
            return _Clamp([], [], [], [])
        hub, way = self.hub, self.free_way
        screw = screw_for(min(0.6 * hub.bore, 0.65 * self.height))
        if not screw:
            raise DesignError(f"{self.where}.clamp has no room for a screw. Use a bore and a hub over 2.7 mm.")
        gap, width = max(rounded(hub.bore / 10), self.slit), rounded(0.7 * hub.outer)
        at = hub.at + way * (hub.outer / 2 + 0.9 * screw)
        end, across = at + way * screw, 0.5j * way * width
        note = f"M{screw:g} in one lug, clear in the other"
        drill = Drill(at - 1.01 * across, at + 1.01 * across, TAP_DRILLS[screw], self.height / 2, note)
        slit = 0.5j * way * gap
        sizes: list[Annotation] = [Linear(end - across, end + across, way), Linear(end - slit, end + slit, way)]
        sizes += [Linear(hub.at, end + across, across), Linear(hub.at, at + across, across)]
        return _Clamp([rectangle(hub.at, end, width)], [rectangle(hub.at, end + way, gap), *hub.hole], [drill], sizes)

    @property
    def clamp_screws(self) -> list[Drill]:
        return self._clamp.screws

    @property
    def clamp_sizes(self) -> list[Annotation]:
        return self._clamp.sizes

    def shape(self, leaf: Leaf) -> tuple[Contour, list[Arc]]:
        """A leaf's outline, and the fillets in it."""
        solids = [*self._clamp.lugs, *(solid for limb in leaf.limbs for solid in limb.all_solids)]
        if leaf.with_hub:
            solids = [*self.hub.disc, *solids]
        corners = self._sharp_corners(leaf)
        try:
            sharp = combined(solids, self._clamp.slit) if len(solids) > 1 else solids[0]
        except ShapeError:
            raise DesignError(
                f"{self.where}: its features only touch, or fall apart. Change a size a little."
            ) from None

        def rounding(radius: float, shrink: bool = False) -> tuple[Contour, list[Arc]] | None:
            try:
                return filleted(sharp, radius, lambda at: all(abs(at - c) > 1e-6 for c in corners), shrink)
            except ShapeError:
                return None

        if self.fillet is None:
            narrowest = min((shank.width for limb in leaf.limbs for shank in limb.shanks), default=0)
            found = rounding(rounded(narrowest / 2), shrink=True)
        else:
            found = rounding(self.fillet)
        if found:
            return found
        most = boundary(lambda radius: rounding(radius) is not None, 0.0, self.fillet or 0, 1e-4)
        raise DesignError(
            f"{self.where}.fillet = {self.units.value(self.fillet or 0)} cannot fit. Use 0 to "
            f"{self.units.at_most(most)}."
        )

    def _sharp_corners(self, leaf: Leaf) -> list[complex]:
        """Those that take no fillet: of teeth, and between a clamp's lugs and its hub."""
        corners = [edge.start for limb in leaf.limbs if limb.toothed for edge in limb.solids[0].edges]
        for lug, disc in product(self._clamp.lugs, self.hub.disc):
            for edge in lug.circular:
                corners += intersections(edge, disc.circular[0])
        return corners

    @cached_property
    def shapes(self) -> list[tuple[Contour, list[Arc]]]:
        def key(leaf: Leaf) -> Hashable:
            limbs = ((*limb.all_solids, limb.toothed, *limb.shanks) for limb in leaf.limbs)
            return (self.hub, leaf.with_hub, self.fillet, *self._clamp.lugs, *self._clamp.slit, *limbs)

        return [self.reuse.once(key(leaf), partial(self.shape, leaf)) for leaf in self.leaves]

    @cached_property
    def part(self) -> Part:
        order = sorted(range(len(self.leaves)), key=lambda n: self.leaves[n].bottom)
        bore = [] if self.clamp else [self.keyway.contour] if self.keyway else self.hub.hole
        blocks: list[Prism] = []
        cuts = [Hole(hole, 0.0, self.height) for hole in bore]
        if self.keyway and not self.clamp:
            cuts = [KeyedBore(self.keyway.contour, 0.0, self.height, keyway=self.keyway)]
        for n in order:
            leaf, outline = self.leaves[n], self.shapes[n][0]
            holes = [hole for limb in leaf.limbs for hole in limb.all_holes]
            openings = [*bore, *holes]
            self.reuse.once(("walls", outline, *openings), partial(self._refuse_breaks, outline, openings))
            blocks.append(Plate(outline, leaf.bottom, leaf.top))
            cuts += [Hole(hole, leaf.bottom, leaf.top) for hole in holes]
        heights = [0.0, *(z for n in order for z in self.leaves[n][1:3]), self.height]
        for (bottom, top), pair in zip(list(pairwise(heights))[::2], pairwise([None, *order, None]), strict=True):
            if top - bottom > 1e-9 and self.hub.outer:
                blocks += [Boss(outline, bottom, top) for outline in self._joining(pair, top - bottom)]
        drills = (*self.drills, *self._clamp[2], *self._oil_holes())
        fits = list(self._fits())

        def fitted(prism: Prism) -> Prism:
            own = tuple(fit for point, fit in fits if any(e.distance(point) < 1e-6 for e in prism.outline.edges))
            return replace(prism, fits=own) if own else prism

        return Part(
            self.name,
            self.material,
            tuple(map(fitted, blocks)),
            (*map(fitted, cuts), *self.pockets),
            self.units,
            drills,
        )

    def _joining(self, pair: tuple[int | None, int | None], gap: float) -> list[Contour]:
        """The hub between two leaves. Where they would leave a slit, all that they share."""
        first, second = pair
        if first is not None and second is not None and gap < self.slit:
            holes = [hole for n in (first, second) for limb in self.leaves[n].limbs for hole in limb.all_holes]
            with suppress(ShapeError):
                if shared := common(self.shapes[first][0], self.shapes[second][0], holes):
                    return shared
        return [self.shape(Leaf((), 0.0, gap))[0]]

    def _fits(self) -> Iterator[tuple[complex, Fit]]:
        """Each fit between two walls, with a point of one of them."""
        for eye in self.eyes:
            if eye.bore and (fit := self.suit(eye.fit)):
                away = self.keyway.direction if self.keyway else self.free_way  # from a keyway or a slit
                yield eye.at - away * eye.bore / 2, Fit(fit, eye.bore)
        for size in (size for limb in self.limbs for size in limb.annotations):
            if isinstance(size, Linear) and (fit := self.suit(size.fit)) and not fit.startswith("js"):
                yield size.a, Fit(fit, abs(dot(1j * size.side / abs(size.side), size.b - size.a)))
            elif isinstance(size, Radial) and (fit := self.suit(size.fit)):
                yield size.arc.start, Fit(fit, 2 * size.arc.radius)

    def _refuse_breaks(self, outline: Contour, holes: Sequence[Contour]) -> None:
        def wall(hole: Contour, other: Contour, side: int) -> float:
            if circle := hole.as_circle:
                return side * other.depth(circle.center) - circle.radius
            return min(side * other.depth(point) for point in hole.points(0.05).tolist())

        walls = [(hole, "the outline", wall(hole, outline, 1)) for hole in holes]
        walls += [(b, "another opening", min(wall(a, b, -1), wall(b, a, -1))) for a, b in combinations(holes, 2)]
        for hole, other, thickness in walls:
            if thickness < SHORTEST:
                middle = self.units.point(hole.moments.first / hole.area)
                raise DesignError(
                    f"{self.where}: the opening at {middle} breaks into {other} by {self.units.text(-thickness)}. "
                    "Move it, or make it smaller, by more than that."
                )

    def _oil_holes(self) -> list[Drill]:
        if not self.leaves:
            return []
        places = [(self.hub, self.free_way, self.leaves[0])]
        places += [
            (limb.eye, limb.eye.at - self.hub.at, leaf) for leaf in self.leaves for limb in leaf.limbs if limb.eye
        ]
        drills = []
        for eye, way, leaf in places:
            most = 0.8 * min(leaf.top - leaf.bottom, eye.bore)
            if eye.oil_hole > most + 1e-9:
                raise DesignError(
                    f"{self.where}.oil_hole = {self.units.value(eye.oil_hole)} is too wide for its eye. "
                    f"Use 0 to {self.units.at_most(most)}."
                )
            if eye.oil_hole:
                end, note = eye.at + way / abs(way) * 0.505 * eye.outer, f"oil hole Ø{self.units.value(eye.oil_hole)}"
                drills.append(Drill(eye.at, end, eye.oil_hole, (leaf.bottom + leaf.top) / 2, note))
        return drills
