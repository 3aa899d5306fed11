"""Finds the arcs and lines that a row of points was taken from, if there are any."""

import cmath
import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, dot
from camcore.geometry.segments import Arc, Circular, Line
from camkit.cams.fitting.circles import (
    centre_of,
    circle_through,
    constrained,
    cosine_between,
    joint_of,
    normal_of,
    powers_of,
    reach,
)

_TANGENT = math.radians(3)  # pieces that seem to meet at less than this are tried as tangent
_WIDEST_CHORD = math.radians(31)  # of an arc; a coarser one is a polygon that is meant
_ALLOWED = 4.5  # standard deviations
_FEWEST = 4  # points that prove an arc


class Chain(NamedTuple):
    segments: Sequence[Circular]
    misses: Floats  # of each point, to the right
    freedom: int  # how many numbers were chosen to fit


class _Piece(NamedTuple):
    first: int
    last: int
    is_line: bool = False
    is_bridge: bool = False  # tangent to the arcs on both sides, on which its first and last point lie

    @property
    def rows(self) -> Indices:
        return np.arange(self.first, self.last + 1)


def arcs_among(points: Points, noise: float, is_closed: bool, most: int) -> Chain | None:
    """The points are in order. None unless at most so many arcs and lines keep to them within their noise."""
    size, count = float(np.abs(points).max()), len(points)
    own, tolerance, start = points / size, _ALLOWED * noise / size, 0
    if is_closed:  # start again where the first arc ends
        start = reach(np.tile(own, 2), 0, count, tolerance) % count
        own = np.roll(own, -start)
        own = np.append(own, own[0])
    with np.errstate(all="ignore"):
        pieces = _pieces(own, tolerance, is_closed, most)
        chain = _solved(own, pieces, tolerance, is_closed) if pieces else None
    if chain and pieces and (straighter := _straightened(pieces, chain, tolerance)) != pieces:
        with np.errstate(all="ignore"):
            other = _solved(own, straighter, tolerance, is_closed)
        chain = other if other and np.abs(other.misses[:count]).max() <= 1.2 * tolerance else chain
    if not chain or not np.abs(chain.misses[:count]).max() <= 1.2 * tolerance:
        return None
    segments = [segment.placed(size) for segment in chain.segments]
    return Chain(segments, size * np.roll(chain.misses[:count], start), chain.freedom)


def _straightened(pieces: list[_Piece], chain: Chain, tolerance: float) -> list[_Piece]:
    """With lines for the arcs that turn out to bend by no more than noise."""
    sagittas = (segment.length**2 / abs(8 * segment.signed_radius) for segment in chain.segments)
    return [
        piece._replace(is_line=True) if sagitta < 4 * tolerance else piece
        for piece, sagitta in zip(pieces, sagittas, strict=True)
    ]


def _pieces(points: Points, tolerance: float, is_closed: bool, most: int) -> list[_Piece] | None:
    """Each as long as it can be. Neighbours share a point, or meet between two."""
    pieces: list[_Piece] = []
    first, end, lengths = 0, len(points) - 1, np.abs(np.diff(points))
    while first < end:
        last = reach(points, first, end, tolerance)
        far = last + 1 + (last - first) // 4  # an arc from the next point on that passes this is the true one
        if last - first < _FEWEST - 1 or (
            last - first < 10 * _FEWEST and reach(points, first + 1, end, tolerance, far) > far
        ):
            is_halved = last == first + 2 and abs(lengths[first] - lengths[first + 1]) < 2 * tolerance
            last = last if is_halved else first + 1
        pieces.append(_Piece(first, last, _is_straight(points[first : last + 1], tolerance)))
        first = last
        if sum(piece.last > piece.first + 1 for piece in pieces) > most or len(pieces) > 2 * most:
            return None
    return _with_bridges(points, pieces, is_closed)


def _with_bridges(points: Points, pieces: list[_Piece], is_closed: bool) -> list[_Piece] | None:
    """Chords that lie on no arc are lines, or the few that a short arc has, or the place where two arcs meet."""
    groups = [list(own) for _, own in groupby(pieces, key=lambda piece: piece.last == piece.first + 1 or piece)]
    kept = []
    for n, group in enumerate(groups):
        before, after = groups[n - 1][-1], groups[(n + 1) % len(groups)][0]
        is_between = (is_closed or 0 < n < len(groups) - 1) and min(len(before.rows), len(after.rows)) >= _FEWEST
        whole = _Piece(group[0].first, group[-1].last)
        if group[0].last > group[0].first + 1:
            kept += group
        elif is_between and len(group) == 1:
            kept += _lone_chord(points, group[0], before, after)
        elif is_between and len(group) <= _FEWEST and _leads_on(points, whole):
            kept.append(whole._replace(is_bridge=True))
        elif all(_is_long(points, own, before, after) for own in group):
            kept += group
        else:
            return None
    return kept


def _lone_chord(points: Points, chord: _Piece, before: _Piece, after: _Piece) -> list[_Piece]:
    """A line if the two arcs are apart there; or none, if they meet along it."""
    circles = [circle_through(points[piece.rows]) for piece in (before, after)]
    across = -1j * (points[chord.last] - points[chord.first])
    kinks = [abs(cmath.phase(normal_of(*own) / across)) for own in zip(circles, points[chord.rows], strict=True)]
    is_long = _is_long(points, chord, before, after)
    if abs(cosine_between(*circles) - 1) < _TANGENT**2 / 2 and circles[0][0] != circles[1][0]:
        touching = centre_of(circles[0] - circles[1])
        if np.abs(points[chord.rows] - touching).max() < 1.5 * abs(across) or not is_long:
            return []
    if _leads_on(points, chord) and (is_long or max(kinks) < _TANGENT / 20):
        return [chord._replace(is_bridge=True)]
    return [chord] if is_long else []


def _is_long(points: Points, chord: _Piece, before: _Piece, after: _Piece) -> bool:
    lengths = [abs(points[row + 1] - points[row]) for row in (chord.first, before.last - 1, after.first)]
    return bool(lengths[0] > 2.5 * min(lengths[1:]))


def _leads_on(points: Points, piece: _Piece) -> bool:
    """Whether the chords turn into it, and out of it, by little more than they turn among themselves."""
    ring = points[:-1] if points[0] == points[-1] else points
    ends = [
        np.take(ring, row + way * np.arange(-1, 3), mode="wrap") for row, way in ((piece.first, -1), (piece.last, 1))
    ]
    turns = [np.abs(np.angle(np.diff(own)[1:] / np.diff(own)[:-1])) for own in ends]
    return all(own[0] < 1.7 * own[1] + _TANGENT / 3 for own in turns)


def _is_straight(points: Points, tolerance: float) -> bool:
    bend = 0 if len(points) < 3 else abs(circle_through(points)[0])
    return bool(bend * np.abs(points - points[0]).max() ** 2 / 4 < tolerance * min(1, 3 / math.sqrt(len(points))))


def _solved(points: Points, pieces: list[_Piece], tolerance: float, is_closed: bool) -> Chain | None:
    """With tangent pieces made exactly so, and each point given to the piece that it lies beside."""
    # An arc that was made as long as it could be has taken some points of the next.
    owned = [piece.rows[: max(_FEWEST, len(piece.rows) * 4 // 5)] for piece in pieces]
    circles = np.array([circle_through(points[rows]) for rows in owned])
    owned = [piece.rows[1:-1] if piece.is_bridge else rows for piece, rows in zip(pieces, owned, strict=True)]
    pairs = [(n, (n + 1) % len(pieces)) for n in range(len(pieces) - (not is_closed or len(pieces) == 1))]
    near = [complex(points[pieces[a].last] + points[pieces[b].first]) / 2 for a, b in pairs]
    kinks = [
        cmath.phase(normal_of(circles[b], at) / normal_of(circles[a], at))
        for (a, b), at in zip(pairs, near, strict=True)
    ]
    slight = _TANGENT + min(6 * tolerance / float(np.median(np.abs(np.diff(points)))), 3 * _TANGENT)
    is_tangent = [
        pieces[a].is_bridge
        or pieces[b].is_bridge
        or abs(kink) < slight
        or cosine_between(circles[a], circles[b]) > math.cos(slight)
        for kink, (a, b) in zip(kinks, pairs, strict=True)
    ]
    tangent = [pair for pair, own in zip(pairs, is_tangent, strict=True) if own]
    # Any four points that are symmetric lie on a circle, so a short arc is proved only by its tangents.
    at_corners = [pieces[n] for pair in pairs if pair not in tangent for n in pair]
    if any(len(piece.rows) <= _FEWEST and not piece.is_line for piece in at_corners):
        return None
    for piece in () if is_closed else (pieces[0], pieces[-1]):
        lengths = np.abs(np.diff(points[piece.rows]))
        if len(piece.rows) <= _FEWEST and np.ptp(lengths) > 0.01 * lengths.max():
            return None
    powers = powers_of(points)
    for _ in range(6):
        circles = constrained(circles, [powers[rows] for rows in owned], [piece.is_line for piece in pieces], tangent)
        joints = [
            joint_of(circles[a], circles[b], at, (a, b) in tangent) for (a, b), at in zip(pairs, near, strict=True)
        ]
        if not np.isfinite(circles).all() or not np.isfinite(joints).all():
            return None
        before, owned = owned, _shared_out(points, pieces, circles, joints, tolerance)
        if any(len(rows) < _fewest_on(piece) for piece, rows in zip(pieces, owned, strict=True)):
            return None
        if all(np.array_equal(*both) for both in zip(before, owned, strict=True)):
            break
    misses = np.full(len(points), np.inf)
    for circle, rows in zip(circles, owned, strict=True):
        misses[rows] = powers[rows] @ circle
    ends = [joints[-1], *joints] if is_closed and joints else [complex(points[0]), *joints, complex(points[-1])]
    segments = [
        _segment(circle, piece.is_line, ends[n : n + 2], points[rows])
        for n, (circle, piece, rows) in enumerate(zip(circles, pieces, owned, strict=True))
    ]
    for segment, rows in zip(segments, owned, strict=True):
        chords = np.abs(np.diff(points[rows]))
        if segment.length < 0.9 * chords.sum():
            return None
        if isinstance(segment, Arc) and not 0 < abs(segment.sweep) < _WIDEST_CHORD * (len(rows) + 1):
            return None
    if any(dot(segments[a].tangent(1), segments[b].tangent(0)) < math.cos(_TANGENT / 30) for a, b in tangent):
        return None  # a piece has shrunk to nothing, or runs backward
    freedom = sum(3 - piece.is_line for piece in pieces) - len(tangent)
    return Chain(segments, misses, freedom)


def _fewest_on(piece: _Piece) -> int:
    """Points that it needs of its own. Each tangent of a bridge stands for one."""
    return (2 if piece.is_line else 3) - 2 * piece.is_bridge


def _shared_out(
    points: Points, pieces: Sequence[_Piece], circles: Floats, joints: Sequence[complex], tolerance: float
) -> list[Indices]:
    """The rows of each piece. A point at a joint belongs to both."""
    count = len(points) - 1
    firsts, lasts = [piece.first for piece in pieces], [piece.last for piece in pieces]
    for n, joint in enumerate(joints):
        after = (n + 1) % len(pieces)
        shift = count * (after == 0)
        rows = np.arange(sum(pieces[n][:2]) // 2, (sum(pieces[after][:2]) + 1) // 2 + shift + 1)
        own = points[rows % count if shift else rows]
        nearest = int(np.abs(own - joint).argmin())
        ahead = dot(1j * normal_of(circles[n], joint), own[nearest] - joint)
        is_on = abs(own[nearest] - joint) < 3 * tolerance
        lasts[n] = int(rows[nearest]) - (ahead > 0 and not is_on)
        firsts[after] = int(rows[nearest]) + (ahead < 0 and not is_on) - shift
    is_closed = len(joints) == len(pieces)
    return [np.arange(first, last + 1) % (count + (not is_closed)) for first, last in zip(firsts, lasts, strict=True)]


def _segment(circle: Floats, is_line: bool, ends: Sequence[complex], points: Points) -> Circular:
    if is_line:
        return Line(*ends)
    centre = centre_of(circle)
    spokes = np.array([ends[0], *points, ends[1]]) - centre
    sweep = float(np.angle(spokes[1:] / spokes[:-1]).sum())
    return Arc(centre, float(1 / abs(2 * circle[0])), cmath.phase(spokes[0]), sweep)
