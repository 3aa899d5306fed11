"""Parallel keyways in a hub, to DIN 6885-1."""

import cmath
import math
from dataclasses import dataclass

from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Line

SMALLEST_SHAFT = 6.0
# Shaft up to, key width, depth in the hub.
_STANDARD = (
    (8, 2, 1.0), (10, 3, 1.4), (12, 4, 1.8), (17, 5, 2.3), (22, 6, 2.8), (30, 8, 3.3), (38, 10, 3.3),
    (44, 12, 3.3), (50, 14, 3.8), (58, 16, 4.3), (65, 18, 4.4), (75, 20, 4.9), (85, 22, 5.4), (95, 25, 5.4),
    (110, 28, 6.4), (130, 32, 7.4), (150, 36, 8.4), (170, 40, 9.4), (200, 45, 10.4), (230, 50, 11.4),
)  # fmt: skip
LARGEST_SHAFT = _STANDARD[-1][0]


def standard_size(bore: float) -> tuple[float, float] | None:
    """Width and depth for a shaft; None outside the standard's range. A 6 mm shaft takes the first row."""
    if bore < SMALLEST_SHAFT - 1e-9:
        return None
    return next(((width, depth) for largest, width, depth in _STANDARD if bore <= largest + 1e-9), None)


@dataclass(frozen=True)
class Keyway:
    """In a bore about the origin."""

    bore: float
    width: float
    depth: float  # beyond the bore, on the keyway's centre line
    angle: float

    @property
    def direction(self) -> complex:
        return cmath.rect(1, self.angle)

    @property
    def corners(self) -> tuple[complex, complex]:
        top = self.bore / 2 + self.depth
        return complex(top, -self.width / 2) * self.direction, complex(top, self.width / 2) * self.direction

    @property
    def contour(self) -> Contour:
        """The bore and its keyway as one outline."""
        half = math.asin(self.width / self.bore)
        arc = Arc(0j, self.bore / 2, self.angle + half, math.tau - 2 * half)
        right, left = self.corners
        return Contour((arc, Line(arc.end, right), Line(right, left), Line(left, arc.start)))
