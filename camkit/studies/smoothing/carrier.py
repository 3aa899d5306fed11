"""A carrier without its jumps: the same levels and timing, with a law in the least window that does not undercut."""

import math
from dataclasses import replace
from typing import Any

from camkit.cams.carrier.law_moves import least_window
from camkit.schema.design import sense_of
from camkit.studies.cam import CamStudy
from camkit.studies.carrier import Carrier
from camkit.studies.smoothing import REMARK

_SHORTEST_LAW = "modified-trapezoid"


def changes(study: CamStudy[Carrier], law: str | None, min_radius: float | None) -> dict[str, Any]:
    carrier, unit, own = study.family, study.blank.units.mm, study.family.programs[0].law
    if own and law in (None, own) and min_radius is None:
        return {REMARK: f'This carrier has no jumps to remove: cam.law is "{own}" already. It is written as it is.'}
    law = law or own or _SHORTEST_LAW
    found: dict[str, Any] = {"cam.law": law, "cam.arc_radius": None}
    if min_radius is not None:
        found["limits.min_radius"] = min_radius / unit
    for place, (program, radius) in enumerate(zip(carrier.programs, carrier.base_radii, strict=True)):
        if min_radius is not None:
            program = replace(program, min_radius=min_radius)
        window = math.inf
        if program.name in carrier.durations:  # else its roller has no seat, which the new design's check says
            window = least_window(program, law, *program.seat(radius), sense_of(study.design))
            if program.mounting.is_finger:  # so small a tip allows a far steeper move than it can climb
                window = max(window, float(carrier.durations[program.name].max()))
        found[f"track.{place}.arc_radius"] = None
        found[f"track.{place}.move_angle"] = round(math.degrees(window), 2) if 0 < window < math.inf else None
        if carrier.design.track[place].base_radius == "auto":  # the new carrier must fit the same machine
            found[f"track.{place}.base_radius"] = round(radius / unit, 7)
    return found
