"""Parts as solids of the CAD kernel. An arc becomes a cylindrical face, and a smooth flank one B-spline face."""

import cmath
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.chamfers import Countersink
from camcore.errors import DesignError, UnavailableError
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Curve, Segment
from camcore.part import Member, Part, Pocket, Prism
from camcore.units import SHORTEST
from exports import splines

try:
    import cadquery as cq
    from OCP.BRep import BRep_Builder
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.GC import GC_MakeArcOfCircle
    from OCP.Geom import Geom_BSplineCurve
    from OCP.gp import gp_Pnt
    from OCP.IMeshTools import IMeshTools_MeshAlgoType, IMeshTools_Parameters
    from OCP.Message import Message, Message_Gravity
    from OCP.ShapeCustom import ShapeCustom
    from OCP.TColgp import TColgp_Array1OfPnt
    from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
    from OCP.TopoDS import TopoDS_Edge, TopoDS_Wire

    from exports.solids.drum import with_tracks
except ImportError as error:
    raise UnavailableError(
        f"A solid needs cadquery, which did not load ({error}). On Linux it needs libGL and libX11: "
        "`apt-get install libgl1 libx11-6 libxrender1` or `dnf install mesa-libGL libX11 libXrender`."
    ) from error

_VOLUME_TOLERANCE = 1e-6
_SPLINE_TOLERANCE = 1e-4
_SHORTEST_EDGE = 1e-4  # mm


def silence() -> None:
    """The kernel prints its progress to the terminal, unless it is told to report only failures."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)


@lru_cache(maxsize=64)  # an assembly asks again for the solids of its parts
def make_solid(part: Part) -> cq.Solid:
    """One valid solid with the part's closed-form volume, or an error: never a broken solid."""
    try:
        first, *others = map(_extrude, part.blocks)
        shape = first.fuse(*others).clean() if others else first
        if part.cuts:
            shape = shape.cut(*map(_extrude, part.cuts))
        for sink in part.countersinks:
            shape = shape.cut(_cone(sink))
        for drill in part.drills:
            start, along = _vector(drill.start, drill.z), _vector(drill.end - drill.start, 0)
            shape = shape.cut(cq.Solid.makeCylinder(drill.diameter / 2, along.Length, start, along))
        smooth = any(contour.is_smooth for prism in (*part.blocks, *part.cuts) for contour in prism.contours)
        if smooth:  # swept curves become B-spline faces, which every CAM program reads
            shape = cq.Shape.cast(ShapeCustom.ConvertToBSpline_s(shape.wrapped, True, False, False, False))
        solids = shape.Solids()
        if part.tracks:
            solids, smooth = [with_tracks(solid, part.tracks) for solid in solids], True
        sound = len(solids) == 1 and solids[0].isValid()
        sound = sound and abs(solids[0].Volume(1e-6 if smooth else 1e-9) / part.volume - 1) < (
            _SPLINE_TOLERANCE if smooth else _VOLUME_TOLERANCE
        )
    except Exception as error:  # the kernel's exceptions share no base class
        raise _refusal(part) from error
    if not sound:
        raise _refusal(part)
    return solids[0]


def location_of(member: Member) -> cq.Location:
    place, turn = (member.shift.real, member.shift.imag, member.z), math.degrees(cmath.phase(member.factor))
    location = cq.Location(place, (0, 0, 1), turn)
    return location * cq.Location((0, 0, 0), (0, 1, 0), 90) if member.is_lying else location


def _refusal(part: Part) -> DesignError:
    return DesignError(
        f'the CAD kernel could not make a sound solid of "{part.name}". Features that only just touch are '
        "the usual cause: change a size by 0.01 mm, or leave the solid out with --only."
    )


def triangulated(solid: cq.Shape, deflection: float, turn: float, quickly: bool) -> tuple[Floats, Indices]:
    """Each face has points of its own."""
    meshed, settings = solid.copy(), IMeshTools_Parameters()
    settings.Deflection, settings.Angle = deflection, turn
    if quickly:  # eight times, but it is the less tried
        settings.MeshAlgo = IMeshTools_MeshAlgoType.IMeshTools_MeshAlgoType_Delabella
    BRepMesh_IncrementalMesh(meshed.wrapped, settings)
    points, corners = meshed.tessellate(1e9)  # so coarse that it keeps that mesh
    return np.array([point.toTuple() for point in points]), np.array(corners)


def extruded(contours: Sequence[Contour], bottom: float, top: float) -> cq.Solid:
    """An outline, less its islands."""
    outline, *islands = (_wire(contour, bottom) for contour in contours)
    return cq.Solid.extrudeLinear(outline, islands, cq.Vector(0, 0, top - bottom))


def _extrude(prism: Prism) -> cq.Solid:
    contours = prism.contours[:1] if isinstance(prism, Pocket) else prism.contours  # a pocket's island is a hole
    solid = extruded(contours, prism.bottom, prism.top)
    for size, face in zip(prism.chamfers, ("<Z", ">Z"), strict=True):
        if size:
            solid = solid.chamfer(size, None, solid.faces(face).Edges())
    return solid


def _cone(sink: Countersink) -> cq.Solid:
    depth = sink.depth + SHORTEST / 2  # so that it ends in the air
    axis = cq.Vector(0, 0, sink.inward)
    return cq.Solid.makeCone(sink.radius, sink.radius - depth, depth, _vector(0j, sink.face), axis)


def _wire(contour: Contour, z: float) -> cq.Wire:
    if circle := contour.as_circle:
        return cq.Wire.makeCircle(circle.radius, _vector(circle.center, z), cq.Vector(0, 0, 1))
    # "auto" leaves dwells of 0.00001 mm, whose faces can be neither meshed nor chamfered. The next edge spans them.
    edges = [edge for edge in contour.edges if edge.length > _SHORTEST_EDGE]
    # Neighbours share a vertex. Left to join them, the kernel picks one of two ends by their places in memory.
    ends = [cq.Vertex.makeVertex(edge.end.real, edge.end.imag, z) for edge in edges]
    wire, builder = TopoDS_Wire(), BRep_Builder()
    builder.MakeWire(wire)
    for place, edge in enumerate(edges):
        builder.Add(wire, _edge(edge, ends[place - 1], ends[place]))
    wire.Closed(True)
    return cq.Wire(wire)


def _edge(segment: Segment, start: cq.Vertex, end: cq.Vertex) -> TopoDS_Edge:
    first, last = gp_Pnt(*start.toTuple()), gp_Pnt(*end.toTuple())
    if isinstance(segment, Curve):
        curve = _spline(segment, first, last)
    elif isinstance(segment, Arc):
        curve = GC_MakeArcOfCircle(first, _vector(segment.point(0.5), start.Z).toPnt(), last).Value()
    else:
        return BRepBuilderAPI_MakeEdge(start.wrapped, end.wrapped).Edge()
    span = curve.FirstParameter(), curve.LastParameter()
    return BRepBuilderAPI_MakeEdge(curve, start.wrapped, end.wrapped, *span).Edge()


def _spline(curve: Curve, first: gp_Pnt, last: gp_Pnt) -> Geom_BSplineCurve:
    knots, poles = splines.spline_of(curve)
    distinct, repeats = np.unique(knots, return_counts=True)
    points = [first, *(gp_Pnt(pole.real, pole.imag, first.Z()) for pole in poles[1:-1].tolist()), last]
    arrays = []
    for kind, values in (
        (TColgp_Array1OfPnt, points),
        (TColStd_Array1OfReal, distinct.tolist()),
        (TColStd_Array1OfInteger, repeats.tolist()),
    ):
        arrays.append(kind(1, len(values)))
        for place, value in enumerate(values, 1):
            arrays[-1].SetValue(place, value)
    return Geom_BSplineCurve(*arrays, splines.DEGREE)


def _vector(point: complex, z: float) -> cq.Vector:
    return cq.Vector(point.real, point.imag, z)
