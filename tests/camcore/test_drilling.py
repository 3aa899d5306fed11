"""What a cross hole takes from a part, against a grid of points."""

import numpy as np
import shapely
from pytest import approx, mark

from camcore.drilling import Drill
from camcore.footprints import polygon
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Line

NOTCH = Arc(10 + 0j, 4, np.pi / 2, np.pi).reversed()
PLATE = Contour.of([NOTCH, *map(Line, (10 + 4j, 9j, -9 + 0j, -9j), (9j, -9 + 0j, -9j, 10 - 4j))])
HOLLOWS = [Contour.circle(0j, 3), Contour.polygon([2 - 1j, 4.5 - 1j, 4.5 + 1j, 2 + 1j])]


@mark.parametrize(("start", "end"), [(0j, 12 + 0j), (-12 - 3j, 13 + 5j), (4 - 12j, 4 + 2j)])
def test_a_drill_takes_what_lies_in_metal(start, end):
    along, across = np.meshgrid((np.arange(1200) + 0.5) / 1200, (np.arange(300) + 0.5) / 75 - 2)
    points = start + (end - start) * (along + 1j * across / abs(end - start))
    metal = polygon(PLATE, 1e-4).difference(shapely.union_all([polygon(own, 1e-4) for own in HOLLOWS]))
    volumes = shapely.contains_xy(metal, points.real, points.imag) * 2 * np.sqrt(4 - across**2)
    volumes *= abs(end - start) / 1200 / 75
    wanted = volumes.sum(), (volumes * points).sum(), (volumes * np.abs(points) ** 2).sum()
    assert Drill(start, end, 4, 0).removed([PLATE], HOLLOWS) == approx(wanted, rel=5e-3)
