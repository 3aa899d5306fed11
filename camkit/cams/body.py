"""The metal round a profile: bore, hub, holes, set screw and chamfers, and what its sheet asks of it."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from camcore.chamfers import Countersink
from camcore.drilling import Drill
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Line
from camcore.part import Boss, FlattedBore, Groove, Hole, KeyedBore, Part, Plate, Pocket, Prism
from camcore.standards.fits import Fit
from camcore.standards.keyways import Keyway
from camcore.standards.materials import Material
from camcore.standards.threads import Thread
from camcore.units import Units


class Hub(NamedTuple):
    diameter: float
    length: float
    on_top: bool = True


class Flat(NamedTuple):
    """Of a D-shaped bore."""

    depth: float
    angle: float


class Counterbore(NamedTuple):
    """The wider mouth of a hole, or the step of a bore."""

    diameter: float
    depth: float
    on_top: bool


class SetScrew(NamedTuple):
    thread: Thread
    angle: float
    from_end: float  # of the hub


class Chamfers(NamedTuple):
    bore: float = 0.0
    hub: float = 0.0
    outline: float = 0.0


class Drilling(NamedTuple):
    """A hole along Z."""

    circle: Arc  # of a tapped hole, the outside of its thread
    pattern: int  # holes that are described together share this number
    thread: Thread | None = None
    depth: float | None = None  # of a blind hole, or of its full thread
    on_top: bool = True  # where it starts
    counterbore: Counterbore | None = None

    @property
    def drilled_depth(self) -> float | None:
        return self.depth + self.thread.runout if self.depth and self.thread else self.depth

    @property
    def is_plain(self) -> bool:
        return not (self.thread or self.depth or self.counterbore)


class Feature(Enum):
    """What lies on one side of a wall."""

    OUTLINE = auto()
    BORE = auto()
    KEYWAY = auto()
    STEP = auto()
    HUB = auto()
    HUB_END = auto()
    HOLE = auto()
    COUNTERBORE = auto()
    SET_SCREW = auto()
    BORE_CHAMFER = auto()
    HUB_CHAMFER = auto()
    OUTLINE_CHAMFER = auto()
    GROOVE = auto()
    ITSELF = auto()  # a groove's other side, across the axis
    OTHER_FACE = auto()
    GROOVE_ON_OTHER_FACE = auto()
    BOTTOM_FACE = auto()  # of a drum
    TOP_FACE = auto()


class Cavity(NamedTuple):
    """The cylinder that holds a round opening."""

    feature: Feature
    center: complex
    radius: float
    bottom: float
    top: float
    hole: Drilling | None = None

    @property
    def reach(self) -> float:
        """From the axis."""
        return abs(self.center) + self.radius

    @property
    def span(self) -> tuple[float, float]:
        return self.bottom, self.top


class Demands(NamedTuple):
    """What the sheet asks for. A fit is empty, and a roughness None, where the material takes none."""

    bore_fit: str
    width_fit: str  # of a groove, or of a cam of constant width
    roughness: float | None  # Ra, µm
    profile: float | None  # ±; None for what suits the material and the width's fit
    position: float
    squareness: float


@dataclass(frozen=True)
class Blank:
    """A cam's body without its working surfaces. Its plate runs from z = 0 up, so a bottom hub lies below 0."""

    name: str
    units: Units
    material: Material
    thickness: float
    bore: float | None
    keyway: Keyway | None
    hub: Hub | None
    holes: Sequence[Drilling]
    demands: Demands
    flat: Flat | None = None
    step: Counterbore | None = None
    set_screw: SetScrew | None = None
    chamfers: Chamfers = Chamfers()  # noqa: RUF009  (a tuple)
    width: float | None = None  # of a cam that has the same one in every direction

    @property
    def hub_radius(self) -> float:
        return self.hub.diameter / 2 if self.hub else 0.0

    @property
    def hub_span(self) -> tuple[float, float]:
        """Its bottom and its top."""
        if self.hub and not self.hub.on_top:
            return -self.hub.length, 0.0
        return self.thickness, self.thickness + (self.hub.length if self.hub else 0.0)

    def span(self, at: complex = 0j) -> tuple[float, float]:
        """The bottom and the top of the metal at a point."""
        if abs(at) < self.hub_radius:
            return min(0.0, self.hub_span[0]), max(self.thickness, self.hub_span[1])
        return 0.0, self.thickness

    def sunk(self, depth: float, on_top: bool, at: complex = 0j) -> tuple[float, float]:
        """The bottom and the top of what is cut so deep into a face."""
        bottom, top = self.span(at)
        return (top - depth, top) if on_top else (bottom, bottom + depth)

    @property
    def seat(self) -> Keyway | Flat | None:
        """What keeps it from turning on its shaft."""
        return self.keyway or self.flat

    @cached_property
    def opening(self) -> Contour | None:
        """The bore with its keyway or its flat."""
        if self.keyway:
            return self.keyway.contour
        if self.bore and self.flat:
            half = math.acos(1 - 2 * self.flat.depth / self.bore)
            arc = Arc(0j, self.bore / 2, self.flat.angle + half, math.tau - 2 * half)
            return Contour((arc, Line(arc.end, arc.start)))
        return Contour.circle(0j, self.bore / 2) if self.bore else None

    @property
    def reach(self) -> float:
        """How far from the axis the bore and keyway go."""
        return abs(self.keyway.corners[0]) if self.keyway else (self.bore or 0) / 2

    @property
    def set_screw_height(self) -> float:
        assert self.hub and self.set_screw
        bottom, top = self.hub_span
        return top - self.set_screw.from_end if self.hub.on_top else bottom + self.set_screw.from_end

    @cached_property
    def countersinks(self) -> tuple[Countersink, ...]:
        if not (self.opening and self.bore and self.chamfers.bore):
            return ()
        sinks = []
        for on_top, face in enumerate(self.span()):
            opening, diameter = self.opening, self.bore
            if self.step and self.step.on_top == on_top:
                opening, diameter = Contour.circle(0j, self.step.diameter / 2), self.step.diameter
            sinks.append(Countersink(opening, diameter / 2 + self.chamfers.bore, face, -1 if on_top else 1))
        return tuple(sinks)

    @cached_property
    def cavities(self) -> list[Cavity]:
        """Every round opening but the bore itself."""
        found = []
        for sink in self.countersinks:
            found.append(Cavity(Feature.BORE_CHAMFER, 0j, sink.radius, *self.sunk(sink.depth, sink.inward < 0)))
        if step := self.step:
            found.append(Cavity(Feature.STEP, 0j, step.diameter / 2, *self.sunk(step.depth, step.on_top)))
        for hole in self.holes:
            at = hole.circle.center
            found.append(Cavity(Feature.HOLE, at, hole.circle.radius, *self._heights(hole), hole))
            if mouth := hole.counterbore:
                heights = self.sunk(mouth.depth, mouth.on_top, at)
                found.append(Cavity(Feature.COUNTERBORE, at, mouth.diameter / 2, *heights, hole))
        return found

    def _heights(self, hole: Drilling) -> tuple[float, float]:
        depth, at = hole.drilled_depth, hole.circle.center
        return self.sunk(depth, hole.on_top, at) if depth else self.span(at)

    def rim_for_holes(self, limit: float | None) -> float:
        """The least radius of a disc that leaves a wall outside each hole."""
        walls = (advised_wall(2 * own.radius) if limit is None else max(limit, 0.01) for own in self.cavities)
        return max((own.reach + wall for own, wall in zip(self.cavities, walls, strict=True)), default=0.0)

    def width_fits(self, width: float | None) -> tuple[Fit, ...]:
        return (Fit(self.demands.width_fit, width),) if width and self.demands.width_fit else ()

    def part(self, outline: Contour, grooves: Sequence[Groove] = ()) -> Part:
        edge = self.chamfers.outline
        blocks: list[Prism] = [
            Plate(outline, 0.0, self.thickness, fits=self.width_fits(self.width), chamfers=(edge, edge))
        ]
        if self.hub:
            ends = (0.0, self.chamfers.hub) if self.hub.on_top else (self.chamfers.hub, 0.0)
            blocks.append(Boss(Contour.circle(0j, self.hub_radius), *self.hub_span, chamfers=ends))
        cuts = (*self._bore_cuts(), *(cut for hole in self.holes for cut in self._hole_cuts(hole)), *grooves)
        return Part(self.name, self.material, tuple(blocks), cuts, self.units, self._drills(), self.countersinks)

    def _bore_cuts(self) -> Iterator[Prism]:
        def fits(size: float) -> tuple[Fit, ...]:
            return (Fit(self.demands.bore_fit, size),) if self.demands.bore_fit else ()

        if not (self.opening and self.bore):
            return
        if self.keyway:
            yield KeyedBore(self.opening, *self.span(), keyway=self.keyway, fits=fits(self.bore))
        elif self.flat:
            yield FlattedBore(self.opening, *self.span(), fits=fits(self.bore))
        else:
            yield Hole(self.opening, *self.span(), fits=fits(self.bore))
        if step := self.step:
            circle, heights = Contour.circle(0j, step.diameter / 2), self.sunk(step.depth, step.on_top)
            yield Pocket(circle, *heights, self.opening, on_top=step.on_top, fits=fits(step.diameter))

    def _hole_cuts(self, hole: Drilling) -> Iterator[Prism]:
        at = hole.circle.center
        drilled = Contour.circle(at, hole.thread.drill / 2) if hole.thread else Contour((hole.circle,))
        if hole.depth:
            yield Pocket(drilled, *self._heights(hole), on_top=hole.on_top, thread=hole.thread)
        else:
            yield Hole(drilled, *self._heights(hole), thread=hole.thread)
        if mouth := hole.counterbore:
            heights = self.sunk(mouth.depth, mouth.on_top, at)
            yield Pocket(Contour.circle(at, mouth.diameter / 2), *heights, drilled, on_top=mouth.on_top)

    def _drills(self) -> tuple[Drill, ...]:
        if not (screw := self.set_screw):
            return ()
        outside, thread = cmath.rect(1.01 * self.hub_radius, screw.angle), screw.thread
        return (Drill(0j, outside, thread.drill, self.set_screw_height, f"{thread.name} for a set screw", thread),)


def usual_wall(roller: float) -> float:
    """Beside the groove for a roller of that radius."""
    return max(2.0, 0.5 * roller)


def advised_wall(opening: float) -> float:
    """Beside an opening of that size."""
    return max(1.0, 0.15 * opening)
