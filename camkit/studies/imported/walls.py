"""A cam's walls as they were read, whichever file they came from."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from camcore.arrays import Floats, Points
from camcore.findings import Remark
from camcore.geometry.contour import Contour
from camkit.cams.fitting.curves import FINEST, Fit
from camkit.cams.fitting.doubt import Doubt, Shape
from camkit.cams.fitting.outlines import Fitted
from camkit.cams.plate import Program
from camkit.cams.surface import Recess
from camkit.studies.imported.found import Found
from camkit.studies.imported.table import Measured


class ReadWall(NamedTuple):
    contour: Contour
    points: Points | None = None  # that it is fitted to; None if it is exact as drawn
    residuals: Floats | None = None  # of those points, outward
    noise: float = 0.0  # their standard deviation
    tolerance: float = FINEST
    outliers: Sequence[complex] = ()  # points that were left out of the fit
    doubt: Doubt[Shape] | None = None  # the other walls that they allow
    unsure: Sequence[complex] = ()  # where the acceleration changes so fast that it may jump
    is_guessed: bool = False  # the points are too few to show the moves between them

    @classmethod
    def of(cls, fitted: Fitted, noise: float) -> "ReadWall":
        own = fitted.points, fitted.residuals, noise, fitted.tolerance, fitted.outliers
        return cls(fitted.contour, *own, fitted.doubt, fitted.unsure, fitted.is_guessed)


class Lift(NamedTuple):
    """A table of lifts gives the motion itself. Its wall is the envelope of the follower."""

    fit: Fit
    program: Program
    base_radius: float
    stroke: float


class ReadSurface(NamedTuple):
    """What one follower runs on: a profile, or a groove's inner and outer wall."""

    walls: Sequence[ReadWall]
    half_width: float  # from the first wall to the pitch curve
    recess: Recess | None = None
    lift: Lift | None = None


class Source(NamedTuple):
    surfaces: Mapping[str, ReadSurface]
    found: Found  # what else a drawing shows
    remarks: Sequence[Remark] = ()  # on the rows, or on the chords
    columns: str | None = None  # what a table was taken to hold
    turns: float = 1.0  # a table's degrees to one of the cam
    first_angle: float = 0.0  # the least of the cam angles that a table gives
    span: float | None = None  # the range of a table's radii or lifts, without its outliers
    table: Measured | None = None

    @property
    def walls(self) -> list[ReadWall]:
        return [wall for surface in self.surfaces.values() for wall in surface.walls]

    @property
    def noise(self) -> float:
        return max(wall.noise for wall in self.walls)

    @property
    def tolerance(self) -> float:
        """Within which points are fitted."""
        return max(wall.tolerance for wall in self.walls)
