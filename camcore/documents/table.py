"""Rows of text or numbers, for a terminal, a sheet, a page or a CSV file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    text_columns: int = 0  # so many columns at the left hold words; the rest line up as numbers

    def lines(self) -> list[str]:
        """The heading and the rows as text, in columns that line up."""
        rows = [[str(cell) for cell in row] for row in (self.columns, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        pads = [str.ljust if place < self.text_columns else str.rjust for place in range(len(widths))]
        return [
            "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)).rstrip()
            for row in rows
        ]

    def __str__(self) -> str:
        return "\n  ".join(filter(None, [self.title, *self.lines()]))

    @classmethod
    def of_numbers(cls, title: str, columns: Mapping[str, Any]) -> "Table":
        """A row that holds NaN, where there is no answer, is left out."""
        rows = np.column_stack(np.broadcast_arrays(*columns.values()))
        return cls(title, list(columns), rows[np.isfinite(rows).all(axis=1)].tolist())


@dataclass(frozen=True)
class TimedTable(Table):
    """Each row is of one jump of a motion."""

    motion: str = ""
    degrees: Sequence[float] = ()  # unrounded


@dataclass(frozen=True)
class PartsTable(Table):
    """Each row is of one part."""

    stems: Sequence[str] = ()  # of its files; empty if it has none
