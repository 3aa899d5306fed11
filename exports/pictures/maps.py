"""A panel of coloured cells, and axes that count settings."""

import math
import textwrap
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap
from numpy.typing import NDArray

from camcore.arrays import runs_where
from camcore.documents.chart import Cells, Panel

_EMPTY = "#e4e4e4"
_TONES = {
    "good": ("#8fd19e",),
    "doubtful": ("#f3e27a", "#cdb94a", "#fbf5c4"),
    "bad": ("#f2955e", "#d95f5f", "#b69ad6", "#a8705a", "#e6a3cf", "#8a6fb5"),
    "none": ("#9a9a9a",),
}
_AS_CELLS: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "nearest"}
_CHARACTERS = 12  # of ticks' names in an inch


def draw_map(axes: Axes, panel: Panel, cells: Cells) -> None:
    values = np.ma.masked_invalid(cells.values)
    axes.set_facecolor(_EMPTY)
    if cells.classes:
        count = len(cells.classes)
        shades = {tone: cycle(own) for tone, own in _TONES.items()}
        colors = ListedColormap([next(shades[tone]) for _, tone in cells.classes])
        image = axes.imshow(values, colors, vmin=-0.5, vmax=count - 0.5, **_AS_CELLS)
        bar = axes.figure.colorbar(image, ax=axes, fraction=0.05, pad=0.02)
        bar.set_ticks(
            range(count), labels=[textwrap.fill(name, 11, break_long_words=False) for name, _ in cells.classes]
        )
        bar.ax.tick_params(length=0, labelsize=7.5)
    else:
        image = axes.imshow(values, colormaps["viridis"], **_AS_CELLS)
        if values.count():
            axes.figure.colorbar(image, ax=axes, fraction=0.05, pad=0.02).ax.ticklabel_format(useOffset=False)
        _hatch(axes, ~cells.kept & np.isfinite(cells.values))
    _outline(axes, cells.kept)
    axes.set_ylabel(panel.y_label)
    axes.set_title(cells.label, fontsize=9)


def _hatch(axes: Axes, marked: NDArray[np.bool_]) -> None:
    """One rectangle for each run of cells in a row."""
    boxes = []
    for y, row in enumerate(marked):
        for left, right in runs_where(row) - 0.5:
            boxes.append([(left, y - 0.5), (right, y - 0.5), (right, y + 0.5), (left, y + 0.5)])
    hatched = PolyCollection(boxes, facecolors="none", edgecolors="white", linewidths=0, hatch="///")
    axes.add_collection(hatched, autolim=False)


def _outline(axes: Axes, kept: NDArray[np.bool_]) -> None:
    """Along the cells' own edges: where between two cells the limit lies is not known."""
    upright = np.argwhere(np.diff(kept, axis=1, prepend=False, append=False)) - 0.5
    level = np.argwhere(np.diff(kept, axis=0, prepend=False, append=False)) - 0.5
    edges = [[(x, y), (x, y + 1)] for y, x in upright] + [[(x, y), (x + 1, y)] for y, x in level]
    for color, width in (("white", 4), ("black", 2)):
        lines = LineCollection(edges, colors=color, linewidths=width, capstyle="projecting", clip_on=False, zorder=3)
        axes.add_collection(lines, autolim=False)


def name_ticks(axes: Axes, panel: Panel) -> None:
    """As many as have room."""
    width, height = axes.bbox.width / axes.figure.dpi, axes.bbox.height / axes.figure.dpi
    if panel.x_ticks:
        names = [textwrap.fill(name, 10) for name in panel.x_ticks]
        longest = max(len(line) for name in names for line in name.splitlines() or [""])
        step = math.ceil(len(names) * (longest + 1.5) / (width * _CHARACTERS))
        axes.set_xticks(range(0, len(names), step), names[::step], fontsize=8)
    if panel.y_ticks:
        names = [textwrap.fill(name, 9) for name in panel.y_ticks]
        lines = max(name.count("\n") + 1 for name in names)
        step = math.ceil(len(names) * (lines + 1) / (height * 8))
        axes.set_yticks(range(0, len(names), step), names[::step], fontsize=8)
