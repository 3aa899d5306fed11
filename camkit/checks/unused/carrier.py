"""Unused keys of a carrier."""

from collections.abc import Iterator

from camcore.findings import Finding
from camkit.checks.unused.common import given, idle, unused
from camkit.schema.carrier import CarrierDesign


def unused_of_carrier(design: CarrierDesign) -> Iterator[Finding]:
    if design.limits.creep is not None and not design.needle:
        yield unused("limits.creep", "with no needle, creep is not checked. Add a [needle] table; it may be empty.")
    if design.cam.arc_radius and all(track.arc_radius for track in design.track):
        yield unused("cam.arc_radius", "every track has its own.")
    if design.follower and all(track.follower for track in design.track):
        yield unused("follower", "every track has its own.")
    for place, track in enumerate(design.track):
        path = f"track[{place}]"
        if design.cam.form == "edge":
            for key in given(path, track, "depth", "face"):
                yield unused(key, 'it is a groove\'s, and cam.form is "edge".')
        if not isinstance(track.levels, str):
            yield from (unused(key, "its levels come from no file.") for key in given(path, track, "column", "sheet"))
        if track.lever != 1 and track.levels is not None and not (design.needle or design.cam.clearance):
            reason = "levels are the roller's own, and are not divided by it. It counts for creep, with a [needle]."
            yield unused(f"{path}.lever", reason)
        if track.move_angle and isinstance(track.levels, list) and len(set(track.levels)) == 1:
            yield idle(f"{path}.move_angle", "its levels are all alike, so it has no move.")
