"""The report of a linkage."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from camcore.documents.table import Table
from camcore.units import figures, number, turn_degrees
from camkit.documents.reports.sewing import sewing_section
from camkit.documents.section import MotionReport, Section, motion_report
from camkit.schema.design import units_of
from camkit.studies.linkage.motions import LinkageStudy, OutputMotion


def section(study: LinkageStudy) -> Section:
    sewing = sewing_section(study.sewing, units_of(study.design)) if study.sewing else Section()
    parameters = {"groups": len(study.design.group), "links": len(study.chain.links), **sewing.parameters}
    loops = [
        {"joints": list(joints), "class": kind, "dead_centres_deg": [turn_degrees(angle) for angle in angles]}
        for joints, kind, angles in study.loops
    ]
    groups = [
        {
            "joint": joint,
            "type": study.mechanism.makers[joint].type,
            "peak_pressure_angle_deg": math.degrees(peak.value),
        }
        for joint, peak in study.pressures.items()
    ]
    details = {"loops": loops, "groups": groups, **sewing.details} if study.moves else {"loops": loops}
    events = [{"name": name, "angles_deg": [*map(math.degrees, angles)]} for name, angles in study.events.items()]
    details |= {"events": events} if events else {}
    motions = [_motion(study, output) for output in study.motions]
    tables = partial(_loop_table, loops), partial(_group_table, groups), partial(_output_table, motions)
    limit = study.design.limits.acceleration_jump
    return Section(
        parameters,
        motions,
        details,
        (*tables, partial(_event_table, events), *sewing.tables),
        sewing.meanings,
        jump_limit=limit,
    )


def _motion(study: LinkageStudy, output: OutputMotion) -> MotionReport:
    travel, motion, arm, dwell = output
    keys: dict[str, Any] = {"joint": travel.joint}
    if arm:
        keys |= {"swing_deg": math.degrees(motion.stroke / arm), "arm_mm": arm}
    if dwell is not None:
        keys["dwell_deg"] = math.degrees(dwell)
    report = motion_report(travel.name, motion, study.speed, study.jumps(motion, 2), study.jumps(motion, 1), keys)
    if study.is_unbounded(motion):
        details = {**report.details, "jerk_unbounded": True}
        return replace(report, peak_velocity_m_s=None, peak_acceleration_m_s2=None, details=details)
    return report


def _event_table(events: Sequence[Mapping[str, Any]]) -> Table:
    rows = [(event["name"], ", ".join(number(angle, 2) for angle in event["angles_deg"])) for event in events]
    return Table("Events", ("event", "shaft angle, °"), rows, 2)


def _loop_table(loops: Sequence[Mapping[str, Any]]) -> Table:
    rows = []
    for loop in loops:
        dead_centres = ", ".join(number(angle, 2) for angle in loop["dead_centres_deg"])
        rows.append(("–".join(loop["joints"]), loop["class"], dead_centres or "none"))
    return Table("Loops", ("joints", "class", "dead centres, °"), rows, 3)


def _group_table(groups: Sequence[Mapping[str, Any]]) -> Table:
    rows = [(group["joint"], group["type"], number(group["peak_pressure_angle_deg"], 2)) for group in groups]
    return Table("Groups", ("joint", "type", "pressure angle, °"), rows, 2)


def _output_table(motions: Sequence[MotionReport]) -> Table:
    rows = []
    for motion in motions:
        keys = motion.details
        if "dwell_deg" in keys:
            swing = number(keys["swing_deg"], 3) if "swing_deg" in keys else ""
            rows.append((motion.name, swing, figures(keys["dwell_deg"])))
    return Table("Outputs", ("motion", "swing, °", "longest dwell within 2% of the stroke, °"), rows, 1)
