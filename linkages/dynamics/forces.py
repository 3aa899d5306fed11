"""Joint reactions and shaft torque at a steady speed. There is no friction.

By the Newton–Euler equations each link gives three rows: the forces on it, inertia among them, add up to nothing, and
so do their moments. The unknowns are two forces at each pin, a normal force and a couple at each slide, a torque on
each crank and a push from each cam. An Assur group has as many unknowns as rows. So the groups are solved one by one,
the last first, and each passes its reactions on to the links that carry it.

The shaft's torque comes from virtual work, and so is known even where a dyad lies flat and its reactions are not.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from linkages.dynamics.elements import INERTIA, Effort, Element, Movement
from linkages.kinematics.groups import CamFollower, Crank, Group
from linkages.kinematics.jets import turning
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Fork

Line = tuple[Points, Points]  # a point, and a direction of length 1


class Contact(NamedTuple):
    """A cam's push on its follower."""

    point: Points  # of its line
    normal: Points  # the way that it lifts the follower
    lever: Floats  # how fast the follower yields that way, for its travel
    parts: Floats  # N that way: a row for each power of the speed

    @property
    def force(self) -> Points:
        return self.parts.sum(axis=0) * self.normal


class Reactions(NamedTuple):
    """In N, on the first link of each pair."""

    pins: list[Points]  # as in `chain.pins`
    slides: list[Points]
    contacts: dict[str, Contact]  # by the follower's link
    couples: list[Floats]  # N·mm on each slide, about its joint
    torques: dict[str, Floats]  # N·mm with which its shaft turns each crank


def efforts_of(elements: Iterable[Element], movement: Movement) -> list[Effort]:
    return [effort for element in elements for effort in element.efforts(movement)]


def torque(efforts: Sequence[Effort], movement: Movement) -> Floats:
    """The N·m that drive the cycle's own shaft."""
    work = np.zeros(movement.shaft.angles.shape)
    for effort in efforts:
        work -= dot(effort.force, effort.point.v) + effort.couple * turning(movement.way(effort.link))[0]
    return work / 1000


def shaking(efforts: Sequence[Effort], movement: Movement, about: complex) -> tuple[Points, Floats]:
    """The sum of the inertia forces in N, and their ccw moment in N·m."""
    force, moment = np.zeros(movement.shaft.angles.shape, complex), np.zeros(movement.shaft.angles.shape)
    for effort in efforts:
        if effort.power == INERTIA:
            force += effort.force
            moment += cross(effort.point.p - about, effort.force) + effort.couple
    return force, moment / 1000


def reactions(efforts: Sequence[Effort], movement: Movement, lines: Mapping[str, Line] | None = None) -> Reactions:
    """For one row of angles, at none of which a dyad lies flat. `lines` replace those of cams' pushes, by link."""
    chain, at = movement.chain, movement.at
    balance = _Balance(movement, efforts)
    pins = [[balance.unknown(pin.link, pin.carrier, at[pin.joint], way) for way in (1, 1j)] for pin in chain.pins]
    slides, couples = [], []
    for joint, name, carrier in chain.slides:
        normal = 1j * movement.way(name).p
        slides.append((balance.unknown(name, carrier, at[joint], normal), normal))
        couples.append(balance.unknown(name, carrier, at[joint], 0j, couple=1.0))
    contacts, torques = {}, {}
    for name, link in chain.links.items():
        if isinstance(link.group, Crank):
            torques[name] = balance.unknown(name, None, 0j, 0j, couple=1.0)
        elif isinstance(link.group, CamFollower | Fork) and name == chain.follower_of(link.group):
            line = (lines or {}).get(name) or _contact(link.group, at, movement.shaft)
            contacts[name] = (*line, _lever(link.group, line, movement)), balance.unknown(name, None, *line)

    solved = balance.solve()
    return Reactions(
        [(solved[x] + 1j * solved[y]).sum(axis=0) for x, y in pins],
        [solved[unknown].sum(axis=0) * normal for unknown, normal in slides],
        {name: Contact(*line, solved[unknown]) for name, (line, unknown) in contacts.items()},
        [solved[unknown].sum(axis=0) for unknown in couples],
        {name: solved[unknown].sum(axis=0) for name, unknown in torques.items()},
    )


class _Unknown(NamedTuple):
    """A multiple of that force and couple on a link, with its reaction on the other."""

    link: str
    other: str | None
    point: Any
    force: Any
    couple: float


class _Balance:
    """The equations of all the links, at each angle and for each power of the speed. The ground has none."""

    def __init__(self, movement: Movement, efforts: Sequence[Effort]) -> None:
        self.links, self.count = movement.chain.links, len(movement.shaft.angles)
        self.origins = {name: movement.at[link.joints[0]] for name, link in self.links.items()}
        self.unknowns: list[_Unknown] = []
        # What acts on each link so far: for each angle, its three rows by the three powers.
        self.acting = {name: np.zeros((self.count, 3, 3)) for name in self.links}
        for link, point, force, couple, power, *_ in efforts:
            if link in self.links:
                self.acting[link][..., power] += self._wrench(link, point.p, force, couple)

    def unknown(self, link: str, other: str | None, point: Any, force: Any, couple: float = 0.0) -> int:
        """Adds one, and returns its number."""
        self.unknowns.append(_Unknown(link, other, point, force, couple))
        return len(self.unknowns) - 1

    def solve(self) -> dict[int, Floats]:
        """For each unknown, a row for each power."""
        members: dict[Group, list[str]] = {}
        for name, link in self.links.items():
            members.setdefault(link.group, []).append(name)
        groups: dict[Group, list[int]] = {group: [] for group in members}
        for number, unknown in enumerate(self.unknowns):
            groups[self.links[unknown.link].group].append(number)
        solved: dict[int, Floats] = {}
        for group, numbers in reversed(groups.items()):
            values = self._solve_group(members[group], [self.unknowns[number] for number in numbers])
            solved.update(zip(numbers, values.transpose(1, 2, 0), strict=True))
        return solved

    def _solve_group(self, names: Sequence[str], unknowns: Sequence[_Unknown]) -> Floats:
        acting = np.concatenate([self.acting[name] for name in names], axis=1)
        if not acting.any():
            return acting
        matrix = np.zeros((self.count, len(names), 3, len(unknowns)))
        for column, (link, other, *wrench) in enumerate(unknowns):
            matrix[:, names.index(link), :, column] = self._wrench(link, *wrench)
            if other and other in names:
                matrix[:, names.index(other), :, column] = -self._wrench(other, *wrench)
        values = np.linalg.solve(matrix.reshape(self.count, -1, len(unknowns)), -acting)
        for column, (_, other, *wrench) in enumerate(unknowns):
            if other in self.links and other not in names:
                self.acting[other] -= self._wrench(other, *wrench)[..., None] * values[:, None, column]
        return values

    def _wrench(self, link: str, point: Any, force: Any, couple: Any) -> Floats:
        """A force at a point and a couple, as they stand in the link's three rows."""
        found = np.empty((self.count, 3))
        found[:, 0], found[:, 1] = np.real(force), np.imag(force)
        found[:, 2] = cross(point - self.origins[link], force) + couple
        return found


def _lever(group: CamFollower | Fork, line: Line, movement: Movement) -> Floats:
    if isinstance(group, Fork):
        return np.ones(movement.shaft.angles.shape)
    point, normal = line
    if group.pivot:
        return group.curvature * cross(point - movement.at[group.pivot[0]], normal)
    return dot(normal, movement.way(movement.chain.follower_of(group)).p)


def _contact(group: CamFollower | Fork, at: dict[str, Points], shaft: Shaft) -> Line:
    """A point of the common normal of cam and follower, and its direction."""
    if isinstance(group, Fork):
        return group.leg_points(at, shaft)[2], 1j * np.exp(1j * group.pose(at)[1])
    cam, frame = group.cam, np.exp(1j * group.tilt)
    s, v, _, _, pressure = shaft.follow(cam.motion, cam.angle(shaft))
    point, tangent = group.place(s)
    if not group.is_face:
        return at[group.joint], frame * tangent * np.exp(1j * cam.sense * pressure)
    # Along the normal, cam and face move alike: that gives the normal's distance from the cam's axis.
    lever = dot(v * (tangent - 1j * group.curvature * point), tangent) / (cam.sense - group.curvature * v)
    on_face = -1j * tangent * lever + tangent * dot(tangent, point)
    return at[cam.center] + frame * on_face, frame * tangent
