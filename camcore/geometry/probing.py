"""Looking along a segment closely enough to miss none of its hollows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from camcore.arrays import Floats, runs_where
from camcore.geometry.segments import Local, Segment
from camcore.roots import boundaries

_FEWEST = np.linspace(0, 1, 33)


def probes_of(segment: Segment) -> Floats:
    """Values of t: for a curve, two to each chord that keeps within 0.001 mm of it."""
    if segment.signed_radius is not None:
        return _FEWEST
    return np.linspace(0, 1, max(len(_FEWEST), 2 * segment.chords(0.001) + 1))


def stretches_where(curve: Segment, holds: Callable[[Local], Any]) -> list[tuple[float, float]]:
    """The first and the last t of each stretch along which a condition holds."""
    t = np.linspace(0, 1, 4 * len(probes_of(curve)) - 3)
    runs = runs_where(holds(curve.local(t)))
    if not len(runs):
        return []
    inside = t.take(runs - np.array([0, 1])).ravel()
    outside = t.take(runs - np.array([1, 0]), mode="clip").ravel()
    ends = boundaries(lambda at: holds(curve.local(at)), inside, outside, 1e-9).reshape(-1, 2)
    return [(first, last) for first, last in ends.tolist() if first < last]
