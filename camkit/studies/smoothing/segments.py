"""[[motion]] tables without their jumps: laws are replaced, or blended into their neighbours; and without ripple."""

import math
from typing import Any

from camkit.cams.envelope import as_motion
from camkit.cams.laws import LAWS
from camkit.schema.segments import MotionSegment
from camkit.studies.segments import Segments, read_program

_BLEND = 0.25  # of a constant-velocity segment, at each end
_ROUNDING = 1e-9


def segment_changes(segments: Segments, law: str | None, unit: float) -> dict[str, Any]:
    """By keys within their list. Mending one may open a jump at its other end, so this goes on until none is left."""
    tables, changed = list(segments.tables), {}
    for _ in range(len(tables) + 1):
        if not (mends := _next_changes(tables, law)):
            break
        for place, keys in mends.items():
            tables[place] = tables[place].model_copy(update=keys)
            for name, value in keys.items():
                is_length = name.startswith(("start_", "end_"))
                changed[f"{place}.{name}"] = float(f"{value / unit:.15g}") if is_length else value
    given = list(segments.given)
    if any(given[place].swing is not None and _has_speeds(own) for place, own in enumerate(tables)):
        changed |= _without_swings(given, tables, unit)
    for place, ripple in segments.ripples().items():
        changed[f"{place}.tolerance"] = float(f"{ripple.tolerance / unit:.6g}")
    return changed


def _has_speeds(table: MotionSegment) -> bool:
    return table.start_velocity is not None or table.end_velocity is not None


def _without_swings(given: list[MotionSegment], in_lengths: list[MotionSegment], unit: float) -> dict[str, Any]:
    """Velocities are in lengths, and so go only with `to`."""
    changed: dict[str, Any] = {}
    for place, (old, new) in enumerate(zip(given, in_lengths, strict=True)):
        if old.swing is not None:
            keys: dict[str, Any] = {"swing": None, "to": float(f"{(new.to or 0) / unit:.12g}")}
            if old.table:
                points = [[angle, round(max(travel, 0) / unit, 9)] for angle, travel in new.points or ()]
                keys |= {"table": None, "sheet": None, "column": None, "points": points}
            changed |= {f"{place}.{name}": value for name, value in keys.items()}
    return changed


def _next_changes(tables: list[MotionSegment], law: str | None) -> dict[int, dict[str, Any]]:
    program = read_program(tables)
    motion = as_motion(program.law)
    jumping = {jump.piece for order in (1, 2) for jump in motion.jumps(order)}
    found: dict[int, dict[str, Any]] = {}
    starts = [0, *program.ends[:-1]]
    for place, table in enumerate(tables):
        own_joints = {*range(starts[place], program.ends[place]), program.ends[place] % program.ends[-1]}
        nearest = LAWS[table.law].nearest_without_jumps
        if table.shares and not (table.shares[0] and table.shares[2]):  # its acceleration steps, as a parabola's does
            nearest = "modified-trapezoid" if table.shares[1] else "modified-sine"
        if nearest and jumping & own_joints:
            found[place] = {"law": law or nearest, **({"shares": None} if table.shares else {})}
    if found:  # a new law may mend its joints too, so they wait for the next round
        return found
    for place, first in enumerate(starts):
        if first not in jumping:
            continue
        before, after = motion.survey.v[first - 1, -1], motion.survey.v[first, 0]
        keeps_going = before * after > _ROUNDING * (before**2 + after**2)  # neither is at rest, and it does not reverse
        speed = math.radians((before + after) / 2) if keeps_going else 0.0
        for own, end in (((place - 1) % len(tables), "end"), (place, "start")):
            table, keys = tables[own], found.setdefault(own, {})
            if "blend" in LAWS[table.law].takes and not table.blend and "blend" not in keys:
                # Its other end keeps the speed that it has, unless that end is mended too.
                steady = math.radians(motion.survey.v[starts[own], 0])
                keys |= {"blend": round(_BLEND * table.angle, 3), "start_velocity": steady, "end_velocity": steady}
            if LAWS[table.law].derivatives >= 1:
                keys[f"{end}_velocity"] = speed
            if LAWS[table.law].derivatives >= 2:
                keys[f"{end}_acceleration"] = 0.0
    return {place: keys for place, keys in found.items() if keys}
