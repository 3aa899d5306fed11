"""How well arcs stand in for a smooth wall."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.geometry.biarcs import all_as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.offset import with_corners
from camcore.motion import jump_sizes
from camcore.peaks import tabulated
from camkit.cams.rolling import refuse_jams, roll_unsurveyed
from camkit.cams.run import Run


class Approximation(NamedTuple):
    tolerance: float  # within which the arcs were asked to keep to the walls
    arcs: int
    deviation: float  # of the arcs from the walls
    follower_deviation: float  # of the follower, rolled on the arcs, from its motion
    jumps: Sequence[float]  # the sizes of the steps in acceleration that the arcs bring back


def approximate(run: Run, walls: Sequence[Contour], wanted: float, finer: Sequence[float] = ()) -> Approximation:
    """Arcs so close to the walls that the follower, rolled on them, also keeps within the tolerance.

    `finer` are other tolerances at which the walls will be wanted as arcs.
    """
    lever = run.follower.contact(run.sense, run.motion.survey).lever
    tolerance = wanted * min(1.0, float(np.abs(lever).min())) * 0.95
    fits = all_as_arcs(walls, tolerance, finer)
    pitch_curve = [segment.offset(run.half_width) for segment in with_corners(fits[0].contour.segments, 1e-7)]
    motion = roll_unsurveyed(pitch_curve, run.follower, run.sense).motion

    def compared(pieces: Indices, angles: Floats) -> list[Floats]:
        state = motion.evaluate(pieces, angles)
        refuse_jams(state)
        return [state.s - run.motion.at(angles).s, state.a]

    angles = motion.breaks[:-1, None] + np.diff(motion.breaks)[:, None] * np.linspace(0, 1, 17)
    strays, accelerations = tabulated(compared, np.arange(len(angles))[:, None], angles)
    return Approximation(
        tolerance,
        sum(len(fit.contour.edges) for fit in fits),
        max(fit.deviation for fit in fits),
        float(np.abs(strays).max()),
        jump_sizes(accelerations),
    )
