"""Whether a spline's acceleration comes from the rounding of its points, and not from their shape."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.units import SHORTEST
from camkit.cams.laws import LAWS, Move
from camkit.cams.pieces import Piece, Pieces

_FEWEST_POINTS = 10  # fewer are chosen one by one, and meant as they stand
_COARSEST = 0.13  # mm; 0.005 in is the coarsest step that is taken for rounding
_FEWEST_STEPS = 30  # in the travel, likewise
_FINEST = 1e-7  # mm
_LEAST_STEP = SHORTEST / 5  # a finer one would ask for less than the least tolerance that a design may give
_LARGE = 0.2  # of the shape's peak acceleration
_GAIN = 10  # an error e in points that lie h apart changes the acceleration by less than this many times e/h²


class Ripple(NamedTuple):
    step: float  # mm, to which the travels are rounded
    tolerance: float  # that smooths it away
    peak: float  # of the acceleration, as it is
    smooth_peak: float  # and with that tolerance


def ripple_of(pieces: Sequence[Piece], points: Sequence[tuple[float, float]], tolerance: float) -> Ripple | None:
    """Of the spline that was made from those points with that tolerance."""
    if len(points) < _FEWEST_POINTS:
        return None
    angles, travels = np.array(points).T
    step = math.gcd(*(round(travel / _FINEST) for travel in travels.tolist())) * _FINEST
    if not 0 < step <= min(_COARSEST, np.ptp(travels) / _FEWEST_STEPS) or _is_exact(angles, travels, step):
        return None
    present = _accelerations(pieces)
    if _GAIN * step / np.diff(angles).min() ** 2 < _LARGE * np.abs(present).max():
        return None
    ends = pieces[0].at(0.0)[:3].tolist(), pieces[-1].at(pieces[-1].width)[:3].tolist()
    move = Move(sum(piece.width for piece in pieces), *ends, points=points)

    grain = max(step, _LEAST_STEP)

    def within(steps: float) -> Floats:
        return _accelerations(LAWS["spline"].pieces(move._replace(tolerance=steps * grain)))

    # Rounding errs by half a step, and a reading by a step or two. The least tolerance is taken that settles the curve.
    tried = {steps: within(steps) for steps in (0.6, 1, 2, 4)}
    steps = next((own for own, wider in ((0.6, 2), (1, 2), (2, 4)) if not _differ(tried[own], tried[wider])), 0.6)
    if tolerance >= steps * grain * (1 - 1e-9) or not _differ(present, tried[steps]):
        return None
    return Ripple(step, steps * grain, float(np.abs(present).max()), float(np.abs(tried[steps]).max()))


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
