"""The motions, joints or parts of a result, by name."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from camcore.errors import choices

Item = TypeVar("Item")


class Named(Mapping[str, Item]):
    """Read-only. A name that is not there raises a `KeyError` that says which are."""

    def __init__(self, what: str, items: Mapping[str, Item]) -> None:
        self._what, self._items = what, items

    def __getitem__(self, name: str) -> Item:
        if name not in self._items:
            known = choices(str(name), self._items) if self._items else "It has none."
            raise KeyError(f'The result has no {self._what} "{name}". {known}')
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return f"<{self._what}s: {', '.join(self._items) or 'none'}>"
