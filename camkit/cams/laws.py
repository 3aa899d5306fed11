"""Motion laws. Every piece of every law is a polynomial plus one sinusoid, so each derivative is exact."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices

_TERMS = 9
_FACTORIALS = np.cumprod([1, *range(1, _TERMS)])
_PI = math.pi


class Piece(NamedTuple):
    """s(x) = Σ powers[n]·xⁿ + Re(wave·e^(i·rate·x)), for x from 0 to `width`."""

    width: float
    powers: tuple[float, ...] = ()
    wave: complex = 0j
    rate: float = 1.0

    def at(self, x: float) -> Floats:
        """Position and three derivatives."""
        return np.array(Pieces([self]).at(np.array(0), np.array(x)))

    def integral(self, start: float) -> "Piece":
        wave = self.wave / (1j * self.rate)
        return self._replace(powers=(start - wave.real, *(c / n for n, c in enumerate(self.powers, 1))), wave=wave)

    def plus(self, other: "Piece", times: float) -> "Piece":
        powers = _padded(self.powers) + times * _padded(other.powers)
        return self._replace(powers=tuple(np.trim_zeros(powers, "b").tolist()), wave=self.wave + times * other.wave)

    def stretched(self, angle: float) -> "Piece":
        return Piece(
            self.width * angle, tuple(c / angle**n for n, c in enumerate(self.powers)), self.wave, self.rate / angle
        )


def _padded(powers: Sequence[float]) -> Floats:
    return np.array([*powers, *[0.0] * (_TERMS - len(powers))])


class Pieces:
    """Pieces one after another, evaluated together."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.breaks = np.cumsum([0.0, *(piece.width for piece in pieces)])
        powers = np.array([_padded(piece.powers) for piece in pieces])
        self.derived = [powers[:, : max(1, int(np.flatnonzero(powers.any(axis=0)).max(initial=0)) + 1)]]
        for _ in range(3):
            last = self.derived[-1]
            self.derived.append(last[:, 1:] * np.arange(1, last.shape[1]))
        self.waves, self.rates = np.array([p.wave for p in pieces]), np.array([p.rate for p in pieces])

    def at(self, pieces: Indices, x: Floats) -> list[Floats]:
        """`x` counts from the start of each piece."""
        rate, found = 1j * self.rates[pieces], []
        wave = self.waves[pieces] * np.exp(rate * x)
        for table in self.derived:
            value: Any = 0.0
            for column in table.T[::-1]:
                value = value * x + column[pieces]
            found.append(value + wave.real)
            wave = wave * rate
        return found

    def along(self, angles: Floats, first: int = 0, last: int | None = None) -> list[Floats]:
        """At any angles, using only the pieces from `first` up to `last`."""
        pieces = np.clip(np.searchsorted(self.breaks, angles, "right") - 1, first, (last or len(self.waves)) - 1)
        return self.at(pieces, angles - self.breaks[pieces])


def integrated(pieces: Sequence[Piece], start: float = 0.0) -> list[Piece]:
    found = []
    for piece in pieces:
        found.append(piece.integral(start))
        start = float(found[-1].at(piece.width)[0])
    return found


def from_acceleration(*pieces: Piece) -> list[Piece]:
    """The unit rise from rest whose acceleration has that form."""
    rise = integrated(integrated(pieces))
    height = float(rise[-1].at(rise[-1].width)[0])
    return [Piece(piece.width, rate=piece.rate).plus(piece, 1 / height) for piece in rise]


def _sine(width: float, rate: float, phase: float = 0.0) -> Piece:
    return Piece(width, (), complex(math.sin(phase), -math.cos(phase)), rate)


def through_accelerations(values: Sequence[float]) -> list[Piece]:
    """Straight lines through these, evenly spaced over the first half; the second half is their negative, reversed."""
    knots = [0.0, *values, 0.0, *(-value for value in values[::-1]), 0.0]
    count = len(knots) - 1
    return [Piece(1 / count, (a, (b - a) * count)) for a, b in pairwise(knots)]


_FORMS = {
    "parabolic": (Piece(0.5, (1,)), Piece(0.5, (-1,))),
    "harmonic": (_sine(1, _PI, _PI / 2),),
    "cycloidal": (_sine(1, 2 * _PI),),
    "modified-sine": (_sine(1 / 8, 4 * _PI), _sine(3 / 4, 4 * _PI / 3, _PI / 2), _sine(1 / 8, 4 * _PI, -_PI / 2)),
    "modified-trapezoid": (
        _sine(1 / 8, 4 * _PI), Piece(1 / 4, (1,)), _sine(1 / 4, 4 * _PI, _PI / 2),
        Piece(1 / 4, (-1,)), _sine(1 / 8, 4 * _PI, -_PI / 2),
    ),
    "polynomial-345": (Piece(1, (0, 1, -3, 2)),),
    "polynomial-4567": (Piece(1, (0, 0, 1, -4, 5, -2)),),
}  # fmt: skip
JUMP_FREE = ("cycloidal", "modified-sine", "modified-trapezoid", "polynomial-345", "polynomial-4567")


def unit_rise(law: str) -> list[Piece]:
    return from_acceleration(*_FORMS[law])


def move(
    unit: Sequence[Piece], angle: float, start: float, end: float, speeds: tuple[float, float] = (0, 0)
) -> list[Piece]:
    """A unit rise at its size. One that starts or ends in motion changes its speed by the same law."""
    first, last = speeds[0] * angle, speeds[1] * angle
    found, x = [], 0.0
    for piece, area in zip(unit, integrated(unit) if first != last else unit, strict=True):
        steady = Piece(piece.width, (start + first * x, first), rate=piece.rate)
        found.append(steady.plus(area, last - first).plus(piece, end - start - (first + last) / 2).stretched(angle))
        x += piece.width
    return found


def steady(
    angle: float, start: float, end: float, blend: float = 0.0, speeds: tuple[float, float] = (0, 0)
) -> list[Piece]:
    """Constant velocity, reached and left over `blend` by half a sine of acceleration."""
    speed = (end - start - sum(speeds) * blend / 2) / (angle - blend)
    if not blend:
        return [Piece(angle, (start, speed))]

    def ramp(before: float, after: float) -> Piece:
        return Piece(blend, ((before + after) / 2,), (before - after) / 2, _PI / blend)

    return integrated([ramp(speeds[0], speed), Piece(angle - 2 * blend, (speed,)), ramp(speed, speeds[1])], start)


def polynomial(angle: float, start: Sequence[float], end: Sequence[float]) -> list[Piece]:
    """The one of least degree with that position and those derivatives at each end."""
    count = len(start) + len(end)
    rows = [
        [math.perm(n, order) * x ** max(n - order, 0) for n in range(count)]
        for x, own in ((0, start), (1, end))
        for order in range(len(own))
    ]
    values = [value * angle**order for own in (start, end) for order, value in enumerate(own)]
    return [Piece(1.0, tuple(np.linalg.solve(rows, values).tolist())).stretched(angle)]


def from_spline(spline: Any) -> list[Piece]:
    """Of a scipy B-spline."""
    knots = np.unique(spline.t)
    powers = np.array([spline(knots[:-1], order) / _FACTORIALS[order] for order in range(spline.k + 1)]).T
    return [Piece(width, tuple(row)) for width, row in zip(np.diff(knots).tolist(), powers.tolist(), strict=True)]
