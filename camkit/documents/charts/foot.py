"""A presser foot's tables and charts."""

from collections.abc import Sequence

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Chart, Diagram, Panel, Series, Still
from camcore.documents.table import Table
from camcore.units import figures
from camkit.schema.design import title_of
from camkit.studies.foot.running import RPM, FootStudy
from linkages.sewing.foot.integration import Turn
from linkages.sewing.foot.linearised import balance, excitation
from linkages.sewing.foot.speeds import cloth_compression, cloth_force

_PANELS = {
    "Force on the cloth, N": {"force_N": ""},
    "Rise, mm": {"rise_mm": "foot", "rack_0_mm": "rack 0", "rack_1_mm": "rack 1", "upper_rise_mm": "upper rack"},
    "Compression, mm": {"compression_mm": ""},
    "Sole's turn, °": {"sole_deg": ""},
}


def turn_table(study: FootStudy, turns: Sequence[Turn]) -> Table:
    return Table.of_numbers("foot", turn_columns(study, turns))


def steady_chart(study: FootStudy) -> Diagram:
    rpm = figures(study.design.rpm)
    what = f"the last turn at {rpm} rpm, which is unlike the one before"
    if study.settled and len(study.turns) == 1:
        what = f"one stitch at {rpm} rpm"
    panels = _panels(turn_columns(study, study.turns[-1:]), 1)
    return Diagram(f"{title_of(study.design)}: {what}", "Shaft angle, °", panels, (0, 360))


def seam_chart(study: FootStudy) -> Chart:
    title = f"{title_of(study.design)}: a seam passes at {figures(study.design.rpm)} rpm"
    return Chart(title, "Stitches", _panels(turn_columns(study, study.passage), 360), (0, len(study.passage)))


def turn_columns(study: FootStudy, turns: Sequence[Turn]) -> dict[str, Floats]:
    foot, whole = study.foot, Turn(*map(np.concatenate, zip(*turns, strict=True)))
    columns = {
        "angle_deg": np.concatenate([np.degrees(turn.angles) + 360 * n for n, turn in enumerate(turns)]),
        "force_N": cloth_force(study.integrator, whole),
        "rise_mm": whole.states[:, 0],
        "compression_mm": cloth_compression(study.integrator, whole),
    }
    columns |= {f"rack_{n}_mm": np.maximum(rack.path(whole.angles)[0].imag, 0) for n, rack in enumerate(foot.racks)}
    if foot.masses[1]:
        columns["sole_deg"] = np.degrees(whole.states[:, 1])
    if foot.upper:
        columns["upper_rise_mm"] = whole.states[:, len(study.integrator.masses) - 1]
    return columns


def _panels(columns: dict[str, Floats], degrees_a_unit: float) -> list[Panel]:
    x, panels = columns["angle_deg"] / degrees_a_unit, []
    for label, curves in _PANELS.items():
        if series := [Series(x, columns[name], legend) for name, legend in curves.items() if name in columns]:
            panels.append(Panel(label, series))
    return panels


def speed_table(study: FootStudy) -> Table:
    rows = [
        (speed * RPM, *(row[:4] if row.settled else ("",) * 4), "yes" if row.settled else "no")
        for speed, row in zip(study.sweep.speeds.tolist(), study.sweep.rows, strict=True)
    ]
    return Table(
        "speeds", ("speed_rpm", "max_force_N", "min_force_N", "least_compression_mm", "max_rise_mm", "settled"), rows
    )


def speed_chart(study: FootStudy) -> Still:
    rpm, (most, least, compression, rise, _, settled) = study.sweep.speeds * RPM, np.array(study.sweep.rows, float).T
    lift_off, unsettled = study.lift_off_rpm, settled == 0

    def panel(label: str, curves: dict[str, Floats], tags: Sequence[tuple[complex, str]] = ()) -> Panel:
        series = [Series(rpm, np.where(unsettled, np.nan, y), name) for name, y in curves.items()]
        if unsettled.any():
            series.append(
                Series(
                    np.tile(rpm[unsettled], len(curves)),
                    np.concatenate([y[unsettled] for y in curves.values()]),
                    "never settles",
                    "rings",
                    4,
                )
            )
        heights = np.array([min(y.min() for y in curves.values()), max(y.max() for y in curves.values())])
        return Panel(
            label, [*series, Series(np.full(2, study.design.rpm), heights, "this design", "dashed", 7)], tags=tags
        )

    tags = [(complex(lift_off), f"lift-off at {figures(lift_off)} rpm")] if lift_off else []
    panels = [
        panel("Force on the cloth, N", {"greatest": most, "least": least}, tags),
        panel("mm", {"greatest rise": rise, "least compression; negative is a bounce": compression}),
    ]
    return Still(f"{title_of(study.design)}: over speed", "Speed, rpm", panels, (0, float(rpm[-1])))


def _resonance(study: FootStudy) -> dict[str, Floats]:
    """For each amplitude: the backbone, and the speeds below and above it at which the racks drive that far."""
    driven = excitation(study.foot)[1]
    amplitudes = np.geomspace(0.01 * min(driven, study.foot.rest), 6 * max(driven, study.foot.rest), 400)
    found = [balance(study.foot, amplitude) for amplitude in amplitudes.tolist()]
    speeds = np.array([[*own.speeds[-2:], np.nan, np.nan][:2] for own in found]) * RPM
    backbone = np.array([own.backbone for own in found]) * RPM
    return {"amplitude_mm": amplitudes, "backbone_rpm": backbone, "lower_rpm": speeds[:, 0], "upper_rpm": speeds[:, 1]}


def resonance_table(study: FootStudy) -> Table:
    columns = _resonance(study)
    return Table(
        "resonance",
        list(columns),
        [["" if np.isnan(v) else v for v in row] for row in np.column_stack(list(columns.values())).tolist()],
    )


def resonance_chart(study: FootStudy) -> Chart:
    amplitudes, backbone, lower, upper = _resonance(study).values()
    reached = np.flatnonzero(np.isfinite(lower))
    rows, top = slice(reached[-1] + 1 if len(reached) else None), 1.6 * backbone.max()
    x, y = np.concatenate([lower[rows], upper[rows][::-1]]), np.concatenate([amplitudes[rows], amplitudes[rows][::-1]])
    series = [
        Series(np.where(x < top, x, np.nan), y, "resonance curve"),
        Series(backbone[rows], amplitudes[rows], "backbone", "dashed"),
    ]
    series.append(Series(np.array([0, top]), np.full(2, study.foot.rest), "compression at rest", "faint"))
    title = f"{title_of(study.design)}: the rigid foot, linearised, under the racks' first harmonic"
    return Chart(title, "Speed, rpm", [Panel("Amplitude of the compression, mm", series)])
