"""A plate cam's motion at any base radius, and the least radius that keeps the limits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from camcore.errors import DesignError
from camcore.peaks import find_peaks
from camcore.roots import boundary, least
from camcore.units import LONGEST
from camkit.cams.body import Blank, advised_wall
from camkit.cams.curvature import least_radii
from camkit.cams.envelope import as_motion
from camkit.cams.followers.mounting import Mounting
from camkit.cams.jams import CannotFollowError, Cause
from camkit.cams.loads import loads_on
from camkit.cams.pieces import Pieces
from camkit.cams.run import Run
from camkit.cams.surface import Recess
from camkit.schema.design import sense_of, speed_of
from camkit.schema.plate import PlateDesign
from camkit.studies.cam import allowed_stress, train_of

NAMES = "follower", "return follower"
_USUAL_PRESSURE = 30.0  # degrees, for sizing when the design sets no limit
_USUAL_RADIUS = 0.1  # of the stroke, likewise
_GRAIN = 1e-4  # mm; a radius is rounded up to it


class Sizing(NamedTuple):
    design: PlateDesign
    mounting: Mounting
    laws: Sequence[Pieces]  # of the follower, and of a conjugate pair's other one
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

    def least_radius(self) -> float:
        """For `base_radius = "auto"`. If no size keeps every limit, the stress gives way, then the pressure angle."""
        limits, start = self.design.limits, self._round_the_body()
        radius = _USUAL_RADIUS * self.highest if limits.min_radius is None else max(limits.min_radius, 1e-6)
        pressure = limits.pressure_angle or _USUAL_PRESSURE
        found = self._least(radius, pressure, start, with_stress=True) if limits.contact_stress else None
        found = found or self._least(radius, pressure, start) or self._least(radius, 89.0, start)
        if not found:
            raise DesignError(
                'cam.base_radius = "auto" finds no size at which this follower can make the motion. Move its pivot, '
                "lengthen its arm, or give a base_radius to see where it fails."
            )
        return found

    def without_undercut(self, base_radius: float) -> float | None:
        """The least base radius above that one at which no wall loops."""
        return self._least(1e-3, 90.0, base_radius)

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
        """The least base radius that leaves a wall round every opening."""
        blank, limit = self.blank, self.design.limits.min_wall
        reach = max([blank.reach, *(abs(circle.center) + circle.radius for circle, _ in blank.holes)])
        if self.recess:
            reach = max(reach, blank.hub_radius)
        wall = advised_wall(blank.bore or 0) if limit is None else limit
        return reach + wall + self.design.cam.clearance / 2 - self.lowest if reach else 0.0

    def _least(self, least_radius: float, pressure: float, start: float, with_stress: bool = False) -> float | None:
        """The least base radius that keeps that radius of curvature, and that pressure angle in degrees."""

        def gentle_runs(base_radius: float) -> list[Run]:
            try:
                runs = self.runs(base_radius)
            except CannotFollowError:
                return []
            return runs if all(_is_gentle(run, math.radians(pressure)) for run in runs) else []

        def keeps_all(base_radius: float) -> bool:
            runs = gentle_runs(base_radius)
            if not runs or any(least_radii(run).convex.value < least_radius for run in runs):
                return False
            return not (with_stress and self._is_overstressed(runs[0]))

        start, end = max(start, 0.02 * self.highest, 0.01), min(LONGEST, 1000 * (self.highest + 1))
        # The pressure angle is the cheapest limit and usually decides, so the others are tried only from there on.
        found = least(lambda base_radius: bool(gentle_runs(base_radius)), start, end, _GRAIN / 2)
        if found:
            found = least(keeps_all, found, end, _GRAIN / 2)
        return math.ceil(found / _GRAIN - 1e-6) * _GRAIN if found else None

    def _is_overstressed(self, run: Run) -> bool:
        train = train_of(self.design, self.blank, self.recess.depth if self.recess else self.blank.thickness)
        return loads_on(run, train).stress.value > allowed_stress(self.design, train)


def _is_gentle(run: Run, steepest: float) -> bool:
    motion, sampled = run.motion, np.abs(run.motion.survey.pressure)
    if sampled.max() > steepest:  # the samples alone refuse most radii, and cost far less than the true peak
        return False
    (peak,) = find_peaks(motion.breaks, lambda *at: [np.abs(motion.evaluate(*at).pressure)], [sampled])
    return peak.value <= steepest
