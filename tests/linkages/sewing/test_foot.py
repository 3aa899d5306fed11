import numpy as np
import pytest
from pytest import approx

import camkit
from camkit.schema.design import metric
from camkit.studies.foot.building import foot_of
from linkages.sewing.foot.integration import Integrator, steady
from linkages.sewing.foot.linearised import balance
from linkages.sewing.foot.speeds import cloth_force, summary
from proof.outlines import read_table

RPM = 30 / np.pi
STOP = {"foot.stop": {"share": 0.9, "stiffness": 1000, "damping": 50}}
CURVE = [[0.2, 10], [0.35, 40], [0.45, 100]]


@pytest.fixture
def foot(examples):
    return lambda keys=None, name="plain": camkit.load(examples / f"foot-{name}.toml", keys)


def settled(design, speed):
    integrator = Integrator(foot_of(metric(design))[0])
    turns, is_settled = steady(integrator, speed, integrator.at_rest, 100)
    assert is_settled
    return integrator, turns


@pytest.mark.parametrize(
    ("speed", "keys", "expected"),
    [
        (100, {}, (67.83, 29.68, 0.2005, 0.9909)),
        (300, {}, (67.78, 24.33, 0.1725, 1.0242)),
        (400, {}, (69.34, 14.90, 0.1173, 1.0816)),
        (500, {}, (74.99, 1.27, 0.0299, 1.1715)),
        (600, {}, (95.40, 0, -0.2555, 1.2960)),
        (600, STOP, (79.15, 0, -0.0265, 1.0229)),
        (600, {"foot.rising_damping": 40}, (87.75, 0, -0.0400, 1.0795)),
    ],
)
def test_reference_table(foot, speed, keys, expected):
    found = foot({"rpm": speed * RPM, **keys}).check().parameters
    assert [found[name] for name in ("max_force_N", "min_force_N", "least_compression_mm", "max_rise_mm")] == approx(
        expected, rel=0.01
    )


def test_lift_off_is_where_the_least_force_reaches_zero(foot):
    report = foot().check()
    speed = report.parameters["lift_off_rpm"] / RPM
    below, above = (summary(*settled(foot(), speed * share)).least_force for share in (0.998, 1.002))
    assert 0 < below < 0.3 and above == 0 and not report.findings
    assert report.parameters["margin_percent"] == approx(100 * (speed * RPM / 4000 - 1))
    assert [(f.severity, f.code) for f in foot({"rpm": 5200}).check().findings] == [("warning", "lift-off")]
    assert not foot({"limits.margin": 30}).check().ok


def test_energy_is_conserved_without_damping(foot):
    keys = {"cloth": {"curve": CURVE, "loss": 0}, "foot.damping": 0, "foot.stop": {"stiffness": 900, "share": 0.5}}
    integrator = Integrator(model := foot_of(foot(keys))[0])
    turn = integrator.turn(np.array([0, 2000.0]), 100, 0 * integrator.steady_inputs)
    y, rate = turn.states.T
    grid = np.linspace(0, 3, 300_001)
    stored = np.interp(model.rest - y, grid, np.cumsum(model.cloth.force(grid - 5e-6)) * 1e-5, left=0)
    energy = 5e-5 * rate**2 / 2 + model.weight * y + y**2 + stored + 450 * np.maximum(y - 0.5, 0) ** 2
    assert y.max() > 0.5 and (cloth_force(integrator, turn) == 0).any() and energy == approx(energy[0], rel=1e-5)


def test_the_mode_changes_only_between_the_two_rows_of_an_event(foot):
    keys = {"foot.rising_damping": 20, "foot.hinge": {"inertia": 0.3, "damping": 0.05}, **STOP}
    integrator = Integrator(model := foot_of(foot(keys, "upper-rack"))[0])
    turn = integrator.turn(integrator.at_rest, 600)
    stretches = np.searchsorted(model.cloth.compressions, turn.compressions) * (integrator.shares > 0)
    loose = [not element.pulls for element in model.elements]
    changes = np.diff(np.where(turn.forces != 0, stretches, -1)[:, loose], axis=0).any(axis=1)
    assert changes.sum() > 20 and np.diff(turn.angles)[changes].max() < np.radians(0.5) / 1023


def test_a_locked_hinge_is_a_rigid_foot(foot):
    rigid = foot({"foot.hinge": None}, "seam").check().parameters
    assert foot({"foot.hinge.range": 0}, "seam").check().parameters == rigid
    stiff = foot({"foot.hinge.spring_rate": 1e8, "foot.hinge.damping": 1e3}, "seam").check().parameters
    assert stiff == approx(rigid, rel=2e-3, abs=2e-3)
    assert rigid["max_force_N"] == approx(
        foot({"foot.hinge": None, "seam": None}, "seam").check().parameters["max_force_N"], rel=0.02
    )


@pytest.mark.parametrize(("cloth", "tolerance"), [({"stiffness": 150}, 1e-3), ({"curve": CURVE}, 0.03)])
@pytest.mark.parametrize("speed", [500, 900])
def test_linearised_and_integrated_responses_agree(foot, cloth, tolerance, speed):
    design = foot({"cloth": cloth, "rack": [{"lift": 0.5, "working_angle": 360}]})
    integrator, (turn,) = settled(design, speed)
    assert cloth_force(integrator, turn).min() > 0
    amplitude = abs(np.trapezoid(turn.compressions[:, 0] * np.exp(1j * turn.angles), turn.angles)) / np.pi
    assert min(balance(integrator.foot, amplitude).speeds, key=lambda own: abs(own - speed)) == approx(
        speed, rel=tolerance
    )
    assert balance(integrator.foot, 1e-4).backbone == approx(integrator.foot.natural, rel=0.02)


def test_layers_add_as_springs_in_series(foot, tmp_path):
    (tmp_path / "cloth.csv").write_bytes("Ткань\r\nСжатие;Сила\r\n0;0\r\n0,1;45\r\n0,4;180\r\n".encode("cp1251"))
    layers = [{"stiffness": 900, "count": 4}, {"curve": str(tmp_path / "cloth.csv")}]
    assert foot({"cloth": {"layers": layers}}).check().parameters == approx(foot().check().parameters, rel=1e-3)


def test_motion_that_never_settles_is_no_steady_state(foot, tmp_path):
    design = foot({"cloth.loss": 0, "foot.damping": 0, "rpm": 9000})
    report = design.check()
    assert report.parameters["max_force_N"] is None and report.parameters["lift_off_rpm"] is None
    assert {finding.code for finding in report.findings} == {"never-settles"}


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("cloth={curve=[[0.1, 20], [0.2, 15]]}", "cloth.curve[1]: the cloth's curve does not rise"),
        ("foot.mass=0", "foot.mass = 0 is out of range"),
        ("cloth.stiffness=-3", "cloth.stiffness = -3 is out of range"),
        ("rack=[{design='four-bar.toml'}]", "has no lower rack"),
        ("rack=[{lift=1}]", "lift and working_angle must both be given"),
    ],
)
def test_bad_input(refusal, examples, setting, words):
    assert words in refusal(examples / "foot-plain.toml", setting)


def test_trend_lift_off_speeds(foot):
    two = [{"lift": 1, "working_angle": 150}, {"lift": 0.9, "working_angle": 140}]
    one, both, upper = (
        design.check().parameters["lift_off_rpm"] / RPM
        for design in (foot(), foot({"rack": two}), foot({"cloth": {"stiffness": 150}}, "upper-rack"))
    )
    assert [one, both] == approx([500, 500], rel=0.1) and upper < 0.8 * one


def test_trend_a_seam_peaks_on_entry_and_exit_and_less_under_a_hinge(foot, tmp_path):
    peaks = []
    for keys in ({"foot.hinge": None}, {}):
        foot(keys, "seam").build(tmp_path, only=["csv"])
        table = read_table(tmp_path / "seam.csv")
        stitches = (table["angle_deg"] // 360.0001).astype(int)
        peaks.append(np.array([table["force_N"][stitches == n].max() for n in range(stitches.max() + 1)]))
    rigid, hinged = peaks
    entry, middle, leaving = (rigid[part].max() for part in (slice(2, 5), slice(5, 9), slice(9, 12)))
    assert min(entry, leaving) > max(middle, rigid[-1]) and hinged.max() < rigid.max()


@pytest.mark.parametrize("second", [{"lift": 0.8, "working_angle": 150}, {"lift": 1, "working_angle": 110}])
def test_trend_the_higher_or_longer_rack_takes_the_load(foot, second):
    first, _ = foot({"rack": [{"lift": 1, "working_angle": 150}, second]}).check().details["racks"]
    assert first["load_percent"] > 65


def test_trend_a_stop_cuts_the_bounce_but_not_its_start(foot):
    free, stopped = (foot({"rpm": 600 * RPM, **keys}).check().parameters for keys in ({}, STOP))
    assert stopped["bounce_mm"] < free["bounce_mm"] / 5 and stopped["lift_off_rpm"] == approx(
        free["lift_off_rpm"], rel=0.1
    )


def test_trend_a_flat_top_needs_less_lift_and_sews_faster(foot):
    elliptic, flat = (foot(name=name).check() for name in ("1022m", "1022m-flat"))
    assert flat.details["racks"][0]["lift_mm"] < elliptic.details["racks"][0]["lift_mm"]
    assert flat.parameters["lift_off_rpm"] > elliptic.parameters["lift_off_rpm"]


def test_every_output_is_written(foot, tmp_path):
    names = {path.name for path in foot(name="seam").build(tmp_path)}
    assert {"foot-diagrams.png", "seam.png", "speeds.png", "resonance.png", "speeds.csv", "report.html"} <= names
