"""The frame, the title block, the notes and the tables."""

import math
from collections.abc import Sequence

from camcore.documents.sheet import Sheet, Stroke
from camcore.documents.table import Table
from camcore.geometry.segments import Arc
from camcore.part import Part
from camcore.units import figures, number
from exports.sheets.marks import PAPER, Mark, Text, polyline, rectangle, text_width, wrap

FRAME_LOW, FRAME_HIGH = 20 + 10j, PAPER - (10 + 10j)
TITLE_SIZE = 180 + 33j
TITLE_LOW = complex(FRAME_HIGH.real - TITLE_SIZE.real, FRAME_LOW.imag)
ROW = 4.8
_SMALL = 2.5


def frame(sheet: Sheet, scale: float, page: int, pages: int) -> list[Mark]:
    part = sheet.part
    marks: list[Mark] = [
        rectangle(0j, PAPER),
        rectangle(FRAME_LOW, FRAME_HIGH, "heavy"),
        rectangle(TITLE_LOW, TITLE_LOW + TITLE_SIZE, "outline"),
    ]
    cells = [  # left, bottom, width, height, caption, text, its height
        (0, 20, 180, 13, "Name", part.name, 5.0),
        (0, 10, 85, 10, "Part", sheet.subtitle, 3.0),
        (85, 10, 65, 10, "Material", part.material.name if isinstance(part, Part) else "—", 3.0),
        (0, 0, 32, 10, "Mass", f"{figures(part.mass, 3)} kg" if part.mass else "—", 3.0),
        (32, 0, 28, 10, "Scale", f"{number(scale)}:1" if scale >= 1 else f"1:{number(1 / scale)}", 3.0),
        (60, 0, 25, 10, "Units", part.units.symbol, 3.0),
        (85, 0, 40, 10, "General tolerance", "ISO 2768-mK" if isinstance(part, Part) else "—", 3.0),
        (125, 0, 25, 10, "Sheet", f"{page} of {pages}", 3.0),
        (150, 0, 30, 20, "First angle, A3", "", 3.0),
    ]
    for left, bottom, width, height, caption, text, size in cells:
        low = TITLE_LOW + complex(left, bottom)
        marks += [rectangle(low, low + complex(width, height)), Text(low + complex(1, height - 2.9), caption, 1.8)]
        if text:
            marks += _fitted(low + 2 + 1.8j, text, size, width - 4)
    marks += _first_angle_sign(TITLE_LOW + 154 + 8j)
    if sheet.stamp:
        at = complex((FRAME_LOW + FRAME_HIGH).real / 2, FRAME_HIGH.imag + 2)
        marks.append(Text(at, sheet.stamp, 5.5, align=0.5, alarm=True))
    return marks


def _fitted(at: complex, text: str, height: float, width: float) -> list[Mark]:
    """Smaller as it grows longer, and then on two lines."""
    one_line = min(height, height * width / text_width(text, height))
    if one_line >= _SMALL or height < 2 * _SMALL:
        return [Text(at, text, one_line)]
    size = _SMALL
    while len(lines := wrap(text, width, size)) > 2:
        size *= 0.95
    return [Text(at + 1.55j * size * n, line, size) for n, line in enumerate(reversed(lines))]


def _first_angle_sign(at: complex) -> list[Mark]:
    """A cone with its small end to the left, and the view from that end to its right."""
    center = at + 17.5
    return [
        polyline([at + 2.25j, at + 10 + 4.5j, at + 10 - 4.5j, at - 2.25j], "outline", closed=True),
        *(Stroke([Arc(center, radius, 0, math.tau)]) for radius in (2.25, 4.5)),
        polyline([at - 1.5, center + 6], "center"),
        polyline([center - 6j, center + 6j], "center"),
    ]


def notes(texts: Sequence[str]) -> tuple[list[Mark], float]:
    """Numbered notes above the title block, and the height that they reach."""
    lines = [
        (f"{count}." if first == 0 else "", line)
        for count, text in enumerate(texts, 1)
        for first, line in enumerate(wrap(text, TITLE_SIZE.real - 10, _SMALL))
    ]
    top = TITLE_LOW + 1j * (TITLE_SIZE.imag + 2 + 4.4 * len(lines))
    marks: list[Mark] = []
    for row, (count, line) in enumerate(lines):
        at = top - 1j * (4.4 * row + 3.4)
        marks.append(Text(at + 6, line, _SMALL))
        if count:
            marks.append(Text(at, count, _SMALL))
    return marks, top.imag


def column_widths(table: Table) -> list[float]:
    columns = zip(table.columns, *table.rows, strict=True)
    return [max(text_width(str(cell), _SMALL) for cell in column) + 3 for column in columns]


def table_width(table: Table, widths: Sequence[float]) -> float:
    return max(sum(widths), text_width(table.title))


def table_block(table: Table, widths: Sequence[float], rows: slice, top_left: complex) -> list[Mark]:
    """The title, the header and some of the rows: two rows higher than those rows alone."""
    shown = [table.columns, *table.rows[rows]]
    top = top_left - ROW * 1j
    bottom, right = -ROW * len(shown) * 1j, sum(widths)
    marks: list[Mark] = [Text(top + 1.5j, table.title), rectangle(top + bottom, top + right, "outline")]
    marks += [polyline([top - ROW * n * 1j, top + right - ROW * n * 1j]) for n in range(1, len(shown))]
    left = top
    for column, width in enumerate(widths):
        words = column < table.text_columns
        x = left + (1.5 if words else width - 1.5)
        for n, row in enumerate(shown, 1):
            if row[column] != "":
                marks.append(Text(x - 1j * (ROW * n - 1.2), str(row[column]), _SMALL, align=0 if words else 1))
        left += width
        marks.append(polyline([left, left + bottom]))
    return marks
