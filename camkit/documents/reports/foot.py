"""The report of a presser foot."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from camcore.documents.table import Table
from camcore.units import Units, figures, number
from camkit.documents.section import Section
from camkit.schema.design import units_of
from camkit.studies.foot.running import RPM, FootStudy
from linkages.sewing.foot.speeds import Sweep

_MEANINGS = {
    "lift_off_rpm": "above it the force on the cloth falls to zero",
    "margin_percent": "of that over the design's speed",
    "bounce_mm": "the widest gap over the cloth",
    "least_compression_mm": "of the cloth",
    "natural_frequency_Hz": "of the foot on the cloth",
}


def section(study: FootStudy) -> Section:
    units = units_of(study.design)
    racks = [
        {
            "lift_mm": lift,
            "working_angle_deg": math.degrees(angle),
            "load_percent": None if share is None else 100 * share,
        }
        for lift, angle, share in study.racks
    ]
    tables = [partial(_rack_table, racks, units), partial(_speed_table, study.sweep, units)]
    return Section(_parameters(study), (), {"racks": racks}, tables, _MEANINGS)


def _parameters(study: FootStudy) -> dict[str, Any]:
    own = study.own
    steady = {
        "max_force_N": own.most_force,
        "min_force_N": own.least_force,
        "bounce_mm": max(0.0, -own.least_compression),
        "least_compression_mm": own.least_compression,
        "max_rise_mm": own.most_rise,
        "period_turns": len(study.turns),
    }
    keys = {
        "lift_off_rpm": study.lift_off_rpm,
        "margin_percent": study.margin_percent,
        "settled": study.settled,
        **(steady if study.settled else dict.fromkeys(steady)),
        "natural_frequency_Hz": study.foot.natural / math.tau,
    }
    if study.seam:
        keys |= {"seam_max_force_N": study.seam.most_force, "seam_min_force_N": study.seam.least_force}
    return keys


def _rack_table(racks: Sequence[Mapping[str, Any]], units: Units) -> Table:
    rows = []
    for place, rack in enumerate(racks):
        share = "" if rack["load_percent"] is None else number(rack["load_percent"], 1)
        rows.append((str(place), units.value(rack["lift_mm"]), number(rack["working_angle_deg"], 1), share))
    return Table("Racks", ("rack", f"lift, {units.symbol}", "working angle, °", "share of the load, %"), rows)


def _speed_table(sweep: Sweep, units: Units) -> Table:
    rows = []
    for speed, row in zip(sweep.speeds[2::3].tolist(), sweep.rows[2::3], strict=True):
        cells = "never settles", "", ""
        if row.settled:
            cells = figures(row.most_force), number(row.least_force, 2), units.value(max(0, -row.least_compression))
        rows.append((figures(speed * RPM), *cells))
    return Table("Over speed", ("rpm", "greatest force, N", "least, N", f"bounce, {units.symbol}"), rows)
