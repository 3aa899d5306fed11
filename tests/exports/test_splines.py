import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.interpolate import BSpline, make_interp_spline

from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Curve, Line, Local
from exports.splines import DEGREE, clamped_cubic, closed_spline, spline_of

T = np.linspace(0, 1, 5001)


def wave(height, count):
    def shape(t):
        rates = 40 + 1j * height * count * np.cos(count * t)
        curvature = -40 * height * count**2 * np.sin(count * t) / np.abs(rates) ** 3
        return Local(40 * t + 1j * height * np.sin(count * t), rates, rates / np.abs(rates), curvature, 0 * t)

    return Curve(shape)


@given(st.integers(2, 200), st.integers(0, 10**9))
def test_a_clamped_cubic_is_scipys(count, seed):
    chance = np.random.default_rng(seed)
    t = np.cumsum(2.0 ** chance.integers(-8, 1, count))
    first, last, *points = chance.normal(size=(count + 2, 2)) @ [1, 1j]
    knots, poles = clamped_cubic(t, np.array(points), first, last)
    expected = make_interp_spline(t, points, DEGREE, bc_type=([(1, first)], [(1, last)]))
    assert (knots == expected.t).all()
    assert poles == approx(expected.c, abs=1e-9)


@given(st.floats(0, 10), st.floats(1, 30), st.sampled_from([1, 0.1j, -25.4]))
def test_a_spline_keeps_to_its_curve_at_any_scale(height, count, factor):
    spline = BSpline(*spline_of(wave(height, count).placed(factor, 3j)), DEGREE)
    expected = (40 * T + 1j * height * np.sin(count * T)) * factor + 3j
    assert np.abs(spline(T) - expected).max() < 1.05e-5  # the tolerance is held at seven probes to a span
    assert spline(0, 1) == approx((40 + 1j * height * count) * factor)


def test_a_closed_spline_passes_along_every_edge():
    contour = Contour((wave(-5, math.pi), Line(40, 40 + 9j), Arc(20 + 9j, 20, 0, math.pi), Line(9j, 0j)))
    knots, poles = closed_spline(contour)
    spline, start = BSpline(knots, poles, DEGREE), 0
    assert poles[0] == poles[-1] and len(knots) == len(poles) + DEGREE + 1
    for edge in contour.edges:
        assert np.abs(spline(start + edge.length * T) - edge.trace(T)[0]).max() < 1.05e-5
        start += edge.length
