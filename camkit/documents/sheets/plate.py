"""The sheet of a plate cam."""

import cmath
import math
from itertools import accumulate

from camcore.documents.sheet import Sheet, Stroke
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camcore.units import number
from camkit.documents.sheets.cam import Face, cam_sheet, curve_sizes, groove_width, point_table, surface_demands
from camkit.documents.sheets.train import train_tables
from camkit.schema.plate import MotionSegment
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
        _motion_table(study, side),
        *train_tables(study, study.runs),
        point_table(wall, units, "Inner wall" if surface.recess else "Profile"),
    ]
    subject = "Return cam of a pair" if side else f"Plate cam, {plate.design.cam.form}"
    subtitle = f"{subject}, base R{units.value(plate.base_radius)}"
    return cam_sheet(study, part, stamp, subtitle, face, [_follower_note(study, side)], tables)


def _motion_table(study: CamStudy[Plate], side: int) -> Table:
    segments, units = study.family.segments, study.blank.units
    angles = [number(angle, 3) for angle in accumulate((segment.angle for segment in segments), initial=0.0)]
    levels = [units.value(level) for level in study.family.programs[side].levels]
    rows = [(_law_name(segment), *angles[n : n + 2], *levels[n : n + 2]) for n, segment in enumerate(segments)]
    columns = ["Law", "From, °", "To, °", "From", "To"]
    arm = study.tools[0].arm if study.tools else next((run.arm for run in study.runs), None)
    if arm and any(segment.swing for segment in study.family.design.motion):
        swings = (number(math.degrees(level / arm), 4) for level in study.family.programs[side].levels[1:])
        rows, columns = [(*row, swing) for row, swing in zip(rows, swings, strict=True)], [*columns, "To swing, °"]
    subject = "".join(f" of tool {tool.name}" for tool in study.tools)
    return Table(f"Motion{subject}, {units.symbol}", columns, rows, 1)


def _law_name(segment: MotionSegment) -> str:
    name = segment.law
    if segment.shares:
        name = f"SCCA {'/'.join(number(share, 3) for share in segment.shares)}"
    return name if segment.asymmetry == 0.5 else f"{name}, λ {number(segment.asymmetry, 3)}"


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
