"""The top of the page must agree with the check: a limit just past a gauge's figure fails, and no other."""

import re

import pytest

import camkit
from camkit.building import Build

LOOSE = {"min_wall": 1, "min_radius": 0.01, "roller_life": 1e-3, "safety_factor": 0.01, "margin": 0}
CASES = [
    ("three-center-m3", "acceleration_jump acceleration min_wall min_radius"),
    ("plate-rocker", "pressure_angle contact_stress roller_life min_radius"),
    ("plate-groove", "pressure_angle"),
    ("plate-pusher", "pressure_angle acceleration"),
    ("carrier-multistep", "min_wall creep move_share acceleration_jump"),
    ("imported", "deviation"),
    ("needle-deflection", "creep acceleration_jump"),
    ("slider-crank", "safety_factor bearing_pressure"),
    ("machine-timing", "creep tilt pressure_angle acceleration"),
    ("foot-plain", "margin"),
    ("foot-seam", "force"),
    ("carrier-bartack", "play position_error"),
    ("part-link", "safety_factor bearing_pressure"),
]
# So that nothing sizes itself to the limit.
CHANGES = {
    "carrier-bartack": {"tolerances": {"samples": 100, "vary": {"track.x.profile": 0.02}}},
    "foot-seam": {"rpm": 2500},
    "carrier-multistep": {"body.diameter": 168},
    "plate-groove": {"cam.base_radius": 16},
    "slider-crank": {"parts": {"bench": False}},
}


def gauges(design):
    result = design.solve()
    return result.report, Build(result.design, result.report, result.studies).page.gauges


@pytest.mark.parametrize(("name", "limit"), [(name, limit) for name, limits in CASES for limit in limits.split()])
def test_a_gauge_and_the_verdict_turn_at_the_same_figure(examples, name, limit):
    design = camkit.load(examples / f"{name}.toml", {"limits": {}, **CHANGES.get(name, {})})
    if name == "machine-timing":
        design = design.with_changes({"needle.cloth": design.needle.cloth + 12})  # so that the rack drags

    def at(bound):
        report, every = gauges(design.with_changes({f"limits.{limit}": bound}))
        words = {"acceleration_jump": "Largest jump", "margin": "Margin to lift-off"}.get(
            limit, limit.replace("min_", "least ")
        )
        (gauge,) = (own for own in every if own.label.lower() == words.replace("_", " ").lower())
        return report, gauge

    loose = {"pressure_angle": 89, "move_share": 1, "min_wall": 3}.get(limit, LOOSE.get(limit, 10_000))
    figure = abs(float(re.match(r"[-+\d.]+", at(loose)[1].value)[0]))
    step = -0.002 if limit in LOOSE else 0.002
    report, gauge = at(figure * (1 + step))
    assert report.ok and gauge.state == "near" and gauge.used == pytest.approx(0.998, abs=0.001)
    report, gauge = at(figure * (1 - step))
    assert not report.ok and gauge.state == "broken" and gauge.used > 1


def test_an_impact_is_the_largest_jump_and_breaks_any_limit(examples):
    changes = {"motion.0.law": "constant-velocity", "limits.acceleration_jump": 1e9, "load": None, "machining": None}
    report, (jump, *_) = gauges(camkit.load(examples / "plate-roller.toml", changes))
    assert (report.ok, jump.value, jump.state) == (False, "unbounded", "broken")


def test_a_groove_far_from_its_limit_says_only_that(examples):
    _, (_, wall) = gauges(camkit.load(examples / "plate-groove.toml", {"limits": {"min_wall": 0.1}}))
    assert (wall.value, wall.limit, wall.state) == ("over 0.3 mm", "at least 0.1 mm", "kept")


def test_a_track_that_need_not_keep_time_has_no_share_in_the_gauge(examples):
    tracks = [
        {"name": "x", "base_radius": 71, "levels": [0, 1]},
        {"name": "cut", "base_radius": 50, "levels": [0, 2], "role": "trim"},
    ]
    report, (_, share) = gauges(
        camkit.load(examples / "carrier-multistep.toml", {"track": tracks, "limits.move_share": 0.6})
    )
    timed, free = (motion.details["move_share"] for motion in report.motions)
    assert report.ok and free > 0.6 and (share.state, float(share.value)) == ("kept", pytest.approx(timed, abs=1e-4))


def test_a_cams_own_limits_have_gauges_of_their_own_in_a_linkage(examples, tmp_path):
    camkit.load(examples / "plate-rocker.toml", {"limits": {"pressure_angle": 5, "contact_stress": 2000}}).save(
        tmp_path / "cam.toml"
    )
    design = camkit.loads(
        (examples / "cam-lever-slide.toml").read_text("utf-8").replace("plate-rocker", "cam"), tmp_path
    )
    report, every = gauges(design.with_changes({"limits": {"pressure_angle": 80}}))
    by_label = {gauge.label: gauge for gauge in every}
    assert (by_label["Pressure angle"].state, by_label["Pressure angle in cam.toml"].state) == ("kept", "broken")
    stress = max(report.details["loads"][0][f"{own}contact_stress_MPa"] for own in ("", "elastic_"))
    assert float(by_label["Contact stress in cam.toml"].value.split()[0]) == pytest.approx(stress, rel=1e-3)


def test_an_undercut_at_an_impact_leaves_no_radius(examples):
    changes = {"motion.0.law": "constant-velocity", "limits": {"min_radius": 2}, "load": None, "machining": None}
    _, (*_, radius) = gauges(camkit.load(examples / "plate-roller.toml", changes))
    assert (radius.value, radius.state) == ("0 mm", "broken")
