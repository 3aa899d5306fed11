"""Edges as cubic B-splines, whose curvature is continuous."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline

from camcore.arrays import Floats, Points
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Curve, Local, Segment

DEGREE = 3
_TOLERANCE = 1e-5  # mm
_ROUNDS = 12


class Spline(NamedTuple):
    knots: Floats
    poles: Points


def spline_of(edge: Segment) -> Spline:
    if not isinstance(edge, Curve):
        return _interpolated(edge.trace)
    knots, poles = _of_shape(edge.shape)
    return Spline(knots, poles * edge.factor + edge.shift)


def closed_spline(contour: Contour) -> Spline:
    """All the edges as one curve, with a triple knot where two meet."""
    knots, poles, start = [0.0], [contour.edges[0].start], 0.0
    for edge in contour.edges:
        own = spline_of(edge)
        knots += (start + edge.length * own.knots[1 : -DEGREE - 1]).tolist()
        poles += own.poles[1:].tolist()
        start += edge.length
    return Spline(np.array([*knots, *[start] * (DEGREE + 1)]), np.array([*poles[:-1], poles[0]]))


@lru_cache(maxsize=4096)
def _of_shape(shape: Callable[[Floats], Local]) -> Spline:
    return _interpolated(Curve(shape).trace)


def _interpolated(trace: Callable[[Floats], tuple[Points, Points]]) -> Spline:
    """Spans are halved wherever the curve strays, until it nowhere does."""
    shares = np.linspace(0, 1, 9)
    for _ in range(_ROUNDS):
        points, rates = trace(shares)
        spline = make_interp_spline(shares, points, DEGREE, bc_type=([(1, rates[0])], [(1, rates[-1])]))
        inner = shares[:-1, None] + np.diff(shares)[:, None] * np.array([0.25, 0.5, 0.75])
        strays = np.abs(spline(inner) - trace(inner)[0]).max(axis=1) > _TOLERANCE
        if not strays.any():
            break
        shares = np.sort(np.concatenate([shares, inner[strays, 1]]))
    return Spline(spline.t, spline.c)
