"""A working load over a turn."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats
from camcore.findings import Remark
from camcore.motion import NUDGE


class WorkingLoad(NamedTuple):
    """Straight lines through its forces, which are N: real along a path, or complex in a plane."""

    angles: Floats  # rising, over one turn or over a linkage's span; an angle stands twice where the force steps
    forces: NDArray[Any]
    remarks: tuple[Remark, ...] = ()  # on how its file was read

    @classmethod
    def steady(cls, force: complex, during: tuple[float, float] | None = None) -> "WorkingLoad":
        """`during` is in degrees, and may run through 360. None is the whole turn."""
        start, end = during or (0, 360)
        end = start + ((end - start) % 360 or 360)
        if end == start + 360:
            return cls(np.array([0, math.tau]), np.array([force, force]))
        return cls(np.radians([start, end, end, start + 360]), np.array([force, force, 0, 0]))

    @property
    def breaks(self) -> Floats:
        """Where it steps or kinks."""
        return self.angles if (self.forces != self.forces[0]).any() else np.zeros(0)

    @property
    def slopes(self) -> bool:
        """Whether it changes anywhere other than by a step."""
        return bool(((np.diff(self.angles) > 0) & (np.diff(self.forces) != 0)).any())

    def at(self, angles: Floats, side: Any = 1) -> NDArray[Any]:
        """`side` is −1 or 1 for the value before or after a step."""
        nudge = side * NUDGE
        wrapped = self.angles[0] + (angles + nudge - self.angles[0]) % math.tau
        row = np.clip(np.searchsorted(self.angles, wrapped, side="right") - 1, 0, len(self.angles) - 2)
        share = (wrapped - nudge - self.angles[row]) / np.maximum(np.diff(self.angles)[row], NUDGE)
        return self.forces[row] + np.diff(self.forces)[row] * np.clip(share, 0, 1)
