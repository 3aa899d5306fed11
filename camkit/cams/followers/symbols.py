"""The bars and rings that a follower's outline is drawn from."""

import numpy as np

from camcore.arrays import Points


def ring(center: complex, radius: float) -> Points:
    return center + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 49))


def bar(start: complex, end: complex, half_width: float) -> Points:
    across = 1j * half_width * (end - start) / abs(end - start)
    return np.array([start + across, end + across, end - across, start - across, start + across])
