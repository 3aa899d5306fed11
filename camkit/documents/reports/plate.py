"""The report of a plate cam."""

import math
from typing import Any

from camkit.documents.reports.cam import cam_section, mass_keys
from camkit.documents.section import Section
from camkit.studies.cam import CamStudy
from camkit.studies.plate import Plate

_MEANINGS = {
    "base_radius_mm": "of the surface, where the travel is 0",
    "least_radius_mm": "where the surface is most sharply convex",
    "least_concave_radius_mm": "no cutter may be larger",
    "face_width_mm": "the stretch of the face that the cam touches",
}


def section(study: CamStudy[Plate]) -> Section:
    plate = study.family
    parameters: dict[str, Any] = {
        "form": plate.design.cam.form,
        "base_radius_mm": plate.base_radius,
        "stroke_mm": study.runs[0].motion.stroke if study.tools else plate.highest - plate.lowest,
    }
    if study.tools:
        parameters["tool_stroke_mm"] = plate.highest - plate.lowest
        if arm := study.tools[0].arm:
            parameters["tool_swing_deg"] = math.degrees((plate.highest - plate.lowest) / arm)
    if study.part:
        radii = [surface.radii for surface in study.surfaces if surface.radii]
        parameters["least_radius_mm"] = min(own.convex.value for own in radii)
        parameters["least_concave_radius_mm"] = min((own.concave for own in radii if own.concave), default=None)
        if study.part.grooves:
            parameters["diameter_mm"] = 2 * study.part.outline.radius_range()[1]
        parameters |= mass_keys(study)
    for run in study.runs:
        if run.follower.is_face:
            parameters["face_width_mm"] = run.face_width()
        if run.mate:
            parameters["return_pressure_angle_deg"] = math.degrees(run.mate.motion.extremes.pressure.value)
    return cam_section(study, parameters, meanings=_MEANINGS)
