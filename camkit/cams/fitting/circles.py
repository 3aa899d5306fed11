"""Circles through points, alone or tangent to each other.

A circle or a line is the vector v for which v·(x² + y², x, y, 1) is a point's distance to its right, when the point is
near it (V. Pratt, "Direct least-squares fitting of algebraic surfaces", 1987). With the product vᵀ·J·w of `_J`, each
such vector has a square of 1, and the product of two is the cosine of the angle at which they meet.
"""

import math
from collections.abc import Sequence

import numpy as np

from camcore.arrays import Floats, Points, dot

_J = np.array([[0, 0, 0, -2], [0, 1, 0, 0], [0, 0, 1, 0], [-2, 0, 0, 0.0]])


def cosine_between(first: Floats, second: Floats) -> float:
    """Over 1 if they do not meet."""
    return float(first @ _J @ second)


def powers_of(points: Points) -> Floats:
    return np.column_stack([np.abs(points) ** 2, points.real, points.imag, np.ones(len(points))])


def normal_of(circle: Floats, point: complex) -> complex:
    return complex(2 * circle[0] * point + complex(circle[1], circle[2]))


def circle_through(points: Points) -> tuple[Floats, float]:
    """Taubin's fit, running the way that the points do; and its greatest miss."""
    middle = complex(points.mean())
    own = points - middle
    squares = np.abs(own) ** 2
    mean = float(squares.mean())
    rows = np.column_stack([(squares - mean) / (2 * math.sqrt(mean)), own.real, own.imag])
    if len(rows) > 2:
        best = np.linalg.svd(rows, full_matrices=False)[2][-1]
    else:
        best = np.array([0, own[0].imag, -own[0].real]) / abs(own[0])
    a, slope = best[0] / (2 * math.sqrt(mean)), complex(best[1], best[2])
    shifted = slope - 2 * a * middle
    circle = np.array([a, shifted.real, shifted.imag, a * (abs(middle) ** 2 - mean) - dot(slope, middle)])
    rightward = dot(2 * a * own[:-1] + slope, -1j * np.diff(own)).sum()
    return circle * math.copysign(1, rightward), float(np.abs(rows @ best).max())


def centre_of(circle: Floats) -> complex:
    return complex(-circle[1], -circle[2]) / (2 * circle[0])


def reach(points: Points, first: int, end: int, tolerance: float) -> int:
    """The last row up to `end` such that all from `first` to it lie on one circle."""
    good, bad, step = min(first + 2, end), end + 1, 1
    while bad - good > 1:
        last = min(good + step, bad - 1) if bad > end else (good + bad) // 2
        if circle_through(points[first : last + 1])[1] <= tolerance:
            good, step = last, 2 * step
        else:
            bad = last
    return good


def concyclic_noise(points: Points) -> float:
    """From how far each point lies off the circle through the three before it. Among coarse arcs, that is none."""
    if len(points) < 8:
        return 0.0
    a, b, c, d = (points[n : len(points) - 3 + n] for n in range(4))
    # Four points lie on a circle when their cross-ratio is real; its angle grows with each one's move across it.
    angles = np.angle((a - b) * (c - d) / ((a - c) * (b - d)))
    rates = [1 / (a - b) - 1 / (a - c), 1 / (b - a) - 1 / (b - d), 1 / (c - d) - 1 / (c - a), 1 / (d - c) - 1 / (d - b)]
    sizes = np.abs(angles) / np.sqrt((np.abs(rates) ** 2).sum(axis=0))
    return float(np.quantile(sizes, 0.35) / 0.4538)  # that quantile of a normal error's size, in deviations


def constrained(
    circles: Floats, powers: Sequence[Floats], is_line: Sequence[bool], tangent: Sequence[tuple[int, int]]
) -> Floats:
    """The least squares under those conditions, by Gauss and Newton's steps with Lagrange's multipliers."""
    count = len(circles)
    products = [*((n, n) for n in range(count)), *tangent]
    lines = np.flatnonzero(is_line).tolist()
    size = 4 * count + len(products) + len(lines)
    normal = np.array([rows.T @ rows for rows in powers])
    for _ in range(8):
        matrix, wanted = np.zeros((size, size)), np.zeros(size)
        for n, rows in enumerate(powers):
            own = slice(4 * n, 4 * n + 4)
            matrix[own, own], wanted[own] = normal[n], -rows.T @ (rows @ circles[n])
        for row, (a, b) in enumerate(products, 4 * count):
            matrix[row, 4 * a : 4 * a + 4] += _J @ circles[b]
            matrix[row, 4 * b : 4 * b + 4] += _J @ circles[a]
            wanted[row] = 1 - circles[a] @ _J @ circles[b]
        for row, n in enumerate(lines, size - len(lines)):
            matrix[row, 4 * n], wanted[row] = 1, -circles[n, 0]
        matrix[: 4 * count, 4 * count :] = matrix[4 * count :, : 4 * count].T
        try:
            step = np.linalg.solve(matrix, wanted)[: 4 * count].reshape(-1, 4)
        except np.linalg.LinAlgError:
            return circles * np.nan
        circles = circles + step
        if not np.abs(step).max() > 1e-11:
            break
    return circles


def joint_of(first: Floats, second: Floats, near: complex, is_tangent: bool) -> complex:
    if is_tangent:  # there both have the same normal
        return centre_of(first - second) if first[0] != second[0] else complex(math.nan)
    for _ in range(12):  # Newton's steps to where both distances are 0
        one, other = normal_of(first, near), normal_of(second, near)
        off = np.array([first, second]) @ powers_of(np.array([near]))[0]
        near = complex(near + 1j * (off[0] * other - off[1] * one) / np.float64((one.conjugate() * other).imag))
    return near
