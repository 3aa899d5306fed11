"""A fitted lift as a motion law, and the follower that it was measured with."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camkit.cams.fitting.curves import Fit, Graph
from camkit.cams.fitting.doubt import Peaks
from camkit.cams.followers.mounting import Mounting
from camkit.cams.followers.tip import Tip
from camkit.cams.pieces import Piece
from camkit.cams.plate import Program

_SLIVER = 1e-7  # rad


def base_of(fit: Fit) -> float:
    """The reading on the base circle: that of the lowest dwell, unless the lift goes clearly lower."""
    lifts = fit.curve(fit.grid, 0)
    dwells = [float(stretch.polynomials.c[-1, 0]) for stretch in fit.stretches if stretch.is_level]
    return min(dwells) if dwells and min(dwells) < lifts.min() + fit.tolerance else float(lifts.min())


def program_from(fit: Fit, base: float) -> Program:
    """From angle 0, with a travel of 0 at that reading."""
    zero = math.ceil((fit.span[0] - _SLIVER) / math.tau) * math.tau
    before: list[list[Piece]] = []
    after: list[list[Piece]] = []
    for polynomials, _ in fit.stretches:
        knots = polynomials.x
        if np.abs(knots - zero).min() > _SLIVER and knots[0] < zero < knots[-1]:
            knots = np.sort(np.append(knots, zero))
        pieces = [(start, _piece(polynomials, start, end, base)) for start, end in pairwise(knots.tolist())]
        before.append([piece for start, piece in pieces if start < zero - _SLIVER])
        after.append([piece for start, piece in pieces if start >= zero - _SLIVER])
    stretches = [pieces for pieces in (*after, *before) if pieces]
    return Program(stretches, [pieces[0].powers[0] for pieces in (*stretches, stretches[0])])


def _piece(polynomials: Graph, start: float, end: float, base: float) -> Piece:
    powers = [float(polynomials(np.array(start), order)) / math.factorial(order) for order in range(6)]
    return Piece(end - start, (powers[0] - base, *powers[1:]))


def seated(mounting: Mounting, base_radius: float, stroke: float) -> Tip:
    """A fork's opening, and a pivot that is not given, depend on the cam's size, which depends on the follower."""
    high = base_radius + stroke
    for _ in range(50):
        follower = mounting.seat(base_radius, high, base_radius + high)
        before, high = high, follower.cam_radius(stroke)
        if not abs(high - before) > 1e-10:
            break
    return follower


class Lifts(NamedTuple):
    travel: Floats
    acceleration: Floats

    @classmethod
    def along(cls, lift: Graph, angles: Floats) -> "Lifts":
        return cls(lift(angles, 0), lift(angles, 2))

    def peaks(self) -> Peaks:
        return Peaks(float(np.ptp(self.travel)), float(np.abs(self.acceleration).max()))
