"""Unused keys of the tables that several kinds share."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from camcore.findings import Finding
from camkit.schema.assembly import Parts
from camkit.schema.common import Material
from camkit.schema.design import Design, data_of, units_of
from camkit.schema.fields import Keys, changed_keys


def unused(key: str, reason: str) -> Finding:
    return Finding("warning", "unused-key", f"{key} has no effect: {reason}")


def idle(key: str, reason: str) -> Finding:
    return Finding("note", "unused-key", f"{key} has no effect: {reason}")


def overruled(key: str, reason: str) -> Finding:
    return Finding("warning", "overruled-key", f"{key} is not kept to: {reason}")


def given(path: str, table: Keys | None, *names: str) -> list[str]:
    """Those of a table's keys that are not at their default, in full."""
    return [f"{path}.{name}" for name in names if table and name in changed_keys(table)]


def materials_of(parts: Parts | None) -> list[str | None]:
    return [parts.material, *(link.material for link in parts.link.values())] if parts else []


def unnamed_materials(own: Mapping[str, Material], named: Iterable[str | None]) -> Iterator[Finding]:
    used = list(dict.fromkeys(filter(None, named)))
    for name in own:
        if name not in used:
            quoted = " and ".join(f'"{other}"' for other in used)
            parts = f", and this design's are {quoted}" if used else ""
            yield unused(f"materials.{name}", f'no `material` key names it{parts}. Write material = "{name}".')


def whole_turn(key: str, during: tuple[float, float] | None) -> Iterator[Finding]:
    if during and during[0] == during[1]:
        yield unused(key, "it has one angle twice, which is taken as the whole turn. Give [from, to].")
    elif during and abs(during[1] - during[0]) > 360:
        yield overruled(key, f"it spans more than a turn, and is taken as {(during[1] - during[0]) % 360 or 360:g}°.")


def doubtful_commas(design: Design) -> Iterator[Finding]:
    """In a list, a decimal comma is valid TOML for two numbers. It shows where the other commas have a space."""
    for line, text in enumerate(design.origin.text.split("\n"), 1):
        for numbers in re.findall(r"\[([-\d., ]+)\]", text.partition("#")[0]):
            if ", " in numbers and "." not in numbers and (pair := re.search(r"-?\d+,\d+", numbers)):
                if not _still_holds(design, [float(number) for number in re.findall(r"-?\d+", numbers)]):
                    continue
                message = (
                    f"Line {line}: {pair[0]} is read as two numbers. If it is one, write {pair[0].replace(',', '.')}; "
                    "else put a space after its comma."
                )
                yield Finding("warning", "doubtful-comma", message)
                return


def _still_holds(design: Design, numbers: Sequence[float]) -> bool:
    """Whether a list of its text has not been changed since. Lengths are in mm by now."""
    typed = np.array(numbers)

    def holds(value: Any) -> bool:
        if not isinstance(value, dict | list):
            return False
        items = list(value.values() if isinstance(value, dict) else value)
        if isinstance(value, list) and len(items) == len(typed) and all(isinstance(own, float | int) for own in items):
            return any(np.allclose(items, typed * scale) for scale in (1, units_of(design).mm))
        return any(map(holds, items))

    return holds(data_of(design))
