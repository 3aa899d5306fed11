"""What goes wrong, in words that a user can act on."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher


class DesignError(ValueError):
    """Bad input. The message names the key or line, the value, and what would work.

    `key` is the key at fault, as in "cam.dwell" or "motion[1].angle", and `line` its line in the design's text,
    from 1. Each is None where it is not known.
    """

    def __init__(self, *message: object, key: str | None = None, line: int | None = None) -> None:
        super().__init__(*message)
        self.key, self.line = key, line


class UnavailableError(DesignError):
    """A library that one output needs cannot be loaded. The message says how to get it."""


class NothingFitsError(Exception):
    """The input is sound, but no cam meets what was asked. The message says what must give."""


def choices(given: str, known: Iterable[str]) -> str:
    """A sentence that offers the name that was mistyped, or lists them all. One that is only alike is not offered."""
    by_case = {name.lower(): name for name in known}
    typed = given.strip().lower()[:80]
    nearest = [typed] if typed in by_case else [name for name in by_case if _is_a_slip(typed, name)]
    if len(nearest) == 1:
        return f'Did you mean "{by_case[nearest[0]]}"?'
    names = list(by_case.values())
    return f"Use one of: {', '.join(names[:30])}{', …' if len(names) > 30 else ''}."


def _is_a_slip(typed: str, name: str) -> bool:
    """A letter or two wrong in a long word, or two swapped. Another digit is another thing, as M16 is to M6."""
    if re.findall(r"\d", typed) != re.findall(r"\d", name):
        return False
    if len(name) < 4:
        return typed == name + name[-1:]  # a key that was held down
    return sorted(typed) == sorted(name) or SequenceMatcher(None, typed, name).ratio() > 0.82
