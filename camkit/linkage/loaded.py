"""A linkage with its parts under load: reactions, torque, bearing pressures and strength."""

import math
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from camcore.arrays import Floats, Points
from camcore.documents.chart import Chart, Panel, Series
from camcore.documents.table import Table
from camcore.findings import Finding
from camcore.units import figures, number, turn_degrees, within
from camkit.assembly.study import AssemblyStudy
from camkit.part.stresses import bearing_findings, safety_findings, stress_chart
from camkit.report import Addition
from exports import Output
from linkages.dynamics.forces import GRAVITY, reactions
from linkages.kinematics.shaft import Shaft
from linkages.parts.outfitting import CAM, slot_load
from linkages.parts.strength import Push, checks

if TYPE_CHECKING:
    from camkit.linkage.study import LinkageStudy

_TURNED = ("pin", "shaft", "roller", "eccentric")


def assembly_of(study: "LinkageStudy") -> AssemblyStudy:
    design, sewing = study.design, study.sewing
    racks = [(rack, -1 if sewing.paths[rack.name].stitch < 0 else 1) for rack in study.builder.racks] if sewing else []
    for place, load in enumerate(design.load):
        study.builder.require(f"load[{place}].joint", [load.joint])
    tips = {*study.outputs, *(load.joint for load in design.load)} - {rack.tooth for rack in design.rack}
    cams = {joint: (cam.study, cam.run) for joint, cam in study.builder.cams.items()}
    return AssemblyStudy(design, study.assembled, study.chain, cams, racks, sorted(tips))


def with_parts(study: "LinkageStudy") -> list[Addition]:
    assembly = assembly_of(study)
    made = [assembly.addition()]
    if table := study.design.machining:
        milled = [(f"parts/{p.stem}", p.part) for p, _ in assembly.items if p.body and p.body.type not in _TURNED]
        made.append(import_module("camkit.machining").milling(table, milled))
    if study.assembled.flats:
        message = "Forces are not worked out: where a dyad lies flat, rigid links would need forces without bound."
        return [*made, Addition([Finding("warning", "forces-undetermined", message)])]
    return [*made, Loading(study, assembly).addition()]


class Loading:
    def __init__(self, study: "LinkageStudy", assembly: AssemblyStudy) -> None:
        self.study, self.design, self.chain, self.machine = study, study.design, study.chain, assembly.machine
        self.shaft = self._shaft()
        self.degrees = np.degrees(self.shaft.angles)
        self.at = {name: jet.p for name, jet in study.mechanism.jets(self.shaft.angles, self.shaft.side).items()}
        self.loads = list(self._loads())
        gravity = GRAVITY if assembly.table.gravity else 0.0
        self.found = reactions(
            study.mechanism, self.chain, self.machine.inertias(), self.loads, self.shaft, study.speed, gravity
        )
        self.torque = self.found.torque / self.design.ratio
        self.pushes = {name: self._pushes(name) for name in self.chain.links}
        self.checks = {name: list(checks(self.machine.bodies[name], pushes)) for name, pushes in self.pushes.items()}

    def _shaft(self) -> Shaft:
        """Every half degree, and both sides of each jump of a cam."""
        start, end = self.study.mechanism.span
        even, breaks = np.linspace(start, end, 721), self.study.cam_breaks
        breaks = breaks[(breaks > start + 1e-6) & (breaks < end - 1e-6)]
        even = even[np.abs(even[:, None] - breaks).min(axis=1, initial=1) > 1e-6]
        angles = np.sort(np.concatenate([even, breaks, breaks]))
        return Shaft(angles, side=np.where(np.diff(angles, append=angles[-1]) == 0, -1, 1))

    def _loads(self) -> Iterator[tuple[str, Points]]:
        for load in self.design.load:
            yield load.joint, complex(*load.force) * within(self.degrees, load.during)
        for table in self.design.rack if self.study.sewing else ():
            paths = self.study.sewing.paths[table.name]  # type: ignore[union-attr]
            working = paths.toward * (self.at[table.tooth].imag - paths.plate[0]) > 0
            yield table.tooth, working * complex(-math.copysign(table.drag, paths.stitch), -paths.toward * table.load)

    def _pushes(self, name: str) -> dict[str, Push]:
        link, found = self.chain.links[name], self.found
        acting = [(j, self.at[j], force) for j, force in self.loads if self.chain.carriers[j] == name]
        for pin, force in zip(self.chain.pins, found.pins, strict=True):
            acting += [
                (pin.joint, self.at[pin.joint], sign * force)
                for own, sign in ((pin.link, 1), (pin.carrier, -1))
                if own == name
            ]
        for slide, force in zip(self.chain.slides, found.slides, strict=True):
            acting += [(slot_load(slide), self.at[slide.joint], -force)] * (slide.carrier == name)
        acting += [(CAM, *found.contacts[name])] if name in found.contacts else []
        pushes: dict[str, Push] = {}
        for load, point, force in acting:
            key = (
                CAM
                if load == CAM and any(limb.load == CAM for limb in self.machine.bodies[name].limbs)
                else link.group.joint
                if load == CAM
                else load
            )
            before = pushes[key].force if key in pushes else 0
            pushes[key] = Push(link.local(self.at, point), before + force / link.way(self.at))
        return pushes

    def forces(self) -> dict[str, Floats]:
        """The size of each reaction, by a name."""
        found: dict[str, Floats] = {}
        shared = [pin.joint for pin in self.chain.pins]
        for pin, force in zip(self.chain.pins, self.found.pins, strict=True):
            found[pin.joint if shared.count(pin.joint) == 1 else f"{pin.joint}-on-{pin.link}"] = np.abs(force)
        found |= {
            f"{slide.link}-guide": np.abs(f) for slide, f in zip(self.chain.slides, self.found.slides, strict=True)
        }
        return found | {f"{name}-cam": np.abs(force) for name, (_, force) in self.found.contacts.items()}

    def _bearings(self) -> Iterator[dict[str, Any]]:
        for (name, force), pin in zip(self.forces().items(), self.chain.pins, strict=False):
            bodies = [self.machine.bodies[link] for link in (pin.link, pin.carrier) if link in self.machine.bodies]
            length = min(leaf.top - leaf.bottom for body in bodies for leaf in body.leaves[:1])
            yield {
                "joint": name,
                "peak_force_N": float(force.max()),
                "angle_deg": turn_degrees(self.shaft.angles[force.argmax()]),
                "bearing_pressure_MPa": float(force.max()) / (self.machine.outfitter.bores[pin.joint] * length),
            }

    def addition(self) -> Addition:
        limits, bearings = self.design.limits, list(self._bearings())
        findings: list[Finding] = []
        strength: list[dict[str, Any]] = []
        for row in bearings:
            findings += bearing_findings(
                row["joint"], row["bearing_pressure_MPa"], limits.bearing_pressure, row["angle_deg"]
            )
        for name, found in self.checks.items():
            findings += safety_findings(
                self.machine.bodies[name].name, found, limits.safety_factor, (self.degrees % 360).tolist()
            )
            strength += [
                {
                    "link": name,
                    "check": c.what,
                    "stress_MPa": c.stress,
                    "safety_factor": c.safety,
                    "angle_deg": float(self.degrees[c.case] % 360),
                }
                for c in sorted(found, key=lambda check: check.safety)
            ]
        weakest = {row["link"]: row for row in reversed(strength)}
        parameters = {
            "peak_torque_N_m": float(np.abs(self.torque).max()),
            "mean_torque_N_m": float(np.trapezoid(self.torque, self.degrees) / np.ptp(self.degrees)),
            "safety_factor": min((row["safety_factor"] for row in strength), default=None),
        }
        tables = [
            Table(
                "Pins",
                ("joint", "peak force, N", "at, °", "bearing pressure, MPa"),
                [
                    (
                        r["joint"],
                        figures(r["peak_force_N"]),
                        number(r["angle_deg"], 1),
                        figures(r["bearing_pressure_MPa"], 3),
                    )
                    for r in bearings
                ],
                1,
            ),
            Table(
                "Strength, at the weakest place of each link",
                ("link", "check", "stress, MPa", "at, °", "safety factor"),
                [
                    (
                        r["link"],
                        r["check"],
                        figures(r["stress_MPa"], 3),
                        number(r["angle_deg"], 1),
                        figures(r["safety_factor"], 3),
                    )
                    for r in reversed(weakest.values())
                ],
                2,
            ),
        ]
        return Addition(findings, parameters, {"reactions": bearings, "strength": strength}, tables, self._outputs)

    def _outputs(self, stamp: str) -> Iterator[Output]:
        columns = {"angle_deg": self.degrees, "torque_N_m": self.torque}
        yield Output(
            "table",
            "forces",
            lambda: Table.of_numbers("forces", columns | {f"{n}_N": f for n, f in self.forces().items()}),
        )
        yield Output("chart", "forces-diagrams", self.chart)
        for name, found in self.checks.items():
            body, pushes = self.machine.bodies[name], self.pushes[name]
            if found and any(limb.shanks and limb.load in pushes for limb in body.limbs):
                case = min(found, key=lambda check: check.safety).case
                held = self.chain.links[name].role in ("crank", "slider", "yoke")
                chart = partial(
                    stress_chart, body, pushes, case, f"at shaft angle {number(self.degrees[case], 1)}°", held
                )
                yield Output("chart", f"parts/{name}-stress", chart)

    def chart(self) -> Chart:
        forces = [Series.broken(self.degrees, force, name) for name, force in self.forces().items()]
        panels = [Panel("Shaft torque, N·m", [Series.broken(self.degrees, self.torque)])]
        panels += [Panel("Reaction, N", forces[n : n + 4]) for n in range(0, len(forces), 4)]
        title = f"{self.design._title}: forces at {figures(self.design.rpm)} rpm"
        return Chart(title, "Shaft angle, °", panels, (float(self.degrees[0]), float(self.degrees[-1])))
