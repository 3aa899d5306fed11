"""Reads the lines, arcs and curves of a DXF as other programs write it. Everything else in it is passed over."""

import cmath
import io
import logging
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf import recover, units

from camcore.documents.drawn import Drawing, Edge
from camcore.errors import DesignError
from camcore.geometry.segments import Arc, Circular, Line
from exports.readers.text_file import read_bytes

MEGABYTES = 50
MOST_EDGES = 500_000
_DEEPEST = 16  # blocks within blocks
_CURVE_TOLERANCE = 2e-7  # of a curve's size
_CONSTRUCTION = ("CENTER", "PHANTOM", "DASHDOT")


def read_drawing(path: Path) -> Drawing:
    document = _open(path)
    try:
        if (count := _count(path, document.modelspace(), {}, ())) > MOST_EDGES:
            raise DesignError(f"{path}: holds {count:,} entities with its blocks opened; the limit is {MOST_EDGES:,}.")
        edges = []
        aside = {layer.dxf.name for layer in document.layers if layer.dxf.linetype.upper().startswith(_CONSTRUCTION)}
        for edge in _edges(document.modelspace(), "0", aside):
            edges.append(edge)
            if len(edges) > MOST_EDGES:
                raise DesignError(f"{path}: holds more than the limit of {MOST_EDGES:,} lines and arcs.")
        code = document.header.get("$INSUNITS", 0)
        return Drawing(edges, units.conversion_factor(code, units.InsertUnits.Millimeters) if code else None)
    except DesignError:
        raise
    except Exception as error:  # damaged entities fail in many ways
        raise DesignError(f"{path}: has a damaged entity ({error}). Export the drawing again.") from None


def _open(path: Path) -> Any:
    data = read_bytes(path, MEGABYTES)
    if data.startswith(b"AC1"):
        raise DesignError(f"{path}: is a DWG file, whatever its name says. Save it as DXF from the CAD program.")
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    if b"SECTION" in data:
        with suppress(Exception):  # damaged files fail in many ways, and the second reader forgives more
            return ezdxf.readfile(path)
        with suppress(Exception):
            return recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")))[0]
    raise DesignError(f"{path}: is not a DXF file, or is damaged past repair. Export it again.")


def _count(path: Path, entities: Iterable[Any], known: dict[str, int], within: tuple[str, ...]) -> int:
    """Counted before any block is opened, so that an endless or enormous nest is refused at once."""
    count = 0
    for entity in entities:
        if entity.dxftype() != "INSERT":
            count += 1
            continue
        name = entity.dxf.name
        if name in within or len(within) >= _DEEPEST:
            raise DesignError(
                f'{path}: block "{name}" is nested in itself, or over {_DEEPEST} deep. Explode the blocks.'
            )
        if name not in known:
            known[name] = _count(path, entity.block() or (), known, (*within, name))
        count += (known[name] + 1) * entity.mcount
    return count


def _edges(entities: Iterable[Any], inherited: str, aside: set[str]) -> Iterator[Edge]:
    """`aside` are the layers of centre lines."""
    for entity in entities:
        kind = entity.dxftype()
        layer = entity.dxf.get("layer", "0")
        if layer == "0":  # within a block, that means the layer of the block's reference
            layer = inherited
        linetype = entity.dxf.get("linetype", "BYLAYER").upper()
        if linetype.startswith(_CONSTRUCTION) or (linetype == "BYLAYER" and layer in aside):
            continue
        if kind == "LINE":
            yield Edge(Line(_point(entity.dxf.start), _point(entity.dxf.end)), layer)
        elif kind == "INSERT" and entity.block():
            copies = entity.multi_insert() if entity.mcount > 1 else [entity]
            for copy in copies:
                yield from _edges(copy.virtual_entities(), layer, aside)
        elif kind in ("SPLINE", "ELLIPSE"):
            yield from _curve(entity, layer)
        elif kind in ("ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE"):
            facing = entity.dxf.extrusion.normalize().z
            if abs(facing) > 1 - 1e-9:  # else it stands out of the plane
                yield from (Edge(s if facing > 0 else s.mirrored(), layer) for s in _planar(entity, kind))


def _point(vector: Any) -> complex:
    return complex(vector[0], vector[1])


def _planar(entity: Any, kind: str) -> Iterator[Circular]:
    """In the entity's own frame."""
    dxf = entity.dxf
    if kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        if start != end:
            yield Arc(
                _point(dxf.center), abs(dxf.radius), math.radians(start), math.radians((end - start) % 360 or 360)
            )
        return
    if kind == "LWPOLYLINE":
        vertices = [(complex(x, y), float(bulge)) for x, y, bulge in entity.get_points("xyb")]
    elif entity.is_2d_polyline or entity.is_3d_polyline:
        drawn = (v for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT)
        vertices = [(_point(vertex.dxf.location), vertex.dxf.bulge) for vertex in drawn]
    else:
        return
    if entity.is_closed:
        vertices += vertices[:1]
    for (first, bulge), (last, _) in pairwise(vertices):
        if abs(bulge) < 1e-9 or first == last:
            yield Line(first, last)
        else:
            # A bulge is tan(sweep/4). The centre lies cot(sweep/2) half chords to the left of the chord's middle.
            center = (first + last) / 2 + 0.25j * (last - first) * (1 / bulge - bulge)
            yield Arc(center, abs(first - center), cmath.phase(first - center), 4 * math.atan(bulge))


def _curve(entity: Any, layer: str) -> Iterator[Edge]:
    tool = entity.construction_tool()
    if entity.dxftype() == "ELLIPSE" and abs(tool.ratio - 1) < 1e-9:
        center, sweep = _point(tool.center), math.copysign(tool.param_span, tool.extrusion.z)
        yield Edge(Arc(center, tool.major_axis.magnitude, cmath.phase(_point(tool.start_point) - center), sweep), layer)
        return
    landmarks = tool.control_points if entity.dxftype() == "SPLINE" else tool.vertices([0, 1, 3])
    marks = [_point(landmark) for landmark in landmarks]
    size = max(abs(point - marks[0]) for point in marks)
    points = [_point(point) for point in entity.flattening(max(size, 1e-9) * _CURVE_TOLERANCE * 25, 4)]
    yield from (Edge(Line(first, last), layer, True) for first, last in pairwise(points))
