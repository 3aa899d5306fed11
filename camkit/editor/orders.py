"""What the server and its jobs pass each other."""

from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    """A draft as it stands."""

    path: Path
    text: str


class Place(NamedTuple):
    """Where a joint goes, in the design's units."""

    start: complex
    centre: complex  # of the box round its path
    reach: float  # from there; 0 for a fixed joint


class Checked(NamedTuple):
    shown: str  # JSON, which the server passes on unread
    places: dict[str, Place]


class Offer(NamedTuple):
    """New texts for a design, the best first."""

    texts: list[str]
    remarks: list[str]
    tables: str  # HTML


class Built(NamedTuple):
    archive: str  # its name, beside the folder
    files: int
    remarks: list[str]
