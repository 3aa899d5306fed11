"""`--set KEY=VALUE`: changes to a design file's data before it is checked."""

import re
import tomllib
from collections.abc import Iterable
from typing import Any

from camcore.errors import DesignError, choices

_NAMING_KEYS = ("name", "joint")


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Values are read as TOML; what is not TOML is text, and nothing at all is None."""
    values: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not (name and equals):
            raise DesignError(f'--set "{setting}" should be KEY=VALUE, as in cam.dwell=60.')
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            value = text or None
        is_name = name.rpartition(".")[2] in _NAMING_KEYS
        values[name] = text if is_name and text and not isinstance(value, str) else value
    return values


def find(data: Any, name: str, create: bool = False) -> tuple[Any, str | int]:
    """The table or list that holds a dotted key, and the key's last part.

    An entry of a list goes by its place from 0, or by its `name` or `joint`.
    """
    *parents, last = [part for part in re.split(r"[.\[\]]+", name) if part] or [name]
    for part in parents:
        place = _place(data, part, name)
        if isinstance(place, str) and place not in data:
            if not create:
                raise DesignError(f'{name}: the file has no "{place}". {choices(place, data)}')
            data[place] = {}
        data = data[place]
    return data, _place(data, last, name)


def override(data: Any, name: str, value: Any) -> None:
    """Sets a dotted key; None removes it."""
    holder, place = find(data, name, create=True)
    if value is not None:
        holder[place] = value
    elif isinstance(place, int) or place in holder:
        del holder[place]


def _place(data: Any, part: str, name: str) -> str | int:
    if isinstance(data, dict):
        return part
    if not isinstance(data, list):
        raise DesignError(f'{name}: what stands before "{part}" is a single value, not a table.')
    names = {
        str(entry[key]): count
        for count, entry in enumerate(data)
        for key in _NAMING_KEYS
        if isinstance(entry, dict) and key in entry
    }
    names = {str(count): count for count in range(len(data))} | names
    if len(data) == 2 and part in ("x", "y") and not isinstance(data[0], dict | list):
        return "xy".index(part)
    if part not in names:
        raise DesignError(f'{name}: the list has no entry "{part}". Use one of: {", ".join(list(names)[-30:])}.')
    return names[part]
