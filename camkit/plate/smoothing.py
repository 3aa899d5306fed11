"""A plate cam without its jumps: laws are replaced, or blended into their neighbours."""

import math
from typing import Any

from camkit.cams.envelope import as_motion
from camkit.cams.followers import Face
from camkit.cams.guides import Slide
from camkit.plate.design import MotionSegment, PlateDesign
from camkit.plate.program import read_program

_NEAREST = {"harmonic": "modified-sine", "parabolic": "modified-trapezoid"}
_BLEND = 0.25  # of a constant-velocity segment, at each end


def changes(design: PlateDesign, law: str | None, min_radius: float | None) -> dict[str, Any]:
    """Mending one segment may open a jump at its other end, so this goes on until none is left."""
    tables, changed = list(design.motion), {}
    for _ in range(len(tables) + 1):
        if not (mends := _next_changes(tables, law)):
            break
        for place, keys in mends.items():
            tables[place] = tables[place].model_copy(update=keys)
            for name, value in keys.items():
                is_length = name.startswith(("start_", "end_"))
                changed[f"motion.{place}.{name}"] = float(f"{value / design._units.mm:.15g}") if is_length else value
    return changed | ({} if min_radius is None else {"limits.min_radius": min_radius / design._units.mm})


def _next_changes(tables: list[MotionSegment], law: str | None) -> dict[int, dict[str, Any]]:
    program = read_program(tables)
    motion = as_motion(program.law, Face(Slide()), 1)
    jumping = {jump.piece for order in (1, 2) for jump in motion.jumps(order)}
    found: dict[int, dict[str, Any]] = {}
    starts = [0, *program.ends[:-1]]
    for place, table in enumerate(tables):
        if table.law in _NEAREST and jumping & {
            *range(starts[place], program.ends[place]),
            program.ends[place] % program.ends[-1],
        }:
            found[place] = {"law": law or _NEAREST[table.law]}
    for place, first in enumerate(starts if not found else ()):
        if first not in jumping:
            continue
        before, after = motion.survey.v[first - 1, -1], motion.survey.v[first, 0]
        speed = math.radians((before + after) / 2) if before * after > 0 else 0.0
        for own, end in (((place - 1) % len(tables), "end"), (place, "start")):
            table, keys = tables[own], found.setdefault(own, {})
            if table.law == "constant-velocity" and not table.blend and "blend" not in keys:
                # Its other end keeps the speed that it has, unless that end is mended too.
                steady = math.radians(motion.survey.v[starts[own], 0])
                keys |= {"blend": round(_BLEND * table.angle, 3), "start_velocity": steady, "end_velocity": steady}
            if table.law != "dwell":
                keys[f"{end}_velocity"] = speed
            if table.law in ("polynomial", "spline"):
                keys[f"{end}_acceleration"] = 0.0
    return {place: keys for place, keys in found.items() if keys}
