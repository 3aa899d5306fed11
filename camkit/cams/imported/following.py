"""Runs a follower on a contour as it is drawn, with its corners and its hollows."""

import math
from dataclasses import replace

import numpy as np

from camcore.arrays import dot
from camcore.geometry.biarcs import as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.offset import OffsetError, offset, with_corners
from camcore.geometry.segments import Arc, Segment
from camcore.motion import Motion
from camcore.roots import boundary
from camkit.cams.followers.tip import Tip
from camkit.cams.imported.chaining import GAP
from camkit.cams.jams import CannotFollowError, Cause
from camkit.cams.rolling import roll

KINK = math.radians(0.1)  # edges that meet at less than this are tangent, but for the file's rounding
_PROBES = np.linspace(0, 1, 33)
_NORMALS = 14_400


def tightest_hollow(wall: Contour) -> float:
    """The least concave radius: 0 at an inside corner, and infinite if the wall is convex."""
    sharpest = 0.0
    for edge in with_corners(wall.edges, KINK):
        radius = edge.signed_radius
        if radius is None:
            sharpest = max(sharpest, float(-edge.local(_PROBES).curvature.min()))
        elif math.copysign(1, radius) < 0:  # an inside corner has a radius of −0
            sharpest = max(sharpest, -1 / radius if radius else math.inf)
    return 1 / sharpest if sharpest else math.inf


def pitch_curve_of(wall: Contour, distance: float) -> Contour:
    """A roller bridges the hollows that it does not fit."""
    if not distance:
        return wall
    if wall.is_smooth and tightest_hollow(wall) > distance:
        return Contour(tuple(edge.offset(distance) for edge in with_corners(wall.edges, KINK)))
    try:
        return offset(as_arcs(wall, GAP / 4).contour, distance, KINK, GAP)
    except OffsetError:
        raise CannotFollowError(Cause.TOO_LARGE_FOR_HOLLOWS) from None


def follow(pitch_curve: Contour, follower: Tip, sense: int) -> Motion:
    chain: list[Segment]
    if not follower.is_face:
        chain = list(pitch_curve.edges)
    elif tightest_hollow(pitch_curve) == math.inf:
        chain = with_corners(pitch_curve.edges, KINK)
    else:
        chain = _hull(as_arcs(pitch_curve, GAP / 4).contour)
    motion = roll(chain, follower, sense).motion
    size = max(abs(edge.start) for edge in pitch_curve.edges)
    return replace(motion, rounding=(1.5 * KINK * size, 2e-4 * float(np.abs(motion.survey.a).max())))


def _hull(wall: Contour) -> list[Segment]:
    """The stretches of convex arcs and corners that a face can touch."""
    arcs = [edge for edge in with_corners(wall.edges, 1e-9) if isinstance(edge, Arc) and edge.sweep > 0]

    def reach(arc: Arc, normals: float | np.ndarray) -> np.ndarray:
        middle = arc.angle + arc.sweep / 2
        nearest = middle + np.clip((normals - middle + math.pi) % math.tau - math.pi, -arc.sweep / 2, arc.sweep / 2)
        return dot(np.exp(1j * normals), arc.center + arc.radius * np.exp(1j * nearest))

    step = math.tau / _NORMALS
    best, winners = np.full(_NORMALS, -np.inf), np.zeros(_NORMALS, int)
    for n, arc in enumerate(arcs):
        rows = np.arange(math.ceil(arc.angle / step), math.floor((arc.angle + arc.sweep) / step) + 1) % _NORMALS
        better = rows[reach(arc, rows * step) > best[rows]]
        best[better], winners[better] = reach(arc, better * step), n
    changes = np.flatnonzero(winners != np.roll(winners, 1)).tolist()

    def handover(row: int) -> float:
        """The exact normal at which the face passes from one arc to the next."""
        before, after = arcs[winners[row - 1]], arcs[winners[row]]
        are_neighbours = abs(before.end - after.start) < GAP and (winners[row] - winners[row - 1]) % len(arcs) == 1
        beyond = math.remainder(after.angle - row * step, math.tau)
        if are_neighbours and abs(beyond) <= step:
            return row * step + beyond
        return boundary(lambda at: bool(reach(before, at) >= reach(after, at)), (row - 1) * step, row * step, 1e-12)

    normals = list(map(handover, changes))
    ends = [*normals[1:], normals[0] + math.tau]
    return [
        replace(arcs[winners[row]], angle=first, sweep=last - first)
        for row, first, last in zip(changes, normals, ends, strict=True)
    ]
