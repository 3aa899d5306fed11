"""What every DXF that we write shares: units, exact contours, and the same bytes for the same design."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.layouts import BaseLayout

from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from camcore.units import INCHES, Units


@contextmanager
def new_document(path: Path, units: Units, version: str = "R2010") -> Iterator[Drawing]:
    """An empty drawing that is saved when the block ends."""
    was_fixed = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True  # no dates, no random identifiers
    try:
        code = 1 if units == INCHES else 4
        document = Drawing.new(version)  # ezdxf.new would warn that R12 has no units
        document.header["$MEASUREMENT"] = int(units != INCHES)
        if version != "R12":
            document.units = code
        yield document
        # ezdxf adds these from a set, whose order changes from run to run.
        for name in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(name)
        stream = io.StringIO()
        document.write(stream)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = was_fixed
    text = stream.getvalue()
    if version == "R12":  # it has no variable for units, but readers take the later one or skip it
        text = text.replace("  9\n$INSBASE\n", f"  9\n$INSUNITS\n 70\n{code}\n  9\n$INSBASE\n", 1)
    path.write_bytes(document.encode(text))


def xy(point: complex) -> tuple[float, float]:
    """Rounded far below any machine's step, so that a zero is written as one."""
    return round(point.real, 12) + 0.0, round(point.imag, 12) + 0.0


def add_contour(layout: BaseLayout, contour: Contour, layer: str, closes: bool = True) -> None:
    """A circle, or one polyline whose bulges are the arcs."""
    attributes = {"layer": layer}
    if circle := contour.as_circle:
        layout.add_circle(xy(circle.center), circle.radius, dxfattribs=attributes)
        return
    vertices = [(*xy(edge.start), math.tan(edge.sweep / 4) if isinstance(edge, Arc) else 0.0) for edge in contour.edges]
    vertices += [] if closes else [(*xy(contour.edges[-1].end), 0.0)]
    if layout.dxfversion == ezdxf.const.DXF12:
        layout.add_polyline2d(vertices, format="xyb", close=closes, dxfattribs=attributes)
    else:
        # add_lwpolyline copies its array for every vertex, which is quadratic.
        polyline = layout.add_lwpolyline([], close=closes, dxfattribs=attributes)
        polyline.lwpoints.set([(x, y, 0.0, 0.0, bulge) for x, y, bulge in vertices])
