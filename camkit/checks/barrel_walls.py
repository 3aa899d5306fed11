"""Words for a thin or broken wall beside a drum's groove: what it lies beside, where, and the cure."""

import math
from collections.abc import Sequence

from camcore.findings import Finding
from camcore.units import SHORTEST, number, turn_degrees
from camkit.cams.body import Cavity, Feature
from camkit.cams.grooves import GrooveWall
from camkit.cams.walls import CHAMFERS
from camkit.checks.motion import against
from camkit.studies.barrel import Barrel
from camkit.studies.breaks import name_of

_MOST_RANGES = 4
_SHALLOWEST = 0.5  # mm, under which a hole is not worth advising
_ROUND = (Feature.BORE, Feature.ITSELF, Feature.HUB)
_FACES = (Feature.BOTTOM_FACE, Feature.TOP_FACE)


def wall_finding(barrel: Barrel, wall: GrooveWall) -> Finding:
    run, units = wall.run, barrel.sizing.blank.units
    noun = "groove" if run.in_groove else "track"
    if run.is_one_of_several or run.steps:
        noun += f" of {run.name}"
    other, cure = _beside(barrel, wall)
    place = "all round" if wall.beside in _ROUND and not wall.cavity else _listed(wall.ranges, wall.angle)
    degrees = turn_degrees(wall.angle)
    if wall.thickness < SHORTEST:
        runs = "off the drum at" if wall.beside in _FACES else "into"
        message = f"The {noun} runs {runs} {other}, {place}. {cure}."
        return Finding("error", "groove-breaks-through", message, degrees, run.name)

    bears_nothing = wall.beside in CHAMFERS or wall.beside is Feature.HUB
    limit = None if bears_nothing else barrel.design.limits.min_wall
    wanted = f"{units.text(wall.wanted)} is advised" if limit is None else f"limits.min_wall is {units.text(limit)}"
    message = f"Only {units.text(wall.thickness)} is left between the {noun} and {other}, {place}; {wanted}. {cure}."
    return Finding(against(limit), "thin-wall", message, degrees, run.name)


def _listed(ranges: Sequence[tuple[float, float]], angle: float) -> str:
    if not ranges:
        return f"at {turn_degrees(angle):.1f}°"
    if len(ranges) == 1 and ranges[0][1] - ranges[0][0] > math.tau - 0.02:
        return "all round"
    texts = [" to ".join(f"{number(math.degrees(end), 1)}°" for end in ends) for ends in ranges]
    return "from " + ", ".join(texts[:_MOST_RANGES]) + (", …" if texts[_MOST_RANGES:] else "")


def _beside(barrel: Barrel, wall: GrooveWall) -> tuple[str, str]:
    """What it lies beside, and its cure."""
    blank, missing = barrel.sizing.blank, wall.wanted - wall.thickness
    units = blank.units
    match wall.beside:
        case Feature.BOTTOM_FACE:
            return "the bottom face", _raised(barrel, wall.run.name, missing)
        case Feature.TOP_FACE:
            return "the top face", f"Raise body.thickness to {units.at_least(blank.thickness + missing)}"
        case Feature.GROOVE:
            return f"that of {wall.other}", _raised(barrel, wall.other, wall.shift)
        case Feature.BORE | Feature.KEYWAY | Feature.HUB:
            return f"the {wall.beside.name.lower()}", _floor_moved_out(barrel, wall.run.name, missing)
        case Feature.ITSELF:
            return "its own other side, across the axis", _floor_moved_out(barrel, wall.run.name, missing / 2)
        case Feature.OUTLINE_CHAMFER:
            return "the rim's chamfer", f"Make that {units.at_least(missing)} smaller"
    assert wall.cavity
    return name_of(wall.beside, wall.cavity.hole, units), _cleared(barrel, wall, wall.cavity)


def _floor_moved_out(barrel: Barrel, name: str, by: float) -> str:
    table, units = barrel.sizing.courses[name].table, barrel.sizing.blank.units
    cure = f"Raise cam.radius to {units.at_least(barrel.radius + by)}"
    if by < table.depth / 2:
        cure += f", or use a {table.depth_key} of {units.at_most(table.depth - by)}"
    return cure


def _cleared(barrel: Barrel, wall: GrooveWall, cavity: Cavity) -> str:
    """The floor passes outside the cavity, or the cavity stops short of the groove."""
    track, units, hole = barrel.trials[wall.run.name].track, barrel.sizing.blank.units, cavity.hole
    larger = f"Raise cam.radius to {units.at_least(barrel.radius + cavity.reach + wall.wanted - track.floor)}"
    if not hole:
        return f"{larger}, or make it smaller"

    counterbore = hole.counterbore.depth if hole.counterbore else 0.0
    depth, least = (hole.depth, counterbore) if wall.beside is Feature.HOLE else (counterbore, 0.0)
    low, high = track.heights
    too_deep = wall.wanted + (high - cavity.bottom if hole.on_top else cavity.top - low)
    cure = f"{larger}, or move it toward the axis"
    if depth and depth - too_deep > least + _SHALLOWEST:
        cure += f", or give it a depth of {units.at_most(depth - too_deep)}"
    return cure


def _raised(barrel: Barrel, name: str, by: float) -> str:
    courses, units = barrel.sizing.courses, barrel.sizing.blank.units
    course = courses[name]
    table, pivot = course.table, course.table.mounting.pivot
    if pivot is None and course.tool:
        return f"Raise {table.height_key} by {units.at_least(by)}, with the joints of its train"
    if pivot is None:
        return f"Raise {table.height_key} to {units.at_least(course.height + by)}"

    height, pivot_height = (units.at_least(own + by).split()[0] for own in (course.height, pivot.imag))
    place = f"[{units.value(pivot.real)}, {pivot_height}]"
    is_shared = sum(own.table.follower_key == table.follower_key for own in courses.values()) > 1
    if is_shared:
        cure = f"Give that track a follower of its own, with pivot = {place}"
    else:
        cure = f"Use {table.follower_key}.pivot = {place}"
    if table.height is not None:
        cure += f" and {table.height_key} = {height}"
    return f"{cure}; then suit its train to that, and check again" if course.tool else cure
