"""Changes to a design's data by dotted keys, as `--set` and `with_changes` take them."""

import re
from copy import deepcopy
from typing import Any

from camcore.errors import DesignError, choices

_NAMING_KEYS = ("name", "joint")


def parts_of(name: str) -> list[str]:
    """Of a key such as "group.B.lengths.0" or "motion[1].angle"."""
    return [part for part in re.split(r"[.\[\]]+", name) if part] or [name]


def find(data: Any, name: str, create: bool = False) -> tuple[Any, str | int]:
    """The table or list that holds a dotted key, and the key's last part.

    An entry of a list goes by its place from 0, or by its `name` or `joint`.
    """
    *parents, last = parts_of(name)
    for part in parents:
        place = _place(data, part, name)
        if isinstance(place, str) and place not in data:
            if not create:
                raise DesignError(f'{name}: the file has no "{place}". {choices(place, data)}', key=name)
            data[place] = {}
        data = data[place]
    return data, _place(data, last, name)


def override(data: Any, name: str, value: Any) -> None:
    """Sets a dotted key; None removes it."""
    # Removing a key makes none of the tables that would hold it, so it is first looked for in a copy.
    holder, place = find(data if value is not None else deepcopy(data), name, create=True)
    if value is not None:
        holder[place] = value
    elif isinstance(place, int) or place in holder:
        del find(data, name)[0][place]


def _place(data: Any, part: str, name: str) -> str | int:
    if isinstance(data, dict):
        return part
    if not isinstance(data, list):
        raise DesignError(f'{name}: what stands before "{part}" is a single value, not a table.', key=name)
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
        raise DesignError(
            f'{name}: the list has no entry "{part}". Use one of: {", ".join(list(names)[-30:])}.', key=name
        )
    return names[part]
