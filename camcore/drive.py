"""What a mechanism asks of its motor, and does to its frame, at a steady speed."""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points
from camcore.steps import Steps, tops


class Torque(NamedTuple):
    """In N·m."""

    peak: float  # either way
    mean: float
    rms: float
    energy_swing: float  # J: the range of ∫ (torque − mean) dθ

    @classmethod
    def over(cls, steps: Steps, torques: Floats) -> "Torque":
        mean = steps.mean(torques)
        return cls(greatest_size(torques), mean, math.sqrt(steps.mean(torques**2)), steps.swing(torques - mean))

    def geared(self, ratio: float) -> "Torque":
        """On a shaft that turns so many times as fast. The energy is the same."""
        return Torque(self.peak / ratio, self.mean / ratio, self.rms / ratio, self.energy_swing)


class Drive(NamedTuple):
    torque: Torque  # on the driving shaft
    speed: float  # of that shaft, rad/s
    shaking_force: float  # N: the greatest sum of the inertia forces
    shaking_moment: float  # N·m

    def flywheel(self, steadiness: float) -> float:
        """The inertia in kg·m² that keeps the speed's range within that share of its mean."""
        return self.torque.energy_swing / (steadiness * self.speed**2)


def greatest_size(values: Floats | Points) -> float:
    """Of a quantity that is given at the nodes of steps."""
    if np.iscomplexobj(values):
        return math.sqrt(tops(np.abs(values) ** 2).max())
    return float(max(tops(values.real).max(), tops(-values.real).max()))
