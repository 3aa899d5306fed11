"""What a linkage may be required to do, whatever the linkage. Lengths are mm and angles radians."""

from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points

_LEAST_ARM = 10.0  # mm, for poses that hardly move from their place


class Guidance(NamedTuple):
    """Points that a joint must pass; with `directions`, the poses of a link."""

    points: Points
    directions: Floats | None = None
    angles: Floats | None = None  # of the shaft at each; None for any
    ordered: bool = True
    given_arm: float | None = None

    @property
    def spread(self) -> float:
        return float(np.abs(self.points[:, None] - self.points).max())

    @property
    def arm(self) -> float:
        """A direction is missed by the arc at this radius."""
        return self.given_arm or max(self.spread, _LEAST_ARM)

    @property
    def size(self) -> float:
        return self.spread if self.directions is None else max(self.spread, self.arm)


class Stroke(NamedTuple):
    """From one end of an output's travel to the other: an angle for a rocker, and else a length."""

    size: float
    time_ratio: float | None = None
    slow: int = 0  # 1 if the slower way is the rising one, −1 if the falling one, and 0 for either

    def ratio_of(self, rising_over_falling: Floats) -> Floats:
        """Under 1 if the wrong way is the slower."""
        if self.slow:
            return rising_over_falling**self.slow
        return np.maximum(rising_over_falling, 1 / rising_over_falling)

    def misses(self, size: Floats, rising_over_falling: Floats) -> Floats:
        """As shares, along the last axis."""
        shares = [size / self.size]
        if self.time_ratio == 1:  # with no fold at the very value that is wanted
            shares.append(rising_over_falling)
        elif self.time_ratio:
            shares.append(self.ratio_of(rising_over_falling) / self.time_ratio)
        return np.concatenate(shares, axis=-1) - 1


class Function(NamedTuple):
    """An output at some angles of the shaft, from any zero: angles for a rocker, and else lengths."""

    angles: Floats
    values: Floats
    swings: bool

    @property
    def size(self) -> float:
        return float(np.ptp(self.values))

    def misses(self, outputs: Floats) -> Floats:
        """With the zero that fits best."""
        apart = outputs - self.values
        if self.swings:
            apart = np.angle(np.exp(1j * (apart - apart[..., :1])))
        return apart - apart.mean(axis=-1, keepdims=True)
