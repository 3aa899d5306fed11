"""Circles through points, alone or tangent to each other.

A circle or a line is the vector v for which v·(x² + y², x, y, 1) is a point's distance to its right, when the point is
near it (V. Pratt, "Direct least-squares fitting of algebraic surfaces", 1987). With the product vᵀ·J·w of `_J`, each
such vector has a square of 1, and the product of two is the cosine of the angle at which they meet.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg.lapack import dsyev

from camcore.arrays import Floats, Points, dot
from camkit.cams.fitting.noise import quantile

_J = np.array([[0, 0, 0, -2], [0, 1, 0, 0], [0, 0, 1, 0], [-2, 0, 0, 0.0]])


def cosine_between(first: Floats, second: Floats) -> float:
    """Over 1 if they do not meet."""
    return float(first @ _J @ second)


def powers_of(points: Points) -> Floats:
    return np.column_stack([np.abs(points) ** 2, points.real, points.imag, np.ones(len(points))])


def normal_of(circle: Floats, point: complex) -> complex:
    return complex(2 * circle[0] * point + complex(circle[1], circle[2]))


def _taubin(points: Points) -> tuple[complex, float, Floats, Floats]:
    """Their middle and mean square distance from it; each one's terms, and the factors that make those least."""
    middle = complex(np.add.reduce(points)) / len(points)
    own, terms = points - middle, np.empty((3, len(points)))
    mean = float(np.vdot(own, own).real) / len(points)
    terms[0], terms[1], terms[2] = (np.abs(own) ** 2 - mean) / (2 * math.sqrt(mean)), own.real, own.imag
    if len(points) < 3:
        return middle, mean, terms, np.array([0, own[0].imag, -own[0].real]) / abs(own[0])
    # LAPACK is called directly, since numpy's checks take longer than so small a matrix does.
    return middle, mean, terms, dsyev(terms.dot(terms.T))[1][:, 0]


def circle_through(points: Points) -> Floats:
    """Taubin's fit, running the way that the points do."""
    middle, mean, _, best = _taubin(points)
    a, slope = best.item(0) / (2 * math.sqrt(mean)), complex(best[1], best[2])
    shifted = slope - 2 * a * middle
    circle = np.array([a, shifted.real, shifted.imag, a * (abs(middle) ** 2 - mean) - dot(slope, middle)])
    rightward = np.vdot(2 * a * (points[:-1] - middle) + slope, points[1:] - points[:-1]).imag
    return circle * math.copysign(1, rightward)


def centre_of(circle: Floats) -> complex:
    return complex(-circle[1], -circle[2]) / (2 * circle[0])


def _is_arc(points: Points, tolerance: float) -> bool:
    _, _, terms, best = _taubin(points)
    return bool(np.abs(best.dot(terms)).max() <= tolerance)


def reach(points: Points, first: int, end: int, tolerance: float, past: int = 0) -> int:
    """The last row up to `end` such that all from `first` to it lie on one circle.

    It gives up, with some earlier row, once that cannot be after the row `past`.
    """
    good, bad, step = min(first + 2, end), end + 1, 1
    # The stretch doubles until it fails. Most that fall short do so by the last such stretch before that row.
    if first + 2 < past < end:
        step = 2 ** int(math.log2(past - first))
        good = first + 1 + step
        if not _is_arc(points[first : good + 1], tolerance):
            return first
    while bad - max(good, past) > 1:
        last = min(good + step, bad - 1) if bad > end else (good + bad) // 2
        if _is_arc(points[first : last + 1], tolerance):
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
    return quantile(sizes, 0.35) / 0.4538  # that quantile of a normal error's size, in deviations


def constrained(
    circles: Floats, powers: Sequence[Floats], is_line: Sequence[bool], tangent: Sequence[tuple[int, int]]
) -> Floats:
    """The least squares under those conditions, by Gauss and Newton's steps with Lagrange's multipliers."""
    count = len(circles)
    one, other = np.array([*((n, n) for n in range(count)), *tangent]).T
    lines = 4 * np.flatnonzero(is_line)
    size = 4 * count + len(one) + len(lines)
    own = np.arange(4 * count).reshape(count, 4)
    of_products, of_lines = 4 * count + np.arange(len(one))[:, None], np.arange(size - len(lines), size)
    fixed = np.zeros((size, size))
    fixed[own[:, :, None], own[:, None, :]] = [rows.T @ rows for rows in powers]
    fixed[of_lines, lines] = 1
    for _ in range(8):
        matrix, duals = fixed.copy(), circles @ _J
        matrix[of_products, own[one]] = duals[other]
        matrix[of_products, own[other]] += duals[one]
        matrix[: 4 * count, 4 * count :] = matrix[4 * count :, : 4 * count].T
        slopes = [rows.dot(circle).dot(rows) for rows, circle in zip(powers, circles, strict=True)]
        wanted = -np.concatenate([*slopes, (duals[one] * circles[other]).sum(axis=1) - 1, circles.ravel()[lines]])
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
