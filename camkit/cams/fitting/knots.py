"""The steps by which a spline's knots are chosen. Each leaves it as it was, or with a lower `cost`."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import cast

import numpy as np

from camcore.arrays import Floats, Indices
from camkit.cams.fitting.equations import TERMS
from camkit.cams.fitting.splines import END, JUMP, SMOOTH, Knot, Samples, Spline, fit_spline

PRICE = 6.0  # in χ², of each number that is fitted
_MOST_ROUNDS = 16
_MOST_MOVED = 24  # breaks, after each round
_NEAR = 300  # times the best χ², from which on a break may be moved
_MOST_PRUNED = 200  # knots
_EITHER_SIDE = np.array([[1e-9], [-1e-9]])
_fitted = lru_cache(maxsize=8)(fit_spline)  # a break that is moved again is often tried at the same places


def cost(spline: Spline | None) -> float:
    return spline.misfit + PRICE * spline.freedom if spline else math.inf


def with_knots(samples: Samples, knots: Sequence[Knot]) -> Spline | None:
    """They may come in any order, and from any turn."""
    start, period, within = samples.x.item(0), samples.period, []
    for knot in knots:
        at = (knot.at - start) % period + start
        within.append(knot if at == knot.at else Knot(at, *knot[1:]))
    return _fitted(samples, tuple(sorted(within)))


def apart(samples: Samples, first: float, second: float) -> float:
    return abs(math.remainder(first - second, samples.period))


def started(samples: Samples, breaks: Sequence[Knot]) -> Spline | None:
    """With those breaks, and the fewest other knots that a periodic spline needs."""
    knots = list(breaks)
    if len(knots) < 3 and not any(knot.dwell or knot.order == END for knot in knots):
        first = int(samples.row_at(knots[0].at)) if knots else 0
        places = samples.around(first + np.arange(1, 9) * len(samples.x) // 9).x.tolist()
        knots += [Knot(at) for at in places if all(apart(samples, at, own.at) > samples.period / 40 for own in knots)]
    return with_knots(samples, knots)


def _bounds(spline: Spline) -> Floats:
    return np.array([*(knot.at for knot in spline.knots), spline.knots[0].at + spline.samples.period])


def divided(spline: Spline) -> Spline | None:
    """With a knot in every span."""
    return _with_plain(spline, {row for (row,) in _dividers(spline, _bounds(spline), 2).values()})


def _dividers(spline: Spline, bounds: Floats, parts: int) -> dict[int, list[int]]:
    """For each span that has room, the rows that share their points evenly."""
    samples, knots, found = spline.samples, spline.knots, {}
    firsts, ends = samples.row_at(bounds + _EITHER_SIDE).tolist()
    for n, (knot, after) in enumerate(pairwise([*knots, knots[0]])):
        # Beside a break the curve has more freedom, which needs points of its own.
        first, end = firsts[n] + (knot.order < SMOOTH), ends[n + 1] - (after.order < SMOOTH)
        if end > first and not (knot.dwell or knot.ramp):
            found[n] = [math.floor(first + (end - first) * part / parts - 1e-9) for part in range(1, parts)]
    return found


def _with_plain(spline: Spline, rows: set[int]) -> Spline | None:
    """With knots at those rows. They lie on points, so that each has one to itself."""
    samples = spline.samples
    return with_knots(samples, [*spline.knots, *(Knot(samples.x_of(row)) for row in rows)]) if rows else None


def grown(spline: Spline, rival: Spline | None = None) -> Spline:
    """Tries a knot in every span at once, and keeps those that pay, until none does or the `rival` has outdone it."""
    for _ in range(_MOST_ROUNDS):
        if is_outdone(spline, rival) or not (better := _improved(spline)):
            break
        spline = better
    return spline


def is_outdone(spline: Spline, rival: Spline | None) -> bool:
    """Whether it fits worse with clearly more numbers. Against a grown rival, still more will not make that up."""
    return rival is not None and spline.freedom >= rival.freedom + 3 and spline.misfit > rival.misfit


def _improved(spline: Spline) -> Spline | None:
    """With spans halved, or else quartered."""
    count, bounds, misses = len(spline.knots), _bounds(spline), spline.misses
    spans = (bounds.searchsorted(spline.samples.x, "right") - 1) % count
    misfits = cast(Floats, np.bincount(spans, misses**2, count))
    # More knots can pay only where the misses are more than noise: large, or alike from one point to the next.
    is_large = misfits > 2 * np.bincount(spans, minlength=count)
    likeness = np.bincount(spans[1:], misses[1:] * misses[:-1], count)
    for parts in (2, 4):
        has_shape = (misfits > PRICE * (parts - 1)) & (is_large | (likeness > parts))
        if has_shape.any() and (better := _parted(spline, parts, bounds, spans, misfits)):
            return better
    return None


def _parted(spline: Spline, parts: int, bounds: Floats, spans: Indices, misfits: Floats) -> Spline | None:
    """`spans` holds that of each point, and `misfits` the χ² of each span."""
    dividers = _dividers(spline, bounds, parts)
    tried = {row for n, rows in dividers.items() if misfits[n] > PRICE for row in rows}
    if not (finer := _with_plain(spline, tried)):
        return None
    gains = (misfits - np.bincount(spans, finer.misses**2, len(misfits))).tolist()
    least = max(PRICE * (parts - 1) / 2, 0.003 * max(gains))
    worth = {row for n, rows in dividers.items() if gains[n] > least for row in rows}
    # With only some of the knots that were tried, it fits no better than with all.
    is_settled = worth == tried or (worth < tried and spline.misfit - finer.misfit < PRICE * len(worth))
    best = finer if is_settled else min(_with_plain(spline, worth), finer, key=cost)
    return best if cost(best) < cost(spline) else None


def pruned(spline: Spline, near: float | None = None) -> Spline:
    """Without the plain knots that do not pay: any, or of the few that are nearest a place."""
    knots = [knot for knot in spline.knots if knot.order == SMOOTH]
    if near is not None:
        knots = sorted(knots, key=lambda knot: apart(spline.samples, knot.at, near))[:6]
    if len(knots) > _MOST_PRUNED:
        return spline
    # Without the knot that ends it a dwell or a ramp grows longer, which only a new fit can judge.
    ends = {knot for before, knot in pairwise([spline.knots[-1], *spline.knots]) if before.dwell or before.ramp}
    idle = _idle(spline, [knot for knot in knots if knot not in ends])
    for dropped in filter(None, [idle, *({knot} for knot in knots if knot in ends)]):
        fewer = fit_spline(spline.samples, [knot for knot in spline.knots if knot not in dropped])
        if fewer and cost(fewer) < cost(spline):
            spline = fewer
    return spline


def _idle(spline: Spline, knots: Sequence[Knot]) -> set[Knot]:
    """Those of the plain knots that do not pay, when they are tried in turn.

    To drop one is to hold the step of the fifth derivative there at 0. That raises χ² by the step's square over its
    variance, and moves the other steps by their covariances with it. So no trial needs a fit.
    """
    idle: set[Knot] = set()
    if not knots:
        return idle
    steps, scatter = spline.top_steps(np.array([knot.at for knot in knots]))
    spare = sum(TERMS - knot.order for knot in spline.knots) - TERMS
    for n, knot in enumerate(knots):
        own, later = scatter[:, n], scatter[:, n + 1 :]
        variance = own.dot(own)
        if steps[n] ** 2 < PRICE * variance and len(idle) < spare:
            idle.add(knot)
            shares = own @ later / variance
            steps[n + 1 :] -= steps[n] * shares
            later -= own[:, None] * shares
    return idle


def afresh(spline: Spline) -> Spline:
    """Grown again from its breaks alone. Knots crowd round a break that is out of place, so they move as it grows."""
    other = started(spline.samples, [knot for knot in spline.knots if knot.order < SMOOTH])
    if not other:
        return spline
    sharp = [knot.number for knot in spline.knots if END < knot.order <= JUMP]
    for _ in range(_MOST_ROUNDS):
        if not (better := _improved(other)):
            break
        other = better
        # A fit that is much like the first gives its breaks no other places.
        is_alike = abs(len(other.knots) - len(spline.knots)) <= 1 and abs(cost(other) - cost(spline)) < 2 * PRICE
        if other.misfit < _NEAR * spline.misfit and len(sharp) <= _MOST_MOVED and not is_alike:
            for number in sharp:
                other = moved(other, number)
    return min(spline, other, key=cost)


def changed(spline: Spline, number: int, at: float, order: int) -> Spline | None:
    """With one break moved, or made another kind. It takes the place of any plain knot that it passes."""
    samples, knot = spline.samples, spline.break_numbered(number)
    move = math.remainder(at - knot.at, samples.period)
    way, passed = math.copysign(1, move), abs(move) + samples.scale.detail / 100
    knots = [Knot(at, order, *knot[2:])]
    for other in spline.knots:
        if other is knot:
            continue
        if (way * (other.at - knot.at)) % samples.period > passed:
            knots.append(other)
        elif other.order < SMOOTH:
            return None
    return with_knots(samples, knots)


def moved(spline: Spline, number: int) -> Spline:
    """With a break where all the points fit best, by parabolas through three places."""
    step = spline.samples.spacing_at(spline.break_numbered(number).at) / 4
    for _ in range(4):
        at, order, *_ = spline.break_numbered(number)
        before, after = (changed(spline, number, at + way * step, order) for way in (-1, 1))
        trials = [before, after]
        if before and after:
            slope, bend = (after.misfit - before.misfit) / 2, after.misfit + before.misfit - 2 * spline.misfit
            shift = -slope / bend if bend > abs(slope) / 6 else -math.copysign(6, slope)
            if -slope * shift / 2 < 0.5:
                break
            trials.append(changed(spline, number, at + shift * step, order))
        if (best := min(trials, key=cost)) and cost(best) < cost(spline):
            spline = best
        else:
            step /= 4
    return spline
