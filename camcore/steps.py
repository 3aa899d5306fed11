"""A cycle in short steps, in each of which a quantity is the parabola through its start, middle and end.

No step spans a jump, so integrals and peaks are good to about 1e-6 with steps of 2°.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices

SIDES = np.array([1, 1, -1])  # of a step's three nodes: from which side of its angle each is taken
_LONGEST = math.radians(2)
_SAME = 1e-8  # rad


def cut(start: float, end: float, *angles: Floats) -> Floats:
    """The two ends, and those of the angles that lie between them: rising, and each once."""
    inner = np.sort(np.concatenate([np.zeros(0), *angles]))
    inner = inner[(inner > start + _SAME) & (inner < end - _SAME)]
    return np.concatenate([[start], inner[np.diff(inner, prepend=-np.inf) > _SAME], [end]])


def in_turn_from(start: float, angles: Floats) -> Floats:
    return start + (angles - start) % math.tau


def divided(edges: Floats, counts: Floats) -> Floats:
    """With each stretch between two edges in so many equal parts, rounded up."""
    whole = np.maximum(np.ceil(counts - 1e-9), 1).astype(int)
    return np.interp(np.arange(whole.sum() + 1), np.append(0, np.cumsum(whole)), edges)


def parabola(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The coefficients of 1, t and t², for t from 0 to 1 over a step. The last axis of `values` is its nodes."""
    start, middle, end = values[..., 0], values[..., 1], values[..., 2]
    return start, 4 * middle - 3 * start - end, 2 * (start + end) - 4 * middle


def tops(values: Floats) -> Floats:
    """The greatest value within each step."""
    start, slope, bend = parabola(values)
    t = np.clip(-slope / (2 * np.minimum(bend, -1e-200)), 0, 1)
    return np.maximum(start + t * (slope + t * bend), np.maximum(start, values[..., 2]))


@dataclass(frozen=True, eq=False)
class Steps:
    edges: Floats

    @classmethod
    def through(cls, edges: Floats) -> "Steps":
        return cls(divided(edges, np.diff(edges) / _LONGEST))

    @cached_property
    def widths(self) -> Floats:
        return np.diff(self.edges)

    @cached_property
    def nodes(self) -> Floats:
        """A row of three angles for each step."""
        return self.edges[:-1, None] + self.widths[:, None] * np.array([0, 0.5, 1])

    def locate(self, angles: Floats, side: Any) -> tuple[Indices, Floats]:
        """In a whole turn: the step on that side of each angle, and how far into it the angle lies."""
        wrapped = in_turn_from(self.edges[0], angles + side * _SAME)
        steps = np.clip(np.searchsorted(self.edges, wrapped, side="right") - 1, 0, len(self.widths) - 1)
        return steps, np.clip(wrapped - side * _SAME - self.edges[steps], 0, self.widths[steps])

    def areas(self, values: Floats) -> Floats:
        """The integral over each step, by Simpson's rule."""
        return values @ np.array([1, 4, 1]) * self.widths / 6

    def mean(self, values: Floats) -> float:
        return float(self.areas(values).sum() / self.widths.sum())

    def swing(self, values: Floats) -> float:
        """The range of the running integral."""
        start, slope, bend = (own[:, None] for own in parabola(values))
        t = np.linspace(0, 1, 17)
        within = t * (start + t * (slope / 2 + t * bend / 3)) * self.widths[:, None]
        return float(np.ptp(within + (np.cumsum(within[:, -1]) - within[:, -1])[:, None]))
