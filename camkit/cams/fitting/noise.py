"""How much of a table's unevenness is noise, and which of its points are wrong. Each row is a y at a rising x."""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices

_LOW_SHARE = 0.35  # of the misses; the upper part holds the curve's own sharp places
_AT_THAT_SHARE = 0.4538  # the size of a normal error there, in standard deviations
_FEWEST = 12
_FEWEST_STEPS = 12  # of a rounded table's last digit in its range; fewer are levels that are meant
_MOST_NOISE = 0.02  # mm; more is believed only if it is small beside the range
_MOST_ANGLE_NOISE = math.radians(0.3)
_STRAY = 6.0  # standard deviations, past which a lone point is a mistake
_MOST_STRAYS = 0.03  # of the points; more are the shape


class Noise(NamedTuple):
    """Standard deviations, in mm."""

    least: float  # where the curve is level
    on_flanks: float = 0.0  # more, wherever it moves
    by_angle: float = 0.0  # rad; of the angles, which tells where it is steep
    step: float = 0.0  # to which the values are rounded, if that shows
    is_shape: bool = False  # the points differ so much from their neighbours that no noise can be told

    def each(self, x: Floats, y: Floats) -> Floats:
        slopes, rises = _slopes(x, y)
        return np.hypot(self.least, np.maximum(self.by_angle * slopes, self.on_flanks * (rises > 4 * self.least)))


def _slopes(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The steepness over seven points round each, and the rise or fall over them."""
    rows = np.arange(len(x))
    ahead, behind = np.minimum(rows + 3, len(x) - 1), np.maximum(rows - 3, 0)
    rises = np.abs(y[ahead] - y[behind])
    return rises / (x[ahead] - x[behind]), rises


def _misses(x: Floats, y: Floats, rows: Indices, neighbours: Indices) -> Floats:
    """How far each of those rows lies off the polynomial through its neighbours, which are counted from it.

    They are scaled so that noise alone gives them its own standard deviation.
    """
    xs, ys = x[rows + neighbours[:, None]] - x[rows], y[rows + neighbours[:, None]]
    count = len(neighbours)
    weights = np.array(
        [np.prod([xs[m] / (xs[m] - xs[n]) for m in range(count) if m != n], axis=0) for n in range(count)]
    ).reshape(count, -1)
    return (y[rows] - (weights * ys).sum(axis=0)) / np.sqrt(1 + (weights**2).sum(axis=0))


def _both_sides(reach: int) -> Indices:
    return np.delete(np.arange(-reach, reach + 1), reach)


def _deviation(errors: Floats) -> float:
    return float(np.quantile(np.abs(errors), _LOW_SHARE) / _AT_THAT_SHARE)


def _scatter(x: Floats, y: Floats, rows: Indices, reach: int) -> float:
    rows = rows[(rows >= reach) & (rows < len(x) - reach)]
    return _deviation(_misses(x, y, rows, _both_sides(reach))) if len(rows) >= _FEWEST - 4 else 0.0


def rounding_step(values: Floats) -> float:
    """The step of which all their differences are multiples; 0 if there is none."""
    levels = np.unique(np.round(values - values.min(), 9))
    if len(levels) < 2 or (least := float(np.diff(levels).min())) < 1e-6:
        return 0.0
    # A short table may hold no two values that are one step apart.
    for parts in range(1, 400 if len(levels) > 5 else 2):
        counts = levels / (least / parts)
        step = levels[-1] / round(counts[-1]) if counts[-1] < 1e5 else least / parts
        if step > 2e-6 and np.abs(levels / step - np.round(levels / step)).max() < 0.01:
            return float(step)
    return 0.0


def noise_of(x: Floats, y: Floats) -> Noise:
    rows, size = np.arange(len(x)), float(np.ptp(y))
    if len(x) < _FEWEST or not size:
        return Noise(0.0)
    step = rounding_step(y)
    if step * _FEWEST_STEPS > size and step > _MOST_NOISE:
        return Noise(0.0, is_shape=True)
    least = _scatter(x, y, rows, 2)
    # Shape adds to every estimate, so one that is clearly lower is the truer: a longer polynomial follows a coarse
    # table better, and neighbours that agree in pairs are no noise.
    others = _scatter(x, y, rows, 4), _deviation(np.diff(y)) / math.sqrt(2)
    if min(others) < least / 2:
        least = min(others)
    if least > _MOST_NOISE and least * _FEWEST_STEPS > size:
        return Noise(0.0, is_shape=True)
    if least < 2 * step:  # values that repeat hide a part of it
        least = max(step / math.sqrt(12), _of_rounded(x, y, step))
    return Noise(least, *_on_flanks(x, y, least), step)


def _of_rounded(x: Floats, y: Floats, step: float) -> float:
    """From the root mean square, since rounded misses take too few sizes for a quantile to serve."""
    errors = np.abs(_misses(x, y, np.arange(2, len(x) - 2), _both_sides(2)))
    finer = np.abs(_misses(x, y, np.arange(4, len(x) - 4), _both_sides(4)))
    likely = (own[(own > 1e-6 * step) & (own < 6 * step)] for own in (errors, finer))
    found = [float(np.median(own)) / 0.6745 for own in likely if len(own) > len(x) / 2]
    return min(found, default=0.0)


def _on_flanks(x: Floats, y: Floats, least: float) -> tuple[float, float]:
    """What a move has more than a dwell that was written down as one value, and the noise of the angles."""
    none, steps = (0.0, 0.0), np.diff(y)
    # Only the middles of long moves count, since the misses at their ends are shape.
    is_rising, is_falling = (np.convolve(way * steps >= 0, np.ones(8), "same") > 7.5 for way in (1, -1))
    rows = np.flatnonzero(is_rising ^ is_falling)
    rows = rows[(rows >= 4) & (rows < len(x) - 4)]
    if len(rows) < 2 * _FEWEST:
        return none
    slopes = _slopes(x, y)[0]
    rows = rows[np.argsort(slopes[rows])]
    near, far = (_misses(x, y, rows, _both_sides(reach)) for reach in (2, 4))
    whole = _deviation(far)
    # Noise is as large on a long polynomial as on a short one. Shape is not.
    if whole < 2 * least or _deviation(near) > 2 * whole or _deviation(near) < whole / 2:
        return none
    by_angle = _deviation(far / np.maximum(slopes[rows], 1e-9))
    if by_angle > min(_MOST_ANGLE_NOISE, 0.3 * float(np.median(np.diff(x)))) and whole > _MOST_NOISE:
        return none
    gentle = far[: len(rows) // 4]
    return 1.1 * min(whole, float(np.sqrt(np.mean(gentle**2)))), 1.1 * by_angle


def strays(x: Floats, y: Floats, noise: Floats, is_closed: bool) -> Indices:
    """The rows that stand off alone, or in twos, from neighbours that agree without them. A corner does not."""
    count = len(x)
    if is_closed:
        turns, rows = np.divmod(np.arange(-8, count + 8), count)
        x, y, noise = x[rows] + math.tau * turns, y[rows], noise[rows]
    found = np.unique((_strays(x, y, noise) - 8 * is_closed) % count)
    return found if len(found) <= max(2, _MOST_STRAYS * count) else found[:0]


def _strays(x: Floats, y: Floats, noise: Floats) -> Indices:
    found: list[int] = []
    rows = np.arange(5, len(x) - 6)
    if not len(rows):
        return np.array(found, int)
    sizes = np.abs(_misses(x, y, rows, _both_sides(2))) / noise[rows]
    suspects = rows[np.argsort(-sizes)][: int((sizes > _STRAY).sum())]
    for row in suspects[:500].tolist():
        if any(abs(row - other) < 4 for other in found):
            continue
        for group in ([row], [row, row + 1], [row - 1, row]):
            if _stands_off(x, y, noise, group):
                found += group
                break
    return np.array(found, int)


def _stands_off(x: Floats, y: Floats, noise: Floats, group: list[int]) -> bool:
    others = np.r_[group[0] - 4 : group[0], group[-1] + 1 : group[-1] + 5]
    scale = x[others[-1]] - x[others[0]]
    basis, own = (np.vander((x[rows] - x[group[0]]) / scale, 5) for rows in (others, group))
    inverse = np.linalg.pinv(basis)
    terms = inverse @ y[others]
    off = np.abs(y[group] - own @ terms) / np.sqrt(1 + ((own @ inverse) ** 2).sum(axis=1))
    unrest = float(np.abs(y[others] - basis @ terms).max())
    local = float(noise[others].max())
    return bool(off.min() > max(_STRAY * local, 15 * unrest if unrest > 2.5 * local else 0))
