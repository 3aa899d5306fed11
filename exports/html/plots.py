"""What the page's plots share."""

import math

import numpy as np

from camcore.arrays import Floats, Points
from camcore.units import number

BOX = 1000  # the size of a plot's own frame


def svg_path(points: Points, decimals: int) -> str:
    """NaN lifts the pen."""
    words, pen = [], "M"
    for point in points.tolist():
        if point == point:
            words.append(f"{pen}{number(point.real, decimals)} {number(point.imag, decimals)}")
        pen = " " if point == point else "M"
    return "".join(words)


def ticks_between(low: float, high: float, most: int = 5) -> Floats:
    """Round values, with no more than so many steps between the two."""
    power = 10.0 ** math.floor(math.log10((high - low) / 3))
    step = next(size * power for size in (1, 2, 5, 10) if (high - low) / (size * power) <= most)
    return np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
