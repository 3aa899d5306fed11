"""A plate cam at any base radius, and the least radius that keeps the limits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from camcore.errors import DesignError
from camcore.roots import boundary
from camcore.search import Sizes
from camcore.units import LONGEST, SHORTEST
from camcore.working import WorkingLoad
from camkit.cams.body import Blank, advised_wall
from camkit.cams.curvature import least_radii
from camkit.cams.envelope import as_motion
from camkit.cams.followers.mounting import Mounting
from camkit.cams.jams import CannotFollowError, Cause
from camkit.cams.pieces import Piecewise
from camkit.cams.plate import least_prime_radius, walls_for
from camkit.cams.run import Run
from camkit.cams.surface import Recess, Surface
from camkit.schema.design import sense_of, speed_of
from camkit.schema.plate import PlateDesign
from camkit.studies import sizing
from camkit.studies.loads import working_load
from camkit.studies.sizing import Rank, Trial, Trials, Want, want

if TYPE_CHECKING:
    from camkit.cams.trains import Linked

NAMES = "follower", "return follower"
_USUAL_PRESSURE = 30.0  # degrees, for sizing when the design sets no limit
_USUAL_RADIUS = 0.1  # of the stroke, likewise
_HAIR = 1e-7  # mm; so near a bound, a trial decides


class Seated(NamedTuple):
    """Of the follower, and of a conjugate pair's other one."""

    runs: Sequence[Run]
    laws: Sequence[Piecewise]


class Sizing(NamedTuple):
    design: PlateDesign
    mounting: Mounting
    laws: Sequence[Piecewise]  # of the follower, and of a conjugate pair's other one; or else the tool's
    ends: Sequence[int]  # of their stretches
    lowest: float  # of the first one's travel
    highest: float
    blank: Blank
    recess: Recess | None
    train: "Linked | None" = None

    def seated(self, base_radius: float) -> Seated:
        design, mounting, laws = self.design, self.mounting, self.laws
        if base_radius + self.lowest <= 0 and not self.train:
            raise CannotFollowError(Cause.DIPS_BELOW_AXIS, -self.lowest)
        # Only a pivot that camkit places needs the highest radius, and puts both ends of the swing on one line.
        rise = 0.0
        if mounting.pivot is None:
            rise = mounting.chord(self.highest) if mounting.radius else self.highest
        follower, sense, runs = mounting.seat(base_radius, base_radius + rise), sense_of(design), []
        if self.train:
            solved = self.train.law(laws[0], follower, self.lowest, self.highest)
            laws = [solved, solved.returning()][: len(laws)]
            slides_past_the_axis = mounting.pivot is None and follower.guide.place(solved.lowest)[0].imag < 0
            if slides_past_the_axis or follower.cam_radius(solved.lowest) <= 0:
                raise CannotFollowError(Cause.DIPS_BELOW_AXIS, -solved.lowest)
        for name, law, way in zip(NAMES, laws, (sense, -sense), strict=False):
            motion = as_motion(law, follower, way)
            stuck = follower.jams(way, motion.survey).any(axis=1)
            if stuck.any():
                raise CannotFollowError(Cause.PRESSURE_ANGLE, angle=float(motion.breaks[stuck.argmax()]))
            runs.append(Run(name, follower, motion, way, speed_of(design), bool(self.recess), design.cam.clearance))
        if len(runs) > 1:
            runs[0] = replace(runs[0], mate=runs[1])
        if self.train:
            tool = self.train.tool_of(solved.inverse.transfer, [runs[0].motion], 0, speed_of(design))
            runs[0] = replace(runs[0], tool=tool)
        return Seated(runs, laws)

    def surfaces(self, seated: Seated) -> list[Surface]:
        # The two followers of a pair are images of each other: in the line to their pivot, or across their slide.
        pivot = seated.runs[0].follower.guide.pivot
        mirrors = None, 1 + 0j if pivot is None else pivot / abs(pivot)
        surfaces = []
        for run, law, mirror in zip(*seated, mirrors, strict=False):
            curve, walls = walls_for(run, law, self.ends)
            surfaces.append(
                Surface(run.name, self.mounting, walls, run, None, self.recess, curve, from_law=True, mirror=mirror)
            )
        return surfaces

    def least(self) -> "tuple[float, Trial | None]":
        """For `base_radius = "auto"`: the radius; and the cam of that size, if its follower can make the motion."""
        design, limits, trials = self.design, self.design.limits, self._trials()
        # The pressure angle is the cheapest want and usually decides, so it is tried first.
        wants = list(sizing.pressure_wants(design, trials))
        if limits.pressure_angle is None:
            wants.insert(0, want(Rank.PREFERENCE, trials, _from_usual_pressure))
        if self.mounting.type != "flat" and self.mounting.arm is None and not self.train:
            # This is the first want again, in closed form, which leads the search there without a trial.
            steep = self._at_pressure(limits.pressure_angle or _USUAL_PRESSURE)
            wants.insert(0, Want(wants[0].rank, lambda radius: radius - steep + _HAIR))
        wants += sizing.law_wants(design, trials)
        if limits.min_radius is None:
            wants.append(want(Rank.PREFERENCE, trials, self._from_usual_radius))
        if limits.min_wall is None and self.train:
            least = self._round_the_body() - sizing.WALL_ROUNDING - design.cam.clearance / 2
            wants.append(want(Rank.PREFERENCE, trials, lambda trial: min(run.band[0] for run in trial.runs) - least))
        elif limits.min_wall is None:
            least = self._round_the_body() and self._round_the_body() - self.lowest
            wants.append(Want(Rank.PREFERENCE, lambda radius: radius - least + sizing.WALL_ROUNDING))
        if self.train:  # the follower's motion then changes with the size
            wants += [sizing.train_want(design, trials), *sizing.speed_wants(design, trials, design.cam.form == "edge")]
        if self.recess:
            wants += sizing.groove_wall_wants(design, self.blank, math.inf, trials)
        else:
            wants += sizing.edge_wall_wants(design, self.blank, trials)
        moving = want(Rank.MOVING, trials, lambda trial: 0.0)
        wants += [*sizing.load_wants(design, trials), sizing.lobe_want(trials), moving]
        radius, _ = sizing.least_keeping(self._sizes(), wants)
        if trials(radius) is None and not self.train:
            raise DesignError(
                'cam.base_radius = "auto" finds no size at which this follower can make the motion. Move its pivot, '
                "lengthen its arm, or give a base_radius to see where it fails."
            )
        return radius, trials(radius)

    def without_undercut(self, base_radius: float) -> float | None:
        """The least base radius above that one at which no wall loops."""
        round_enough = want(Rank.ERROR, self._trials(), lambda trial: trial.least_radius - SHORTEST)
        return self._sizes().least([round_enough.margin], base_radius)

    def largest_roller(self, base_radius: float) -> float:
        """Its diameter. A smaller roller on the same base circle has a smaller pitch curve, so it is searched for."""

        def fits(diameter: float) -> bool:
            try:
                runs = self._replace(mounting=self.mounting._replace(radius=diameter / 2)).seated(base_radius).runs
            except CannotFollowError:
                return False
            return all(least_radii(run).convex.value > 0 for run in runs)

        return boundary(fits, 0.0, 2 * self.mounting.radius, 1e-4)

    def _at_pressure(self, degrees: float) -> float:
        """The base radius at which a sliding roller's pressure angle reaches that."""
        offset, sense = self.mounting.offset, sense_of(self.design)
        pairs = zip(self.laws, (sense, -sense), strict=False)
        return (
            max(least_prime_radius(law, offset, way, math.radians(degrees)) for law, way in pairs)
            - self.mounting.radius
        )

    def _from_usual_radius(self, trial: Trial) -> float:
        return trial.least_radius - _USUAL_RADIUS * (trial.run.motion.stroke if self.train else self.highest)

    def _round_the_body(self) -> float:
        """The least radius that leaves a whole ring of wall round every opening, whichever way it points."""
        blank = self.blank
        reach = max([blank.reach, *(cavity.reach for cavity in blank.cavities)])
        if self.recess:
            reach = max(reach, blank.hub_radius)
        return reach + advised_wall(blank.bore or 0) + self.design.cam.clearance / 2 if reach else 0.0

    def _sizes(self) -> Sizes:
        if self.train:
            return sizing.sizes_with_train(self.mounting, self.train, 0.01, self.mounting.radius)
        reach = max([self.blank.reach, self.blank.hub_radius, *(abs(own.center) for own in self.blank.cavities)])
        start = max(0.02 * self.highest, 0.01) - min(self.lowest, 0)
        end = min(LONGEST - self.highest, 1000 * (self.highest + 1) + 2 * (reach + abs(self.mounting.offset)))
        return sizing.sizes_for(self.mounting, start, end, self.mounting.radius)

    def _trials(self) -> Trials:
        working = working_load(self.design)

        @lru_cache(4)
        def trial(base_radius: float) -> Trial | None:
            try:
                return _Trial(self, self.seated(base_radius), working)
            except CannotFollowError:
                return None

        return trial


class _Trial(Trial):
    def __init__(self, plate: Sizing, seated: Seated, working: WorkingLoad) -> None:
        super().__init__(plate.design, plate.blank, seated.runs, plate.recess, working)
        self.plate, self.seated = plate, seated

    @cached_property
    def surfaces(self) -> Sequence[Surface]:
        return self.plate.surfaces(self.seated)


def _from_usual_pressure(trial: Trial) -> float:
    return _USUAL_PRESSURE - max(math.degrees(run.pressure.value) for run in trial.runs)
