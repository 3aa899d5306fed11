"""From a linkage's tables, its parts and its cams' files to all that acts on it."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.part import Inertia
from camcore.roots import boundaries
from camcore.working import WorkingLoad
from camkit.schema import loads as tables
from camkit.studies.linkage import LinkageStudy
from camkit.studies.linkage.naming import link_of_mass, links_of_spring
from camkit.studies.load_tables import in_plane
from linkages.dynamics.elements import GRAVITY, FollowerTrain, JointForce, Mass, Spring, TorsionSpring
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Fork
from linkages.parts.machine import Machine

_SHORTEST_SPRING = 0.01  # mm


def masses(study: LinkageStudy, machine: Machine | None) -> Iterator[Mass]:
    design, chain, joints = study.design, study.chain, study.assembled.joints
    weighs = design.gravity is not False and (design.parts is None or design.parts.gravity)
    gravity, replaced = GRAVITY if weighs else 0.0, set()
    for place, table in enumerate(design.mass):
        name = link_of_mass(study.builder, chain, f"mass[{place}]", table)
        link = chain.links[name]
        named = table.link if isinstance(table.link, tuple) else [table.joint] if table.joint else link.joints[:2]
        first, *second = (complex(np.ravel(link.local(joints, joints[joint]))[0]) for joint in named)
        chord = second[0] - first if second else 0j
        center = first + (chord / 2 if table.at is None else complex(*table.at) * (np.sign(chord) or 1))
        yield Mass(name, Inertia(table.mass, center, 0.0, table.inertia), gravity, table.joint or "", is_carried=True)
        if table.replaces:
            replaced.add(name)
    if machine:
        yield from (Mass(name, inertia, gravity) for name, inertia in machine.inertias(replaced).items())


def springs(study: LinkageStudy) -> Iterator[Spring | TorsionSpring]:
    for place, table in enumerate(study.design.spring):
        yield _linear(study, f"spring[{place}]", table) if table.joints else _torsion(study, f"spring[{place}]", table)


def _linear(study: LinkageStudy, key: str, table: tables.Spring) -> Spring:
    assert table.joints and table.free_length is not None
    chord = study.assembled.path(table.joints[1]) - study.assembled.path(table.joints[0])
    meet = (np.abs(chord[1:]) < _SHORTEST_SPRING) | ((chord[1:] * chord[:-1].conj()).real <= 0)
    if table.free_length and meet.any():
        degrees = math.degrees(study.assembled.angles[meet.argmax()])
        raise DesignError(
            f"{key}.joints: {' and '.join(table.joints)} meet at {degrees:.0f}°, "
            "which leaves the spring no length. Move one end further away, and change free_length by as much."
        )
    return Spring(table.joints, table.rate, table.free_length)


def _torsion(study: LinkageStudy, key: str, table: tables.Spring) -> TorsionSpring:
    chain, assembled = study.chain, study.assembled
    link, other = links_of_spring(study.builder, chain, key, table)
    way, others = (chain.links[name].way(assembled.joints) if name in chain.links else 1 for name in (link, other))
    angles = np.unwrap(np.angle(way / others + 0 * assembled.angles))
    if np.ptp(angles) > 6.2:
        raise DesignError(
            f'{key}.pivot = "{table.pivot}": link {link} goes right round there, and would wind it up for ever. '
            "Put it at a pivot where a link swings."
        )
    middle, rate = (angles.min() + angles.max()) / 2, math.degrees(table.rate)
    return TorsionSpring(
        table.pivot or "", link, other, rate, np.exp(1j * middle), angles[0] - middle, table.torque or 0
    )


def working_loads(study: LinkageStudy) -> Iterator[JointForce]:
    design = study.design
    for place, load in enumerate(design.load):
        yield JointForce(load.joint, in_plane(design, f"load[{place}]", load, design.span))
    for rack in design.rack if study.sewing else ():
        assert study.sewing
        paths = study.sewing.paths[rack.name]
        force = complex(-math.copysign(rack.drag, paths.stitch), -paths.toward * rack.load)
        yield JointForce(rack.tooth, _while_working(study, rack.tooth, paths.toward, float(paths.plate[0]), force))


def _while_working(study: LinkageStudy, tooth: str, toward: int, plate: float, force: complex) -> WorkingLoad:
    angles = study.assembled.angles
    working = toward * (study.assembled.path(tooth).imag - plate) > 0
    rows = np.flatnonzero(working[1:] != working[:-1])

    def as_before(at: Floats) -> NDArray[np.bool_]:
        return (toward * (study.mechanism.solve(Shaft(at))[tooth].imag - plate) > 0) == working[rows]

    edges = np.array([0, *boundaries(as_before, angles[rows], angles[rows + 1], 1e-10), math.tau])
    return WorkingLoad(np.repeat(edges, 2)[1:-1], np.repeat(force * working[[0, *(rows + 1)]], 2))


def trains(study: LinkageStudy) -> Iterator[FollowerTrain]:
    for joint, cam in study.builder.cams.items():
        group, own = study.mechanism.makers[joint], cam.train
        assert isinstance(group, CamFollower | Fork)
        if cam.design.load:
            figures = own.mass, own.inertia, own.spring_rate, own.preload, own.damping, own.working
            yield FollowerTrain(group, *figures, partial(cam.run.tool.burden, own) if cam.run.tool else None)
