"""The timing of a cam's one lobe, as engine builders give it."""

import math
from typing import NamedTuple

import numpy as np

from camcore.motion import Motion
from camcore.roots import boundaries

_STEPS = 1440
_SHORTEST_BASE = 1 / 6  # of the turn, for which the follower must rest at its lowest


class Lobe(NamedTuple):
    """Cam angles, rising from where it opens."""

    checking_lift: float
    opens: float
    closes: float
    highest: float  # the middle of its top

    @property
    def duration(self) -> float:
        return self.closes - self.opens

    @property
    def centre_line(self) -> float:
        return (self.opens + self.closes) / 2


def lobe_of(motion: Motion, checking_lift: float) -> Lobe | None:
    """None unless the follower rises once from a base circle, and past that lift."""
    angles = np.arange(_STEPS) * math.tau / _STEPS
    travel = motion.at(angles).s
    resting = travel[travel < travel.min() + 0.02 * motion.stroke]
    if len(resting) < _SHORTEST_BASE * _STEPS:
        return None
    base = float(np.median(resting))

    def crossings(level: float) -> list[tuple[float, float, float]]:
        """Where it rises past that level, and where it falls: an angle above, and one below. None unless just once."""
        is_over = travel > level
        rises, falls = (np.flatnonzero(own & ~np.roll(own, 1)) for own in (is_over, ~is_over))
        if len(rises) != 1:
            return []
        step, up, down = math.tau / _STEPS, angles[rises[0]], angles[falls[0]]
        return [(level, up, up - step), (level, down - step, down)]

    if not (ends := crossings(base + checking_lift)):
        return None
    levels, above, below = np.array(ends + crossings(float(travel.max()) - 0.01 * motion.stroke)).T
    found = boundaries(lambda own: motion.at(own).s > levels, above, below, 1e-7).reshape(-1, 2).tolist()
    span, *top = [(opens, opens + (closes - opens) % math.tau) for opens, closes in found]
    highest = sum(top[0]) / 2 if top else motion.extremes.highest.angle
    return Lobe(checking_lift, *span, span[0] + (highest - span[0]) % math.tau)
