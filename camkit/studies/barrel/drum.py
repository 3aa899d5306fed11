"""A barrel cam's drum, with its tracks cut at the radius that is given or found."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.units import LONGEST, SHORTEST
from camkit import registry
from camkit.cams.barrel.walls import thin_by_their_sizes, thin_walls
from camkit.cams.body import Blank
from camkit.cams.walls import walls_of
from camkit.schema.barrel import BarrelDesign
from camkit.schema.design import units_of
from camkit.studies.barrel.courses import Course, linked_of, of_segments, rounded_up, tables_of, wall_beside
from camkit.studies.barrel.sizing import Sizing, TrackTrial
from camkit.studies.body import blank_of
from camkit.studies.breaks import Innermost, refuse_breaks, refuse_tight_chamfer
from camkit.studies.cam import CamStudy, Examined, loads_on
from camkit.studies.demands import profile_tolerance
from camkit.studies.study import Limited

if TYPE_CHECKING:
    from camkit.studies.barrel.steps import Steps
    from camkit.studies.stitching import Stitching

_CORE = 1.0  # mm, by which an end cam's core stands over its crest, unless the thickness is given
_LEAST_CORE = 0.01


class Barrel(NamedTuple):
    design: BarrelDesign
    radius: float
    courses: Sequence[Course]
    trials: Mapping[str, TrackTrial]  # each track at that radius
    sizing: Sizing
    stitching: "Stitching | None"

    @property
    def chosen_sizes(self) -> dict[str, float]:
        return {"cam.radius": self.radius} if self.design.cam.radius == "auto" else {}

    def limited(self) -> Iterable[Limited]:
        return self.stitching.limited() if self.stitching else ()


def study(design: BarrelDesign) -> CamStudy[Barrel]:
    courses, steps = _courses(design)
    blank, units = _blank(design, courses), units_of(design)
    sizing = Sizing(design, blank, courses)
    radius = sizing.least() if design.cam.radius == "auto" else design.cam.radius
    trials = {course.name: _at_radius(sizing, course, radius) for course in courses}
    if blank.hub_radius > radius - SHORTEST:
        raise DesignError(
            f"body.hub.diameter = {units.value(2 * blank.hub_radius)} is no smaller than the drum. Use under "
            f"{units.at_most(2 * radius - 0.01)}, or give a longer body.thickness in its place."
        )
    outline = Contour.circle(0j, radius)
    innermost = Innermost("the rim", lambda by: f"raise cam.radius by over {units.at_least(by)}")
    walls = walls_of(blank, outline)
    refuse_breaks(walls, design.body, units, innermost)
    refuse_tight_chamfer(outline, blank)

    surfaces = [
        Examined(
            name,
            course.table.mounting,
            run=own.run,
            recess=own.recess,
            from_law=True,
            radii=own.radii,
            undercuts=own.undercuts,
        )
        for course, (name, own) in zip(courses, trials.items(), strict=True)
    ]
    parts, cuts, thin = [], [own.cut for own in trials.values()], thin_by_their_sizes
    if not any(own.undercuts or own.fault for own in trials.values()):
        tracks = sorted((own.track for own in trials.values()), key=lambda track: sum(track.heights))
        parts, thin = [replace(blank.part(outline), tracks=tuple(tracks))], thin_walls
    walls_under = partial(thin, cuts, blank)
    groove_walls = walls_under(design.limits.min_wall)
    profile = max((profile_tolerance(blank, part) for part in parts), default=0.0)
    loads, working = loads_on(design, blank, surfaces, is_made=bool(parts))
    stitching = steps.stitching(courses, [own.run for own in trials.values()]) if steps else None
    barrel = Barrel(design, radius, courses, trials, sizing, stitching)
    found = surfaces, parts, walls, groove_walls, innermost.name, loads, profile, working
    return CamStudy(design, barrel, blank, *found, walls_under=walls_under if parts else None)


def _courses(design: BarrelDesign) -> "tuple[list[Course], Steps | None]":
    """A track with no height lies over all those before it."""
    tables, courses, above = tables_of(design), list[Course](), 0.0
    steps = None if all(table.track.motion for table in tables) else registry.barrel_steps.Steps(design, tables)
    for place, table in enumerate(tables):
        if steps and not table.track.motion:
            courses.append(steps.course(place, above))
        else:
            courses.append(of_segments(design, table, linked_of(design, tables, table), above))
        above = max(above, courses[-1].heights[1] + table.mounting.radius + design.cam.clearance / 2)
        if above > LONGEST:
            raise DesignError(f"{table.height_key} and its motion pass the limit of {LONGEST:,.0f} mm.")
    return courses, steps


def _blank(design: BarrelDesign, courses: Sequence[Course]) -> Blank:
    units, given = units_of(design), design.body.thickness
    if design.cam.form == "end":
        crest = courses[0].heights[1] - courses[0].table.mounting.radius
        if given and given < crest + _LEAST_CORE:
            raise DesignError(
                f"body.thickness = {units.value(given)} leaves no metal for the crest, at z = {units.value(crest)}. "
                f"Use {units.at_least(crest + _LEAST_CORE)} or more, or remove it."
            )
        usual, depth = crest + _CORE, 0.0
    else:
        rollers = [own.table.mounting.radius for own in courses]
        tops = (
            own.heights[1] + roller + wall_beside(design, roller) for own, roller in zip(courses, rollers, strict=True)
        )
        usual, depth = max(tops) + design.cam.clearance / 2, courses[0].table.depth
    body = design.body.model_copy(update={"thickness": given or rounded_up(max(usual, _CORE), units)})
    return blank_of(design.model_copy(update={"body": body}), depth)


def _at_radius(sizing: Sizing, course: Course, radius: float) -> TrackTrial:
    if trial := sizing.trial(course.name, radius):
        return trial
    units, table = sizing.blank.units, course.table
    if radius < table.depth + 0.02:
        raise DesignError(
            f"{table.depth_key} = {units.value(table.depth)} reaches the axis of a drum of radius "
            f"{units.text(radius)}. Use a smaller depth, or a cam.radius well over {units.at_least(table.depth)}."
        )
    nearest, mounting = min(course.across, key=abs), table.mounting
    if mounting.pivot is None:
        key, cure = f"offset = {units.value(mounting.offset)}", "Remove it"
    else:
        key = f"pivot = {units.point(mounting.pivot)}"
        cure = f"It is [x, z]: put it at x = {units.value(mounting.pivot.real - sum(course.across) / 2)}"
    raise DesignError(
        f"{table.follower_key}.{key} keeps the roller at x = {units.value(nearest)}, beside the groove's floor. "
        f"{cure}, or use a much larger cam.radius."
    )
