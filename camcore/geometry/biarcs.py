"""Smooth curves as biarcs: pairs of tangent arcs, each pair as long as the tolerance lets it be.

A biarc leaves one point of the curve along the curve's tangent, and arrives at another along its tangent there, so the
chain of them has no kinks (K. M. Bolton, "Biarc curves", Computer-Aided Design 7, 1975). Lengths are mm.
"""

import cmath
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.geometry.contour import Contour
from camcore.geometry.families import Bends, Family, Parallels, as_member
from camcore.geometry.segments import Arc, Curve, Line, Segment

_NODES = 4096  # steps along a curve, at which biarcs may end
_AT_NODES = np.linspace(0, 1, _NODES + 1)
_PROBES = np.linspace(0, 1, 41)  # along a biarc, at which its deviation is measured
_THIRDS = _PROBES[[13, 27]]  # near which a biarc usually strays most
_BETWEEN_PROBES = 1.02  # how much the deviation may exceed that at the probes
_SHARPER = 1.5  # an arc may bend so many times as sharply as the curve does
_MOST_SLANT = 1.4  # rad between a biarc's chord and the tangent at an end
_TRIES = np.linspace(0, 1, 24)  # of the way between two bounds: the ends that are tried at once
_TOGETHER = 200  # curves; more would not fit the processor's cache
_FEW = 12  # curves in a family, whose every node is then worked out beforehand
_TABLES = 16  # such families, that are fitted together
_SPARE_PROBINGS = 24  # biarcs that cost little more to probe than one

# From the numbers of curves and of nodes, which broadcast, to the points, the tangents and the curvature there.
_Nodes: TypeAlias = Callable[[Indices, Indices], tuple[Points, Points, Floats]]
_Task: TypeAlias = tuple[Family, float]  # with the tolerance in its own size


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


_Fit: TypeAlias = tuple[list[_Span], float]  # a curve's arcs, and their deviation


def as_arcs(contour: Contour, tolerance: float) -> Fitted:
    """With each curve replaced by biarcs that keep within the tolerance of it."""
    return all_as_arcs([contour], tolerance)[0]


def all_as_arcs(contours: Sequence[Contour], tolerance: float, later: Iterable[float] = ()) -> list[Fitted]:
    """Each as `as_arcs` gives it. A few curves together take hardly longer than one.

    So if there are only a few, they are also fitted now, and remembered, at the tolerances that will be wanted `later`.
    """
    curves = [segment for contour in contours for segment in contour.segments if isinstance(segment, Curve)]
    tolerances = (tolerance, *later) if len(curves) <= _FEW else (tolerance,)
    tasks = dict.fromkeys(
        (as_member(curve.shape).family, curve.unscaled(own)) for own in tolerances for curve in curves
    )
    fits = {task: (_known_alone if len(task[0]) == 1 else _known_family)(*task) for task in tasks}
    for task, found in _fit_all([task for task, known in fits.items() if not known]):
        fits[task][:] = found
    return [_replaced(contour, tolerance, fits) for contour in contours]


def _known(family: Family, tolerance: float) -> list[_Fit]:
    """Where each member's fit is remembered; empty until it is made."""
    return []


# A family's arcs may take megabytes, so fewer of those are remembered.
_known_alone, _known_family = lru_cache(4096)(_known), lru_cache(32)(_known)


def _replaced(contour: Contour, tolerance: float, fits: dict[_Task, list[_Fit]]) -> Fitted:
    edges: list[Segment] = []
    deviation = 0.0
    for segment in contour.segments:
        if not isinstance(segment, Curve):
            edges.append(segment)
            continue
        own, factor, shift = as_member(segment.shape), segment.factor, segment.shift
        arcs, error = fits[own.family, segment.unscaled(tolerance)][own.number]
        size, turn = abs(factor), cmath.phase(factor)
        edges += [
            Arc(center * factor + shift, radius * size, angle + turn, sweep)
            if radius
            else Line(start * factor + shift, end * factor + shift)
            for start, end, center, radius, angle, sweep in arcs
        ]
        deviation = max(deviation, error * size)
    return Fitted(Contour(tuple(edges)), deviation)


def _fit_all(tasks: Sequence[_Task]) -> Iterator[tuple[_Task, list[_Fit]]]:
    for family, tolerance in tasks:
        if len(family) > _FEW:
            yield (family, tolerance), _fit(_as_needed(family), np.full(len(family), tolerance))
    small = [task for task in tasks if len(task[0]) <= _FEW]
    for first in range(0, len(small), _TABLES):
        batch = small[first : first + _TABLES]
        families, tolerances = zip(*batch, strict=True)
        counts = [len(family) for family in families]
        found = _fit(_from_tables(families), np.repeat(tolerances, counts))
        yield from zip(batch, (found[a:b] for a, b in pairwise(np.cumsum([0, *counts]))), strict=True)


def _as_needed(family: Family) -> _Nodes:
    nodes = family.nodes(_AT_NODES)

    def at(members: Indices, places: Indices) -> tuple[Points, Points, Floats]:
        points, _, tangents, curvature = nodes(members, places)
        return points, tangents, curvature

    return at


def _from_tables(families: Sequence[Family]) -> _Nodes:
    """Their members are numbered one after another."""
    rows = ((own.points, own.tangents, own.curvature) for own in map(_table, families))
    points, tangents, curvature = (np.concatenate(column) for column in zip(*rows, strict=True))

    def at(members: Indices, places: Indices) -> tuple[Points, Points, Floats]:
        flat = members * (_NODES + 1) + places
        return points[flat], tangents[flat], curvature[flat]

    return at


@lru_cache(maxsize=_TABLES)  # a groove's walls share their pitch curve, and cutting and printing their walls
def _table(family: Family) -> Bends:
    if isinstance(family, Parallels):
        return family.moved(_table(family.originals))
    nodes, every = family.nodes(_AT_NODES), np.arange(_NODES + 1)
    rows = [nodes(np.array(member), every) for member in range(len(family))]  # one at a time fits the processor's cache
    return Bends(*map(np.concatenate, zip(*rows, strict=True)))


@np.errstate(invalid="ignore", divide="ignore")
def _fit(nodes: _Nodes, tolerances: Floats) -> list[_Fit]:
    """Of each curve. They go on side by side, each with the ends that it needs tried next."""
    searches = [_Search() for _ in tolerances]
    waiting = list(range(len(searches)))
    while now := waiting[:_TOGETHER]:
        members = np.array(now)
        starts, nearest, farthest = np.array([searches[member].asked for member in now]).T[..., None]
        # Where fewer nodes are left than tries, some are tried twice.
        ends = nearest + np.rint((farthest - nearest) * _TRIES).astype(int)
        best, errors = _last_within(nodes, _Biarcs.of(nodes, members[:, None], starts, ends), tolerances[members])
        for member, *answer in zip(now, ends.tolist(), best.tolist(), errors.tolist(), strict=True):
            searches[member].learn(*answer)
        waiting[:_TOGETHER] = [member for member in now if searches[member].reached[-1] < _NODES]

    steps = [(member, *pair) for member, own in enumerate(searches) for pair in pairwise(own.reached)]
    members, starts, ends = np.array(steps).T
    (first, leaving, _), (last, arriving, _) = nodes(members, starts), nodes(members, ends)
    joint, _ = _joint(first, leaving, last, arriving)
    pairs = zip(_spans(first, leaving, joint), _spans(last, -arriving, joint, backward=True), strict=True)
    return [([arc for _ in own.reached[1:] for arc in next(pairs)], own.deviation) for own in searches]


class _Search:
    """Along one curve, for the farthest node that each biarc reaches in the tolerance, to 2% of the way."""

    def __init__(self) -> None:
        self.reached, self.deviation = [0], 0.0
        self._begin(0)

    def _begin(self, start: int) -> None:
        self._good, self._bad, self._error, self._is_sharing = start + 1, _NODES + 1, 0.0, False
        self.asked = start, min(start + 2, _NODES), _NODES  # its start, and the first and the last end to try

    def learn(self, ends: Sequence[int], best: int, error: float) -> None:
        """`best` is the place of the last of those ends that keeps the tolerance, or −1; and `error` is its own."""
        start = self.reached[-1]
        if best >= 0:
            self._good, self._error = ends[best], error
        if best + 1 < len(ends):
            self._bad = ends[best + 1]
        good, bad = self._good, self._bad
        if not self._is_sharing and bad - good > 1 + (good - start) // 50:
            self.asked = start, good + 1, bad - 1
        elif not self._is_sharing and 0 < _NODES - good < (good - start) // 4:
            # Rather than leave a stub, the last two share what is left.
            halfway = (start + _NODES) // 2
            self.asked, self._is_sharing = (start, halfway, halfway), True
        else:
            self.reached.append(good)
            self.deviation = max(self.deviation, self._error)
            self._begin(good)


def _last_within(nodes: _Nodes, tried: "_Biarcs", tolerances: Floats) -> tuple[Indices, Floats]:
    """In each row, the place of the last biarc that keeps its tolerance, or −1; and its error.

    One probe that lies too far rules a biarc out. So only the last few that are left get them all.
    """
    count, tolerances = len(tolerances), tolerances[:, None]
    hopeful = (tried.slant < _MOST_SLANT) & (tried.probed(nodes, _THIRDS[:, None, None])[0].max(axis=0) <= tolerances)
    errors, few = np.full(hopeful.shape, np.inf), 0
    while True:
        few = max(2 * few, 1, _SPARE_PROBINGS // max(int(hopeful.any(axis=1).sum()), 1))
        chosen = np.nonzero(hopeful & (hopeful[:, ::-1].cumsum(axis=1)[:, ::-1] <= few))
        found, fair = tried.pick(chosen).deviations(nodes)
        errors[chosen], hopeful[chosen] = np.where(fair, found.max(axis=0), np.inf), False
        best = np.where(errors <= tolerances, np.arange(len(_TRIES)), -1).max(axis=1)
        hopeful[best >= 0] = False
        if not hopeful.any():
            return best, errors[np.arange(count), best]
        # Where one strayed most, those just shorter are likely to stray too.
        worst, left = np.zeros(count), np.nonzero(hopeful)
        worst[chosen[0]] = _PROBES[found.argmax(axis=0)]
        hopeful[left] = tried.pick(left).probed(nodes, worst[left[0]])[0] <= tolerances[left[0], 0]


class _Biarcs(NamedTuple):
    """Each from one node of a curve to another. The arrays have one shape."""

    members: Indices
    starts: Indices
    lengths: Indices  # in nodes
    joint: Points
    back: Points  # the turn that lays the tangent at the joint along +X
    first_bend: Floats  # the curvature of each of its arcs: 1/mm, positive to the left
    second_bend: Floats
    slant: Floats

    @classmethod
    def of(cls, nodes: _Nodes, members: Indices, starts: Indices, ends: Indices) -> "_Biarcs":
        """From a column of members and one of starts, and a row of ends for each."""
        points, tangents, _ = nodes(members, np.concatenate([starts, ends], axis=1))
        first, leaving, last, arriving = points[:, :1], tangents[:, :1], points[:, 1:], tangents[:, 1:]
        joint, slant = _joint(first, leaving, last, arriving)
        chord, zero = joint - first, np.zeros(ends.shape, int)
        # An arc's two tangents are mirrored in its chord. With the tangent t, its curvature is 2·Im(t̄·chord)/|chord|².
        seen = leaving / chord
        back, bends = seen * chord.conj(), (-2 * seen.imag, 2 * (arriving / (last - joint)).imag)
        return cls(members + zero, starts + zero, ends - starts, joint, back, *bends, slant)

    def pick(self, which: Any) -> "_Biarcs":
        return _Biarcs(*[values[which] for values in self])

    def deviations(self, nodes: _Nodes) -> tuple[Floats, Any]:
        """Of a list of them, a row for each probe; and whether each is fair enough to do at all."""
        distances, curvature = self.probed(nodes, _PROBES[:, None])
        # No arc bends either way by much more than the curve itself does: a roller must fit each hollow.
        left, right = curvature.max(axis=0, initial=0), curvature.min(axis=0, initial=0)
        fair = np.maximum(self.first_bend, self.second_bend) <= _SHARPER * left + 1e-7
        fair &= np.minimum(self.first_bend, self.second_bend) >= _SHARPER * right - 1e-7
        return distances, fair

    def probed(self, nodes: _Nodes, shares: Floats) -> tuple[Floats, Floats]:
        """How far the curve lies from it, and the curve's curvature there.

        Both arcs touch the X axis of the joint's frame. A probe at a distance ρ from the centre of one, whose curvature
        is κ, has a level of κ·ρ² − 1/κ, so |ρ − 1/|κ|| is what is returned. Written so, it needs no centre, and stays
        exact as the circle becomes a line.
        """
        points, _, curvature = nodes(self.members, np.rint(self.starts + self.lengths * shares).astype(int))
        seen = (points - self.joint) * self.back
        x, y = seen.real, seen.imag
        bend = np.where(x < 0, self.first_bend, self.second_bend)
        level = bend * (x * x + y * y) - 2 * y
        return _BETWEEN_PROBES * np.abs(level) / (1 + np.sqrt(np.abs(1 + bend * level))), curvature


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


def _spans(starts: Points, tangents: Points, ends: Points, backward: bool = False) -> Iterator[_Span]:
    """From points, along tangents, to others. The angle from the tangent to the chord is half the sweep."""
    halves = np.angle((ends - starts) / tangents)
    spokes = np.where(np.abs(halves) < 1e-8, 0, -1j * tangents * np.abs(ends - starts) / (2 * np.sin(halves)))
    centers, angles, sweeps = starts - spokes, np.angle(spokes), 2 * halves
    if backward:
        starts, ends, angles, sweeps = ends, starts, angles + sweeps, -sweeps
    return map(_Span, *(values.tolist() for values in (starts, ends, centers, np.abs(spokes), angles, sweeps)))
