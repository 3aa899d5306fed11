"""An entity of a DXF as lines and arcs in the XY plane. A spline or an ellipse becomes fine chords."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.entities import Ellipse, Spline
from ezdxf.entities.boundary_paths import ArcEdge, EllipseEdge, LineEdge, PolylinePath
from ezdxf.math import BSpline, closed_uniform_bspline
from scipy.interpolate import CubicSpline

from camcore.arrays import cross
from camcore.documents.drawn import Edge, Style
from camcore.geometry.segments import Arc, Circular, Line
from exports.readers.dxf_visible import Shown

_CURVE_TOLERANCE = 5e-6  # of a curve's size
_FEWEST_CHORDS = 16  # of a curve, so that even a short or a flat one is fitted as a curve
_TEXT_BOX = 8  # the flag of a hatch's boundary round a text


def figures_of(shown: Shown) -> list[list[Edge]]:
    """Each runs from end to end. An entity that stands out of the plane gives none."""
    entity, kind, layer, style = shown
    dxf = entity.dxf
    if kind == "LINE":
        return [[Edge(Line(point_of(dxf.start), point_of(dxf.end)), layer, False, style)]]
    if kind in ("SPLINE", "ELLIPSE"):
        return [_curve(entity, layer, style)]
    facing = 1.0
    if "extrusion" in vars(dxf) and not (kind == "POLYLINE" and entity.is_3d_polyline):
        facing = dxf.extrusion.normalize().z
    if abs(facing) < 1 - 1e-9:
        return []
    if kind in ("HATCH", "MPOLYGON"):
        figures = [figure for path in entity.paths for figure in _boundary(path, layer)]
    else:
        figures = [[Edge(segment, layer, False, style) for segment in _planar(entity, kind)]]
    if facing < 0:
        return [[edge._replace(segment=edge.segment.mirrored()) for edge in figure] for figure in figures]
    return figures


def point_of(vector: Any) -> complex:
    return complex(vector[0], vector[1])


def _planar(entity: Any, kind: str) -> Iterable[Circular]:
    """In the entity's own frame."""
    dxf = entity.dxf
    if kind == "CIRCLE":
        return _arc(dxf.center, dxf.radius, 0, 360)
    if kind == "ARC":
        return _arc(dxf.center, dxf.radius, dxf.start_angle, dxf.end_angle)
    if kind == "LWPOLYLINE":
        vertices = [(complex(x, y), float(bulge)) for x, y, _, _, bulge in entity.lwpoints]
    else:
        drawn = (v for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT)
        vertices = [(point_of(vertex.dxf.location), vertex.dxf.bulge) for vertex in drawn]
    return _bulged(vertices + vertices[:1] if entity.is_closed else vertices)


def _arc(center: Any, radius: float, start: float, end: float) -> list[Circular]:
    if start == end:
        return []
    return [Arc(point_of(center), abs(radius), math.radians(start), math.radians((end - start) % 360 or 360))]


def _bulged(vertices: Sequence[tuple[complex, float]]) -> Iterator[Circular]:
    for (first, bulge), (last, _) in pairwise(vertices):
        if abs(bulge) < 1e-9 or first == last:
            yield Line(first, last)
        else:
            # A bulge is tan(sweep/4). The centre lies cot(sweep/2) half chords to the left of the chord's middle.
            center = (first + last) / 2 + 0.25j * (last - first) * (1 / bulge - bulge)
            yield Arc(center, abs(first - center), cmath.phase(first - center), 4 * math.atan(bulge))


def _boundary(path: Any, layer: str) -> Iterator[list[Edge]]:
    """Of a hatch, in its own frame."""

    def edges(segments: Iterable[Circular]) -> list[Edge]:
        return [Edge(segment, layer, False, Style.FILL) for segment in segments]

    if path.path_type_flags & _TEXT_BOX:
        return
    if isinstance(path, PolylinePath):
        vertices = [(complex(x, y), bulge) for x, y, bulge in path.vertices]
        yield edges(_bulged(vertices + vertices[:1]))
        return
    for own in path.edges:
        if isinstance(own, LineEdge):
            yield edges([Line(point_of(own.start), point_of(own.end))])
        elif isinstance(own, ArcEdge):  # ezdxf gives the angles ccw, whichever way it runs
            yield edges(_arc(own.center, own.radius, own.start_angle, own.end_angle))
        elif isinstance(own, EllipseEdge):
            yield _curve(Ellipse.new(dxfattribs=own.construction_tool().dxfattribs()), layer, Style.FILL)
        else:
            spline = Spline.new()
            spline.apply_construction_tool(own.construction_tool())
            yield _curve(spline, layer, Style.FILL)


def _curve(entity: Any, layer: str, style: Style) -> list[Edge]:
    if entity.dxftype() == "SPLINE":
        points, sampled = _spline(entity)
    else:
        tool = entity.construction_tool()
        center, size = point_of(tool.center), tool.major_axis.magnitude
        if abs(tool.ratio - 1) < 1e-9 and abs(tool.extrusion.normalize().z) > 1 - 1e-9:
            start, sweep = cmath.phase(point_of(tool.start_point) - center), tool.param_span
            return [Edge(Arc(center, size, start, math.copysign(sweep, tool.extrusion.z)), layer, False, style)]
        chords = tool.flattening(max(2 * size, 1e-9) * _CURVE_TOLERANCE, _FEWEST_CHORDS)
        points, sampled = [point_of(point) for point in chords], True
    return [Edge(Line(first, last), layer, sampled, style) for first, last in pairwise(points)]


def _spline(entity: Any) -> tuple[list[complex], bool]:
    """Its points, and whether it curves between them. Some programs write even straight lines as splines."""
    if entity.closed and not entity.control_point_count() and entity.fit_point_count() > 2:
        return _closed_through([point_of(point) for point in entity.fit_points]), True
    tool: BSpline = entity.construction_tool()
    marks = [point_of(point) for point in tool.control_points]
    size, chord = max(max(abs(point - marks[0]) for point in marks), 1e-9), marks[-1] - marks[0]
    if tool.degree == 1:
        return marks + marks[:1] if entity.closed else marks, False
    is_straight = abs(chord) > 0.999 * size and all(abs(cross(chord, p - marks[0])) < 1e-7 * size**2 for p in marks)
    if is_straight and tool.is_clamped:
        return [marks[0], marks[-1]], False
    is_wrapped = min(abs(chord), abs(marks[-tool.degree] - marks[0])) < 1e-6 * size
    if entity.closed and not is_wrapped and not (tool.is_clamped and entity.knot_count()):
        tool = closed_uniform_bspline(tool.control_points, tool.order)  # the file leaves the wrapping to its reader
    spans = max(1, len(set(tool.knots()[tool.degree : tool.count + 1])) - 1)
    chords = tool.flattening(size * _CURVE_TOLERANCE, max(4, math.ceil(_FEWEST_CHORDS / spans)))
    return [point_of(point) for point in chords], True


def _closed_through(fit_points: list[complex]) -> list[complex]:
    """The periodic cubic, with its parameter in step with the chords, as CAD programs draw it."""
    ring = np.array([*fit_points, fit_points[0]])
    size = np.abs(ring - ring[0]).max()
    ring = ring[np.append(True, np.abs(np.diff(ring)) > 1e-9 * size)]
    ring[-1] = ring[0]
    knots = np.append(0, np.cumsum(np.abs(np.diff(ring))))
    spline = CubicSpline(knots, ring, bc_type="periodic")
    # A chord of length h lies h²·|p″|/8 off the curve, and a cubic's p″ is greatest at a knot.
    bends = np.abs(spline(knots, 2))
    counts = np.diff(knots) * np.sqrt(np.maximum(bends[:-1], bends[1:]) / (8 * size * _CURVE_TOLERANCE))
    spans = zip(pairwise(knots), np.maximum(4, np.ceil(counts)).astype(int), strict=True)
    points = spline(np.concatenate([np.linspace(*ends, count, endpoint=False) for ends, count in spans])).tolist()
    return [*points, points[0]]
