"""`base_radius = "auto"`: the smallest carrier that keeps the limits.

A larger radius makes each move take less of its step. So one number sizes every track at once: the longest
that any move may last. The longest that keeps the limits gives the smallest carrier.
"""

import math
from collections.abc import Sequence

from camcore.roots import least
from camcore.units import ACCEPTED_CREEP, LONGEST
from camkit.cams.body import Blank
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.timing import Timing, needle_timing
from camkit.cams.carrier.track import Track, cut_track, durations, least_durations
from camkit.cams.jams import CannotFollowError
from camkit.schema.carrier import CarrierDesign
from camkit.schema.design import sense_of, speed_of

_GRAIN = 1e-4  # mm; a radius is rounded up to it
_MOST_SHORTENING = 8  # times shorter than its share of a step, that a move is tried


def sound_wall(program: Program, limit: float | None) -> float:
    """The wall that sizing leaves beside a groove."""
    return max(limit or 0, 2.0, 0.5 * program.roller)


def timing_of(design: CarrierDesign, tracks: Sequence[Track]) -> Timing | None:
    needle = design.needle
    if not (needle and tracks):
        return None
    return needle_timing(tracks, needle.in_cloth / 360, None if needle.leaves_at is None else needle.leaves_at / 360)


def radius_for(program: Program, longest: float, sense: int, start: float = 0.0) -> float | None:
    """The least base radius, from `start` up, at which no move needs longer than that."""
    longest = min(longest, program.move_angle or math.tau)

    def quick_enough(radius: float) -> bool:
        try:
            return bool(least_durations(program, *program.seat(radius), sense).max() <= longest)
        except CannotFollowError:
            return False

    start = max(start, program.half_width - program.levels.min() + 0.01, 0.01)
    found = least(quick_enough, start, LONGEST, _GRAIN / 100, growth=1.1)
    return None if found is None else math.ceil(found / _GRAIN - 1e-6) * _GRAIN


def base_radii(design: CarrierDesign, programs: Sequence[Program], blank: Blank) -> list[float]:
    if not any(table.base_radius == "auto" for table in design.track):
        return [float(table.base_radius) for table in design.track]
    limits, longest, sense = design.limits, programs[0].pitch * (design.limits.move_share or 1), sense_of(design)
    allowed_creep = ACCEPTED_CREEP if limits.creep is None else limits.creep

    def keeps(shortening: float, pressure: float | None) -> bool:
        sized = list(zip(programs, _nested(design, programs, blank, longest / shortening), strict=True))
        try:
            if any(durations(own, *own.seat(radius), sense).max() > own.pitch for own, radius in sized):
                return False
            tracks = [cut_track(program, radius, sense, speed_of(design)) for program, radius in sized]
        except CannotFollowError:
            return False
        if pressure and any(math.degrees(track.run.motion.extremes.pressure.value) > pressure for track in tracks):
            return False
        timing = timing_of(design, tracks)
        return timing is None or all(timing.creep(track).max() <= allowed_creep + 1e-10 for track in tracks)

    def least_shortening(pressure: float | None) -> float | None:
        return least(lambda shortening: keeps(shortening, pressure), 1, _MOST_SHORTENING, 1e-6, growth=1.12)

    # Size hardly changes a radial roller's pressure angle: if no size cures it, the report says what does.
    shortening = least_shortening(limits.pressure_angle)
    if shortening is None and limits.pressure_angle:
        shortening = least_shortening(None)
    return _nested(design, programs, blank, longest / (shortening or 1))


def _nested(design: CarrierDesign, programs: Sequence[Program], blank: Blank, longest: float) -> list[float]:
    """Each automatic track takes the innermost ring of its face that is free and quick enough."""
    tables, sense = dict(zip(programs, design.track, strict=True)), sense_of(design)
    radii = {program: table.base_radius for program, table in tables.items() if table.base_radius != "auto"}

    def band(program: Program, radius: float) -> tuple[float, float]:
        return radius + program.levels.min() - program.half_width, radius + program.levels.max() + program.half_width

    needs = {program: radius_for(program, longest, sense) or 0.0 for program in programs if program not in radii}
    for program in sorted(needs, key=needs.__getitem__):
        wall, face = sound_wall(program, design.limits.min_wall), tables[program].face
        taken = [(0.0, max(blank.reach, blank.hub_radius if face == "top" else 0))]
        taken += [(abs(hole.center) - hole.radius, abs(hole.center) + hole.radius) for hole, _ in blank.holes]
        taken += [band(other, radius) for other, radius in radii.items() if tables[other].face == face]
        radius = max(needs[program], wall - band(program, 0)[0])
        for low, high in sorted(taken):
            inner, outer = band(program, radius)
            if inner < high + wall and (outer > low - wall or design.cam.form == "edge"):
                radius += high + wall - inner
        radii[program] = radius_for(program, longest, sense, radius) or radius
    return [radii[program] for program in programs]
