"""The constant-width law of least jerk that keeps a least radius, from a linear program."""

import math
from typing import Any

import numpy as np
from scipy.optimize import linprog

from camcore.errors import DesignError, NothingFitsError
from camkit.threecenter.design import ThreeCenterDesign
from camkit.threecenter.shape import Shape

_KNOTS = 79  # inside each half of the rise
_SPLIT = 2  # points between knots at which the radius is held
_MARGIN = 2e-5  # of the stroke, for what lies between the points where the radius is held


def changes(design: ThreeCenterDesign, law: str | None, min_radius: float | None) -> dict[str, Any]:
    if law:
        raise DesignError("--law does not apply: no standard law fits a three-center cam. Choose --min-radius instead.")
    shape, units = design.cam._shape(design._units), design._units
    sharpest = min(shape.nose, shape.low)
    wanted = min_radius if min_radius is not None else design.limits.min_radius or sharpest / 2
    wanted = max(wanted, 0.01 * shape.stroke)
    program = _Program(shape)
    if (values := program.least_jerk(wanted)) is None:
        most = program.greatest_radius()
        accept = (
            f"Accept a least radius under {units.at_most(most)} with --min-radius, or "
            if most > 0.01 * shape.stroke
            else ""
        )
        widen = (
            f"widen the cam and its fork: cam.offset = {units.at_least(shape.offset + 1.3 * wanted - most)} or more. "
            "A shorter dwell or stroke helps too."
        )
        raise NothingFitsError(
            f"No cam without jumps has this width, stroke and dwell and a least radius of {units.text(wanted)}. "
            f"{accept}{widen if accept else widen[0].upper() + widen[1:]}"
        )
    return {"cam.acceleration": np.round(values / np.abs(values).max(), 7).tolist()}


class _Program:
    """The unknowns are the accelerations at the knots, in mm/rad². The radius of curvature is linear in them."""

    def __init__(self, shape: Shape) -> None:
        self.shape, angle = shape, math.pi - shape.dwell
        knots = np.vstack([np.zeros(_KNOTS), np.eye(_KNOTS), np.zeros(_KNOTS), -np.eye(_KNOTS)[::-1], np.zeros(_KNOTS)])
        places = np.linspace(0, len(knots) - 1, _SPLIT * (len(knots) - 1) + 1)
        a = np.array([np.interp(places, np.arange(len(knots)), column) for column in knots.T]).T
        # The acceleration is straight between these points, so both sums are exact.
        step = angle / (len(a) - 1)
        v = np.cumsum(step * (a[:-1] + a[1:]) / 2, axis=0)
        s = np.cumsum(step * v - step**2 * (a[:-1] + 2 * a[1:]) / 6, axis=0)
        self.rise, self.bulge = s[-1], s + a[1:]
        self.jerks = np.diff(np.pad(np.eye(_KNOTS), ((1, 1), (0, 0))), axis=0) * 2 * (_KNOTS + 1) / angle

    def _solve(self, rows: list[tuple[Any, float, Any]], sign: float = 1) -> Any:
        """Least `sign`·t such that each matrix·x + factor·t ≤ bound; None if nothing does."""
        left = np.vstack([np.column_stack([matrix, np.full(len(matrix), factor)]) for matrix, factor, _ in rows])
        right = np.concatenate([np.full(len(matrix), bound) for matrix, _, bound in rows])
        result = linprog([*[0] * _KNOTS, sign], left, right, [[*self.rise, 0]], [self.shape.stroke], (None, None))
        return result.x if result.status == 0 else None

    def greatest_radius(self) -> float:
        return float(self._solve([(-self.bulge, 1, self.shape.low)], -1)[-1]) - _MARGIN * self.shape.stroke

    def least_jerk(self, radius: float) -> Any:
        """Of the laws with the least jerk, the one with the least acceleration."""
        round_enough = (-self.bulge, 0, self.shape.low - radius - _MARGIN * self.shape.stroke)
        jerks, each = np.vstack([self.jerks, -self.jerks]), np.vstack([np.eye(_KNOTS), -np.eye(_KNOTS)])
        if (first := self._solve([round_enough, (jerks, -1, 0)])) is None:
            return None
        second = self._solve([round_enough, (jerks, 0, first[-1] * (1 + 1e-6)), (each, -1, 0)])
        return (first if second is None else second)[:-1]
