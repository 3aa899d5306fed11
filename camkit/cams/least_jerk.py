"""The constant-width law of least jerk that keeps a least radius, from a linear program."""

import math
from typing import Any

import numpy as np
from scipy.optimize import linprog

from camcore.arrays import Floats
from camkit.cams.three_center import Shape

_KNOTS = 79  # inside each half of the rise
_SPLIT = 2  # points between knots at which the radius is held
_MARGIN = 2e-5  # of the stroke, for what lies between the points where the radius is held


class LeastJerk:
    """The unknowns are the accelerations a at the knots, in mm/rad².

    In a yoke the cam's radius of curvature is  low + s + a,  where s is the travel. So it is linear in them, and so
    are the stroke and the jerk. Each matrix here has a column for each unknown.
    """

    def __init__(self, shape: Shape) -> None:
        self.shape, angle = shape, math.pi - shape.dwell
        zero, each = np.zeros(_KNOTS), np.eye(_KNOTS)
        knots = np.vstack([zero, each, zero, -each[::-1], zero])
        places = np.linspace(0, len(knots) - 1, _SPLIT * (len(knots) - 1) + 1)
        a = np.array([np.interp(places, np.arange(len(knots)), column) for column in knots.T]).T
        # The acceleration is straight between these points, so both sums are exact.
        step = angle / (len(a) - 1)
        v = np.cumsum(step * (a[:-1] + a[1:]) / 2, axis=0)
        s = np.cumsum(step * v - step**2 * (a[:-1] + 2 * a[1:]) / 6, axis=0)
        self.stroke, self.radii_over_low = s[-1], s + a[1:]
        self.jerks = np.diff(np.vstack([zero, each, zero]), axis=0) * 2 * (_KNOTS + 1) / angle

    def _solve(self, constraints: list[tuple[Floats, float, float]], sign: float = 1) -> Any:
        """The unknowns x and then t, for the least sign·t with each  matrix·x + factor·t ≤ bound; or None."""
        left = np.vstack([np.column_stack([rows, np.full(len(rows), factor)]) for rows, factor, _ in constraints])
        right = np.concatenate([np.full(len(rows), bound) for rows, _, bound in constraints])
        result = linprog([*[0] * _KNOTS, sign], left, right, [[*self.stroke, 0]], [self.shape.stroke], (None, None))
        return result.x if result.status == 0 else None

    def greatest_radius(self) -> float:
        """The most that any such law can keep."""
        return float(self._solve([(-self.radii_over_low, 1, self.shape.low)], -1)[-1]) - _MARGIN * self.shape.stroke

    def accelerations(self, radius: float) -> Floats | None:
        """Of the laws with the least jerk, the one with the least acceleration; None if none keeps the radius."""
        round_enough = (-self.radii_over_low, 0, self.shape.low - radius - _MARGIN * self.shape.stroke)
        jerks, each = np.vstack([self.jerks, -self.jerks]), np.vstack([np.eye(_KNOTS), -np.eye(_KNOTS)])
        first = self._solve([round_enough, (jerks, -1, 0)])
        if first is None:
            return None
        second = self._solve([round_enough, (jerks, 0, first[-1] * (1 + 1e-6)), (each, -1, 0)])
        return first[:-1] if second is None else second[:-1]
