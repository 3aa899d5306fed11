"""Where the cloth is, and how far it creeps, while the needle is in it."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from camcore.arrays import Floats, Points
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.track import Track
from camkit.cams.run import Run


class Moving(Protocol):
    """A track's motion, whether or not the track is cut yet."""

    @property
    def program(self) -> Program: ...

    @property
    def durations(self) -> Floats: ...

    @property
    def run(self) -> Run: ...


class Timing(NamedTuple):
    """When the needle leaves the cloth and enters it again, in cam angles from the start of a step."""

    leaves: float
    enters: float
    pitch: float

    def entries(self, track: Track) -> Floats:
        """The cloth's position as the needle enters after each step's move."""
        starts = self.pitch * np.arange(len(track.radii))
        return track.program.lever * track.run.motion.at(starts + self.enters).s

    def creep(self, track: Moving) -> Floats:
        """For each step, the range of the cloth's travel from the needle's entry until it leaves again."""
        # Each move goes one way, so the extremes lie at the ends, or at a step's start between them.
        moments = np.clip(self.pitch * np.array([-1, 0, 1, 2]), self.enters, self.leaves + self.pitch)
        starts = self.pitch * np.arange(len(track.durations))[:, None]
        return abs(track.program.lever) * np.ptp(track.run.motion.at(starts + moments).s, axis=1)


def needle_timing(tracks: Sequence[Moving], in_cloth: float, leaves_at: float | None) -> Timing:
    """The two figures are in steps. With no `leaves_at`, the longest move is centred in the needle's time out."""
    pitch = tracks[0].program.pitch
    out = pitch * (1 - in_cloth)
    if leaves_at is None:
        leaves = (max(float(track.durations.max()) for track in tracks) - out) / 2
    else:
        leaves = pitch * ((leaves_at + 0.5) % 1 - 0.5)
    return Timing(leaves, leaves + out, pitch)


def sewn_points(asked: Points, tracks: Sequence[Track], timing: Timing | None) -> Points:
    """Where the needle enters the cloth at each level, placed as the pattern is."""
    sewn = asked.copy()
    for track in tracks:
        program = track.program
        if program.by_travel:
            entries = (timing or Timing(0, program.pitch, program.pitch)).entries(track)
            axis = 1 if program.name.lower() == "x" else 1j
            wanted = (asked / axis).real
            origin = wanted.min() if program.lever > 0 else wanted.max()
            sewn += axis * (origin + np.roll(entries, 1) - wanted)
    return sewn
