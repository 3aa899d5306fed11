"""What a search for one number keeps of each design that it tries."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from camcore.documents.table import Table
from camkit.documents.margins import Margin, margins_of
from camkit.documents.numbers import figure, matching, numbers_with, short_names
from camkit.schema.design import Design
from camkit.variants import codes_of, place_of, solved, why_lost

_REACHED = 2e-3  # of a limit


class Checked(NamedTuple):
    refused: str = ""
    values: Mapping[str, float] = {}  # of the numbers that the goal names
    others: Sequence[str] = ()  # the names of all its numbers, if the goal names none
    margins: Mapping[tuple[str, str], Margin] = {}
    errors: Sequence[str] = ()  # their messages
    warnings: Sequence[str] = ()  # their codes
    nears: Mapping[str, Any] = {}  # further keys that it was checked with, to keep it on its branches


@dataclass(frozen=True)
class Judge:
    """Checks the design with some keys changed, in whichever process it is sent to."""

    design: Design
    name: str  # of the number, as the goal gives it
    is_a_key: bool  # of the design; else it is the report's
    floors: Mapping[str, float]  # the least that must be left of a key that others take from
    branches: Mapping[str, float]  # of the design as it was

    def __call__(self, changes: Mapping[str, Any]) -> Checked:
        result, nears = solved(self.design, changes), {}
        if not isinstance(result, str) and result.study.other_branches(self.branches):
            nears = result.study.nears_on(self.branches)
            result = solved(self.design, {**changes, **nears}) if nears else result
        if isinstance(result, str):
            return Checked(result)
        if others := result.study.other_branches(self.branches):
            return Checked(f"`near` puts joint {others[0]} on its other branch, which is another mechanism.")
        report = result.report
        numbers = numbers_with(report.to_dict(), [] if self.is_a_key else [self.name])
        if self.is_a_key:
            value = place_of(result.design, self.name).value
            values = {self.name: float(value) if isinstance(value, int | float) else math.nan}
        else:
            values = {name: numbers[name] for name in matching(self.name, numbers)}
        errors = [finding.message for finding in report.findings if finding.severity == "error"][:20]
        margins = margins_of(list(result.studies.values()), numbers)
        for key, least in self.floors.items():
            margins["leaving", key] = Margin(left := place_of(result.design, key).value, least, False)
            errors += [f"{key} = {left:g} is under the {least:g} that must be left."] if left < least else []
        return Checked("", values, [] if values else list(numbers), margins, errors, codes_of(report, "warning"), nears)


def lost(cause: str) -> Checked:
    return Checked(why_lost(cause))


def why_unsound(checked: Checked) -> str:
    """A limit's worst figure says more than the first of its findings does."""
    broken = [
        f"{name} is {figure(margin.value)}, and {limit} asks for {_bound(margin)}."
        for (limit, name), margin in sorted(checked.margins.items(), key=lambda pair: pair[1].share)
        if margin.share < 0
    ]
    return " ".join(broken[:3] or checked.errors[:1])


def _bound(margin: Margin) -> str:
    return f"{'≤' if margin.is_most else '≥'} {figure(margin.bound)}"


def limit_table(before: Checked, after: Checked, limits: Sequence[str]) -> Table:
    """`limits` are those that the design gives. Some have no one figure in the report."""
    rows, short = [], short_names({name for limit, name in after.margins if limit != "leaving"})
    for (limit, name), margin in after.margins.items():
        was = before.margins[limit, name].value if (limit, name) in before.margins else math.nan
        cells = figure(was), figure(margin.value), "reached" if margin.share < _REACHED else ""
        rows.append((limit, short.get(name, name), _bound(margin), *cells))
    listed = {limit.partition("[")[0] for limit, _ in after.margins}
    rows += [(limit, "(has no one figure)", "", "", "", "kept") for limit in limits if limit not in listed]
    return Table("Limits", ("limit", "number", "bound", "before", "after", ""), rows, 2)
