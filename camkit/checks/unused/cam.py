"""Unused keys of any cam."""

from collections.abc import Iterator

from camcore.findings import Finding
from camkit.checks.unused.common import (
    doubtful_commas,
    given,
    idle,
    materials_of,
    overruled,
    unnamed_materials,
    unused,
    whole_turn,
)
from camkit.schema.cam import loads_in
from camkit.studies.cam import AnyCam


def unused_of_cam(study: AnyCam) -> Iterator[Finding]:
    design = study.design
    named = [design.body.material, *(own.material for own in loads_in(design))]
    yield from doubtful_commas(design)
    yield from unnamed_materials(design.materials, [*named, *materials_of(design.parts)])
    for name, own in design.materials.items():
        if name in named and (own.contact_stress or 1e99) < (design.limits.contact_stress or 0):
            reason = "limits.contact_stress is higher, and takes its place. Remove one."
            yield overruled(f"materials.{name}.contact_stress", reason)
    for load in loads_in(design):
        if load.during and not load.force:
            yield unused("load.during", "it times load.force, which is 0. Give that in N.")
        else:
            yield from whole_turn("load.during", load.during)
    if study.runs and not any(run.is_open for run in study.runs):
        for key in given("sizing", design.sizing, "top_rpm", "spring_margin"):
            yield unused(key, "it sizes a spring, and this cam holds its follower both ways.")
    for key in given("parts", design.parts, "gravity"):
        yield idle(key, "a cam's [load] counts weight as preload.")
    for surface in study.surfaces[:1]:
        mounting = surface.mounting
        if (
            mounting.type == "flat"
            and mounting.offset
            and mounting.pivot is None
            and not (design.parts or getattr(design, "train", None))
        ):
            yield idle("follower.offset", "a sliding face moves alike wherever its stem is.")
    if not study.part:
        return
    contours = [wall for surface in study.surfaces for wall in surface.walls]
    if contours and not any(wall.is_smooth for wall in contours):
        for key in given("output", design.output, "curves"):
            yield idle(key, "this cam is made of arcs, which the cut file holds exactly.")
    if not study.blank.bore:
        yield from (unused(key, "there is no bore.") for key in given("tolerances", design.tolerances, "squareness"))
    if not study.blank.holes:
        yield from (unused(key, "there are no holes.") for key in given("tolerances", design.tolerances, "position"))
    if design.limits.min_wall and not (study.walls or study.part.grooves or study.part.tracks):
        yield unused("limits.min_wall", "the cam has no bore, hole or groove. Give body.bore.")
