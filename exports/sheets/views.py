"""The plan and the hatched section, at a scale, with their annotations in place."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from camcore.documents.sheet import Plan, Section, Stroke, Tag
from camcore.drilling import Drill
from camcore.footprints import placed, slices
from camcore.part import Part
from camcore.units import Units
from exports.sheets.marks import Hatch, Mark, Text, arrowhead, extent, polyline
from exports.sheets.placing import annotate

_OVERSHOOT = 3.0  # of a centre line past its feature
_TITLE = 4.0
_PLANE, _BEHIND = shapely.LineString([(-1e9, 0), (1e9, 0)]), shapely.box(-1e9, -1e9, 1e9, 0)


def plan_view(plan: Plan, scale: float, units: Units, section: Section | None = None) -> list[Mark]:
    marks: list[Mark] = [
        Stroke([segment.placed(scale) for segment in stroke.segments], stroke.pen) for stroke in plan.strokes
    ]
    low, high = extent(marks)
    low, high = low - _OVERSHOOT * (1 + 1j), high + _OVERSHOOT * (1 + 1j)
    low = complex(min(low.real, -_OVERSHOOT), min(low.imag, -_OVERSHOOT))
    high = complex(max(high.real, _OVERSHOOT), max(high.imag, _OVERSHOOT))
    letters = []
    if section:
        marks += [polyline([low.real, high.real], "center"), polyline([low.imag * 1j, high.imag * 1j], "center")]
        ends = (low.imag * 1j, high.imag * 1j) if section.along == "y" else (complex(low.real), complex(high.real))
        for end in ends:
            looking = 1 + 0j if section.along == "y" else -1j
            marks += _cutting_plane(end, looking)
            letters.append(Tag((end + 3 * end / abs(end) - 7 * looking) / scale, section.letter, 3.5))
    for center, radius in plan.centers:
        arm = radius * scale + 2
        marks += [polyline([center * scale - way, center * scale + way], "center") for way in (arm, arm * 1j)]
    return _titled(annotate(marks, [*letters, *plan.annotations], scale, units), plan.title, (low + high).real / 2)


def _cutting_plane(end: complex, looking: complex) -> list[Mark]:
    outward = end / abs(end)
    foot = end + 3 * outward
    return [
        polyline([end + 0.5 * outward, end + 4.5 * outward], "heavy"),
        polyline([foot - 7 * looking, foot]),
        arrowhead(foot, looking),
    ]


def section_view(part: Part, section: Section, scale: float) -> list[Mark]:
    # Turned so that the cut lies along the real axis and what lies behind it has a negative imaginary part.
    turn = -1j if section.along == "y" else 1
    layers = [
        (bottom * scale, top * scale, placed(r, np.array(turn * scale), np.array(0j))[0])
        for bottom, top, r in slices(part, 0.002 / scale)
    ]
    whole = shapely.union_all(
        [box for bottom, top, region in layers for box in _boxes(region.intersection(_PLANE), bottom, top)]
    )
    cut = whole.difference(shapely.union_all([_drilled(drill, turn, scale) for drill in part.drills]))
    seen = [line.difference(whole.buffer(-1e-6)) for line in _edges_behind(layers)]
    edges = shapely.line_merge(shapely.union_all([*seen, cut.boundary, whole.boundary], grid_size=1e-6)).simplify(1e-5)

    def on_paper(geometry: shapely.Geometry) -> list[complex]:
        along, z = shapely.get_coordinates(geometry).T
        return (z + 1j * along if section.along == "y" else along - 1j * z).tolist()

    marks: list[Mark] = [polyline(on_paper(line), "outline") for line in shapely.get_parts(edges)]
    if not cut.is_empty:
        marks.append(Hatch([on_paper(ring) for ring in shapely.get_rings(shapely.get_parts(cut))]))
    heights = [z * scale for prism in part.blocks for z in (prism.bottom, prism.top)]
    for axis in section.axes:
        ends = [(axis * scale, min(heights) - _OVERSHOOT), (axis * scale, max(heights) + _OVERSHOOT)]
        marks.append(polyline(on_paper(shapely.LineString(ends)), "center"))
    low, high = extent(marks)
    return _titled(
        annotate(marks, section.annotations, scale, part.units),
        f"{section.letter}–{section.letter}",
        (low + high).real / 2,
    )


def _edges_behind(layers: Sequence[tuple[float, float, shapely.Geometry]]) -> list[shapely.Geometry]:
    """The outline of what lies behind the cutting plane, and the steps in it. Each layer has its bottom and top."""
    behind = [(bottom, top, region.intersection(_BEHIND)) for bottom, top, region in layers]
    edges = [shapely.union_all([box for bottom, top, region in behind for box in _boxes(region, bottom, top)]).boundary]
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


def _titled(marks: list[Mark], title: str, middle: float) -> list[Mark]:
    if not title:
        return marks
    return [*marks, Text(complex(middle, extent(marks)[1].imag + 4), title, _TITLE, align=0.5)]
