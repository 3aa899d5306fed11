"""What acts on a linkage besides its pairs: masses, springs, working loads, and the trains of its cams' followers.

Masses are kg, moments of inertia kg·mm², forces N and couples N·mm. Inertia counts as a force, after d'Alembert.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from camcore.arrays import Floats, cross
from camcore.part import Inertia
from camcore.working import WorkingLoad
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.jets import Jet, as_jet, turning
from linkages.kinematics.links import Chain
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Fork

GRAVITY = 9.80665  # m/s², toward −Y
STEADY, DAMPING, INERTIA = range(3)  # the powers of the speed with which forces grow


class Effort(NamedTuple):
    """A force at a point of a link, and a couple."""

    link: str | None
    point: Jet
    force: Any
    couple: Any = 0.0
    power: int = STEADY
    joint: str = ""  # at which it acts, if a part must carry it there
    place: complex | None = None  # in the link's frame, if a part must carry it somewhere else


class Movement:
    """A mechanism at some angles of its shaft, which turns at `speed` rad/s."""

    def __init__(self, mechanism: Mechanism, chain: Chain, shaft: Shaft, speed: float) -> None:
        self.chain, self.shaft, self.speed = chain, shaft, speed
        self.jets = mechanism.jets(shaft.angles, shaft.side)
        self._ways: dict[str, Jet] = {}

    @cached_property
    def at(self) -> dict[str, Any]:
        return {name: jet.p for name, jet in self.jets.items()}

    def way(self, link: str | None) -> Jet:
        """A link's own X axis. The ground's is the machine's."""
        if link not in self.chain.links:
            return as_jet(1 + 0j)
        if link not in self._ways:
            self._ways[link] = as_jet(self.chain.links[link].way(self.jets))
        return self._ways[link]

    def point(self, link: str, place: Any) -> Jet:
        """The one that lies there in the link's own frame."""
        return self.jets[self.chain.links[link].joints[0]] + self.way(link) * place

    def cam_angle(self, group: CamFollower | Fork) -> Jet:
        """As its follower sees it."""
        angle = Jet(group.cam_angle(self.at, self.shaft), float(group.cam.turns), 0.0)
        if isinstance(group, CamFollower):
            return angle
        return angle - Jet(0.0, *turning(self.way(self.chain.follower_of(group)))) * group.cam.sense


class Element(Protocol):
    def efforts(self, movement: Movement) -> Iterator[Effort]: ...


class Mass(NamedTuple):
    link: str
    inertia: Inertia  # in the link's own frame
    gravity: float  # m/s²
    joint: str = ""  # if it sits on one
    is_carried: bool = False  # by the link's part; else it is that part's own

    def efforts(self, movement: Movement) -> Iterator[Effort]:
        (mass, place, _, moment), scale = self.inertia, movement.speed**2 / 1000
        center = movement.point(self.link, place)
        couple = -moment * turning(movement.way(self.link))[1] * scale
        carried = place if self.is_carried and not self.joint else None
        yield Effort(self.link, center, -mass * center.a * scale, couple, INERTIA, self.joint, carried)
        yield Effort(self.link, center, -1j * mass * self.gravity, 0.0, STEADY, self.joint, carried)


class Spring(NamedTuple):
    """Between two joints. It pulls when it is longer than its free length, and pushes when shorter."""

    joints: tuple[str, str]
    rate: float  # N/mm
    free_length: float

    def stretch(self, movement: Movement) -> Floats:
        return np.abs(movement.at[self.joints[1]] - movement.at[self.joints[0]])

    def effort(self, movement: Movement) -> Floats:
        """Its tension."""
        return self.rate * (self.stretch(movement) - self.free_length)

    def efforts(self, movement: Movement) -> Iterator[Effort]:
        pull = self.effort(movement) * np.sign(movement.at[self.joints[1]] - movement.at[self.joints[0]])
        for joint, force in zip(self.joints, (pull, -pull), strict=True):
            yield Effort(movement.chain.carriers[joint], movement.jets[joint], force, joint=joint)


class TorsionSpring(NamedTuple):
    """At a pin, between a link and the other one there. The two turn against each other by less than a turn."""

    pivot: str
    link: str
    other: str | None
    rate: float  # N·mm for each radian
    middle: complex  # the link's direction in the other's frame, halfway through its swing
    start: float  # its angle from that, at the cycle's start
    torque: float  # ccw on the link, at the cycle's start

    def stretch(self, movement: Movement) -> Floats:
        """The angle that the link has turned ccw since the start."""
        relative = movement.way(self.link).p / movement.way(self.other).p
        return np.angle(relative / self.middle) - self.start + 0 * movement.shaft.angles

    def effort(self, movement: Movement) -> Floats:
        """Its torque on the link."""
        return self.torque - self.rate * self.stretch(movement)

    def efforts(self, movement: Movement) -> Iterator[Effort]:
        couple, pivot = self.effort(movement), movement.jets[self.pivot]
        yield Effort(self.link, pivot, 0j, couple, joint=self.pivot)
        yield Effort(self.other, pivot, 0j, -couple, joint=self.pivot)


class JointForce(NamedTuple):
    joint: str
    working: WorkingLoad  # over the shaft's angle

    def efforts(self, movement: Movement) -> Iterator[Effort]:
        force = self.working.at(movement.shaft.angles, movement.shaft.side)
        yield Effort(movement.chain.carriers[self.joint], movement.jets[self.joint], force, joint=self.joint)


class FollowerTrain(NamedTuple):
    """What a cam's own design puts on its follower. It acts along the follower's path, and has no weight."""

    group: CamFollower | Fork
    mass: float
    moment: float  # about a rocker's pivot
    spring_rate: float
    preload: float
    damping: float  # N·s/m
    working: WorkingLoad  # over the cam's angle; positive toward the axis
    # For a follower that drives a tool through links of the cam's own design. Given its travel with two derivatives,
    # the cam's angles and their side, it gives the push for each power of the speed, the inertia force and its moment.
    behind: Callable[[Sequence[Floats], Floats, Any], tuple[Floats, Any, Floats]] | None = None

    def efforts(self, movement: Movement) -> Iterator[Effort]:
        group, link, shaft = self.group, movement.chain.follower_of(self.group), movement.shaft
        angle, scale = movement.cam_angle(group), movement.speed**2 / 1000
        state = shaft.follow(group.cam.motion, angle.p)
        travel = angle.through(*state[:3])
        if isinstance(group, Fork):  # its travel is that of its slot, square to itself, at the cam's axis
            point = movement.point(link, movement.chain.links[link].local(movement.at, movement.at[group.cam.center]))
            way = 1j * movement.way(link).p
            acceleration = way * travel.a
        else:
            point, way = movement.jets[group.joint], group.place(travel.p)[1] * np.exp(1j * group.tilt)
            acceleration = point.a
        spring = self.preload + self.spring_rate * travel.p
        couple = -self.moment * turning(movement.way(link))[1] * scale
        if self.behind:
            (work, damping, inertia), force, moment = self.behind(state, angle.p, shaft.side)
            yield Effort(link, point, -(spring + work) * way)
            yield Effort(link, point, -damping * way, power=DAMPING)
            yield Effort(link, point, -inertia * way, couple, INERTIA)
            # The frame is shaken by those links themselves, and not by what the follower feels of them.
            axis, force = movement.jets[group.cam.center], force * np.exp(1j * getattr(group, "tilt", 0))
            yield Effort(None, axis, force + inertia * way, moment + cross(point.p - axis.p, inertia * way), INERTIA)
            return
        yield Effort(link, point, -(spring + self.working.at(angle.p, shaft.side)) * way)
        yield Effort(link, point, -self.damping * travel.v * movement.speed / 1000 * way, power=DAMPING)
        yield Effort(link, point, -self.mass * acceleration * scale, couple, INERTIA)
