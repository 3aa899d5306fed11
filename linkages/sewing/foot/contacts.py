"""The foot's elements as arrays: which of them act, and with what force.

*Strains* are a row of every element's compression, then of its derivative by the shaft's angle, and last a 1.
Within a mode every force is linear in them. A *mode* gives for each element that can go slack the straight stretch
of its curve that it is on, from 1, or 0 while it is slack.
"""

import math

import numpy as np

from camcore.arrays import Floats, Indices
from linkages.sewing.foot.model import Foot

_NO_FORCE = 1e-5  # N; a one-way damper starts only past it, so that rounding at rest does not switch it


class Contacts:
    def __init__(self, foot: Foot) -> None:
        elements = foot.elements
        self.reach = np.array([element.reach for element in elements], float)[:, foot.masses > 0]
        self.rests = np.array([element.rest for element in elements])
        self.is_cloth = np.array([element.share > 0 for element in elements])
        self.pulls = np.array([element.pulls for element in elements])
        self.clings = np.array([element.clings for element in elements])
        self.dampers = np.array([element.damping for element in elements])
        self.rows, self.loose = np.arange(len(elements)), np.flatnonzero(~self.pulls)
        self.lag = foot.loss / math.tau  # the cloth's damping by angle, over its slope
        # Each element's straight stretches, as force = slope · compression + offset. Only the cloth has several.
        compressions, forces, slopes = foot.cloth.compressions[:-1], foot.cloth.forces[:-1], foot.cloth.slopes
        self.slopes, self.offsets = np.zeros((2, len(elements), len(slopes) + 1))
        for n, element in enumerate(elements):
            if element.share:
                self.slopes[n, 1:] = slopes * element.share
                self.offsets[n, 1:] = (forces - slopes * compressions) * element.share
            else:
                self.slopes[n, 1], self.offsets[n, 1] = element.curve.slopes[0], element.preload
        self.offsets[~self.pulls & ~self.is_cloth, 1] -= _NO_FORCE
        self.knees = np.append(math.ulp(0), compressions[1:])  # at which each stretch begins
        self.last_stretches = np.where(self.is_cloth, len(slopes), 1)
        self._last_of_loose = self.last_stretches[self.loose]
        # On each stretch the cloth pushes while  compression + lag · its derivative  is above this.
        self._thresholds = np.append(0, compressions - forces / slopes)

    def strains_of_inputs(self, inputs: Floats) -> Floats:
        """With the foot at rest: for each step, the four coefficients of a cubic. `inputs` are `Foot.inputs`."""
        count = len(self.rows)
        strains = np.zeros((inputs.shape[1], 4, 2 * count + 1))
        for power in range(4):
            strains[:, power, :count] = inputs[power]
            if power:
                strains[:, power - 1, count:-1] = power * inputs[power]
        strains[:, 0, :count] += self.rests
        strains[:, 0, -1] = 1
        return strains

    def strains_of_state(self, speed: float) -> Floats:
        """A state times this is what it adds to the strains."""
        count, masses = self.reach.shape
        matrix = np.zeros((2 * masses, 2 * count + 1))
        matrix[:masses, :count], matrix[masses:, count:-1] = self.reach.T, self.reach.T / speed
        return matrix

    def dampings(self, speed: float) -> Floats:
        """Of each element on each stretch, by angle."""
        dampings = np.where(self.is_cloth[:, None], self.slopes * self.lag, self.dampers[:, None] * speed)
        dampings[:, 0] = 0
        return dampings

    def gauges(self, speed: float) -> Floats:
        """Strains times this are the readings that decide the mode.

        They are the compression of each element that can go slack, and then for each a measure of its push.
        """
        count, rows = len(self.rows), self.rows
        compression, push = np.eye(2 * count + 1, count), np.zeros((2 * count + 1, count))
        push[rows, rows] = np.where(self.is_cloth, 1, self.slopes[:, 1])
        push[count + rows, rows] = np.where(self.is_cloth, self.lag, self.dampers * speed)
        push[-1] = np.where(self.is_cloth, 0, self.offsets[:, 1])
        return np.hstack([compression[:, self.loose], np.where(self.clings, compression, push)[:, self.loose]])

    def modes(self, readings: Floats) -> Indices:
        """For each row of the gauges' readings."""
        compressions, pushes = readings[:, : len(self.loose)], readings[:, len(self.loose) :]
        if len(self.knees) == 1:
            return (np.minimum(compressions, pushes) > 0.0).view(np.int8)
        stretches = np.minimum(self.knees.searchsorted(compressions, "right"), self._last_of_loose)
        return stretches * (pushes > self._thresholds.take(stretches))

    def forces(self, strains: Floats, speed: float) -> tuple[Floats, Floats, Floats]:
        """Each element's compression, what it would give if it could also pull, and what it gives."""
        compressions, rates = strains[:, : len(self.rows)].copy(), strains[:, len(self.rows) : -1]
        stretches: Indices | int = 1
        if len(self.knees) > 1:
            stretches = np.clip(self.knees.searchsorted(compressions, "right"), 1, self.last_stretches)
        own = self.rows, stretches
        pushes = self.slopes[own] * compressions + self.offsets[own] + self.dampings(speed)[own] * rates
        acts = self.pulls | ((compressions > 0) & (self.clings | (pushes > 0)))
        return compressions, pushes, pushes * acts
