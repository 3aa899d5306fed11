"""The report of a drawn or measured cam."""

import math
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.units import SHORTEST
from camkit.documents.reports.cam import cam_section
from camkit.documents.section import Section
from camkit.studies.cam import CamStudy
from camkit.studies.imported import Imported

_MEANINGS = {"recognised": "see the design that is offered"}


def section(study: CamStudy[Imported]) -> Section:
    first, recognised = study.family.first, study.family.recognised
    low, high = first.walls[0].contour.radius_range()
    for run in study.runs[:1]:  # the base circle is where the follower comes lowest, not the floor of what it bridges
        reached = run.follower.cam_radius(run.motion.extremes.lowest.value)
        low = reached if not run.in_groove and reached > low + SHORTEST else low
    parameters: dict[str, Any] = {
        "form": "groove" if first.recess else "edge",
        "recognised": recognised.keys["kind"] if recognised else None,
        "base_radius_mm": low,
        "greatest_radius_mm": high,
    }
    if first.recess:
        parameters["groove_width_mm"] = 2 * first.half_width
    parameters["bore_mm"] = study.blank.bore
    play = {run.name: {"play_mm": run.clearance} for run in study.runs if run.in_groove}
    return cam_section(study, parameters, of_motions=play, details=_details(study.family), meanings=_MEANINGS)


def _details(imported: Imported) -> dict[str, Any]:
    details: dict[str, Any] = {}
    if recognised := imported.recognised:
        details["recognised"] = {
            "kind": recognised.keys["kind"],
            "turned_deg": math.degrees(recognised.turn),
            "keys": recognised.keys,
            "design": recognised.text,
        }
    if (residuals := imported.residuals) is not None:
        details["fit"] = {
            "points": len(residuals),
            "tolerance_mm": imported.source.tolerance,
            "largest_residual_mm": float(np.abs(residuals).max()),
            "rms_residual_mm": _root_mean_square(residuals),
        }
    if deviation := imported.deviation:
        details["deviation"] = {
            "least_mm": float(deviation.sizes.min()),
            "most_mm": float(deviation.sizes.max()),
            "rms_mm": _root_mean_square(deviation.sizes),
            "turned_deg": -math.degrees(deviation.turn),
            "tolerance_mm": deviation.allowed,
            "in_tolerance": deviation.in_tolerance,
        }
    return details


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt((values**2).mean()))
