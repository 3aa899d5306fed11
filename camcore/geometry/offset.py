"""Exact offsets of a contour of lines and arcs."""

import cmath
import math
from collections.abc import Sequence
from typing import TypeVar

from camcore.arrays import cross, dot
from camcore.geometry.contour import COINCIDENT, Contour
from camcore.geometry.segments import Arc, Circular, Line, Segment

_STRAIGHT_ON = 1e-9  # rad
AnySegment = TypeVar("AnySegment", bound=Segment)


class OffsetError(ValueError):
    """The offset closes the contour up, or parts it."""


def with_corners(segments: Sequence[AnySegment], least_turn: float = _STRAIGHT_ON) -> list[AnySegment | Arc]:
    """The closed chain, with an arc of no radius wherever it changes direction."""
    chain: list[AnySegment | Arc] = []
    for segment, following in zip(segments, [*segments[1:], segments[0]], strict=True):
        chain.append(segment)
        heading = segment.tangent(1)
        turn = cmath.phase(following.tangent(0) / heading)
        if abs(turn) > least_turn:
            chain.append(Arc(segment.end, 0.0, cmath.phase(-1j * heading * math.copysign(1, turn)), turn))
    return chain


def offset(contour: Contour, distance: float, kink: float = _STRAIGHT_ON, gap: float = COINCIDENT) -> Contour:
    """Outward by a positive distance. An arc that the offset turns inside out gives way to a corner.

    Edges that meet within `kink` and `gap` are taken as tangent.
    """
    moved = (segment.offset(distance) for segment in with_corners(contour.circular, kink))
    kept = [segment for segment in moved if isinstance(segment, Line) or segment.radius > 0]
    while kept:
        firsts, lasts = [0.0] * len(kept), [1.0] * len(kept)
        for n, segment in enumerate(kept):
            before = kept[n - 1]
            if abs(before.end - segment.start) > gap + abs(distance) * kink:
                middle = (before.end + segment.start) / 2
                corner = min(intersections(before, segment), key=lambda point: abs(point - middle), default=None)
                if corner is None:
                    raise OffsetError
                lasts[n - 1], firsts[n] = before.share_of(corner), segment.share_of(corner)
        swallowed = {n for n in range(len(kept)) if lasts[n] <= firsts[n]}
        if not swallowed:
            return Contour(tuple(map(_trimmed, kept, firsts, lasts)))
        kept = [segment for n, segment in enumerate(kept) if n not in swallowed]
    raise OffsetError


def _trimmed(segment: Circular, first: float, last: float) -> Circular:
    return segment if (first, last) == (0, 1) else segment.between(first, last)


def intersections(a: Circular, b: Circular) -> list[complex]:
    """Of the whole lines or circles."""
    if isinstance(a, Line) and isinstance(b, Line):
        slant = cross(a.tangent(0), b.tangent(0))
        return [a.start + a.tangent(0) * cross(b.start - a.start, b.tangent(0)) / slant] if abs(slant) > 1e-14 else []
    if isinstance(a, Arc) and isinstance(b, Arc):
        if not (apart := abs(b.center - a.center)):
            return []
        toward = (b.center - a.center) / apart
        along = (apart**2 + a.radius**2 - b.radius**2) / (2 * apart)
        foot, direction, room = a.center + toward * along, 1j * toward, a.radius**2 - along**2
    else:
        line, arc = (a, b) if isinstance(a, Line) else (b, a)
        assert isinstance(arc, Arc)
        direction = line.tangent(0)
        foot = line.start + direction * dot(direction, arc.center - line.start)
        room = arc.radius**2 - abs(foot - arc.center) ** 2
    return [foot + side * direction * math.sqrt(max(room, 0)) for side in (1, -1)] if room > -1e-9 else []
