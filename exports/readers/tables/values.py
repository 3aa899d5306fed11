"""The numbers of the columns that are used, in mm, degrees and N; and a word on all that is not used."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from exports.readers.tables.cells import DEAD_CENTRES, Row, figure, quoted
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.passed_over import passed_over
from exports.readers.tables.units import OFFERED, UNITS, Unit, fold

_LARGEST = 1e12
_EMPTY = ("", "-", "–", "—", "nan")
_NAMES_UNITS = re.compile(r"\bunits?\b|dimension|einheit|maße|masse in|единиц|размеры|одиниц|unité|unidad|unità")
_IN_A_TITLE = re.compile(r'(?:\bin |\bв |\ben |[(\[]|[:=,] ?|\bunits? )([^\W\d_]+|")(?![^\W\d]|[/^]|\W{0,3}\d)')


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
    taken = []
    for want, values in zip(wants, numbers, strict=True):
        cells = [(n, row.cell(want.column.place)) for n, row in enumerate(rows)]
        suffixes = {n: suffix for n, cell in cells if not cell[-1:].isdigit() and (suffix := figure(cell)[1])}
        if want.unit.quantity == "angle" and any(suffix in DEAD_CENTRES for suffix in suffixes.values()):
            taken.append(
                Taken(want.column, _from_dead_centres(table, rows, values, suffixes), UNITS["deg"], False, True)
            )
            continue
        named = _named_unit(table, want, wants, rows, suffixes, int(np.isfinite(values).sum()), remarks)
        unit = named or want.unit
        if unit.quantity == "force" or unit.size < 0.1 or np.nanmax(np.abs(values), initial=0) >= 900:
            _refuse_thousands(table, rows, want.column, [own.column for own in wants])
        taken.append(Taken(want.column, values * unit.size, unit, named is None))
    return Reading(taken, rows, [*remarks, *passed_over(table, [want.column for want in wants], rows)])


def _rows(table: NumberTable, wants: Sequence[Want]) -> list[Row]:
    """Those that hold any of these columns' cells, or a number of a column that adjoins them."""
    places = {want.column.place for want in wants}
    own = [column.place for column in table.block.columns]
    if not any(want.may_be_empty for want in wants):
        groups = [
            [place for _, place in group] for _, group in itertools.groupby(enumerate(own), lambda n: n[1] - n[0])
        ]
        places.update(*(group for group in groups if places & set(group)))
    rows = [row for row in table.block.body if any(map(row.cell, places))]
    for row in rows if table.counter else ():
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
    table: NumberTable,
    want: Want,
    wants: Sequence[Want],
    rows: Sequence[Row],
    suffixes: dict[int, str],
    count: int,
    remarks: list[Remark],
) -> Unit | None:
    """The user's word comes first, then the heading, the cells, the other headings, and the titles."""
    column, quantity = want.column, want.unit.quantity
    unit = column.heading.unit
    if want.is_given and unit and unit != want.unit:
        message = (
            f"Column {column.label} of {table.path.name} is read in {want.unit.name}, as given, and not as headed."
        )
        remarks.append(Remark("table-read", message))
    if want.is_given:
        unit = want.unit
    elif unit and unit.quantity != quantity:
        lines = f"line{'s' * (len(table.block.head) > 1)} " + " and ".join(str(row.line) for row in table.block.head)
        flag = f", or give --units ({table.request.keys}.file_units)" * (
            table.request.has_flags and quantity == "length"
        )
        raise DesignError(
            f"{table.source}: {lines}: column {column.label} is no {quantity} in a unit that is known. "
            f"Head it with {OFFERED[quantity]}{flag}."
        )
    if not unit and suffixes and len(suffixes) >= count - sum(row.number(column.place) == 0 for row in rows):
        unit = UNITS.get(next(iter(suffixes.values())))
        unit = unit if unit and unit.quantity == quantity else None
    unit = unit or _unit_from_elsewhere(table, want, wants, remarks)
    for n, suffix in suffixes.items():
        if UNITS.get(suffix) != (unit or want.unit):
            raise DesignError(
                f"{table.source}: line {rows[n].line}: {quoted(rows[n].cell(column.place))} is not in "
                f"{(unit or want.unit).name}, as its column is read. Use one unit of {quantity}, and name it in the heading."
            )
    if not unit and column.heading.loose:
        message = (
            f"Column {column.label} of {table.path.name} is read in {want.unit.name}. If {quoted(column.heading.loose)} "
            f"is its unit, that is wrong. Add {OFFERED[quantity]} to the heading."
        )
        remarks.append(Remark("table-read", message, is_doubt=True))
    return unit


def _unit_from_elsewhere(table: NumberTable, want: Want, wants: Sequence[Want], remarks: list[Remark]) -> Unit | None:
    for unit, where, is_sure in _hints(table, want, wants):
        if unit.quantity == want.unit.quantity:
            if unit != want.unit:
                message = f"Column {want.column.label} of {table.path.name} names no unit, so it is read in {unit.name}, as {where}."
                remarks.append(Remark("table-read", message, not is_sure))
            return unit
    return None


def _hints(table: NumberTable, want: Want, wants: Sequence[Want]) -> Iterator[tuple[Unit, str, bool]]:
    """Units that are named near a column; where; and whether that leaves no doubt."""
    if want.unit.quantity == "length":
        beside = [own for own in table.columns if own.heading.unit and own.heading.unit.quantity == "length"]
        for column in beside if len({own.heading.unit for own in beside}) == 1 else ():
            assert column.heading.unit
            yield column.heading.unit, f"column {column.label} is", any(own.column == column for own in wants)
    for row in table.block.titles[::-1][:30]:
        text = fold(", ".join(filter(None, row.cells)) if table.block.grid.delimiter != " " else row.text)
        for word in _IN_A_TITLE.findall(text[:300]):
            is_sure = bool(_NAMES_UNITS.search(text))
            if word in UNITS and (
                is_sure or len(word) > 2 or word in ("mm", "мм", "cm", "kn", "μm") or f"({word})" in text
            ):
                yield UNITS[word], f"line {row.line} says", is_sure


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
