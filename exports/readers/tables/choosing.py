"""Which of a file's tables is meant, and which of its columns a name stands for."""

from collections.abc import Sequence
from pathlib import Path

from camcore.errors import DesignError
from exports.readers.tables.cells import letter, quoted
from exports.readers.tables.columns import Column, Headed
from exports.readers.tables.headings import name_of
from exports.readers.tables.request import Request
from exports.readers.tables.units import fold

_LISTED = 12


def matches(columns: Sequence[Column], name: str) -> list[Column]:
    """By the heading, then by the number or letter, then by a part of the heading or of what stands over it."""
    given, words = fold(name), name_of(name)
    for found in (
        [own for own in columns if fold(own.heading.text) == given],
        [own for own in columns if own.heading.name == words != ()],
        [own for own in columns if given in (str(own.place + 1), letter(own.place).lower())],
        [own for own in columns if words and set(words) <= set(name_of(own.heading.text))],
        [own for own in columns if len(given) > 1 and given in fold(own.heading.text)],
        [own for own in columns if words and set(words) <= set(name_of(f"{own.over} {own.heading.text}"))],
    ):
        if found:
            return found
    return []


def is_titled(block: Headed, name: str) -> bool:
    words = set(name_of(name))
    return bool(words) and any(words <= set(name_of(" ".join(row.cells))) for row in block.titles[-3:])


def is_wanted(column: Column, request: Request) -> bool:
    return column.role in request.roles or column.heading.name in map(name_of, request.names)


def choose(path: Path, blocks: Sequence[Headed], request: Request) -> Headed:
    """Small blocks, and those that are headed as something else, give way. Between the rest the user must choose."""
    longest = max(blocks, key=lambda block: len(block.body))
    left = [own for own in blocks if len(own.body) >= request.fewest_rows and len(own.columns) >= request.least_columns]
    if name := request.column:
        left = [own for own in left if is_titled(own, name) or matches(own.columns, name)] or left
    fitting = [
        own for own in left if sum(is_wanted(column, request) for column in own.columns) >= request.least_columns
    ]
    named = [
        own
        for own in fitting
        if any(column.heading.name == name_of(name) for column in own.columns for name in request.names[:1])
    ]
    most = max((len(block.body) for block in left), default=0)

    def is_rival(block: Headed) -> bool:
        is_other = block.head and not any(is_wanted(column, request) for column in block.columns)
        return any(block is own for own in fitting) or (3 * len(block.body) > most and not (fitting and is_other))

    left = named or list(filter(is_rival, left))
    if len(left) < 2:
        return left[0] if left else longest
    if len(sheets := list(dict.fromkeys(block.grid.sheet for block in left))) > 1:
        offered = ", ".join(map(quoted, sheets[:_LISTED]))
        raise DesignError(
            f"{path}: {len(sheets)} sheets hold a table. Choose one with {request.key('sheet')}: {offered}."
        )
    places = " and ".join(f"{block.body[0].line} to {block.body[-1].line}" for block in left[:3])
    names = [_own_name(block, left) for block in left[:_LISTED]]
    cure = (
        f"Choose one with {request.key('column')}: {', '.join(names)}"
        if all(names)
        else "Give each its own file or sheet"
    )
    raise DesignError(
        f"{path}: holds {len(left)} tables, one below another, in lines {places}{', …' * (len(left) > 3)}. {cure}."
    )


def _own_name(block: Headed, blocks: Sequence[Headed]) -> str:
    """A heading or a title that would choose it."""
    texts = [*(own.heading.text for own in block.columns[:0:-1]), *(row.label for row in block.titles[:-4:-1])]
    others = [other for other in blocks if other is not block]
    for text in texts:
        if 0 < len(text) <= 40 and not any(is_titled(own, text) or matches(own.columns, text) for own in others):
            return quoted(text)
    return ""
