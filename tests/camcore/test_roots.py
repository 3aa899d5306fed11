import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

from camcore.roots import boundaries, boundaries_in_few_calls, boundary, root

FUNCTIONS = {
    "smooth": math.expm1,
    "steep": lambda x: math.atan(1000 * x),
    "flat": lambda x: x**9,
    "upright": math.cbrt,
    "step": lambda x: math.copysign(1, x),
}


@given(st.floats(-9, 9), st.sampled_from([1e-3, 1e-9, 0]))
def test_a_boundary_is_given_from_the_side_that_holds(edge, tolerance):
    assert 0 <= edge - boundary(lambda x: x <= edge, -10, 10, tolerance) <= tolerance
    assert 0 <= boundary(lambda x: x >= edge, 10, -10, tolerance) - edge <= tolerance


@given(st.lists(st.floats(-9, 9), max_size=6), st.sampled_from([1e-3, 1e-9, 0]))
def test_many_boundaries_at_once(edges, tolerance):
    edges, sides = np.array([edges, edges]), np.array([[1], [-1]])
    good = edges - sides * np.geomspace(1e-4, 50, edges.shape[1])
    before = good.copy()
    found = boundaries(lambda x: sides * (edges - x) >= 0, good, 10.0 * sides, tolerance)
    assert found.shape == edges.shape and (good == before).all()
    assert ((sides * (edges - found) >= 0) & (np.abs(edges - found) <= tolerance)).all()


@pytest.mark.parametrize(("count", "calls"), [(0, 0), (1, 4), (6, 5), (1000, 30)])
def test_boundaries_in_few_calls_are_those_of_bisection(count, calls):
    good, asked = np.linspace(0, 9, count), []

    def holds(x):
        asked.append(x)
        return np.sin(40 * x) > 0  # it changes many times in each bracket

    found = boundaries_in_few_calls(holds, good, good - 1, 1e-9)
    assert len(asked) == calls
    assert found == approx(boundaries(holds, good, good - 1, 1e-9), abs=1e-12)


@pytest.mark.parametrize("name", FUNCTIONS)
@given(st.floats(-4, 4), st.sampled_from([1, -1]), st.sampled_from([1e-2, 1e-10, 0]))
def test_a_root_is_within_the_tolerance(name, zero, way, tolerance):
    def function(x):
        assert -5 <= x <= 5
        return FUNCTIONS[name](x - zero)

    assert root(function, -5 * way, 5 * way, tolerance) == approx(zero, abs=tolerance + 1e-14)


@given(st.floats(0.1, 20))
def test_a_root_takes_no_more_values_than_scipy_does(level):
    asked = []

    def function(x):
        asked.append(x)
        return x**3 + x - level

    found, count = root(function, 0, 3, 1e-12), len(asked)
    expected, result = brentq(function, 0, 3, xtol=1e-12, full_output=True)
    assert found == approx(expected, abs=1e-13)
    assert count <= result.function_calls <= 15


def test_a_root_at_an_end():
    assert root(math.sin, 0, 1, 1e-3) == root(math.sin, 1, 0, 1e-3) == root(math.sin, -1, 0, 1e-3) == 0


def test_a_root_is_refused_without_a_change_of_sign_or_a_value():
    with pytest.raises(ValueError, match="same sign"):
        root(lambda x: 1e-200 * (1 + x * x), -1, 1, 1e-9)
    with pytest.raises(ValueError, match="no value"):
        root(lambda x: x if abs(x) > 0.5 else math.nan, -1, 1, 1e-9)
