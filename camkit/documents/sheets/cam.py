"""What the sheet of every cam shows: its body, its timing mark, and its table of arcs."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from camcore.documents.hiding import seen_and_hidden
from camcore.documents.sheet import Angular, Annotation, Callout, Linear, Plan, Radial, Rotation, Section, Stroke, Tag
from camcore.documents.table import Table
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Circular, Line
from camcore.part import Part
from camcore.units import Units, fixed, turn_degrees
from camkit.cams.body import Blank

ROUGHNESS = "Ra 0.8"


def cam_plan(
    blank: Blank,
    outline: Contour,
    sense: int,
    strokes: Sequence[Stroke],
    annotations: Sequence[Annotation],
    title: str = "",
) -> Plan:
    """The view from +Z, with the given strokes and annotations added to those of the body."""
    hub = [Contour.circle(0j, blank.hub_radius)] if blank.hub else []
    drawn = [*seen_and_hidden(outline.edges, hub), *strokes, *body_strokes(blank), *(Stroke(c.edges) for c in hub)]
    notes: list[Annotation] = [*annotations, Rotation(sense), Tag(0j, "O"), *_body_annotations(blank)]
    mark = timing_mark(blank, outline)
    drawn.append(Stroke(mark.edges, "thin"))
    notes.append(Callout([edge.point(0.5) for edge in mark.edges[::2]], "0° timing mark"))
    return Plan(drawn, notes, title, [(hole.center, hole.radius) for hole, _ in blank.holes])


def body_strokes(blank: Blank) -> list[Stroke]:
    """What goes right through, and so shows on both faces."""
    opening = blank.opening
    return [Stroke([*(opening.edges if opening else ()), *(hole for hole, _ in blank.holes)])]


def timing_mark(blank: Blank, outline: Contour) -> Contour:
    """A small triangle that points at the outline on +Y, or at the rim of a hub that covers it."""
    low = outline.crossing(1j).imag
    size = abs(outline.extreme(1) - outline.extreme(-1)) / 45
    if outline.as_circle:  # a disc has a groove just inside its rim
        size = min(size, 2.0)
    low = max(low, blank.hub_radius)
    size = max(min(size, 0.8 * (low - (blank.bore or 0) / 2)), size / 3)
    return Contour.polygon([1j * low, 1j * (low - size) - size / 2, 1j * (low - size) + size / 2])


def _body_annotations(blank: Blank) -> list[Annotation]:
    notes: list[Annotation] = []
    if keyway := blank.keyway:
        right, left = keyway.corners
        way = keyway.direction
        bore = keyway.contour.edges[0]
        assert isinstance(bore, Arc)
        notes += [
            Radial(bore, diameter=True, fit="H7"),
            Linear(right, left, way, fit="JS9"),
            Linear(-way * keyway.bore / 2, left, 1j * way, fit="H11"),
        ]
        from_mark = math.remainder(keyway.angle - math.pi / 2, math.tau)
        from_axis = math.remainder(from_mark, math.pi / 2)
        if abs(from_axis) > 1e-9:
            notes.append(Angular(Arc(0j, keyway.bore / 2, keyway.angle - from_axis, from_axis)))
    elif blank.bore:
        notes.append(Radial(Arc(0j, blank.bore / 2, 0.0, math.tau), diameter=True, fit="H7"))
    patterns: dict[int, list[Arc]] = {}
    for hole, pattern in blank.holes:
        patterns.setdefault(pattern, []).append(hole)
    for holes in list(patterns.values())[:8]:  # the table of holes has them all
        notes.append(Radial(holes[0], diameter=True, prefix=f"{len(holes)} × " if holes[1:] else ""))
    return notes


def cam_cross_section(
    blank: Blank, outline: Contour, annotations: Sequence[Annotation] = (), letter: str = "A"
) -> Section:
    low = outline.extreme(-1j).imag * 1j
    notes: list[Annotation] = [Linear(low, low + blank.thickness, -1j), *annotations]
    if blank.hub:
        rim = blank.hub_radius * 1j
        notes += [Linear(low, blank.height - rim, -1j), Linear(blank.height - rim, blank.height + rim, 1, prefix="Ø")]
    return Section("y", notes, letter=letter)


def cam_notes(blank: Blank, part: Part, surface: str, tolerance: float, stem: str = "cam") -> list[str]:
    """`surface` names what the follower touches."""
    hardness = f"; {part.material.hardness}" if part.material.hardness else ""
    notes = [
        f"{surface}: {ROUGHNESS} µm{hardness}. Other surfaces Ra 3.2 µm. Break sharp edges.",
        f"{surface} within ±{blank.units.text(tolerance)} of the exact shape in {stem}.dxf, measured from the axis O.",
        "The cam is drawn at angle 0. Engrave the timing mark on the face shown, on the +Y axis.",
    ]
    if not blank.bore:
        notes.append("No bore is specified. The axis O is where the centre lines cross.")
    return notes


def hole_tables(blank: Blank) -> list[Table]:
    units = blank.units
    rows = [
        (str(count), *(_length(value, units) for value in (hole.center.real, hole.center.imag, 2 * hole.radius)))
        for count, (hole, _) in enumerate(blank.holes, 1)
    ]
    return [Table(f"Through holes, {units.symbol} from O", ("No.", "X", "Y", "Ø"), rows)] if rows else []


def arc_table(title: str, segments: Sequence[Circular], names: Sequence[str], units: Units) -> Table:
    def row(segment: Circular, name: str) -> tuple[str, ...]:
        start = _length(segment.start.real, units), _length(segment.start.imag, units)
        if isinstance(segment, Line):
            return name, "", "", "line", "", "", *start
        circle = (_length(value, units) for value in (segment.center.real, segment.center.imag, segment.radius))
        angles = (fixed(turn_degrees(angle), 4) for angle in (segment.angle, segment.angle + segment.sweep))
        return name, *circle, *angles, *start

    return Table(
        f"{title}, {units.symbol} from O; angles at each centre, ccw from +X",
        ("Arc", "Centre X", "Centre Y", "Radius", "Start, °", "End, °", "Start X", "Start Y"),
        [row(segment, name) for segment, name in zip(segments, names, strict=True)],
        text_columns=1,
    )


def curve_sizes(outline: Contour, overall: bool = True) -> list[Annotation]:
    """For a smooth profile: the radius of each dwell, and its size each way."""
    dwells = {round(e.radius, 6): e for e in outline.edges if isinstance(e, Arc) and abs(e.center) < 1e-9}
    sizes: list[Annotation] = [Radial(arc) for arc in list(dwells.values())[:6]]
    if overall:
        sizes += [Linear(outline.extreme(-way), outline.extreme(way), 1j * way) for way in (1j, -1)]
    return sizes


def point_table(outline: Contour, units: Units, title: str) -> Table:
    """For inspection: the surface every 5° round the axis."""
    ring, degrees = outline.points(1e-6), np.arange(0, 360, 5)
    radii = np.interp(np.radians(degrees), np.angle(ring), np.abs(ring), period=math.tau)
    points = (radii * np.exp(1j * np.radians(degrees))).tolist()
    rows = [
        (str(angle), *(_length(value, units) for value in (abs(p), p.real, p.imag)))
        for angle, p in zip(degrees, points, strict=True)
    ]
    return Table(f"{title}, {units.symbol} from O", ("From +X, °", "Radius", "X", "Y"), rows)


def surface_callout(outline: Contour) -> Callout:
    edges = outline.edges
    picks = [edges[n * len(edges) // 8].point(t) for t in (0.3, 0.7) for n in range(8)]
    return Callout(
        sorted(dict.fromkeys(picks), key=lambda p: -math.sin(cmath.phase(p) + 0.7)), ROUGHNESS, roughness=True
    )


def _length(value: float, units: Units) -> str:
    return fixed(value / units.mm, units.decimals + 1)
