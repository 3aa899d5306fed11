"""What each track must do, gathered from the design file, tables and patterns."""

import math

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import LONGEST
from camkit.cams.carrier.program import MOST_STEPS, SAME_LEVEL, Program
from camkit.cams.surface import Recess, usual_depth
from camkit.schema.carrier import CarrierDesign, Track
from camkit.schema.design import units_of
from camkit.studies.body import mounting_of
from camkit.studies.carrier.patterns import needle_points
from exports.readers.number_table import read_numbers


def read_programs(design: CarrierDesign) -> tuple[list[Program], Points | None, list[Remark]]:
    """The tracks' programs, and the pattern's needle points if there is one."""
    points, remarks = needle_points(design, design.pattern) if design.pattern else (None, [])
    steps = design.cam.steps if points is None else len(points)
    if steps is None:
        raise DesignError("cam.steps is missing. Give the number of steps in a turn.")
    names = [track.name.casefold() for track in design.track]
    axes = {} if points is None else {"x": points.real, "y": points.imag}
    for axis, values in axes.items():
        if axis not in names and np.ptp(values) > SAME_LEVEL:
            raise DesignError(f'the pattern moves along {axis}, but no track is named "{axis}". Add such a [[track]].')
    programs = []
    for place, track in enumerate(design.track):
        if names[place] in axes:
            levels = axes[names[place]] / track.lever
            levels = levels - levels.min()
        else:
            levels = _levels(design, place, steps)
        programs.append(_program(design, track, levels, by_travel=names[place] in axes))
    return programs, points, remarks


def _program(design: CarrierDesign, track: Track, levels: Floats, by_travel: bool) -> Program:
    follower = track.follower or design.follower
    assert follower
    mounting, cam = mounting_of(follower), design.cam
    recess = Recess(track.depth or usual_depth(mounting.radius), track.face == "top")
    return Program(
        name=track.name,
        mounting=mounting,
        levels=np.round(levels, 6),  # so that levels within rounding of each other stay on one circle
        by_travel=by_travel,
        lever=track.lever,
        law=None if cam.law == "arcs" else cam.law,
        arc_radius=track.arc_radius or cam.arc_radius or mounting.radius,
        move_angle=math.radians(track.move_angle) if track.move_angle else None,
        min_radius=design.limits.min_radius or 0.0,
        clearance=cam.clearance,
        recess=recess if cam.form == "groove" else None,
    )


def _levels(design: CarrierDesign, place: int, steps: int) -> Floats:
    track = design.track[place]
    if isinstance(track.levels, str):
        levels, source = _column(design, track, track.levels) * units_of(design).mm, f" ({track.levels})"
    else:
        levels, source = np.array(track.levels, float), ""
    if len(levels) == steps + 1 and levels[0] == levels[-1]:
        levels = levels[:-1]  # the level that the turn returns to, written again
    if steps % len(levels):
        near = [count for count in (steps // len(levels), steps // len(levels) + 1) if count]
        raise DesignError(
            f"track[{place}].levels{source} has {len(levels)} levels, which do not divide cam.steps = {steps}: "
            f"the turn would end at level {(steps - 1) % len(levels) + 1} of them, in step {steps}. Use steps = "
            f"{' or '.join(str(count * len(levels)) for count in near)}, or a number of levels that divides {steps}."
        )
    return np.tile(levels, steps // len(levels))


def _column(design: CarrierDesign, track: Track, name: str) -> Floats:
    table = read_numbers(design.origin.locate(name), MOST_STEPS + 1).without_counter(1)
    column = table.column(*([track.column] if track.column else [track.name, "level", "levels"]))
    others = {other.name.casefold() for other in design.track}
    is_one_list = 1 in table.values.shape and not table.only_counts
    if column is None and not track.column and is_one_list and not others & set(table.names):
        column = table.values.ravel()
    if column is None:
        raise DesignError(
            f'{table.path}: has no column of numbers headed "{track.column or track.name}". Head one so, or name it '
            f"with the track's `column` key; its headings are: {', '.join(filter(None, table.header)) or 'none'}."
        )
    if np.abs(column).max() * units_of(design).mm > LONGEST:
        line = table.lines[min(int(np.abs(column).argmax()), len(table.lines) - 1)]
        raise DesignError(f"{table.path}: line {line} holds a level past the limit of {LONGEST:,.0f} mm.")
    return column
