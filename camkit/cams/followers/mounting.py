"""A follower as a design describes it, and how it comes to sit on a cam of a given size."""

import math
from typing import NamedTuple

from camkit.cams.followers.faces import SlidingFace, SwingingFace
from camkit.cams.followers.guides import Guide, Rocker, Slide
from camkit.cams.followers.roller import Roller
from camkit.cams.followers.tip import Tip
from camkit.cams.jams import CannotFollowError, Cause


class Mounting(NamedTuple):
    type: str
    radius: float = 0.0  # of a roller
    offset: float = 0.0
    arm: float | None = None
    pivot: complex | None = None
    is_finger: bool = False  # its type is "roller", as it moves like one

    @property
    def name(self) -> str:
        return "finger" if self.is_finger else self.type

    @property
    def has_jaws(self) -> bool:
        """Whether it holds the cam from both sides, which must then be of constant width."""
        return self.type in ("yoke", "fork")

    def seat(self, low: float, high: float, width: float | None = None) -> Tip:
        """On a cam whose surface lies between two radii. `width` is that of a constant-width cam."""
        if self.type in ("roller", "knife"):
            guide = self.centre_guide(low + self.radius, high + self.radius)
            return Roller(guide, self.radius, self.is_finger).seated(low)
        if self.has_jaws and width is None:
            raise CannotFollowError(Cause.WIDTH_NOT_CONSTANT)
        opening = width if self.has_jaws else None
        if self.pivot is None:
            return SlidingFace(Slide(self.offset), opening).seated(low)
        if abs(self.pivot) <= high:
            raise CannotFollowError(Cause.PIVOT_IN_THE_WAY, high)
        height = opening / 2 if opening else self.offset
        return SwingingFace(Rocker(self.pivot, self.arm or abs(self.pivot)), height, opening).seated(low)

    def centre_guide(self, low: float, high: float) -> Guide:
        """For a roller's centre that must travel between two radii."""
        if self.arm is None:
            if self.offset and abs(self.offset) >= low >= 0:
                raise CannotFollowError(Cause.LINE_MISSES_CAM, low)
            return Slide(self.offset)
        if self.pivot is None:
            if self.arm <= (high - low) / 2:
                raise CannotFollowError(Cause.ARM_TOO_SHORT, (high - low) / 2)
            return Rocker.central(self.arm, low, high)
        distance = abs(self.pivot)
        shortest, longest = max(distance - low, high - distance), distance + low
        if not shortest < self.arm < longest:
            best = math.sqrt(max(distance**2 - low * high, 0))
            raise CannotFollowError(Cause.ARM_OUT_OF_REACH, best if shortest < best < longest else None)
        return Rocker(self.pivot, self.arm)

    def chord(self, travel: float) -> float:
        """The straight distance between the two ends of that travel."""
        if not self.arm:
            return travel
        return 2 * self.arm * math.sin(min(travel / (2 * self.arm), math.pi / 2))
