import numpy as np
import pytest
from pytest import approx

import camkit
from camkit.documents.margins import margins_of
from camkit.documents.numbers import matching, numbers_of

ROLLER = {"follower": {"type": "roller", "diameter": 8}, "limits": {"pressure_angle": 20, "acceleration": 900}}


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    """The manual's test and the crossing one draw them."""
    monkeypatch.setattr("exports.pictures.charts.write", lambda chart, *paths: [path.touch() for path in paths])


def with_goal(path, changes, bounds, **goal):
    free = [{"key": key, "bounds": own} for key, own in bounds.items()]
    return camkit.load(path, changes | {"optimize": {"free": free, **goal}})


def number(design, name):
    numbers = numbers_of(design.check().to_dict())
    return max(numbers[own] for own in matching(name, numbers))


@pytest.mark.parametrize(
    ("name", "changes", "bounds", "least", "steps", "checks"),
    [
        ("three-center-smallest", {}, {"cam.offset": [0.5, 15], "cam.dwell": [70, 100]}, "H_mm", (30, 7), 200),
        # Its hole breaks through, which has no margin to go by.
        ("three-center-m3", {}, {"cam.dwell": [40, 100], "cam.offset": [0, 8]}, "mass_kg", (25, 25), None),
        ("three-center-m3", ROLLER, {"cam.dwell": [30, 100], "cam.offset": [0, 20]}, "area_mm2", (15, 21), 300),
        ("plate-rocker", {"load": None}, {"follower.pivot.y": [0, 70]}, "peak_pressure_angle_deg", (71,), 100),
    ],
)
def test_the_optimum_is_no_worse_than_a_fine_sweep(examples, tmp_path, name, changes, bounds, least, steps, checks):
    design = with_goal(
        examples / f"{name}.toml", changes, bounds, minimize=least, **{"checks": checks} if checks else {}
    )
    best = design.synthesize(tmp_path / "new.toml")
    assert best.check().ok and best == camkit.load(tmp_path / "new.toml")
    rows = camkit.sweep(
        design, {key: np.linspace(*bounds[key], count) for key, count in zip(bounds, steps, strict=True)}
    )
    (column,) = matching(least, rows[len(rows) // 2].numbers or next(row for row in rows if row.ok).numbers)
    assert number(best, least) <= min(row.numbers[column] for row in rows if row.ok)


def test_it_lands_on_a_limit_that_has_a_closed_form(cli, examples, tmp_path):
    # A jump goes with the square of the speed.
    design = with_goal(examples / "three-center-m3.toml", {}, {"rpm": [100, 9000]}, maximize="rpm")
    fastest = 3000 * (1000 / number(design, "largest_jump_m_s2")) ** 0.5
    design.save(tmp_path / "a.toml")
    result = cli("optimize", tmp_path / "a.toml", "-o", tmp_path / "b.toml")
    assert result.exit_code == 0 and camkit.load(tmp_path / "b.toml").rpm == approx(fastest, rel=1e-6)
    assert (
        not result.stderr
        and "reached" in result.stdout
        and "# for a driving pin" in (tmp_path / "b.toml").read_text("utf-8")
    )


def test_a_round_optimum_is_found_exactly(examples, tmp_path):
    limits = {"limits.min_radius": 2.5}
    design = with_goal(examples / "three-center-m3.toml", limits, {"cam.offset": [0.1, 7]}, minimize="H_mm", checks=120)
    assert design.synthesize(tmp_path / "new.toml").cam.offset == 2.5


def test_an_angle_is_taken_from_a_dwell(examples, tmp_path):
    free = [{"key": f"motion.{n}.angle", "bounds": [100, 150], "taken_from": "motion.3.angle"} for n in (0, 2)]
    goal = {"free": free, "minimize": "peak_acceleration_m_s2", "checks": 30}
    best = camkit.load(examples / "plate-rocker.toml", {"load": None, "optimize": goal}).synthesize(tmp_path / "a.toml")
    assert [own.angle for own in best.motion] == [150, 40, 150, 20]


def test_a_count_stays_whole_and_auto_becomes_a_number(examples, tmp_path):
    holes = {"body.holes": [{"diameter": 4, "circle": 38, "count": 3}], "load": None, "cam.base_radius": "auto"}
    bounds = {"body.holes.0.count": [1.5, 6.5], "cam.base_radius": [30, 40]}
    design = with_goal(examples / "plate-rocker.toml", holes, bounds, minimize="mass_kg", checks=40)
    best = design.synthesize(tmp_path / "new.toml")
    assert (best.body.holes[0].count, best.cam.base_radius) == (6, 30)


def test_nothing_is_written_if_nothing_is_sound(cli, examples, tmp_path):
    changes = "limits.contact_stress=5", "optimize.checks=40"
    result = cli(
        "optimize",
        examples / "three-center-smallest.toml",
        "-o",
        tmp_path / "a.toml",
        *(f"--set={own}" for own in changes),
    )
    assert (
        result.exit_code == 1 and "limits.contact_stress asks for ≤ 5" in result.stderr and not list(tmp_path.iterdir())
    )


def test_a_new_warning_is_named(examples, tmp_path):
    design = with_goal(examples / "three-center-m3.toml", {}, {"cam.offset": [0, 8]}, minimize="H_mm", checks=24)
    synthesis = camkit.Synthesis(design, tmp_path / "new.toml")
    synthesis.run()
    assert "new warnings: thin-wall" in synthesis.remarks[0] and "had not settled" in synthesis.remarks[-1]


def test_ctrl_c_keeps_the_best_so_far(examples, tmp_path):
    def stop(doing, done, total):
        if done == 25:
            raise KeyboardInterrupt

    design = with_goal(examples / "three-center-m3.toml", {}, {"cam.offset": [0, 8]}, minimize="H_mm")
    with pytest.raises(KeyboardInterrupt):
        camkit.Synthesis(design, tmp_path / "new.toml").run(stop)
    best = camkit.load(tmp_path / "new.toml")
    assert best.check().ok and best.cam.offset < 3


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        (
            "plate-rocker",
            {"pressure_angle": 10, "acceleration": 9, "min_radius": 90, "contact_stress": 9, "min_wall": 90},
        ),
        ("plate-rocker", {"roller_life": 1e11, "position_error": 0.001}),
        ("carrier-multistep", {"acceleration_jump": 1, "creep": 0.001, "move_share": 0.1}),
        ("feed-1022m-eccentric", {"tilt": 0.001, "lift": [8, 9], "stitch_length": [8, 9], "working_angle": [1, 2]}),
        ("foot-plain", {"margin": 900, "force": 1}),
        ("part-link", {"safety_factor": 900, "bearing_pressure": 0.01}),
    ],
)
def test_a_broken_limit_has_a_negative_margin(examples, name, limits):
    result = camkit.load(examples / f"{name}.toml", {"limits": limits}).solve()
    margins = margins_of(list(result.studies.values()), numbers_of(result.report.to_dict()))
    broken = {limit.removeprefix("limits.").partition("[")[0] for (limit, _), own in margins.items() if own.share < 0}
    assert broken == set(limits) and not result.report.ok


@pytest.mark.parametrize(
    ("name", "goal", "words"),
    [
        ("three-center-m3", {"minimize": "H"}, "as in H_mm"),
        ("three-center-m3", {"minimize": "contact_stress_MPa"}, "is no number of the report"),
        ("three-center-m3", {"minimise": "H_mm"}, 'Did you mean "minimize"'),
        ("three-center-m3", {}, "minimize is missing"),
        ("three-center-m3", {"minimize": "H_mm", "maximize": "R_mm"}, "clashes"),
        ("three-center-m3", {"minimize": "H_mm", "key": "cam.ofset"}, 'Did you mean "offset"'),
        ("three-center-m3", {"minimize": "H_mm", "key": "rotation"}, "which is no number"),
        ("three-center-m3", {"minimize": "H_mm", "key": "limits.acceleration_jump"}, "what the search keeps to"),
        ("three-center-m3", {"minimize": "H_mm", "key": "cam.width", "checks": 20}, "gives no design within"),
        ("plate-rocker", {"minimize": "mass_kg", "key": "motion.0.angle"}, "needs taken_from"),
        ("plate-rocker", {"minimize": "mass_kg", "key": "follower.pivot"}, '"follower.pivot.0"'),
        ("carrier-levers", {"minimize": "stroke_mm"}, 'or write "*.stroke_mm"'),
    ],
)
def test_bad_input(examples, tmp_path, name, goal, words):
    goal = dict(goal)
    goal["free"] = [{"key": goal.pop("key", "rpm"), "bounds": [1, 2]}]
    with pytest.raises(camkit.DesignError) as caught:
        camkit.load(examples / f"{name}.toml", {"optimize": goal}).synthesize(tmp_path / "new.toml")
    assert words in str(caught.value) and not list(tmp_path.iterdir())


def test_a_dwell_keeps_what_must_be_left(examples):
    free = [{"key": "motion.0.angle", "bounds": [100, 189], "taken_from": "motion.3.angle", "leaving": 25}]
    goal = {"free": free, "maximize": "motion.0.angle", "checks": 60}
    best = camkit.Synthesis(camkit.load(examples / "plate-rocker.toml", {"load": None, "optimize": goal})).run()
    assert [own.angle for own in best.motion] == [165, 40, 130, 25]


def test_a_grooved_cam_shows_no_wall_that_leaves_its_grooves_out(examples):
    limits = {"limits.min_wall": 2, "track.x.base_radius": 72}
    synthesis = camkit.Synthesis(
        with_goal(examples / "carrier-multistep.toml", limits, {"body.thickness": [5, 20]}, minimize="mass_kg")
    )
    assert synthesis.run().body.thickness == 9
    assert synthesis.changes()[-1].rows == [("limits.min_wall", "(has no one figure)", "", "", "", "kept")]


def test_a_design_never_replaces_a_cut_file(cli, examples, tmp_path):
    (tmp_path / "cam.DXF").write_text("0")
    for command, name in (("optimize", "smallest"), ("smooth", "m3")):
        result = cli(command, examples / f"three-center-{name}.toml", "-o", tmp_path / "cam.DXF")
        assert result.exit_code == 2 and "is no design file" in result.stderr
    assert (tmp_path / "cam.DXF").read_text() == "0"
    assert cli("optimize", examples / "three-center-smallest.toml", "--rank").exit_code == 0
    assert "-o new.toml" in cli("optimize", examples / "three-center-smallest.toml").stderr


FLIPPING = {
    "rpm": 1500,
    "ground": {"O": [0, 0], "Q": [-20, 28]},
    "group": [
        {"type": "crank", "joint": "A", "center": "O", "length": 14},
        {"type": "RRR", "joint": "B", "from": ["A", "Q"], "lengths": [28, 27], "near": [7, 27]},
        {"type": "point", "joint": "T", "from": ["A", "B"], "length": 48, "angle": -25},
    ],
}


def test_a_change_of_branch_is_flagged_in_a_sweep_and_never_made_in_a_search():
    design = camkit.LinkageDesign(**FLIPPING)
    rows = camkit.sweep(design, {"ground.Q.x": [-20, 25]})
    assert [list(row.other_branch) for row in rows] == [[], ["B"]] and "OTHER BRANCH at B" in str(rows)
    assert rows.columns()["other_branch"] == ["", "B"]
    assert "different branches at B" in camkit.compare(design, design.with_changes(rows[1].set)).remarks[0]

    goal = {"free": [{"key": "ground.Q.x", "bounds": [-22, 25]}], "maximize": "ground.Q.x", "checks": 20}
    best = camkit.Synthesis(design.with_changes({"optimize": goal})).run()
    assert best.ground["Q"] == (25, 28) and number(best, "T-y.peak_acceleration_m_s2") == approx(533.1, abs=0.1)


def test_a_refusal_that_stops_the_search_is_named(examples):
    changes = {"sizing.top_rpm": 660, "load.stiffness": None}
    synthesis = camkit.Synthesis(
        with_goal(examples / "plate-rocker.toml", changes, {"rpm": [600, 700]}, maximize="rpm", checks=60)
    )
    assert (
        synthesis.run().rpm == 660
        and "edge of what makes a design. Just past it: sizing.top_rpm" in synthesis.remarks[0]
    )
