"""The normal equations of a periodic quintic spline, and where each number goes in them.

Each row of its least squares lies in one span, and has that span's six B-splines. Span 0 ends at the first knot.
"""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, cast

import numpy as np

from camcore.arrays import Floats, Indices

DEGREE = 5
TERMS = DEGREE + 1

_BAND = 2 * DEGREE + 1
_PAIRS = np.array(np.tril_indices(TERMS))
_UNITS = np.eye(TERMS)
_STEPS = (np.arange(TERMS) - np.arange(TERMS)[:, None]) % TERMS  # from the slot of a span's first B-spline to each slot
_MOST_ROWS, _MOST_UNKNOWNS = 1000, 48  # of a matrix that is quicker to square whole, zeros and all
_ROW_NUMBERS = np.arange(_MOST_ROWS).repeat(TERMS)


class Layout(NamedTuple):
    """It depends only on the kinds of the knots."""

    sources: Indices  # the knot at each place of the knot vector, which starts a span before the first knot
    turns: Floats  # and the periods by which it is shifted there
    slots: Floats  # coefficients of six splines, such that each of a span's B-splines is in one of them
    columns: Indices  # for each B-spline from the first knot's on, its unknown; those under one dwell share theirs
    size: int  # how many unknowns there are
    places: Indices  # by span and slot, the unknown


@lru_cache(maxsize=4)  # a break that is being moved leaves it as it is
def layout_of(orders: tuple[int, ...], dwells: tuple[bool, ...]) -> Layout | None:
    """For knots at which those derivatives may step, and from which the curve is level. None if they are too few."""
    repeats = [TERMS - order for order in orders]
    firsts = list(accumulate(repeats, initial=-1))  # the first B-spline of each span
    count = firsts[-1] + 1
    if count <= DEGREE:
        return None
    ring = _ring([first for first, is_level in zip(firsts[1:], dwells, strict=True) if is_level], count)
    columns, of_spans = np.array(ring + ring[:DEGREE]), np.array(firsts)
    places = columns[:count].take(of_spans[:, None] + _STEPS.take(of_spans, 0, mode="wrap"), mode="wrap")
    own = [n for n, times in enumerate(repeats) for _ in range(times)]
    sources, turns = np.array(own[-TERMS:] + own + own[:TERMS]), np.zeros(count + 2 * TERMS)
    turns[:TERMS], turns[-TERMS:] = -1, 1
    slots = _UNITS.take(np.arange(-1, count + DEGREE), 0, mode="wrap")
    return Layout(sources, turns, slots, columns, max(ring) + 1, places)


def _ring(dwells: list[int], count: int) -> list[int]:
    """The unknown of each B-spline. `dwells` holds the first B-spline of each level span."""
    is_new = [1] * count
    for first in dwells:
        for n in range(first + 1, first + TERMS):
            is_new[n % count] = 0
    size = max(sum(is_new), 1)
    # Taken from both ends in turn, neighbours round the ring stay near each other, and the equations stay banded.
    folded = [*range(0, size, 2), *reversed(range(1, size, 2))]
    return [folded[number - 1] for number in accumulate(is_new)]


class Rows(NamedTuple):
    splines: Floats  # by row and slot
    wanted: Floats  # of the first rows; the others want 0
    weights: Floats
    spans: Indices


class Whole:
    """From the whole matrix of the rows, which takes the fewest calls. `band` is the lower one, as LAPACK takes it."""

    def __init__(self, rows: Rows, layout: Layout) -> None:
        count, size = len(rows.spans), layout.size
        cells = (count * layout.places).take(rows.spans, 0).ravel() + _ROW_NUMBERS[: count * TERMS]
        matrix = cast(Floats, np.bincount(cells, rows.splines.ravel(), (size + 1) * count)).reshape(-1, count)
        matrix[size, : len(rows.wanted)] = rows.wanted
        matrix *= rows.weights
        self._matrix, square = matrix, matrix.dot(matrix.T)
        # In rows that are longer by one, the diagonal is the first column. LAPACK reads nothing past the matrix's edge.
        self.band, self.sums = square.ravel()[:-1].reshape(size, -1)[:, :_BAND].T, square[size, :size]

    def misses(self, unknowns: Floats) -> Floats:
        return self._matrix[-1] - unknowns.dot(self._matrix[:-1])


class BySpans:
    """The same from one block for each span, in a time that grows only as the rows do."""

    def __init__(self, rows: Rows, layout: Layout) -> None:
        ends = np.append(np.flatnonzero(rows.spans[1:] != rows.spans[:-1]) + 1, len(rows.spans))
        starts, size = np.append(0, ends[:-1]), layout.size
        self._lengths, self._places = ends - starts, layout.places[rows.spans[starts]].T
        self._splines = np.multiply(rows.splines.T, rows.weights, order="C")
        self._wanted = np.append(rows.wanted, np.zeros(len(rows.spans) - len(rows.wanted))) * rows.weights
        products = np.add.reduceat(np.multiply(*self._splines[_PAIRS]), starts, 1)
        one, other = self._places[_PAIRS]
        below = np.abs(one - other)
        products[(below == 0) & (_PAIRS[0] != _PAIRS[1])[:, None]] *= 2  # under a dwell it counts both ways
        band = np.bincount((_BAND * np.minimum(one, other) + below).ravel(), products.ravel(), _BAND * size)
        sums = np.add.reduceat(self._splines * self._wanted, starts, 1)
        self.band, self.sums = band.reshape(size, _BAND).T, np.bincount(self._places.ravel(), sums.ravel(), size)

    def misses(self, unknowns: Floats) -> Floats:
        return self._wanted - np.einsum("ij,ij->j", self._splines, unknowns[self._places].repeat(self._lengths, 1))


def equations_of(rows: Rows, layout: Layout) -> Whole | BySpans:
    is_small = len(rows.spans) <= _MOST_ROWS and layout.size <= _MOST_UNKNOWNS
    return Whole(rows, layout) if is_small else BySpans(rows, layout)
