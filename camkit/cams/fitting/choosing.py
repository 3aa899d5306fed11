"""Chooses the spline for a row of points: as few knots as they call for, and a break only where they prove one.

A smooth spline comes first. Dwells, corners and jumps are then found in the points, and each must earn its place
against the next milder kind. A jump that the points cannot tell from a quick ramp becomes that ramp.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from camkit.cams.fitting.breaks import Break, breaks_of
from camkit.cams.fitting.knots import (
    afresh,
    apart,
    changed,
    cost,
    divided,
    grown,
    is_outdone,
    moved,
    pruned,
    started,
    with_knots,
)
from camkit.cams.fitting.splines import CORNER, END, JERK_STEP, JUMP, SMOOTH, Knot, Samples, Spline

RAMP = math.radians(3)  # a bend that changes within less than this jumps
# These are in χ².
_NOTHING = 2.0  # less than a break gains on noise alone
_NEARLY = 10.0  # by which a rival may fit worse
_PROOF = 25.0  # by which a corner must beat a jump, and a jump a ramp
_BEYOND_DOUBT = 500.0
_DWELL = 30.0

_LONGEST_CREST = math.radians(20)
_STANDS_OUT = 3.0  # points
_LEAST_JUMP = 0.08  # of the greatest bend
_WORTH_A_WORD = 0.2  # likewise, of a jump that is only possible
_MOST_TRIED = 24  # jumps that the points near them do not prove


class Choice(NamedTuple):
    best: Spline
    rivals: Sequence[Spline]  # with other knots, which the points do not rule out
    unsure: Sequence[float]  # where the bend changes so fast that it may jump


def choose_spline(samples: Samples, is_noisy: bool) -> Choice | None:
    """Without noise a spare knot does no harm, but beside a jump."""
    ends = [Knot(float(samples.x[0]), END)] if samples.pins else []
    if not (fewest := started(samples, ends)):
        return None
    best = smooth = pruned(grown(fewest)) if is_noisy else grown(fewest)
    tried, unsure = [smooth], list[float]()
    if broken := _with_breaks(samples, ends, breaks_of(smooth), is_noisy):
        tried.append(broken)
        # A dwell that the rows plainly show is worth the numbers that its ends cost.
        if cost(broken) < cost(smooth) + _NEARLY + _DWELL * sum(knot.dwell for knot in broken.knots):
            best, unsure = _ramped(broken)
        if best.misfit > 2 * max(smooth.misfit, broken.misfit) + _BEYOND_DOUBT:  # a ramp had no room
            best = smooth
    least = min(map(cost, tried))
    rivals = [spline for spline in tried if spline is not best and cost(spline) < least + _NEARLY]
    finer = divided(best)
    return Choice(best, [*rivals, finer] if finer else rivals, unsure)


def _with_breaks(samples: Samples, ends: Sequence[Knot], breaks: Sequence[Break], is_noisy: bool) -> Spline | None:
    knots = [Knot(own.at, own.order, own.dwell_side == 1, number=n) for n, own in enumerate(breaks)]
    is_sure = [bool(own.dwell_side) or own.lead > _PROOF for own in breaks]
    sure = [knot for knot, kept in zip(knots, is_sure, strict=True) if kept]
    if not breaks or not (fewest := started(samples, [*ends, *sure])):
        return None
    spline = grown(fewest)
    for knot in sure:
        spline = moved(spline, knot.number)
    spline = _without_false_dwells(afresh(spline))
    for knot in [knot for knot in knots if knot not in sure][:_MOST_TRIED]:
        spline = _tried_with(spline, knot)
    for number in [knot.number for knot in spline.knots if END < knot.order < SMOOTH]:
        spline = _mildest(spline, number, breaks[number], is_noisy)
    spline = _without_false_dwells(spline)
    if not any(END < knot.order < SMOOTH for knot in spline.knots):
        return None
    if is_noisy:
        return min(pruned(spline), pruned(afresh(spline)), key=cost)
    spline = afresh(spline)
    for knot in [knot for knot in spline.knots if END < knot.order <= JUMP]:
        spline = moved(pruned(spline, knot.at), knot.number)
    return spline


def _without_false_dwells(spline: Spline) -> Spline:
    """A crest is level within the noise too. One break there then does as well as the two ends of a dwell."""
    samples = spline.samples
    for number in [knot.number for knot in spline.knots if knot.dwell]:
        start = spline.break_numbered(number)
        end = spline.knots[(spline.knots.index(start) + 1) % len(spline.knots)]
        width = (end.at - start.at) % samples.period
        if end.order == END or end.dwell or width > _LONGEST_CREST:
            continue
        crest = Knot(start.at + width / 2, min(start.order, end.order), number=number)
        if other := with_knots(samples, [crest, *(knot for knot in spline.knots if knot not in (start, end))]):
            other = grown(moved(other, number))
            if width < RAMP / 2 or cost(other) < cost(spline):
                spline = other
    return spline


def _tried_with(spline: Spline, knot: Knot) -> Spline:
    """With that break in place of the plain knots round it, if that pays."""
    samples = spline.samples
    near = [other for other in spline.knots if apart(samples, other.at, knot.at) < 3 * samples.scale.detail]
    if any(other.order < SMOOTH for other in near):
        return spline
    if not (broken := with_knots(samples, [knot, *(other for other in spline.knots if other not in near)])):
        return spline
    if near or spline.misfit - broken.misfit > _NOTHING:
        broken = moved(broken, knot.number)
    return min(spline, pruned(broken, knot.at), key=cost) if broken.misfit < spline.misfit + 2 * _PROOF else spline


def _as_order(spline: Spline, number: int, at: float, order: int, rival: Spline | None = None) -> Spline | None:
    """With a break made another kind, and the knots round it chosen again. None if the `rival` outdoes it."""
    other = changed(spline, number, at, order) or changed(spline, number, spline.break_numbered(number).at, order)
    if not other:
        return None
    other = grown(other if order == SMOOTH else moved(other, number), rival)
    if is_outdone(other, rival):
        return None
    return other if order == SMOOTH else moved(other, number)


def _mildest(spline: Spline, number: int, near: Break, is_noisy: bool) -> Spline:
    """With one break as mild as the points let it be."""
    if near.dwell_side and is_noisy and near.order == JERK_STEP and JUMP in near.places:
        sharper = _as_order(spline, number, near.places[JUMP], JUMP)
        if sharper and cost(sharper) < cost(spline):
            spline = sharper
    for order in range(spline.break_numbered(number).order, JERK_STEP):
        knot = spline.break_numbered(number)
        stands_out = _stands_out(spline, knot)
        leads = [near.misfits.get(other, 0) - near.misfits.get(order, math.inf) for other in (order + 1, JERK_STEP)]
        if stands_out and leads[0] > _BEYOND_DOUBT * (20 if order == CORNER else 1):
            break
        # A corner must win clearly over all the points, unless those near it already show it.
        is_shown = leads[0] > _PROOF and leads[1] > _BEYOND_DOUBT
        handicap = 0 if order == JUMP else -_NEARLY if is_shown else _PROOF
        next_order = order + 1 if near.dwell_side or order == CORNER else SMOOTH
        rival = spline if stands_out and order == JUMP else None
        milder = _as_order(spline, number, near.places.get(order + 1, knot.at), next_order, rival)
        if not milder or (stands_out and cost(spline) + handicap < cost(milder)):
            break
        spline = milder
    return spline


def _stands_out(spline: Spline, knot: Knot) -> bool:
    """Whether its step is more than the curve beside it makes within a few points, and large enough to matter."""
    (bend, detail), spacing = spline.samples.scale, spline.samples.spacing_at(knot.at)
    beside = spline.curve(knot.at + spacing * np.arange(-2.5, 3), knot.order + 1)
    least = bend * (0.7 * detail if knot.order == CORNER else _LEAST_JUMP)
    least = max(least, _STANDS_OUT * spacing * np.abs(beside).max())
    return bool(np.ptp(spline.beside(knot, knot.order)) > least)


def _ramped(spline: Spline) -> tuple[Spline, list[float]]:
    """With a ramp for each jump that the points cannot tell from one; and where those are that may yet be jumps."""
    unsure = []
    for number in [knot.number for knot in spline.knots if knot.order == JUMP]:
        knot, ramp = spline.break_numbered(number), None
        for wider in _ramps(spline, knot):
            if ramp and wider.misfit > ramp.misfit - 2:
                break
            ramp = wider
        is_resolved = _can_resolve(spline, knot)
        if ramp and _PROOF < ramp.misfit - spline.misfit < (_BEYOND_DOUBT if is_resolved else math.inf):
            ramp = grown(ramp)
        if ramp and (not is_resolved or cost(ramp) < cost(spline) + _PROOF + 2 * _NEARLY):
            is_large = np.ptp(spline.beside(knot, JUMP)) > _WORTH_A_WORD * spline.samples.scale.bend
            unsure += [knot.at] if is_large and ramp.misfit > spline.misfit - _NEARLY else []
            spline = ramp
    return spline, unsure


def _can_resolve(spline: Spline, knot: Knot) -> bool:
    """Whether the points are close and fine enough to tell a jump of that size from a ramp at all."""
    (bend, detail), step = spline.samples.scale, float(np.ptp(spline.beside(knot, JUMP)))
    # The detail is that for the greatest bend, and grows as the 0.4th power for a smaller change.
    return spline.samples.spacing_at(knot.at) < 1.01 * RAMP and detail * bend**0.4 < 0.9 * RAMP * min(step, bend) ** 0.4


def _ramps(spline: Spline, knot: Knot) -> Iterator[Spline]:
    """In place of that jump, from the narrowest on."""
    samples = spline.samples
    others = {other: apart(samples, other.at, knot.at) for other in spline.knots if other is not knot}
    room = 0.8 * min((far for other, far in others.items() if other.order < SMOOTH), default=samples.period / 4)
    spacing = samples.spacing_at(knot.at)
    width = min(RAMP if spacing > 1.01 * RAMP else max(RAMP, 2 * spacing), room)
    while width <= room:
        ends = Knot(knot.at - width / 2, JERK_STEP, ramp=True), Knot(knot.at + width / 2, JERK_STEP, knot.dwell)
        if ramp := with_knots(samples, [*ends, *(other for other, far in others.items() if far > 0.6 * width)]):
            yield ramp
        width *= 1.6
