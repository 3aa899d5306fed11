"""A plate cam: a turn of motion laws, and the walls that give it."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.geometry.contour import Contour
from camcore.geometry.offset import with_corners
from camcore.peaks import find_peaks
from camkit.cams.envelope import pitch_curve
from camkit.cams.laws import Condition, Law, Move, UnmetConditionsError
from camkit.cams.pieces import Piece, Pieces, Piecewise
from camkit.cams.run import Run

Derivatives = Sequence[float | None]  # velocity, acceleration and jerk; None where it is not given


class Stretch(NamedTuple):
    """One law's part of the turn."""

    law: Law
    angle: float
    to: float | None  # the travel at its end; None if it stays
    start: Derivatives
    end: Derivatives
    blend: float = 0.0
    points: Sequence[tuple[float, float]] = ()
    tolerance: float = 0.0
    conditions: Sequence[Condition] = ()
    asymmetry: float = 0.5
    shares: Sequence[float] = ()


class Program(NamedTuple):
    stretches: list[list[Piece]]
    levels: list[float]  # at the start of each, and at the end

    @property
    def law(self) -> Pieces:
        return Pieces([piece for stretch in self.stretches for piece in stretch])

    @property
    def ends(self) -> list[int]:
        """The number of pieces up to the end of each stretch."""
        return list(accumulate(map(len, self.stretches)))

    def returning(self, stroke: float) -> "Program":
        """The motion of a follower on the other side, which comes in as this one goes out."""
        turned = [[piece.times(-1, stroke) for piece in stretch] for stretch in self.stretches]
        return Program(turned, [stroke - level for level in self.levels])


def program_of(stretches: Sequence[Stretch]) -> Program:
    """`UnmetConditionsError` is raised with the place of its stretch."""
    levels = [0.0]
    for stretch in stretches:
        levels.append(levels[-1] if stretch.to is None else stretch.to)

    def pieces(place: int, start: list[float], end: list[float]) -> list[Piece]:
        own = stretches[place]
        further = own.blend, own.points, own.tolerance, own.conditions, own.asymmetry, own.shares
        try:
            return own.law.pieces(Move(own.angle, [levels[place], *start], [levels[place + 1], *end], *further))
        except UnmetConditionsError:
            raise UnmetConditionsError(place) from None

    # The laws that stand on their own come first, because the others take their ends from them.
    fixed = {
        place: pieces(place, [stretch.start[0] or 0.0], [stretch.end[0] or 0.0])
        for place, stretch in enumerate(stretches)
        if not stretch.law.follows_neighbours
    }

    def following(place: int) -> list[Piece]:
        before, after = (place - 1) % len(stretches), (place + 1) % len(stretches)
        arriving, leaving = stretches[before].end, stretches[after].start
        if before in fixed:
            arriving = fixed[before][-1].at(fixed[before][-1].width)[1:].tolist()
        if after in fixed:
            leaving = fixed[after][0].at(0.0)[1:].tolist()
        return pieces(place, _filled(stretches[place].start, arriving), _filled(stretches[place].end, leaving))

    return Program([fixed.get(place) or following(place) for place in range(len(stretches))], levels)


def _filled(given: Derivatives, neighbours: Derivatives) -> list[float]:
    """The velocity and the acceleration are the neighbour's unless they are given. The jerk is then left free."""
    found = [(theirs or 0.0) if own is None else own for own, theirs in zip(given[:2], neighbours[:2], strict=True)]
    return found if given[2] is None else [*found, given[2]]


def least_prime_radius(law: Piecewise, offset: float, sense: int, pressure: float) -> float:
    """At which a sliding roller's pressure angle stays within that one.

    With the roller's centre at rest a height h above the axis, that angle's tangent is (v − sense·offset) / (h + s).
    """

    def height(pieces: Indices, angles: Floats) -> list[Floats]:
        s, v, _, _ = law.at(pieces, angles - law.breaks[pieces])
        return [np.abs(v - sense * offset) / math.tan(pressure) - s]

    return math.hypot(max(find_peaks(np.append(law.breaks[:-1], math.tau), height)[0].value, 0.0), offset)


def walls_for(run: Run, law: Piecewise, ends: Sequence[int]) -> tuple[Contour, list[Contour]]:
    """The pitch curve, and the wall inside it or the two beside it. `ends` are those of the law's `Program`."""
    ends = sorted({*ends, *(jump.piece for jump in run.motion.jumps(2))} - {0})
    curve = pitch_curve(law, ends, run.follower, run.sense)
    if not run.half_width:
        return curve, [curve]
    chain = with_corners(curve.segments, 1e-7)
    sides = (-1, 1) if run.in_groove else (-1,)
    return curve, [Contour(tuple(segment.offset(side * run.half_width) for segment in chain)) for side in sides]
