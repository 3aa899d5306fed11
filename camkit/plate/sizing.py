"""A plate cam's motion at any base radius, and the least radius that keeps the limits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

import numpy as np

from camcore.errors import DesignError
from camcore.peaks import find_peaks
from camcore.roots import boundary, least
from camcore.units import LONGEST
from camkit.cams.body import Blank
from camkit.cams.envelope import as_motion, contact
from camkit.cams.followers import CannotFollowError, Face
from camkit.cams.mounting import mount
from camkit.cams.run import Run
from camkit.cams.surfaces import least_radii
from camkit.cams.tables import Follower
from camkit.plate.design import PlateDesign
from camkit.plate.program import Program

_USUAL_PRESSURE = 30.0  # degrees, for sizing when the design sets no limit
_USUAL_RADIUS = 0.1  # of the stroke, likewise
_GRAIN = 1e-4  # mm; a radius is rounded up to it


class Sizing:
    def __init__(
        self, design: PlateDesign, programs: Sequence[Program], travel: tuple[float, float], blank: Blank, depth: float
    ) -> None:
        """`travel` is the least and the greatest, and `depth` that of a groove."""
        self.design, self.units, self.form, self.blank, self.depth = (
            design,
            design._units,
            design.cam.form,
            blank,
            depth,
        )
        self.laws, (self.lowest, self.stroke) = [program.law for program in programs], travel
        self.roller = (design.follower.diameter or 0) / 2

    def runs(self, radius: float, table: Follower | None = None) -> list[Run]:
        design, arm = self.design, self.design.follower.arm
        if radius + self.lowest <= 0:
            raise CannotFollowError(
                f"its motion dips below the axis. Use a base_radius over {self.units.at_least(-self.lowest)}"
            )
        rise = 2 * arm * math.sin(min(self.stroke / (2 * arm), math.pi / 2)) if arm and self.roller else self.stroke
        is_central = design.follower.pivot is None
        follower = mount(table or design.follower, radius, radius + rise * is_central, self.units)
        runs = [
            Run(
                name,
                follower,
                as_motion(law, follower, sense),
                sense,
                design._speed,
                in_groove=self.form == "groove",
                clearance=design.cam.clearance,
            )
            for name, law, sense in zip(
                ("follower", "return follower"), self.laws, (design._sense, -design._sense), strict=False
            )
        ]
        for run in runs:
            state = run.motion.survey
            touch = contact(follower, run.sense, state)
            outruns = run.sense * follower.guide.curvature * state.v >= 1 if isinstance(follower, Face) else False
            if (stuck := ~(touch.lever > 1e-3) | outruns).any():
                raise CannotFollowError(
                    "the pressure angle reaches 90°, so it jams", float(run.motion.breaks[stuck.any(axis=1).argmax()])
                )
        return [replace(runs[0], mate=runs[1]), runs[1]] if runs[1:] else runs

    def _least(
        self, radius_wanted: float, pressure: float = 90.0, start: float = 0.0, loaded: bool = False
    ) -> float | None:
        """The least base radius that keeps those."""

        def keeps(radius: float, all_limits: bool = True) -> bool:
            try:
                runs = self.runs(radius)
            except CannotFollowError:
                return False
            for run in runs:
                # The samples alone refuse most radii, and cost far less than the true peaks.
                if np.abs(run.motion.survey.pressure).max() > steepest or _steepest(run) > steepest:
                    return False
                if all_limits and least_radii(run).convex.value < radius_wanted:
                    return False
            return not (all_limits and loaded and self._overstressed(runs[0]))

        steepest = math.radians(pressure)
        start, end = max(start, 0.02 * self.stroke, 0.01), min(LONGEST, 1000 * (self.stroke + 1))
        # The pressure angle is the cheapest limit and usually decides, so the others are tried only from there on.
        found = least(lambda radius: keeps(radius, False), start, end, _GRAIN / 2)
        found = found and least(keeps, found, end, _GRAIN / 2)
        return found and math.ceil(found / _GRAIN - 1e-6) * _GRAIN

    def _overstressed(self, run: Run) -> bool:
        width = self.depth if self.form == "groove" else self.blank.thickness
        keys = import_module("camkit.cams.loads").Loaded(self.design, run, self.blank.material, width).keys
        return (keys["contact_stress_MPa"] or math.inf) > keys["allowed_stress_MPa"]

    def least_radius(self) -> float:
        limits, blank = self.design.limits, self.blank
        wall = limits.min_wall if limits.min_wall is not None else max(1.0, 0.15 * (blank.bore or 0))
        reaches = [blank.reach, *(abs(hole.center) + hole.radius for _, hole in blank.holes)]
        reaches += [blank.hub.diameter / 2] if blank.hub and self.form == "groove" else []
        start = max(reaches) + wall + self.design.cam.clearance / 2 - self.lowest if max(reaches) else 0.0
        radius = _USUAL_RADIUS * self.stroke if limits.min_radius is None else max(limits.min_radius, 1e-6)
        pressure = limits.pressure_angle or _USUAL_PRESSURE
        found = self._least(radius, pressure, start, True) if limits.contact_stress else None
        if not (found := found or self._least(radius, pressure, start) or self._least(radius, 89.0, start)):
            raise DesignError(
                'cam.base_radius = "auto" finds no size at which this follower can make the motion. Move its pivot, '
                "lengthen its arm, or give a base_radius to see where it fails."
            )
        return found

    def cure(self, base_radius: float, radius: float) -> str:
        needed = self._least(1e-3, start=base_radius)
        larger = f"Raise cam.base_radius to {self.units.at_least(needed)} or more" if needed else "Lengthen that move"
        if self.roller + radius <= 0.01:
            return f"{larger}."
        # A smaller roller on the same base circle runs on a smaller path, so its size is searched for.
        return f"{larger}, or use a roller under {self.units.at_most(self._largest_roller(base_radius))}."

    def _largest_roller(self, radius: float) -> float:
        def fits(diameter: float) -> bool:
            try:
                runs = self.runs(radius, self.design.follower.model_copy(update={"diameter": diameter}))
            except CannotFollowError:
                return False
            return all(least_radii(run).convex.value > 0 for run in runs)

        return boundary(fits, 0.0, 2 * self.roller, 1e-4)


def _steepest(run: Run) -> float:
    motion, sampled = run.motion, [np.abs(run.motion.survey.pressure)]
    return find_peaks(motion.breaks, lambda *at: [np.abs(motion.evaluate(*at).pressure)], sampled)[0].value
