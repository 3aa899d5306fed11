"""The tracks of a drum that go in steps, as a carrier's do. Each move follows a law, in a window of its step."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, successors
from camcore.errors import DesignError
from camcore.units import number
from camkit import registry
from camkit.cams.barrel.roller import DrumRoller
from camkit.cams.carrier import TIMED_ROLES
from camkit.cams.carrier.law_moves import stepped_law
from camkit.cams.carrier.program import Program
from camkit.cams.envelope import as_motion
from camkit.cams.jams import TrainJamError
from camkit.cams.run import Run
from camkit.schema.barrel import MOST_STEPS, BarrelDesign
from camkit.schema.design import speed_of, units_of
from camkit.schema.steps import Needle
from camkit.studies.barrel.courses import Course, Table, guide_of, linked_of, where
from camkit.studies.carrier.placing import timing_of
from camkit.studies.carrier.programs import phase_of, read_levels
from camkit.studies.carrier.tracks import seam_of
from camkit.studies.stitching import Stitching


class Stepping(NamedTuple):
    """A track in steps, as its timing sees it."""

    program: Program
    durations: Floats
    run: Run


class Steps:
    """Reads the levels of all such tracks, and solves those that have a train back to their rollers."""

    def __init__(self, design: BarrelDesign, tables: Sequence[Table]) -> None:
        self.design, self.tables = design, tables
        places = [place for place, table in enumerate(tables) if not table.track.motion]
        levels, self.asked, self.remarks = read_levels(design, places)
        if len(levels[0]) > MOST_STEPS:
            raise DesignError(f"pattern has {len(levels[0]):,} stitches, and a drum takes up to {MOST_STEPS}.")
        self._levels: Mapping[int, Floats] = dict(zip(places, levels, strict=True))
        self._shared = self._on_one_train() if design.train else {}

    def course(self, place: int, above: float) -> Course:
        if place in self._shared:
            return self._shared[place]
        design, table, levels = self.design, self.tables[place], self._levels[place]
        if not (linked := linked_of(design, self.tables, table)):
            return self._course(table, levels, above)
        try:
            transfer, travels = linked.levels(self._at_rest(table), levels)
        except TrainJamError as error:
            raise self._refusal(error, linked.key, table, levels) from None
        course = self._course(table, travels, above)
        return replace(course, tool=linked.tool_of(transfer, [course.motion], 0, speed_of(design)))

    def _on_one_train(self) -> dict[int, Course]:
        """Tracks x and y."""
        design, trains = self.design, registry.trains
        assert design.train
        names = [own.name.casefold() if own.moves_the_clamp else "" for own in design.track]
        places = names.index("x"), names.index("y")
        tables = [self.tables[place] for place in places]
        linked = trains.read_shared_train(
            design.train, [(own.track.name, own.mounting) for own in tables], [own.name for own in design.track]
        )
        wanted = self._levels[places[0]] + 1j * self._levels[places[1]]
        try:
            transfer, travels = linked.levels_in_plane([self._at_rest(own) for own in tables], wanted)
        except TrainJamError as error:
            raise self._refusal(error, linked.key, tables[0], wanted) from None
        courses = [self._course(table, own, 0.0) for table, own in zip(tables, travels, strict=True)]
        motions, speed = [own.motion for own in courses], speed_of(design)
        return {
            place: replace(course, tool=linked.tool_of(transfer, motions, axis, speed))
            for axis, (place, course) in enumerate(zip(places, courses, strict=True))
        }

    def _at_rest(self, table: Table) -> DrumRoller:
        return DrumRoller(guide_of(self.design, table, (0.0, 0.0), 0.0), table.mounting.radius)

    def _refusal(self, error: TrainJamError, key: str, table: Table, levels: Floats | Points) -> DesignError:
        units, step = units_of(self.design), int(np.abs(levels - error.wanted).argmin())
        level = units.point(complex(levels[step])) if np.iscomplexobj(levels) else units.text(float(levels[step].real))
        angle = self._phase(table, len(levels)) + step * math.tau / len(levels)
        asked = f"track {table.track.name}, step {step + 1}: a level of {level}"
        return registry.trains.refusal(error, key, units, where(self.design, table), angle, asked)

    def _course(self, table: Table, levels: Floats, above: float) -> Course:
        design, track, mounting = self.design, table.track, table.mounting
        program = Program(
            name=track.name,
            mounting=mounting,
            levels=np.round(levels, 6),  # so that levels within rounding of each other are one
            by_travel=True,
            lever=track.lever,
            law=design.cam.law,
            arc_radius=0.0,
            move_angle=(window := self._window(table, math.tau / len(levels))),
            min_radius=0.0,
            clearance=design.cam.clearance,
            recess=None,
            phase=self._phase(table, len(levels)),
            role=track.role,
        )
        law, step_of = stepped_law(program, design.cam.law, program.levels.tolist(), window)
        motion = as_motion(law)
        if program.phase:
            motion, order = motion.delayed(program.phase)
            step_of = [step_of[piece] for piece in order]
        guide = guide_of(design, table, (float(levels.min()), float(levels.max())), above)
        return Course(table, motion, guide, program.phase, None, program, step_of)

    def _phase(self, table: Table, steps: int) -> float:
        """By default a feed is set in the middle of the needle's time in the cloth."""
        design, track, pitch = self.design, table.track, math.tau / steps
        if track.role != "feed" or track.phase is not None or (design.needle and design.needle.leaves_at is not None):
            return phase_of(design, track, steps)
        moves = [
            (math.radians(own.track.phase or 0), self._window(own, pitch))
            for place, levels in self._levels.items()
            if (own := self.tables[place]).track.role in ("cloth", "needle") and np.ptp(levels)
        ] or [(0.0, pitch * (1 - self._in_cloth))]
        middle = (min(start for start, _ in moves) + max(map(sum, moves))) / 2
        return middle + (pitch - self._window(table, pitch)) / 2

    @property
    def _in_cloth(self) -> float:
        """The share of a step for which the needle is."""
        return (self.design.needle or Needle.model_construct()).in_cloth / 360

    def _window(self, table: Table, pitch: float) -> float:
        """A feed is set while the needle is in the cloth, and the rest of what sews moves while it is out."""
        design, track = self.design, table.track
        if track.move_angle:
            if math.radians(track.move_angle) > pitch * (1 + 1e-9):
                raise DesignError(
                    f"{table.prefix}move_angle = {track.move_angle:g} is longer than a step. It is in the cam's "
                    f"degrees: use up to {number(math.floor(math.degrees(pitch) * 1e4 + 1e-6) / 1e4)}."
                )
            return min(math.radians(track.move_angle), pitch)
        if track.role not in TIMED_ROLES:
            return pitch
        share = self._in_cloth if track.role == "feed" else 1 - self._in_cloth
        return pitch * min(share, design.limits.move_share or 1)

    def stitching(self, courses: Sequence[Course], runs: Sequence[Run]) -> Stitching:
        tracks = {}
        for course, run in zip(courses, runs, strict=True):
            if program := course.program:
                lasting = np.where(successors(program.levels) == program.levels, 0.0, program.move_angle or 0.0)
                tracks[run.name] = Stepping(program, lasting, run)
        every = list(tracks.values())
        timing = timing_of(self.design, every)
        creeps = {name: timing.creep(own) for name, own in tracks.items() if timing and own.program.is_timed}
        sewn = seam_of(self.design, every, timing, self.asked)
        durations = {name: own.durations for name, own in tracks.items()}
        programs = [own.program for own in every]
        return Stitching(self.design, programs, durations, tracks, timing, creeps, self.asked, sewn, self.remarks)
