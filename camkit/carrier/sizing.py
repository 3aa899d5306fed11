"""`base_radius = "auto"`: the smallest carrier that keeps the limits.

A larger radius makes each move take less of its step. So one number sizes every track at once: the longest
that any move may last. The longest that keeps the limits gives the smallest carrier.
"""

import math
from collections.abc import Callable, Sequence

from camcore.roots import least
from camcore.units import ACCEPTED_CREEP, LONGEST
from camkit.cams.body import Blank
from camkit.cams.followers import CannotFollowError
from camkit.carrier.design import CarrierDesign
from camkit.carrier.groove import Groove
from camkit.carrier.program import Program
from camkit.carrier.splice import durations, windows
from camkit.carrier.timing import Timing

_GRAIN = 1e-4  # mm; a radius is rounded up to it


def sound_wall(program: Program, limit: float | None) -> float:
    """The wall that sizing leaves beside a groove."""
    return max(limit or 0, 2.0, 0.5 * program.roller)


def radius_for(program: Program, longest: float, sense: int, start: float = 0.0) -> float | None:
    """The least base radius, from `start` up, at which no move lasts longer than that."""

    longest = min(longest, math.radians(program.table.move_angle or 360))

    def quick_enough(radius: float) -> bool:
        try:
            return bool(durations(program, *program.seat(radius), sense).max() <= longest)
        except CannotFollowError:
            return False

    start = max(start, program.half_width - program.levels.min() + 0.01, 0.01)
    found = least(quick_enough, start, LONGEST, _GRAIN / 100, growth=1.1)
    return None if found is None else math.ceil(found / _GRAIN - 1e-6) * _GRAIN


def base_radii(
    design: CarrierDesign, programs: Sequence[Program], blank: Blank, cut: Callable[[Program, float], Groove]
) -> list[float]:
    if not any(program.table.base_radius == "auto" for program in programs):
        return [float(program.table.base_radius) for program in programs]
    limits, longest = design.limits, programs[0].pitch * (design.limits.move_share or 1)

    def radii(haste: float) -> list[float]:
        return _nested(design, programs, blank, longest / haste)

    def keeps(haste: float, pressure: float | None) -> bool:
        sized = list(zip(programs, radii(haste), strict=True))
        try:
            if any(windows(p, *p.seat(r), design._sense).max() > p.pitch for p, r in sized):
                return False
            grooves = [cut(program, radius) for program, radius in sized]
        except CannotFollowError:
            return False
        if pressure and any(math.degrees(g.run.motion.extremes.pressure.value) > pressure for g in grooves):
            return False
        if design.needle is None:
            return True
        timing, allowed = Timing.of(design.needle, grooves), ACCEPTED_CREEP if limits.creep is None else limits.creep
        return all(timing.creep(groove).max() <= allowed + 1e-10 for groove in grooves)

    # Size hardly changes a radial roller's pressure angle: if no size cures it, the report says what does.
    haste = least(lambda haste: keeps(haste, limits.pressure_angle), 1, 8, 1e-6, growth=1.12)
    if haste is None and limits.pressure_angle:
        haste = least(lambda haste: keeps(haste, None), 1, 8, 1e-6, growth=1.12)
    return radii(haste or 1)


def _nested(design: CarrierDesign, programs: Sequence[Program], blank: Blank, longest: float) -> list[float]:
    """Each automatic track takes the innermost ring of its face that is free and quick enough."""
    radii = {p: p.table.base_radius for p in programs if not isinstance(p.table.base_radius, str)}

    def band(program: Program, radius: float) -> tuple[float, float]:
        return radius + program.levels.min() - program.half_width, radius + program.levels.max() + program.half_width

    needs = {p: radius_for(p, longest, design._sense) or 0.0 for p in programs if p not in radii}
    for program in sorted(needs, key=lambda program: needs[program]):
        wall, hub = sound_wall(program, design.limits.min_wall), blank.hub if program.table.face == "top" else None
        taken = [(0.0, max(blank.reach, hub.diameter / 2 if hub else 0))]
        taken += [(abs(hole.center) - hole.radius, abs(hole.center) + hole.radius) for _, hole in blank.holes]
        taken += [band(other, radius) for other, radius in radii.items() if other.table.face == program.table.face]
        radius = max(needs[program], wall - band(program, 0)[0])
        for low, high in sorted(taken):
            inner, outer = band(program, radius)
            if inner < high + wall and (outer > low - wall or design.cam.form == "edge"):
                radius += high + wall - inner
        radii[program] = radius_for(program, longest, design._sense, radius) or radius
    return [radii[program] for program in programs]
