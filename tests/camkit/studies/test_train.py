import math
import re

import numpy as np
import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import camkit
from camkit.building import Build
from proof.trains import random_train

LEVER = {"type": "point", "joint": "L", "from": ["pivot", "follower"], "length": 200, "angle": -90}
ROD = {"type": "RRP", "joint": "S", "from": "L", "length": 150, "guide": ["G", "H"], "near": [270, 260]}
TRAIN = {"tool": "S", "ground": {"G": [0, 260], "H": [100, 260]}, "group": [LEVER, ROD]}
ROLLER = {"type": "roller", "diameter": 20, "arm": 100, "pivot": [100, 50]}
MOTION = [
    {"law": "cycloidal", "angle": 150, "to": 60},
    {"law": "cycloidal", "angle": 150, "to": 0},
    {"law": "dwell", "angle": 60},
]
PUSHER = camkit.loads(
    tomlkit.dumps(
        {"kind": "plate", "rpm": 120, "cam": {"base_radius": 50}, "follower": ROLLER, "motion": MOTION, "train": TRAIN}
    )
)
DEGREES = np.arange(0.5, 360, 2)


def refused(design, changes):
    with pytest.raises(camkit.DesignError) as caught:
        design.with_changes(changes).check()
    return str(caught.value)


def codes(report, severity=None):
    return {(own.code, own.motion) for own in report.findings if severity in (None, own.severity)}


def in_a_linkage(cam, folder, **tables):
    """The same train as a linkage's own groups, behind that cam."""
    cam.save(folder / "cam.toml")
    driver = {"type": "cam", "joint": "follower", "pivot": "pivot", "design": "cam.toml", "center": "O"}
    keys = {"kind": "linkage", "rpm": 120, "ground": TRAIN["ground"] | {"O": [0, 0]}, "group": [driver, LEVER, ROD]}
    return camkit.loads(tomlkit.dumps(keys | tables), folder).solve()


@pytest.mark.parametrize(
    ("travel", "swing", "radius"),
    [(15, 4.38909, 67.60111), (30, 8.88750, 75.31968), (45, 13.56213, 83.24152), (60, 18.51821, 91.50856)],
)
def test_the_reference_pusher(travel, swing, radius):
    result = PUSHER.with_changes({"motion.0.to": travel}).solve()
    follower, tool = result.report.motions
    assert (follower.name, tool.name, tool.stroke_mm) == ("follower", "S", approx(travel, abs=1e-9))
    assert follower.details["swing_deg"] == approx(swing, abs=5e-6)
    assert np.hypot(*result.parts["cam"].profile.points(1e-6).T).max() + 10 == approx(radius, abs=1e-5)


def test_where_the_reference_pusher_starts_and_what_a_law_on_its_lever_misses(tmp_path):
    on_the_lever = PUSHER.with_changes({"train": None, "motion.0.to": None, "motion.0.swing": 18.51821})
    joints, rise = in_a_linkage(on_the_lever, tmp_path).joints, np.linspace(0, 1, 601)
    roller, slide = joints["follower"].at(0), joints["S"].at(150 * rise).x_mm
    assert (roller.x_mm, roller.y_mm, slide[0]) == approx((0.50105, 59.99791, 269.59178), abs=5e-6)
    law = 60 * (rise - np.sin(math.tau * rise) / math.tau)
    assert np.abs(slide - slide[0] - law).max() == approx(1.23, abs=0.005)
    assert in_a_linkage(PUSHER, tmp_path).joints["S"].at(150 * rise).x_mm - slide[0] == approx(law, abs=1e-9)


@pytest.mark.parametrize("kind", ["RRP", "RRR", "RPR", "PRP", "RPP", "triad"])
@settings(max_examples=3)
@given(seed=st.integers(0, 10**9))
def test_each_derivative_is_the_slope_of_the_last_and_the_tool_has_its_law(kind, seed):
    train, _, _ = random_train(np.random.default_rng(seed), kind, ROLLER, 60)
    design = PUSHER.with_changes({"train": train, "motion.0.to": 10})
    motions, bare = design.solve().motions, design.with_changes({"train": None}).solve().motions["follower"]
    before, at, after = (motions["follower"].at(DEGREES + step) for step in (-0.01, 0, 0.01))
    for lower, higher, factor in (("s_mm", "v_m_s", 1e-3), ("v_m_s", "a_m_s2", 1), ("a_m_s2", "j_m_s3", 1)):
        slope, own = factor * (getattr(after, lower) - getattr(before, lower)) * 720 / 0.02, getattr(at, higher)
        assert own == approx(slope, abs=1e-6 * np.abs(own).max())
        wanted = getattr(bare.at(DEGREES), higher)
        assert getattr(motions["T"].at(DEGREES), higher) == approx(wanted, abs=1e-7 * np.abs(wanted).max())


def test_a_swinging_tool_takes_its_swing_in_degrees():
    jaw = {"type": "RRR", "joint": "S", "from": ["L", "Q"], "lengths": [150, 80], "near": [270, 250]}
    changes = {"train.group.1": jaw, "train.ground": {"Q": [290, 170]}, "motion.0.to": None, "motion.0.swing": 35}
    for radius in (50, "auto"):
        tool = PUSHER.with_changes(changes | {"cam.base_radius": radius}).check().motions[1]
        assert (tool.details["swing_deg"], tool.details["arm_mm"]) == approx((35, 80))
    message = refused(PUSHER, changes | {"motion.0.swing": 170})
    most = float(re.search(r"a swing of 170° .* as far as ([\d.]+)°", message)[1])
    assert PUSHER.with_changes(changes | {"motion.0.swing": most}).check().motions
    assert "tool S slides" in refused(PUSHER, {"motion.0.to": None, "motion.0.swing": 35})


def test_jumps_and_limits_are_the_tools_too_and_smooth_removes_them():
    design = PUSHER.with_changes({"motion.0.law": "harmonic"})
    jump = math.pi**2 / 2 * 60 / math.radians(150) ** 2 * (4 * math.pi) ** 2 / 1000
    report = design.with_changes({"limits": {"acceleration_jump": 0.9 * jump, "acceleration": 8}}).check()
    assert [(own.angle_deg, own.size_m_s2) for own in report.motions[1].jumps] == [
        approx((0, jump)),
        approx((150, jump)),
    ]
    assert codes(report, "error") == {("acceleration-jump", "S"), ("acceleration", "S")}
    smoothed = design.smoothed().solve()
    assert not any(motion.jumps for motion in smoothed.report.motions) and smoothed.design.train == design.train
    assert [table.title for table in design.solve().compared_with(smoothed)] == ["Motion follower", "Motion S"]


@pytest.mark.parametrize(
    "changes",
    [
        {"limits.pressure_angle": 27},
        {"limits.pressure_angle": 33, "cam.form": "conjugate"},
        {"limits.pressure_angle": 40, "train.ground": {"G": [0, 140], "H": [100, 140]}},  # the rod's decides
        {"limits.pressure_angle": 40, "limits.contact_stress": 560, "load": {"mass": 4, "preload": 400}},
    ],
)
def test_auto_is_the_least_size_that_keeps_the_limits(changes):
    design = PUSHER.with_changes({"limits.min_radius": 1, **changes})
    report = design.with_changes({"cam.base_radius": "auto"}).check()
    assert report.ok
    assert not design.with_changes({"cam.base_radius": report.parameters["base_radius_mm"] - 0.01}).check().ok


def test_auto_keeps_the_follower_on_where_the_trains_leverage_decides():
    # The nearer the rod lies to the lever's line, the less of the slide's pull the cam feels.
    design = PUSHER.with_changes({"load": {"mass": 0.01, "force": -50, "preload": 96}, "motion.0.to": 20})
    report = design.with_changes({"cam.base_radius": "auto"}).check()
    smaller = design.with_changes({"cam.base_radius": report.parameters["base_radius_mm"] - 0.05})
    assert report.ok and codes(smaller.check(), "error") == {("lift-off", "follower")}


def test_a_tool_that_draws_the_follower_in_is_said():
    changes = {"train.group.S.guide": ["H", "G"], "motion.0.to": 30}
    result = PUSHER.with_changes(changes).solve()
    assert result.report.ok and ("train-reverses", "S") in codes(result.report, "note")
    assert np.hypot(*result.parts["cam"].profile.points(1e-6).T).max() == approx(50, abs=1e-5)
    slack = PUSHER.with_changes(changes | {"load": {"mass": 1, "preload": 20, "spring_rate": 3, "force": -90}})
    assert ("spring-reverses", "follower") in codes(slack.check(), "warning")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "passes a dead centre"),  # the rod comes square to its guide
        ({"train.group.L.length": 40, "train.ground": {"G": [0, 50], "H": [100, 50]}}, "passes a dead centre"),
        ({"train.group": [LEVER], "train.tool": "L"}, "in line with the axis"),
    ],
)
def test_a_travel_beyond_reach_names_one_within_it(changes, words):
    message = refused(PUSHER, changes | {"motion.0.to": 900})
    angle, most = map(float, re.search(r" at ([\d.]+)°.* as far as ([\d.]+) mm", message).groups())
    assert message.startswith("motion[0]: a travel of 900 mm") and words in message
    assert 900 * (angle / 150 - math.sin(math.tau * angle / 150) / math.tau) == approx(most, abs=0.15)
    assert "beyond the train's reach" in refused(PUSHER, changes | {"motion.0.to": most + 0.011})
    report = PUSHER.with_changes(changes | {"motion.0.to": most}).check()
    assert not report.ok or ("dead-centre", "S") in codes(report, "warning")


def test_the_reach_of_a_slider_crank_is_its_dead_centre():
    changes = {"train.group.L.length": 40, "train.ground": {"G": [0, 50], "H": [100, 50]}, "motion.0.to": 900}
    crank = 40 * np.sign(complex(0.50105 - 100, 9.99791)) * -1j
    most = 190 - crank.real - math.sqrt(150**2 - crank.imag**2)
    assert f"as far as {math.floor(100 * most) / 100:g} mm" in refused(PUSHER, changes)


def test_a_parallelogram_reaches_only_to_its_flat_position():
    # The lever's arm stands at 84.26°, and lies along the frame at 45°.
    frame = 100 * np.exp(0.25j * np.pi)
    twin = {"type": "RRR", "joint": "S", "from": ["L", "Q"], "lengths": [100, 200], "near": [190, 320]}
    changes = {"train.group.1": twin, "train.ground": {"Q": [100 + frame.real, 50 + frame.imag]}, "motion.0.to": 150}
    most = float(re.search(r"as far as ([\d.]+) mm", refused(PUSHER, changes))[1])
    assert most == approx(200 * (math.atan2(100 - 0.50105, 9.99791) - math.pi / 4), abs=0.2)


def test_a_toggle_near_its_dead_centre_and_a_pivot_over_the_cam_are_warned_of():
    toggle = {"train.group.L.length": 40, "train.ground": {"G": [0, 50], "H": [100, 50]}}
    near, clear = (codes(PUSHER.with_changes(toggle | {"motion.0.to": to}).check(), "warning") for to in (41.37, 25))
    assert ("dead-centre", "S") in near - clear
    jaw = {"type": "RRR", "joint": "S", "from": ["L", "Q"], "lengths": [150, 240], "near": [-25, 265]}
    over = PUSHER.with_changes({"train.group.1": jaw, "train.ground": {"Q": [-45, 30]}, "motion.0.to": 20})
    assert "The train's pivot Q is 54.083 mm from the axis" in str(over.check())


def test_a_sliding_faces_offset_counts_behind_a_train():
    yoke = {"type": "RRP", "joint": "S", "from": "follower", "length": 250, "guide": ["G", "H"], "near": [150, 260]}
    design = PUSHER.with_changes({"follower": {"type": "flat", "offset": 9}, "train.group": [yoke], "motion.0.to": 9})
    assert "unused-key" not in {own.code for own in design.check().findings}


STILL = {"type": "RRR", "joint": "S", "from": ["G", "H"], "lengths": [80, 80], "near": [50, 330]}
# The yoke's slot lies along the follower's own line.
IDLE = {"type": "RPP", "joint": "S", "from": "follower", "guide": ["G", "H"]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"train.group.1": STILL},
            'train.tool = "S" does not depend on "follower", so no cam moves it at any angle from 0°',
        ),
        ({"train.tool": "G"}, 'does not depend on "follower"'),
        ({"train.group": [IDLE], "follower": {"type": "roller", "diameter": 20}}, "where it should move, at 0°"),
        ({"train.tool": "T"}, 'train.tool = "T" is no joint of a group'),
        ({"train.tool": "follower"}, "is no joint of a group"),
        ({"train.group.S.from": "K"}, 'train.group[1] names the unknown joint "K"'),
        (
            {"train.group.S.length": 5},
            "joint S cannot close with the follower on a base radius of 50 mm. 6.002 mm is missing",
        ),
        ({"train.group.S.near": [119.996, 300]}, "as close to one branch as to the other"),
        ({"train.ground.Pivot": [0, 1]}, 'the name "Pivot" is the cam\'s own'),
        ({"follower.pivot": None}, "Give its follower pivot = [x, y]"),
        ({"follower": {"type": "roller", "diameter": 20}}, 'names the joint "pivot", but that follower slides'),
        ({"train.group.0": {"type": "crank", "joint": "L", "center": "G", "length": 9}}, "group[0] is a crank"),
        (
            {"train.group": [LEVER, ROD, LEVER | {"joint": "M", "from": ["L", "S"]}], "train.tool": "M"},
            "neither slides",
        ),
        ({"train.mass": [{"joint": "L", "mass": 1}]}, "train.mass needs a [load]"),
        ({"train.mass": [{"link": ["pivot", "S"], "mass": 1}], "load.mass": 1}, "no moving link holds pivot and S"),
        ({"motion.0.to": 900, "cam.base_radius": "auto"}, '"auto" finds none that does better'),
    ],
)
def test_a_bad_train_is_explained(changes, words):
    assert words in refused(PUSHER, changes)


MASSES = [
    {"link": ["pivot", "L"], "mass": 0.9, "at": [55, 15], "inertia": 4200},
    {"link": ["L", "S"], "mass": 0.2, "inertia": 300},
]
AT_THE_FOLLOWER = {"inertia": 700, "spring_rate": 3, "preload": 170, "stiffness": 900}


def test_its_loads_are_those_of_the_same_links_in_a_linkage(tmp_path):
    load = AT_THE_FOLLOWER | {"mass": 1.5, "force": 40, "during": [20, 130]}
    design = PUSHER.with_changes({"load": load, "train.mass": MASSES})
    tables = {
        "mass": [*MASSES, {"joint": "S", "mass": 1.5}],
        "load": [{"joint": "S", "force": [-40, 0], "during": [20, 130]}],
        "gravity": False,
    }
    ours, theirs = (
        design.check(),
        in_a_linkage(PUSHER.with_changes({"load": AT_THE_FOLLOWER}), tmp_path, **tables).report,
    )
    # A linkage that names the loaded cam gets the same again, with nothing of its own.
    for other in (theirs, in_a_linkage(design, tmp_path).report):
        for name in (
            "max_force_N",
            "min_force_N",
            "contact_stress_MPa",
            "lift_off_rpm",
            "natural_frequency_Hz",
            "elastic_max_force_N",
        ):
            assert ours.details["loads"][0][name] == approx(other.details["loads"][0][name], rel=2e-4), name
        for name in ("peak_torque_N_m", "mean_power_W", "shaking_force_N", "shaking_moment_N_m"):
            assert ours.parameters[name] == approx(other.parameters[name], rel=2e-4), name


def test_a_linkage_says_that_its_pins_do_not_carry_a_trains_load(tmp_path):
    loaded = PUSHER.with_changes({"load": {"mass": 1, "force": 500}})
    assert ("load-at-tool", "follower") in codes(in_a_linkage(loaded, tmp_path).report, "warning")
    assert not codes(in_a_linkage(PUSHER, tmp_path).report, "warning")


def test_the_cam_gives_the_power_that_the_tools_damping_takes():
    result = PUSHER.with_changes({"load": {"mass": 1, "damping": 30, "preload": 200}}).solve()
    speeds = result.motions["S"].at(np.arange(3600) / 10).v_m_s
    assert result.report.parameters["mean_power_W"] == approx(30 * np.mean(speeds**2), rel=1e-6)


def test_parts_and_the_animation_hold_the_train():
    result = PUSHER.with_changes({"parts": {}, "body.bore": 20}).solve()
    assert result.report.ok and {"parts/pivot-follower", "parts/L-S", "parts/S-slider"} <= set(result.parts)
    scene = Build(result.design, result.report, result.studies).scene()
    slides = [scene.poses(actor)[1] for actor in scene.actors if actor.look == "link"]
    assert any(shifts == approx(269.59178 + 260j + result.motions["S"].at(scene.degrees).s_mm) for shifts in slides)


def carrier(**changes):
    track = {"base_radius": 60, "train": TRAIN, "depth": 5}
    keys = {
        "kind": "carrier",
        "rpm": 1000,
        "ratio": 28,
        "cam": {"steps": 28, "arc_radius": 9, "clearance": 0.05},
        "pattern": {"type": "bartack", "length": 20, "width": 3},
        "follower": ROLLER | {"diameter": 10},
        "needle": {},
        "track": [track | {"name": "x"}, track | {"name": "y", "face": "bottom"}],
    }
    return camkit.loads(tomlkit.dumps(keys)).with_changes(changes)


def test_tracks_with_like_trains_get_names_apart_and_the_tools_travel():
    result = carrier().solve()
    assert list(result.motions) == ["x", "y", "x-S", "y-S"]
    assert [motion.stroke_mm for motion in result.report.motions[2:]] == approx([20, 3], abs=1e-5)
    # The lever gives most at rest: 200 mm of arm on 100, a little askew.
    assert result.report.motions[0].details["play_mm"] == approx(0.05 * 1.975, rel=0.005)
    reversed_ = carrier(**{"track.x.lever": -1}).solve()
    assert reversed_.table("stitches")["sewn_x_mm"] == approx(result.table("stitches")["sewn_x_mm"], abs=0.01)
    assert reversed_.motions["x-S"].at(0).s_mm == approx(20, abs=1e-5)


def test_a_sized_track_keeps_the_creep_of_its_tool_and_smooths():
    design = carrier(**{"track.x.base_radius": "auto", "track.y.base_radius": "auto", "limits.creep": 0.1})
    report = design.check()
    assert report.ok and max(own.details["creep_mm"] for own in report.motions[:2]) == approx(0.1, abs=1e-3)
    assert not any(motion.jumps for motion in carrier().smoothed().check().motions)


def test_two_tracks_on_one_train_are_sized_together(examples):
    design = camkit.load(examples / "carrier-levers.toml", {"track.stop": None, "cam.steps": 28, "ratio": 28})
    report = design.with_changes({"track.x.base_radius": "auto", "track.y.base_radius": "auto"}).check()
    radii = {f"track.{own.name}.base_radius": own.details["base_radius_mm"] for own in report.motions[:2]}
    assert report.ok and design.with_changes(radii).check().to_dict() == report.to_dict()
    assert not design.with_changes({name: radius - 0.3 for name, radius in radii.items()}).check().ok


def test_a_clamps_load_takes_no_net_work_and_shakes_the_frame_once(examples):
    result = camkit.load(examples / "carrier-levers.toml", {"track.stop": None, "load.mass": 0.4}).solve()
    degrees = np.arange(0.003, 360, 0.01)
    x, y = (result.motions[f"clamp-{axis}"].at(degrees) for axis in "xy")
    power = 0.4 * (x.a_m_s2 * x.v_m_s + y.a_m_s2 * y.v_m_s)
    assert result.report.parameters["peak_power_W"] == approx(np.abs(power).max(), rel=0.01)
    assert result.report.parameters["shaking_force_N"] == approx(0.4 * np.hypot(x.a_m_s2, y.a_m_s2).max(), rel=0.01)


def test_bad_trains_on_carriers_are_explained(examples):
    levers = camkit.load(examples / "carrier-levers.toml")
    assert "stands for a linkage" in refused(carrier(), {"track.x.lever": 1.6})
    assert re.search(
        r"track x, step \d+: .* at [\d.]+°.* as far as 110.4 mm", refused(carrier(), {"pattern.length": 300})
    )
    assert re.search(
        r"tracks x and y, step \d+: .* at [\d.]+°.* as far as \[", refused(levers, {"pattern.length": 300})
    )
    unseated = levers.with_changes({"track.x.base_radius": 400}).check()
    assert codes(unseated, "error") == {("cannot-follow", "x")}
    assert "clashes with [train]" in refused(levers, {"track.x.train": TRAIN})
    assert "two tracks, x and y" in refused(carrier(), {"train": TRAIN, "track.y": None, "track.x.train": None})
    assert 'does not depend on "y"' in refused(levers, {"train.tool": "A"})


def test_a_clamp_that_locks_between_two_stitches_is_refused():
    # Both rollers slide along +Y, 40 mm apart. Each stitch is within reach, but x moves first and parts them too far.
    rod = {"type": "RRR", "joint": "T", "from": ["x", "y"], "lengths": [21, 21], "near": [0, 80]}
    tracks = [
        {"name": name, "base_radius": 70, "levels": levels, "face": face, "phase": phase, "follower": follower}
        for name, levels, face, phase, offset in (("x", [0, 0], "top", 0, -20), ("y", [0, 14], "bottom", 80, 20))
        for follower in [{"type": "roller", "diameter": 6, "offset": offset}]
    ]
    keys = {"kind": "carrier", "rpm": 60, "cam": {"steps": 2, "arc_radius": 30}, "track": tracks}
    design = camkit.loads(tomlkit.dumps(keys | {"train": {"tool": "T", "group": [rod]}}))
    assert "passes a dead centre on its way between two" in refused(design, {})
    assert design.with_changes({"track.y.phase": 0}).check().motions
