"""The search for planes: simulated annealing from a fixed seed. It knows heights only, in planes, and no shapes."""

import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices

_COLLISION = 1e4  # in planes of pin length
# Twelve restarts in all. After the first batch, the search ends with the first plan that has no collision.
_BATCHES = (4, 8)
_BATCHES_WITH_ENDS = (2, 4, 6)
_HEATS = np.geomspace(2 * _COLLISION, 0.05, 60)


class Extent(NamedTuple):
    """The number of the layer that a layer moves with, and its two faces over that one's lower face."""

    root: int
    bottom: float
    top: float


class Reach(NamedTuple):
    """The heights that an item takes up: from the lowest of its layers to the highest, or an end beyond those."""

    extents: tuple[Extent, ...]
    held: int = 0  # it goes on without end: −1 to the back, 1 to the front
    side: int = 0  # of an end
    length: float = 0.0  # of an end
    is_bare: bool = True  # whether its height counts toward the length of the pins


@dataclass(frozen=True)
class Problem:
    """A plan gives a plane to each of `count` roots."""

    count: int
    items: tuple[Reach, ...]
    pairs: tuple[tuple[int, int, int], ...]  # of items that must not share a height, and what it costs if they do
    gap: float
    fixed: tuple[tuple[int, float], ...] = ()  # roots, with their planes

    @cached_property
    def faces(self) -> tuple[Floats, Floats]:
        """For each item and root, the bottom and the top. They are ∞ and −∞ where it has no layer on that root."""
        bottoms, tops = (np.full((len(self.items), self.count), none) for none in (np.inf, -np.inf))
        for n, item in enumerate(self.items):
            for root, bottom, top in item.extents:
                bottoms[n, root], tops[n, root] = min(bottoms[n, root], bottom), max(tops[n, root], top)
        return bottoms, tops

    @cached_property
    def traits(self) -> Floats:
        """A column each of `held`, `side`, `length` and `is_bare`."""
        return np.array([item[1:] for item in self.items], float).T[..., None]

    @cached_property
    def pair_rows(self) -> Indices:
        return np.array(self.pairs, int).reshape(-1, 3).T

    def room(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """The heights that each item keeps to itself, from those of its layers. Each row is an item."""
        held, sides, lengths, _ = self.traits
        # An end starts at the face of what it holds, and needs no gap there.
        low, high = (
            np.where(sides > 0, high + self.gap, low - lengths),
            np.where(sides < 0, low - self.gap, high + lengths),
        )
        return np.where(held < 0, -np.inf, low), np.where(held > 0, np.inf, high + self.gap)

    def cost(self, plan: Floats) -> float:
        """Collisions first, then short pins and a low stack."""
        (bottoms, tops), (a, b, weights) = self.faces, self.pair_rows
        low, high = (plan + bottoms).min(axis=1, keepdims=True), (plan + tops).max(axis=1, keepdims=True)
        spans = (self.traits[3] * (high - low)).sum() + high.max() - low.min()
        low, high = self.room(low, high)
        return float(_COLLISION * (weights @ ((low[a] < high[b]) & (low[b] < high[a])))[0] + spans)

    def clashes(self, plan: Floats) -> int:
        return int(self.cost(plan) // _COLLISION)

    def best(self) -> Floats:
        has_ends, fixed = any(item.side for item in self.items), dict(self.fixed)
        # A ring may take a plane of its own.
        planes = max([(2 + has_ends) * self.count + 4, *(int(own) + self.count for own in fixed.values())])
        batches, results = _BATCHES_WITH_ENDS if has_ends else _BATCHES, []
        for restart, plan in enumerate(_Annealing(self, planes, fixed).plans(batches)):
            results.append((self.cost(plan), restart, plan))
            if len(results) >= batches[0] and min(results)[0] < _COLLISION:
                break
        return min(results)[2]


class _Annealing:
    """Draws each root's plane in turn, by the costs of all its planes with the other roots left where they are.

    Every face that a cost depends on is the lowest or the highest of those that single roots give it. So those are
    tabulated for each root and plane, with the highest negated, and a plan's faces are a minimum over that table.
    """

    def __init__(self, problem: Problem, planes: int, fixed: Mapping[int, float]) -> None:
        count, (bottoms, tops), (_, sides, _, is_bare) = problem.count, problem.faces, problem.traits
        self.free = [root for root in range(count) if root not in fixed]
        self.heights = np.array([[fixed.get(root, plane) for plane in range(planes)] for root in range(count)], float)
        low, high = ((own[..., None] + self.heights).reshape(len(own), -1) for own in (bottoms, tops))
        self.signs = np.vstack([np.where(sides > 0, -1.0, 1.0), np.where(sides < 0, 1.0, -1.0)])
        rooms = np.where(np.isfinite(np.vstack([low, low])), self.signs * np.vstack(problem.room(low, high)), np.inf)
        bare = is_bare[:, 0] > 0
        table = np.vstack([rooms, low[bare], -high[bare], low.min(axis=0), -high.max(axis=0)])
        self.table = np.ascontiguousarray(table.T).reshape(count, planes, -1)

        # A root changes only the pairs in which one of the items has a layer on it.
        (a, b, weights), items = problem.pair_rows, len(problem.items)
        touched = np.isfinite(bottoms[a]) | np.isfinite(bottoms[b])
        self.compared = [np.array([[a[own], b[own]], [b[own] + items, a[own] + items]]) for own in touched.T]
        self.weights = [_COLLISION * weights[own] for own in touched.T]

    def plans(self, batches: Iterable[int]) -> Iterator[Floats]:
        """One for each restart. No random number depends on a plan, so those of a batch cool side by side."""
        chance, (count, planes) = random.Random(0), self.heights.shape
        for at_once in batches:
            starts, draws = [], []
            for _ in range(at_once):
                starts.append([chance.choice(range(planes)) for _ in range(count)])
                draws.append([chance.random() for _ in range(len(_HEATS) * len(self.free))])
            chosen = self._cooled(np.array(starts).T, np.array(draws).T.reshape(len(_HEATS), -1, at_once, 1))
            yield from self.heights[np.arange(count), chosen.T]

    def _cooled(self, chosen: Indices, draws: Floats) -> Indices:
        """`chosen` has a row of planes for each root, one for each restart. `draws` are by heat, root and restart."""
        faces = self.table[np.arange(len(chosen))[:, None], chosen]
        by_face = np.ascontiguousarray(self.table.transpose(0, 2, 1))[:, :, None]
        rooms, least = len(self.signs), np.minimum.reduce
        ones = np.ones(by_face.shape[1] - rooms)
        for heat, row in zip(_HEATS.tolist(), draws, strict=True):
            for root, draw in zip(self.free, row, strict=True):
                faces[root] = np.inf
                options = np.minimum(least(faces).T[..., None], by_face[root], order="C").reshape(len(by_face[0]), -1)
                low, high = (options[:rooms] * self.signs).take(self.compared[root], axis=0)
                under = low < high
                costs = self.weights[root].dot(under[0] & under[1]) - ones.dot(options[rooms:])
                costs = costs.reshape(len(draw), -1)
                odds = np.exp((least(costs, axis=1, keepdims=True) - costs) / heat).cumsum(axis=1)
                chosen[root] = planes = (odds > draw * odds[:, -1:]).argmax(axis=1)
                faces[root] = self.table[root].take(planes, axis=0)
        return chosen
