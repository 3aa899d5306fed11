"""The rating life of a follower's roller, after ISO 281.

Nine in ten last (C / P)^p million turns. C is the dynamic load rating, and P the p-th power mean of the force, weighted
by the roller's turning. The roller is taken to roll without slip.
"""

import math
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camkit.cams.contact import pressing
from camkit.cams.duty import Duty
from camkit.cams.run import Run

EXPONENTS = {"needle": 10 / 3, "roller": 10 / 3, "ball": 3.0}


def life(duty: Duty, pushes: Floats) -> float:
    """In hours, for the push at the nodes of the steps; of a conjugate pair's two rollers, the shorter."""
    run, positions, bearing = duty.run, duty.positions, duty.train.bearing
    assert bearing
    force = pressing(duty, positions, pushes).force
    rollers = [(np.maximum(force, 0), _spin(duty, run, 1))]
    if run.in_groove:
        rollers = [(np.abs(force), _spin(duty, run, np.where(force >= 0, 1, -1)))]
    elif run.mate:
        rollers.append((np.maximum(-force, 0), _spin(duty, run.mate, 1)))
    # The share of its life that a roller uses up, in millionths for each turn of the cycle.
    wear = max(duty.steps.mean((load / bearing.rating) ** bearing.exponent * spin) for load, spin in rollers)
    turns_an_hour = duty.speed * 3600 / math.tau
    return 1e6 / (wear * turns_an_hour) if wear > 1e-100 else math.inf


def _spin(duty: Duty, run: Run, wall: Any) -> Floats:
    """By the cycle's angle."""
    positions = duty.positions
    return run.spin(run.motion.evaluate(positions.pieces, positions.angles), wall) * positions.rate
