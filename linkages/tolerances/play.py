"""How far the clearances of its pairs let an output move while the drivers stand still.

By virtual work, a shift within a pair moves the output by that shift times the pair's reaction to a force of 1 on the
output. A pin with clearance c may shift by c/2 in any direction, so it gives c/2 times the size of its reaction. A
block bears on its guide at its two ends, and each end may shift by c/2.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from linkages.dynamics.elements import Effort, Movement
from linkages.dynamics.forces import reactions
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.links import GROUND, Slide
from linkages.kinematics.triads import Fork
from linkages.tolerances.errors import Probe


class Block(NamedTuple):
    clearance: float
    length: float
    at: complex  # its middle, in its link's frame


class Drum(NamedTuple):
    """A cam whose axis lies in the plane of the linkage."""

    along: float  # how far out of that plane the contact is
    ends: tuple[float, float]  # of its bore, along its axis


class CamGaps(NamedTuple):
    running: float  # between the two walls or jaws, and what runs in them
    roller: float  # on its pin, and the pin in its link
    bore: float  # on the shaft
    backlash: float  # rad, on a key
    drum: Drum | None = None


class Clearances(NamedTuple):
    """Each is the whole clearance in mm, at its greatest."""

    bores: Mapping[tuple[str, str], float]  # by the joint, and the link or the ground whose bore it is
    blocks: Mapping[Slide, Block]
    cams: Mapping[str, CamGaps]  # by the group's first joint


class Share(NamedTuple):
    """Of one pair in an output's play."""

    clearance: float
    play: Floats  # ±, at each angle


def play_of(probe: Probe, movement: Movement, clearances: Clearances) -> dict[str, Share]:
    """By the name of the pair. No dyad may lie flat, and every joint must be on a link."""
    chain, at = movement.chain, movement.at
    found = reactions(
        [Effort(chain.carriers[probe.joint], movement.jets[probe.joint], probe.way, probe.lever)], movement
    )
    shares: dict[str, Share] = {}

    def add(name: str, clearance: float, weight: Floats) -> None:
        before = shares.get(name, Share(0.0, 0 * weight))
        if clearance:
            shares[name] = Share(before.clearance + clearance, before.play + clearance / 2 * weight)

    on_bores: dict[tuple[str, str], Points] = {}

    def bear(joint: str, link: str | None, force: Points) -> None:
        on_bores[joint, link or ""] = on_bores.get((joint, link or ""), 0j) + force

    for (joint, link, carrier), force in zip(chain.pins, found.pins, strict=True):
        bear(joint, link, force)
        bear(joint, carrier, -force)
    for name, contact in found.contacts.items():
        group = chain.links[name].group
        assert isinstance(group, CamFollower | Fork)
        gaps, center, push = clearances.cams[group.joint], group.cam.center, np.abs(contact.force)
        bear(center, GROUND, -contact.force)
        add(f"running clearance of {group.joint}", gaps.running, push)
        add(f"roller of {group.joint}", gaps.roller, push)
        on_bore, torque = push, np.abs(cross(contact.point - at[center], contact.force))
        if gaps.drum and isinstance(group, CamFollower):
            back = np.exp(-1j * group.tilt)
            on_bore, torque = _on_a_drum(gaps.drum, (contact.point - at[center]) * back, contact.force * back)
        add(f"bore of the cam of {group.joint}", gaps.bore, on_bore)
        add(f"backlash of the cam of {group.joint}", gaps.backlash, torque)
    for (joint, link), force in on_bores.items():
        add(
            f"{'shaft' if joint in chain.fixed else 'pin'} {joint}",
            clearances.bores.get((joint, link), 0),
            np.abs(force),
        )
    for slide, force, couple in zip(chain.slides, found.slides, found.couples, strict=True):
        block, way = clearances.blocks[slide], movement.way(slide.link).p
        moment = couple + cross(at[slide.joint] - movement.point(slide.link, block.at).p, force)
        half, tipping = dot(1j * way, force) / 2, moment / block.length
        add(f"guide of {slide.link}", block.clearance, np.abs(half + tipping) + np.abs(half - tipping))
    return shares


def _on_a_drum(drum: Drum, point: Points, force: Points) -> tuple[Floats, Floats]:
    """The forces on the two ends of its bore together, and the torque. It tilts on its shaft as a block does."""
    length = drum.ends[1] - drum.ends[0]
    first, second = (np.hypot(cross(point - 1j * end, force), drum.along * force.imag) for end in drum.ends)
    return (first + second) / length, np.abs(drum.along * force.real)


def total(shares: Mapping[str, Share], like: Floats) -> Floats:
    """The play of them all. `like` has a value for each angle."""
    return sum((own.play for own in shares.values()), np.zeros(len(like)))
