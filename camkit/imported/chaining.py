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
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from exports.readers.drawing import Edge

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
    odd = np.arange(len(places)) if np.median(np.abs(points[::2] - points[1::2])) > 10 * GAP else odd
    near = (
        odd[cKDTree(as_xy(places[odd])).query_pairs(GAP, output_type="ndarray")].T
        if len(odd)
        else np.zeros((2, 0), int)
    )
    return connected_components(coo_array((np.ones(near.shape[1]), near), (len(places),) * 2), directed=False)[1][exact]


def _distinct(edges: Sequence[Edge], nodes: np.ndarray) -> list[int]:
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
        if len(meeting := at_node[node := loose.pop()]) == 1 and len(set(pairs[n := min(meeting)])) == 2:
            other = sum(pairs[n]) - node
            meeting.clear()
            at_node[other].discard(n)
            pruned.append(n)
            loose.append(other)
    return pruned


def _loops(edges: Sequence[Edge], pairs: list[list[int]], at_node: dict[int, set[int]]) -> list[Loop]:
    loops = []
    # Arcs go first, so that a construction line across a profile does not take half of it.
    for first in sorted(
        {n for meeting in at_node.values() for n in meeting}, key=lambda n: not isinstance(edges[n].segment, Arc)
    ):
        start = node = pairs[first][0]
        n, run = first, []
        while n in at_node[node]:
            forward = pairs[n][0] == node
            run.append(edges[n] if forward else edges[n]._replace(segment=edges[n].segment.reversed()))
            for end in pairs[n]:
                at_node[end].discard(n)
            if (node := pairs[n][forward]) == start:
                loop = Loop(run)
                backward = (
                    [edge._replace(segment=edge.segment.reversed()) for edge in run[::-1]]
                    if loop.contour.area < 0
                    else None
                )
                loops.append(Loop(backward) if backward else loop)
                break
            if len(at_node[node]) > 1:
                heading = run[-1].segment.tangent(1)
                n = max(
                    at_node[node],
                    key=lambda m: dot(
                        heading, edges[m].segment.tangent(0) if pairs[m][0] == node else -edges[m].segment.tangent(1)
                    ),
                )
            else:
                n = next(iter(at_node[node]), -1)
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
