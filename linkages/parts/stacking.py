"""Chooses a plane for each leaf of an assembly so that nothing collides, and finds what still does."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from camcore.arrays import Points
from camcore.footprints import TOLERANCE, placed

_COLLISION = 1e4  # in planes of pin length
_NEAR_MISSES = 5  # so many pairs that pass within the gap are as bad as one that hits
_RESTARTS = 12


class Pose(NamedTuple):
    """Of a part, at each angle of the cycle."""

    factors: Points
    shifts: Points


@dataclass(eq=False)
class Swept:
    """A flat region on the move."""

    region: shapely.Geometry
    pose: Pose

    @cached_property
    def shapes(self) -> np.ndarray:
        # Shrunk, so that parts which only touch, as a pin and its bore do, are apart.
        return placed(self.region.buffer(-3 * TOLERANCE, join_style="mitre").simplify(TOLERANCE), *self.pose)

    @cached_property
    def boxes(self) -> np.ndarray:
        return shapely.bounds(self.shapes)

    def meets(self, other: "Swept", gap: float = 0.0) -> int | None:
        """A step of the cycle at which the two come within the gap: without a gap, the first."""
        near = (self.boxes[:, :2] < other.boxes[:, 2:] + gap) & (other.boxes[:, :2] < self.boxes[:, 2:] + gap)
        rows = np.flatnonzero(near.all(axis=1))
        if not gap:
            return _first(rows, shapely.intersects(self.shapes[rows], other.shapes[rows]))
        for some in (rows[::24], rows):  # distances are slow, and a few steps usually settle it
            step = _first(some, shapely.dwithin(self.shapes[some], other.shapes[some], gap))
            if step is not None:
                return step
        return None


def _first(steps: np.ndarray, hits: np.ndarray) -> int | None:
    return int(steps[hits.argmax()]) if hits.any() else None


@dataclass(eq=False)
class Layer:
    """Something flat whose height is to be chosen. Tied layers move together."""

    swept: Swept
    thickness: float
    plane: int | None = None  # if the design fixes it
    tied: "Layer | None" = None
    above: float = 0.0  # its lower face over that of the layer it is tied to
    z: float = 0.0

    @property
    def anchor(self) -> tuple["Layer", float]:
        if self.tied is None:
            return self, 0.0
        root, height = self.tied.anchor
        return root, height + self.above

    def tie(self, other: "Layer", above: float = 0.0) -> None:
        (mine, my_height), (theirs, their_height) = self.anchor, other.anchor
        if mine is not theirs:
            mine.tied, mine.above = theirs, their_height + above - my_height


@dataclass(eq=False)
class Column:
    """A pin, a sleeve or a shaft. It reaches through its layers, and a shaft on to the frame."""

    swept: Swept
    layers: list[Layer]
    held: int = 0  # −1 by the frame at the back, 1 at the front
    passes: list["Column"] = field(default_factory=list)  # sleeves that it runs inside


def stack(layers: Sequence[Layer], columns: Sequence[Column], pitch: float, gap: float) -> None:
    """Sets each layer's z, by simulated annealing from a fixed seed."""
    roots = list(dict.fromkeys(layer.anchor[0] for layer in layers))
    items = [Column(layer.swept, [layer]) for layer in layers] + list(columns)

    def extent(layer: Layer) -> tuple[int, float, float]:
        """The number of the layer that it moves with, and its two faces over that one's lower face."""
        root, height = layer.anchor
        return roots.index(root), height, height + layer.thickness

    ends = [[extent(layer) for layer in item.layers] for item in items]
    pairs = []  # of items that must not share a height, each with what it costs if they do
    for (m, a), (n, b) in combinations(enumerate(items), 2):
        fit_together = (m < len(layers) and a.layers[0] in b.layers) or a in b.passes or b in a.passes
        move_as_one = len({root for root, _, _ in ends[m] + ends[n]}) == 1 and not b.held
        if fit_together or move_as_one or a.swept.meets(b.swept, 0.9 * gap) is None:
            continue
        pairs.append((m, n, 1 if a.swept.meets(b.swept) is None else _NEAR_MISSES))
    fixed = {
        roots.index(layer.anchor[0]): layer.plane - layer.anchor[1] / pitch
        for layer in layers
        if layer.plane is not None
    }
    planes = _Planner(ends, [item.held for item in items], pairs, pitch, gap).best(len(roots), fixed)
    for layer in layers:
        root, height = layer.anchor
        layer.z = planes[roots.index(root)] * pitch + height
    lowest = min(layer.z for layer in layers)
    for layer in layers:
        layer.z = round(layer.z - lowest, 9)


class _Planner:
    def __init__(
        self,
        ends: list[list[tuple[int, float, float]]],
        held: list[int],
        pairs: list[tuple[int, int, int]],
        pitch: float,
        gap: float,
    ) -> None:
        most = max(map(len, ends))
        table = np.array([row + row[:1] * (most - len(row)) for row in ends])
        self.roots, self.bottoms, self.tops = table[..., 0].astype(int), table[..., 1] / pitch, table[..., 2] / pitch
        self.held, self.pairs, self.gap = np.array(held), np.array(pairs, int).reshape(-1, 3).T, 0.45 * gap / pitch

    def costs(self, plans: np.ndarray) -> np.ndarray:
        """Collisions first, then short pins and a low stack. Each row of `plans` is one choice of planes."""
        low = (plans[:, self.roots] + self.bottoms).min(axis=2)
        high = (plans[:, self.roots] + self.tops).max(axis=2)
        floor = low.min(axis=1, keepdims=True)
        spans = (high - low).sum(axis=1) + high.max(axis=1) - floor[:, 0]
        low, high = np.where(self.held < 0, -np.inf, low), np.where(self.held > 0, np.inf, high)
        a, b, weights = self.pairs
        overlap = (low[:, a] < high[:, b] + self.gap) & (low[:, b] < high[:, a] + self.gap)
        return _COLLISION * (overlap @ weights) + spans

    def best(self, count: int, fixed: dict[int, float]) -> np.ndarray:
        chance, free = random.Random(0), [n for n in range(count) if n not in fixed]
        planes = np.arange(max([2 * count + 4, *(int(plane) + count for plane in fixed.values())]))
        results = []
        for restart in range(_RESTARTS):
            plan = np.array([fixed.get(n, chance.choice(planes.tolist())) for n in range(count)], float)
            for heat in np.geomspace(2 * _COLLISION, 0.05, 60).tolist():
                for n in free:
                    options = np.tile(plan, (len(planes), 1))
                    options[:, n] = planes
                    costs = self.costs(options)
                    plan[n] = chance.choices(planes.tolist(), np.exp((costs.min() - costs) / heat).tolist())[0]
            results.append((float(self.costs(plan[None])[0]), restart, plan))
            if restart >= 3 and min(results)[0] < _COLLISION:
                break
        return min(results)[2]


class Occupant(NamedTuple):
    name: str
    slices: Sequence[tuple[float, float, Swept]]


def collisions(occupants: Sequence[Occupant]) -> Iterator[tuple[str, str, int]]:
    """Each two parts that run into each other, with the first step of the cycle at which they do."""
    for a, b in combinations(occupants, 2):
        steps = [
            step
            for low, high, mine in a.slices
            for bottom, top, theirs in b.slices
            if min(high, top) - max(low, bottom) > 1e-6 and (step := mine.meets(theirs)) is not None
        ]
        if steps:
            yield a.name, b.name, min(steps)
