"""The 1:1 DXF that goes to the machine: contours and nothing else."""

from importlib import import_module
from pathlib import Path

from ezdxf import zoom

from camcore.geometry.biarcs import as_arcs
from camcore.part import CutFile
from exports.dxf.document import add_contour, new_document, xy

_COLORS = {"PROFILE": 7, "BORE": 1}
_OTHER_COLOR = 5


def write(cut: CutFile, path: Path) -> None:
    part = cut.part
    with new_document(path, part.units, cut.version) as document:
        space = document.modelspace()
        for prism in (*part.blocks, *part.cuts):
            if prism.layer is None:
                continue
            if prism.layer not in document.layers:
                document.layers.add(prism.layer, color=_COLORS.get(prism.layer, _OTHER_COLOR))
            for contour in prism.contours:
                if contour.is_smooth and cut.splines:
                    knots, poles = import_module("exports.splines").closed_spline(contour)
                    points = [xy(pole) for pole in (poles / part.units.mm).tolist()]
                    space.add_open_spline(points, 3, knots.tolist(), dxfattribs={"layer": prism.layer})
                else:
                    add_contour(space, as_arcs(contour, cut.tolerance).contour.placed(1 / part.units.mm), prism.layer)
        outline = max((block.outline for block in part.blocks), key=lambda contour: contour.area)
        low, high = (complex(outline.extreme(way).real, outline.extreme(way * 1j).imag) for way in (-1, 1))
        zoom.window(space, xy(low * 1.1 / part.units.mm), xy(high * 1.1 / part.units.mm))
