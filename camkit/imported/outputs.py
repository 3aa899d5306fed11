"""The files of an imported cam."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.sheet import Linear, Sheet, Stroke
from camcore.part import Part
from camkit.cams.diagrams import run_outputs
from camkit.cams.drawing import cam_notes, cam_plan, cam_section, curve_sizes, hole_tables, point_table, surface_callout
from camkit.cams.outputs import part_outputs
from camkit.cams.scene import cam_scene
from camkit.imported.study import ImportedStudy
from exports import Output

scene = cam_scene


def outputs(study: ImportedStudy, stamp: str) -> Iterator[Output]:
    if study.part:
        yield from part_outputs(study.design, study.part, partial(_sheet, study, study.part, stamp), study.tolerance)
    for run in study.runs:
        yield from run_outputs(run, study.design._title)


def _sheet(study: ImportedStudy, part: Part, stamp: str) -> Sheet:
    blank, outline, grooves = study.blank, part.blocks[0].outline, [cut for cut in part.cuts if cut.island]
    surface = grooves[0].contours[1] if grooves else outline
    strokes = [Stroke([edge for wall in groove.contours for edge in wall.edges]) for groove in grooves]
    rim = outline.extreme(1j)
    depths = [Linear(wall + g.top, wall + g.bottom, 1j) for g in grooves for wall in [g.outline.crossing(1j)]]
    notes = cam_notes(blank, part, "Groove walls" if grooves else "Profile", 0.02)
    if study.design.body.thickness is None:
        notes.append("The source gives no thickness: the one shown is assumed.")
    tables = [*hole_tables(blank), point_table(surface, study.units, "Inner wall" if grooves else "Profile")]
    sizes = [*curve_sizes(surface, overall=not grooves)[-4:], surface_callout(surface)]
    section = cam_section(blank, outline, [Linear(-rim, rim, -1, prefix="Ø"), *depths] if grooves else [])
    return Sheet(
        part,
        "Imported cam",
        cam_plan(blank, outline, study.design._sense, strokes, sizes),
        section,
        None,
        notes,
        tables,
        stamp,
    )
