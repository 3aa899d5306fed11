"""A design as the text of its file. Only what differs from the text that it was read from is written anew."""

import os
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

from camkit.schema.design import Design, data_of
from camkit.schema.origin import file_keys

_MARK = "#\ufdd0"  # a character that Unicode keeps out of all text
_COMMENTED_HEADING = re.compile(
    r"(?m)(?:\A|(?<=\n\n))(?P<above>(?:[ \t]*#.*\n)++)(?P<heading>[ \t]*\[[^,=#\n]*\][ \t]*(?:#.*)?)$"
)
_TIGHT_HEADING = re.compile(r"(?<=[^\n])\n(?=\[\[?[^\W\d][\w.-]*\])")
_FOLDED = re.compile(rf"(?m)^(?P<heading>.*){_MARK}(?P<above>[0-9a-f]*)$")


def to_toml(design: Design, folder: Path | None = None) -> str:
    """With a `folder`, the files that the design names are named from there."""
    data, origin = data_of(design), design.origin
    if folder is not None and folder.resolve() != origin.locate(".").resolve():
        for table, name in file_keys(data):
            table[name] = relative_name(origin.locate(table[name]), folder)
    if design.name and "name" in tomllib.loads(origin.text):
        data["name"] = design.name
    return rewritten(origin.text, data) or tomlkit.dumps(data)  # the values matter more than the comments


def rewritten(text: str, data: dict[str, Any]) -> str | None:
    """The text with those values, and with its comments. None for a layout that tomlkit cannot edit."""
    with suppress(TOMLKitError, ValueError):
        _update(document := tomlkit.parse(old := _COMMENTED_HEADING.sub(_fold, text)), data)
        new = tomlkit.dumps(document)
        if not _TIGHT_HEADING.search(old):  # tomlkit leaves no blank line round a new entry
            new = _TIGHT_HEADING.sub("\n\n", new)
        new = _FOLDED.sub(_unfold, new)
        if _canonical(tomllib.loads(new)) == _canonical(data):
            return new
    return None


def _fold(found: re.Match[str]) -> str:
    """tomlkit gives the comments over a heading to the table before it. On the heading's line they stay its own."""
    return f"{found['heading']}{_MARK}{found['above'].encode(errors='replace').hex()}"


def _unfold(found: re.Match[str]) -> str:
    return bytes.fromhex(found["above"]).decode() + found["heading"]


def _canonical(value: Any) -> Any:
    """A NaN is unlike itself, so it is compared as text."""
    if isinstance(value, dict):
        return {name: _canonical(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(_canonical, value))
    return value if value == value else "nan"


def _update(table: Any, data: dict[str, Any]) -> None:
    for name in [name for name in table if name not in data]:
        del table[name]
    for name, value in data.items():
        if name not in table:
            table[name] = _item(value, table)
        elif not _updated(table[name], value):
            if isinstance(value, dict) or isinstance(table[name], dict | AoT):
                del table[name]  # a table and a single value have different places in the text
            table[name] = _item(value, table)


def _updated(item: Any, value: Any) -> bool:
    """Brings an item to the value in place, if the two are of one shape."""
    if isinstance(item, dict) and isinstance(value, dict):
        _update(item, value)
        return True
    if isinstance(item, list) and isinstance(value, list):
        return bool(value or not item) and _updated_list(item, value)
    if isinstance(item, str) and isinstance(value, str):
        return str(item) == value
    return isinstance(item, bool) == isinstance(value, bool) and item == value


def _updated_list(items: Any, values: list[Any]) -> bool:
    # Entries that still stand at either end keep their comments when one between them comes or goes.
    old, same_end = items.unwrap(), 0
    while same_end < min(len(old), len(values)) and old[-1 - same_end] == values[-1 - same_end]:
        same_end += 1
    kept = min(len(old), len(values)) - same_end
    for place in range(kept):
        if not _updated(items[place], values[place]):
            items[place] = _item(values[place], items)
    for _ in range(len(old) - len(values)):
        del items[kept]
    for place in range(kept, kept + len(values) - len(old)):
        items.insert(place, _item(values[place], items))
    return True


def _item(value: Any, holder: Any) -> Any:
    """Inside brackets or braces a table must be written inline."""
    if not isinstance(holder, Array | InlineTable):
        return value
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({name: _item(item, table) for name, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_item(item, array) for item in value)
        return array
    return value


def relative_name(path: Path, folder: Path) -> str:
    """How a design file in the folder names that file."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
