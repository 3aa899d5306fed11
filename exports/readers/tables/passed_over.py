"""The words for all that a file holds besides the cells that are used."""

import itertools
from collections.abc import Iterator, Sequence

from camcore.findings import Remark
from exports.readers.tables.cells import DEAD_CENTRES, Row, letter, quoted
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable

_LISTED = 6


def passed_over(table: NumberTable, used: Sequence[Column], rows: Sequence[Row]) -> Iterator[Remark]:
    block, name = table.block, table.path.name
    doubtful = {row.line for row in block.doubtful}
    inside = {row.line for row in (*block.head, *block.body)} | doubtful
    parts = _stretches([row for row in block.grid.rows if row.line not in inside])
    if unused := [column.label for column in table.columns if column not in used]:
        parts.append(f"column{'s' * (len(unused) > 1)} {_some(unused)}")
    own = {column.place for column in block.columns}
    beside = [
        (row, place)
        for row in (*block.head, *block.body)
        for place, cell in enumerate(row.cells)
        if cell and place not in own and cell.lower() not in DEAD_CENTRES
    ]
    if beside:
        row, place = beside[0]
        places = [letter(n) if block.grid.sheet else str(n + 1) for n in sorted({place for _, place in beside})]
        first = f"{quoted(row.cell(place))} in line {row.line}"
        parts.append(
            f"what stands beside the table in column{'s' * (len(places) > 1)} {_some(places)}, such as {first}"
        )
    if parts:
        yield Remark("table-read", f"Passed over in {name}: {'; '.join(parts)}.")
    if block.doubtful:
        message = (
            f"Passed over in {name}: {'; '.join(_stretches(sorted(block.doubtful)))}. Check that no row of the table "
            "is lost there, and that no other table starts there. Delete such a line, or start it with #."
        )
        yield Remark("table-read", message, is_doubt=True)
    # With no heading and no label, a number next to a row may be one that was pushed out of it.
    last, headed = max(column.place for column in used), {column.place for column in block.idle}
    if last + 1 not in own | headed and (
        stray := next((row for row in rows if row.number(last + 1) is not None), None)
    ):
        more = stray.cell(last + 1)
        message = f"Line {stray.line} of {name} has one more number, {more}. Check that its cells are not shifted."
        yield Remark("table-read", message, is_doubt=True)


def _stretches(rows: Sequence[Row]) -> list[str]:
    """Lines that follow each other are told together, by the first."""
    starts = [0, *(n for n in range(1, len(rows)) if rows[n].line - rows[n - 1].line > 1), len(rows)] if rows else []
    told = []
    for first, end in itertools.islice(itertools.pairwise(starts), _LISTED):
        lines = f"line {rows[first].line}" if end - first == 1 else f"lines {rows[first].line} to {rows[end - 1].line}"
        told.append(f"{lines} ({quoted(', '.join(filter(None, rows[first].cells[:9])))}{' …' * (end - first > 1)})")
    return told + ([f"{len(rows) - starts[_LISTED]:,} more lines"] if len(starts) > _LISTED + 1 else [])


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if names[_LISTED:] else "")
