"""A track at a size that is being tried. It is only cut if something needs its contours."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from camcore.arrays import Floats
from camcore.geometry.contour import Contour
from camcore.working import WorkingLoad
from camkit.cams.body import Blank
from camkit.cams.carrier.arc_moves import counter_clockwise
from camkit.cams.carrier.deciding import Moves
from camkit.cams.carrier.neighbours import Seated, nearest_within
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.sketch import sharpest, sketch
from camkit.cams.carrier.track import Track, cut_track, durations
from camkit.cams.curvature import least_radii, least_radii_of_arcs, never_turns_back
from camkit.cams.jams import CannotFollowError
from camkit.cams.surface import Surface
from camkit.schema.carrier import CarrierDesign
from camkit.schema.design import sense_of, speed_of
from camkit.studies.sizing import Trial


class TrackTrial(Trial):
    def __init__(
        self, design: CarrierDesign, blank: Blank, working: WorkingLoad, program: Program, radius: float
    ) -> None:
        super().__init__(design, blank, [], program.recess, working)
        self.program, self.radius, self.sense, self.speed = program, radius, sense_of(design), speed_of(design)
        self.roller, self.radii = program.seat(radius)
        self.durations = durations(program, self.roller, self.radii, self.sense)

    @cached_property
    def track(self) -> Track:
        return cut_track(self.program, self.radius, self.sense, self.speed)

    @cached_property
    def surfaces(self) -> Sequence[Surface]:
        return [Surface(self.run.name, self.program.mounting, self.track.walls)]

    @cached_property
    def pitch_curve(self) -> Contour:
        """Arcs are spliced far sooner than a roller is rolled on them."""
        if self.program.law:
            return self.track.pitch_curve
        return Contour(tuple(own.arc for own in counter_clockwise(self.program, self.roller, self.radii, self.sense)))

    @cached_property
    def least_radius(self) -> float:
        if (law := self.program.law) and len(self.program.moving):
            moves = Moves.of(self.program, law, self.roller, self.radii, self.sense)
            return sharpest(self.run, moves, float(self.durations.max())).value
        return (least_radii_of_arcs(self.track.phases) if self.track.phases else least_radii(self.run)).convex.value


def nearest_of(inner: TrackTrial, outer: TrackTrial, reach: float) -> tuple[float, complex] | None:
    """A `grooves.Shortcut` that cuts neither track."""
    if inner.program.law and not (never_turns_back(inner.run) and never_turns_back(outer.run)):
        return None
    first, second = (Seated(own.program, own.roller, own.radii, float(own.durations.max())) for own in (inner, outer))
    return nearest_within(first, second, inner.sense, reach)


def _is_misshapen(program: Program, radii: Floats) -> bool:
    """Behind a train the levels change with the size, so what is refused of others before sizing is tried at each."""
    is_too_steep = not program.law and np.abs(np.roll(radii, -1) - radii).max() >= 2 * program.arc_radius - 1e-6
    return bool(is_too_steep or radii.min() <= program.half_width)


def trial_of(
    design: CarrierDesign, blank: Blank, working: WorkingLoad, program: Program, radius: float
) -> TrackTrial | None:
    """None if a move does not fit its step, or the roller cannot follow."""
    try:
        program = program.sized(radius)
        trial = TrackTrial(design, blank, working, program, radius)
        if program.train and _is_misshapen(program, trial.radii):
            return None
        if not trial.durations.max() <= program.pitch * (1 + 1e-9):
            return None
        run = sketch(program, trial.roller, trial.radii, trial.durations, trial.sense, trial.speed)
        trial.runs = [run or trial.track.run]
    except CannotFollowError:
        return None
    return trial
