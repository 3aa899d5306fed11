"""What segments give one by one, worked out for thousands at a time."""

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
        own = self.family.nodes(t)(self.members, np.arange(len(t)))
        return own.points * self.factors + self.shifts, own.rates * self.factors


def _batches(segments: Sequence[Segment]) -> Iterator[_Batch]:
    groups = defaultdict(list)
    for place, segment in enumerate(segments):
        if isinstance(segment, Curve) and (own := kin_of(segment)):
            groups[own.family, segment.unscaled(1.0)].append((place, segment, own.number))
    for (family, _), rows in groups.items():
        places, kin, members = zip(*rows, strict=True)
        columns = members, [curve.factor for curve in kin], [curve.shift for curve in kin]
        yield _Batch(list(places), kin[0], family, *(np.array(column)[:, None] for column in columns))


def quadratures(segments: Sequence[Segment]) -> Iterator[tuple[Points, Points]]:
    """The points and steps of every segment's `quadrature`, in any order and several to an array."""
    yield from (own.quadrature() for own in segments if not (isinstance(own, Arc) or kin_of(own)))
    arcs = [segment for segment in segments if isinstance(segment, Arc)]
    for rows in _slices(len(arcs)):
        yield gauss_points(partial(_trace_arcs, arcs[rows]), circular.PANELS)
    for batch in _batches(segments):
        for rows in _slices(len(batch.places)):
            few = batch._replace(members=batch.members[rows], factors=batch.factors[rows], shifts=batch.shifts[rows])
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
    """Those that are to be tried with one count of chords are taken together."""
    survey, every = family.nodes(curves.SURVEY), np.arange(len(curves.SURVEY))
    surveyed = (survey(members[rows, None], every).points for rows in _slices(len(members)))
    counts = np.concatenate([curves.first_count(points, tolerance) for points in surveyed])
    lines: dict[int, Points] = {}
    while len(members):
        count = int(counts.min())
        rows = np.flatnonzero(counts == count)
        own = family.nodes(np.linspace(0, 1, count + 1))(members[rows, None], np.arange(count + 1))
        lines |= dict(zip(members[rows].tolist(), own.points, strict=True))
        counts[rows] = curves.next_count(own.points, own.rates, tolerance)
        members, counts = members[counts > count], counts[counts > count]
    return lines
