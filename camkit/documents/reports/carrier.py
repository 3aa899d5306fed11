"""The report of a carrier."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from camcore.documents.table import Table
from camcore.units import Units, by_time, figures, number
from camkit.cams.carrier import TIMED_ROLES
from camkit.cams.carrier.slider_cranks import SliderCranks
from camkit.cams.carrier.track import Track
from camkit.documents.reports.cam import cam_section, mass_keys
from camkit.documents.reports.stitching import SEAM_MEANINGS, seam_keys, step_keys
from camkit.documents.section import Section
from camkit.studies.cam import CamStudy
from camkit.studies.carrier import Carrier

Tracks = Mapping[str, Mapping[str, Any]]  # the keys of each


def section(study: CamStudy[Carrier]) -> Section:
    carrier, units = study.family, study.blank.units
    tracks = {name: _track_keys(carrier, track) for name, track in carrier.tracks.items()}
    tables = [partial(_track_table, tracks, units), partial(_slider_crank_table, tracks, units)]
    return cam_section(study, _parameters(study), of_motions=tracks, tables=tables, meanings=SEAM_MEANINGS)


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
    return keys | seam_keys(carrier)


def _track_keys(carrier: Carrier, track: Track) -> dict[str, Any]:
    program = track.program
    keys: dict[str, Any] = {"base_radius_mm": track.base_radius}
    if program.law:
        keys["law"] = program.law
    else:
        keys["arc_radius_mm"] = program.arc_radius
    keys |= step_keys(carrier, program.name)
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
