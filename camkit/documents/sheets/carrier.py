"""The sheet of a carrier: a view of each grooved face, a section, and the steps."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from camcore.documents.hiding import within
from camcore.documents.sheet import Annotation, Callout, Detail, Plan, Radial, Sheet, Stroke, Tag
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Segment
from camcore.part import Groove, Part
from camcore.units import Units, fixed, number, turn_degrees
from camkit.cams.carrier.track import Track
from camkit.documents.sheets.cam import Face, cam_sheet, groove_width, surface_demands
from camkit.documents.sheets.train import train_tables
from camkit.studies.cam import CamStudy
from camkit.studies.carrier import Carrier

_NUMBERED = 14  # steps that get their number on a view
_DETAIL_LETTERS = "GHJ"  # one each for the first tracks


def carrier_sheet(study: CamStudy[Carrier], part: Part, stamp: Stamp) -> Sheet:
    units, tracks, bottom = part.units, list(study.family.tracks.values()), None
    letters = dict(zip((track.program.name for track in tracks), _DETAIL_LETTERS, strict=False))
    if not part.grooves:
        tracks = [track for track, own in zip(tracks, study.parts, strict=True) if own is part]
        top = _edge(study, tracks[0], part, _DETAIL_LETTERS[0])
    else:
        grooved = list(zip((track for track in tracks if track.program.recess), part.grooves, strict=True))
        top = _face(study, [(track, groove) for track, groove in grooved if groove.on_top], letters, mirrored=False)
        if below := [(track, groove) for track, groove in grooved if not groove.on_top]:
            bottom = _face(study, below, letters, mirrored=True)
        for track in (own for own in tracks if not own.program.recess):
            rim = _edge(study, track, part, letters.get(track.program.name))
            top = Face(top.strokes, [*top.annotations, *rim.annotations], [*top.details, *rim.details])
    stem, subject = study.stem_of(part), "Program carrier"
    notes = [f"Numbers mark where steps start. Tables and {stem}.dxf see every track from the top face."]
    if study.is_stack:
        subject = f"Disc {study.parts.index(part) + 1} of {len(study.parts)}"
        notes.append("Stack the discs with their top faces up and their timing marks in line.")
    trains = train_tables(study, [track.run for track in tracks])
    tables = [_track_table(tracks, units), *trains, *(_step_table(track, units) for track in tracks)]
    return cam_sheet(study, part, stamp, f"{subject}, {len(tracks[0].radii)} steps", top, notes, tables, bottom)


def _edge(study: CamStudy[Carrier], track: Track, part: Part, letter: str | None) -> Face:
    """Of a track that is the part's outline."""
    dwells = _dwells(track)
    sizes: list[Annotation] = [
        Radial(arc.offset(-track.program.roller)) for arc in dict.fromkeys(dwells[:1] + dwells[-1:])
    ]
    if part.grooves:
        sizes += surface_demands(study, part.outline, f"track {track.program.name}, the rim")
    else:
        sizes += [*surface_demands(study, part.outline), *_numbers(track, False)]
    return Face([], sizes, _step_detail(track, [part.outline], letter, False) if letter else [])


def _dwells(track: Track) -> list[Arc]:
    """From the lowest level to the highest."""
    arcs = [s for s in track.pitch_curve.edges if isinstance(s, Arc) and abs(s.center) < 1e-9]
    return sorted(arcs, key=lambda arc: (round(arc.radius, 6), math.sin(arc.angle + 2.4)))


def _innermost(track: Track) -> float:
    return float(track.radii.min()) - track.program.half_width


def _face(
    study: CamStudy[Carrier], grooved: Sequence[tuple[Track, Groove]], letters: Mapping[str, str], mirrored: bool
) -> Face:
    strokes: list[Stroke] = []
    sizes: list[Annotation] = []
    details: list[Detail] = []
    for track, groove in grooved:
        (outer, inner), pitch_curve, dwells = groove.contours, track.pitch_curve, _dwells(track)
        if mirrored:
            outer, inner, pitch_curve = outer.mirrored(), inner.mirrored(), pitch_curve.mirrored()
            dwells = [arc.mirrored().reversed() for arc in dwells]
        strokes += [Stroke([*inner.edges, *outer.edges]), Stroke(pitch_curve.edges, "center")]
        sizes.append(groove_width(replace(groove, outline=outer, island=inner)))
        sizes += [Radial(arc) for arc in {round(arc.radius, 6): arc for arc in dwells[:1] + dwells[-1:]}.values()]
        sizes += surface_demands(study, outer, f"track {track.program.name}, both walls")
        if letter := letters.get(track.program.name):
            details += _step_detail(track, [outer, inner], letter, mirrored)
    if grooved:
        sizes += _numbers(min((track for track, _ in grooved), key=_innermost), mirrored)
    return Face(strokes, sizes, details)


def _step_detail(track: Track, walls: Sequence[Contour], letter: str, mirrored: bool) -> list[Detail]:
    """Of its largest move, with the radius of each arc: the walls', and those of the roller's centre line."""
    radii, run, program = track.radii, track.run, track.program
    rises = np.abs(np.roll(radii, -1) - radii).round(6)
    if not rises.any():
        return []
    step = int(rises.argmax())
    angles = program.starts(step) + np.array([0, track.durations[step]])
    ends = run.follower.guide.on_circle(np.roll(radii, -step)[:2]) * np.exp(-1j * run.sense * angles)
    start, end = (-ends.conj() if mirrored else ends).tolist()
    center, length = (start + end) / 2, abs(end - start)
    radius = 1.25 * math.hypot(length / 2 + 0.3 * program.half_width, program.half_width)
    pitch_curve = track.pitch_curve.mirrored() if mirrored else track.pitch_curve
    path, sides = within(pitch_curve.edges, center, radius), [within(wall.edges, center, radius) for wall in walls]

    def arcs(edges: Sequence[Segment], reach: float) -> list[Arc]:
        """Those that can be seen within that reach of the middle, and are no dwell."""
        own = [edge for edge in edges if isinstance(edge, Arc) and edge.length > radius / 50]
        return [arc for arc in own if abs(arc.point(0.5) - center) < reach and abs(arc.center) > 1e-9]

    moving = arcs(path, length / 2)
    beside = [
        arc
        for side in sides
        for arc in arcs(side, math.inf)
        if any(abs(arc.center - own.center) < 1e-6 for own in moving)
    ]
    sizes: list[Annotation] = [Radial(arc) for arc in (*moving, *beside)]
    for at in (start, end):
        levels = [
            edge for edge in path if isinstance(edge, Arc) and abs(edge.center) < 1e-9 and edge.distance(at) < 1e-3
        ]
        sizes += [Radial(arc) for arc in levels[:1]]
    if program.law:
        on_the_move = min((edge.point(t) for edge in path for t in (0.25, 0.5, 0.75)), key=lambda at: abs(at - center))
        sizes.append(Callout([on_the_move], f"{program.law}, {number(math.degrees(track.durations[step]), 3)}°"))
    strokes = [Stroke([edge for side in sides for edge in side]), Stroke(path, "center")]
    return [Detail(letter, center, radius, Plan(strokes, sizes, f"step {step + 1}, track {program.name}"), 135)]


def _numbers(track: Track, mirrored: bool) -> list[Tag]:
    steps = np.arange(0, len(track.radii), math.ceil(len(track.radii) / _NUMBERED))
    turns = np.exp(-1j * track.run.sense * track.program.starts(steps))
    points = np.sign(track.run.follower.guide.on_circle(track.radii[steps])) * turns * _innermost(track) * 0.96
    return [
        Tag(-p.conjugate() if mirrored else p, str(step + 1)) for step, p in zip(steps, points.tolist(), strict=True)
    ]


def _track_table(tracks: Sequence[Track], units: Units) -> Table:
    rows, has_grooves = [], any(track.program.recess for track in tracks)
    has_phases = any(track.program.phase for track in tracks)
    for track in tracks:
        program, groove = track.program, ["rim", "", ""] * has_grooves
        if recess := program.recess:
            groove = ["top" if recess.on_top else "bottom", *map(units.value, (2 * program.half_width, recess.depth))]
        sizes = [*map(units.value, (2 * program.roller, track.base_radius))]
        sizes += [number(math.degrees(program.phase), 3)] * has_phases
        rows.append((program.name, *groove, *sizes, program.law or f"arcs R{units.value(program.arc_radius)}"))
    tip = "Tip Ø" if any(track.program.mounting.is_finger for track in tracks) else "Roller Ø"
    columns = (
        "Track",
        *("Face", "Width", "Depth") * has_grooves,
        tip,
        "R at level 0",
        *["Phase, °"] * has_phases,
        "Moves",
    )
    return Table(f"Tracks, {units.symbol}", columns, rows, 1 + has_grooves)


def _step_table(track: Track, units: Units) -> Table:
    def length(value: float) -> str:
        return fixed(value / units.mm, units.decimals)

    centres: dict[int | None, list[str]] = {}
    for phase in track.phases:
        if not phase.is_dwell:
            centres.setdefault(track.run.step(phase.piece), []).extend(
                map(length, (phase.arc.center.real, phase.arc.center.imag))
            )
    rows = [
        (
            str(step),
            fixed(turn_degrees(track.program.starts(step - 1)), 3),
            fixed(math.degrees(lasting), 3),
            length(start),
            length(end),
            *centres.get(step, [""] * 4),
        )
        for step, (start, end, lasting) in enumerate(
            zip(track.radii, np.roll(track.radii, -1), track.durations, strict=True), 1
        )
    ]
    columns = ("Step", "Cam at, °", "Move, °", "From R", "To R", "Arc 1 X", "Arc 1 Y", "Arc 2 X", "Arc 2 Y")
    count = len(columns) if centres else -4
    title = f"Steps of track {track.program.name}: {track.program.mounting.name}'s centre line, {units.symbol}"
    return Table(title, columns[:count], [row[:count] for row in rows])
