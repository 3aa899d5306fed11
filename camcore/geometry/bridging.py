"""The path of a disc that rolls round the outside of a contour, and bridges whatever it does not fit.

Every edge and outside corner is moved out by the disc's radius. The path starts at the outermost point of those, runs
along them in order, and wherever it would pass behind a later one, turns onto that. Lengths are mm.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, cross
from camcore.geometry.contour import COINCIDENT, Contour
from camcore.geometry.crossings import crossings_of
from camcore.geometry.offset import OffsetError, with_corners
from camcore.geometry.probing import probes_of, stretches_where
from camcore.geometry.segments import Circular, Line, Segment

_CHORD_TOLERANCE = 1e-4  # chords find where curves cross; the curves themselves then say exactly where
_NEAR_ENDS = 0.7 ** np.arange(1, 30)  # of a chord: where a curve ends in a shallow hollow, the crossing is close by
_LEAST_STRETCH = 1e-3  # of a curve's length when it is moved; at 0 it turns back in a cusp


class _Piece(NamedTuple):
    """A line or an arc that stands for a moved edge, from one t of that to another."""

    shape: Circular
    edge: int
    first: float
    last: float

    def parameter(self, along: float) -> float:
        return self.first + (self.last - self.first) * along / self.shape.length


class _Place(NamedTuple):
    edge: int
    t: float


def outer_offset(contour: Contour, distance: float, kink: float) -> Contour:
    """Edges that meet within `kink` (rad) are taken as tangent. Curves stay curves."""
    moved = [own for edge in with_corners(contour.edges, kink) for own in _moved(edge, distance)]
    outermost = int(np.argmax([edge.radius_range()[1] for edge in moved]))
    moved = [*moved[outermost:], *moved[: outermost + 1]]  # that edge is both the first and the last
    start = _outermost(moved[0])
    spans = [(start, 1.0), *[(0.0, 1.0)] * (len(moved) - 2), (0.0, start)]
    pieces = [piece for n, (edge, span) in enumerate(zip(moved, spans, strict=True)) for piece in _cut(edge, n, *span)]

    slack = 2 * (_CHORD_TOLERANCE + distance * kink)  # how far apart the moved ends of tangent edges may be
    kept, place = [], _Place(0, start)
    for leaving, joining in (_refined(moved, *turn) for turn in _turns(pieces, slack)):
        kept += _stretches(moved, place, leaving)
        place = joining
    kept += _stretches(moved, place, _Place(len(moved) - 1, start))
    if len(kept) > 1 and (kept[0][0], kept[-1][0]) == (0, len(moved) - 1) and kept[-1][1] < kept[0][2]:
        kept[0] = (0, kept.pop()[1], kept[0][2])
    edges = [moved[n] if (first, last) == (0, 1) else moved[n].between(first, last) for n, first, last in kept]
    if any(abs(after.start - before.end) > slack for before, after in pairwise([edges[-1], *edges])):
        raise OffsetError
    return Contour(tuple(edges))


def _moved(edge: Segment, distance: float) -> Iterator[Segment]:
    """Without what the move turns inside out."""
    radius = edge.signed_radius
    if radius is None:
        for first, last in stretches_where(edge, lambda local: 1 + distance * local.curvature > _LEAST_STRETCH):
            yield (edge if (first, last) == (0, 1) else edge.between(first, last)).offset(distance)
    elif math.copysign(1, radius) > 0 or radius + distance < -COINCIDENT:  # an inside corner has a radius of −0
        yield edge.offset(distance)


def _outermost(edge: Segment) -> float:
    """The t at which it is farthest from the origin."""
    t = probes_of(edge)
    for _ in range(5):
        best = int(np.abs(edge.trace(t)[0]).argmax())
        found, t = float(t[best]), np.linspace(t[max(best - 1, 0)], t[min(best + 1, len(t) - 1)], 33)
    return found


def _cut(edge: Segment, number: int, first: float, last: float) -> list[_Piece]:
    if isinstance(edge, Circular):
        pieces = [_Piece(edge.between(first, last), number, first, last)]
    else:
        count = edge.chords(_CHORD_TOLERANCE)
        nodes = np.concatenate([np.linspace(0, 1, count + 1), _NEAR_ENDS / count, 1 - _NEAR_ENDS / count])
        t = np.unique(np.clip(nodes, first, last))
        ends = pairwise(zip(edge.trace(t)[0].tolist(), t.tolist(), strict=True))
        pieces = [_Piece(Line(a, b), number, t_a, t_b) for (a, t_a), (b, t_b) in ends]
    return [piece for piece in pieces if piece.shape.length > COINCIDENT / 100]


def _turns(pieces: Sequence[_Piece], slack: float) -> Iterator[tuple[_Place, _Place]]:
    """Where the path leaves one edge, and where it joins the next that it runs on."""
    lengths = np.array([piece.shape.length for piece in pieces])
    stations = np.cumsum(lengths) - lengths
    earlier, on_earlier, later, on_later, turn = crossings_of([piece.shape for piece in pieces], slack)
    leaves, joins = stations[earlier] + on_earlier, stations[later] + on_later
    # The outside is to the right. Neighbours meet too, and so do the path's two ends, but neither is a turn.
    skipped = joins - leaves
    rows = np.flatnonzero((turn < 0) & (skipped > 10 * COINCIDENT) & (skipped < lengths.sum() - 10 * slack))
    reached = 0.0
    for row in rows[np.argsort(leaves[rows])].tolist():
        if leaves[row] >= reached - COINCIDENT:
            before, after, reached = pieces[earlier[row]], pieces[later[row]], joins[row]
            yield (
                _Place(before.edge, before.parameter(float(on_earlier[row]))),
                _Place(after.edge, after.parameter(float(on_later[row]))),
            )


def _refined(moved: Sequence[Segment], leaving: _Place, joining: _Place) -> tuple[_Place, _Place]:
    """By Newton's method, from where their chords cross. If that does not settle, the chords' crossing stands."""
    t: Floats = np.array([leaving.t, joining.t])
    for _ in range(12):
        ((a,), (rate_a,)), ((b,), (rate_b,)) = moved[leaving.edge].trace(t[:1]), moved[joining.edge].trace(t[1:])
        if abs(a - b) < COINCIDENT / 1000:
            return leaving._replace(t=float(t[0])), joining._replace(t=float(t[1]))
        if not (sine := cross(rate_a, rate_b)):
            break
        t = np.clip(t + np.array([cross(b - a, rate_b), cross(b - a, rate_a)]) / sine, 0, 1)
    return leaving, joining


def _stretches(moved: Sequence[Segment], start: _Place, end: _Place) -> list[tuple[int, float, float]]:
    """The edges from one place to another, each with its first and last t."""
    edges = range(start.edge, end.edge + 1)
    spans = ((n, start.t if n == start.edge else 0.0, end.t if n == end.edge else 1.0) for n in edges)
    return [(n, first, last) for n, first, last in spans if (last - first) * moved[n].length > COINCIDENT]
