"""What the attempts at one assembly have in common: its plain links and its bench models differ in only a few parts."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

_Made = TypeVar("_Made")


class Reuse:
    """Works each thing out once. It lasts for one check."""

    def __init__(self) -> None:
        self._made: dict[Hashable, Any] = {}

    def __getstate__(self) -> dict[str, object]:
        return {"_made": {}}

    def once(self, key: Hashable, make: Callable[[], _Made]) -> _Made:
        """The key holds all that the result depends on."""
        if key not in self._made:
            self._made[key] = make()
        return self._made[key]
