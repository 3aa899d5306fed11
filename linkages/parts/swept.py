"""Flat regions on the move, and where they meet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapely

from camcore.arrays import Floats, Indices, Points, as_xy
from camcore.footprints import TOLERANCE, placed

_SHRUNK = 3 * TOLERANCE  # so that parts which only touch, as a pin and its bore do, are apart
_RUN = 19  # steps that are cleared by one test, if the regions are further apart than they move in them


class Pose(NamedTuple):
    """Of a part, at each angle of the cycle."""

    factors: Points
    shifts: Points


@dataclass(eq=False)
class Swept:
    region: shapely.Geometry | None  # a disc needs none
    pose: Pose
    radius: float = 0.0  # if it is a disc about its origin, which is far quicker to test
    _met: "dict[tuple[Swept, float], int | None]" = field(default_factory=dict)

    @classmethod
    def disc(cls, radius: float, centres: Points) -> "Swept":
        return cls(None, Pose(np.ones(len(centres), complex), centres), radius)

    def __getstate__(self) -> dict[str, object]:
        return {"region": self.region, "pose": self.pose, "radius": self.radius, "_met": {}}

    @cached_property
    def core(self) -> shapely.Geometry:
        core = shapely.simplify(shapely.buffer(self.region, -_SHRUNK, join_style="mitre"), TOLERANCE)
        shapely.prepare(core)
        return core

    @cached_property
    def hull(self) -> Points:
        """A few points round the region, in its own frame."""
        hull = shapely.simplify(shapely.buffer(shapely.convex_hull(self.region), 0.2, join_style="mitre"), 0.15)
        return shapely.get_coordinates(hull) @ np.array([1, 1j])

    @cached_property
    def circle(self) -> tuple[complex, float] | None:
        """The centre and the radius of one round its core, if that is close to its outline, as an eccentric's is."""
        left, bottom, right, top = self.core.bounds
        centre = complex(left + right, bottom + top) / 2
        radius = np.abs(shapely.get_coordinates(self.core) @ np.array([1, 1j]) - centre).max(initial=0)
        return (centre, radius) if 2 * radius < 1.01 * min(right - left, top - bottom) else None

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """At each step: its least x and y as two rows, and its greatest."""
        if self.region is not None:
            return _boxes(as_xy(self.hull), self.pose)
        centres = np.array([self.pose.shifts.real, self.pose.shifts.imag])
        return centres - self.radius, centres + self.radius

    @cached_property
    def bounds(self) -> list[float]:
        """Of all that it sweeps: the least x and y, and the greatest."""
        return _around(*self.boxes)

    def is_far_from(self, other: "Swept", gap: float) -> bool:
        """A quick test, which may miss that they are."""
        a, b = self.bounds, other.bounds
        return a[0] >= b[2] + gap or b[0] >= a[2] + gap or a[1] >= b[3] + gap or b[1] >= a[3] + gap

    def meets(self, other: "Swept") -> int | None:
        """The first step of the cycle at which the two overlap."""
        return self._first(other, 0.0)

    def comes_within(self, other: "Swept", gap: float) -> bool:
        return self._first(other, gap) is not None

    def _first(self, other: "Swept", gap: float) -> int | None:
        if self.is_far_from(other, gap):
            return None
        if (other, gap) not in self._met:
            self._met[other, gap] = _meeting(self, other, gap)
        return self._met[other, gap]


def _boxes(points: Floats, pose: Pose) -> tuple[Floats, Floats]:
    """Round rows of x and y, at each step."""
    factors, origins = pose.factors, np.array([pose.shifts.real, pose.shifts.imag])
    turned = points @ np.array([[factors.real, -factors.imag], [factors.imag, factors.real]])
    return turned.min(axis=1, initial=np.inf) + origins, turned.max(axis=1, initial=-np.inf) + origins


def _around(low: Floats, high: Floats) -> list[float]:
    return [*low.min(axis=1).tolist(), *high.max(axis=1).tolist()]


def _meeting(a: Swept, b: Swept, gap: float) -> int | None:
    """The first step at which they come within the gap."""
    if a.radius and b.radius:
        hits = np.abs(a.pose.shifts - b.pose.shifts) < a.radius + b.radius - 2 * _SHRUNK + gap
        return int(hits.argmax()) if hits.any() else None
    (low, high), (bottom, top) = a.boxes, b.boxes
    in_x, in_y = (low < top + gap) & (bottom < high + gap)
    steps = (in_x & in_y).nonzero()[0]
    if not len(steps):
        return None
    moved, still = sorted((a, b), key=lambda own: 0 if own.radius else shapely.get_num_coordinates(own.region))
    passing = _Passing(moved, still)
    if passing.within(steps[:1], gap)[0]:
        return int(steps[0])
    if passing.move_as_one:
        return None
    for run in (len(steps), _RUN):
        if len(steps) > 2:
            steps = passing.doubtful(steps, run, gap)
    if len(steps) > _RUN and not moved.radius:
        steps = passing.tight(steps, gap)
    hits = passing.within(steps, gap)
    return int(steps[hits.argmax()]) if hits.any() else None


class _Passing:
    """One region as it moves in the frame of another, in which that one is prepared."""

    def __init__(self, moved: Swept, still: Swept) -> None:
        self.moved, self.still, back = moved, still, still.pose.factors.conjugate()
        self.turns, self.shifts = moved.pose.factors * back, (moved.pose.shifts - still.pose.shifts) * back

    @property
    def move_as_one(self) -> bool:
        changing = [self.shifts] if self.moved.radius else [self.shifts, self.turns]
        return all(np.abs(own - own[0]).max() < 1e-9 for own in changing)

    def within(self, steps: Indices, gap: Any) -> np.ndarray:
        """At each of those steps. The gap is one for all, or one for each."""
        moved, core, shifts = self.moved, self.still.core, self.shifts[steps]
        if not len(steps):
            return np.zeros(0, bool)
        if moved.radius:
            return shapely.dwithin(core, shapely.points(shifts.real, shifts.imag), moved.radius - _SHRUNK + gap)
        shapes = placed(moved.core, self.turns[steps], shifts)
        return shapely.dwithin(core, shapes, gap) if np.any(gap) else shapely.intersects(core, shapes)

    def doubtful(self, steps: Indices, run: int, gap: float) -> Indices:
        """Without each run of steps at whose middle the two are further apart than the gap and all that it moves.

        No point of a region moves further than some corner of a convex polygon round it.
        """
        firsts, runs = np.arange(0, len(steps), run), np.arange(len(steps)) // run
        middles = steps[np.minimum(firsts + run // 2, len(steps) - 1)]
        moves = self.shifts[steps] - self.shifts[middles[runs]]
        if self.moved.radius:
            far = np.abs(moves)
        else:
            turns = self.turns[steps] - self.turns[middles[runs]]
            far = np.abs(moves + self.moved.hull[:, None] * turns).max(axis=0)
        return steps[self.within(middles, gap + np.maximum.reduceat(far, firsts) + 1e-6)[runs]]

    def tight(self, steps: Indices, gap: float) -> Indices:
        """Without those at which it is only a close fit: a journal in its strap, or a block or a cam in its slot."""
        turns, shifts, core = self.turns[steps], self.shifts[steps], self.still.core
        if self.moved.circle:
            centre, radius = self.moved.circle
            return steps[shapely.dwithin(core, shapely.points(as_xy(shifts + turns * centre)), radius + gap + 1e-6)]
        # A slot runs along its link's X axis, or the way that the block slides: try a box that way round all its steps.
        points = shapely.get_coordinates(self.moved.core)
        slide = shifts[np.abs(shifts - shifts[0]).argmax()] - shifts[0]
        for way in (1, np.exp(1j * np.angle(slide))) if len(points) else ():
            left, bottom, right, top = _around(*_boxes(points, Pose(turns / way, shifts / way)))
            corners = way * np.array([left + 1j * bottom, right + 1j * bottom, right + 1j * top, left + 1j * top])
            if not shapely.dwithin(core, shapely.polygons(as_xy(corners)), gap + 1e-6):
                return steps[:0]
        return steps


class Occupant(NamedTuple):
    name: str
    slices: Sequence[tuple[float, float, Swept]]
    pin: str = ""  # that it is, or sits on. Those of one pin are made to fit each other.


def collisions(occupants: Sequence[Occupant]) -> Iterator[tuple[str, str, int]]:
    """Each two parts that run into each other, with the first step of the cycle at which they do."""
    reaches = [
        (own, min(low for low, _, _ in own.slices), max(high for _, high, _ in own.slices))
        for own in occupants
        if own.slices
    ]
    for (a, a_low, a_high), (b, b_low, b_high) in combinations(reaches, 2):
        if a_high <= b_low or b_high <= a_low or (a.pin and a.pin == b.pin):
            continue
        steps = [
            step
            for low, high, mine in a.slices
            for bottom, top, theirs in b.slices
            if min(high, top) - max(low, bottom) > 1e-6 and (step := mine.meets(theirs)) is not None
        ]
        if steps:
            yield a.name, b.name, min(steps)
