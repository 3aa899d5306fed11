"""The files of a presser foot."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Chart, Panel, Series
from camcore.documents.page import Actor, Scene
from camcore.documents.table import Table
from camcore.units import figures
from camkit.foot.study import RPM, FootStudy
from exports import Output
from linkages.sewing.foot.integration import Turn
from linkages.sewing.foot.linearised import balance, excitation
from linkages.sewing.foot.speeds import cloth_compression, cloth_force

_PANELS = {
    "Force on the cloth, N": {"force_N": ""},
    "Rise, mm": {"rise_mm": "foot", "rack_0_mm": "rack 0", "rack_1_mm": "rack 1", "upper_rise_mm": "upper rack"},
    "Compression, mm": {"compression_mm": ""},
    "Sole's turn, °": {"sole_deg": ""},
}


def outputs(study: FootStudy, stamp: str) -> Iterator[Output]:
    rpm = figures(study.design.rpm)
    what = (
        f"one stitch at {rpm} rpm"
        if study.settled and not study.turns[1:]
        else f"the last turn at {rpm} rpm, which is unlike the one before"
    )
    yield Output("table", "foot", lambda: Table.of_numbers("foot", _columns(study, study.turns)))
    yield Output("chart", "foot-diagrams", partial(_chart, study, study.turns[-1:], what))
    if study.passage:
        yield Output("table", "seam", lambda: Table.of_numbers("seam", _columns(study, study.passage)))
        yield Output("chart", "seam", partial(_chart, study, study.passage, f"a seam passes at {rpm} rpm"))
    yield Output("table", "speeds", partial(_speed_table, study))
    yield Output("chart", "speeds", partial(_speed_chart, study))
    yield Output("table", "resonance", partial(_resonance_table, study))
    yield Output("chart", "resonance", partial(_resonance_chart, study))


def _columns(study: FootStudy, turns: Sequence[Turn]) -> dict[str, Floats]:
    foot, whole = study.foot, Turn(*map(np.concatenate, zip(*turns, strict=True)))
    columns = {
        "angle_deg": np.concatenate([np.degrees(turn.angles) + 360 * n for n, turn in enumerate(turns)]),
        "force_N": cloth_force(study.integrator, whole),
        "rise_mm": whole.states[:, 0],
        "compression_mm": cloth_compression(study.integrator, whole),
    }
    columns |= {f"rack_{n}_mm": np.maximum(rack.path(whole.angles)[0].imag, 0) for n, rack in enumerate(foot.racks)}
    columns |= {"sole_deg": np.degrees(whole.states[:, 1])} if foot.masses[1] else {}
    return columns | ({"upper_rise_mm": whole.states[:, len(study.integrator.masses) - 1]} if foot.upper else {})


def _chart(study: FootStudy, turns: Sequence[Turn], what: str) -> Chart:
    columns = _columns(study, turns)
    x = columns["angle_deg"] / (360 if turns[1:] else 1)
    panels = [
        Panel(label, series)
        for label, names in _PANELS.items()
        if (series := [Series(x, columns[name], own) for name, own in names.items() if name in columns])
    ]
    return Chart(
        f"{study.design._title}: {what}",
        "Stitches" if turns[1:] else "Shaft angle, °",
        panels,
        (0, len(turns) if turns[1:] else 360),
    )


def _speed_table(study: FootStudy) -> Table:
    rows = [
        (speed * RPM, *(row[:4] if row.settled else ("",) * 4), "yes" if row.settled else "no")
        for speed, row in zip(study.sweep.speeds.tolist(), study.sweep.rows, strict=True)
    ]
    return Table(
        "speeds", ("speed_rpm", "max_force_N", "min_force_N", "least_compression_mm", "max_rise_mm", "settled"), rows
    )


def _speed_chart(study: FootStudy) -> Chart:
    rpm, (most, least, compression, rise, _, settled) = study.sweep.speeds * RPM, np.array(study.sweep.rows, float).T
    lift_off, unsettled = study.parameters["lift_off_rpm"], settled == 0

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
    return Chart(f"{study.design._title}: over speed", "Speed, rpm", panels, (0, float(rpm[-1])))


def _resonance(study: FootStudy) -> dict[str, Floats]:
    """For each amplitude: the backbone, and the speeds below and above it at which the racks drive that far."""
    driven = excitation(study.foot)[1]
    amplitudes = np.geomspace(0.01 * min(driven, study.foot.rest), 6 * max(driven, study.foot.rest), 400)
    found = [balance(study.foot, amplitude) for amplitude in amplitudes.tolist()]
    speeds = np.array([[*own.speeds[-2:], np.nan, np.nan][:2] for own in found]) * RPM
    backbone = np.array([own.backbone for own in found]) * RPM
    return {"amplitude_mm": amplitudes, "backbone_rpm": backbone, "lower_rpm": speeds[:, 0], "upper_rpm": speeds[:, 1]}


def _resonance_table(study: FootStudy) -> Table:
    columns = _resonance(study)
    return Table(
        "resonance",
        list(columns),
        [["" if np.isnan(v) else v for v in row] for row in np.column_stack(list(columns.values())).tolist()],
    )


def _resonance_chart(study: FootStudy) -> Chart:
    amplitudes, backbone, lower, upper = _resonance(study).values()
    reached = np.flatnonzero(np.isfinite(lower))
    rows, top = slice(reached[-1] + 1 if len(reached) else None), 1.6 * backbone.max()
    x, y = np.concatenate([lower[rows], upper[rows][::-1]]), np.concatenate([amplitudes[rows], amplitudes[rows][::-1]])
    series = [
        Series(np.where(x < top, x, np.nan), y, "resonance curve"),
        Series(backbone[rows], amplitudes[rows], "backbone", "dashed"),
    ]
    series.append(Series(np.array([0, top]), np.full(2, study.foot.rest), "compression at rest", "faint"))
    title = f"{study.design._title}: the rigid foot, linearised, under the racks' first harmonic"
    return Chart(title, "Speed, rpm", [Panel("Amplitude of the compression, mm", series)])


def scene(study: FootStudy) -> Scene:
    foot, degrees, columns = study.foot, np.arange(360.0), _columns(study, study.turns[-1:])
    half, (toe, slope), cloth = foot.length / 2, foot.toe, max(1.0, 2.5 * foot.rest)

    def at(name: str) -> Floats:
        return np.interp(degrees, columns["angle_deg"], columns[name]) if name in columns else 0 * degrees

    def box(left: float, right: float, low: float, high: float) -> np.ndarray:
        return np.array([left + 1j * low, right + 1j * low, right + 1j * high, left + 1j * high, left + 1j * low])

    tip, thick, rise = half + toe * complex(1, slope), 0.08 * foot.length, 1j * (cloth - foot.rest + at("rise_mm"))
    actors = [Actor([np.array([-1.4 * half, 1.4 * half + toe + 0j])], "ground")]
    support = 1j * np.max([at(f"rack_{n}_mm") for n in range(len(foot.racks))], axis=0)
    actors.append(Actor([box(-1.3 * half, 1.3 * half + toe, 0, cloth)], "cam", 1, support))
    for rack in foot.racks:
        left, right = np.clip(rack.along, -half, half)
        actors.append(
            Actor([box(0.95 * left, 0.95 * right, -thick, 0)], "body", 1, 1j * rack.path(np.radians(degrees))[0].imag)
        )
    sole = np.array([-half, half, tip, tip + 1j * thick, half + 1j * thick, -half + 1j * thick, -half])
    actors += [
        Actor([box(-thick, thick, thick / 2, 0.9 * half)], "body", 1, rise),
        Actor([sole], "body", np.exp(1j * np.radians(at("sole_deg"))), rise),
    ]
    if foot.upper:
        actors.append(Actor([box(0.3 * half, 0.8 * half, 0, 2 * thick)], "link", 1, 1j * (cloth + at("upper_rise_mm"))))
    return Scene(
        degrees, actors, caption="Heights are to scale. The cloth is drawn uncompressed, and its thickness is assumed."
    )
