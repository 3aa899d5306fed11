"""The columns that may as well be the cam, by their numbers, whatever their headings say."""

from collections.abc import Sequence

import numpy as np

from camcore.arrays import Floats
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.units import UNITS
from exports.readers.tables.vocabulary import VALVES

_COMPARABLE = 3.0  # times the cam's stroke, either way
_ALIKE = 0.8  # the correlation of two versions of one lobe
_SHARES = np.linspace(0, 1, 21)


def lookalikes(table: NumberTable, cam: Column, columns: Sequence[Column]) -> list[Column]:
    """A radius beside a lift is the same cam told otherwise, so only columns with vaguer headings count."""
    vague = [own for own in columns if own != cam and own.role in (None, "reading", "lobe", "level", cam.role)]
    return [own for own in vague if _may_be_a_length(own) and _is_rival(table, cam, own)]


def is_sum_of(table: NumberTable, column: Column, steps: Column) -> bool:
    """Whether `steps` holds only what that column gains from row to row, as "rise" may beside a dial's readings."""
    sums, parts = table.numbers(column), table.numbers(steps)
    if column.role in ("angle", "counter") or not _may_be_a_length(column) or len(sums) != len(parts) or len(sums) < 8:
        return False
    gains = np.diff(sums)
    misses = (np.abs(way - own).mean() for way in (gains, np.abs(gains)) for own in (parts[1:], parts[:-1]))
    return bool(min(misses) < 0.1 * np.abs(gains).mean() < 0.03 * np.ptp(sums))


def _may_be_a_length(column: Column) -> bool:
    unit = column.heading.unit
    return not unit or unit.quantity == "length" or (unit.quantity == "other" and unit.name not in UNITS)


def _is_rival(table: NumberTable, cam: Column, other: Column) -> bool:
    ours, theirs = table.numbers(cam), table.numbers(other)
    if not len(ours) or not len(theirs) or not np.ptp(ours) or not np.ptp(theirs):
        return False
    sizes = [unit.size if (unit := own.heading.unit) and unit.quantity == "length" else None for own in (cam, other)]
    # A column that names no unit may be in its neighbour's, or in mm.
    scales = {(sizes[1] or 1.0) / (sizes[0] or 1.0), *(() if all(sizes) else (1.0,))}
    scales = {own for own in scales if 1 / _COMPARABLE < own * np.ptp(theirs) / np.ptp(ours) < _COMPARABLE}
    if not scales:
        return False
    both = np.array([(row.number(cam.place), row.number(other.place)) for row in table.block.body], float)
    a, b = both[np.isfinite(both).all(axis=1)].T
    if len(a) > 2 and np.ptp(a) and np.ptp(b):
        if any(_is_the_same(a, own * b) for own in scales):
            return False
        if abs(np.corrcoef(a, b)[0, 1]) > _ALIKE:
            return not other.heading.words & VALVES  # that is this lobe's lift through a rocker
    return _is_another_lobe(ours, theirs)


def _is_the_same(a: Floats, b: Floats) -> bool:
    """But for the zero, the sign and the rounding, as a dial's readings are beside the lifts worked out from them."""
    rounding = sum(float(np.diff(np.unique(own)).min()) for own in (a, b))
    return bool(min(np.ptp(a - b), np.ptp(a + b)) <= np.clip(1.01 * rounding, 1e-4 * np.ptp(a), 0.01 * np.ptp(a)))


def _is_another_lobe(ours: Floats, theirs: Floats) -> bool:
    """A velocity or an error swings about 0, noise goes up and down more often, and a count never comes back."""
    if min(-theirs.min(), theirs.max()) > 0.15 * np.ptp(theirs):
        return False
    a, b = ((own - own.min()) / np.ptp(own) for own in (ours, theirs))
    way, other_way = (float(np.abs(np.diff(own)).sum()) for own in (a, b))
    return 1.2 < other_way < 1.6 * way and bool(np.abs(np.quantile(a, _SHARES) - np.quantile(b, _SHARES)).mean() < 0.25)
