"""What the server and its jobs pass each other."""

from pathlib import Path
from typing import NamedTuple

from camcore.errors import DesignError


class Source(NamedTuple):
    """A draft as it stands."""

    path: Path
    text: str

    def words_of(self, error: DesignError) -> str:
        """One that names its key needs no name of the file, which the page shows already."""
        return str(error).removeprefix(f"{self.path.name}: " if error.key or error.line else "")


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
