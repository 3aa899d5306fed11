"""Pages as one DXF. The part is at 1:1 and the paper is scaled round it, so that dimensions measure true."""

import math
import re
from pathlib import Path

from ezdxf import const, zoom
from ezdxf.document import Drawing
from ezdxf.layouts import BaseLayout

from camcore.documents.sheet import Stroke
from camcore.geometry.segments import Arc, Line
from camcore.units import Units
from exports.dxf.document import new_document, xy
from exports.sheets.marks import (
    ARROW,
    DASHES,
    FONT_FILE,
    HATCH_PITCH,
    PAPER,
    PEN_WIDTHS,
    TEXT,
    Dimension,
    Hatch,
    Mark,
    Pages,
    Text,
    Triangle,
)

_STYLE = "CAMKIT"
_PAGE_GAP = 20
_DIMENSION_TYPES = {
    "linear": const.DIM_LINEAR,
    "radius": const.DIM_RADIUS,
    "diameter": const.DIM_DIAMETER,
    "angular": const.DIM_ANGULAR_3P,
}


def write_dxf(pages: Pages, units: Units, path: Path) -> None:
    size = 1 / (pages.scale * units.mm)  # drawing units in a millimetre of paper
    with new_document(path, units) as document:
        _add_styles(document, size, units)
        for count, page in enumerate(pages.pages):
            pen = _Pen(document, size, count * (PAPER.real + _PAGE_GAP))
            for mark in page:
                pen.draw(document.modelspace(), mark)
        zoom.window(document.modelspace(), (0, 0), xy(PAPER * size))


def _add_styles(document: Drawing, size: float, units: Units) -> None:
    document.header["$LWDISPLAY"] = 1
    document.styles.add(_STYLE, font=FONT_FILE)
    for pen, width in PEN_WIDTHS.items():
        linetype = "Continuous"
        if dashes := DASHES.get(pen):
            linetype = pen.upper()
            pattern = [length * size * (-1) ** n for n, length in enumerate(dashes)]
            document.linetypes.add(linetype, [sum(dashes) * size, *pattern])
        document.layers.add(pen.upper(), linetype=linetype, lineweight=round(width * 100))
    for name in ("TEXT", "HATCH", "DIMENSIONS"):
        document.layers.add(name, lineweight=18)
    # For a CAD program that draws the dimensions afresh.
    document.dimstyles.add(
        _STYLE,
        dxfattribs={
            "dimscale": size, "dimtxt": TEXT, "dimasz": ARROW, "dimtsz": 0, "dimexe": 2, "dimexo": 0.8,
            "dimgap": 1, "dimtad": 1, "dimdec": units.decimals, "dimadec": 3, "dimzin": 8, "dimazin": 2,
            "dimdsep": ord("."), "dimlfac": 1, "dimtxsty": _STYLE,
        },
    )  # fmt: skip


def _literal(text: str) -> str:
    """MTEXT that shows these very characters. An empty group splits what would be read as a code."""
    escaped = re.sub(r"([\\{}])", r"\\\1", text).replace("^", "^ ")
    return re.sub(r"(%(?=[%<])|\\(?=[UM]\+))", r"\1{}", escaped)


class _Pen:
    def __init__(self, document: Drawing, size: float, shift: float) -> None:
        self.document, self.size, self.shift = document, size, shift

    def at(self, point: complex) -> tuple[float, float]:
        return xy((point + self.shift) * self.size)

    def draw(self, layout: BaseLayout, mark: Mark) -> None:
        match mark:
            case Stroke():
                self._stroke(layout, mark)
            case Text():
                self._text(layout, mark)
            case Triangle():
                layout.add_solid([self.at(corner) for corner in mark.corners], dxfattribs={"layer": "THIN"})
            case Hatch():
                hatch = layout.add_hatch(dxfattribs={"layer": "HATCH"})
                hatch.set_pattern_fill("ANSI31", scale=HATCH_PITCH * self.size / 3.175)
                for ring in mark.rings:
                    hatch.paths.add_polyline_path([self.at(point) for point in ring[:-1]])
            case Dimension():
                self._dimension(layout, mark)

    def _text(self, layout: BaseLayout, text: Text) -> None:
        attributes = {
            "layer": "TEXT",
            "style": _STYLE,
            "insert": self.at(text.at),
            "char_height": text.height * self.size,
            "rotation": math.degrees(text.rotation),
            "attachment_point": const.MTEXT_BOTTOM_LEFT + round(2 * text.align),
        }
        if text.alarm:
            attributes["color"] = const.RED
        layout.add_mtext(_literal(text.text), dxfattribs=attributes)

    def _stroke(self, layout: BaseLayout, stroke: Stroke) -> None:
        layer = {"layer": stroke.pen.upper()}
        for segment in stroke.segments:
            if isinstance(segment, Line):
                layout.add_line(self.at(segment.start), self.at(segment.end), dxfattribs=layer)
            elif not isinstance(segment, Arc):
                layout.add_lwpolyline(map(self.at, segment.sample(0.01).tolist()), dxfattribs=layer)
            elif abs(segment.sweep) > math.tau - 1e-9:
                layout.add_circle(self.at(segment.center), segment.radius * self.size, dxfattribs=layer)
            else:
                start, end = sorted(map(math.degrees, (segment.angle, segment.angle + segment.sweep)))
                layout.add_arc(self.at(segment.center), segment.radius * self.size, start, end, dxfattribs=layer)

    def _dimension(self, layout: BaseLayout, dimension: Dimension) -> None:
        block = self.document.blocks.new_anonymous_block("D")
        for mark in dimension.marks:
            self.draw(block, mark)
        points, template = dimension.points, dimension.template
        match dimension.kind:
            case "linear":
                named = {"defpoint2": points[0], "defpoint3": points[1], "defpoint": points[2]}
            case "radius":  # CAD programs put in the R and the Ø themselves
                named = {"defpoint": points[0], "defpoint4": points[1]}
                template = template.replace("R<>", "<>")
            case "diameter":
                named = {"defpoint": 2 * points[0] - points[1], "defpoint4": points[1]}
                template = template.replace("Ø<>", "<>")
            case "angular":
                named = dict(zip(("defpoint4", "defpoint2", "defpoint3", "defpoint"), points, strict=True))
        label = next(mark for mark in dimension.marks if isinstance(mark, Text))
        named["text_midpoint"] = sum(label.corners) / 4
        flags = const.DIM_BLOCK_EXCLUSIVE | const.DIM_USER_LOCATION_OVERRIDE
        attributes = {
            "layer": "DIMENSIONS",
            "dimstyle": _STYLE,
            "geometry": block.name,
            "text": _literal(template),
            "dimtype": _DIMENSION_TYPES[dimension.kind] | flags,
            **{name: self.at(point) for name, point in named.items()},
        }
        if dimension.kind == "linear":
            attributes["angle"] = math.degrees(dimension.angle)
        layout.new_entity("DIMENSION", attributes)
