"""Plane stress by finite elements: quadratic triangles from gmsh, whose edges follow the arcs, solved by scikit-fem."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from camcore.documents.chart import Field
from camcore.errors import DesignError, UnavailableError
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Circular

try:
    import gmsh
    import skfem
    from skfem.models.elasticity import linear_elasticity
except (ImportError, OSError) as error:
    raise UnavailableError(
        f'Stress pictures need scikit-fem and gmsh, which did not load ({error}). Run `pip install ".[fem]"` in '
        "camkit's folder; on Linux also `apt-get install libglu1-mesa libxcursor1 libxft2 libxinerama1 libgomp1`."
    ) from error

_PER_CIRCLE = 40  # elements


def _short_pieces(edge: Circular) -> list[Circular]:
    """gmsh takes only arcs of less than half a turn."""
    count = math.ceil(abs(edge.sweep) / 2) if isinstance(edge, Arc) else 1
    return [edge.between(n / count, (n + 1) / count) for n in range(count)]


def _mesh(contours: Sequence[Contour], size: float) -> Any:
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in {"General.Terminal": 0, "Mesh.MeshSizeMax": size, "Mesh.ElementOrder": 2}.items():
            gmsh.option.setNumber(name, value)
        geo, loops = gmsh.model.geo, []
        for contour in contours:
            pieces = [piece for edge in contour.circular for piece in _short_pieces(edge)]
            ends = [geo.addPoint(piece.start.real, piece.start.imag, 0) for piece in pieces]
            curves = [
                geo.addCircleArc(start, geo.addPoint(piece.center.real, piece.center.imag, 0), end)
                if isinstance(piece, Arc)
                else geo.addLine(start, end)
                for piece, start, end in zip(pieces, ends, [*ends[1:], ends[0]], strict=True)
            ]
            for curve, piece in zip(curves, pieces, strict=True):
                turned = abs(piece.sweep) / math.tau if isinstance(piece, Arc) else 0
                geo.mesh.setTransfiniteCurve(curve, 1 + math.ceil(max(piece.length / size, turned * _PER_CIRCLE)))
            loops.append(geo.addCurveLoop(curves))
        geo.addPlaneSurface(loops)
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        tags, places, _ = gmsh.model.mesh.getNodes()
        nodes = gmsh.model.mesh.getElementsByType(9)[1]
    except Exception as error:  # gmsh raises nothing more exact
        raise DesignError(f"the part could not be meshed ({error}). Leave the pictures out with --only.") from error
    finally:
        gmsh.finalize()
    used, triangles = np.unique(nodes, return_inverse=True)
    points = places.reshape(-1, 3)[np.argsort(tags)][np.searchsorted(np.sort(tags), used), :2]
    return skfem.MeshTri2(np.ascontiguousarray(points.T), np.ascontiguousarray(triangles.reshape(-1, 6).T))


class Plate:
    """An outline with holes, in plane stress. Stresses do not depend on the modulus, so it is taken as 1."""

    def __init__(self, contours: Sequence[Contour], thickness: float, poisson: float, size: float) -> None:
        self.mesh, self.thickness, self.poisson = _mesh(contours, size), thickness, poisson
        self.element = skfem.ElementVector(skfem.ElementTriP2())
        self.basis, self.edge = skfem.Basis(self.mesh, self.element), skfem.FacetBasis(self.mesh, self.element)
        self.load, self.force, self.moment = self.basis.zeros(), 0j, 0.0

    def _apply(self, basis: Any, field: Points) -> None:
        """`field` is the force for each unit of length or area, at the basis' own points."""
        form = skfem.LinearForm(lambda v, _: field.real * v[0] + field.imag * v[1])
        self.load += form.assemble(basis) / self.thickness
        self.force += (field * basis.dx).sum()
        self.moment += (cross(_points(basis), field) * basis.dx).sum()

    def press(self, force: complex, weight: Callable[[Points, Points], Floats]) -> None:
        """Spreads a force over the edge, by a weight of its points and outward normals."""
        weights = weight(_points(self.edge), self.edge.normals[0] + 1j * self.edge.normals[1])
        if (total := (weights * self.edge.dx).sum()) > 0:
            self._apply(self.edge, force * weights / total)

    def bear(self, center: complex, bore: float, force: complex) -> None:
        """A pin's force, as a pressure that falls with the cosine over half its bore."""
        points = _points(self.edge) - center
        pressure = np.where(np.abs(np.abs(points) - bore / 2) < 1e-3 * bore, np.maximum(dot(force, points), 0), 0)
        if pressure.any():
            field = pressure * np.sign(points)
            self._apply(self.edge, field * force / (field * self.edge.dx).sum())

    def twist(self, center: complex, bore: float) -> None:
        """Cancels the loads' moment by a shear round a bore, as a shaft or a sleeve does."""
        points = _points(self.edge) - center
        field = np.where(np.abs(np.abs(points) - bore / 2) < 1e-3 * bore, 1j * points, 0)
        if field.any():
            unbalanced = self.moment - cross(center, self.force)
            self._apply(self.edge, -field * unbalanced / (cross(points, field) * self.edge.dx).sum())

    def von_mises(self) -> Field:
        """What the loads leave unbalanced is the plate's own inertia, spread as a rigid body's."""
        points, areas = _points(self.basis), self.basis.dx
        center = (points * areas).sum() / areas.sum()
        spin = (self.moment - cross(center, self.force)) / (np.abs(points - center) ** 2 * areas).sum()
        self._apply(self.basis, -self.force / areas.sum() - 1j * spin * (points - center))
        shear, nu = 1 / (2 + 2 * self.poisson), self.poisson
        stiffness = linear_elasticity(nu / (1 - nu**2), shear).assemble(self.basis)
        corners = self.mesh.doflocs[0, : self.mesh.nvertices] + 1j * self.mesh.doflocs[1, : self.mesh.nvertices]
        first, last = corners.real.argmin(), corners.real.argmax()
        held = np.array([*self.basis.nodal_dofs[:, first], self.basis.nodal_dofs[1, last]])
        moved = skfem.solve(*skfem.condense(stiffness, self.load, D=held))
        at_corners = skfem.Basis(self.mesh, self.element, quadrature=(np.array([[0, 1, 0], [0, 0, 1.0]]), np.ones(3)))
        (xx, xy), (yx, yy) = at_corners.interpolate(moved).grad
        stresses = (xx + nu * yy) / (1 - nu**2), (yy + nu * xx) / (1 - nu**2), shear * (xy + yx)
        triangles = self.mesh.t.T
        x, y, t = (np.bincount(triangles.ravel(), s.ravel()) / np.bincount(triangles.ravel()) for s in stresses)
        return Field(corners, triangles, np.sqrt(x * x - x * y + y * y + 3 * t * t), "von Mises stress, MPa")


def _points(basis: Any) -> Points:
    x, y = np.asarray(basis.global_coordinates())
    return x + 1j * y
