"""How near two contours come. It does without shapely, whose 40 ms of import every `check` would pay."""

from camcore.geometry.contour import Contour
from camcore.geometry.polylines import closest_approach

TOLERANCE = 2e-4  # mm


def nearest(a: Contour, b: Contour) -> tuple[float, complex]:
    """The least distance between them, which is 0 if they cross, and where on the first it is.

    Each is taken as chords within 0.0002 mm of it, so the distance is good to 0.0004 mm.
    """
    return closest_approach(a.points(TOLERANCE), b.points(TOLERANCE))
