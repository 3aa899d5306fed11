"""How far the slider-cranks, the usual shortcut for a rocker, are from its exact four-bars."""

from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.motion import Motion, State
from camkit.cams.carrier.track import Track
from camkit.cams.followers.guides import Slide
from camkit.cams.followers.roller import Roller
from camkit.cams.rolling import roll


class SliderCranks(NamedTuple):
    """A radial roller on the same track, with each move shifted to start on time."""

    track: Track
    motion: Motion

    @classmethod
    def on(cls, track: Track) -> "SliderCranks":
        radial = Roller(Slide(0.0, track.base_radius), track.program.roller)
        return cls(track, roll(track.pitch_curve.segments, radial, track.run.sense).motion)

    def at(self, steps: Indices, since_start: Floats) -> State:
        """`steps` count from 0."""
        run = self.track.run
        lead = np.pi / 2 - np.angle(run.follower.guide.on_circle(self.track.radii[steps]))
        return self.motion.at(self.track.program.starts(steps) + since_start + run.sense * lead)

    def displacement_error(self) -> float:
        """The greatest difference from the rocker's travel."""
        program = self.track.program
        steps = program.moving[:, None]
        since = self.track.durations[steps] * np.linspace(0, 1, 65)
        exact = self.track.run.motion.at(program.starts(steps) + since).s
        return float(np.abs(self.at(steps, since).s - exact).max(initial=0))
