"""The paths that a follower can take. Its travel s is measured along the path, away from the axis."""

import math
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from camcore.arrays import Floats, Points, dot


class Guide(Protocol):
    @property
    def pivot(self) -> complex | None:
        """None if the follower slides."""

    @property
    def arm(self) -> float:
        """From the pivot to the guided point; infinite if the follower slides."""

    @property
    def curvature(self) -> float:
        """Of the path: positive if it turns ccw as the follower rises."""

    @property
    def inward(self) -> complex:
        """The direction, from a pivot, in which an arm has its least travel."""

    def place(self, s: Any) -> tuple[Points, Points]:
        """The guided point, and the unit tangent of its path."""

    def pose(self, s: Any) -> tuple[Points, Points]:
        """The turn and the shift that carry the follower from rest to s."""

    def travel(self, point: Any) -> Floats:
        """The s of a point of the path."""

    def resting_at(self, point: complex) -> "Guide":
        """With s = 0 at that point of the path."""

    def on_circle(self, radius: Any) -> Points:
        """Where the path is so far from the axis; NaN if it never is."""

    def meet(self, curvature: Any, gradient: Any, level: Any) -> Points:
        """Where the path leaves the circle or line  curvature·|p|²/2 + gradient·p + level = 0."""


@dataclass(frozen=True)
class Slide:
    """Along +Y at x = offset, with s = 0 at y = rest."""

    offset: float = 0.0
    rest: float = 0.0

    pivot = None
    arm = math.inf
    curvature = 0.0
    inward = -1j

    def place(self, s: Any) -> tuple[Points, Points]:
        return self.offset + 1j * (self.rest + s), np.full(np.shape(s), 1j)

    def pose(self, s: Any) -> tuple[Points, Points]:
        return np.ones(np.shape(s), complex), 1j * s

    def travel(self, point: Any) -> Floats:
        return point.imag - self.rest

    def resting_at(self, point: complex) -> "Slide":
        return Slide(self.offset, point.imag)

    def on_circle(self, radius: Any) -> Points:
        return self.offset + 1j * np.sqrt(radius * radius - self.offset**2)

    def meet(self, curvature: Any, gradient: Any, level: Any) -> Points:
        # With x fixed, the circle is a quadratic in y. Each form of its root is taken where it does not cancel.
        constant = curvature * self.offset**2 / 2 + gradient.real * self.offset + level
        root = np.sqrt(gradient.imag**2 - 2 * curvature * constant)
        y = np.where(gradient.imag > 0, -2 * constant / (gradient.imag + root), (root - gradient.imag) / curvature)
        return self.offset + 1j * y


@dataclass(frozen=True)
class Rocker:
    """About a pivot, with s = 0 when the arm points along `rest`."""

    pivot: complex
    arm: float
    rest: complex = 1

    @classmethod
    def central(cls, arm: float, low: float, high: float) -> "Rocker":
        """With the pivot on +X that puts both ends of the swing, at those radii, on the Y axis."""
        return cls(complex(math.sqrt(arm**2 - (high - low) ** 2 / 4), (low + high) / 2), arm)

    @property
    def turn(self) -> int:
        """The way that the arm turns as the follower rises: 1 for ccw. It works on the +Y side of the cam."""
        return -1 if self.pivot.real >= 0 else 1

    @property
    def curvature(self) -> float:
        return self.turn / self.arm

    @property
    def inward(self) -> complex:
        return -self.pivot

    def place(self, s: Any) -> tuple[Points, Points]:
        direction = self.rest * np.exp(1j * self.curvature * s)
        return self.pivot + self.arm * direction, 1j * self.turn * direction

    def pose(self, s: Any) -> tuple[Points, Points]:
        factor = np.exp(1j * self.curvature * s)
        return factor, self.pivot * (1 - factor)

    def travel(self, point: Any) -> Floats:
        return np.angle((point - self.pivot) / self.rest) / self.curvature

    def resting_at(self, point: complex) -> "Rocker":
        return replace(self, rest=(point - self.pivot) / self.arm)

    def on_circle(self, radius: Any) -> Points:
        return self.meet(1.0, 0j, -radius * radius / 2)

    def meet(self, curvature: Any, gradient: Any, level: Any) -> Points:
        # Put p = pivot + arm·u in the circle's equation: it fixes the cosine between u and the gradient at the pivot.
        at_pivot = gradient + curvature * self.pivot
        constant = curvature * (abs(self.pivot) ** 2 + self.arm**2) / 2 + dot(gradient, self.pivot) + level
        cosine = -constant / (self.arm * np.abs(at_pivot))
        return self.pivot + self.arm * np.sign(at_pivot) * (cosine - 1j * self.turn * np.sqrt(1 - cosine**2))
