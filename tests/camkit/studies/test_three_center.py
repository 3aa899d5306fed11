"""Reference values, and findings. The last row of the first table is the published cam."""

import math
from functools import partial

import numpy as np
import pytest
from pytest import approx

import camkit
from proof.followers import lowered, one_sided_acceleration
from proof.outlines import read_dxf, read_table


def design(cam=None, **keys):
    cam = {"stroke": 6.4, "dwell": 75, "offset": 3} if cam is None else cam
    return camkit.ThreeCenterDesign(rpm=3000, cam=cam, **keys)


def codes(report, severity=None):
    return {finding.code for finding in report.findings if severity in (None, finding.severity)}


@pytest.mark.parametrize(
    ("given", "modification", "lengths", "velocity", "end", "middle"),
    [
        ({"dwell": 45}, "M1", (5.1837, 9.4, 3, 4.2163, 8.1837, 12.4), 1.5046, 511.61, -391.57),
        ({"dwell": 60}, "M2", (6.4, 9.4, 3, 3, 9.4, 12.4), 1.7412, 631.65, -631.65),
        ({"dwell": 75}, "M3", (8.1792, 11.1792, 4.7792, 3, 12.9583, 15.9583), 2.0386, 807.25, -982.85),
        ({"radius": 8}, "M3", (8, 11, 4.6, 3, 12.6, 15.6), 2.0106, 789.57, -947.48),
    ],
)
def test_reference_cams_in_a_yoke(given, modification, lengths, velocity, end, middle):
    report = design({"stroke": 6.4, "offset": 3, **given}).check()
    dwell = given.get("dwell", 73.7398)
    assert report.parameters["modification"] == modification
    assert report.parameters["dwell_deg"] == approx(dwell, abs=5e-5)
    assert [report.parameters[f"{name}_mm"] for name in ("R", "R1", "R2", "R3", "R4", "H")] == approx(lengths, abs=5e-5)
    (motion,) = report.motions
    assert (motion.stroke_mm, motion.peak_velocity_m_s) == approx((6.4, velocity), abs=5e-5)
    assert (motion.peak_acceleration_m_s2, motion.peak_pressure_angle_deg) == approx((end, 0), abs=5e-3)
    assert [jump.size_m_s2 for jump in motion.jumps] == approx([end, middle, end, -end, -middle, -end], abs=5e-3)
    half = [0, 90 - dwell / 2, 180 - dwell]
    assert [jump.angle_deg for jump in motion.jumps] == approx(half + [angle + 180 for angle in half], abs=1e-4)


def test_area():
    assert design().check().parameters["area_mm2"] == approx(194.2341, abs=5e-5)


@pytest.mark.parametrize(
    ("dwell", "radii"), [(45, (6.4, 0, 1.2163, 5.1837)), (60, (6.4, 0, 0, 6.4)), (75, (8.1792, 1.7792, 0, 9.9583))]
)
def test_smallest_cams_have_corners(dwell, radii):
    report = design({"stroke": 6.4, "dwell": dwell}).check()
    assert [report.parameters[f"R{n}_mm"] for n in (1, 2, 3, 4)] == approx(radii, abs=5e-5)
    assert report.ok and "corner" in codes(report, "warning")
    assert len(report.motions[0].jumps) == 6


def test_yoke_table_follows_the_closed_form(tmp_path):
    design().build(tmp_path, only=["csv"])
    table = read_table(tmp_path / "follower.csv")
    assert list(table)[:5] == ["angle_deg", "s_mm", "v_m_s", "a_m_s2", "pressure_angle_deg"]
    angle, side = table["angle_deg"], 3.2 / (1 - math.sin(math.radians(37.5)))
    half = np.radians(np.minimum(angle % 180, 105))
    rise = np.where(
        half <= np.radians(52.5), side * (1 - np.cos(half)), 6.4 - side * (1 - np.cos(np.radians(105) - half))
    )
    assert table["s_mm"] == approx(np.where(angle % 360 < 180, rise, 6.4 - rise), abs=1e-9)
    assert (angle[0], angle[-1]) == (0, 360) and np.diff(angle).max() <= 0.5 + 1e-9
    doubled = np.flatnonzero(np.diff(angle) == 0)
    assert angle[doubled] == approx([0, 52.5, 105, 180, 232.5, 285])
    assert np.diff(table["a_m_s2"])[doubled] == approx([807.25, -982.85, 807.25, -807.25, 982.85, -807.25], abs=5e-3)


def test_reference_roller(tmp_path):
    cam = design(follower={"type": "roller", "diameter": 10})
    cam.build(tmp_path, only=["csv"])
    table = read_table(tmp_path / "follower.csv")
    assert np.interp([30, 60, 90], table["angle_deg"], table["s_mm"]) == approx([0.62395, 2.63360, 5.83614], abs=5e-6)
    assert cam.check().motions[0].jumps[0].size_m_s2 == approx(439.59, abs=5e-3)


def test_reference_fork(tmp_path):
    cam = design(follower={"type": "fork", "pivot": [60, 0], "arm": 60})
    cam.build(tmp_path, only=["csv", "dxf"])
    table, (motion,) = read_table(tmp_path / "follower.csv"), cam.check().motions
    swings = np.interp([30, 60, 90, 210, 240], table["angle_deg"], table["swing_deg"])
    assert swings == approx([0.90550, 3.90665, 5.94021, 4.93531, 2.35699], abs=5e-6)
    assert motion.details["swing_deg"] == approx(6.11445, abs=5e-6)
    assert [jump.angle_deg for jump in motion.jumps] == approx([3.06, 52.5, 101.94, 176.94, 232.5, 288.06], abs=5e-3)
    # Rise and return differ, which the yoke's formula hides. The values are those of a fork lowered on the cut file.
    fork = partial(lowered, read_dxf(tmp_path / "cam.dxf")[0], {"type": "fork", "pivot": [60, 0]}, opening=15.9583053)
    after, before = (one_sided_acceleration(fork, [52.5, 232.5], 3000, step) for step in (0.05, -0.05))
    assert [motion.jumps[1].size_m_s2, motion.jumps[4].size_m_s2] == approx(after - before, abs=0.01)
    assert after - before == approx([-1385.5, 722.3], abs=0.05)


@pytest.mark.parametrize(
    ("follower", "linkage", "lengths"),
    [
        ({"type": "yoke"}, "scotch-yoke", {"offset_mm": 12.9583}),
        ({"type": "fork", "pivot": [60, 0]}, "slotted-link", {"frame_mm": 60, "offset_mm": 12.9583 - 15.9583 / 2}),
        ({"type": "roller", "diameter": 10, "offset": 2}, "slider-crank", {"rod_mm": 17.9583, "offset_mm": 2}),
        (
            {"type": "roller", "diameter": 10, "arm": 40, "pivot": [40, 9]},
            "four-bar",
            {"rod_mm": 17.9583, "rocker_mm": 40, "frame_mm": 41},
        ),
    ],
)
def test_replacement_linkages(follower, linkage, lengths):
    phases = design(follower=follower).check().to_dict()["motions"][0]["replacement_linkages"]
    flank = next(phase for phase in phases if phase["arc"] == "flank B")
    assert {phase["type"] for phase in phases} == {linkage}
    assert {key: flank[key] for key in [*lengths, "crank_mm"]} == approx({**lengths, "crank_mm": 8.1792}, abs=1e-4)
    assert sum(phase["to_deg"] - phase["from_deg"] for phase in phases) == approx(360)


def test_width_and_offset_say_the_same():
    assert design({"stroke": 6.4, "radius": 8, "width": 15.6}).check().parameters["offset_mm"] == approx(3)
    assert design({"stroke": 6.4, "dwell": 75, "radius": 8.1792, "offset": 3, "width": 15.9583}).check().ok


def test_ratio_slows_the_cam():
    assert design(ratio=2).check().motions[0].peak_acceleration_m_s2 == approx(807.25 / 4, abs=5e-3)


def test_an_inch_design_reports_in_millimetres():
    report = design({"stroke": 0.25, "dwell": 60, "offset": 0.125}, units="inch").check()
    assert (report.parameters["H_mm"], report.motions[0].stroke_mm) == approx((12.7, 6.35))
    assert "0.5 in" in str(report)


@pytest.mark.parametrize(
    ("limit", "passes", "fails", "code"),
    [
        ("acceleration_jump", 2800, 500, "acceleration-jump"),
        ("acceleration", 1800, 400, "acceleration"),
        ("pressure_angle", 40, 20, "pressure-angle"),
        ("min_radius", 3, 3.01, "min-radius"),
        ("min_wall", 1.77, 1.79, "thin-wall"),
    ],
)
def test_limits_decide_the_verdict(limit, passes, fails, code):
    keys = {"follower": {"type": "roller", "diameter": 10}, "body": {"bore": 6}}
    assert design(limits={limit: passes}, **keys).check().ok
    assert codes(design(limits={limit: fails}, **keys).check(), "error") == {code}


def test_thin_walls_at_bore_and_keyway():
    assert "thin-wall" not in codes(design(body={"bore": 6, "keyway": True}).check())
    (thin,) = (f for f in design(body={"bore": 9}).check().findings if f.code == "thin-wall")
    assert "0.279 mm" in thin.message
    (thin,) = (
        f for f in design(body={"bore": 6, "keyway": {"angle": 127.5}}).check().findings if f.code == "thin-wall"
    )
    assert "keyway" in thin.message and f"{4.77915 - math.hypot(4, 1):.3f} mm" in thin.message


@pytest.mark.parametrize(
    "follower",
    [
        {"type": "fork", "pivot": [9, 0]},
        {"type": "roller", "diameter": 4, "offset": 7},
        {"type": "roller", "diameter": 4, "arm": 10, "pivot": [60, 0]},
        {"type": "roller", "diameter": 4, "arm": 2},
        {"type": "roller", "diameter": 1, "arm": 8.8, "pivot": [4, 0]},
    ],
)
def test_a_follower_that_cannot_follow_is_an_error(follower, tmp_path):
    report = design(follower=follower).check()
    assert codes(report, "error") == {"cannot-follow"} and not report.motions
    assert tmp_path / "cam.dxf" in design(follower=follower).build(tmp_path, only=["dxf", "csv"], force=True)


def test_a_knife_on_a_corner_is_an_impact():
    report = design({"stroke": 6.4, "dwell": 75}, follower={"type": "knife"}).check()
    assert sum(finding.code == "velocity-jump" for finding in report.findings) == 2
