"""The timing of a cam's one lobe, as engine builders give it."""

import math
from typing import NamedTuple

import numpy as np

from camcore.motion import Motion
from camcore.roots import boundary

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

    def span_over(level: float) -> tuple[float, float] | None:
        is_over = travel > level
        rises, falls = (np.flatnonzero(own & ~np.roll(own, 1)) for own in (is_over, ~is_over))
        if len(rises) != 1:
            return None

        def is_above(angle: float) -> bool:
            return bool(motion.at(np.array([angle])).s[0] > level)

        step, up, down = math.tau / _STEPS, angles[rises[0]], angles[falls[0]]
        opens, closes = boundary(is_above, up, up - step, 1e-7), boundary(is_above, down - step, down, 1e-7)
        return float(opens), float(opens + (closes - opens) % math.tau)

    span, top = span_over(base + checking_lift), span_over(float(travel.max()) - 0.01 * motion.stroke)
    if not span:
        return None
    highest = sum(top) / 2 if top else motion.extremes.highest.angle
    return Lobe(checking_lift, *span, span[0] + (highest - span[0]) % math.tau)
