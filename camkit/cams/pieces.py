"""The pieces that every motion law is made of. Each is a polynomial plus sinusoids, so each derivative is exact."""

import cmath
import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, Protocol

import numpy as np

from camcore.arrays import Floats, Indices


class Piece(NamedTuple):
    """s(x) = Σ powers[n]·xⁿ + Re Σ waves[k − 1]·e^(i·k·rate·x), for x from 0 to `width`."""

    width: float
    powers: tuple[float, ...] = ()
    waves: tuple[complex, ...] = ()
    rate: float = 1.0

    def at(self, x: float) -> Floats:
        """Position and three derivatives."""
        return np.array(Pieces([self]).at(np.array(0), np.array(x)))

    def integral(self, start: float) -> "Piece":
        waves = tuple(wave / (1j * k * self.rate) for k, wave in enumerate(self.waves, 1))
        powers = start - sum(waves).real, *(c / n for n, c in enumerate(self.powers, 1))
        return self._replace(powers=powers, waves=waves)

    def plus(self, other: "Piece", times: float) -> "Piece":
        """The other has the same width and rate."""
        powers = [float(own + times * theirs) for own, theirs in zip_longest(self.powers, other.powers, fillvalue=0.0)]
        while powers and not powers[-1]:
            powers.pop()
        waves = tuple(own + times * theirs for own, theirs in zip_longest(self.waves, other.waves, fillvalue=0j))
        return self._replace(powers=tuple(powers), waves=waves)

    def times(self, factor: float, shift: float = 0.0) -> "Piece":
        """shift + factor·s(x)."""
        return Piece(self.width, (shift,), rate=self.rate).plus(self, factor)

    def between(self, start: float, end: float) -> "Piece":
        """That stretch of it, with x from `start`."""
        terms = list(enumerate(self.powers))
        powers = tuple(sum(c * math.comb(n, k) * start ** (n - k) for n, c in terms[k:]) for k, _ in terms)
        waves = tuple(wave * cmath.rect(1, k * self.rate * start) for k, wave in enumerate(self.waves, 1))
        return Piece(end - start, powers, waves, self.rate)

    def stretched(self, angle: float) -> "Piece":
        powers = tuple(c / angle**n for n, c in enumerate(self.powers))
        return Piece(self.width * angle, powers, self.waves, self.rate / angle)


class Piecewise(Protocol):
    """A travel over the turn, as `Pieces` gives it."""

    @property
    def breaks(self) -> Floats: ...

    def moves(self, first: int, last: int) -> bool: ...

    def at(self, pieces: Indices, x: Floats) -> list[Floats]: ...

    def along(self, angles: Floats, first: int = 0, last: int | None = None) -> list[Floats]: ...


def _padded(coefficients: Sequence[Sequence[Any]]) -> Any:
    """A row for each, all of one length."""
    terms = max(1, *map(len, coefficients))
    return np.array([[*own, *[0.0] * (terms - len(own))] for own in coefficients])


class Pieces:
    """Pieces one after another, evaluated together."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.breaks = np.cumsum([0.0, *(piece.width for piece in pieces)])
        self.waves = _padded([piece.waves for piece in pieces])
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
        rates = [k * rate for k in range(1, self.waves.shape[1] + 1)]
        waves = [column[pieces] * np.exp(own * x) for column, own in zip(self.waves.T, rates, strict=True)]
        for table in self.polynomials:
            value: Any = 0.0
            for column in table.T[::-1]:
                value = value * x + column[pieces]
            for wave in waves:
                value = value + wave.real
            found.append(value)
            waves = [wave * own for wave, own in zip(waves, rates, strict=True)]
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
    return Piece(width, (), (complex(np.sin(phase), -np.cos(phase)),), rate)
