"""What segments give one by one, worked out for thousands at a time."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.geometry import circular, curves
from camcore.geometry.families import Family, Member
from camcore.geometry.local import gauss_points
from camcore.geometry.segments import Arc, Curve, Segment

_AT_ONCE = 64  # segments; more would not fit the processor's cache


def kin_of(segment: Segment) -> Member | None:
    """If it is one of a family of several curves."""
    shape = segment.shape if isinstance(segment, Curve) else None
    return shape if isinstance(shape, Member) and len(shape.family) > 1 else None


class _Batch(NamedTuple):
    """Curves of one family and one size. Their members, factors and shifts are columns."""

    places: list[int]  # among the segments
    first: Curve
    family: Family
    members: Indices
    factors: Points
    shifts: Points

    def trace(self, t: Floats) -> tuple[Points, Points]:
        """At the same values of t for all, or at a row of them for each."""
        own = self.family.nodes(t.ravel())(self.members, np.arange(t.size).reshape(t.shape))
        return own.points * self.factors + self.shifts, own.rates * self.factors

    def only(self, rows: Indices) -> "_Batch":
        places = [self.places[row] for row in rows.tolist()]
        return _Batch(places, self.first, self.family, self.members[rows], self.factors[rows], self.shifts[rows])

    def in_parts(self) -> Iterator["_Batch"]:
        rows = np.arange(len(self.places))
        return (self.only(rows[few]) for few in _slices(len(rows)))

    def distance(self, point: complex, gaps: Floats) -> float:
        """As `Curve.distance` finds it, from a row of the survey's distances for each."""
        t, rows = np.broadcast_to(curves.SURVEY, gaps.shape), np.arange(len(gaps))
        for _ in range(2):
            nearest = gaps.argmin(axis=1)
            before, after = t[rows, np.maximum(nearest - 1, 0)], t[rows, np.minimum(nearest + 1, t.shape[1] - 1)]
            t = np.linspace(before, after, curves.CLOSER, axis=1)
            gaps = np.abs(self.trace(t)[0] - point)
        return float(gaps.min())


def _batches(segments: Sequence[Segment]) -> Iterator[_Batch]:
    groups = defaultdict(list)
    for place, segment in enumerate(segments):
        if isinstance(segment, Curve) and (own := kin_of(segment)):
            groups[own.family, segment.unscaled(1.0)].append((place, segment, own.number))
    for (family, _), rows in groups.items():
        places, kin, members = zip(*rows, strict=True)
        columns = members, [curve.factor for curve in kin], [curve.shift for curve in kin]
        yield _Batch(list(places), kin[0], family, *(np.array(column)[:, None] for column in columns))


def seen_from(segments: Sequence[Segment], point: complex) -> tuple[float, float]:
    """The least of the segments' `distance`, and the sum of their `angle_seen_from`."""
    others = [own for own in segments if not kin_of(own)]
    distance = min((own.distance(point) for own in others), default=math.inf)
    angle = sum(own.angle_seen_from(point) for own in others)
    for batch in (few for whole in _batches(segments) for few in whole.in_parts()):
        spokes = batch.trace(curves.SURVEY)[0] - point
        gaps, strides = np.abs(spokes), np.abs(np.diff(spokes)).max(axis=1)
        is_clear = curves.is_clear_of(spokes)
        angle += float(np.angle(spokes[is_clear, 1:] * spokes[is_clear, :-1].conj()).sum())
        angle += sum(segments[batch.places[row]].angle_seen_from(point) for row in np.flatnonzero(~is_clear))
        if len(rows := np.flatnonzero(gaps.min(axis=1) - strides <= min(distance, gaps.min()))):
            distance = min(distance, batch.only(rows).distance(point, gaps[rows]))
    return distance, angle


def quadratures(segments: Sequence[Segment]) -> Iterator[tuple[Points, Points]]:
    """The points and steps of every segment's `quadrature`, in any order and several to an array."""
    yield from (own.quadrature() for own in segments if not (isinstance(own, Arc) or kin_of(own)))
    arcs = [segment for segment in segments if isinstance(segment, Arc)]
    for rows in _slices(len(arcs)):
        yield gauss_points(partial(_trace_arcs, arcs[rows]), circular.PANELS)
    for batch in _batches(segments):
        for few in batch.in_parts():
            yield gauss_points(few.trace, curves.PANELS)


def _trace_arcs(arcs: Sequence[Arc], t: Floats) -> tuple[Points, Points]:
    radii, angles, sweeps = np.array([(arc.radius, arc.angle, arc.sweep) for arc in arcs]).T[..., None]
    spokes = radii * np.exp(1j * (angles + sweeps * t))
    return np.array([[arc.center] for arc in arcs]) + spokes, 1j * sweeps * spokes


def _slices(count: int) -> Iterator[slice]:
    return (slice(first, first + _AT_ONCE) for first in range(0, count, _AT_ONCE))


def polylines(segments: Sequence[Segment], tolerance: float) -> list[Points]:
    """Each segment's `sample`."""
    found = {}
    for batch in _batches(segments):
        lines = _polylines(batch.family, np.unique(batch.members), batch.first.unscaled(tolerance))
        for place, member, factor, shift in zip(
            batch.places, *(own.ravel().tolist() for own in batch[3:]), strict=True
        ):
            found[place] = lines[member] * factor + shift
    return [found[place] if place in found else own.sample(tolerance) for place, own in enumerate(segments)]


def _polylines(family: Family, members: Indices, tolerance: float) -> dict[int, Points]:
    survey, every = family.nodes(curves.SURVEY), np.arange(len(curves.SURVEY))
    surveyed = (survey(members[rows, None], every).points for rows in _slices(len(members)))
    counts = np.concatenate([curves.first_count(points, tolerance) for points in surveyed])
    lines: dict[int, Points] = {}
    while len(members):
        # Those with one count of chords share their values of t, so like counts are taken together.
        rows, later = np.split(np.argsort(counts), [_AT_ONCE])
        found, needed = _tried(family, members[rows], counts[rows], tolerance)
        lines |= dict(zip(members[rows].tolist(), found, strict=True))
        again = needed > counts[rows]
        members, counts = np.append(members[later], members[rows[again]]), np.append(counts[later], needed[again])
    return lines


def _tried(family: Family, members: Indices, counts: Indices, tolerance: float) -> tuple[list[Points], Indices]:
    """The ends of so many chords of each, and its `next_count`. All the points lie in one array, curve after curve."""
    different, kinds = np.unique(counts, return_inverse=True)
    nodes = family.nodes(np.concatenate([np.linspace(0, 1, count + 1) for count in different.tolist()]))
    sizes = counts + 1
    firsts, first_nodes = np.cumsum(sizes) - sizes, np.cumsum(different + 1) - different - 1
    own = nodes(np.repeat(members, sizes), np.arange(sizes.sum()) + np.repeat(first_nodes[kinds] - firsts, sizes))
    strays = curves.strays(own.points, own.rates, np.repeat(counts, sizes)[:-1])
    strays[firsts[1:] - 1] = 0.0  # from one curve to the next is no chord
    return np.split(own.points, firsts[1:]), curves.next_count(counts, np.maximum.reduceat(strays, firsts), tolerance)
