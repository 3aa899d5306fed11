"""How near two contours come."""

import shapely

from camcore.arrays import as_xy
from camcore.geometry.contour import Contour

_TOLERANCE = 2e-4  # mm


def nearest(a: Contour, b: Contour) -> tuple[float, complex]:
    """The least distance between them, which is 0 if they cross, and where on the first it is."""
    first, second = (shapely.LinearRing(as_xy(contour.points(_TOLERANCE))) for contour in (a, b))
    shapely.prepare(first)
    line = shapely.shortest_line(first, second)
    return line.length, complex(*line.coords[0])
