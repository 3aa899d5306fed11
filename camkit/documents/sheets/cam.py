"""What the sheet of every cam shows: its views, its timing mark, what its working surface must be, and its tables."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from camcore.documents.sheet import (
    Annotation,
    Callout,
    Detail,
    Frame,
    Linear,
    Plan,
    Radial,
    Rotation,
    Sheet,
    Stroke,
    Tag,
    Toleranced,
)
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Circular, Line
from camcore.part import Groove, Part
from camcore.units import Units, figures, fixed, number, turn_degrees
from camkit.cams.body import Blank
from camkit.documents.sheets.body import (
    body_strokes,
    bore_sizes,
    bore_strokes,
    cross_section,
    datums,
    hole_tables,
    length_cell,
    mounting_sizes,
)
from camkit.documents.sheets.sizes import toleranced_table
from camkit.schema.design import sense_of
from camkit.studies.cam import AnyCam

_SMALL_BORE = 0.3  # of the cam's size. Its keyway or flat is then dimensioned in a detail.


class Face(NamedTuple):
    """What a family draws on one face, beside the body. On the bottom face it is mirrored."""

    strokes: Sequence[Stroke]
    annotations: Sequence[Annotation]
    details: Sequence[Detail] = ()


def cam_sheet(
    study: AnyCam,
    part: Part,
    stamp: Stamp,
    subtitle: str,
    top: Face,
    notes: Sequence[str],
    tables: Sequence[Table],
    bottom: Face | None = None,
    in_section: Sequence[Annotation] = (),
) -> Sheet:
    blank, outline, sense = study.blank, part.outline, sense_of(study.design)
    mark, size = timing_mark(blank, _top_face(part), bool(part.grooves)), abs(outline.extreme(1) - outline.extreme(-1))
    sizes = [*top.annotations, *mounting_sizes(blank), Rotation(sense), Tag(0j, "O")]
    sizes.append(Callout([edge.point(0.5) for edge in mark.edges[::2]], "0° timing mark"))
    details = list(top.details)
    if blank.seat and blank.bore and blank.bore < _SMALL_BORE * size:
        reach = max([blank.reach, *(own.radius for own in blank.cavities if not own.hole)])
        diameter, *seat = bore_sizes(blank)
        sizes.append(diameter)
        bore = Plan(bore_strokes(blank), seat, centers=[(0j, 1.2 * reach)])
        details.insert(0, Detail("F", 0j, 1.2 * reach, bore))
    else:
        sizes += bore_sizes(blank)
    strokes = [*body_strokes(blank, outline), *top.strokes, Stroke(mark.edges, "thin")]
    centers = [(cavity.center, cavity.radius) for cavity in blank.cavities if cavity.hole]
    plan, back = _ringed(Plan(strokes, sizes, "Top face" if bottom else "", centers), details), None
    if bottom:
        body = [
            Stroke([edge.mirrored() for edge in own.segments], own.pen) for own in body_strokes(blank, outline, False)
        ]
        centers = [(0j, size / 2), *((-at.conjugate(), radius) for at, radius in centers)]
        back = Plan([*body, *bottom.strokes], [*bottom.annotations, Rotation(-sense)], "Bottom face", centers)
        back, details = _ringed(back, bottom.details), [*details, *bottom.details]
    rim, side = outline.extreme(1j), blank.chamfers.outline
    depths = (
        [Linear(side - rim, side + rim, -1, prefix="Ø")] if (part.grooves or part.tracks) and outline.as_circle else []
    )
    section = cross_section(blank, part, [*depths, *map(_depth, part.grooves), *in_section])
    notes, tables = [*_notes(study, part), *notes], [*hole_tables(blank), *tables]
    if study.toleranced:
        tables.append(toleranced_table(study.toleranced, blank.units, "In the machine"))
    return Sheet(part, subtitle, plan, section, back, notes, tables, stamp, details=details)


def _top_face(part: Part) -> Contour:
    """Its outline. That of an end cam is its core's."""
    return next((Contour.circle(0j, track.floor) for track in part.tracks if track.top is not None), part.outline)


def _ringed(plan: Plan, details: Sequence[Detail]) -> Plan:
    rings = [Arc(detail.center, detail.radius, 0.0, math.tau) for detail in details]
    letters = [
        Callout([ring.point((n + 0.5) / 8) for n in range(8)], detail.letter)
        for ring, detail in zip(rings, details, strict=True)
    ]
    return replace(plan, strokes=[*plan.strokes, Stroke(rings, "thin")], annotations=[*plan.annotations, *letters])


def _depth(groove: Groove) -> Linear:
    wall = groove.outline.crossing(1j if groove.on_top else -1j)
    return Linear(wall + groove.bottom, wall + groove.top, wall / abs(wall))


def _notes(study: AnyCam, part: Part) -> list[str]:
    blank, material, surface = study.blank, part.material, "Groove walls" if part.grooves else "Profile"
    if part.grooves and not all(own.recess for own in study.surfaces):
        surface = "Groove walls and rim"
    stem = study.stem_of(part)
    exact = f"{stem}.dxf. Its radii, and all places in the tables, are"
    if part.tracks:
        surface = "Groove walls" if part.tracks[0].top is None else "Working face"
        exact = f"{stem}.step. Z counts from face A, and the roller's places in the tables are"
    demands = [own for own in (_roughness(blank) and f"{_roughness(blank)} µm", material.hardness) if own]
    finish = [f"{surface}: {'; '.join(demands)}."] if demands else []
    if material.is_hardened:
        finish.append("Sizes hold after hardening.")
    if other := material.accuracy.other_roughness:
        finish.append(f"Other surfaces Ra {number(other)} µm.")
    notes = [
        " ".join([*finish, "Break sharp edges."]),
        f"{surface} within ±{blank.units.text(study.profile_tolerance)} of the exact shape in {exact} "
        "theoretically exact.",
        "The cam is drawn at angle 0. Engrave the timing mark on the top face, on the +Y axis.",
    ]
    if study.waviness:
        amplitude = figures(study.waviness / blank.units.mm, 3)
        notes.append(
            f"Waviness: with n waves in a turn, their amplitude is at most {amplitude} / n² {blank.units.symbol}."
        )
    if not blank.bore:
        notes.append("No bore is specified. The axis O is where the centre lines cross.")
    if part.pockets and part.tracks:
        notes.append("No drill point may pass the depth of a blind hole, a counterbore or a step.")
    elif part.pockets:
        notes.append(f"Blind holes, counterbores and steps are not in {stem}.dxf. No drill point may pass their depth.")
    return notes


def _roughness(blank: Blank) -> str:
    return f"Ra {number(blank.demands.roughness)}" if blank.demands.roughness else ""


def surface_demands(study: AnyCam, wall: Contour, name: str = "", places: Sequence[complex] = ()) -> list[Annotation]:
    """The roughness and the tolerance of a working surface."""
    blank, places = study.blank, places or _places_on(wall)
    frame = Frame("profile", 2 * study.profile_tolerance, datums(blank))
    above = name or ("both walls" if study.part and study.part.grooves else "")
    demands: list[Annotation] = [Toleranced(places[::-1], frame, above)]
    return [*demands, Callout(places, _roughness(blank), roughness=True)] if _roughness(blank) else demands


def groove_width(groove: Groove) -> Linear:
    """Across a dwell if there is one, and as far from the centre lines as that allows."""
    outer, inner = groove.contours
    dwells = [edge for edge in inner.edges if isinstance(edge, Arc) and abs(edge.center) < 1e-9]
    edges = sorted(dwells or inner.edges, key=lambda edge: -round(edge.length, 6))[:60]
    places = [(edge.point(t), edge.tangent(t)) for edge in edges for t in (0.2, 0.5, 0.8)]
    at, along = max(
        places, key=lambda place: round(math.sin(2 * cmath.phase(place[0])) ** 2 - place[0].imag / abs(place[0]) / 9, 6)
    )
    width = groove.fits[0].size if groove.fits else min(edge.distance(at) for edge in outer.edges)
    return Linear(at, at - 1j * along * width, along, fit=groove.fits[0].name if groove.fits else "", direct=True)


def timing_mark(blank: Blank, outline: Contour, has_grooves: bool = False) -> Contour:
    """A small triangle that points at the outline on +Y, or at the rim of a hub that leaves it no room."""
    low = outline.crossing(1j).imag
    size = abs(outline.extreme(1) - outline.extreme(-1)) / 45
    if outline.as_circle or has_grooves:  # a disc has a groove just inside its rim
        size = min(size, 2.0)
    low -= blank.chamfers.outline
    if blank.hub and blank.hub.on_top and low - size < blank.hub_radius:
        low = blank.hub_radius - blank.chamfers.hub
    size = max(min(size, 0.8 * (low - (blank.bore or 0) / 2)), size / 3)
    return Contour.polygon([1j * low, 1j * (low - size) - size / 2, 1j * (low - size) + size / 2])


def arc_table(title: str, segments: Sequence[Circular], names: Sequence[str], units: Units) -> Table:
    def row(segment: Circular, name: str) -> tuple[str, ...]:
        start = length_cell(segment.start.real, units), length_cell(segment.start.imag, units)
        if isinstance(segment, Line):
            return name, "", "", "line", "", "", *start
        circle = (length_cell(value, units) for value in (segment.center.real, segment.center.imag, segment.radius))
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
        (str(angle), *(length_cell(value, units) for value in (abs(p), p.real, p.imag)))
        for angle, p in zip(degrees, points, strict=True)
    ]
    return Table(f"{title}, {units.symbol} from O", ("From +X, °", "Radius", "X", "Y"), rows)


def _places_on(wall: Contour) -> list[complex]:
    edges = wall.edges
    picks = [edges[n * len(edges) // 8].point(t) for t in (0.3, 0.7) for n in range(8)]
    return sorted(dict.fromkeys(picks), key=lambda p: -math.sin(cmath.phase(p) + 0.7))
