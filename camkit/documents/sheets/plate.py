"""The sheet of a plate cam."""

import cmath
import math
from itertools import accumulate

from camcore.documents.sheet import Annotation, Linear, Sheet, Stroke
from camcore.documents.table import Table
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from camcore.units import number
from camkit.documents.sheets.cam import (
    cam_cross_section,
    cam_notes,
    cam_plan,
    curve_sizes,
    hole_tables,
    point_table,
    surface_callout,
)
from camkit.schema.design import sense_of
from camkit.studies.cam import CamStudy
from camkit.studies.plate import Plate


def plate_sheet(study: CamStudy[Plate], side: int, stem: str, stamp: str) -> Sheet:
    """`side` is 1 for the return cam of a conjugate pair."""
    plate, part, surface, blank, units = (
        study.family,
        study.parts[side],
        study.surfaces[side],
        study.blank,
        study.blank.units,
    )
    wall = surface.walls[0] if surface.recess else part.outline
    sizes: list[Annotation] = [*curve_sizes(wall, overall=not surface.recess), surface_callout(wall)]
    strokes, depths = [], []
    if surface.recess:
        outer, rim = surface.walls[1], part.outline.extreme(1j)
        strokes = [Stroke([*wall.edges, *outer.edges])]
        sizes.append(_groove_width(wall, outer))
        mouth = outer.crossing(1j) + blank.thickness
        depths = [Linear(-rim, rim, -1, prefix="Ø"), Linear(mouth, mouth - surface.recess.depth, 1j)]
    notes = cam_notes(blank, part, "Groove walls" if surface.recess else "Profile", 0.02, stem)
    notes.append(_follower_note(study, side))
    points = point_table(wall, units, "Inner wall" if surface.recess else "Profile")
    subject = "Return cam of a pair" if side else f"Plate cam, {plate.design.cam.form}"
    return Sheet(
        part,
        f"{subject}, base R{units.value(plate.base_radius)}",
        cam_plan(blank, part.outline, sense_of(plate.design), strokes, sizes),
        cam_cross_section(blank, part.outline, depths),
        notes=notes,
        tables=[_motion_table(study, side), *hole_tables(blank), points],
        stamp=stamp,
    )


def _groove_width(inner: Contour, outer: Contour) -> Linear:
    """Across the longest dwell, or else the longest stretch."""
    pairs = zip(inner.segments, outer.segments, strict=True)
    near, far = max(pairs, key=lambda pair: (isinstance(pair[0], Arc), pair[0].length))
    return Linear(near.point(0.3), far.point(0.3), near.tangent(0.3), fit="H8", direct=True)


def _motion_table(study: CamStudy[Plate], side: int) -> Table:
    segments, units = study.family.design.motion, study.blank.units
    angles = [number(angle, 3) for angle in accumulate((segment.angle for segment in segments), initial=0.0)]
    levels = [units.value(level) for level in study.family.programs[side].levels]
    rows = [(segment.law, *angles[n : n + 2], *levels[n : n + 2]) for n, segment in enumerate(segments)]
    return Table(f"Motion, {units.symbol}", ("Law", "From, °", "To, °", "From", "To"), rows, 1)


def _follower_note(study: CamStudy[Plate], side: int) -> str:
    surface, units, stroke = study.surfaces[side], study.blank.units, study.family.highest
    assert surface.run
    tip, guide = surface.run.follower, surface.run.follower.guide
    if tip.is_face:
        what = "Flat face"
    elif tip.radius:
        what = f"Roller Ø{units.value(2 * tip.radius)}"
    else:
        what = "Knife edge"
    rest = complex(guide.place(0.0)[0])
    if guide.pivot is None:
        how = f"sliding along x = {units.value(rest.real)}"
        joined = f"{units.text(2 * rest.imag + stroke)} below the first cam's"
    else:
        how = f"on an arm of {units.value(guide.arm)} about {units.point(guide.pivot)}"
        from_the_axis = abs(cmath.phase((rest - guide.pivot) / -guide.pivot))
        joined = f"{number(math.degrees(2 * from_the_axis + stroke / guide.arm), 4)}° from the first cam's arm"
    return f"{what} {how}, {joined}." if side else f"{what} {how}."
