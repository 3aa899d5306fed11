"""Finds the table that is asked for in a text file or a workbook."""

from collections.abc import Sequence
from pathlib import Path

import exports
from camcore.errors import DesignError
from camcore.findings import Remark
from exports.readers.tables.cells import UNSAVED, Grid, Row, quoted
from exports.readers.tables.choosing import choose, is_titled, is_wanted
from exports.readers.tables.columns import Column, Headed, headed, split_numbers
from exports.readers.tables.delimited import grid_of
from exports.readers.tables.headings import Heading
from exports.readers.tables.layout import find_blocks
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import fold
from exports.readers.text_file import read_bytes, text_of

MEGABYTES = 50
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOKS)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_BLOCKS = 50
_LISTED = 12


def read_numbers(path: Path, request: Request) -> NumberTable:
    grids, unread, remarks = _grids(path, request)
    blocks = [block for grid in grids for block in _blocks(path, grid, request)]
    if not blocks:
        raise DesignError(_no_numbers(path, grids, unread, request))
    block = choose(path, blocks, request)
    others = [own.grid.sheet for own in blocks if own.grid is not block.grid] + unread
    if others:
        names = ", ".join(map(quoted, list(dict.fromkeys(others))[:_LISTED]))
        remarks.append(
            Remark("table-read", f"Of {path.name}, sheet {quoted(block.grid.sheet)} is read, and not {names}.")
        )
    if not (request.column and is_titled(block, request.column)):
        block = block._replace(doubtful=[*block.doubtful, *_strays(block, blocks)])
    table = NumberTable(path, request, block, block.columns, remarks)
    _refuse_shape(table)
    return table


def _grids(path: Path, request: Request) -> tuple[list[Grid], list[str], list[Remark]]:
    """With the names of the sheets that are not looked at. A workbook is known by its content, not by its suffix."""
    data = read_bytes(path, MEGABYTES)
    if not data.startswith(_WORKBOOK_MARKS):
        if path.suffix.lower() in WORKBOOKS and (b"\0" in data[:2000] and data[:2] not in (b"\xff\xfe", b"\xfe\xff")):
            raise DesignError(f"{path}: is damaged, or is no workbook. Save it again as xlsx, ods or CSV.")
        text = text_of(path, data)
        if text.lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
            raise DesignError(f"{path}: is a web page or XML. Open it in a spreadsheet, and save it as xlsx or CSV.")
        unused = Remark(
            "unused-key", f"{request.keys}.sheet has no effect: {path.name} is text, and has no sheets.", True
        )
        return [grid_of(path, text, request.most_rows, request.least_columns)], [], [unused] if request.sheet else []
    book = exports.open_workbook(path, data)
    wanted = [name for name in book.names if name not in book.hidden]
    if (given := request.sheet) is not None:
        wanted = [name for name in book.names if name == given] or [
            own for own in book.names if fold(own) == fold(given)
        ]
        wanted = wanted[:1] or [name for n, name in enumerate(book.names, 1) if str(n) == given.strip()]
        if not wanted:
            names = ", ".join(map(quoted, book.names[:30]))
            raise DesignError(f"{path}: has no sheet {quoted(given)}. For {request.key('sheet')}, use one of: {names}.")
    return [book.grid(name) for name in wanted], [name for name in book.names if name not in wanted], []


def _blocks(path: Path, grid: Grid, request: Request) -> list[Headed]:
    blocks = find_blocks(grid, request.least_columns, request.names)
    if len(blocks) > _MOST_BLOCKS:
        raise DesignError(
            f"{path}: text parts its numbers into {len(blocks):,} tables, "
            f"first at line {blocks[1].body[0].line}. Keep one."
        )
    return [headed(grid, block, request.names) for block in blocks]


def _strays(block: Headed, blocks: Sequence[Headed]) -> list[Row]:
    """Rows of numbers that fit its columns, and that no known heading marks as another table's."""
    texts = {column.heading.text for column in block.columns}

    def is_alike(other: Headed) -> bool:
        headings = (column.heading for column in other.columns)
        return not any((heading.role or heading.unit) and heading.text not in texts for heading in headings)

    alike = [other for other in blocks if other.grid is block.grid and other is not block and is_alike(other)]
    return [row for other in alike for row in other.body if all(row.is_finite(own.place) for own in block.columns)]


def _no_numbers(path: Path, grids: Sequence[Grid], unread: Sequence[str], request: Request) -> str:
    if any(UNSAVED in row.cells for grid in grids for row in grid.rows):
        return f"{path}: its formulas have no saved results. Open the workbook in a spreadsheet, and save it."
    if unread:
        what = f"sheet {quoted(grids[0].sheet)} holds" if request.sheet else "its visible sheets hold"
        names = ", ".join(map(quoted, unread[:30]))
        return f"{path}: {what} no numbers. Name another with {request.key('sheet')}: {names}."
    return f"{path}: holds no numbers. Save a table with one row of numbers on each line."


def _refuse_shape(table: NumberTable) -> None:
    block, request, count = table.block, table.request, len(table.columns)
    if len(block.body) > request.most_rows:
        raise DesignError(f"{table.source}: has {len(block.body):,} rows; the limit is {request.most_rows:,}.")
    if request.least_columns > 1 and count > max(_LISTED, 3 * len(block.body)):
        raise DesignError(
            f"{table.source}: its numbers run across, in {count} columns. Transpose it: a row for each point."
        )
    for row in split_numbers(block):
        raise DesignError(
            f"{table.source}: line {row.line} has more numbers than the {'headings' if block.head else 'other rows'}. "
            "If its commas are decimal, separate the columns with semicolons; if the last is a note, leave an empty "
            "column before it."
        )
    if not any(row.is_finite(table.columns[0].place) for row in block.body):
        table.refuse_column(table.columns[0])
    if count < request.least_columns:
        places = {column.place for column in table.columns}
        beside = [Column(place, Heading()) for place in (max(places) + 1, min(places) - 1) if place >= 0]
        filled = [own for own in beside if any(row.cell(own.place) for row in block.body)]
        for column in (*(own for own in block.idle if is_wanted(own, request)), *filled):
            table.refuse_column(column)
        raise DesignError(f"{table.source}: has {count} column of numbers, and needs {request.least_columns}.")
