"""The [parts] table: a linkage, or a cam with its followers, as parts in their planes."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from camcore.errors import DesignError, choices
from camcore.part import Assembly, FlattedBore, KeyedBore
from camcore.units import turn_degrees
from camkit.schema.assembly import Parts
from camkit.schema.cam import CamDesign
from camkit.schema.design import title_of
from camkit.schema.linkage import LinkageDesign
from camkit.studies.cam import AnyCam
from camkit.studies.linkage import LinkageStudy
from camkit.studies.sheet_sizes import usual_tolerances
from camkit.studies.specifying import Linkwork, linkwork_of, specifications
from camkit.studies.study import Study, Workpiece
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.links import GROUND
from linkages.kinematics.shaft import Shaft
from linkages.parts.keep_out import Intrusion, Region, intrusions, needle_plate, outlined
from linkages.parts.machine import Machine
from linkages.parts.outfitting import stacked_cranks
from linkages.parts.pieces import Piece
from linkages.parts.reuse import Reuse
from linkages.parts.specification import Specification
from linkages.tolerances.dimensions import Toleranced

MOST_LINKS = 40
NEEDLE_PLATE = "needle plate"
_MILLED = ("link", "rod", "rocker", "fork", "slider", "rack", "guide", "keeper")
_LAST = ("shaft", "pin", "bush", "spacer", "key", "ring", "screw", "nut")
_MOST_COLLIDING = 3  # sizes of pin that are stacked before their collisions are reported


@dataclass(frozen=True, eq=False)
class AssemblyStudy(Study):
    design: CamDesign | LinkageDesign
    table: Parts
    linkwork: Linkwork
    machine: Machine
    no_bench: str  # why it has no frame, if one was not declined
    regions: Sequence[Region]  # to keep out of
    plain: Machine | None = None  # the same links without hardware, if the design leaves that choice open
    chosen: Sequence[Toleranced] | None = None  # by [tolerances]

    @cached_property
    def items(self) -> list[tuple[Piece, int]]:
        """The first of each set of equal parts, and how many there are. Small and bought parts come last."""
        counts = Counter(id(piece.part) for piece in self.machine.pieces)
        firsts = {id(piece.part): piece for piece in reversed(self.machine.pieces)}
        items = [(firsts[part], count) for part, count in counts.items()]
        if self.machine.spec.bench:
            items.sort(key=lambda item: _LAST.index(item[0].type) if item[0].type in _LAST else -1)
        return items

    @cached_property
    def intrusions(self) -> list[Intrusion]:
        return [own for region in self.regions for own in intrusions(self.machine, region)]

    @property
    def slipping(self) -> list[Piece]:
        """The cams and cranks of a bench model that have a plain bore and no screw."""

        def slips(piece: Piece) -> bool:
            link = self.machine.chain.links.get(piece.stem)
            is_driven = piece.type == "cam" or (link and link.role == "crank" and piece.type != "crank pin")
            has_a_seat = any(isinstance(hole, KeyedBore | FlattedBore) for hole in piece.part.holes)
            return bool(is_driven) and not (
                has_a_seat or any(own.note.startswith("M") or own.thread for own in piece.part.drills)
            )

        return list(filter(slips, self.machine.pieces)) if self.machine.spec.bench else []

    @cached_property
    def toleranced(self) -> Sequence[Toleranced]:
        """What the sheets print."""
        return usual_tolerances(self.linkwork, self.machine.spec) if self.chosen is None else self.chosen

    @property
    def cams(self) -> Mapping[str, AnyCam]:
        """Of a linkage, each once, by the folder of its files."""
        if isinstance(self.design, CamDesign):
            return {}
        firsts = {id(cam): (joint, cam) for joint, (cam, _) in reversed(list(self.linkwork.cams.items()))}
        return {f"parts/cam-{joint}/": cam for joint, cam in firsts.values()}

    def stem_of(self, piece: Piece) -> str:
        """Of its files; empty if it is bought."""
        if piece.type != "cam":
            return piece.stem and f"parts/{piece.stem}"
        cam = self.linkwork.cams[piece.cam.joint][0]
        return next((folder for folder, own in self.cams.items() if own is cam), "") + cam.stem_of(piece.part)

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
            if piece.stem:
                secondary = isinstance(self.design, CamDesign) or piece.type == "keeper"
                is_printed = piece.body is not None or piece.type in ("pin", "shaft")
                yield Workpiece(
                    self.stem_of(piece), piece.part, piece.type in _MILLED, secondary=secondary, is_printed=is_printed
                )

    def parts_in_place(self) -> Machine:
        return self.machine

    def lighter(self, overload: str) -> "AssemblyStudy | None":
        if self.plain is None or self.plain.collisions:
            return None
        reason = f"it would fail with the hardware's mass. {overload}"
        return replace(self, machine=self.plain, no_bench=reason, plain=None)


def study(earlier: Sequence[Study]) -> AssemblyStudy:
    linkwork = linkwork_of(earlier[0])
    design, count = linkwork.design, len(linkwork.chain.links)
    assert design.parts
    if drums := [joint for joint, (_, run) in linkwork.cams.items() if run.is_on_a_drum]:
        raise DesignError(
            f"[parts] stacks links along shafts that are square to their plane, and the barrel cam of {drums[0]} turns "
            'in that plane. Remove it, and draw each link as a design of kind = "part".',
            key="parts",
        )
    if count > MOST_LINKS:
        raise DesignError(f"[parts] is for up to {MOST_LINKS} links, and this has {count}. Remove it.", key="parts")
    machine, no_bench, plain = _first_that_works(linkwork, design.parts)
    if unknown := set(design.parts.pins) - set(machine.outfitter.bores):
        raise DesignError(f"parts.pins.{min(unknown)} is no pin. {choices(min(unknown), machine.outfitter.bores)}")
    regions = [*_own_regions(design.parts, machine)]
    if isinstance(earlier[0], LinkageStudy) and NEEDLE_PLATE not in [own.name.casefold() for own in regions]:
        regions += _needle_plates(earlier[0], machine)
    return AssemblyStudy(design, design.parts, linkwork, machine, no_bench, regions, plain)


class _Outcome(NamedTuple):
    machine: Machine
    no_bench: str = ""
    plain: Machine | None = None


def _first_that_works(linkwork: Linkwork, table: Parts) -> _Outcome:
    """Where none works, that with the largest pins shows why."""
    refusals: list[DesignError] = []
    colliding: list[Machine] = []
    reuse = Reuse()
    has_fixed_planes = any(own.plane is not None for own in table.link.values())
    for bare, specification in specifications(linkwork, table):
        reason, last, plain = "", None, _attempt(linkwork, bare, reuse)
        spare = plain if isinstance(plain, Machine) and table.bench is None else None
        for machine in _attempts(linkwork, table, specification, plain, reuse):
            if isinstance(machine, DesignError):
                refusals.append(machine)
                reason = reason or str(machine)
                continue
            if not machine.collisions:
                return _Outcome(machine, reason) if machine is plain else _Outcome(machine, "", spare)
            last, (first, second, angle) = machine, machine.collisions[0]
            reason = reason or (
                f"parts {first} and {second} would collide at {turn_degrees(angle):.0f}°. Use smaller pins, move a "
                "pivot, or free a `plane`."
            )
        colliding += [last] if last else []
        if len(colliding) >= (1 if has_fixed_planes else _MOST_COLLIDING):
            break
    if colliding:
        return _Outcome(colliding[0])
    raise refusals[0]


def _attempt(linkwork: Linkwork, specification: Specification, reuse: Reuse) -> Machine | DesignError:
    try:
        return Machine(linkwork.assembled, linkwork.chain, specification, reuse)
    except DesignError as error:
        return error


def _attempts(
    linkwork: Linkwork, table: Parts, specification: Specification, plain: Machine | DesignError, reuse: Reuse
) -> Iterator[Machine | DesignError]:
    """Each bench model, and then the plain links."""
    if isinstance(plain, Machine):  # programs know a pin's file by the name that it has there
        stems = {joint: plain.pin_stem(joint) for joint in plain.columns}
        pins = {joint: plain.outfitter.bores[joint] for joint in plain.columns}
        specification = replace(specification, pins={**specification.pins, **pins}, pin_stems=stems)
    if table.bench is not False:
        for variant in _bench_variants(specification, linkwork, table):
            yield _attempt(linkwork, variant, reuse)
    if not table.bench:
        yield plain


def _bench_variants(specification: Specification, linkwork: Linkwork, table: Parts) -> Iterator[Specification]:
    """Those nearest to the plain links first. An outboard slider is heavier, so a linkage gets one only if it asks."""
    sliders = [
        linkwork.cams[joint][1]
        for joint, group in linkwork.assembled.mechanism.makers.items()
        if isinstance(group, CamFollower) and not group.pivot
    ]
    places = [False]
    if any(run.mate for run in sliders):
        places = [True]
    elif sliders and (table.bench or isinstance(linkwork.design, CamDesign)):
        places = [False, True]
    screws = [False, True] if any(slide.carrier == GROUND for slide in linkwork.chain.slides) else [False]
    cranks = [False, True] if any(stacked_cranks(linkwork.chain, {})) else [False]
    for side_screws, outboard, stepped in product(screws, places, cranks):
        yield replace(specification, side_screws=side_screws, outboard=outboard, stepped=stepped)


def _own_regions(table: Parts, machine: Machine) -> Iterator[Region]:
    known = dict.fromkeys([*machine.chain.links, *machine.columns, *(own.part.name for own in machine.pieces)])
    for place, own in enumerate(table.keep_out):
        for name in own.allow:
            if name not in known:
                raise DesignError(
                    f'parts.keep_out[{place}].allow: "{name}" is no link, pin or part. {choices(name, known)}'
                )
        if own.center and own.radius:
            shape = shapely.Point(own.center).buffer(own.radius, quad_segs=64)
        else:
            shape = outlined(np.array([complex(*corner) for corner in own.corners or ()]))
        if not (shape.is_valid and shape.area):
            raise DesignError(
                f"parts.keep_out[{place}].corners enclose nothing, or their outline crosses itself. Give two opposite "
                "corners of a box, or go once round a polygon."
            )
        yield Region(own.name or f"parts.keep_out[{place}]", shape, own.allow)


def _needle_plates(linkage: LinkageStudy, machine: Machine) -> Iterator[Region]:
    if not linkage.sewing:
        return
    passing, carriers, needle = {}, machine.chain.carriers, linkage.design.needle
    for rack in linkage.builder.racks:
        paths = linkage.sewing.paths[rack.name]
        ends = np.concatenate([paths.middle - paths.half, paths.middle + paths.half]).real
        passing[carriers[rack.tooth] or ""] = float(ends.min()), float(ends.max())
    allowed = [carriers[needle.joint] or ""] if needle and needle.joint else []
    for level, toward in linkage.sewing.plates:
        yield needle_plate(NEEDLE_PLATE, level, toward, passing)._replace(allowed=allowed)
