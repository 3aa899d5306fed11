"""The numbers of the columns that are used, in mm, degrees and N; and a word on all that is not used."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from exports.readers.tables.cells import DEAD_CENTRES, Row, figure, quoted
from exports.readers.tables.column_units import headed_unit, suffixes_of, unit_in_cells, unit_nearby
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.passed_over import passed_over
from exports.readers.tables.units import DEGREES, UNITS, Unit

_LARGEST = 1e12
_EMPTY = ("", "-", "–", "—", "nan")


class Want(NamedTuple):
    column: Column
    unit: Unit  # unless the table names another of that quantity
    is_given: bool = False  # that unit is the user's word, and overrules the table's
    may_be_empty: bool = False  # such a cell becomes NaN


class Taken(NamedTuple):
    column: Column
    values: Floats
    unit: Unit
    is_assumed: bool  # nothing names the unit
    from_dead_centres: bool = False  # so they are crank degrees from TDC, give or take turns

    @property
    def told(self) -> str:
        return f"in {self.unit.name}{' (no unit is named)' * self.is_assumed}, from column {self.column.label}"


class Reading(NamedTuple):
    columns: Sequence[Taken]
    rows: Sequence[Row]
    remarks: Sequence[Remark]

    @property
    def lines(self) -> list[int]:
        return [row.line for row in self.rows]


def take(table: NumberTable, *wants: Want) -> Reading:
    """A cell of these columns that is no number is refused."""
    rows, remarks = _rows(table, wants), list(table.remarks)
    numbers = np.array([[row.number(want.column.place) for row in rows] for want in wants], float)
    for n in np.flatnonzero(~(np.abs(numbers) <= _LARGEST).all(axis=0)):
        for want, value in zip(wants, numbers[:, n], strict=True):
            if np.isfinite(value) and abs(value) > _LARGEST:
                raise DesignError(f"{table.source}: line {rows[n].line} holds a number past 1e12.")
            if not np.isfinite(value) and not (want.may_be_empty and rows[n].cell(want.column.place).lower() in _EMPTY):
                table.refuse_cell(rows[n], want.column.place)
    used, taken = [want.column for want in wants], []
    for want, values in zip(wants, numbers, strict=True):
        suffixes = suffixes_of(want.column, rows)
        if want.unit.quantity == "angle" and any(suffix in DEAD_CENTRES for suffix in suffixes.values()):
            taken.append(Taken(want.column, _from_dead_centres(table, rows, values, suffixes), DEGREES, False, True))
            continue
        named, said = _named_unit(table, want, used, rows, suffixes)
        unit = named or want.unit
        _refuse_other_units(table, rows, want.column, suffixes, unit)
        if unit.quantity == "force" or unit.size < 0.1 or np.nanmax(np.abs(values), initial=0) >= 900:
            _refuse_thousands(table, rows, want.column, used)
        taken.append(Taken(want.column, values * unit.size, unit, named is None))
        remarks += said
    return Reading(taken, rows, [*remarks, *passed_over(table, used, rows)])


def _rows(table: NumberTable, wants: Sequence[Want]) -> list[Row]:
    """Those that hold any of these columns' cells, or a number of a column that adjoins them."""
    places = {want.column.place for want in wants}
    ranks = {column.place: rank for rank, column in enumerate(table.block.columns)}
    if not any(want.may_be_empty for want in wants):
        together = itertools.groupby(ranks, lambda place: place - ranks[place])
        groups = [list(group) for _, group in together]
        places.update(*(group for group in groups if places & set(group)))
    rows = [row for row in table.block.body if any(map(row.cell, places))]
    for row in rows:
        if table.counter and row.number(table.counter.place) is None:
            table.refuse_cell(row, table.counter.place)
    return rows


def _from_dead_centres(table: NumberTable, rows: Sequence[Row], values: Floats, suffixes: dict[int, str]) -> Floats:
    degrees = values.copy()
    for n, value in enumerate(values):
        if suffixes.get(n) in DEAD_CENTRES:
            centre, way = DEAD_CENTRES[suffixes[n]]
            degrees[n] = centre + way * value
        elif value:
            raise DesignError(
                f"{table.source}: line {rows[n].line} does not say from which dead centre its angle counts. "
                "Add BTDC, ATDC, BBDC or ABDC, as other rows have."
            )
        elif n:  # a bare 0 is the dead centre that the rows have come to
            degrees[n] = 180 * round(degrees[n - 1] / 180)
    return np.unwrap(degrees, period=360)


def _named_unit(
    table: NumberTable, want: Want, used: Sequence[Column], rows: Sequence[Row], suffixes: dict[int, str]
) -> tuple[Unit | None, list[Remark]]:
    """The user's word comes first, then the heading, the cells, and what stands near."""
    column, quantity = want.column, want.unit.quantity
    if want.is_given:
        note = f"Column {column.label} of {table.path.name} is read in {want.unit.name}, as given, and not as headed."
        return want.unit, [] if column.heading.unit in (None, want.unit) else [Remark("table-read", note)]
    if unit := headed_unit(table, column, quantity) or unit_in_cells(column, rows, suffixes, quantity):
        return unit, []
    return unit_nearby(table, column, used, want.unit)


def _refuse_other_units(
    table: NumberTable, rows: Sequence[Row], column: Column, suffixes: dict[int, str], unit: Unit
) -> None:
    for n, suffix in suffixes.items():
        if UNITS.get(suffix) != unit:
            cell = rows[n].cell(column.place)
            written = cell if figure(cell)[1] else f"{cell} {suffix}"
            raise DesignError(
                f"{table.source}: line {rows[n].line}: {quoted(written)} is not in {unit.name}, as its column is "
                f"read. Use one unit of {unit.quantity}, and name it in the heading."
            )


def _refuse_thousands(table: NumberTable, rows: Sequence[Row], column: Column, used: Sequence[Column]) -> None:
    """A mark is a decimal one if some number shows it to be, or if nothing speaks against the usual one."""
    doubtful = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
    marks = {found[1]: row for row in reversed(rows) if (found := doubtful.match(row.cell(column.place)))}
    if not marks:
        return
    sure = (cell for row in rows for own in used if not doubtful.match(cell := row.cell(own.place)))
    decimal = {found[1] for cell in sure if (found := re.search(r"([.,])\d[^.,]*$", cell))}
    decimal = decimal or {"," if table.block.grid.delimiter == ";" else "."}
    for mark, row in marks.items():
        if mark not in decimal:
            cell = row.cell(column.place)
            raise DesignError(
                f'{table.source}: line {row.line}: "{cell}" may mark thousands or decimals. Write '
                f"{cell.replace(mark, '')}, or {cell.replace(mark, min(decimal))}."
            )
