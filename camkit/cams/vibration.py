"""How much an elastic follower still rings when a move ends."""

import math
from itertools import groupby

import numpy as np

from camcore.arrays import Floats
from camcore.motion import Motion

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_MOST_PANELS = 2000
_MOST_MOVES = 24  # those with the greatest acceleration


def moves(motion: Motion) -> list[list[int]]:
    """The pieces of each stretch between dwells. Moves that are alike count once."""
    order = np.roll(np.arange(len(motion.trends)), -int(np.argmin(motion.trends != 0))).tolist()
    runs = [list(run) for moving, run in groupby(order, key=lambda piece: motion.trends[piece] != 0) if moving]
    alike = {round(float(np.abs(motion.survey.a[run]).mean()), 7): run for run in runs}
    return [alike[size] for size in sorted(alike, reverse=True)[:_MOST_MOVES]]


def residual(motion: Motion, frequencies: Floats) -> Floats:
    """The amplitude after the worst move, from rest and undamped, at each natural frequency in radians per radian.

    It is the size of the velocity's Fourier transform over the move.
    """
    widths, worst = np.diff(motion.breaks), np.zeros(len(frequencies))
    for run in moves(motion):
        total, start = np.zeros(len(frequencies), complex), 0.0
        for piece in run:
            panels = min(_MOST_PANELS, 4 + math.ceil(widths[piece] * frequencies.max() / math.pi))
            x = ((np.arange(panels)[:, None] + (_NODES + 1) / 2) * widths[piece] / panels).ravel()
            speeds = motion.evaluate(np.array(piece), motion.breaks[piece] + x).v * np.tile(_WEIGHTS, panels)
            total += np.exp(-1j * np.outer(frequencies, start + x)) @ speeds * widths[piece] / (2 * panels)
            start += widths[piece]
        worst = np.maximum(worst, np.abs(total))
    return worst
