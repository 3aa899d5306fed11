"""A linkage worked out: its motions, its findings and its report."""

import math
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.documents.table import Table
from camcore.findings import Finding
from camcore.motion import Jump, Motion
from camcore.units import by_time, figures, number, turn_degrees
from camkit.cams.checks import acceleration_findings, impact_findings, jump_findings
from camkit.linkage.building import Builder
from camkit.linkage.checks import closure_findings, pressure_findings, pressure_peaks
from camkit.linkage.design import LinkageDesign
from camkit.linkage.sewing import Sewing
from camkit.report import JumpReport, MotionReport, Presentation, Report
from linkages.kinematics.closure import assemble, cam_breaks
from linkages.kinematics.fourbars import loops
from linkages.kinematics.links import chain_of
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.travels import Travel, longest_dwell, motion_of, pieces, travels_of

_DWELL_SHARE = 0.02  # of the stroke
_MEANINGS = {
    "stitch_length_mm": "the first rack's travel in the cloth",
    "lift_mm": "above the plate",
    "tilt_mm": "of one end tooth over the other",
    "flatness_mm": "over the middle 70% of the travel",
    "differential_ratio": "the second lower rack's stitch over the first's",
    "stitch_mismatch_mm": "the upper rack's stitch less the lower one's",
    "slip_mm": "between them, while both grip",
    "deflection_mm": "between the needle's holes",
    "needle_creep_mm": "in its hole, along x",
}


class LinkageStudy:
    def __init__(self, design: LinkageDesign) -> None:
        """The design's lengths are in mm."""
        self.design, self.units, self.speed = design, design._units, design._speed
        self.builder = Builder(design)
        self.assembled = assemble(self.builder.mechanism)
        self.mechanism = self.assembled.mechanism
        self.chain = chain_of(self.mechanism)
        self.findings = [*self.builder.cams.findings(), *closure_findings(self.assembled, self.units)]
        self.moves = not self.assembled.gaps and not self.assembled.astray
        self.motions: dict[Travel, Motion] = {}
        self.sewing: Sewing | None = None
        self.parameters: dict[str, Any] = {"groups": len(design.group), "links": len(self.chain.links)}
        self.details: dict[str, Any] = {"loops": self._loops()}
        reports = self._analyse() if self.moves else []
        shown = Presentation(self.units, _MEANINGS, self._tables)
        self.report = Report(design.kind, design._title, self.parameters, reports, self.findings, self.details, shown)
        if design.parts and self.moves:
            self.report = self.report._plus(*import_module("camkit.linkage.loaded").with_parts(self))

    @cached_property
    def outputs(self) -> list[str]:
        design = self.design
        sewing = [rack.tooth for rack in design.rack] + [design.needle.joint if design.needle else None]
        last = [name for name in self.builder.joints if name not in self.mechanism.fixed][-1]
        return list(dict.fromkeys(design.outputs or list(filter(None, sewing)) or [last]))

    @cached_property
    def cam_breaks(self) -> Floats:
        return cam_breaks(self.assembled)

    @cached_property
    def breaks(self) -> Floats:
        return pieces(self.assembled, self.cam_breaks)

    def jumps(self, motion: Motion, order: int) -> list[Jump]:
        """The two ends of a span are no neighbours."""
        return [jump for jump in motion.jumps(order) if jump.piece or self.mechanism.periodic]

    def _loops(self) -> list[dict[str, Any]]:
        with np.errstate(invalid="ignore"):
            found = list(loops(self.assembled, self.chain))
        return [
            {"joints": list(joints), "class": kind, "dead_centres_deg": [turn_degrees(angle) for angle in angles]}
            for joints, kind, angles in found
        ]

    def _analyse(self) -> list[MotionReport]:
        peaks = pressure_peaks(self.assembled, self.breaks)
        self.findings += pressure_findings(peaks, self.design.limits)
        self.details["groups"] = [
            {"joint": joint, "type": self.mechanism.makers[joint].type, "peak_pressure_angle_deg": math.degrees(value)}
            for joint, (value, _, _) in peaks.items()
        ]
        if self.mechanism.periodic:
            sewing = self.sewing = Sewing(self.builder, self.assembled, self.chain)
            self.parameters |= sewing.parameters
            self.findings += sewing.findings()
            cyclogram = [
                {"name": name, "ranges_deg": np.degrees(ranges).tolist()} for name, ranges in sewing.cyclogram().items()
            ]
            self.details |= {"racks": sewing.racks, "regulator": sewing.settings, "cyclogram": cyclogram}
        for joint in self.outputs:
            for travel in travels_of(self.assembled, self.chain, joint):
                self.motions[travel] = motion_of(self.assembled, travel, self.breaks)
        return [self._motion(travel, motion) for travel, motion in self.motions.items()]

    def _motion(self, travel: Travel, motion: Motion) -> MotionReport:
        peaks, limits = motion.extremes, self.design.limits
        details: dict[str, Any] = {"joint": travel.joint}
        if travel.pivot:
            arm = abs(self.assembled.path(travel.joint)[0] - self.assembled.joints[travel.pivot])
            details |= {"swing_deg": math.degrees(motion.stroke / arm), "arm_mm": float(arm)}
        if self.mechanism.periodic:
            s = travel.of(self.mechanism.solve(Shaft.even(1440)))
            details["dwell_deg"] = math.degrees(longest_dwell(s, _DWELL_SHARE))
        report = MotionReport(
            travel.name,
            motion.stroke,
            peaks.velocity.value * by_time(1, self.speed),
            peaks.acceleration.value * by_time(2, self.speed),
            math.degrees(peaks.pressure.value),
            [JumpReport.of(jump, self.speed) for jump in self.jumps(motion, 2)],
            details,
        )

        def where(piece: int, degrees: float) -> str:
            return f"at {degrees:.2f}° (output {travel.name})"

        found: list[Finding] = [*impact_findings(self.jumps(motion, 1), travel.name, self.speed, limits, where)]
        found += jump_findings(report.jumps, travel.name, limits.acceleration_jump)
        self.findings += [*found, *acceleration_findings(report, peaks.acceleration, limits, where)]
        return report

    def _tables(self) -> list[Table]:
        units, details = self.units, self.details
        loop_rows = [
            (
                "–".join(loop["joints"]),
                loop["class"],
                ", ".join(number(a, 2) for a in loop["dead_centres_deg"]) or "none",
            )
            for loop in details["loops"]
        ]
        groups = [(g["joint"], g["type"], number(g["peak_pressure_angle_deg"], 2)) for g in details.get("groups", [])]
        outputs = [
            (
                m.name,
                number(m.details["swing_deg"], 3) if "swing_deg" in m.details else "",
                figures(m.details["dwell_deg"]),
            )
            for m in self.report.motions
            if "dwell_deg" in m.details
        ]
        sizes = ("stitch_length", "travel", "rise", "lift", "tilt", "flatness")
        racks = [
            (
                *(rack[name] for name in ("name", "side", "direction")),
                number(rack["working_angle_deg"], 1),
                *(number(rack[f"{name}_mm"] / units.mm, units.decimals + 1) for name in sizes),
            )
            for rack in details.get("racks", [])
        ]
        settings = details.get("regulator", [])[::5]
        regulator = [
            [number(row["setting"]), *("locks" if v is None else units.value(v) for v in list(row.values())[1:])]
            for row in settings
        ]
        tables = [
            Table("Loops", ("joints", "class", "dead centres, °"), loop_rows, 3),
            Table("Groups", ("joint", "type", "pressure angle, °"), groups, 2),
            Table("Outputs", ("motion", "swing, °", "longest dwell within 2% of the stroke, °"), outputs, 1),
            Table(f"Racks, {units.symbol}", ("rack", "side", "feeds", "working, °", "stitch", *sizes[1:]), racks, 3),
            Table(
                f"Regulator, {units.symbol}",
                [name.removesuffix("_mm").replace("_", " ") for name in (settings or [{}])[0]],
                regulator,
            ),
        ]
        return [table for table in tables if table.rows]
