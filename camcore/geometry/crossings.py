"""Whether a closed chain of lines and arcs crosses itself or other edges: exactly, and for all its pieces at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, dot
from camcore.geometry.polylines import Boxes, overlapping_pairs
from camcore.geometry.segments import Circular

_WIDEST = math.pi / 2  # rad; an arc that turns more is taken in several pieces
_GRAZING = 1e-6  # rad; pieces that meet at less than this only touch
_ROUNDING = 1e-9  # mm


class _Pieces(NamedTuple):
    """Lines and arcs alike, with no centres: that of a nearly straight arc is too far off to calculate with."""

    starts: Points
    tangents: Points  # at the starts
    curvatures: Floats  # 1/mm; positive to the left, 0 for a line
    lengths: Floats

    def at(self, along: Floats) -> Points:
        """The point so many mm from the start of each."""
        half_turn = self.curvatures * along / 2
        return self.starts + self.tangents * np.exp(1j * half_turn) * along * np.sinc(half_turn / np.pi)

    def take(self, rows: Indices) -> "_Pieces":
        return _Pieces(self.starts[rows], self.tangents[rows], self.curvatures[rows], self.lengths[rows])


def is_crossed(chain: Sequence[Circular], others: Sequence[Circular], depth: float, shortest_loop: float) -> bool:
    """Whether the chain passes through itself or through one of the other edges, and not merely touches.

    Two edges touch if one dips no more than `depth` through the other. Neighbours that overlap a little cross too, so
    the chain crosses itself only if the way along it, from there and back, is over `shortest_loop`. Both are in mm.
    """
    pieces, edge_numbers = _pieces_of([*chain, *others])
    own = int(np.searchsorted(edge_numbers, len(chain)))  # so many pieces are the chain's
    ends = pieces.at(pieces.lengths)
    # Each of those reaches across the gap to the next, so that nothing slips through there.
    beyond = np.full(len(ends), _ROUNDING)
    beyond[:own] += np.abs(np.roll(pieces.starts[:own], -1) - ends[:own])
    sagittas = np.abs(pieces.curvatures) * pieces.lengths**2 / 8
    first, second = overlapping_pairs(Boxes.around(pieces.starts, ends, sagittas + beyond))
    first, second = first[first < own], second[first < own]

    on_first, on_second = _meetings(pieces.take(first), pieces.take(second), depth)
    reaches = pieces.lengths + beyond
    within = (on_first >= -_ROUNDING) & (on_first <= reaches[first])
    within &= (on_second >= -_ROUNDING) & (on_second <= reaches[second])
    stations = np.cumsum(pieces.lengths) - pieces.lengths
    one_way = np.abs(stations[second] + on_second - stations[first] - on_first)
    loops = np.minimum(one_way, pieces.lengths[:own].sum() - one_way)
    return bool((within & ((second >= own) | (loops > shortest_loop))).any())


class Crossings(NamedTuple):
    """Of two edges each: their numbers, how many mm along each it lies, and the sine of the turn between them."""

    earlier: Indices
    on_earlier: Floats
    later: Indices
    on_later: Floats
    turn: Floats


def crossings_of(edges: Sequence[Circular], gap: float) -> Crossings:
    """Each edge reaches across to the next if that starts within `gap` (mm) ahead, so that nothing slips through."""
    pieces, numbers = _pieces_of(edges)
    ends = pieces.at(pieces.lengths)
    gaps = np.roll(pieces.starts, -1) - ends
    beyond = _ROUNDING + np.maximum(dot(gaps, np.roll(pieces.tangents, -1)), 0) * (np.abs(gaps) < gap)
    sagittas = np.abs(pieces.curvatures) * pieces.lengths**2 / 8
    pairs = np.array(overlapping_pairs(Boxes.around(pieces.starts, ends, sagittas + beyond)))
    along = np.array(_meetings(pieces.take(pairs[0]), pieces.take(pairs[1]), 0.0)).reshape(2, -1)
    pairs = np.tile(pairs, 2)
    within = ((along >= -_ROUNDING) & (along <= (pieces.lengths + beyond)[pairs])).all(axis=0)
    pairs, along = pairs[:, within], along[:, within]
    headings = pieces.tangents[pairs] * np.exp(1j * pieces.curvatures[pairs] * along)
    along += pieces.lengths[pairs] * (pairs - np.searchsorted(numbers, numbers[pairs]))  # an edge's pieces are equal
    return Crossings(numbers[pairs[0]], along[0], numbers[pairs[1]], along[1], (headings[1] / headings[0]).imag)


def _pieces_of(edges: Sequence[Circular]) -> tuple[_Pieces, Indices]:
    """And the number of the edge that each is from."""
    uncut = _Pieces(
        np.array([edge.start for edge in edges], complex),
        np.array([edge.tangent(0) for edge in edges], complex),
        1 / np.array([edge.signed_radius for edge in edges], float),
        np.array([edge.length for edge in edges], float),
    )
    counts = 1 + (np.abs(uncut.curvatures) * uncut.lengths // _WIDEST).astype(int)
    rows = np.repeat(np.arange(len(edges)), counts)
    if len(rows) == len(edges):
        return uncut, rows
    whole = uncut.take(rows)
    lengths = whole.lengths / counts[rows]
    along = lengths * (np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows])
    tangents = whole.tangents * np.exp(1j * whole.curvatures * along)
    return _Pieces(whole.at(along), tangents, whole.curvatures, lengths), rows


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def _meetings(a: _Pieces, b: _Pieces, depth: float) -> tuple[Floats, Floats]:
    """Where the whole circles or lines cross, in mm along a and along b: two rows of each, NaN where they do not.

    Take the frame in which a leaves the origin along +X, and b leaves q in the direction e. With curvatures κa and κb,

        a is the points z with  f(z) = κa·|z|² − 2·Im z = 0,  and |f| is twice the distance from it, close by;
        b is the points  z = q + e·u / (1 − i·κb·u/2),  where u = 2·tan(κb·s/2) / κb at a length s along it.

    Both hold for a line, with κ = 0. Putting the second into the first gives A·u² + B·u + C = 0. Its discriminant D
    is (2·sin θ)² for the angle θ at which they cross, and one dips through the other by about D / (8·|A|).
    """
    q, e = (b.starts - a.starts) / a.tangents, b.tangents / a.tangents
    gradient = 2 * a.curvatures * q - 2j  # of f, at q
    constant = a.curvatures * np.abs(q) ** 2 - 2 * q.imag
    linear = dot(gradient, e)
    square = a.curvatures + b.curvatures * dot(gradient, 1j * e) / 2 + constant * b.curvatures**2 / 4
    discriminant = linear**2 - 4 * square * constant
    crosses = discriminant > 8 * np.abs(square) * depth + (2 * _GRAZING) ** 2
    # This form of the roots loses no digits, and stays right for two lines, whose A is 0.
    half_sum = -(linear + np.copysign(np.sqrt(np.where(crosses, discriminant, np.nan)), linear)) / 2
    u = np.array([half_sum / square, constant / half_sum])
    z = q + e * u / (1 - 0.5j * b.curvatures * u)
    along_a = np.where(a.curvatures == 0, z.real, np.angle(1 + 1j * a.curvatures * z) / a.curvatures)
    along_b = np.where(b.curvatures == 0, u, 2 * np.arctan(b.curvatures * u / 2) / b.curvatures)
    return along_a, along_b
