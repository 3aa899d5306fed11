"""Drawn outlines whose edges are no more exact than a measurement: traced from a picture, or of rounded arcs."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from camcore.arrays import Floats
from camcore.geometry.segments import Arc, Circular
from camkit.cams.fitting.chords import Chords
from camkit.cams.fitting.noise import Noise, noise_of
from camkit.cams.fitting.outlines import Fitted, fit_outline
from camkit.cams.fitting.rows import in_order
from camkit.cams.imported.following import KINK

_MANY_ARCS = 24
_SLIGHT = math.radians(4)
_FEWEST = 360  # points that are taken from the edges


def slight_kinks(segments: Sequence[Circular]) -> Floats:
    """Between the arcs of an outline that has many, and no corner that is plainly meant."""
    if sum(isinstance(segment, Arc) for segment in segments) < max(_MANY_ARCS, len(segments) / 2):
        return np.zeros(0)
    kinks = np.abs([cmath.phase(b.tangent(0) / a.tangent(1)) for a, b in pairwise([segments[-1], *segments])])
    return kinks[kinks > KINK] if kinks.max() < _SLIGHT else np.zeros(0)


def fit_traced(segments: Sequence[Circular], given: float | None) -> tuple[Fitted, Noise]:
    """Through points along the edges. Their ends are left out, since those of a pixel's steps lie farthest off."""
    count = math.ceil(_FEWEST / len(segments))
    along = np.concatenate([segment.trace((np.arange(count) + 0.5) / count)[0] for segment in segments])
    rows, _ = in_order(np.angle(along), np.abs(along))
    # Neighbours share their error, so it is measured on points that lie apart.
    stride = max(1, len(rows.angles) // 120)
    noise = Noise(noise_of(rows.angles[::stride], rows.values[::stride]).least, shared=stride)
    points = rows.values * np.exp(1j * rows.angles)
    return fit_outline([Chords(np.append(points, points[0]), is_closed=True)], noise, given, is_drawn=False), noise
