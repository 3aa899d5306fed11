"""From the push that a follower needs to what happens where it touches its cam."""

import math
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.standards.materials import Material
from camkit.cams.duty import NO_FORCE, Duty, Position

_CORNER = 1e5  # 1/mm; a surface that bends more sharply has a corner


class Pressing(NamedTuple):
    force: Floats  # N along the normal; negative on the other wall, or where an open cam would have to pull
    torque: Floats  # N·m, on the cam's own shaft
    stress: Floats  # MPa; infinite on a corner


def hertz(force: Any, width: float, curvature: Any, first: Material, second: Material) -> Any:
    """The peak pressure of a line contact, MPa: √(F·E*·k / (π·width)), after Hertz.

    k is the sum of both surfaces' curvatures, and 1/E* the sum of (1 − ν²)/E of both materials.
    """
    modulus = 1 / sum((1 - material.poisson**2) / material.modulus for material in (first, second))
    return np.sqrt(np.abs(force) * modulus * curvature / (math.pi * width))


def pressing(duty: Duty, position: Position, push: Floats) -> Pressing:
    run, follower, state = duty.run, duty.run.follower, duty.state(position)
    front = back = follower.contact(run.sense, state)
    inner, outer = follower.wall_curvatures(front, run.half_width)
    if run.mate:
        back = run.mate.contact(position.pieces, position.angles)
        outer = follower.wall_curvatures(back, run.half_width)[0]
    force = push / np.abs(np.where(push >= 0, front.lever, back.lever))
    borne = np.maximum(force, 0) if run.is_open else force
    curvature = follower.curvature + np.where(push >= 0, inner, outer)
    stress = hertz(borne, duty.train.width, np.maximum(curvature, 0), *duty.train.materials)
    on_a_corner = (curvature > _CORNER) & (np.abs(borne) > NO_FORCE)
    return Pressing(force, push * state.v / 1000, np.where(on_a_corner, np.inf, stress))
