"""Rows of cells, and the number that a cell holds."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from exports.readers.tables.units import UNITS, fold

MOST_CELLS = 5_000_000
# Crank degrees from top dead centre, and the way in which a cell's number counts from there.
DEAD_CENTRES = {"btdc": (0, -1), "atdc": (0, 1), "bbdc": (180, -1), "abdc": (180, 1), "tdc": (0, 0), "bdc": (180, 0)}
ERROR = re.compile(r"#(N/A|[A-ZА-Я/0]{3,}[!?]|Н/Д|NV|#+)|Err:\d+")  # a spreadsheet's
UNSAVED = "#FORMULA!"  # stands for a formula whose result the workbook does not hold
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(([ '])\d{3}(\2\d{3})*([.,]\d+)?|([.,])\d{3}(\5\d{3})*(?!\5)[.,]\d+)")
_WITH_SUFFIX = re.compile(r'(.*[\d.]) ?(?:(?:°|deg) ?(?=[abt]))?([^\W\d_]+|[°"])\.?')
_SEXAGESIMAL = re.compile(r"""(-?)(\d+) ?° ?([0-5]?\d(?:[.,]\d+)?) ?'(?: ?([0-5]?\d(?:[.,]\d+)?) ?")?""")


class Row(NamedTuple):
    line: int
    cells: Sequence[str]
    numbers: Sequence[float | None]
    text: str = ""  # the whole line, of a text file

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    def number(self, place: int) -> float | None:
        return self.numbers[place] if place < len(self.numbers) else None

    def is_finite(self, place: int) -> bool:
        return (value := self.number(place)) is not None and math.isfinite(value)

    def has_text(self, place: int) -> bool:
        return place < len(self.cells) and self.numbers[place] is None and bool(self.cells[place])

    @property
    def number_places(self) -> tuple[int, ...]:
        if None not in self.numbers:
            return tuple(range(len(self.numbers)))
        return tuple(place for place, value in enumerate(self.numbers) if value is not None)

    @property
    def label(self) -> str:
        """Its first cell that holds anything."""
        return next(filter(None, self.cells), "")

    @property
    def is_comment(self) -> bool:
        first = self.cells[0] if self.cells else ""
        return first.startswith(("#", "//", "%", "!")) and not (ERROR.fullmatch(first) and first.strip("#"))


class Grid(NamedTuple):
    """A text file, or one sheet of a workbook, without its empty rows."""

    rows: Sequence[Row]
    delimiter: str = ""
    sheet: str = ""


def row_of(line: int, cells: list[str], text: str = "") -> Row:
    numbers = [number(cell) if cell else None for cell in cells]
    for place in range(len(cells) - 1, 0, -1) if None in numbers else ():
        if len(cells[place]) == 4 and cells[place].lower() in DEAD_CENTRES and numbers[place - 1] is not None:
            cells[place - 1] += f" {cells[place]}"
    return Row(line, cells, numbers, text)


def number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", ".")) if "_" not in cell else None
    except ValueError:
        return figure(cell)[0]


def figure(cell: str) -> tuple[float | None, str]:
    """A cell's number, and the unit or the dead centre that is written after it."""
    if len(cell) > 40:
        return None, ""
    plain, suffix = fold(re.sub(r"""^="?(.*?)"?$|^'""", r"\1", cell)).replace("–", "-"), ""
    if plain in ("tdc", "bdc"):
        return 0.0, plain
    if found := _SEXAGESIMAL.fullmatch(plain):
        degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups()[1:])
        return (degrees + minutes / 60 + seconds / 3600) * (-1 if found[1] else 1), "°"
    if found := _WITH_SUFFIX.fullmatch(plain):
        plain, suffix = found.groups()
        if suffix not in DEAD_CENTRES and (suffix not in UNITS or UNITS[suffix].quantity == "other"):
            return None, ""
    if grouped := _GROUPED.fullmatch(plain):
        plain = plain.replace(grouped[2] or grouped[5], "")
    plain = plain.replace(",", ".")
    return (float(plain), suffix) if _PLAIN.fullmatch(plain) else (None, "")


def letter(place: int) -> str:
    """Of a column, as a spreadsheet has it."""
    return (letter(place // 26 - 1) if place > 25 else "") + chr(ord("A") + place % 26)


def quoted(text: str) -> str:
    """The user's words, short and on one line."""
    text = "".join(sign if sign.isprintable() else " " for sign in " ".join(text[:200].split()))
    return f'"{text[:40]}{"…" if len(text) > 40 else ""}"'
