"""report.html: one file that needs no network. Everything that moves is computed here; the script only shows it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from camcore.arrays import Floats, Points
from camcore.documents.chart import Chart, Panel, Series
from camcore.documents.page import Page, Scene
from camcore.units import decimals_for, figures, fixed, number
from exports.html.plots import BOX, svg_path, ticks_between
from exports.html.stills import still
from exports.html.templates import render

_MOST_POINTS = 6000  # of one curve
_MOST_BREAKS = 600


def write(page: Page, path: Path) -> None:
    scene = page.scene
    start, end = (page.charts[0].x_range if page.charts else None) or (0, 360)
    degrees = scene.degrees if scene else np.linspace(start, end, 361 if page.charts else 1)
    charts = [_chart(chart, degrees) for chart in page.charts]
    stage = _stage(scene) if scene else None
    data = {
        "degrees": np.round(degrees, 4).tolist(),
        "poses": stage["poses"] if stage else [],
        "overlays": stage["overlays"] if stage else [],
        "readings": [panel["readings"] for chart in charts for panel in chart["panels"]],
    }
    files = [(name, quote(name)) for name in page.files]
    shown = {"stage": stage, "charts": charts, "stills": list(map(still, page.pictures))}
    html = render("report.html", page=page, data=data, files=files, moves=len(degrees) > 1, **shown)
    path.write_text(html, "utf-8", newline="\n")


def _stage(scene: Scene) -> dict[str, Any]:
    low, high = scene.box
    decimals = decimals_for(abs(high - low), 5)
    poses = []
    for actor in scene.actors:
        factors, shifts = scene.poses(actor)
        columns = (
            np.round(shifts.real, decimals),
            np.round(shifts.imag, decimals),
            np.degrees(np.angle(factors)).round(3),
        )
        poses.append([column.tolist() if np.ptp(column) else column[:1].tolist() for column in columns])
    return {
        "box": " ".join(
            number(value, decimals) for value in (low.real, -high.imag, (high - low).real, (high - low).imag)
        ),
        "actors": [
            {"look": actor.look, "paths": _paths(actor.lines, actor.look == "body", decimals), "pose": pose}
            for actor, pose in zip(scene.actors, poses, strict=True)
        ],
        "poses": poses,
        "overlays": [[svg_path(row, decimals) for row in overlay] for overlay in scene.overlays],
        "caption": scene.caption,
    }


def _paths(lines: Sequence[Points], apart: bool, decimals: int) -> list[str]:
    paths = [svg_path(line, decimals) for line in lines]
    return paths if apart else ["".join(paths)]


def _chart(chart: Chart, degrees: Floats) -> dict[str, Any]:
    start, end = chart.x_range or (0, 360)

    def across(x: Any) -> Any:
        return (x - start) / (end - start) * BOX

    ticks = np.arange(0, 361, 60) if (start, end) == (0, 360) else ticks_between(start, end)
    return {
        "title": chart.title,
        "x_label": chart.x_label,
        "start": start,
        "end": end,
        "ticks": [(number(across(x) / 10, 2), figures(x)) for x in ticks.tolist()],
        "bands": [
            (b.label, number(across(b.start), 1), number(across(b.end) - across(b.start), 1))
            for b in chart.bands[:_MOST_BREAKS]
            if b.label != "dwell"
        ],
        "panels": [_panel(panel, across, degrees) for panel in chart.panels],
    }


def _panel(panel: Panel, across: Any, degrees: Floats) -> dict[str, Any]:
    values = np.concatenate([series.y[np.isfinite(series.y)] for series in panel.series])
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    margin = 0.08 * (high - low) if high - low > 1e-9 else 1.0
    low, high = low - margin, high + margin
    decimals = decimals_for(max(abs(low), abs(high)), 4)

    def down(y: Any) -> Any:
        return (high - y) / (high - low) * BOX

    return {
        "label": panel.y_label,
        "ticks": [(number(down(y) / 10, 2), figures(y)) for y in ticks_between(low, high).tolist()],
        "series": [
            (s.label, s.style, svg_path(across(x) + 1j * down(y), 1)) for s in panel.series for x, y in [_thinned(s)]
        ],
        "breaks": [
            (
                number(step.x, 4),
                number(across(step.x), 1),
                number(down(step.before), 1),
                number(down(step.after), 1),
                f"{step.after - step.before:+.5g} at {number(step.x, 2)}°",
            )
            for step in panel.breaks[:_MOST_BREAKS]
        ],
        "readings": [_readings(series, degrees, decimals) for series in panel.series if series.style == "line"],
    }


def _thinned(series: Series) -> tuple[Floats, Floats]:
    """A long curve keeps the highest and lowest point of each stretch, so that no peak is lost."""
    if (size := math.ceil(2 * len(series.x) / _MOST_POINTS)) <= 2:
        return series.x, series.y
    y = np.nan_to_num(np.pad(series.y, (0, -len(series.y) % size), "edge")).reshape(-1, size)
    rows = np.sort(np.column_stack([y.argmin(axis=1), y.argmax(axis=1)]) + size * np.arange(len(y))[:, None], axis=None)
    rows = np.minimum(rows, len(series.x) - 1)
    return series.x[rows], series.y[rows]


def _readings(series: Series, degrees: Floats, decimals: int) -> str:
    """The value in each frame, just after any jump there."""
    known = np.isfinite(series.x)
    values = np.interp(degrees + 1e-6, series.x[known], series.y[known])
    return " ".join(fixed(value, decimals) if math.isfinite(value) else "∞" for value in values.tolist())
