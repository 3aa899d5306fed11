"""What each track must do, gathered from the design file, tables and patterns."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import LONGEST, SHORTEST
from camkit.cams.carrier import MOST_STEPS
from camkit.cams.carrier.program import SAME_LEVEL, Program
from camkit.cams.surface import Recess, usual_depth
from camkit.schema.carrier import CarrierDesign, Track
from camkit.schema.design import units_of
from camkit.schema.steps import SteppedTrack
from camkit.studies.body import mounting_of
from camkit.studies.carrier.patterns import advances, needle_points
from camkit.studies.carrier.trains import with_trains
from exports.readers.tables.cells import quoted
from exports.readers.tables.choosing import is_wanted
from exports.readers.tables.columns import Column
from exports.readers.tables.files import read_numbers
from exports.readers.tables.headings import Heading
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import length_unit
from exports.readers.tables.values import Want, take

if TYPE_CHECKING:
    from camkit.studies.stitching import InSteps


def read_programs(design: CarrierDesign) -> tuple[list[Program], Points | None, list[Remark]]:
    """The tracks' programs, the pattern's needle points if there is one, and how their files were read."""
    levels, points, remarks = read_levels(design, range(len(design.track)))
    programs = [
        _program(design, track, own, by_travel=points is not None and track.sews)
        for track, own in zip(design.track, levels, strict=True)
    ]
    return with_trains(design, programs), points, remarks


def read_levels(design: "InSteps", places: Iterable[int]) -> tuple[list[Floats], Points | None, list[Remark]]:
    """Of those tracks, at the start of each step; the pattern's needle points; and how their files were read."""
    points, remarks = needle_points(design, design.pattern) if design.pattern else (None, [])
    steps = design.cam.steps if points is None else len(points) - advances(design)
    if steps is None:
        raise DesignError("cam.steps is missing. Give the number of steps in a turn.")
    axes = {} if points is None else _travels(design, points)
    found = []
    for place in places:
        track = design.track[place]
        if axes and track.sews:
            levels = axes[_job(track)] / track.lever
            # A feed's level 0 is where the machine feeds nothing, whatever the pattern.
            levels = levels if track.role == "feed" else levels - levels.min()
        else:
            levels, said = _levels(design, place, steps)
            remarks += said
        found.append(levels)
    return found, points, list(dict.fromkeys(remarks))


def _job(track: SteppedTrack) -> str:
    return track.name.casefold() if track.role == "cloth" else track.role


def _travels(design: "InSteps", points: Points) -> dict[str, Floats]:
    """That a pattern asks of each of its tracks."""
    axes = {"x": points.real, "y": points.imag}
    if advances(design):
        axes = {"feed": np.diff(points.real), "needle": points.imag[:-1]}
    for job, values in axes.items():
        if job in [_job(track) for track in design.track if track.sews]:
            continue
        if job == "feed" and np.ptp(values) > SHORTEST:
            least, most = (units_of(design).text(own) for own in (values.min(), values.max()))
            raise DesignError(
                f"the pattern's stitches advance by {least} to {most}, but no track sets the feed. Add a [[track]] "
                'with role = "feed", or space the points evenly along x.'
            )
        if job != "feed" and np.ptp(values) > SAME_LEVEL:
            axis, lacking = ("y", 'has role = "needle"') if job == "needle" else (job, f'is named "{job}"')
            raise DesignError(f"the pattern moves along {axis}, but no track {lacking}. Add such a [[track]].")
    return axes


def phase_of(design: "InSteps", track: SteppedTrack, steps: int) -> float:
    """A feed works while the needle is out, so by default its setting changes as the needle enters."""
    if track.phase is not None or track.role != "feed":
        return math.radians(track.phase or 0)
    swings = sum(own.phase or 0 for own in design.track if own.role == "needle") / 360 * steps
    needle, later = design.needle, 0.5
    if needle and needle.leaves_at is not None:
        later = (needle.leaves_at / 360 - swings + 0.5) % 1 + 0.5 - needle.in_cloth / 360
    return (swings + later) * math.tau / steps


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
        clearance=0.0 if track.rim else cam.clearance,
        recess=recess if cam.form == "groove" and not track.rim else None,
        phase=phase_of(design, track, len(levels)),
        role=track.role,
    )


def _levels(design: "InSteps", place: int, steps: int) -> tuple[Floats, list[Remark]]:
    track = design.track[place]
    if isinstance(track.levels, str):
        (levels, remarks), source = _from_file(design, place, track.levels), f" ({track.levels})"
    else:
        levels, remarks, source = np.array(track.levels, float), [], ""
    if len(levels) == steps + 1 and levels[0] == levels[-1]:
        levels = levels[:-1]  # the level that the turn returns to, written again
    if steps % len(levels):
        near = [count for count in (steps // len(levels), steps // len(levels) + 1) if count]
        raise DesignError(
            f"track[{place}].levels{source} has {len(levels)} levels, which do not divide cam.steps = {steps}: "
            f"the turn would end at level {(steps - 1) % len(levels) + 1} of them, in step {steps}. Use steps = "
            f"{' or '.join(str(count * len(levels)) for count in near)}, or a number of levels that divides {steps}."
        )
    return np.tile(levels, steps // len(levels)), remarks


def _from_file(design: "InSteps", place: int, name: str) -> tuple[Floats, list[Remark]]:
    track, key = design.track[place], f"track[{place}]"
    names = (track.name, *(other.name for other in design.track))
    request = Request(key, MOST_STEPS + 1, ("level", "counter"), names, track.sheet, track.column, 1, 1)
    table = read_numbers(design.origin.locate(name), request).without_counter(1)
    columns, unit = _level_columns(table, track, names), length_unit(units_of(design).key)
    reading = take(table, *(Want(column, unit) for column in columns))
    levels = np.concatenate([column.values for column in reading.columns])
    if np.abs(levels).max() > LONGEST:
        line = reading.lines[int(np.abs(levels).argmax()) % len(reading.lines)]
        raise DesignError(f"{table.source}: line {line} holds a level past the limit of {LONGEST:,.0f} mm.")
    told = reading.columns[0].told
    if columns[1:]:
        told = f"in {reading.columns[0].unit.name}, from line {reading.lines[0]}"
    note = f"{key}.levels: {name} is read as {len(levels):,} levels, {told}."
    return levels, [Remark("table-read", note), *reading.remarks]


def _level_columns(table: NumberTable, track: SteppedTrack, names: Sequence[str]) -> Sequence[Column]:
    """One; or all, where the levels stand in a single row."""
    if chosen := table.chosen():
        return [chosen]
    found = table.named(track.name) or table.named("level") or table.named("levels")
    if len(found) > 1:
        table.ask(found, f"the levels of track {track.name}")
    if found:
        return found
    for column in table.block.idle:
        if is_wanted(column, table.request._replace(roles=("level",), names=[track.name])):
            table.refuse_column(column)
    is_anothers = any(table.named(name) for name in names)
    if len(table.block.body) == 1 and not is_anothers and not table.block.head:
        return [Column(place, Heading()) for place in range(table.columns[0].place, table.columns[-1].place + 1)]
    if len(table.columns) == 1 and not is_anothers and not table.columns[0].counts:
        return table.columns
    others = [column for column in table.columns if not column.counts]
    cure = (
        f"Head one so, or name one with {table.request.key('column')}: {table.listed(others)}" if others else "Add it"
    )
    raise DesignError(f"{table.source}: has no column of numbers headed {quoted(track.name)}. {cure}.")
