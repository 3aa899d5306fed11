"""`base_radius = "auto"`: what any cam wants of its size, as margins for `camcore.search`.

Each want stands for a finding that the size can cure, and is measured as that finding is.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from functools import cache, cached_property, lru_cache, partial
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from camcore.geometry.contour import Contour
from camcore.geometry.offset import OffsetError
from camcore.motion import Motion
from camcore.search import Margin, Sizes
from camcore.units import SHORTEST, by_time
from camcore.working import WorkingLoad
from camkit.cams import grooves
from camkit.cams.body import Blank, Cavity, Feature
from camkit.cams.curvature import has_narrow_lobe, least_radii, never_turns_back
from camkit.cams.followers.mounting import Mounting
from camkit.cams.grooves import GrooveWall
from camkit.cams.loads import Loads
from camkit.cams.run import Run
from camkit.cams.surface import Recess, Surface
from camkit.cams.walls import Wall, walls_of
from camkit.schema.cam import CamDesign
from camkit.schema.design import speed_of
from camkit.studies.cam import JAMMING, STEEP, STEEP_LINK
from camkit.studies.loads import allowed_stress, own_loads, train_of

if TYPE_CHECKING:
    from camkit.cams.trains import Linked

_FAR = 1e6  # the margin of something that is nowhere near
WALL_ROUNDING = 1e-10  # mm, by which a wall of just the limit may fall short
_MOST_GROWTH = 2  # of the radius, for a consolation
_STRIDES = 40  # of a scan over the sizes that a rocker on a given pivot can reach


class Rank(IntEnum):
    """What is at stake. A want gives way to those of an earlier rank."""

    MOVING = 0  # or being made at all
    ERROR = 1
    WARNING = 2
    PREFERENCE = 3
    CONSOLATION = 4  # a step toward something that cannot be had, which is not worth a much larger cam


def rank_of(limit: float | None) -> Rank:
    return Rank.WARNING if limit is None else Rank.ERROR


class Want(NamedTuple):
    rank: Rank
    margin: Margin


class Trial:
    """A cam, or one track of it, at one size. A family gives its runs and surfaces; each is only made if asked for."""

    def __init__(
        self, design: CamDesign, blank: Blank, runs: Sequence[Run], recess: Recess | None, working: WorkingLoad
    ) -> None:
        self.design, self.blank, self.runs, self._recess, self._working = design, blank, runs, recess, working

    @cached_property
    def surfaces(self) -> Sequence[Surface]:
        raise NotImplementedError

    @cached_property
    def least_radius(self) -> float:
        return min(least_radii(run).convex.value for run in self.runs)

    @cached_property
    def loads(self) -> Loads:
        return own_loads(self.design, self.run, train_of(self.design, self.blank, self._recess, self._working))

    # As a `grooves.Channel`.

    @property
    def run(self) -> Run:
        return self.runs[0]

    @property
    def inner(self) -> Contour:
        return self.surfaces[0].walls[0]

    @property
    def pitch_curve(self) -> Contour:
        assert self.surfaces[0].pitch_curve
        return self.surfaces[0].pitch_curve

    @property
    def recess(self) -> Recess:
        assert self._recess
        return self._recess


Trials = Callable[[float], Trial | None]  # by the base radius; None where the follower cannot make the motion


def want(rank: Rank, trials: Trials, measure: Callable[[Trial], float]) -> Want:
    @cache
    def margin(radius: float) -> float:
        trial = trials(radius)
        try:
            return measure(trial) if trial else -math.inf
        except OffsetError:
            return -math.inf

    return Want(rank, margin)


def sizes_for(mounting: Mounting, start: float, end: float, inside: float) -> Sizes:
    """`inside` is how far the base radius lies within the guided point's."""
    if mounting.pivot is None:
        return Sizes(start, end)
    distance = abs(mounting.pivot)
    if mounting.type not in ("roller", "knife") or mounting.arm is None:
        return Sizes(start, min(end, distance), distance / _STRIDES)
    nearest, furthest = abs(distance - mounting.arm) - inside, distance + mounting.arm - inside
    return Sizes(max(start, nearest), min(end, furthest), (furthest - nearest) / _STRIDES)


def sizes_with_train(mounting: Mounting, train: "Linked", start: float, inside: float) -> Sizes:
    """A train closes only for some sizes, and those lie within its own."""
    sizes = sizes_for(mounting, start, 2 * train.extent, inside)
    return sizes._replace(stride=min(sizes.stride, sizes.end / (2 * _STRIDES)))


def least_keeping(
    sizes: Sizes, wants: Sequence[Want], hopeless: Callable[[], Sequence[Want]] = tuple
) -> tuple[float, list[Want]]:
    """The radius, and the wants that had to give way.

    Most often none does, or only those that are known to be `hopeless`, and that is quicker to find.
    """
    if (radius := sizes.least([own.margin for own in wants])) is not None:
        return radius, []
    ranked = sorted(wants, key=lambda own: own.rank)
    consolations = [own for own in ranked if own.rank is Rank.CONSOLATION]
    lost = hopeless()
    holding = [own for own in wants if own not in (*consolations, *lost)]
    if not lost or (radius := sizes.least([own.margin for own in holding])) is None:
        radius, kept = sizes.keeping_most([own.margin for own in ranked if own not in consolations])
        holding = [own for own, keeps in zip(ranked, kept, strict=False) if keeps]
    near = radius * _MOST_GROWTH
    for own in consolations:
        if found := sizes._replace(end=min(sizes.end, near)).least([other.margin for other in (own, *holding)], radius):
            radius, holding = found, [*holding, own]
    return radius, [own for own in ranked if own not in holding]


def pressure_wants(design: CamDesign, trials: Trials) -> Iterator[Want]:
    """If neither the limit nor the usual one can be kept, it comes as near as it can, in steps of 5°."""
    limit = design.limits.pressure_angle
    steepest = want(Rank.WARNING, trials, lambda trial: -max(math.degrees(run.pressure.value) for run in trial.runs))

    def under(degrees: float, radius: float) -> float:
        return degrees + steepest.margin(radius)

    def from_jamming(trial: Trial) -> float:
        return JAMMING - max(math.degrees(run.driving_pressure().value) for run in trial.runs)

    driving = want(Rank.ERROR, trials, from_jamming).margin
    if limit:
        yield Want(Rank.ERROR, partial(under, limit))
    yield Want(Rank.WARNING if limit is None else Rank.CONSOLATION, partial(under, max(limit or 0, STEEP)))
    yield Want(Rank.ERROR, lambda radius: under(JAMMING, radius) if under(JAMMING, radius) >= 0 else driving(radius))
    for degrees in range(round(JAMMING) - 5, round(STEEP), -5):
        yield Want(Rank.CONSOLATION, partial(under, max(limit or 0, degrees)))


def train_want(design: CamDesign, trials: Trials) -> Want:
    """Of the pressure angles in a train."""
    limit = design.limits.pressure_angle

    def spare(trial: Trial) -> float:
        assert trial.run.tool
        return (limit or STEEP_LINK) - math.degrees(trial.run.tool.steepest())

    return want(rank_of(limit), trials, spare)


def speed_wants(design: CamDesign, trials: Trials, is_open: bool) -> Iterator[Want]:
    """Of the acceleration and the jumps of the follower and its tool; and that an open cam keeps its follower."""
    limits, scale = design.limits, by_time(2, speed_of(design))

    def motions(trial: Trial) -> list[Motion]:
        return [trial.run.motion, trial.run.tool.motion] if trial.run.tool else [trial.run.motion]

    def from_acceleration_limit(trial: Trial) -> float:
        return (limits.acceleration or 0) - max(own.extremes.acceleration.value for own in motions(trial)) * scale

    def from_jump_limit(trial: Trial) -> float:
        largest = max((abs(jump.after - jump.before) for own in motions(trial) for jump in own.jumps(2)), default=0)
        return (limits.acceleration_jump or 0) - largest * scale

    def from_lift_off(trial: Trial) -> float:
        if trial.loads.top > 1:
            return 1e-9 + trial.loads.duty.train.preload - trial.loads.preload_up_to_top
        elastic = trial.loads.settled
        return 1e-9 - max(trial.loads.rigid.pull.value, elastic.peaks.pull.value if elastic else 0)

    if limits.acceleration:
        yield want(Rank.ERROR, trials, from_acceleration_limit)
    if limits.acceleration_jump is not None:
        yield want(Rank.ERROR, trials, from_jump_limit)
    if design.load and is_open:
        yield want(Rank.ERROR, trials, from_lift_off)


def law_wants(design: CamDesign, trials: Trials) -> Iterator[Want]:
    """Of a surface that is the envelope of a given motion."""
    yield want(Rank.ERROR, trials, lambda trial: trial.least_radius - SHORTEST)
    if limit := design.limits.min_radius:
        yield want(Rank.ERROR, trials, lambda trial: trial.least_radius - limit)


def lobe_want(trials: Trials) -> Want:
    def has_none(trial: Trial) -> float:
        if never_turns_back(trial.run) and trial.least_radius > 0:
            return 0.0
        return -1.0 if any(has_narrow_lobe(wall) for surface in trial.surfaces for wall in surface.walls) else 0.0

    return want(Rank.ERROR, trials, has_none)


def load_wants(design: CamDesign, trials: Trials) -> Iterator[Want]:
    def from_overstress(trial: Trial) -> float:
        return allowed_stress(design, trial.loads.duty.train) - trial.loads.stress.value

    if design.load:
        yield want(rank_of(design.limits.contact_stress), trials, from_overstress)
    if design.load and design.load.rating and (hours := design.limits.roller_life):
        yield want(Rank.ERROR, trials, lambda trial: min(trial.loads.shortest_life, 1e3 * hours) - hours)


def edge_wall_wants(design: CamDesign, blank: Blank, trials: Trials) -> Iterator[Want]:
    limit = design.limits.min_wall
    openings = [(blank.reach, blank.bore)] if blank.bore else []
    openings += [(cavity.reach, 2 * cavity.radius) for cavity in blank.cavities]
    if blank.chamfers.outline and blank.hub:
        openings.append((blank.hub_radius, 0.0))

    def spare(limit: float | None, trial: Trial) -> float:
        def wanted(wall: Wall) -> float:
            return max(wall.wanted(limit), 2 * SHORTEST)

        lowest = min(run.band[0] for run in trial.runs) + WALL_ROUNDING
        # Only if something reaches past the lowest dwell's wall does it matter which way it points.
        rings = [Wall(Feature.BORE, Feature.OUTLINE, lowest - reach, size) for reach, size in openings]
        within = min(wall.thickness - wanted(wall) for wall in rings)
        if not blank.chamfers.outline and (within >= 0 or not (blank.keyway or blank.cavities)):
            return within
        walls = [wall for surface in trial.surfaces for wall in walls_of(blank, surface.outline)]
        outer = Feature.OUTLINE, Feature.OUTLINE_CHAMFER
        return min(wall.thickness - wanted(wall) for wall in walls if wall.beside in outer)

    if openings:
        yield want(rank_of(limit), trials, partial(spare, limit))
        yield want(Rank.MOVING, trials, partial(spare, 0.0))
    if size := blank.chamfers.outline:
        yield want(Rank.MOVING, trials, lambda trial: 0.89 * trial.least_radius - size)


def groove_wall_wants(design: CamDesign, blank: Blank, rim: float, trials: Trials) -> Iterator[Want]:
    """One for each thing that is in the way, since a groove may fit between two of them."""

    @lru_cache(1)  # each want asks in turn
    def walls(trial: Trial) -> list[GrooveWall]:
        return list(grooves.to_body(trial, blank, rim, design.limits.min_wall))

    def beside(feature: Feature, reach: float, trial: Trial) -> list[GrooveWall]:
        return [wall for wall in walls(trial) if wall.beside is feature and _from_the_axis(wall.cavity) == reach]

    others = [(Feature.BORE if blank.bore else Feature.ITSELF, 0.0)]
    present = {Feature.KEYWAY: blank.keyway, Feature.HUB: blank.hub, Feature.OUTLINE: math.isfinite(rim)}
    others += [(feature, 0.0) for feature, there in present.items() if there]
    others += [(Feature.OUTLINE_CHAMFER, 0.0)] if blank.chamfers.outline and math.isfinite(rim) else []
    others += sorted(dict.fromkeys((own.feature, _from_the_axis(own)) for own in blank.cavities), key=itemgetter(1))
    for feature, reach in others:
        yield from wall_wants(design, trials, partial(beside, feature, reach))


def _from_the_axis(cavity: Cavity | None) -> float:
    return round(abs(cavity.center), 3) if cavity else 0.0


def wall_wants(design: CamDesign, trials: Trials, walls: Callable[[Trial], Sequence[GrooveWall]]) -> Iterator[Want]:
    """That those walls are thick enough; or failing that, not broken through."""

    def sound(trial: Trial) -> float:
        return min((wall.thickness - wall.wanted for wall in walls(trial)), default=_FAR) + WALL_ROUNDING

    def whole(trial: Trial) -> float:
        return min((wall.thickness - SHORTEST for wall in walls(trial)), default=_FAR)

    yield want(rank_of(design.limits.min_wall), trials, sound)
    yield want(Rank.MOVING, trials, whole)
