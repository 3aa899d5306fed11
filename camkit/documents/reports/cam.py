"""What the report of every cam holds: its motions, the arcs of its cut file, and its loads."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from camcore.documents.table import Table
from camcore.units import Units, by_time, figures, fixed, turn_degrees
from camkit.cams.loads import Loads
from camkit.cams.replacement import Phase
from camkit.cams.run import Run
from camkit.documents.section import JumpReport, MotionReport, Section, motion_report
from camkit.schema.cam import CamDesign
from camkit.studies.cam import AnyCam, Examined, allowed_stress, lift_off_rpm

_LENGTHS = ("crank", "rod", "rocker", "frame", "offset")
_LOAD_LABELS = {
    "max_force_N": "greatest contact force, N",
    "min_force_N": "least, N (negative on the other wall)",
    "peak_torque_N_m": "peak torque on the cam, N·m",
    "contact_stress_MPa": "contact stress, MPa",
    "lift_off_rpm": "lifts off at, rpm",
    "least_preload_N": "least preload, N",
    "natural_frequency_Hz": "natural frequency, Hz",
    "residual_vibration_mm": "residual vibration, mm",
}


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
    if study.loads:
        details["loads"] = [_load_keys(loads, study.design) for loads in study.loads]
        tables.append(partial(_load_table, details["loads"]))
    return Section(parameters, motions, details, tables, meanings or {})


def mass_keys(study: AnyCam) -> dict[str, float]:
    if not (study.part and study.is_whole):
        return {}
    return {"volume_mm3": study.part.volume, "mass_kg": study.part.mass}


def _motion(study: AnyCam, surface: Examined, run: Run, own: Mapping[str, Any]) -> MotionReport:
    motion, guide = run.motion, run.follower.guide
    keys: dict[str, Any] = {"peak_jerk_m_s3": motion.extremes.jerk.value * by_time(3, run.speed)}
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
    jumps = [JumpReport.of(jump, run.speed, run.step(jump.piece)) for jump in motion.jumps(2)]
    return motion_report(run.name, motion, run.speed, jumps, keys)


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


def _load_keys(loads: Loads, design: CamDesign) -> dict[str, Any]:
    run, train = loads.loading
    keys: dict[str, Any] = {
        "motion": run.name,
        "max_force_N": loads.most_force,
        "min_force_N": loads.least_force,
        "peak_torque_N_m": loads.torque,
        "contact_stress_MPa": loads.stress.value if math.isfinite(loads.stress.value) else None,
        "allowed_stress_MPa": allowed_stress(design, train),
    }
    if loads.loading.is_open:
        keys |= {"lift_off_rpm": lift_off_rpm(design, loads), "least_preload_N": loads.least_preload}
    else:
        keys["wall_changes_deg"] = [turn_degrees(angle) for angle in loads.wall_changes]
    if loads.vibration is not None:
        keys |= {"natural_frequency_Hz": train.natural_frequency / math.tau, "residual_vibration_mm": loads.vibration}
    return keys


def _load_table(loads: Sequence[Mapping[str, Any]]) -> Table:
    def cell(name: str, value: float | None) -> str:
        if value is None:
            return "unbounded" if name == "contact_stress_MPa" else "never"
        return figures(value)

    rows = [
        (label, *(cell(name, keys[name]) for keys in loads)) for name, label in _LOAD_LABELS.items() if name in loads[0]
    ]
    return Table("Loads", ("", *(keys["motion"] for keys in loads)), rows, 1)
