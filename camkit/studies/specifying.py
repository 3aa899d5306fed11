"""From the [parts] table to what the parts of a mechanism are to be."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, cast

import numpy as np

from camcore.errors import DesignError, choices
from camkit.cams.run import Run
from camkit.cams.trains import mechanism_of
from camkit.schema.assembly import Parts
from camkit.schema.cam import CamDesign
from camkit.schema.common import find_material
from camkit.schema.design import units_of
from camkit.schema.linkage import LinkageDesign
from camkit.studies.cam import AnyCam, Examined
from camkit.studies.clearance import clearance_of
from camkit.studies.linkage import LinkageStudy
from camkit.studies.study import Study
from linkages.kinematics.closure import Assembled, assemble
from linkages.kinematics.links import Chain, chain_of
from linkages.parts.limbs import rounded
from linkages.parts.specification import CamMate, Choice, Returning, Specification
from linkages.sewing.feed import Rack

_PINS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100)
_GAP = 0.5  # mm
_SMALLER = 6  # sizes of pin that are tried after the first


class Linkwork(NamedTuple):
    """A linkage; or a cam's followers with their trains, each of which is one."""

    design: CamDesign | LinkageDesign
    assembled: Assembled
    chain: Chain
    cams: Mapping[str, tuple[AnyCam, Run]]  # by the first joint of the group
    racks: Sequence[tuple[Rack, int]] = ()
    tips: Sequence[str] = ()


def linkwork_of(subject: Study) -> Linkwork:
    if not isinstance(subject, LinkageStudy):
        cam = cast(AnyCam, subject)
        assembled, tools = assemble(mechanism_of(cam.runs)), [tool.linked.tool for tool in cam.tools]
        cams = {run.name: (cam, run) for run in cam.runs}
        return Linkwork(cam.design, assembled, chain_of(assembled.mechanism), cams, (), tools)
    design, builder, racks = subject.design, subject.builder, []
    if subject.sewing:
        racks = [(rack, -1 if subject.sewing.paths[rack.name].stitch < 0 else 1) for rack in builder.racks]
    loaded = [load.joint for load in design.load] + [mass.joint for mass in design.mass if mass.joint]
    loaded += [joint for mass in design.mass if isinstance(mass.link, tuple) for joint in mass.link]
    loaded += [joint for spring in design.spring for joint in spring.joints or ()]
    tips = {*subject.outputs, *loaded} - {rack.tooth for rack in design.rack}
    cams = {joint: (cam.study, cam.run) for joint, cam in builder.cams.items()}
    return Linkwork(design, subject.assembled, subject.chain, cams, racks, sorted(tips))


def specifications(linkwork: Linkwork, table: Parts) -> Iterator[tuple[Specification, Specification]]:
    """Of the plain links, and of their bench model.

    With the pins that the table gives. Else with pins in proportion to the links, and then with smaller ones.
    """
    assembled, mates = linkwork.assembled, {joint: _mate(*own) for joint, own in linkwork.cams.items()}
    lengths = [
        abs(assembled.path(joint)[0] - assembled.path(link.joints[0])[0])
        for link in linkwork.chain.links.values()
        for joint in link.joints[1:]
    ]
    typical = float(np.median(lengths)) if lengths else 3 * min(mate.reach for mate in mates.values())
    fitting = [size for size in reversed(_PINS) if size <= typical / 6] or [typical / 6]
    fitting += [round(fitting[-1] * share, 3) for share in (0.7, 0.5, 0.3)]
    slender = fitting
    if not lengths and isinstance(linkwork.design, CamDesign):  # on a bench, a lone slider is no thicker than its cam
        thickest = max(4, *(mate.top - mate.bottom for mate in mates.values()))
        slender = [size for size in fitting if size <= thickest]
    for pins in [(table.pin, table.pin)] if table.pin else islice(zip(fitting, slender, strict=False), 1 + _SMALLER):
        plain, bench = (_specification(linkwork, table, mates, pin) for pin in pins)
        yield plain, replace(bench, bench=True)


def _specification(linkwork: Linkwork, table: Parts, mates: Mapping[str, CamMate], pin: float) -> Specification:
    design, chain = linkwork.design, linkwork.chain
    material = find_material(table.material, design.materials, "parts.material")
    usual = Choice("", material, table.thickness or rounded(pin))
    chosen = {}
    for name, own in table.link.items():
        if name not in chain.links:
            raise DesignError(f"parts.link.{name} is no link of this design. {choices(name, chain.links)}")
        where = f"parts.link.{name}.material"
        chosen[name] = Choice(
            own.name,
            find_material(own.material, design.materials, where) if own.material else material,
            own.thickness or usual.thickness,
            own.width,
            own.fillet,
            own.oil_hole,
            own.plane,
        )
    makers = linkwork.assembled.mechanism.makers
    pins = {makers[joint].needs[0]: mate.bore for joint, mate in mates.items() if mate.bore} | table.pins
    shaft = table.shaft or min((size for size in _PINS if size >= 1.5 * pin), default=1.5 * pin)
    plain = Specification(units_of(design), pin, shaft, table.gap or _GAP, usual, chosen, pins, mates)
    cutter = design.machining.cutter if design.machining else 0.0
    return replace(plain, racks=linkwork.racks, tips=linkwork.tips, cutter=cutter)


def _mate(cam: AnyCam, run: Run) -> CamMate:
    if cam.part is None:
        raise DesignError("a cam that cannot be made has no place in an assembly. `camkit check` on it says why.")
    mate = _on_surface(cam, cam.surface_of(run), run)
    if not run.mate:
        return mate
    # The return follower is the image of this one's, in a line through the axis.
    surface, start = cam.surface_of(run.mate), np.array(0.0)
    guide, image = run.follower.guide, (surface.mirror or 1) ** 2
    at, normal = (image * np.conj(own) for own in guide.place(run.mate.motion.at(start).s))
    point, tangent = guide.place(run.motion.at(start).s)
    origin, way = (point, tangent) if guide.pivot is None else (guide.pivot, (point - guide.pivot) / guide.arm)
    returning = Returning(_on_surface(cam, surface, run.mate), complex((at - origin) / way), complex(normal / way))
    return mate._replace(returning=returning)


def _on_surface(cam: AnyCam, surface: Examined, run: Run) -> CamMate:
    bottom, top, floor, tip = 0.0, cam.blank.thickness, 0, run.follower
    if surface.recess:
        reach = 0.95 * surface.recess.depth  # a roller stands clear of its groove's floor
        bottom, top, floor = (top - reach, top, -1) if surface.recess.on_top else (0.0, reach, 1)
    swept = run.band[1] if run.is_on_a_drum else float(np.abs(surface.walls[0].points(0.01)).max())
    clearance = clearance_of(cam, run)
    mate = CamMate(cam.part_of(surface), cam.blank.bore or 0.0, bottom, top, swept, None, tip.height, floor=floor)
    if tip.is_face:
        return mate._replace(opening=clearance.outer, width=clearance.inner.size) if clearance else mate
    return mate._replace(roller=tip.radius) if tip.rolls else mate._replace(roller=0.0, nose=tip.radius)
