"""The sheet of a carrier: a view of each grooved face, a section, and the steps."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from camcore.documents.sheet import Annotation, Callout, Linear, Plan, Radial, Rotation, Sheet, Stroke, Tag
from camcore.documents.table import Table
from camcore.geometry.segments import Arc
from camcore.part import Groove, Part
from camcore.units import Units, fixed
from camkit.cams.body import Blank
from camkit.cams.carrier.track import Track
from camkit.documents.sheets.cam import (
    ROUGHNESS,
    body_strokes,
    cam_cross_section,
    cam_notes,
    cam_plan,
    hole_tables,
    surface_callout,
)
from camkit.schema.design import sense_of
from camkit.studies.cam import CamStudy
from camkit.studies.carrier import Carrier

_NUMBERED = 14  # steps that get their number on a view


def carrier_sheet(study: CamStudy[Carrier], part: Part, stamp: str) -> Sheet:
    blank, units, sense, outline = study.blank, study.blank.units, sense_of(study.design), part.outline
    tracks, back, depths = list(study.family.tracks.values()), None, []
    if not part.grooves:
        (track,) = tracks
        dwells = _dwells(track)
        radii = [Radial(arc.offset(-track.program.roller)) for arc in dict.fromkeys(dwells[:1] + dwells[-1:])]
        plan = cam_plan(blank, outline, sense, [], [*radii, surface_callout(outline), *_numbers(track, False)])
    else:
        grooved = list(zip(tracks, part.grooves, strict=True))
        strokes, sizes = _face([(track, groove) for track, groove in grooved if groove.bottom], mirrored=False)
        plan = cam_plan(blank, outline, sense, strokes, sizes, "Top face")
        rim = outline.extreme(1j)
        depths = [Linear(-rim, rim, -1, prefix="Ø"), *map(_depth, part.grooves)]
        if below := [(track, groove) for track, groove in grooved if not groove.bottom]:
            strokes, sizes = _face(below, mirrored=True)
            through = [Stroke(outline.edges), *body_strokes(blank)]
            mirrored = [Stroke([edge.mirrored() for edge in stroke.segments]) for stroke in through]
            back = Plan([*mirrored, *strokes], [*sizes, Rotation(-sense)], "Bottom face", [(0j, abs(rim))])
    notes = cam_notes(blank, part, "Groove walls" if part.grooves else "Profile", 0.02)
    notes.append("Numbers mark where steps start. Tables and cam.dxf see every track from the top face.")
    tables = [*hole_tables(blank), _track_table(tracks, blank), *(_step_table(track, units) for track in tracks)]
    subtitle = f"Program carrier, {len(tracks[0].radii)} steps"
    return Sheet(part, subtitle, plan, cam_cross_section(blank, outline, depths), back, notes, tables, stamp)


def _dwells(track: Track) -> list[Arc]:
    """From the lowest level to the highest."""
    arcs = [s for s in track.pitch_curve.edges if isinstance(s, Arc) and abs(s.center) < 1e-9]
    return sorted(arcs, key=lambda arc: (round(arc.radius, 6), math.sin(arc.angle + 2.4)))


def _innermost(track: Track) -> float:
    return float(track.radii.min()) - track.program.half_width


def _face(grooved: Sequence[tuple[Track, Groove]], mirrored: bool) -> tuple[list[Stroke], list[Annotation]]:
    strokes: list[Stroke] = []
    notes: list[Annotation] = []
    for track, groove in grooved:
        (outer, inner), pitch_curve, dwells = groove.contours, track.pitch_curve, _dwells(track)
        if mirrored:
            outer, inner, pitch_curve = outer.mirrored(), inner.mirrored(), pitch_curve.mirrored()
            dwells = [arc.mirrored().reversed() for arc in dwells]
        strokes += [Stroke([*inner.edges, *outer.edges]), Stroke(pitch_curve.edges, "center")]
        if dwells:
            across = min(dwells, key=lambda arc: abs(cmath.phase(arc.point(0.5) * cmath.rect(1, 0.8))))
            a, b = (across.offset(side * track.program.half_width).point(0.5) for side in (-1, 1))
            notes.append(Linear(a, b, across.tangent(0.5), fit="H8", direct=True))
            notes += [Radial(arc) for arc in {round(arc.radius, 6): arc for arc in (dwells[0], dwells[-1])}.values()]
        places = surface_callout(outer).points
        notes += [Callout(places, ROUGHNESS, roughness=True), Callout(places[::-1], f"track {track.program.name}")]
    if grooved:
        notes += _numbers(min((track for track, _ in grooved), key=_innermost), mirrored)
    return strokes, notes


def _numbers(track: Track, mirrored: bool) -> list[Tag]:
    steps = np.arange(0, len(track.radii), math.ceil(len(track.radii) / _NUMBERED))
    turns = np.exp(-1j * track.run.sense * track.program.pitch * steps)
    points = np.sign(track.run.follower.guide.on_circle(track.radii[steps])) * turns * _innermost(track) * 0.96
    return [
        Tag(-p.conjugate() if mirrored else p, str(step + 1)) for step, p in zip(steps, points.tolist(), strict=True)
    ]


def _depth(groove: Groove) -> Linear:
    if groove.bottom:
        wall = groove.outline.crossing(1j)
        return Linear(wall + groove.top, wall + groove.bottom, 1j)
    wall = groove.outline.crossing(-1j)
    return Linear(wall, wall + groove.top, 1j)


def _track_table(tracks: Sequence[Track], blank: Blank) -> Table:
    units, rows = blank.units, []
    for track in tracks:
        program = track.program
        face, depth = "edge", blank.thickness
        if program.recess:
            face, depth = "top" if program.recess.on_top else "bottom", program.recess.depth
        sizes = map(units.value, (2 * program.roller, 2 * program.half_width, depth, track.base_radius))
        rows.append((program.name, face, *sizes, program.law or f"arcs R{units.value(program.arc_radius)}"))
    columns = "Track", "Face", "Roller Ø", "Width", "Depth", "R at level 0", "Moves"
    return Table(f"Tracks, {units.symbol}", columns, rows, 2)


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
            fixed(math.degrees((step - 1) * track.program.pitch), 3),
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
    title = f"Steps of track {track.program.name}: roller's centre line, {units.symbol}"
    return Table(title, columns[:count], [row[:count] for row in rows])
