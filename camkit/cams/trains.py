"""A cam behind a linkage: its follower's motion solved back from the tool's, and the tool's carried forward again."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross, dot
from camcore.motion import SAME_ANGLE, Motion, State, inward
from camcore.peaks import find_peaks
from camcore.units import LONGEST
from camkit.cams.duty import Train
from camkit.cams.followers.guides import Guide
from camkit.cams.followers.tip import Tip
from camkit.cams.jams import Stop, TrainJamError
from camkit.cams.pieces import Piecewise
from camkit.cams.run import Run
from linkages.kinematics.groups import CamFollower, CamTiming
from linkages.kinematics.inverse import LEAST_RATIO, Inverse, share_within_reach, travels_to
from linkages.kinematics.jets import JerkJet, Jet, Joints, Value, along, as_jet, turning
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.trains import AssemblyError, Fault, Linkwork, Path, Transfer

AXIS = "axis"  # the fixed joint on the cam's axis
_NO_TRAVEL = 1e-9  # mm


class LinkMass(NamedTuple):
    """On the link through two joints, or at one joint. In kg and kg·mm²."""

    joints: Sequence[str]
    mass: float
    inertia: float = 0.0
    at: complex | None = None  # from the first joint: toward the second, and to the left. None is midway

    def centre(self, joints: Joints) -> Value:
        first, second = joints[self.joints[0]], joints[self.joints[-1]]
        return (first + second) * 0.5 if self.at is None else first + along(second - first, self.at)

    def turning(self, joints: Joints) -> tuple[Any, Any]:
        return turning(as_jet(joints[self.joints[-1]] - joints[self.joints[0]])) if self.inertia else (0.0, 0.0)


class Linked(NamedTuple):
    """A train as its design gives it, before the cam has a size."""

    key: str  # of its table
    linkwork: Linkwork
    followers: Sequence[tuple[str, str]]  # for each, the names of its joint and of its pivot
    masses: Sequence[LinkMass]
    pivots: Sequence[str]  # its own fixed pins, apart from the cam's axis

    @property
    def tool(self) -> str:
        return self.linkwork.output.joint

    @property
    def extent(self) -> float:
        """No joint that closes lies further from the axis."""
        sizes = [vars(group).get(name, 0) for group in self.linkwork.groups for name in ("length", "lengths", "sides")]
        return max(map(abs, self.linkwork.ground.values())) + float(sum(map(np.sum, sizes)))

    def miss_of_near(self, *guides: Guide) -> float:
        """How far the joints lie from their `near` with the followers so seated; infinite if they cannot close."""
        try:
            rest = self.seated(*guides).rest
        except TrainJamError:
            return math.inf
        given = [(group, near) for group in self.linkwork.groups if (near := getattr(group, "near", None)) is not None]
        return sum(float(np.abs([rest[name] for name in group.makes] - np.array(near)).sum()) for group, near in given)

    def seated(self, *guides: Guide) -> Transfer:
        """With each follower at rest on its base radius."""
        paths = [
            Path(joint, guide.place, guide.curvature, None if guide.pivot is None else (pivot, guide.pivot))
            for (joint, pivot), guide in zip(self.followers, guides, strict=True)
        ]
        try:
            return Transfer.at_rest(self.linkwork, paths)
        except AssemblyError as error:
            stop = Stop.CANNOT_CLOSE if error.fault is Fault.CANNOT_CLOSE else Stop.DOUBTFUL_BRANCH
            raise TrainJamError(stop, error.group.joint, error.shortfall) from None

    def inverse(self, follower: Tip, lowest: float, highest: float) -> Inverse:
        """For a tool that must travel between those two."""
        transfer, bounds = self.seated(follower.guide), _bounds(follower)
        wanted = lowest * (lowest < -_NO_TRAVEL), highest * (highest > _NO_TRAVEL)
        inverse = Inverse.of(transfer, wanted, bounds)
        if any(wanted) and not LEAST_RATIO < np.abs(inverse.ratios).max() < math.inf:
            moves = np.abs(transfer.slopes(transfer.size * np.array([-0.01, 0.01])).p) > _NO_TRAVEL
            raise TrainJamError(
                Stop.DEAD_CENTRE if moves.any() else Stop.INDEPENDENT, self.tool, 0.0, max(wanted, key=abs)
            )
        for end, way, travel in zip((0, -1), (-1, 1), wanted, strict=True):
            if way * (travel - inverse.tools[end]) > _NO_TRAVEL:
                at_its_bound = np.isclose(inverse.travels[end], bounds).any()
                stop = Stop.END_OF_SWING if at_its_bound else Stop.DEAD_CENTRE
                raise TrainJamError(stop, self.tool, float(inverse.tools[end]), travel)
        return inverse

    def law(self, tool: Piecewise, follower: Tip, lowest: float, highest: float) -> "SolvedLaw":
        """The follower's, for a tool whose law lies between those two."""
        inverse = self.inverse(follower, lowest, highest)
        ends = inverse.at([np.array([lowest, highest])] * 4)[0]
        return SolvedLaw(tool, inverse, float(ends.min()), float(ends.max()))

    def levels(self, follower: Tip, levels: Floats) -> tuple[Transfer, Floats]:
        """The follower's travel at each of the tool's."""
        inverse = self.inverse(follower, float(levels.min()), float(levels.max()))
        return inverse.transfer, inverse.at([levels] * 4)[0]

    def levels_in_plane(self, followers: Sequence[Tip], places: Points) -> tuple[Transfer, Floats]:
        """A row for each of two followers: their travels at each of a free tool's places."""
        transfer = self.seated(*(follower.guide for follower in followers))
        different, rows = np.unique(places, return_inverse=True)
        travels = travels_to(transfer, different)[:, rows]
        if len(lost := np.flatnonzero(np.isnan(travels).any(axis=0))):
            place = complex(places[lost[0]])
            raise TrainJamError(Stop.DEAD_CENTRE, self.tool, partial(_furthest_toward, transfer, place), place)
        return transfer, travels

    def tool_of(self, transfer: Transfer, followers: Sequence[Motion], place: int, speed: float) -> "Tool":
        """`place` is that of the run's own follower. A free tool counts along x for the first, and y for the other."""
        name = self.tool if len(followers) == 1 else f"{self.tool}-{'xy'[place]}"
        breaks = followers[0].breaks
        if followers[1:]:
            starts = np.sort(np.concatenate([own.breaks[:-1] + SAME_ANGLE for own in followers]) % math.tau)
            starts = np.maximum(starts[np.diff(starts, prepend=-1) > SAME_ANGLE] - SAME_ANGLE, 0)
            breaks = np.append(starts, starts[0] + math.tau)
        motion = Motion(breaks, partial(_tool_state, transfer, followers, place, breaks))
        return Tool(name, self, transfer, followers, place, motion, speed)


def _furthest_toward(transfer: Transfer, place: complex) -> complex:
    return place * share_within_reach(transfer, place)


def _bounds(follower: Tip) -> tuple[float, float]:
    """Of its travel. A rocker's roller turns back where its arm points to the axis, or along a drum's."""
    guide = follower.guide
    if guide.pivot is None:
        return -LONGEST, LONGEST
    turned = math.pi / 2 if follower.is_face else abs(cmath.phase((guide.place(0.0)[0] - guide.pivot) / guide.inward))
    return -turned * guide.arm, (math.pi - turned) * guide.arm


@dataclass(frozen=True, eq=False)
class SolvedLaw:
    """The follower's law that gives a tool its own. It has the same pieces."""

    tool: Piecewise
    inverse: Inverse
    lowest: float  # of the follower's travel
    highest: float
    is_returning: bool = False  # of a conjugate pair's other follower, which comes in as the first goes out

    @property
    def breaks(self) -> Floats:
        return self.tool.breaks

    def returning(self) -> "SolvedLaw":
        return replace(self, is_returning=True)

    def moves(self, first: int, last: int) -> bool:
        return self.tool.moves(first, last)

    def at(self, pieces: Indices, x: Floats) -> list[Floats]:
        return self._solved(self.tool.at(pieces, x))

    def along(self, angles: Floats, first: int = 0, last: int | None = None) -> list[Floats]:
        return self._solved(self.tool.along(angles, first, last))

    def _solved(self, tool: Sequence[Floats]) -> list[Floats]:
        s, *rates = self.inverse.at(tool)
        return [self.highest - s, *(-own for own in rates)] if self.is_returning else [s, *rates]


def _tool_state(
    transfer: Transfer, followers: Sequence[Motion], place: int, breaks: Floats, pieces: Indices, angles: Floats
) -> State:
    if len(followers) == 1:
        states = [followers[0].evaluate(pieces, angles)]
    else:
        states = [own.evaluate(*own.beside(angles, inward(breaks, pieces, angles))) for own in followers]
    joints = transfer.joints(*(JerkJet(*state[:4]) for state in states))
    travel = transfer.travel(joints)
    travel, pressure = travel.imag if place else travel.real, 0 * states[0].s
    for own in transfer.pressures(joints).values():
        pressure = np.maximum(pressure, own)
    return State(travel.p, travel.v, travel.a, travel.j, pressure)


class Burden(NamedTuple):
    """What a train's masses and its tool's work ask of one follower, and do to the frame."""

    pushes: Floats  # N along its path: the parts that are steady, that grow with the speed, and with its square
    shaking_force: Points  # N
    shaking_moment: Floats  # N·mm about the cam's axis


@dataclass(frozen=True, eq=False)
class Tool:
    """What a run's follower moves through its train."""

    name: str
    linked: Linked
    transfer: Transfer
    followers: Sequence[Motion]  # all that drive the train
    place: int  # of the run's own among them
    motion: Motion  # its pressure angle is the greatest of the train's groups
    speed: float  # of the cam, rad/s

    @property
    def arm(self) -> float | None:
        return self.transfer.arm

    def joints(self, angles: Floats) -> Joints:
        return self.transfer.joints(*(own.at(angles).s for own in self.followers))

    def steepest(self) -> float:
        """The greatest pressure angle in the train, without the cost of the motion's other peaks."""

        def pressures(_: Indices, angles: Floats) -> list[Floats]:
            return [0 * angles, *(own + 0 * angles for own in self.transfer.pressures(self.joints(angles)).values())]

        return max(peak.value for peak in find_peaks(self.motion.breaks, pressures))

    def steepest_joint(self, angle: float) -> str:
        pressures = self.transfer.pressures(self.joints(np.array(angle)))
        return max(pressures, key=lambda joint: float(pressures[joint]))

    def ratios(self, angles: Floats) -> Floats:
        """How far the tool goes for each mm of the run's own follower."""
        travels = [own.at(angles).s for own in self.followers]
        return np.abs(self.transfer.travel(self._yielding(travels)).v + 0 * angles)

    def _yielding(self, travels: Sequence[Floats]) -> Joints:
        """The joints, with their derivatives by the travel of the run's own follower."""
        return self.transfer.joints(*(Jet(s, float(n == self.place), 0.0) for n, s in enumerate(travels)))

    def burden(self, train: Train, own: Sequence[Floats], angles: Floats, side: Any) -> Burden:
        """By virtual work. `own` is the travel of the run's follower, with two derivatives.

        The load's mass, damping and work are the tool's. Of two followers, only the first counts the shaking.
        """
        states = [
            own if n == self.place else motion.evaluate(*motion.beside(angles, side))
            for n, motion in enumerate(self.followers)
        ]
        moving = self.transfer.joints(*(Jet(*state[:3]) for state in states))
        yielding, scale, zero = self._yielding([state[0] for state in states]), self.speed**2 / 1000, 0 * own[0]
        ratio, velocity = self.transfer.travel(yielding).v, self.transfer.travel(moving).v
        steady = train.working.at(angles, side) * (np.real(ratio) + np.imag(ratio))
        damping = train.damping * self.speed / 1000 * dot(velocity, ratio)
        inertia, force, moment = zero, zero + 0j, zero
        for mass in (LinkMass([self.linked.tool], train.mass), *self.linked.masses):
            centre = as_jet(mass.centre(moving))
            pull, couple = mass.mass * centre.a * scale, mass.inertia * mass.turning(moving)[1] * scale
            inertia = inertia + dot(pull, as_jet(mass.centre(yielding)).v) + couple * mass.turning(yielding)[0]
            if not self.place:
                force, moment = force - pull, moment - cross(centre.p, pull) - couple
        return Burden(np.array([steady + zero, damping + zero, inertia]), force, moment)


def follower_group(joint: str, timing: CamTiming, run: Run, tilt: Any, pivot: str) -> CamFollower:
    guide = run.follower.guide
    named_pivot = None if guide.pivot is None else (pivot, guide.pivot)
    return CamFollower(joint, timing, guide.place, guide.curvature, tilt, named_pivot, run.follower.is_face)


def mechanism_of(runs: Sequence[Run]) -> Mechanism:
    """A cam's followers with their trains, over the cam's own turn."""
    ground, followers, groups = {AXIS: 0j}, [], []
    for run in runs:
        pivot = run.tool.linked.followers[run.tool.place][1] if run.tool else f"{run.name}-pivot"
        followers.append(follower_group(run.name, CamTiming(AXIS, run.motion, 0.0, 1, run.sense), run, 0.0, pivot))
        if run.tool and not run.tool.place:
            ground |= run.tool.linked.linkwork.ground
            groups += run.tool.transfer.groups_at(*(float(own.at(np.array(0.0)).s) for own in run.tool.followers))
    return Mechanism(ground, [*followers, *groups])
