"""A table's rows made ready to fit: one to an angle, and with the dwells that the table leaves out."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Indices
from camkit.cams.fitting.curves import tolerance_for
from camkit.cams.fitting.noise import Noise, quantile

WIDEST_GAP = math.radians(30)  # between rows, where the cam moves
_NARROWEST_DWELL = math.radians(20)  # that is read into a gap
_NARROWEST_CREST = math.radians(5)
_SAME_ANGLE = 1e-8
_STEP = 0.05  # of the range; two rows at one angle that differ by more are the ends of a step
_ON_A_RAMP = 0.08  # of the stroke
_MOST_DRIFT = 0.03  # likewise
_CUT_SHORT = 0.25  # of the stroke: the highest that a table of one lobe may start


class Rows(NamedTuple):
    """In rising angles, from the end of the widest gap if there is a wide one."""

    angles: Floats
    values: Floats
    sources: Indices  # the table's own row for each; −1 for one that is filled in


class Repeat(NamedTuple):
    """Two of the table's rows at one angle."""

    first: int
    second: int
    difference: float


class Gap(NamedTuple):
    start: float
    end: float
    level: float | None  # of the dwell that fills it; None if none can
    is_cut_short: bool = False  # the table starts or ends above that level


def in_order(angles: Floats, values: Floats) -> tuple[Rows, Repeat | None]:
    """Rows at one angle are averaged. With them comes the pair that differs most."""
    turned = (angles + _SAME_ANGLE) % math.tau - _SAME_ANGLE
    spacing = float(np.median(np.abs(np.diff(angles)))) if len(angles) > 1 else 0.0
    # A step is written as two rows in a row, or as the last and the first.
    beyond = np.remainder(np.roll(angles, -1) - angles + math.pi, math.tau) - math.pi
    is_step = (np.abs(beyond) < _SAME_ANGLE) & (np.abs(np.roll(values, -1) - values) > _STEP * np.ptp(values))
    turned[is_step] = (turned[is_step] - math.copysign(spacing / 100, np.median(beyond))) % math.tau
    order = np.argsort(turned, kind="stable")
    starts = np.flatnonzero(np.diff(turned[order], prepend=-1) > _SAME_ANGLE)
    means = np.add.reduceat(values[order], starts) / np.diff(starts, append=len(order))
    rows = Rows(turned[order][starts], means, order[starts])

    differences = np.abs(np.diff(values[order], prepend=0))
    differences[starts] = 0
    worst = int(differences.argmax())
    pair = int(order[worst - 1]), int(order[worst])
    repeat = Repeat(min(pair), max(pair), float(differences[worst])) if worst else None
    gaps = np.diff(rows.angles, append=rows.angles[0] + math.tau)
    if gaps.max() > _NARROWEST_DWELL:
        first = (int(gaps.argmax()) + 1) % len(gaps)
        rows = Rows(np.roll(rows.angles, -first), np.roll(rows.values, -first), np.roll(rows.sources, -first))
        rows = rows._replace(angles=(rows.angles - rows.angles[0]) % math.tau + rows.angles[0])
    return rows, repeat


def gaps_of(rows: Rows, noise: Noise, is_lift: bool) -> list[Gap]:
    """The wide ones. One is a dwell if the cam comes to rest at one level on both sides of it."""
    angles, values, _ = rows
    widths = np.diff(angles, append=angles[0] + math.tau)
    slopes = np.abs(np.roll(values, -1) - values) / widths
    steepest, top, gaps = quantile(slopes, 0.95), float(values.max()), []
    tolerance = tolerance_for(noise)
    unrest = 4.5 * noise.least if noise.least > noise.step / 2 else noise.step / 2 + 1e-9
    is_too_wide = widths > WIDEST_GAP * (1 + 1e-9)
    for n in np.flatnonzero(is_too_wide | (widths > max(_NARROWEST_DWELL, 3.5 * float(np.median(widths))))).tolist():
        after = (n + 1) % len(angles)
        ends, beside = values[[n, after]], [n - 1, after]
        rests = np.all(slopes[beside] < 2 * tolerance / widths[beside] + 0.35 * steepest)
        # A lobe is often measured from a small lift on, where the follower already moves.
        is_lobe = is_lift and -tolerance < ends.min() <= values.min() + tolerance and ends.max() < _CUT_SHORT * top
        moves = np.all(slopes[beside] > tolerance / widths[beside] + 0.03 * steepest)
        if ends.max() < _ON_A_RAMP * top:  # there the follower moves too slowly for that test
            last_rows = np.take(values, [[n - 2, n - 1, n], [n + 1, n + 2, n + 3]], mode="wrap")
            moves = np.ptp(last_rows, axis=1).max() > unrest
        is_lifted = is_lobe and moves and ends.min() > 0.002 * top
        start, end = float(angles[n]), float(angles[n] + widths[n])
        is_crest = _hides_a_crest(rows, n, tolerance)
        if steepest and rests and np.ptp(ends) < 2 * tolerance and not is_lifted and not is_crest:
            gaps.append(Gap(start, end, float(ends.mean())))
        elif is_too_wide[n]:
            gaps.append(Gap(start, end, 0.0 if is_lobe else None, bool(ends.max() > 0.01 * top)))
    return gaps


def stand_out(widths: Floats) -> NDArray[np.bool_]:
    """Of the gaps between rows, all round: those that are much wider than the two beside them."""
    beside = np.maximum(np.roll(widths, 1), np.roll(widths, -1))
    return np.asarray(widths > np.maximum(2 * beside * (1 + 1e-6), _NARROWEST_CREST))


def crests_of(rows: Rows, tolerance: float) -> list[Gap]:
    """The gaps, wider than those beside them, in which the cam turns back at a height that no row gives."""
    widths = np.diff(rows.angles, append=rows.angles[0] + math.tau)
    lasts = np.flatnonzero(stand_out(widths)).tolist()
    starts = [(float(rows.angles[n]), float(widths[n])) for n in lasts if _hides_a_crest(rows, n, tolerance)]
    return [Gap(start, start + width, None) for start, width in starts]


def _hides_a_crest(rows: Rows, last: int, tolerance: float) -> bool:
    """Whether the cam still moves on, upward or downward, on both sides of the gap after that row."""
    beyond = []
    for near in (last - np.arange(3), last + 1 + np.arange(3)):
        angles, values = (np.take(own, near, mode="wrap") for own in (rows.angles, rows.values))
        inward = -np.abs((angles - angles[0] + math.pi) % math.tau - math.pi)
        if abs(step := values[0] - values[1]) < 2 * tolerance or len(set(inward)) < 3:
            return False
        half_bend, slope, _ = np.polyfit(inward, values * np.sign(step), 2)
        # The height of the parabola's vertex, if that lies in the gap.
        beyond.append(np.sign(step) * (slope > 0) * slope**2 / max(-4 * half_bend, 1e-9))
    return bool(beyond[0] * beyond[1] > 0 and np.abs(beyond).min() > max(3 * tolerance, 0.005 * np.ptp(rows.values)))


def drift_of(angles: Floats, values: Floats, tolerance: float) -> float:
    """By how much a turn that starts and ends on a dwell fails to close. The rows are in the table's order."""
    turned, ends = abs(angles[-1] - angles[0]), (values[:4], values[-4:])
    if not math.tau - WIDEST_GAP < turned < math.tau + 1e-6:
        return 0.0
    drift = float(np.median(ends[1]) - np.median(ends[0]))
    is_level = max(np.ptp(own) for own in ends) < min(2 * tolerance + 5 * abs(drift) / len(values), abs(drift) / 2)
    if not (is_level and 1.5 * tolerance < abs(drift) < _MOST_DRIFT * np.ptp(values)):
        return 0.0
    return drift * math.tau / abs(float(np.median(angles[-4:]) - np.median(angles[:4])))


def run_out_of(rows: Rows, tolerance: float) -> float:
    """By how much a long base circle rises and falls, if it does so as one that is off centre would; else 0."""
    is_low = rows.values < rows.values.min() + _ON_A_RAMP * np.ptp(rows.values)
    if is_low.all() or not is_low.any() or not (rows.sources >= 0).all():
        return 0.0
    # Well clear of the lobes, whose ramps start low.
    edges = rows.angles[is_low != np.roll(is_low, 1)][:50]
    apart = np.abs((rows.angles[:, None] - edges + math.pi) % math.tau - math.pi).min(axis=1)
    on_base = is_low & (apart > WIDEST_GAP)
    widths = np.diff(rows.angles, append=rows.angles[0] + math.tau)
    if widths[on_base].sum() < math.radians(80) or on_base.sum() < 8:
        return 0.0
    angles, values = rows.angles[on_base], rows.values[on_base]
    waves = np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)])
    terms = np.linalg.lstsq(waves, values)[0]
    size, is_a_wave = float(np.ptp(waves @ terms)), np.abs(values - waves @ terms).max() < 1.5 * tolerance
    is_slight = math.hypot(*terms[1:]) < _ON_A_RAMP * np.ptp(rows.values)
    return size if is_a_wave and is_slight and size > max(1.5 * tolerance, 0.003 * float(np.ptp(rows.values))) else 0.0


def is_straight(rows: Rows, gap: Gap) -> bool:
    """Whether the outline runs along a tangent into the chord across a gap, and likewise out of it."""
    first = int(np.searchsorted(rows.angles, gap.start))
    chords = np.diff(np.take(rows.values * np.exp(1j * rows.angles), np.arange(first - 2, first + 4), mode="wrap"))
    turns = np.abs(np.angle(chords[1:] * chords[:-1].conj()))
    return bool(turns[1] < 0.6 * turns[0] + 0.01 and turns[2] < 0.6 * turns[3] + 0.01)


def filled(rows: Rows, gaps: list[Gap]) -> Rows:
    """With rows along each dwell, as close as the table's own."""
    angles, values, sources = rows
    widths = np.diff(angles, append=angles[0] + math.tau)
    slopes = np.abs(np.roll(values, -1) - values) / widths
    spacing, added = max(float(np.median(widths)), math.radians(0.5)), []
    for start, end, level, _ in gaps:
        n = int(np.searchsorted(angles, start))
        after = (n + 1) % len(angles)
        # Where the table stops above the dwell, the lift is left the room to die away as a cubic would.
        heights = np.abs(values[[n, after]] - (level or 0.0))
        room = np.clip(3 * heights / np.maximum(slopes[[n - 1, after]], 1e-9), 0, min((end - start) / 4, WIDEST_GAP))
        first, last = start + max(room[0], spacing), end - max(room[1], spacing)
        places = np.linspace(first, last, max(round((last - first) / spacing) + 1, 1))
        added.append((places, np.full(len(places), level), np.full(len(places), -1)))
    every = [np.concatenate(own) for own in zip((angles, values, sources), *added, strict=True)]
    order = np.argsort(every[0])
    return Rows(*(own[order] for own in every))
