"""Curves that are known at even steps round a turn, a row for each candidate. A place on one is counted in steps."""

from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices, Points, dot

_HAIR = 1e-3  # of a step, for slopes
_CROSSINGS = 2  # places at which a path may pass its first point


def between(values: Any, places: Floats) -> Any:
    """By the cubic through the four nearest steps. With steps of 2° it is good to about 1e-6 of a linkage's size."""
    below = np.floor(np.nan_to_num(places))
    t, total = places - below, 0
    weights = -t * (t - 1) * (t - 2) / 6, (t * t - 1) * (t - 2) / 2, -t * (t + 1) * (t - 2) / 2, t * (t * t - 1) / 6
    steps = np.broadcast_to(below.astype(int), (*values.shape[:-1], places.shape[-1]))
    for shift, weight in enumerate(weights, -1):
        total = total + weight * np.take_along_axis(values, (steps + shift) % values.shape[-1], axis=-1)
    return total


def greatest(values: Floats) -> Floats:
    """Of each row, also between its steps, as a column."""
    place = values.argmax(axis=-1)[..., None].astype(float)
    for reach in (1.0, 0.1):
        before, here, after = (between(values, place + shift) for shift in (-reach, 0, reach))
        bend = np.minimum(before + after - 2 * here, -1e-300)
        place = place + reach * np.clip(before - after, 2 * bend, -2 * bend) / (2 * bend)
    return between(values, place)


def rising_over_falling(values: Floats) -> Floats:
    """The time for which each row rises over that for which it falls, as a column."""
    ahead, behind = (
        (np.roll(values, -1, -1) - np.roll(values, 1, -1)),
        (np.roll(values, -2, -1) - np.roll(values, 2, -1)),
    )
    start = (8 * ahead - behind) / 12
    start = np.where(np.abs(start) > 1e-9 * np.abs(start).max(axis=-1, keepdims=True), start, 0)
    end = np.roll(start, -1, -1)
    # Where the slope changes its sign, the share of the step before that: by the chord, and then by Newton's method.
    change = np.where(start * end < 0, start - end, np.inf)
    share = start / change
    share = np.where(start * end < 0, share + between(start, np.arange(start.shape[-1]) + share) / change, 0.5)

    def time(sign: int) -> Floats:
        return ((sign * start > 0) * share + (sign * end > 0) * (1 - share)).sum(axis=-1, keepdims=True)

    return time(1) / time(-1)


def nearest_places(curves: Points, targets: Points, ordered: bool) -> Floats:
    """Where each candidate comes nearest each target; if `ordered`, one after the other within a turn.

    A curve may have several parts that count together, such as a point and a direction. `curves` has a row for each
    candidate in each part, and `targets` a row for each part.
    """
    chords = (np.roll(curves, -1, axis=-1) - curves)[:, :, None]
    seen = targets[:, None, :, None] - curves[:, :, None]
    along = np.clip(dot(chords, seen).sum(axis=0) / (dot(chords, chords).sum(axis=0) + 1e-30), 0, 1)
    costs = np.nan_to_num((np.abs(seen - along * chords) ** 2).sum(axis=0), nan=1e30)
    steps = _in_order(costs) if ordered else costs.argmin(axis=-1)
    places = steps + np.take_along_axis(along, steps[..., None] % curves.shape[-1], axis=-1)[..., 0]
    for _ in range(3):
        here = between(curves, places)
        slopes = (between(curves, places + _HAIR) - here) / _HAIR
        shift = dot(slopes, targets[:, None] - here).sum(axis=0) / (dot(slopes, slopes).sum(axis=0) + 1e-30)
        places = np.clip(places + shift, steps - 0.5, steps + 1.5)
    if ordered:
        places = np.minimum(np.maximum.accumulate(places, axis=-1), places[:, :1] + curves.shape[-1])
    return places


def _in_order(costs: Floats) -> Indices:
    """Steps that never go back, with the least sum of costs, given a row of costs for each target of each candidate.

    The first target is tried where the curve comes nearest it. From there it is dynamic programming.
    """
    count, first, rows = costs.shape[-1], costs[:, 0], np.arange(len(costs))
    dips = np.where((first < np.roll(first, 1, -1)) & (first <= np.roll(first, -1, -1)), first, np.inf)
    turn, tried, sums = np.arange(count + 1), [], []
    for start in np.argsort(dips, axis=-1)[:, :_CROSSINGS].T:
        totals = np.take_along_axis(costs, ((start[:, None] + turn) % count)[:, None], axis=-1)
        totals[:, 0, 1:] = np.inf
        for target in range(1, costs.shape[1]):
            totals[:, target] += np.minimum.accumulate(totals[:, target - 1], axis=-1)
        steps = [np.full(len(costs), count)]
        for target in reversed(range(costs.shape[1])):
            steps.append(np.where(turn <= steps[-1][:, None], totals[:, target], np.inf).argmin(axis=-1))
        tried.append(start[:, None] + np.array(steps[:0:-1]).T)
        sums.append(totals[:, -1].min(axis=-1))
    return np.array(tried)[np.argmin(sums, axis=0), rows]
