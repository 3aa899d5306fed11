"""The report of a carrier."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.documents.table import Table
from camcore.units import Units, by_time, figures, number
from camkit.cams.carrier import TIMED_ROLES
from camkit.cams.carrier.slider_cranks import SliderCranks
from camkit.cams.carrier.track import Track
from camkit.documents.reports.cam import cam_section, mass_keys
from camkit.documents.section import Section
from camkit.studies.cam import CamStudy
from camkit.studies.carrier import Carrier

Tracks = Mapping[str, Mapping[str, Any]]  # the keys of each
_MEANINGS = {"seam_length_mm": "along x, as sewn in one turn", "seam_width_mm": "along y"}


def section(study: CamStudy[Carrier]) -> Section:
    carrier, units = study.family, study.blank.units
    tracks = {name: _track_keys(track, carrier.creep(name)) for name, track in carrier.tracks.items()}
    tables = [partial(_track_table, tracks, units), partial(_slider_crank_table, tracks, units)]
    return cam_section(study, _parameters(study), of_motions=tracks, tables=tables, meanings=_MEANINGS)


def _parameters(study: CamStudy[Carrier]) -> dict[str, Any]:
    carrier, first = study.family, study.family.programs[0]
    keys: dict[str, Any] = {
        "form": carrier.design.cam.form,
        "steps": len(first.levels),
        "step_angle_deg": math.degrees(first.pitch),
    }
    if len(carrier.programs) == 1:
        keys["base_radius_mm"] = carrier.base_radii[0]
    if study.part and (rim := study.part.outline.as_circle):
        keys["diameter_mm"] = 2 * rim.radius
    keys |= {"thickness_mm": study.blank.thickness, **mass_keys(study)}
    if carrier.timing:
        keys["needle_leaves_at_deg"] = 360 * carrier.timing.leaves / first.pitch
    if carrier.sewn is not None and carrier.asked is not None:
        keys["largest_miss_mm"] = float(np.abs(carrier.sewn - carrier.asked).max())
    if (sewn := carrier.sewn) is not None:
        keys |= {"seam_length_mm": float(np.ptp(sewn.real)), "seam_width_mm": float(np.ptp(sewn.imag))}
    return keys


def _track_keys(track: Track, creep: Floats | None) -> dict[str, Any]:
    program, longest = track.program, float(track.durations.max())
    keys: dict[str, Any] = {"base_radius_mm": track.base_radius}
    if program.law:
        keys["law"] = program.law
    else:
        keys["arc_radius_mm"] = program.arc_radius
    keys |= {"move_angle_deg": math.degrees(longest), "move_share": longest / program.pitch}
    if program.role != "cloth":
        keys["role"] = program.role
    if program.phase:
        keys["phase_deg"] = math.degrees(program.phase)
    if creep is not None:
        keys["creep_mm"] = float(creep.max())
    if program.clearance:
        tool, starts = track.run.tool, program.starts(np.arange(len(track.radii)))
        keys["play_mm"] = program.clearance * (float(tool.ratios(starts).max()) if tool else abs(program.lever))
    if track.run.follower.guide.pivot is not None and len(program.moving) and not program.law:
        keys["slider_crank"] = _slider_crank_keys(track)
    return keys


def _slider_crank_keys(track: Track) -> dict[str, float]:
    shortcut, run = SliderCranks.on(track), track.run
    peaks, exact = shortcut.motion.extremes, run.motion.extremes
    return {
        "peak_velocity_m_s": peaks.velocity.value * by_time(1, run.speed),
        "peak_acceleration_m_s2": peaks.acceleration.value * by_time(2, run.speed),
        "peak_pressure_angle_deg": math.degrees(peaks.pressure.value),
        "displacement_difference_mm": shortcut.displacement_error(),
        "acceleration_difference_percent": 100 * (peaks.acceleration.value / exact.acceleration.value - 1),
    }


def _track_table(tracks: Tracks, units: Units) -> Table:
    unit = units.symbol
    columns = "track", f"base radius, {unit}", f"arcs, {unit}, or law", "longest move, °", "of a step", f"creep, {unit}"
    rows = [
        (
            name,
            units.value(keys["base_radius_mm"]),
            keys.get("law") or units.value(keys["arc_radius_mm"]),
            number(keys["move_angle_deg"], 3),
            f"{keys['move_share']:.1%}",
            units.value(keys["creep_mm"]) if "creep_mm" in keys else _no_creep(keys),
        )
        for name, keys in tracks.items()
    ]
    if not any("play_mm" in keys for keys in tracks.values()):
        return Table("Tracks", columns, rows, 1)
    plays = [units.value(keys.get("play_mm", 0)) for keys in tracks.values()]
    return Table(
        "Tracks", (*columns, f"play besides, {unit}"), [(*row, play) for row, play in zip(rows, plays, strict=True)], 1
    )


def _no_creep(keys: Mapping[str, Any]) -> str:
    return "no [needle]" if keys.get("role", "cloth") in TIMED_ROLES else f"({keys['role']})"


def _slider_crank_table(tracks: Tracks, units: Units) -> Table:
    columns = "track", "acceleration, m/s²", "difference", "pressure angle, °", f"displacement off by, {units.symbol}"
    rows = [
        (
            name,
            figures(keys["peak_acceleration_m_s2"], 5),
            f"{keys['acceleration_difference_percent']:+.2f}%",
            number(keys["peak_pressure_angle_deg"], 2),
            units.value(keys["displacement_difference_mm"]),
        )
        for name, track in tracks.items()
        if (keys := track.get("slider_crank"))
    ]
    return Table("The figures above are the exact four-bars'. Slider-cranks would give", columns, rows, 1)
