"""The [parts] table: a linkage, or a cam with its followers, as parts in their planes."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from camcore.errors import DesignError, choices
from camcore.part import Assembly
from camkit.cams.run import Run
from camkit.cams.trains import mechanism_of
from camkit.schema.assembly import Parts
from camkit.schema.cam import CamDesign
from camkit.schema.common import find_material
from camkit.schema.design import title_of, units_of
from camkit.schema.linkage import LinkageDesign
from camkit.studies.cam import AnyCam
from camkit.studies.linkage import LinkageStudy
from camkit.studies.study import Study, Workpiece
from linkages.kinematics.closure import Assembled, assemble
from linkages.kinematics.links import Chain, chain_of
from linkages.kinematics.shaft import Shaft
from linkages.parts.limbs import rounded
from linkages.parts.machine import Machine, Piece
from linkages.parts.outfitting import CamMate, Choice, Specification
from linkages.sewing.feed import Rack

MOST_LINKS = 40
_PINS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100)
_GAP = 0.5  # mm
_TURNED = ("pin", "shaft", "roller", "eccentric")


@dataclass(frozen=True, eq=False)
class AssemblyStudy(Study):
    design: CamDesign | LinkageDesign
    table: Parts
    machine: Machine

    @cached_property
    def items(self) -> list[tuple[Piece, int]]:
        """The first of each set of equal parts, and how many there are."""
        counts = Counter(id(piece.part) for piece in self.machine.pieces)
        firsts = {id(piece.part): piece for piece in reversed(self.machine.pieces)}
        return [(firsts[part], count) for part, count in counts.items()]

    @cached_property
    def collisions(self) -> list[tuple[str, str, float]]:
        """The names of two parts, and a shaft angle at which they hit."""
        return list(self.machine.collisions())

    @property
    def angle(self) -> float:
        """At which it is drawn. Outside a span, the default gives way to its start, and others to its end."""
        start, end = self.machine.mechanism.span
        angle = start + (math.radians(self.table.angle) - start) % math.tau
        if angle <= end:
            return angle
        return end if self.table.angle else start

    def assembly(self) -> Assembly:
        joints = self.machine.mechanism.solve(Shaft(np.array(self.angle)))
        return self.machine.assembly(title_of(self.design), joints, self.angle)

    def workpieces(self) -> Iterator[Workpiece]:
        for piece, _ in self.items:
            if piece.body:
                milled, secondary = piece.body.type not in _TURNED, isinstance(self.design, CamDesign)
                yield Workpiece(f"parts/{piece.stem}", piece.part, milled, secondary=secondary)

    def parts_in_place(self) -> Machine:
        return self.machine


def study(earlier: Sequence[Study]) -> AssemblyStudy:
    subject = earlier[0]
    return _of_linkage(subject) if isinstance(subject, LinkageStudy) else _of_cam(cast(AnyCam, subject))


def _of_cam(cam: AnyCam) -> AssemblyStudy:
    """Each follower is a linkage: of one link, or with its train."""
    design = cam.design
    assert design.parts
    assembled = assemble(mechanism_of(cam.runs))
    tips = [run.tool.linked.tool for run in cam.runs if run.tool]
    mates = {run.name: _mate(cam, run) for run in cam.runs}
    machine = _machine(design, design.parts, assembled, chain_of(assembled.mechanism), mates, tips=tips)
    return AssemblyStudy(design, design.parts, machine)


def _of_linkage(linkage: LinkageStudy) -> AssemblyStudy:
    design, builder = linkage.design, linkage.builder
    assert design.parts
    racks = []
    if linkage.sewing:
        racks = [(rack, -1 if linkage.sewing.paths[rack.name].stitch < 0 else 1) for rack in builder.racks]
    loaded = [load.joint for load in design.load] + [mass.joint for mass in design.mass if mass.joint]
    loaded += [joint for mass in design.mass if isinstance(mass.link, tuple) for joint in mass.link]
    loaded += [joint for spring in design.spring for joint in spring.joints or ()]
    tips = {*linkage.outputs, *loaded} - {rack.tooth for rack in design.rack}
    mates = {joint: _mate(cam.study, cam.run) for joint, cam in builder.cams.items()}
    machine = _machine(design, design.parts, linkage.assembled, linkage.chain, mates, racks, sorted(tips))
    return AssemblyStudy(design, design.parts, machine)


def _machine(
    design: CamDesign | LinkageDesign,
    table: Parts,
    assembled: Assembled,
    chain: Chain,
    mates: Mapping[str, CamMate],
    racks: Sequence[tuple[Rack, int]] = (),
    tips: Sequence[str] = (),
) -> Machine:
    if len(chain.links) > MOST_LINKS:
        message = f"[parts] is for up to {MOST_LINKS} links, and this has {len(chain.links)}. Remove it."
        raise DesignError(message, key="parts")
    machine = Machine(assembled, chain, _specify(design, table, assembled, chain, mates, racks, tips))
    if unknown := set(table.pins) - set(machine.outfitter.bores):
        raise DesignError(f"parts.pins.{min(unknown)} is no pin. {choices(min(unknown), machine.outfitter.bores)}")
    return machine


def _specify(
    design: CamDesign | LinkageDesign,
    table: Parts,
    assembled: Assembled,
    chain: Chain,
    mates: Mapping[str, CamMate],
    racks: Sequence[tuple[Rack, int]],
    tips: Sequence[str],
) -> Specification:
    lengths = [
        abs(assembled.path(joint)[0] - assembled.path(link.joints[0])[0])
        for link in chain.links.values()
        for joint in link.joints[1:]
    ]
    typical = float(np.median(lengths)) if lengths else 3 * min(mate.reach for mate in mates.values())
    pin = table.pin or max((size for size in _PINS if size <= typical / 6), default=typical / 6)
    material = find_material(table.material, design.materials, "parts.material")
    usual = Choice("", material, table.thickness or rounded(pin))
    chosen = {}
    for name, own in table.link.items():
        if name not in chain.links:
            raise DesignError(f"parts.link.{name} is no link of this design. {choices(name, chain.links)}")
        where = f"parts.link.{name}.material"
        chosen[name] = Choice(
            own.name or name,
            find_material(own.material, design.materials, where) if own.material else material,
            own.thickness or usual.thickness,
            own.width,
            own.fillet,
            own.oil_hole,
            own.plane,
        )
    centers = {assembled.mechanism.makers[joint].needs[0]: mate.bore for joint, mate in mates.items() if mate.bore}
    shaft = table.shaft or min((size for size in _PINS if size >= 1.5 * pin), default=1.5 * pin)
    return Specification(
        units_of(design), pin, shaft, table.gap or _GAP, usual, chosen, centers | table.pins, mates, racks, tips
    )


def _mate(cam: AnyCam, run: Run) -> CamMate:
    if cam.part is None:
        raise DesignError("a cam that cannot be made has no place in an assembly. `camkit check` on it says why.")
    if run.mate:
        message = "[parts] does not assemble a conjugate pair. Remove it; each cam's sheet places its follower."
        raise DesignError(message, key="parts")
    surface = cam.surface_of(run)
    bottom, top = 0.0, cam.blank.thickness
    if surface.recess:
        reach = 0.95 * surface.recess.depth  # a roller stands clear of its groove's floor
        bottom, top = (top - reach, top) if surface.recess.on_top else (0.0, reach)
    swept, tip = float(np.abs(surface.walls[0].points(0.01)).max()), run.follower
    roller = None if tip.is_face else tip.radius
    return CamMate(cam.part_of(surface), cam.blank.bore or 0.0, bottom, top, swept, roller, tip.height, tip.opening)
