"""Tables as CSV."""

import csv
from pathlib import Path

from camcore.documents.table import Table


def write(table: Table, path: Path) -> None:
    rows = [[_cell(value) for value in row] for row in (table.columns, *table.rows)]
    # Excel takes a file without a BOM for the local code page, which spoils anything but ASCII.
    plain = all(cell.isascii() for row in rows for cell in row)
    with path.open("w", newline="", encoding="ascii" if plain else "utf-8-sig") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        # A spreadsheet would run these as formulas.
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "0" if abs(value) < 1e-11 else f"{value:.12g}"
