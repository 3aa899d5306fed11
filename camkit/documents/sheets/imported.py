"""The sheet of a drawn or measured cam."""

from camcore.documents.sheet import Linear, Sheet, Stroke
from camcore.part import Part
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
from camkit.studies.cam import AnyCam


def imported_sheet(study: AnyCam, part: Part, stamp: str) -> Sheet:
    blank, outline, grooves, wall = study.blank, part.outline, part.grooves, study.surfaces[0].walls[0]
    strokes = [Stroke([edge for contour in groove.contours for edge in contour.edges]) for groove in grooves]
    sizes = [*curve_sizes(wall, overall=not grooves)[-4:], surface_callout(wall)]
    depths = [Linear(-outline.extreme(1j), outline.extreme(1j), -1, prefix="Ø")] if grooves else []
    for groove in grooves:
        outer = groove.outline.crossing(1j)
        depths.append(Linear(outer + groove.top, outer + groove.bottom, 1j))
    notes = cam_notes(blank, part, "Groove walls" if grooves else "Profile", 0.02)
    if study.design.body.thickness is None:
        notes.append("The source gives no thickness: the one shown is assumed.")
    tables = [*hole_tables(blank), point_table(wall, blank.units, "Inner wall" if grooves else "Profile")]
    plan = cam_plan(blank, outline, sense_of(study.design), strokes, sizes)
    return Sheet(part, "Imported cam", plan, cam_cross_section(blank, outline, depths), None, notes, tables, stamp)
