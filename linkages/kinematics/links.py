"""The rigid bodies that the groups stand for, and the pairs that join them."""

import cmath
import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from linkages.kinematics.dyads import PRP, RPP, RPR, RRP, RRR
from linkages.kinematics.groups import CamFollower, Crank, Group, Pair, RigidPoint
from linkages.kinematics.jets import Joints, Value, along, phasor
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.triads import Fork, Triad

GROUND = "ground"
Role = Literal["crank", "bar", "slider", "slotted", "yoke", "fork"]


@dataclass(eq=False)
class Link:
    """Its own frame has its origin at the first joint, and its X axis `twist` from the line `axis`."""

    name: str
    role: Role
    group: Group
    joints: list[str]
    axis: Pair | None  # None is the ground's X axis
    twist: float = 0.0

    def way(self, joints: Joints) -> Value:
        turn = phasor(self.twist)
        return along(joints[self.axis[1]] - joints[self.axis[0]], turn) if self.axis else turn

    def local(self, joints: Joints, point: Value) -> Value:
        return (point - joints[self.joints[0]]) * self.way(joints).conjugate()


class Pin(NamedTuple):
    joint: str
    link: str
    carrier: str | None  # the other link; None if the joint is rigid with none


class Slide(NamedTuple):
    """`link` slides along its own X axis."""

    joint: str
    link: str
    carrier: str | None


@dataclass
class Chain:
    links: dict[str, Link] = field(default_factory=dict)
    pins: list[Pin] = field(default_factory=list)
    slides: list[Slide] = field(default_factory=list)
    carriers: dict[str, str | None] = field(default_factory=dict)  # the link to which others are pinned at a joint
    fixed: set[str] = field(default_factory=set)
    # These spare a long chain from being searched for each of its groups.
    _holders: dict[str, list[str]] = field(default_factory=dict)  # the links at each joint
    _pivots: dict[str, str] = field(default_factory=dict)  # by link

    def holding(self, *joints: str) -> str | None:
        """The link that holds all these joints."""
        if self.fixed >= set(joints):
            return GROUND
        return next(
            (name for name in self._holders.get(joints[0], ()) if set(joints) <= set(self.links[name].joints)), None
        )

    def pivot_of(self, link: Link) -> str | None:
        """The fixed joint about which a link turns."""
        return self._pivots.get(link.name)

    def follower_of(self, group: CamFollower | Fork) -> str:
        """The link that touches that group's cam, which is the group's last."""
        return next(link.name for link in reversed(self.links.values()) if link.group.joint == group.joint)

    def add(self, group: Group) -> None:
        """The links and pairs that a group stands for."""
        match group:
            case Crank():
                self._bar(group, group.center, group.joint, "crank")
            case RigidPoint():
                self._attach(group)
            case CamFollower(pivot=(pivot, _)):
                self._bar(group, pivot, group.joint)
            case CamFollower():
                name = self._link(group, "slider", [group.joint], None, group.tilt + math.pi / 2)
                self.slides.append(Slide(group.joint, name, GROUND))
            case RRR():
                for end in group.ends[::-1]:
                    self._bar(group, end, group.joint)
            case RRP():
                self._slider(group, group.joint, group.guide)
                self._bar(group, group.end, group.joint)
            case RPR():
                self._bar(group, group.pivot, group.joint, "slotted")
                self._slider(group, group.pin, (group.pivot, group.joint))
            case PRP():
                for guide in group.guides:
                    self._slider(group, group.joint, guide)
            case RPP():
                yoke = self._slider(group, group.joint, group.guide, "yoke")
                self._slider(group, group.pin, group.guide, twist=group.angle)
                self.slides[-1] = self.slides[-1]._replace(carrier=yoke)
            case Triad():
                self._link(group, "bar", list(group.makes), (group.joint, group.others[0]))
                for anchor, joint in zip(group.anchors, group.makes, strict=True):
                    self._bar(group, anchor, joint)
            case Fork():
                self._bar(group, group.anchor, group.others[0])
                self._slider(group, group.joint, group.guide)
                self._link(group, "fork", list(group.makes), (group.joint, group.others[0]), -cmath.phase(group.eye))

    def _link(self, group: Group, role: Role, joints: list[str], axis: Pair | None, twist: float = 0.0) -> str:
        name = "-".join(joints) if len(joints) > 1 else f"{joints[0]}-{role}"
        while name in self.links:
            name += "-2"
        self.links[name] = Link(name, role, group, joints, axis, twist)
        for joint in joints:
            self._holders.setdefault(joint, []).append(name)
            if self.carriers.get(joint) == GROUND:
                self._pivots.setdefault(name, joint)
            if joint in self.carriers:
                self.pins.append(Pin(joint, name, self.carriers[joint]))
            else:
                self.carriers[joint] = name
        return name

    def _bar(self, group: Group, start: str, end: str, role: Role = "bar") -> str:
        return self._link(group, role, [start, end], (start, end))

    def _slider(self, group: Group, joint: str, guide: Pair, role: Role = "slider", twist: float = 0.0) -> str:
        carrier = self.holding(*guide)
        name = self._link(group, role, [joint], guide, twist)
        self.slides.append(Slide(joint, name, carrier))
        return name

    def _attach(self, point: RigidPoint) -> None:
        name = self.holding(*point.base)
        if name is None:
            name = self._sliding_along(*point.base)
        self.carriers[point.joint] = name
        if name in self.links:
            self.links[name].joints.append(point.joint)
            self._holders[point.joint] = [name]

    def _sliding_along(self, first: str, second: str) -> str | None:
        """The link that holds the first joint of a line along a slide, which keeps its direction in both links."""
        for slide in reversed(self.slides):
            slider = self.links[slide.link]
            if slider.axis and not slider.twist and {first, second} <= {slide.joint, *slider.axis}:
                return slide.link if first == slide.joint else slide.carrier
        return None


def chain_of(mechanism: Mechanism) -> Chain:
    chain = Chain(carriers=dict.fromkeys(mechanism.fixed, GROUND), fixed=mechanism.fixed)
    for group in mechanism.groups:
        chain.add(group)
    return chain
