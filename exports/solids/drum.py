"""A drum's tracks, put into its solid in place of the plain rim.

Cutting them out would have the kernel intersect each wall with two cylinders, which is slow and sometimes fails.
But each wall is made to end on those cylinders, so the faces are joined here, edge by edge.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepTools import BRepTools_ReShape
from OCP.Geom import Geom_BSplineSurface, Geom_Circle, Geom_CylindricalSurface, Geom_Line, Geom_Plane
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Vec
from OCP.TColgp import TColgp_Array1OfPnt2d, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal
from OCP.TopAbs import TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Face, TopoDS_Shell, TopoDS_Solid, TopoDS_Vertex, TopoDS_Wire

from camcore.arrays import Floats
from camcore.drum import DrumTrack
from exports.solids.wall_nets import DEGREE, TOLERANCE, Net, net_of

_EXACT = 1e-6  # mm
_SHORTEST_EDGE = 0.005  # mm; a seam leans to a vertex that is nearer than this
_BUILDER, _HERE = BRep_Builder(), TopLoc_Location()


class _Corner(NamedTuple):
    vertex: TopoDS_Vertex
    point: gp_Pnt
    polar: float


class _Piece(NamedTuple):
    """An edge of a ring. Its trace on the cylinder starts at the polar angle of its first corner."""

    edge: TopoDS_Edge
    first: _Corner
    sweep: float  # of the polar angle, along the edge
    trace: Any


class _Ring(NamedTuple):
    """Where a wall or a face meets a cylinder. Its pieces run one way round, from the seam on +X."""

    radius: float
    pieces: Sequence[_Piece]
    tolerance: float


def with_tracks(body: cq.Solid, tracks: Sequence[DrumTrack]) -> cq.Solid:
    """`body` is used up. Its rim is one face with two round edges, which no hole breaks into."""
    rim = max(
        (face for face in body.Faces() if face.geomType() == "CYLINDER"), key=lambda face: face.BoundingBox().xlen
    )
    bottom, top = sorted(
        (edge for edge in rim.Edges() if edge.geomType() == "CIRCLE"), key=lambda edge: edge.Center().z
    )
    faces, rings = [face.wrapped for face in body.Faces() if not face.isSame(rim)], [_round(bottom)]
    for track in tracks:
        for side in track.sides:
            wall = _Wall(track, side)
            faces += wall.faces()
            rings += wall.rings[::side]
        if track.top is not None:  # the top face shrinks to the core
            core, shrinking = _core(top, track.floor), BRepTools_ReShape()
            shrinking.Replace(top.wrapped.Oriented(TopAbs_FORWARD), core.wrapped)
            faces, top = [shrinking.Apply(face) for face in faces], core
    rings.append(_round(top))
    faces += map(_band, rings[::2], rings[1::2])
    shell, solid = TopoDS_Shell(), TopoDS_Solid()
    _BUILDER.MakeShell(shell)
    for face in faces:
        _BUILDER.Add(shell, face)
    shell.Closed(True)
    _BUILDER.MakeSolid(solid)
    _BUILDER.Add(solid, shell)
    return cq.Solid(solid)


def _corner(radius: float, polar: float, z: float, tolerance: float) -> _Corner:
    vertex, point = TopoDS_Vertex(), gp_Pnt(radius * math.cos(polar), radius * math.sin(polar), z)
    _BUILDER.MakeVertex(vertex, point, tolerance)
    return _Corner(vertex, point, polar)


def _edge(curve: Any, first: _Corner, last: _Corner, span: Sequence[float], tolerance: float) -> TopoDS_Edge:
    edge = TopoDS_Edge()
    _BUILDER.MakeEdge(edge, curve, tolerance)
    _BUILDER.Add(edge, first.vertex.Oriented(TopAbs_FORWARD))
    _BUILDER.Add(edge, last.vertex.Oriented(TopAbs_REVERSED))
    _BUILDER.Range(edge, *span)
    return edge


def _straight(first: _Corner, last: _Corner, tolerance: float) -> TopoDS_Edge:
    line = Geom_Line(first.point, gp_Dir(gp_Vec(first.point, last.point)))
    return _edge(line, first, last, (0.0, first.point.Distance(last.point)), tolerance)


def _face(surface: Any, edges: Sequence[Any]) -> TopoDS_Face:
    """The edges run ccw round it, in the surface's own parameters."""
    wire, face = TopoDS_Wire(), TopoDS_Face()
    _BUILDER.MakeWire(wire)
    for edge in edges:
        _BUILDER.Add(wire, edge)
    wire.Closed(True)
    _BUILDER.MakeFace(face, surface, 1e-7)
    _BUILDER.Add(face, wire)
    return face


def _backward(edges: Sequence[Any]) -> list[Any]:
    return [edge.Reversed() for edge in edges[::-1]]


def _filled(kind: Any, values: Sequence[Any]) -> Any:
    array = kind(1, len(values))
    for place, value in enumerate(values, 1):
        array.SetValue(place, value)
    return array


def _knots(knots: Floats) -> tuple[Any, Any]:
    distinct, repeats = np.unique(knots, return_counts=True)
    return _filled(TColStd_Array1OfReal, distinct.tolist()), _filled(TColStd_Array1OfInteger, repeats.tolist())


def _trace(poles: Any, knots: Floats, degree: int) -> Geom2d_BSplineCurve:
    points = [gp_Pnt2d(*pole) for pole in np.asarray(poles).tolist()]
    return Geom2d_BSplineCurve(_filled(TColgp_Array1OfPnt2d, points), *_knots(knots), degree)


def _line(x: float, y: float, dx: float, dy: float) -> Geom2d_Line:
    return Geom2d_Line(gp_Pnt2d(x, y), gp_Dir2d(dx, dy))


def _surface(net: Net) -> Geom_BSplineSurface:
    poles = TColgp_Array2OfPnt(1, net.poles.shape[0], 1, net.poles.shape[1])
    for row, across in enumerate(net.poles.tolist(), 1):
        for column, pole in enumerate(across, 1):
            poles.SetValue(row, column, gp_Pnt(*pole))
    (angles, of_angles), (depths, of_depths) = _knots(net.angle_knots), _knots(net.depth_knots)
    return Geom_BSplineSurface(poles, angles, depths, of_angles, of_depths, DEGREE, DEGREE)


def _circle(radius: float, start: _Corner, way: int) -> Geom_Circle:
    outward = gp_Dir(math.cos(start.polar), math.sin(start.polar), 0)
    return Geom_Circle(gp_Ax2(gp_Pnt(0, 0, start.point.Z()), gp_Dir(0, 0, way), outward), radius)


def _way_of(edge: cq.Edge) -> int:
    return round(BRepAdaptor_Curve(edge.wrapped).Circle().Axis().Direction().Z())


def _core(rim: cq.Edge, radius: float) -> cq.Edge:
    start = _corner(radius, 0.0, rim.Center().z, 1e-7)
    return cq.Edge(_edge(_circle(radius, start, _way_of(rim)), start, start, (0.0, math.tau), 1e-7))


def _round(edge: cq.Edge) -> _Ring:
    """Of one of the body's own circles."""
    (vertex,), way, curve = edge.Vertices(), _way_of(edge), BRepAdaptor_Curve(edge.wrapped)
    start = _Corner(vertex.wrapped, gp_Pnt(*vertex.toTuple()), math.atan2(vertex.Y, vertex.X))
    trace = _line(start.polar - way * curve.FirstParameter(), vertex.Z, way, 0)
    forward = TopoDS.Edge_s(edge.wrapped.Oriented(TopAbs_FORWARD))
    return _Ring(curve.Circle().Radius(), [_Piece(forward, start, way * math.tau, trace)], 1e-7)


class _Wall:
    """Its faces, and its rings on the floor and on the rim. Its edges run as the drum's angle grows."""

    def __init__(self, track: DrumTrack, side: int) -> None:
        self.track, self.side, self.radii = track, side, (track.floor, track.rim)
        self.nets = [None if own.is_level else net_of(track, side, own) for own in track.stretches]
        self.surfaces: list[Any] = [net and _surface(net) for net in self.nets]
        self.tolerance = 2 * TOLERANCE if any(self.nets) else _EXACT
        starts = np.array([own.first for own in track.stretches])
        self.corners = [self._corners(radius, starts) for radius in self.radii]
        self.pieces = [list(self._along(n)) for n in range(2)]  # for each ring and stretch, one or two

    def _corners(self, radius: float, angles: Floats) -> list[_Corner]:
        wall = self.track.wall(self.side, radius, angles)
        return [
            _corner(radius, *place, self.tolerance) for place in zip(wall.polar.tolist(), wall.z.tolist(), strict=True)
        ]

    def _along(self, ring: int) -> Iterator[list[_Piece]]:
        track, radius, corners, way = self.track, self.radii[ring], self.corners[ring], -self.track.sense
        start = track.stretches[0].first
        seam = (float(track.angle_at(self.side, radius, np.array(0.0))) - start) % math.tau + start
        (on_seam,) = self._corners(radius, np.array([seam]))
        is_needed = min(own.point.Distance(on_seam.point) for own in corners) > _SHORTEST_EDGE
        ends = [*corners[1:], corners[0]._replace(polar=corners[0].polar + way * math.tau)]
        for n, (stretch, net, surface) in enumerate(zip(track.stretches, self.nets, self.surfaces, strict=True)):
            stops = [(0.0, corners[n]), (stretch.last - stretch.first, ends[n])]
            if is_needed and stretch.first < seam < stretch.last:
                stops.insert(1, (seam - stretch.first, on_seam))
            pieces = []
            for (first, leaving), (last, arriving) in pairwise(stops):
                if net:
                    curve, trace = surface.VIso(ring), _trace(net.on_cylinders[:, ring], net.angle_knots, DEGREE)
                else:
                    curve, trace = _circle(radius, corners[n], way), _line(corners[n].polar, leaving.point.Z(), way, 0)
                edge = _edge(curve, leaving, arriving, (first, last), self.tolerance)
                if net:
                    _BUILDER.UpdateEdge(edge, _line(0, ring, 1, 0), surface, _HERE, self.tolerance)
                pieces.append(_Piece(edge, leaving, arriving.polar - leaving.polar, trace))
            yield pieces

    @property
    def rings(self) -> list[_Ring]:
        found = []
        for radius, by_stretch in zip(self.radii, self.pieces, strict=True):
            pieces = [piece for own in by_stretch for piece in own]
            first = min(range(len(pieces)), key=lambda n: abs(math.remainder(pieces[n].first.polar, math.tau)))
            found.append(_Ring(radius, [*pieces[first:], *pieces[:first]], self.tolerance))
        return found

    def _across(self, n: int) -> TopoDS_Edge:
        """From the floor to the rim, at the start of a stretch."""
        before, ends = self.track.stretches[n - 1], (self.corners[0][n], self.corners[1][n])
        beside = [(self.surfaces[n], 0.0), (self.surfaces[n - 1], before.last - before.first)]
        if not (beside := [own for own in beside if own[0]]):
            return _straight(*ends, self.tolerance)
        edge = _edge(beside[0][0].UIso(beside[0][1]), *ends, (0.0, 1.0), self.tolerance)
        for surface, angle in beside:
            _BUILDER.UpdateEdge(edge, _line(angle, 0, 0, 1), surface, _HERE, self.tolerance)
        return edge

    def faces(self) -> Iterator[Any]:
        sense, across = self.track.sense, [self._across(n) for n in range(len(self.nets))]
        for n, surface in enumerate(self.surfaces):
            floor, rim = ([piece.edge for piece in ring[n]] for ring in self.pieces)
            plane = Geom_Plane(gp_Pnt(0, 0, self.corners[0][n].point.Z()), gp_Dir(0, 0, sense))
            face = _face(surface or plane, [*floor, across[(n + 1) % len(across)], *_backward([across[n], *rim])])
            yield face.Reversed() if self.side * sense > 0 else face


def _band(lower: _Ring, upper: _Ring) -> TopoDS_Face:
    """The cylinder between two rings."""
    cylinder, tolerance = Geom_CylindricalSurface(gp_Ax3(), lower.radius), max(lower.tolerance, upper.tolerance)
    rising, ends = [], []
    for ring in (lower, upper):
        start, is_ccw = ring.pieces[0].first, ring.pieces[0].sweep > 0
        ends.append([math.remainder(start.polar, math.tau), start.point.Z()])
        polar = ends[-1][0] + (0 if is_ccw else math.tau)
        for edge, first, sweep, trace in ring.pieces:
            trace.Translate(gp_Pnt2d(0, 0), gp_Pnt2d(math.tau * round((polar - first.polar) / math.tau), 0))
            _BUILDER.UpdateEdge(edge, trace, cylinder, _HERE, ring.tolerance)
            polar += sweep
        edges = [piece.edge for piece in ring.pieces]
        rising.append(edges if is_ccw else _backward(edges))
    corners = lower.pieces[0].first, upper.pieces[0].first
    seam, knots = _straight(*corners, tolerance), np.repeat([0, corners[0].point.Distance(corners[1].point)], 2)
    traces = (_trace(np.array(ends) + np.array([turn, 0]), knots, 1) for turn in (math.tau, 0))
    _BUILDER.UpdateEdge(seam, *traces, cylinder, _HERE, tolerance)
    for corner in corners:
        _BUILDER.UpdateVertex(corner.vertex, tolerance)
    return _face(cylinder, [*rising[0], seam, *_backward([seam, *rising[1]])])
