"""Root finding that is light enough for `check`: scipy takes longer to import than these take to run."""

from collections.abc import Callable


def boundary(holds: Callable[[float], bool], good: float, bad: float, tolerance: float) -> float:
    """The value nearest `bad` at which a condition still holds, given that it holds at `good`."""
    while abs(good - bad) > tolerance:
        middle = (good + bad) / 2
        if middle in (good, bad):
            break
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


def least(
    holds: Callable[[float], bool], start: float, end: float, tolerance: float, growth: float = 1.25
) -> float | None:
    """The least positive value from `start` to `end` at which a condition holds; None if the scan finds none."""
    bad, value = None, start
    while not holds(value):
        if value >= end:
            return None
        bad, value = value, min(value * growth, end)
    return value if bad is None else boundary(holds, value, bad, tolerance)
