"""From a motion to the cam that gives it: the envelope of the follower, as the cam sees it."""

import cmath
import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.geometry.contour import COINCIDENT, Contour
from camcore.geometry.segments import Arc, Curve, Line, Local, Segment
from camcore.motion import Motion, State
from camkit.cams.followers.roller import Roller
from camkit.cams.followers.tip import Tip
from camkit.cams.pieces import Piecewise


def as_motion(law: Piecewise, follower: Tip | None = None, sense: int = 1) -> Motion:
    """Of a law that fills the turn from angle 0. Only its pressure angle depends on the follower, and is 0 without."""
    return Motion(np.append(law.breaks[:-1], math.tau), partial(_state, law, follower, sense))


def _state(law: Piecewise, follower: Tip | None, sense: int, pieces: Indices, angles: Floats) -> State:
    s, v, a, j = law.at(pieces, angles - law.breaks[pieces])
    if follower is None:
        return State(s, v, a, j, np.zeros_like(s))
    if isinstance(follower, Roller):  # it has a formula that spares the rest of the contact
        return State(s, v, a, j, follower.pressure(sense, s, v))
    return State(s, v, a, j, follower.contact(sense, (s, v, a, j)).pressure)


def flank(law: Piecewise, first: int, last: int, follower: Tip, sense: int) -> Segment:
    """The pitch curve during the pieces from `first` up to `last`, running ccw. A dwell is an arc."""
    shape = partial(_flank_shape, law, first, last, follower, sense)
    if law.moves(first, last):
        return Curve(shape)
    start = complex(shape(np.zeros(1)).points[0])
    return Arc(0j, abs(start), cmath.phase(start), float(law.breaks[last] - law.breaks[first]))


def _flank_shape(law: Piecewise, first: int, last: int, follower: Tip, sense: int, t: Floats) -> Local:
    start, end = law.breaks[first], law.breaks[last]
    if sense > 0:  # the follower then runs clockwise round the cam
        start, end = end, start
    angles = start + (end - start) * t
    contact, back = follower.contact(sense, law.along(angles, first, last)), np.exp(-1j * sense * angles)
    tangents = 1j * contact.normal * back
    rates = tangents * contact.speed * (end - start)
    return Local(contact.point * back, rates, tangents, contact.curvature, contact.slope)


def pitch_curve(law: Piecewise, ends: Sequence[int], follower: Tip, sense: int) -> Contour:
    """With one flank up to each of those pieces. Where the velocity steps, a face lies along a straight side."""
    flanks = [flank(law, first, last, follower, sense) for first, last in pairwise([0, *ends])][::-sense]
    chain: list[Segment] = []
    for segment, following in pairwise([*flanks, flanks[0]]):
        chain.append(segment)
        if abs(following.start - segment.end) > COINCIDENT:
            chain.append(Line(segment.end, following.start))
    return Contour(tuple(chain))
