"""Where a row of points dwells, turns a corner or changes its bend at once."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgeqrf, dorgqr

from camcore.arrays import Floats, Indices
from camkit.cams.fitting.noise import quantile
from camkit.cams.fitting.splines import CORNER, JERK_STEP, JUMP, Samples, Spline

MOST_BREAKS = 160
_REACHES = 4, 6, 9, 14, 21, 32, 48  # points to each side, over which a break is tried
_SURE = 14.0  # in χ², by which a sharper break must fit better
_SHORTEST_DWELL = math.radians(3)
_GRIDS = 25, 9, 9, 9  # places, each time round the best of those before


class Break(NamedTuple):
    """As the points near it show it."""

    places: dict[int, float]  # where it fits best, for each order
    misfits: dict[int, float]
    dwell_side: int = 0  # −1 if the curve is level before it, and 1 if after

    @property
    def order(self) -> int:
        """The mildest that will do. Away from a dwell a mere step of the jerk is left to plain knots."""
        best = min(self.misfits.values())
        mildest = max(order for order, misfit in self.misfits.items() if misfit < best + _SURE)
        return mildest if self.dwell_side else min(mildest, JUMP)

    @property
    def lead(self) -> float:
        """By how much a jump or a corner fits better than a step of the jerk."""
        return self.misfits[JERK_STEP] - self.misfits[self.order]

    @property
    def at(self) -> float:
        return self.places[self.order]


def breaks_of(smooth: Spline) -> list[Break]:
    """The ends of dwells, and then what may be jumps and corners between them. None if they are too many to try."""
    samples = smooth.samples
    count, level = len(samples.x), _dwells(samples)
    if 2 * len(level) > MOST_BREAKS:
        return []
    found, dwells, moves = [], [], _moves(samples, level)
    for (first, last), (earliest, _), (_, latest) in zip(level, moves, moves[1:], strict=False):
        ends = [_end_of_dwell(samples, first, earliest, last, 1)] if first > earliest else []
        ends += [_end_of_dwell(samples, last + 1, first, latest, -1)] if last < latest else []
        # A crest is level within the noise too, but as a dwell it may end before it starts.
        before, top, after = samples.around(np.array([earliest + first, first + last, last + latest]) // 2).y
        if len(ends) < 2 or ends[0].at < ends[1].at or (top - before) * (top - after) <= 0:
            found += ends
            dwells.append((first, last))
    moves = _moves(samples, dwells)
    for suspect in _suspects(smooth)[: 3 * MOST_BREAKS]:
        proved = [own for own in found if own.dwell_side or own.lead > _SURE]
        inner = _within_a_move(samples, suspect, moves, samples.row_at(np.array([own.at for own in proved])))
        if inner and inner.lead > -2:
            rows = samples.row_at(np.array([own.at for own in found])) - samples.row_at(inner.at)
            found += [inner] if np.abs(_nearest(rows, count)).min(initial=count) > 2 else []
    return found if sum(bool(own.dwell_side) or own.lead > _SURE for own in found) <= MOST_BREAKS else []


def _moves(samples: Samples, dwells: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """Each runs from the last row of one dwell to the first of the next."""
    count = len(samples.x)
    if not dwells:
        return [(0, count - 1)] if samples.pins else [(-count, 2 * count)]
    starts = [0 if samples.pins else dwells[-1][1] - count, *(last for _, last in dwells)]
    ends = [*(first for first, _ in dwells), count - 1 if samples.pins else dwells[0][0] + count]
    return list(zip(starts, ends, strict=True))


def _nearest(rows: Indices, count: int) -> Indices:
    """Differences of rows, the shorter way round."""
    return (rows + count // 2) % count - count // 2


def _end_of_dwell(samples: Samples, row: int, first: int, last: int, side: int) -> Break:
    between = (samples.x_of(row - 1) + samples.x_of(row)) / 2
    return _try_break(samples, row, first, last, side) or Break({JERK_STEP: between}, {JERK_STEP: 0.0}, side)


def _within_a_move(samples: Samples, suspect: int, moves: Sequence[tuple[int, int]], taken: Indices) -> Break | None:
    count = len(samples.x)
    others = _nearest(taken - suspect, count)
    for first, last in moves if np.abs(others).min(initial=count) > 3 else ():
        row = suspect if last - first > count else (suspect - first) % count + first
        if first + 3 < row < last - 2:
            before, after = others[others < 0].max(initial=-count // 2), others[others > 0].min(initial=count // 2)
            return _try_break(samples, row, max(first, row + before), min(last, row + after - 1))
    return None


def _dwells(samples: Samples) -> list[tuple[int, int]]:
    """The first and last row of each stretch that is level within its noise, in order."""
    count = len(samples.x)
    rows = np.arange(count) if samples.pins else np.arange(count) + _steepest(samples)
    ring = samples.around(rows)
    x, y, noise = ring.x, ring.y, ring.noise
    values, allowed = y.tolist(), (3.3 * np.minimum(noise, 1.5 * noise.min())).tolist()
    runs, first = [], 0
    while first < count:
        last, total = first, values[first]
        while last + 1 < count and abs(values[last + 1] - total / (last + 1 - first)) <= allowed[last + 1]:
            last, total = last + 1, total + values[last + 1]
        runs.append((first, last))
        first = last + 1

    found: list[tuple[int, int]] = []
    for first, last in (run for run in runs if run[1] - run[0] >= 2):
        # One wide reading does not end a dwell.
        if found and first - found[-1][1] <= 4 and _is_level(y[found[-1][0] : last + 1], noise[first]):
            first = found.pop()[0]
        found.append((first, last))
    trimmed = [_trimmed(y, noise, *run) for run in found]
    return [
        (int(rows[first]), int(rows[last]))
        for first, last in trimmed
        if last - first >= 2 and x[last] - x[first] >= _SHORTEST_DWELL and _is_level(y[first : last + 1], noise[first])
    ]


def _steepest(samples: Samples) -> int:
    return int(np.abs(samples.y - np.roll(samples.y, 1)).argmax())


def _is_level(y: Floats, noise: float) -> bool:
    """Neither scattered nor sloping nor bent, by more than noise would make it."""
    off, along = (y - y.mean()) / noise, np.linspace(-1, 1, len(y))
    trends = (shape - shape.mean() for shape in (along, along**2))
    return bool(np.mean(off**2) < 1.5 + 4 / math.sqrt(len(y))) and all(
        abs(off @ trend) < 4.5 * np.linalg.norm(trend) for trend in trends
    )


def _trimmed(y: Floats, noise: Floats, first: int, last: int) -> tuple[int, int]:
    """Without the first points of the moves beside it, which lie to one side though within the noise."""
    level = float(np.median(y[first : last + 1]))
    for _ in range((last - first) // 2):
        is_off = [
            abs(y[rows].mean() - level) > 1.2 * noise[rows].max() and abs(y[end] - level) > 0.5 * noise[end]
            for end, rows in ((first, slice(first, first + 2)), (last, slice(last - 1, last + 1)))
        ]
        if not any(is_off):
            break
        first, last = first + is_off[0], last - is_off[1]
    return int(first), int(last)


def _suspects(smooth: Spline) -> list[int]:
    """The rows near which a smooth fit's bend changes fastest, and by much. The likeliest come first."""
    bend = smooth.curve(smooth.samples.x, 2)
    change = bend - np.roll(bend, 1)
    rate = np.abs(change) / np.diff(smooth.samples.x, prepend=smooth.samples.x[-1] - smooth.samples.period)
    swings = np.cumsum(np.sign(change) != np.sign(np.roll(change, 1)))
    is_large = np.abs(np.bincount(swings, change))[swings] > 0.04 * quantile(np.abs(bend), 0.95)
    rows = np.flatnonzero(is_large & (rate >= np.roll(rate, 1)) & (rate > np.roll(rate, -1)))
    return rows[np.argsort(-rate[rows])].tolist()


def _try_break(samples: Samples, row: int, first: int, last: int, dwell_side: int = 0) -> Break | None:
    """Near the start of that row, using no rows beyond `first` and `last`. None if no break fits the points there.

    To each side of it the curve is one polynomial, or level on the `dwell_side`: −1 before it, or 1 after. The
    longest stretch that can be fitted so tells most.
    """
    start = max(first, row - _REACHES[-1])
    widest = samples.around(np.arange(start, min(last + 1, row + _REACHES[-1])))
    found, whole = None, max(row - first, last + 1 - row)
    reaches = _REACHES[: bisect_left(_REACHES, whole) + 1]
    while reaches:  # by bisection
        middle = len(reaches) // 2
        reach = reaches[middle]
        low, high = max(first, row - reach), min(last, row + reach - 1)
        span = [row - 1 - reach // 2, row + reach // 2]
        if dwell_side:  # a move starts before it shows
            span[dwell_side < 0] = row + reach // 6 if dwell_side < 0 else row - 1 - reach // 6
        degree = 5 if dwell_side else 3 + (reach > 4)
        earliest, latest = (samples.x_of(min(max(own, low), high)) for own in span)
        trial = _Trial(widest, slice(low - start, high + 1 - start), (earliest, latest), degree, dwell_side)
        spare = max(high + 1 - low - (degree + 2 if dwell_side else 2 * degree + 2), 0)
        if trial.fits_within(1.2 * spare + 3 * math.sqrt(2 * spare) + 4):
            found, reaches = trial, reaches[middle + 1 :]
        else:
            reaches = reaches[:middle]
    if not found:
        return None
    *_, fits = found.closing_in(CORNER, JUMP, JERK_STEP)
    misfits, places = ({order: fit[n] for order, fit in fits.items()} for n in (0, 1))
    return Break(places, misfits, dwell_side)


class _Trial:
    """Fits a break somewhere within a span to the points near it.

    One polynomial through them all is taken off first. A break then adds the powers of the distance beyond it.
    """

    def __init__(self, samples: Samples, near: slice, span: tuple[float, float], degree: int, dwell_side: int) -> None:
        x, self.weights, self.span, self.degree = samples.x[near], samples.weights[near], span, degree
        half = (x.item(-1) - x.item(0)) / 2
        self.x, self.rate = x, (-dwell_side or 1) / half
        whole = self._powers((x - (x.item(0) + half)) / half, 0 if dwell_side else degree)
        # This is a QR decomposition, without the checks that take most of numpy's time for one so small.
        self.frame = dorgqr(*dgeqrf(whole[: len(x)].T)[:2])[0]
        self.wanted = self._rest((samples.y[near] - samples.y.item(near.start)) * self.weights)

    def fits_within(self, allowed: float) -> bool:
        """With a corner, in χ². It fits no worse than no break does, and no worse on a finer grid."""
        is_smooth = self.wanted.dot(self.wanted) <= allowed
        return is_smooth or any(fits[CORNER][0] <= allowed for fits in self.closing_in(CORNER))

    def closing_in(self, *orders: int) -> Iterator[dict[int, tuple[float, float]]]:
        """The least χ² of a break of each order, and where that is, on ever finer grids."""
        fits, spans = {}, dict.fromkeys(orders, self.span)
        for count in _GRIDS:
            grids = {order: _spread(*span, count) for order, span in spans.items()}
            if count == _GRIDS[0]:
                terms = np.concatenate([self._coarsest] * len(grids))
            else:
                terms = self._terms(np.concatenate(list(grids.values())))
            for n, order in enumerate(grids):
                terms[n * count : (n + 1) * count, : order - 1] = 0
            every = self._misfits(terms).reshape(-1, count).tolist()
            spans = {}
            for (order, places), misfits in zip(grids.items(), every, strict=True):
                n = misfits.index(min(misfits))
                fits[order] = misfits[n], places.item(n)
                before, after = max(n - 1, 0), min(n + 1, count - 1)
                if max(misfits[before], misfits[after]) - misfits[n] >= 1:
                    spans[order] = places.item(before), places.item(after)
            yield fits
            if not spans:
                return

    def _misfits(self, terms: Floats) -> Floats:
        """For each place. A power whose terms are 0 is left out."""
        normal = terms @ terms.mT
        diagonal = normal.reshape(len(terms), -1)[:, :: terms.shape[1] + 1]
        diagonal += 1e-15 * diagonal.sum(axis=1, keepdims=True) + 1e-30
        misses = self.wanted - (np.linalg.solve(normal, terms @ self.wanted[:, None]).mT @ terms)[:, 0]
        return np.vecdot(misses, misses)

    @cached_property
    def _coarsest(self) -> Floats:
        return self._terms(_spread(*self.span, _GRIDS[0]))

    def _terms(self, places: Floats) -> Floats:
        """By place, power from the first, and point."""
        beyond = np.maximum((self.x - places[:, None]) * self.rate, 0)
        powers = self._powers(beyond, self.degree)[1:]
        return self._rest(powers.reshape(-1, len(self.x))).reshape(powers.shape).swapaxes(0, 1)

    def _powers(self, values: Floats, highest: int) -> Floats:
        """From the 0th, with each point's weight. numpy's `**` is many times slower."""
        powers = np.empty((highest + 1, *values.shape))
        powers[0] = self.weights
        for n in range(highest):
            np.multiply(powers[n], values, out=powers[n + 1])
        return powers

    def _rest(self, rows: Floats) -> Floats:
        """What the one polynomial leaves of them."""
        return rows - rows.dot(self.frame).dot(self.frame.T)


def _spread(low: float, high: float, count: int) -> Floats:
    """numpy's `linspace`, without its checks."""
    places = np.arange(float(count)) * ((high - low) / (count - 1)) + low
    places[-1] = high
    return places
