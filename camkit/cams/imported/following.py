"""Runs a follower on a contour as it is drawn, with its corners, its steps and its hollows."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from camcore.arrays import Points, cross, dot, runs_where
from camcore.geometry.bridging import outer_offset
from camcore.geometry.contour import Contour
from camcore.geometry.hull import hull
from camcore.geometry.offset import OffsetError, offset, with_corners
from camcore.geometry.probing import probes_of
from camcore.geometry.segments import Line, Segment, points_and_normals
from camcore.motion import Motion
from camkit.cams.followers.tip import Tip
from camkit.cams.imported.chaining import GAP
from camkit.cams.imported.measures import healed_wall
from camkit.cams.jams import CannotFollowError, Cause
from camkit.cams.rolling import roll

KINK = math.radians(0.1)  # edges that meet at less than this are tangent, but for the file's rounding
_LEAST_STEP = 2 * GAP  # a lower one only joins two edges that were meant to meet
_ALONG_AN_ARC = np.linspace(0, 1, 9)


def tightest_hollow(wall: Contour) -> float:
    """The least concave radius: 0 at an inside corner, and infinite if the wall is convex."""
    sharpest = 0.0
    for edge in with_corners(wall.edges, KINK):
        radius = edge.signed_radius
        if radius is None:
            sharpest = max(sharpest, float(-edge.local(probes_of(edge)).curvature.min()))
        elif math.copysign(1, radius) < 0:  # an inside corner has a radius of −0
            sharpest = max(sharpest, -1 / radius if radius else math.inf)
    return 1 / sharpest if sharpest else math.inf


def pitch_curve_of(wall: Contour, distance: float) -> Contour:
    """A roller bridges the hollows, notches and slots that it does not fit."""
    if not distance:
        return wall
    # Most walls need no more than each edge moved and trimmed to its neighbours, which is quicker.
    if not wall.is_smooth:
        with suppress(OffsetError):
            return offset(wall, distance, KINK, GAP)
    elif tightest_hollow(wall) > distance:
        moved = Contour(tuple(edge.offset(distance) for edge in with_corners(wall.edges, KINK)))
        if (dot(*_outline(moved.edges)) > 0).all():  # it meets each ray once, so it has passed through no neck
            return moved
    try:
        return outer_offset(healed_wall(wall), distance, KINK)
    except OffsetError:
        raise CannotFollowError(Cause.TOO_LARGE_FOR_HOLLOWS) from None


def reach_of(pitch_curve: Contour, is_face: bool) -> tuple[float, float]:
    """The least and the greatest distance from the axis at which a follower runs on it."""
    if not is_face or tightest_hollow(pitch_curve) == math.inf:
        return pitch_curve.radius_range()
    noses = hull(pitch_curve, GAP)
    sides = [Line(before.end, after.start) for before, after in pairwise([noses[-1], *noses])]
    return Contour((*noses, *sides)).radius_range()[0], pitch_curve.radius_range()[1]


def follow(pitch_curve: Contour, follower: Tip, sense: int, in_groove: bool = False) -> Motion:
    chain: list[Segment]
    if not follower.is_face:
        chain = list(pitch_curve.edges)
        _refuse_steps(chain, follower, sense, in_groove)
    elif tightest_hollow(pitch_curve) == math.inf:
        chain = with_corners(pitch_curve.edges, KINK)
    else:
        chain = hull(pitch_curve, GAP)
    motion = roll(chain, follower, sense).motion
    size = max(abs(edge.start) for edge in pitch_curve.edges)
    return replace(motion, rounding=(1.5 * KINK * size, 2e-4 * float(np.abs(motion.survey.a).max())))


def _outline(chain: Sequence[Segment]) -> tuple[Points, Points]:
    """Points along it in order, with their outward normals."""
    if all(edge.signed_radius is not None for edge in chain):
        points, normals = points_and_normals(chain, _ALONG_AN_ARC)
        return points.ravel(), normals.ravel()
    rows = [edge.local(probes_of(edge)) for edge in chain]
    return np.concatenate([row.points for row in rows]), -1j * np.concatenate([row.tangents for row in rows])


@np.errstate(invalid="ignore", divide="ignore")
def _refuse_steps(chain: Sequence[Segment], follower: Tip, sense: int, in_groove: bool) -> None:
    """Where the curve runs along the follower's own path, or overhangs it, the cam no longer says where that is."""
    points, normals = (own[::-sense] for own in _outline(chain))  # in the order that the follower meets them
    guide, upright = follower.guide, math.sin(KINK)
    centres = guide.on_circle(np.abs(points))
    ways = guide.place(guide.travel(centres))[1] * points / centres  # in which it is guided, as seen on the cam
    is_steep = dot(ways, normals) < upright
    order = np.roll(np.arange(len(points)), -int(is_steep.argmin()))
    runs = runs_where(is_steep[order])
    steps = []
    for first, last in runs.tolist():
        rows = order[first:last]
        radii = np.abs(points[rows])
        # A step is told by its first point, since under an overhang the curve may run either way. Its lip places it.
        if len(rows) == 1 or np.ptp(radii) > _LEAST_STEP:
            steps.append((sense * cross(ways[rows[0]], normals[rows[0]]) > 0, radii.max(), rows[radii.argmax()]))
    if not steps:
        return
    climbs, _, lip = max(steps)
    cause = Cause.STEP_UP if climbs else Cause.STEP_DOWN
    if in_groove or dot(np.sign(points), normals).min() >= upright:  # it is the follower that stands askew
        cause = Cause.PRESSURE_ANGLE
    raise CannotFollowError(cause, angle=float(sense * np.angle(centres[lip] / points[lip])))
