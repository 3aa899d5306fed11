"""The angles at which a mechanism is solved."""

import math
from functools import cache
from typing import Any

import numpy as np

from camcore.arrays import Floats, Points
from camcore.motion import Motion, State


class Shaft:
    """`side` is −1 or 1 for the limit from before or after, at an angle where a cam's motion jumps."""

    __slots__ = ("_phasor", "angles", "derivatives", "side")

    def __init__(self, angles: Any, derivatives: bool = False, side: Any = 1, phasor: Points | None = None) -> None:
        self.angles, self.derivatives, self.side, self._phasor = angles, derivatives, side, phasor

    @classmethod
    def even(cls, count: int, derivatives: bool = False) -> "Shaft":
        """So many equal steps round the turn."""
        angles, phasor = _even_steps(count)
        return cls(angles, derivatives, 1, phasor)

    @property
    def phasor(self) -> Points:
        if self._phasor is None:
            self._phasor = np.exp(1j * self.angles)
        return self._phasor

    def part(self, rows: slice) -> "Shaft":
        side = self.side[rows] if np.ndim(self.side) else self.side
        return Shaft(self.angles[rows], self.derivatives, side, self.phasor[rows])

    def follow(self, motion: Motion, cam_angles: Floats) -> State:
        """A cam's motion, on this shaft's side of any jump."""
        return motion.evaluate(*motion.beside(cam_angles, self.side))


@cache
def _even_steps(count: int) -> tuple[Floats, Points]:
    angles = np.arange(count) * (math.tau / count)
    return angles, np.exp(1j * angles)
