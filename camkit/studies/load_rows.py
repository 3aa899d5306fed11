"""The rows of a load's table, from the design or from a file."""

from collections.abc import Sequence
from typing import NamedTuple

from camcore.arrays import Floats
from camcore.findings import Remark


class LoadRows(NamedTuple):
    source: str  # starts a message
    places: Sequence[str]  # of each row, in words
    degrees: Floats
    forces: Floats  # N, in one or two columns
    axes: Sequence[int | None]  # of each column, if its heading says
    is_headed: bool = False
    remarks: tuple[Remark, ...] = ()
