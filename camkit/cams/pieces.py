"""The pieces that every motion law is made of. Each is a polynomial plus one sinusoid, so each derivative is exact."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices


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
        """The other has the same width and rate."""
        powers = [float(own + times * theirs) for own, theirs in zip_longest(self.powers, other.powers, fillvalue=0.0)]
        while powers and not powers[-1]:
            powers.pop()
        return self._replace(powers=tuple(powers), wave=self.wave + times * other.wave)

    def stretched(self, angle: float) -> "Piece":
        powers = tuple(c / angle**n for n, c in enumerate(self.powers))
        return Piece(self.width * angle, powers, self.wave, self.rate / angle)


def _padded(polynomials: Sequence[Sequence[float]]) -> Floats:
    """A row for each, all of one length."""
    terms = max(1, *map(len, polynomials))
    return np.array([[*powers, *[0.0] * (terms - len(powers))] for powers in polynomials])


class Pieces:
    """Pieces one after another, evaluated together."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.breaks = np.cumsum([0.0, *(piece.width for piece in pieces)])
        self.waves = np.array([piece.wave for piece in pieces])
        self.rates = np.array([piece.rate for piece in pieces])
        powers = _padded([piece.powers for piece in pieces])
        degree = int(np.flatnonzero(powers.any(axis=0)).max(initial=0))
        # The coefficients of the position and of each derivative, with a row for each piece.
        self.polynomials = [powers[:, : degree + 1]]
        for _ in range(3):
            last = self.polynomials[-1]
            self.polynomials.append(last[:, 1:] * np.arange(1, last.shape[1]))

    def __len__(self) -> int:
        return len(self.waves)

    def moves(self, first: int, last: int) -> bool:
        """Whether any of the pieces from `first` up to `last` is no dwell."""
        return bool(self.polynomials[1][first:last].any() or self.waves[first:last].any())

    def at(self, pieces: Indices, x: Floats) -> list[Floats]:
        """Position and three derivatives. `x` counts from the start of each piece."""
        rate, found = 1j * self.rates[pieces], []
        wave = self.waves[pieces] * np.exp(rate * x)
        for table in self.polynomials:
            value: Any = 0.0
            for column in table.T[::-1]:
                value = value * x + column[pieces]
            found.append(value + wave.real)
            wave = wave * rate
        return found

    def along(self, angles: Floats, first: int = 0, last: int | None = None) -> list[Floats]:
        """At any angles, using only the pieces from `first` up to `last`."""
        pieces = np.clip(np.searchsorted(self.breaks, angles, "right") - 1, first, (last or len(self)) - 1)
        return self.at(pieces, angles - self.breaks[pieces])


def integrated(pieces: Sequence[Piece], start: float = 0.0) -> list[Piece]:
    found = []
    for piece in pieces:
        found.append(piece.integral(start))
        start = float(found[-1].at(piece.width)[0])
    return found


def sine(width: float, rate: float, phase: float = 0.0) -> Piece:
    """sin(rate·x + phase)."""
    return Piece(width, (), complex(np.sin(phase), -np.cos(phase)), rate)
