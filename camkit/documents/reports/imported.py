"""The report of a drawn or measured cam."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.documents.table import Table
from camcore.units import SHORTEST, Units, by_time, fixed
from camkit.cams.lobes import Lobe
from camkit.cams.run import Run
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
    of_motions = {run.name: _motion_keys(study.family, run) for run in study.runs}
    details = _details(study.family)
    tables = [partial(_lobe_table, details["lobe"], study.blank.units)] if "lobe" in details else []
    return cam_section(study, parameters, of_motions=of_motions, details=details, tables=tables, meanings=_MEANINGS)


def _motion_keys(imported: Imported, run: Run) -> dict[str, float]:
    keys = {"play_mm": run.clearance} if run.in_groove else {}
    if (doubt := imported.uncertainties.get(run.name)) and not imported.source.surfaces[run.name].walls[0].is_guessed:
        keys["stroke_uncertainty_mm"] = doubt.stroke
        keys["peak_acceleration_uncertainty_m_s2"] = doubt.acceleration * by_time(2, run.speed)
    return keys


def _lobe_keys(imported: Imported, lobe: Lobe) -> dict[str, Any]:
    """A table's angles keep its own range, such as −180° to 180°."""
    source = imported.source
    first = -math.pi if source.columns == "lift" and source.first_angle < -math.pi / 8 else 0.0

    def degrees(turns: float) -> dict[str, float]:
        places = {"opens": lobe.opens, "closes": lobe.closes, "centre_line": lobe.centre_line, "peak": lobe.highest}
        keys = {f"{name}_deg": math.degrees((at - first) % math.tau + first) * turns for name, at in places.items()}
        return {"duration_deg": math.degrees(lobe.duration) * turns, **keys}

    keys: dict[str, Any] = {"checking_lift_mm": lobe.checking_lift, **degrees(1)}
    if (turns := source.turns if source.turns != 1 else imported.design.ratio) != 1:
        keys["crank"] = degrees(turns)
    return keys


def _lobe_table(keys: Mapping[str, Any], units: Units) -> Table:
    names = "duration", "opens", "closes", "centre_line", "peak"
    shafts = {"cam": keys, "crank": keys.get("crank")}
    rows = [(shaft, *(fixed(own[f"{name}_deg"], 1) for name in names)) for shaft, own in shafts.items() if own]
    title = f"The lobe at a checking lift of {units.text(keys['checking_lift_mm'])}"
    return Table(title, ("degrees of", *(f"{name.replace('_', ' ')}, °" for name in names)), rows, text_columns=1)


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
            "noise_mm": imported.source.noise,
            "outliers": sum(len(wall.outliers) for wall in imported.source.walls),
        }
    if imported.lobe:
        details["lobe"] = _lobe_keys(imported, imported.lobe)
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
