"""A sweep as curves over one key, as maps over two, or as dots over the first of more."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Indices, runs_where
from camcore.documents.chart import Band, Cells, Chart, Panel, Series, Style, Timeline, Tone
from camkit.documents.numbers import in_words
from camkit.documents.sweep import Axis, Row, Swept, as_typed, is_a_number, verdict_of

_MOST_PANELS = 11
_MOST_CLASSES = 5
_ROWS = 4  # of findings in a panel
_DOTTED = 120  # values; a curve of more has no dots
_WARNS = "sound, but warns"
_LOOKS: dict[str, tuple[Style, int]] = {"sound": ("dots", 2), _WARNS: ("rings", 6), "not sound": ("crossed", 4)}
_OTHERS = {"doubtful": "other warnings", "bad": "other errors"}


def sweep_chart(swept: Swept) -> Chart:
    settings = np.unravel_index(swept.places, swept.shape)
    varied = [(axis, own) for axis, own in zip(swept.axes, settings, strict=True) if len(axis.values) > 1]
    title = f"{swept.title}: sweep"
    if len(swept.rows) < np.prod(swept.shape):
        title += f", interrupted after {len(swept.rows):,} of {np.prod(swept.shape):,} variants"
    if len(varied) == 2:
        return _maps(swept, title, *varied)
    axis, own = varied[0] if varied else (swept.axes[0], settings[0])
    return _dots(swept, title, axis, own) if varied[1:] else _curves(swept, title, axis, own)


def _label(axis: Axis) -> str:
    first, *others = axis.keys
    return f"{first}{', ' if axis.unit else ''}{axis.unit}" + (f" (with {', '.join(others)})" if others else "")


def _names(axis: Axis) -> list[str]:
    return [as_typed(values[0], 5) for values in axis.values]


def _scale(axis: Axis) -> tuple[Floats, Sequence[str]]:
    """Where each setting lies along x, and the settings' names if that is no more than their count."""
    first = [values[0] for values in axis.values]
    if all(map(is_a_number, first)) and len(set(first)) == len(first):
        return np.array(first, float), ()
    return np.arange(len(first), dtype=float), _names(axis)


def _shown(swept: Swept) -> list[tuple[str, Floats, NDArray[np.bool_]]]:
    """Each number's label, its values where they can be drawn, and where it is unbounded."""
    columns = [(in_words(swept.short[name]), swept.numbers[name]) for name in swept.shown[:_MOST_PANELS]]
    return [(label, np.where(np.isinf(values), np.nan, values), np.isinf(values)) for label, values in columns]


def _doubts(row: Row) -> list[str]:
    """Its warnings but those of jumps, which most cams have, and whose size is a number of its own."""
    doubts = [code for code in row.warnings if code != "acceleration-jump"]
    return [*doubts, "other branch"] if row.other_branch else doubts


def _standing(row: Row) -> str:
    return _WARNS if row.ok and _doubts(row) else verdict_of(row)


def _curves(swept: Swept, title: str, axis: Axis, settings: Indices) -> Chart:
    places, ticks = _scale(axis)
    ordered = np.sort(places)
    gaps = np.diff(ordered) if len(ordered) > 1 else np.ones(1)
    # Between two values with different verdicts it stays white, since where the verdict changes is not known.
    margin = gaps.min() * (0.4 if ticks else 0.1)
    ranks = np.searchsorted(ordered, places[settings])

    def spans(holds: Sequence[bool]) -> list[tuple[float, float]]:
        marked = np.zeros(len(ordered), bool)
        marked[ranks] = holds
        ends = runs_where(marked)
        return [(float(ordered[first] - margin), float(ordered[last - 1] + margin)) for first, last in ends]

    verdicts = list(map(_standing, swept.rows))
    bands = [Band(*span, word) for word in sorted(set(verdicts)) for span in spans([own == word for own in verdicts])]
    panels = []
    remarks = [
        [*row.errors, *(f"{code} (warning)" for code in _doubts(row) if code not in row.errors)] for row in swept.rows
    ]
    for label, values, unbounded in _shown(swept):
        for place in np.flatnonzero(unbounded):
            remarks[place].append(f"{label.partition(',')[0]} is unbounded")
        y = np.full(len(ordered), np.nan)
        y[ranks] = values
        series = [] if ticks else [Series(ordered, y)]
        series += [Series(ordered, y, style="dots", color=0)] if ticks or len(y) <= _DOTTED else []
        panels.append(Panel(_wrapped(label), series, x_ticks=ticks))
    names = list(dict.fromkeys([*(code for row in swept.rows for code in row.errors), *chain(*remarks)]))
    for first in reversed(range(0, len(names), _ROWS)):
        rows = [(name, spans([name in own for own in remarks])) for name in names[first : first + _ROWS]]
        panels.insert(0, Panel("findings", [], timeline=Timeline(rows, named_at_bars=True), x_ticks=ticks))
    panels = panels or [Panel("", [], x_ticks=ticks)]
    return Chart(
        title, _label(axis), panels, (float(ordered[0] - margin), float(ordered[-1] + margin)), bands, row_height=1.7
    )


def _wrapped(label: str) -> str:
    return textwrap.fill(label, 26, max_lines=2, placeholder="…")


def _dots(swept: Swept, title: str, axis: Axis, settings: Indices) -> Chart:
    (places, ticks), verdicts = _scale(axis), np.array(list(map(_standing, swept.rows)))
    x, panels = places[settings], []
    for label, y, unbounded in _shown(swept):
        series = [
            Series(x[verdicts == word], y[verdicts == word], word, *look)
            for word, look in _LOOKS.items()
            if word in verdicts
        ]
        panels.append(Panel(_wrapped(label), series, "left out where unbounded" * bool(unbounded.any()), x_ticks=ticks))
    title += ". Each dot is a variant, at any values of the other keys"
    return Chart(title, _label(axis), panels or [Panel("", [])], columns=min(2, len(panels) or 1), row_height=2.8)


def _class_of(row: Row) -> tuple[str, Tone]:
    if row.refused is not None:
        return "no design", "none"
    if row.errors:
        return ", ".join(row.errors), "bad"
    return (f"warns: {', '.join(_doubts(row))}", "doubtful") if _doubts(row) else ("sound", "good")


def _maps(swept: Swept, title: str, across: tuple[Axis, Indices], up: tuple[Axis, Indices]) -> Chart:
    (x_axis, columns), (y_axis, rows) = across, up

    def laid_out(values: Sequence[float] | Floats) -> Floats:
        cells = np.full((len(y_axis.values), len(x_axis.values)), np.nan)
        cells[rows, columns] = values
        return cells

    kept = laid_out([row.ok for row in swept.rows]) == 1
    each = list(map(_class_of, swept.rows))
    rare = {own for own, _ in Counter(each).most_common()[_MOST_CLASSES:] if own[1] in _OTHERS}
    each = [(_OTHERS[own[1]], own[1]) if own in rare else own for own in each]
    classes = sorted(set(each), key=lambda own: (get_args(Tone).index(own[1]), own[0]))
    maps = [Cells(laid_out([classes.index(own) for own in each]), "verdict", kept, classes)]
    for label, values, unbounded in _shown(swept):
        maps.append(Cells(laid_out(values), label + " (left out where unbounded)" * bool(unbounded.any()), kept))
    blank = Panel(_label(y_axis), [], x_ticks=_names(x_axis), y_ticks=_names(y_axis))
    title += ". Outlined: sound. Hatched: not sound. Grey: no value"
    panels = [replace(blank, cells=cells) for cells in maps]
    return Chart(title, _label(x_axis), panels, columns=min(2, len(panels)), row_height=3.2)
