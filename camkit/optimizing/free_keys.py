"""The keys that a search may change, between a point of the unit cube and the values that a file would hold."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.units import decimals_for
from camkit.documents.sweep import is_a_number
from camkit.schema.design import Design
from camkit.schema.explain import shown
from camkit.schema.optimize import Free
from camkit.variants import Place, place_of, unit_of_key

_FIGURES = 8  # of a key's range, to which its values are rounded before they are checked


class FreeKeys:
    def __init__(self, design: Design, free: Sequence[Free]) -> None:
        self._free = free
        places = [_place(design, f"optimize.free[{n}].key", own.key) for n, own in enumerate(free)]
        self.now = [place.value for place in places]  # each may be "auto", or None
        self.labels = [
            ", ".join(filter(None, (own.key, unit_of_key(design, place.way))))
            for own, place in zip(free, places, strict=True)
        ]
        self.givers: dict[str, float] = {}  # the keys that others are taken from, and their values
        self.floors: dict[str, float] = {}  # the least that must be left of those
        self._giver_of: dict[int, str] = {}
        ways, by_way = [place.way for place in places], dict[tuple[str, ...], str]()
        for n, (own, place) in enumerate(zip(free, places, strict=True)):
            where = f"optimize.free[{n}]"
            if ways.index(place.way) < n:
                raise DesignError(f'{where}.key = "{own.key}" repeats. Remove one.')
            if own.taken_from:
                giver = _place(design, f"{where}.taken_from", own.taken_from)
                if giver.way in ways or not (is_a_number(giver.value) and is_a_number(place.value)):
                    raise DesignError(
                        f'{where}.taken_from = "{own.taken_from}" must name a key that is not free, and the file must '
                        f"give both it and {own.key} as numbers."
                    )
                self._giver_of[n] = by_way.setdefault(tuple(giver.way), own.taken_from)
                self.givers[name := self._giver_of[n]] = giver.value
                if own.leaving is not None:
                    self.floors[name] = max(own.leaving, self.floors.get(name, -math.inf))
            elif place.way[0] == "motion" and place.way[2:] == ["angle"]:
                raise DesignError(
                    f'{where}.key = "{own.key}" needs taken_from, since the angles add up to 360°. Name the angle that '
                    'gives way, as in taken_from = "motion.1.angle".'
                )
        self._is_whole = np.array([type(value) is int for value in self.now])
        low, high = np.array([own.bounds for own in free]).T
        self._low: Floats = low + self._is_whole * (np.ceil(low) - low)
        self._high: Floats = high + self._is_whole * (np.floor(high) - high)
        if (self._low >= self._high).any():
            n = int((self._low >= self._high).argmax())
            raise DesignError(f"optimize.free[{n}].bounds must hold two whole numbers, since {free[n].key} is one.")
        self._decimals = [
            0 if whole else decimals_for(span, _FIGURES) for whole, span in zip(self._is_whole, high - low, strict=True)
        ]

    @property
    def start(self) -> Floats:
        """The design as it is, or the nearest to that within the bounds. A key with no number starts halfway."""
        values = [own if is_a_number(own) else math.nan for own in self.now]
        return np.nan_to_num(np.clip(self.shares_of(values), 0, 1), nan=0.5)

    @property
    def steps(self) -> Floats:
        """A small share of each range that does change its key."""
        return np.maximum(0.01, self._is_whole / (self._high - self._low))

    def shares_of(self, values: Sequence[float]) -> Floats:
        return (np.array(values) - self._low) / (self._high - self._low)

    def values_at(self, shares: Floats) -> tuple[float, ...]:
        return self._rounded((self._low + shares * (self._high - self._low)).tolist(), self._decimals)

    def _rounded(self, values: Sequence[float], decimals: Sequence[int]) -> tuple[float, ...]:
        rounded = [round(value, count) for value, count in zip(values, decimals, strict=True)]
        return tuple((np.clip(rounded, self._low, self._high) + 0.0).tolist())

    def neighbours(self, values: Sequence[float]) -> list[tuple[float, ...]]:
        """With each count one more or less; and with fewer figures, in all keys at once and in each alone."""
        steps = np.diag(self._is_whole)[self._is_whole].astype(float)
        rows = [self._rounded(own.tolist(), self._decimals) for own in np.array(values) + np.vstack([steps, -steps])]
        picks = [[1] * len(values), *np.eye(len(values), dtype=int).tolist()]
        rows += [
            self._rounded(
                values, [max(own - fewer * pick, 0) for own, pick in zip(self._decimals, picked, strict=True)]
            )
            for picked in picks
            for fewer in range(2, _FIGURES - 1)
        ]
        return [row for row in dict.fromkeys(rows) if row != tuple(values)]

    def changes(self, values: Sequence[float]) -> dict[str, Any]:
        changes: dict[str, Any] = {
            own.key: int(value) if whole else value
            for own, value, whole in zip(self._free, values, self._is_whole, strict=True)
        }
        changes |= self.givers
        for n, giver in self._giver_of.items():
            changes[giver] = round(changes[giver] - (changes[self._free[n].key] - self.now[n]), 10)
        return changes


def _place(design: Design, where: str, key: str) -> Place:
    try:
        place = place_of(design, key)
    except DesignError as error:
        raise DesignError(f"{where}: {str(error).removeprefix(f'{design.origin.path}: ')}", key=where) from None
    if place.way[0] in ("optimize", "limits"):
        raise DesignError(f'{where} = "{key}" is what the search keeps to. Name a size of the design.')
    if not (is_a_number(place.value) or place.value in (None, "auto")):
        hint = (
            f'Name one of its numbers, as in "{key}.0".'
            if isinstance(place.value, list)
            else "`camkit sweep` takes it."
        )
        raise DesignError(f'{where} = "{key}" is {shown(place.value)}, which is no number. {hint}')
    return place
