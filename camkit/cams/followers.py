"""A follower is a tip on a guide."""

import cmath
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from camcore.arrays import Points
from camkit.cams.guides import Guide, Rocker


class CannotFollowError(Exception):
    """The follower cannot stay on the cam. The message says why, and what would cure it."""

    def __init__(self, message: str, angle: float | None = None) -> None:
        super().__init__(message)
        self.angle = angle


@dataclass(frozen=True)
class Roller:
    """Its centre is the guided point. With no radius it is a knife edge."""

    guide: Guide
    radius: float

    def seated(self, base_radius: float) -> "Roller":
        """With s = 0 where it touches the base circle."""
        with np.errstate(invalid="ignore", divide="ignore"):
            point = complex(self.guide.on_circle(np.float64(base_radius + self.radius)))
        if not cmath.isfinite(point):
            raise CannotFollowError("it cannot reach the base circle")
        return replace(self, guide=self.guide.resting_at(point))


@dataclass(frozen=True)
class Face:
    """A flat face, square to the guide's path and `height` beyond the guided point.

    With an `opening` it is the upper jaw of a yoke or a fork.
    """

    guide: Guide
    height: float = 0.0
    opening: float | None = None

    def normal_at(self, support: Any) -> Points:
        """The face's normal when it is so far from the axis."""
        if not isinstance(self.guide, Rocker):
            return np.full(np.shape(support), 1j)
        return self.normal_on(0j, support)

    def normal_on(self, center: Any, radius: Any) -> Points:
        """The normal of a swinging face that touches a circle."""
        assert isinstance(self.guide, Rocker)
        spoke = center - self.guide.pivot
        cosine = (self.height - radius) / np.abs(spoke)
        return np.sign(spoke) * (cosine + 1j * self.guide.turn * np.sqrt(1 - cosine**2))

    def seated(self, base_radius: float) -> "Face":
        guide = self.guide
        if not isinstance(guide, Rocker):
            return replace(self, guide=guide.resting_at(1j * (base_radius - self.height)))
        with np.errstate(invalid="ignore", divide="ignore"):
            normal = complex(self.normal_at(np.float64(base_radius)))
        if not cmath.isfinite(normal):
            raise CannotFollowError("its face cannot reach the base circle")
        return replace(self, guide=replace(guide, rest=-1j * guide.turn * normal))


Tip: TypeAlias = Roller | Face
