"""A part worked out: its mass, its strength and its report."""

from importlib import import_module
from typing import Any

import numpy as np

from camcore.documents.table import Table
from camcore.findings import Finding
from camcore.units import figures
from camkit.part.builders import Builder
from camkit.part.design import PartDesign
from camkit.part.stresses import bearing_findings, safety_findings
from camkit.report import Presentation, Report
from linkages.parts.bodies import Body
from linkages.parts.strength import Push, checks


def mass_keys(body: Body) -> dict[str, Any]:
    mass = body.part.inertia
    return {
        "material": body.material.name,
        "volume_mm3": body.part.volume,
        "mass_kg": mass.mass,
        "center_x_mm": mass.center.real,
        "center_y_mm": mass.center.imag,
        "center_z_mm": mass.z,
        "inertia_kg_mm2": mass.moment,
    }


class PartStudy:
    def __init__(self, design: PartDesign) -> None:
        """The design's lengths are in mm."""
        self.design, self.bodies = design, Builder(design).bodies()
        body = self.body = self.bodies["part"]
        parameters = {"type": body.type, "thickness_mm": body.height, **mass_keys(body)}
        self.pushes = self._pushes(design.load.force) if design.load else {}
        self.checks = list(checks(body, self.pushes))
        findings: list[Finding] = list(safety_findings(body.name, self.checks, design.limits.safety_factor))
        if design.load:
            bush = 2 * getattr(design.part, "bush", 0.0)
            eyes = [
                (body.hub, body.height),
                *((x.eye, leaf.top - leaf.bottom) for leaf in body.leaves for x in leaf.limbs if x.eye),
            ]
            pressure, joint = max(
                (float(np.abs(self.pushes[eye.joint].force).max()) / ((eye.bore - bush) * length), eye.joint)
                for eye, length in eyes
                if eye.joint in self.pushes
            )
            findings += bearing_findings(joint, pressure, design.limits.bearing_pressure)
            parameters |= {
                "safety_factor": min(check.safety for check in self.checks),
                "bearing_pressure_MPa": pressure,
            }
        details = {
            "bores": [
                {"x_mm": eye.at.real, "y_mm": eye.at.imag, "diameter_mm": eye.bore, "fit": eye.fit}
                for eye in body.eyes
                if eye.bore
            ],
            "companions": [
                {"file": stem, **mass_keys(other)} for stem, other in self.bodies.items() if other is not body
            ],
            "strength": [{"check": c.what, "stress_MPa": c.stress, "safety_factor": c.safety} for c in self.checks],
        }
        rows = [(check.what, figures(check.stress, 3), figures(check.safety, 3)) for check in self.checks]
        tables = [Table("Strength", ("check", "stress, MPa", "safety factor"), rows, 1)] if rows else []
        meanings = {"inertia_kg_mm2": "about Z, through the centre of mass"}
        shown = Presentation(design._units, meanings, lambda: tables)
        self.report = Report(design.kind, design._title, parameters, [], findings, details, shown)
        if design.machining:
            milled = [(stem, own.part) for stem, own in self.bodies.items() if own.type != "bush"]
            self.report = self.report._plus(import_module("camkit.machining").milling(design.machining, milled))

    def _pushes(self, force: float) -> dict[str, Push]:
        """Two cases: the load one way, then the other."""
        body, both = self.body, np.array([1, -1])
        pushes = {}
        for limb in body.limbs:
            if limb.eye and body.type != "fork":
                way = np.sign(limb.eye.at) * (1j if body.type == "rocker" else 1)
                pushes[limb.load] = Push(limb.eye.at + 0 * both, force * way * both)
            elif not limb.eye:
                pushes[limb.load] = Push(sum(limb.shanks[1][:2]) / 2 + 0 * both, 1j * force * both)
        return {**pushes, body.hub.joint: Push(0j * both, -np.sum([push.force for push in pushes.values()], axis=0))}
