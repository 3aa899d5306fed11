"""The Python API, held against closed forms and against the files."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import camkit
from linkages.synthesis.search import Search
from proof.outlines import read_dxf, read_table

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))


@pytest.fixture
def solved(examples):
    return lambda name, changes=None: camkit.load(examples / f"{name}.toml", changes).solve()


def test_a_motion_is_its_law(solved):
    degrees = np.linspace(0, 119, 35).reshape(5, 7)
    at = solved("plate-roller").motions["follower"].at(degrees)
    x, rate = 2 * np.pi * degrees / 120, 2 * np.pi / (120 / 3600)  # 20 mm in 120°, at 600 rpm
    height = 20 / (2 * np.pi)
    assert at.s_mm == approx(height * (x - np.sin(x))) and at.v_m_s == approx(height * rate * (1 - np.cos(x)) / 1000)
    assert at.a_m_s2 == approx(height * rate**2 * np.sin(x) / 1000, abs=1e-9)
    assert at.j_m_s3 == approx(height * rate**3 * np.cos(x) / 1000, abs=1e-7)
    assert np.abs(at.pressure_angle_deg) == approx(np.degrees(np.arctan(3 * height * (1 - np.cos(x)) / (50 + at.s_mm))))


@pytest.mark.parametrize("name", ["three-center-m3", "three-center-fork", "carrier-multistep", "needle-deflection"])
def test_at_a_jump_it_gives_the_value_after_it(solved, name):
    result = solved(name)
    jumping = [report for report in result.report.motions if report.jumps]
    assert jumping
    for report in jumping:
        degrees = np.array([jump.angle_deg for jump in report.jumps])
        for turns in (0, -1, 1000):
            at = result.motions[report.name].at(degrees + 360 * turns)
            assert at.a_m_s2 == approx([jump.after_m_s2 for jump in report.jumps], rel=1e-6, abs=1e-6)


def test_a_slider_crank_is_its_closed_form():
    crank = {"type": "crank", "joint": "A", "center": "O", "length": 1}
    rod = {"type": "RRP", "joint": "B", "from": "A", "length": 3, "guide": ["O", "G"], "near": [4, 0]}
    result = camkit.LinkageDesign(rpm=60, units="inch", ground={"O": [0, 0], "G": [1, 0]}, group=[crank, rod]).solve()

    def x(angle):
        return 25.4 * (np.cos(angle) + np.sqrt(9 - np.sin(angle) ** 2))

    degrees, h = np.arange(-90, 450, 15), 1e-3
    around = x(np.radians(degrees)[:, None] + h * np.arange(-2, 3))
    v, a, j = (
        around @ np.array(weights) * (2 * np.pi / h) ** order / 1000
        for order, weights in enumerate([[0, -0.5, 0, 0.5, 0], [0, 1, -2, 1, 0], [-0.5, 1, 0, -1, 0.5]], 1)
    )
    joint, motion = result.joints["B"].at(degrees), result.motions["B"].at(degrees)
    assert joint.x_mm == approx(around[:, 2]) and motion.s_mm == approx(around[:, 2] - 50.8, abs=1e-9)
    assert np.array([joint.vx_m_s, joint.ax_m_s2]) == approx(np.array([v, a]), abs=1e-5)
    assert np.array([motion.v_m_s, motion.a_m_s2, motion.j_m_s3]) == approx(np.array([v, a, j]), abs=1e-4)
    assert not np.any([joint.y_mm, joint.vy_m_s, joint.ay_m_s2])
    fixed = result.joints["G"].at([5, 6])
    assert fixed.x_mm.tolist() == [25.4, 25.4] and fixed.ax_m_s2.tolist() == [0, 0]
    assert float(result.joints["B"].at(0).x_mm) == approx(101.6) and float(result.motions["B"].at(0).s_mm) == approx(
        50.8
    )
    assert result.joints["B"].at([]).x_mm.shape == result.motions["B"].at([]).j_m_s3.shape == (0,)


@pytest.mark.parametrize("name", ["four-bar", "feed-parallelogram", "needle-deflection"])
def test_joints_are_those_of_the_csv_file(solved, tmp_path, name):
    result = solved(name, {"parts": None, "load": None})
    result.write(tmp_path, only=["csv"])
    table, turn = read_table(tmp_path / "joints.csv"), result.joints.over_turn(360)
    assert [f"{joint}_x_mm" for joint in result.joints] == [column for column in table if column.endswith("_x_mm")]
    for joint, values in turn.items():
        for column in ("x_mm", "y_mm", "vx_m_s", "vy_m_s", "ax_m_s2", "ay_m_s2"):
            written = approx(table[f"{joint}_{column}"], rel=1e-6, abs=1e-6)
            assert getattr(values, column) == written
            assert getattr(result.joints[joint].at(table["angle_deg"] - 720), column) == written
    with pytest.raises(camkit.DesignError, match="rates=False"):
        _ = result.joints.over_turn(9, rates=False)[joint].vx_m_s


def test_a_motion_that_does_not_repeat_is_not_made_up(solved):
    cam = solved("three-center-m3")
    linkage = cam.replacement_linkage(at=20).solve()
    first, last = linkage.design.span
    degrees = np.linspace(first, last - 1e-6, 9)
    assert linkage.motions["B"].at(degrees).a_m_s2 == approx(cam.motions["follower"].at(degrees).a_m_s2)
    assert np.isfinite(linkage.motions["B"].at(last).j_m_s3)
    for view in (linkage.motions["B"], linkage.joints["B"]):
        with pytest.raises(camkit.DesignError, match=f"Use 0° to {last:g}°"):
            view.at([10, last + 1])
    with pytest.raises(camkit.DesignError, match="repeats"):
        linkage.joints.over_turn()
    with pytest.raises(camkit.DesignError, match="nan is not a number"):
        cam.motions["follower"].at([0, np.nan])


def test_a_linkage_that_locks_has_no_place_there(solved):
    result = solved("four-bar", {"group.A.length": 45})
    x = result.joints["B"].at([0, 90]).x_mm
    assert not result.report.ok and not result.motions and np.isnan(x[0]) and np.isfinite(x[1])


def test_a_profile_is_exact_and_its_points_keep_their_tolerance(solved, tmp_path):
    result = solved("three-center-m3")
    part, keys = result.parts["cam"], result.report.parameters
    assert [arc.radius for arc in part.profile.segments] == approx([keys[f"R{n}_mm"] for n in (1, 3, 4, 2, 4, 3)])
    assert [hole.segments[0].radius for hole in part.holes] == [2.5, 1] and not part.grooves
    result.write(tmp_path, only=["dxf"])
    (drawn,) = read_dxf(tmp_path / "cam.dxf")
    for tolerance in (0.05, 0.001):
        ring = part.profile.points(tolerance=tolerance) @ [1, 1j]
        assert drawn.distance(ring).max() < 1e-8
        assert tolerance / 2 < drawn.distance((ring + np.roll(ring, 1)) / 2).max() <= tolerance
    with pytest.raises(camkit.DesignError, match="tolerance = 0"):
        part.profile.points(0)


def test_a_groove_and_its_solid(kernel, solved):
    result = solved("carrier-multistep")
    part, groove = result.parts["cam"], result.parts["cam"].grooves["x"]
    radii = [np.hypot(*wall.points().T) for wall in (groove.inner, groove.outer)]
    assert (radii[0].min(), radii[1].max(), groove.bottom_mm, groove.top_mm) == approx((65, 80, 13, 20))
    solid = part.solid()
    assert isinstance(solid, kernel.Solid) and solid.Volume(1e-7) == approx(result.report.parameters["volume_mm3"])
    solid.move(kernel.Location((500, 0, 0)))
    assert part.solid().Center().x == approx(0, abs=1)
    with pytest.raises(camkit.DesignError, match="breaks through"):
        solved("carrier-multistep", {"body.diameter": 158}).parts["cam"].solid()


def test_figures_and_tables_are_those_of_a_build(solved, tmp_path):
    result = solved("plate-roller")
    result.write(tmp_path, only=["diagrams", "csv", "gcode"])
    assert set(result.figures) == {path.stem for path in tmp_path.glob("*.png")}
    assert set(result.tables) == {path.stem for path in tmp_path.glob("*.csv")}
    figure = result.figure("follower-diagrams")
    assert isinstance(figure, Figure) and np.nanmax(figure.axes[0].lines[0].get_ydata()) == approx(20)
    figure.savefig(tmp_path / "mine.pdf")
    for column, written in read_table(tmp_path / "follower-loads.csv").items():
        assert result.table("follower-loads")[column] == approx(written, abs=1e-9)
    corners = solved("three-center-m3", {"load": {"mass": 0.1, "force": 500}, "cam.offset": 0, "body": None}).table(
        "follower-loads"
    )["contact_stress_MPa"]
    assert np.isinf(corners).any() and np.isfinite(corners).any()


def test_a_wrong_name_is_told_the_right_ones(solved):
    result = solved("three-center-m3")
    for ask, words in (
        (lambda: result.motions["folower"], 'Did you mean "follower"'),
        (lambda: result.parts["x"], "Use one of: cam"),
        (lambda: result.joints["A"], "It has none"),
        (lambda: result.figure("follower-diagram"), "follower-diagrams"),
    ):
        with pytest.raises(KeyError, match=words):
            ask()


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_result_pickles(path):
    result = camkit.load(path).solve()
    report, copy = pickle.loads(pickle.dumps(result.report)), pickle.loads(pickle.dumps(result))
    assert report.to_dict() == copy.report.to_dict() == result.report.to_dict() and str(report) == str(result.report)
    assert list(copy.parts) == list(result.parts) and copy.tables == result.tables
    for name, motion in result.motions.items():
        assert copy.motions[name].at(33).j_m_s3 == motion.at(33).j_m_s3


def test_a_reports_dictionary_is_the_callers_own(solved):
    report = solved("plate-roller").report
    before = report.to_json()
    report.to_dict()["loads"][0]["max_force_N"] = 0
    assert report.to_json() == before


def test_a_failed_check_crosses_between_processes(solved, tmp_path):
    with pytest.raises(camkit.CheckFailedError) as caught:
        solved("three-center-m3", {"limits.acceleration_jump": 1}).write(tmp_path)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert str(copy) == str(caught.value) and copy.report == caught.value.report


def test_smoothed_writes_nothing(examples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = camkit.load(examples / "three-center-m3.toml").solve()
    after = before.design.smoothed(min_radius=2).solve()
    assert not list(tmp_path.iterdir()) and not after.report.motions[0].jumps
    assert (
        after.report.parameters["least_radius_mm"] == approx(2, abs=0.001)
        and "# for a driving pin" in after.design.to_toml()
    )
    (table,) = before.compared_with(after)
    assert ("acceleration jumps", "6", "0", "better") in table.rows


def test_inspect_gives_a_result(solved, tmp_path):
    designed = solved("three-center-m3")
    designed.write(tmp_path, only=["dxf"])
    result = camkit.inspect(tmp_path / "cam.dxf", rpm=3000, follower="yoke")
    degrees = np.arange(360)
    assert result.motions["follower"].at(degrees).s_mm == approx(
        designed.motions["follower"].at(degrees).s_mm, abs=1e-6
    )
    assert result.recognised.cam == designed.design.cam and designed.recognised is None
    with pytest.raises(camkit.DesignError, match="rpm") as caught:
        camkit.inspect(tmp_path / "cam.dxf", follower="yoke")
    assert caught.value.key == "rpm"


def test_an_interrupted_synthesis_saves_its_best_and_raises(examples, tmp_path, monkeypatch):
    run = Search.run

    def interrupted(search, seed, generations, advance):
        def stop(doing, done, total):
            if done == 8:
                raise KeyboardInterrupt

        run(search, seed, generations, stop)

    monkeypatch.setattr(Search, "run", interrupted)
    design = camkit.load(examples / "feed-parallelogram.toml", {"ground.P13.x": 12})
    with pytest.raises(KeyboardInterrupt):
        design.synthesize(tmp_path / "best.toml")
    assert camkit.load(tmp_path / "best.toml").check().parameters["tilt_mm"] < design.check().parameters["tilt_mm"]


@pytest.mark.parametrize("name", ["diagrams", "report", "cam", "x-diagrams", "loads"])
def test_a_track_may_have_any_name(examples, tmp_path, name):
    design = camkit.load(examples / "carrier-multistep.toml", {"track.0.name": name, "load": {"mass": 0.1}})
    design.build(tmp_path, only=["html"])
    assert (tmp_path / "report.html").read_text("utf-8").count(f": {name}, cam at") == 1


def test_an_editor_knows_the_types(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import camkit\n"
        "result = camkit.loads('').with_changes({}).smoothed().solve()\n"
        "result.motions['a'].at([0]).s_mm.max()\n"
        "result.joints['a'].at(0).x_cm\n"
        "camkit.inspect('a').parts['a'].profile.point\n"
    )
    options = "--cache-dir", tmp_path, "--no-error-summary", "--follow-imports=silent"
    command = [sys.executable, "-m", "mypy", *options, script]
    printed = subprocess.run(command, capture_output=True, text=True, check=False, cwd=Path(__file__).parents[2]).stdout
    assert [line.partition("error: ")[2].partition(";")[0].partition("  [")[0] for line in printed.splitlines()] == [
        '"JointValues" has no attribute "x_cm"',
        '"Profile" has no attribute "point"',
    ]
