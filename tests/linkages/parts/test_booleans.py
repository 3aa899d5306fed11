import cmath
import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from camcore.geometry.contour import Contour
from linkages.parts.booleans import ShapeError, bow, combined, filleted, rectangle, stadium

ELL = Contour.polygon([0, 10, 10 + 4j, 4 + 4j, 4 + 10j, 10j])


def shape(kind, start, end, width):
    """As a contour, and as shapely makes it."""
    line = shapely.LineString([(start.real, start.imag), (end.real, end.imag)])
    if kind == "disc":
        return Contour.circle(end, width), shapely.Point(end.real, end.imag).buffer(width, quad_segs=256)
    if kind == "slot":
        return stadium(start, end, width), line.buffer(width / 2, quad_segs=256)
    return rectangle(start, end, width), line.buffer(width / 2, cap_style="flat")


def scattered(chance):
    start, end = (chance.uniform(-6, 6, (2, 2)) @ [1, 1j]).tolist()
    return shape(chance.choice(["disc", "slot", "bar"]), start, end, chance.uniform(1, 6))


def assert_is_the_outline(contour, region):
    for before, after in zip(contour.segments, [*contour.segments[1:], contour.segments[0]], strict=True):
        assert before.end == approx(after.start, abs=1e-6)
    ring, expected = contour.points(1e-4), shapely.Polygon(region.exterior)
    assert contour.area == approx(expected.area, abs=5e-3)
    assert shapely.Polygon(np.column_stack([ring.real, ring.imag])).symmetric_difference(expected).area < 0.02


@settings(max_examples=100)
@given(st.integers(0, 10**9), st.integers(2, 4), st.integers(0, 1))
def test_unions_and_differences_are_shapelys(seed, solid_count, hollow_count):
    chance = np.random.default_rng(seed)
    solids, hollows = ([scattered(chance) for _ in range(count)] for count in (solid_count, hollow_count))
    region = shapely.union_all([own for _, own in solids]) - shapely.union_all([own for _, own in hollows])
    arguments = [contour for contour, _ in solids], [contour for contour, _ in hollows]
    if region.geom_type == "Polygon" and not region.is_empty:
        assert_is_the_outline(combined(*arguments), region)
    else:
        with pytest.raises(ShapeError):
            combined(*arguments)


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(st.sampled_from(["slot", "bar"]), st.sampled_from([4, 8, 4j, -4, 4 + 4j]), st.sampled_from([2, 4])),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from([1, cmath.rect(1, 0.3)]),
)
def test_shared_edges_and_tangents_round_a_hub(limbs, turn):
    solids = [shape("disc", 1, 0j, 2), *(shape(kind, 0j, end * turn + 0j, width) for kind, end, width in limbs)]
    region = shapely.union_all([own for _, own in solids], grid_size=1e-9)
    assert_is_the_outline(combined([contour for contour, _ in solids]), region)


def test_pieces_of_one_line_or_circle_are_joined():
    assert len(combined([rectangle(0j, 6, 2), rectangle(4, 9, 2)]).segments) == 4
    assert len(combined([Contour.circle(0j, 3), rectangle(0j, 9j, 2)]).segments) == 4


@given(st.floats(0.01, 5.9))
def test_a_fillet_adds_a_square_less_a_quarter_circle(radius):
    contour, (fillet,) = filleted(ELL, radius, lambda corner: True, shrink=False)
    assert contour.area == approx(64 + radius**2 * (1 - math.pi / 4))
    assert (fillet.center, fillet.signed_radius) == approx(((4 + radius) * (1 + 1j), -radius))


@given(st.floats(0.1, 5), st.floats(0.5, 5))
def test_fillets_between_a_hub_and_a_shank_are_tangent_to_both(radius, width):
    sharp = combined([Contour.circle(0j, 4), rectangle(0j, 20, width)])
    contour, fillets = filleted(sharp, radius, lambda corner: True, shrink=False)
    assert len(fillets) == 2
    for fillet in fillets:
        assert (abs(fillet.center), abs(fillet.center.imag)) == approx((4 + radius, width / 2 + radius))
        place = contour.segments.index(fillet)
        before, after = contour.segments[place - 1], contour.segments[(place + 1) % len(contour.segments)]
        assert (before.end, before.tangent(1)) == approx((fillet.start, fillet.tangent(0)))
        assert (after.start, after.tangent(0)) == approx((fillet.end, fillet.tangent(1)))


def test_a_fillet_with_no_room_is_refused_or_made_smaller():
    with pytest.raises(ShapeError):
        filleted(ELL, 8, lambda corner: True, shrink=False)
    assert [arc.radius for arc in filleted(ELL, 8, lambda corner: True, shrink=True)[1]] == [4]
    assert filleted(ELL, 8, lambda corner: False, shrink=False) == (ELL, [])


@pytest.mark.parametrize("sag", [-7, -1, 0.1, 5, 7])
def test_a_bow_has_its_sag_to_the_left(sag):
    arc = bow(2j, 12j, sag)
    assert (arc.start, arc.point(0.5), arc.end) == approx((2j, 7j - sag, 12j))
