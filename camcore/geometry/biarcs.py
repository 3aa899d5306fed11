"""Smooth curves as biarcs: pairs of tangent arcs, each pair as long as the tolerance lets it be.

A biarc leaves one point of the curve along the curve's tangent, and arrives at another along its tangent there, so the
chain of them has no kinks (K. M. Bolton, "Biarc curves", Computer-Aided Design 7, 1975). Lengths are mm.
"""

import cmath
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross, dot
from camcore.geometry.contour import Contour
from camcore.geometry.families import Bends, Family, Nodes, as_member
from camcore.geometry.segments import Arc, Curve, Line, Segment

_NODES = 4096  # steps along a curve, at which biarcs may end
_PROBES = np.linspace(0, 1, 41)  # along a biarc, at which its deviation is measured
_BETWEEN_PROBES = 1.02  # how much the deviation may exceed that at the probes
_SHARPER = 1.5  # an arc may bend so many times as sharply as the curve does
_MOST_SLANT = 1.4  # rad between a biarc's chord and the tangent at an end
_TRIES = 24  # ends that are tried at once
_TOGETHER = 400  # curves; more would not fit the processor's cache
_NEXT = 6  # ends before one that fails, which are probed where it did
_FEW = 8  # curves, for which it does not pay to sift the ends


class Fitted(NamedTuple):
    contour: Contour
    deviation: float  # the greatest, in mm


class _Span(NamedTuple):
    """An arc of a biarc. One with no radius is a line."""

    start: complex
    end: complex
    center: complex
    radius: float
    angle: float
    sweep: float


def as_arcs(contour: Contour, tolerance: float) -> Fitted:
    """With each curve replaced by biarcs that keep within the tolerance of it."""
    edges: list[Segment] = []
    deviation = 0.0
    for segment in contour.segments:
        if not isinstance(segment, Curve):
            edges.append(segment)
            continue
        own, factor, shift = as_member(segment.shape), segment.factor, segment.shift
        fit = _fit_alone if len(own.family) == 1 else _fit_family
        arcs, error = fit(own.family, segment.unscaled(tolerance))[own.number]
        size, turn = abs(factor), cmath.phase(factor)
        edges += [
            Arc(center * factor + shift, radius * size, angle + turn, sweep)
            if radius
            else Line(start * factor + shift, end * factor + shift)
            for start, end, center, radius, angle, sweep in arcs
        ]
        deviation = max(deviation, error * size)
    return Fitted(Contour(tuple(edges)), deviation)


@np.errstate(invalid="ignore", divide="ignore")
def _fit(family: Family, tolerance: float) -> list[tuple[list[_Span], float]]:
    """For each member, its arcs and their deviation."""
    nodes, count = family.nodes(np.linspace(0, 1, _NODES + 1)), len(family)
    arcs: list[list[_Span]] = [[] for _ in range(count)]
    reached, deviations = np.zeros(count, int), np.zeros(count)
    while len(members := np.flatnonzero(reached < _NODES)[:_TOGETHER]):
        starts = reached[members]
        ends, errors = _farthest_ends(nodes, members, starts, tolerance)
        # Rather than leave a stub, the last two share what is left.
        if len(rows := np.flatnonzero((ends < _NODES) & (_NODES - ends < (ends - starts) // 4))):
            halfway = (starts[rows] + _NODES) // 2
            shorter = _Biarcs.of(nodes, members[rows], starts[rows], halfway).deviations(nodes).max(axis=1)
            fits = shorter <= tolerance
            ends[rows[fits]], errors[rows[fits]] = halfway[fits], shorter[fits]
        own = _Biarcs.of(nodes, members, starts, ends)
        firsts, seconds = _spans(own.first, own.leaving, own.joint), _spans(own.last, -own.arriving, own.joint, True)
        for member, first, second in zip(members.tolist(), firsts, seconds, strict=True):
            arcs[member] += first, second
        reached[members], deviations[members] = ends, np.maximum(deviations[members], errors)
    return list(zip(arcs, deviations.tolist(), strict=True))


# A family's arcs may take megabytes, so fewer of those are remembered.
_fit_alone, _fit_family = lru_cache(4096)(_fit), lru_cache(32)(_fit)


def _farthest_ends(nodes: Nodes, members: Indices, starts: Indices, tolerance: float) -> tuple[Indices, Floats]:
    """The farthest node, to 2% of the way, that one biarc from each start reaches in the tolerance; and its error."""
    good, bad, errors = starts + 1, np.full(len(starts), _NODES + 1), np.zeros(len(starts))
    while len(rows := np.flatnonzero((bad - good > 1 + (good - starts) // 50) | (good < _NODES) & (bad > _NODES))):
        # Where fewer nodes are left than tries, some are tried twice.
        ends = np.linspace(good[rows] + 1, bad[rows] - 1, _TRIES, axis=1).round().astype(int)
        tried = _Biarcs.of(nodes, members[rows, None], starts[rows, None], ends)
        best, error = _last_within(nodes, tried, tolerance)
        bounds = np.column_stack([good[rows], ends, bad[rows]])
        good[rows], bad[rows] = (bounds[np.arange(len(rows)), best + step] for step in (1, 2))
        errors[rows] = np.where(best < 0, errors[rows], error)
    return good, errors


def _last_within(nodes: Nodes, tried: "_Biarcs", tolerance: float) -> tuple[Indices, Floats]:
    """In each row, the place of the last biarc that keeps the tolerance, or −1; and its error."""
    count = len(tried.ends)
    best, errors = np.full(count, -1), np.zeros(count)
    if count <= _FEW:
        every = tried.deviations(nodes).max(axis=-1)
        best = np.where(every <= tolerance, np.arange(_TRIES), -1).max(axis=1)
        return best, every[np.arange(count), best]
    # One probe that lies too far rules a biarc out. So only the last that is left gets them all.
    hopeful = (tried.slant < _MOST_SLANT) & (tried.misses(nodes, 0.5) <= tolerance)
    while len(rows := np.flatnonzero((best < 0) & hopeful.any(axis=1))):
        last = _TRIES - 1 - hopeful[rows, ::-1].argmax(axis=1)
        found = tried.pick((rows, last)).deviations(nodes)
        errors[rows], hopeful[rows, last] = found.max(axis=1), False
        best[rows] = np.where(errors[rows] <= tolerance, last, -1)
        # Where it strayed most, those just shorter are likely to stray too.
        row, place = np.nonzero(hopeful[rows] & (best[rows, None] < 0) & (np.arange(_TRIES) >= last[:, None] - _NEXT))
        left = rows[row], place
        hopeful[left] = tried.pick(left).misses(nodes, _PROBES[found.argmax(axis=1)[row]]) <= tolerance
    return best, errors


class _Biarcs(NamedTuple):
    """Each from one node of a member to another. The arrays have one shape."""

    members: Indices
    starts: Indices
    ends: Indices
    first: Points
    leaving: Points
    last: Points
    arriving: Points
    joint: Points
    slant: Floats

    @classmethod
    def of(cls, nodes: Nodes, members: Indices, starts: Indices, ends: Indices) -> "_Biarcs":
        (first, _, leaving, _), (last, _, arriving, _) = nodes(members, starts), nodes(members, ends)
        joint, slant = _joint(first, leaving, last, arriving)
        return cls(*np.broadcast_arrays(members, starts, ends, first, leaving, last, arriving, joint, slant))

    def pick(self, which: Any) -> "_Biarcs":
        return _Biarcs(*(values[which] for values in self))

    def misses(self, nodes: Nodes, shares: Any) -> Floats:
        """Its deviation as one probe finds it."""
        return self.probed(nodes, shares)[0]

    def deviations(self, nodes: Nodes) -> Floats:
        """At each probe, along a new last axis; infinite for a biarc that will not do."""
        own = self.pick((..., None))
        distances, curve, bends = own.probed(nodes, _PROBES)
        fair = own.slant < _MOST_SLANT
        # No arc bends either way by much more than the curve itself does: a roller must fit each hollow.
        for way in (1, -1):
            sharpest = np.maximum((way * curve.curvature).max(axis=-1, keepdims=True), 0)
            fair &= np.maximum(way * bends[0], way * bends[1]) <= _SHARPER * sharpest + 1e-7
        return np.where(fair, distances, np.inf)

    def probed(self, nodes: Nodes, shares: Any) -> tuple[Floats, Bends, tuple[Floats, Floats]]:
        """How far the curve lies from it, the curve there, and its two arcs' curvatures."""
        members, starts, ends, first, leaving, last, arriving, joint, _ = self
        bends = _curvature(first, leaving, joint), _curvature(last, arriving, joint)
        curve = nodes(members, (starts + (ends - starts) * shares).round().astype(int))
        heading = (joint - first) ** 2 / leaving  # at the joint: an arc's two tangents are mirrored in its chord
        early = dot(heading, curve.points - joint) < 0
        circle = np.where(early, first, last), np.where(early, leaving, arriving), np.where(early, *bends)
        return _from_circle(curve.points, *circle) * _BETWEEN_PROBES, curve, bends


def _joint(first: Any, leaving: Any, last: Any, arriving: Any) -> tuple[Points, Floats]:
    """Where the two arcs meet, given the points and the unit tangents at the biarc's ends; and its greater slant.

    Let α be the angle from the first tangent to the chord, and β that from the chord to the last tangent. Every joint
    that makes the arcs tangent lies on one circle through both ends, and sees the chord at π − (α + β)/2.

    If α and β have one sign, the joint is taken where the common tangent is parallel to the chord. The arcs then turn
    by α and β, so a convex curve stays convex. The first arc's chord lies α/2 from the whole chord, and by the law of
    sines is sin(β/2) / sin((α + β)/2) of its length. An S-shaped biarc has its joint equally far from both ends.
    """
    chord = last - first
    alpha, beta = np.angle(chord / leaving), np.angle(arriving / chord)
    is_convex, half = alpha * beta > 1e-20, (alpha + beta) / 2
    length = np.where(is_convex, np.sin(beta / 2) / np.sin(half), 0.5 / np.cos(half / 2))
    joint = first + chord * length * np.exp(-0.5j * np.where(is_convex, alpha, half))
    return joint, np.maximum(np.abs(alpha), np.abs(beta))


def _curvature(point: Any, tangent: Any, other: Any) -> Floats:
    """Of the circle that has that tangent at the point, and passes through the other; 1/mm, positive to the left."""
    chord = other - point
    return 2 * cross(tangent, chord) / dot(chord, chord)


def _from_circle(probes: Points, point: Any, tangent: Any, curvature: Floats) -> Floats:
    """The distance of each probe from the circle that has that tangent and curvature κ at the point.

    A probe at a distance ρ from the centre has a level of κ·ρ² − 1/κ, so |ρ − 1/|κ|| is what is returned. Written so,
    it needs no centre, and stays exact as the circle becomes a line.
    """
    chords = probes - point
    level = curvature * dot(chords, chords) - 2 * cross(tangent, chords)
    return np.abs(level) / (1 + np.sqrt(np.abs(1 + curvature * level)))


def _spans(starts: Points, tangents: Points, ends: Points, backward: bool = False) -> Iterator[_Span]:
    """From points, along tangents, to others. The angle from the tangent to the chord is half the sweep."""
    halves = np.angle((ends - starts) / tangents)
    spokes = np.where(np.abs(halves) < 1e-8, 0, -1j * tangents * np.abs(ends - starts) / (2 * np.sin(halves)))
    centers, angles, sweeps = starts - spokes, np.angle(spokes), 2 * halves
    if backward:
        starts, ends, angles, sweeps = ends, starts, angles + sweeps, -sweeps
    return map(_Span, *(values.tolist() for values in (starts, ends, centers, np.abs(spokes), angles, sweeps)))
