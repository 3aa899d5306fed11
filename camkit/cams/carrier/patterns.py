"""The built-in stitch patterns, as needle points."""

import math

import numpy as np

from camcore.arrays import Points


def bartack(stitches: int, length: float, width: float) -> Points:
    """A running underlay from left to right, then a zigzag back over it."""
    underlay = min(max(2, math.ceil(length / max(width, 2.0))), stitches // 3)
    zigzag = np.linspace(length / 2, -length / 2, stitches - underlay)
    sides = 0.5j * width * (-1) ** np.arange(len(zigzag))
    return np.concatenate([np.linspace(-length / 2, length / 2, underlay, endpoint=False), zigzag + sides])


def button(stitches: int, spacing: float, holes: int) -> Points:
    """To and fro between two holes; with four, half the stitches in each pair."""
    count = np.arange(stitches)
    if holes == 2:
        return (-spacing / 2 * (-1.0) ** count).astype(complex)
    # The second pair starts beside the last hole of the first, so no stitch crosses the button.
    second = count >= stitches // 2
    return -spacing / 2 * ((-1.0) ** (count + second) + 1j * np.where(second, -1, 1)).astype(complex)
