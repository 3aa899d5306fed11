"""The keys in which two designs differ."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from camcore.errors import DesignError
from camkit.schema.design import Design, data_of, metric
from camkit.schema.fields import plain
from camkit.schema.origin import file_keys


class Difference(NamedTuple):
    """Each value is None if that design has none. Lengths are in the designs' units; or in mm, if those differ."""

    key: str
    before: Any
    after: Any


def differences(old: Design, new: Design) -> list[Difference]:
    """Of the keys that either gives. One that is left out counts as its default."""
    if old.units != new.units:
        units = Difference("units", old.units, new.units)
        in_mm = differences(metric(old), metric(new))
        rounded = (Difference(key, _rounded(before), _rounded(after)) for key, before, after in in_mm)
        return [units, *(own for own in rounded if own.before != own.after)]
    given = data_of(old), data_of(new)
    whole = [plain(design) | {"name": own.get("name")} for design, own in zip((old, new), given, strict=True)]
    return list(_walk("", *given, *whole))


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return round(value, 6) if isinstance(value, float) else value


def _walk(name: str, old_given: Any, new_given: Any, old: Any, new: Any) -> Iterator[Difference]:
    if old == new:
        return
    both = old, new
    if all(isinstance(own, dict) for own in both):
        given = [own or {} for own in (old_given, new_given)]
        for key in {**given[0], **given[1]}:
            inner = [own.get(key) for own in (*given, *both)]
            yield from _walk(f"{name}.{key}" if name else key, *inner)
    elif all(map(_is_a_list_of_tables, both)) and any(both):
        label = next((key for key in ("name", "joint") if all(_are_named(own, key) for own in both)), None)
        labels = [[str(entry[label]) if label else str(place) for place, entry in enumerate(own)] for own in both]
        lists = old_given or [], new_given or [], old, new
        yield from _walk(name, *(dict(zip(*own, strict=False)) for own in zip(labels * 2, lists, strict=True)))
        if label and [own for own in labels[0] if own in labels[1]] != [own for own in labels[1] if own in labels[0]]:
            yield Difference(f"{name} (order)", *labels)
    elif isinstance(old, dict) or isinstance(new, dict):
        yield Difference(name, old_given, new_given)
    else:
        yield Difference(name, old, new)


def _is_a_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)


def _are_named(entries: list[dict[str, Any]], key: str) -> bool:
    return len({entry[key] for entry in entries if entry.get(key)}) == len(entries)


def differing_files(old: Design, new: Design) -> list[str]:
    """The names that both give, each for a file with something else in it."""
    first, second = ({table[key] for table, key in file_keys(data_of(own))} for own in (old, new))
    found = []
    for name in sorted(first & second):
        with suppress(DesignError, OSError):
            if old.origin.locate(name).read_bytes() != new.origin.locate(name).read_bytes():
                found.append(name)
    return found
