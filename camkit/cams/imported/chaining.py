"""Joins loose edges into closed loops, whatever their order and direction."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from camcore.arrays import Points, as_xy, dot
from camcore.documents.drawn import Edge
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc

GAP = 0.00105  # mm; ends this close are joined
_SHORTEST = 1e-9  # mm


@dataclass(frozen=True, eq=False)
class Loop:
    edges: Sequence[Edge]  # running ccw

    @cached_property
    def contour(self) -> Contour:
        return Contour(tuple(edge.segment for edge in self.edges))

    @cached_property
    def length(self) -> float:
        return sum(edge.segment.length for edge in self.edges)

    @property
    def layer(self) -> str:
        return self.edges[0].layer


class Opening(NamedTuple):
    """A chain that does not close."""

    length: float
    at: complex
    size: float  # from there to the nearest other loose end
    curved: bool


def chain(drawn: Sequence[Edge]) -> tuple[list[Loop], list[Opening]]:
    edges = [edge for edge in drawn if edge.segment.length > _SHORTEST]
    if not edges:
        return [], []
    ends = np.array([(edge.segment.start, edge.segment.end) for edge in edges])
    nodes = _nodes(ends.ravel()).reshape(-1, 2)
    kept = _distinct(edges, nodes)
    at_node: dict[int, set[int]] = {}
    for n in kept:
        for node in nodes[n].tolist():
            at_node.setdefault(node, set()).add(n)
    pairs = nodes.tolist()
    loose = [node for node, meeting in at_node.items() if len(meeting) == 1 and len(set(pairs[min(meeting)])) == 2]
    pruned = _prune(list(loose), at_node, pairs)
    return _loops(edges, pairs, at_node), _openings(edges, ends, nodes, pruned, loose)


def _nodes(points: Points) -> np.ndarray:
    """A number for each end, shared by those that meet. Exact meetings come first, so short chords survive."""
    _, first, exact = np.unique(np.round(points, 7), return_index=True, return_inverse=True)
    places, odd = points[first], np.flatnonzero(np.bincount(exact) % 2 == 1)
    # Copies of one loose end hide that it is loose, so every end is a candidate if few edges are short.
    if np.median(np.abs(points[::2] - points[1::2])) > 10 * GAP:
        odd = np.arange(len(places))
    near = np.zeros((2, 0), int)
    if len(odd):
        near = odd[cKDTree(as_xy(places[odd])).query_pairs(GAP, output_type="ndarray")].T
    return connected_components(coo_array((np.ones(near.shape[1]), near), (len(places),) * 2), directed=False)[1][exact]


def _distinct(edges: Sequence[Edge], nodes: np.ndarray) -> list[int]:
    """Leaves out copies of an edge, and edges too short to join two nodes."""
    seen: dict[tuple[int, int], list[int]] = {}
    for n, (first, last) in enumerate(np.sort(nodes, axis=1).tolist()):
        segment, others = edges[n].segment, seen.setdefault((first, last), [])
        if (first != last or segment.length > 4 * GAP) and not any(
            abs(segment.point(0.5) - edges[other].segment.point(0.5)) < 2 * GAP for other in others
        ):
            others.append(n)
    return [n for group in seen.values() for n in group]


def _prune(loose: list[int], at_node: dict[int, set[int]], pairs: list[list[int]]) -> list[int]:
    """Takes away every edge that leads to a loose end."""
    pruned = []
    while loose:
        node = loose.pop()
        meeting = at_node[node]
        if len(meeting) == 1 and len(set(pairs[min(meeting)])) == 2:
            n = min(meeting)
            other = sum(pairs[n]) - node
            meeting.clear()
            at_node[other].discard(n)
            pruned.append(n)
            loose.append(other)
    return pruned


def _reversed(edge: Edge) -> Edge:
    return edge._replace(segment=edge.segment.reversed())


def _loops(edges: Sequence[Edge], pairs: list[list[int]], at_node: dict[int, set[int]]) -> list[Loop]:
    """Walks from edge to edge, taking each out of `at_node`, until the walk is back at its start."""

    def straightest(node: int, arriving: Edge) -> int:
        """The edge that leaves a node most nearly straight on; −1 at a dead end."""
        if len(at_node[node]) < 2:
            return next(iter(at_node[node]), -1)
        heading = arriving.segment.tangent(1)

        def alignment(n: int) -> float:
            segment = edges[n].segment
            return dot(heading, segment.tangent(0) if pairs[n][0] == node else -segment.tangent(1))

        return max(at_node[node], key=alignment)

    loops = []
    remaining = {n for meeting in at_node.values() for n in meeting}
    # Arcs go first, so that a construction line across a profile does not take half of it.
    for first in sorted(remaining, key=lambda n: not isinstance(edges[n].segment, Arc)):
        start = node = pairs[first][0]
        n, walk = first, []
        while n in at_node[node]:
            forward = pairs[n][0] == node
            walk.append(edges[n] if forward else _reversed(edges[n]))
            for end in pairs[n]:
                at_node[end].discard(n)
            node = pairs[n][1] if forward else pairs[n][0]
            if node == start:
                loop = Loop(walk)
                loops.append(loop if loop.contour.area >= 0 else Loop([_reversed(edge) for edge in walk[::-1]]))
                break
            n = straightest(node, walk[-1])
    return [loop for loop in loops if loop.contour.area > GAP**2]


def _openings(
    edges: Sequence[Edge], ends: Points, nodes: np.ndarray, pruned: list[int], loose: list[int]
) -> list[Opening]:
    if len(loose) < 2:
        return []
    count = int(nodes.max()) + 1
    labels = connected_components(coo_array((np.ones(len(pruned)), nodes[pruned].T), (count, count)), directed=False)[1]
    places = np.zeros(count, complex)
    places[nodes.ravel()] = ends.ravel()
    gaps = cKDTree(as_xy(places[loose])).query(as_xy(places[loose]), 2)[0][:, 1]
    members = labels[nodes[pruned, 0]]
    lengths = np.bincount(members, [edges[n].segment.length for n in pruned], count)
    bends = np.bincount(members, [8 if isinstance(edges[n].segment, Arc) else 1 for n in pruned], count)
    return [
        Opening(float(lengths[labels[node]]), complex(places[node]), float(gap), bool(bends[labels[node]] >= 8))
        for node, gap in zip(loose, gaps, strict=True)
    ]
