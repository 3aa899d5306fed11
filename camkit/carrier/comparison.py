"""How far the slider-cranks, the usual shortcut for a rocker, are from its exact four-bars."""

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.motion import Motion, State
from camcore.units import by_time
from camkit.cams.followers import Roller
from camkit.cams.guides import Slide
from camkit.cams.rolling import roll
from camkit.carrier.groove import Groove


class SliderCranks:
    """A radial roller in the same groove, with each move shifted to start on time."""

    def __init__(self, groove: Groove) -> None:
        self.groove = groove
        slider = Roller(Slide(0.0, groove.base_radius), groove.program.roller)
        self.motion: Motion = roll(groove.centre_line.circular, slider, groove.run.sense).motion

    def at(self, steps: Indices, since_start: Floats) -> State:
        """`steps` count from 0."""
        run = self.groove.run
        lead = np.pi / 2 - np.angle(run.follower.guide.on_circle(self.groove.radii[steps]))
        return self.motion.at(steps * self.groove.program.pitch + since_start + run.sense * lead)

    def keys(self) -> dict[str, float]:
        """Its entry in the report."""
        groove, run, peaks = self.groove, self.groove.run, self.motion.extremes
        steps = groove.program.moving[:, None]
        since = groove.durations[steps] * np.linspace(0, 1, 65)
        apart = np.abs(self.at(steps, since).s - run.motion.at(steps * groove.program.pitch + since).s)
        return {
            "peak_velocity_m_s": peaks.velocity.value * by_time(1, run.speed),
            "peak_acceleration_m_s2": peaks.acceleration.value * by_time(2, run.speed),
            "peak_pressure_angle_deg": float(np.degrees(peaks.pressure.value)),
            "displacement_difference_mm": float(apart.max(initial=0)),
            "acceleration_difference_percent": 100
            * (peaks.acceleration.value / run.motion.extremes.acceleration.value - 1),
        }
