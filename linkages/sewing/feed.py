"""What a rack does to the cloth. Paths are evenly spaced round a turn; each row is one candidate."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Points
from linkages.kinematics.groups import Pair
from linkages.kinematics.jets import Joints, along, phasor

FLAT_SHARE = 0.7  # of the travel


@dataclass(frozen=True)
class Rack:
    name: str
    tooth: str  # the middle one
    bar: Pair  # a line that is rigid with it
    length: float  # from the front tooth to the rear
    angle: float  # of the teeth's line, from the bar
    upper: bool
    plate: float | None  # the height at which it meets the cloth; None is halfway up its path

    def paths(self, joints: Joints, stitches: int = 1) -> "ToothPaths":
        middle = joints[self.tooth]
        half = along(joints[self.bar[1]] - joints[self.bar[0]], phasor(self.angle) * self.length / 2)
        halfway = (middle.imag.max(axis=-1, keepdims=True) + middle.imag.min(axis=-1, keepdims=True)) / 2
        plate = halfway if self.plate is None else halfway * 0 + self.plate
        return ToothPaths(middle, half + 0 * middle, plate, -1 if self.upper else 1, stitches)


@dataclass(frozen=True, eq=False)
class ToothPaths:
    middle: Points
    half: Points  # from the middle tooth to one end
    plate: Floats
    toward: int  # 1 if it rises into the cloth, −1 if it sinks
    stitches: int  # in a cycle

    @cached_property
    def height(self) -> Floats:
        """Of the middle tooth, into the cloth."""
        return self.toward * (self.middle.imag - self.plate)

    @cached_property
    def _working(self) -> Floats:
        return share_above(self.height)

    @property
    def working_angle(self) -> Any:
        return self._working.mean(axis=-1) * math.tau

    @property
    def stitch(self) -> Any:
        """Positive toward +X."""
        x = self.middle.real
        return (self._working * (np.roll(x, -1, axis=-1) - x)).sum(axis=-1) / self.stitches

    @property
    def lift(self) -> Any:
        return self.height.max(axis=-1)

    @property
    def tilt(self) -> Floats:
        """The height of one end tooth over the other, all through the turn."""
        return 2 * self.half.imag

    def top(self, share: float = FLAT_SHARE, count: int = 141) -> Floats:
        """Heights of the path's working side, at even steps over the middle of its travel."""
        x, height = np.atleast_2d(np.nan_to_num(self.middle.real), np.nan_to_num(self.height))
        rows, size = np.arange(len(x))[:, None], x.shape[1]
        x = (x - x.min(axis=1, keepdims=True)) / np.maximum(np.ptp(x, axis=1, keepdims=True), 1e-12)
        # Rows are set apart along X, so that one interpolation serves them all.
        wanted, sides = 2 * rows + np.linspace(0.5 - share / 2, 0.5 + share / 2, count), []
        for way in (1, -1):
            order = (x.argmin(axis=1)[:, None] + way * np.arange(size)) % size
            onward = np.maximum.accumulate(x[rows, order], axis=1) + 2 * rows
            sides.append(np.interp(wanted, onward.ravel(), height[rows, order].ravel()))
        first = sides[0].mean(axis=1, keepdims=True) >= sides[1].mean(axis=1, keepdims=True)
        return np.where(first, *sides).reshape(*self.middle.shape[:-1], count)


def share_above(height: Floats) -> Floats:
    """For each step round the turn, the share of it in which the height is positive."""
    return _share_between(height, np.roll(height, -1, axis=-1))


def _share_between(height: Floats, following: Floats) -> Floats:
    rise = np.abs(height) + np.abs(following)
    return (np.maximum(height, 0) + np.maximum(following, 0)) / np.maximum(rise, 1e-300)


def ranges_above(height: Floats) -> list[tuple[float, float]]:
    """The ranges of angle in which a periodic height is positive. One may end past 2π."""
    above, step = height > 0, math.tau / len(height)
    if above.all():
        return [(0.0, math.tau)]
    rows = np.flatnonzero(above != np.append(above[1:], above[0]))
    shares, falls = _share_between(height[rows], height[(rows + 1) % len(height)]), above[rows]
    starts, ends = (rows + 1 - shares)[~falls] * step, (rows + shares)[falls] * step
    if above[0]:  # the first fall ends the last range
        ends = np.append(ends[1:], ends[0] + math.tau)
    return list(zip(starts.tolist(), ends.tolist(), strict=True))


def ranges_of_travel(travel: Floats, height: Floats) -> Floats:
    """For each row, the greatest range of a travel within one stretch in which a periodic height is positive."""
    travel, height = np.atleast_2d(*np.broadcast_arrays(travel, height))
    above, shares = height > 0, share_above(height)
    following, step = np.roll(above, -1, axis=1), np.roll(travel, -1, axis=1) - travel
    # Each step that is above in part gives the travel at both ends of that part.
    ends = travel + step * np.where(above, 0, 1 - shares), travel + step * np.where(following, 1, shares)
    rises = np.cumsum(following & ~above, axis=1)
    stretches, found = rises % np.maximum(rises[:, -1:], 1), np.zeros(len(travel))
    for stretch in range(stretches.max() + 1):
        within = (above | following) & (stretches == stretch)
        highest = np.max(np.maximum(*ends), axis=1, where=within, initial=-np.inf)
        found = np.fmax(found, highest - np.min(np.minimum(*ends), axis=1, where=within, initial=np.inf))
    return found


class Ellipse(NamedTuple):
    """The tooth path that gives a stitch, a lift and a working angle."""

    stitch: float
    lift: float
    working_angle: float

    @property
    def rise(self) -> float:
        """Its vertical half-axis."""
        return self.lift / (1 - math.cos(self.working_angle / 2))

    def points(self, from_top: Floats) -> Points:
        """With the plate at y = 0 and the top at x = 0, moving toward +X there."""
        across = self.stitch / (2 * math.sin(self.working_angle / 2))
        return across * np.sin(from_top) + 1j * (self.lift + self.rise * (np.cos(from_top) - 1))
