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
    ("foot-plain", "margin force"),
    ("part-link", "safety_factor bearing_pressure"),
]
# So that nothing sizes itself to the limit.
CHANGES = {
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
        words = {"acceleration_jump": "Largest jump", "margin": "Margin"}.get(limit, limit.replace("min_", "least "))
        (gauge,) = (own for own in every if own.label.lower().startswith(words.replace("_", " ").lower()))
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
