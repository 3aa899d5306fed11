"""Where each number goes in a periodic quintic spline's normal equations. That depends only on the kinds of its knots.

The rows of the least squares come in groups, each of which has one span's six B-splines. The points before the first
knot are a group, then those of each span, and then the rows of each span's penalty.
"""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices

DEGREE = 5
BAND = 2 * DEGREE + 1
TERMS = DEGREE + 1
# The products of a row that the equations sum: of its B-splines in pairs, and then of each with the wanted value.
FACTORS = np.array(np.tril_indices(TERMS + 1))[:, :-1]

_PAIRS = FACTORS[:, :-TERMS]
_IS_MIXED = (_PAIRS[0] != _PAIRS[1])[:, None]
_SLOTS = np.arange(TERMS)[:, None]
_UNITS = np.eye(TERMS)


class Layout(NamedTuple):
    sources: Indices  # the knot at each place of the knot vector, which starts a span before the first knot
    turns: Indices  # and the periods by which it is shifted there
    slots: Floats  # coefficients of six splines, such that each of a span's B-splines is in one of them
    columns: Indices  # for each B-spline from the first knot's on, its unknown; those under one dwell share theirs
    size: int  # of the equations
    places: Indices  # by slot and group, the unknown
    cells: Indices  # by product and group: its place in the band, column by column, or in the right side after that
    shares: Floats  # likewise: 2 where two B-splines share an unknown, since the product then counts both ways


@lru_cache(maxsize=4)  # a break that is being moved leaves it as it is
def layout_of(orders: tuple[int, ...], dwells: tuple[bool, ...]) -> Layout | None:
    """For knots at which those derivatives may step, and from which the curve is level. None if they are too few."""
    repeats = [TERMS - order for order in orders]
    firsts = list(accumulate(repeats, initial=-1))  # the first B-spline of each span
    count = firsts[-1] + 1
    if count <= DEGREE:
        return None
    turns, own = np.divmod(np.arange(-TERMS, count + TERMS), count)
    ring = _ring([first for first, is_level in zip(firsts[1:], dwells, strict=True) if is_level], count)
    size = int(ring.max()) + 1

    of_groups = np.array(firsts + firsts[1:])
    places = ring.take(of_groups + (_SLOTS - of_groups) % TERMS, mode="wrap")
    one, other = places.take(_PAIRS, 0)
    below = np.abs(one - other)
    cells = np.concatenate([BAND * np.minimum(one, other) + below, BAND * size + places])
    shares = np.ones(cells.shape)
    shares[:-TERMS] += _IS_MIXED & (below == 0)
    sources = np.arange(len(orders)).repeat(repeats)[own]
    slots = _UNITS.take(np.arange(-1, count + DEGREE), 0, mode="wrap")
    return Layout(sources, turns, slots, np.concatenate([ring, ring[:DEGREE]]), size, places, cells, shares)


def _ring(dwells: list[int], count: int) -> Indices:
    """The unknown of each B-spline. `dwells` holds the first B-spline of each level span."""
    is_new = [1] * count
    for first in dwells:
        for n in range(first + 1, first + TERMS):
            is_new[n % count] = 0
    size = max(sum(is_new), 1)
    numbers = 2 * ((np.array(is_new).cumsum() - 1) % size)
    # Taken from both ends in turn, neighbours round the ring stay near each other, and the equations stay banded.
    return np.minimum(numbers, 2 * size - 1 - numbers)
