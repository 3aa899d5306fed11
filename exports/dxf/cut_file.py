"""The 1:1 DXF that goes to the machine: contours and nothing else."""

from pathlib import Path

from ezdxf import zoom

from camcore.documents.model import CutFile
from camcore.geometry.biarcs import as_arcs
from camcore.geometry.contour import Contour
from exports.dxf.document import add_contour, new_document, xy
from exports.splines import DEGREE, closed_spline

_COLORS = {"PROFILE": 7, "BORE": 1}
_OTHER_COLOR = 5


def write(cut: CutFile, path: Path) -> None:
    part = cut.part
    with new_document(path, part.units, cut.version) as document:
        space = document.modelspace()
        chains = [(layer, contour, True) for layer, contour in cut.layers()]
        for layer, contour, closes in chains + [(layer, Contour(tuple(own)), False) for layer, own in cut.paths()]:
            if layer not in document.layers:
                document.layers.add(layer, color=_COLORS.get(layer, _OTHER_COLOR))
            if contour.is_smooth and cut.splines:
                knots, poles = closed_spline(contour, closes)
                points = [xy(pole) for pole in (poles / part.units.mm).tolist()]
                space.add_open_spline(points, DEGREE, knots.tolist(), dxfattribs={"layer": layer}).closed = closes
            else:
                add_contour(space, as_arcs(contour, cut.tolerance).contour.placed(1 / part.units.mm), layer, closes)
        low, high = (corner / part.units.mm for corner in cut.corners)
        zoom.window(space, xy(low - (high - low) / 20), xy(high + (high - low) / 20))
