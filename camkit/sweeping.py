"""Checks a design at every combination of some keys' values."""

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np

import exports
from camcore.arrays import Indices
from camcore.documents.chart import Chart
from camcore.documents.output import Output
from camcore.documents.table import Table
from camcore.errors import DesignError
from camkit.documents.charts.sweep import sweep_chart
from camkit.documents.numbers import refuse_unknown_number
from camkit.documents.sweep import Axis, Swept, is_a_number, summary_of, sweep_table, table_of_changes
from camkit.files import Written
from camkit.pool import Pool, cores_for
from camkit.saving import refuse_folder, write_documents
from camkit.schema.design import Design, title_of
from camkit.schema.explain import shown
from camkit.schema.fields import given
from camkit.schema.overrides import parts_of
from camkit.stamping import design_id
from camkit.variants import Variant, branches_of, place_of, unit_of_key, variant_of, why_lost

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Vary: TypeAlias = Mapping[str, Iterable[Any]] | Mapping[str | tuple[str, ...], Iterable[Any]]
_FILES = "sweep.csv", "sweep.png", "sweep.svg"


class Sweep(Sequence[Variant]):
    """The variants that have been checked, with the last key changing fastest. It is empty until it is `run`.

    `vary` gives each key its values. Keys in a tuple change together, and each of their values is a tuple too.
    `show` names the numbers for the table and the picture. A `folder` that cannot be written is refused now.
    """

    MOST_VARIANTS = 100_000

    def __init__(
        self, design: Design, vary: Vary, *, show: Iterable[str] = (), folder: str | os.PathLike[str] | None = None
    ) -> None:
        self.design, self._axes = design, _axes_of(design, vary)
        self._show = [show] if isinstance(show, str) else list(show)
        self._rows: dict[int, Variant] = {}
        self._latest: Swept | None = None
        if folder is not None:
            refuse_folder(Path(folder), _FILES, [design])

    @property
    def planned(self) -> int:
        """How many variants there are in all."""
        return math.prod(len(axis.values) for axis in self._axes)

    def run(self, *, cores: int | None = None, progress: Callable[[str, int, int], None] | None = None) -> None:
        """Checks those that are left. On Ctrl-C it keeps the rows so far, and raises."""
        left = [place for place in range(self.planned) if place not in self._rows]
        names: dict[Sequence[str], Sequence[str]] = {}
        unseen, sound = list(self._show), 0
        job = partial(variant_of, self.design, self._show, branches_of(self.design))
        with Pool(job, _lost, cores_for(cores)) as pool:
            for place, row in pool.answers(map(self._changes, left)):
                own = tuple(row.numbers)
                self._rows[left[place]] = replace(
                    row, set=self._changes(left[place]), _names=names.setdefault(own, own)
                )
                sound += row.ok
                while row.ok and unseen:
                    refuse_unknown_number("--show", unseen.pop(), own)
                if progress:
                    progress(f"{len(self):,} of {self.planned:,} checked, {sound:,} sound", len(self), self.planned)

    def _changes(self, place: int) -> dict[str, Any]:
        settings = []
        for axis in reversed(self._axes):
            place, own = divmod(place, len(axis.values))
            settings.append(zip(axis.keys, axis.values[own], strict=True))
        return {key: value for own in reversed(settings) for key, value in own}

    def _places(self) -> Indices:
        return self._swept.places

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Variant]:
        return (self._rows[place] for place in self._places())

    @overload
    def __getitem__(self, index: int) -> Variant: ...

    @overload
    def __getitem__(self, index: slice) -> list[Variant]: ...

    def __getitem__(self, index: int | slice) -> Variant | list[Variant]:
        if isinstance(index, slice):
            return [self._rows[place] for place in self._places()[index]]
        return self._rows[self._places()[index]]

    @property
    def _swept(self) -> Swept:
        if self._latest is None or len(self._latest.rows) != len(self._rows):
            places = sorted(self._rows)
            rows = [self._rows[place] for place in places]
            self._latest = Swept(title_of(self.design), self._axes, np.array(places, int), rows, self._show)
        return self._latest

    @property
    def table(self) -> Table:
        """What the command prints: a row for each variant, with the chief numbers that change."""
        return table_of_changes(self._swept)

    @property
    def summary(self) -> str:
        """How many are sound, and what the table leaves out."""
        return summary_of(self._swept)

    def columns(self) -> dict[str, list[Any]]:
        """Those of sweep.csv, unrounded. A number that a variant lacks is NaN, and one with no bound is infinite."""
        return self._swept.columns()

    def figure(self) -> "Figure":
        """Curves for one key, and maps for two."""
        return exports.figure(sweep_chart(self._swept))

    def write(self, folder: str | os.PathLike[str]) -> Written:
        """The CSV file and the picture. Those of a sweep that is not whole are called sweep-partial."""
        swept, stem = self._swept, "sweep" if len(self) == self.planned else "sweep-partial"
        outputs = [Output(Table, stem, partial(sweep_table, swept)), Output(Chart, stem, partial(sweep_chart, swept))]
        return write_documents(Path(folder), outputs, stem, [design_id(self.design), self._axes], [self.design])

    def __str__(self) -> str:
        return f"{self.table}\n\n{self.summary}"

    def __repr__(self) -> str:
        return f"<Sweep of {title_of(self.design)}: {len(self)} of {self.planned} variants>"


def sweep(
    design: Design,
    vary: Vary,
    *,
    show: Iterable[str] = (),
    cores: int | None = None,
    progress: Callable[[str, int, int], None] | None = None,
) -> Sweep:
    """Checks every combination, as in `sweep(design, {"cam.dwell": [60, 75, 90]})`, on all cores.

    The `KeyboardInterrupt` of a Ctrl-C has the rows so far as its `sweep`.
    """
    rows = Sweep(design, vary, show=show)
    try:
        rows.run(cores=cores, progress=progress)
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["sweep"] = rows
        interrupt.add_note(f"The {len(rows):,} rows so far are in this exception's `sweep`.")
        raise
    return rows


def _lost(cause: str) -> Variant:
    return Variant({}, why_lost(cause))


def _axes_of(design: Design, vary: Vary) -> list[Axis]:
    if not vary:
        raise DesignError("there is nothing to vary. Give a key and its values, as in --vary cam.dwell=60:90:7.")
    listed = {keys: _values_of(keys, values) for keys, values in vary.items()}
    if (count := math.prod(map(len, listed.values()))) > Sweep.MOST_VARIANTS:
        is_cut = any(len(values) > Sweep.MOST_VARIANTS for values in listed.values())
        asked = f"over {Sweep.MOST_VARIANTS:,}" if is_cut else f"{count:,}"
        raise DesignError(f"--vary asks for {asked} variants; the limit is {Sweep.MOST_VARIANTS:,}. Use fewer values.")
    axes = []
    for keys, values in listed.items():
        names = (keys,) if isinstance(keys, str) else keys
        rows = [[value] if isinstance(keys, str) else value for value in given(values)]
        for row in rows:
            _refuse_value(names, row)
        axes.append(Axis(names, rows))
    ways = _ways_to(design, [key for axis in axes for key in axis.keys])
    for axis in axes:
        for key, column in zip(axis.keys, zip(*axis.values, strict=True), strict=True):
            if ways[key] and is_a_number(place_of(design, key).value):
                _refuse_texts(key, column)
    return [axis._replace(unit=unit_of_key(design, ways[axis.keys[0]])) for axis in axes]


def _values_of(keys: str | tuple[str, ...], values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise DesignError(f"{keys} = {shown(values)} should be a list of the values to try.")
    if not (listed := list(islice(values, Sweep.MOST_VARIANTS + 1))):
        raise DesignError(f"{keys} has no values to try. Give one or more.")
    return listed


def _refuse_value(keys: Sequence[str], row: Any) -> None:
    if not isinstance(row, list) or len(row) != len(keys):
        raise DesignError(f"{' and '.join(keys)} change together, so {shown(row)} should hold a value for each.")
    for key, value in zip(keys, row, strict=True):
        if not _is_finite(value):
            raise DesignError(f"{key} = {shown(value)} is not a finite number.", key=key)


def _refuse_texts(key: str, values: Iterable[Any]) -> None:
    """Such as 60-90 or 70°, which were meant as numbers."""
    for value in values:
        if isinstance(value, str) and re.match(r"[-+.]?\d", value):
            cure = "Write numbers with no unit: 60,75,90 lists them, and 60:90:7 gives seven."
            raise DesignError(f"{key} = {shown(value)} is not a number. {cure}", key=key)


def _is_finite(value: Any) -> bool:
    if isinstance(value, list | dict):
        return all(map(_is_finite, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, float) or math.isfinite(value)


def _ways_to(design: Design, keys: Sequence[str]) -> dict[str, list[str]]:
    """A mistyped key would refuse every row. One that a later key writes over would seem to have no effect."""
    ways: dict[str, list[str]] = {}
    for key in keys:
        is_inside_another = any(parts_of(key)[: len(parts_of(other))] == parts_of(other) for other in ways)
        way = [] if "kind" in keys or (is_inside_another and key not in ways) else place_of(design, key).way
        for other, own in ways.items():
            if way and own[: len(way)] == way:
                raise DesignError(f"{key} would write over {other}. Vary only one of them.", key=key)
        ways[key] = way
    return ways
