import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from camcore.geometry.contour import Contour
from camcore.geometry.nearness import nearest
from camcore.geometry.polylines import closest_approach, crosses_itself

# On a small grid, chords often touch, overlap or double back.
on_grid = st.lists(st.builds(complex, st.integers(0, 4), st.integers(0, 4)), min_size=3, max_size=7, unique=True)
seeds = st.integers(0, 10**9)


def ring_of(points):
    return shapely.LinearRing(np.column_stack([np.real(points), np.imag(points)]))


def wavy(chance, height):
    turn = np.exp(1j * np.linspace(0, math.tau, chance.integers(3, 3000), endpoint=False))
    return 10 * turn + sum(chance.uniform(0, height) * turn ** chance.integers(-6, 7) for _ in range(3))


@settings(max_examples=300)
@given(on_grid)
def test_touching_and_doubling_back_count_as_in_shapely(points):
    assert crosses_itself(np.array(points)) == (not ring_of(points).is_simple)


@settings(max_examples=100)
@given(seeds)
def test_long_rings_cross_as_in_shapely(seed):
    ring = wavy(np.random.default_rng(seed), 3)
    assert crosses_itself(ring) == (not ring_of(ring).is_simple)


@pytest.mark.parametrize("place", [0, 1, 65_535, 99_999])
def test_one_small_loop_is_found_anywhere(place):
    ring = np.exp(1j * np.linspace(0, math.tau, 100_000, endpoint=False))
    assert not crosses_itself(ring)
    ring[[place - 1, place]] = ring[[place, place - 1]]
    assert crosses_itself(ring)


def test_a_point_may_be_repeated_but_must_be_finite():
    assert not crosses_itself(np.array([0, 1, 1, 1j, 0]))
    with pytest.raises(ValueError, match="not finite"):
        crosses_itself(np.array([0, 1, np.nan, 1j]))


def assert_as_in_shapely(first, second):
    distance, place = closest_approach(first, second)
    point = shapely.Point(place.real, place.imag)
    assert distance == approx(ring_of(first).distance(ring_of(second)), abs=1e-12)
    assert (ring_of(first).distance(point), ring_of(second).distance(point)) == approx((0, distance), abs=2e-9)


@settings(max_examples=100)
@given(on_grid, on_grid, st.integers(0, 6))
def test_short_rings_come_as_near_as_in_shapely(first, second, shift):
    assert_as_in_shapely(np.array(first), np.array(second) + shift)


@given(seeds, st.floats(0.1, 2), st.floats(0, 40))
def test_long_rings_come_as_near_as_in_shapely(seed, scale, shift):
    chance = np.random.default_rng(seed)
    assert_as_in_shapely(wavy(chance, 1), scale * wavy(chance, 1) + shift)


@pytest.mark.parametrize(("center", "radius", "apart"), [(0j, 90, 20), (5j, 90, 15), (100, 10, 20), (70, 5, 0)])
def test_the_distance_between_circles(center, radius, apart):
    distance, place = nearest(Contour.circle(0j, 70), Contour.circle(center, radius))
    assert (distance, abs(place), abs(abs(place - center) - radius)) == approx((apart, 70, apart), abs=4e-4)
    assert apart or distance == 0
