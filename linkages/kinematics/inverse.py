"""A train solved backward: the followers' travels that put its tool where it is wanted."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, cross
from linkages.kinematics.trains import Transfer

LEAST_RATIO = 1e-4  # of the tool's speed to the follower's; a train that comes under it is at a dead centre
_NODES = np.arange(65.0)
_FINEST = 1e-10  # of the train's size, to which the end of its reach is found
_MOST_STEPS = 30  # of Newton's method
_SETTLED = 1e-8  # a relative step of that method, which leaves an error of its square
_STRIDE = 0.04  # of the train's size, on the way from rest to a place in the plane
_PROBE = 1e-7  # of the train's size: a step that gives the slopes for Newton's method


class Inverse(NamedTuple):
    """Of a train with one follower. Its table reaches as far as was asked, or else to a dead centre."""

    transfer: Transfer
    tools: Floats  # rising
    travels: Floats
    ratios: Floats  # f′

    @classmethod
    def of(cls, transfer: Transfer, tools: tuple[float, float], travels: tuple[float, float]) -> "Inverse":
        """For the least and the greatest travel of the tool, and within those of the follower."""
        ratio = float(transfer.slopes(np.zeros(1)).v[0])
        rows = [np.array([[0.0], [0.0], [ratio]])]
        for tool in tools if LEAST_RATIO < abs(ratio) < math.inf else ():
            if tool:
                rows += _outward(transfer, tool, ratio, travels[tool * ratio > 0])
        table = np.hstack(rows)
        return cls(transfer, *table[:, np.argsort(table[0])])

    @np.errstate(invalid="ignore", divide="ignore")
    def at(self, tool: Sequence[Floats]) -> list[Floats]:
        """The follower's travel q and three derivatives, for the tool's x and its three.

        Differentiating f(q) = x, with fₙ the derivatives of f:
        q′ = x′/f₁,   q″ = (x″ − f₂·q′²)/f₁,   q‴ = (x‴ − 3·f₂·q′·q″ − f₃·q′³)/f₁.
        """
        x, x1, x2, x3 = tool[:4]
        if len(self.tools) < 2:  # it never moves
            return [0 * x] * 4
        q, low, high = self._guess(x)
        for _ in range(_MOST_STEPS):
            f = self.transfer.slopes(q)
            step = (x - f.p) / f.v
            q = np.clip(q + step, low, high)
            if not np.any(np.abs(step) * (1 / self.transfer.size + np.abs(f.a / f.v)) > _SETTLED):
                break
        f1, f2 = f.v + step * f.a, f.a + step * f.j  # after that last step
        q1 = x1 / f1
        q2 = (x2 - f2 * q1 * q1) / f1
        return [q, q1, q2, (x3 - q1 * (3 * f2 * q2 + f.j * q1 * q1)) / f1]

    def _guess(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """By Hermite's cubic between two rows; and the least and the greatest travel of those rows."""
        row = np.clip(np.searchsorted(self.tools, x) - 1, 0, len(self.tools) - 2)
        width, first, second = self.tools[row + 1] - self.tools[row], self.travels[row], self.travels[row + 1]
        t, rise = (x - self.tools[row]) / width, second - first
        bow = (1 - t) * (width / self.ratios[row] - rise) - t * (width / self.ratios[row + 1] - rise)
        low, high = np.minimum(first, second), np.maximum(first, second)
        return np.clip(first + t * (rise + (1 - t) * bow), low, high), low, high


@np.errstate(invalid="ignore", divide="ignore")
def _outward(transfer: Transfer, tool: float, ratio: float, end: float) -> list[Floats]:
    """Rows of the table from rest toward that travel of the tool. Their steps shrink as they near a dead centre."""
    rows, start, longest = [], 0.0, transfer.size / 200
    step = min(1.3 * abs(tool / ratio) / _NODES[-1], longest)
    while step > _FINEST * min(transfer.size, abs(tool / ratio)):
        q = start + math.copysign(step, tool * ratio) * _NODES
        f = transfer.slopes(q)
        x, f1, f2 = f.p, f.v + 0 * q, f.a + 0 * q
        # The corrected trapezoid rule fails across a change point, where the slope steps.
        h, rises = np.diff(q), np.diff(x)
        is_smooth = np.abs(h * (f1[1:] + f1[:-1]) / 2 - h * h * np.diff(f2) / 12 - rises) < 1e-4 * np.abs(rises) + 1e-12
        is_sound = is_smooth & (f1[1:] * np.sign(ratio) > LEAST_RATIO) & (np.abs(q[1:]) <= abs(end))
        good = int(np.cumprod(is_sound & (rises * tool > 0)).sum())
        rows.append(np.array([x, q, f1])[:, 1 : good + 1])
        if x[good] / tool > 1 + 1e-9:
            break
        start, step = float(q[good]), min(2 * step, longest + abs(start) / 200) if good == len(h) else step / 8
    return rows


@np.errstate(invalid="ignore", divide="ignore")
def travels_to(transfer: Transfer, places: Points) -> Floats:
    """For a free tool on two followers: a row for each of them. NaN for a place that is out of reach.

    The tool is led from rest along a straight line, so the train stays on its branch and passes no dead centre.
    """
    probe = _PROBE * transfer.size
    beside = probe * np.array([[0, 1, 0], [0, 0, 1]])[..., None]
    travels, hand = np.zeros((2, len(places))), None
    strides = min(math.ceil(np.abs(places).max() / (_STRIDE * transfer.size)), _MOST_STEPS) or 1
    for share in np.linspace(0, 1, strides + 1)[1:]:
        for _ in range(_MOST_STEPS):
            at, *others = transfer.travel(transfer.joints(*(travels[:, None] + beside)))
            first, second = ((other - at) / probe for other in others)
            area, miss = cross(first, second), share * places - at
            hand = np.sign(area) if hand is None else hand
            step = np.array([cross(miss, second), cross(first, miss)]) / np.where(
                area * hand > LEAST_RATIO, area, np.nan
            )
            travels = travels + step
            is_open = np.abs(step).max(axis=0) > (_SETTLED if share == 1 else _STRIDE) * transfer.size
            if not is_open.any():
                break
        travels = np.where(is_open, np.nan, travels)
    return travels


def share_within_reach(transfer: Transfer, place: complex) -> float:
    """Of the straight way from rest to a place that a free tool cannot reach."""
    low, width = 0.0, 1.0
    for _ in range(4):
        width /= _NODES[-1]
        reached = np.isfinite(travels_to(transfer, place * (low + width * _NODES[1:]))[0])
        low += width * int(np.cumprod(reached).sum())
    return low
