"""The exact motion of masses on linear springs and dampers, under forces that are cubics in the shaft's angle.

A *point* is the state (the coordinates, then their rates), the forces' cubics about the present angle, and the powers
0 to 3 of the angle since its step began. Its derivative is a constant matrix times itself, so that matrix's exponential
carries it over any span. The exponential is written out here because one mode needs it for many spans: with the powers
of the matrix kept, each takes a tenth of the time of `scipy.linalg.expm`.
"""

import math
from functools import cache

import numpy as np
from scipy.linalg.blas import dtbsv

from camcore.arrays import Floats, Indices

PARTS = 32  # into which `Flow.across` cuts a span
_ORDERS = np.arange(20.0)  # of Taylor's series, which is then exact to rounding for exponents up to 1
_FACTORIALS = np.cumprod(np.maximum(_ORDERS, 1))
_TERMS_AT_PARTS = np.linspace(0, 1, PARTS + 1)[:, None] ** _ORDERS / _FACTORIALS


class Flow:
    """Points are rows. `dot` stands for `@` throughout, since on arrays so small it takes half the time."""

    def __init__(self, response: Floats, speed: float, step: float) -> None:
        """The state times `response` is the rates' derivative by angle. `step` is the grid's, and `speed` in rad/s."""
        size, count = response.shape
        matrix = _without_springs(count).copy()
        matrix[count:size, :count] /= speed
        matrix[:size, count:size] = response
        # No eigenvalue is greater than this, as the stiffness and the damping are symmetric and not negative.
        diagonals = response.reshape(2, -1)[:, :: count + 1].tolist()
        quickest = math.sqrt(abs(sum(diagonals[0])) / speed) + abs(sum(diagonals[1]))
        self._reach = 1 / max(quickest, 1 / (2 * step))  # the longest span that the series is summed for
        self._identity = _identity(len(matrix))
        self._powers = _iterated(self._identity, matrix * self._reach, len(_ORDERS))
        self._flat_powers = self._powers.reshape(len(_ORDERS), -1)
        over_step = self.over(step)
        self._forced = over_step[size : size + 4 * count, :size].copy()
        self._band = np.zeros((1, size, 2 * size))
        self._band[0][_band_places(size)] = -over_step[:size, :size]

    def over(self, span: float) -> Floats:
        """The matrix that carries a point over a span, by scaling and squaring."""
        halvings = max(0, math.frexp(span / self._reach)[1])
        terms = (span / self._reach / 2**halvings) ** _ORDERS / _FACTORIALS
        if not halvings:
            return terms.dot(self._flat_powers).reshape(self._identity.shape)
        # The identity is left out until the end: beside it, a stiff system's slow motion would be lost to rounding.
        change = terms[1:].dot(self._flat_powers[1:]).reshape(self._identity.shape)
        for _ in range(halvings):
            change = change.dot(change) + change + change
        return change + self._identity

    def across(self, point: Floats, span: float) -> Floats:
        """The points at both ends of a span, and between its equal parts."""
        if span > self._reach:
            return _iterated(point[None], self.over(span / PARTS), PARTS + 1)
        derivatives = point @ self._powers.reshape(len(_ORDERS), len(point), -1)
        return (_TERMS_AT_PARTS * (span / self._reach) ** _ORDERS).dot(derivatives)

    def march(self, first: Floats, cubics: Floats) -> Floats:
        """The states at the ends of whole steps, each with a row of `cubics`. That of the first step is given.

        Each is linear in the one before, so together they solve one banded triangular system.
        """
        states = cubics.dot(self._forced)
        states[0] = first
        count, size = states.shape
        band = self._band.repeat(count, axis=0).reshape(-1, 2 * size).T
        return dtbsv(2 * size - 1, band, states.ravel(), lower=1, diag=1, overwrite_x=1).reshape(count, size)


def _iterated(rows: Floats, matrix: Floats, count: int) -> Floats:
    """The rows times the matrix's powers from 0 to count − 1, one under another."""
    done, total = len(rows), len(rows) * count
    found = np.empty((total, len(matrix)))
    found[:done] = rows
    while 2 * done < total:
        found[:done].dot(matrix, out=found[done : 2 * done])
        done, matrix = 2 * done, matrix.dot(matrix)
    found[: total - done].dot(matrix, out=found[done:])
    return found


@cache
def _without_springs(count: int) -> Floats:
    """The matrix of a point's derivative, for so many free masses at a speed of 1."""
    cubic, size = np.diag([1.0, 2.0, 3.0], -1), 2 * count
    matrix = np.zeros((6 * count + 4, 6 * count + 4))
    matrix[count : size + count, :size] = np.eye(size)
    matrix[size:-4, size:-4] = np.kron(cubic, np.eye(count))
    matrix[-4:, -4:] = cubic.T
    return matrix


@cache
def _identity(size: int) -> Floats:
    return np.eye(size)


@cache
def _band_places(size: int) -> tuple[Indices, Indices]:
    """Where BLAS's band holds the effect of each part of a state on each part of the next."""
    before, after = np.indices((size, size))
    return before, size + after - before
