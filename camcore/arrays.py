"""Array types, plane vectors as complex numbers, and quadrature."""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Points: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Indices: TypeAlias = NDArray[np.integer[Any]]


def dot(a: Any, b: Any) -> Any:
    """Scalar product of two vectors, or of two arrays of them."""
    return (a.conjugate() * b).real


def cross(a: Any, b: Any) -> Any:
    """Positive where b lies counter-clockwise of a."""
    return (a.conjugate() * b).imag


def cube(values: Any) -> Any:
    """numpy's `** 3` is many times slower, most of all for negative numbers."""
    return values * values * values


def as_xy(points: Any) -> Floats:
    """Points as rows of x and y, for libraries that want them so."""
    return np.stack([np.real(points), np.imag(points)], axis=-1)


@cache
def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """The nodes and weights of Gauss–Legendre quadrature over 0 to 1.

    By Golub and Welsch's eigenvalues. numpy's `leggauss` gives the same, but its import would slow every check.
    """
    orders = np.arange(1, count)
    nodes, vectors = np.linalg.eigh(np.diag(orders / np.sqrt(4 * orders**2 - 1), -1))
    return (nodes + 1) / 2, vectors[0] ** 2


def successors(values: Any) -> Any:
    """The next of each round a ring: `np.roll(values, -1, axis=-1)`, which takes five times as long for a few dozen."""
    return np.concatenate([values[..., 1:], values[..., :1]], axis=-1)


def runs_where(holds: Any) -> Indices:
    """A row for each run of true values: the place of its first, and the place after its last."""
    return np.flatnonzero(np.diff(holds, prepend=False, append=False)).reshape(-1, 2)


def closed(ring: Any) -> Points:
    """With its first point again at its end."""
    return np.append(ring, ring[0])


def corners(points: Points) -> tuple[complex, complex]:
    """The lower left and the upper right of those that are finite."""
    known = points[np.isfinite(points)]
    if not known.size:
        return 0j, 0j
    return complex(known.real.min(), known.imag.min()), complex(known.real.max(), known.imag.max())
