"""Four-axis jobs for a drum's tracks. The cutter stands where the roller would, and moves as it does.

The machine's X is the drum's z, its Y the drum's x, and its Z the roller's axis. A smaller cutter is moved aside to
each wall in turn. It can lie against a twisted wall at only one depth, and leaves a little above and below.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from camcore.arrays import Floats, Points
from camcore.documents.milling import Job, Lift, Remark, Step, Travel, Wrap, timeline
from camcore.drum import Axis, DrumTrack
from camcore.errors import DesignError
from camcore.part import Part
from camcore.steps import cut, divided, in_turn_from
from camcore.units import SHORTEST
from camkit.studies.machining.usual import CLAMP, FINAL, GAP, RAPID, SAFE, duration, finish_of
from camkit.studies.study import Workpiece

if TYPE_CHECKING:
    from camkit.schema.barrel import RotaryMachining

_CHORD = 0.0004  # mm, by which a straight move may stray at a wall
_ROUGH_CHORD = 0.01
_STEP_OVER = 0.75  # of the cutter
_SAME_WIDTH = 1e-4  # mm, on each side
_MOST_LAPS = 270  # a controller's A may end at 99,999°
_PROBES = np.array([0.25, 0.5, 0.75])
_HALVINGS = 14


class RotarySetup(NamedTuple):
    job: Job
    part_stem: str
    minutes: float
    rapid: float  # mm a minute
    reach: float  # how far the cutter must stand out of its holder
    drum: Part
    way: int  # 1 if A+ turns the drum ccw
    miss: float | None  # the most that it leaves on a wall; None if it only roughs


class _Lap(NamedTuple):
    """Once round the drum."""

    aside: float  # from the roller's axis, toward the upper wall
    raised: float = 0.0  # and along the drum's axis
    chord: float = _CHORD
    stock: float = 0.0  # as much of that as it keeps where it has risen past the drum's end


def _across(track: DrumTrack, axis: Axis) -> Points:
    """Halfway between the wall's normals at the floor and at the rim."""
    return np.sign(track.normal(axis, track.end) + track.normal(axis, track.rim))


def miss_for_a_mm(track: DrumTrack) -> float:
    """What is left on a wall, for each mm by which the cutter's radius is too small."""
    breaks = track.motion.breaks
    angles = np.linspace(breaks[:-1], breaks[1:], 65).T
    axis = track.axis(np.arange(len(angles))[:, None], angles)
    return 1 - float((track.normal(axis, track.end) / _across(track, axis)).real.min())


def _path(track: DrumTrack, lap: _Lap) -> tuple[Floats, Points]:
    """The drum's angles from 0, and the cutter's x + iz at each. Moves are halved until they keep to the path."""

    def places(angles: Floats) -> Points:
        axis = track.axis(*track.motion.locate(angles))
        at = axis.at + lap.aside * _across(track, axis)
        return at.real + 1j * np.minimum(at.imag + lap.raised, np.maximum(at.imag + lap.stock, track.top or math.inf))

    breaks = cut(0, math.tau, in_turn_from(0, track.motion.breaks))
    moving = track.motion.trends[track.motion.locate((breaks[:-1] + breaks[1:]) / 2)[0]] != 0
    angles = divided(breaks, np.maximum(np.diff(breaks) / (math.pi / 2), 3 * moving))
    for _ in range(_HALVINGS):
        at, widths = places(angles), np.diff(angles)[:, None]
        straight = at[:-1, None] + np.diff(at)[:, None] * _PROBES
        strays = np.abs(places(angles[:-1, None] + widths * _PROBES) - straight).max(axis=1) > lap.chord
        if not strays.any():
            break
        angles = np.sort(np.concatenate([angles, (angles[:-1] + angles[1:])[strays] / 2]))
    return angles, places(angles)


class _Mover:
    def __init__(self, table: "RotaryMachining", rim: float) -> None:
        self.table, self.rim, self.path = table, rim, cache(_path)
        self.way = 1 if table.reverse_rotary else -1
        self.above = rim + (table.safe_height or SAFE)
        self.clear = self.above + (table.clamp_height or CLAMP)
        self.steps: list[Step] = [Lift(self.clear)]
        self.turns, self.at, self.z = 0, 0j, self.clear

    def lift(self, z: float) -> None:
        self.steps.append(Lift(z))
        self.z = z

    def run(self, track: DrumTrack, lap: _Lap, z: float) -> None:
        """It climbs: with the spindle turning cw, the nearer wall is on its right."""
        (angles, places), table = self.path(track, lap), self.table
        forward = track.sense * (1 if lap.aside > 0 else -1)
        angles, places = (angles, places) if forward > 0 else (angles[::-1] - math.tau, places[::-1])
        degrees = self.way * (track.sense * np.degrees(angles) + 360 * self.turns)
        machine = places.imag + 1j * places.real
        if self.z >= self.above:
            self.steps.append(Travel(complex(machine[0]), float(degrees[0])))
            if self.z > self.above:
                self.lift(self.above)
        elif (side_step := abs(machine[0] - self.at)) > 1e-6:
            self.steps.append(Wrap(machine[:1], degrees[:1], self.z, np.array([side_step / table.plunge])))
        if z < self.z:
            self.steps.append(Wrap(machine[:1], degrees[:1], z, np.array([(self.z - z) / table.plunge])))
        lengths = np.abs(np.diff(places) + track.sense * self.rim * np.diff(angles))
        self.steps.append(Wrap(machine[1:], degrees[1:], z, lengths / table.feed))
        self.turns, self.at, self.z = self.turns + track.sense * forward, complex(machine[-1]), z


class RotaryPlanner:
    def __init__(self, piece: Workpiece, table: "RotaryMachining", allowed: float) -> None:
        """`allowed` is the most that may be left on a wall."""
        self.drum, self.stem, self.table, self.units = piece.part, piece.stem, table, piece.part.units
        self.rougher = table.roughing_cutter or table.cutter
        self.finish = finish_of(table)
        self._refuse_cutters(allowed)
        self.miss = max(self._slack(track, table.cutter) * miss_for_a_mm(track) for track in self.drum.tracks)

    @staticmethod
    def _slack(track: DrumTrack, cutter: float) -> float:
        return own if (own := track.half_width - cutter / 2) > _SAME_WIDTH else 0.0

    def _refuse_cutters(self, allowed: float) -> None:
        table, units = self.table, self.units
        for track in self.drum.tracks:
            width, what = 2 * track.half_width, f"the groove of {track.name}" if track.top is None else "the roller"
            if table.cutter > width + 2 * _SAME_WIDTH:
                raise DesignError(
                    f"machining.cutter = {units.value(table.cutter)} is wider than {what}. "
                    f"Use {units.at_most(width + _SAME_WIDTH)}."
                )
            if (miss := self._slack(track, table.cutter) * (share := miss_for_a_mm(track))) > allowed:
                raise DesignError(
                    f"machining.cutter = {units.value(table.cutter)} is narrower than {what}, and on four axes would "
                    f"leave {units.text(miss)} on its twisted walls, more than their tolerance or the roller's "
                    f"clearance allows. Use from {units.at_least(width - 2 * allowed / share)} to {units.text(width)}."
                )
        if table.roughing_cutter and table.roughing_cutter > table.cutter - SHORTEST:
            raise DesignError(
                f"machining.roughing_cutter = {units.value(table.roughing_cutter)} is no smaller than the cutter. Use "
                f"about {units.text(0.8 * table.cutter)}, or remove it."
            )

    def _roughing(self, track: DrumTrack) -> list[_Lap]:
        """The laps at each depth."""
        slack, step = self._slack(track, self.rougher), _STEP_OVER * self.rougher
        stock = self.finish if track.top is not None else min(self.finish, slack)
        chord = min(max(stock / 4, _CHORD), _ROUGH_CHORD)
        if track.top is not None:  # from the free end down
            count = math.ceil((track.top - track.heights[0] - stock - self.rougher) / step) + 1
            lanes = reversed(range(min(max(count, 1), _MOST_LAPS + 1)))
            return [_Lap(-slack, stock + step * lane, chord, stock) for lane in lanes]
        count = min(math.ceil(2 * (slack - stock) / step - 1e-9) + 1, _MOST_LAPS + 1)
        return [_Lap(aside, 0.0, chord) for aside in np.linspace(stock - slack, slack - stock, count).tolist()]

    def _depths(self, track: DrumTrack) -> Floats:
        count = math.ceil((track.rim - track.end) / self.table.depth - 1e-9)
        return np.linspace(track.rim, track.end, min(count, _MOST_LAPS + 1) + 1)[1:]

    def _rough(self, mover: _Mover) -> None:
        tracks = self.drum.tracks
        if sum(len(self._roughing(own)) * len(self._depths(own)) + 2 for own in tracks) > _MOST_LAPS:
            raise DesignError(
                f"machining.depth = {self.units.value(self.table.depth)} takes over {_MOST_LAPS} turns of the drum "
                "with this cutter. Use a greater depth, or a larger cutter for roughing."
            )
        for track in tracks:
            mover.steps.append(Remark(f"Rough {track.name}"))
            laps = self._roughing(track)
            for z in self._depths(track).tolist():
                for lap in laps:
                    mover.run(track, lap, z)
            mover.lift(mover.above)

    def _finish(self, mover: _Mover) -> None:
        for track in self.drum.tracks:
            mover.steps.append(Remark(f"Finish {track.name}"))
            slack = self._slack(track, self.table.cutter)
            for aside in dict.fromkeys(side * slack + 0.0 for side in track.sides):
                mover.run(track, _Lap(aside), track.end)
            mover.lift(mover.above)

    def setups(self, program: int) -> Iterator[tuple[str, RotarySetup]]:
        table, rim, name = self.table, self.drum.tracks[0].rim, self.stem
        mover, order = _Mover(table, rim), list[str]()
        self._rough(mover)
        if table.roughing_cutter:
            first = [f"Run this before {name}.nc, and leave the drum in the chuck."]
            yield f"{name}-roughing", self._setup(mover, table.roughing_cutter, first, program + 1, None)
            mover, order = _Mover(table, rim), [f"Run {name}-roughing.nc first: this only finishes."]
        self._finish(mover)
        yield name, self._setup(mover, table.cutter, order, program, self.miss)

    def _setup(
        self, mover: _Mover, cutter: float, order: Sequence[str], program: int, miss: float | None
    ) -> RotarySetup:
        table, units, drum, rim = self.table, self.units, self.drum, mover.rim
        mover.lift(mover.clear)
        deepest, jaws = rim - min(track.end for track in drum.tracks), table.clamp_height or CLAMP
        if table.reach and table.reach < deepest + jaws + GAP - 1e-9:
            raise DesignError(
                f"machining.reach = {units.value(table.reach)} is too short: the holder could hit a chuck that stands "
                f"{units.text(jaws)} over the rim. Use {units.at_least(deepest + jaws + GAP)} or more, or give the "
                "chuck's true clamp_height."
            )
        rapid, reach = table.rapid or RAPID, deepest + jaws + GAP
        *_, (time, _, _) = timeline(mover.steps, rapid)
        xs = np.concatenate([step.places.real for step in mover.steps if isinstance(step, Wrap)])
        notes = [
            *order,
            f"Blank: {drum.material.title}, turned to {units.text(2 * rim)} across and "
            f"{units.text(drum.blocks[0].top)} long, with its bore and any hub.",
            f"Hold it on an A axis along X, with its bottom face toward -X. Keep the chuck out of "
            f"X{units.value(xs.min() - cutter / 2 - GAP)} to {units.value(xs.max() + cutter / 2 + GAP)}, and under "
            f"Z{units.value(rim + jaws)}.",
            f"Tool: end mill {units.text(cutter)} that cuts to its centre, {units.at_least(reach)} or more out of its "
            f"holder, with {units.at_least(deepest)} of flute.",
            "Origin: G54. X0 is the drum's bottom face. Y0 Z0 is its axis. At A0 the timing mark points up, and the "
            "sheet's Z and X are the machine's X and Y.",
            f"CHECK FIRST: A+ must turn the top of the drum toward {'-Y' if mover.way > 0 else '+Y'}, or the cam is "
            "cut mirrored. If it does not, change machining.reverse_rotary. A may count on past 360.",
            f"Feeds are inverse time, G93, for {units.value(table.feed)} {units.symbol}/min at the rim. "
            f"Time: {duration(time)}.",
            *([FINAL] if drum.material.is_hardened and miss is not None else []),
        ]
        tool = table.tool + (miss is None)
        job = Job(drum.name, units, notes, mover.steps, table.speed, table.controller, tool, program)
        return RotarySetup(job, self.stem, time, rapid, reach, drum, mover.way, miss)

    def _under_the_roller(self, track: DrumTrack) -> float:
        """The most that may stand in the way of its end.

        A narrower cutter comes to a place later than the roller's edge, when the drum has turned on a little.
        """
        if not self._slack(track, self.table.cutter):
            return 0.0
        radius = self.rougher / 2
        between_laps = min(track.half_width - radius, _STEP_OVER * radius)
        return track.furthest_aside * (track.half_width - math.sqrt(radius**2 - between_laps**2)) / track.end

    @property
    def left(self) -> Iterator[str]:
        drum, units = self.drum, self.units
        stock = max(track.corner_stock for track in drum.tracks)
        if stock >= SHORTEST:
            rubbing = min(max(map(self._under_the_roller, drum.tracks)), stock)
            clears = (
                f"Keep the roller's end {units.at_least(rubbing)} off the floor."
                if rubbing
                else "The roller clears that."
            )
            yield f"a flat cutter leaves up to {units.at_least(stock)} at the sides of the floor. {clears}"
        if drum.cuts or drum.drills or drum.blocks[1:]:
            yield "only its tracks are milled. Turn, bore and drill the rest."
