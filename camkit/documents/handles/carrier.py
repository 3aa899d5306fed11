"""On a carrier: its followers, its trains, its levels and its stitches."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from camcore.arrays import Points
from camcore.documents.handles import Handle, Handles, Pull, Way
from camcore.documents.page import MECHANISM
from camcore.units import Units, turn_degrees
from camkit.cams.run import Run
from camkit.documents.handles.common import along, follower_handles, ground_handles, point_pulls
from camkit.documents.scenes.stitches import TITLE
from camkit.schema.design import units_of
from camkit.schema.fields import given
from camkit.schema.steps import Pattern, SteppedTrack
from camkit.studies.cam import AnyCam
from camkit.studies.stitching import InSteps

_AS_POINTS = "The pattern is now a list of points, so that one can move. Undo brings back its keys and their comments."


def handles(study: AnyCam) -> Iterator[Handles]:
    """Of any cam with [[track]] tables."""
    design, stitching, units = cast("InSteps", study.design), study.stitching, units_of(study.design)
    runs = {run.name: run for run in study.runs}
    for place, track in enumerate(design.track):
        if not (run := runs.get(track.name)):
            continue
        yield from _follower(run, design, place, units)
        yield from _levels(run, track, place, units)
        if track.train:
            yield Handles(MECHANISM, ground_handles(("track", place, "train", "ground"), track.train.ground, units))
    if design.train:
        yield Handles(MECHANISM, ground_handles(("train", "ground"), design.train.ground, units))
    if design.pattern and stitching and stitching.asked is not None:
        yield _pattern(design.pattern, stitching.asked, len(stitching.programs[0].levels), units)


def _follower(run: Run, design: InSteps, place: int, units: Units) -> Iterator[Handles]:
    """Tracks that share a rocker with no pivot each have their own. To move alone, one needs its own follower."""
    own, way = design.track[place].follower, ("track", place, "follower")
    follower = own or design.follower
    assert follower
    is_shared = not own and sum(not track.follower for track in design.track) > 1
    if not (is_shared and follower.arm and not follower.pivot):
        yield from follower_handles(run, follower, way if own else ("follower",), units)
        return
    keys = {
        name: round(value / units.mm, 9) if isinstance(value, float) else value
        for name, value in given(follower).items()
    }
    remark = f"Track {run.name} now has a follower of its own, so that its pivot moves alone."
    for group in follower_handles(run, follower, way, units):
        yield group._replace(first={way: keys, **group.first}, remark=remark)


def _levels(run: Run, track: SteppedTrack, place: int, units: Units) -> Iterator[Handles]:
    """Those that are typed, at the start of their first steps. A last one that repeats the first follows it."""
    if not isinstance(levels := track.levels, list):
        return
    moved = run.tool or run
    starts = run.phase + np.arange(min(len(levels), run.steps)) * 2 * np.pi / run.steps
    found = []
    for count, (angle, s) in enumerate(zip(starts.tolist(), moved.motion.at(starts).s.tolist(), strict=True)):
        alike = [count, run.steps] if count == 0 and len(levels) > run.steps else [count]
        pulls = [along(("track", place, "levels", own), levels[own], 1j, units) for own in alike]
        found.append(Handle(f"level {count + 1}", complex(turn_degrees(angle), s), pulls))
    yield Handles(moved.name, found, True)


def _pattern(pattern: Pattern, asked: Points, steps: int, units: Units) -> Handles:
    points = np.array([complex(*own) for own in pattern.points or ()])
    if not pattern.points:
        points = np.round(asked / units.mm, 6) * units.mm

    def pulls(place: int) -> list[Pull]:
        return point_pulls(("pattern", "points", place), complex(points[place]), units)

    # The last point of a seam starts its next repeat, and that of a closed pattern may repeat its first.
    last = len(points) - 1
    is_tied = len(asked) > steps or (points[0] == points[last] and len(points) != steps)
    found = [
        Handle(
            f"stitch {place + 1}", complex(points[place]), pulls(place) + (pulls(last) if is_tied and not place else [])
        )
        for place in range(len(points) - is_tied)
    ]
    if pattern.points:
        return Handles(TITLE, found)
    listed = [[round(at.real / units.mm, 6) + 0.0, round(at.imag / units.mm, 6) + 0.0] for at in points.tolist()]
    first: dict[Way, object] = {("pattern",): {"points": listed}}
    return Handles(TITLE, found, first=first, remark=_AS_POINTS)
