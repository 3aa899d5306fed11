"""The report of a three-center cam."""

import math
from typing import Any

from camkit.cams.three_center import Shape
from camkit.documents.reports.cam import cam_section, mass_keys
from camkit.documents.section import Section
from camkit.studies.cam import CamStudy

_MEANINGS = {
    "R_mm": "from the axis O to the centres A and B",
    "R1_mm": "high dwell",
    "R2_mm": "low dwell",
    "R3_mm": "noses",
    "R4_mm": "flanks",
    "H_mm": "constant width, and the fork's opening",
}


def section(study: CamStudy[Shape]) -> Section:
    shape, (surface,) = study.family, study.surfaces
    parameters: dict[str, Any]
    if surface.from_law:
        assert surface.radii
        parameters = {"modification": f"{shape.modification}, smoothed", "R1_mm": shape.high, "R2_mm": shape.low}
        parameters["least_radius_mm"] = surface.radii.convex.value
    else:
        parameters = {"modification": shape.modification, "R_mm": shape.side, "R1_mm": shape.high, "R2_mm": shape.low}
        parameters |= {"R3_mm": shape.nose, "R4_mm": shape.flank}
    parameters |= {
        "H_mm": shape.width,
        "dwell_deg": round(math.degrees(shape.dwell), 12),
        "motion_angle_deg": round(180 - math.degrees(shape.dwell), 12),
        "stroke_mm": shape.stroke,
        "offset_mm": shape.offset,
        "area_mm2": surface.walls[0].area if surface.walls else None,
        **mass_keys(study),
    }
    return cam_section(study, parameters, meanings=_MEANINGS)
