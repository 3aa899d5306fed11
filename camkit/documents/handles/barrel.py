"""On a barrel cam: its radius and heights, its followers and trains, and its segments, levels and stitches."""

from collections.abc import Iterator

from camcore.documents.handles import Handle, Handles, Way
from camcore.documents.page import MECHANISM
from camkit.documents.handles import carrier
from camkit.documents.handles.common import along, one_follower, size
from camkit.documents.handles.plate import boundaries
from camkit.studies.barrel import Barrel
from camkit.studies.cam import CamStudy


def handles(study: CamStudy[Barrel]) -> Iterator[Handles]:
    barrel, units = study.family, study.blank.units
    yield from carrier.handles(study) if barrel.design.track else one_follower(study)
    sizes = []
    if not barrel.chosen_sizes:
        sizes.append(Handle("the radius", complex(-barrel.radius), [size(("cam", "radius"), barrel.radius, -1, units)]))
    for place, (course, run) in enumerate(zip(barrel.courses, study.runs, strict=True)):
        own: Way = ("track", place) if barrel.design.track else ()
        if course.segments:
            yield from boundaries(run, (*own, "motion"), course.segments.given)
        if course.table.height is not None:
            way = ("cam", "height") if course.table.height_key == "cam.height" else (*own, "height")
            at = complex(-barrel.radius, course.height)
            sizes.append(Handle(f"the height of {run.name}", at, [along(way, course.height, 1j, units)]))
    yield Handles(MECHANISM, sizes)
