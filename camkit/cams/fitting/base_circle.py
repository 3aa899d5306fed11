"""The arc among a cam's points that may be one of its dwells, wherever their origin is."""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Points
from camkit.cams.fitting.circles import centre_of, circle_through, reach

_SHORT, _LONG, _WHOLE = np.radians([30, 140, 340]).tolist()
_STARTS = 36


class LongArc(NamedTuple):
    center: complex
    radius: float
    sweep: float


def longest_arc(points: Points, tolerance: float) -> LongArc | None:
    """Of those about a point within the ring, whose points come in their order round it."""
    once = points[:: max(1, len(points) // 360)]
    count, ring = len(once), np.tile(once, 3)
    first = last = count
    for start in range(count, 2 * count, max(1, count // _STARTS)):
        to_beat = start + last - first
        if (end := reach(ring, start, start + count - 1, tolerance, to_beat)) > to_beat:
            first, last = start, end
    quarter = (last - first) // 4
    circle = circle_through(ring[first + quarter : last + 1 - quarter] if quarter > 3 else ring[first : last + 1])
    if abs(circle[0]) < 1e-9:
        return None
    center, radius = centre_of(circle), 0.5 / abs(circle[0])
    angles = np.unwrap(np.angle(ring - center))
    sweep = float(np.ptp(angles[first : last + 1]))
    if abs(angles[count] - angles[0]) < math.pi or not _SHORT < sweep < _WHOLE:
        return None
    misses = np.abs(ring - center) - radius
    if sweep < _LONG:
        # A smooth crest leaves its circle as the fourth power of the distance, or at best the sixth. Sixteen times the
        # tolerance then lengthens it by a half or more, and a true arc by less.
        loose = np.abs(misses) < 16 * tolerance
        ends = np.flatnonzero(np.r_[True, ~loose, True]) - 1
        after = int(np.searchsorted(ends, (first + last) // 2))
        if last - first < max(8, (0.72 if sweep < math.pi / 2 else 0.69) * (ends[after] - ends[after - 1] - 2)):
            return None
    return LongArc(center, radius, sweep)
