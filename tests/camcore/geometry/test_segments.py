import cmath
import math
import pickle
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ellipe

from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Curve, Line, Local


def local_of(points, first, second, third):
    """From a path and its three derivatives."""
    speed = np.abs(first)
    curvature = (second / first).imag / speed
    slope = ((third / first).imag - 3 * (second / first).imag * (second / first).real) / speed**2
    return Local(points, first, first / speed, curvature, slope)


@dataclass(frozen=True)
class Epicycle:
    """a·exp(iθ) + b·exp(ikθ), which is an ellipse for k = −1, and has loops or near-cusps for a large b."""

    a: float
    b: float
    k: int
    sweep: float = math.tau

    def __call__(self, t):
        w, kw = 1j * self.sweep, 1j * self.k * self.sweep
        return local_of(*(self.a * w**n * np.exp(w * t) + self.b * kw**n * np.exp(kw * t) for n in range(4)))


def sizes(low, high):
    return st.integers(round(1000 * low), round(1000 * high)).map(lambda n: n / 1000)


points = st.builds(complex, sizes(-50, 50), sizes(-50, 50))
factors = st.builds(cmath.rect, sizes(0.2, 5), sizes(-3, 3))
lines = st.builds(lambda start, chord: Line(start, start + 10 * chord), points, factors)
arcs = st.builds(Arc, points, sizes(0.1, 60), sizes(-7, 7), sizes(-6.28, -0.01) | sizes(0.01, 6.28))
shapes = st.builds(Epicycle, st.just(20.0005), sizes(0, 8), st.integers(-7, 7), sizes(0.2, 6.28))
curves = st.builds(Curve, shapes, factors, points)
segments = st.one_of(lines, arcs, curves)
T = np.linspace(0.05, 0.95, 7)


def dense(segment, count=200_001):
    return segment.trace(np.linspace(0, 1, count))[0]


def greatest_sagitta(segment, tolerance):
    ends = segment.sample(tolerance)
    assert len(ends) == segment.chords(tolerance) + 1
    assert (ends[0], ends[-1]) == approx((segment.start, segment.end))
    xy = np.column_stack([ends.real, ends.imag])
    chords = shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1))
    between = segment.trace((np.arange(len(chords))[:, None] + np.linspace(0, 1, 25)) / len(chords))[0]
    return shapely.distance(chords[:, None], shapely.points(between.real, between.imag)).max()


@settings(max_examples=120)
@given(segments, st.sampled_from([5, 0.5, 0.03, 0.002]))
def test_chords_keep_their_tolerance(segment, tolerance):
    assert greatest_sagitta(segment, tolerance) <= tolerance


@pytest.mark.parametrize("tolerance", [0.3, 1e-2, 1e-4])
def test_chords_keep_their_tolerance_at_a_sharp_end_and_at_cusps(tolerance):
    def hook(t):
        return local_of(10 * t + 1j * t**60, 10 + 60j * t**59, 3540j * t**58, 205_320j * t**57)

    for curve in Curve(hook), Curve(Epicycle(20, 8, -1)).offset(-9):
        assert tolerance / 5 < greatest_sagitta(curve, tolerance) <= tolerance


@given(segments)
def test_local_holds_the_derivatives_of_the_points(segment):
    step = 1e-7
    here, before, after = (segment.local(T + shift) for shift in (0, -step, step))
    run = np.abs(after.points - before.points)
    assert here.points == approx(np.array([segment.point(t) for t in T]))
    assert here.tangents == approx(np.array([segment.tangent(t) for t in T]))
    assert here.rates == approx((after.points - before.points) / (2 * step), rel=1e-4)
    assert here.tangents == approx(here.rates / np.abs(here.rates))
    assert here.curvature == approx(np.angle(after.tangents / before.tangents) / run, rel=1e-3, abs=1e-6)
    assert here.slope == approx((after.curvature - before.curvature) / run, rel=1e-3, abs=1e-6)
    assert all(np.shape(values) == (2, 3) for values in segment.local(np.full((2, 3), 0.5)))


@pytest.mark.parametrize("turn", [1, -1])
def test_a_corner_has_tangents_and_an_infinite_curvature(turn):
    corner = Arc(3 + 4j, 0.0, 0, turn * math.pi / 2)
    local = corner.local(np.array([0, 1.0]))
    assert local.tangents == approx([turn * 1j, -1])
    assert local.curvature.tolist() == [turn * math.inf] * 2
    assert corner.radius_range() == (5, 5)


def test_signed_radii():
    given = Line(0, 1), Arc(0j, 2, 0, 1), Arc(0j, 2, 0, -1), Curve(Epicycle(2, 0, 1))
    assert [segment.signed_radius for segment in given] == [math.inf, 2, -2, None]


@pytest.mark.parametrize("accuracy", [1e-2, 1e-6, 1e-10])
@given(sizes(0, 19.99), factors)
def test_the_length_of_an_ellipse(accuracy, b, factor):
    ellipse = Curve(Epicycle(20, b, -1), factor)
    exact = 4 * (20 + b) * ellipe(1 - ((20 - b) / (20 + b)) ** 2) * abs(factor)
    assert ellipse.arc_length(accuracy) == approx(exact, abs=accuracy, rel=0)
    assert ellipse.length == approx(exact, abs=1e-6, rel=0)


@given(segments)
def test_measures_agree_with_a_dense_polyline(segment):
    path = dense(segment, 50_001)
    assert segment.length == approx(np.abs(np.diff(path)).sum(), rel=1e-6)
    assert segment.swept_area() == approx((path[:-1].conj() * path[1:]).imag.sum() / 2, abs=1e-2)
    for direction in (1, -0.6 + 0.8j):
        assert (segment.farthest(direction) / direction).real == approx((path / direction).real.max(), abs=2e-5)


@given(segments)
def test_radius_range(segment):
    path = dense(segment)
    least = shapely.linestrings(path.real, path.imag).distance(shapely.Point(0, 0))
    assert segment.radius_range() == approx((least, np.abs(path).max()), abs=1e-6, rel=0)


def test_radius_ranges_in_closed_form():
    assert Contour.circle(3 + 4j, 7).radius_range() == approx((2, 12), abs=1e-14)
    assert Contour.polygon([2 + 1j, -2 + 1j, -2 - 1j, 2 - 1j]).radius_range() == (1, math.sqrt(5))
    assert Contour((Curve(Epicycle(20, 5, -1)),)).radius_range() == approx((15, 25), abs=1e-9)
    through_origin = Curve(Epicycle(200, 0, 1), shift=cmath.rect(200, 1))
    assert through_origin.radius_range() == approx((0, 400), abs=1e-6, rel=0)
    assert Line(3j, 3j).radius_range() == Arc(0j, 3, 1, 0).radius_range() == approx((3, 3))


@given(segments, factors, points)
def test_copies_lie_where_they_should(segment, factor, shift):
    own = segment.local(T)
    assert segment.placed(factor, shift).trace(T)[0] == approx(own.points * factor + shift)
    assert segment.offset(0.05).trace(T)[0] == approx(own.points - 0.05j * own.tangents)
    assert segment.between(0.2, 0.7).trace(T)[0] == approx(segment.trace(0.2 + T / 2)[0])
    mirrored, backward = segment.mirrored().local(T), segment.reversed().local(1 - T)
    assert mirrored.points == approx(-own.points.conj()) and backward.points == approx(own.points)
    assert mirrored.tangents == approx(-own.tangents.conj()) and backward.tangents == approx(-own.tangents)
    assert mirrored.curvature == approx(-own.curvature) and backward.curvature == approx(-own.curvature)


@given(lines | arcs, sizes(0, 1))
def test_parameter_of_undoes_point(segment, t):
    assert segment.parameter_of(segment.point(t)) == approx(t, abs=1e-8)


@given(curves)
def test_a_curve_pickles_whatever_was_done_to_it(curve):
    changed = curve.between(0.1, 0.8).mirrored().offset(0.01).reversed().placed(1j, 2)
    copy = pickle.loads(pickle.dumps(changed))
    assert copy == changed and hash(copy) == hash(changed)
    assert (copy.trace(T)[0] == changed.trace(T)[0]).all()


def test_placed_copies_share_the_work_on_their_shape():
    calls = []

    def shape(t):
        calls.append(t)
        return Epicycle(20, 3, -1)(t)

    def measure(angle):
        curve = Curve(shape).placed(cmath.rect(1, angle)).offset(2).mirrored().reversed()
        return curve.length, curve.chords(1e-3), *curve.radius_range()

    first, count = measure(0), len(calls)
    assert all(measure(angle) == approx(first) for angle in range(1, 30))
    assert len(calls) == count


def test_geometry_and_splines_need_numpy_alone():
    code = (
        "import sys, camcore.geometry.biarcs, camcore.geometry.nearness, camcore.geometry.offset, exports.splines;"
        "assert not {'scipy', 'shapely'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
