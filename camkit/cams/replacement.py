"""The linkage that moves the follower exactly as the cam does, while one arc touches it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points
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


def skeletons(phases: Sequence[Phase], places: Indices, angles: Floats) -> Points:
    """A row for each angle: the linkage of the phase in that place of the list. All are of one run."""
    run, pieces = phases[0].run, np.array([phase.piece for phase in phases])[places]
    radii, centres = np.array([phase.arc.radius for phase in phases]), np.array([phase.arc.center for phase in phases])
    pins = centres[places] * np.exp(1j * run.sense * angles)
    return run.follower.skeleton(radii[places], pins, run.motion.evaluate(pieces, angles).s)
