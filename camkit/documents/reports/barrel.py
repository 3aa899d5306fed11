"""The report of a barrel cam."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.documents.table import Table
from camcore.peaks import find_peaks
from camcore.units import Units, number
from camkit.cams.barrel.roller import DrumRun
from camkit.documents.reports.cam import cam_section, mass_keys
from camkit.documents.reports.stitching import SEAM_MEANINGS, seam_keys, step_keys
from camkit.documents.section import Section
from camkit.studies.barrel import Barrel
from camkit.studies.barrel.courses import Course
from camkit.studies.cam import CamStudy

_MEANINGS = {
    "radius_mm": "of the drum",
    "floor_radius_mm": "which the roller's end just clears",
    "least_radius_mm": "where a wall is most sharply convex",
    "shaking_moment_N_m": "about Y, at the middle of the bottom face",
    **SEAM_MEANINGS,
}


def section(study: CamStudy[Barrel]) -> Section:
    barrel = study.family
    tracks = {course.name: _track_keys(barrel, course) for course in barrel.courses}
    table = partial(_track_table, tracks, study.blank.units)
    return cam_section(study, _parameters(study), of_motions=tracks, tables=[table], meanings=_MEANINGS)


def _parameters(study: CamStudy[Barrel]) -> dict[str, Any]:
    barrel, stitching = study.family, study.family.stitching
    keys: dict[str, Any] = {"form": barrel.design.cam.form, "radius_mm": barrel.radius}
    keys["floor_radius_mm"] = min(own.track.floor for own in barrel.trials.values())
    keys["thickness_mm"] = study.blank.thickness
    if len(barrel.courses) == 1:
        keys["stroke_mm"] = study.runs[0].motion.stroke
        if study.tools:
            keys["tool_stroke_mm"] = study.tools[0].motion.stroke
    if stitching:
        first = stitching.programs[0]
        keys |= {"steps": len(first.levels), "step_angle_deg": math.degrees(first.pitch), **seam_keys(stitching)}
    if study.part:
        keys["least_radius_mm"] = _finite(min(own.radii.convex.value for own in barrel.trials.values()))
    if study.part and study.is_whole:
        keys |= {"groove_volume_mm3": sum(track.removed.volume for track in study.part.tracks), **mass_keys(study)}
    return keys


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _at_the_rim(run: DrumRun) -> float:
    def pressure(pieces: Indices, angles: Floats) -> list[Floats]:
        state = run.motion.evaluate(pieces, angles)
        return [np.abs(run.follower.pressure_at(run.follower.rim, run.sense, state.s, state.v))]

    return math.degrees(find_peaks(run.motion.breaks, pressure)[0].value)


def _track_keys(barrel: Barrel, course: Course) -> dict[str, Any]:
    trial = barrel.trials[course.name]
    run, is_smooth = trial.drum_run, not trial.run.motion.jumps(1)
    keys: dict[str, Any] = {
        "least_radius_mm": _finite(max(trial.radii.convex.value, 0.0)) if is_smooth else 0.0,
        "height_mm": course.height,
        "depth_mm": course.table.depth,
        "contact_length_mm": max(trial.track.engaged, 0.0),
        "rim_pressure_angle_deg": _at_the_rim(run),
        "largest_roller_mm": _finite(trial.largest_roller) if is_smooth else 0.0,
    }
    if course.program and barrel.stitching:
        keys |= {"law": course.program.law, **step_keys(barrel.stitching, course.name)}
    return keys


def _track_table(tracks: Mapping[str, Mapping[str, Any]], units: Units) -> Table:
    def length(key: str, keys: Mapping[str, Any]) -> str:
        return "" if key not in keys else "none" if keys[key] is None else units.value(keys[key])

    unit = units.symbol
    rows: dict[str, Callable[[Mapping[str, Any]], str]] = {
        f"roller's height at travel 0, {unit}": partial(length, "height_mm"),
        f"depth, {unit}": partial(length, "depth_mm"),
        f"least length of contact, {unit}": partial(length, "contact_length_mm"),
        "pressure angle at the rim, °": lambda keys: number(keys["rim_pressure_angle_deg"], 2),
        f"roller's diameter that undercuts, {unit}": partial(length, "largest_roller_mm"),
        "each move, °": lambda keys: number(keys["move_angle_deg"], 3) if "move_angle_deg" in keys else "",
        f"creep, {unit}": partial(length, "creep_mm"),
        f"play besides, {unit}": partial(length, "play_mm"),
    }
    cells = [(label, *map(cell, tracks.values())) for label, cell in rows.items()]
    return Table(
        "Tracks; the pressure angle above is at the floor", ("", *tracks), [row for row in cells if any(row[1:])], 1
    )
