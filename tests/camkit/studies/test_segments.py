"""The laws as a design gives them. Each rises by 1 mm in one radian, so that its peaks are the usual factors."""

import math
import re

import numpy as np
import pytest
import tomlkit
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import camkit
from camkit.cams.laws import LAWS, Move
from camkit.cams.pieces import Pieces

RADIAN = math.degrees(1)
U = np.linspace(0, 1, 4001)[:-1]
SYMMETRIC = [name for name, law in LAWS.items() if "asymmetry" in law.keys and law.acceleration]


def plate(*motion, folder=".", **tables):
    keys = {
        "kind": "plate",
        "rpm": 30 / math.pi,
        "cam": {"base_radius": 40},
        "follower": {"type": "roller", "diameter": 4},
    }
    rest = {"law": "cycloidal", "angle": 360 - sum(own["angle"] for own in motion), "to": 0}
    return camkit.loads(tomlkit.dumps(keys | tables | {"motion": [*motion, rest]}), folder)


def rise(**segment):
    at = plate({"angle": RADIAN, "to": 1} | segment).solve().motions["follower"].at(U * RADIAN)
    return at.s_mm, 1000 * at.v_m_s, 1000 * at.a_m_s2


def sines(*sizes):
    return U - sum(size * np.sin(math.tau * (2 * n + 1) * U) for n, size in enumerate(sizes)) / math.tau


@pytest.mark.parametrize(
    ("law", "formula", "peaks"),
    [
        ("double-harmonic", (1 - np.cos(np.pi * U)) / 2 - (1 - np.cos(math.tau * U)) / 8, (2.0405, 5.552, -9.870)),
        ("freudenstein-13", sines(27 / 28, 1 / 84), (2, 5.386, -5.386)),
        ("freudenstein-135", sines(*(1125 / 1192 / own for own in (1, 54, 1250))), (2, 5.060, -5.060)),
    ],
)
def test_a_law_is_its_formula(law, formula, peaks):
    s, v, a = rise(law=law)
    assert s == approx(formula, abs=1e-12)
    assert v.max() == approx(peaks[0], abs=5e-5) and (a.max(), a.min()) == approx(peaks[1:], abs=5e-4)


def test_a_double_harmonic_fall_joins_its_rise_without_a_jump():
    both = [{"law": "double-harmonic", "angle": 120, "to": to} for to in (9, 0)]
    assert not plate(*both).check().motions[0].jumps
    alone = plate(both[0])
    assert [jump.angle_deg for jump in alone.check().motions[0].jumps] == approx([120])
    assert not alone.smoothed().check().motions[0].jumps


def test_the_asymmetric_cycloid():
    s, v, a = rise(law="cycloidal", asymmetry=0.3)
    assert (a.max(), a.min()) == approx((10.472, -4.488), abs=5e-4)
    assert (v.max(), U[v.argmax()], s[v.argmax()]) == approx((2, 0.3, 0.3))


@given(st.sampled_from(SYMMETRIC), st.floats(0.05, 0.95), st.floats(-2, 2), st.floats(-2, 2))
def test_asymmetry_scales_each_half_and_keeps_the_ends(name, share, v0, v1):
    def along(move, angles):
        return Pieces(LAWS[name].pieces(move)).along(angles)

    plain, half = Move(1.0, [0, 0], [1, 0]), np.linspace(0.01, 0.49, 25)
    skewed = plain._replace(asymmetry=share)
    for u, scale, shift in ((half, 2 * share, 0), (1 - half, 2 - 2 * share, 2 * share - 1)):
        (s, v, a, _), own = along(plain, u), along(skewed, shift + scale * u)
        assert np.array(own[:3]) == approx(np.array([shift + scale * s, v, a / scale]), abs=1e-8)
    s, v, _, _ = along(skewed._replace(start=[2, v0], end=[-1, v1]), np.array([0, 1.0]))
    assert (*s, *v) == approx((2, -1, v0, v1), abs=1e-8)


@pytest.mark.parametrize(
    ("shares", "law"),
    [
        ([0, 1, 0], "parabolic"),
        ([0, 0, 1], "harmonic"),
        ([0.5, 0, 0.5], "cycloidal"),
        ([0.25, 0, 0.75], "modified-sine"),
        ([0.25, 0.5, 0.25], "modified-trapezoid"),
    ],
)
def test_the_family_holds_the_standard_laws(shares, law):
    assert rise(law="sine-constant-cosine", shares=shares)[0] == approx(rise(law=law)[0], abs=1e-12)
    design = plate({"law": "sine-constant-cosine", "shares": shares, "angle": 90, "to": 5, "asymmetry": 0.4})
    assert not design.smoothed().check().motions[0].jumps


def test_the_familys_peak_is_nortons():
    b, c, d = 0.1, 0.6, 0.3
    peak = 4 * math.pi**2 / ((math.pi**2 - 8) * (b * b - d * d) - 2 * math.pi * (math.pi - 2) * b + math.pi**2)
    assert rise(law="sine-constant-cosine", shares=[b, c, d])[2].max() == approx(peak)


def test_a_polynomial_meets_its_inner_conditions():
    # With the travel at its middle alone, it is the 3-4-5-6 polynomial.
    s, _, _ = rise(law="polynomial", to=0, conditions=[{"at": RADIAN / 2, "travel": 1}])
    assert s == approx(64 * U**3 * (1 - U) ** 3, abs=1e-12)
    conditions = [
        {"at": 40, "travel": 2, "velocity": 0.12, "acceleration": 0.002},
        {"at": 80, "travel": 7, "velocity": 0.11},
        {"at": 110, "travel": 9.4, "velocity": 0.05, "jerk": 0},
    ]
    result = plate({"law": "polynomial", "angle": 150, "to": 10, "conditions": conditions}).solve()
    at = result.motions["follower"].at([40, 80, 110, 150])
    assert at.s_mm == approx([2, 7, 9.4, 10]) and 1000 * at.v_m_s / RADIAN == approx([0.12, 0.11, 0.05, 0], abs=1e-9)
    assert (1000 * at.a_m_s2[0] / RADIAN**2, at.j_m_s3[2]) == approx((0.002, 0), abs=1e-9)
    assert not result.report.motions[0].jumps


@pytest.mark.parametrize("units", ["mm", "inch"])
@pytest.mark.parametrize("follower", [{"type": "roller", "diameter": 4, "arm": 70}, {"type": "flat", "pivot": [90, 0]}])
def test_a_rocker_swings_by_its_degrees(follower, units):
    design = plate({"law": "constant-velocity", "angle": 150, "swing": 7}, follower=follower, units=units)
    smoothed = design.smoothed().check().motions[0]
    assert design.check().motions[0].details["swing_deg"] == approx(7) == smoothed.details["swing_deg"]
    assert not smoothed.details["velocity_jumps"]


ANGLES = np.arange(0, 121, 2)
LIFTS = (10 * (ANGLES / 120 - np.sin(math.tau * ANGLES / 120) / math.tau)).round(2)
DWELL = {"law": "dwell", "angle": 30}
FROM_A_FILE = {"law": "spline", "angle": 120, "to": 10, "table": "lift.csv"}


def rows(line="{},{}\n", start=0, unit=1):
    return "".join(line.format(angle + start, f"{lift / unit:.9g}") for angle, lift in zip(ANGLES, LIFTS, strict=True))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (rows(), "utf-8"),
        ("angle,travel\n" + rows(start=30), "utf-8-sig"),
        ("Кулачок №3\r\nУгол, град;Ход, мм\r\n" + rows("{};{}\r\n").replace(".", ","), "cp1251"),
        ("Angle (deg)\tLift (in)\tForce (N)\n" + rows("{}\t{}\t5\n", unit=25.4), "utf-16"),
    ],
)
def test_a_table_is_its_points_however_it_is_saved(tmp_path, text, encoding):
    (tmp_path / "lift.csv").write_bytes(text.encode(encoding))
    typed = {"law": "spline", "angle": 120, "to": 10, "points": np.column_stack([ANGLES, LIFTS])[1:-1].tolist()}
    ours, theirs = (plate(DWELL, own | {"tolerance": 0.006}, folder=tmp_path).solve() for own in (FROM_A_FILE, typed))
    assert ours.motions["follower"].at(30 + ANGLES).s_mm == approx(LIFTS, abs=0.00601)
    assert ours.report.motions[0].peak_acceleration_m_s2 == approx(
        theirs.report.motions[0].peak_acceleration_m_s2, rel=1e-4
    )
    assert 1000 * ours.report.motions[0].peak_acceleration_m_s2 == approx(
        math.tau * 10 / math.radians(120) ** 2, rel=0.03
    )
    assert "61 rows" in next(own.message for own in ours.report.findings if own.code == "table-read")


@pytest.mark.parametrize("heading", ["", "angle,swing\n", "Cam angle (deg),Swing (deg)\n"])
def test_a_table_of_swings_is_in_degrees(tmp_path, heading):
    (tmp_path / "lift.csv").write_text(heading + rows())
    segment = {"law": "spline", "angle": 120, "swing": 10, "table": "lift.csv", "tolerance": 0.008}
    result = plate(segment, folder=tmp_path, follower={"type": "roller", "diameter": 4, "arm": 70}).solve()
    assert np.degrees(result.motions["follower"].at(ANGLES).s_mm / 70) == approx(LIFTS, abs=0.007)


def test_smoothing_keeps_the_swings_of_a_table_and_a_dwell(tmp_path):
    (tmp_path / "lift.csv").write_text("angle,swing\n0,4\n30,7\n60,10\n")
    motion = (
        {"law": "constant-velocity", "angle": 60, "swing": 4},
        {"law": "spline", "angle": 60, "swing": 10, "table": "lift.csv"},
        {"law": "constant-velocity", "angle": 60, "swing": 12},
        {"law": "dwell", "angle": 30, "swing": 12},
    )
    design = plate(*motion, folder=tmp_path, follower={"type": "roller", "diameter": 4, "arm": 70})
    travels = design.smoothed().solve().motions["follower"].at([60, 90, 120, 200]).s_mm
    assert np.degrees(travels / 70) == approx([4, 7, 10, 12])


def test_a_polynomial_that_swings_past_its_travels_is_said():
    def warnings(travel):
        design = plate({"law": "polynomial", "angle": 150, "to": 10, "conditions": [{"at": 75, "travel": travel}]})
        return {own.code for own in design.check().findings if own.severity == "warning"}

    assert (warnings(5.5), warnings(0.5)) == (set(), {"overshoot"})


def test_a_rounded_table_ripples_until_it_is_smoothed(tmp_path):
    (tmp_path / "lift.csv").write_text(rows())
    design = plate(FROM_A_FILE, folder=tmp_path)
    assert "rippled" in {own.code for own in design.check().findings}
    (tmp_path / "new").mkdir()
    smoothed = design.smooth(tmp_path / "new/smooth.toml")
    assert smoothed.motion[0].table == "../lift.csv" and "rippled" not in {
        own.code for own in smoothed.check().findings
    }


@pytest.mark.parametrize(
    ("segment", "text", "words"),
    [
        (FROM_A_FILE | {"angle": 100}, rows(), "runs from 0° to 120°. Give rows from 0° to 100°"),
        (FROM_A_FILE | {"to": 9}, rows(), "line 61 has a travel of 10 mm, but the segment ends"),
        (FROM_A_FILE, "0,0\n50,4\n40,5\n120,10\n", "line 3 is at 40°, after 50°"),
        (FROM_A_FILE, "angle,a,b\n0,0,0\n60,4,5\n120,10,10\n", "Choose one with motion[0].column"),
        (FROM_A_FILE, "angle,radius\n0,40\n60,44\n120,50\n", "has no column of travels"),
        (FROM_A_FILE, "angle,swing\n0,0\n60,4\n120,10\n", 'column "swing" holds swings'),
        (FROM_A_FILE, "0,0\n60,-4\n120,-10\n", "every travel counts from the base radius"),
        (FROM_A_FILE | {"points": [[9, 1]]}, "", "points clashes with table"),
        (FROM_A_FILE | {"law": "cycloidal"}, "", 'table does not apply to law = "cycloidal"'),
        ({"law": "double-harmonic", "asymmetry": 0.3}, "", "asymmetry does not apply"),
        ({"law": "cycloidal", "asymmetry": 1}, "", "0.95"),
        ({"law": "cycloidal", "swing": 9}, "", "swing clashes with to"),
        ({"law": "cycloidal", "to": None, "swing": 9}, "", "motion[0].swing is for a rocker, and this follower slides"),
        ({"law": "cycloidal", "to": None, "swing": 9, "end_velocity": 1}, "", "end_velocity is in lengths"),
        ({"law": "sine-constant-cosine"}, "", "shares is missing"),
        ({"law": "sine-constant-cosine", "shares": [25, 50, 25]}, "", "they add up to 1"),
        ({"law": "polynomial", "conditions": [{"at": 120, "travel": 1}]}, "", "conditions[0] is at 120°"),
        ({"law": "polynomial", "conditions": [{"at": 60}]}, "", "travel is missing"),
        ({"law": "polynomial", "conditions": [{"at": 60, "velocity": 0.1}]}, "", "fix no single polynomial"),
    ],
)
def test_a_bad_segment_is_explained(tmp_path, segment, text, words):
    (tmp_path / "lift.csv").write_text(text)
    keys = {name: value for name, value in ({"angle": 120, "to": 10} | segment).items() if value is not None}
    with pytest.raises(camkit.DesignError, match=re.escape(words)):
        plate(keys, folder=tmp_path).check()
