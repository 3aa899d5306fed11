"""A [pattern] table as needle points."""

import numpy as np

from camcore.arrays import Points
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import LONGEST
from camkit.cams.carrier.patterns import bartack, button
from camkit.cams.carrier.program import MOST_STEPS
from camkit.schema.carrier import CarrierDesign, Pattern
from camkit.schema.design import units_of
from camkit.studies.carrier.stitches import is_stitch_list, read_seam
from exports.readers.number_table import read_numbers

_FEWEST_STITCHES = {"bartack": 6, "button-2": 2, "button-4": 4}  # a button takes one for each hole
_SAME_POINT = 0.0005  # mm
_LONGEST_RETURN = 1.5  # of the longest stitch; a longer way back to the start means the pattern is not closed


def needle_points(design: CarrierDesign, pattern: Pattern) -> tuple[Points, list[Remark]]:
    """One point for each step, in mm."""
    steps = design.cam.steps
    if pattern.file:
        return _from_file(design, pattern.file)
    least = _FEWEST_STITCHES[pattern.type or ""]
    if steps is None or steps < least:
        raise DesignError(
            f"cam.steps {'is missing' if steps is None else f'= {steps} is too few'}. "
            f"A {pattern.type} needs {least} or more."
        )
    if pattern.length and pattern.width:
        return bartack(steps, pattern.length, pattern.width), []
    return button(steps, pattern.spacing or 0, holes=least), []


def _from_file(design: CarrierDesign, name: str) -> tuple[Points, list[Remark]]:
    path, units, steps = design.origin.locate(name), units_of(design), design.cam.steps
    remarks: list[Remark] = []
    if path.suffix.lower() in (".csv", ".tsv", ".txt") and not is_stitch_list(path):
        table = read_numbers(path, MOST_STEPS + 1, least_columns=2).without_counter(2)
        x, y = table.column("x", "х"), table.column("y", "у")
        if x is None or y is None:
            if len(table.header) != 2:
                raise DesignError(f"{path}: has {len(table.header)} columns of numbers. Head the two to use x and y.")
            x, y = table.values.T
        points, last = (x + 1j * y) * units.mm, f"line {table.lines[-1]}"
    else:
        points, remarks = read_seam(path)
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
    return np.tile(points, (steps or len(points)) // len(points)), remarks
