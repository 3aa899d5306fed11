"""What a linkage's report says of its racks, its needle and its regulator."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from camcore.documents.table import Table
from camcore.units import Units, number
from camkit.documents.section import Section
from camkit.studies.linkage.sewing import Sewing, Stitches
from linkages.sewing.feed import ToothPaths

_MEANINGS = {
    "stitch_length_mm": "the first rack's travel in the cloth",
    "lift_mm": "above the plate",
    "tilt_mm": "of one end tooth over the other",
    "flatness_mm": "over the middle 70% of the travel",
    "differential_ratio": "the second lower rack's stitch over the first's",
    "stitch_mismatch_mm": "the upper rack's stitch less the lower one's",
    "slip_mm": "between them, while both grip",
    "deflection_mm": "between the needle's holes",
    "needle_creep_mm": "in its hole, along x",
}
_OF_THE_FIRST_RACK = ("stitch_length_mm", "lift_mm", "working_angle_deg", "tilt_mm", "flatness_mm")


def sewing_section(sewing: Sewing, units: Units) -> Section:
    racks, settings = [_rack_keys(name, paths) for name, paths in sewing.paths.items()], setting_rows(sewing)
    parameters = {name: racks[0][name] for name in _OF_THE_FIRST_RACK} if racks else {}
    lower = [paths for paths in sewing.paths.values() if paths.toward > 0]
    upper = [paths for paths in sewing.paths.values() if paths.toward < 0]
    if len(lower) > 1 and lower[0].stitch:
        parameters["differential_ratio"] = float(lower[1].stitch / lower[0].stitch)
    if lower and upper:
        parameters["stitch_mismatch_mm"] = float(upper[0].stitch - lower[0].stitch)
        parameters["slip_mm"] = sewing.slip(lower[0], upper[0])
    if sewing.stitches.deflection is not None:
        parameters |= {"deflection_mm": abs(sewing.stitches.deflection), "needle_creep_mm": sewing.creep().size}
    cyclogram = [{"name": name, "ranges_deg": np.degrees(own).tolist()} for name, own in sewing.cyclogram().items()]
    details = {"racks": racks, "regulator": settings, "cyclogram": cyclogram}
    tables = partial(_rack_table, racks, units), partial(_setting_table, settings, units)
    return Section(parameters, (), details, tables, _MEANINGS)


def _rack_keys(name: str, paths: ToothPaths) -> dict[str, Any]:
    return {
        "name": name,
        "side": "lower" if paths.toward > 0 else "upper",
        "direction": "+x" if paths.stitch >= 0 else "-x",
        "stitch_length_mm": abs(float(paths.stitch)),
        "travel_mm": float(np.ptp(paths.middle.real)),
        "rise_mm": float(np.ptp(paths.height)),
        "lift_mm": float(paths.lift),
        "working_angle_deg": math.degrees(paths.working_angle),
        "top_at_deg": 360 * int(paths.height.argmax()) / len(paths.height),
        "tilt_mm": float(np.abs(paths.tilt).max()),
        "flatness_mm": float(np.ptp(paths.top())),
        "plate_mm": float(paths.plate[0]),
    }


def setting_rows(sewing: Sewing) -> list[dict[str, Any]]:
    """Where a group locks, each stitch is None."""
    locked = dict.fromkeys(_stitch_keys(sewing.stitches))
    return [
        {"setting": value, **(_stitch_keys(stitches) if stitches else locked)} for value, stitches in sewing.settings
    ]


def _stitch_keys(stitches: Stitches) -> dict[str, float]:
    keys = {f"{name}_stitch_mm": length for name, length in stitches.racks.items()}
    if stitches.deflection is not None:
        keys["deflection_mm"] = stitches.deflection
    return keys


def _rack_table(racks: Sequence[Mapping[str, Any]], units: Units) -> Table:
    sizes, rows = ("stitch_length", "travel", "rise", "lift", "tilt", "flatness"), []
    for rack in racks:
        lengths = [number(rack[f"{name}_mm"] / units.mm, units.decimals + 1) for name in sizes]
        rows.append((rack["name"], rack["side"], rack["direction"], number(rack["working_angle_deg"], 1), *lengths))
    return Table(f"Racks, {units.symbol}", ("rack", "side", "feeds", "working, °", "stitch", *sizes[1:]), rows, 3)


def _setting_table(settings: Sequence[Mapping[str, Any]], units: Units) -> Table:
    columns = [name.removesuffix("_mm").replace("_", " ") for name in settings[0]] if settings else []
    rows = []
    for row in settings[::5]:
        setting, *stitches = row.values()
        rows.append([number(setting), *("locks" if stitch is None else units.value(stitch) for stitch in stitches)])
    return Table(f"Regulator, {units.symbol}", columns, rows)
