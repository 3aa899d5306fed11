"""What a caller looks for in a file."""

from collections.abc import Collection, Sequence
from typing import NamedTuple


class Request(NamedTuple):
    keys: str  # the design's table that holds the keys `sheet` and `column`, such as "track[0]"
    most_rows: int
    roles: Collection[str] = ()  # of the columns that are wanted
    names: Sequence[str] = ()  # by which else they may be headed; the likeliest first
    sheet: str | None = None
    column: str | None = None
    least_columns: int = 2
    fewest_rows: int = 2  # with fewer, a block is not taken for the table while there is another
    has_flags: bool = False  # whether the command line has options for those keys

    def key(self, name: str) -> str:
        return f"--{name} ({self.keys}.{name})" if self.has_flags else f"{self.keys}.{name}"
