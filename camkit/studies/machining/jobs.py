"""The set-ups in which a flat part is milled, each with its job and what its operator must know."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from camcore.documents.milling import Job, timeline
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.part import Boss, Part
from camcore.units import Units
from camkit.schema.making import Machining
from camkit.studies.machining.faces import Face
from camkit.studies.machining.holding import Clamp, Tab, clamps_for, tabs_for
from camkit.studies.machining.laps import MOST_PASSES, Cutter
from camkit.studies.machining.moves import Mover, Operation
from camkit.studies.machining.usual import CLAMP, FINAL, GAP, RAPID, SAFE, duration
from camkit.studies.study import MILLED_ARCS, Workpiece

_RIM = 10.0  # mm round the blank, on which its clamps stand
_PARKED = 20.0  # mm beyond the blank


class Setup(NamedTuple):
    job: Job
    part_stem: str
    minutes: float
    rapid: float  # mm a minute
    clamp_height: float
    reach: float  # how far the cutter must stand out of its holder
    blank: tuple[complex, complex]  # its corners
    kept_clear: tuple[complex, complex]
    walls: Sequence[Contour]
    clamps: Sequence[Clamp]
    tabs: Sequence[Tab]


def is_flat(part: Part) -> bool:
    """One plate, with at most a round boss on either face."""
    _, *others = part.blocks
    return len(others) < 2 and all(isinstance(boss, Boss) and boss.outline.as_circle for boss in others)


class Planner:
    """The main set-up has any hub upward, and cuts all that goes through."""

    def __init__(self, piece: Workpiece, table: Machining) -> None:
        part, tolerance, self.stem = piece.part, min(piece.tolerance, MILLED_ARCS), piece.stem
        self.part, self.table, self.units, self.cutter = part, table, part.units, Cutter(table, part.name, part.units)
        is_top = part.bottom >= part.blocks[0].bottom
        self.main, self.other = (Face(part, side, self.cutter, tolerance) for side in (is_top, not is_top))
        self.thickness = part.blocks[0].top - part.blocks[0].bottom
        self.hub = part.top - part.bottom - self.thickness
        if (passes := self.thickness / table.depth) > MOST_PASSES:
            raise DesignError(
                f"machining.depth = {self.units.value(table.depth)} takes {passes:,.0f} passes; the limit is "
                f"{MOST_PASSES}."
            )

    def setups(self, program: int) -> Iterator[tuple[str, Setup]]:
        main, units, stem = self.main, self.units, self.stem
        inside, first = [*main.hollows(), *main.holes()], list(self.other.hollows())
        scrap, profile = main.profile()
        outline = main.placed(self.part.outline)
        hub = main.placed(self.part.blocks[-1].outline).as_circle if self.hub else None
        clamps = clamps_for(outline, hub, main.milled_holes, self.table, units, self.part.name)
        if not clamps:
            profile = self._with_tabs(profile, outline)
        self._name_what_is_left()
        area, name, order = self._area(outline, bool(first)), stem.rpartition("/")[2], []
        other_name = "bottom" if main.is_top else "top"
        if first:
            # Two holes on the Y axis stay where they are when the blank is turned over about it.
            pins = 1j * area[0].imag, 1j * area[1].imag
            room = 1j * self._rounded(self.table.cutter / 2 + GAP)
            area, first = (area[0] - room, area[1] + room), [*first, *map(self.other.locating_hole, pins)]
            order = [
                f"Run {name}-{other_name}.nc first. Then turn the blank over about its Y axis, and set it by the two "
                f"locating holes. They must lie at X0 Y{units.value(pins[0].imag)} and X0 Y{units.value(pins[1].imag)}."
            ]
        yield stem, self._setup(main, [*inside, *filter(None, [scrap]), profile], clamps, area, order, program)
        if first:
            order = [f"Run this before {name}.nc."]
            yield f"{stem}-{other_name}", self._setup(self.other, first, (), area, order, program + 1)

    def _with_tabs(self, profile: Operation, outline: Contour) -> Operation:
        cutter, (lap,) = self.table.cutter, profile.laps.roughing
        entry = lap.path.segments[0].start + cutter / 4
        tabs = tabs_for(outline, entry, cutter, cutter + self.cutter.finish)
        height = min(max(0.25 * self.thickness, 0.8), 2.0, 0.5 * self.thickness)
        sizes = f"{self.units.text(tabs[0].width)} wide and {self.units.text(height)} high"
        self.cutter.left.append(f"saw off the {len(tabs)} tabs, {sizes}, and dress the profile there.")
        return profile._replace(tabs=tabs, tab_top=height - self.thickness)

    def _name_what_is_left(self) -> None:
        self.cutter.left += [f"drill the cross hole by hand: {drill.note}." for drill in self.part.drills]
        if self.part.countersinks or any(any(block.chamfers) for block in self.part.blocks):
            self.cutter.left.append("cut the chamfers with another tool.")
        self.cutter.left = list(dict.fromkeys(self.cutter.left))

    def _rounded(self, length: float) -> float:
        """Up to a whole mm, or a tenth of an inch."""
        step = self.units.mm / (1 if self.units.mm == 1 else 10)
        return step * math.ceil(length / step - 1e-9)

    def _area(self, outline: Contour, is_turned_over: bool) -> tuple[complex, complex]:
        """The corners of all that the cutter sweeps, rounded outward."""
        margin = 1.5 * self.table.cutter + self.cutter.finish + GAP

        def reach(way: complex) -> float:
            return self._rounded((outline.extreme(way) / way).real + margin)

        left, right = (max(reach(-1), reach(1)),) * 2 if is_turned_over else (reach(-1), reach(1))
        return complex(-left, -reach(-1j)), complex(right, reach(1j))

    def _setup(
        self,
        face: Face,
        operations: Sequence[Operation],
        clamps: Sequence[Clamp],
        area: tuple[complex, complex],
        order: Sequence[str],
        program: int,
    ) -> Setup:
        table, units, hub = self.table, self.units, self.hub if face is self.main else 0.0
        clamp_height = self._clamp_height(hub, clamps)
        reach = self._reach(max(hub, clamp_height), min(operation.bottom for operation in operations))
        rim = (1 + 1j) * (_RIM if units.mm == 1 else 0.4 * units.mm)
        blank, safe = (area[0] - rim, area[1] + rim), table.safe_height or SAFE
        parked = complex((blank[0] + blank[1]).real / 2, blank[1].imag + table.cutter / 2 + _PARKED)
        mover = Mover(table, hub + safe, max(hub, clamp_height) + safe)
        for operation in operations:
            if clamps and operation is operations[-1]:
                mover.park(parked, _clamping(clamps, clamp_height, units))
            mover.run(operation)
        mover.park(parked)
        rapid = table.rapid or RAPID
        *_, (time, _, _) = timeline(mover.steps, rapid)
        support = "parallels, with the hub clear below" if self.hub and face is self.other else "a spoil board"
        flutes = max(operation.top - operation.bottom for operation in operations)
        notes = [
            *order,
            f"Blank: {self.part.material.title}, {units.text(self.thickness)} thick, {_box(blank, units)}"
            + (", with its hub turned." if self.hub else "."),
            f"Clamp it by its edges on {support}, no higher than Z{units.value(clamp_height)}. Keep clamps out of "
            f"{_box(area, units)}.",
            f"Tool: end mill {units.text(table.cutter)} that cuts to its centre, {units.at_least(reach)} or more out "
            f"of its holder, with {units.at_least(flutes)} of flute.",
            f"Origin: G54. X0 Y0 is the origin of the drawing. Z0 is the {'top' if face.is_top else 'bottom'} face of "
            "the plate" + ("." if face.is_top else ", which lies upward: the part is turned over about Y."),
            f"Time: {duration(time)}, without pauses.",
            *([FINAL] if self.part.material.is_hardened else []),
            *(f"Afterwards: {what}" for what in self.cutter.left if face is self.main),
        ]
        job = Job(self.part.name, units, notes, mover.steps, table.speed, table.controller, table.tool, program)
        seen = *self.part.blocks, *self.part.holes, *face.grooves, *face.pockets
        walls = [face.placed(wall) for prism in seen for wall in prism.contours]
        return Setup(job, self.stem, time, rapid, clamp_height, reach, blank, area, walls, clamps, operations[-1].tabs)

    def _clamp_height(self, hub: float, clamps: Sequence[Clamp]) -> float:
        given, units = self.table.clamp_height, self.units
        if given and given <= hub and any(self.part.blocks[-1].outline.contains(clamp.center) for clamp in clamps):
            raise DesignError(
                f"machining.clamp_height = {units.value(given)} is no higher than the hub that the clamp stands on. It "
                f"counts from the plate's face: use more than {units.at_least(hub)}."
            )
        return given or hub + CLAMP

    def _reach(self, highest: float, deepest: float) -> float:
        needed, given, units = highest + GAP - deepest, self.table.reach, self.units
        if given and given < needed - 1e-9:
            room = given + deepest - GAP
            lower = f", or a clamp_height of {units.at_most(room)} or less" if room > self.hub + 1 else ""
            raise DesignError(
                f"machining.reach = {units.value(given)} is too short: the holder would hit a clamp or hub "
                f"{units.text(highest)} high, with the cutter {units.text(-deepest)} deep. Use "
                f"{units.at_least(needed)} or more{lower}."
            )
        return needed


def _clamping(clamps: Sequence[Clamp], height: float, units: Units) -> str:
    places = " and ".join(
        f"X{units.value(at.real)} Y{units.value(at.imag)} with a clamp up to {units.text(diameter)} across"
        for at, diameter in clamps
    )
    return (
        f"The next cut frees the part. Bolt it down at {places}, no higher than Z{units.value(height)}. Leave the "
        "clamps on the blank as they are."
    )


def _box(corners: tuple[complex, complex], units: Units) -> str:
    low, high = corners
    return f"X{units.value(low.real)} to {units.value(high.real)}, Y{units.value(low.imag)} to {units.value(high.imag)}"
