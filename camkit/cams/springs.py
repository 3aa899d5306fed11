"""The spring that an open cam needs."""

import math
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.roots import boundary
from camcore.units import decimals_for
from camkit.cams import speeds
from camkit.cams.duty import NO_FORCE, Duty, at_speed, least_between
from camkit.cams.elastic import ElasticTrain

_SOFTEST = 0.2  # of the force that is needed, by which it grows over the stroke; a softer spring is too long to fit


class Spring(NamedTuple):
    preload: float  # N, at zero travel
    rate: float  # N/mm


def advised_spring(duty: Duty, elastic: ElasticTrain | None, top: float, margin: float) -> Spring | None:
    """In place of the train's own. None if no spring is enough.

    At every speed up to `top` times the design's, it leaves a push of `margin` times the greatest pull that the cam
    would need with no spring. Of all such springs it has the least greatest push. Its rate is chosen for the rigid
    train, and its preload is then raised as far as an elastic one needs.
    """
    if (duty.impacts < 0).any():
        return None
    own = duty.train

    def without_spring(parts: Floats, travels: Floats) -> Floats:
        return np.array([parts[0] - own.preload - own.spring_rate * travels, parts[1], parts[2]])

    travels = duty.states.s
    bare = without_spring(duty.pushes, travels)
    least, most = least_between(bare, 0, top), np.maximum(bare[0], at_speed(bare, top))
    reserve = margin * max(-least.min(), 0)
    rate = _rounded_up(_best_rate(travels.ravel(), least.ravel() - reserve, most.ravel()))

    def lacking(angles: Floats, side: Any, parts: Floats) -> list[Floats]:
        s = duty.state(duty.position(angles, side)).s
        return [reserve - least_between(without_spring(parts, s), 0, top) - rate * s]

    preload = max(duty.peaks(lacking)[0].value, 0.0)
    if elastic:
        sprung = elastic.with_spring(rate, preload - own.preload, travels)
        preload += max(reserve - speeds.weakest(sprung, speeds.SLOWEST, top).push, 0) / sprung.preload_share
    return Spring(_rounded_up(preload), rate) if math.isfinite(preload) else None


def _best_rate(travels: Floats, least: Floats, most: Floats) -> float:
    """With the preload that lifts `least` to zero, the greatest push is convex in the rate. This bisects its slope."""
    if least.min() > -NO_FORCE or np.ptp(travels) < 1e-6:
        return 0.0

    def stiffer_is_better(rate: float) -> bool:
        weakest = np.argmin(least + rate * travels)
        needs_preload = least[weakest] + rate * travels[weakest] < 0
        return bool(needs_preload and travels[np.argmax(most + rate * travels)] < travels[weakest] + 1e-9)

    stiffest = 4 * float(most.max() - least.min()) / float(np.ptp(travels))
    rate = boundary(stiffer_is_better, 0.0, stiffest, 1e-6 * stiffest)
    return max(0.0 if rate > 0.999 * stiffest else rate, -_SOFTEST * float(least.min()) / float(np.ptp(travels)))


def _rounded_up(value: float) -> float:
    """To three figures, which is closer than a spring is made."""
    scale = 10 ** decimals_for(value, 3)
    return math.ceil(value * scale) / scale if value > NO_FORCE else 0.0
