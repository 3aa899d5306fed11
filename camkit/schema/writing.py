"""A design as the text of its file. Only what differs from the text that it was read from is written anew."""

import os
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

from camkit.schema.design import Design, data_of
from camkit.schema.origin import file_keys


def to_toml(design: Design, folder: Path | None = None) -> str:
    """With a `folder`, the files that the design names are named from there."""
    data, origin = data_of(design), design.origin
    if folder is not None and folder.resolve() != origin.locate(".").resolve():
        for table, name in file_keys(data):
            table[name] = relative_name(origin.locate(table[name]), folder)
    document = tomlkit.parse(origin.text)
    if "name" in document and design.name:
        data["name"] = design.name
    # tomlkit cannot edit every layout that TOML allows. The values matter more than the comments.
    with suppress(TOMLKitError, ValueError):
        _update(document, data)
        if tomllib.loads(text := tomlkit.dumps(document)) == data:
            return text
    return tomlkit.dumps(data)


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
