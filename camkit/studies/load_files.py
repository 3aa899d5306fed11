"""A load's table from a file. It is loaded late, because the reader of tables takes long to import."""

from collections.abc import Sequence

import numpy as np

from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import figures, number
from camkit.schema.design import Design
from camkit.schema.loads import MOST_ROWS, JointLoad, Load
from camkit.studies.load_rows import LoadRows
from exports.readers.tables.columns import Column
from exports.readers.tables.files import read_numbers
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import DEGREES, NEWTONS, RADIANS
from exports.readers.tables.values import Want, take
from exports.readers.tables.vocabulary import AXES, FORCES


def read_rows(design: Design, key: str, load: Load | JointLoad, name: str, is_one: bool) -> LoadRows:
    request = Request(key.removesuffix(".table"), MOST_ROWS, ("angle", "force", "x", "y"), (), load.sheet, load.column)
    try:
        return _of_file(key, name, read_numbers(design.origin.locate(name), request), is_one)
    except DesignError as error:
        raise DesignError(f"{key}: {error}") from None


def _of_file(key: str, name: str, table: NumberTable, is_one: bool) -> LoadRows:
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
    return LoadRows(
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
