"""What a check has to say about a design."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Finding:
    """One remark. An error means a broken limit, or a part that cannot be made or cannot move."""

    severity: Severity
    code: str
    message: str
    angle_deg: float | None = None
    motion: str | None = None


class Remark(NamedTuple):
    """What was assumed, or passed over, in reading a file. A doubt is one that may have changed the result."""

    code: str
    message: str
    is_doubt: bool = False

    @property
    def finding(self) -> Finding:
        return Finding("warning" if self.is_doubt else "note", self.code, self.message)


class Unchecked(NamedTuple):
    """Something that a verdict does not cover, and what would have it checked."""

    what: str
    needs: str
