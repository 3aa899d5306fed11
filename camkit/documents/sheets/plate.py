"""The sheet of a plate cam."""

import cmath
import math

from camcore.documents.sheet import Sheet, Stroke
from camcore.documents.stamp import Stamp
from camcore.units import number
from camkit.documents.sheets.cam import Face, cam_sheet, curve_sizes, groove_width, point_table, surface_demands
from camkit.documents.sheets.segments import segment_table
from camkit.documents.sheets.train import train_tables
from camkit.studies.cam import CamStudy
from camkit.studies.plate import Plate


def plate_sheet(study: CamStudy[Plate], side: int, stamp: Stamp) -> Sheet:
    """`side` is 1 for the return cam of a conjugate pair."""
    plate, part, surface, units = study.family, study.parts[side], study.surfaces[side], study.blank.units
    wall = surface.walls[0] if surface.recess else part.outline
    strokes = [Stroke([edge for contour in groove.contours for edge in contour.edges]) for groove in part.grooves]
    sizes = [*curve_sizes(wall, overall=not surface.recess), *map(groove_width, part.grooves)]
    face = Face(strokes, [*sizes, *surface_demands(study, surface.walls[-1] if surface.recess else wall)])
    tables = [
        segment_table(plate.segments, plate.programs[side].levels, study.runs[0] if study.runs else None, units),
        *train_tables(study, study.runs),
        point_table(wall, units, "Inner wall" if surface.recess else "Profile"),
    ]
    subject = "Return cam of a pair" if side else f"Plate cam, {plate.design.cam.form}"
    subtitle = f"{subject}, base R{units.value(plate.base_radius)}"
    return cam_sheet(study, part, stamp, subtitle, face, [_follower_note(study, side)], tables)


def _follower_note(study: CamStudy[Plate], side: int) -> str:
    surface, units = study.surfaces[side], study.blank.units
    stroke = study.runs[0].motion.extremes.highest.value if study.tools else study.family.highest
    assert surface.run
    tip, guide = surface.run.follower, surface.run.follower.guide
    if tip.is_face:
        what = "Flat face"
    elif tip.radius:
        what = f"{surface.mounting.name.capitalize()} Ø{units.value(2 * tip.radius)}"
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
