"""The forces in a linkage, as rows over its cycle and as figures."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Points
from camcore.drive import Drive, Torque, greatest_size
from camcore.findings import Remark
from camcore.steps import SIDES, cut
from camkit.cams.loads import Loads
from camkit.schema.linkage import LinkageDesign
from camkit.studies.forces import elements
from camkit.studies.forces.loaded import LinkedDuty, Loaded
from camkit.studies.forces.strength import Strength, strength_of
from camkit.studies.linkage import LinkageStudy
from camkit.studies.loads import loads_of
from camkit.studies.study import Limited, StressCase, Study
from linkages.dynamics.elements import Spring, TorsionSpring
from linkages.dynamics.forces import Reactions, efforts_of, shaking, torque
from linkages.kinematics.groups import CamFollower, Crank
from linkages.kinematics.links import Chain
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Fork

NEAR_FLAT = 5.0  # degrees of the shaft either side of a flat position, in which reactions are left out
_ROWS = 720


class SpringRange(NamedTuple):
    spring: Spring | TorsionSpring
    stretches: tuple[float, float]  # the least and the greatest: its length, or the angle that it has turned
    efforts: tuple[float, float]  # its tension in N, or its torque in N·mm


@dataclass(frozen=True, eq=False)
class ForcesStudy(Study):
    """Each array has a row for each of the shaft's angles."""

    design: LinkageDesign
    linkage: LinkageStudy
    shaft: Shaft
    torque: Floats  # N·m, on the driving shaft
    shaking_force: Points  # N, on the frame
    shaking_moment: Floats  # N·m
    axis: str  # the joint that the moment is taken about
    reactions: Mapping[str, Points]  # N, by a name; the pins come first, in the chain's order
    known: NDArray[np.bool_]  # the rows in which no dyad is near flat; in the others the reactions mean nothing
    drive: Drive
    loads: Mapping[str, Loads]  # on each cam, by its group's joint
    springs: Sequence[SpringRange]
    massless: Sequence[str]  # links
    strength: Strength | None  # with [parts]
    remarks: Sequence[Remark]  # on how its loads' files were read

    def limited(self) -> Iterator[Limited]:
        for joint, area in self.strength.areas.items() if self.strength and self.design.limits.bearing_pressure else ():
            yield Limited("bearing_pressure", f"reactions.{joint}.bearing_pressure_MPa", self.peak(joint)[0] / area)

    @property
    def degrees(self) -> Floats:
        return np.degrees(self.shaft.angles)

    def peak(self, reaction: str) -> tuple[float, float]:
        """Its greatest size where it is known, and the shaft's angle there in degrees."""
        sizes = np.abs(self.reactions[reaction]) * self.known
        return float(sizes.max()), float(self.degrees[sizes.argmax()])

    def stress_cases(self) -> Iterator[StressCase]:
        return self.strength.stress_cases() if self.strength else iter(())


def study(earlier: Sequence[Study]) -> ForcesStudy:
    linkage, machine = cast(LinkageStudy, earlier[0]), earlier[-1].parts_in_place()
    design, chain = linkage.design, linkage.chain
    masses, springs = list(elements.masses(linkage, machine)), list(elements.springs(linkage))
    trains, working = list(elements.trains(linkage)), list(elements.working_loads(linkage))
    loaded = Loaded(linkage, [*masses, *springs, *trains, *working])

    shaft, axis = _shaft(loaded), _first_axis(linkage)
    movement, about = loaded.movement(shaft.angles, shaft.side), complex(linkage.assembled.joints[axis])
    efforts = efforts_of(loaded.elements, movement)
    found = (
        loaded.reactions(shaft.angles, shaft.side) if len(loaded.flat_angles) else loaded.balanced(movement, efforts)
    )
    torques = torque(efforts, movement) / design.ratio
    known = loaded.from_flat(shaft.angles) > math.radians(NEAR_FLAT) - 1e-6
    named = _named(chain, found)
    duties = {
        joint: LinkedDuty(loaded, joint, cam.run, cam.train, linkage.mechanism.periodic)
        for joint, cam in linkage.builder.cams.items()
    }
    with_mass = {own.link for own in masses} | {chain.follower_of(own.group) for own in trains}
    return ForcesStudy(
        design,
        linkage,
        shaft,
        torques,
        *shaking(efforts, movement, about),
        axis,
        named,
        known,
        _drive(loaded, about, float(np.abs(torques).max())),
        {joint: loads_of(duty, design, design.sizing) for joint, duty in duties.items()},
        [SpringRange(own, _range(own.stretch(movement)), _range(own.effort(movement))) for own in springs],
        [name for name in chain.links if name not in with_mass],
        strength_of(machine, movement, efforts, found, list(named), known) if machine and known.any() else None,
        list(dict.fromkeys(remark for load in working for remark in load.working.remarks)),
    )


def _shaft(loaded: Loaded) -> Shaft:
    """Every half degree, both sides of each break of a cam, each corner of a load's table, and more where needed."""
    linkage, (start, end) = loaded.study, loaded.study.mechanism.span
    pieces = cut(start, end, linkage.cam_breaks)
    more: list[Floats] = [np.linspace(start, end, _ROWS + 1)]
    for angles in (*loaded.fine_breaks, *loaded.load_breaks):
        edges = cut(start, end, angles)[1:-1]
        is_short = np.diff(edges) < 1.01 * (end - start) / _ROWS
        more += [edges[:-1][is_short], ((edges[:-1] + edges[1:]) / 2)[is_short], edges[1:][is_short]]
    more += [angles for angles, load in zip(loaded.load_breaks, loaded.working_loads, strict=True) if load.slopes]
    once = cut(start, end, *more)
    nearest = np.clip(np.searchsorted(pieces, once - 1e-6), 0, len(pieces) - 1)
    once = once[np.abs(once - pieces[nearest]) > 1e-6]
    angles = np.sort(np.concatenate([once, pieces, pieces[1:-1]]))
    return Shaft(angles, side=np.where(np.diff(angles, append=angles[-1]) == 0, -1, 1))


def _first_axis(linkage: LinkageStudy) -> str:
    driver = next(group for group in linkage.mechanism.groups if isinstance(group, Crank | CamFollower | Fork))
    return driver.center if isinstance(driver, Crank) else driver.cam.center


def _drive(loaded: Loaded, about: complex, peak: float) -> Drive:
    """`peak` is the greatest torque in the rows, which may miss a narrow load."""
    ratio, movement = loaded.study.design.ratio, loaded.movement(loaded.steps.nodes, SIDES)
    efforts = efforts_of(loaded.elements, movement)
    own = Torque.over(loaded.steps, torque(efforts, movement)).geared(ratio)
    if own.peak < 1.001 * peak:
        own = own._replace(peak=peak)
    force, moment = shaking(efforts, movement, about)
    return Drive(own, loaded.study.speed * ratio, greatest_size(force), greatest_size(moment))


def _named(chain: Chain, found: Reactions) -> dict[str, Points]:
    named, joints = {}, Counter(pin.joint for pin in chain.pins)
    for pin, force in zip(chain.pins, found.pins, strict=True):
        named[pin.joint if joints[pin.joint] == 1 else f"{pin.joint}-on-{pin.link}"] = force
    named |= {f"{slide.link}-guide": force for slide, force in zip(chain.slides, found.slides, strict=True)}
    return named | {f"{name}-cam": contact.force for name, contact in found.contacts.items()}


def _range(values: Floats) -> tuple[float, float]:
    return float(values.min()), float(values.max())
