"""A global and then a local search for the least sum of squares. Whole populations are solved at once."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import differential_evolution, least_squares

from camcore.arrays import Floats

_BROKEN = 1e3  # the miss of a candidate that cannot be put together
_STEP = 1e-7  # of a parameter's range, for slopes
_BATCH = 256  # candidates in one array, which bounds the memory


@dataclass
class Search:
    """`misses` takes a row of values for each candidate, and gives a row of misses for each, NaN if it locks."""

    misses: Callable[[Floats], Floats]
    start: Floats
    low: Floats
    high: Floats
    best: Floats = field(init=False)
    least: float = np.inf

    def __post_init__(self) -> None:
        self.best = self.start

    def _rows(self, shares: Floats) -> Floats:
        """Every candidate passes through here, so the best so far is always at hand."""
        values = self.low + np.clip(shares, 0, 1) * (self.high - self.low)
        rows = np.concatenate([self.misses(values[n : n + _BATCH]) for n in range(0, len(values), _BATCH)])
        rows = np.nan_to_num(rows, nan=_BROKEN, posinf=_BROKEN, neginf=_BROKEN)
        costs = (rows**2).sum(axis=1)
        if costs.min() < self.least:
            self.best, self.least = values[costs.argmin()], float(costs.min())
        return rows

    def _shares(self, values: Floats) -> Floats:
        return np.clip((values - self.low) / (self.high - self.low), 0, 1)

    def _slopes(self, shares: Floats) -> Floats:
        steps = np.where(shares < 0.5, _STEP, -_STEP)
        rows = self._rows(shares + np.vstack([0 * steps, np.diag(steps)]))
        return (rows[1:] - rows[0]).T / steps

    def sensitivities(self, columns: slice) -> Floats:
        """By how much some of the misses change for 1% of each parameter's range."""
        return np.linalg.norm(self._slopes(self._shares(self.start))[columns], axis=0) / 100

    def run(self, seed: int, generations: int, advance: Callable[[str, int, int], None]) -> None:
        done = 0

        def costs(columns: Floats) -> Floats:
            nonlocal done
            found = (self._rows(columns.T) ** 2).sum(axis=1)
            done += 1
            advance(f"global search, best {np.sqrt(self.least):.4g}", done, generations + 3)
            return found

        start, unit = self._shares(self.start), [(0, 1)] * len(self.start)
        if generations:
            differential_evolution(
                costs, unit, maxiter=generations, x0=start, rng=seed, tol=1e-3, polish=False, vectorized=True,
                updating="deferred", popsize=max(6, min(15, 150 // len(unit))),
            )  # fmt: skip
        for count, shares in enumerate((self._shares(self.best), start), 2):
            advance(f"local search, best {np.sqrt(self.least):.4g}", generations + count, generations + 3)
            self._descend(shares)

    def again(self) -> None:
        """The local search alone, after `misses` has changed."""
        starts, self.least = (self._shares(self.best), self._shares(self.start)), np.inf
        for shares in starts:
            self._descend(shares)

    def _descend(self, shares: Floats) -> None:
        least_squares(lambda x: self._rows(x[None])[0], shares, self._slopes, (0, 1), gtol=1e-14, max_nfev=200)
