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
        rates = [1j * k * self.rate for k in range(1, len(self.waves) + 1)]
        waves = [wave * cmath.exp(rate * x) for wave, rate in zip(self.waves, rates, strict=True)]
        powers, found = self.powers, []
        for _ in range(4):
            value = 0.0
            for power in powers[::-1]:
                value = value * x + power
            found.append(sum((wave.real for wave in waves), value))
            powers = tuple(n * power for n, power in enumerate(powers))[1:]
            waves = [wave * rate for wave, rate in zip(waves, rates, strict=True)]
        return np.array(found)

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
        powers, waves = _padded([piece.powers for piece in pieces]).T, _padded([piece.waves for piece in pieces]).T
        powers = powers[: np.flatnonzero(powers.any(axis=1)).max(initial=1) + 1]
        harmonics = np.flatnonzero(waves.any(axis=1))
        self._rates = (harmonics[:, None] + 1) * np.array([piece.rate for piece in pieces])
        # The axes of these two are the terms, the position and its three derivatives, and the pieces.
        self._powers = np.zeros((max(len(powers), 2), 4, len(pieces)))
        turned = np.zeros((len(harmonics), 4, len(pieces)), complex)
        self._powers[: len(powers), 0], turned[:, 0] = powers, waves[harmonics]
        for order in range(3):
            self._powers[:-1, order + 1] = self._powers[1:, order] * np.arange(1, len(self._powers))[:, None]
            turned[:, order + 1] = turned[:, order] * (1j * self._rates)
        self._cosines, self._sines = turned.real.copy(), -turned.imag

    def __len__(self) -> int:
        return len(self.breaks) - 1

    def moves(self, first: int, last: int) -> bool:
        """Whether any of the pieces from `first` up to `last` is no dwell."""
        return any(terms[:, 1, first:last].any() for terms in (self._powers, self._cosines, self._sines))

    def at(self, pieces: Indices, x: Floats) -> list[Floats]:
        """Position and three derivatives. `x` counts from the start of each piece."""
        pieces = np.asarray(pieces)[(None,) * (np.ndim(x) - np.ndim(pieces))]
        found = self._powers[-1].take(pieces, axis=1)
        for terms in self._powers[-2::-1]:
            found = found * x
            found += terms.take(pieces, axis=1)
        for harmonic, rates in enumerate(self._rates):
            phase = rates[pieces] * x
            wave = self._cosines[harmonic].take(pieces, axis=1) * np.cos(phase)
            wave += self._sines[harmonic].take(pieces, axis=1) * np.sin(phase)
            found += wave
        return list(found)

    def along(self, angles: Floats, first: int = 0, last: int | None = None) -> list[Floats]:
        """At any angles, using only the pieces from `first` up to `last`."""
        pieces = first + self.breaks[first + 1 : last or len(self)].searchsorted(angles, "right")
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
