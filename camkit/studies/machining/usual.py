"""What every milling job takes where its design is silent, and the words that they share."""

from camcore.units import number
from camkit.schema.making import Machining

CLAMP = 25.0  # mm over the highest face
SAFE = 5.0  # mm
RAPID = 2000.0  # mm a minute
GAP = 1.0  # mm, kept from a clamp by the cutter and its holder
FINAL = "It cuts the finished sizes. If hardening will need stock for grinding, that is not left."


def finish_of(table: Machining) -> float:
    """The finishing pass goes to the full depth at once, so it must be a light one."""
    return min(0.2, table.cutter / 20) if table.finish is None else min(table.finish, table.cutter / 5)


def duration(time: float) -> str:
    """Of minutes."""
    if time < 9.95:
        return f"{number(time, 1)} min"
    hours, rest = divmod(round(time), 60)
    return f"{hours} h {rest} min" if hours else f"{rest} min"
