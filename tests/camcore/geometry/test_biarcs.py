import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from camcore.geometry.biarcs import all_as_arcs, as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Curve, Line, Local


def lobed(height, lobes):
    """r = 30 + height·cos(lobes·θ), which is convex while height·(lobes² + 1) is under 30."""

    def shape(t):
        angle, turn = math.tau * t, np.exp(1j * math.tau * t)
        r, r1 = 30 + height * np.cos(lobes * angle), -height * lobes * np.sin(lobes * angle)
        r2, speed = -(lobes**2) * (r - 30), np.hypot(r, r1)
        curvature = (r**2 + 2 * r1**2 - r * r2) / speed**3
        return Local(r * turn, math.tau * (r1 + 1j * r) * turn, (r1 + 1j * r) * turn / speed, curvature, 0 * t)

    return Curve(shape)


@given(st.floats(0.1, 8), st.integers(1, 5), st.sampled_from([0.05, 1e-3, 1e-4]), st.sampled_from([1, 0.5j, -3]))
def test_arcs_are_tangent_and_within_the_tolerance(height, lobes, tolerance, factor):
    fitted, deviation = as_arcs(Contour((lobed(height, lobes).placed(factor, 7j),)), tolerance)
    edges = fitted.circular
    for before, after in zip(edges, [*edges[1:], edges[0]], strict=True):
        assert before.end == approx(after.start, abs=1e-7)
        assert before.tangent(1) == approx(after.tangent(0), abs=1e-7)
    # The radial miss, brought onto the curve's normal.
    points = (np.concatenate([edge.trace(np.linspace(0, 1, 50))[0] for edge in edges]) - 7j) / factor
    angles = np.angle(points)
    r, r1 = 30 + height * np.cos(lobes * angles), height * lobes * np.sin(lobes * angles)
    greatest = (np.abs(np.abs(points) - r) * r / np.hypot(r, r1)).max() * abs(factor)
    assert 0.9 * deviation <= greatest <= deviation <= tolerance


@given(st.floats(0.1, 0.99), st.integers(2, 5))
def test_a_convex_curve_stays_convex(of_most, lobes):
    fitted, _ = as_arcs(Contour((lobed(of_most * 30 / (lobes**2 + 1), lobes),)), 0.01)
    assert all(edge.signed_radius > 0 for edge in fitted.segments)


@pytest.mark.parametrize("tolerance", [1, 1e-3])
def test_no_hollow_is_much_tighter_than_the_curves_own(tolerance):
    own = 24**2 / (6 * 16 - 24)  # r² / (r'' − r), at the bottom of a lobe
    fitted, _ = as_arcs(Contour((lobed(6, 4),)), tolerance)
    assert min(-edge.signed_radius for edge in fitted.segments if edge.signed_radius < 0) >= own / 1.5


def test_contours_fitted_together_get_the_arcs_that_each_does_alone():
    def contours():
        return [Contour((lobed(1 + n / 4, 1 + n % 3).placed(1 + n % 2),)) for n in range(18)]

    assert all_as_arcs(contours(), 0.05) == [as_arcs(contour, 0.05) for contour in contours()]
    ahead = contours()[:3]
    assert all_as_arcs(ahead, 0.05, later=[0.01]) == all_as_arcs(contours()[:3], 0.05)
    assert all_as_arcs(ahead, 0.01) == all_as_arcs(contours()[:3], 0.01)


def test_a_circle_is_found_and_other_edges_are_kept():
    curve = lobed(0, 1).between(0, 0.25)
    sides = Line(30j, 0j), Line(0j, 30)
    fitted, deviation = as_arcs(Contour((curve, *sides)), 1e-6)
    first, second, *others = fitted.segments
    assert tuple(others) == sides and deviation < 1e-12
    for arc, angle in ((first, 0), (second, math.pi / 4)):
        assert isinstance(arc, Arc)
        assert (arc.center, arc.start, arc.sweep) == approx((0, cmath.rect(30, angle), math.pi / 4), abs=1e-9)
