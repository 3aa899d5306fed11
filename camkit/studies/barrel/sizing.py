"""A drum's tracks at one radius, and `radius = "auto"`: the least at which the size cures all that it can."""

import math
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property, lru_cache, partial

from camcore.arrays import Floats, Indices
from camcore.drum import DrumTrack
from camcore.geometry.contour import Contour
from camcore.motion import Motion, State
from camcore.search import Margin, Sizes
from camcore.units import LONGEST, SHORTEST
from camcore.working import WorkingLoad
from camkit.cams.barrel import undercut, walls
from camkit.cams.barrel.roller import DrumRoller, DrumRun, end_over
from camkit.cams.body import Blank, Feature
from camkit.cams.curvature import Radii, Undercut
from camkit.cams.grooves import GrooveWall
from camkit.cams.loads import Loads
from camkit.cams.surface import Recess
from camkit.cams.walls import walls_of
from camkit.schema.barrel import BarrelDesign
from camkit.schema.design import sense_of, speed_of
from camkit.studies import sizing
from camkit.studies.barrel.courses import Course
from camkit.studies.loads import as_loaded, own_loads, train_of, working_load
from camkit.studies.sizing import Rank, Trial, Want, rank_of, want

ENGAGED = 0.5  # of a track's depth, that the roller should always lie against
_SMALLEST_FLOOR = 0.01  # mm


class Fault(Enum):
    """Why a track that does not undercut cannot be made."""

    LEAVES_THE_DRUM = auto()
    RUNS_BACKWARD = auto()


def _with_pressure(motion: Motion, roller: DrumRoller, sense: int, pieces: Indices, angles: Floats) -> State:
    state = motion.evaluate(pieces, angles)
    return state._replace(pressure=roller.pressure(sense, state.s, state.v))


class TrackTrial(Trial):
    """One track on a drum of one radius."""

    def __init__(
        self, design: BarrelDesign, blank: Blank, course: Course, working: WorkingLoad, roller: DrumRoller
    ) -> None:
        sense, is_groove, program = sense_of(design), design.cam.form == "groove", course.program
        motion = Motion(course.motion.breaks, partial(_with_pressure, course.motion, roller, sense))
        self.drum_run = DrumRun(
            course.name,
            roller,
            motion,
            sense,
            speed_of(design),
            is_groove,
            design.cam.clearance,
            len(program.levels) if program else 0,
            course.step_of,
            phase=course.phase,
            tool=course.tool,
            is_one_of_several=bool(design.track[1:]),
        )
        super().__init__(design, blank, [self.drum_run], None, working)
        self._across = course.across
        half, guide = self.run.half_width, course.guide
        self.track = DrumTrack(
            course.name,
            course.motion,
            guide.place,
            guide.curvature,
            sense,
            half,
            roller.rim,
            roller.rim - course.table.depth,
            roller.end,
            None if is_groove else blank.thickness,
            blank.width_fits(2 * half) if is_groove else (),
        )

    @cached_property
    def radii(self) -> Radii:
        return undercut.least_radii(self.drum_run)

    @cached_property
    def least_radius(self) -> float:
        return min(self.radii.convex.value, LONGEST)

    @cached_property
    def largest_roller(self) -> float:
        return undercut.largest_roller(self.drum_run, partial(end_over, self.track.floor, across=self._across))

    def spare_radius(self, limit: float) -> float:
        """By which its walls' least radius passes that limit; negative also while a wall runs backward."""
        spare = self.least_radius - limit
        return spare if spare < 0 or self.track.runs_forward else -1.0

    @cached_property
    def undercuts(self) -> list[Undercut]:
        return undercut.undercuts(self.drum_run, self.radii)

    @cached_property
    def fault(self) -> Fault | None:
        if not self.track.engaged > SHORTEST:
            return Fault.LEAVES_THE_DRUM
        return None if self.undercuts or self.track.runs_forward else Fault.RUNS_BACKWARD

    @property
    def recess(self) -> Recess:
        return Recess(self.track.rim - self.track.floor, engaged=max(self.track.engaged, SHORTEST))

    @cached_property
    def loads(self) -> Loads:
        return own_loads(self.design, self.run, train_of(self.design, self.blank, self.recess, self._working))

    @property
    def cut(self) -> walls.CutTrack:
        return walls.CutTrack(self.run, self.track)


def trial_of(
    design: BarrelDesign,
    blank: Blank,
    course: Course,
    working: WorkingLoad,
    radius: float,
    diameter: float | None = None,
) -> TrackTrial | None:
    """None where there is no floor for the roller's end to stand over."""
    mounting, floor = course.table.mounting, radius - course.table.depth
    roller = diameter / 2 if diameter else mounting.radius
    end = end_over(floor, roller + design.cam.clearance / 2, course.across)
    if min(floor, end) < _SMALLEST_FLOOR:
        return None
    return TrackTrial(design, blank, course, working, DrumRoller(course.guide, roller, mounting.is_finger, end, radius))


class Sizing:
    def __init__(self, design: BarrelDesign, blank: Blank, courses: Sequence[Course]) -> None:
        self.design, self.blank, self.courses = design, blank, {own.name: own for own in courses}
        self._sizes = Sizes(max(own.table.depth for own in courses) + _SMALLEST_FLOOR, LONGEST)

    def trial(self, name: str, radius: float, diameter: float | None = None) -> TrackTrial | None:
        """For its shape alone, with its own roller or one of that diameter."""
        return trial_of(self.design, self.blank, self.courses[name], WorkingLoad.steady(0.0), radius, diameter)

    def least(self) -> float:
        # A groove's wants nearly always decide, so the others are then only asked once.
        wants = [*(own for course in self.courses.values() for own in self._of_a_track(course)), *self._of_the_body()]
        return sizing.least_keeping(self._sizes, wants)[0]

    def curing(self, margin: Margin, radius: float) -> float | None:
        """The least radius from that one up at which it holds."""
        return self._sizes.least([margin], radius)

    def _of_the_body(self) -> Iterator[Want]:
        blank, limit = self.blank, self.design.limits.min_wall

        def spare(limit: float | None, radius: float) -> float:
            outer = Feature.OUTLINE, Feature.OUTLINE_CHAMFER
            found = [own for own in walls_of(blank, Contour.circle(0j, radius)) if own.beside in outer]
            return min((own.thickness - max(own.wanted(limit), 2 * SHORTEST) for own in found), default=1.0) + 1e-10

        yield Want(
            Rank.MOVING,
            lambda radius: min(radius - blank.hub_radius - 2 * SHORTEST, 0.89 * radius - blank.chamfers.outline),
        )
        yield Want(Rank.MOVING, partial(spare, 0.0))
        yield Want(rank_of(limit), partial(spare, limit))

    def _of_a_track(self, course: Course) -> Iterator[Want]:
        design = as_loaded(self.design, course.name)
        trials = lru_cache(4)(partial(trial_of, design, self.blank, course, working_load(design)))

        def to_openings(trial: Trial) -> list[GrooveWall]:
            assert isinstance(trial, TrackTrial)
            beside = trial.cut, self.blank, design.limits.min_wall
            return [*walls.to_the_shaft(*beside), *walls.to_cavities(*beside)]

        def engaged(least: float, radius: float) -> float:
            return trial.track.engaged - least if (trial := trials(radius)) else -math.inf

        def runs_forward(radius: float) -> float:
            return 0.0 if (trial := trials(radius)) and trial.fault is None else -1.0

        yield want(Rank.MOVING, trials, lambda trial: 0.0)
        yield from sizing.pressure_wants(design, trials)
        yield from sizing.law_wants(design, trials)
        yield Want(Rank.MOVING, partial(engaged, 2 * SHORTEST))
        yield Want(Rank.WARNING, partial(engaged, ENGAGED * course.table.depth))
        yield from sizing.wall_wants(design, trials, to_openings)
        yield from sizing.load_wants(design, trials)
        yield Want(Rank.ERROR, runs_forward)
