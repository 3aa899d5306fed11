"""A linkage with its parts under load: reactions, torque, bearing pressures and strength."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points
from camcore.units import within
from camkit.studies.linkage import LinkageStudy
from linkages.dynamics.forces import GRAVITY, Reactions, reactions
from linkages.kinematics.links import Chain
from linkages.kinematics.shaft import Shaft
from linkages.parts.machine import Machine
from linkages.parts.outfitting import CAM, slot_load
from linkages.parts.strength import Check, Push, checks


class Bearing(NamedTuple):
    name: str
    force: float  # the greatest, N
    angle: float  # at which it is
    pressure: float  # MPa


class Forces(NamedTuple):
    """Each array has a row for each of the shaft's angles."""

    shaft: Shaft
    loads: Sequence[tuple[str, Points]]  # the working loads, each with its joint
    reactions: Reactions
    torque: Floats  # N·m, on the driving shaft
    sizes: Mapping[str, Floats]  # of each reaction, by a name
    bearings: Sequence[Bearing]
    pushes: Mapping[str, Mapping[str, Push]]  # on each link
    checks: Mapping[str, Sequence[Check]]

    @property
    def degrees(self) -> Floats:
        return np.degrees(self.shaft.angles)


def forces_in(study: LinkageStudy, machine: Machine, with_gravity: bool) -> Forces:
    chain, shaft = study.chain, _shaft(study)
    at = {name: jet.p for name, jet in study.mechanism.jets(shaft.angles, shaft.side).items()}
    loads = list(_working_loads(study, np.degrees(shaft.angles), at))
    gravity = GRAVITY if with_gravity else 0.0
    found = reactions(study.mechanism, chain, machine.inertias(), loads, shaft, study.speed, gravity)
    sizes = _sizes(chain, found)
    pushes = {name: _pushes(name, machine, at, loads, found) for name in chain.links}
    strength = {name: list(checks(machine.bodies[name], own)) for name, own in pushes.items()}
    bearings = list(_bearings(machine, sizes, shaft))
    return Forces(shaft, loads, found, found.torque / study.design.ratio, sizes, bearings, pushes, strength)


def _shaft(study: LinkageStudy) -> Shaft:
    """Every half degree, and both sides of each jump of a cam."""
    start, end = study.mechanism.span
    even, breaks = np.linspace(start, end, 721), study.cam_breaks
    breaks = breaks[(breaks > start + 1e-6) & (breaks < end - 1e-6)]
    even = even[np.abs(even[:, None] - breaks).min(axis=1, initial=1) > 1e-6]
    angles = np.sort(np.concatenate([even, breaks, breaks]))
    return Shaft(angles, side=np.where(np.diff(angles, append=angles[-1]) == 0, -1, 1))


def _working_loads(study: LinkageStudy, degrees: Floats, at: Mapping[str, Points]) -> Iterator[tuple[str, Points]]:
    for load in study.design.load:
        yield load.joint, complex(*load.force) * within(degrees, load.during)
    if study.sewing:
        for rack in study.design.rack:
            paths = study.sewing.paths[rack.name]
            working = paths.toward * (at[rack.tooth].imag - paths.plate[0]) > 0
            yield rack.tooth, working * complex(-math.copysign(rack.drag, paths.stitch), -paths.toward * rack.load)


def _pushes(
    name: str, machine: Machine, at: dict[str, Points], loads: Sequence[tuple[str, Points]], found: Reactions
) -> dict[str, Push]:
    """All that acts on one link, in its own frame, by the name of the limb that takes it."""
    chain, link = machine.chain, machine.chain.links[name]
    acting = [(joint, at[joint], force) for joint, force in loads if chain.carriers[joint] == name]
    for pin, force in zip(chain.pins, found.pins, strict=True):
        if name in (pin.link, pin.carrier):
            acting.append((pin.joint, at[pin.joint], force if name == pin.link else -force))
    for slide, force in zip(chain.slides, found.slides, strict=True):
        if slide.carrier == name:
            acting.append((slot_load(slide), at[slide.joint], -force))
    if name in found.contacts:
        has_a_face = any(limb.load == CAM for limb in machine.bodies[name].limbs)  # else a roller's pin takes it
        acting.append((CAM if has_a_face else link.group.joint, *found.contacts[name]))
    pushes: dict[str, Push] = {}
    for limb, point, force in acting:
        before = pushes[limb].force if limb in pushes else 0
        pushes[limb] = Push(link.local(at, point), before + force / link.way(at))
    return pushes


def _sizes(chain: Chain, found: Reactions) -> dict[str, Floats]:
    """The pins come first, in the chain's order."""
    sizes, joints = {}, [pin.joint for pin in chain.pins]
    for pin, force in zip(chain.pins, found.pins, strict=True):
        sizes[pin.joint if joints.count(pin.joint) == 1 else f"{pin.joint}-on-{pin.link}"] = np.abs(force)
    for slide, force in zip(chain.slides, found.slides, strict=True):
        sizes[f"{slide.link}-guide"] = np.abs(force)
    return sizes | {f"{name}-cam": np.abs(force) for name, (_, force) in found.contacts.items()}


def _bearings(machine: Machine, sizes: Mapping[str, Floats], shaft: Shaft) -> Iterator[Bearing]:
    for (name, force), pin in zip(sizes.items(), machine.chain.pins, strict=False):
        leaves = [machine.bodies[link].leaves[0] for link in (pin.link, pin.carrier) if link in machine.bodies]
        area = machine.outfitter.bores[pin.joint] * min(leaf.top - leaf.bottom for leaf in leaves)
        yield Bearing(name, float(force.max()), float(shaft.angles[force.argmax()]), float(force.max()) / area)
