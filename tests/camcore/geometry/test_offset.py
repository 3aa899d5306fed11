import cmath
import math
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from camcore.geometry.contour import Contour
from camcore.geometry.offset import OffsetError, intersections, offset
from camcore.geometry.segments import Arc, Line

# Two squares of side 10, joined by a neck 2 wide.
NECKED = Contour.polygon([0, 10, 10 + 4j, 20 + 4j, 20, 30, 30 + 10j, 20 + 10j, 20 + 6j, 10 + 6j, 10 + 10j, 10j])
# A room of side 10, with a mouth 2 wide.
MOUTHED = Contour.polygon(
    [0, 20, 20 + 20j, 11 + 20j, 11 + 15j, 15 + 15j, 15 + 5j, 5 + 5j, 5 + 15j, 9 + 15j, 9 + 20j, 20j]
)


def bulged(start, end, bulge):
    if abs(bulge) < 0.01:
        return Line(start, end)
    center = (start + end) / 2 + 0.25j * (end - start) * (1 / bulge - bulge)
    return Arc(center, abs(start - center), cmath.phase(start - center), 4 * math.atan(bulge))


def polygon_of(contour):
    ring = contour.points(2e-4)
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def through(points):
    """An arc through each three points."""
    triples = zip(points[::2], points[1::2], points[2::2], strict=False)
    return Contour(tuple(bulged(a, c, math.tan(cmath.phase((c - b) / (b - a)) / 2)) for a, b, c in triples))


@settings(max_examples=120)
@given(st.integers(0, 10**9))
@example(1688)
def test_an_offset_is_right_or_is_refused(seed):
    chance = np.random.default_rng(seed)
    count, distance = chance.integers(3, 10), chance.uniform(-5, 5)
    corners = (chance.uniform(2, 10, count) * np.exp(1j * np.sort(chance.uniform(0, math.tau, count)))).tolist()
    bulges = chance.uniform(-0.5, 0.8, count) * (chance.random(count) < 0.4)
    contour = Contour.of(map(bulged, corners, [*corners[1:], corners[0]], bulges.tolist()))
    original = polygon_of(contour)
    if not original.is_valid:
        return
    try:
        result = polygon_of(offset(contour, distance))
    except OffsetError:
        return
    assert result.boundary.distance(original.boundary) == approx(abs(distance), abs=1e-3)
    # Points are measured one by one, because shapely's own buffer simplifies its input and can lose a sliver.
    x, y = chance.uniform(-16, 16, (2, 1500))
    depth = shapely.distance(original.boundary, shapely.points(x, y)) * np.where(
        shapely.contains_xy(original, x, y), 1, -1
    )
    clear = np.abs(depth + distance) > 2e-3
    assert (shapely.contains_xy(result, x, y) == (depth + distance > 0))[clear].all()


@given(st.integers(3, 12), st.floats(-0.99, 3))
def test_a_regular_polygon_has_steiners_area(sides, distance):
    corner, side = 1 / math.cos(math.pi / sides), 2 * math.tan(math.pi / sides)  # its inradius is 1
    contour = Contour.polygon([cmath.rect(corner, n * math.tau / sides) for n in range(sides)])
    area = sides * side / 2
    expected = area + sides * side * distance + math.pi * distance**2 if distance > 0 else area * (1 + distance) ** 2
    assert offset(contour, distance).area == approx(expected)


@pytest.mark.parametrize("factor", [1, cmath.rect(1, 0.7), 1j])
@pytest.mark.parametrize(("contour", "side"), [(NECKED, -1), (MOUTHED, 1)])
def test_a_neck_or_a_mouth_is_passed_until_it_is_too_narrow(contour, side, factor):
    turned = contour.placed(factor, 100 + 30j)
    for distance in (0.5, 0.9999, 1):  # at 1 the two sides only touch
        assert offset(turned, side * distance).area > 0
    for distance in (1.0001, 2, 4):
        with pytest.raises(OffsetError):
            offset(turned, side * distance)


def test_a_smooth_waist_is_refused_though_no_edge_is_dropped():
    reach, slant = math.sqrt(20**2 - 11**2), math.asin(11 / 20)  # circles of radius 10, and a waist 2 wide
    half = Arc(reach, 10, slant - math.pi, math.tau - 2 * slant), Arc(11j, 10, -slant, 2 * slant - math.pi)
    peanut = Contour((*half, *(arc.placed(-1) for arc in half)))
    assert len(offset(peanut, -0.999).segments) == len(offset(peanut, -1).segments) == 4
    with pytest.raises(OffsetError):
        offset(peanut, -1.001)


@pytest.mark.parametrize("distance", [-5.001, -6, -11, -40])
@pytest.mark.parametrize(
    "contour",
    [
        Contour.circle(0j, 5),
        Contour.polygon([0, 10, 10 + 10j, 10j]),
        Contour.polygon([0, 30, 30 + 10j, 10j]),
        Contour.polygon([0, 15, 20j]),
        Contour((bulged(0, 20, 0.5), bulged(20, 0, 0.5))),
        Contour((Line(-10, 10), Arc(0j, 10, 0, math.pi))),
    ],
)
def test_an_offset_that_is_inside_out_is_refused(contour, distance):
    with pytest.raises(OffsetError):
        offset(contour, distance)


@pytest.mark.parametrize("left", [-0.5, 0, 1e-8, 1e-6, 1e-3])
def test_a_fillet_may_shrink_to_a_tiny_arc_or_to_a_corner(left):
    rounded = offset(Contour.polygon([0, 10, 10 + 10j, 10j]), 2)
    assert offset(rounded, left - 2).area == approx((10 + 2 * left) ** 2, abs=1e-5)


@given(st.integers(0, 10**9), st.sampled_from([-3, 3]))
def test_gaps_and_kinks_within_those_given_are_no_crossings(seed, distance):
    chance, count = np.random.default_rng(seed), 200
    arcs = []
    for n in range(count):
        arc = Arc(0j, 20, n * math.tau / count, math.tau / count)
        tilt, shift = cmath.rect(1, chance.uniform(-4e-4, 4e-4)), complex(*chance.uniform(-2e-4, 2e-4, 2))
        arcs.append(arc.placed(tilt, arc.start * (1 - tilt) + shift))
    result = offset(Contour(tuple(arcs)), distance, kink=1e-3, gap=1e-3)
    assert result.radius_range() == approx((20 + distance, 20 + distance), abs=1e-3)


def test_one_narrow_place_is_found_among_thousands_of_arcs():
    angles = np.linspace(0, math.tau, 20_001)
    peanut = through(((20 + 18 * np.cos(2 * angles)) * np.exp(1j * angles) + 25 * np.cos(angles)).tolist())
    assert offset(peanut, -1.9, kink=0.02, gap=1e-6).area > 0
    with pytest.raises(OffsetError):
        offset(peanut, -2.2, kink=0.02, gap=1e-6)


def test_intersections():
    circle = Arc(0j, 5, 0, 1)
    assert intersections(Line(0, 1), Line(3 + 1j, 3 + 2j)) == [3]
    assert intersections(Line(3j, 1 + 3j), circle) == intersections(circle, Line(3j, 1 + 3j)) == [4 + 3j, -4 + 3j]
    assert intersections(circle, Arc(8, 5, 0, 1)) == [4 + 3j, 4 - 3j]
    for a, b in pairwise([Line(7j, 1 + 7j), Line(6j, 1 + 6j), circle, Arc(0j, 4, 0, 1), Arc(20, 4, 0, 1)]):
        assert intersections(a, b) == []
