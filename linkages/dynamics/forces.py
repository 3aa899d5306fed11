"""Joint reactions and shaft torque at a steady speed, from the balance of every link at once. There is no friction."""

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
    """`loads` are joints, each with the force on it at every angle."""
    jets = mechanism.jets(shaft.angles, shaft.side)
    at, rows = {name: jet.p for name, jet in jets.items()}, {name: 3 * n for n, name in enumerate(chain.links)}
    columns: list[Floats] = []

    def wrench(link: str | None, point: Any, force: Any, moment: float = 0.0) -> Floats:
        """Forces in N, and moments about the link's first joint in N·mm."""
        found = np.zeros((len(shaft.angles), 3 * len(rows)))
        if link in rows:
            lever = point - at[chain.links[link].joints[0]]
            found[:, rows[link] : rows[link] + 3] = np.column_stack(
                np.broadcast_arrays(np.real(force), np.imag(force), cross(lever, force) + moment)
            )
        return found

    def unknown(link: str, other: str | None, point: Any, force: Any, moment: float = 0.0) -> int:
        columns.append(wrench(link, point, force, moment) - wrench(other, point, force, moment))
        return len(columns) - 1

    needed = -sum((wrench(chain.carriers[joint], at[joint], force) for joint, force in loads), wrench(None, 0j, 0j))
    for name, link in chain.links.items():
        mass, center, _, moment = inertias[name]
        way = as_jet(link.way(jets))
        middle = jets[link.joints[0]] + way * center
        needed += wrench(name, middle.p, mass * (middle.a * speed**2 / 1000 + 1j * gravity))
        needed[:, rows[name] + 2] += moment * turning(way)[1] * speed**2 / 1000
    pins = [[unknown(pin.link, pin.carrier, at[pin.joint], way) for way in (1, 1j)] for pin in chain.pins]
    slides = []
    for joint, name, carrier in chain.slides:
        normal = 1j * chain.links[name].way(at)
        slides.append((unknown(name, carrier, at[joint], normal), normal))
        unknown(name, carrier, at[joint], 0j, 1.0)
    drives, contacts = [], {}
    for name, link in chain.links.items():
        group = link.group
        if isinstance(group, Crank):
            drives.append((unknown(name, None, 0j, 0j, 1.0), group.turns))
        elif isinstance(group, CamFollower) or (isinstance(group, Fork) and link.role == "fork"):
            point, normal = _contact(group, at, shaft)
            contacts[name] = point, normal, unknown(name, None, point, normal)
            drives.append(
                (len(columns) - 1, group.cam.sense * group.cam.turns * cross(point - at[group.cam.center], normal))
            )
    solved = np.linalg.solve(np.stack(columns, axis=2), needed[..., None])[..., 0].T
    return Reactions(
        [solved[x] + 1j * solved[y] for x, y in pins],
        [solved[column] * normal for column, normal in slides],
        {name: (point, solved[column] * normal) for name, (point, normal, column) in contacts.items()},
        np.sum([solved[column] * lever for column, lever in drives], axis=0) / 1000,
    )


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
