"""A design as TOML text: parsing it, and finding the line of a key."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from camcore.errors import DesignError
from camkit.schema.habits import number_advice
from camkit.schema.overrides import find, parts_of
from exports.readers.text_file import MEGABYTE, read_text

_MEGABYTES = 1
# What people type by habit, and how TOML wants it.
_HABITS = (
    (r"[“”‘’«»„]", 'Use straight quotes (").'),
    (r"[\u00a0\u200b\u202f\u2009\ufeff]", "It holds an invisible or no-break space; type the line again."),
    (r"[−–]\d", "Use a plain hyphen (-) for minus."),
    (r"=\s*[-+]?\d+,\d", "Use a point for decimals, not a comma. A list needs square brackets."),
    (r"=\s*[-+]?(\.\d|\d+\.(?!\d))", "A decimal point needs a digit on each side, as in 0.5 or 5.0."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true or false in small letters."),
    (r'=\s*"[^"]*\\', "In double quotes a backslash starts an escape; use / or single quotes."),
    (r"=\s*[^\W\d]", "Put text in double quotes."),
    (r"^\s*(//|;)", "A comment starts with #."),
    (r"^\s*[\w.-]+\s*:", "Put = between a key and its value."),
)
_THOUSANDS = r"[-+]?[1-9]\d{0,2}(,\d{3})+(?!\d)[^,}]*"
_WITH_MORE = r"[-+]?\d[\d. ]*(,\d+ *)?([^\W\d_eE]|[°\"/*:])[^,}]*"
# A line that may start a statement: a table's heading, or a key.
_STATEMENT = re.compile(r"""\s*(\[\[?[^\],]*\]\]?\s*(#.*)?$|[\w"'][^=]*=)""")


def read_design_text(path: Path) -> str:
    return read_text(path, _MEGABYTES)


def as_if_read(text: str) -> str:
    """Text from a program, cleaned and limited as that of a file is."""
    if len(text.encode(errors="replace")) > _MEGABYTES * MEGABYTE:
        raise DesignError(f"the text is larger than the limit of {_MEGABYTES} MB.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise DesignError("its brackets are nested too deeply to be a design.") from None
    except ValueError as error:
        raise _not_toml(text, str(error)) from None


def _not_toml(text: str, reason: str) -> DesignError:
    place = re.search(r" \(at line (\d+), column \d+\)", reason)
    if not place:
        last = text.rstrip().count("\n") + 1
        return DesignError(f"is not valid TOML at line {last}: {reason}.", line=last)
    line = text.split("\n")[int(place[1]) - 1].strip()[:80]
    reason = reason.replace(place[0], "").replace("Cannot overwrite a value", "This key is given twice")
    code = line.partition("#")[0]
    advice = _about_a_number(code, text) or next(
        (own for habit, own in _HABITS if re.search(habit, code)), f"{reason}."
    )
    printable = "".join(c if c.isprintable() else " " for c in line)
    return DesignError(f"line {place[1]} is not valid TOML: `{printable}`. {advice}", line=int(place[1]))


def _about_a_number(code: str, text: str) -> str:
    """That is written with a unit, as a fraction, or with a comma that may mark thousands."""
    found = re.search(rf"=\s*({_THOUSANDS}|{_WITH_MORE})", code)
    in_inches = re.search(r"""(?mi)^\s*units\s*=\s*["']inch""", text)
    return number_advice(found[1], bool(in_inches)) if found else ""


def line_of(key: str, text: str) -> int | None:
    """The line that gives a key; or, if none does, the line of the nearest table that would hold it.

    No parser keeps line numbers, so this looks for the shortest beginning of the text that has the key.
    """
    lines = text.split("\n")
    starts = [n for n, line in enumerate(lines) if _STATEMENT.match(line)]
    ends = [*starts[1:], len(lines)]

    def has(parts: Sequence[str], statement: int) -> bool:
        for end in ends[statement : statement + 50]:  # a cut inside a long value is no TOML
            try:
                return has_key(tomllib.loads("\n".join(lines[:end])), ".".join(parts))
            except (ValueError, RecursionError):
                continue
        return False

    parts = parts_of(key)
    while parts and starts and not has(parts, len(starts) - 1):
        parts.pop()
    if not (parts and starts):
        return None
    return starts[bisect_left(range(len(starts) - 1), True, key=lambda statement: has(parts, statement))] + 1


def has_key(data: Any, key: str) -> bool:
    try:
        holder, place = find(data, key)
    except DesignError:
        return False
    return isinstance(place, int) or place in holder
