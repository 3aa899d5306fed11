import numpy as np
import pytest
from pytest import approx

import camkit
from camkit.cams import laws
from camkit.cams.pieces import Pieces
from proof.followers import lowered, roller_centres
from proof.outlines import read_dxf, read_solid, read_table, section
from proof.sheets import assert_sound


@pytest.fixture(scope="module")
def smoothed(examples, tmp_path_factory):
    path = tmp_path_factory.mktemp("smooth") / "new.toml"
    camkit.load(examples / "three-center-m3.toml").smooth(path)
    return path


@pytest.mark.parametrize(
    ("law", "radius"),
    [
        ("cycloidal", -1.42),
        ("polynomial-345", -0.29),
        ("polynomial-4567", -3.80),
        ("modified-sine", 0.49),
        ("modified-trapezoid", 0.11),
    ],
)
def test_standard_laws_do_not_fit_the_three_center_cam(law, radius):
    s, _, a, _ = Pieces(laws.scaled(laws.LAWS[law].rise, np.radians(105), 0, 6.4)).along(
        np.radians(np.linspace(0, 105, 9001))
    )
    assert (4.7792 + s + a).min() == approx(radius, abs=0.005)


@pytest.mark.parametrize(("radius", "jerk", "acceleration"), [(1.5, 62.2, 951), (2, 84.3, 904), (2.5, 152.4, 856)])
def test_the_law_of_least_jerk(examples, tmp_path, radius, jerk, acceleration):
    report = camkit.load(examples / "three-center-m3.toml").smooth(tmp_path / "new.toml", min_radius=radius).check()
    (motion,) = report.motions
    assert radius <= report.parameters["least_radius_mm"] < radius + 0.001 and not motion.jumps
    assert motion.details["peak_jerk_m_s3"] * 1000 / (100 * np.pi) ** 3 == approx(jerk, rel=0.01)
    assert motion.peak_acceleration_m_s2 == approx(acceleration, rel=0.002)


def test_the_smoothed_cam_read_back(kernel, smoothed, tmp_path):
    camkit.load(smoothed).build(tmp_path, only=["dxf", "step", "drawing"])
    assert "# for a driving pin" in smoothed.read_text() and approx(15.9583, abs=1e-4) in assert_sound(
        tmp_path / "cam-drawing.dxf"
    )
    degrees, solid = np.arange(360), read_solid(kernel, tmp_path / "cam.step")
    for outline in (read_dxf(tmp_path / "cam.dxf")[0], section(kernel, solid, 3)[0]):
        support = lowered(outline, {"type": "flat"}, degrees)
        assert support + np.roll(support, 180) == approx(15.9583, abs=0.002) and np.ptp(support) == approx(
            6.4, abs=1e-3
        )
        assert np.ptp(support[105:181]) < 1e-6 and np.ptp(support[285:]) < 1e-6
    acceleration = np.diff(support[np.arange(0, 366, 3) % 360], 2) / np.radians(3) ** 2 * (100 * np.pi) ** 2 / 1000
    steepest = 62.3 * np.radians(3) * (100 * np.pi) ** 2 / 1000  # the jerk's own change in 3°, far under the arcs' jump
    assert np.abs(acceleration).max() < 1.25 * 807.25 and np.abs(np.diff(acceleration)).max() < 1.1 * steepest
    (flank, *_) = (edge for edge in solid.Edges() if edge.geomType() == "BSPLINE" and edge.Length() > 10)
    assert 1 / max(flank.curvatures(np.linspace(0, 1, 500))) == approx(1.5, abs=0.02)


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
@pytest.mark.parametrize(
    "follower",
    [
        {"type": "fork", "pivot": [60, 0]},
        {"type": "yoke"},
        {"type": "roller", "diameter": 8, "arm": 30, "pivot": [-30, 11]},
    ],
)
def test_any_follower_runs_on_it(smoothed, tmp_path, follower, rotation):
    design = camkit.load(smoothed, {"follower": follower, "rotation": rotation})
    design.build(tmp_path, only=["dxf", "csv"])
    table = read_table(tmp_path / "follower.csv")
    rolled = lowered(read_dxf(tmp_path / "cam.dxf")[0], follower, table["angle_deg"], rotation, 15.958341)
    assert np.abs(rolled - rolled[-40] - table["s_mm"]).max() < 0.001 and not design.check().motions[0].jumps
    motion, angles, step = design.solve().study.runs[0].motion, np.radians([20.3, 47.1, 77.7, 222.2]), 1e-6
    before, at, after = (np.array(motion.at(angles + n * step)) for n in (-1, 0, 1))
    assert (after - before)[:3] / (2 * step) == approx(at[1:4], rel=1e-5, abs=1e-5)


def test_before_and_after_show_what_got_worse(cli, examples, tmp_path):
    result = cli("smooth", examples / "three-center-m3.toml", "-o", tmp_path / "new.toml")
    rows = [line.split()[-3:] for line in result.stdout.splitlines()]
    assert result.exit_code == 0 and ["6", "0", "better"] in rows and ["3", "1.5", "WORSE"] in rows


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("three-center-m3", ["--min-radius", "3"], "Accept a least radius under 2."),
        ("three-center-m3", ["--set", "cam.offset=0", "--set", "body="], "cam.offset ="),
        ("carrier-multistep", ["--law", "polynomial-4567"], "Raise base_radius to"),
        ("plate-conjugate", ["--min-radius", "27"], "min-radius"),
    ],
)
def test_where_nothing_fits_it_says_what_must_give(cli, examples, tmp_path, name, options, words):
    result = cli("smooth", examples / f"{name}.toml", "-o", tmp_path / "new.toml", *options)
    assert result.exit_code == 1 and words in result.stdout + result.stderr and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("law", "window", "pressure", "acceleration", "beyond"),
    [
        ("modified-trapezoid", 7.506, 32.3, 7.65, 4.80),
        ("polynomial-345", 7.969, 29.2, 8.02, 5.03),
        ("modified-sine", 7.972, 27.6, 7.67, 5.23),
        ("cycloidal", 8.222, 30.0, 8.20, 4.98),
    ],
)
def test_least_windows_of_the_carrier(examples, tmp_path, law, window, pressure, acceleration, beyond):
    def carrier(angle):
        keys = {"cam.law": law, "cam.arc_radius": None, "track.x.move_angle": angle}
        return camkit.load(examples / "carrier-multistep.toml", keys)

    assert "undercut" in [finding.code for finding in carrier(window - 0.001).check().findings]
    (motion,) = carrier(window + 0.001).check().motions
    assert [motion.peak_pressure_angle_deg / 10, motion.peak_acceleration_m_s2] == approx(
        [pressure / 10, acceleration], abs=0.01
    )
    assert window < carrier(None).check().motions[0].details["move_angle_deg"] < window + 0.012
    angles = np.linspace(0, window, 2001)
    s = carrier(window + 0.001).solve().motions["x"].at(angles).s_mm
    assert np.ptp(np.interp([0.14, 2.86], s, angles)) == approx(beyond, abs=0.006)


@pytest.mark.parametrize(("name", "track", "keys"), [("multistep", "x", {}), ("tiers", "feed", {"rotation": "cw"})])
def test_a_smoothed_carrier_read_back(kernel, examples, tmp_path, name, track, keys):
    old = camkit.load(examples / f"carrier-{name}.toml", keys)
    new = old.smooth(tmp_path / "new.toml")
    report = new.check()
    (was,), (now,) = old.check().motions, report.motions
    assert (
        report.ok
        and not now.jumps
        and now.peak_acceleration_m_s2 < was.peak_acceleration_m_s2 / (2 if name == "multistep" else 1)
    )
    new.build(tmp_path, only=["dxf", "csv", "step", "drawing"])
    table, follower = (
        read_table(tmp_path / f"{track}.csv"),
        {"pivot": now.details["pivot_mm"], "arm": 65} if name == "tiers" else {},
    )
    centres = roller_centres(follower, now.details["base_radius_mm"], table["s_mm"], table["angle_deg"], new.rotation)[
        ::11
    ]
    for wall in read_dxf(tmp_path / "cam.dxf", f"GROOVE-{track}"):
        assert wall.distance(centres) == approx(6 + new.cam.clearance / 2, abs=0.001)
    assert read_solid(kernel, tmp_path / "cam.step").Volume(1e-6) == approx(report.parameters["volume_mm3"], rel=1e-4)
    assert_sound(tmp_path / "cam-drawing.dxf")


@pytest.mark.parametrize(
    "motion",
    [
        [("harmonic", 180, 10), ("harmonic", 120, 0), ("dwell", 60, 0)],
        [("constant-velocity", 100, 4), ("constant-velocity", 80, 12), ("parabolic", 120, 0), ("dwell", 60, 0)],
        [("constant-velocity", 180, 10), ("constant-velocity", 180, 0)],
        [("polynomial", 60, 3), ("constant-velocity", 90, 10), ("dwell", 50, 10), ("cycloidal", 160, 0)],
    ],
)
def test_a_plate_cam_keeps_its_levels_and_loses_its_jumps(tmp_path, motion):
    segments = [{"law": law, "angle": angle, "to": to} for law, angle, to in motion]
    old = camkit.PlateDesign(
        rpm=300, units="inch", cam={"base_radius": 40}, follower={"type": "roller", "diameter": 10}, motion=segments
    )
    new = old.smooth(tmp_path / "new.toml")
    assert [f.code for f in new.check().findings] == ["arc-approximation"]
    assert [(segment.angle, segment.to) for segment in new.motion] == [row[1:] for row in motion]
