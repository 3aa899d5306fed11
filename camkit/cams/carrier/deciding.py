"""Which of a law's many moves bend most sharply, or are steepest.

Sizing asks that at a thousand radii, and cannot sample every move at each. The answer changes smoothly with a move's
level and length, and like moves peak at like moments. So a few long moves are sampled whole, and all the rest only at
the moments at which those peak.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camkit.cams.carrier.flanks import unit_rise
from camkit.cams.carrier.program import Program
from camkit.cams.followers.roller import Roller

_FEW = 32  # different moves, which are simply all sampled
_BANDS = 6  # of levels, whose longest rise and fall are sampled whole
_RIVALS = 4  # moves that are kept from each moment

Measure = Callable[[Floats, Floats, Floats], Floats]  # of the travel and its first two derivatives; it has a sign


@cache
def _samples(law: str) -> list[Floats]:
    """Of a rise by 1: the travel and two derivatives, at equal steps through each of its pieces."""
    rise = unit_rise(law)
    rows = rise.at(np.arange(len(rise))[:, None], np.diff(rise.breaks)[:, None] * np.linspace(0, 1, 129))
    return [own.ravel() for own in rows[:3]]


@lru_cache(maxsize=32)
def _different(program: Program) -> tuple[Indices, Indices]:
    """The step of one move of each kind; and the places, among those, of the ones to sample whole."""
    pairs = np.column_stack([program.levels, np.roll(program.levels, -1)])[program.moving]
    pairs, firsts = np.unique(pairs, axis=0, return_index=True)
    if len(pairs) <= _FEW:
        return program.moving[firsts], np.arange(len(pairs))
    rises, middles = np.diff(pairs)[:, 0], pairs.mean(axis=1)
    bands = np.digitize(middles, np.linspace(middles.min(), middles.max(), _BANDS + 1)[1:-1])
    # The dwells at the lowest and the highest level may decide too.
    likely = [own for level in pairs.T for own in (level.argmin(), level.argmax())]
    for band in np.unique(bands):
        rows = np.flatnonzero(bands == band)
        likely += rows[rises[rows].argmin()], rows[rises[rows].argmax()]
    return program.moving[firsts], np.unique(likely)


def travels(roller: Roller, radii: Floats) -> Floats:
    return roller.guide.travel(roller.guide.on_circle(radii))


class Moves(NamedTuple):
    """A track's different moves, at one size."""

    law: str
    roller: Roller
    sense: int
    steps: Indices
    starts: Floats
    rises: Floats
    likely: Indices  # the places of those that are sampled whole

    @classmethod
    def of(cls, program: Program, law: str, roller: Roller, radii: Floats, sense: int) -> "Moves":
        (steps, likely), levels = _different(program), travels(roller, radii).round(9)
        return cls(law, roller, sense, steps, levels[steps], levels[(steps + 1) % len(levels)] - levels[steps], likely)

    def curvature(self, s: Floats, v: Floats, a: Floats) -> Floats:
        return self.roller.path_curvature(self.sense, self.roller.seen(s), v, a)

    def pressure(self, s: Floats, v: Floats, a: Floats) -> Floats:
        return self.roller.pressure(self.sense, s, v)

    def sampled(self, measure: Measure, window: float, moves: Any, moments: Any = slice(None)) -> Floats:
        """A row for each of those moves."""
        (s, v, a), rises = (own[moments] for own in _samples(self.law)), self.rises[moves, None]
        return measure(self.starts[moves, None] + rises * s, rises * (v / window), rises * (a / window**2))

    def sharpest_of_the_likely(self) -> Callable[[float], float]:
        """Their greatest curvature, by the window. Where the roller is does not depend on that."""
        (s, v, a), rises = _samples(self.law), self.rises[self.likely, None]
        seen = self.roller.seen(self.starts[self.likely, None] + rises * s)

        def sharpest(window: float) -> float:
            curvature = self.roller.path_curvature(self.sense, seen, rises * (v / window), rises * (a / window**2))
            return float(np.abs(curvature).max())

        return sharpest

    def deciding(self, measure: Measure, window: float) -> tuple[Indices, float]:
        """The places of the moves in which a measure comes nearest its greatest size; and that size."""
        chosen, seen = self.likely, set[int]()
        table = self.sampled(measure, window, chosen)
        while len(chosen) < len(self.steps) and (moments := sorted(self._peaking(table, chosen) - seen)):
            seen.update(moments)
            sizes = np.abs(self.sampled(measure, window, slice(None), moments))
            rivals = np.setdiff1d(np.argpartition(sizes, -_RIVALS, axis=0)[-_RIVALS:], chosen)
            chosen, table = np.append(chosen, rivals), np.vstack([table, self.sampled(measure, window, rivals)])
        return chosen, float(np.abs(table).max())

    def _peaking(self, table: Floats, moves: Indices) -> set[int]:
        """The moments at which the rises and the falls reach their extremes, of those near the greatest of all."""
        moments, bar = set(), 0.8 * np.abs(table).max()
        for rows in (table[self.rises[moves] > 0], table[self.rises[moves] <= 0]):
            for signed in (rows, -rows):
                if signed.max(initial=0) > bar:
                    moments.add(int(signed.argmax()) % table.shape[1])
        return moments
