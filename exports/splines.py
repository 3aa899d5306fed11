"""Edges as cubic B-splines, whose curvature is continuous.

scipy's `make_interp_spline` gives the same splines, but takes 0.3 s to import. The tests hold these against it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points
from camcore.geometry.contour import Contour
from camcore.geometry.local import Trace
from camcore.geometry.segments import Curve, Segment, Shape

DEGREE = 3
_TOLERANCE = 1e-5  # mm
_ROUNDS = 12
_PROBES = np.arange(1, 8) / 8  # along each span


class Spline(NamedTuple):
    knots: Floats
    poles: Points


def spline_of(edge: Segment) -> Spline:
    """With the edge's own parameter t, and its own points and derivatives at both ends."""
    if not isinstance(edge, Curve):
        return _fitted(edge.trace, _TOLERANCE)
    knots, poles = _of_shape(edge.shape, edge.unscaled(_TOLERANCE))
    return Spline(knots, poles * edge.factor + edge.shift)


def closed_spline(contour: Contour, closes: bool = True) -> Spline:
    """All the edges as one curve, with a triple knot where two meet."""
    knots, poles, start = [0.0], [contour.edges[0].start], 0.0
    for edge in contour.edges:
        own = spline_of(edge)
        knots += (start + edge.length * own.knots[1 : -DEGREE - 1]).tolist()
        poles += own.poles[1:].tolist()
        start += edge.length
    return Spline(np.array([*knots, *[start] * (DEGREE + 1)]), np.array([*poles[:-1], poles[0 if closes else -1]]))


def clamped_cubic(t: Floats, points: Points, first_rate: complex, last_rate: complex) -> Spline:
    """The cubic spline through points at rising values of t, with those derivatives by t at its ends."""
    return _as_b_spline(t, points, _rates_at_knots(t, points, first_rate, last_rate))


@lru_cache(maxsize=4096)
def _of_shape(shape: Shape, tolerance: float) -> Spline:
    return _fitted(Curve(shape).trace, tolerance)


def _fitted(trace: Trace, tolerance: float) -> Spline:
    """Spans are halved wherever the spline strays from the curve, until it nowhere does."""
    t = np.linspace(0, 1, 9)
    for _ in range(_ROUNDS):
        points, own_rates = trace(t)
        rates = _rates_at_knots(t, points, own_rates[0], own_rates[-1])
        spline = _as_b_spline(t, points, rates)
        probes = t[:-1, None] + np.diff(t)[:, None] * _PROBES
        strays = np.abs(_at_probes(t, points, rates) - trace(probes)[0]).max(axis=1) > tolerance
        if not strays.any():
            break
        t = np.sort(np.concatenate([t, (t[:-1] + t[1:])[strays] / 2]))
    return spline


def _rates_at_knots(t: Floats, points: Points, first_rate: complex, last_rate: complex) -> Points:
    """The derivatives m that make the second derivative continuous.

    With h[n] the width of span n and d[n] its chord divided by that, each inner knot n gives

        h[n]·m[n−1] + 2·(h[n−1] + h[n])·m[n] + h[n−1]·m[n+1] = 3·(h[n]·d[n−1] + h[n−1]·d[n]).

    The system is tridiagonal and its diagonal dominates, so the Thomas algorithm solves it with no pivoting.
    """
    h, d = np.diff(t).tolist(), (np.diff(points) / np.diff(t)).tolist()
    # Going forward, each equation becomes m[n] + couplings[n]·m[n+1] = rates[n].
    couplings, rates = [0.0], [complex(first_rate)]
    for n in range(1, len(h)):
        pivot = 2 * (h[n - 1] + h[n]) - h[n] * couplings[-1]
        couplings.append(h[n - 1] / pivot)
        rates.append((3 * (h[n] * d[n - 1] + h[n - 1] * d[n]) - h[n] * rates[-1]) / pivot)
    rates.append(complex(last_rate))
    for n in reversed(range(1, len(h))):
        rates[n] -= couplings[n] * rates[n + 1]
    return np.array(rates)


def _at_probes(t: Floats, points: Points, rates: Points) -> Points:
    """A row for each span, from the Bézier form of its cubic."""
    thirds, u = np.diff(t)[:, None] / 3, _PROBES
    start, end = points[:-1, None], points[1:, None]
    leaving, arriving = start + thirds * rates[:-1, None], end - thirds * rates[1:, None]
    return (1 - u) ** 3 * start + 3 * u * (1 - u) * ((1 - u) * leaving + u * arriving) + u**3 * end


def _as_b_spline(t: Floats, points: Points, rates: Points) -> Spline:
    """The pole of a knot lies on the line through the inner Bézier points of the span after it.

    Those two are a third of that span apart in t, and the pole lies a third of the span before behind the first.
    """
    widths = np.diff(t)
    leaving, arriving = points[:-1] + widths / 3 * rates[:-1], points[1:] - widths / 3 * rates[1:]
    inner = leaving - (arriving - leaving) * np.append(0, widths[:-1]) / widths
    poles = np.concatenate([points[:1], inner, arriving[-1:], points[-1:]])
    return Spline(np.pad(t, DEGREE, mode="edge"), poles)
