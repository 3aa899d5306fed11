"""A [pattern] table as needle points."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from camcore.arrays import Points, closed
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import LONGEST
from camkit.cams.carrier import MOST_STEPS
from camkit.cams.carrier.patterns import bartack, blind_stitch, button, scallop, zigzag
from camkit.schema.design import units_of
from camkit.schema.steps import Pattern
from camkit.studies.carrier.stitches import is_stitch_list, read_seam
from exports.readers.tables.columns import Column
from exports.readers.tables.files import SUFFIXES, read_numbers
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import fold, length_unit
from exports.readers.tables.values import Want, take

if TYPE_CHECKING:
    from camkit.studies.stitching import InSteps

_FEWEST_STITCHES = {"bartack": 6, "button-2": 2, "button-4": 4}  # a button takes one for each hole
_REPEATS = {"zigzag": 2, "blind-stitch": 6}  # stitches in one
_SAME_POINT = 0.0005  # mm
_LONGEST_RETURN = 1.5  # of the longest stitch; a longer way back to the start means the pattern is not closed
_INCREMENT = re.compile(
    r"(?<![^\W_])[dδ∆][ _]?[xyху](?![^\W_])|delta|incr[eé]m|inkrem|(?<![^\W_])incr?(?![^\W_])|приращ|приріст|дельта"
)
_AXIS = re.compile(r"(?:(?<![^\W_])[dδ]?|delta)([xyху])(?![^\W_])")
_RELATIVE = frozenset({"rel", "relative", "relativ", "relatif", "relativo", "move", "step", "отн"})


def advances(design: "InSteps") -> bool:
    """Whether a needle and a feed sew its seam, and no clamp that must come back."""
    return any(track.role in ("needle", "feed") for track in design.track)


def needle_points(design: "InSteps", pattern: Pattern) -> tuple[Points, list[Remark]]:
    """One for each step, in mm; and how their file was read. A seam that advances has the next turn's first too."""
    if pattern.file:
        return _from_file(design, pattern, pattern.file)
    if pattern.points:
        points = np.array([complex(*own) for own in pattern.points])
        return _over_a_turn(design, "pattern.points", points, f"point {len(points)}")
    if pattern.stitch_length:
        return _built_in_seam(design, pattern), []
    points = _built_in_tack(design, pattern)
    return closed(points) if advances(design) else points, []


def _built_in_seam(design: "InSteps", pattern: Pattern) -> Points:
    steps, stitch, width = design.cam.steps, pattern.stitch_length or 0.0, pattern.width or 0.0
    if not any(track.role == "needle" for track in design.track):
        raise DesignError(f'pattern.type = "{pattern.type}" advances along a seam. Give a [[track]] role = "needle".')
    if steps is None or steps < 2:
        raise DesignError(f"cam.steps {'= 1 is too few' if steps else 'is missing'}. Give the stitches in a turn.")
    count, is_zigzag = pattern.stitches or _REPEATS.get(pattern.type or "", steps), pattern.type == "zigzag"
    if steps % count or (is_zigzag and count % 2):
        fitting = [str(own) for own in range(2, steps + 1, 1 + is_zigzag) if not steps % own][:8]
        cure = f"Use pattern.stitches = {' or '.join(fitting)}" if fitting else f"Use cam.steps = {steps + 1}"
        raise DesignError(
            f"pattern: a {pattern.type} of {count} stitches does not fill cam.steps = {steps} with whole"
            f"{', even' * is_zigzag} repeats. {cure}."
        )
    if pattern.type == "scallop":
        repeat = scallop(count, stitch, width, any(track.role == "feed" for track in design.track))
    else:
        repeat = (zigzag if is_zigzag else blind_stitch)(count, stitch, width)
    return _repeated(repeat, steps // count)


def _repeated(repeat: Points, times: int) -> Points:
    """Its last point is the first of the next."""
    starts = (repeat[-1] - repeat[0]).real * np.arange(times + 1)
    return np.append(starts[:-1, None] + repeat[:-1], repeat[0] + starts[-1])


def _built_in_tack(design: "InSteps", pattern: Pattern) -> Points:
    steps, least = design.cam.steps, _FEWEST_STITCHES[pattern.type or ""]
    least = max(least, (pattern.stay or 0) + 4) + pattern.tie_off if pattern.type == "bartack" else least
    if steps is None or steps < least:
        raise DesignError(
            f"cam.steps {'is missing' if steps is None else f'= {steps} is too few'}. "
            f"A {pattern.type}{' with those stitches' * bool(pattern.stay or pattern.tie_off)} needs {least} or more."
        )
    if pattern.length and pattern.width:
        return bartack(steps, pattern.length, pattern.width, pattern.stay, pattern.tie_off)
    return button(steps, pattern.spacing or 0, holes=least)


def _from_file(design: "InSteps", pattern: Pattern, name: str) -> tuple[Points, list[Remark]]:
    path = design.origin.locate(name)
    if path.suffix.lower() in SUFFIXES and not is_stitch_list(path):
        points, last, remarks = _from_table(design, pattern, path)
    else:
        points, remarks = read_seam(path)
        last = f"stitch {len(points)}"
    points, said = _over_a_turn(design, str(path), points, last)
    return points, [*remarks, *said, *_unused(pattern, path)]


def _over_a_turn(design: "InSteps", source: str, points: Points, last: str) -> tuple[Points, list[Remark]]:
    """`last` is the place of the last point, in words."""
    units, steps = units_of(design), design.cam.steps
    if not 2 <= len(points) <= MOST_STEPS + 1 or np.abs(points).max() > LONGEST:
        raise DesignError(f"{source}: has {len(points):,} stitches. Use 2 to {MOST_STEPS:,}, within {LONGEST:,.0f} mm.")
    gap = abs(points[-1] - points[0])
    whole = points
    if advances(design):
        if abs((points[-1] - points[0]).imag) >= _SAME_POINT:
            raise DesignError(
                f"{source}: the needle does not come back: {last} is at y = {units.value(points[-1].imag)}, and the "
                f"first at y = {units.value(points[0].imag)}. The seam runs along x. End it with the first point of "
                "the next repeat."
            )
        points = points[:-1]
    elif gap < _SAME_POINT and len(points) != steps:
        points = points[:-1]
    elif gap > _LONGEST_RETURN * np.abs(np.diff(points)).max() or len(points) - 1 == steps:
        raise DesignError(
            f"{source}: the pattern does not close: {last} ends at {units.point(points[-1])}, {units.text(gap)} from "
            f"the start at {units.point(points[0])}. Add stitches that lead back to the start."
        )
    if len(points) > MOST_STEPS or (steps or len(points)) % len(points):
        raise DesignError(
            f"{source}: has {len(points):,} stitches, which do not divide cam.steps = {steps or MOST_STEPS:,}. "
            f"Set steps = {len(points)}."
        )
    times = (steps or len(points)) // len(points)
    if not advances(design):
        return np.tile(points, times), []
    note = (
        f"The pattern is {len(points):,} stitches that advance {units.text((whole[-1] - whole[0]).real)} along x. Its "
        "last point is taken as the first of the next repeat."
    )
    return _repeated(whole, times), [Remark("table-read", note)]


def _from_table(design: "InSteps", pattern: Pattern, path: Path) -> tuple[Points, str, list[Remark]]:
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
        points = np.cumsum(np.append(0j, points) if advances(design) else points)
        if abs(points[-1]) >= _SAME_POINT and not advances(design):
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
