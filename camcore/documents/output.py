"""A document that a result can give, before it is made."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Output(NamedTuple):
    """`make` gives a document of that `type`, which decides the writer. It is only called if the files are wanted."""

    type: type
    stem: str
    make: Callable[[], Any]
    about: str = ""  # what it holds, in a few words, where its type does not say

    @classmethod
    def ready(cls, stem: str, document: object) -> "Output":
        return cls(type(document), stem, lambda: document)
