"""The motion laws. `LAWS` is their one table: design files, cams and `smooth` all take theirs from it."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from camkit.cams.fairing import HERMITE, faired
from camkit.cams.pieces import Piece, integrated, sine

_PI = math.pi
_WORST_CONDITION = 1e8  # of a polynomial's equations; past it, rounding would show as jumps


class Condition(NamedTuple):
    """What a polynomial's travel (order 0), or one of its derivatives, must be at an angle from its start."""

    angle: float
    order: int
    value: float


class UnmetConditionsError(Exception):
    """No polynomial of the least degree meets them all."""


class Move(NamedTuple):
    """What a law is asked for. `start` and `end` hold the travel, then as many of its derivatives as are given."""

    angle: float
    start: Sequence[float]
    end: Sequence[float]
    blend: float = 0.0  # the angle at each end in which a constant velocity is reached and left
    points: Sequence[tuple[float, float]] = ()  # the angles and travels that a spline passes
    tolerance: float = 0.0  # by which it may miss them, to be smoother
    conditions: Sequence[Condition] = ()  # inside a polynomial
    asymmetry: float = 0.5  # the share of the angle, and of the rise, that a standard law's first half takes
    shares: Sequence[float] = ()  # of a sine-constant-cosine law


def rise_from(acceleration: Sequence[Piece]) -> list[Piece]:
    """The rise by 1, from rest, whose acceleration has that form."""
    rise = integrated(integrated(acceleration))
    height = float(rise[-1].at(rise[-1].width)[0])
    return [piece.times(1 / height) for piece in rise]


def through_accelerations(values: Sequence[float]) -> list[Piece]:
    """Straight lines through these, evenly spaced over the first half; the second half is their negative, reversed."""
    knots = [0.0, *values, 0.0, *(-value for value in values[::-1]), 0.0]
    count = len(knots) - 1
    return [Piece(1 / count, (a, (b - a) * count)) for a, b in pairwise(knots)]


def sine_constant_cosine(sine_share: float, constant_share: float, cosine_share: float) -> tuple[Piece, ...]:
    """An acceleration that grows as a sine, stays, and reverses as a cosine. Each has its share of the angle."""
    rate, flat = _PI / (sine_share or 1), constant_share / 2
    pieces = (
        sine(sine_share / 2, rate),
        Piece(flat, (1,)),
        sine(cosine_share, _PI / (cosine_share or 1), _PI / 2),
        Piece(flat, (-1,)),
        sine(sine_share / 2, rate, -_PI / 2),
    )
    return tuple(piece for piece in pieces if piece.width)


def skewed(rise: Sequence[Piece], share: float) -> list[Piece]:
    """A symmetric rise by 1, with its first half over that share of the angle and of the rise.

    Each half is scaled alike both ways, so the velocity stays, and the halves still meet at its peak.
    """
    found, start = [], 0.0
    for piece in rise:
        middle = min(max(0.5 - start, 0.0), piece.width)
        for first, last, scale, shift in (
            (0, middle, 2 * share, 0),
            (middle, piece.width, 2 - 2 * share, 2 * share - 1),
        ):
            if last - first > 1e-12:
                found.append(piece.between(first, last).times(scale, shift).stretched(scale))
        start += piece.width
    return found


def scaled(
    rise: Sequence[Piece], angle: float, start: float, end: float, speeds: tuple[float, float] = (0, 0)
) -> list[Piece]:
    """A unit rise u(x) at its size. One that starts or ends in motion changes its speed by the same law:

    s(x) = start + v₀·x + (v₁ − v₀)·∫u + (end − start − v₀ − (v₁ − v₀)·A)·u, with x from 0 to 1 and v₀, v₁ by that x.
    A is the whole area under u, which is ½ for a symmetric law.
    """
    v0, v1 = speeds[0] * angle, speeds[1] * angle
    areas = integrated(rise) if v0 != v1 else rise
    coasted = v0 + (v1 - v0) * float(areas[-1].at(areas[-1].width)[0]) if v0 != v1 else v0
    found, x = [], 0.0
    for piece, area in zip(rise, areas, strict=True):
        coasting = Piece(piece.width, (start + v0 * x, v0), rate=piece.rate)
        found.append(coasting.plus(area, v1 - v0).plus(piece, end - start - coasted).stretched(angle))
        x += piece.width
    return found


def _constant_velocity(move: Move) -> list[Piece]:
    """With a blend, the velocity is reached and left by half a sine of acceleration."""
    (start, v0), (end, v1), blend = move.start, move.end, move.blend
    speed = (end - start - (v0 + v1) * blend / 2) / (move.angle - blend)
    if not blend:
        return [Piece(move.angle, (start, speed))]

    def ramp(before: float, after: float) -> Piece:
        return Piece(blend, ((before + after) / 2,), ((before - after) / 2,), _PI / blend)

    return integrated([ramp(v0, speed), Piece(move.angle - 2 * blend, (speed,)), ramp(speed, v1)], start)


def _polynomial(move: Move) -> list[Piece]:
    """The one of least degree with that travel and those derivatives at each end, and with its inner conditions."""
    ends = ((0.0, move.start), (move.angle, move.end))
    conditions = [Condition(angle, *own) for angle, values in ends for own in enumerate(values)] + [*move.conditions]
    # With inner conditions the degree is high, and powers about the middle lose far fewer digits.
    origin, half = (0.5, 0.5) if move.conditions else (0.0, 1.0)
    rows, values = [], []
    for angle, order, value in conditions:
        x = (angle / move.angle - origin) / half
        rows.append([math.perm(n, order) * x ** max(n - order, 0) for n in range(len(conditions))])
        values.append(value * (move.angle * half) ** order)
    if not move.conditions:
        return [Piece(1.0, tuple(np.linalg.solve(rows, values).tolist())).stretched(move.angle)]
    if not np.linalg.cond(rows / np.abs(rows).max(axis=1, keepdims=True)) < _WORST_CONDITION:
        raise UnmetConditionsError
    whole = Piece(1.0, tuple(np.linalg.solve(rows, values).tolist()))
    return [whole.between(x, x + 0.5).stretched(move.angle / 2) for x in (-1, -0.5, 0, 0.5)]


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
    falling: tuple[Piece, ...] = ()  # the acceleration of a law that is not symmetric, run backward for a fall

    @property
    def follows_neighbours(self) -> bool:
        """Whether it takes from them the velocity and acceleration that it is not given."""
        return self.derivatives > 1

    @property
    def keys(self) -> tuple[str, ...]:
        """All the further fields of `Move` that it reads."""
        return (*self.takes, "asymmetry") if self.acceleration and not self.falling else self.takes

    @property
    def rise(self) -> list[Piece]:
        return rise_from(self.acceleration)

    def pieces(self, move: Move) -> list[Piece]:
        if self.solved:
            return self.solved(move)
        return _standard(self.falling if self.falling and move.end[0] < move.start[0] else self.acceleration, move)


def _standard(acceleration: Sequence[Piece], move: Move) -> list[Piece]:
    rise = rise_from(acceleration)
    if move.asymmetry != 0.5:
        rise = skewed(rise, move.asymmetry)
    return scaled(rise, move.angle, move.start[0], move.end[0], (move.start[1], move.end[1]))


def _by_shares(move: Move) -> list[Piece]:
    return _standard(sine_constant_cosine(*move.shares), move)


def _odd_sines(*sizes: float) -> Law:
    """Whose acceleration is sin 2πx, sin 6πx and so on, at those sizes: Freudenstein's (1960) low-vibration laws."""
    waves = [own for size in sizes for own in (-1j * size, 0j)][:-1]
    return Law((Piece(1, (), tuple(waves), 2 * _PI),))


LAWS = {
    "dwell": Law(solved=_constant_velocity, derivatives=0),
    "constant-velocity": Law(solved=_constant_velocity, takes=("blend",)),
    "parabolic": Law((Piece(0.5, (1,)), Piece(0.5, (-1,))), nearest_without_jumps="modified-trapezoid"),
    "harmonic": Law((sine(1, _PI, _PI / 2),), nearest_without_jumps="modified-sine"),
    "cycloidal": Law((sine(1, 2 * _PI),)),
    "modified-sine": Law(sine_constant_cosine(1 / 4, 0, 3 / 4)),
    "modified-trapezoid": Law(sine_constant_cosine(1 / 4, 1 / 2, 1 / 4)),
    "sine-constant-cosine": Law(solved=_by_shares, takes=("shares", "asymmetry")),
    "double-harmonic": Law(
        (Piece(1, (), (1, -1), _PI),), nearest_without_jumps="cycloidal", falling=(Piece(1, (), (1, 1), _PI),)
    ),
    "freudenstein-13": _odd_sines(27 / 28, 9 / 84),
    "freudenstein-135": _odd_sines(1, 9 / 54, 25 / 1250),
    "polynomial-345": Law((Piece(1, (0, 1, -3, 2)),)),
    "polynomial-4567": Law((Piece(1, (0, 0, 1, -4, 5, -2)),)),
    "polynomial": Law(solved=_polynomial, derivatives=3, takes=("conditions",)),
    "spline": Law(solved=_spline, derivatives=2, takes=("points", "tolerance")),
}
JUMP_FREE = tuple(name for name, law in LAWS.items() if law.acceleration and not law.nearest_without_jumps)
