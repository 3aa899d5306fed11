"""A result's motions at any angles, as arrays."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.motion import SAME_ANGLE
from camcore.units import by_time, number
from camkit.studies.study import Movement


@dataclass(frozen=True, eq=False)
class MotionValues:
    """Each array has the shape of the angles that were asked for."""

    angle_deg: Floats
    s_mm: Floats
    v_m_s: Floats
    a_m_s2: Floats
    j_m_s3: Floats
    pressure_angle_deg: Floats


class Motion:
    """The movement of a follower along its path, or of a linkage's output."""

    def __init__(self, name: str, movement: Movement) -> None:
        self.name, self._movement = name, movement

    def at(self, degrees: ArrayLike) -> MotionValues:
        """At angles of the cam or the shaft. At a jump it gives the value after it."""
        motion, speed, jerk, periodic = self._movement
        asked = np.array(degrees, float)
        angles = checked_radians(asked, None if periodic else (motion.breaks[0], motion.breaks[-1])).ravel()
        if periodic:
            pieces, angles = motion.locate(angles)
        else:
            pieces = np.searchsorted(motion.breaks[1:-1], angles + SAME_ANGLE, side="right")
        state = motion.evaluate(pieces, angles)
        if jerk:
            state = state._replace(j=jerk(motion, pieces, angles))
        rates = (state[order] * by_time(order, speed) for order in (1, 2, 3))
        columns = state.s, *rates, np.degrees(state.pressure)
        return MotionValues(asked, *(np.reshape(column + 0.0, asked.shape) for column in columns))

    def __repr__(self) -> str:
        return f"<Motion {self.name!r}>"


def checked_radians(degrees: Floats, span: tuple[float, float] | None) -> Floats:
    """With no span the motion repeats, and the angles come back within the first turn."""
    if not np.isfinite(degrees).all():
        raise DesignError(f"The angle {degrees[~np.isfinite(degrees)][0]} is not a number of degrees.")
    if span is None:
        return np.radians(degrees % 360)
    angles = np.radians(degrees)
    outside = (angles < span[0] - SAME_ANGLE) | (angles > span[1] + SAME_ANGLE)
    if outside.any():
        first, last = (number(math.degrees(end), 9) for end in span)
        raise DesignError(
            f"The angle {degrees[outside][0]:g}° is outside this linkage's motion, which does not repeat. "
            f"Use {first}° to {last}°."
        )
    return np.clip(angles, *span)
