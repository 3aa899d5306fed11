"""The 1:1 DXF that goes to the machine: contours and nothing else."""

from collections.abc import Iterator
from pathlib import Path

from ezdxf import zoom

from camcore.geometry.biarcs import as_arcs
from camcore.part import CutFile, Groove, Part, Plate, Prism
from exports.dxf.document import add_contour, new_document, xy
from exports.splines import DEGREE, closed_spline

_COLORS = {"PROFILE": 7, "BORE": 1}
_OTHER_COLOR = 5


def write(cut: CutFile, path: Path) -> None:
    part = cut.part
    with new_document(path, part.units, cut.version) as document:
        space = document.modelspace()
        for layer, prism in _layers(part):
            if layer not in document.layers:
                document.layers.add(layer, color=_COLORS.get(layer, _OTHER_COLOR))
            for contour in prism.contours:
                if contour.is_smooth and cut.splines:
                    knots, poles = closed_spline(contour)
                    points = [xy(pole) for pole in (poles / part.units.mm).tolist()]
                    space.add_open_spline(points, DEGREE, knots.tolist(), dxfattribs={"layer": layer})
                else:
                    add_contour(space, as_arcs(contour, cut.tolerance).contour.placed(1 / part.units.mm), layer)
        outline = max((block.outline for block in part.blocks), key=lambda contour: contour.area)
        low, high = (complex(outline.extreme(way).real, outline.extreme(way * 1j).imag) for way in (-1, 1))
        zoom.window(space, xy(low * 1.1 / part.units.mm), xy(high * 1.1 / part.units.mm))


def _layers(part: Part) -> Iterator[tuple[str, Prism]]:
    plates = [block for block in part.blocks if isinstance(block, Plate)]
    for count, plate in enumerate(plates, 1):
        yield "PROFILE" if count == 1 else f"PROFILE-{count}", plate
    for cut in part.cuts:
        yield f"GROOVE-{cut.name}" if isinstance(cut, Groove) else "BORE", cut
