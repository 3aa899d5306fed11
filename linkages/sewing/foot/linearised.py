"""The rigid foot by harmonic linearisation: the compression is taken as a mean and one harmonic."""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.roots import root
from linkages.sewing.foot.model import Foot

_PHASES = (np.arange(720) + 0.5) * math.tau / 720


class Balance(NamedTuple):
    """For one amplitude of the compression."""

    backbone: float  # the frequency of free vibration, rad/s
    speeds: list[float]  # at which the racks' first harmonic drives it that far


def excitation(foot: Foot) -> tuple[float, float]:
    """The mean and the first harmonic of the height under the sole."""
    patches = [e for e in foot.elements if e.share and e.reach[0] and e.drive and e.x < foot.length / 2]
    height = np.sum([e.share * np.maximum(e.drive.heights, 0) for e in patches if e.drive], axis=0)
    mean, first = np.fft.rfft(height)[:2] / len(height)
    return float(mean.real), float(2 * abs(first))


def balance(foot: Foot, amplitude: float) -> Balance:
    """`amplitude` is in mm. The cloth stands as the spring and the loss that give its force's first harmonic."""
    (raised, driven), cloth = excitation(foot), foot.cloth

    def swing(mean: float) -> Floats:
        return mean + amplitude * np.sin(_PHASES)

    def unbalanced(mean: float) -> float:
        return float(cloth.force(swing(mean)).mean()) - foot.weight - foot.spring * (raised + foot.rest - mean)

    pressed = swing(root(unbalanced, -amplitude, amplitude + foot.rest + raised + 1, 2e-12))
    stretch = np.clip(np.searchsorted(cloth.compressions, pressed) - 1, 0, len(cloth.slopes) - 1)
    stiffness = 2 * float((cloth.force(pressed) * np.sin(_PHASES)).mean()) / amplitude
    loss = foot.loss / math.tau * 2 * float((cloth.slopes[stretch] * (pressed > 0) * np.cos(_PHASES) ** 2).mean())
    # amplitude · |cloth + foot| = driven · |foot|, where each stands for its force over its displacement.
    own = np.array([-foot.mass, 1j * (foot.damping + foot.rising_damping / 2), foot.spring])
    both = own + np.array([0, 0, complex(stiffness, loss)])
    squares = amplitude**2 * np.convolve(both, both.conj()) - driven**2 * np.convolve(own, own.conj())
    speeds = sorted(float(speed.real) for speed in np.roots(squares.real) if abs(speed.imag) < 1e-9 < speed.real)
    return Balance(math.sqrt((stiffness + foot.spring) / foot.mass), speeds)
