"""The files of a plate cam."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from camcore.documents.page import Actor, Scene
from camcore.documents.sheet import Annotation, Linear, Sheet, Stroke
from camcore.documents.table import Table
from camcore.geometry.segments import Arc
from camcore.units import number
from camkit.cams.diagrams import run_outputs
from camkit.cams.drawing import cam_notes, cam_plan, cam_section, curve_sizes, hole_tables, point_table, surface_callout
from camkit.cams.followers import Roller
from camkit.cams.guides import Rocker
from camkit.cams.outputs import part_outputs
from camkit.cams.scene import cam_scene, follower_actor, rings
from camkit.plate.study import PlateStudy
from exports import Output

_STEMS = ("cam", "cam-return")


def outputs(study: PlateStudy, stamp: str) -> Iterator[Output]:
    for side, part in enumerate(study.parts):
        yield from part_outputs(study.design, part, partial(_sheet, study, side, stamp), study.tolerance, _STEMS[side])
    for run in study.runs:
        yield from run_outputs(run, study.design._title)


def scene(study: PlateStudy) -> Scene | None:
    first = cam_scene(study)
    if first is None or not study.parts[1:]:
        return first
    angles, outline, line = np.radians(first.degrees), rings([study.parts[1].blocks[0].outline]), study.mirror**2
    twin = follower_actor(study.sides[1], float(np.abs(outline[0]).max()), angles)
    image = Actor([line * own.conj() for own in twin.lines], "body", np.conj(twin.factors), line * np.conj(twin.shifts))
    return replace(first, actors=[Actor(outline, "body", first.actors[0].factors), image, *first.actors])


def _sheet(study: PlateStudy, side: int, stamp: str) -> Sheet:
    part, run, blank, units = study.parts[side], study.sides[side], study.blank, study.units
    outline, strokes, depths = part.blocks[0].outline, [], []
    surface = study.surfaces[0][0] if run.in_groove else outline
    sizes: list[Annotation] = [*curve_sizes(surface, overall=not run.in_groove), surface_callout(surface)]
    if run.in_groove:
        outer, rim, top = study.surfaces[0][1], outline.extreme(1j), blank.thickness
        strokes = [Stroke([*surface.edges, *outer.edges])]
        at = max(
            range(len(surface.segments)),
            key=lambda n: (isinstance(surface.segments[n], Arc), surface.segments[n].length),
        )
        a, b = surface.segments[at], outer.segments[at]
        sizes.append(Linear(a.point(0.3), b.point(0.3), a.tangent(0.3), fit="H8", direct=True))
        wall = outer.crossing(1j)
        depths = [Linear(-rim, rim, -1, prefix="Ø"), Linear(wall + top, wall + top - study.depth, 1j)]
    notes = [
        *cam_notes(blank, part, "Groove walls" if run.in_groove else "Profile", 0.02, _STEMS[side]),
        _follower_note(study, side),
    ]
    starts = np.cumsum([0, *(segment.angle for segment in study.design.motion)])
    levels = study.programs[side].levels
    rows = [
        (
            segment.law,
            number(starts[n], 3),
            number(starts[n + 1], 3),
            units.value(levels[n]),
            units.value(levels[n + 1]),
        )
        for n, segment in enumerate(study.design.motion)
    ]
    tables = [Table(f"Motion, {units.symbol}", ("Law", "From, °", "To, °", "From", "To"), rows, 1), *hole_tables(blank)]
    tables.append(point_table(surface, units, "Inner wall" if run.in_groove else "Profile"))
    plan = cam_plan(blank, outline, study.design._sense, strokes, sizes)
    subtitle = (
        "Return cam of a pair" if side else f"Plate cam, {study.form}"
    ) + f", base R{units.value(study.base_radius)}"
    return Sheet(part, subtitle, plan, cam_section(blank, outline, depths), notes=notes, tables=tables, stamp=stamp)


def _follower_note(study: PlateStudy, side: int) -> str:
    run, units = study.sides[side], study.units
    tip, guide = run.follower, run.follower.guide
    what = (
        "Flat face"
        if not isinstance(tip, Roller)
        else f"Roller Ø{units.value(2 * tip.radius)}"
        if tip.radius
        else "Knife edge"
    )
    if isinstance(guide, Rocker):
        how = f"on an arm of {units.value(guide.arm)} about {units.point(guide.pivot)}"
        apart = 2 * abs(np.angle(guide.rest / -study.mirror)) + study.stroke / guide.arm
        joined = f"{number(math.degrees(apart), 4)}° from the first cam's arm"
    else:
        how, joined = (
            f"sliding along x = {units.value(guide.offset)}",
            f"{units.text(2 * guide.rest + study.stroke)} below the first cam's",
        )
    return f"{what} {how}{f', {joined}' if side else ''}."
