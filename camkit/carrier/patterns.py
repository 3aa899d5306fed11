"""Needle points: built-in patterns, and those read from a file."""

import math
from importlib import import_module

import numpy as np

from camcore.arrays import Points
from camcore.errors import DesignError
from camcore.units import LONGEST
from camkit.carrier.design import MOST_STEPS, CarrierDesign, Pattern
from exports.readers.number_table import read_numbers

_SAME_POINT = 0.0005  # mm
_LONGEST_RETURN = 1.5  # of the longest stitch; a longer way back to the start means the pattern is not closed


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


def needle_points(design: CarrierDesign, pattern: Pattern) -> Points:
    """One point for each step, in mm."""
    steps = design.cam.steps
    if pattern.file:
        return _from_file(design, pattern.file)
    least = 6 if pattern.type == "bartack" else 2 if pattern.type == "button-2" else 4
    if steps is None or steps < least:
        raise DesignError(
            f"cam.steps {'is missing' if steps is None else f'= {steps} is too few'}. "
            f"A {pattern.type} needs {least} or more."
        )
    if pattern.length and pattern.width:
        return bartack(steps, pattern.length, pattern.width)
    return button(steps, pattern.spacing or 0, least)


def _from_file(design: CarrierDesign, name: str) -> Points:
    path, units, steps = design._locate(name), design._units, design.cam.steps
    if path.suffix.lower() in (".csv", ".tsv", ".txt"):
        table = read_numbers(path, MOST_STEPS + 1, least_columns=2).without_counter(2)
        x, y = table.column("x", "х"), table.column("y", "у")
        if x is None or y is None:
            if len(table.header) != 2:
                raise DesignError(f"{path}: has {len(table.header)} columns of numbers. Head the two to use x and y.")
            x, y = table.values.T
        points, last = (x + 1j * y) * units.mm, f"line {table.lines[-1]}"
    else:
        points = import_module("exports.readers.embroidery").read_stitches(path)
        last = f"stitch {len(points)}"
    if not 2 <= len(points) <= MOST_STEPS + 1 or np.abs(points).max() > LONGEST:
        raise DesignError(f"{path}: has {len(points):,} stitches. Use 2 to {MOST_STEPS:,}, within {LONGEST:,.0f} mm.")
    gap = abs(points[-1] - points[0])
    if gap < _SAME_POINT and len(points) != steps:
        points = points[:-1]
    elif gap > _LONGEST_RETURN * np.abs(np.diff(points)).max() or len(points) - 1 == steps:
        raise DesignError(
            f"{path}: the pattern does not close: {last} ends at {units.point(points[-1])}, {units.text(gap)} from "
            f"the start at {units.point(points[0])}. Add stitches that lead back to the start."
        )
    if len(points) > MOST_STEPS or (steps or len(points)) % len(points):
        raise DesignError(
            f"{path}: has {len(points):,} stitches, which do not divide cam.steps = {steps or MOST_STEPS:,}. "
            f"Set steps = {len(points)}."
        )
    return np.tile(points, (steps or len(points)) // len(points))
