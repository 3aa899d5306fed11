"""Exact offsets of a contour of lines and arcs."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from camcore.arrays import cross, dot
from camcore.geometry.contour import COINCIDENT, Contour
from camcore.geometry.crossings import is_crossed
from camcore.geometry.segments import Arc, Circular, Line, Segment

_STRAIGHT_ON = 1e-9  # rad
AnySegment = TypeVar("AnySegment", bound=Segment)


class OffsetError(ValueError):
    """No one contour lies at that distance: the offset closes the contour up, parts it, or crosses itself."""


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


@dataclass(slots=True)
class _Moved:
    source: int  # its place in the contour with corners
    segment: Circular
    is_whole: bool = True
    overshoots: Sequence[complex] = ()  # a point of each stretch by which it was lengthened


def offset(contour: Contour, distance: float, kink: float = _STRAIGHT_ON, gap: float = COINCIDENT) -> Contour:
    """Outward by a positive distance, in mm. An arc that the offset turns inside out gives way to a corner.

    Edges that meet within `kink` (rad) and `gap` (mm) are taken as tangent.

    Each edge is moved, and neighbours are trimmed to where they meet. That is right only while the rest of the contour
    keeps out of the way, so the result is checked, and OffsetError is raised in place of a wrong one.
    """
    if contour.is_one_circle and _survives(circle := contour.circular[0].offset(distance)):
        return Contour((circle,))
    sources = with_corners(contour.circular, kink)
    slack = gap + abs(distance) * kink  # how far apart the moved ends of tangent edges may be
    moved = [_Moved(n, source.offset(distance)) for n, source in enumerate(sources)]
    kept, abandoned = _trimmed([one for one in moved if _survives(one.segment)], slack)
    draft = _Draft(contour, sources, distance, slack, kept, Contour(tuple(one.segment for one in kept)))
    if len(kept) < len(sources) and (draft.is_inside_out() or draft.has_dropped_too_much(abandoned)):
        raise OffsetError
    if draft.strays() or is_crossed([one.segment for one in kept], draft.guards(), depth=gap, shortest_loop=4 * slack):
        raise OffsetError
    return draft.result


def _survives(moved: Circular) -> bool:
    """Whether it has not shrunk to its centre, or past it."""
    return isinstance(moved, Line) or moved.radius > 0


def _trimmed(chain: list[_Moved], slack: float) -> tuple[list[_Moved], dict[int, list[complex]]]:
    """Each cut back to where it meets its neighbours. One of which that leaves nothing is dropped.

    With them come some points of each that was dropped, by its source: its middle, and the corners that it had.
    """
    abandoned: dict[int, list[complex]] = {}
    while chain:
        firsts, lasts = [0.0] * len(chain), [1.0] * len(chain)
        for n in range(len(chain)):
            before, segment = chain[n - 1].segment, chain[n].segment
            if abs(before.end - segment.start) > slack:
                corner = _corner(before, segment)
                lasts[n - 1], firsts[n] = before.parameter_of(corner), segment.parameter_of(corner)
        left = []
        for one, first, last in zip(chain, firsts, lasts, strict=True):
            if first < last:
                left.append(one)
            else:
                abandoned[one.source] = [one.segment.point(t) for t in (first, 0.5, last) if 0 <= t <= 1]
        if len(left) == len(chain):
            return list(map(_cut, chain, firsts, lasts)), abandoned
        chain = left
    raise OffsetError


def _cut(moved: _Moved, first: float, last: float) -> _Moved:
    if first == 0 and last == 1:
        return moved
    overshoots = [moved.segment.point(t) for t in (first / 2, (1 + last) / 2) if not 0 <= t <= 1]
    return _Moved(moved.source, moved.segment.between(first, last), is_whole=False, overshoots=overshoots)


def _corner(before: Circular, after: Circular) -> complex:
    """Of the points where they meet, the one nearest the ends that are to be joined."""
    meetings = intersections(before, after)
    if not meetings:
        raise OffsetError
    middle = (before.end + after.start) / 2
    return min(meetings, key=lambda point: abs(point - middle))


@dataclass(frozen=True)
class _Draft:
    """An offset that is yet to be checked."""

    contour: Contour
    sources: Sequence[Circular]  # its edges and corners
    distance: float
    slack: float
    kept: Sequence[_Moved]
    result: Contour

    def is_inside_out(self) -> bool:
        """Such an offset is too near the far side everywhere, so one point shows it."""
        point = self.kept[0].segment.point(0.5)
        clearance = min(edge.distance(point) for edge in self.sources)
        return self.result.area <= 0 or clearance < abs(self.distance) - self.slack - COINCIDENT

    def strays(self) -> bool:
        """Whether an edge that was lengthened to meet another has left the true offset."""
        farthest = abs(self.distance) + self.slack + COINCIDENT
        points = ((one.source, point) for one in self.kept for point in one.overshoots)
        suspects = (point for source, point in points if self.sources[source].distance(point) > farthest)
        return any(abs(self.contour.depth(point)) > farthest for point in suspects)

    def has_dropped_too_much(self, abandoned: Mapping[int, Sequence[complex]]) -> bool:
        """Whether a corner has taken the place of an edge that was needed, or of a whole lobe beyond a neck."""
        count = len(self.sources)
        for before, after in pairwise([self.kept[-1], *self.kept]):
            dropped = (after.source - before.source - 1) % count
            if not dropped:
                continue
            numbers = [(before.source + n) % count for n in range(dropped + 2)]
            nearby = [self.sources[n] for n in numbers]
            clearance = min(edge.distance(after.segment.start) for edge in nearby)
            if abs(clearance - abs(self.distance)) > self.slack + COINCIDENT:
                return True
            points = (point for n in numbers for point in abandoned.get(n, ()))
            if any(self._is_left_out(point, nearby, (before.segment, after.segment)) for point in points):
                return True
        return False

    def _is_left_out(self, point: complex, nearby: Sequence[Circular], beside: Sequence[Circular]) -> bool:
        """Whether a point of a dropped edge belongs to the true offset after all, and lies well off the result.

        The edges of the contour that are `nearby`, and the result's two `beside` it, quickly settle nearly every case.
        """
        least = abs(self.distance) - COINCIDENT
        if any(edge.distance(point) < least for edge in nearby):
            return False
        if any(edge.distance(point) <= 2 * self.slack for edge in beside):
            return False
        inward = -math.copysign(1, self.distance)
        return inward * self.contour.depth(point) >= least and inward * self.result.depth(point) < -2 * self.slack

    def guards(self) -> list[Circular]:
        """What the result must not cross, beside itself.

        To come too near an edge, it must cross that edge's own offset. Where that is not wholly a part of the result,
        a guard stands in for it, a little short of the distance.
        """
        whole = {one.source for one in self.kept if one.is_whole}
        short = math.copysign(max(abs(self.distance) - 2 * self.slack, 0), self.distance)
        moved = (source.offset(short) for n, source in enumerate(self.sources) if n not in whole)
        return list(filter(_survives, moved))


def intersections(a: Circular, b: Circular) -> list[complex]:
    """Of the whole lines or circles. Where they touch, the one point is given twice."""
    if isinstance(a, Line):
        return _of_lines(a, b) if isinstance(b, Line) else _of_line_and_circle(a, b)
    return _of_line_and_circle(b, a) if isinstance(b, Line) else _of_circles(a, b)


def _of_lines(a: Line, b: Line) -> list[complex]:
    sine = cross(a.tangent(0), b.tangent(0))
    if abs(sine) <= 1e-14:
        return []
    return [a.start + a.tangent(0) * cross(b.start - a.start, b.tangent(0)) / sine]


def _of_line_and_circle(line: Line, arc: Arc) -> list[complex]:
    direction = line.tangent(0)
    foot = line.start + direction * dot(direction, arc.center - line.start)
    return _chord_ends(foot, direction, arc.radius**2 - abs(foot - arc.center) ** 2)


def _of_circles(a: Arc, b: Arc) -> list[complex]:
    apart = abs(b.center - a.center)
    if not apart:
        return []
    toward = (b.center - a.center) / apart
    along = (apart**2 + a.radius**2 - b.radius**2) / (2 * apart)  # to their common chord, by the law of cosines
    return _chord_ends(a.center + toward * along, 1j * toward, a.radius**2 - along**2)


def _chord_ends(middle: complex, direction: complex, half_squared: float) -> list[complex]:
    if half_squared <= -1e-9:
        return []
    half = direction * math.sqrt(max(half_squared, 0))
    return [middle + half, middle - half]
