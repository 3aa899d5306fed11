"""Root finding that is light enough for `check`: scipy takes longer to import than these take to run."""

import math
import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats

_AT_ONCE = 400  # values


def boundary(holds: Callable[[float], bool], good: float, bad: float, tolerance: float) -> float:
    """The value nearest `bad` at which a condition still holds, given that it holds at `good`. It bisects."""
    while abs(good - bad) > tolerance:
        middle = (good + bad) / 2
        if middle in (good, bad):  # no float lies between them
            break
        if holds(middle):
            good = middle
        else:
            bad = middle
    return good


def boundaries(holds: Callable[[Floats], NDArray[np.bool_]], good: Floats, bad: Floats, tolerance: float) -> Floats:
    """`boundary` for many brackets at once. `holds` is always given one value for each, in their shape and order."""
    good, bad = (np.array(ends, float) for ends in np.broadcast_arrays(good, bad))
    while True:
        middle = (good + bad) / 2
        unsettled = (np.abs(good - bad) > tolerance) & (middle != good) & (middle != bad)
        if not unsettled.any():
            return good
        held = holds(middle)
        good = np.where(unsettled & held, middle, good)
        bad = np.where(unsettled & np.logical_not(held), middle, bad)


def boundaries_in_few_calls(
    holds: Callable[[Floats], NDArray[np.bool_]], good: Floats, bad: Floats, tolerance: float
) -> Floats:
    """`boundaries`, for a condition that costs little more for hundreds of values than for one.

    `holds` is given a row for each bracket: all the values that the next several bisections may ask for.
    """
    rows, widths = np.arange(len(good)), bad - good
    left = math.ceil(math.log2(np.abs(widths).max(initial=tolerance) / tolerance))
    at_once = max(int(math.log2(_AT_ONCE / max(len(good), 1))), 1)
    while left > 0:
        halvings = math.ceil(left / math.ceil(left / at_once))
        widths, left = widths / 2**halvings, left - halvings
        held = holds(good[:, None] + widths[:, None] * np.arange(1, 2**halvings))
        reached = np.zeros(len(good), int)
        for stride in 2 ** np.arange(halvings)[::-1]:
            reached += stride * held[rows, reached + stride - 1]
        good = good + widths * reached
    return good


class _Sample(NamedTuple):
    x: float
    y: float


def root(function: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """A value within the tolerance of where a function changes its sign between `low` and `high`.

    This is Brent's method (Algorithms for Minimization without Derivatives, 1973, chapter 4): it interpolates while
    that closes in quickly, and else bisects. It raises ValueError if the ends have one sign, or a value is NaN.
    """

    def sampled(x: float) -> _Sample:
        y = float(function(x))
        if math.isnan(y):
            raise ValueError(f"the function has no value at {x}")
        return _Sample(x, y)

    previous, best = sampled(float(low)), sampled(float(high))
    if previous.y == 0:
        return previous.x
    if best.y != 0 and (previous.y < 0) == (best.y < 0):
        raise ValueError(f"the function has the same sign at {low} and at {high}")
    opposite = previous  # the root always lies between this and the best
    step = step_before = best.x - previous.x
    while best.y != 0:
        if (previous.y < 0) != (best.y < 0):
            opposite = previous
            step = step_before = best.x - previous.x
        if abs(opposite.y) < abs(best.y):
            previous, best, opposite = best, opposite, best
        shortest = max(tolerance / 2 + 2 * sys.float_info.epsilon * abs(best.x), sys.float_info.min)
        halfway = (opposite.x - best.x) / 2
        if abs(halfway) < shortest:
            break
        trial = math.inf
        if abs(step_before) > shortest and abs(best.y) < abs(previous.y):
            trial = _interpolated_step(best, previous, opposite)
        if 2 * abs(trial) < min(abs(step_before), 3 * abs(halfway) - shortest):
            step_before, step = step, trial
        else:
            step_before = step = halfway
        previous = best
        best = sampled(best.x + (step if abs(step) > shortest else math.copysign(shortest, halfway)))
    return best.x


def _interpolated_step(best: _Sample, previous: _Sample, opposite: _Sample) -> float:
    """From the best sample to y = 0: along the secant of two samples, or the parabola x(y) through three."""
    if previous.x == opposite.x:
        return -best.y * (best.x - previous.x) / (best.y - previous.y)
    to_previous = (previous.y - best.y) / (previous.x - best.x)
    to_opposite = (opposite.y - best.y) / (opposite.x - best.x)
    divisor = to_opposite * to_previous * (opposite.y - previous.y)
    if divisor == 0:
        return math.inf
    return -best.y * (opposite.y * to_opposite - previous.y * to_previous) / divisor
