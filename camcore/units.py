"""The edges, where millimetres and radians become what the user reads."""

import math
from dataclasses import dataclass

SHORTEST = 0.001  # mm
LONGEST = 100_000.0  # mm
# In mm: those that a drawing or a table may be in.
FILE_UNITS = {
    "mm": 1.0,
    "inch": 25.4,
    "thou": 0.0254,
    "um": 0.001,
    "cm": 10.0,
    "m": 1000.0,
    "ft": 304.8,
    "0.01mm": 0.01,
}
ACCEPTED_CREEP = 0.35  # mm of travel at the cloth while the needle is in it, after Pyshchykov and Orlovskyi (2011)


def number(value: float, decimals: int = 4) -> str:
    """A number with no trailing zeros and no sign on zero."""
    text = fixed(value, decimals)
    return text.rstrip("0").rstrip(".") if "." in text else text


def fixed(value: float, decimals: int) -> str:
    """A number for a column: all its decimals, and no sign on zero."""
    return f"{value:z.{decimals}f}"


def figures(value: float, count: int = 4) -> str:
    """A number to so many significant figures, written out in full."""
    return number(value, decimals_for(value, count))


def decimals_for(largest: float, count: int = 5) -> int:
    """The decimals that show so many significant figures of a column's largest value."""
    return min(9, max(0, count - 1 - math.floor(math.log10(abs(largest))))) if largest else 0


def turn_degrees(angle: float) -> float:
    """Radians as degrees from 0 up to, but never reaching, 360."""
    degrees = math.degrees(angle) % 360
    return 0.0 if min(degrees, 360 - degrees) < 1e-9 else degrees


@dataclass(frozen=True)
class Units:
    """The unit of a design's lengths."""

    symbol: str
    mm: float
    decimals: int  # enough to show a micrometre

    @property
    def key(self) -> str:
        """As a design file spells it."""
        return "mm" if self.mm == 1 else "inch"

    def value(self, length: float) -> str:
        return number(length / self.mm, self.decimals)

    def text(self, length: float) -> str:
        return f"{self.value(length)} {self.symbol}"

    def at_least(self, length: float) -> str:
        """A lower bound, rounded up so that typing it works."""
        step = self.mm * 10 ** (1 - self.decimals)
        return self.text(math.ceil(length / step - 1e-9) * step)

    def at_most(self, length: float) -> str:
        """An upper bound, rounded down so that typing it works."""
        step = self.mm * 10 ** (1 - self.decimals)
        return self.text(math.floor(length / step + 1e-9) * step)

    def point(self, point: complex) -> str:
        return f"[{self.value(point.real)}, {self.value(point.imag)}]"

    def near(self, point: complex) -> list[float]:
        """As a design's `near` holds it, which only picks a branch and needs no last digit."""
        return [round(own / self.mm, self.decimals - 1) for own in (point.real, point.imag)]


MILLIMETRES = Units("mm", 1.0, 3)
INCHES = Units("in", 25.4, 5)


def by_time(order: int, speed: float) -> float:
    """The factor from mm/radⁿ to m/sⁿ, at a speed in rad/s."""
    return speed**order / 1000
