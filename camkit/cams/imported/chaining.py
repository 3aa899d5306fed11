"""Joins loose edges end to end, whatever their order and direction.

Edge n has the ends 2n and 2n + 1. A walk is a list of the ends at which it enters its edges, so it leaves by end ^ 1.
Where lines branch, the outermost way round is a loop, and what is left is joined again.
"""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import TypeAlias

import numpy as np
from scipy.spatial import cKDTree

from camcore.arrays import Indices, Points, as_xy, cross
from camcore.documents.drawn import Edge
from camkit.cams.imported.loops import CORNER, GAP, Loop, Strand, arcs_of

__all__ = ["GAP", "Loop", "chain"]

Walk: TypeAlias = list[int]
_MOST_ROUNDS = 40  # of taking loops out of one tangle
_SQUARE = math.radians(60)  # lines that meet at more than this do not run on into one another


def chain(edges: Sequence[Edge]) -> tuple[list[Loop], list[Strand]]:
    if not edges:
        return [], []
    graph = _Graph(edges)
    loops = [Loop(graph.edges_of(walk)) for walk in graph.rings()]
    return loops, [Strand(graph.edges_of(walk)) for walk in graph.strands()]


def _nodes(points: Points) -> Indices:
    """A number for each end, shared by those that meet. Exact meetings come first, so short chords survive."""
    _, first, exact = np.unique(np.round(points, 7), return_index=True, return_inverse=True)
    places, odd = points[first], np.flatnonzero(np.bincount(exact) % 2 == 1)
    # Copies of one loose end hide that it is loose, so every end is a candidate if few edges are short.
    if np.median(np.abs(points[::2] - points[1::2])) > 10 * GAP:
        odd = np.arange(len(places))
    pairs = odd[cKDTree(as_xy(places[odd])).query_pairs(GAP, output_type="ndarray")]
    return _groups(len(places), pairs)[exact]


def _groups(count: int, pairs: Indices) -> Indices:
    """For each item, the lowest that a series of pairs links it to."""
    lowest = np.arange(count)
    while len(pairs := pairs[lowest[pairs[:, 0]] != lowest[pairs[:, 1]]]):
        np.minimum.at(lowest, lowest[pairs].max(axis=1), lowest[pairs].min(axis=1))
        while (lowest[lowest] != lowest).any():
            lowest = lowest[lowest]
    return lowest


class _Graph:
    def __init__(self, edges: Sequence[Edge]) -> None:
        (centers, radii, angles, sweeps), starts, ends = arcs_of(edges)
        self.edges, self.is_arc = edges, sweeps != 0
        self.places = np.column_stack([starts, ends]).ravel()
        self.lengths = np.where(self.is_arc, np.abs(radii * sweeps), np.abs(ends - starts))
        areas = (cross(starts - starts[0], ends - starts[0]) + radii**2 * (sweeps - np.sin(sweeps))) / 2
        self.areas = np.column_stack([areas, -areas]).ravel()
        self.node: list[int] = _nodes(self.places).tolist()
        middles = np.where(self.is_arc, centers + radii * np.exp(1j * (angles + sweeps / 2)), (starts + ends) / 2)
        self.meeting = self._meeting(self._distinct(middles.tolist()))  # the ends that are still in play
        self.spare: list[int] = []  # edges that are in no loop
        self.rays: list[int] = []

    def _distinct(self, middles: list[complex]) -> Iterator[int]:
        """Leaves out copies of an edge, and edges too short to join two nodes."""
        seen: dict[tuple[int, int], list[complex]] = {}
        for n, (first, last) in enumerate(zip(self.node[::2], self.node[1::2], strict=True)):
            if first == last and self.lengths[n] <= 4 * GAP:
                continue
            others = seen.setdefault((first, last) if first < last else (last, first), [])
            if not others or all(abs(middles[n] - other) >= 2 * GAP for other in others):
                others.append(middles[n])
                yield n

    def _meeting(self, numbers: Iterable[int]) -> dict[int, list[int]]:
        meeting: dict[int, list[int]] = {}
        for n in numbers:
            meeting.setdefault(self.node[2 * n], []).append(2 * n)
            meeting.setdefault(self.node[2 * n + 1], []).append(2 * n + 1)
        return meeting

    def edges_of(self, walk: Walk) -> list[Edge]:
        edges = [self.edges[end >> 1] for end in walk]
        return [Edge(e[0].reversed(), e[1], e[2], e[3]) if end & 1 else e for end, e in zip(walk, edges, strict=True)]

    def rings(self) -> Iterator[Walk]:
        """Each ccw. They are taken out of play."""
        self._drop_rays()
        for _ in range(_MOST_ROUNDS):
            self._prune()
            branches = _walks(self.meeting, {})
            rings = [walk for walk in branches if self.node[walk[0]] == self.node[walk[-1] ^ 1]]
            is_last = len(rings) == len(branches)
            if not (is_last or rings or self._drop_scaffolding(branches)):
                rings = list(self._outermost(branches))
            for ring in rings:
                area = self.areas[ring].sum()
                if abs(area) > GAP**2:
                    yield ring if area > 0 else _back(ring)
            if is_last:
                return
            self._take(end for ring in rings for end in ring)
        self.spare += {end >> 1 for ends in self.meeting.values() for end in ends}

    def strands(self) -> list[Walk]:
        """What the rings leave. At a fork, a strand runs on along the straightest way."""
        meeting, onward = self._meeting(self.spare), {}
        for ends in (ends for ends in meeting.values() if 2 < len(ends) < 9):
            ways = {end: self._way([end], 0.0) for end in ends}
            for bend, a, b in sorted((_bend(ways[a], ways[b]), a, b) for a, b in combinations(ends, 2)):
                if bend < _SQUARE and a not in onward and b not in onward:
                    onward[a], onward[b] = b, a
        return _walks(meeting, onward) + [[end] for end in self.rays]

    def _take(self, ends: Iterable[int]) -> None:
        for end in ends:
            self.meeting[self.node[end]].remove(end)
            self.meeting[self.node[end ^ 1]].remove(end ^ 1)

    def _prune(self) -> None:
        """Takes away every edge that leads to a loose end."""
        loose = [ends for ends in self.meeting.values() if len(ends) == 1]
        while loose:
            if len(ends := loose.pop()) == 1:
                end = ends[0]
                self._take([end])
                self.spare.append(end >> 1)
                loose.append(self.meeting[self.node[end ^ 1]])

    def _way(self, walk: Walk, distance: float) -> complex:
        """The direction from a walk's start to its point so far along."""
        for end in walk:
            if distance <= self.lengths[end >> 1]:
                break
            distance -= self.lengths[end >> 1]
        t = min(1.0, max(1e-4, distance / self.lengths[end >> 1]))
        return complex(self.edges[end >> 1].segment.point(1 - t if end & 1 else t) - self.places[walk[0]])

    def _forks(self, branches: Sequence[Walk]) -> dict[int, list[Walk]]:
        """The branches that leave each node."""
        forks: dict[int, list[Walk]] = {}
        for walk in (*branches, *map(_back, branches)):
            forks.setdefault(self.node[walk[0]], []).append(walk)
        return forks

    def _drop_rays(self) -> None:
        """Takes away lines that fan out from one point. Two of them could close a profile's gap with a wedge."""

        def is_ray(end: int) -> bool:
            beyond = [own for own in self.meeting[self.node[end ^ 1]] if own != end ^ 1][:8]
            return not self.is_arc[end >> 1] and all(
                (self.is_arc[own >> 1] or not 0.5 < self.lengths[own >> 1] / self.lengths[end >> 1] < 2)
                and (len(beyond) > 1 or _bend(self._way([end ^ 1], 0.0), self._way([own], 0.0)) > CORNER)
                for own in beyond
            )

        for ends in [ends for ends in self.meeting.values() if len(ends) > 3]:
            if len(rays := [end for end in ends if is_ray(end)]) > 3:
                self._take(rays)
                self.rays += rays

    def _drop_scaffolding(self, branches: Sequence[Walk]) -> bool:
        """Takes away a few lines that stand at both ends on a curve that runs on, as those of a dimension do."""
        forks = self._forks(branches)

        def stands(walk: Walk, is_cornered: bool) -> bool:
            others = [own for own in forks[self.node[walk[0]]] if own[0] != walk[0]][:8]
            ways = [self._way(own, 0.0) for own in others]
            curves = [len(own) > 3 or self.is_arc[own[0] >> 1] for own in others]
            return any(
                (curves[a] or curves[b])
                and _bend(ways[a], ways[b]) < CORNER
                and (is_cornered or min(_bend(self._way(walk, 0.0), ways[n]) for n in (a, b)) > CORNER)
                for a, b in combinations(range(len(others)), 2)
            )

        dropped = []
        for walk in (walk for walk in branches if len(walk) <= 3):
            bends = [_bend(self._way([a ^ 1], 0.0), self._way([b], 0.0)) for a, b in pairwise(walk)]
            is_cornered = any(abs(bend - math.pi / 2) < 0.01 for bend in bends)
            is_plain = len(walk) == 1 and not self.is_arc[walk[0] >> 1]
            if (is_cornered or is_plain) and stands(walk, is_cornered) and stands(_back(walk), is_cornered):
                dropped += walk
        self._take(dropped)
        self.spare += [end >> 1 for end in dropped]
        return bool(dropped)

    def _outermost(self, branches: Sequence[Walk]) -> Iterator[Walk]:
        """The rings that bound each tangle. A walk that always turns right goes ccw round the outside."""
        onward: dict[int, Walk] = {}
        for leaving in self._forks(branches).values():
            # Tangent branches are told apart a little way along.
            reach = min(self.lengths[np.array(walk) >> 1].sum() for walk in leaving) / 4
            leaving.sort(key=lambda walk: cmath.phase(self._way(walk, reach)))
            onward |= {walk[0]: leaving[(n + 1) % len(leaving)] for n, walk in enumerate(leaving)}
        faces = []
        while onward:
            face, end = [], next(iter(onward))
            while end in onward:
                face += onward.pop(end)
                end = face[-1] ^ 1
            faces.append(face)
        links = np.array([(self.node[walk[0]], self.node[walk[-1] ^ 1]) for walk in branches])
        tangles = _groups(len(self.node), links)
        largest = {tangles[self.node[face[0]]]: face for face in sorted(faces, key=lambda own: self.areas[own].sum())}
        taken: set[int] = set()
        for ring in (ring for face in largest.values() for ring in self._simple(face)):
            numbers = {end >> 1 for end in ring}
            if len(numbers) == len(ring) and not numbers & taken:  # else it goes out and back along one line
                taken |= numbers
                yield ring

    def _simple(self, face: Walk) -> Iterator[Walk]:
        """Parted wherever it passes a node twice."""
        walk: Walk = []
        reached: dict[int, int] = {}
        for end in face:
            reached[self.node[end]] = len(walk)
            walk.append(end)
            if (first := reached.get(self.node[end ^ 1])) is not None:
                yield walk[first:]
                for own in walk[first:]:
                    del reached[self.node[own]]
                del walk[first:]


def _back(walk: Walk) -> Walk:
    return [end ^ 1 for end in walk[::-1]]


def _bend(first: complex, second: complex) -> float:
    """From coming in against one direction to going out along the other."""
    return abs(cmath.phase(-second * first.conjugate()))


def _walks(meeting: dict[int, list[int]], forks: dict[int, int]) -> list[Walk]:
    """Each edge in one walk, which stops at a loose end, and at a fork unless `forks` gives the way on."""
    onward, stops = dict(forks), []
    for ends in meeting.values():
        if len(ends) == 2:
            onward[ends[0]], onward[ends[1]] = ends[1], ends[0]
        else:
            stops += [end for end in ends if end not in forks]
    walks, done = [], set()
    for first in (*stops, *sorted(onward)):
        walk, end = [], first
        while end >= 0 and end >> 1 not in done:
            walk.append(end)
            done.add(end >> 1)
            end = onward.get(end ^ 1, -1)
        if walk:
            walks.append(walk)
    return walks
