"""What the report of every cam holds: its motions, the arcs of its cut file, and its loads."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from camcore.documents.table import Table
from camcore.motion import Motion
from camcore.units import Units, by_time, fixed, turn_degrees
from camkit.cams.replacement import Phase
from camkit.cams.run import Run
from camkit.documents.reports.clearance import clearance_keys, clearance_table, with_impacts
from camkit.documents.reports.loads import drive_keys, drive_meanings, load_keys, load_table
from camkit.documents.section import MotionReport, Section, motion_report
from camkit.studies.cam import AnyCam, Examined
from camkit.studies.clearance import clearance_of, own_duty
from camkit.studies.loads import drive_of

_LENGTHS = ("crank", "rod", "rocker", "frame", "offset")


def cam_section(
    study: AnyCam,
    parameters: Mapping[str, Any],
    *,
    of_motions: Mapping[str, Mapping[str, Any]] | None = None,
    details: Mapping[str, Any] | None = None,
    tables: Sequence[Callable[[], Table]] = (),
    meanings: Mapping[str, str] | None = None,
) -> Section:
    """The arguments are the family's own part. `of_motions` holds its keys for each motion, by name."""
    motions = [_motion(study, surface, run, (of_motions or {}).get(run.name, {})) for surface, run in study.running]
    details, tables = dict(details or {}), list(tables)
    for (surface, run), motion in zip(study.running, motions, strict=True):
        if surface.phases and not run.steps:  # a carrier has too many to list
            tables.append(partial(_phase_table, motion, study.blank.units))
    motions += [_tool_motion(run) for run in study.runs if run.tool]
    design, drive, meanings = study.design, {}, dict(meanings or {})
    clearances = [
        clearance_keys(run.name, own_duty(study, run), clearance)
        for run in study.runs
        if (clearance := clearance_of(study, run)) and (clearance.given or study.loads or study.takes("tolerances"))
    ]
    if clearances:
        details["clearances"] = clearances
        tables.append(partial(clearance_table, clearances, study.blank.units))
    if study.loads:
        details["loads"] = with_impacts([load_keys(own.duty.run.name, own, study) for own in study.loads], clearances)
        tables.append(partial(load_table, details["loads"], design, design.sizing))
        drive = drive_keys(drive_of(design, [loads.duty for loads in study.loads]), design.sizing)
        meanings = drive_meanings(design.sizing, "the cam's axis") | meanings
    return Section(parameters, motions, details, tables, meanings, drive, design.limits.acceleration_jump)


def mass_keys(study: AnyCam) -> dict[str, float]:
    if not (study.part and study.is_whole):
        return {}
    parts = study.parts if study.is_stack else [study.part]
    return {"volume_mm3": sum(part.volume for part in parts), "mass_kg": sum(part.mass for part in parts)}


def _jerk_keys(motion: Motion, speed: float) -> dict[str, Any]:
    """Of the peak between the jumps. Where they are all the jerk there is, 0 would read as perfectly smooth."""
    jerk = motion.extremes.jerk.value
    only_jumps = jerk < 1e-7 and (motion.jumps(1) or motion.jumps(2))
    return {"peak_jerk_m_s3": None if only_jumps else jerk * by_time(3, speed)}


def _tool_motion(run: Run) -> MotionReport:
    assert run.tool
    tool, motion = run.tool, run.tool.motion
    keys = {"joint": tool.linked.tool, "follower": run.name, **_jerk_keys(motion, run.speed)}
    if tool.arm:
        keys |= {"swing_deg": math.degrees(motion.stroke / tool.arm), "arm_mm": tool.arm}
    return motion_report(tool.name, motion, run.speed, motion.jumps(2), motion.jumps(1), keys, run.tool_step)


def _motion(study: AnyCam, surface: Examined, run: Run, own: Mapping[str, Any]) -> MotionReport:
    motion, guide = run.motion, run.follower.guide
    keys = _jerk_keys(motion, run.speed)
    if guide.pivot is not None:
        keys["swing_deg"] = math.degrees(motion.stroke / guide.arm)
        keys |= {"arm_mm": guide.arm, "pivot_mm": [guide.pivot.real, guide.pivot.imag]}
    keys |= {"least_radius_mm": surface.least_radius, **own}
    if arcs := surface.approximation:
        keys["cut_file"] = {
            "curves": study.design.output.curves,
            "arcs": arcs.arcs,
            "deviation_mm": arcs.deviation,
            "follower_deviation_mm": arcs.follower_deviation,
            "jumps": len(arcs.jumps),
            "largest_jump_m_s2": max(arcs.jumps, default=0.0) * by_time(2, run.speed),
        }
    keys["replacement_linkages"] = [_phase_keys(phase) for phase in surface.phases]
    return motion_report(run.name, motion, run.speed, motion.jumps(2), motion.jumps(1), keys, run.step)


def _phase_keys(phase: Phase) -> dict[str, Any]:
    (start, end), linkage = phase.span, phase.linkage
    return {
        "arc": phase.name,
        "type": linkage.type,
        "from_deg": math.degrees(start),
        "to_deg": math.degrees(end),
        "crank_phase_deg": 0.0 if phase.is_dwell else turn_degrees(cmath.phase(phase.arc.center)),
        **{f"{name}_mm": length for name, length in linkage.lengths.items()},
    }


def linkage_title(linkage: str) -> str:
    return {"scotch-yoke": "Scotch yoke", "slotted-link": "slotted link"}.get(linkage, linkage)


def _phase_table(motion: MotionReport, units: Units) -> Table:
    phases, rows = motion.details["replacement_linkages"], []
    names = [name for name in _LENGTHS if f"{name}_mm" in phases[0]]
    for keys in phases:
        lengths = [fixed(keys[f"{name}_mm"] / units.mm, units.decimals + 1) for name in names]
        rows.append((keys["arc"], fixed(keys["from_deg"], 2), fixed(keys["to_deg"], 2), *lengths))
    title = f"Replacement linkages of {motion.name}: {linkage_title(phases[0]['type'])}; a crank of 0 is a dwell"
    return Table(title, ("arc", "from, °", "to, °", *(f"{name}, {units.symbol}" for name in names)), rows, 1)
