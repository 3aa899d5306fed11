"""Which points are mistakes: a speck of dirt, or a slip of the pen. Each row is a y at a rising x."""

import math

import numpy as np

from camcore.arrays import Floats, Indices
from camkit.cams.fitting.noise import both_sides, misses_of

_STRAY = 6.0  # standard deviations, past which a lone point is a mistake
_MOST_STRAYS = 0.03  # of the points; more are the shape


def strays(x: Floats, y: Floats, noise: Floats, is_closed: bool) -> Indices:
    """The rows that stand off, up to three in a row, from neighbours that agree without them. A corner does not."""
    count = len(x)
    if is_closed:
        turns, rows = np.divmod(np.arange(-8, count + 8), count)
        x, y, noise = x[rows] + math.tau * turns, y[rows], noise[rows]
    found = np.unique((_strays(x, y, noise) - 8 * is_closed) % count)
    return found if len(found) <= max(2, _MOST_STRAYS * count) else found[:0]


def _strays(x: Floats, y: Floats, noise: Floats) -> Indices:
    found: list[int] = []
    rows = np.arange(6, len(x) - 7)
    if not len(rows):
        return np.array(found, int)
    sizes = np.abs(misses_of(x, y, rows, both_sides(2))) / noise[rows]
    suspects = rows[np.argsort(-sizes)][: int((sizes > _STRAY).sum())]
    for row in suspects[:500].tolist():
        if any(abs(row - other) < 4 for other in found):
            continue
        for group in (list(range(row - back, row - back + size)) for size in (1, 2, 3) for back in range(size)):
            if _stands_off(x, y, noise, group):
                found += group
                break
    return np.array(found, int)


def _stands_off(x: Floats, y: Floats, noise: Floats, group: list[int]) -> bool:
    others = np.r_[group[0] - 4 : group[0], group[-1] + 1 : group[-1] + 5]
    scale = x[others[-1]] - x[others[0]]
    basis, own = (np.vander((x[rows] - x[group[0]]) / scale, 6) for rows in (others, group))
    inverse = np.linalg.pinv(basis)
    terms = inverse @ y[others]
    off = y[group] - own @ terms
    unrest, local = float(np.abs(y[others] - basis @ terms).max()), float(noise[others].max())
    least = max(_STRAY * local, 15 * (unrest - 1.5 * local))
    if (np.abs(off) / np.sqrt(1 + ((own @ inverse) ** 2).sum(axis=1))).min() <= least:
        return False
    # The points of a corner lie where one of its sides leads.
    sides = (own[:, 3:] @ np.linalg.pinv(basis[half, 3:]) @ y[others[half]] for half in (slice(4), slice(4, 8)))
    return all(((y[group] - led) / off).mean() > 0.3 for led in sides)
