"""A linkage that cams' followers drive, as a function of their travels: the train between a cam and its tool.

A follower's travel q is in mm along its path, and 0 at rest. The tool's travel f(q) is 0 there too. Given plain arrays
the functions here give positions; given jets they give exact derivatives as well.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, dot
from linkages.kinematics.dyads import PRP, Branched
from linkages.kinematics.groups import Group, RigidPoint
from linkages.kinematics.jets import JerkJet, Jet, Joints, Value, along, direction, position, turning
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Floating

_STRIDE = 0.1  # of a triad's size: so far a follower moves between two solves that keep the triad on its branch
_MOST_STRIDES = 40
_DOUBTFUL = 1e-3  # `near` must lie this far, in lengths of its dyad, from the line between the branches
_PLAIN, _WITH_DERIVATIVES = Shaft(np.zeros(1)), Shaft(np.zeros(1), True)  # no group of a train looks at the angle


class Path(NamedTuple):
    """A follower's. `place(q)` gives its joint and the tangent there."""

    joint: str
    place: Callable[[Any], tuple[Points, Points]]
    curvature: float
    pivot: tuple[str, complex] | None  # a swinging follower's: the name of that fixed joint, and its place

    def at(self, travel: Value) -> Value:
        point, tangent = self.place(position(travel))
        if isinstance(travel, JerkJet):
            return travel.through_all(point, tangent, 1j * self.curvature * tangent, -(self.curvature**2) * tangent)
        return travel.through(point, tangent, 1j * self.curvature * tangent) if isinstance(travel, Jet) else point


class Output(NamedTuple):
    """The tool: a joint that swings about a pivot, or slides along a fixed line. With neither it is free."""

    joint: str
    pivot: str | None = None
    slides: tuple[str, ...] | None = None  # the two joints of its guide; none if it slides with a follower, along +Y


class Linkwork(NamedTuple):
    """A train before its followers have a place."""

    ground: Mapping[str, complex]
    groups: Sequence[Group]  # each after those that it needs
    output: Output
    rigid: Collection[str] = ()  # the points whose two base joints lie on one link


class Fault(Enum):
    CANNOT_CLOSE = auto()
    DOUBTFUL_BRANCH = auto()


class AssemblyError(Exception):
    """A group cannot be put together with the followers at rest."""

    def __init__(self, fault: Fault, group: Group, shortfall: float | None = None) -> None:
        super().__init__(fault, group, shortfall)
        self.fault, self.group, self.shortfall = fault, group, shortfall


@dataclass(frozen=True, eq=False)
class Transfer:
    linkwork: Linkwork
    paths: Sequence[Path]
    branches: Mapping[str, float]  # by a group's first joint
    rest: Mapping[str, Any]  # each joint's place

    @classmethod
    @np.errstate(invalid="ignore", divide="ignore")
    def at_rest(cls, linkwork: Linkwork, paths: Sequence[Path]) -> "Transfer":
        """Each group takes the branch that its `near` picks there."""
        joints: Joints = {name: np.complex128(at) for name, at in _fixed(linkwork, paths).items()}
        joints |= {path.joint: np.complex128(path.at(np.array(0.0))) for path in paths}
        branches = {}
        for group in linkwork.groups:
            branches[group.joint] = sign = _branch(group, joints)
            if isinstance(group, Floating):
                start = group.track(joints, np.zeros(1), periodic=False)
                placed = group.solve_near(joints, _PLAIN, start.origins[0], start.headings[0], start.sign)
                branches[group.joint] = start.sign
            else:
                placed = group.solve(joints, _PLAIN, sign)
            if not np.isfinite(placed).all():
                shortfall = float(group.shortfall(joints)) if isinstance(group, Branched) else None
                raise AssemblyError(Fault.CANNOT_CLOSE, group, shortfall)
            if isinstance(group, Branched) and not abs(group.side(joints)) > _DOUBTFUL:
                raise AssemblyError(Fault.DOUBTFUL_BRANCH, group)
            joints.update(zip(group.makes, map(np.complex128, placed), strict=True))
        return cls(linkwork, paths, branches, joints)

    @cached_property
    def size(self) -> float:
        """From the first follower to the furthest joint."""
        return float(max(abs(at - self.rest[self.paths[0].joint]) for at in self.rest.values()))

    @property
    def arm(self) -> float | None:
        """Of a tool that swings."""
        joint, pivot, _ = self.linkwork.output
        return None if pivot is None else float(abs(self.rest[joint] - self.rest[pivot]))

    @cached_property
    def _turn(self) -> int:
        """A tool that swings counts the way that it goes as the follower rises."""
        joint, pivot, _ = self.linkwork.output
        moved = self.joints(np.array([1e-6 * self.size]))[joint] - self.rest[pivot or ""]
        return -1 if np.angle(moved / (self.rest[joint] - self.rest[pivot or ""])) < 0 else 1

    @np.errstate(invalid="ignore", divide="ignore", over="ignore")
    def joints(self, *travels: Value) -> Joints:
        """Every joint, with a travel for each follower. NaN where a group cannot close."""
        near = self.rest
        if sizes := [group.size for group in self.linkwork.groups if isinstance(group, Floating)]:
            furthest = max(float(np.fmax.reduce(np.abs(position(travel)), axis=None, initial=0)) for travel in travels)
            strides = min(math.ceil(furthest / (_STRIDE * min(sizes))), _MOST_STRIDES)
            for stride in range(1, strides):
                near = self._solve([position(travel) * (stride / strides) for travel in travels], near)
        return self._solve(travels, near)

    def _solve(self, travels: Sequence[Value], near: Mapping[str, Any]) -> Joints:
        joints: Joints = dict(self.rest)
        joints |= {path.joint: path.at(travel) for path, travel in zip(self.paths, travels, strict=True)}
        for group in self.linkwork.groups:
            sign = self.branches[group.joint]
            if isinstance(group, Floating):
                shaft = _WITH_DERIVATIVES if any(isinstance(joints[name], Jet) for name in group.needs) else _PLAIN
                placed = group.solve_near(joints, shaft, *group.pose(dict(near)), sign)
            elif isinstance(group, RigidPoint) and group.joint in self.linkwork.rigid:
                # Its base keeps its length, so it is one multiple of that base, with no direction to work out.
                first, second = group.base
                factor = (self.rest[group.joint] - self.rest[first]) / (self.rest[second] - self.rest[first])
                placed = ((joints[second] - joints[first]) * factor + joints[first],)
            else:
                placed = group.solve(joints, _PLAIN, sign)
            joints.update(zip(group.makes, placed, strict=True))
        return joints

    @np.errstate(invalid="ignore", divide="ignore")
    def travel(self, joints: Joints) -> Value:
        """The tool's, from rest. That of a free one is x + iy."""
        joint, pivot, slides = self.linkwork.output
        if pivot is None:
            moved = joints[joint] - self.rest[joint]
            way = along(self.rest[slides[1]] - self.rest[slides[0]]) if slides else 1j
            return moved if slides is None else dot(way, moved)
        turned = (joints[joint] - self.rest[pivot]) * (1 / (self.rest[joint] - self.rest[pivot]))
        angle = np.angle(position(turned))
        if isinstance(turned, Jet):
            angle = direction(turned) if isinstance(turned, JerkJet) else Jet(angle, *turning(turned))
        return angle * (self._turn * (self.arm or 0.0))

    def slopes(self, travels: Floats) -> JerkJet:
        """f and its three derivatives, for a train with one follower. f is NaN where any group cannot close."""
        joints = self.joints(JerkJet(travels, 1.0, 0.0, 0.0))
        tool = self.travel(joints)
        tool.p = tool.p + 0 * sum(position(joints[group.joint]) for group in self.linkwork.groups).real
        return tool

    @np.errstate(invalid="ignore", divide="ignore")
    def pressures(self, joints: Joints) -> dict[str, Floats]:
        """The pressure angle of each group that has one, by its first joint."""
        places = {name: position(value) for name, value in joints.items()}
        found = {group.joint: group.pressure(places, _PLAIN) for group in self.linkwork.groups}
        return {joint: pressure for joint, pressure in found.items() if pressure is not None}

    def groups_at(self, *travels: float) -> list[Group]:
        """With each `near` where its joint is at those travels, for a cycle that starts there."""
        joints = self.joints(*map(np.array, travels))

        def moved(group: Group) -> Group:
            if isinstance(group, Floating):
                return replace(group, near=tuple(complex(joints[name]) for name in group.makes))
            return replace(group, near=complex(joints[group.joint])) if isinstance(group, Branched) else group

        return [moved(group) for group in self.linkwork.groups]


def _fixed(linkwork: Linkwork, paths: Sequence[Path]) -> dict[str, complex]:
    return {**linkwork.ground, **dict(path.pivot for path in paths if path.pivot)}


def _branch(group: Group, joints: Joints) -> float:
    if isinstance(group, PRP):
        return float(np.sign(group.sine(joints)))
    return -1.0 if isinstance(group, Branched) and group.side(joints) < 0 else 1.0
