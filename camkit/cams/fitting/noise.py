"""How much of a table's unevenness is noise. Each row is a y at a rising x."""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, as_xy

_LOW_SHARE = 0.35  # of the misses; the upper part holds the curve's own sharp places
_AT_THAT_SHARE = 0.4538  # the size of a normal error there, in standard deviations
_FEWEST = 12
_FEWEST_STEPS = 12  # of a rounded table's last digit in its range; fewer are levels that are meant
_MOST_NOISE = 0.02  # mm; more is believed only if it is small beside the range
_COARSEST_DIAL = 0.11  # mm
_MOST_RIPPLE = 0.002  # mm; a smooth curve that waves by more is taken at its word
_MOST_ANGLE_NOISE = math.radians(0.3)


class Noise(NamedTuple):
    """Standard deviations, in mm."""

    least: float  # where the curve is level
    on_flanks: float = 0.0  # more, wherever it moves
    by_angle: float = 0.0  # rad; of the angles, which tells where it is steep
    step: float = 0.0  # to which the values are rounded, if that shows
    shared: int = 1  # by so many points in a row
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


def misses_of(x: Floats, y: Floats, rows: Indices, neighbours: Indices) -> Floats:
    """How far each of those rows lies off the polynomial through its neighbours, which are counted from it.

    They are scaled so that noise alone gives them its own standard deviation.
    """
    xs, ys = x[rows + neighbours[:, None]] - x[rows], y[rows + neighbours[:, None]]
    weights = np.ones_like(xs)
    for n, own in enumerate(xs):  # Lagrange's: each neighbour gives a factor to the weights of the others
        gaps = own - xs
        gaps[n] = own
        weights *= own / gaps
    return (y[rows] - (weights * ys).sum(axis=0)) / np.sqrt(1 + (weights**2).sum(axis=0))


def both_sides(reach: int) -> Indices:
    return np.delete(np.arange(-reach, reach + 1), reach)


def quantile(values: Floats, share: float) -> float:
    """numpy's, whose generality takes ten times as long as these few hundred values do."""
    place = share * (len(values) - 1)
    below, above = math.floor(place), math.ceil(place)
    ordered = np.sort(values)
    if math.isnan(ordered[-1]):
        return math.nan
    return float(ordered[below] + (ordered[above] - ordered[below]) * (place - below))


def _deviation(errors: Floats) -> float:
    return quantile(np.abs(errors), _LOW_SHARE) / _AT_THAT_SHARE


def _scatter(x: Floats, y: Floats, rows: Indices, reach: int) -> float:
    rows = rows[(rows >= reach) & (rows < len(x) - reach)]
    return _deviation(misses_of(x, y, rows, both_sides(reach))) if len(rows) >= _FEWEST - 4 else 0.0


def rounding_step(values: Floats) -> float:
    """The step of which all their differences are multiples; 0 if there is none."""
    ordered = np.sort(values - values.min())
    for blur in 1e-9, 2e-6, 2e-4, 2e-3:  # values that were converted since have been rounded again
        firsts = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > blur)
        levels = np.add.reduceat(ordered, firsts) / np.diff(firsts, append=len(ordered))
        if len(levels) > 1 and (step := _common_step(levels - levels[0], max(5 * blur, 2e-6))):
            return step
    return 0.0


def _common_step(levels: Floats, finest: float) -> float:
    least = float(np.diff(levels).min())
    # A short table may hold no two values that are one step apart.
    for parts in range(1, min(int(least / finest), 400 if len(levels) > 5 else 1) + 1):
        count = levels[-1] / (least / parts)
        step = levels[-1] / round(count) if count < 1e5 else least / parts
        if np.abs(levels / step - np.round(levels / step)).max() < (0.03 if len(levels) > 20 else 0.005):
            return float(step)
    return 0.0


def last_digit(points: Points) -> float:
    """The decimal of a mm or an inch to which x and y are rounded; 0 if none shows."""
    offsets = as_xy(points - points[0])
    steps = sorted((unit / 10**decimals for unit in (1, 2.54) for decimals in range(2, 7)), reverse=True)
    return next((step for step in steps if np.abs((offsets / step + 0.5) % 1 - 0.5).max() < 1e-3), 0.0)


def noise_of(x: Floats, y: Floats) -> Noise:
    rows, size = np.arange(len(x)), float(np.ptp(y))
    if len(x) < _FEWEST or not size:
        return Noise(0.0)
    step = rounding_step(y)
    if np.sum(np.abs(np.diff(y, 2)) > step / 2) < 0.1 * np.sum(np.abs(np.diff(y)) > step / 2):
        step = 0.0  # straight moves rise by equal steps, with no rounding
    is_jagged = quantile(np.abs(np.diff(y, 2)), 0.6) > 0.1 * size
    # So few steps are levels that are meant, unless a coarse dial creeps through them.
    is_a_dial = step <= _COARSEST_DIAL and 5 * step <= size and np.abs(np.diff(y)).max() < 2.5 * step
    if step * _FEWEST_STEPS > size and step > _MOST_NOISE and not is_a_dial:
        return Noise(0.0, is_shape=is_jagged)
    least = _scatter(x, y, rows, 2)
    # Shape adds to every estimate, so one that is clearly lower is the truer: a longer polynomial follows a coarse
    # table better, neighbours that agree in pairs are no noise, and nor is what repeats with each lobe.
    others = _scatter(x, y, rows, 4), _deviation(np.diff(y)) / math.sqrt(2), _in_spectrum(x, y)
    if min(others) < least / 2:
        least = min(others)
    is_held = np.mean((y[:-2] == y[1:-1]) & (y[1:-1] == y[2:])) > 0.15  # noise would not repeat a value so
    least = 0.0 if is_held and least > 2 * step else least
    if least > _MOST_NOISE and least * _FEWEST_STEPS > size:
        return Noise(0.0, is_shape=True)
    if quantile(np.abs(np.diff(y, 2)), 0.3) > 0.3 * size > _MOST_NOISE:  # it turns back at nearly every row
        return Noise(0.0, is_shape=True)
    if least < 2 * step:  # values that repeat hide a part of it
        least = max(step / math.sqrt(12), min(_of_rounded(x, y, step), step if is_held else math.inf))
    return _under_a_curve(x, y, least) or Noise(least, *_on_flanks(x, y, least), step)


def _in_spectrum(x: Floats, y: Floats) -> float:
    """From the median size of the harmonics, if the rows are evenly spread over a turn. Else it is infinite."""
    if np.ptp(np.diff(x, append=x[0] + math.tau)) > 1e-4:
        return math.inf
    return float(np.median(np.abs(np.fft.rfft(y)[1:])) / math.sqrt(len(y) * math.log(2)))


def _under_a_curve(x: Floats, y: Floats, least: float) -> Noise | None:
    """That of the points which a smooth curve was laid through, before these were taken from it more closely."""
    for stride in (2**n for n in range(1, int(math.log2(len(x) / 70)) + 1)):
        xs, ys = x[::stride], y[::stride]
        near, far = (_scatter(xs, ys, np.arange(len(xs)), reach) for reach in (2, 4))
        if 0.8 * near < far < _MOST_RIPPLE and far > 4 * least:
            return Noise(near, shared=stride)
    return None


def _of_rounded(x: Floats, y: Floats, step: float) -> float:
    """From the median of the misses that are not 0, if most are not. Else the values are only rounded."""
    errors = np.abs(misses_of(x, y, np.arange(2, len(x) - 2), both_sides(2)))
    finer = np.abs(misses_of(x, y, np.arange(4, len(x) - 4), both_sides(4)))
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
    slopes = np.maximum(_slopes(x, y)[0], 1e-9)
    rows = rows[np.argsort(slopes[rows])]
    near, far = (misses_of(x, y, rows, both_sides(reach)) for reach in (2, 4))
    whole, by_angle = _deviation(far), _deviation(far / slopes[rows])
    # Noise is as large on a long polynomial as on a short one. Shape is not.
    if _deviation(far[len(rows) // 3 :]) < 2 * least or not 0.5 < _deviation(near / slopes[rows]) / by_angle < 2:
        return none
    if by_angle > min(_MOST_ANGLE_NOISE, 0.3 * float(np.median(np.diff(x)))) and whole > _MOST_NOISE:
        return none
    gentle = far[: len(rows) // 4]
    return 1.1 * min(whole, float(np.sqrt(np.mean(gentle**2)))), 1.1 * by_angle
