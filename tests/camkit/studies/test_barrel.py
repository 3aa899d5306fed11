"""A barrel cam's figures, its faults, and their cures. tests/proof has its walls."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import camkit
from proof.drums import Roller, from_the_roller

REFERENCE = """
kind = "barrel"
rpm = 120
cam = { radius = 40, depth = 8, height = 15 }
follower = { type = "roller", diameter = 12 }
body = { thickness = 50, bore = 20 }
motion = [
  { law = "cycloidal", angle = 120, to = 20 },
  { law = "dwell", angle = 60 },
  { law = "cycloidal", angle = 120, to = 0 },
  { law = "dwell", angle = 60 },
]
"""
SEGMENTS = [("cycloidal", 120, 20), ("dwell", 60, 20), ("cycloidal", 120, 0), ("dwell", 60, 0)]
IN_40 = {"motion.0.angle": 40, "motion.1.angle": 140}
ROOMY = {"cam.height": None, "body.thickness": None}
TWO = """
kind = "barrel"
rpm = 120
cam = { radius = 40, depth = 8 }
follower = { type = "roller", diameter = 12 }
[[track]]
name = "low"
height = 10
motion = [{ law = "cycloidal", angle = 120, to = 20 }, { law = "cycloidal", angle = 240, to = 0 }]
[[track]]
name = "high"
height = 26
motion = [{ law = "cycloidal", angle = 120, to = 20 }, { law = "cycloidal", angle = 240, to = 0 }]
"""
STEPS = """
kind = "barrel"
rpm = 600
ratio = 6
cam = { radius = 30, depth = 5, steps = 6 }
follower = { type = "roller", diameter = 8 }
needle = { in_cloth = 150 }
track = [{ name = "x", levels = [0, 2, 1] }, { name = "y", levels = [0, -1] }]
"""
LEVER = {
    "follower.arm": 80,
    "follower.pivot": [79.5, 22],
    "train": {
        "tool": "S",
        "ground": {"G": [0, 140], "H": [100, 140]},
        "group": [
            {"type": "point", "joint": "L", "from": ["pivot", "follower"], "length": 120, "angle": -90},
            {"type": "RRP", "joint": "S", "from": "L", "length": 90, "guide": ["G", "H"], "near": [160, 140]},
        ],
    },
}
SPIN = 4 * math.pi  # rad/s
DEGREES = np.linspace(0, 360, 36001)


def barrel(changes=(), text=REFERENCE):
    return camkit.loads(text).with_changes(dict(changes))


def finding(design, code):
    (found,) = [own for own in design.check().findings if own.code == code]
    return found


def codes(design):
    return {own.code for own in design.check().findings if own.severity != "note"}


def figure(pattern, message):
    return float(re.search(pattern + r" ([\d.]+)", message)[1])


def rise(angle):
    """The velocity and the acceleration of 20 mm of cycloid."""
    x, span = np.linspace(0, 1, 20001), math.radians(angle)
    return 20 / span * (1 - np.cos(math.tau * x)), 20 * math.tau / span**2 * np.sin(math.tau * x)


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
def test_the_reference_figures(rotation):
    report = barrel({"rotation": rotation}).check()
    (motion,) = report.motions
    assert report.ok and not report.findings
    assert motion.peak_pressure_angle_deg == approx(30.830, abs=5e-4)
    assert motion.details["rim_pressure_angle_deg"] == approx(25.523, abs=5e-4)
    assert report.parameters["groove_volume_mm3"] == approx(22_446.9, abs=0.05)
    assert report.parameters["volume_mm3"] == approx(213_172.5, abs=0.05)
    assert motion.details["contact_length_mm"] == approx(math.sqrt(40**2 - (6 * 0.4325) ** 2) - 32, abs=1e-3)


@pytest.mark.parametrize(("changes", "radius", "digit"), [({}, 36.57, 0.005), (IN_40, 5.923, 0.0005)])
def test_the_largest_roller_is_where_the_undercut_starts(changes, radius, digit):
    assert barrel(changes).check().motions[0].details["largest_roller_mm"] / 2 == approx(radius, abs=digit)
    under, over = (barrel(changes | ROOMY | {"follower.diameter": 2 * (radius + way * digit)}) for way in (-1, 1))
    assert under.check().ok and "undercut" in codes(over)


def test_the_unrolled_curve_would_allow_a_roller_that_undercuts():
    v, a = rise(120)
    assert 1 / (32 * np.abs(a) / (32**2 + v**2) ** 1.5).max() == approx(39.64, abs=0.005)
    assert "undercut" in codes(barrel(ROOMY | {"follower.diameter": 2 * 38}))


def test_on_a_very_steep_wall_the_undercut_starts_above_the_floor():
    """It runs at a steady 72° of pressure angle, and then speeds up sharply."""
    motion = [
        {"law": "constant-velocity", "angle": 60, "to": 45, "blend": 25, "end_velocity": 0.9},
        {"law": "cycloidal", "angle": 1, "to": 46.4, "start_velocity": 0.9, "end_velocity": 0.9},
        {"law": "polynomial", "angle": 299, "to": 0, "end_velocity": 0},
    ]
    result = barrel(ROOMY | {"motion": motion, "cam.radius": 30, "cam.depth": 14, "body.bore": None}).solve()
    at = result.motions["follower"].at(np.append(DEGREES[::10], np.linspace(60, 61, 2001)))
    v, a, u = at.v_m_s * 1000 / SPIN, np.abs(at.a_m_s2) * 1000 / SPIN**2, np.linspace(16, 30, 57)[:, None]
    speed = np.hypot(u, v)
    bend, lean = u / speed * a, (v / speed) ** 2
    radii = 1 / ((bend + np.sqrt(bend**2 + 4 * lean * speed**2)) / (2 * speed**2)).max(axis=1)
    assert radii.min() < 0.8 * radii[0]
    assert result.report.motions[0].details["largest_roller_mm"] == approx(2 * radii.min(), rel=1e-3)


ASIDE = {
    "cam.radius": 21,
    "body.bore": None,
    "motion": [{"law": "cycloidal", "angle": 60, "to": 16}, {"law": "cycloidal", "angle": 300, "to": 0}],
}
SWUNG = {
    "rotation": "cw",
    "cam": {"radius": 22.63, "depth": 5.86, "height": 20.8},
    "follower": {"type": "roller", "diameter": 20.18, "arm": 30, "pivot": [27, 12.5]},
    "body.bore": None,
    "body.thickness": None,
    "motion": [
        {"law": "modified-sine", "angle": 90, "to": 21},
        {"law": "dwell", "angle": 40},
        {"law": "modified-sine", "angle": 130, "to": 0},
        {"law": "dwell", "angle": 100},
    ],
}


@pytest.mark.parametrize(("offset", "diameter"), [(6, 12), (-8, 18), (6, 3), (5, 9)])
def test_the_largest_roller_allows_for_an_offset_ones_end_sinking_as_it_shrinks(offset, diameter):
    design = barrel(ROOMY | ASIDE | {"follower.offset": offset, "follower.diameter": diameter})
    largest = design.check().motions[0].details["largest_roller_mm"]
    under, over = (design.with_changes({"follower.diameter": largest + step}).check() for step in (-0.005, 0.005))
    assert under.motions[0].details["least_radius_mm"] > 0 and over.motions[0].details["least_radius_mm"] == 0


@pytest.mark.parametrize("changes", [ROOMY | ASIDE | {"follower.offset": 6}, SWUNG], ids=["offset", "rocker"])
def test_an_undercuts_cures_leave_none_off_the_middle_either(changes):
    design = barrel(changes)
    message = finding(design, "undercut").message
    for key, words, step in (("cam.radius", "radius to", -0.02), ("follower.diameter", "roller under", 0.02)):
        cure = figure(words, message)
        assert "undercut" not in codes(design.with_changes({key: cure}))
        assert "undercut" in codes(design.with_changes({key: cure + step}))


def test_a_wall_that_leans_back_is_named_where_it_does():
    """On the rise, though the return is the steeper."""
    found = finding(barrel(SWUNG).with_changes({"cam.radius": 34.91}), "undercut")
    assert found.angle_deg == approx(66, abs=1) and figure("radius to", found.message) == 35.13


def test_no_more_depth_is_asked_for_than_a_groove_can_spare():
    shallow = barrel(ROOMY | ASIDE | {"cam.radius": 14, "cam.depth": 4, "follower.diameter": 20})
    assert "depth" not in finding(shallow, "undercut").message
    assert "as much off the depth" in finding(barrel(IN_40 | {"follower.diameter": 12.5}), "undercut").message


def test_an_undercut_names_its_angles_and_both_cures():
    design = barrel(IN_40 | {"follower.diameter": 14})
    found = finding(design, "undercut")
    v, a = rise(40)
    speed = np.hypot(32, v)
    loops = np.linspace(0, 40, len(v))[speed**2 - (7 * v / speed) ** 2 - 7 * 32 / speed * np.abs(a) < 0]
    first, last = re.findall(r"([\d.]+)° to ([\d.]+)°", found.message)
    assert [*map(float, first + last)] == approx(
        [loops[0], loops[loops < 20][-1], loops[loops > 20][0], loops[-1]], abs=0.1
    )
    for key, words, step in (("cam.radius", "radius to", -0.02), ("follower.diameter", "roller under", 0.02)):
        cure = figure(words, found.message)
        assert design.with_changes({key: cure}).check().ok and "undercut" in codes(
            design.with_changes({key: cure + step})
        )
    assert not design.solve().parts


def test_an_end_cam_undercuts_only_on_its_crest():
    changes = {"motion.0.asymmetry": 0.15, "follower.diameter": 30, **ROOMY}
    assert "undercut" in codes(barrel(changes)) and barrel(changes | {"cam.form": "end"}).check().ok


@pytest.mark.parametrize(
    ("changes", "words", "key"),
    [
        ({"cam.height": 4}, "off the drum at the bottom face, from 269° to 31°", "cam.height"),
        ({"body.thickness": 39}, "off the drum at the top face, from 89° to 211°", "body.thickness"),
        ({"body.bore": 66}, "into the bore, all round", "cam.radius"),
        ({"body.bore": 60, "body.keyway": True}, "into the keyway, at 180.0°", "cam.radius"),
        ({"body.holes": [{"diameter": 6, "at": [31, 0]}]}, "into the hole at [31, 0]", "cam.radius"),
    ],
)
def test_a_groove_that_breaks_out_names_its_angles_and_its_cure(tmp_path, changes, words, key):
    design = barrel(changes)
    found = finding(design, "groove-breaks-through")
    assert found.severity == "error" and words in found.message
    cure = figure(f"{key} to", found.message)
    assert not codes(design.with_changes({key: cure})) and codes(design.with_changes({key: cure - 0.02}))
    design.build(tmp_path, only=["step", "dxf"], force=True)
    assert [path.name for path in tmp_path.glob("cam*")] == ["cam-unrolled.dxf"]


def test_a_blind_hole_may_end_under_the_crest_and_not_in_the_trough():
    def with_hole(y):
        return barrel({"body.holes": [{"diameter": 4, "at": [10 * (y < 0), y], "depth": 20, "face": "bottom"}]})

    assert not codes(with_hole(-34)) and codes(with_hole(34)) == {"groove-breaks-through"}
    thin = finding(with_hole(-34).with_changes({"body.holes.0.depth": 28}), "thin-wall")
    assert figure("Only", thin.message) == approx(1, abs=1e-3)


def test_the_wall_between_two_grooves_is_thinnest_on_the_slope_at_the_floor():
    design = barrel({"limits.min_wall": 3}, TWO)
    found = finding(design, "thin-wall")
    # Points of the lower groove's upper wall, at the floor, against the other roller.
    result = design.solve().table("low-walls")
    points = np.column_stack([result[f"upper_floor_{axis}_mm"] for axis in "xyz"])
    other = Roller([("cycloidal", 120, 20), ("cycloidal", 240, 0)], 26, 1)
    assert figure("Only", found.message) == approx(from_the_roller(points, other, 0).min() - 6, abs=0.01)
    assert found.severity == "error" and 50 < found.angle_deg < 70
    cure = figure(r"track\[1\].height to", found.message)
    assert design.with_changes({"track.1.height": cure}).check().ok
    assert not design.with_changes({"track.1.height": cure - 0.02}).check().ok
    assert (
        "runs into that of high, from"
        in finding(design.with_changes({"track.1.height": 23}), "groove-breaks-through").message
    )


def test_tracks_with_no_height_are_stacked_with_sound_walls():
    report = barrel({"track.0.height": None, "track.1.height": None}, TWO).check()
    assert [own.details["height_mm"] for own in report.motions] == [9, 44] and report.parameters["thickness_mm"] == 73


def test_auto_is_the_radius_at_which_the_floor_keeps_the_pressure_angle():
    found = barrel({"cam.radius": "auto", "limits.pressure_angle": 30}).check()
    assert found.ok and found.parameters["radius_mm"] == approx(8 + 60 / math.pi / math.tan(math.radians(30)), abs=1e-4)


@given(
    st.floats(35, 150),
    st.floats(6, 24),
    st.sampled_from([None, 60, 110]),
    st.sampled_from(["groove", "end"]),
    st.sampled_from([{}, {"min_radius": 4}, {"pressure_angle": 65}, {"min_wall": 9}, {"contact_stress": 400}]),
)
def test_auto_is_sound_and_nothing_smaller_is(angle, diameter, arm, form, limits):
    changes = {"motion.0.angle": angle, "motion.1.angle": 180 - angle, "follower.diameter": diameter, **ROOMY}
    load = {"mass": 0.2, "preload": 30, "spring_rate": 1}
    design = barrel(
        changes | {"follower.arm": arm, "cam.form": form, "limits": limits, "load": load, "cam.radius": "auto"}
    )
    curable = {"pressure-angle", "undercut", "min-radius", "thin-wall", "contact-stress", "short-contact"}
    radius = design.check().parameters["radius_mm"]
    assert not codes(design) & curable and codes(design.with_changes({"cam.radius": radius - 0.02})) & curable


def test_a_rocker_that_swings_aside_loses_its_hold():
    design = barrel({"follower.arm": 60, "follower.pivot": [82, 25], "cam.depth": 5})
    found = finding(design, "short-contact")
    assert design.check().motions[0].details["contact_length_mm"] < 2.5
    assert "short-contact" not in codes(design.with_changes({"cam.radius": figure("radius to", found.message)}))


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
def test_a_rockers_pressure_angle_is_that_of_the_wall_to_its_path(rotation):
    result = barrel({"rotation": rotation, "follower.arm": 50, "follower.pivot": [-49, 20]}).solve()
    sense = 1 if rotation == "ccw" else -1
    at = Roller(SEGMENTS, 15, sense, 50, -49 + 20j).at(DEGREES)
    over_the_drum = np.gradient(at, np.radians(DEGREES)) + sense * 32
    expected = np.degrees(np.abs(np.arctan(np.tan(np.angle(over_the_drum / (at + 49 - 20j))))))
    assert np.abs(result.motions["follower"].at(DEGREES).pressure_angle_deg) == approx(expected, abs=1e-4)


def test_forces_torque_stress_and_the_rollers_life():
    result = barrel({"load": {"mass": 2, "preload": 50, "rating": 1000}}).solve()
    at, table = result.motions["follower"].at(DEGREES[:-1]), result.table("follower-loads")
    v, push = at.v_m_s * 1000 / SPIN, 50 + 2 * at.a_m_s2
    force = push * np.hypot(32, v) / 32
    (loads,) = result.report.details["loads"]
    assert loads["max_force_N"] == approx(force.max(), rel=1e-6)
    assert loads["peak_torque_N_m"] == approx(np.abs(push * v).max() / 1000, rel=1e-6)
    # In a dwell the wall is flat.
    width, modulus = result.report.motions[0].details["contact_length_mm"], 210_000 / (2 * (1 - 0.3**2))
    assert table["contact_stress_MPa"][-1] == approx(math.sqrt(50 * modulus / (math.pi * width * 6)), rel=0.015)
    turns = np.hypot(36, v) / 6
    mean = ((force ** (10 / 3) * turns).mean() / turns.mean()) ** 0.3
    assert loads["roller_life_h"] == approx((1000 / mean) ** (10 / 3) * 1e6 / (turns.mean() * 120 * 60), rel=1e-4)


def test_an_end_cam_lifts_off_as_any_open_cam_does():
    design = barrel({"cam.form": "end", "load": {"mass": 0.5, "preload": 40}})
    speed = math.sqrt(40 / (0.5 * rise(120)[1].max() / 1000))
    assert design.check().details["loads"][0]["lift_off_rpm"] == approx(speed * 60 / math.tau, rel=1e-6)


def test_the_centre_of_mass_is_the_solids(kernel):
    result = barrel({"cam.form": "end", "load.mass": 0.01, "load.preload": 9}).solve()
    centre, mass = result.parts["cam"].solid().Center(), result.report.parameters["mass_kg"]
    assert result.report.details["loads"][0]["unbalance_N"] == approx(
        mass * math.hypot(centre.x, centre.y) * SPIN**2 / 1000, rel=1e-3
    )


def test_tolerances_and_play():
    vary = {"profile": 0.02, "phase": 0.1}
    (band,) = barrel({"tolerances.vary": {"profile": 0.02}}).check().details["tolerances"]
    assert band["worst_case_mm"] == approx(0.02 / math.cos(math.radians(30.830)), rel=1e-4)
    (band,) = barrel({"tolerances.vary": vary}).check().details["tolerances"]
    assert band["worst_case_mm"] == approx(
        0.02 / math.cos(math.radians(30.830)) + 60 / math.pi * math.radians(0.1), rel=1e-4
    )
    # Halfway up: 12 H8 on h6 across the wall, and the drum tilting with 20 H7 on g6.
    slope, fit = 60 / math.pi / 32, 0.021 + 0.020
    tilt = 2 * math.hypot(25 * slope, 32) / 50
    assert band["play_mm"] == approx((0.027 + 0.011) / 2 * math.hypot(1, slope) + fit / 2 * tilt, rel=0.01)


def test_smooth_removes_the_jumps_of_every_track():
    design = barrel(
        {"track.0.motion.0.law": "harmonic", "track.1.motion.1.law": "parabolic", "track.1.height": 45}, TWO
    )
    assert all(own.jumps for own in design.check().motions)
    smooth = design.smoothed().check()
    assert smooth.ok and not any(own.jumps for own in smooth.motions)
    assert barrel({}, STEPS).smoothed(law="cycloidal").cam.law == "cycloidal"


def test_a_step_in_the_velocity_is_an_error_until_it_is_smoothed():
    design = barrel({"motion.0.law": "constant-velocity"})
    assert "undercut" in codes(design) and not design.solve().parts and design.smoothed().check().ok


def test_behind_a_train_the_tool_has_the_law():
    result = barrel(LEVER).solve()
    tool = Roller(SEGMENTS, 0, 1).at(DEGREES).imag
    assert result.report.ok and result.motions["S"].at(DEGREES).s_mm == approx(tool, abs=1e-7)
    # From the roller's places that the groove is cut for, by hand.
    table = result.table("follower-walls")
    arm = table["roller_x_mm"] + 1j * table["roller_z_mm"] - (79.5 + 22j)
    end = 79.5 + 22j - 1.5j * arm
    slide = end.real + np.sqrt(90**2 - (140 - end.imag) ** 2)
    assert slide - slide[0] == approx(np.interp(table["angle_deg"], DEGREES, tool), abs=1e-5)


def test_in_a_linkage_it_bears_what_it_does_alone(tmp_path):
    own = barrel({"load": {"mass": 2, "preload": 50}, "follower.arm": 70, "follower.pivot": [69, 25], "rotation": "cw"})
    own.save(tmp_path / "drum.toml")
    group = {"type": "cam", "joint": "K", "design": "drum.toml", "center": "O", "angle": 30}
    text = camkit.LinkageDesign(rpm=120, ground={"O": [5, 7]}, group=[group], outputs=["K"]).to_toml()
    result = camkit.loads(text, tmp_path).solve()
    at = result.joints["K"].at(DEGREES[::100])
    expected = 5 + 7j + Roller(SEGMENTS, 15, -1, 70, 69 + 25j).at(DEGREES[::100]) * np.exp(1j * math.radians(30))
    assert at.x_mm + 1j * at.y_mm == approx(expected, abs=1e-9)
    ours, alone = (report.details["loads"][0] for report in (result.report, own.check()))
    for key in ("max_force_N", "min_force_N", "peak_torque_N_m", "contact_stress_MPa"):
        assert ours[key] == approx(alone[key], rel=1e-6)
    assert result.report.parameters["peak_torque_N_m"] == approx(alone["peak_torque_N_m"], rel=1e-4)


def test_steps_move_while_the_needle_is_out():
    result = barrel({}, STEPS).solve()
    x, y = result.report.motions
    assert (
        result.report.ok and x.details["move_angle_deg"] == approx(35) and x.details["creep_mm"] == approx(0, abs=1e-9)
    )
    assert result.motions["x"].at(np.arange(6) * 60 + 36).s_mm == approx([2, 1, 0] * 2)
    assert y.stroke_mm == approx(1) and result.report.parameters["seam_length_mm"] == approx(2)
    late = barrel({"track.0.move_angle": 58, "limits.creep": 0.01, "limits.move_share": 0.9}, STEPS)
    assert codes(late) == {"creep", "move-too-long"}


def test_a_phase_delays_a_track_of_segments():
    motions = barrel({"track.1.phase": 50, "track.1.height": 45}, TWO).solve().motions
    assert motions["high"].at(DEGREES + 50).s_mm == approx(motions["low"].at(DEGREES).s_mm, abs=1e-9)


def test_compare_sees_a_change_of_the_walls():
    found = camkit.compare(barrel(), barrel({"cam.clearance": 0.2}))
    assert found.greatest_distance_mm == approx(0.1, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "text", "words"),
    [
        ({"cam.depth": 40}, REFERENCE, "cam.depth = 40 reaches the axis"),
        ({"follower.offset": 45}, REFERENCE, "follower.offset = 45 keeps the roller at x = 45"),
        ({"follower.arm": 5}, REFERENCE, "follower.arm = 5 cannot swing"),
        ({"follower.arm": 60, "follower.pivot": [0, 80]}, REFERENCE, "It is [x, z]"),
        ({"follower": {"type": "flat"}}, REFERENCE, 'follower.type = "flat" does not suit'),
        ({"cam.form": "end", "body.thickness": 28}, REFERENCE, "leaves no metal for the crest, at z = 29"),
        ({"cam.form": "end", "cam.clearance": 0.1}, REFERENCE, "cam.clearance is for"),
        ({"body.hub": {"diameter": 80, "length": 5}}, REFERENCE, "body.hub.diameter = 80 is no smaller"),
        ({"cam.steps": 4}, REFERENCE, "cam.steps is for a [[track]] in steps"),
        ({"parts": {}}, REFERENCE, "parts is for flat mechanisms"),
        ({"motion": None}, REFERENCE, "motion is missing"),
        (LEVER | {"cam.height": None}, REFERENCE, "cam.height is missing"),
        (LEVER | {"motion.0.to": 300}, REFERENCE, "motion[0]: a travel of 300 mm is beyond the train's reach"),
        ({"track.1.motion.0.angle": 100}, TWO, "track[1].motion: the angles add up to 340"),
        ({"track.1.levels": [0, 1]}, TWO, "track[1].levels is for a track in steps"),
        ({"cam.form": "end"}, TWO, "is one track"),
        ({"track.0.move_angle": 61}, STEPS, "use up to 60"),
        ({"cam.law": "arcs"}, STEPS, 'cam.law = "arcs" is not known'),
        ({"cam.steps": 600}, STEPS, "at most 500"),
    ]
    + [
        ({"machining": {"feed": 100, "plunge": 30, "speed": 3000, "depth": 2, "cutter": 12} | own}, REFERENCE, words)
        for own, words in (
            ({"cutter": 12.1}, "wider than the groove"),
            ({"roughing_cutter": 12}, "no smaller than the cutter"),
            ({"depth": 0.01}, "takes over 270 turns"),
            ({"reach": 20}, "Use 34 mm or more"),
        )
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input_is_named(changes, text, words):
    with pytest.raises(camkit.DesignError, match=re.escape(words)):
        barrel(changes, text).check()


def test_a_cutter_that_would_miss_the_tolerance_is_refused_with_one_that_keeps_it():
    milling = {"feed": 100, "plunge": 30, "speed": 3000, "depth": 2, "cutter": 3}
    design = barrel({"machining": milling, "cam.radius": 34, "cam.depth": 16})
    with pytest.raises(camkit.DesignError, match="more than their tolerance") as refusal:
        design.check()
    report = design.with_changes({"machining.cutter": figure("Use from", str(refusal.value))}).check()
    assert report.details["programs"][0]["left_on_walls_mm"] == approx(0.005, abs=1e-4)
    assert any("may bind there, unless cam.clearance is 0.01 mm" in own.message for own in report.findings)


def test_an_allowance_that_joins_two_grooves_is_refused():
    with pytest.raises(camkit.DesignError, match=r"eats through a wall.*Use up to 0\.8"):
        barrel({"printing.allowance": 1.2}, TWO).check()


def test_a_failure_of_the_kernel_gives_no_solid(kernel, monkeypatch):
    monkeypatch.setattr("exports.solids.wall_nets._MOST_POLES", 0)
    with pytest.raises(camkit.DesignError, match="could not make a sound solid"):
        barrel({"cam.radius": 41}).solve().parts["cam"].solid()
    monkeypatch.undo()
    monkeypatch.setattr("exports.solids.drum._backward", list)
    with pytest.raises(camkit.DesignError, match="could not make a sound solid"):
        barrel({"cam.radius": 42}).solve().parts["cam"].solid()


def test_auto_keeps_the_life_of_the_rollers_that_have_a_rating():
    changes = {"cam.radius": "auto", "track.1.height": 45, "track.1.load.mass": 0.1, "limits.roller_life": 1000}
    report = barrel(changes | {"load": {"mass": 3, "rating": 1000}}, TWO).check()
    assert report.ok and {"what": "roller life", "needs": "load.rating"} in report.to_dict()["unchecked"]


def test_a_track_of_segments_is_said_not_to_be_checked_for_creep():
    track = {"name": "z", "motion": [{"law": "cycloidal", "angle": 180, "to": to} for to in (8, 0)]}

    def unchecked(**more):
        tracks = [{"name": "x", "levels": [0, 2]}, track | more]
        return [
            own["what"] for own in barrel({"track": tracks, "load.mass": 0.1}, STEPS).check().to_dict()["unchecked"]
        ]

    assert "the creep of track z" in unchecked() and "the forces on track z" not in unchecked()
    assert "the creep of track z" not in unchecked(role="other") and "the forces on track z" in unchecked(role="other")


@pytest.mark.parametrize("in_cloth", [100, 140, 180, 230])
@pytest.mark.parametrize("move_angle", [None, 15])
def test_by_default_neither_needle_nor_feed_creeps(in_cloth, move_angle):
    tracks = [{"name": role, "role": role, "levels": [0, 1]} for role in ("needle", "feed")]
    report = barrel({"track": tracks, "needle.in_cloth": in_cloth, "track.0.move_angle": move_angle}, STEPS).check()
    assert report.ok and [own.details["creep_mm"] for own in report.motions] == approx([0, 0], abs=1e-9)


def test_the_wobble_of_a_drum_is_said_aloud():
    design = barrel({"tolerances.squareness": 0.3, "limits.position_error": 0.05, "limits.play": 1})
    found = finding(design, "wobble")
    assert found.severity == "warning" and 0.3 / 50 * 40 <= float(re.search(r"±([\d.]+)", found.message)[1]) < 0.31
    assert (
        finding(design.with_changes({"tolerances.squareness": 0.002, "tolerances.profile": 0.02}), "wobble").severity
        == "note"
    )


def test_grooves_whose_rockers_share_a_pivot_are_cured_by_a_follower_of_their_own():
    design = barrel({"follower.arm": 50, "follower.pivot": [50, 20]}, STEPS)
    message = finding(design, "groove-breaks-through").message
    height = figure(r"a follower of its own, with pivot = \[50,", message)
    place = 0 if "that of x" in message else 1
    own = {"type": "roller", "diameter": 8, "arm": 50, "pivot": [50, height]}
    assert not codes(design.with_changes({f"track.{place}.follower": own}))


def test_an_undercut_hides_no_groove_in_the_bore():
    assert {"undercut", "groove-breaks-through"} <= codes(barrel({"cam.depth": 31}))


def test_a_blind_hole_is_offered_the_depth_that_clears_the_groove():
    design = barrel({"body.holes": [{"diameter": 4, "at": [0, 36], "depth": 10, "face": "bottom"}]})
    assert figure("a depth of", finding(design, "groove-breaks-through").message) == 7.5
    assert not codes(design.with_changes({"body.holes.0.depth": 7.5}))


def test_a_large_roller_in_a_shallow_groove_loses_its_hold_on_the_slope():
    found = finding(barrel(ROOMY | {"cam.depth": 1, "follower.diameter": 30}), "short-contact")
    assert found.angle_deg % 180 == approx(60, abs=3) and "a smaller roller" in found.message


def test_drums_of_two_sizes_are_compared_by_their_rims():
    assert camkit.compare(barrel(), barrel({"cam.radius": 45})).greatest_distance_mm == approx(5, abs=1e-3)


def test_in_a_linkage_auto_keeps_the_radius_of_its_own_file(tmp_path):
    changes = {
        "cam.radius": "auto",
        "cam.form": "edge",
        "load": {"mass": 2, "preload": 100},
        "limits.contact_stress": 340,
    }
    own = barrel(changes).save(tmp_path / "drum.toml")
    assert own.cam.form == "end" and own.check().ok
    sized_at_the_linkages_speed = own.with_changes({"rpm": 20}).check().parameters["radius_mm"]
    assert sized_at_the_linkages_speed > own.check().parameters["radius_mm"] + 1
    group = {"type": "cam", "joint": "K", "design": "drum.toml", "center": "O"}
    text = camkit.LinkageDesign(rpm=20, ground={"O": [0, 0]}, group=[group], outputs=["K"]).to_toml()
    steepest = camkit.loads(text, tmp_path).check().details["groups"][0]["peak_pressure_angle_deg"]
    assert steepest == approx(own.check().motions[0].peak_pressure_angle_deg, abs=1e-3)


def test_a_cutter_as_wide_as_the_groove_but_for_rounding_is_taken():
    design = barrel({"machining": {"cutter": 12, "feed": 100, "plunge": 50, "speed": 2000, "depth": 2}})
    assert design.with_changes({"follower.diameter": 11.9999}).check().ok
    with pytest.raises(camkit.DesignError, match=r"wider than the groove of follower\. Use 11\.99 mm"):
        design.with_changes({"follower.diameter": 11.9996}).check()
