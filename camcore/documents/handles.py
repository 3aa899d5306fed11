"""What can be dragged on a page, and which keys of the design that changes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Way = tuple[str | int, ...]  # to a value in a design's data, as ("motion", 1, "angle")


class Pull(NamedTuple):
    """A number that follows a handle. It grows by the dot product of `gain` and the handle's move."""

    way: Way
    value: float  # now, in the design's units
    gain: complex
    least: float | None = None
    most: float | None = None


class Handle(NamedTuple):
    label: str
    at: complex  # in a scene, mm; on a diagram, degrees and the first panel's value
    pulls: Sequence[Pull]


class Handles(NamedTuple):
    """Those on one scene, by its title; or on the diagram of one motion, by its name."""

    on: str
    handles: Sequence[Handle]
    is_on_diagram: bool = False
    first: Mapping[Way, Any] = {}  # changes that must come before any pull; None removes a key
    remark: str = ""  # tells the user of those
