"""From a TOML file to a checked design."""

import os
import re
import tomllib
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from camcore.errors import DesignError
from camkit.design.base import Design
from camkit.design.explain import explain, shown
from camkit.design.kinds import FORMAT, KINDS, design_class
from camkit.design.overrides import override
from exports.readers.text_file import read_text

_MEGABYTES = 1
# What people type by habit, and how TOML wants it.
_HABITS = (
    (r"[“”‘’«»„]", 'Use straight quotes (").'),
    (r"[\u00a0\u200b\u202f\u2009\ufeff]", "It holds an invisible or no-break space; type the line again."),
    (r"[−–]\d", "Use a plain hyphen (-) for minus."),
    (r"=\s*[-+]?\d+,\d", "Use a point for decimals, not a comma."),
    (r"=\s*[-+]?(\.\d|\d+\.(?!\d))", "A decimal point needs a digit on each side, as in 0.5 or 5.0."),
    (r"=\s*[-+]?[\d.]+\s*[a-df-zA-DF-Z°\"]", "Write the number alone, with no unit."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true or false in small letters."),
    (r'=\s*"[^"]*\\', "In double quotes a backslash starts an escape; use / or single quotes."),
    (r"=\s*[^\W\d]", "Put text in double quotes."),
    (r"^\s*(//|;)", "A comment starts with #."),
    (r"^\s*[\w.-]+\s*:", "Put = between a key and its value."),
)


def load(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Design:
    """Reads a design file. `overrides` replaces keys as `--set` does: {"cam.dwell": 60}; None removes one."""
    source = Path(path)
    return from_text(read_design_text(source), source, overrides)


def read_design_text(source: Path) -> str:
    return read_text(source, _MEGABYTES)


def from_text(text: str, source: Path, overrides: Mapping[str, Any] | None = None) -> Design:
    try:
        data = _parse(text)
        for name, value in (overrides or {}).items():
            override(data, name, deepcopy(value))
    except DesignError as error:
        raise DesignError(f"{source}: {error}") from None
    design = from_data(data, source)
    design._overrides = dict(overrides or {})
    return design


def from_data(data: Mapping[str, Any], source: Path) -> Design:
    """A design from the content of a file at `source`."""
    try:
        design = _validate({"name": source.stem[:200], **data})
        design._source = source
        design._inputs.add(source)
        design._metric()  # lengths past the limits are refused now
    except DesignError as error:
        raise DesignError(f"{source}: {error}") from None
    return design


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise DesignError("its brackets are nested too deeply to be a design.") from None
    except ValueError as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        if not place:
            raise DesignError(f"is not valid TOML at line {len(text.rstrip().split(chr(10)))}: {error}.") from None
        line = text.split("\n")[int(place[1]) - 1].strip()[:80]
        reason = str(error).replace(place[0], "").replace("Cannot overwrite a value", "This key is given twice")
        code = line.partition("#")[0]
        advice = next((advice for habit, advice in _HABITS if re.search(habit, code)), f"{reason}.")
        printable = "".join(c if c.isprintable() else " " for c in line)
        raise DesignError(f"line {place[1]} is not valid TOML: `{printable}`. {advice}") from None


def _validate(data: dict[str, Any]) -> Design:
    version = data.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise DesignError(f"format = {version} is newer than this camkit reads ({FORMAT}). Upgrade camkit.")
    if not isinstance(kind := data.get("kind"), str):
        other_case = next((name for name in data if name != "kind" and name.lower() == "kind"), None)
        problem = f"kind = {shown(kind)} is not text" if "kind" in data else "kind is missing"
        problem = f'{other_case} is not a known key: keys are in small letters, as in "kind"' if other_case else problem
        raise DesignError(f'{problem}. A design starts with kind = "…", one of: {", ".join(KINDS)}.')
    model = design_class(kind)
    data = {name: value for name, value in data.items() if name != "kind"}
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise DesignError(explain(error, model, data)) from None
