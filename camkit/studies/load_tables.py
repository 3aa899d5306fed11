"""A working load from a table of angles and forces, in the design or in a file."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import figures, number
from camcore.working import WorkingLoad
from camkit.schema.design import Design
from camkit.schema.loads import MOST_ROWS, JointLoad, Load
from exports.readers.tables.columns import Column
from exports.readers.tables.files import read_numbers
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import DEGREES, NEWTONS, RADIANS
from exports.readers.tables.values import Want, take
from exports.readers.tables.vocabulary import AXES, FORCES

_WIDEST_GAP = 30.0  # degrees, from a table's last row round to its first
_ROUNDING = 0.05  # degrees, by which a table may miss its ends


class _Rows(NamedTuple):
    source: str  # starts a message
    places: Sequence[str]  # of each row, in words
    degrees: Floats
    forces: Floats  # N, in one or two columns
    axes: Sequence[int | None]  # of each column, if its heading says
    is_headed: bool = False
    remarks: tuple[Remark, ...] = ()


def along_path(design: Design, load: Load) -> WorkingLoad:
    """A cam's."""
    if load.table is None:
        return WorkingLoad.steady(load.force, load.during)
    rows = _rows(design, "load.table", load, load.table, is_one=True)
    if len(rows.axes) != 1:
        raise DesignError(f"{rows.source} has {len(rows.axes)} columns of forces. Give the cam angle, and one force.")
    return _over_cycle(rows, rows.forces[:, 0], None)


def in_plane(design: Design, key: str, load: JointLoad, span: tuple[float, float] | None) -> WorkingLoad:
    """A linkage's, over its span in degrees if it has one."""
    if load.table is None:
        return WorkingLoad.steady(complex(*load.force or ()), load.during)
    rows = _rows(design, f"{key}.table", load, load.table, is_one=load.direction is not None)
    axes = list(rows.axes)
    if load.direction is not None:
        if len(axes) != 1:
            raise DesignError(f"{key}.direction is for a table with one column of forces, not {len(axes)}. Remove it.")
        if axes[0] is not None:
            raise DesignError(
                f"{key}.direction clashes with the table's heading, which names {'xy'[axes[0]]}. Remove one."
            )
        return _over_cycle(rows, rows.forces[:, 0] * cmath.rect(1, math.radians(load.direction)), span)
    if axes == [None, None] and not rows.is_headed:
        axes = [0, 1]
    if axes == [None]:
        raise DesignError(
            f"{rows.source} has one column of forces, which needs {key}.direction, in degrees ccw from +X. "
            "Or give two columns, x and y."
        )
    if None in axes or len(set(axes)) < len(axes):
        raise DesignError(f"{rows.source} has {len(axes)} columns of forces. Give the angle and two, headed x and y.")
    return _over_cycle(rows, rows.forces @ np.array([1j if axis else 1 + 0j for axis in axes]), span)


def _rows(
    design: Design, key: str, load: Load | JointLoad, table: str | Sequence[Sequence[float]], is_one: bool
) -> _Rows:
    if isinstance(table, str):
        request = Request(
            key.removesuffix(".table"), MOST_ROWS, ("angle", "force", "x", "y"), (), load.sheet, load.column
        )
        try:
            return _of_file(key, table, read_numbers(design.origin.locate(table), request), is_one)
        except DesignError as error:
            raise DesignError(f"{key}: {error}") from None
    for place, row in enumerate(table):
        if len(row) != len(table[0]) or len(row) not in (2, 3):
            wanted = f"{len(table[0])}, as its first row has" if place else "an angle and its force"
            raise DesignError(f"{key}[{place}] has {len(row)} numbers. Give {wanted}, with a point for decimals.")
    values = np.array(table, float)
    places = [f"row {place}" for place in range(len(table))]
    return _Rows(key, places, values[:, 0], values[:, 1:], [None] * (len(table[0]) - 1))


def _of_file(key: str, name: str, table: NumberTable, is_one: bool) -> _Rows:
    """`is_one` if only one column of forces can be used."""
    if table.columns[0].heading.text:  # with no heading, a column that counts is the angle
        table = table.without_counter(2)
    table.refuse_idle("angle")
    forces = _forces(table, is_one)
    angles = table.with_role("angle") or [column for column in table.columns if column not in forces][:1]
    if not angles or angles[0].role not in ("angle", "counter", "x", None):
        raise DesignError(f'{table.source}: has no column of angles. Add one in degrees, headed "angle".')
    angle = _angle_for(table, angles, forces[0])
    reading = take(table, Want(angle, DEGREES), *(Want(column, NEWTONS) for column in forces))
    degrees, values = reading.columns[0].values, np.column_stack([own.values for own in reading.columns[1:]])
    sizes = np.linalg.norm(values, axis=1)
    told = ", and ".join(own.told for own in reading.columns[1:])
    note = (
        f"{key}: {name} is read as {len(sizes):,} rows of forces {told}. "
        f"The greatest is {figures(sizes.max())} N at {number(degrees[sizes.argmax()])}°."
    )
    return _Rows(
        f"{key}: {table.source}",
        [f"line {line}" for line in reading.lines],
        degrees,
        values,
        [_axis(column) for column in forces],
        any(column.heading.text for column in forces),
        (Remark("table-read", note), *reading.remarks),
    )


def _axis(column: Column) -> int | None:
    return next((AXES[word] for word in sorted(column.heading.words) if word in AXES), None)


def _angle_for(table: NumberTable, angles: Sequence[Column], force: Column) -> Column:
    """The one before the force. Two that stand together, as a crank's and a cam's do, leave it open."""
    before = [column for column in angles if column.place < force.place] or angles[:1]
    if len(before) > 1 and before[-2].place == before[-1].place - 1:
        units = {column.heading.unit for column in before[-2:]}
        if RADIANS not in units:
            labels = " and ".join(column.label for column in before[-2:])
            raise DesignError(f"{table.source}: columns {labels} both hold angles. Keep the one that times this load.")
    return before[-1]


def _forces(table: NumberTable, is_one: bool) -> list[Column]:
    first = table.columns[0]
    others = [own for own in table.columns if own.role != "angle" and (own != first or table.with_role("angle"))]
    headed = [own for own in others if own.role == "force" or _axis(own) is not None]
    headed = [
        own
        for own in headed
        if own.role != "other" and not (own.heading.unit and own.heading.unit.quantity == "length")
    ]
    if chosen := table.chosen(headed):
        mates = [own for own in headed if own.place > chosen.place and (_axis(chosen), _axis(own)) == (0, 1)]
        return [chosen] if is_one else [chosen, *mates[:1]]
    if not headed:
        table.refuse_idle("force", "x", "y")
    if not is_one:
        table.refuse_idle("x", "y")
        for column in table.block.idle:  # else that part of the force would be taken as 0
            if _axis(column) is not None and _axis(column) not in map(_axis, headed):
                table.refuse_column(column)
    found = [own for own in others if own in headed or (own.role is None and not own.heading.unit)]
    # A unit alone does not say that the columns beside it are no forces.
    if (is_one and any(own.heading.words & FORCES for own in headed)) or {_axis(own) for own in headed} >= {0, 1}:
        found = headed if is_one else [own for own in headed if _axis(own) is not None]
    if not found:
        what = f"the column {others[0].label} is no force" if others else "it has no column of forces"
        raise DesignError(f"{table.source}: {what}. Give angles in degrees, and forces in N, kN, lbf or kgf.")
    if len(found) > (1 if is_one else 2):
        table.ask(found, "the force")
    return found


def _over_cycle(rows: _Rows, forces: Floats | Points, span: tuple[float, float] | None) -> WorkingLoad:
    degrees, steps = rows.degrees, np.diff(rows.degrees)
    if (steps < 0).any():
        row = int(np.argmax(steps < 0)) + 1
        raise DesignError(
            f"{rows.source}: {rows.places[row]} is at {degrees[row]:g}°, after {degrees[row - 1]:g}°. "
            "Use rising angles, and the same one twice where the force steps."
        )
    covered, gap = f"{rows.source} runs from {number(degrees[0])}° to {number(degrees[-1])}°", 360 - np.ptp(degrees)
    if gap < -_ROUNDING:
        raise DesignError(f"{covered}, which is more than a turn. Keep 360° of it; a cycle counts as one turn.")
    if gap <= _ROUNDING:
        return WorkingLoad(
            np.radians(degrees[0] + (degrees - degrees[0]) * 360 / np.ptp(degrees)), forces, rows.remarks
        )
    if span and (span[0] - degrees[0] + 1e-9) % 360 + span[1] - span[0] <= np.ptp(degrees) + 2e-9:
        # What lies outside the span is never asked for.
        return WorkingLoad(np.radians([*degrees, degrees[0] + 360]), np.append(forces, forces[0]), rows.remarks)
    if gap > min(_WIDEST_GAP, 1.01 * steps.max(initial=0)):
        wanted = f"the span, {span[0]:g}° to {span[1]:g}°" if span else "the turn"
        rest = "over all of it" if span else f"up to {number(degrees[0] + 360)}°"
        raise DesignError(f"{covered}, and does not cover {wanted}. Add rows {rest}, with 0 where there is no load.")
    return WorkingLoad(np.radians([*degrees, degrees[0] + 360]), np.append(forces, forces[0]), rows.remarks)
