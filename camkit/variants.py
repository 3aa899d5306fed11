"""A design checked with some keys changed, as a sweep or a search does many times over."""

import pickle
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from camcore.errors import DesignError, choices
from camkit.documents.numbers import numbers_with
from camkit.report import Report
from camkit.results import Result
from camkit.schema.design import Design, explaining, units_of
from camkit.schema.explain import refuse_unknown
from camkit.schema.fields import plain
from camkit.schema.lengths import is_a_length
from camkit.schema.overrides import find, parts_of

_UNITS = {
    "°": ("angle", "dwell", "phase", "swing", "blend", "in_cloth"),
    "kg": ("mass",),
    "N": ("preload", "force", "rating"),
    "N/mm": ("spring_rate", "stiffness"),
}


@dataclass(frozen=True, eq=False)
class Variant:
    """A row of a sweep. It has a `report`; or else `refused` says why its keys make no design."""

    set: Mapping[str, Any]
    refused: str | None = None
    errors: Sequence[str] = ()  # the codes of its findings that are errors
    warnings: Sequence[str] = ()
    other_branch: Sequence[str] = ()  # the joints that `near` puts together otherwise than in the design itself
    unchecked: Sequence[Mapping[str, str]] = field(default=(), repr=False)  # as the report's
    # A sweep holds up to 100,000 of these, so they are packed, and share their names.
    _names: Sequence[str] = field(default=(), repr=False)
    _numbers: Sequence[float] = field(default=(), repr=False)
    _report: bytes = field(default=b"", repr=False)

    @property
    def ok(self) -> bool:
        """Whether it is a design, and a sound one."""
        return self.refused is None and not self.errors

    @property
    def report(self) -> Report | None:
        return pickle.loads(zlib.decompress(self._report)) if self._report else None

    @property
    def numbers(self) -> dict[str, float]:
        """Those of its report, named as the columns of sweep.csv are."""
        return dict(zip(self._names, self._numbers, strict=True))

    def to_dict(self) -> dict[str, Any]:
        """As `camkit sweep --json` prints it."""
        report = self.report
        return {"set": dict(self.set), **({"report": report.to_dict()} if report else {"refused": self.refused})}


def solved(design: Design, changes: Mapping[str, Any]) -> Result | str:
    """The result, or why there is none."""
    try:
        return design.with_changes(changes).solve()
    except DesignError as error:
        return str(error).removeprefix(f"{design.origin.path}: ")
    except Exception as error:  # one variant must not cost all the others
        return f"camkit failed on this design, which is a fault of its own: {type(error).__name__}: {error}"


def variant_of(
    design: Design, wanted: Sequence[str], branches: Mapping[str, float], changes: Mapping[str, Any]
) -> Variant:
    """`wanted` names numbers that it must have, even from the lists that are left out of the others.

    `branches` are those of the design itself.
    """
    if isinstance(result := solved(design, changes), str):
        return Variant(changes, result)
    report = result.report
    numbers, packed = numbers_with(report.to_dict(), wanted), zlib.compress(pickle.dumps(report), 1)
    codes = codes_of(report, "error"), codes_of(report, "warning")
    others = result.study.other_branches(branches) or ()
    return Variant(changes, None, *codes, others, report.unchecked, tuple(numbers), tuple(numbers.values()), packed)


def branches_of(design: Design) -> Mapping[str, float]:
    return {} if isinstance(result := solved(design, {}), str) else result.study.branches()


def codes_of(report: Report, severity: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(finding.code for finding in report.findings if finding.severity == severity))


def why_lost(cause: str) -> str:
    return f"the process that checked it died ({cause}), perhaps for want of memory."


class Place(NamedTuple):
    way: list[str]  # the parts of its key, with each entry of a list by its place
    value: Any  # None if the design has none


def place_of(design: Design, name: str) -> Place:
    """Refuses a key that the design could not have."""
    data, parts = _without_nulls(plain(design)), parts_of(name)
    with explaining(design):
        refuse_unknown(type(design), parts, "varied")
        if isinstance(named := getattr(design, parts[0], None), dict) and parts[1:] and parts[1] not in named:
            raise DesignError(f'{name}: [{parts[0]}] has no "{parts[1]}". {choices(parts[1], named)}', key=name)
        holder, last = find(data, name, create=True)
    way = [str(find(data, ".".join(parts[: count + 1]))[1]) for count in range(len(parts))]
    return Place(way, holder.get(last) if isinstance(holder, dict) else holder[last])


def unit_of_key(design: Design, way: Sequence[str]) -> str:
    """For an axis. It is empty where neither the key's type nor its name tells."""
    if is_a_length(design, way):
        return units_of(design).symbol
    return next((unit for unit, endings in _UNITS.items() if way and way[-1].endswith(endings)), "")


def _without_nulls(data: Any) -> Any:
    if isinstance(data, dict):
        return {name: _without_nulls(value) for name, value in data.items() if value is not None}
    return [_without_nulls(value) for value in data] if isinstance(data, list) else data
