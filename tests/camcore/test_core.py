import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from camcore.arrays import as_xy, gauss_rule
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Line
from camcore.peaks import find_peaks
from camcore.standards.fits import deviations
from camcore.standards.keyways import Keyway, standard_size

NOTCHED = Contour((Line(-2, 2), Line(2, 2 + 3j), Arc(3j, 2, 0, -math.pi), Line(-2 + 3j, -2)))


@pytest.mark.parametrize("contour", [Keyway(6, 2, 1, 0.7).contour, NOTCHED, NOTCHED.mirrored(), Contour.circle(1j, 2)])
@given(st.floats(-5, 5), st.floats(-5, 5))
def test_depth_agrees_with_a_fine_polygon(contour, x, y):
    polygon, point = shapely.Polygon(as_xy(contour.points(1e-6))), shapely.Point(x, y)
    expected = polygon.boundary.distance(point) * (1 if polygon.contains(point) else -1)
    assert contour.depth(complex(x, y)) == approx(expected, abs=1e-5)


def test_moments_of_a_disc():
    area, first, polar = Contour.circle(3 + 4j, 2).moments
    assert (area, first / area, polar) == approx((4 * math.pi, 3 + 4j, 8 * math.pi + 25 * 4 * math.pi))
    assert NOTCHED.area == approx(12 - 2 * math.pi)


@given(st.floats(0, 3))
def test_a_peak_is_found_wherever_it_hides(top):
    (peak,) = find_peaks(np.array([0, 1, 3.0]), lambda pieces, angles: [np.cos(2 * (angles - top))])
    assert peak.value == approx(1, abs=1e-10)


@pytest.mark.parametrize(("kink", "calls"), [(0, 2), (1e-4, 5), (1, 5)])
def test_a_smooth_crest_takes_one_zoom_and_a_kink_is_not_taken_for_one(kink, calls):
    for top in np.linspace(0.3, 0.7, 41) + 0.00123:
        asked = []

        def crest(pieces, angles, top=top, asked=asked):
            asked.append(angles)
            return [np.cos(3 * (angles - top)) + (angles - top) ** 3 - kink * np.abs(angles - top)]

        (peak,) = find_peaks(np.array([0, 1.0]), crest)
        assert peak.value == approx(1, abs=1e-14 + 1e-6 * kink) and peak.angle == approx(top, abs=1e-6)
        assert len(asked) <= calls


@pytest.mark.parametrize(
    ("size", "fit", "micrometres"),
    [
        (6, "H7", (12, 0)), (6.01, "H7", (15, 0)), (16, "g6", (-6, -17)), (25, "f7", (-20, -41)), (40, "k6", (18, 2)),
        (12, "p6", (29, 18)), (20, "F8", (53, 20)), (20, "K7", (6, -15)), (20, "N7", (-7, -28)), (8, "P7", (-9, -24)),
        (6, "JS9", (15, -15)), (2, "P7", (-6, -16)),
    ],
)  # fmt: skip
def test_fits(size, fit, micrometres):
    assert np.array(deviations(size, fit)) * 1000 == approx(micrometres)


def test_keyways_change_just_over_each_step():
    assert [standard_size(bore) for bore in (5.9, 6, 8, 8.1, 22, 58, 231)] == [
        None,
        (2, 1),
        (2, 1),
        (3, 1.4),
        (6, 2.8),
        (16, 4.3),
        None,
    ]


@pytest.mark.parametrize("count", [1, 3, 8, 48])
def test_the_gauss_rule_is_numpys(count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    assert np.array(gauss_rule(count)) == approx(np.array([nodes + 1, weights]) / 2, abs=1e-14)
