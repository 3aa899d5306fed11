"""The unit in which a column is read: by its heading, by its cells, or by what else the file says."""

import re
from collections.abc import Iterator, Mapping, Sequence

from camcore.errors import DesignError
from camcore.findings import Remark
from exports.readers.tables.cells import Row, figure, quoted
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.units import OFFERED, UNITS, Unit, fold

_NAMES_UNITS = re.compile(r"\bunits?\b|dimension|einheit|masse in|единиц|размеры|одиниц|unité|unidad|unità")
# A word that no number stands beside, since "0.5 inch roller" and "bore (in): 2" say nothing of the table.
_LONE_WORD = re.compile(r'(?<![\w/])(?<!\d[ -])([^\W\d_]+|")(?![\w/^]|\W{0,3}\d)')
_UNMISTAKABLE = frozenset({"mm", "мм", "cm", "см", "kn", "кн", "μm", "um", "lb"})
_ALSO_WORDS = frozenset({"meter", "metre", "feet", "ins", "dan", "kip", "micrometers", "pound"})
_NEAR = 30  # rows


def suffixes_of(column: Column, rows: Sequence[Row]) -> dict[int, str]:
    """By the row: the unit or the dead centre that is written after its number, or in a column of its own."""
    place = column.place
    cells = enumerate([row.cell(place) for row in rows])
    suffixes = {n: suffix for n, cell in cells if not cell[-1:].isdigit() and (suffix := figure(cell)[1])}
    beside = {n: row.cells[place + 1] for n, row in enumerate(rows) if None in row.numbers and row.has_text(place + 1)}
    units = {n: fold(cell) for n, cell in beside.items() if len(cell) < 12 and fold(cell) in UNITS}
    return suffixes or (units if 2 * len(units) > len(rows) else {})


def headed_unit(table: NumberTable, column: Column, quantity: str) -> Unit | None:
    unit, head, request = column.heading.unit, table.block.head, table.request
    if unit and unit.quantity != quantity:
        lines = f"lines {head[0].line} and {head[1].line}" if head[1:] else f"line {head[0].line}"
        flag = f", or give --units ({request.keys}.file_units)" if request.has_flags and quantity == "length" else ""
        raise DesignError(
            f"{table.source}: {lines}: column {column.label} is no {quantity} in a unit that is known. "
            f"Head it with {OFFERED[quantity]}{flag}."
        )
    return unit


def unit_in_cells(column: Column, rows: Sequence[Row], suffixes: Mapping[int, str], quantity: str) -> Unit | None:
    """If every number but 0 has one."""
    if not suffixes or any(row.number(column.place) and n not in suffixes for n, row in enumerate(rows)):
        return None
    unit = UNITS.get(next(iter(suffixes.values())))
    return unit if unit and unit.quantity == quantity else None


def unit_nearby(
    table: NumberTable, column: Column, used: Sequence[Column], usual: Unit
) -> tuple[Unit | None, list[Remark]]:
    """For a column that names none."""
    reads = f"Column {column.label} of {table.path.name}"
    for unit, where, is_sure in _hints(table, column, used) if usual.quantity != "angle" else ():
        if unit.quantity == usual.quantity:
            message = f"{reads} names no unit, so it is read in {unit.name}, as {where}."
            cure = "" if is_sure else " To be sure, add its unit to its heading."
            return unit, [Remark("table-read", message + cure, not is_sure)] if unit != usual else []
    if loose := column.heading.loose:
        message = (
            f"{reads} is read in {usual.name}. If {quoted(loose)} is its unit, that is wrong. "
            f"Add {OFFERED[usual.quantity]} to the heading."
        )
        return None, [Remark("table-read", message, is_doubt=True)]
    return None, []


def _hints(table: NumberTable, column: Column, used: Sequence[Column]) -> Iterator[tuple[Unit, str, bool]]:
    """Units that are named near a column; where; and whether that leaves no doubt."""
    lengths = {
        unit: own
        for own in table.columns
        if (unit := own.heading.unit) and unit.quantity == "length" and own.heading.name != column.heading.name
    }
    if len(lengths) == 1:
        ((unit, beside),) = lengths.items()
        yield unit, f"column {beside.label} is", beside in used
    for line, text in _notes(table):
        is_sure = bool(_NAMES_UNITS.search(text))
        for word in _LONE_WORD.findall(text):
            is_clear = word in _UNMISTAKABLE or (len(word) > 2 and word not in _ALSO_WORDS) or f"({word})" in text
            if word in UNITS and (is_clear or (is_sure and text.rstrip(" .)]").endswith(word))):
                yield UNITS[word], f"line {line} says", is_sure


def _notes(table: NumberTable) -> Iterator[tuple[int, str]]:
    """The text above the table, beside its first rows and under it, folded."""
    block, own = table.block, {column.place for column in table.block.columns}
    for row in block.titles[::-1][:_NEAR]:
        yield row.line, fold(" ".join(row.cells)[:300])
    for row in (*block.head, *block.body[:_NEAR]):
        yield row.line, fold(" ".join(cell for place, cell in enumerate(row.cells) if place not in own)[:300])
    below = [row for row in block.grid.rows[-_NEAR:] if row.line > block.body[-1].line]
    for row in below:
        text = fold(" ".join(row.cells)[:300])
        # Several cells may be another table's headings.
        if block.grid.delimiter == " " or sum(map(bool, row.cells)) == 1 or _NAMES_UNITS.search(text):
            yield row.line, text
