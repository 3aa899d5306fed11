"""A sweep's rows as tables and in words."""

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.documents.table import Table
from camcore.units import INCHES, decimals_for, fixed
from camkit.documents.display import caveat
from camkit.documents.numbers import by_interest, matching, short_names

_SHOWN = 5  # numbers, unless the user names them
_ROUNDING = 1e-7  # of a number's size; a smaller difference is no change


class Axis(NamedTuple):
    """Keys that change together, and their settings: a value for each key."""

    keys: Sequence[str]
    values: Sequence[Sequence[Any]]
    unit: str = ""  # of the first key


class Row(Protocol):
    @property
    def set(self) -> Mapping[str, Any]: ...
    @property
    def refused(self) -> str | None: ...
    @property
    def errors(self) -> Sequence[str]: ...
    @property
    def warnings(self) -> Sequence[str]: ...
    @property
    def ok(self) -> bool: ...
    @property
    def other_branch(self) -> Sequence[str]: ...
    @property
    def unchecked(self) -> Sequence[Mapping[str, str]]: ...
    @property
    def numbers(self) -> dict[str, float]: ...


@dataclass(frozen=True, eq=False)
class Swept:
    title: str
    axes: Sequence[Axis]
    places: Indices  # of the rows among all combinations
    rows: Sequence[Row]
    show: Sequence[str]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis.values) for axis in self.axes)

    @property
    def keys(self) -> list[str]:
        return [key for axis in self.axes for key in axis.keys]

    @cached_property
    def numbers(self) -> dict[str, Floats]:
        """Every number that any row has."""
        columns: dict[str, Floats] = {}
        for place, row in enumerate(self.rows):
            for name, value in row.numbers.items():
                if name not in columns:
                    columns[name] = np.full(len(self.rows), np.nan)
                columns[name][place] = value
        return columns

    @cached_property
    def short(self) -> dict[str, str]:
        return short_names(self.numbers)

    @cached_property
    def changing(self) -> list[str]:
        """The chief ones first. One that only repeats a key, or another number, is not among them."""
        made = np.array([row.refused is None for row in self.rows], bool)
        keys = [[row.set[key] for row in self.rows] for key in self.keys]
        known = [np.array(own, float)[made] for own in keys if all(map(is_a_number, own))]
        known += [own * INCHES.mm for own in known]
        found = []
        for name in by_interest(self.numbers):
            values = self.numbers[name][made]
            given = values[~np.isnan(values)]
            if not (_are_alike(given, given[:1]) or any(_are_alike(values, other) for other in known)):
                found.append(name)
                known.append(values)
        return found

    @cached_property
    def shown(self) -> list[str]:
        if self.show:
            return list(dict.fromkeys(name for typed in self.show for name in matching(typed, self.numbers)))
        # Each kind of number gets two columns before any gets a third.
        kinds: Counter[str] = Counter()
        turns = {}
        for name in self.changing or by_interest(self.numbers):
            turns[name] = kinds[name.rpartition(".")[2]] // 2
            kinds[name.rpartition(".")[2]] += 1
        return sorted(turns, key=turns.__getitem__)[:_SHOWN]

    def columns(self) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {key: [row.set[key] for row in self.rows] for key in self.keys}
        columns["verdict"] = [verdict_of(row) for row in self.rows]
        columns["errors"] = [" ".join(row.errors) for row in self.rows]
        columns["warnings"] = [" ".join(row.warnings) for row in self.rows]
        columns["refused"] = [row.refused or "" for row in self.rows]
        if any(row.other_branch for row in self.rows):
            columns["other_branch"] = ["; ".join(row.other_branch) for row in self.rows]
        return columns | {name: values.tolist() for name, values in self.numbers.items()}


def _are_alike(values: Floats, others: Floats) -> bool:
    return bool(np.isclose(values, others, rtol=_ROUNDING, atol=1e-9, equal_nan=True).all())


def is_a_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def verdict_of(row: Row) -> str:
    if row.refused is not None:
        return "no design"
    return "sound" if row.ok else "not sound"


def as_typed(value: Any, digits: int = 12) -> str:
    """A key's value, as `--set` would take it."""
    if value is None:
        return "(none)"
    if isinstance(value, list):
        return f"[{', '.join(as_typed(item, digits) for item in value)}]"
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def sweep_table(swept: Swept) -> Table:
    """For the CSV file."""

    def cell(value: Any) -> str | float:
        if not is_a_number(value):
            return as_typed(value)
        return "" if math.isnan(value) else "unbounded" if math.isinf(value) else value

    columns = swept.columns()
    return Table(
        "sweep", list(columns), [[cell(value) for value in row] for row in zip(*columns.values(), strict=True)]
    )


def table_of_changes(swept: Swept) -> Table:
    keys = [[as_typed(row.set[key]) for row in swept.rows] for key in swept.keys]
    numbers = [_column(swept.numbers[name], swept.rows) for name in swept.shown]
    remarks = ["verdict", *map(_remark, swept.rows)]
    width = max(map(len, remarks))  # these are words, so they line up at the left
    heading, *remarks = (remark.ljust(width) for remark in remarks)
    columns = [*swept.keys, *(swept.short[name] for name in swept.shown), heading]
    return Table(f"Sweep of {swept.title}", columns, list(zip(*keys, *numbers, remarks, strict=True)), len(keys))


def _column(values: Floats, rows: Sequence[Row]) -> list[str]:
    sizes = np.abs(values[np.isfinite(values)])
    sizes = sizes[sizes > 1e-9]
    # One huge value must not round the others away.
    decimals = max(decimals_for(sizes.max(), 5), decimals_for(float(np.median(sizes)), 4)) if len(sizes) else 0
    decimals = 0 if (sizes == sizes.round()).all() else decimals

    def cell(value: float, row: Row) -> str:
        if math.isnan(value):
            return "none" if row.refused is None else ""
        return "unbounded" if math.isinf(value) else fixed(value, decimals)

    return [cell(value, row) for value, row in zip(values.tolist(), rows, strict=True)]


def _remark(row: Row) -> str:
    if row.refused is not None:
        return f"no design: {row.refused}"
    remarks = [f"NOT SOUND: {', '.join(row.errors)}" if row.errors else "sound"]
    remarks += [f"warns of {', '.join(row.warnings)}"] if row.warnings and not row.errors else []
    remarks += [f"OTHER BRANCH at {', '.join(row.other_branch)}"] if row.other_branch else []
    return "; ".join(remarks)


def summary_of(swept: Swept) -> str:
    counts, planned = Counter(map(verdict_of, swept.rows)), math.prod(swept.shape)
    of_all = f" of {planned:,}" if len(swept.rows) < planned else ""
    listed = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in ("sound", "not sound", "no design"))
    lines = [f"{len(swept.rows):,}{of_all} variant{'s' if planned > 1 else ''}: {listed}."]
    if counts["sound"] + counts["not sound"] > 1 and not swept.changing:
        lines.append("No other number of the report takes two values.")
    if flipped := sum(bool(row.other_branch) for row in swept.rows):
        lines.append(
            f"In {flipped:,} of them `near` picks another branch than in the design itself, so those are another "
            "mechanism. To stay on one, vary `near` with the key, joined by +."
        )
    if others := [swept.short[name] for name in swept.changing if name not in swept.shown]:
        some = ", ".join(others[:3]) + (f" and {len(others) - 3} more" if others[3:] else "")
        lines.append(f"These change too: {some}. --show picks the columns, and the CSV file has all.")
    if unchecked := {item["what"]: item for row in swept.rows if row.ok for item in row.unchecked}:
        lines.append(caveat(list(unchecked.values())))
    return "\n".join(lines)
