"""Least squares from hundreds of starts at once, by the method of Levenberg and Marquardt.

scipy's takes one start at a time, and spends far longer on each call than these small problems take.
"""

from collections.abc import Callable

import numpy as np

from camcore.arrays import Floats

Misses = Callable[[Floats], Floats]  # from rows of unknowns, in an array of any shape, to rows of misses
_STEP = 1e-7
_TRIED = np.array([0.1, 1, 10])  # times the last damping
_AT_ONCE = 2_000_000  # numbers in one array of slopes


def costs_of(misses: Misses, rows: Floats) -> Floats:
    return np.nan_to_num((misses(rows) ** 2).sum(axis=-1), nan=np.inf, posinf=np.inf)


def descend(misses: Misses, rows: Floats, low: Floats, high: Floats, steps: int) -> Floats:
    """Each row after so many steps downhill, within the bounds. Unknowns must all be of the order of 1."""
    count = max(1, _AT_ONCE // (rows.shape[1] * max(misses(rows[:1]).shape[-1], rows.shape[1])))
    parts = [_descend(misses, rows[first : first + count], low, high, steps) for first in range(0, len(rows), count)]
    return np.concatenate(parts or [rows])


def _descend(misses: Misses, rows: Floats, low: Floats, high: Floats, steps: int) -> Floats:
    free = np.flatnonzero(low < high)
    shifts = np.vstack([np.zeros(rows.shape[1]), _STEP * np.eye(rows.shape[1])[free]])
    rows, damping, moving = rows.copy(), np.full(len(rows), 1e-2), np.arange(len(rows))
    for _ in range(steps):
        here = rows[moving]
        found = np.nan_to_num(misses(here[:, None] + shifts), nan=1e3, posinf=1e3, neginf=1e3)
        slopes, costs = (found[:, 1:] - found[:, :1]) / _STEP, (found[:, 0] ** 2).sum(axis=-1)
        downhill = -(slopes @ found[:, 0, :, None])[..., 0]
        # An unknown that presses on its bound stays there.
        can_move = np.where(downhill > 0, here[:, free] < high[free], here[:, free] > low[free])
        slopes *= can_move[..., None]
        normal = slopes @ slopes.transpose(0, 2, 1)
        dampings = np.maximum(damping[moving, None] * _TRIED, 1e-14 * np.einsum("nii->n", normal)[:, None] + 1e-14)
        damped = normal[:, None] + dampings[..., None, None] * np.eye(len(free))
        tried = np.repeat(here[:, None], len(_TRIED), axis=1)
        tried[..., free] += np.linalg.solve(damped, (downhill * can_move)[:, None, :, None])[..., 0]
        tried[..., free] = np.clip(tried[..., free], low[free], high[free])
        new_costs = costs_of(misses, tried)
        each, best = np.arange(len(here)), new_costs.argmin(axis=1)
        gains = costs - new_costs[each, best]
        rows[moving] = np.where(gains[:, None] > 0, tried[each, best], here)
        damping[moving] = np.where(gains > 0, dampings[each, best], 100 * damping[moving])
        has_arrived = (costs < 1e-20) | (damping[moving] > 1e6) | ((gains > 0) & (gains < 1e-6 * costs))
        if not len(moving := moving[~has_arrived]):
            break
    return rows
