"""A carrier without its jumps: the same levels and timing, with a law in the least window that does not undercut."""

import math
from typing import Any

from camkit.carrier.design import CarrierDesign
from camkit.carrier.smooth import chosen_window, least_window
from camkit.carrier.study import CarrierStudy

_SHORTEST_LAW = "modified-trapezoid"


def changes(design: CarrierDesign, law: str | None, min_radius: float | None) -> dict[str, Any]:
    study, units = CarrierStudy(design), design._units
    found: dict[str, Any] = {"cam.law": law or _SHORTEST_LAW, "cam.arc_radius": None}
    if min_radius is not None:
        found["limits.min_radius"] = min_radius / units.mm
    for place, (arcs, radius) in enumerate(zip(study.programs, study.base_radii, strict=True)):
        program = arcs.with_law(found["cam.law"], min_radius)
        window = chosen_window(least_window(program, *program.seat(radius), design._sense))
        found[f"track.{place}.arc_radius"] = None
        found[f"track.{place}.move_angle"] = round(math.degrees(window), 2) if 0 < window < math.inf else None
        if arcs.table.base_radius == "auto":  # the new carrier must fit the same machine
            found[f"track.{place}.base_radius"] = round(radius / units.mm, 7)
    return found
