"""A plate cam at any base radius, and the least radius that keeps the limits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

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
from camkit.cams.pieces import Pieces
from camkit.cams.plate import Program, walls_for
from camkit.cams.run import Run
from camkit.cams.surface import Recess, Surface
from camkit.schema.design import sense_of, speed_of
from camkit.schema.plate import PlateDesign
from camkit.studies import sizing
from camkit.studies.loads import working_load
from camkit.studies.sizing import Rank, Trial, Trials, Want, want

NAMES = "follower", "return follower"
_USUAL_PRESSURE = 30.0  # degrees, for sizing when the design sets no limit
_USUAL_RADIUS = 0.1  # of the stroke, likewise


class Sizing(NamedTuple):
    design: PlateDesign
    mounting: Mounting
    programs: Sequence[Program]  # of the follower, and of a conjugate pair's other one
    laws: Sequence[Pieces]  # of those
    lowest: float  # of the travel
    highest: float
    blank: Blank
    recess: Recess | None

    def runs(self, base_radius: float) -> list[Run]:
        design, mounting = self.design, self.mounting
        if base_radius + self.lowest <= 0:
            raise CannotFollowError(Cause.DIPS_BELOW_AXIS, -self.lowest)
        # Only a pivot that camkit places needs the highest radius, and puts both ends of the swing on one line.
        rise = 0.0
        if mounting.pivot is None:
            rise = mounting.chord(self.highest) if mounting.radius else self.highest
        follower, sense, runs = mounting.seat(base_radius, base_radius + rise), sense_of(design), []
        for name, law, way in zip(NAMES, self.laws, (sense, -sense), strict=False):
            motion = as_motion(law, follower, way)
            stuck = follower.jams(way, motion.survey).any(axis=1)
            if stuck.any():
                raise CannotFollowError(Cause.PRESSURE_ANGLE, angle=float(motion.breaks[stuck.argmax()]))
            runs.append(Run(name, follower, motion, way, speed_of(design), bool(self.recess), design.cam.clearance))
        if len(runs) > 1:
            runs[0] = replace(runs[0], mate=runs[1])
        return runs

    def surfaces(self, runs: Sequence[Run]) -> list[Surface]:
        # The two followers of a pair are images of each other: in the line to their pivot, or across their slide.
        pivot = runs[0].follower.guide.pivot
        mirrors = None, 1 + 0j if pivot is None else pivot / abs(pivot)
        surfaces = []
        for run, program, mirror in zip(runs, self.programs, mirrors, strict=False):
            curve, walls = walls_for(run, program)
            surfaces.append(
                Surface(run.name, self.mounting, walls, run, None, self.recess, curve, from_law=True, mirror=mirror)
            )
        return surfaces

    def least_radius(self) -> float:
        """For `base_radius = "auto"`."""
        design, limits, trials = self.design, self.design.limits, self._trials()
        # The pressure angle is the cheapest want and usually decides, so it is tried first.
        wants = list(sizing.pressure_wants(design, trials))
        if limits.pressure_angle is None:
            wants.insert(0, want(Rank.PREFERENCE, trials, _from_usual_pressure))
        wants += sizing.law_wants(design, trials)
        if limits.min_radius is None:
            wants.append(want(Rank.PREFERENCE, trials, lambda trial: trial.least_radius - _USUAL_RADIUS * self.highest))
        if limits.min_wall is None:
            wants.append(Want(Rank.PREFERENCE, lambda radius: radius - self._round_the_body() + sizing.WALL_ROUNDING))
        if self.recess:
            wants += sizing.groove_wall_wants(design, self.blank, math.inf, trials)
        else:
            wants += sizing.edge_wall_wants(design, self.blank, trials)
        moving = want(Rank.MOVING, trials, lambda trial: 0.0)
        wants += [*sizing.load_wants(design, trials), sizing.lobe_want(trials), moving]
        radius, _ = sizing.least_keeping(self._sizes(), wants)
        if trials(radius) is None:
            raise DesignError(
                'cam.base_radius = "auto" finds no size at which this follower can make the motion. Move its pivot, '
                "lengthen its arm, or give a base_radius to see where it fails."
            )
        return radius

    def without_undercut(self, base_radius: float) -> float | None:
        """The least base radius above that one at which no wall loops."""
        round_enough = want(Rank.ERROR, self._trials(), lambda trial: trial.least_radius - SHORTEST)
        return self._sizes().least([round_enough.margin], base_radius)

    def largest_roller(self, base_radius: float) -> float:
        """Its diameter. A smaller roller on the same base circle has a smaller pitch curve, so it is searched for."""

        def fits(diameter: float) -> bool:
            try:
                runs = self._replace(mounting=self.mounting._replace(radius=diameter / 2)).runs(base_radius)
            except CannotFollowError:
                return False
            return all(least_radii(run).convex.value > 0 for run in runs)

        return boundary(fits, 0.0, 2 * self.mounting.radius, 1e-4)

    def _round_the_body(self) -> float:
        """The least base radius that leaves a whole ring of wall round every opening, whichever way it points."""
        blank = self.blank
        reach = max([blank.reach, *(cavity.reach for cavity in blank.cavities)])
        if self.recess:
            reach = max(reach, blank.hub_radius)
        return reach + advised_wall(blank.bore or 0) + self.design.cam.clearance / 2 - self.lowest if reach else 0.0

    def _sizes(self) -> Sizes:
        reach = max([self.blank.reach, self.blank.hub_radius, *(abs(own.center) for own in self.blank.cavities)])
        start = max(0.02 * self.highest, 0.01) - min(self.lowest, 0)
        end = min(LONGEST - self.highest, 1000 * (self.highest + 1) + 2 * (reach + abs(self.mounting.offset)))
        return sizing.sizes_for(self.mounting, start, end, self.mounting.radius)

    def _trials(self) -> Trials:
        working = working_load(self.design)

        @lru_cache(4)
        def trial(base_radius: float) -> Trial | None:
            try:
                return _Trial(self, self.runs(base_radius), working)
            except CannotFollowError:
                return None

        return trial


class _Trial(Trial):
    def __init__(self, plate: Sizing, runs: Sequence[Run], working: WorkingLoad) -> None:
        super().__init__(plate.design, plate.blank, runs, plate.recess, working)
        self.plate = plate

    @cached_property
    def surfaces(self) -> Sequence[Surface]:
        return self.plate.surfaces(self.runs)


def _from_usual_pressure(trial: Trial) -> float:
    return _USUAL_PRESSURE - max(math.degrees(run.pressure.value) for run in trial.runs)
