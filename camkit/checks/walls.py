"""The metal that is left beside a cam's bore, holes and grooves."""

import math
from collections.abc import Callable, Iterator

from camcore.findings import Finding
from camcore.units import SHORTEST, Units
from camkit.cams.body import Feature
from camkit.cams.grooves import GrooveWall
from camkit.cams.walls import CHAMFERS, Wall
from camkit.checks.motion import against
from camkit.checks.places import on_track
from camkit.studies.breaks import name_of, sides_of
from camkit.studies.cam import AnyCam


def wall_findings(
    study: AnyCam, move_out: str, widen: str, own_words: Callable[[GrooveWall], Finding | None]
) -> Iterator[Finding]:
    """`move_out` and `widen` say how to move a groove, or the rim, out by a length, which goes in their braces."""
    min_wall, units = study.design.limits.min_wall, study.blank.units
    for wall in dict.fromkeys(study.walls) if study.is_stack else study.walls:
        limit, wanted = None if wall.is_land else min_wall, wall.wanted(min_wall)
        if wall.thickness < max(wanted, SHORTEST) - 1e-9:
            between, cure = _beside_opening(wall, study.innermost, units)
            left = f"is {units.text(wall.thickness)}" if wall.thickness >= SHORTEST else "is broken through"
            message = f"The wall between {between} {left}; {_wanted(wanted, limit, units)}. {cure}"
            # Only a drawing's openings get here broken through, and they may be meant so, as in a counterbore.
            yield Finding(against(limit) if wall.thickness >= SHORTEST else "warning", "thin-wall", message)
    for groove_wall in study.groove_walls:
        limit = None if groove_wall.beside in CHAMFERS else min_wall
        yield own_words(groove_wall) or _groove_finding(groove_wall, limit, units, move_out, widen)


def _wanted(wanted: float, limit: float | None, units: Units) -> str:
    return f"{units.text(wanted)} is advised" if limit is None else f"limits.min_wall is {units.text(limit)}"


def _beside_opening(wall: Wall, innermost: str, units: Units) -> tuple[str, str]:
    """What the wall lies between, and its cure."""
    between = " and ".join(sides_of(wall, units))
    if wall.is_land:
        return between, "Use a smaller chamfer."
    if wall.opening is Feature.SET_SCREW and wall.beside is Feature.HUB:
        return "the shaft and the hub's rim, which holds the set screw's thread,", "Use a larger hub."
    if wall.opening is Feature.SET_SCREW:
        return between, "Move or turn the set screw, or use a longer hub."
    if wall.beside is Feature.OTHER_FACE:
        return between, "Make it shallower, or the cam thicker."
    if wall.hole:
        return between, "Move the hole."
    if wall.opening is Feature.STEP:
        return between, "Make the step smaller."
    if wall.beside is Feature.HUB:
        return f"the {wall.opening.name.lower()} and the hub's rim", "Use a larger hub."
    if wall.opening is Feature.KEYWAY:
        return "the keyway and the outline", "Turn the keyway, or use a smaller bore."
    return f"the bore and {innermost}", "Use a smaller bore or a larger cam."


def _beside_groove(wall: GrooveWall, missing: str, units: Units) -> tuple[str, str]:
    """A hole, a step or a chamfer, and the cure."""
    hole = wall.cavity.hole if wall.cavity else None
    cure = f"Move the hole {missing} away" if hole else f"Make it {missing} smaller"
    if wall.deepest and wall.beside not in CHAMFERS and not (hole and hole.is_plain):
        cure += f", or give it a depth of {units.at_most(wall.deepest)} or less"
    return name_of(wall.beside, hole, units), f"{cure}."


def _groove_finding(wall: GrooveWall, limit: float | None, units: Units, move_out: str, widen: str) -> Finding:
    missing = units.at_least(wall.wanted - wall.thickness)
    thicker, further_out = f"Raise body.thickness by {missing}.", move_out.format(missing)
    others = {
        Feature.OUTLINE: ("the rim", widen.format(missing)),
        Feature.OTHER_FACE: ("the other face", thicker),
        Feature.BORE: ("the bore", further_out),
        Feature.ITSELF: ("its own other side, across the axis", further_out),
        Feature.KEYWAY: ("the keyway", further_out),
        Feature.HUB: ("the hub", further_out),
        Feature.GROOVE_ON_OTHER_FACE: (f"that of track {wall.other} on the other face", thicker),
        Feature.GROOVE: (
            f"that of track {wall.other}",
            f"Raise the base_radius of {wall.other} by {missing}, or put it on the other face.",
        ),
    }
    other, cure = others.get(wall.beside) or _beside_groove(wall, missing, units)
    place, degrees, name = on_track(wall.run, wall.angle), math.degrees(wall.angle), wall.run.name
    if wall.thickness < SHORTEST:
        return Finding("error", "groove-breaks-through", f"{place}: the groove meets {other}. {cure}", degrees, name)
    message = (
        f"{place}: only {units.text(wall.thickness)} is left between the groove and {other}; "
        f"{_wanted(wall.wanted, limit, units)}. {cure}"
    )
    if wall.beside in (Feature.OTHER_FACE, Feature.GROOVE_ON_OTHER_FACE):
        return Finding(against(limit), "thin-floor", message, degrees, name)
    return Finding(against(limit), "thin-wall", message, degrees, name)
