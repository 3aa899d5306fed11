"""The greatest values of functions that are smooth between known breaks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices

# Nodes crowd toward the ends, and one sits just inside each, so that a peak beside a break shows.
_NODES = np.concatenate([[0, 1e-6], (1 - np.cos(np.linspace(0, np.pi, 33)[1:-1])) / 2, [1 - 1e-6, 1]])
_ZOOM = np.linspace(0, 1, 65)
_ZOOMS = 4  # each narrows a bracket 32 times, and the value's error a thousand times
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
    low, high, rows = angles[piece, node], angles[piece, node + 2], np.arange(len(piece))
    for _ in range(_ZOOMS):
        close = low[:, None] + (high - low)[:, None] * _ZOOM
        found = np.array(quantities(piece[:, None], close))[quantity, rows]
        top = found.argmax(axis=1)
        low, high = close[rows, np.maximum(top - 1, 0)], close[rows, np.minimum(top + 1, len(_ZOOM) - 1)]
    for which, value, angle, index in zip(quantity, found[rows, top], close[rows, top], piece, strict=True):
        if value > peaks[which].value:
            peaks[which] = Peak(float(value), float(angle), int(index))
    return peaks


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
    above_rounding = height > 1e-11 * (1 + np.abs(best))[:, None, None]
    quantity, piece, node = np.nonzero(hopeful & above_rounding)
    if len(quantity) <= _CONTENDERS:
        return quantity, piece, node
    # Only the highest of each quantity are kept.
    order = np.lexsort((-inner[quantity, piece, node], quantity))
    rank = np.arange(len(order)) - np.searchsorted(quantity[order], quantity[order])
    keep = order[rank < _CONTENDERS]
    return quantity[keep], piece[keep], node[keep]
