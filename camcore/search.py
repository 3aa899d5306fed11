"""The least size that keeps several conditions, each of which may hold only within some ranges of size.

A condition is given by its margin: zero or more where it holds, and −∞ where it has no meaning. The search leaps from
one condition that fails to the next size at which that one holds, until all do. So it finds a range however narrow
that lies between the bounds of two conditions.
"""

import math
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from camcore.roots import boundary, root

Margin = Callable[[float], float]

GRAIN = 1e-4  # mm; a size is rounded up to it
_NEAR = 1.15  # the ratio of two sizes; about that of a scan's first steps
_GOLDEN = (3 - math.sqrt(5)) / 2


def rounded_up(size: float) -> float:
    return round(math.ceil(size / GRAIN - 1e-6) * GRAIN, 4)


def steady(margin: Margin) -> Margin:
    """For a margin that is slow to measure, and changes smoothly.

    It is taken to hold between two near sizes at which it holds by well more than it differs.
    """
    measured: list[tuple[float, float]] = []  # sizes with their margins, in order

    def quicker(size: float) -> float:
        place = bisect(measured, (size,))
        if 0 < place < len(measured):
            (low, first), (high, second) = measured[place - 1 : place + 1]
            if size < high < _NEAR * low and min(first, second) > 4 * abs(first - second):
                return min(first, second)
        measured.insert(place, (size, margin(size)))
        return measured[place][1]

    return cache(quicker)


class Sizes(NamedTuple):
    """Where to look."""

    start: float
    end: float
    stride: float = math.inf  # the longest step of a scan

    def scan(self, size: float) -> Iterator[float]:
        """Far from where it starts, margins change slowly, so its steps grow."""
        growth = 1.1
        while size < self.end:
            size, growth = min(size * growth, size + self.stride, self.end), min(growth * 1.06, 2)
            yield size

    def least(self, margins: Sequence[Margin], start: float = 0.0) -> float | None:
        """Of all those conditions, from `start` up. The earlier ones are tried first."""
        size: float | None = rounded_up(max(start, self.start))
        while size is not None and size <= self.end:
            failing = next((margin for margin in margins if not margin(size) >= 0), None)
            if failing is None:
                return size
            found = self._next_holding(failing, size)
            # The edge is found a little either side, so one that lies on a whole grain is tried there first.
            size = None if found is None else rounded_up(max(found - GRAIN / 50, size + GRAIN))
        return None

    def keeping_most(self, margins: Sequence[Margin]) -> tuple[float, list[bool]]:
        """The least size, and which conditions it keeps. Each gives way only to those before it."""
        size = rounded_up(self.start)
        kept: list[bool] = []
        for margin in margins:
            found = self.least([margin, *(own for own, keeps in zip(margins, kept, strict=False) if keeps)], size)
            kept.append(found is not None)
            size = found or size
        return size, kept

    def _next_holding(self, margin: Margin, start: float) -> float | None:
        before, last = (start, -math.inf), (start, margin(start))
        for size in self.scan(start):
            value = margin(size)
            if value >= 0:
                return _edge(margin, last[0], size)
            # A crest between two samples can hide no more than about its own height over them.
            is_crest = last[1] > value and last[1] >= before[1]
            if is_crest and last[1] + 2 * (last[1] - min(before[1], value)) >= 0:
                inside = _on_crest(margin, before[0], last[0], size)
                if inside is not None:
                    return _edge(margin, before[0], inside)
            before, last = last, (size, value)
        return None


def _edge(margin: Margin, failing: float, holding: float) -> float:
    if math.isfinite(margin(failing)) and 0 < margin(holding) < math.inf:
        return root(lambda size: max(margin(size), -1e12) or 1e-300, failing, holding, GRAIN / 100)
    return boundary(lambda size: margin(size) >= 0, holding, failing, GRAIN / 100)


def first_holding(margin: Margin, start: float, end: float, tolerance: float, growth: float) -> float | None:
    """The least positive value from `start` to `end` at which a slow margin holds; None if the scan finds none.

    Bisection would end on one of equally spaced values. Those are tried where the margins so far put the edge, and
    halfway only when that does not close in, as it does not among steps.
    """
    failing, holding = None, start
    margin = cache(margin)
    while not margin(holding) >= 0:
        if holding >= end:
            return None
        failing, holding = holding, min(holding * growth, end)
    if failing is None:
        return holding
    count = 2 ** max(math.ceil(math.log2((holding - failing) / tolerance)), 0)
    step, low, high = (holding - failing) / count, 0, count
    tried, strides = [(low, margin(failing)), (high, margin(holding))], [math.inf, math.inf]
    while high - low > 1:
        (before, earlier), (last, latest) = tried[-2:]
        guess = last - latest * (last - before) / (latest - earlier) if latest != earlier else math.nan
        is_closing = math.isfinite(earlier) and low <= guess <= high and abs(guess - last) < strides[-2] / 2
        place = min(max(round(guess), low + 1), high - 1) if is_closing else (low + high) // 2
        tried.append((place, margin(failing + place * step)))
        strides.append(abs(place - last))
        low, high = (low, place) if tried[-1][1] >= 0 else (place, high)
    return holding if high == count else failing + high * step


def _on_crest(margin: Margin, low: float, best: float, high: float) -> float | None:
    """A size at which it holds, by golden sections toward its greatest value."""
    while high - low > max(1e-4 * best, GRAIN):
        trial = best + _GOLDEN * (high - best if high - best > best - low else low - best)
        if margin(trial) >= 0:
            return trial
        if margin(trial) > margin(best):
            best, trial = trial, best
        low, high = (trial, high) if trial < best else (low, trial)
    return None
