"""The cut file as SVG, at 1:1, for a laser's software."""

from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from camcore.documents.model import CutFile
from camcore.geometry.biarcs import as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from camcore.units import number

# Laser software tells jobs apart by colour, and takes a hairline for a cut.
_COLORS = {"PROFILE": "#000000", "BORE": "#ff0000"}
_OTHER_COLOR = "#0000ff"
_PATH_COLOR = "#00a000"
_HAIRLINE = 0.025  # mm
_MARGIN = 1.0  # mm


def write(cut: CutFile, path: Path) -> None:
    """In mm, whatever the design's units. The origin is the drawing's."""
    low, high = cut.corners
    left, top, size = low.real - _MARGIN, high.imag + _MARGIN, high - low + 2 * _MARGIN * (1 + 1j)
    width, height = _size(size.real), _size(size.imag)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="{_size(left)} {_size(-top)} {width} {height}">',
        f"<title>{escape(cut.part.name)}</title>",
        f"<desc>{escape(cut.stamp.description)}</desc>",
    ]
    for layer, own in groupby(cut.layers(), key=lambda entry: entry[0]):
        color = _COLORS.get(layer, _OTHER_COLOR)
        lines.append(f'<g id={quoteattr(layer)} fill="none" stroke="{color}" stroke-width="{_HAIRLINE}">')
        lines += [f'<path d="{_path(as_arcs(contour, cut.tolerance).contour)}"/>' for _, contour in own]
        lines.append("</g>")
    for layer, chain in cut.paths():
        words = _path(as_arcs(Contour(tuple(chain)), cut.tolerance).contour).removesuffix(" Z")
        lines.append(
            f'<path id={quoteattr(layer)} fill="none" stroke="{_PATH_COLOR}" stroke-width="{_HAIRLINE}" d="{words}"/>'
        )
    path.write_text("\n".join([*lines, "</svg>\n"]), "utf-8", newline="\n")


def _size(length: float) -> str:
    return number(length, 7)


def _point(point: complex) -> str:
    return f"{_size(point.real)} {_size(-point.imag)}"


def _path(contour: Contour) -> str:
    words = [f"M{_point(contour.edges[0].start)}"]
    for edge in contour.edges:
        if not isinstance(edge, Arc):
            words.append(f"L{_point(edge.end)}")
            continue
        # An arc is given by its ends, which place its centre badly if it is near half a turn.
        count, radius = 1 + int(abs(edge.sweep) / 2), _size(edge.radius)
        for n in range(1, count + 1):
            words.append(f"A{radius} {radius} 0 0 {int(edge.sweep < 0)} {_point(edge.point(n / count))}")
    return " ".join([*words, "Z"])
