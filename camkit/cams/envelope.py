"""The cam that gives a follower a motion: the envelope of the follower as the cam sees it."""

import cmath
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross, dot
from camcore.geometry.contour import COINCIDENT, Contour
from camcore.geometry.segments import Arc, Curve, Line, Local, Segment
from camcore.motion import Motion, State
from camkit.cams.followers import Face, Roller, Tip
from camkit.cams.guides import Rocker
from camkit.cams.laws import Pieces


class Contact(NamedTuple):
    """In the machine's frame. The point is a roller's centre, or where a face touches."""

    point: Points
    normal: Points
    speed: Floats  # at which the point runs ccw round the cam, by the cam's angle
    curvature: Floats  # of its path on the cam; positive where convex
    slope: Floats  # of that curvature, by length
    lever: Floats  # how fast the follower yields along the normal, for its travel
    pressure: Floats


@np.errstate(invalid="ignore", divide="ignore")
def contact(follower: Tip, sense: int, motion: Sequence[Floats]) -> Contact:
    """`motion` is the travel and its three derivatives."""
    return (
        _of_roller(follower, sense, *motion[:4])
        if isinstance(follower, Roller)
        else _of_face(follower, sense, *motion[:4])
    )


def _of_roller(roller: Roller, sense: int, s: Floats, v: Floats, a: Floats, j: Floats) -> Contact:
    (point, tangent), bend, spin = roller.guide.place(s), roller.guide.curvature, -1j * sense
    p1, p2 = tangent * v, tangent * (a + 1j * bend * v * v)
    p3 = tangent * (j - bend**2 * v**3 + 3j * bend * v * a)
    first, second, third = p1 + spin * point, p2 + 2 * spin * p1 - point, p3 + 3 * spin * p2 - 3 * p1 - spin * point
    speed = np.abs(first)
    normal, curvature = -spin * first / speed, -sense * cross(first, second) / speed**3
    slope = cross(first, third) / speed**4 + 3 * sense * curvature * dot(first, second) / speed**3
    return Contact(
        point, normal, -sense * speed, curvature, slope, dot(normal, tangent), sense * np.angle(normal / tangent)
    )


def _of_face(face: Face, sense: int, s: Floats, v: Floats, a: Floats, j: Floats) -> Contact:
    (point, normal), bend = face.guide.place(s), face.guide.curvature
    support = dot(normal, point) + face.height
    # The support's first three derivatives by the travel, then by the cam's angle, then by the normal's own.
    pivot = face.guide.pivot if isinstance(face.guide, Rocker) else 0j
    q1, q2 = bend * cross(normal, pivot) if bend else 1.0, -(bend**2) * dot(normal, pivot)
    p1, p2, p3 = q1 * v, q1 * a + q2 * v * v, q1 * j + 3 * q2 * v * a - bend**2 * q1 * v**3
    turning = bend * v - sense
    h1 = p1 / turning
    h2 = (p2 - h1 * bend * a) / turning**2
    h3 = (p3 - h1 * bend * j - 3 * h2 * turning * bend * a) / turning**3
    touch, radius = (support + 1j * h1) * normal, support + h2
    along = cross(normal, touch - pivot)
    lever, pressure = (-bend * along, sense * np.arctan(face.height / along)) if bend else (1 + 0 * s, 0 * s)
    return Contact(touch, normal, radius * turning, 1 / radius, -(h1 + h3) / radius**3, lever, pressure)


def as_motion(law: Pieces, follower: Tip, sense: int) -> Motion:
    """Of a law that fills the turn from angle 0."""

    def evaluate(pieces: Indices, angles: Floats) -> State:
        s, v, a, j = law.at(pieces, angles - law.breaks[pieces])
        return State(s, v, a, j, contact(follower, sense, (s, v, a, j)).pressure)

    return Motion(np.append(law.breaks[:-1], math.tau), evaluate)


def flank(law: Pieces, first: int, last: int, follower: Tip, sense: int) -> Segment:
    """What the contact point draws on the cam during some pieces, running ccw. A dwell is an arc."""
    start, end = law.breaks[[last, first] if sense > 0 else [first, last]]

    def shape(share: Floats) -> Local:
        angles = start + (end - start) * share
        touch, back = contact(follower, sense, law.along(angles, first, last)), np.exp(-1j * sense * angles)
        tangents = 1j * touch.normal * back
        return Local(touch.point * back, tangents * touch.speed * (end - start), tangents, touch.curvature, touch.slope)

    if law.derived[1][first:last].any() or law.waves[first:last].any():
        return Curve(shape)
    point = complex(shape(np.zeros(1)).points[0])
    return Arc(0j, abs(point), cmath.phase(point), float(abs(end - start)))


def traced(law: Pieces, ends: Sequence[int], follower: Tip, sense: int) -> Contour:
    """The whole path, with one flank up to each of those pieces. Where velocity steps, a face lies along a flat."""
    flanks = [flank(law, first, last, follower, sense) for first, last in zip([0, *ends], ends, strict=False)]
    chain: list[Segment] = []
    for segment, following in zip(ordered := flanks[::-sense], [*ordered[1:], ordered[0]], strict=True):
        chain += [segment, *[Line(segment.end, following.start)] * (abs(following.start - segment.end) > COINCIDENT)]
    return Contour(tuple(chain))


def wall_bends(touch: Contact, follower: Tip, half_width: float) -> tuple[Any, Any]:
    """The curvature of the inner and of the outer wall: positive where convex, past 1e9 at a corner or a loop."""
    if isinstance(follower, Face):
        radius = 1 / touch.curvature
        return 1 / np.maximum(radius, 1e-10), 1 / np.maximum((follower.opening or np.inf) - radius, 1e-10)
    inner, outer = (
        k / np.maximum(1 - half_width * k, 1e-10 * np.abs(k) + 1e-300) for k in (touch.curvature, -touch.curvature)
    )
    return inner, outer
