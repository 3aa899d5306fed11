"""Joint reactions and shaft torque at a steady speed, from the balance of every link at once. There is no friction.

By the Newton–Euler equations each link gives three rows. With m its mass (kg), a the acceleration of its centre of mass
(m/s²), r that centre's place from the link's first joint (mm), J its moment of inertia (kg·mm²) and α its angular
acceleration (rad/s²), the forces F (N) and their moments M about the first joint (N·mm) satisfy

    ΣF = m·(a − gravity),    ΣM = r × m·(a − gravity) + J·α / 1000.

The unknowns are two forces at each pin, a normal force and a couple at each slide, a torque on each crank and a push
from each cam. There are as many as rows, so each shaft angle is one square linear system. The shaft's torque then
follows from virtual work: each drive's torque counts as many times as it turns in a cycle.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from camcore.part import Inertia
from linkages.kinematics.groups import CamFollower, Crank
from linkages.kinematics.jets import as_jet, turning
from linkages.kinematics.links import Chain
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Fork

GRAVITY = 9.80665  # m/s², toward −Y


class Reactions(NamedTuple):
    """In N, on the first link of each pair."""

    pins: list[Points]  # as in `chain.pins`
    slides: list[Points]
    contacts: dict[str, tuple[Points, Points]]  # a point of the line of a cam's push, and the push; by link
    torque: Floats  # N·m that drive the cycle's own shaft


def reactions(
    mechanism: Mechanism,
    chain: Chain,
    inertias: Mapping[str, Inertia],
    loads: Sequence[tuple[str, Points]],
    shaft: Shaft,
    speed: float,
    gravity: float,
) -> Reactions:
    """`loads` are joints, each with the force on it at every angle, in N. `speed` is in rad/s, `gravity` in m/s²."""
    jets = mechanism.jets(shaft.angles, shaft.side)
    at = {name: jet.p for name, jet in jets.items()}
    balance = _Balance(chain, at, len(shaft.angles))

    for joint, force in loads:
        balance.need(chain.carriers[joint], at[joint], -force)
    for name, link in chain.links.items():
        inertia, way = inertias[name], as_jet(link.way(jets))
        center = jets[link.joints[0]] + way * inertia.center
        force = inertia.mass * (center.a * speed**2 / 1000 + 1j * gravity)
        balance.need(name, center.p, force, inertia.moment * turning(way)[1] * speed**2 / 1000)

    pins = [[balance.unknown(pin.link, pin.carrier, at[pin.joint], way) for way in (1, 1j)] for pin in chain.pins]
    slides = []
    for joint, name, carrier in chain.slides:
        normal = 1j * chain.links[name].way(at)
        slides.append((balance.unknown(name, carrier, at[joint], normal), normal))
        balance.unknown(name, carrier, at[joint], 0j, couple=1.0)
    drives = []  # an unknown, and the shaft's torque for each unit of it
    contacts = {}
    for name, link in chain.links.items():
        group = link.group
        if isinstance(group, Crank):
            drives.append((balance.unknown(name, None, 0j, 0j, couple=1.0), group.turns))
        elif isinstance(group, CamFollower) or (isinstance(group, Fork) and link.role == "fork"):
            point, normal = _contact(group, at, shaft)
            push = balance.unknown(name, None, point, normal)
            contacts[name] = point, normal, push
            drives.append((push, group.cam.sense * group.cam.turns * cross(point - at[group.cam.center], normal)))

    solved = balance.solve()
    return Reactions(
        [solved[x] + 1j * solved[y] for x, y in pins],
        [solved[unknown] * normal for unknown, normal in slides],
        {name: (point, solved[unknown] * normal) for name, (point, normal, unknown) in contacts.items()},
        np.sum([solved[unknown] * lever for unknown, lever in drives], axis=0) / 1000,
    )


class _Balance:
    """The equations of all the links, at each of so many angles. The ground has none."""

    def __init__(self, chain: Chain, at: Mapping[str, Points], angles: int) -> None:
        self.origins = {name: at[link.joints[0]] for name, link in chain.links.items()}
        self.first_rows = {name: 3 * n for n, name in enumerate(chain.links)}
        self.needed = np.zeros((angles, 3 * len(chain.links)))
        self.columns: list[Floats] = []

    def need(self, link: str | None, point: Any, force: Any, couple: Any = 0.0) -> None:
        """Adds to what the unknowns must together do to a link."""
        self.needed += self._wrench(link, point, force, couple)

    def unknown(self, link: str, other: str | None, point: Any, force: Any, couple: float = 0.0) -> int:
        """Adds a multiple of that force and couple on a link, with its reaction on the other. Returns its number."""
        self.columns.append(self._wrench(link, point, force, couple) - self._wrench(other, point, force, couple))
        return len(self.columns) - 1

    def solve(self) -> Floats:
        """A row for each unknown."""
        return np.linalg.solve(np.stack(self.columns, axis=2), self.needed[..., None])[..., 0].T

    def _wrench(self, link: str | None, point: Any, force: Any, couple: Any) -> Floats:
        """A force at a point and a couple, as they stand in the link's three rows."""
        found = np.zeros(self.needed.shape)
        if link in self.first_rows:
            row = self.first_rows[link]
            found[:, row], found[:, row + 1] = np.real(force), np.imag(force)
            found[:, row + 2] = cross(point - self.origins[link], force) + couple
        return found


def _contact(group: CamFollower | Fork, at: dict[str, Points], shaft: Shaft) -> tuple[Points, Points]:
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
