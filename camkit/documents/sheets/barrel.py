"""The sheet of a barrel cam: its end, its section, its rim unrolled, and the places of its rollers."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from camcore.documents.sheet import Annotation, Callout, Linear, Plan, Sheet, Stroke, Tag
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camcore.documents.unrolling import flattened, unrolled
from camcore.drum import AXIS, LOWER, DrumTrack
from camcore.geometry.segments import Arc, Line
from camcore.part import Part
from camcore.units import Units, number, turn_degrees
from camkit.cams.run import Run
from camkit.documents.sheets.body import length_cell
from camkit.documents.sheets.cam import Face, cam_sheet, surface_demands
from camkit.documents.sheets.segments import segment_table
from camkit.documents.sheets.train import train_tables
from camkit.studies.barrel import Barrel
from camkit.studies.barrel.courses import Course
from camkit.studies.cam import CamStudy

_TICKS = 30  # degrees between the marks under the unrolled view
_ROWS = 5  # degrees between the rows of a table, where the roller moves
_MOST_ROWS = 30  # past which every other one is left out
_UNSEEN = 0.005  # mm
_LABEL = 12  # degrees, within which a width would run into the number of a mark
_TWISTED = (
    "The walls are twisted: each is what a cutter of the {} leaves when it moves as the roller does. Do not cut from "
    "the unrolled view toward the axis. E–E shows the {} only where it is cut."
)


def barrel_sheet(study: CamStudy[Barrel], part: Part, stamp: Stamp) -> Sheet:
    barrel, units, is_groove = study.family, study.blank.units, part.tracks[0].top is None
    floors = {round(track.floor, 9): track for track in part.tracks}
    face = Face([Stroke([Arc(0j, floor, 0.0, math.tau)], "hidden" if is_groove else "outline") for floor in floors], [])
    notes = [_TWISTED.format(*(("groove's width", "groove") if is_groove else ("roller's size", "face")))]
    if (stock := max(track.corner_stock for track in part.tracks)) > _UNSEEN:
        floor = "The floor" if is_groove else "The core"
        notes.append(
            f"{floor} need only clear the roller's flat end: a cutter may leave up to {units.at_least(stock)} on it."
        )
    notes += [_roller_note(course, run, units) for course, run in zip(barrel.courses, study.runs, strict=True)]
    tables = []
    for course, run in zip(barrel.courses, study.runs, strict=True):
        if course.segments:
            tables.append(segment_table(course.segments, course.segments.program.levels, run, units))
    tables += train_tables(study, study.runs)
    tables += [_roller_table(course, run, units) for course, run in zip(barrel.courses, study.runs, strict=True)]
    count = len(part.tracks)
    form = "end cam" if not is_groove else "groove" if count == 1 else f"{count} grooves"
    subtitle = f"Barrel cam, {form}, Ø{units.value(2 * barrel.radius)}"
    sheet = cam_sheet(study, part, stamp, subtitle, face, notes, tables, in_section=list(_floors(study, floors)))
    return replace(sheet, unrolled=_unrolled(study, part))


def _floors(study: CamStudy[Barrel], floors: dict[float, DrumTrack]) -> Iterator[Annotation]:
    """A groove's depth, where the section cuts it; or the diameter of an end cam's core."""
    for track in floors.values():
        if track.top is not None:
            yield Linear(track.top - 1j * track.floor, track.top + 1j * track.floor, 1, prefix="Ø")
        else:
            cut = track.section(math.pi / 2)
            middle = float(cut[0].imag + cut[-1].imag) / 2
            diameter, depth = map(study.blank.units.value, (2 * track.floor, track.rim - track.floor))
            yield Callout([middle + 1j * track.floor], f"floor Ø{diameter}, {depth} deep")


def _unrolled(study: CamStudy[Barrel], part: Part) -> Plan:
    flat, first, top = flattened(part), part.tracks[0], part.blocks[0].top
    turn, tick = math.tau * first.rim, first.rim / 14
    strokes = [Stroke(flat.outline.edges), *(Stroke(groove.outline.edges) for groove in flat.grooves)]
    strokes += [Stroke(unrolled(track, AXIS, track.rim), "center") for track in part.tracks if track.top is None]
    places = {
        degrees: turn * (degrees / 360 if first.sense < 0 else 1 - degrees / 360) for degrees in range(0, 361, _TICKS)
    }
    strokes.append(Stroke([Line(complex(x), complex(x, -tick)) for x in places.values()], "thin"))
    widths = list(_widths(study, part, turn))
    sizes: list[Annotation] = [
        Tag(complex(x, -tick), f"{degrees}°", is_under=True)
        for degrees, x in places.items()
        if all(abs(own.a.real - x) > turn * _LABEL / 360 for own in widths)
    ]
    ends = [edge.start for edge in flat.outline.edges if min(abs(edge.start.real), abs(edge.start.real - turn)) < 1e-6]
    high = max(end.imag for end in ends)
    sizes.append(Linear(1j * high, turn + 1j * high, 1j, prefix="(", suffix=")"))
    sizes += widths
    wall = unrolled(part.tracks[-1], part.tracks[-1].sides[-1], first.rim)
    on_the_wall = [edge.point(t) for edge in wall[:: 1 + len(wall) // 12] for t in (0.5, 0.25, 0.75)]
    on_the_wall = [at for at in on_the_wall if 0.04 * turn < at.real < 0.96 * turn]  # an end is no corner of the part
    name = "" if first.top is not None else "all walls" if part.tracks[1:] else "both walls"
    sizes += surface_demands(study, flat.outline, name, sorted(on_the_wall, key=lambda at: top - at.imag))
    return Plan(strokes, sizes, "Rim unrolled, from outside, with the cam angle at which each place faces +Y")


def _widths(study: CamStudy[Barrel], part: Part, turn: float) -> Iterator[Linear]:
    """Each where its roller is at rest, since only there is it true on the unrolled rim; and clear of the others."""
    taken: list[float] = []
    for track in (own for own in part.tracks if own.top is None):
        lower = track.wall(LOWER, track.rim, np.array(_at_rest(track)))
        places = (track.rim * (lower.polar - math.pi / 2) % turn + 1j * lower.z).tolist()
        at = max(places, key=lambda own: min([turn * _LABEL / 360, *(abs(own.real - x) for x in taken)]))
        taken.append(at.real)
        fit, name = track.fits[0].name if track.fits else "", f" ({track.name})" if study.runs[1:] else ""
        yield Linear(at, at + 2j * track.half_width, 1, fit=fit, suffix=name, direct=True)


def _at_rest(track: DrumTrack) -> list[float]:
    """Angles, the best first: in a long dwell, and halfway between two marks."""
    levels = sorted((own for own in track.stretches if own.is_level), key=lambda own: round(own.first - own.last, 9))
    halfway = np.radians(np.arange(_TICKS / 2, 720, _TICKS))
    within = [angle for first, last, _ in levels for angle in halfway[(halfway > first) & (halfway < last)].tolist()]
    peaks = track.motion.extremes
    return [*within, *((first + last) / 2 for first, last, _ in levels), peaks.lowest.angle, peaks.highest.angle]


def _roller_note(course: Course, run: Run, units: Units) -> str:
    guide, subject = course.guide, f" of {run.name}," if run.is_one_of_several else ""
    how = f"sliding at x = {units.value(course.across[0])}"
    if guide.pivot is not None:
        how = f"on an arm of {units.value(guide.arm)} about [x, z] = {units.point(guide.pivot)}"
        how += ", with x to the right in the end view"
    what = f"{course.table.mounting.name.capitalize()}{subject} Ø{units.value(2 * run.follower.radius)}"
    note = f"{what} on the +Y side, {how}; z = {units.value(course.height)} at travel 0."
    if program := course.program:
        note += f" Each move is {program.law}, and lasts {number(math.degrees(program.move_angle or 0), 4)}°."
    return note


def _roller_table(course: Course, run: Run, units: Units) -> Table:
    """Where each step's move starts; or else every few degrees while it moves, and at the ends of its dwells."""
    motion, swings = run.motion, course.guide.pivot is not None
    heads: list[tuple[str, ...]]
    if course.program:
        angles = course.program.starts(np.arange(run.steps))
        heads = [(str(step), number(turn_degrees(angle), 4)) for step, angle in enumerate(angles.tolist(), 1)]
        columns = ["Step", "From, °"]
    else:
        even, still = np.radians(np.arange(0, 360, _ROWS)), np.flatnonzero(motion.trends == 0)
        is_moving = motion.trends[motion.locate(even)[0]] != 0
        every = 2 if is_moving.sum() > _MOST_ROWS else 1
        moving = even[::every][is_moving[::every]]
        angles = np.concatenate([[0], moving, motion.breaks[still], motion.breaks[still + 1]])
        angles = np.radians(np.unique(np.degrees(angles).round(7) % 360))
        heads, columns = [(number(degrees, 4),) for degrees in np.degrees(angles).tolist()], ["Cam angle, °"]
    places = course.guide.place(motion.at(angles).s)[0].tolist()
    rows = [
        (*head, *(length_cell(own, units) for own in ((at.real, at.imag) if swings else (at.imag,))))
        for head, at in zip(heads, places, strict=True)
    ]
    subject = f"Roller of {run.name}" if run.is_one_of_several else "Roller's axis"
    return Table(f"{subject}, {units.symbol}", [*columns, *(("X", "Z") if swings else ("Z",))], rows)
