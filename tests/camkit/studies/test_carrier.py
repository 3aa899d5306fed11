"""Reference values and findings. "Published" values are those of Pyshchykov and Orlovskyi (2011)."""

import math

import numpy as np
import pystitch
import pytest
from pytest import approx

import camkit
from camkit.cams.followers.guides import Rocker
from proof.outlines import read_table


@pytest.fixture
def carrier(examples):
    return lambda **keys: camkit.load(
        examples / "carrier-multistep.toml", {k.replace("__", "."): v for k, v in keys.items()}
    )


def found(design, code):
    return [finding for finding in design.check().findings if finding.code == code]


def state(design, piece, degrees):
    run = design.solve().study.runs[0]
    s, v, a, *_ = run.motion.evaluate(np.array(piece), np.radians(degrees))
    return s, v * run.speed / 1000, a * run.speed**2 / 1000


def test_reference_move(carrier):
    (motion,) = carrier().check().motions
    concave, convex = motion.details["replacement_linkages"][:2]
    assert (concave["crank_mm"], convex["crank_mm"], concave["type"]) == (approx(77), approx(68), "slider-crank")
    assert (concave["to_deg"], convex["to_deg"] - convex["from_deg"]) == approx((2.94865, 3.33933), abs=5e-6)
    assert motion.details["move_angle_deg"] == approx(6.28798, abs=5e-6) == approx(6 + 17 / 60, abs=1 / 60)
    assert motion.peak_pressure_angle_deg == approx(41.312, abs=5e-4)
    assert motion.peak_pressure_angle_deg == approx(41 + 17 / 60, abs=2 / 60)
    assert [jump.size_m_s2 for jump in motion.jumps[:3]] == approx([8.157, -36.90, 7.508], abs=1.5e-3)
    assert len(motion.jumps) == 126 and motion.jumps[-1].step == 42
    assert 71 + state(carrier(), 0, concave["to_deg"])[0] == approx(72.3913, abs=5e-5)


@pytest.mark.parametrize(
    ("degrees", "exact", "published"),
    [
        (0, (0, 0, 8.157), (0, 0, 8.2)),
        (0.5, (0.0348, 0.0240, 8.325), (0.03, 0.024, 8.3)),
        (1, (0.1407, 0.0489, 8.861), (0.14, 0.049, 8.9)),
        (1.5, (0.3223, 0.0761, 9.884), (0.34, 0.078, 9.9)),
        (2, (0.5885, 0.1073, 11.661), (0.59, 0.107, 11.7)),
        (2.5, (0.9549, 0.1454, 14.809), (0.95, 0.145, 15.2)),
        (2.94865, (1.3913, 0.1904, 20.100), (1.40, 0.190, 20.2)),
    ],
)
def test_first_arc(carrier, degrees, exact, published):
    values = np.array(state(carrier(), 0, degrees))
    assert (np.abs(values - exact) <= [5.1e-5, 5.1e-5, 5.1e-4]).all()
    assert values == approx(published, rel=0.03, abs=0.02)


@pytest.mark.parametrize(
    ("before_end", "exact", "published"),
    [
        (3.33933, (1.6087, 0.1904, 16.801), (1.60, 0.190, 16.77)),
        (2 + 47 / 60, (1.0706, 0.1438, 12.413), (1.07, 0.145, 12.44)),
        (2 + 17 / 60, (0.7005, 0.1110, 10.293), (0.70, 0.110, 10.43)),
        (1 + 47 / 60, (0.4185, 0.0830, 9.013), (0.43, 0.083, 9.01)),
        (1 + 17 / 60, (0.2136, 0.0579, 8.225), (0.21, 0.059, 8.20)),  # the paper misprints 0.26
        (47 / 60, (0.0788, 0.0347, 7.761), (0.08, 0.034, 7.74)),
        (17 / 60, (0.0103, 0.0124, 7.540), (0.01, 0.012, 7.53)),
        (0, (0, 0, 7.508), (0, 0, 7.48)),
    ],
)
def test_second_arc(carrier, before_end, exact, published):
    s, v, a = state(carrier(), 1, 6.28798 - before_end)
    assert (np.abs(np.subtract((3 - s, v, -a), exact)) <= [5.5e-5, 5.1e-5, 5.5e-4]).all()
    assert (3 - s, v, -a) == approx(published, rel=0.03, abs=0.002)


@pytest.mark.parametrize(
    ("radius", "rise", "arc", "angle", "pressure"),
    [(74, 3, 6, 6.037, 41.320), (71, 1, 6, 3.8552, 23.482), (71, 6, 6, 8.0597, 59.918), (71, 3, 8, 7.4063, 35.493)],
)
def test_other_moves(carrier, radius, rise, arc, angle, pressure):
    (motion,) = carrier(track__x__base_radius=radius, track__x__levels=[0, rise], cam__arc_radius=arc).check().motions
    assert (motion.details["move_angle_deg"], motion.peak_pressure_angle_deg) == approx((angle, pressure), abs=5e-4)


def test_creep_is_the_travel_while_the_needle_is_down(carrier):
    out = 6.28798 - 2  # so that the first and the last degree of the move fall in the cloth
    needle = {"in_cloth": 360 - 42 * out}
    assert carrier(needle=needle).check().motions[0].details["creep_mm"] == approx(0.1407, abs=5e-5)
    assert 3 - state(carrier(), 1, 5.28798)[0] == approx(0.1289, abs=5e-5)
    # Two moves the same way add their ends; the lever multiplies them.
    climbing = carrier(needle=needle, track__x__levels=[0, 3, 6, 6, 3, 0], track__x__lever=2)
    first, second = state(climbing, 1, 5.28798)[0], state(climbing, 3, 360 / 42 + 1)[0]
    assert climbing.check().motions[0].details["creep_mm"] >= 2 * (second - first) - 1e-5 > 0.5
    assert {finding.severity for finding in found(climbing, "creep")} == {"warning"}
    assert not carrier(limits={"creep": 0.1}).check().ok


@pytest.mark.parametrize(("share", "radius"), [(0.5, 104.733), (0.7, 74.463)])
def test_sizing_for_a_share_of_the_step(carrier, share, radius):
    report = carrier(track__x__base_radius="auto", limits={"move_share": share}).check()
    assert report.ok and report.parameters["base_radius_mm"] == approx(radius, abs=6e-4)
    if share == 0.5:
        assert report.motions[0].jumps[0].size_m_s2 == approx(17.30, abs=5e-3)


@pytest.mark.parametrize(
    "keys", [{"needle": None}, {"limits": {"creep": 0.05}}, {"follower__arm": 65, "limits": {"creep": 0.2}}]
)
def test_an_automatic_radius_is_the_least_that_passes(carrier, keys):
    report = carrier(track__x__base_radius="auto", **keys).check()
    assert report.ok
    assert not carrier(track__x__base_radius=report.parameters["base_radius_mm"] - 0.002, **keys).check().ok


def test_automatic_tracks_on_one_face_nest(carrier):
    tracks = [{"name": name, "base_radius": "auto", "levels": [0, 3]} for name in "ab"]
    report = carrier(track=tracks, needle=None).check()
    assert {finding.code for finding in report.findings} == {"corner", "acceleration-jump"}
    assert np.ptp([motion.details["base_radius_mm"] for motion in report.motions]) == approx(3 + 12 + 3, abs=1e-3)


@pytest.mark.parametrize(("arm", "distance"), [(60, 94.0957), (65, 97.3602), (70, 100.7671)])
def test_central_pivot(carrier, arm, distance):
    assert math.hypot(*carrier(follower__arm=arm).check().motions[0].details["pivot_mm"]) == approx(distance, abs=5e-5)


def test_each_move_of_a_rocker_starts_on_time(examples):
    drift = np.degrees(np.angle(Rocker.central(65, 62, 83).on_circle(np.linspace(62, 83, 99)))) - 90
    assert np.abs(drift).max() == approx(0.67, abs=0.01)
    (motion,) = camkit.load(examples / "carrier-tiers.toml").check().motions
    starts = [jump for jump in motion.jumps if jump.before_m_s2 == 0]
    assert [jump.angle_deg for jump in starts] == approx([(jump.step - 1) * 360 / 28 for jump in starts], abs=1e-9)
    assert len(starts) == 23 and motion.details["replacement_linkages"][0]["type"] == "four-bar"


def test_slider_cranks_beside_four_bars(carrier):
    shortcut = carrier(follower__arm=65).check().motions[0].details["slider_crank"]
    assert shortcut["peak_acceleration_m_s2"] == approx(20.100, abs=5e-4)
    assert 0 < shortcut["displacement_difference_mm"] < 0.05
    long_arm = carrier(follower__arm=60_000).check().motions[0].details["slider_crank"]
    assert abs(long_arm["acceleration_difference_percent"]) < 0.01 < abs(shortcut["acceleration_difference_percent"])


def test_check_groups_like_jumps(carrier):
    rows = [line.split() for line in str(carrier().check()).splitlines()]
    assert ["21", "of", "+8.16", "1", "0.00", "0.000", "8.157", "+8.157"] in rows and len(rows) < 45


SECOND = {"name": "y", "base_radius": 60, "levels": [3, 0], "depth": 7}
FIRST = {"name": "x", "base_radius": 71, "levels": [0, 3], "depth": 7}


@pytest.mark.parametrize(
    ("keys", "severity", "code", "words"),
    [
        ({"track__x__base_radius": 45}, "error", "move-too-long", "base_radius to 51.8 mm"),  # (R + 6)(R − 3) = 2820.26
        ({"cam__arc_radius": 5}, "error", "undercut", "arc_radius to 6 mm"),
        ({"limits": {"pressure_angle": 40}}, "error", "pressure-angle", "arc_radius"),
        ({"limits": {"min_radius": 1}}, "error", "min-radius", "arc_radius to 7 mm"),
        ({"body__diameter": 158}, "error", "groove-breaks-through", "rim"),
        ({"body__diameter": 162}, "warning", "thin-wall", "only 1 mm"),
        ({"body__bore": 132, "body__keyway": False}, "error", "groove-breaks-through", "bore"),
        ({"body__bore": 120}, "error", "groove-breaks-through", "keyway"),
        ({"body__hub": {"diameter": 140, "length": 5}}, "error", "groove-breaks-through", "hub"),
        ({"body__holes": [{"diameter": 6, "at": [64, 0]}]}, "error", "groove-breaks-through", "hole"),
        ({"track": [FIRST, SECOND]}, "error", "groove-breaks-through", "track x"),
        ({"track": [FIRST, {**SECOND, "face": "bottom", "depth": 12.5}]}, "warning", "thin-floor", "only 0.5 mm"),
        (
            {"track": [FIRST, {**SECOND, "face": "bottom", "depth": 14}]},
            "error",
            "groove-breaks-through",
            "thickness by 2.5",
        ),
    ],
)
def test_findings_name_the_step_and_the_cure(carrier, tmp_path, keys, severity, code, words):
    finding = found(carrier(**keys), code)[0]
    assert finding.severity == severity and words in finding.message and "step " in finding.message
    assert carrier(**keys).build(tmp_path, only=["dxf"], force=True)


def test_grooves_that_interleave_do_not_meet(carrier):
    slow = {"levels": [0] * 21 + [3] * 21}
    assert not found(
        carrier(track=[{**FIRST, **slow}, {**SECOND, **slow, "base_radius": 56.5}]), "groove-breaks-through"
    )


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("track.x.levels=[0, 1, 2, 3]", ["4 levels", "steps = 40 or 44"]),
        ("track.x.levels=[0, 0, 12.5]", ["step 2", "12.5 mm", "above 6.25"]),
        ("track.x.name=../x", ["track[0].name", "not safe"]),
        ("track.x.name=NUL", ["Windows"]),
        ("track=[{name='x', base_radius=71, levels=[0]}, {name='X', base_radius=30, levels=[0]}]", ["repeats"]),
        ("track.x.levels=[0, true]", ["track[0].levels[1] = true"]),
        ("track.x.levels=none.csv", ["none.csv", "no such file"]),
        ("track.x.base_radius=big", ['a number or "auto"']),
        ("track.x.base_radius=5", ["no metal"]),
        ("track.x.depth=20", ["in two"]),
        ("cam.steps=10001", ["at most 10,000"]),
        ("follower={type='flat'}", ['"roller"']),
    ],
)
def test_bad_input(refusal, examples, setting, words):
    message = refusal(examples / "carrier-multistep.toml", setting)
    assert [word for word in words if word not in message] == []


def test_a_table_of_levels_is_never_overwritten(carrier, tmp_path):
    (tmp_path / "x.csv").write_text("0\n3\n")
    with pytest.raises(camkit.DesignError, match="is an input"):
        carrier(track__x__levels=str(tmp_path / "x.csv")).build(tmp_path, only=["csv"])
    assert (tmp_path / "x.csv").read_text() == "0\n3\n"


@pytest.mark.parametrize(
    "pattern",
    [
        {"type": "bartack", "length": 16, "width": 2.5},
        {"type": "button-2", "spacing": 3},
        {"type": "button-4", "spacing": 3},
    ],
)
@pytest.mark.parametrize("lever", [1.6, -2])
def test_rockers_sew_the_pattern(examples, tmp_path, pattern, lever):
    keys = {"pattern": pattern, "track.x.lever": lever, "needle": None}
    design = camkit.load(examples / "carrier-bartack.toml", keys)
    design.build(tmp_path, only=["csv"])
    stitches, x = read_table(tmp_path / "stitches.csv"), read_table(tmp_path / "x.csv")
    assert design.check().parameters["largest_miss_mm"] < 3e-6
    assert np.ptp(lever * np.interp(np.arange(42) * 360 / 42, x["angle_deg"], x["s_mm"]) - stitches["x_mm"]) < 1e-3
    assert np.ptp(stitches["x_mm"]) == approx(pattern.get("length", 3))
    assert len(set(zip(stitches["x_mm"], stitches["y_mm"], strict=True))) == {"button-2": 2, "button-4": 4}.get(
        pattern["type"], 42
    )


def test_a_needle_that_enters_early_misses(examples):
    assert 0.05 < camkit.load(examples / "carrier-bartack.toml").check().parameters["largest_miss_mm"] < 0.2


def test_pattern_files(examples, tmp_path, refusal):
    points = [(0, 0), (2, 0), (4, 1), (2, 2.5), (0, 2)] * 4
    embroidery = pystitch.EmbPattern()
    for x, y in points:
        embroidery.stitch_abs(10 * x, -10 * y)
    pystitch.write_dst(embroidery, str(tmp_path / "p.dst"))
    (tmp_path / "p.csv").write_text(
        "No;Y;X\n" + "".join(f"{n};{y};{x}\n".replace(".", ",") for n, (x, y) in enumerate([*points, (0, 0)]))
    )
    design = examples / "carrier-bartack.toml"
    for name in ("p.dst", "p.csv"):
        camkit.load(design, {"pattern": {"file": str(tmp_path / name)}, "cam.steps": None}).build(
            tmp_path, only=["csv"]
        )
        stitches = read_table(tmp_path / "stitches.csv")
        assert np.column_stack([stitches["x_mm"], stitches["y_mm"]]) == approx(np.array(points))
    (tmp_path / "open.csv").write_text("x,y\n" + "".join(f"{n},0\n" for n in range(42)))
    assert "does not close: line 43" in refusal(design, f"pattern={{file='{tmp_path}/open.csv'}}")
    (tmp_path / "bad.dst").write_bytes(b"x" * 900)
    assert "not a DST file" in refusal(design, f"pattern={{file='{tmp_path}/bad.dst'}}")


@pytest.mark.parametrize(("cell", "words"), [("", "no column of numbers"), ("3 kg", 'line 2: "3 kg"')])
def test_step_numbers_are_never_taken_for_levels(refusal, examples, tmp_path, cell, words):
    (tmp_path / "levels.csv").write_text("step,x\n" + "".join(f"{n},{cell}\n" for n in (1, 2, 3)))
    assert words in refusal(examples / "carrier-multistep.toml", f"track.x.levels={tmp_path / 'levels.csv'}")
