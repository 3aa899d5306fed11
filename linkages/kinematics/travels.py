"""A joint's movement as one number: along its guide, round its pivot, or along X or Y."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from camcore.arrays import Floats, Indices, dot
from camcore.motion import Motion, State, inward
from camcore.roots import boundary
from linkages.kinematics.closure import Assembled
from linkages.kinematics.groups import Group
from linkages.kinematics.jets import Jet, Joints, Value, as_jet, position, turning
from linkages.kinematics.links import GROUND, Chain
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft

_LONGEST_PIECE = np.radians(30)  # so that the search for peaks sees every crest
_STENCIL = np.arange(-2.0, 3.0)  # in steps
_STEP = 5e-4  # rad
_FEWEST_STEPS = 400  # to a piece; a narrower one has shorter steps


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
        radius = np.abs(position(spoke))
        if isinstance(spoke, Jet):
            return Jet(angle, *turning(spoke)) * radius
        return angle * radius


def travels_of(assembled: Assembled, chain: Chain, joint: str) -> list[Travel]:
    """One travel if the joint swings or slides on the ground; else two, along X and along Y."""
    path = assembled.path(joint)
    for link in chain.links.values():
        if joint not in link.joints:
            continue
        if (pivot := chain.pivot_of(link)) and link.role != "slider":
            angles = np.unwrap(np.angle(path - assembled.joints[pivot]))
            if np.ptp(angles) < 6:  # it swings, and does not go round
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


def motion_of(assembled: Assembled, travel: Travel, breaks: Floats) -> Motion:
    """Its states hold no jerk: `State.j` is a filler of zeros, and so is `extremes.jerk`. Ask `jerk_of` instead.

    Working the jerk out would make every evaluation five times as costly.
    """
    names = [travel.joint, *filter(None, [travel.pivot]), *(travel.group.makes if travel.group else ())]
    return Motion(breaks, _TravelLaw(assembled.mechanism.needed_for(names)[0], travel, breaks))


@dataclass(frozen=True, eq=False)
class _TravelLaw:
    mechanism: Mechanism
    travel: Travel
    breaks: Floats

    def __call__(self, pieces: Indices, angles: Floats) -> State:
        side = inward(self.breaks, pieces, angles)
        joints = self.mechanism.solve(Shaft(angles, True, side))
        jet, zero = as_jet(self.travel.of(joints)), np.zeros(np.shape(angles))
        pressure = None
        if self.travel.group:
            positions = {name: position(value) for name, value in joints.items()}
            with np.errstate(invalid="ignore", divide="ignore"):
                pressure = self.travel.group.pressure(positions, Shaft(angles, side=side))
        return State(jet.p + zero, jet.v + zero, jet.a + zero, zero, zero if pressure is None else zero + pressure)


def jerk_of(motion: Motion, pieces: Indices, angles: Floats) -> Floats:
    """In mm/rad³, by differentiating the exact acceleration. The arguments are those of `motion.evaluate`.

    It is the slope of the quartic through five accelerations, a step h apart. Near an end of its piece the five are
    moved inside, so the result there is the one-sided limit, and a jump in the acceleration does not disturb it.

    The error is at most h⁴/5 times the acceleration's fifth derivative, with h at most 0.0005 rad. That is about 1e-10
    of the peak jerk for an ordinary linkage, and under 1e-6 for a wave that repeats twice within one piece. Within
    0.02 rad of a change point the acceleration has lost digits itself, and the jerk is good to about 1e-3 of the peak
    acceleration.
    """
    pieces, angles = np.broadcast_arrays(pieces, angles)
    starts, ends = motion.breaks[pieces], motion.breaks[pieces + 1]
    step = np.minimum(_STEP, (ends - starts) / _FEWEST_STEPS)
    middles = np.clip(angles, starts + 2 * step, ends - 2 * step)
    accelerations = motion.evaluate(pieces[..., None], middles[..., None] + step[..., None] * _STENCIL).a
    # The quartic is Σ c[n]·xⁿ, with x in steps from the middle.
    c = accelerations @ np.linalg.inv(np.vander(_STENCIL, increasing=True)).T
    x = (angles - middles) / step
    return (c[..., 1] + x * (2 * c[..., 2] + x * (3 * c[..., 3] + x * 4 * c[..., 4]))) / step


def stillest(values: Floats, count: int) -> Floats:
    """Of each periodic row, the run of so many values that varies least."""
    windows = sliding_window_view(np.concatenate([values, values[..., : count - 1]], axis=-1), count, axis=-1)
    best = np.ptp(windows, axis=-1).argmin(axis=-1)
    return np.take_along_axis(windows, best[..., None, None], axis=-2)[..., 0, :]


def longest_dwell(values: Floats, share: float) -> float:
    """The greatest angle of a turn over which evenly spaced values stay within a share of their range."""
    band = share * np.ptp(values)

    # The highest and the lowest of each run of 1, 2, 4… values. Any run is two of those that overlap.
    highs, lows = [np.tile(values, 2)], [np.tile(values, 2)]
    for power in range(len(values).bit_length() - 1):
        highs.append(np.maximum(highs[-1][: -(2**power)], highs[-1][2**power :]))
        lows.append(np.minimum(lows[-1][: -(2**power)], lows[-1][2**power :]))

    def stays(count: float) -> bool:
        power = int(count).bit_length() - 1
        high, low, shift = highs[power], lows[power], int(count) - 2**power
        first, second = slice(len(values)), slice(shift, shift + len(values))
        return bool((np.maximum(high[first], high[second]) - np.minimum(low[first], low[second])).min() <= band)

    most = int(boundary(stays, 1, len(values) + 1, tolerance=1))
    return (most - 1) * 2 * np.pi / len(values)
