"""The motion laws. `LAWS` is their one table: design files, cams and `smooth` all take theirs from it."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from camkit.cams.fairing import HERMITE, faired
from camkit.cams.pieces import Piece, integrated, sine

_PI = math.pi


class Move(NamedTuple):
    """What a law is asked for. `start` and `end` hold the travel, then as many of its derivatives as are given."""

    angle: float
    start: Sequence[float]
    end: Sequence[float]
    blend: float = 0.0  # the angle at each end in which a constant velocity is reached and left
    points: Sequence[tuple[float, float]] = ()  # the angles and travels that a spline passes
    tolerance: float = 0.0  # by which it may miss them, to be smoother


def rise_from(acceleration: Sequence[Piece]) -> list[Piece]:
    """The rise by 1, from rest, whose acceleration has that form."""
    rise = integrated(integrated(acceleration))
    height = float(rise[-1].at(rise[-1].width)[0])
    return [Piece(piece.width, rate=piece.rate).plus(piece, 1 / height) for piece in rise]


def through_accelerations(values: Sequence[float]) -> list[Piece]:
    """Straight lines through these, evenly spaced over the first half; the second half is their negative, reversed."""
    knots = [0.0, *values, 0.0, *(-value for value in values[::-1]), 0.0]
    count = len(knots) - 1
    return [Piece(1 / count, (a, (b - a) * count)) for a, b in pairwise(knots)]


def scaled(
    rise: Sequence[Piece], angle: float, start: float, end: float, speeds: tuple[float, float] = (0, 0)
) -> list[Piece]:
    """A unit rise u(x) at its size. One that starts or ends in motion changes its speed by the same law:

    s(x) = start + v₀·x + (v₁ − v₀)·∫u + (end − start − (v₀ + v₁)/2)·u, with x from 0 to 1 and v₀, v₁ by that x.
    """
    v0, v1 = speeds[0] * angle, speeds[1] * angle
    areas = integrated(rise) if v0 != v1 else rise
    found, x = [], 0.0
    for piece, area in zip(rise, areas, strict=True):
        coasting = Piece(piece.width, (start + v0 * x, v0), rate=piece.rate)
        found.append(coasting.plus(area, v1 - v0).plus(piece, end - start - (v0 + v1) / 2).stretched(angle))
        x += piece.width
    return found


def _constant_velocity(move: Move) -> list[Piece]:
    """With a blend, the velocity is reached and left by half a sine of acceleration."""
    (start, v0), (end, v1), blend = move.start, move.end, move.blend
    speed = (end - start - (v0 + v1) * blend / 2) / (move.angle - blend)
    if not blend:
        return [Piece(move.angle, (start, speed))]

    def ramp(before: float, after: float) -> Piece:
        return Piece(blend, ((before + after) / 2,), (before - after) / 2, _PI / blend)

    return integrated([ramp(v0, speed), Piece(move.angle - 2 * blend, (speed,)), ramp(speed, v1)], start)


def _polynomial(move: Move) -> list[Piece]:
    """The one of least degree with that travel and those derivatives at each end."""
    terms = len(move.start) + len(move.end)
    rows, values = [], []
    for x, conditions in ((0, move.start), (1, move.end)):
        for order, value in enumerate(conditions):
            rows.append([math.perm(n, order) * x ** max(n - order, 0) for n in range(terms)])
            values.append(value * move.angle**order)
    return [Piece(1.0, tuple(np.linalg.solve(rows, values).tolist())).stretched(move.angle)]


def _spline(move: Move) -> list[Piece]:
    """The quintic spline through the points, with the given velocity and acceleration at both ends.

    It is solved here, and tested against scipy's, because importing that one takes as long as the whole check.
    A span of width h is the quintic with the travel s, velocity v and acceleration a of its two knots. The unknowns
    are v and a at each inner knot, where the third and fourth derivatives of the two spans must agree.
    """
    knots = np.array([(0.0, move.start[0]), *move.points, (move.angle, move.end[0])])
    if move.tolerance:
        # The plain quintic between the ends takes up their conditions, and only what is left needs smoothing.
        plain = _polynomial(move)[0].powers[::-1]
        angles, travels = knots[1:-1].T
        base = np.polyval(plain, angles)
        knots[1:-1, 1] = base + faired(angles / move.angle, travels - base, move.tolerance)
    h = np.diff(knots[:, 0])[:, None, None]
    upper = HERMITE * h ** (np.array([0, 1, 2, 0, 1, 2]) - np.array([[3], [4], [5]]))
    at_start = np.array([[6, 0, 0], [0, 24, 0]]) @ upper
    at_end = (np.array([[6, 24, 60], [0, 24, 120]]) * h ** np.array([[0, 1, 2], [0, 0, 1]])) @ upper

    inner = len(knots) - 2
    steps = np.zeros((inner, 2, 3 * len(knots)))  # of those two derivatives at each inner knot
    for n in range(inner):
        steps[n, :, 3 * n : 3 * n + 6] += at_end[n]
        steps[n, :, 3 * n + 3 : 3 * n + 9] -= at_start[n + 1]
    rows = steps.reshape(2 * inner, -1)
    rows /= np.abs(rows).max(axis=1, keepdims=True)

    states, unknown = np.zeros((len(knots), 3)), np.zeros((len(knots), 3), bool)
    states[:, 0], states[0], states[-1], unknown[1:-1, 1:] = knots[:, 1], move.start[:3], move.end[:3], True
    states[unknown] = np.linalg.solve(rows[:, unknown.ravel()], -rows @ states.ravel())
    ends = np.hstack([states[:-1], states[1:]])[..., None]
    powers = np.hstack([states[:-1] * [1, 1, 0.5], (upper @ ends)[..., 0]])
    return [Piece(width, tuple(row)) for width, row in zip(h.ravel().tolist(), powers.tolist(), strict=True)]


class Law(NamedTuple):
    """A standard law gives only the form of its `acceleration`, over a rise that lasts 1. Any other is `solved`."""

    acceleration: tuple[Piece, ...] = ()
    solved: Callable[[Move], list[Piece]] | None = None
    derivatives: int = 1  # how many of the travel's may be given at each end
    takes: tuple[str, ...] = ()  # the further fields of `Move` that it reads
    nearest_without_jumps: str | None = None  # of a standard law whose acceleration steps

    @property
    def follows_neighbours(self) -> bool:
        """Whether it takes from them the velocity and acceleration that it is not given."""
        return self.derivatives > 1

    @property
    def rise(self) -> list[Piece]:
        return rise_from(self.acceleration)

    def pieces(self, move: Move) -> list[Piece]:
        if self.solved:
            return self.solved(move)
        return scaled(self.rise, move.angle, move.start[0], move.end[0], (move.start[1], move.end[1]))


LAWS = {
    "dwell": Law(solved=_constant_velocity, derivatives=0),
    "constant-velocity": Law(solved=_constant_velocity, takes=("blend",)),
    "parabolic": Law((Piece(0.5, (1,)), Piece(0.5, (-1,))), nearest_without_jumps="modified-trapezoid"),
    "harmonic": Law((sine(1, _PI, _PI / 2),), nearest_without_jumps="modified-sine"),
    "cycloidal": Law((sine(1, 2 * _PI),)),
    "modified-sine": Law((sine(1 / 8, 4 * _PI), sine(3 / 4, 4 * _PI / 3, _PI / 2), sine(1 / 8, 4 * _PI, -_PI / 2))),
    "modified-trapezoid": Law((
        sine(1 / 8, 4 * _PI), Piece(1 / 4, (1,)), sine(1 / 4, 4 * _PI, _PI / 2),
        Piece(1 / 4, (-1,)), sine(1 / 8, 4 * _PI, -_PI / 2),
    )),
    "polynomial-345": Law((Piece(1, (0, 1, -3, 2)),)),
    "polynomial-4567": Law((Piece(1, (0, 0, 1, -4, 5, -2)),)),
    "polynomial": Law(solved=_polynomial, derivatives=3),
    "spline": Law(solved=_spline, derivatives=2, takes=("points", "tolerance")),
}  # fmt: skip
JUMP_FREE = tuple(name for name, law in LAWS.items() if law.acceleration and not law.nearest_without_jumps)
