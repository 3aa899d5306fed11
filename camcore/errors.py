"""What goes wrong, in words that a user can act on."""

from collections.abc import Iterable
from difflib import get_close_matches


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
    """A sentence that offers the nearest known name, or lists them all."""
    by_case = {name.lower(): name for name in known}
    nearest = get_close_matches(given.strip().lower()[:80], by_case, n=1)
    if nearest:
        return f'Did you mean "{by_case[nearest[0]]}"?'
    names = list(by_case.values())
    return f"Use one of: {', '.join(names[:30])}{', …' if len(names) > 30 else ''}."
