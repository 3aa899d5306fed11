"""What one track wants of its size, and the least radius that gives it that beside the others."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property, lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, cast

from camcore.roots import boundary
from camcore.search import GRAIN, Margin, Sizes, steady
from camcore.units import ACCEPTED_CREEP, LONGEST, SHORTEST
from camkit.cams import grooves
from camkit.cams.body import Blank, usual_wall
from camkit.cams.carrier.law_moves import longest_window, spare_curvature
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.timing import Moving, Timing, needle_timing
from camkit.cams.carrier.track import durations, least_durations
from camkit.cams.jams import CannotFollowError
from camkit.schema.carrier import CarrierDesign
from camkit.schema.design import sense_of
from camkit.studies import sizing
from camkit.studies.carrier.trials import TrackTrial, nearest_of, trial_of
from camkit.studies.loads import as_loaded, working_load
from camkit.studies.sizing import Rank, Trial, Want, rank_of, want

if TYPE_CHECKING:
    from camkit.studies.stitching import InSteps

_REMEMBERED = 4  # trials and placings of each track


def timing_of(design: "InSteps", tracks: Sequence[Moving]) -> Timing | None:
    needle, tracks = design.needle, [track for track in tracks if track.program.is_timed]
    if not (needle and tracks):
        return None
    return needle_timing(tracks, needle.in_cloth / 360, None if needle.leaves_at is None else needle.leaves_at / 360)


def radius_for(program: Program, longest: float, sense: int) -> float | None:
    """The least base radius at which no move needs longer than that."""
    return _sizes(program).least([partial(_spare_angle, program, min(longest, program.move_angle or math.tau), sense)])


def spare_creep(design: CarrierDesign, judged: Sequence[Moving], every: Sequence[Moving]) -> float:
    timing, allowed = timing_of(design, every), ACCEPTED_CREEP if design.limits.creep is None else design.limits.creep
    creeps = [float(timing.creep(track, every).max()) for track in judged if timing and track.program.is_timed]
    return allowed + 1e-10 - max(creeps, default=0.0)


def _spare_angle(program: Program, longest: float, sense: int, radius: float, as_given: bool = False) -> float:
    try:
        program = program.sized(radius)
        if program.law and len(program.moving) and not (as_given and program.move_angle):
            return spare_curvature(program, program.law, *program.seat(radius), sense, longest)
        lasting = _longest_move(program, radius, sense, as_given)
    except CannotFollowError:
        return -math.inf
    return longest - lasting if math.isfinite(lasting) else -math.tau


@lru_cache(maxsize=64)  # several wants bound it
def _longest_move(program: Program, radius: float, sense: int, as_given: bool) -> float:
    return float((durations if as_given else least_durations)(program, *program.seat(radius), sense).max())


def _sizes(program: Program) -> Sizes:
    if program.train:
        start = max(program.half_width + 0.01, program.least_base)
        return sizing.sizes_with_train(program.mounting, program.train.linked, start, 0.0)
    start = max(program.half_width - program.levels.min() + 0.01, 0.01)
    return sizing.sizes_for(program.mounting, start, LONGEST - program.levels.max(), 0.0)


_Radii: TypeAlias = "tuple[tuple[Sized, float], ...]"


class _Placed(NamedTuple):
    radius: float
    dropped: Sequence[Want]
    is_quick: bool = False  # its moves are as short as was asked


class Sized:
    """One track, with the wants that it has whatever the others do."""

    def __init__(self, design: CarrierDesign, program: Program, blank: Blank, is_thorough: bool) -> None:
        design = as_loaded(design, program.name)
        self.design, self.program, self.blank, self.sense = design, program, blank, sense_of(design)
        self.sizes = _sizes(program)
        self.trial = lru_cache(_REMEMBERED)(partial(trial_of, design, blank, working_load(design), program))
        self.is_thorough = is_thorough
        # The search for the longest move often asks the same again: a law's windows come in steps.
        self._beside = lru_cache(_REMEMBERED)(self._least_beside)
        self._quickened = lru_cache(_REMEMBERED)(self._least_quick)
        self.has_walls = want(Rank.MOVING, self.trial, lambda trial: float(len(trial.surfaces)))

    def _quicker_than(self, longest: float, rank: Rank) -> Want:
        return Want(rank, cache(partial(_spare_angle, self.program, longest, self.sense, as_given=True)))

    @cached_property
    def _own_wants(self) -> list[Want]:
        design, program, limits, trials = self.design, self.program, self.design.limits, self.trial
        wants = [self._quicker_than(program.pitch, Rank.MOVING), self._quicker_than(2 * math.tau, Rank.MOVING)]
        if limits.move_share and program.is_timed:
            wants.append(self._quicker_than(program.pitch * limits.move_share, Rank.ERROR))
        wants += [want(Rank.MOVING, trials, lambda trial: 0.0), *sizing.pressure_wants(design, trials)]
        if program.train:
            wants.append(sizing.train_want(design, trials))
        if program.move_angle:
            wants += sizing.law_wants(design, trials)
        elif least_radius := limits.min_radius:
            wants.append(want(Rank.ERROR, trials, lambda trial: trial.least_radius - least_radius + 1e-9))
        if program.recess:
            wants += sizing.groove_wall_wants(design, self.blank, (design.body.diameter or math.inf) / 2, trials)
        else:
            wants += sizing.edge_wall_wants(design, self.blank, trials)
        hub = self.blank.hub
        by_the_hub = not program.recess or (hub and hub.on_top == program.recess.on_top)
        wants += self._ring_wants(-math.inf, max(self.blank.reach, self.blank.hub_radius if by_the_hub else 0))
        for circle, radius in sorted({(round(abs(own.center), 9), own.radius) for own in self.blank.cavities}):
            wants += self._ring_wants(circle - radius if program.recess else -math.inf, circle + radius)
        wants += [guess for guess, _ in self._slow_wants]
        if program.law:
            return [*wants, sizing.lobe_want(trials)]
        return [*wants, self.has_walls] if self.is_thorough else wants

    @cached_property
    def _slow_wants(self) -> list[tuple[Want, Want]]:
        """Those that search the whole motion: each as sizing takes it, and as it is measured."""
        program = self.program
        # Sharp walls stay so at any size. Only rounding, or a speed that throws the roller clear, would ease them.
        is_sharp = program.arc_radius < program.half_width + SHORTEST
        if program.law:
            is_sharp = not (program.move_angle or program.min_radius)
        loads = (own for own in sizing.load_wants(self.design, self.trial) if own.rank is Rank.ERROR or not is_sharp)
        measures_all = self.is_thorough or (program.law and not program.move_angle)  # whose windows come in steps
        # A quicker move is a harder one, so the speed's wants set the greatest size.
        wants = *sizing.speed_wants(self.design, self.trial, is_open=not program.recess), *loads
        return [(own if measures_all else Want(own.rank, steady(own.margin)), own) for own in wants]

    def was_misled(self, radius: float) -> bool:
        if any(guess.margin(radius) >= 0 and not own.margin(radius) >= 0 for guess, own in self._slow_wants):
            return True
        return not self.program.law and self.has_walls.margin(radius) < 0

    def _hopeless(self) -> Sequence[Want]:
        """What it must give up even with no other track in its way."""
        return self.alone.dropped

    @cached_property
    def alone(self) -> _Placed:
        return self.place({})

    def _ring_wants(self, near: float, far: float) -> Iterator[Want]:
        """With no limit on walls, a whole ring of the usual wall lies between the track and what has those radii."""

        def spare(trial: Trial) -> float:
            inner, outer = trial.run.band
            return max(inner - far, near - outer) - usual_wall(self.program.roller) + sizing.WALL_ROUNDING

        if self.design.limits.min_wall is None:
            yield want(Rank.PREFERENCE, self.trial, spare)

    def _wants_beside(self, others: Sequence[TrackTrial], sees_to_creep: bool) -> Iterator[Want]:
        design, limits = self.design, self.design.limits

        def walls_to(other: TrackTrial, trial: Trial) -> list[grooves.GrooveWall]:
            if not self.program.recess:
                return grooves.to_rim_cam(other, trial, self.blank, limits.min_wall, nearest_of)
            if not other.program.recess:
                return grooves.to_rim_cam(trial, other, self.blank, limits.min_wall, nearest_of)
            return grooves.between(trial, other, self.blank.thickness, limits.min_wall, nearest_of)

        def from_creep(of_all: bool, trial: Trial) -> float:
            every = [cast(TrackTrial, trial), *others]
            return spare_creep(design, every if of_all else every[:1], every)

        if sees_to_creep and design.needle and self.program.is_timed:
            yield want(rank_of(limits.creep), self.trial, partial(from_creep, False))
            yield want(rank_of(limits.creep), self.trial, partial(from_creep, True))
        for other in others if design.cam.form == "groove" else ():  # the discs of a stack leave each other alone
            # The ring comes first: it is quickly measured, and where it holds, so do the walls.
            if not self.program.recess:
                yield from self._ring_wants(-math.inf, other.run.band[1])
            elif not other.program.recess:
                yield from self._ring_wants(other.run.band[0], math.inf)
            elif other.recess.on_top == self.program.recess.on_top:
                yield from self._ring_wants(*other.run.band)
            yield from sizing.wall_wants(design, self.trial, partial(walls_to, other))

    def place(
        self, radii: "Mapping[Sized, float]", longest: float | None = None, down_to: Rank = Rank.CONSOLATION
    ) -> _Placed:
        """Beside the tracks at those radii. Its moves last no longer than `longest`, or as little as they can."""
        others = tuple(radii.items())
        if longest is None or self.program.move_angle or not self.program.is_timed:
            return self._beside(others, longest is None, down_to)[0]
        return self._quickened(others, longest_window(longest) if self.program.law else longest, down_to)

    def _least_beside(self, radii: _Radii, sees_to_creep: bool, down_to: Rank) -> tuple[_Placed, list[Margin]]:
        """With the margins that it keeps there."""
        others = [trial for track, radius in radii if (trial := track.trial(radius))]
        wants = [own for own in (*self._own_wants, *self._wants_beside(others, sees_to_creep)) if own.rank <= down_to]
        radius, dropped = sizing.least_keeping(self.sizes, wants, self._hopeless if others else tuple)
        return _Placed(radius, dropped), [own.margin for own in wants if own not in dropped]

    def _least_quick(self, radii: _Radii, longest: float, down_to: Rank) -> _Placed:
        (radius, dropped, _), kept = self._beside(radii, False, down_to)
        quick = self._quicker_than(longest, Rank.ERROR).margin
        if found := self.sizes.least([quick, *kept], radius):
            return _Placed(found, dropped, is_quick=True)
        too_large = self.sizes.least([quick], radius) or self.sizes.end
        largest = boundary(lambda size: all(margin(size) >= 0 for margin in kept), radius, too_large, GRAIN)
        return _Placed(max(radius, round(math.floor(largest / GRAIN) * GRAIN, 4)), dropped)
