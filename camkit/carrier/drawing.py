"""The sheet of a carrier: a view of each grooved face, a section, and the steps."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from camcore.documents.sheet import Annotation, Callout, Linear, Plan, Radial, Rotation, Sheet, Stroke, Tag
from camcore.documents.table import Table
from camcore.geometry.segments import Arc
from camcore.part import Part
from camcore.units import Units, fixed
from camkit.cams.drawing import ROUGHNESS, body_strokes, cam_notes, cam_plan, cam_section, hole_tables, surface_callout
from camkit.carrier.groove import Groove
from camkit.carrier.study import CarrierStudy

_NUMBERED = 14  # steps that get their number on a view


def carrier_sheet(study: CarrierStudy, part: Part, stamp: str) -> Sheet:
    blank, units, sense, outline = study.blank, study.units, study.design._sense, part.blocks[0].outline
    top, bottom = ([g for g in study.grooves if g.program.table.face == face] for face in ("top", "bottom"))
    back, depths = None, []
    if study.is_edge:
        (groove,) = study.grooves
        dwells = _dwells(groove)
        sizes: list[Annotation] = [
            Radial(arc.offset(-groove.program.roller)) for arc in dict.fromkeys(dwells[:1] + dwells[-1:])
        ]
        plan = cam_plan(blank, outline, sense, [], [*sizes, surface_callout(outline), *_numbers(groove, False)])
    else:
        strokes, sizes = _face(top, mirrored=False)
        plan = cam_plan(blank, outline, sense, strokes, sizes, "Top face")
        rim = outline.extreme(1j)
        depths = [Linear(-rim, rim, -1, prefix="Ø"), *(_depth(groove, blank.thickness) for groove in study.grooves)]
        if bottom:
            strokes, sizes = _face(bottom, mirrored=True)
            through = [
                Stroke([edge.mirrored() for edge in s.segments]) for s in (Stroke(outline.edges), *body_strokes(blank))
            ]
            back = Plan([*through, *strokes], [*sizes, Rotation(-sense)], "Bottom face", [(0j, abs(rim))])
    notes = cam_notes(blank, part, "Profile" if study.is_edge else "Groove walls", 0.02)
    notes.append("Numbers mark where steps start. Tables and cam.dxf see every track from the top face.")
    tables = [*hole_tables(blank), _track_table(study.grooves, units), *(_step_table(g, units) for g in study.grooves)]
    section = cam_section(blank, outline, depths)
    return Sheet(
        part, f"Program carrier, {len(study.programs[0].levels)} steps", plan, section, back, notes, tables, stamp
    )


def _dwells(groove: Groove) -> list[Arc]:
    """From the lowest level to the highest."""
    arcs = [s for s in groove.centre_line.edges if isinstance(s, Arc) and abs(s.center) < 1e-9]
    return sorted(arcs, key=lambda arc: (round(arc.radius, 6), math.sin(arc.angle + 2.4)))


def _face(grooves: Sequence[Groove], mirrored: bool) -> tuple[list[Stroke], list[Annotation]]:
    strokes: list[Stroke] = []
    notes: list[Annotation] = []
    for groove in grooves:
        inner, centre, outer = (
            c.mirrored() if mirrored else c for c in (groove.inner, groove.centre_line, groove.outer)
        )
        strokes += [Stroke([*inner.edges, *outer.edges]), Stroke(centre.edges, "center")]
        if dwells := [arc.mirrored().reversed() if mirrored else arc for arc in _dwells(groove)]:
            half = groove.program.half_width
            across = min(dwells, key=lambda arc: abs(cmath.phase(arc.point(0.5) * cmath.rect(1, 0.8))))
            a, b = (across.offset(side * half).point(0.5) for side in (-1, 1))
            notes.append(Linear(a, b, across.tangent(0.5), fit="H8", direct=True))
            notes += [Radial(arc) for arc in {round(arc.radius, 6): arc for arc in (dwells[0], dwells[-1])}.values()]
        places = surface_callout(outer).points
        notes += [Callout(places, ROUGHNESS, roughness=True), Callout(places[::-1], f"track {groove.program.name}")]
    if grooves:
        notes += _numbers(min(grooves, key=lambda groove: groove.band[0]), mirrored)
    return strokes, notes


def _numbers(groove: Groove, mirrored: bool) -> list[Tag]:
    steps = np.arange(0, len(groove.radii), math.ceil(len(groove.radii) / _NUMBERED))
    turns = np.exp(-1j * groove.run.sense * groove.program.pitch * steps)
    points = np.sign(groove.run.follower.guide.on_circle(groove.radii[steps])) * turns * groove.band[0] * 0.96
    return [
        Tag(-p.conjugate() if mirrored else p, str(step + 1)) for step, p in zip(steps, points.tolist(), strict=True)
    ]


def _depth(groove: Groove, thickness: float) -> Linear:
    on_top = groove.program.table.face == "top"
    side = 1j if on_top else -1j
    wall = groove.outer.crossing(side)
    face, floor = (thickness, thickness - groove.program.depth) if on_top else (0, groove.program.depth)
    return Linear(wall + face, wall + floor, 1j)


def _track_table(grooves: Sequence[Groove], units: Units) -> Table:
    rows = [
        (
            p.name,
            p.table.face,
            *map(units.value, (2 * p.roller, 2 * p.half_width, p.depth, g.base_radius)),
            p.law or f"arcs R{units.value(p.arc_radius)}",
        )
        for g in grooves
        for p in [g.program]
    ]
    return Table(
        f"Tracks, {units.symbol}", ("Track", "Face", "Roller Ø", "Width", "Depth", "R at level 0", "Moves"), rows, 2
    )


def _step_table(groove: Groove, units: Units) -> Table:
    def length(value: float) -> str:
        return fixed(value / units.mm, units.decimals)

    centres: dict[int | None, list[str]] = {}
    for phase in groove.phases:
        if abs(phase.arc.center) > 1e-9:
            centres.setdefault(groove.run.step(phase.piece), []).extend(
                map(length, (phase.arc.center.real, phase.arc.center.imag))
            )
    rows = [
        (
            str(step),
            fixed(math.degrees((step - 1) * groove.program.pitch), 3),
            fixed(math.degrees(lasting), 3),
            length(start),
            length(end),
            *centres.get(step, [""] * 4),
        )
        for step, (start, end, lasting) in enumerate(
            zip(groove.radii, np.roll(groove.radii, -1), groove.durations, strict=True), 1
        )
    ]
    columns = ("Step", "Cam at, °", "Move, °", "From R", "To R", "Arc 1 X", "Arc 1 Y", "Arc 2 X", "Arc 2 Y")
    count = len(columns) if centres else -4
    title = f"Steps of track {groove.program.name}: roller's centre line, {units.symbol}"
    return Table(title, columns[:count], [row[:count] for row in rows])
