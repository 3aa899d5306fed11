"""The sheet of a three-center cam."""

from camcore.documents.sheet import Angular, Annotation, Linear, Radial, Sheet, Stroke, Tag
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Line
from camkit.cams.body import Blank
from camkit.cams.three_center import Shape
from camkit.documents.sheets.cam import (
    arc_table,
    cam_cross_section,
    cam_notes,
    cam_plan,
    curve_sizes,
    hole_tables,
    point_table,
    surface_callout,
)


def three_center_sheet(shape: Shape, blank: Blank, sense: int, stamp: str) -> Sheet:
    named = shape.arcs(sense)
    arcs = {name: arc for arc, name in named}
    outline, units = shape.outline(sense), blank.units
    a, b = arcs["nose A"].center, arcs["nose B"].center
    annotations: list[Annotation] = [
        Linear(outline.extreme(-1j), outline.extreme(1j), -sense, fit="g6"),
        Angular(arcs["high dwell"]),
        *(
            Radial(arc, prefix="" if "dwell" in name else "2 × ")
            for name, arc in arcs.items()
            if arc.radius and name[-1] != "B"
        ),
        *(Tag(point, name) for point, name in ((a, "A"), (b, "B"))),
        surface_callout(outline),
    ]
    construction = Stroke([Line(0j, a), Line(a, b)], "center")
    part = blank.part(outline)
    notes = [
        f"The width and its fit hold in every direction. OA = OB = {units.text(shape.side)}.",
        *cam_notes(blank, part, "Profile", max(0.01, round(shape.width / 4000, 2))),
    ]
    names = [name if arc.radius else f"{name} (corner)" for arc, name in named]
    return Sheet(
        part,
        f"Three-center cam {shape.modification}",
        cam_plan(blank, outline, sense, [construction], annotations),
        cam_cross_section(blank, outline, letter="C"),
        notes=notes,
        tables=[arc_table("Arcs", [arc for arc, _ in named], names, units), *hole_tables(blank)],
        stamp=stamp,
    )


def smooth_sheet(shape: Shape, blank: Blank, outline: Contour, sense: int, stamp: str) -> Sheet:
    dwell = next(arc for arc, name in shape.arcs(sense) if name == "high dwell")
    width = Linear(outline.extreme(-1j), outline.extreme(1j), -sense, fit="g6")
    annotations = [width, Angular(dwell), *curve_sizes(outline, overall=False), surface_callout(outline)]
    part = blank.part(outline)
    notes = [
        "The width and its fit hold in every direction. The flanks are smooth curves, not arcs.",
        *cam_notes(blank, part, "Profile", max(0.01, round(shape.width / 4000, 2))),
    ]
    tables = [*hole_tables(blank), point_table(outline, blank.units, "Profile")]
    plan = cam_plan(blank, outline, sense, [], annotations)
    return Sheet(
        part, "Constant-width cam without jumps", plan, cam_cross_section(blank, outline), None, notes, tables, stamp
    )
