"""Where the cloth is, and how far it creeps, while the needle is in it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from camcore.arrays import Floats
from camkit.carrier.design import Needle
from camkit.carrier.groove import Groove


@dataclass(frozen=True)
class Timing:
    """Cam angles from the start of a step."""

    leaves: float
    enters: float
    pitch: float

    @classmethod
    def of(cls, needle: Needle, grooves: Sequence[Groove]) -> "Timing":
        pitch = grooves[0].program.pitch
        out = pitch * (1 - needle.in_cloth / 360)
        if needle.leaves_at is None:
            leaves = (max(float(groove.durations.max()) for groove in grooves) - out) / 2
        else:
            leaves = pitch * ((needle.leaves_at + 180) % 360 - 180) / 360
        return cls(leaves, leaves + out, pitch)

    def entries(self, groove: Groove) -> Floats:
        """The cloth's position as the needle enters after each step's move."""
        starts = self.pitch * np.arange(len(groove.radii))
        return groove.program.table.lever * groove.run.motion.at(starts + self.enters).s

    def creep(self, groove: Groove) -> Floats:
        """For each step, the range of the cloth's travel from the needle's entry until it leaves again."""
        # Each move goes one way, so the extremes lie at the ends, or at a step's start between them.
        moments = np.clip(self.pitch * np.array([-1, 0, 1, 2]), self.enters, self.leaves + self.pitch)
        starts = self.pitch * np.arange(len(groove.radii))[:, None]
        return abs(groove.program.table.lever) * np.ptp(groove.run.motion.at(starts + moments).s, axis=1)
