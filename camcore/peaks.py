"""The greatest values of functions that are smooth between known breaks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Indices

# Nodes crowd toward the ends, and one sits just inside each, so that a peak beside a break shows.
_NODES = np.concatenate([[0, 1e-6], (1 - np.cos(np.linspace(0, np.pi, 33)[1:-1])) / 2, [1 - 1e-6, 1]])
_ZOOM = np.linspace(0, 1, 65)
_ZOOMS = 4  # each narrows a bracket 32 times, and the value's error a thousand times
_AROUND = np.arange(-4, 5)  # the samples of a zoom beside its highest
_POWERS = np.arange(7)
# From those samples: the polynomial through the middle seven, and the two seventh differences, which bound its error.
_TO_POLYNOMIAL = np.pad(np.linalg.inv(_AROUND[1:-1, None] ** _POWERS), ((0, 0), (1, 1))).T
_TO_ROUGHNESS = np.diff(np.eye(len(_AROUND)), 7)
_TO_SLOPE = np.diag(_POWERS[1:], -1).astype(float)  # from a polynomial's coefficients to its derivative's
_SMOOTH = 1e-10  # of the values; the polynomial's error is then about a hundredth of that
_ROUNDING = 1e-11  # of a value; a crest that stands no higher over its neighbours is level
_TIE = 1e-13  # of a peak; of two that are so nearly equal, rounding must not choose
_CONTENDERS = 64
_AT_ONCE = 7000  # angles

Piecewise = Callable[[Indices, Floats], Sequence[Floats]]


class Peak(NamedTuple):
    value: float
    angle: float
    piece: int


def grid(breaks: Floats) -> tuple[Indices, Floats]:
    """A row of angles for each piece, from one end to the other, and the pieces' numbers."""
    return np.arange(len(breaks) - 1)[:, None], breaks[:-1, None] + (breaks[1:] - breaks[:-1])[:, None] * _NODES


def find_peaks(breaks: Floats, quantities: Piecewise, values: Sequence[Floats] | None = None) -> list[Peak]:
    """The greatest value of each quantity: at the end of a piece, or where its slope is zero.

    `values` are the quantities on `grid(breaks)`, for a caller that has them already.
    """
    pieces, angles = grid(breaks)
    table = np.asarray(tabulated(quantities, pieces, angles) if values is None else values)
    flat = table.reshape(len(table), -1)
    best, where = flat.max(axis=1), flat.argmax(axis=1)
    peaks = [
        Peak(value, angle, piece)
        for value, angle, piece in zip(
            best.tolist(), angles.ravel()[where].tolist(), (where // len(_NODES)).tolist(), strict=True
        )
    ]
    if not np.isfinite(best).all():
        return peaks
    quantity, piece, node = _crests(table, best)
    if not len(quantity):
        return peaks
    values_found, angles_found = _summits(quantities, quantity, piece, angles[piece, node], angles[piece, node + 2])
    for which, value, angle, index in zip(
        quantity.tolist(), values_found.tolist(), angles_found.tolist(), piece.tolist(), strict=True
    ):
        if value - peaks[which].value > _TIE * abs(peaks[which].value):
            peaks[which] = Peak(value, angle, index)
    return peaks


def _summits(
    quantities: Piecewise, quantity: Indices, piece: Indices, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """The value and the angle of each crest. One zoom settles a smooth or level one, and a kink takes them all."""
    values, angles = np.empty((2, len(piece)))
    left = np.arange(len(piece))
    for _ in range(_ZOOMS):
        rows, close = np.arange(len(left)), low[:, None] + (high - low)[:, None] * _ZOOM
        found = np.array(quantities(piece[left, None], close))[quantity[left], rows]
        top = found.argmax(axis=1)
        rise, shift, is_smooth = _between_samples(found, top)
        values[left], angles[left] = found[rows, top] + rise, close[rows, top] + shift * (high - low) * _ZOOM[1]
        if is_smooth.all():
            break
        three = found[rows[:, None], np.minimum(np.maximum(top, 1), len(_ZOOM) - 2)[:, None] + np.arange(-1, 2)]
        is_open = ~is_smooth & ~(values[left] - three.min(axis=1) < _ROUNDING * (1 + np.abs(values[left])))
        if not is_open.any():
            break
        left, rows, top = left[is_open], rows[is_open], top[is_open]
        low, high = close[rows, np.maximum(top - 1, 0)], close[rows, np.minimum(top + 1, len(_ZOOM) - 1)]
    return values, angles


@np.errstate(all="ignore")
def _between_samples(samples: Floats, top: Indices) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """How far each row's crest lies above its highest sample, and beside it in samples; and whether that is known.

    Both are zero where it is not: beside an end, and where no polynomial follows the samples.
    """
    middle = np.minimum(np.maximum(top, _AROUND[-1]), len(_ZOOM) - 1 - _AROUND[-1])
    near = samples[np.arange(len(top))[:, None], middle[:, None] + _AROUND]
    highest = near[:, _AROUND[-1], None]
    near = near - highest
    polynomial = near @ _TO_POLYNOMIAL
    slope = polynomial @ _TO_SLOPE
    bend = slope @ _TO_SLOPE
    shift = -slope[:, 0] / bend[:, 0]
    for _ in range(2):  # Newton's method
        powers = shift[:, None] ** _POWERS
        step = np.vecdot(slope, powers) / np.vecdot(bend, powers)
        shift = shift - step
    is_smooth = np.abs(near @ _TO_ROUGHNESS).max(axis=1) < _SMOOTH * (np.abs(highest[:, 0]) - near.min(axis=1))
    is_smooth &= (middle == top) & (np.abs(shift) < 1) & (np.abs(step) < 1e-5) & (bend[:, 0] < 0)
    rise = np.maximum(np.vecdot(polynomial, powers), 0)
    return np.where(is_smooth, rise, 0), np.where(is_smooth, shift, 0), is_smooth


def tabulated(quantities: Piecewise, pieces: Indices, angles: Floats) -> Sequence[Floats] | Floats:
    """So many pieces at a time, since working a quantity out takes far more memory than holding it."""
    if len(pieces) <= (count := _AT_ONCE // angles.shape[1]):
        return quantities(pieces, angles)
    rows = [slice(first, first + count) for first in range(0, len(pieces), count)]
    return np.concatenate([np.array(quantities(pieces[own], angles[own])) for own in rows], axis=1)


def _crests(table: Floats, best: Floats) -> tuple[Indices, Indices, Indices]:
    """The quantity, the piece and the node before each sampled crest that may hide a value over the best so far."""
    inner, before, after = table[..., 1:-1], table[..., :-2], table[..., 2:]
    height = inner - np.minimum(before, after)
    # A crest can hide no more than its own height above its neighbours, scaled for uneven nodes.
    hopeful = (inner >= before) & (inner >= after) & (inner + 4 * height > best[:, None, None])
    above_rounding = height > _ROUNDING * (1 + np.abs(best))[:, None, None]
    quantity, piece, node = np.nonzero(hopeful & above_rounding)
    if len(quantity) <= _CONTENDERS:
        return quantity, piece, node
    # Only the highest of each quantity are kept.
    order = np.lexsort((-inner[quantity, piece, node], quantity))
    rank = np.arange(len(order)) - np.searchsorted(quantity[order], quantity[order])
    keep = order[rank < _CONTENDERS]
    return quantity[keep], piece[keep], node[keep]
