"""Tunes any design's free keys for the least, or the most, of one number of its report."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Chart
from camcore.documents.table import Table
from camcore.errors import DesignError, NothingFitsError
from camkit.documents.charts.tuning import Tried, tuning_chart
from camkit.documents.numbers import figure, refuse_unknown_number, short_names
from camkit.documents.synthesis import parameter_table, ranking_table
from camkit.optimizing.free_keys import FreeKeys
from camkit.optimizing.judging import Checked, Judge, limit_table, lost, why_unsound
from camkit.optimizing.method import Method
from camkit.optimizing.search import Search, Trial
from camkit.pool import Pool
from camkit.results import Progress
from camkit.schema.design import Design, explaining, title_of
from camkit.schema.fields import changed_keys
from camkit.schema.optimize import Goal
from camkit.variants import branches_of

_CHECKS = 500  # for each free key
_BESIDE = 3e-3  # of the ranges
_NEVER_REACHED = ("lift_off_rpm", "margin_percent", "life_h")  # null there is better than any number


class Tuning(Method):
    def __init__(self, design: Design, goal: Goal) -> None:
        self._design, self._goal, self._keys = design, goal, FreeKeys(design, goal.free)
        self._way, self._sign = ("minimize", 1) if goal.minimize else ("maximize", -1)
        self._typed = goal.minimize or goal.maximize or ""
        is_a_key = self._typed in (*(own.key for own in goal.free), *self._keys.givers)
        self._job = Judge(design, self._typed, is_a_key, self._keys.floors, branches_of(design))
        self._most, self._has_settled = goal.checks or _CHECKS * len(goal.free), False
        self._tried: dict[tuple[float, ...], Checked] = {}
        self._before = self._accepted(self._job({}))

    def _accepted(self, checked: Checked) -> Checked:
        """A sound design shows whether the goal names one number; one that is not may lack any."""
        where = f"optimize.{self._way}"
        if not (checked.refused or checked.errors or checked.values or self._has_been_found):
            free = [own.key for own in self._goal.free]
            refuse_unknown_number(
                f"{where} =", self._typed, checked.others, where, f"A free key will do too: {free[0]}."
            )
        if len(checked.values) > 1 and "*" not in self._typed:
            names = list(short_names(checked.values).values())
            worst = f"*.{self._typed}" if "." not in self._typed else self._typed
            raise DesignError(
                f'{where} = "{self._typed}" could be {" or ".join(names[:4])}. Name one, or write "{worst}" for the '
                "worst of them.",
                key=where,
            )
        return checked

    @property
    def _has_been_found(self) -> bool:
        return any(own.values for own in self._tried.values())

    def _value(self, checked: Checked) -> float:
        """Of several numbers, the worst. NaN if it has none."""
        values = [
            math.inf if math.isnan(value) and name.endswith(_NEVER_REACHED) else value
            for name, value in checked.values.items()
        ]
        return self._sign * max((self._sign * own for own in values if not math.isnan(own)), default=math.nan)

    def _trial(self, checked: Checked) -> Trial:
        faults = 100.0 if checked.refused else bool(checked.errors) + 0.01 * len(checked.errors)
        margins = {name: margin.share for name, margin in checked.margins.items()}
        return Trial(self._sign * self._value(checked), faults, margins)

    def ranking(self) -> Table:
        keys, effects = self._keys, []

        def value_at(shares: Floats) -> tuple[float, Floats]:
            values = keys.values_at(shares)
            return self._value(self._accepted(self._job(keys.changes(values)))), keys.shares_of(values)

        here, start = value_at(keys.start)
        for place, step in enumerate(keys.steps):
            # Each way, since the worst of several things may change only one way.
            sides = [value_at(start + sign * step * np.eye(len(start))[place]) for sign in (-1, 1)]
            slopes = [abs(value - here) / (abs(at[place] - start[place]) or math.nan) for value, at in sides]
            effects.append(np.fmax.reduce(slopes) / 100)
        return ranking_table(self._goal.free, keys.now, np.array(effects), self._typed)

    def run(self, advance: Progress, cores: int) -> None:
        with Pool(self._job, lost, cores) as pool, explaining(self._design):

            def check(rows: Sequence[tuple[float, ...]]) -> list[Trial]:
                new = [row for row in dict.fromkeys(rows) if row not in self._tried]
                for place, checked in pool.answers(map(self._keys.changes, new)):
                    self._tried[new[place]] = self._accepted(checked)
                    advance(f"{len(self._tried):,} designs checked", len(self._tried), self._most + 1)
                return [self._trial(self._tried[row]) for row in rows]

            def at(points: Floats) -> list[Trial]:
                return check([self._keys.values_at(point) for point in points])

            searched = self._most - min(self._most // 5, 10 * len(self._goal.free))
            self._has_settled = Search(at, lambda: len(self._tried), self._keys.start, searched, self._goal.seed).run()
            # An optimum on a limit is often a round number, which the search only comes near.
            while new := [row for row in self._keys.neighbours(self._best) if row not in self._tried]:
                if not check(new[: self._most - len(self._tried)]):
                    break

    @property
    def _best(self) -> tuple[float, ...]:
        """Of equally good ones, that nearest the start."""

        def order(values: tuple[float, ...]) -> tuple[float, float, tuple[float, ...]]:
            moved = np.abs(self._keys.shares_of(values) - self._keys.start).sum()
            return float(f"{self._trial(self._tried[values]).rank:.12g}"), float(moved), values

        return min(self._tried, key=order)

    def _is_sound(self, checked: Checked) -> bool:
        return not (checked.refused or checked.errors or math.isnan(self._value(checked)))

    def designs(self) -> list[Design]:
        if not self._tried:
            raise NothingFitsError("No design has been checked yet.")
        nearest = self._tried[self._best]
        if self._is_sound(nearest):
            return [self._design.with_changes({**self._keys.changes(self._best), **nearest.nears})]
        at = ", ".join(f"{free.key} = {value:g}" for free, value in zip(self._goal.free, self._best, strict=True))
        if nearest.refused:
            with explaining(self._design):
                raise DesignError(f"optimize.free gives no design within its bounds. At {at}: {nearest.refused}")
        why = why_unsound(nearest) if nearest.errors else f"{self._typed} is null."
        raise NothingFitsError(
            f"None of {len(self._tried):,} designs within the bounds is sound, so nothing was written. The nearest has "
            f"{at}: {why} Widen the bounds, free another key, or ease a limit."
        )

    def changes(self) -> list[Table]:
        if not self._tried:
            return []
        best, keys = self._tried[self._best], self._keys
        givers = [(key, was, keys.changes(self._best)[key]) for key, was in keys.givers.items()]
        title = f"{'Least' if self._goal.minimize else 'Most'} of {len(self._tried):,} designs"
        row = self._typed, *map(self._shown, (self._before, best))
        tables = [
            parameter_table(self._goal.free, keys.now, self._best, givers),
            Table(title, ("", "before", "after"), [row], 1),
            limit_table(self._before, best, self._limits),
        ]
        return [table for table in tables if table.rows]

    @property
    def _limits(self) -> list[str]:
        own = [f"limits.{key}" for key in sorted(changed_keys(vars(self._design)["limits"]))]
        cams = dict.fromkeys(group.design for group in getattr(self._design, "group", ()) if hasattr(group, "design"))
        return own + [f"any in {name}" for name in cams]

    def _shown(self, checked: Checked) -> str:
        if checked.refused:
            return "no design"
        is_never = math.isinf(value := self._value(checked)) and self._typed.endswith(_NEVER_REACHED)
        return ("none is found" if is_never else figure(value, 7)) + (" (not sound)" if checked.errors else "")

    def _refusal_beside_best(self) -> str:
        best, shares = self._keys.shares_of(self._best), self._keys.shares_of
        refusals = [(np.abs(shares(row) - best).max(), own.refused) for row, own in self._tried.items() if own.refused]
        distance, reason = min(refusals, default=(1, ""))
        return reason if distance < _BESIDE else ""

    def remarks(self) -> list[str]:
        remarks, sound = [], [own for own in self._tried.values() if self._is_sound(own)]
        if not sound:
            return []
        if new := [code for code in self._tried[self._best].warnings if code not in self._before.warnings]:
            remarks.append(
                f"The search has come to new warnings: {', '.join(new)}. It heeds only errors. If one of these "
                "matters, set its limit in [limits] or narrow the bounds, and run it again."
            )
        if edge := self._refusal_beside_best():
            remarks.append(f"The result lies at the edge of what makes a design. Just past it: {edge}")
        if not self._has_settled:
            remarks.append(
                f"The search had not settled after {len(self._tried):,} designs, so there may be a better one. Raise "
                "optimize.checks, or narrow the bounds."
            )
        if len({f"{self._value(own):.9g}" for own in sound}) == 1 and sound[1:]:
            remarks.append(f"{self._typed} is the same in every sound design: the free keys do not change it.")
        if (
            self._is_sound(self._before)
            and self._trial(self._before).rank < self._trial(self._tried[self._best]).rank - 1e-9
        ):
            remarks.append("The design as it was is better than any that was found within the bounds.")
        if failures := Counter(own.refused for own in self._tried.values() if "camkit failed" in own.refused):
            remarks.append(f"{failures.total()} designs could not be tried: {next(iter(failures))}")
        return remarks

    def chart(self) -> Chart:
        rows = [(values, own) for values, own in sorted(self._tried.items()) if not own.refused]
        tried = Tried(
            np.array([values for values, _ in rows]),
            np.array([self._value(own) for _, own in rows]),
            np.array([self._is_sound(own) for _, own in rows]),
        )
        best = self._best, self._value(self._tried[self._best])
        before = None if self._before.refused else (self._keys.now, self._value(self._before))
        return tuning_chart(title_of(self._design), self._keys.labels, self._typed, tried, best, before)
