"""The steps by which a spline's knots are chosen. Each leaves it as it was, or with a lower `cost`."""

import math
from collections.abc import Sequence

import numpy as np

from camcore.arrays import Floats, Indices
from camkit.cams.fitting.splines import END, JUMP, SMOOTH, Knot, Samples, Spline, fit_spline

PRICE = 6.0  # in χ², of each number that is fitted
_MOST_ROUNDS = 16
_MOST_MOVED = 24  # breaks, after each round
_NEAR = 300  # times the best χ², from which on a break may be moved
_MOST_PRUNED = 200  # knots


def cost(spline: Spline | None) -> float:
    return spline.misfit + PRICE * spline.freedom if spline else math.inf


def with_knots(samples: Samples, knots: Sequence[Knot]) -> Spline | None:
    """They may come in any order, and from any turn."""
    start, period = float(samples.x[0]), samples.period
    return fit_spline(samples, sorted(knot._replace(at=(knot.at - start) % period + start) for knot in knots))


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


def divided(spline: Spline, spans: Indices, parts: int = 2) -> Spline | None:
    """With knots that share the points of those spans evenly. They lie on points, so that each has one to itself."""
    samples, bounds = spline.samples, _bounds(spline)
    firsts, ends = samples.row_at(bounds[spans] + 1e-9), samples.row_at(bounds[spans + 1] - 1e-9)
    is_break = np.array([knot.order < SMOOTH for knot in spline.knots])
    # Beside a break the curve has more freedom, which needs points of its own.
    firsts, ends = firsts + is_break[spans], ends - np.roll(is_break, -1)[spans]
    is_free = np.array([not (knot.dwell or knot.ramp) for knot in spline.knots])[spans] & (ends > firsts)
    shares = np.arange(1, parts) / parts
    rows = np.unique(np.floor(firsts[is_free, None] + (ends - firsts)[is_free, None] * shares - 1e-9).astype(int))
    return with_knots(samples, [*spline.knots, *map(Knot, samples.around(rows).x.tolist())]) if len(rows) else None


def grown(spline: Spline) -> Spline:
    """Tries a knot in every span at once, and keeps those that pay, until none does."""
    for _ in range(_MOST_ROUNDS):
        if not (better := _improved(spline, 2) or _improved(spline, 4)):
            break
        spline = better
    return spline


def _improved(spline: Spline, parts: int) -> Spline | None:
    count = len(spline.knots)
    spans = (np.searchsorted(_bounds(spline), spline.samples.x, "right") - 1) % count
    misfits = np.bincount(spans, spline.misses**2, count)
    if not (finer := divided(spline, np.flatnonzero(misfits > PRICE), parts)):
        return None
    gains = misfits - np.bincount(spans, finer.misses**2, count)
    worth = np.flatnonzero(gains > max(PRICE * (parts - 1) / 2, 0.003 * gains.max()))
    best = min(divided(spline, worth, parts), finer, key=cost)
    return best if cost(best) < cost(spline) else None


def pruned(spline: Spline, near: float | None = None) -> Spline:
    """Without the plain knots that do not pay: any, or of the few that are nearest a place."""
    knots = [knot for knot in spline.knots if knot.order == SMOOTH]
    if near is not None:
        knots = sorted(knots, key=lambda knot: apart(spline.samples, knot.at, near))[:6]
    for knot in knots if len(knots) <= _MOST_PRUNED else ():
        fewer = fit_spline(spline.samples, [other for other in spline.knots if other != knot])
        if fewer and cost(fewer) < cost(spline):
            spline = fewer
    return spline


def afresh(spline: Spline) -> Spline:
    """Grown again from its breaks alone. Knots crowd round a break that is out of place, so they move as it grows."""
    other = started(spline.samples, [knot for knot in spline.knots if knot.order < SMOOTH])
    if not other:
        return spline
    sharp = [knot.number for knot in spline.knots if END < knot.order <= JUMP]
    for _ in range(_MOST_ROUNDS):
        if not (better := _improved(other, 2) or _improved(other, 4)):
            break
        other = better
        if other.misfit < _NEAR * spline.misfit and len(sharp) <= _MOST_MOVED:
            for number in sharp:
                other = moved(other, number)
    return min(spline, other, key=cost)


def changed(spline: Spline, number: int, at: float, order: int) -> Spline | None:
    """With one break moved, or made another kind. It takes the place of any plain knot that it passes."""
    samples, knot = spline.samples, spline.break_numbered(number)
    move = math.remainder(at - knot.at, samples.period)
    knots = [knot._replace(at=at, order=order)]
    for other in (other for other in spline.knots if other is not knot):
        if (math.copysign(1, move) * (other.at - knot.at)) % samples.period > abs(move) + samples.scale.detail / 100:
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
