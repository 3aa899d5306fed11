"""An assembly worked out: its parts, their stack and their collisions."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any

import numpy as np

from camcore.documents.table import Table
from camcore.errors import DesignError, choices
from camcore.findings import Finding
from camcore.units import figures, turn_degrees
from camkit.assembly.tables import Parts
from camkit.cams.followers import Roller
from camkit.cams.run import CamStudy, Run, working_prism
from camkit.design.common import find_material
from camkit.linkage.cam_drivers import follower_group
from camkit.report import Addition
from exports import Output
from linkages.kinematics.closure import Assembled, assemble
from linkages.kinematics.groups import CamTiming
from linkages.kinematics.links import Chain, chain_of
from linkages.kinematics.mechanism import Mechanism
from linkages.parts.limbs import rounded
from linkages.parts.machine import Machine, Piece
from linkages.parts.outfitting import CamMate, Choice, Specification
from linkages.sewing.feed import Rack

MOST_LINKS = 40
_PINS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100)
_GAP = 0.5  # mm


class AssemblyStudy:
    def __init__(
        self,
        design: Any,
        assembled: Assembled,
        chain: Chain,
        cams: Mapping[str, tuple[CamStudy, Run]],
        racks: Sequence[tuple[Rack, int]] = (),
        tips: Sequence[str] = (),
    ) -> None:
        """`design` has [parts], [materials] and [output] tables, with its lengths in mm."""
        self.design, self.units, self.table = design, design._units, design.parts
        if len(chain.links) > MOST_LINKS:
            raise DesignError(f"[parts] is for up to {MOST_LINKS} links, and this has {len(chain.links)}. Remove it.")
        mates = {joint: _mate(study, run) for joint, (study, run) in cams.items()}
        self.machine = Machine(assembled, chain, self._specify(design.parts, assembled, chain, mates, racks, tips))
        for joint in set(self.table.pins) - set(self.machine.outfitter.bores):
            raise DesignError(f"parts.pins.{joint} is no pin. {choices(joint, self.machine.outfitter.bores)}")
        counts = Counter(id(piece.part) for piece in self.machine.pieces)
        firsts = {id(piece.part): piece for piece in reversed(self.machine.pieces)}
        self.items: list[tuple[Piece, int]] = [(firsts[key], count) for key, count in counts.items()]

    def _specify(
        self,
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
        material = find_material(table.material, self.design.materials, "parts.material")
        usual = Choice("", material, table.thickness or rounded(pin))
        chosen = {}
        for name, own in table.link.items():
            if name not in chain.links:
                raise DesignError(f"parts.link.{name} is no link of this design. {choices(name, chain.links)}")
            where = f"parts.link.{name}.material"
            chosen[name] = Choice(
                own.name or name,
                find_material(own.material, self.design.materials, where) if own.material else material,
                own.thickness or usual.thickness,
                own.width,
                own.fillet,
                own.oil_hole,
                own.plane,
            )
        centers = {assembled.mechanism.makers[joint].needs[0]: mate.bore for joint, mate in mates.items() if mate.bore}
        shaft = table.shaft or min((size for size in _PINS if size >= 1.5 * pin), default=1.5 * pin)
        return Specification(
            self.units, pin, shaft, table.gap or _GAP, usual, chosen, centers | table.pins, mates, racks, tips
        )

    def bill(self) -> Table:
        rows = [
            (
                item, piece.part.name, piece.body.type if piece.body else "cam", count, piece.part.material.name,
                round(piece.part.mass, 9), f"parts/{piece.stem}.step" if piece.body else "",
            )
            for item, (piece, count) in enumerate(self.items, 1)
        ]  # fmt: skip
        return Table("bom", ("item", "name", "type", "quantity", "material", "mass_kg", "file"), rows)

    def addition(self) -> Addition:
        pieces = self.machine.pieces
        parts = [
            {
                "name": piece.part.name,
                "type": piece.body.type if piece.body else "cam",
                "link": piece.link,
                "z_mm": piece.z,
                "mass_kg": piece.part.mass,
            }
            for piece in pieces
        ]
        rows = [
            (piece.stem or "", *(str(cell) for cell in (name, kind, count)), figures(1000 * piece.part.mass, 3))
            for (piece, _), (_, name, kind, count, *_) in zip(self.items, self.bill().rows, strict=True)
        ]
        table = Table("Parts", ("link or file", "name", "type", "quantity", "mass, g"), rows, 3)
        mass = {"assembly_mass_kg": sum(piece.part.mass for piece in pieces)}
        return Addition(list(self._collisions()), mass, {"parts": parts}, [table], self.outputs)

    def _collisions(self) -> Iterator[Finding]:
        for first, second, angle in self.machine.collisions():
            message = (
                f"Parts {first} and {second} collide at {turn_degrees(angle):.0f}°. Use smaller pins or narrower "
                "links, move a pivot, or free a `plane` that the design fixes."
            )
            yield Finding("error", "collision", message, turn_degrees(angle))

    def outputs(self, stamp: str) -> Iterator[Output]:
        return import_module("camkit.assembly.outputs").outputs(self, stamp)

    @property
    def angle(self) -> float:
        """At which it is drawn; within the span, if the linkage has one."""
        start, end = self.machine.mechanism.span
        return (
            min(start + (math.radians(self.table.angle) - start) % math.tau, end)
            if "angle" in self.table.model_fields_set
            else start
        )


def _mate(study: CamStudy, run: Run) -> CamMate:
    part, tip = study.part, run.follower
    if part is None:
        raise DesignError("a cam that cannot be made has no place in an assembly. `camkit check` on it says why.")
    if run.mate:
        raise DesignError(
            "[parts] does not assemble a conjugate pair. Remove it; each cam's sheet places its follower."
        )
    surface = working_prism(part, run)
    # A roller stands clear of its groove's floor.
    floor = 0.05 * (surface.top - surface.bottom) * (surface is not part.blocks[0])
    bottom, top = (surface.bottom + floor, surface.top) if surface.bottom else (0.0, surface.top - floor)
    reach = float(np.abs(study.walls(run)[0].points(0.01)).max())
    shape = (tip.radius,) if isinstance(tip, Roller) else (None, tip.height, tip.opening)
    return CamMate(part, study.blank.bore or 0.0, bottom, top, reach, *shape)


def cam_with_followers(design: Any, study: CamStudy) -> Addition:
    groups = [
        follower_group(run.name, CamTiming("axis", run.motion, 0.0, 1, run.sense), run, 0.0, f"{run.name}-pivot")
        for run in study.runs
    ]
    assembled = assemble(Mechanism({"axis": 0j}, groups))
    cams = {run.name: (study, run) for run in study.runs}
    return AssemblyStudy(design, assembled, chain_of(assembled.mechanism), cams).addition()
