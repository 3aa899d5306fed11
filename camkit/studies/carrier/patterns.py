"""A [pattern] table as needle points."""

import re
from pathlib import Path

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
from exports.readers.tables.columns import Column
from exports.readers.tables.files import SUFFIXES, read_numbers
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import fold, length_unit
from exports.readers.tables.values import Want, take

_FEWEST_STITCHES = {"bartack": 6, "button-2": 2, "button-4": 4}  # a button takes one for each hole
_SAME_POINT = 0.0005  # mm
_LONGEST_RETURN = 1.5  # of the longest stitch; a longer way back to the start means the pattern is not closed
_INCREMENT = re.compile(
    r"(?<![^\W_])[dδ∆][ _]?[xyху](?![^\W_])|delta|incr[eé]m|inkrem|(?<![^\W_])incr?(?![^\W_])|приращ|приріст|дельта"
)
_AXIS = re.compile(r"(?:(?<![^\W_])[dδ]?|delta)([xyху])(?![^\W_])")
_RELATIVE = frozenset({"rel", "relative", "relativ", "relatif", "relativo", "move", "step", "отн"})


def needle_points(design: CarrierDesign, pattern: Pattern) -> tuple[Points, list[Remark]]:
    """One point for each step, in mm; and how their file was read."""
    steps = design.cam.steps
    if pattern.file:
        return _from_file(design, pattern, pattern.file)
    least = _FEWEST_STITCHES[pattern.type or ""]
    if steps is None or steps < least:
        raise DesignError(
            f"cam.steps {'is missing' if steps is None else f'= {steps} is too few'}. "
            f"A {pattern.type} needs {least} or more."
        )
    if pattern.length and pattern.width:
        return bartack(steps, pattern.length, pattern.width), []
    return button(steps, pattern.spacing or 0, holes=least), []


def _from_file(design: CarrierDesign, pattern: Pattern, name: str) -> tuple[Points, list[Remark]]:
    path, units, steps = design.origin.locate(name), units_of(design), design.cam.steps
    if path.suffix.lower() in SUFFIXES and not is_stitch_list(path):
        points, last, remarks = _from_table(design, pattern, path)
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
    return np.tile(points, (steps or len(points)) // len(points)), remarks + _unused(pattern, path)


def _from_table(design: CarrierDesign, pattern: Pattern, path: Path) -> tuple[Points, str, list[Remark]]:
    """With the place of its last point."""
    table = read_numbers(path, Request("pattern", MOST_STEPS + 1, ("x", "y"), (), pattern.sheet, pattern.column))
    table, unit = table.without_counter(2), length_unit(units_of(design).key)
    moves = _increments(table)
    reading = take(table, *(Want(column, unit) for column in moves or _x_and_y(table)))
    x, y = reading.columns
    note = f"pattern.file: {pattern.file} is read as {len(x.values):,} points: x {x.told}; and y {y.told}."
    points, remarks = x.values + 1j * y.values, [Remark("table-read", note), *reading.remarks]
    labels = f"{x.column.label} and {y.column.label}"
    if moves:
        points = np.cumsum(points)
        if abs(points[-1]) >= _SAME_POINT:
            raise DesignError(
                f"{table.source}: columns {labels} are moves from stitch to stitch, and add up to "
                f"{units_of(design).point(points[-1])}, so the pattern does not close. Add the move back to the "
                "start; or, if they are positions, head them x and y."
            )
        message = f"Columns {labels} are moves from stitch to stitch, and are summed from [0, 0]."
        remarks.append(Remark("table-read", f"{message} If they are positions, head them x and y."))
    elif (x.column.heading.words | y.column.heading.words) & _RELATIVE:
        message = (
            f"Columns {labels} are read as positions. If they are moves from stitch to stitch, head them dx and dy."
        )
        remarks.append(Remark("table-read", message, is_doubt=True))
    return points, f"line {reading.lines[-1]}", remarks


def _increments(table: NumberTable) -> tuple[Column, Column] | None:
    """The moves in x and y, if they are chosen or if the table gives no positions."""
    moves = [own for own in table.columns if _INCREMENT.search(fold(own.heading.text))]
    if not moves:
        return None
    chosen, others = table.chosen(table.with_role("x")), [own for own in table.columns if own not in moves]
    if chosen not in moves and (chosen or {"x", "y"} <= {own.role for own in others}):
        return None
    if len(moves) != 2:
        raise DesignError(
            f"{table.source}: column {moves[0].label} holds moves, and a pattern needs just two such columns. Head "
            "them dx and dy; or give positions, headed x and y."
        )
    first, second = ("".join(_AXIS.findall(fold(own.heading.text))[:1]) for own in moves)
    return (moves[1], moves[0]) if first in ("y", "у") or second in ("x", "х") else (moves[0], moves[1])


def _x_and_y(table: NumberTable) -> tuple[Column, Column]:
    chosen, columns = table.chosen(table.with_role("x")), list(table.columns)
    if table.with_role("x") and table.with_role("y") and (not chosen or chosen.role in ("x", "y")):
        return table.points(chosen)
    table.refuse_idle("x", "y")
    if len(columns) > 2 and chosen in columns[:-1]:
        columns = columns[columns.index(chosen) :][:2]
    if len(columns) != 2:
        raise DesignError(
            f"{table.source}: has {len(columns)} columns of numbers. Head the two to use x and y, or name x, with y "
            f"after it, by pattern.column: {table.listed(columns[:-1])}."
        )
    for column in columns:
        if column.counts or column.role in ("angle", "force", "other"):
            raise DesignError(f"{table.source}: column {column.label} is neither x nor y. Give those two, so headed.")
    return (columns[1], columns[0]) if columns[0].role == "y" or columns[1].role == "x" else (columns[0], columns[1])


def _unused(pattern: Pattern, path: Path) -> list[Remark]:
    names = [] if path.suffix.lower() in SUFFIXES else [name for name in ("sheet", "column") if getattr(pattern, name)]
    return [Remark("unused-key", f"pattern.{name} has no effect: {path.name} is no table.", True) for name in names]
