"""Whether a spline's acceleration comes from the rounding or scatter of its points, and not from their shape."""

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.units import SHORTEST
from camkit.cams.laws import LAWS, Move
from camkit.cams.pieces import Piece, Pieces

_FEWEST_POINTS = 10  # fewer are chosen one by one, and meant as they stand
_COARSEST = 0.13  # mm; 0.005 in is the coarsest step that is taken for rounding
_FEWEST_STEPS = 30  # in the travel, likewise
_WIDEST_SCATTER = 0.03  # of the travel; more is taken for shape
_FINEST = 1e-7  # mm
_LEAST_STEP = SHORTEST / 5  # a finer one would ask for less than the least tolerance that a design may give
_MEDIAN_ERROR = 0.6745  # of normal noise, in standard deviations
_LARGE = 0.2  # of the shape's peak acceleration
_GAIN = 10  # an error e in points that lie h apart changes the acceleration by less than this many times e/h²


class Ripple(NamedTuple):
    step: float  # mm, to which the travels are rounded; 0 if they scatter by more than that
    tolerance: float  # that smooths it away
    peak: float  # of the acceleration, as it is
    smooth_peak: float  # and with that tolerance
    scatter: float = 0.0  # mm, the standard deviation of the travels


def ripple_of(pieces: Sequence[Piece], points: Sequence[tuple[float, float]], tolerance: float) -> Ripple | None:
    """Of the spline that was made from those points with that tolerance."""
    if len(points) < _FEWEST_POINTS:
        return None
    angles, travels = np.array(points).T
    step = math.gcd(*(round(travel / _FINEST) for travel in travels.tolist())) * _FINEST
    if not step or _is_exact(angles, travels, step):
        return None
    # Readings that were converted, or taken with a trembling dial, err by more than their last digit.
    scatter = _scatter(angles, travels)
    grain = float(f"{scatter * math.sqrt(12):.2g}")  # the step whose rounding would scatter as much
    if grain > 2 * step and scatter <= _WIDEST_SCATTER * np.ptp(travels):
        step = 0.0
    elif (grain := step) > min(_COARSEST, np.ptp(travels) / _FEWEST_STEPS):
        return None
    present = _accelerations(pieces)
    if _GAIN * grain / np.diff(angles).min() ** 2 < _LARGE * np.abs(present).max():
        return None
    ends = pieces[0].at(0.0)[:3].tolist(), pieces[-1].at(pieces[-1].width)[:3].tolist()
    move = Move(sum(piece.width for piece in pieces), *ends, points=points)
    grain = max(grain, _LEAST_STEP)

    def within(steps: float) -> Floats:
        return _accelerations(LAWS["spline"].pieces(move._replace(tolerance=steps * grain)))

    # Rounding errs by half a step, and a reading by a step or two. The least tolerance is taken that settles the curve.
    # Scatter has no such bound, and its size is only an estimate.
    ladder = ((0.6, 2), (1, 2), (2, 4)) if step else ((1, 3), (1.5, 4.5), (2, 6), (3, 9))
    tried = {steps: within(steps) for steps in {*chain(*ladder)}}
    steps = next((own for own, wider in ladder if not _differ(tried[own], tried[wider])), 0.6 if step else 1)
    if tolerance >= steps * grain * (1 - 1e-9) or not _differ(present, tried[steps]):
        return None
    return Ripple(step, steps * grain, float(np.abs(present).max()), float(np.abs(tried[steps]).max()), scatter)


def _scatter(angles: Floats, travels: Floats) -> float:
    """The standard deviation of their noise; or 0 if differences of a higher order are far less, as a shape's are."""

    def by_order(order: int) -> float:
        xs, ys = (np.lib.stride_tricks.sliding_window_view(own, order + 1) for own in (angles, travels))
        weights = 1 / (xs[:, :, None] - xs[:, None, :] + np.eye(order + 1)).prod(axis=2)
        misses = (weights * ys).sum(axis=1) / np.linalg.norm(weights, axis=1)
        moving = np.abs(misses[np.ptp(ys, axis=1) > 0])  # a dwell that is written as one value shows no noise
        return float(np.median(moving)) / _MEDIAN_ERROR if len(moving) else 0.0

    low, high = by_order(4), by_order(6)
    return min(low, high) if high > 0.4 * low else 0.0


def _accelerations(pieces: Sequence[Piece]) -> Floats:
    law = Pieces(pieces)
    return law.at(np.arange(len(law))[:, None], np.diff(law.breaks)[:, None] * np.linspace(0, 1, 9))[2]


def _differ(rough: Floats, smooth: Floats) -> bool:
    return bool(np.abs(rough - smooth).max() > _LARGE * np.abs(smooth).max())


def _is_exact(angles: Floats, travels: Floats, step: float) -> bool:
    """Points on lines, parabolas or cubics have round values without being rounded: their fourth differences are 0."""
    differences = travels
    for order in range(1, 5):
        differences = np.diff(differences) / (angles[order:] - angles[:-order]) * np.diff(angles).mean()
    on_a_cubic = np.abs(differences) < 1e-4 * step
    moving = travels[4:] != travels[:-4]  # a dial that hardly moves has level runs too
    return bool(on_a_cubic[moving].sum() >= 0.6 * moving.sum())
