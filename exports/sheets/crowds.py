"""Places the names of a view that has very many, as the scheme of a long chain does.

`placing` weighs each annotation against every other, many times over. Here the ink is kept in a grid of small cells, so
a name takes the same time however many there are.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from camcore.arrays import Indices, Points
from camcore.documents.sheet import Stroke
from camcore.geometry.segments import Segment
from exports.sheets.marks import Mark, Text, extent

_CELL = 0.4  # mm
_BORDER = 70.0  # mm round the view, which is further than a name stands from its point
_MOST_CELLS = 2000  # each way; a view that needs more is at a scale that no paper takes


def place_names(view: Sequence[Mark], names: Iterable[Iterable[Sequence[Mark]]]) -> Iterator[Mark]:
    """Each name, given as its options, takes the first that is free; or else that which covers least."""
    ink = _Ink(view)
    for options in names:
        best, least = [], math.inf
        for marks in options:
            if (covered := ink.covered_by(marks)) < least:
                best, least = list(marks), covered
            if not covered:
                break
        ink.add(best)
        yield from best


class _Ink:
    def __init__(self, view: Sequence[Mark]) -> None:
        low, high = extent(view)
        self._origin, size = low - _BORDER * (1 + 1j), high - low + 2 * _BORDER * (1 + 1j)
        self._cell = max(_CELL, size.real / _MOST_CELLS, size.imag / _MOST_CELLS)
        shape = math.ceil(size.real / self._cell), math.ceil(size.imag / self._cell)
        self._all, self._texts = np.zeros(shape, int), np.zeros(shape, int)
        self.add(view)

    def add(self, marks: Sequence[Mark]) -> None:
        for mark in marks:
            if isinstance(mark, Text):
                box = self._box(mark)
                self._all[box] += 1
                self._texts[box] += 1
            elif isinstance(mark, Stroke):
                for segment in mark.segments:
                    self._all[self._cells(segment)] += 1

    def covered_by(self, marks: Sequence[Mark]) -> int:
        """A text should cover nothing, and its pointer no text."""
        texts = sum(int(self._all[self._box(mark)].sum()) for mark in marks if isinstance(mark, Text))
        pointers = (segment for mark in marks if isinstance(mark, Stroke) for segment in mark.segments)
        return texts + sum(int(self._texts[self._cells(segment)].sum()) for segment in pointers)

    def _box(self, text: Text) -> tuple[slice, slice]:
        """Of a text that stands upright, with a cell to spare at each end."""
        low, _, high, _ = ((corner - self._origin) / self._cell for corner in text.corners)
        return slice(max(int(low.real) - 1, 0), int(high.real) + 2), slice(max(int(low.imag), 0), int(high.imag) + 1)

    def _cells(self, segment: Segment) -> tuple[Indices, Indices]:
        steps = math.ceil(segment.length / self._cell) or 1
        points: Points = (segment.trace(np.arange(steps + 1) / steps)[0] - self._origin) / self._cell
        return points.real.astype(int), points.imag.astype(int)
