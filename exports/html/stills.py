"""A `Still` on the page. Only its lines are SVG: its words are the page's own, so they keep their size on a phone."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from camcore.arrays import Points
from camcore.documents.chart import Panel, Series, Still
from camcore.units import number
from exports.html.plots import BOX, svg_path, ticks_between
from exports.palette import color_at

_NARROWEST = 270  # px, of a plot on a phone, where labels are most crowded
_LETTER, _LINE, _GAP = 7.0, 16, 7  # px
# By style, what is drawn at each point. A stroke of no length shows its round cap, which no stretching deforms.
_MARKS = {"specks": "h0", "dots": "h0", "rings": "h0", "cross": "m-22 0h44m-22 -22v44"}


def still(chart: Still) -> dict[str, Any]:
    every = [(series, place) for panel in chart.panels for place, series in enumerate(panel.series)]
    legend = {series.label: _look(series, place) for series, place in every if series.label}
    return {"title": chart.title, "legend": legend, "views": [_view(panel, chart.x_label) for panel in chart.panels]}


def _look(series: Series, place: int) -> dict[str, Any]:
    sample = f"M0 0{_MARKS[series.style]}" if series.style in _MARKS else "M-42 0h84"  # for the legend
    return {"style": series.style, "color": color_at(place if series.color is None else series.color), "sample": sample}


def _view(panel: Panel, x_label: str) -> dict[str, Any]:
    low, high = panel.extent
    # Its height over its width.
    shape = round(min(max((high - low).imag / (high - low).real, 0.4), 0.9), 2) if panel.to_scale else 0.7
    low, high = panel.limits(shape)

    def placed(points: Any) -> Any:
        """As shares of the plot, from its top left corner."""
        return (points.real - low.real) / (high - low).real + 1j * (high.imag - points.imag) / (high - low).imag

    def ticks(first: float, last: float, most: int) -> list[tuple[str, str]]:
        values = ticks_between(first, last, most)
        return [(number(100 * (at - first) / (last - first), 2), f"{at + 0:.9g}") for at in values.tolist()]

    lines = [placed(series.x + 1j * series.y) for series in panel.series]
    across = ticks(low.real, high.real, 5)
    x_label = panel.x_label or x_label
    if x_label.endswith("°") and (step := 90 * int((high - low).real // 360)):
        degrees = range(math.ceil(low.real / step) * step, math.floor(high.real) + 1, step)
        across = [(number(100 * placed(complex(at)).real, 2), str(at)) for at in degrees]
    elif max(len(text) for _, text in across) > 5:
        across = across[::2]
    up = ticks(low.imag, high.imag, 6 if shape > 0.6 else 4)
    return {
        "panel": panel,
        "x_label": x_label,
        "shape": shape,
        "across": across,
        "up": up,
        "margin": max(4, *(len(text) for _, text in up)),
        "series": [{**_look(own, place), "path": _drawn(own, lines[place])} for place, own in enumerate(panel.series)],
        "tags": list(_tags([(placed(point), text) for point, text in panel.tags], lines, shape)),
    }


def _drawn(series: Series, line: Points) -> str:
    if series.style not in _MARKS:
        return svg_path(line * BOX, 1)
    places, mark = (line[np.isfinite(line)] * BOX).tolist(), _MARKS[series.style]
    return "".join(f"M{number(at.real, 1)} {number(at.imag, 1)}{mark}" for at in places)


def _tags(tags: list[tuple[complex, str]], lines: list[Points], shape: float) -> Iterator[dict[str, str]]:
    """Each takes the place beside its point that covers least of the lines and the other labels."""
    size = np.array([_NARROWEST, _NARROWEST * shape])
    ink = np.concatenate([*lines, *(np.linspace(line[:-1], line[1:], 9).ravel() for line in lines if len(line) < 500)])
    pixels = np.column_stack([ink.real, ink.imag]) * size
    taken: list[tuple[Any, Any]] = []
    for point, text in tags:
        extent, at = np.array([_LETTER * len(text), _LINE]), np.array([point.real, point.imag]) * size
        choices: list[tuple[Any, ...]] = []
        for row, side in product((-1, 1, 0, -2, 2, -3, 3), (1, -1, 0)):
            shift = np.array([side * _GAP, np.sign(row) * _GAP / 2 + (row - np.sign(row)) * _LINE])
            share = (np.array([side, np.sign(row)]) - 1) / 2  # of its own size
            first = at + shift + share * extent
            last = first + extent
            clashes = sum(((first < end) & (last > start)).all() for start, end in taken)
            clashes += (first < 0).any() or (last > size).any() or not (row or side)
            covered = ((pixels > first) & (pixels < last)).all(axis=1).any()
            choices.append((100 * clashes + 10 * covered + 6 * max(abs(row) - 1, 0), len(choices), first, shift, share))
        *_, first, shift, share = min(choices, key=lambda choice: choice[:2])
        taken.append((first, first + extent))
        left, top = (f"calc({100 * a:.2f}% + {b:g}px)" for a, b in zip((point.real, point.imag), shift, strict=True))
        yield {"text": text, "left": left, "top": top, "shift": f"{100 * share[0]:g}%,{100 * share[1]:g}%"}
