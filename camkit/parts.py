"""A result's parts: their exact contours, and their solids."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import exports
from camcore.arrays import Floats, as_xy
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Segment
from camkit.named import Named
from camkit.studies.study import Workpiece

if TYPE_CHECKING:
    from cadquery import Solid

_FINEST = 1e-7  # mm


class Profile:
    """A closed contour, counter-clockwise as seen from +Z, in mm."""

    def __init__(self, contour: Contour) -> None:
        self._contour = contour

    @property
    def segments(self) -> tuple[Segment, ...]:
        """Its exact lines, arcs and curves, in order. Their points are complex numbers, x + iy."""
        return self._contour.edges

    def points(self, tolerance: float = 0.001) -> Floats:
        """An (n, 2) array of points on it, whose chords stray by no more than that. The first is not repeated."""
        if not _FINEST <= tolerance < math.inf:
            raise DesignError(f"tolerance = {tolerance} is out of range. Use {_FINEST:.7f} mm or more.")
        return as_xy(self._contour.points(tolerance))

    def __repr__(self) -> str:
        return f"<Profile of {len(self.segments)} segments>"


@dataclass(frozen=True)
class Groove:
    """A closed track in one face of a part."""

    inner: Profile
    outer: Profile
    bottom_mm: float  # its heights on the part
    top_mm: float


class Part:
    """A part as its files draw it, but always in mm."""

    def __init__(self, piece: Workpiece) -> None:
        self._part, self._is_whole = piece.part, piece.is_whole

    @property
    def name(self) -> str:
        return self._part.name

    @property
    def profile(self) -> Profile:
        """Its outline: an edge cam's working surface, or the rim of a grooved disc."""
        return Profile(self._part.outline)

    @property
    def grooves(self) -> Mapping[str, Groove]:
        """By the name of the motion that each gives."""
        grooves = {}
        for groove in self._part.grooves:
            outer, inner = map(Profile, groove.contours)
            grooves[groove.name] = Groove(inner, outer, groove.bottom, groove.top)
        return Named("groove", grooves)

    @property
    def holes(self) -> list[Profile]:
        """What goes through it along Z. A cam's bore comes first, with its keyway."""
        return [Profile(hole.outline) for hole in self._part.holes]

    def solid(self) -> "Solid":
        """A cadquery solid of the caller's own. The first call loads the CAD kernel, which takes seconds."""
        if not self._is_whole:
            raise DesignError(f"{self.name} has no solid, because a groove breaks through. Its report says where.")
        return exports.solid(self._part)

    def __repr__(self) -> str:
        return f"<Part {self.name!r}>"
