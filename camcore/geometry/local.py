"""What a segment tells of itself point by point, and the quadrature that all segments share."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from camcore.arrays import Floats, Points

# Five-point Gauss-Legendre on [−1, 1].
_NODES = np.array([-0.906179845938664, -0.538469310105683, 0, 0.538469310105683, 0.906179845938664])
_WEIGHTS = np.array([0.236926885056189, 0.478628670499366, 128 / 225, 0.478628670499366, 0.236926885056189])

Trace: TypeAlias = Callable[[Floats], tuple[Points, Points]]  # from t to the points and their derivatives by t


class Local(NamedTuple):
    """A segment about some of its points."""

    points: Points  # mm
    rates: Points  # derivatives by the parameter t
    tangents: Points  # of length 1
    curvature: Floats  # 1/mm; positive where it turns left
    slope: Floats  # of the curvature by length, 1/mm²


def gauss_points(trace: Trace, panels: int) -> tuple[Points, Points]:
    """Points z and steps dz, five to each of so many equal panels of t, so that Σ f(z)·dz is ∫ f(z) dz."""
    t = (np.arange(panels)[:, None] + (_NODES + 1) / 2) / panels
    points, rates = trace(t.ravel())
    return points, rates * np.tile(_WEIGHTS, panels) / (2 * panels)
