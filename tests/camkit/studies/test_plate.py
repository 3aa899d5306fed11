import numpy as np
import pytest
from pytest import approx

import camkit
from camcore.standards.materials import MATERIALS
from camkit.cams.contact import hertz
from proof.outlines import read_table

ROLLER = {"type": "roller", "diameter": 20}


def plate(law="cycloidal", base_radius=40, follower=ROLLER, motion=None, form="edge", **keys):
    rest = {"law": "dwell", "angle": 60}
    motion = motion or [{"law": law, "angle": 120, "to": 20}, rest, {"law": law, "angle": 120, "to": 0}, rest]
    return camkit.PlateDesign(
        rpm=600, cam={"base_radius": base_radius, "form": form}, follower=follower, motion=motion, **keys
    )


def finding(design, code):
    return next(finding for finding in design.check().findings if finding.code == code)


@pytest.mark.parametrize(
    ("law", "velocity", "acceleration", "jerk"),
    [
        ("parabolic", 2, 4, None),
        ("harmonic", 1.5708, 4.9348, None),
        ("cycloidal", 2, 6.2832, 39.48),
        ("modified-sine", 1.7596, 5.5280, 69.47),
        ("modified-trapezoid", 2, 4.8881, 61.43),
        ("polynomial-345", 1.875, 5.7735, 60),
        ("polynomial-4567", 2.1875, 7.5132, 52.5),
        ("polynomial", 1.875, 5.7735, 60),
    ],
)
def test_peaks_of_the_laws(law, velocity, acceleration, jerk):
    (motion,) = plate(law).check().motions
    peaks = [motion.peak_velocity_m_s / 0.6, motion.peak_acceleration_m_s2 / 18]  # 20 mm in 1/30 s
    assert peaks == approx([velocity, acceleration], abs=5e-5)
    assert len(motion.jumps) == {"parabolic": 6, "harmonic": 4}.get(law, 0)
    assert jerk is None or motion.details["peak_jerk_m_s3"] / 540 == approx(jerk, abs=5e-3)


def test_reference_cam():
    report = plate().check()
    (motion,) = report.motions
    assert [motion.peak_velocity_m_s, motion.peak_acceleration_m_s2] == approx([1.2, 113.097], abs=5e-4)
    assert motion.peak_pressure_angle_deg == approx(17.8466, abs=5e-5)
    assert report.parameters["least_radius_mm"] == approx(37.774, abs=5e-4)
    flat = plate(follower={"type": "flat"}).check().parameters
    assert [flat["least_radius_mm"], flat["face_width_mm"]] == approx([29.336, 38.197], abs=5e-4)
    for limit, radius in ((30, 14.290), (20, 33.242)):
        report = plate(base_radius="auto", limits={"pressure_angle": limit}).check()
        assert report.ok and report.parameters["base_radius_mm"] == approx(radius, abs=6e-4)


@pytest.mark.parametrize("law", ["cycloidal", "harmonic"])
def test_sizing_agrees_with_the_mechanism_package(law):
    mechanism = pytest.importorskip("mechanism")
    motion = [("Rise", 20, 120), ("Dwell", 60), ("Fall", 20, 120), ("Dwell", 60)]
    theirs = mechanism.Cam(motion, degrees=True, omega=1.0, h=0.0005).get_base_circle
    roller = theirs(kind=law, follower="roller", roller_radius=10, max_pressure_angle=25)["Rb"]
    ours = plate(law, "auto", limits={"pressure_angle": 25}).check().parameters["base_radius_mm"]
    assert ours == approx(roller, abs=1e-3)
    flat = plate(law, "auto", {"type": "flat"}, limits={"min_radius": 8}).check().parameters["base_radius_mm"]
    assert flat == approx(theirs(kind=law, follower="flat", desired_min_rho=8)["Rb"], abs=1e-3)


def test_sizing_keeps_a_limit_on_stress():
    keys = {"load": {"mass": 0.5, "preload": 900}, "limits": {"contact_stress": 600}}
    report = plate(base_radius="auto", **keys).check()
    assert report.ok and report.details["loads"][0]["contact_stress_MPa"] == approx(600, abs=0.01)


def test_segments_in_motion_and_a_spline(tmp_path):
    motion = [
        {"law": "cycloidal", "angle": 60, "to": 4, "end_velocity": 0.1},
        {"law": "constant-velocity", "angle": 80, "to": 12},
        {"law": "polynomial", "angle": 70, "to": 14, "end_velocity": -0.05, "end_acceleration": -0.001},
        {"law": "spline", "angle": 150, "to": 0, "points": [[40, 10], [100, 3]]},
    ]
    design = plate(motion=motion)
    assert [finding.code for finding in design.check().findings] == ["arc-approximation"]
    design.build(tmp_path, only=["csv"])
    table = read_table(tmp_path / "follower.csv")
    assert np.interp([60, 140, 210, 250, 310], table["angle_deg"], table["s_mm"]) == approx([4, 12, 14, 10, 3])
    assert np.interp([60, 210], table["angle_deg"], table["v_m_s"]) == approx([0.36, -0.18])
    assert np.interp(210, table["angle_deg"], table["a_m_s2"]) == approx(-0.001 * 3600**2 / 1000)


@pytest.mark.parametrize("follower", [{"type": "roller", "diameter": 50}, {"type": "flat"}])
def test_an_undercut_names_its_angles_and_cures(tmp_path, follower):
    motion = [{"law": "cycloidal", "angle": 50, "to": 20}, {"law": "cycloidal", "angle": 310, "to": 0}]
    message = finding(plate(base_radius=15, follower=follower, motion=motion), "undercut").message
    assert "undercuts from" in message

    def undercuts(radius, **keys):
        return "undercut" in [
            f.code for f in plate(base_radius=radius, follower=follower | keys, motion=motion).check().findings
        ]

    radius = float(message.split("base_radius to ")[1].split()[0])
    assert undercuts(radius - 0.05) and not undercuts(radius)
    if follower["type"] == "roller":
        diameter = float(message.split("roller under ")[1].split()[0])
        assert undercuts(15, diameter=diameter + 0.05) and not undercuts(15, diameter=diameter)
    written = plate(base_radius=15, follower=follower, motion=motion).build(
        tmp_path, only=["dxf", "step", "csv"], force=True
    )
    assert {path.name for path in written} == {"follower.csv", "report.json"}


def test_a_step_in_velocity_needs_a_knife():
    assert "velocity steps" in finding(plate("constant-velocity"), "undercut").message
    report = plate("constant-velocity", follower={"type": "knife"}).check()
    assert report.ok and [f.code for f in report.findings].count("velocity-jump") == 4


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("motion.1.angle=45", "15° are missing"),
        ("motion.1.angle=70", "10° too many"),
        ("motion.2.to=3", "ends 3 above its start"),
        ("motion.0.law=cycloidl", 'Did you mean "cycloidal"'),
        ("motion.1.to=5", "a dwell stays at 20"),
        ("motion.0.blend=5", "does not apply"),
        ("follower={type='yoke'}", "does not suit this cam"),
        ("body.bore=90", "breaks through the base circle"),
        ("output={curves='spline', dxf_version='R12'}", "R12 has no splines"),
    ],
)
def test_bad_input(refusal, examples, setting, words):
    assert words in refusal(examples / "plate-roller.toml", setting)


def test_hertz():
    steel = MATERIALS["steel"]
    assert hertz(1000, 10, 1 / 10 + 1 / 40, steel, steel) == approx(671.1, abs=0.05)


def test_forces_torque_and_stress(tmp_path):
    load = {"mass": 0.5, "spring_rate": 2, "preload": 1000, "damping": 30, "force": 50, "during": [10, 100]}
    plate(load=load).build(tmp_path, only=["csv"])
    motion, loads = read_table(tmp_path / "follower.csv"), read_table(tmp_path / "follower-loads.csv")
    working = (motion["angle_deg"] > 10.1) & (motion["angle_deg"] < 99.9)
    rows = working | (motion["angle_deg"] > 101)
    push = 0.5 * motion["a_m_s2"] + 30 * motion["v_m_s"] + 2 * motion["s_mm"] + 1000 + 50 * working
    assert loads["force_N"][rows] == approx((push / np.cos(np.radians(motion["pressure_angle_deg"])))[rows])
    assert loads["torque_N_m"][rows] * 20 * np.pi == approx((push * motion["v_m_s"])[rows], abs=1e-7)
    assert loads["contact_stress_MPa"][-5] == approx(671.1, abs=0.05)  # on the base circle


def test_lift_off_and_the_spring_that_prevents_it():
    load = {"mass": 0.5, "preload": 20}
    (keys,) = plate(load=load).check().details["loads"]
    assert keys["lift_off_rpm"] == approx(600 * (20 / (0.5 * 113.0973)) ** 0.5, rel=1e-6)
    assert (
        keys["least_preload_N"] == approx(0.5 * 113.0973, rel=1e-6)
        and "56.6 N" in finding(plate(load=load), "lift-off").message
    )
    assert plate(load=load | {"preload": 56.6}).check().ok
    damped = load | {"damping": 9, "spring_rate": 1}
    rpm = plate(load=damped).check().details["loads"][0]["lift_off_rpm"]
    assert [plate(load=damped, ratio=600 / (rpm * share)).check().ok for share in (0.9999, 1.0001)] == [True, False]


def test_the_force_changes_walls(examples):
    for form in ("groove", "conjugate"):
        (keys,) = plate(form=form, load={"mass": 0.5}).check().details["loads"]
        assert keys["wall_changes_deg"] == approx([60, 240]) and keys["min_force_N"] < -56
    (keys,) = camkit.load(examples / "three-center-m3.toml", {"load.mass": 0.1}).check().details["loads"]
    assert keys["wall_changes_deg"] == approx([52.5, 232.5]) and keys["max_force_N"] == approx(80.725, abs=1e-3)
    flank = hertz(80.725, 8, 1 / 12.9583, MATERIALS["steel"], MATERIALS["steel"])  # a flank always does the pushing
    assert keys["contact_stress_MPa"] == approx(flank, rel=1e-5)


def test_a_corner_is_unbounded(examples):
    report = camkit.load(examples / "carrier-multistep.toml", {"load": {"mass": 0.3, "preload": 20}}).check()
    assert report.details["loads"][0]["contact_stress_MPa"] is None and "unbounded" in str(report)


@pytest.mark.parametrize("periods", [1.5, 2.25, 7.4, 33.3])
def test_residual_vibration(periods):
    load = {"mass": 1, "preload": 500, "stiffness": (2 * np.pi * periods * 30) ** 2 / 1000}
    cycloidal, harmonic = (
        plate(law, load=load).check().details["loads"][0]["residual_vibration_mm"] for law in ("cycloidal", "harmonic")
    )
    assert cycloidal == approx(20 * abs(np.sin(np.pi * periods)) / (np.pi * periods * abs(periods**2 - 1)), rel=1e-6)
    assert harmonic == approx(20 * abs(np.cos(np.pi * periods)) / abs(4 * periods**2 - 1), abs=1e-9)
