"""The motion of a follower on a chain of arcs, lines and smooth curves.

While one arc touches the follower, the cam is a crank to that arc's centre. So each arc gives one analytic
piece, whose derivatives come from differentiating the condition of contact. A curve acts as its circle of
curvature at the point of contact; only the jerk also feels how that circle changes.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross, dot
from camcore.geometry.segments import Arc, Curve, Line, Segment
from camcore.motion import SAME_ANGLE, Motion, State, order_breaks
from camkit.cams.followers import CannotFollowError, Face, Roller, Tip
from camkit.cams.guides import Rocker

_PROBES = np.linspace(0, 1, 17)


class Rolled(NamedTuple):
    motion: Motion
    touching: Indices  # for each piece, the place in the chain of the segment that makes it


def roll(chain: Sequence[Segment], follower: Tip, sense: int) -> Rolled:
    """`chain` runs ccw: for a roller it is the path of its centre, for a face the cam's convex outline.

    `sense` is 1 if the cam turns ccw, else -1.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        kept = np.array([n for n, segment in enumerate(chain) if _takes_time(segment, follower)])
        segments = [chain[n] for n in kept]
        bearings = _bearings(follower, *map(np.array, zip(*(_probe(s, _PROBES) for s in segments), strict=True)))
        if not np.isfinite(bearings).all():
            raise CannotFollowError("it cannot reach every part of the cam")
        # A bearing is the angle by which the cam must turn ccw to bring a point under the follower.
        steps = (np.diff(bearings, axis=1) + math.pi) % math.tau - math.pi
        if (steps > SAME_ANGLE).any():
            jammed = np.unravel_index(steps.argmax(), steps.shape)
            raise CannotFollowError("the pressure angle reaches 90°, so it jams", sense * bearings[jammed])
        lasting = np.flatnonzero(steps.sum(axis=1) < -SAME_ANGLE)
        breaks, order = order_breaks(sense * bearings[lasting, -1 if sense > 0 else 0])
        picked = lasting[order]
        touched = _Touched([segments[n] for n in picked], follower, sense, breaks)
        law = _roller_law(touched, follower) if isinstance(follower, Roller) else _face_law(touched, follower)
        motion = Motion(breaks, law)
        if not np.isfinite(motion.survey).all():
            raise CannotFollowError("the pressure angle reaches 90°, so it jams")
    return Rolled(motion, kept[picked])


def _takes_time(segment: Segment, follower: Tip) -> bool:
    """A centre passes a corner at once, and a face passes a straight side at once."""
    return segment.length > 1e-12 if isinstance(follower, Roller) else not isinstance(segment, Line)


def _probe(segment: Segment, shares: Floats) -> tuple[Points, Any]:
    """Points, and the outward normals there."""
    if isinstance(segment, Arc):
        spokes = np.exp(1j * (segment.angle + segment.sweep * shares))
        return segment.center + segment.radius * spokes, segment.turn * spokes
    if isinstance(segment, Line):
        return segment.trace(shares)[0], np.full(np.shape(shares), -1j * segment.tangent(0))
    local = segment.at(shares)
    return local.points, -1j * local.tangents


def _bearings(follower: Tip, points: Points, normals: Points) -> Floats:
    if isinstance(follower, Roller):
        return np.angle(follower.guide.on_circle(np.abs(points)) / points)
    return np.angle(follower.normal_at(dot(normals, points)) / normals)


class _Touched:
    """The circle or line that touches the follower in each piece, on the cam as it is drawn."""

    def __init__(self, segments: Sequence[Segment], follower: Tip, sense: int, breaks: Floats) -> None:
        self.follower, self.sense, self.breaks = follower, sense, breaks
        self.curves = {n: segment for n, segment in enumerate(segments) if isinstance(segment, Curve)}
        self.tables: dict[int, tuple[Floats, Floats]] = {}
        self.points = np.array([segment.start for segment in segments])
        self.normals = np.array([-1j * segment.tangent(0) for segment in segments])
        self.radii = np.array([s.turn * s.radius if isinstance(s, Arc) else np.inf for s in segments])

    def at(self, pieces: Indices, angles: Floats) -> tuple[Points, Points, Floats, Any]:
        """A point of it, its normal there, its signed radius, and the slope of its curvature."""
        if not self.curves:
            return self.points[pieces], self.normals[pieces], self.radii[pieces], 0.0
        pieces, angles = np.broadcast_arrays(pieces, angles)
        points, normals, radii = (np.array(values[pieces]) for values in (self.points, self.normals, self.radii))
        slopes = np.zeros(angles.shape)
        for piece in self.curves.keys() & set(np.unique(pieces).tolist()):
            rows = pieces == piece
            local = self.curves[piece].at(self._shares(piece, angles[rows]))
            points[rows], normals[rows], slopes[rows] = local.points, -1j * local.tangents, local.slope
            radii[rows] = 1 / local.curvature
        return points, normals, radii, slopes

    def _shares(self, piece: int, angles: Floats) -> Floats:
        """Where a curve touches at those angles: from a table, and then by the chord method."""
        middle = self.breaks[piece : piece + 2].mean()

        def angles_at(shares: Floats) -> Floats:
            turned = self.sense * _bearings(self.follower, *_probe(self.curves[piece], shares))
            return middle + (turned - middle + math.pi) % math.tau - math.pi

        if piece not in self.tables:
            shares = np.linspace(0, 1, 257)[:: -self.sense]
            self.tables[piece] = angles_at(shares), shares
        known, table = self.tables[piece]
        shares, slopes = np.interp(angles, known, table), np.interp(angles, known, np.gradient(table, known))
        for _ in range(3):
            shares = np.clip(shares - (angles_at(shares) - angles) * slopes, 0, 1)
        return shares


def _roller_law(touched: _Touched, roller: Roller) -> Callable[[Indices, Floats], State]:
    guide, bend, sense = roller.guide, roller.guide.curvature, touched.sense

    @np.errstate(invalid="ignore", divide="ignore")
    def evaluate(pieces: Indices, angles: Floats) -> State:
        # The circle as  F(p) = curvature·|p|²/2 + m·p + level = 0,  which holds for a line as well.
        start, outward, radius, slope = touched.at(pieces, angles)
        curvature = 1 / radius
        level = curvature * np.abs(start) ** 2 / 2 - dot(outward, start)
        m = (outward - curvature * start) * np.exp(1j * sense * angles)
        m1 = 1j * sense * m
        p = guide.meet(curvature, m, level)
        s = guide.travel(p)
        tangent = guide.place(s)[1]
        normal = m + curvature * p
        along, across = dot(tangent, normal), cross(tangent, normal)
        v = -dot(m1, p) / along
        p1 = tangent * v
        a = -(curvature * v * v + 2 * dot(m1, p1) + bend * v * v * across - dot(m, p)) / along
        p2 = tangent * (a + 1j * bend * v * v)
        rest = 3 * (curvature * v * a - dot(m, p1) + dot(m1, p2) + bend * v * a * across) - dot(m1, p)
        rest = rest + slope * cross(normal, p1 - 1j * sense * p) ** 3
        return State(s, v, a, bend**2 * v**3 - rest / along, sense * np.arctan2(across, along))

    return evaluate


def _face_law(touched: _Touched, face: Face) -> Callable[[Indices, Floats], State]:
    guide, sense = face.guide, touched.sense

    @np.errstate(divide="ignore")
    def evaluate(pieces: Indices, angles: Floats) -> State:
        start, outward, radius, slope = touched.at(pieces, angles)
        c = (start - radius * outward) * np.exp(1j * sense * angles)
        growth = -slope * radius**3  # of the radius, as the normal turns
        if not isinstance(guide, Rocker):
            s, v = c.imag + (radius - face.height - guide.rest), sense * c.real
            return State(s, v, -c.imag, -v - sense * growth, np.zeros_like(s))
        normal = face.normal_on(c, radius)
        # In the face's own frame the real part lies along its normal.
        c, spoke = c / normal, (c - guide.pivot) / normal
        c1 = 1j * sense * c
        w1 = -c1.real / spoke.imag
        w2 = (w1 * w1 * spoke.real - 2 * w1 * c1.imag + c.real) / spoke.imag
        w3 = (
            w1**3 + (3 * (w1 * w2 * spoke.real - w2 * c1.imag + w1 * w1 * c1.real + w1 * c.imag) + c1.real) / spoke.imag
        )
        w3 = w3 - growth * (w1 - sense) ** 3 / spoke.imag
        s = guide.travel(guide.pivot - 1j * guide.turn * normal)
        pressure = sense * np.arctan(face.height / spoke.imag)
        return State(s, w1 / guide.curvature, w2 / guide.curvature, w3 / guide.curvature, pressure)

    return evaluate
