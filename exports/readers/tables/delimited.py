"""The cells of a text file, as spreadsheets and measuring machines save it."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from camcore.errors import DesignError
from exports.readers.tables.cells import DEAD_CENTRES, MOST_CELLS, Grid, number, row_of
from exports.readers.tables.headings import read_heading
from exports.readers.tables.units import UNITS

_SAMPLE = 200  # lines from which the delimiter is judged
_DIGIT, _FIGURE = re.compile(r"\d"), re.compile(r'[-+−\s".]*\d')
_WRAPPED = re.compile(r'(?m)(?:^|(?<=[,;\t]))"(?=[^"\n]*[^\W\d])[^"\n]*(?:\n[^"\n]*){1,9}"(?=[,;\t]|$)')
_RULE = re.compile(r"[\s;,|:+#]*[-=_*]{3}[-=_*\s;,|:+]*|```\w*\s*")  # a drawn line, or Markdown's fence


def grid_of(path: Path, text: str, most_rows: int, least_columns: int) -> Grid:
    if _is_far_too_long(text, most_rows):
        raise DesignError(f"{path}: has more rows than the limit of {most_rows:,}.")
    lines = list(_lines(text))
    delimiter = _delimiter(path, [line for _, line in lines[:_SAMPLE]], least_columns)
    if delimiter != " " and text.count(delimiter) > MOST_CELLS:
        raise DesignError(f"{path}: has more cells than the limit of {MOST_CELLS:,}.")
    rows = [row_of(n, _split(line, delimiter), line) for n, line in lines]
    return Grid([row for row in rows if row.label], delimiter)


def _is_far_too_long(text: str, most_rows: int) -> bool:
    """A quick look, before any line is parsed. It leaves room for a second table."""
    if text.count("\n") <= 2 * most_rows + _SAMPLE:
        return False
    return len(re.findall(r"(?m)^.*\d", text[: 400 * most_rows])) > 2 * most_rows + _SAMPLE


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that hold anything, by their number. A quoted cell may run over several, as a wrapped heading does."""
    if '"' in text:
        text = _WRAPPED.sub(lambda found: found[0].replace("\n", "\0"), text)
    count = 1
    for line in text.split("\n"):
        if line.strip(' \t;,|"') and not _RULE.fullmatch(line) and not line.lstrip('"').lower().startswith("sep="):
            yield count, line.replace("\0", " ")
        count += 1 + line.count("\0")


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        if '"' not in line:
            return line.split()
        return [inner or bare for inner, bare in re.findall(r'"([^"\s][^"]*)"(?!\S)|(\S+)', line)]
    cells = [cell.strip() for cell in line.split(delimiter)]
    # A quotation mark that stands alone is an inch.
    if '"' in line and len(line) < 100_000 and any(cell.startswith('"') and cell != '"' for cell in cells):
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    return cells


def _delimiter(path: Path, lines: Sequence[str], least_columns: int) -> str:
    with_digits = list(filter(_DIGIT.search, lines))
    numeric = [line for line in with_digits if _FIGURE.match(line) or not re.search(r"[^\W\d]{5}", line)]
    numeric = numeric or with_digits or list(lines)
    for delimiter in ";\t|":
        if 2 * sum(_parts_numbers(line, delimiter) for line in numeric if delimiter in line) > len(numeric):
            return delimiter
    if 2 * sum(map(_is_spaced, numeric)) > len(numeric):
        return " "
    if least_columns > 1:
        return ","
    bare = [line.strip() for line in numeric if re.fullmatch(r"\s*[-+−]?\d+(,\d+)?\s*", line)]
    has_points = any(re.match(r"[^a-zа-я]*\d\.\d+(?![.\d])", line, re.IGNORECASE) for line in numeric)
    if has_points or 2 * len(bare) <= len(numeric) or not any("," in line for line in bare):
        return ","
    return _comma_or_decimal(path, lines, bare)


def _parts_numbers(line: str, delimiter: str) -> bool:
    """And does not only stand in a note."""
    return delimiter in line.strip(" ") and any(number(cell) is not None for cell in _split(line, delimiter))


def _is_spaced(line: str) -> bool:
    """Whether it starts, after any name, with two numbers that only spaces part."""
    if len(words := _split(line, " ")) < 2:
        return False
    words = [word for word in words[:5] if word.lower() not in DEAD_CENTRES and word.lower() not in UNITS]
    if words and "," not in words[0] and number(words[0]) is None:
        words = words[1:]
    return len(words) > 1 and all(number(word) is not None and "," not in (word[0], word[-1]) for word in words[:2])


def _comma_or_decimal(path: Path, lines: Sequence[str], bare: Sequence[str]) -> str:
    """The delimiter for `bare` lines such as 1,5, which are two whole numbers or one with a decimal comma."""
    before = lines[: [line.strip() for line in lines].index(bare[0])]
    firsts = [line.partition(",")[0] for line in bare]
    if not all("," in line for line in bare):
        return ";"
    if before:
        headings = [cell for cell in _split(before[-1], ",") if cell]
        if not all(read_heading(cell).is_only_a_unit for cell in headings[1:]):
            return ","
        # "level, mm" heads one column. "step, mm" heads two, and so does a row of units such as ",mm".
        first = _split(before[-1], ",")[0]
        return "," if "," in before[-1] and (not first.strip("-") or read_heading(first).role == "counter") else ";"
    if len(bare) > 3 and firsts in ([str(n + start) for n in range(len(bare))] for start in (0, 1)):
        return ","
    raise DesignError(
        f'{path}: "{bare[0]}" may be one number with a decimal comma, or two numbers. '
        "Add a header row that names each column."
    )
