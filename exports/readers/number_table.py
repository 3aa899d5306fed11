"""Reads a table of numbers as spreadsheets and measuring machines save it."""

import csv
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from exports.readers.text_file import read_text

MEGABYTES = 50
_SAMPLE = 200  # lines from which the layout is judged
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[-+]?(nan|inf(inity)?)", re.IGNORECASE | re.ASCII)
_TIDY = str.maketrans({"−": "-", "–": "-", "\u00a0": "", "\u202f": "", " ": "", "'": "", "°": "", ",": "."})
_UNITS = (
    "",
    "mm",
    "мм",
    "in",
    "deg",
    "°",
    "град",
    "rad",
    "n",
    "н",
    "kn",
    "кн",
    "dan",
    "lbf",
    "lb",
    "kip",
    "kgf",
    "кгс",
)
_COUNTERS = ("", "#", "n", "no", "nr", "num", "number", "index", "id", "row", "step", "stitch", "point", "№", "шаг")


@dataclass(frozen=True)
class NumberTable:
    path: Path
    header: Sequence[str]  # in small letters; empty strings if the file has none
    values: Floats  # a row for each row
    lines: Sequence[int]  # where each row stands in the file
    units: Sequence[str] = ()  # from a row of units under the headings, in small letters
    over_header: Sequence[str] = ()  # a title; or the true headings, if `header` is a row of units not known here

    @property
    def names(self) -> list[str]:
        """The first word of each heading: "X (mm)" and "x_mm" are both "x"."""
        return [re.split(r"[\s_,(\[/]", heading.lstrip("#[( ") or heading)[0].rstrip(".:") for heading in self.header]

    def column(self, *names: str) -> Floats | None:
        for name in map(str.casefold, names):
            for headings in (self.header, self.names):
                if headings.count(name) > 1:
                    raise DesignError(f'{self.path}: two columns are headed "{name}". Rename one.')
                if name in headings:
                    return self.values[:, headings.index(name)]
        return None

    @property
    def only_counts(self) -> bool:
        """Whether its one column of numbers is headed as the rows' own, so that the wanted one is empty or text."""
        return len(self.header) == 1 and bool(self.header[0]) and self.names[0] in _COUNTERS

    def without_counter(self, needed: int) -> "NumberTable":
        """Without a first column that only numbers the rows, if `needed` columns are then left."""
        if len(self.header) <= needed or self.names[0] not in _COUNTERS:
            return self
        starts_right, steps_wrong = self.values[0, 0] in (0, 1), np.diff(self.values[:, 0]) != 1
        if starts_right and not steps_wrong.any():
            return replace(self, header=self.header[1:], values=self.values[:, 1:], units=self.units[1:])
        if not self.names[0]:  # with no heading, it may be data
            return self
        wrong = int(steps_wrong.argmax()) + 1 if starts_right else 0
        raise DesignError(
            f"{self.path}: line {self.lines[wrong]} is numbered {self.values[wrong, 0]:g}. "
            "Number the rows 1, 2, 3 and so on, in order and with none missing."
        )


def read_numbers(path: Path, most_rows: int, least_columns: int = 1, may_be_thousands: bool = False) -> NumberTable:
    """With `may_be_thousands` the numbers may well pass 999, so one that can be read both ways is refused."""
    text = read_text(path, MEGABYTES)
    if _is_far_too_long(text, most_rows):
        raise DesignError(f"{path}: has more rows than the limit of {most_rows:,}.")
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(' \t;,|"')]
    lines = [(n, line) for n, line in lines if not re.match(r'"?sep=', line, re.IGNORECASE)]
    delimiter = _delimiter(path, [line for _, line in lines[:_SAMPLE]], least_columns)
    rows = [(n, _split(line, delimiter)) for n, line in lines]
    # The columns are those that most often hold the numbers of a row.
    patterns = [tuple(c for c, cell in enumerate(cells) if _number(cell) is not None) for _, cells in rows[:_SAMPLE]]
    counted = Counter(filter(None, patterns))
    if not counted:
        raise DesignError(f"{path}: holds no numbers. Save a table with one row of numbers on each line.")
    columns = max(counted, key=lambda pattern: (counted[pattern], len(pattern)))
    first = next(n for n, pattern in enumerate(patterns) if set(columns) <= set(pattern))
    while first and _looks_like_data(rows[first - 1][1], columns):
        first -= 1  # a damaged first row must be refused, not taken for a title
    headings = (cells for _, cells in rows[:first][::-1] if len(cells) > columns[-1] and not _only_units(cells))
    # A row that starts with # is a comment, unless that is a spreadsheet's error such as #N/A.
    data = [(n, cells) for n, cells in rows[first:] if not cells[0].startswith("#") or cells[0].isupper()]
    if len(data) > most_rows:
        raise DesignError(f"{path}: has {len(data):,} rows; the limit is {most_rows:,}.")
    values = np.array([_row(path, n, cells, columns) for n, cells in data])
    if len(columns) < least_columns:
        raise DesignError(f"{path}: has {len(columns)} column of numbers, and needs {least_columns}.")
    if may_be_thousands:
        _refuse_thousands(path, [(n, cells[column]) for n, cells in data for column in columns], delimiter)
    header, over_header = (
        [cells[c].casefold() if cells else "" for c in columns] for cells in (next(headings, []), next(headings, []))
    )
    above = rows[first - 1][1] if first else []
    units = [above[c].casefold() if len(above) > columns[-1] and _only_units(above) else "" for c in columns]
    return NumberTable(path, header, values, [n for n, _ in data], units, over_header)


def _refuse_thousands(path: Path, cells: Sequence[tuple[int, str]], delimiter: str) -> None:
    """A mark is a decimal one if some number shows it to be, or if nothing speaks against the usual one."""
    doubtful = [(n, cell) for n, cell in cells if re.fullmatch(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", cell)]
    sure = {cell for _, cell in cells} - {cell for _, cell in doubtful}
    decimal = {mark for mark in ".," if any(mark in cell for cell in sure)} or {"," if delimiter == ";" else "."}
    for line, cell in doubtful:
        if cell[-4] not in decimal:
            raise DesignError(
                f'{path}: line {line}: "{cell}" may mark thousands or decimals. Write {cell[:-4]}{cell[-3:]}, or '
                f"{cell[:-4]}{min(decimal)}{cell[-3:]}."
            )


def _is_far_too_long(text: str, most_rows: int) -> bool:
    """A quick look, before any line is parsed."""
    if text.count("\n") <= 2 * most_rows + _SAMPLE:
        return False
    return len(re.findall(r"(?m)^.*\d", text[: 400 * most_rows])) > most_rows + _SAMPLE


def _number(cell: str) -> float | None:
    try:
        return float(cell) if "_" not in cell else None
    except ValueError:
        plain = re.sub(r'^="?|"$|mm$|мм$', "", cell).translate(_TIDY)
        spaced_wrongly = " " in cell and not re.fullmatch(r"\D*\d{1,3}( \d{3})*([.,]\d+)? ?\D*", cell)
        return float(plain) if _NUMBER.fullmatch(plain) and not spaced_wrongly else None


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in line.split()]
    quoted = '"' in line and len(line) < 100_000
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if quoted else line.split(delimiter)
    return [cell.strip() for cell in cells]


def _delimiter(path: Path, lines: Sequence[str], least_columns: int) -> str:
    numeric = [line for line in lines if sum(map(str.isdigit, line)) and not re.search(r"[^\W\d]{5}", line)] or lines
    for delimiter in ";\t|":
        if 2 * sum(delimiter in line.strip(" ") for line in numeric) > len(numeric):
            return delimiter
    words = [line.split() for line in numeric]
    if 2 * sum(len(w) > 1 and all(_number(x) is not None and x[-1] != "," for x in w) for w in words) > len(words):
        return " "
    bare = [line.strip() for line in numeric if re.fullmatch(r"\s*[-+−]?\d+(,\d+)?\s*", line)]
    has_points = any(re.search(r"\d\.\d", line) for line in numeric)
    if least_columns > 1 or has_points or 2 * len(bare) <= len(numeric) or not any("," in line for line in bare):
        return ","
    return _comma_or_decimal(path, lines, bare)


def _comma_or_decimal(path: Path, lines: Sequence[str], bare: Sequence[str]) -> str:
    """The delimiter for `bare` lines such as 1,5, which are two whole numbers or one with a decimal comma."""
    before = lines[: [line.strip() for line in lines].index(bare[0])]
    firsts = [line.partition(",")[0] for line in bare]
    if not all("," in line for line in bare):
        return ";"
    if before:
        headings = [cell for cell in _split(before[-1], ",") if cell]
        return "," if len(headings) > 1 and not _only_units(headings[1:]) else ";"
    if len(bare) > 3 and firsts in ([str(n + start) for n in range(len(bare))] for start in (0, 1)):
        return ","
    raise DesignError(
        f'{path}: "{bare[0]}" may be one number with a decimal comma, or two numbers. '
        "Add a header row that names each column."
    )


def _only_units(cells: Sequence[str]) -> bool:
    if cells == ["n"]:  # alone it heads the rows' numbers, and is not newtons
        return False
    return all(cell.strip("[]() -–$%").lower() in _UNITS for cell in cells)


def _looks_like_data(cells: Sequence[str], columns: Sequence[int]) -> bool:
    used = [cells[c] for c in columns if c < len(cells) and cells[c]]
    numeric = [bool(re.fullmatch(r"[-+−]?[\d.,]+\S{0,3}|#[A-Z/0]+[!?]?", cell)) for cell in used]
    return bool(numeric) and (numeric[0] or (any(numeric) and len(used[0]) < 4))


def _row(path: Path, line: int, cells: Sequence[str], columns: Sequence[int]) -> list[float]:
    values = []
    for column in columns:
        cell = cells[column] if column < len(cells) else ""
        value = _number(cell)
        if value is None or not math.isfinite(value):
            what = f'"{cell[:40]}" is not a finite number' if cell else "a number is missing"
            raise DesignError(f"{path}: line {line}, column {column + 1}: {what}. Mend or delete that row.")
        values.append(value)
    if any(_number(cell) is not None for cell in cells[columns[-1] + 1 :]):
        raise DesignError(
            f"{path}: line {line} has more numbers than the other rows. If its commas are decimal, "
            "separate the columns with semicolons."
        )
    return values
