"""The shape of a three-center cam: six arcs, or the same dwells with flanks that follow a law."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from camkit.cams import laws
from camkit.cams.pieces import Piece, Pieces

ARC_NAMES = ("high dwell", "nose A", "flank B", "low dwell", "flank A", "nose B")
_EQUAL = 1e-9  # as a share of the stroke


@dataclass(frozen=True)
class Shape:
    """A constant-width cam of six arcs about the corners O, A and B of an isosceles triangle."""

    stroke: float  # mm
    dwell: float  # rad
    offset: float = 0.0  # mm, added to every radius of the smallest such cam

    @staticmethod
    def dwell_for(stroke: float, side: float) -> float:
        return 2 * math.asin(1 - stroke / (2 * side))

    @cached_property
    def side(self) -> float:
        """Distance from the axis to each of the other two centres."""
        side = self.stroke / (2 * (1 - math.sin(self.dwell / 2)))
        return self.stroke if abs(side / self.stroke - 1) < _EQUAL else side

    @property
    def modification(self) -> str:
        if self.side == self.stroke:
            return "M2"
        return "M1" if self.side < self.stroke else "M3"

    @property
    def low(self) -> float:
        return max(self.side - self.stroke, 0.0) + self.offset

    @property
    def high(self) -> float:
        return self.low + self.stroke

    @property
    def nose(self) -> float:
        return max(self.stroke - self.side, 0.0) + self.offset

    @property
    def flank(self) -> float:
        return self.side + self.low

    @property
    def width(self) -> float:
        return self.low + self.high

    def arcs(self, sense: int) -> list[tuple[Arc, str]]:
        """With their names, ccw round a cam whose rise starts on +Y. A corner is an arc of no radius."""
        right, dwell, half = math.pi / 2, self.dwell, (math.pi - self.dwell) / 2
        a, b = cmath.rect(self.side, dwell - right), -1j * self.side
        arcs = [
            Arc(0j, self.high, -right, dwell),
            Arc(a, self.nose, dwell - right, half),
            Arc(b, self.flank, dwell / 2, half),
            Arc(0j, self.low, right, dwell),
            Arc(a, self.flank, right + dwell, half),
            Arc(b, self.nose, math.pi + dwell / 2, half),
        ]
        named = list(zip(arcs, ARC_NAMES, strict=True))
        return named if sense > 0 else [(arc.mirrored().reversed(), name) for arc, name in reversed(named)]

    def outline(self, sense: int) -> Contour:
        return Contour(tuple(arc for arc, _ in self.arcs(sense)))

    def law(self, accelerations: Sequence[float]) -> tuple[Pieces, list[int]]:
        """The motion in a yoke, with that form of acceleration; and the piece that ends each move and dwell.

        The return is the rise upside down, half a turn later, so the width stays constant.
        """
        rise = laws.rise_from(laws.through_accelerations(accelerations))
        pieces = []
        for start, end in ((0.0, self.stroke), (self.stroke, 0.0)):
            pieces += [*laws.scaled(rise, math.pi - self.dwell, start, end), Piece(self.dwell, (end,))]
        return Pieces(pieces), [len(rise), len(rise) + 1, len(pieces) - 1, len(pieces)]
