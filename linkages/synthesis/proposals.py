"""Finds distinct four-bars or slider-cranks for a brief: closed forms first, and then least squares from each.

Every one has a crank that goes round on one branch, and passes its points in their order.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from linkages.synthesis.bars import WIDTH, Column, FourBars
from linkages.synthesis.brief import Brief
from linkages.synthesis.constructions import constructions
from linkages.synthesis.descent import costs_of, descend

_FEW_POINTS = 14  # with which the search is made; the rest are fitted at its end
_STARTS = 400  # from each construction
_ROUNDS = ((10, 200), (25, 100), (80, 100))  # steps downhill, and how many are then kept
_PULLS = (0.03, 0.01, 0.002)  # toward a good transmission angle, as they fade
_PENALTIES = (50.0, 1000.0)
_CLEAR = 1e-5  # of a limit, so that rounding cannot break it
_FINALISTS = 30
_DISTINCT = 0.25  # by so much of itself a link must differ, or by so much of the longest link a pivot
STAGES = len(_ROUNDS) + 2


class Proposal(NamedTuple):
    row: Floats  # as in `Brief`
    miss: float  # the largest, as a share of its requirement's size
    pressure: float  # the greatest


@dataclass
class Proposer:
    """`tolerance` is the miss that counts as none. What has been found so far is always at hand."""

    brief: Brief
    tolerance: float
    seed: int
    found: list[Proposal] = field(default_factory=list)

    @np.errstate(all="ignore")
    def search(self, limits: Brief, advance: Callable[[], None]) -> None:
        """Adds those that it finds for its brief, or for one with wider limits. It advances `STAGES` times."""
        unit = limits.lengths[1] / 2
        whole = limits.scaled(1 / unit)
        brief, kept = _thinned(whole)
        starts = constructions(brief, np.random.default_rng(self.seed))
        rows = np.concatenate([_best(brief, _within_bounds(brief, own), _STARTS) for own in starts])
        for steps, count in _ROUNDS:
            advance()
            rows = _best(brief, descend(brief.misses, rows, *brief.bounds, steps), count)
        advance()
        pulled = rows
        for pull in (*_PULLS, 0.0):
            pulled = descend(partial(brief.misses, pull=pull), pulled, *brief.bounds, 25)
        advance()
        rows = _held(brief, np.concatenate([rows, pulled]))
        if brief is not whole:
            finalists = [own.row for own in self._distinct(brief, list(_proposals(brief, rows)), _FINALISTS)]
            rows = np.array([_with_every_angle(whole, row, kept) for row in finalists])
            if not finalists:
                return
            rows = _held(whole, descend(whole.misses, rows, *whole.bounds, 30))
        for proposal in _proposals(whole, rows):
            proposal.row[whole.length_columns] *= unit
            self.found.append(proposal)

    def ranked(self, count: int) -> list[Proposal]:
        """By their miss, and those with none by their pressure angle. Of any that are all but one, the first."""
        return self._distinct(self.brief, self.found, count, _DISTINCT / 2)

    def is_new(self, proposal: Proposal, others: Iterable[Proposal]) -> bool:
        """Whether it is distinct from them all."""
        return all(_difference(self.brief, proposal.row, other.row) >= _DISTINCT for other in others)

    def _distinct(
        self, brief: Brief, proposals: list[Proposal], count: int, apart: float = _DISTINCT
    ) -> list[Proposal]:
        chosen: list[Proposal] = []
        for own in sorted(proposals, key=lambda own: (max(own.miss, self.tolerance), round(own.pressure, 4), own.miss)):
            if len(chosen) < count and all(_difference(brief, own.row, other.row) >= apart for other in chosen):
                chosen.append(own)
        return chosen


def _thinned(brief: Brief) -> tuple[Brief, Floats]:
    """With fewer points, and the numbers of those that are kept."""
    guidance = brief.guidance
    if not guidance or len(guidance.points) <= _FEW_POINTS:
        return brief, np.zeros(0)
    kept = np.linspace(0, len(guidance.points) - 1, _FEW_POINTS).round().astype(int)
    directions, angles = (None if own is None else own[kept] for own in (guidance.directions, guidance.angles))
    fewer = guidance._replace(points=guidance.points[kept], directions=directions, angles=angles)
    return replace(brief, guidance=fewer), kept


def _with_every_angle(brief: Brief, row: Floats, kept: Floats) -> Floats:
    """Those between the kept points go by the way along the chords."""
    if not (brief.guidance and brief.free_angles):
        return row
    way = np.cumsum(np.abs(np.diff(brief.guidance.points, prepend=brief.guidance.points[0])) + 1e-6)
    return np.concatenate([row[:WIDTH], np.interp(way, way[kept.astype(int)], row[WIDTH:])])


def _within_bounds(brief: Brief, rows: Floats) -> Floats:
    inside = np.clip(rows, *brief.bounds)
    inside[:, Column.BRANCH] = rows[:, Column.BRANCH]
    return inside[np.isfinite(inside).all(axis=1)]


def _best(brief: Brief, rows: Floats, count: int) -> Floats:
    """Without those that have come to the same place as a better one."""
    rows = rows[np.argsort(costs_of(brief.misses, rows), kind="stable")]
    _, firsts = np.unique(np.round(rows[:, brief.length_columns], 2), axis=0, return_index=True)
    return rows[np.sort(firsts)[:count]]


def _held(brief: Brief, rows: Floats) -> Floats:
    """A large miss pulls a linkage past its limits. A harder penalty brings it back."""
    for penalty in _PENALTIES:
        if (past := brief.excesses(rows).max(axis=-1) >= -_CLEAR).any():
            rows[past] = descend(partial(brief.misses, penalty=penalty), rows[past], *brief.bounds, 20)
    return rows


def _proposals(brief: Brief, rows: Floats) -> Iterator[Proposal]:
    """Of those that keep every limit."""
    sines = np.abs(brief.bars(rows).pressure_sines()).max(axis=-1)
    for row, excess, miss, sine in zip(rows, brief.excesses(rows), brief.largest_miss(rows), sines, strict=True):
        if excess.max() < -_CLEAR and math.isfinite(miss):
            yield Proposal(row.copy(), float(miss), math.asin(sine))


def _difference(brief: Brief, first: Floats, second: Floats) -> float:
    links = [Column.CRANK, Column.COUPLER, *([] if brief.slides else [Column.ROCKER])]
    lengths, others = first[links], second[links]
    if not (brief.guidance or brief.slides):  # only its shape matters
        shapes = lengths / FourBars(first).frame, others / FourBars(second).frame
        return float(np.abs(np.log(shapes[0] / shapes[1])).max())
    apart = (first - second)[: Column.CRANK] / max(lengths)
    if brief.slides:
        apart[Column.GUIDE] = abs(np.exp(1j * first[Column.GUIDE]) - np.exp(1j * second[Column.GUIDE]))
    return float(max(np.abs(np.log(lengths / others)).max(), np.abs(apart).max()))
