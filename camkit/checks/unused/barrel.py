"""Unused keys of a barrel cam."""

from collections.abc import Iterator

from camcore.findings import Finding
from camkit.checks.unused.carrier import unused_of_steps, unused_of_track
from camkit.checks.unused.common import given, unused
from camkit.schema.barrel import BarrelDesign


def unused_of_barrel(design: BarrelDesign) -> Iterator[Finding]:
    if all(track.motion for track in design.track):
        for key in given("limits", design.limits, "creep", "move_share"):
            yield unused(key, "it is for a [[track]] in steps, and there is none.")
        if design.track and design.follower and all(track.follower for track in design.track):
            yield unused("follower", "every track has its own.")
        if design.track and design.load and all(track.load or track.role != "cloth" for track in design.track):
            yield unused(
                "load", 'it is for tracks that have none of their own, and no role but "cloth". Use [track.load].'
            )
    else:
        yield from unused_of_steps(design)
    if design.cam.depth and design.track and all(track.depth for track in design.track):
        yield unused("cam.depth", "every track has its own.")
    for place, track in enumerate(design.track):
        if not track.motion:
            yield from unused_of_track(design, place)
    for key in given("machining", design.machining, "break_through", "clamp_diameter", "tabs"):
        yield unused(key, "a drum is turned first, and then held in the rotary axis.")
