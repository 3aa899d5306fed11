"""Charts as SVG and PNG."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MultipleLocator
from matplotlib.transforms import Bbox
from matplotlib.tri import Triangulation

from camcore.documents.chart import Band, Chart, Mark, Panel, Picture, Timeline
from exports.palette import color_at
from exports.pictures.figures import house_style
from exports.pictures.maps import draw_map, name_ticks

_SHADES = ("#dcebfa", "#fde8d5", "#f2f2f2", "#dff2e3", "#eee2f5")
_SHADE_OF = {
    "rise": _SHADES[0],
    "return": _SHADES[1],
    "dwell": _SHADES[2],
    "sound": _SHADES[3],
    "sound, but warns": "#fbf6c9",
    "not sound": _SHADES[1],
    "no design": _SHADES[2],
}
_BREAK, _MARK = "#c0202a", "#444444"
_STYLES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.5},
    "fine": {"linewidth": 0.6},
    "bold": {"linewidth": 3.2},
    "dashed": {"linewidth": 1.1, "linestyle": "--"},
    "faint": {"linewidth": 0.9, "color": "#8a8a8a"},
    "dots": {"linestyle": "none", "marker": "o", "markersize": 3.5},
    "specks": {"linestyle": "none", "marker": "o", "markersize": 2.6, "markeredgewidth": 0},
    "crossed": {"linestyle": "none", "marker": "x", "markersize": 7, "zorder": 3},
    "marked": {"linestyle": "none", "marker": "D", "markersize": 8, "markeredgecolor": "white", "zorder": 4},
    "cross": {"linestyle": "none", "marker": "+", "markersize": 11, "markeredgewidth": 1.4},
    "rings": {"linestyle": "none", "marker": "o", "markersize": 7, "markerfacecolor": "none"},
    "linkage": {"linewidth": 2, "marker": "o", "markersize": 5.5, "markerfacecolor": "white", "zorder": 3},
}
_DPI = 110
_WIDTH = 11.0  # inches
_ARMS = np.array([[8, 1], [1, 8]])  # of a cross, in pixels; no label may cover them
_FEW_BREAKS = 40
_MOST_MARKS = 100  # lines; a timeline points at all


def write(chart: Chart, svg: Path, png: Path) -> None:
    with house_style():
        figure = draw(chart)
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
        figure.savefig(png, format="png", metadata={"Software": None}, pil_kwargs={"compress_level": 3})


def figure(chart: Chart) -> Figure:
    """For a caller to show, change or save."""
    with house_style():
        return draw(chart)


def draw(chart: Chart) -> Figure:
    """Margins are set by hand: an automatic layout would draw everything twice more."""
    if isinstance(chart, Picture):
        return _draw_picture(chart)
    stacked = chart.x_range is not None
    columns = 1 if stacked else chart.columns
    rows = math.ceil(len(chart.panels) / columns)
    title = textwrap.fill(chart.title, 95)
    top = 0.75 + 0.22 * title.count("\n") + (0.15 if any(panel.title for panel in chart.panels) else 0)
    gap = 0.18 if stacked else 1.05
    row_height = (2.1 if rows > 2 else 3.0) if stacked else min(6.0 if rows == 1 else 4.5, 9.0 / columns)
    row_height = chart.row_height or row_height
    height = top + 0.6 + rows * row_height + (rows - 1) * gap
    figure = Figure(figsize=(_WIDTH, height), dpi=_DPI)
    right = 0.93 if chart.panels[0].cells else 0.95 if chart.panels[0].field else 0.975
    between = 0.42 if chart.panels[0].cells else 0.26
    figure.subplots_adjust(0.085, 0.6 / height, right, 1 - top / height, between, gap / row_height)
    figure.suptitle(title, y=1 - 0.15 / height, fontsize=12)
    for place, panel in enumerate(chart.panels):
        axes = figure.add_subplot(rows, columns, place + 1)
        if panel.timeline:
            _draw_timeline(axes, panel.timeline, chart.marks, chart.x_range or (0, 0))
        elif panel.cells:
            draw_map(axes, panel, panel.cells)
        else:
            _draw_panel(axes, panel)
        if not stacked or place == rows - 1:
            axes.set_xlabel(panel.x_label or chart.x_label)
        else:
            axes.tick_params(labelbottom=False)
        if chart.x_range:
            start, end = chart.x_range
            axes.set_xlim(start - (end - start) * 0.012, end + (end - start) * 0.012)
            if end - start == 360:
                axes.xaxis.set_major_locator(MultipleLocator(30))
        name_ticks(axes, panel)
        for mark in chart.marks[:_MOST_MARKS]:
            axes.axvline(mark.x, color=_MARK, linewidth=0.7, linestyle=(0, (4, 3)), zorder=1)
        _draw_bands(axes, chart, figure if place == 0 else None)
        _draw_labels(axes, panel)
    return figure


def _draw_picture(picture: Picture) -> Figure:
    """Two panels stand side by side, and a third below them. The legend has a strip of its own at the foot."""
    title, count = textwrap.fill(picture.title, 95), len(picture.panels)
    labels = dict.fromkeys(series.label for panel in picture.panels for series in panel.series)
    heights = [6.5] if count == 1 else [4.4, 2.2][: count - 1]
    top, foot, gap = 0.8 + 0.22 * title.count("\n"), 0.75 + 0.22 * math.ceil(len(labels) / 4), 0.95
    height = top + foot + sum(heights) + gap * (len(heights) - 1)
    figure = Figure(figsize=(_WIDTH, height), dpi=_DPI)
    figure.suptitle(title, y=1 - 0.15 / height, fontsize=12)
    spacing: dict[str, Any] = {"wspace": 0.24, "hspace": gap / np.mean(heights), "height_ratios": heights}
    grid = figure.add_gridspec(len(heights), picture.columns, **spacing)
    grid.update(left=0.09, right=0.97, bottom=foot / height, top=1 - top / height)
    handles: dict[object, Artist] = {}
    for place, panel in enumerate(picture.panels):
        axes = figure.add_subplot(grid[0, place] if place < 2 else grid[1, :])
        _draw_panel(axes, replace(panel, to_scale=False), has_legend=False)
        low, high = panel.limits(axes.bbox.height / axes.bbox.width)
        axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), xlabel=panel.x_label)
        axes.ticklabel_format(style="plain")
        if panel.to_scale:
            axes.locator_params(nbins=6)
        elif high.real - low.real >= 360:
            axes.xaxis.set_major_locator(MultipleLocator((30 if place == 2 else 60) * ((high - low).real // 360)))
        _draw_labels(axes, panel)
        for label in axes.texts:  # a drawing's lines may leave no clear place
            label.set_bbox({"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 0.5})
        handles |= {line.get_label(): line for line in axes.lines}
    figure.legend(list(handles.values()), list(labels), loc="lower center", ncols=min(4, len(labels)), frameon=False)
    return figure


def _draw_panel(axes: Axes, panel: Panel, has_legend: bool = True) -> None:
    if field := panel.field:
        x, y = field.points.real, field.points.imag
        colors = axes.tripcolor(
            Triangulation(x, y, field.triangles), field.values, shading="gouraud", cmap="turbo", vmin=0
        )
        colors.set_rasterized(True)
        axes.figure.colorbar(colors, ax=axes, label=field.label, fraction=0.04, pad=0.02)
    for place, series in enumerate(panel.series):
        color = color_at(place if series.color is None else series.color)
        if series.style == "area":
            axes.fill(series.x, series.y, facecolor=color + "30", edgecolor=color, label=series.label)
        else:
            axes.plot(series.x, series.y, label=series.label, **{"color": color, **_STYLES[series.style]})
    if panel.breaks:
        x, before, after = np.array([(step.x, step.before, step.after) for step in panel.breaks]).T
        few = len(x) <= _FEW_BREAKS
        axes.vlines(x, before, after, colors=_BREAK, linestyles=":", linewidths=1.1 if few else 0.5)
        if few:
            axes.plot(x, before, "o", markersize=4, markerfacecolor="white", color=_BREAK)
            axes.plot(x, after, "o", markersize=4, color=_BREAK)
    axes.set_ylabel(panel.y_label)
    axes.set_title(panel.title, fontsize=9)
    axes.grid(color="#00000018", linewidth=0.6)
    named = [line for line in panel.series if line.label]
    axes.margins(y=0.2 if panel.breaks or named else 0.08)
    if not (panel.to_scale or any(np.nanmax(np.abs(series.y), initial=0) for series in panel.series)):
        axes.set_ylim(-1, 1)
    if panel.headroom:
        axes.update_datalim([(axes.dataLim.x0, axes.dataLim.y1 + panel.headroom * axes.dataLim.height)])
    if panel.to_scale:
        axes.margins(0.1)
        axes.set_aspect("equal", adjustable="datalim")
    if named and has_legend:
        # Handles are passed because matplotlib would drop a user's name that starts with an underscore.
        handles = [art for art in (*axes.lines, *axes.patches) if art.get_label() in {s.label for s in named}]
        axes.legend(
            handles=handles,
            loc="upper right",
            fontsize=8,
            ncols=min(4 if axes.bbox.width > 600 else 3, len(named)),
            framealpha=0.85,
        )


def _draw_timeline(axes: Axes, timeline: Timeline, marks: Sequence[Mark], x_range: tuple[float, float]) -> None:
    for row, (name, bars) in enumerate(timeline.rows):
        spans = [(start, end - start) for start, end in bars if end > start]
        axes.broken_barh(spans, (-row - 0.3, 0.35), color=color_at(row), lw=0)
        if moments := [mark.x for mark in marks if mark.label == name]:
            axes.plot(moments, [-row - 0.125] * len(moments), "D", markersize=6, color=_MARK, clip_on=False)
        clear = {"facecolor": "white", "linewidth": 0, "pad": 0.5} if marks else None
        if timeline.named_at_bars:  # from the first bar's end that has room beside it
            is_at_right = bars[0][0] > sum(x_range) / 2
            axes.text(
                bars[0][is_at_right], 0.08 - row, name, ha="right" if is_at_right else "left", va="bottom", size=8
            )
        else:
            axes.text(0.012, 0.1 - row, name, transform=axes.get_yaxis_transform(), va="bottom", bbox=clear)
    axes.set(ylim=(0.5 - len(timeline.rows), 0.6), yticks=[])
    axes.grid(axis="x", color="#00000018", linewidth=0.6)


def _draw_bands(axes: Axes, chart: Chart, legend_on: Figure | None) -> None:
    by_label: dict[str, list[Band]] = {}
    for band in chart.bands:
        by_label.setdefault(band.label, []).append(band)
    shades = {label: _SHADE_OF.get(label, _SHADES[(3 + n) % len(_SHADES)]) for n, label in enumerate(by_label)}
    for label, bands in by_label.items():
        limits = axes.get_ylim()
        spans = [(band.start, band.end - band.start) for band in bands]
        axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), color=shades[label], lw=0, zorder=0)
        axes.set_ylim(limits)
    if legend_on and by_label:
        patches = [Patch(facecolor=shade, edgecolor="#999999", label=label) for label, shade in shades.items()]
        legend_on.legend(
            handles=patches, loc="lower right", bbox_to_anchor=(0.98, axes.get_position().y1),
            ncols=len(patches), frameon=False, borderaxespad=0.1, fontsize=8,
        )  # fmt: skip


def _draw_labels(axes: Axes, panel: Panel) -> None:
    """Each label takes the place near its point that covers least of the curves and the other labels."""
    labels = [
        ([complex(step.x, y) for y in ((step.before + step.after) / 2, step.after, step.before)], step.label, _BREAK)
        for step in panel.breaks
        if step.label
    ] + [([point], text, "black") for point, text in panel.tags]
    if not labels:
        return
    axes.apply_aspect()
    axes.get_xlim()  # settles the limits, which the transform needs
    strokes = [np.column_stack([series.x, series.y]) for series in panel.series]
    strokes += [np.array([[step.x, step.before], [step.x, step.after]]) for step in panel.breaks[:_FEW_BREAKS]]
    dense = [stroke[:-1] + np.diff(stroke, axis=0) * share for stroke in strokes for share in np.linspace(0, 1, 25)]
    ink = axes.transData.transform(np.concatenate(dense))
    taken = [legend.get_window_extent()] if (legend := axes.get_legend()) else []
    for cross in (np.column_stack([own.x, own.y]) for own in panel.series if own.style == "cross"):
        taken += [Bbox([at - arm, at + arm]) for at in axes.transData.transform(cross) for arm in _ARMS]
    for points, text, color in labels:
        label = axes.annotate(text, (0, 0), (0, 0), textcoords="offset points", fontsize=8, color=color)
        label.set_annotation_clip(False)
        width, height = label.get_window_extent().size
        places: list[tuple[float, Bbox, complex, tuple[float, float]]] = []
        centres = axes.transData.transform([(point.real, point.imag) for point in points])
        reach = width + 12, 4 * height
        near = ink[((ink > centres.min(axis=0) - reach) & (ink < centres.max(axis=0) + reach)).all(axis=1)]
        for lift in (-0.5, 0.35, -1.35, 1.4, -2.4, 2.45, -3.45):
            for point, (x, y) in zip(points, centres.tolist(), strict=True):
                for shift in (7, -width - 7, -width / 2):
                    box = Bbox.from_bounds(x + shift - 2, y + lift * height - 1, width + 4, height + 2)
                    outside = axes.bbox.count_contains(box.corners()) < 4
                    cost = 1e4 * (box.count_overlaps(taken) + outside) + 30 * min(box.count_contains(near), 9)
                    places.append((cost + len(places), box, point, (shift, lift * height)))
        _, box, point, offset = min(places, key=lambda place: place[0])
        label.xy = (point.real, point.imag)
        label.set_position((offset[0] * 72 / _DPI, offset[1] * 72 / _DPI))
        label.set_verticalalignment("bottom")
        taken.append(box)
