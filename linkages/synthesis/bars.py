"""Many four-bars, or many slider-cranks, at once and in closed form. Each is a row of numbers.

O is the crank's pivot and A its pin; B is the coupler's other pin, and Q the rocker's pivot. The traced point is given
in the coupler's own frame, whose origin is A and whose X axis points at B.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, dot

_TINY = 1e-9


class Column(IntEnum):
    """Of a row. A slider-crank has its guide where a four-bar has Q, and no rocker."""

    O_X = 0
    O_Y = 1
    Q_X = 2
    Q_Y = 3
    GUIDE = 2  # its direction
    OFFSET = 3  # how far left of O it runs
    CRANK = 4
    COUPLER = 5
    ROCKER = 6
    PHASE = 7  # the crank's angle at shaft angle 0
    TRACER_X = 8
    TRACER_Y = 9
    TWIST = 10  # from the coupler's X axis to the direction of the poses
    BRANCH = 11  # 1 if B lies left of the line from A to Q, or ahead of A along the guide; and else −1


WIDTH = 12


class Position(NamedTuple):
    a: Points
    b: Points
    way: Points  # the coupler's X axis


class Bars:
    """What both sorts have. Each size is a column, so that it broadcasts along angles."""

    def __init__(self, rows: Floats) -> None:
        self.rows = rows
        self.o, self.tracer = self._point(Column.O_X), self._point(Column.TRACER_X)
        self.crank, self.coupler, self.phase = self[Column.CRANK], self[Column.COUPLER], self[Column.PHASE]

    def __getitem__(self, column: int) -> Floats:
        return self.rows[..., column : column + 1]

    def _point(self, column: int) -> Points:
        return self[column] + 1j * self[column + 1]

    def at(self, turned: Any) -> Position:
        """With the crank so far ccw from its phase. One that cannot close comes as near as it can."""
        a = self.o + self.crank * np.exp(1j * (self.phase + turned))
        b = self._far_pin(a)
        return Position(a, b, (b - a) / np.maximum(np.abs(b - a), _TINY))

    def _far_pin(self, a: Points) -> Points:
        raise NotImplementedError

    def output(self, b: Points) -> Floats:
        """The rocker's angle, or the slider's travel."""
        raise NotImplementedError

    def pressure_sines(self) -> Floats:
        """Of the pressure angle at its two extremes. Past ±1 the crank cannot go round.

        Within that, the linkage never passes a flat position, and so cannot change its branch.
        """
        raise NotImplementedError

    def stroke(self) -> tuple[Floats, Floats]:
        """Its size; and by how much a ccw crank turns more than half a turn while the output rises.

        The output reverses where crank and coupler lie in line, so that OB is their sum or their difference.
        """
        raise NotImplementedError

    def _reaches(self) -> Floats:
        return np.maximum(self.coupler + self.crank * np.array([1, -1]), _TINY)


class FourBars(Bars):
    def __init__(self, rows: Floats) -> None:
        super().__init__(rows)
        self.q, self.rocker = self._point(Column.Q_X), self[Column.ROCKER]
        self.frame = np.maximum(np.abs(self.q - self.o), _TINY)

    def _far_pin(self, a: Points) -> Points:
        chord = self.q - a
        inverse = 1 / np.maximum(dot(chord, chord), _TINY)
        ahead = inverse * (self.coupler**2 - self.rocker**2) / 2 + 0.5
        aside = np.sqrt(np.maximum(inverse * self.coupler**2 - ahead**2, _TINY))
        return a + chord * (ahead + 1j * self[Column.BRANCH] * aside)

    def output(self, b: Points) -> Floats:
        return np.angle(b - self.q)

    def pressure_sines(self) -> Floats:
        return _cosine(self.coupler, self.rocker, self.frame + self.crank * np.array([1, -1]))

    def stroke(self) -> tuple[Floats, Floats]:
        at_q = np.arccos(np.clip(_cosine(self.frame, self.rocker, self._reaches()), -1, 1))
        at_o = np.arccos(np.clip(_cosine(self.frame, self._reaches(), self.rocker), -1, 1))
        return -np.diff(at_q), np.diff(at_o)


class SliderCranks(Bars):
    def __init__(self, rows: Floats) -> None:
        super().__init__(rows)
        self.guide, self.offset = np.exp(1j * self[Column.GUIDE]), self[Column.OFFSET]

    def _far_pin(self, a: Points) -> Points:
        local = (a - self.o) / self.guide
        reach = np.sqrt(np.maximum(self.coupler**2 - (local.imag - self.offset) ** 2, _TINY))
        return self.o + self.guide * (local.real + reach * self[Column.BRANCH] + 1j * self.offset)

    def output(self, b: Points) -> Floats:
        return dot(self.guide, b - self.o)

    def pressure_sines(self) -> Floats:
        return (self.offset + self.crank * np.array([1, -1])) / self.coupler

    def stroke(self) -> tuple[Floats, Floats]:
        slopes = np.arcsin(np.clip(self.offset / self._reaches(), -1, 1))
        return -np.diff(self._reaches() * np.cos(slopes)), -np.diff(slopes)


def _cosine(first: Any, second: Any, opposite: Any) -> Floats:
    """Of the angle between two sides of a triangle."""
    return (first**2 + second**2 - opposite**2) / (2 * first * second)
