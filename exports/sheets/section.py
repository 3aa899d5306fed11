"""The hatched section. It is worked out in a plane whose x runs along the cut, and whose y is the part's z."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import shapely

from camcore.documents.sheet import Section
from camcore.drilling import Drill
from camcore.footprints import placed, polygon, slices
from camcore.part import Part, Pocket
from exports.sheets.marks import Hatch, Mark, extent, polyline
from exports.sheets.placing import annotate
from exports.sheets.views import OVERSHOOT, titled

_SLIVER = 1e-4  # mm of paper
_PLANE, _BEHIND = shapely.LineString([(-1e9, 0), (1e9, 0)]), shapely.box(-1e9, -1e9, 1e9, 0)


def section_view(part: Part, section: Section, scale: float) -> list[Mark]:
    # Turned so that the cut lies along the real axis and what lies behind it has a negative imaginary part.
    turn = -1j if section.along == "y" else 1
    layers = [
        (bottom * scale, top * scale, _turned(region, turn * scale))
        for bottom, top, region in slices(part, 0.002 / scale)
    ]
    in_plane, behind, creases = _chamfers(part, turn, scale)
    if part.tracks:  # only the cut is drawn of them: behind it they wind away
        notches = shapely.union_all(list(_notches(part, turn, scale)))
        in_plane, behind = in_plane.union(notches), behind.union(notches)
    boxes = [box for bottom, top, region in layers for box in _boxes(region.intersection(_PLANE), bottom, top)]
    whole = _less(shapely.union_all(boxes), in_plane)
    cut = _less(whole, shapely.union_all([_drilled(drill, turn, scale) for drill in part.drills]))
    seen = [line.difference(whole.buffer(-1e-6)) for line in (*_edges_behind(layers, behind), *creases)]
    edges = shapely.line_merge(shapely.union_all([*seen, cut.boundary, whole.boundary], grid_size=1e-6)).simplify(1e-5)

    def on_paper(geometry: shapely.Geometry) -> list[complex]:
        along, z = shapely.get_coordinates(geometry).T
        return (z + 1j * along if section.along == "y" else along - 1j * z).tolist()

    marks: list[Mark] = [polyline(on_paper(line), "outline") for line in shapely.get_parts(edges)]
    if not cut.is_empty:
        marks.append(Hatch([on_paper(ring) for ring in shapely.get_rings(shapely.get_parts(cut))]))
    for thread in _threads(part, turn, scale):
        marks += [polyline(on_paper(line)) for line in shapely.get_parts(thread.intersection(cut)) if line.length]
    for axis in section.axes:
        ends = [(axis * scale, part.bottom * scale - OVERSHOOT), (axis * scale, part.top * scale + OVERSHOOT)]
        marks.append(polyline(on_paper(shapely.LineString(ends)), "center"))
    for drill in part.drills:
        start, end = drill.start * turn * scale, drill.end * turn * scale
        if max(abs(start.imag), abs(end.imag)) < 1e-6:
            ends = [(start.real, drill.z * scale), (end.real + np.sign((end - start).real) * 2, drill.z * scale)]
            marks.append(polyline(on_paper(shapely.LineString(ends)), "center"))
    low, high = extent(marks)
    title = f"{section.letter}–{section.letter}"
    return titled(annotate(marks, section.annotations, scale, part.units), title, (low + high).real / 2)


def _less(metal: shapely.Geometry, taken: shapely.Geometry) -> shapely.Geometry:
    """Without the slivers that rounding leaves along the edges that they share."""
    if taken.is_empty:
        return metal
    return metal.difference(taken).buffer(-_SLIVER, join_style="mitre").buffer(_SLIVER, join_style="mitre")


def _turned(region: shapely.Geometry, factor: complex) -> shapely.Geometry:
    return placed(region, np.array(factor), np.array(0j))[0]


def _chamfers(
    part: Part, turn: complex, scale: float
) -> tuple[shapely.Geometry, shapely.Geometry, list[shapely.Geometry]]:
    """What they take from the cut and from the outline behind it, and their own edges."""
    in_plane, behind, creases = (list[shapely.Geometry]() for _ in range(3))
    for sink in part.countersinks:
        radius, depth, face = sink.radius * scale, sink.depth * scale, sink.face * scale
        end = face + sink.inward * depth
        in_plane.append(
            shapely.Polygon([(-radius, face), (radius, face), (radius - depth, end), (depth - radius, end)])
        )
        bore = abs(sink.opening.edges[0].start) * scale
        z = face + sink.inward * (radius - bore)
        creases.append(shapely.LineString([(-bore, z), (bore, z)]))
    for block in part.blocks:
        for size, face, inward in zip(block.chamfers, (block.bottom, block.top), (1, -1), strict=True):
            if not size:
                continue
            outer = _turned(polygon(block.outline, 0.002 / scale), turn * scale)
            z, deep = face * scale, (face + inward * size) * scale
            ends = []
            for taken, seen in ((in_plane, _PLANE), (behind, _BEHIND)):
                wide, narrow = (own.intersection(seen).bounds[::2] for own in (outer, outer.buffer(-size * scale)))
                for far, near, way in zip(wide, narrow, (-1e-4, 1e-4), strict=True):
                    taken.append(shapely.Polygon([(near, z), (far, deep), (far + way, deep), (far + way, z)]))
                ends.append(wide)
            creases += [
                shapely.LineString([(a, deep), (b, deep)]) for a, b in zip(*ends, strict=True) if abs(a - b) > 0.01
            ]
    return shapely.union_all(in_plane), shapely.union_all(behind), creases


def _notches(part: Part, turn: complex, scale: float) -> Iterator[shapely.Geometry]:
    """What a drum's tracks take from the cut. Each reaches a little out into the air."""
    for track, way in product(part.tracks, (1, -1)):
        points = track.section(cmath.phase(way / turn))
        beyond = (points.real >= track.rim - 1e-9) + 1j * (points.imag == track.top)
        points = (points + 1e-3 * beyond) * scale
        yield shapely.make_valid(shapely.Polygon(np.column_stack([way * points.real, points.imag])))


def _threads(part: Part, turn: complex, scale: float) -> Iterator[shapely.Geometry]:
    """The outline of each that lies in the cut."""
    for cut in part.cuts:
        circle = cut.outline.as_circle if cut.thread else None
        if cut.thread and circle and abs((center := circle.center * turn * scale).imag) < 1e-6:
            radius, bottom, top = cut.thread.diameter / 2 * scale, cut.bottom, cut.top
            if isinstance(cut, Pocket):
                bottom, top = (bottom + cut.thread.runout, top) if cut.on_top else (bottom, top - cut.thread.runout)
            yield shapely.box(center.real - radius, bottom * scale, center.real + radius, top * scale).boundary
    for drill in part.drills:
        if drill.thread and (shape := _drilled(replace(drill, diameter=drill.thread.diameter), turn, scale)).area:
            yield shape.boundary


def _edges_behind(
    layers: Sequence[tuple[float, float, shapely.Geometry]], chamfers: shapely.Geometry
) -> list[shapely.Geometry]:
    """The outline of what lies behind the cutting plane, and the steps in it. Each layer has its bottom and top."""
    behind = [(bottom, top, region.intersection(_BEHIND)) for bottom, top, region in layers]
    silhouette = shapely.union_all([box for bottom, top, region in behind for box in _boxes(region, bottom, top)])
    edges = [_less(silhouette, chamfers).boundary]
    for (_, z, lower), (_, _, upper) in pairwise(behind):
        # A step between two layers shows only where the metal that they share does not stand before it.
        step, shared = lower.symmetric_difference(upper).buffer(-0.01), lower.intersection(upper)
        level = shapely.LineString([(-1e9, z), (1e9, z)])
        ledges = shapely.union_all([box.boundary for box in _boxes(step, z, z + 1)]).intersection(level)
        edges.append(ledges.difference(shapely.union_all(_boxes(_front(shared, step), z - 1, z + 1))))
    return edges


def _drilled(drill: Drill, turn: complex, scale: float) -> shapely.Geometry:
    """What the cutting plane meets of a cross hole that lies in it or stands square to it."""
    start, end = drill.start * turn * scale, drill.end * turn * scale
    radius, z = drill.diameter * scale / 2, drill.z * scale
    if max(abs(start.imag), abs(end.imag)) < 1e-6:
        return shapely.box(start.real, z - radius, end.real, z + radius)
    if abs(start.real - end.real) < 1e-6 and start.imag * end.imag < 0:
        return shapely.Point(start.real, z).buffer(radius)
    return shapely.Polygon()


def _boxes(geometry: shapely.Geometry, bottom: float, top: float) -> list[shapely.Geometry]:
    """The stretch along the cut that each piece of it covers, between two heights."""
    spans = [np.round(piece.bounds, 6) for piece in shapely.get_parts(geometry) if not piece.is_empty]
    return [
        shapely.box(span[0], round(bottom, 6), span[2], round(top, 6)) for span in spans if span[2] - span[0] > 1e-3
    ]


def _front(metal: shapely.Geometry, step: shapely.Geometry) -> shapely.Geometry:
    """Upright lines, one beside the other, along which the metal is nearer the cutting plane than the step."""
    if step.is_empty or metal.is_empty:
        return shapely.Polygon()
    edges = np.linspace(step.bounds[0], step.bounds[2], 161)
    strips = shapely.box(edges[:-1], -1e9, edges[1:], 0)
    near, other = (shapely.bounds(shapely.intersection(strips, shape))[:, 3] for shape in (metal, step))
    return shapely.union_all(strips[near > np.nan_to_num(other, nan=-np.inf) + 0.02])
