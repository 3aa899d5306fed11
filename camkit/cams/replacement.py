"""The linkage that moves the follower exactly as the cam does, while one arc touches it."""

import cmath
from typing import NamedTuple

import numpy as np

from camcore.arrays import Points
from camcore.geometry.segments import Arc
from camkit.cams.followers.tip import Replacement
from camkit.cams.run import Run


class Phase(NamedTuple):
    """One piece of a run, and the arc of the pitch curve that makes it."""

    run: Run
    piece: int
    arc: Arc
    name: str

    @property
    def is_dwell(self) -> bool:
        return abs(self.arc.center) <= 1e-9

    @property
    def linkage(self) -> Replacement:
        return self.run.follower.replacement(self.arc)

    @property
    def span(self) -> tuple[float, float]:
        breaks = self.run.motion.breaks
        return float(breaks[self.piece]), float(breaks[self.piece + 1])

    def travel(self, angle: float) -> float:
        return float(self.run.motion.evaluate(np.array(self.piece), np.array(angle)).s)

    def skeleton(self, angle: float) -> Points:
        pin = self.arc.center * cmath.rect(1, self.run.sense * angle)
        return self.run.follower.skeleton(self.arc, pin, self.travel(angle))
