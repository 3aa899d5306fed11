"""Polynomials through the Chebyshev points of each piece of a cycle, which follow a smooth quantity to rounding."""

from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices

_DEGREE = 32
_STEPS = np.arange(_DEGREE + 1)
_NODES = (1 - np.cos(np.pi * _STEPS / _DEGREE)) / 2
# Of the barycentric formula: Berrut and Trefethen, Barycentric Lagrange Interpolation, SIAM Review 46, 2004.
_WEIGHTS = (-1.0) ** _STEPS * np.where(_STEPS % _DEGREE, 1, 0.5)
# From the values at the nodes to the last six coefficients of their Chebyshev series, but for sign.
_TAIL = np.cos(np.pi * np.outer(_STEPS, _STEPS[-6:]) / _DEGREE) * np.abs(_WEIGHTS)[:, None] * 2 / _DEGREE

SIDES = np.where(_NODES < 0.5, 1, -1)  # of each node, on which its piece lies


def nodes(breaks: Floats) -> Floats:
    """A row of angles for each piece."""
    return breaks[:-1, None] + np.diff(breaks)[:, None] * _NODES


def error(values: Any) -> float:
    """About the most by which the polynomials through those rows miss the quantity: what is left of their series."""
    return float(np.abs(values @ _TAIL).max())


def shares(breaks: Floats, pieces: Indices, angles: Floats) -> Floats:
    """Along a new last axis: what the value at each node of its piece counts toward that at an angle."""
    starts, ends = breaks[pieces], breaks[pieces + 1]
    away = ((angles - starts) / (ends - starts))[..., None] - _NODES
    found = _WEIGHTS / np.where(away, away, 1e-100)
    return found / found.sum(axis=-1, keepdims=True)
