"""A table that was found, from which a caller picks its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NoReturn

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from exports.readers.tables.cells import ERROR, UNSAVED, Row, letter, quoted
from exports.readers.tables.choosing import is_titled, matches
from exports.readers.tables.columns import Column, Headed
from exports.readers.tables.headings import name_of
from exports.readers.tables.request import Request
from exports.readers.tables.units import fold

_LISTED = 12


@dataclass(frozen=True, eq=False)
class NumberTable:
    path: Path
    request: Request
    block: Headed
    columns: Sequence[Column]
    remarks: Sequence[Remark] = ()
    counter: Column | None = None  # that numbers the rows, and is no longer among the columns
    _numbers: dict[int, Floats] = field(default_factory=dict)

    @cached_property
    def source(self) -> str:
        """Starts a message."""
        return f"{self.path}, sheet {quoted(self.block.grid.sheet)}" if self.block.grid.sheet else str(self.path)

    def numbers(self, column: Column) -> Floats:
        """To judge a column by: those that it has, as they are written. `values.take` reads it."""
        if column.place not in self._numbers:
            values = np.array([row.number(column.place) for row in self.block.body], float)
            self._numbers[column.place] = values[np.isfinite(values)]
        return self._numbers[column.place]

    def with_role(self, *roles: str | None) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def named(self, name: str) -> list[Column]:
        """By the whole heading, by that without its unit, or by its first word."""
        whole = [column for column in self.columns if fold(column.heading.text) == fold(name)]
        words = name_of(name)
        bare = [column for column in self.columns if column.heading.name == words != ()]
        others = {name_of(other) for other in self.request.names}
        first = [own for own in self.columns if own.heading.name[:1] == words != () and own.heading.name not in others]
        return whole or bare or first

    def chosen(self, among: Sequence[Column] = ()) -> Column | None:
        """The one that the request names. Where a name fits several, those `among` come first."""
        if (name := self.request.column) is None:
            return None
        found = matches(self.columns, name)
        found = [column for column in found if column in among] or found
        if len(found) == 1:
            return found[0]
        if not found and is_titled(self.block, name):
            return None  # it chose the table, and not a column of it
        for column in () if found else matches(self.block.idle, name):
            self.refuse_column(column)
        problem = f"fits {len(found)} columns" if found else "is no column of numbers"
        offered = self.listed(found or among or self.columns)
        raise DesignError(f"{self.source}: {self.request.key('column')} = {quoted(name)} {problem}. Use {offered}.")

    def points(self, chosen: Column | None) -> tuple[Column, Column]:
        """Of the columns headed x and y. Where there are several pairs, a plain x and y come before "nominal x"."""
        xs, ys = self.with_role("x"), self.with_role("y")
        if chosen is None:
            plain = [column for column in xs if len(column.heading.name) == 1] or xs
            if len(plain) > 1:
                self.ask(plain, "x")
            chosen = plain[0]
        own, others = (xs, ys) if chosen in xs else (ys, xs)
        alike = [column for column in others if len(set(column.heading.name) ^ set(chosen.heading.name)) <= 2]
        mates = alike if len(alike) == 1 else others[own.index(chosen) :] or others
        return (chosen, mates[0]) if chosen in xs else (mates[0], chosen)

    def listed(self, columns: Sequence[Column]) -> str:
        """Each by what would choose it."""

        def name(column: Column) -> str:
            for text in (column.heading.text, column.over):
                if (
                    text
                    and len(text) <= 40
                    and [own for own in matches(self.columns, text) if own in columns] == [column]
                ):
                    return quoted(text)
            return f"{column.place + 1} ({column.label})" if column.heading.text else column.label

        names = [name(column) for column in columns[:_LISTED]]
        return (
            ", ".join([*names, "…"])
            if columns[_LISTED:]
            else " or ".join(filter(None, (", ".join(names[:-1]), names[-1])))
        )

    def ask(self, columns: Sequence[Column], what: str) -> NoReturn:
        raise DesignError(
            f"{self.source}: {len(columns)} columns may hold {what}. "
            f"Choose one with {self.request.key('column')}: {self.listed(columns)}."
        )

    def without_counter(self, needed: int) -> "NumberTable":
        """Without a first column that only numbers the rows, if `needed` columns are then left."""
        first = self.columns[0]
        is_headed = first.counts
        if len(self.columns) <= needed or len(self.block.body) < 2 or (first.heading.text and not is_headed):
            return self
        rows = [row for row in self.block.body if row.number(first.place) is not None]
        numbers = np.array([row.number(first.place) for row in rows], float)
        wrong = numbers != np.arange(len(rows)) + (numbers[0] != 0)
        if not wrong.any():
            return replace(self, columns=self.columns[1:], counter=first)
        if not is_headed:  # it may be data
            return self
        for row in self.block.body:
            if row.has_text(first.place) and row.line < rows[wrong.argmax()].line:
                self.refuse_cell(row, first.place)
        raise DesignError(
            f"{self.source}: line {rows[wrong.argmax()].line} is numbered {numbers[wrong.argmax()]:g}. "
            "Number the rows 1, 2, 3 and so on, in order and with none missing."
        )

    def refuse_cell(self, row: Row, place: int) -> NoReturn:
        cell, is_sheet, cure = row.cell(place), bool(self.block.grid.sheet), "Mend or delete that row."
        if cell == UNSAVED:
            what, cure = "a formula has no saved result", "Open the workbook in a spreadsheet, and save it."
        elif is_sheet and cell.startswith("date "):
            what, cure = f"a number has become the {cell}", "Format the column as numbers, and type it again."
        elif cell:
            what = f"{quoted(cell)} is {'an error, and ' * bool(ERROR.fullmatch(cell))}not a finite number"
        else:
            what = "a number is missing" + ", or its formula has an error or no saved result" * is_sheet
        raise DesignError(
            f"{self.source}: line {row.line}, column {letter(place) if is_sheet else place + 1}: {what}. {cure}"
        )

    def refuse_idle(self, *roles: str) -> None:
        """Before columns are guessed at: one that is headed as such, and that holds text, is the true cause."""
        for column in self.block.idle:
            if column.role in roles and not self.with_role(column.role):
                self.refuse_column(column)

    def refuse_column(self, column: Column) -> None:
        """One that is wanted, and has hardly a number."""
        if not any(row.cell(column.place) for row in self.block.body) and not self.block.grid.sheet:
            raise DesignError(f"{self.source}: has no column of numbers headed {column.label}: that one is empty.")
        for row in self.block.body:
            if not row.is_finite(column.place):
                self.refuse_cell(row, column.place)
