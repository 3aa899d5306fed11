"""The least cost within a unit cube, where each point takes a whole check and many points are not sound.

An even sample comes first, and differential evolution from its best. These need only the verdict, so they find their
way along any limit. Sequential quadratic programming then goes by the margins to the limits that have one, which
brings it onto them, and a pattern search takes what is left. The result is always a point that was checked.
"""

import math
import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import differential_evolution, minimize
from scipy.stats import qmc

from camcore.arrays import Floats

_UNSOUND = 1e100  # times how far from sound: any sound point is better
_OVERHANG = 0.04  # evolution may go so far past a bound, and is then on it
_STEP = 2e-4  # for slopes
_SETTLED, _FINEST = 1e-4, 2e-7  # steps of the pattern search


class Trial(NamedTuple):
    cost: float  # NaN if it has none
    faults: float  # 0 if it is sound
    margins: Mapping[Any, float]  # negative where a limit is broken

    @property
    def rank(self) -> float:
        if not self.faults and not math.isnan(self.cost):
            return min(max(self.cost, -1e30), 1e30)
        return _UNSOUND * (1 + self.faults + sum(-share for share in self.margins.values() if share < 0))


class _SpentError(Exception):
    """A stage has had its share of the checks."""


class Search:
    """`check` gives a trial for each row of points. `spent` says how many checks that has taken so far."""

    def __init__(
        self, check: Callable[[Floats], Sequence[Trial]], spent: Callable[[], int], start: Floats, most: int, seed: int
    ) -> None:
        self._check, self._spent, self._most, self._until = check, spent, most, most
        self._random, self._size = np.random.default_rng(seed), len(start)
        self.best, self._least, self._step = start, math.inf, 2e-3

    def run(self) -> bool:
        """Returns whether it has settled, and was not cut short."""
        sample, ranks = self._sample()
        with self._stage(0.35):
            self._follow_margins()
        with self._stage(0.72):
            self._evolve(sample[np.argsort(ranks, kind="stable")])
        with self._stage(0.86):
            self._follow_margins()
        with self._stage(1):
            self._polish()
        return self._step < _SETTLED

    @contextmanager
    def _stage(self, share: float) -> Iterator[None]:
        self._until = int(share * self._most)
        with suppress(_SpentError):
            yield

    def _tried(self, points: Floats) -> Sequence[Trial]:
        if self._spent() + len(points) > self._until:
            raise _SpentError
        points = np.clip(points, 0, 1)
        trials = self._check(points)
        for point, trial in zip(points, trials, strict=True):
            if trial.rank < self._least:
                self.best, self._least = point, trial.rank
        return trials

    def _ranks(self, points: Floats) -> Floats:
        return np.array([trial.rank for trial in self._tried(points)])

    def _sample(self) -> tuple[Floats, Floats]:
        power = int(math.log2(max(min(self._most / 6, 128 * self._size), 8)))
        corners = list(product((0.0, 1.0), repeat=self._size)) if self._size < power - 1 else []
        points = np.vstack([self.best, *corners, qmc.Sobol(self._size, rng=self._random).random_base2(power)])
        return points, self._ranks(points)

    def _evolve(self, ordered: Floats) -> None:
        population = np.vstack([self.best, ordered[: min(6 + 4 * self._size, len(ordered)) - 1]])
        ended = []

        def costs(columns: Floats) -> Floats:
            try:
                return self._ranks(columns.T)
            except _SpentError:  # scipy would wrap it in an error of its own
                ended.append(True)
                return np.full(columns.shape[1], 1e3 * _UNSOUND)

        def is_done(intermediate_result: Any) -> bool:
            return bool(ended) or np.ptp(np.clip(intermediate_result.population, 0, 1), axis=0).max() < 1e-4

        differential_evolution(
            costs, [(-_OVERHANG, 1 + _OVERHANG)] * self._size, strategy="currenttobest1bin", init=population, tol=0,
            maxiter=self._most, mutation=(0.5, 1), recombination=0.95, rng=self._random, polish=False,
            vectorized=True, updating="deferred", callback=is_done,
        )  # fmt: skip

    def _follow_margins(self) -> None:
        (first,) = self._tried(self.best[None])
        if not math.isfinite(first.cost):
            return
        names: list[Hashable] = list(first.margins)

        def values(point: Floats) -> Floats:
            """The cost, and then the margins. Where there is no design, all is a little worse."""
            (trial,) = self._tried(point[None])
            if not math.isfinite(trial.cost):
                return np.array([first.cost + scale, *[-1.0] * len(names)])
            return np.array([trial.cost, *(trial.margins.get(name, 1.0) - 1e-7 for name in names)])

        def slopes(point: Floats) -> Floats:
            steps = np.where(point < 0.5, _STEP, -_STEP)
            has_cost = [math.isfinite(trial.cost) for trial in self._tried(point + np.diag(steps))]
            beside = point + np.diag(steps := np.where(has_cost, steps, -steps))
            return (np.array([values(own) for own in beside]) - values(point)).T / steps

        scale = abs(first.cost) or 1.0
        scale = (
            5 * float(np.linalg.norm(slopes(self.best)[0])) or scale
        )  # so that the first step is a fifth of the cube
        limits = {"type": "ineq", "fun": lambda x: values(x)[1:], "jac": lambda x: slopes(x)[1:]}
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # of a step a hair past a bound
            end = minimize(
                lambda x: (values(x)[0] - first.cost) / scale, self.best, method="SLSQP",
                jac=lambda x: slopes(x)[0] / scale, bounds=[(0, 1)] * self._size, constraints=[limits] if names else [],
                options={"maxiter": 25, "ftol": 1e-9},
            ).x  # fmt: skip
        self._approach(end)

    def _approach(self, target: Floats) -> None:
        """From the best toward a point that may be better, and may lie just past a limit."""
        near, far = self.best, target
        while np.abs(far - near).max() > _FINEST:
            middle = (near + far) / 2
            self._tried(middle[None])
            near, far = (middle, far) if np.array_equal(self.best, np.clip(middle, 0, 1)) else (near, middle)

    def _polish(self) -> None:
        while self._step > _FINEST:
            turned = np.linalg.qr(self._random.normal(size=(self._size, self._size)))[0]
            ways, least = np.vstack([np.eye(self._size), turned]), self._least
            self._tried(self.best + self._step * np.vstack([ways, -ways]))
            self._step *= 1.5 if self._least < least else 1 / 3
