"""The algebra under the fits, against plainer ways to the same numbers."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline

from camkit.cams.fitting.breaks import breaks_of
from camkit.cams.fitting.circles import centre_of, circle_through, reach
from camkit.cams.fitting.equations import BySpans, Rows, Whole, layout_of
from camkit.cams.fitting.knots import cost, grown, moved, pruned, started
from camkit.cams.fitting.noise import quantile
from camkit.cams.fitting.splines import END, JERK_STEP, JUMP, SMOOTH, Knot, Pin, Samples, Scale, fit_spline
from camkit.cams.imported import recognition
from camkit.cams.three_center import Shape

X = 0.1 + np.arange(120) * math.tau / 120
NOISE = 0.01 + 0.004 * np.sin(X)
LOBE = 20 + np.maximum(np.sin(X - 0.5), 0) ** 3 + NOISE * np.random.default_rng(1).standard_normal(len(X))
CLOSED = Samples(X, LOBE, NOISE, Scale(3, 0.2))
PLAIN = [Knot(at) for at in np.linspace(0.7, 3.4, 12).tolist()]
DWELLING = [Knot(0.5, JERK_STEP), *PLAIN, Knot(3.64, JERK_STEP, dwell=True)]


@pytest.mark.parametrize("more", [1, 50], ids=["whole", "by-spans"])
def test_a_spline_is_the_penalised_least_squares_one(more):
    """Some points lie before the first knot, and one span has none."""
    knots = [Knot(0.5, JUMP), Knot(1.21), Knot(1.24), Knot(2, JERK_STEP), *map(Knot, np.linspace(2.2, 6, more))]
    spline, (bend, detail) = fit_spline(CLOSED, knots), CLOSED.scale
    count = len(spline.unknowns)
    basis = BSpline(spline.vector, np.eye(count)[np.arange(count + 5) % count], 5, "periodic")
    nodes, weights = np.polynomial.legendre.leggauss(3)
    bounds = np.array([*(knot.at for knot in knots), 0.5 + math.tau])
    halves = np.diff(bounds)[:, None] / 2
    along, shares = (bounds[:-1, None] + halves * (1 + nodes)).ravel(), np.sqrt(halves * weights).reshape(-1, 1)
    penalty = [shares * basis(along, order) * detail ** (order - 2.5) / bend for order in (3, 4)]
    rows, wanted = np.vstack([basis(X) / NOISE[:, None], *penalty]), np.append(LOBE / NOISE, np.zeros(2 * len(along)))
    terms, (misfit,), *_ = np.linalg.lstsq(rows, wanted)
    assert spline.curve(X) == approx(basis(X) @ terms, abs=1e-9)
    assert spline.misses == approx((LOBE - spline.curve(X)) / NOISE, abs=1e-7)
    assert spline.misfit == approx(misfit, rel=1e-9) and spline.freedom == count + 2


def test_both_ways_to_the_equations_agree_under_a_dwell():
    layout, chance = layout_of((3, 5, 5, 2, 5), (False, False, True, False, False)), np.random.default_rng(0)
    rows = Rows(chance.random((40, 6)), chance.random(30), chance.random(40), chance.integers(0, 6, 40))
    whole, by_spans, unknowns = Whole(rows, layout), BySpans(rows, layout), chance.random(layout.size)
    for n in range(layout.size):
        assert whole.band[: layout.size - n, n] == approx(by_spans.band[: layout.size - n, n])
    assert whole.sums == approx(by_spans.sums) and whole.misses(unknowns) == approx(by_spans.misses(unknowns))


@pytest.mark.parametrize("share", [0, 0.35, 1])
def test_a_quantile_is_numpys(share):
    assert quantile(LOBE, share) == approx(np.quantile(LOBE, share), rel=1e-14)


def test_a_very_short_dwell_is_fitted_without_loss_of_digits():
    ends = ([Knot(4.5, JUMP, dwell=True), Knot(4.5005 + shift, JERK_STEP)] for shift in (0, 1e-10))
    one, other = (fit_spline(CLOSED, [*PLAIN, *own]).misfit for own in ends)
    assert one == approx(other, rel=1e-6)


@pytest.mark.parametrize(
    ("samples", "knots"),
    [
        (CLOSED, [*PLAIN, Knot(4), Knot(5), Knot(6)]),
        (CLOSED, DWELLING),
        (replace(CLOSED, y=0 * X + 20), PLAIN),
        (replace(CLOSED, period=X[-1] - X[0] + 1e-9, pins=(Pin(20, 0), Pin(20))), [Knot(X[0], END), *PLAIN, Knot(5)]),
    ],
    ids=["plain", "dwell", "level", "open"],
)
def test_pruning_drops_the_knots_that_a_fit_for_each_would(samples, knots):
    whole = expected = fit_spline(samples, knots)
    for knot in (knot for knot in knots if knot.order == SMOOTH):
        expected = min(expected, fit_spline(samples, [own for own in expected.knots if own != knot]), key=cost)
    assert pruned(whole).knots == expected.knots != knots


@pytest.mark.parametrize("off", [-0.1, -0.01, 0.02])
def test_a_break_moves_to_where_the_points_fit_best(off):
    def with_end_at(at):
        return fit_spline(CLOSED, [Knot(at, JERK_STEP, number=0), *DWELLING[2:]])

    least = min(with_end_at(at).misfit for at in np.linspace(0.35, 0.65, 31))
    assert moved(with_end_at(0.5 + off), 0).misfit < least + 1


@pytest.mark.parametrize("width", [1.7, 2])
def test_a_crest_that_rounding_has_levelled_is_no_dwell(width):
    x = np.radians(np.arange(0, 360, 2.0))
    lifts = np.round(5 * np.maximum(1 - ((x - math.pi) / width) ** 2, 0) ** 3 / 0.0254) * 0.0254
    smooth = grown(started(Samples(x, lifts, np.full(len(x), 0.0073), Scale(20, 0.06)), []))
    assert [own.dwell_side for own in breaks_of(smooth) if own.dwell_side] == [1, -1]  # of the base circle


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("sweep", [0.01, 5])
def test_a_circle_runs_the_way_of_its_points(way, sweep):
    circle = circle_through(3 + 4j + 2 * np.exp(1j * way * np.linspace(1, 1 + sweep, 9)))
    assert centre_of(circle) == approx(3 + 4j, abs=1e-8) and circle[0] == approx(way / 4)


def test_an_arc_reaches_to_its_last_point():
    points = np.append(np.exp(1j * np.linspace(-1, 0, 40)), 1 + 0.05j * np.arange(1, 20))
    assert reach(points, 3, 58, 1e-6) == reach(points, 3, 58, 1e-6, past=38) == 39
    assert reach(points, 3, 58, 1e-6, past=45) <= 39


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("shape", [Shape(8, 0.5, 3), Shape(8, 1.6, 2), Shape(8, 0.7), Shape(8, 1.6)])
def test_a_three_center_cam_is_found_from_its_arcs(shape, sense):
    arcs = shape.outline(sense).placed(np.exp(0.7j)).edges
    points = np.concatenate([arc.trace(np.arange(20) / 20)[0] for arc in arcs])
    found, turn = recognition.three_center(points, 0.001, sense)
    assert (found.stroke, found.dwell, found.offset, turn) == approx((8, shape.dwell, shape.offset, 0.7), abs=1e-4)
