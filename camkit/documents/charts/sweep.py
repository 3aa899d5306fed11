"""A sweep as curves over one key, as maps over two, or as dots over the first of more."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.documents.chart import Band, Cells, Chart, Panel, Series, Timeline
from camkit.documents.numbers import in_words
from camkit.documents.sweep import Axis, Swept, as_typed, is_a_number, verdict_of

_MOST_PANELS = 11
_MOST_CLASSES = 7
_DOTTED = 120  # values; a curve of more has no dots
_RED = 4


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


def _shown(swept: Swept) -> list[tuple[str, Floats]]:
    """Each number's label, and its values where they can be drawn."""
    shown = []
    for name in swept.shown[:_MOST_PANELS]:
        values, label = swept.numbers[name], in_words(swept.short[name])
        if np.isinf(values).any():
            label += " (left out where unbounded)"
        shown.append((label, np.where(np.isinf(values), np.nan, values)))
    return shown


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
        ends = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
        return [(float(ordered[first] - margin), float(ordered[last - 1] + margin)) for first, last in ends]

    verdicts = list(map(verdict_of, swept.rows))
    bands = [Band(*span, word) for word in sorted(set(verdicts)) for span in spans([own == word for own in verdicts])]
    panels = []
    for label, values in _shown(swept):
        y = np.full(len(ordered), np.nan)
        y[ranks] = values
        series = [] if ticks else [Series(ordered, y)]
        series += [Series(ordered, y, style="dots", color=0)] if ticks or len(y) <= _DOTTED else []
        panels.append(Panel(_wrapped(label), series, x_ticks=ticks))
    if faults := Counter(code for row in swept.rows for code in row.errors):
        codes = [code for code, _ in faults.most_common(_MOST_CLASSES)]
        rows = [(code, spans([code in row.errors for row in swept.rows])) for code in codes]
        panels.insert(0, Panel("errors", [], timeline=Timeline(rows), x_ticks=ticks))
    panels = panels or [Panel("", [], x_ticks=ticks)]
    return Chart(
        title, _label(axis), panels, (float(ordered[0] - margin), float(ordered[-1] + margin)), bands, row_height=1.7
    )


def _wrapped(label: str) -> str:
    return textwrap.fill(label, 24)


def _dots(swept: Swept, title: str, axis: Axis, settings: Indices) -> Chart:
    (places, ticks), sound = _scale(axis), np.array([row.ok for row in swept.rows], bool)
    x, panels = places[settings], []
    for label, y in _shown(swept):
        failing = Series(x[~sound], y[~sound], "not sound", "crossed", _RED)
        series = [failing, Series(x[sound], y[sound], "sound", "dots", 2)]
        panels.append(Panel(_wrapped(label), series, x_ticks=ticks))
    title += ". Each dot is a variant, at any values of the other keys"
    return Chart(title, _label(axis), panels or [Panel("", [])], columns=min(2, len(panels) or 1), row_height=2.8)


def _maps(swept: Swept, title: str, across: tuple[Axis, Indices], up: tuple[Axis, Indices]) -> Chart:
    (x_axis, columns), (y_axis, rows) = across, up

    def laid_out(values: Sequence[float] | Floats) -> Floats:
        cells = np.full((len(y_axis.values), len(x_axis.values)), np.nan)
        cells[rows, columns] = values
        return cells

    kept = laid_out([row.ok for row in swept.rows]) == 1
    faults = [" and ".join(row.errors) or verdict_of(row) for row in swept.rows]
    common = [fault for fault, _ in Counter(faults).most_common() if fault != "sound"]
    classes = ["sound", *common[: _MOST_CLASSES - 1], *(["others"] if common[_MOST_CLASSES - 1 :] else [])]
    verdicts = [classes.index(fault) if fault in classes else len(classes) - 1 for fault in faults]
    maps = [Cells(laid_out(verdicts), "verdict", kept, classes)]
    maps += [Cells(laid_out(values), label, kept) for label, values in _shown(swept)]
    blank = Panel(_label(y_axis), [], x_ticks=_names(x_axis), y_ticks=_names(y_axis))
    title += ". Outlined: sound. Hatched: not sound. Grey: no value"
    panels = [replace(blank, cells=cells) for cells in maps]
    return Chart(title, _label(x_axis), panels, columns=min(2, len(panels)), row_height=3.2)
