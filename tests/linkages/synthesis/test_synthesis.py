from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import camkit
from camcore.arrays import as_xy
from linkages.synthesis import periodic
from linkages.synthesis.descent import descend
from proof.bars import Bar, random_bar

TURN = np.arange(36_000) / 100


@pytest.fixture(autouse=True)
def charts_made_but_not_drawn(monkeypatch):
    monkeypatch.setattr("exports.pictures.charts.write", lambda chart, *paths: [path.touch() for path in paths])


def proposed(folder, objectives, keys=None, **propose):
    design = camkit.LinkageDesign(
        **{"rpm": 60, "optimize": {"propose": propose, "objective": objectives}} | (keys or {})
    )
    synthesis = camkit.Synthesis(design, folder / "bar.toml")
    synthesis.run()
    return synthesis, [Bar.read(path) for path in synthesis.paths if path.suffix == ".toml"]


def objective_from(bar, task, degrees):
    if task == "function":
        name = "swings" if "Q" in bar.ground else "travels"
        return {"type": task, "angles": degrees.tolist(), name: (bar.output(degrees) - bar.output(degrees)[0]).tolist()}
    columns = [as_xy(bar.at(degrees)["T"]), *([bar.directions(degrees)] if task == "poses" else [])]
    return {"type": task, task: np.column_stack(columns).tolist()}


def miss_of(bar, objective):
    """As a share of its size. Each point counts only if it comes after the one before it, within one turn from 0°."""
    if objective["type"] == "function":
        wanted = np.array(objective.get("swings") or objective["travels"])
        apart = bar.output(objective["angles"]) - wanted
        return np.abs(apart - apart.mean()).max() / np.ptp(wanted)
    rows = np.array(objective[objective["type"]])
    points, degrees = rows[:, 0] + 1j * rows[:, 1], TURN - 0.01
    size = np.abs(points[:, None] - points).max()
    misses = np.abs(bar.at(degrees)["T"] - points[:, None]) / size
    if objective["type"] == "poses":
        misses = np.maximum(misses, np.abs(np.angle(np.exp(1j * np.radians(bar.directions(degrees) - rows[:, 2:])))))
    if "angles" in objective:
        return np.diag(misses[:, np.searchsorted(degrees, np.array(objective["angles"]) - 0.005)]).max()
    worst = np.zeros(len(degrees))
    for row in misses:
        worst = np.minimum.accumulate(np.maximum(worst, row))
    return worst[-1]


@pytest.mark.parametrize(
    ("seed", "slides", "task", "count", "timed"),
    [
        (1, False, "poses", 2, False),
        (2, False, "poses", 3, True),
        (3, False, "poses", 4, False),
        (4, False, "poses", 5, False),
        (5, False, "poses", 9, False),
        (6, False, "points", 5, True),
        (7, False, "points", 9, False),
        (8, False, "points", 30, False),
        (9, False, "function", 7, True),
        (10, True, "poses", 4, False),
        (11, True, "points", 10, False),
        (12, True, "function", 6, True),
    ],
)
def test_what_a_random_linkage_does_is_recovered_in_order(tmp_path, seed, slides, task, count, timed):
    random = np.random.default_rng(seed)
    bar, degrees = random_bar(random, slides), np.sort(random.uniform(0, 359, count)).round(1)
    objective = objective_from(bar, task, degrees) | ({"angles": degrees.tolist()} if timed else {})
    pivots = as_xy(np.array([own for name, own in bar.ground.items() if name in "OQ"]))
    low, high = pivots.min(axis=0) - random.uniform(5, 30, 2), pivots.max(axis=0) + random.uniform(5, 30, 2)
    kind = "slider-crank" if slides else "four-bar"
    synthesis, found = proposed(
        tmp_path, [objective], {"rotation": bar.keys["rotation"]}, type=kind, pivots=[low, high], lengths=[5, 170]
    )
    table = {row[0]: row[1:] for row in synthesis.changes()[0].rows}
    assert table["meets the requirements"][0] == "yes" and all(own.check().ok for own in synthesis.proposals)
    for place, own in enumerate(found):
        # The steps of 0.01° leave a little themselves.
        assert miss_of(own, objective) == approx(
            float(table["largest miss, % of its size"][place]) / 100, rel=0.5, abs=4e-4
        )
        assert own.least_transmission() == approx(float(table["least transmission angle, °"][place]), abs=0.06)
        corners = as_xy(np.array([at for name, at in own.ground.items() if name in "OQ"]))
        assert own.least_transmission() > 30 and (low - 1e-6 <= corners).all() and (corners <= high + 1e-6).all()
    ranks = [
        (max(float(miss), 0.1), -float(angle))
        for miss, angle in zip(
            *map(table.get, ("largest miss, % of its size", "least transmission angle, °")), strict=True
        )
    ]
    assert ranks == sorted(ranks) and (len(found) == 5 or count > 3)


def swing_and_ratio(bar):
    values = bar.output(TURN)
    rising = (TURN[values.argmax()] - TURN[values.argmin()]) % 360
    return np.ptp(values), rising / (360 - rising)


@pytest.mark.parametrize(
    ("rotation", "slow", "ratio", "least"),
    [("ccw", "rising", 1.2, 2), ("cw", "rising", 1.2, 1), ("ccw", "falling", 1 / 1.2, 1)],
)
def test_a_swing_or_a_stroke_with_its_time_ratio(tmp_path, rotation, slow, ratio, least):
    timing, keys = (
        {"time_ratio": 1.2, "slow": slow},
        {"rotation": rotation, "units": "inch", "limits": {"pressure_angle": 55}},
    )
    swing = {"type": "swing", "angle": 40, **timing}
    _, rockers = proposed(tmp_path, [swing], keys, pivots=[[2, -1], [5, 1]], shaft=[0, 0], rocker=2, count=3)
    stroke = {"type": "stroke", "length": 2, **timing}
    _, sliders = proposed(tmp_path, [stroke], keys, type="slider-crank", shaft=[1, 1], guide_angle=90, count=2)
    assert len(rockers) >= least and sliders
    for bar in (*rockers, *sliders):
        assert swing_and_ratio(bar) == approx((40 if bar in rockers else 50.8, ratio), rel=1.1e-3)
        assert bar.least_transmission() >= 35
    assert all(
        bar.groups["B"]["lengths"][1] == 2 and bar.ground["O"] == 0 and bar.ground["Q"].real > 50 for bar in rockers
    )
    assert np.sign(sliders[0].ground["H"] - sliders[0].ground["G"]) == approx(1j, abs=1e-6)
    for first, second in combinations(rockers, 2):
        shapes = [
            np.array([own.groups["A"]["length"], *own.groups["B"]["lengths"]]) / abs(own.ground["Q"])
            for own in (first, second)
        ]
        assert np.abs(np.log(shapes[0] / shapes[1])).max() >= 0.25


def test_requirements_together(tmp_path):
    bar = random_bar(np.random.default_rng(21), True)
    points, stroke = objective_from(bar, "points", np.array([0, 80, 170, 260])), swing_and_ratio(bar)[0]
    objectives, keys = [points, {"type": "stroke", "length": stroke}], {"rotation": bar.keys["rotation"]}
    _, (best, *_) = proposed(tmp_path, objectives, keys, type="slider-crank", pivots=[[-40, -40], [40, 40]])
    assert miss_of(best, points) < 1.2e-3 and swing_and_ratio(best)[0] == approx(stroke, rel=1e-3)


def test_a_miss_is_said_aloud(cli, tmp_path):
    propose = 'propose = { type = "slider-crank", shaft = [0, 0], lengths = [5, 40] }'
    text = f'kind = "linkage"\nrpm = 60\n[optimize]\n{propose}\nobjective = [{{ type = "stroke", length = 200 }}]'
    (tmp_path / "a.toml").write_text(text)
    (tmp_path / "b-proposal-9.toml").touch()
    result = cli("optimize", tmp_path / "a.toml", "-o", tmp_path / "b.toml")
    assert "does not meet the requirements" in result.stderr and " NO" in result.stdout
    assert "left from an earlier run: b-proposal-9.toml" in result.stderr
    strict = cli("optimize", tmp_path / "a.toml", "-o", tmp_path / "b.toml", "--set=optimize.propose.tolerance=5")
    assert (result.exit_code, strict.exit_code) == (0, 1)
    refused = cli("check", tmp_path / "a.toml")
    assert refused.exit_code == 2 and "`camkit optimize` proposes" in refused.stderr
    hopeless = cli("optimize", tmp_path / "a.toml", "-o", tmp_path / "c.toml", "--set=limits.pressure_angle=1")
    assert hopeless.exit_code == 1 and "No slider-crank" in hopeless.stderr and not (tmp_path / "c.toml").exists()


def fitted(bar, folder, objective, spoiled):
    """From a start with those keys changed by so much."""
    design = camkit.LinkageDesign(**bar.keys)
    right = {key: bar.groups[key.split(".")[1]][key.split(".")[2]] for key in spoiled}
    free = [{"key": key, "bounds": [right[key] - 2 * abs(by), right[key] + 2 * abs(by)]} for key, by in spoiled.items()]
    table = {"free": free, "objective": [objective], "generations": 6}
    start = design.with_changes({key: right[key] + by for key, by in spoiled.items()} | {"optimize": table})
    synthesis = camkit.Synthesis(start, folder / "new.toml")
    synthesis.run()
    return Bar.read(folder / "new.toml"), {row[0]: row[1:] for row in synthesis.changes()[1].rows}


@pytest.mark.parametrize("slides", [False, True])
@pytest.mark.parametrize("task", ["points", "poses", "function", "stroke"])
def test_a_spoiled_linkage_is_fitted_again(tmp_path, task, slides):
    bar, degrees = random_bar(np.random.default_rng(3), slides), np.array([10.0, 70, 130, 200, 250, 320])
    names = {"points": {"joint": "T", "ordered": True}, "poses": {"link": ["T", "U"]}}.get(task, {"joint": "B"})
    spoiled = {"group.A.length": -3}
    if task in ("points", "poses"):
        spoiled |= {"group.T.length": 4, "group.T.angle": 20}
    if task == "stroke":
        size, ratio = swing_and_ratio(bar)
        objective = {"type": "stroke", "length": size} if slides else {"type": "swing", "angle": size}
        objective |= {"time_ratio": max(ratio, 1 / ratio), "slow": "rising" if ratio > 1 else "falling"}
    else:
        objective = objective_from(bar, task, degrees)
    new, _ = fitted(bar, tmp_path, objective | names, spoiled)
    assert new.groups["A"]["length"] == approx(bar.groups["A"]["length"], abs=2e-3)
    assert new.at(degrees)["T"] == approx(bar.at(degrees)["T"], abs=5e-3)


def test_points_out_of_order_are_missed_only_if_order_is_asked(tmp_path):
    bar = random_bar(np.random.default_rng(3), False)
    objective = objective_from(bar, "points", np.array([0, 180, 90, 270])) | {"joint": "T"}
    (_, any_order), (_, in_order) = (
        fitted(bar, tmp_path, objective | own, {"group.T.angle": 5}) for own in ({}, {"ordered": True})
    )
    assert float(any_order["T: largest miss of the points, mm"][1]) < 0.02
    assert float(in_order["T: largest miss of the points in their order, mm"][1]) > 3


@given(st.integers(0, 2**32 - 1))
def test_the_order_is_the_best_from_where_the_first_point_is(seed):
    costs = np.random.default_rng(seed).random((1, 4, 7))
    costs[0, 0] = 9 * (np.arange(7) != 4) + 0.1 * np.abs(np.arange(7) - 4)
    (steps,) = periodic._in_order(costs)  # noqa: SLF001

    def total(own):
        return costs[0, range(4), np.array(own) % 7].sum()

    assert total(steps) == approx(min(total((4, *rest)) for rest in combinations_with_replacement(range(4, 12), 3)))
    assert (np.diff(steps) >= 0).all()


def test_measures_between_the_steps():
    angles = np.radians(np.arange(180) * 2 + 0.7)
    wave = (np.sin(angles) + 0.2 * np.sin(2 * angles))[None]
    crest = np.arccos((np.sqrt(1 + 32 * 0.04) - 1) / 1.6)
    assert periodic.greatest(wave).item() == approx(np.sin(crest) + 0.2 * np.sin(2 * crest), abs=2e-7)
    assert periodic.rising_over_falling(wave).item() == approx(crest / (np.pi - crest), rel=1e-5)


def test_descent_from_many_starts_keeps_its_bounds():
    def valley(rows):
        return np.stack([10 * (rows[..., 1] - rows[..., 0] ** 2), rows[..., 2] - rows[..., 0]], axis=-1)

    starts = np.column_stack([np.random.default_rng(0).uniform(-1, 0.5, (20, 2)), np.ones(20)])
    ends = descend(valley, starts, np.array([-2, -2, 1.0]), np.array([0.5, 2, 1]), 60)
    assert ends == approx(np.tile([0.5, 0.25, 1], (20, 1)), abs=1e-4)


POINTS = {"type": "points", "points": [[0, 9], [9, 9]]}
REGION = {"pivots": [[0, 0], [9, 9]]}


@pytest.mark.parametrize(
    ("propose", "objective", "words"),
    [
        ({}, POINTS, "pivots is missing"),
        ({"pivots": [[1, 1], [1, 1]]}, POINTS, "is one point"),
        (REGION | {"guide_angle": 0}, POINTS, "guide_angle does not apply"),
        (REGION | {"rocker": 200, "lengths": [10, 100]}, POINTS, "outside lengths"),
        (REGION, POINTS | {"angles": [0, 360]}, "0° twice"),
        (REGION, POINTS | {"joint": "T"}, "names its own"),
        (REGION, POINTS | {"ordered": False}, "keeps the order"),
        (REGION, {"type": "points", "points": [[1, 1], [1, 1]]}, "two or more different"),
        (REGION, {"type": "stroke", "length": 5}, "no task for a proposed four-bar"),
        (REGION, {"type": "swing", "angle": 200}, "too much for a crank-rocker"),
        (REGION, {"type": "swing", "angle": 20, "time_ratio": 0.8}, "at least 1"),
        (REGION, {"type": "swing", "angle": 20, "slow": "rising"}, "time_ratio is missing"),
        (REGION, {"type": "function", "angles": [0, 9], "travels": [0, 1]}, "Give swings"),
        (REGION, {"type": "function", "angles": [0, 9], "swings": [0, 1, 2]}, "one for each of the swings"),
        (REGION, {"type": "poses", "poses": [[0, 0], [1, 1]]}, "too few values"),
    ],
)
def test_bad_requirements(propose, objective, words):
    with pytest.raises(camkit.DesignError, match=words):
        camkit.LinkageDesign(rpm=60, optimize={"propose": propose, "objective": [objective]})


@pytest.mark.parametrize(
    ("objective", "words"),
    [
        ({"type": "stroke", "length": 5, "joint": "B"}, '"B" swings'),
        ({"type": "swing", "angle": 5, "joint": "T"}, "neither swings nor slides"),
        ({"type": "swing", "angle": 5, "joint": "A"}, "neither swings nor slides"),
        ({"type": "swing", "angle": 5}, r"objective\[0\].joint is missing"),
        ({"type": "poses", "poses": [[0, 0, 0]], "link": ["T", "Q"]}, "no one link holds"),
    ],
)
def test_bad_objectives(examples, tmp_path, objective, words):
    with pytest.raises(camkit.DesignError, match=words):
        camkit.load(examples / "four-bar.toml", {"optimize.objective": [objective]}).synthesize(tmp_path / "a.toml")


@pytest.mark.parametrize(("angle", "limit", "most"), [(110, 57, 57), (200, None, 85)])
def test_a_fit_keeps_its_limit_where_the_aim_cannot_be_met(examples, angle, limit, most):
    free = [{"key": "group.A.length", "bounds": [5, 60]}, {"key": "group.B.lengths.1", "bounds": [30, 70]}]
    table = {"free": free, "objective": [{"type": "swing", "joint": "B", "angle": angle}], "generations": 10}
    synthesis = camkit.Synthesis(
        camkit.load(examples / "four-bar.toml", {"optimize": table, "limits.pressure_angle": limit})
    )
    report = synthesis.run().check()
    assert report.ok and most - 1 < report.details["groups"][0]["peak_pressure_angle_deg"] <= most
    assert "objective[0] is not met" in synthesis.remarks[0]


def test_a_proposal_that_is_fitted_again_keeps_its_timing_and_its_limit(tmp_path):
    points = {"type": "points", "points": [[40, 60], [10, 70], [-10, 30], [0, 55], [25, 35], [45, 40], [30, 50]]}
    synthesis, (first,) = proposed(tmp_path, [points], pivots=[[-20, -20], [60, 0]], count=1)
    synthesis.saved.synthesize(tmp_path / "again.toml")
    again = Bar.read(tmp_path / "again.toml")
    assert again.least_transmission() >= 30 and again.groups["A"]["phase"] == first.groups["A"]["phase"]


def test_those_that_fail_their_check_give_way_however_few_are_asked_for(tmp_path):
    points, region = [{"type": "points", "points": [[0, 30], [30, 35], [60, 30]]}], [[-20, -20], [60, 0]]
    many, _ = proposed(tmp_path, points, pivots=region, count=12)
    peaks = [max(motion.peak_acceleration_m_s2 for motion in own.check().motions) for own in many.proposals]
    assert np.argmin(peaks) > 3
    gentlest, _ = proposed(tmp_path, points, {"limits": {"acceleration": 1.001 * min(peaks)}}, pivots=region, count=1)
    assert gentlest.saved.check().ok and gentlest.changes()[0].rows[0] == ("meets the requirements", "yes")
