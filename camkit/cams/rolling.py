"""From a cam to its motion: a follower rolled on a chain of arcs, lines and smooth curves.

While one arc touches the follower, the cam is a crank to that arc's centre. So each arc gives one analytic
piece. A curve acts as its circle of curvature at the point of contact.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.geometry.segments import Segment, points_and_normals
from camcore.motion import SAME_ANGLE, Motion, State, order_breaks
from camkit.cams.followers.tip import Osculating, Tip
from camkit.cams.jams import CannotFollowError, Cause

_PROBES = np.linspace(0, 1, 17)
_AT_ONCE = 500  # segments; one line or curve among them has them all taken one by one


class Rolled(NamedTuple):
    motion: Motion
    touching: Indices  # for each piece, the place in the chain of the segment that makes it


@np.errstate(invalid="ignore", divide="ignore")
def roll(pitch_curve: Sequence[Segment], follower: Tip, sense: int) -> Rolled:
    """The pitch curve runs ccw, and for a face it is convex. `sense` is 1 if the cam turns ccw, else -1."""
    rolled = roll_unsurveyed(pitch_curve, follower, sense)
    refuse_jams(rolled.motion.survey)
    return rolled


def refuse_jams(state: State) -> None:
    if not np.isfinite(state).all():
        raise CannotFollowError(Cause.PRESSURE_ANGLE)


@np.errstate(invalid="ignore", divide="ignore")
def roll_unsurveyed(pitch_curve: Sequence[Segment], follower: Tip, sense: int) -> Rolled:
    """For a caller that samples every piece itself, and gives what it finds to `refuse_jams`."""
    kept = np.array([n for n, segment in enumerate(pitch_curve) if not follower.passes_at_once(segment)])
    batches = ([pitch_curve[n] for n in kept[first : first + _AT_ONCE]] for first in range(0, len(kept), _AT_ONCE))
    bearings = np.concatenate([follower.bearings(*points_and_normals(batch, _PROBES)) for batch in batches])
    if not np.isfinite(bearings).all():
        raise CannotFollowError(Cause.CAM_OUT_OF_REACH)
    # Going ccw round the cam, each point must come to the follower at a smaller bearing than the last.
    steps = (np.diff(bearings, axis=1) + math.pi) % math.tau - math.pi
    if (steps > SAME_ANGLE).any():
        worst = np.unravel_index(steps.argmax(), steps.shape)
        raise CannotFollowError(Cause.PRESSURE_ANGLE, angle=float(sense * bearings[worst]))
    lasting = np.flatnonzero(steps.sum(axis=1) < -SAME_ANGLE)
    breaks, order = order_breaks(sense * bearings[lasting, -1 if sense > 0 else 0])
    touching = kept[lasting[order]]
    motion = Motion(breaks, _Rolling([pitch_curve[n] for n in touching], follower, sense, breaks))
    return Rolled(motion, touching)


class _Rolling:
    """Gives the follower's state in any piece, from the segment that touches it there."""

    def __init__(self, segments: Sequence[Segment], follower: Tip, sense: int, breaks: Floats) -> None:
        self.follower, self.sense, self.breaks = follower, sense, breaks
        self.curves = {piece: segment for piece, segment in enumerate(segments) if segment.signed_radius is None}
        self.tables: dict[int, tuple[Floats, Floats]] = {}  # for a curve: cam angles, and its t at each
        self.points = np.array([segment.start for segment in segments])
        self.normals = np.array([-1j * segment.tangent(0) for segment in segments])
        self.radii = np.array([segment.signed_radius for segment in segments], float)

    def __call__(self, pieces: Indices, angles: Floats) -> State:
        return self.follower.motion_on(self._circle(pieces, angles), self.sense, angles)

    @np.errstate(invalid="ignore", divide="ignore")
    def _circle(self, pieces: Indices, angles: Floats) -> Osculating:
        if not self.curves:
            return Osculating(self.points[pieces], self.normals[pieces], self.radii[pieces], 0.0)
        pieces, angles = np.broadcast_arrays(pieces, angles)
        points, normals, radii = (np.array(values[pieces]) for values in (self.points, self.normals, self.radii))
        slopes = np.zeros(angles.shape)
        for piece in self.curves.keys() & set(np.unique(pieces).tolist()):
            rows = pieces == piece
            local = self.curves[piece].local(self._parameters(piece, angles[rows]))
            points[rows], normals[rows] = local.points, -1j * local.tangents
            radii[rows], slopes[rows] = 1 / local.curvature, local.slope
        return Osculating(points, normals, radii, slopes)

    def _parameters(self, piece: int, angles: Floats) -> Floats:
        """The t at which a curve touches at those angles.

        A table starts so close that three steps along its slope reach rounding, where a bracketing search would
        evaluate the curve forty times.
        """
        middle = self.breaks[piece : piece + 2].mean()

        def angles_at(t: Floats) -> Floats:
            turned = self.sense * self.follower.bearings(*points_and_normals([self.curves[piece]], t))[0]
            return middle + (turned - middle + math.pi) % math.tau - math.pi

        if piece not in self.tables:
            even = np.linspace(0, 1, 257)[:: -self.sense]
            self.tables[piece] = angles_at(even), even
        known, table = self.tables[piece]
        t, slopes = np.interp(angles, known, table), np.interp(angles, known, np.gradient(table, known))
        for _ in range(3):
            t = np.clip(t - (angles_at(t) - angles) * slopes, 0, 1)
        return t
