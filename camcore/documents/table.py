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

    @classmethod
    def of_numbers(cls, title: str, columns: Mapping[str, Any]) -> "Table":
        """A row that holds NaN, where there is no answer, is left out."""
        rows = np.column_stack(np.broadcast_arrays(*columns.values()))
        return cls(title, list(columns), rows[np.isfinite(rows).all(axis=1)].tolist())
