"""A joint's movement as one number: along its guide, round its pivot, or along X or Y."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from camcore.arrays import Floats, Indices, dot
from camcore.motion import Motion, State
from linkages.kinematics.closure import Assembled
from linkages.kinematics.groups import Group
from linkages.kinematics.jets import Jet, Joints, Value, position, turning
from linkages.kinematics.links import GROUND, Chain
from linkages.kinematics.shaft import Shaft

_LONGEST_PIECE = np.radians(30)  # so that the search for peaks sees every crest


@dataclass(frozen=True)
class Travel:
    """With a pivot it is the arc, ccw from the direction `way`; else the distance along `way` from `zero`."""

    name: str
    joint: str
    way: complex
    pivot: str | None = None
    zero: float = 0.0
    group: Group | None = None  # whose pressure angle is its own

    def of(self, joints: Joints) -> Value:
        if self.pivot is None:
            return dot(self.way, joints[self.joint]) - self.zero
        spoke = joints[self.joint] - joints[self.pivot]
        angle = np.angle(position(spoke) / self.way) - self.zero
        return (Jet(angle, *turning(spoke)) if isinstance(spoke, Jet) else angle) * np.abs(position(spoke))


def travels_of(assembled: Assembled, chain: Chain, joint: str) -> list[Travel]:
    path = assembled.path(joint)
    for link in (link for link in chain.links.values() if joint in link.joints):
        if (pivot := chain.pivot_of(link)) and link.role != "slider":
            angles = np.unwrap(np.angle(path - assembled.joints[pivot]))
            if np.ptp(angles) < 6:
                middle = complex(np.exp(0.5j * (angles.min() + angles.max())))
                return [Travel(joint, joint, middle, pivot, -np.ptp(angles) / 2, link.group)]
        elif any(slide.link == link.name and slide.carrier == GROUND for slide in chain.slides):
            way = complex(link.way(assembled.joints))
            return [Travel(joint, joint, way, None, float(dot(way, path).min()), link.group)]
    carrier = chain.links.get(chain.carriers[joint] or "")
    group = carrier.group if carrier else None
    return [Travel(f"{joint}-{axis}", joint, way, group=group) for axis, way in (("x", 1), ("y", 1j))]


def pieces(assembled: Assembled, breaks: Floats) -> Floats:
    """The span, cut at the cams' breaks and into short stretches."""
    start, end = assembled.mechanism.span
    even = np.linspace(start, end, int(np.ceil((end - start) / _LONGEST_PIECE - 1e-9)) + 1)
    inner = breaks[(breaks > start + 1e-6) & (breaks < end - 1e-6)]
    inner = inner[np.diff(inner, prepend=-np.inf) > 1e-6]
    clear = np.abs(even[:, None] - inner).min(axis=1, initial=1) > 1e-6
    return np.sort(np.concatenate([even[clear], inner]))


def inward(breaks: Floats, piece: Indices, angles: Floats) -> Any:
    """The side of each angle on which its piece lies."""
    return np.where(2 * angles < breaks[piece] + breaks[piece + 1], 1, -1)


def motion_of(assembled: Assembled, travel: Travel, breaks: Floats) -> Motion:
    """Its jerk is not worked out, and stands as zero."""

    def evaluate(piece: Indices, angles: Floats) -> State:
        side = inward(breaks, piece, angles)
        joints = assembled.mechanism.jets(angles, side)
        jet, zero = travel.of(joints), np.zeros(np.shape(angles))
        plain = {name: value.p for name, value in joints.items()}
        with np.errstate(invalid="ignore", divide="ignore"):
            pressure = travel.group.pressure(plain, Shaft(angles, side=side)) if travel.group else None
        return State(jet.p, jet.v, jet.a, zero, zero + (0 if pressure is None else pressure))

    return Motion(breaks, evaluate)


def stillest(values: Floats, count: int) -> Floats:
    """Of each periodic row, the run of so many values that varies least."""
    windows = sliding_window_view(np.concatenate([values, values[..., : count - 1]], axis=-1), count, axis=-1)
    best = np.ptp(windows, axis=-1).argmin(axis=-1)
    return np.take_along_axis(windows, best[..., None, None], axis=-2)[..., 0, :]


def longest_dwell(values: Floats, share: float) -> float:
    """The greatest angle of a turn over which evenly spaced values stay within a share of their range."""
    low, high = 1, len(values) + 1
    while high - low > 1:
        count = (low + high) // 2
        low, high = (count, high) if np.ptp(stillest(values, count)) <= share * np.ptp(values) else (low, count)
    return (low - 1) * 2 * np.pi / len(values)
