"""What the form and the handles do to a design's text. The text need not be a sound design, only TOML."""

import math
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from camcore.documents.handles import Way
from camcore.errors import DesignError
from camkit.editor.entries import (
    Places,
    balance_turn,
    hand_on_angle,
    insert_entry,
    insert_groove,
    insert_group,
    insert_segment,
)
from camkit.schema.overrides import find, parts_of
from camkit.schema.text import parse
from camkit.schema.writing import rewritten

_UNEDITABLE = (
    "The form cannot make this change without losing the file's comments, because of how its tables are laid out. "
    "Make it in the text."
)


def with_values(text: str, changes: Sequence[Mapping[str, Any]]) -> str:
    """Each has a `way`, and either a `value`, where None removes the key, or `toml` as the user typed it."""
    data = parse(text)
    for change in changes:
        way = tuple(change["way"])
        _put(data, way, _literal(change["toml"]) if "toml" in change else change["value"])
        if way[-3::2] == ("motion", "angle"):
            balance_turn(_holder(data, way[:-1]), way[-2])
    return _text_of(text, data)


def with_entry(text: str, way: Way, type_: str | None, places: Places) -> str:
    """One more in a list of tables."""
    data = parse(text)
    holder = _holder(data, way)
    if way == ("track",) and "radius" in data.get("cam", ()):
        insert_groove(data)
    elif way[-1] != "group":
        insert_entry(str(way[-1]), holder.setdefault(way[-1], []))
    elif way[0] == "track":
        place = places.get(data["track"][way[1]].get("name"))
        insert_group(holder, type_ or "point", {**places, "follower": place} if place else places, "follower")
    else:
        follower = None if way[0] != "train" else "x" if "track" in data else "follower"
        insert_group(holder, type_ or "point", places, follower)
    return _text_of(text, data)


def with_segment(text: str, after: int) -> str:
    data = parse(text)
    insert_segment(data["motion"], after)
    return _text_of(text, data)


def with_type(text: str, way: Way, type_: str, keys: Mapping[str, bool]) -> str:
    """A table as another type. It keeps the keys that it shares, and no size is invented.

    `keys` are those of that type, each with whether it is a list.
    """
    data = parse(text)
    table = _holder(data, (*way, "type"))
    for name in [name for name, value in table.items() if keys.get(name) != isinstance(value, list)]:
        del table[name]
    table["type"] = type_
    return _text_of(text, data)


def without(text: str, way: Way) -> str:
    data = parse(text)
    if not isinstance(place := way[-1], int):
        _put(data, way, None)
        return _text_of(text, data)
    entries = _holder(data, way)
    gone = entries.pop(place)
    if not entries:
        _put(data, way[:-1], None)
    text = _text_of(text, data)  # first by itself, so that no other entry is taken for the one that went
    if way[-2:-1] == ("motion",):
        hand_on_angle(entries, gone, place)
    return _text_of(text, data)


def _text_of(text: str, data: dict[str, Any]) -> str:
    if (new := rewritten(text, data)) is None:
        raise DesignError(_UNEDITABLE)
    return new


def _literal(typed: str) -> Any:
    """What is no TOML stays text, so that the check says what is wrong with it and no keystroke is lost."""
    with suppress(ValueError, RecursionError):
        if list(found := tomllib.loads(f"value = {typed}")) == ["value"]:
            return found["value"]
    return typed


def _holder(data: Any, way: Way) -> Any:
    for part in way[:-1]:
        data = data.setdefault(part, {}) if isinstance(data, dict) else data[part]
    return data


def _put(data: dict[str, Any], way: Way, value: Any) -> None:
    if value is not None:
        _holder(data, way)[way[-1]] = value
        return
    with suppress(KeyError):  # removing a key makes none of the tables that would hold it
        holder: Any = data
        for part in way[:-1]:
            holder = holder[part]
        del holder[way[-1]]


def way_of(data: Any, key: str) -> list[str | int]:
    """Of a key as an error names it, with each entry of a list by its place."""
    way: list[str | int] = []
    for part in parts_of(key):
        try:
            place = find(data, part)[1] if isinstance(data, list) else part
        except DesignError:
            break
        way.append(place)
        data = data[int(place)] if isinstance(data, list) else data.get(place) if isinstance(data, dict) else None
    return way


def as_json(value: Any) -> Any:
    """TOML has dates, and numbers that JSON has not."""
    if isinstance(value, dict):
        return {name: as_json(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(as_json, value))
    is_plain = isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
    return value if is_plain else str(value)
