"""A spline through rounded lifts: the warning, and the tolerance that cures it."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.interpolate import make_interp_spline
from scipy.optimize import lsq_linear

import camkit
from camcore.errors import DesignError
from camkit.cams.laws import LAWS, Move
from camkit.cams.pieces import Pieces

TRUE_PEAK = math.tau * 0.008 * (3600 / 70) ** 2  # m/s², of 8 mm in 70° at 600 rpm


def cycloidal(every, digits, unit=1.0):
    u = np.arange(every, 69.99, every) / 70
    lifts = 8 / unit * (u - np.sin(math.tau * u) / math.tau)
    return np.column_stack([(70 * u).round(6), lifts.round(digits)]).tolist()


def plate(points, to=8.0, units="mm", **keys):
    motion = [{"law": "spline", "angle": 70, "to": to, "points": points, **keys}]
    motion += [{"law": "cycloidal", "angle": 200, "to": 0}, {"law": "dwell", "angle": 90}]
    size = {"base_radius": 60 if units == "mm" else 2.5}
    return camkit.PlateDesign(rpm=600, units=units, cam=size, follower={"type": "knife"}, motion=motion)


def peak_and_warnings(design):
    report = design.check()
    peak = report.to_dict()["motions"][0]["peak_acceleration_m_s2"]
    return peak, [own.message for own in report.findings if own.code == "rippled" and own.severity == "warning"]


@pytest.mark.parametrize(("every", "digits", "units"), [(1, 2, "mm"), (2, 2, "mm"), (0.5, 3, "mm"), (2, 3, "inch")])
def test_rounded_lifts_are_warned_of_and_the_advice_cures_them(every, digits, units):
    unit = 25.4 if units == "inch" else 1
    rough = cycloidal(every, digits, unit), 8 / unit, units
    peak, (message,) = peak_and_warnings(plate(*rough))
    assert peak > 1.15 * TRUE_PEAK
    assert f"to {10**-digits:g} " in message
    advised = float(re.search(r"tolerance = ([\d.]+),", message)[1])
    for cured in (plate(*rough, tolerance=advised), plate(*rough).smoothed()):
        assert peak_and_warnings(cured) == (approx(TRUE_PEAK, rel=0.04), [])
    assert peak_and_warnings(plate(*rough, tolerance=max(advised / 5, 0.0001)))[1]


@pytest.mark.parametrize(
    "points",
    [
        cycloidal(1, 15),
        cycloidal(2, 5),
        cycloidal(7, 2),
        [[20, 1], [35, 4], [50, 7]],
        [[5 * n, lift] for n, lift in enumerate([0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 7, 8, 8], 1)],
        [[n, round(0.5 + 0.1 * n, 1)] for n in range(5, 66, 2)],
    ],
)
def test_few_or_exact_points_earn_no_warning(points):
    assert not peak_and_warnings(plate(points))[1]


@pytest.mark.parametrize(("every", "noise"), [(1, 0), (2, 0), (1, 0.003), (2, 0.02)])
def test_converted_or_scattered_lifts_are_warned_of_and_the_advice_cures_them(every, noise):
    angles, inches = np.array(cycloidal(every, 9 if noise else 3, 25.4)).T
    lifts = np.abs(25.4 * inches + np.random.default_rng(2).normal(0, noise, len(angles)))
    points = np.column_stack([angles, lifts.round(3)]).tolist()
    peak, (message,) = peak_and_warnings(plate(points))
    assert peak > 1.15 * TRUE_PEAK and "scatter of its points" in message
    advised = float(re.search(r"tolerance = ([\d.]+),", message)[1])
    for cured in (plate(points, tolerance=advised), plate(points).smoothed()):
        assert peak_and_warnings(cured) == (approx(TRUE_PEAK, rel=0.08), [])


def test_only_a_spline_takes_a_tolerance(examples, refusal):
    assert "tolerance does not apply" in refusal(examples / "plate-roller.toml", "motion.0.tolerance=0.01")
    with pytest.raises(DesignError, match="tolerance"):
        plate(cycloidal(2, 2), tolerance=0)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(1, 25), st.sampled_from([0.0001, 0.01, 0.3, 50]))
def test_it_is_the_curve_of_least_jerk_within_the_tolerance(seed, count, tolerance):
    rng = np.random.default_rng(seed)
    angles = np.cumsum(rng.uniform(0.02, 0.1, count + 1))
    travels = 5 * np.sin(2 * angles) + rng.normal(0, 0.02, count + 1)
    start, end, points = [0, 9, -2], [travels[-1], 1, 3], list(zip(angles[:-1], travels[:-1], strict=True))
    ours = Pieces(LAWS["spline"].pieces(Move(angles[-1], start, end, points=points, tolerance=tolerance)))
    at_ends = np.transpose(ours.along(np.array([0, angles[-1]]))[:3])
    assert at_ends == approx(np.array([start, end]), abs=1e-7)
    moves = ours.along(angles[:-1])[0] - travels[:-1]
    assert np.abs(moves).max() <= tolerance * (1 + 1e-6)

    knots, (nodes, weights) = np.append(0, angles), np.polynomial.legendre.leggauss(3)
    half = np.diff(knots)[:, None] / 2

    def jerks(moved):
        ends = [[(1, own[1]), (2, own[2])] for own in (start, end)]
        spline = make_interp_spline(knots, np.append(0, travels + np.append(moved, 0)), 5, bc_type=ends)
        return (spline(knots[:-1, None] + half * (nodes + 1), 3) * np.sqrt(half * weights)).ravel()

    unmoved = jerks(np.zeros(count))
    effects = np.array([jerks(row) - unmoved for row in np.eye(count)]).T
    best = lsq_linear(effects, -unmoved, (-tolerance, tolerance), "bvls", tol=1e-14, max_iter=1000).x
    assert (jerks(moves) ** 2).sum() == approx((jerks(best) ** 2).sum(), rel=1e-3)
