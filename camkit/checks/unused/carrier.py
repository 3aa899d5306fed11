"""Unused keys of a carrier, and of any tracks that go in steps."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from camcore.findings import Finding
from camkit.cams.carrier import TIMED_ROLES
from camkit.checks.unused.common import given, idle, unused

if TYPE_CHECKING:
    from camkit.schema.carrier import CarrierDesign
    from camkit.studies.stitching import InSteps


def unused_of_carrier(design: "CarrierDesign") -> Iterator[Finding]:
    if design.cam.arc_radius and all(track.arc_radius for track in design.track):
        yield unused("cam.arc_radius", "every track has its own.")
    yield from unused_of_steps(design)
    for place, track in enumerate(design.track):
        if design.cam.form == "edge" or track.rim:
            reason = "this track is the rim" if track.rim else 'cam.form is "edge"'
            for key in given(f"track[{place}]", track, "depth", "face"):
                yield unused(key, f"it is a groove's, and {reason}.")
        yield from unused_of_track(design, place)


def unused_of_steps(design: "InSteps") -> Iterator[Finding]:
    if design.limits.creep is not None and not design.needle:
        yield unused("limits.creep", "with no needle, creep is not checked. Add a [needle] table; it may be empty.")
    if design.follower and all(track.follower for track in design.track):
        yield unused("follower", "every track has its own.")
    roles = {track.role for track in design.track if not getattr(track, "motion", None)}
    if design.cam.stitch_length and (design.pattern or "feed" in roles or "needle" not in roles):
        yield unused("cam.stitch_length", "it is for a needle track with typed levels and no feed track.")
    if not roles & set(TIMED_ROLES):
        keys = [*["needle"] * bool(design.needle), *given("limits", design.limits, "move_share")]
        yield from (unused(key, "no track moves the cloth, the needle or the feed.") for key in keys)
    if design.load and all(track.load or track.role not in TIMED_ROLES for track in design.track):
        yield unused("load", "it is for cloth, needle and feed tracks that have none of their own. Use [track.load].")


def unused_of_track(design: "InSteps", place: int) -> Iterator[Finding]:
    track, path, roles = design.track[place], f"track[{place}]", {own.role for own in design.track}
    has_a_seam = bool(roles & {"needle", "feed"}) or sum(own.moves_the_clamp for own in design.track) == 2
    if not isinstance(track.levels, str):
        yield from (unused(key, "its levels come from no file.") for key in given(path, track, "column", "sheet"))
    counts = (design.needle and track.role in TIMED_ROLES) or design.cam.clearance or (has_a_seam and track.sews)
    if track.lever != 1 and track.levels is not None and not counts:
        reason = "levels are the roller's own, and are not divided by it. It counts for creep, with a [needle]."
        yield unused(f"{path}.lever", reason)
    if track.move_angle and isinstance(track.levels, list) and len(set(track.levels)) == 1:
        yield idle(f"{path}.move_angle", "its levels are all alike, so it has no move.")
