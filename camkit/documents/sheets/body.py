"""How a cam's sheet shows its body: the bore with its datums, the hub, holes, set screw and chamfers."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from camcore.chamfers import inside
from camcore.documents.hiding import seen_and_hidden
from camcore.documents.sheet import Angular, Annotation, Callout, Datum, Frame, Linear, Pen, Radial, Section, Stroke
from camcore.documents.table import Table
from camcore.footprints import polygon, region
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Line
from camcore.part import Part
from camcore.units import Units, fixed
from camkit.cams.body import Blank, Drilling
from linkages.parts.drawing import keyway_sizes

_MOST_PATTERNS = 8  # that get a leader; the table of holes has them all


def datums(blank: Blank) -> str:
    """A is a face, B the bore, and C its keyway or flat."""
    return "ABC"[: 1 + bool(blank.bore) + bool(blank.seat)]


def _circle(center: complex, diameter: float) -> Arc:
    return Arc(center, diameter / 2, 0.0, math.tau)


def body_strokes(blank: Blank, outline: Contour, from_top: bool = True) -> list[Stroke]:
    """As they lie seen from +Z. `from_top` only says which face hides the other."""

    def pen(on_top: bool) -> Pen:
        return "outline" if on_top == from_top else "hidden"

    hub = [Contour.circle(0j, blank.hub_radius)] if blank.hub else []
    hub_shows = blank.hub is not None and blank.hub.on_top == from_top
    strokes = seen_and_hidden(outline.edges, hub if hub_shows else [])
    strokes += [stroke for rim in hub for stroke in seen_and_hidden(rim.edges, [] if hub_shows else [outline])]
    if size := blank.chamfers.outline:
        strokes.append(Stroke(inside(outline, size).edges))
    if hub_shows and blank.chamfers.hub:
        strokes.append(Stroke([_circle(0j, 2 * (blank.hub_radius - blank.chamfers.hub))]))
    strokes += bore_strokes(blank, from_top)
    for hole in blank.holes:
        at, own = hole.circle.center, pen(hole.on_top) if hole.depth else "outline"
        strokes.append(Stroke([_circle(at, hole.thread.drill) if hole.thread else hole.circle], own))
        if hole.thread:  # three quarters of a circle, to ISO 6410
            strokes.append(
                Stroke([Arc(at, hole.circle.radius, 1.4, 1.5 * math.pi)], "thin" if own == "outline" else own)
            )
        if hole.counterbore:
            strokes.append(Stroke([_circle(at, hole.counterbore.diameter)], pen(hole.on_top)))
    if (screw := blank.set_screw) and blank.opening:
        way, radius = cmath.rect(1, screw.angle), screw.thread.drill / 2
        first, last = (math.sqrt(own**2 - radius**2) for own in (abs(blank.opening.crossing(way)), blank.hub_radius))
        sides = [Line(way * complex(first, side), way * complex(last, side)) for side in (radius, -radius)]
        strokes += [Stroke(sides, "hidden"), Stroke([Line(0j, 1.15 * way * blank.hub_radius)], "center")]
    return strokes


def bore_strokes(blank: Blank, from_top: bool = True) -> list[Stroke]:
    strokes = [Stroke(blank.opening.edges)] if blank.opening else []
    if step := blank.step:
        strokes.append(Stroke([_circle(0j, step.diameter)], "outline" if step.on_top == from_top else "hidden"))
    for sink in blank.countersinks:
        if (sink.inward < 0) == from_top:
            rim = seen_and_hidden([_circle(0j, 2 * sink.radius)], [sink.opening])
            strokes += [stroke for stroke in rim if stroke.pen == "outline"]
    return strokes


def bore_sizes(blank: Blank) -> Iterator[Annotation]:
    if not (blank.opening and blank.bore):
        return
    arc, *flat = blank.opening.edges
    assert isinstance(arc, Arc)
    square = Frame("square", blank.demands.squareness, "A", makes="B")
    yield Radial(arc, diameter=True, fit=blank.demands.bore_fit, below=[square])
    if blank.keyway:
        yield from keyway_sizes(blank.keyway, blank.material.accuracy, "C")
    elif blank.flat:
        way = cmath.rect(1, blank.flat.angle)
        yield Linear(-way * blank.bore / 2, flat[0].start, 1j * way, fit=blank.material.accuracy.suit("H9"))
        yield Datum([flat[0].point(t) for t in (0.7, 0.3, 0.85)], -way, "C")
    if seat := blank.seat:
        yield from _off_the_axes(seat.angle, blank.bore / 2)


def _off_the_axes(angle: float, radius: float) -> Iterator[Angular]:
    from_axis = math.remainder(angle, math.pi / 2)
    if abs(from_axis) > 1e-9:
        yield Angular(Arc(0j, radius, angle - from_axis, from_axis))


def mounting_sizes(blank: Blank) -> Iterator[Annotation]:
    """Of the holes and the set screw."""
    units, patterns = blank.units, dict[int, list[Drilling]]()
    for hole in blank.holes:
        patterns.setdefault(hole.pattern, []).append(hole)
    for first, *others in list(patterns.values())[:_MOST_PATTERNS]:
        times, below = f"{1 + len(others)} × " if others else "", list[str | Frame]()
        deep = f" × {units.value(first.depth)} deep" if first.depth else ""
        if first.thread and first.drilled_depth:
            below.append(f"drill Ø{units.value(first.thread.drill)} × {units.value(first.drilled_depth)} deep")
        if first.counterbore:
            below.append(f"counterbore {_counterbore(first, units)} deep")
        if (start := _start_of(first, blank)) != "top face":
            below.append(f"from the {start}")
        below.append(Frame("position", blank.demands.position, datums(blank)))
        if first.thread:
            rims = [own.circle.point(t) for own in (first, *others)[:6] for t in (0.375, 0.625, 0.875)]
            yield Callout(rims, f"{times}{first.thread.name}{deep}", below=below)
        else:
            yield Radial(first.circle, diameter=True, prefix=times, suffix=deep, below=below)
    if screw := blank.set_screw:
        rim = [cmath.rect(blank.hub_radius, screw.angle)]
        yield Callout(rim, f"{screw.thread.name} for a set screw")
        if not blank.seat or abs(math.remainder(blank.seat.angle - screw.angle, math.tau)) > 1e-9:
            yield from _off_the_axes(screw.angle, blank.hub_radius)


def _start_of(hole: Drilling, blank: Blank) -> str:
    """The face that its depths count from."""
    is_in_the_hub = blank.hub and blank.hub.on_top == hole.on_top and abs(hole.circle.center) < blank.hub_radius
    if is_in_the_hub and (hole.depth or hole.counterbore):
        return "hub's end"
    return "top face" if hole.on_top else "bottom face"


def _counterbore(hole: Drilling, units: Units) -> str:
    return (
        f"Ø{units.value(hole.counterbore.diameter)} × {units.value(hole.counterbore.depth)}" if hole.counterbore else ""
    )


def cross_section(blank: Blank, part: Part, annotations: Sequence[Annotation] = ()) -> Section:
    """Its points are z + iy."""
    (bottom, top), chamfers, units, outline = blank.span(), blank.chamfers, blank.units, part.outline
    lowest, high = outline.extreme(-1j), outline.crossing(1j)
    if lowest.real < 0:  # which is cut away
        ring = outline.points(1e-4)
        lowest = 1j * min(outline.crossing(-1j).imag, ring[ring.real >= 0].imag.min())
    low = (lowest.imag + chamfers.outline) * 1j
    cores = [track.floor for track in part.tracks if track.top is not None]  # all that an end cam has on top
    corners = {0.0: low, blank.thickness: blank.thickness + (-1j * cores[0] if cores else low)}
    notes: list[Annotation] = [Linear(corners[0.0], corners[blank.thickness], -1j), *annotations]
    # The face that the cam lies on is the one without the hub.
    plain, outward = (blank.thickness, 1) if blank.hub and not blank.hub.on_top else (0.0, -1)
    if part.tracks and outward > 0:  # but a drum's heights count from its bottom face, also round a hub
        rims = [
            way * (blank.hub_radius + share * (high.imag - blank.hub_radius))
            for share in (0.5, 0.75, 0.25)
            for way in (1j, -1j)
        ]
        notes.append(Datum(rims, -1, "A"))
    else:
        notes.append(Datum([plain + 1j * y for y in _on_the_face(blank, part, outward > 0)], outward, "A"))
    if blank.hub:
        end, rim = top if outward < 0 else bottom, blank.hub_radius * 1j
        side = end + outward * chamfers.hub
        notes.append(Linear(corners[plain], end - rim + chamfers.hub * 1j, -1j))
        chamfer = f", chamfer {units.value(chamfers.hub)} × 45°" if chamfers.hub else ""
        notes.append(Linear(side - rim, side + rim, -outward, prefix="Ø", suffix=chamfer))
        if blank.set_screw:
            notes.append(_set_screw_height(blank, end))
    if step := blank.step:
        (face, inward), rim = (top, -1) if step.on_top else (bottom, 1), step.diameter / 2 * 1j
        floor = face + inward * step.depth
        deep = f" × {units.value(step.depth)} deep"
        notes.append(Linear(floor - rim, floor + rim, -inward, blank.demands.bore_fit, "Ø", deep))
    if chamfers.bore:
        half = chamfers.bore / 2
        points = [
            sink.face + sink.inward * half + side * (sink.radius - half)
            for sink in blank.countersinks
            for side in (1j, -1j)
        ]
        on_metal = [point for point in points if not (blank.opening and blank.opening.contains(1j * point.imag))]
        notes.append(Callout(on_metal or points, f"{units.value(chamfers.bore)} × 45°, both ends"))
    if size := chamfers.outline:
        edges = [
            z + y
            for z in (size / 2, blank.thickness - size / 2)
            for y in (high - size / 2 * 1j, outline.crossing(-1j) + size / 2 * 1j)
        ]
        notes.append(Callout(edges, f"{units.value(size)} × 45°, both edges"))
    return Section("y", notes)


def _set_screw_height(blank: Blank, end: float) -> Annotation:
    assert blank.set_screw
    z, (thread, angle, from_end) = blank.set_screw_height, blank.set_screw
    if abs(math.cos(angle)) < 1e-9:  # it lies in the cut
        rim = math.copysign(1, math.sin(angle)) * 1j
        return Linear(end + rim * (blank.hub_radius - blank.chamfers.hub), z + rim * blank.hub_radius, rim)
    rims = [complex(z, side * blank.hub_radius) for side in (1, -1)]
    return Callout(rims, f"{thread.name} at {blank.units.value(from_end)} from the end")


def _on_the_face(blank: Blank, part: Part, on_top: bool) -> list[float]:
    """Heights along the cut at which that face has no opening, those furthest from any first."""
    z = blank.thickness - 1e-6 if on_top else 0.0
    hollows = shapely.union_all([region(cut, 0.05) for cut in part.at(z)[1]])
    face = polygon(part.outline, 0.05).buffer(-blank.chamfers.outline).difference(hollows)
    heights = np.linspace(part.outline.crossing(1j).imag, part.outline.crossing(-1j).imag, 41)[1:-1]
    places = shapely.points(0, heights)
    room = np.where(shapely.contains(face, places), shapely.distance(face.boundary, places), -1)
    return heights[np.argsort(-np.minimum(room, np.ptp(heights) / 15).round(6), kind="stable")[:12]].tolist()


def hole_tables(blank: Blank) -> list[Table]:
    units, are_plain, rows = blank.units, all(hole.is_plain for hole in blank.holes), []
    for count, hole in enumerate(blank.holes, 1):
        at, size = hole.circle.center, hole.thread.name if hole.thread else length_cell(2 * hole.circle.radius, units)
        more = (units.value(hole.depth) if hole.depth else "through", _counterbore(hole, units), _start_of(hole, blank))
        rows.append(
            (str(count), length_cell(at.real, units), length_cell(at.imag, units), size, *(() if are_plain else more))
        )
    columns = ("No.", "X", "Y", "Ø", *(() if are_plain else ("Depth", "Counterbore", "From")))
    return [Table(f"{'Through holes' if are_plain else 'Holes'}, {units.symbol} from O", columns, rows)] if rows else []


def length_cell(value: float, units: Units) -> str:
    return fixed(value / units.mm, units.decimals + 1)
