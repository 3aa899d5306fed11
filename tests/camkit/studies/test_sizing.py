"""`base_radius = "auto"`, against a scan over radii that knows only `check`."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import camkit
from camcore.search import Sizes

# A size does nothing for jumps and corners. A pivot over the cam only gets worse with it.
CURABLE = {"pressure-angle", "thin-wall", "thin-floor", "contact-stress", "creep"}


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def some(random, **limits):
    return {name: float(random.uniform(*ends)) for name, ends in limits.items() if random.random() < 0.3}


def follower(random, diameter):
    arm, distance = random.uniform(35, 90), random.uniform(50, 110)
    pivot = distance * np.exp(1j * random.uniform(0, 2 * np.pi))
    rocker = {"arm": arm, "pivot": [pivot.real, pivot.imag]}
    mounting = pick(random, {}, {"offset": random.uniform(-12, 12)}, {"arm": arm}, rocker, rocker)
    return {"type": "roller", "diameter": diameter, **mounting}


def body(random):
    holes = [
        {"diameter": 4, "circle": random.uniform(40, 110), "count": pick(random, 1, 3), "angle": random.uniform(0, 360)}
    ]
    return {"bore": random.uniform(8, 30), "keyway": pick(random, True, False), "holes": pick(random, [], [], holes)}


def plate(random):
    rise, law = random.uniform(50, 160), pick(random, "cycloidal", "harmonic", "modified-sine")
    motion = [
        {"law": law, "angle": rise, "to": random.uniform(3, 25)},
        {"law": law, "angle": 250 - rise, "to": 0},
        {"law": "dwell", "angle": 110},
    ]
    form = pick(random, "edge", "edge", "groove", "conjugate")
    tip = follower(random, random.uniform(6, 24))
    if form != "groove":
        tip = pick(random, tip, tip, {"type": "flat"}, {"type": "flat", "pivot": [random.uniform(60, 150), 20]})
    load = {"mass": 0.1, "preload": random.uniform(100, 4000)}
    # With these three limits given, "auto" has no aims of its own beyond the check's.
    limits = {
        "pressure_angle": random.uniform(20, 60),
        "min_radius": random.uniform(0.5, 8),
        "min_wall": random.uniform(1, 6),
    }
    keys = {"cam": {"base_radius": "auto", "form": form}, "follower": tip, "limits": limits, "motion": motion}
    keys |= {"body": pick(random, {}, body(random)), "load": pick(random, None, load)}
    return camkit.PlateDesign(rpm=200, rotation=pick(random, "ccw", "cw"), **keys), ["cam.base_radius"]


def carrier(random):
    steps, diameter, count = pick(random, 4, 8, 12), random.uniform(5, 12), pick(random, 1, 1, 2)
    tracks = [
        {
            "name": name,
            "base_radius": "auto",
            "levels": [0, *random.uniform(0, 4, 3).round(1).tolist()],
            "face": pick(random, "top", "top", "bottom"),
            "follower": follower(random, diameter),
        }
        for name in "ab"[:count]
    ]
    cam = {"steps": steps, "arc_radius": diameter * random.uniform(0.6, 1.6)}
    cam |= pick(random, {}, {}, {"form": "edge"}) if count == 1 else {}
    needle = pick(random, None, {"in_cloth": random.uniform(150, 260)}, {"leaves_at": 20})
    limits = some(random, pressure_angle=(35, 60), move_share=(0.3, 0.9), acceleration=(5, 60))
    limits["min_wall"] = random.uniform(1, 5)  # likewise
    limits |= some(random, creep=(0.05, 0.5)) if needle else {}
    keys = {"cam": cam, "track": tracks, "needle": needle, "limits": limits, "body": pick(random, {}, body(random))}
    design = camkit.CarrierDesign(rpm=900, ratio=steps, rotation=pick(random, "ccw", "cw"), **keys)
    return design, [f"track.{place}.base_radius" for place in range(count)]


def faults(design):
    """Whether it has an error, the warnings that a size may cure, and its radii."""
    with contextlib.suppress(camkit.DesignError):
        report = design.check()
        radii = [own.details.get("base_radius_mm") or report.parameters["base_radius_mm"] for own in report.motions]
        warned = {
            (own.code, own.motion) for own in report.findings if own.code in CURABLE and own.severity == "warning"
        }
        return not report.ok, warned, radii
    return True, set(), []


def assert_no_scan_does_better(design, keys, scanned=14):
    fails, warned, radii = faults(design)
    for place, key in enumerate(keys):
        tried = np.geomspace(6, 400, scanned).tolist()
        if not fails:
            others = dict(zip(keys, radii, strict=True))
            tried = [*tried[:: 1 if warned else 2], 0.99 * radii[place], 0.95 * radii[place]]
        for radius in tried:
            changes = {key: radius} if fails else others | {key: radius}
            if not fails and not warned and radius > 0.99 * radii[place]:
                continue
            other_fails, other_warned, _ = faults(design.with_changes(changes))
            assert other_fails or not fails, f"{changes} is sound"
            if not other_fails:
                assert not other_warned < warned, f"{changes} is not warned of"
                assert warned or other_warned or radius > 0.99 * radii[place], f"{changes} is smaller than {radii}"


@pytest.mark.parametrize("family", [plate, carrier])
@given(seed=st.integers(0, 10**6))
@settings(max_examples=14, phases=[Phase.generate])
def test_no_scan_does_better(family, seed):
    assert_no_scan_does_better(*family(np.random.default_rng(seed)))


def test_an_offset_roller_gets_a_radius_that_runs():
    track = {"name": "x", "base_radius": "auto", "levels": [0, 3, 1, 2, 0, 0, 2, 3]}
    tip = {"type": "roller", "diameter": 6, "offset": -8.5}
    report = camkit.CarrierDesign(
        rpm=600, ratio=8, cam={"steps": 8, "arc_radius": 8}, follower=tip, track=[track]
    ).check()
    assert {own.code for own in report.findings} == {"acceleration-jump"}
    assert 44.99 < report.motions[0].peak_pressure_angle_deg <= 45


TACK = """
kind = "carrier"
rpm = 2000
ratio = 28
cam = { steps = 28, clearance = 0.02 }
pattern = { type = "bartack", length = 20, width = 3 }
body = { diameter = 170, thickness = 20, bore = 16 }
needle = { in_cloth = 170 }
limits = { creep = 0.2, pressure_angle = 48 }

[[track]]
name = "x"
base_radius = "auto"
lever = 2.2
follower = { type = "roller", diameter = 9.5, arm = 75, pivot = [75, 62] }

[[track]]
name = "y"
base_radius = "auto"
face = "bottom"
follower = { type = "roller", diameter = 9.5, arm = 70, pivot = [-70, -65] }
"""


def test_two_rockers_on_given_pivots_each_find_their_narrow_range():
    design = camkit.loads(TACK)
    assert design.check().ok and design.with_changes({"track.y.base_radius": 63.5}).check().ok
    assert_no_scan_does_better(design, ["track.0.base_radius", "track.1.base_radius"], 4)


def test_a_ratio_that_is_not_the_steps_is_warned_of():
    design = camkit.loads(TACK).with_changes({"track.y.base_radius": 63.5})
    assert "ratio-and-steps" not in str(design.check())
    (finding,) = (own for own in design.with_changes({"ratio": 42}).check().findings if own.code == "ratio-and-steps")
    assert finding.severity == "warning" and "2.25 times too small" in finding.message


def test_a_large_bore_gets_the_wall_that_the_check_advises():
    track = {"name": "x", "base_radius": "auto", "levels": [0, 0.3]}
    keys = {"cam": {"steps": 12, "arc_radius": 6}, "follower": {"type": "roller", "diameter": 8}, "body": {"bore": 30}}
    report = camkit.CarrierDesign(rpm=60, track=[track], **keys).check()
    assert report.parameters["base_radius_mm"] == approx(15 + 4.5 + 4) and "thin-wall" not in str(report)


def test_a_disc_takes_in_holes_outside_its_groove(examples):
    holes = [{"diameter": 4, "circle": 120, "count": 3}]
    report = camkit.load(examples / "plate-groove.toml", {"limits.min_wall": 1, "body.holes": holes}).check()
    assert report.ok and report.parameters["diameter_mm"] == 126 and "thin-wall" not in str(report)


def test_a_corner_does_not_grow_a_carrier(examples):
    bare, loaded = (
        camkit.load(examples / "carrier-bartack.toml", {"load": load}).check()
        for load in (None, {"mass": 0.1, "force": 100})
    )
    assert loaded.parameters["diameter_mm"] == bare.parameters["diameter_mm"] and "contact-stress" in str(loaded)


def test_a_top_speed_bounds_an_edge_carrier(examples):
    keys = {"cam.form": "edge", "cam.arc_radius": 9, "track.x.depth": None, "track.x.face": None}
    keys |= {"track.x.base_radius": "auto", "load": {"mass": 0.3, "preload": 3}, "sizing.top_rpm": 1450}
    report = camkit.load(examples / "carrier-multistep.toml", keys).check()
    assert report.ok and report.parameters["base_radius_mm"] < 66


def test_it_says_what_no_size_cures(examples):
    report = camkit.load(
        examples / "plate-roller.toml", {"cam.base_radius": "auto", "limits.contact_stress": 50}
    ).check()
    assert not report.ok and "no base radius that cures contact-stress" in str(report)


def test_the_search_finds_a_narrow_range():
    sizes = Sizes(1, 1000)
    assert sizes.least([lambda x: 50.01 - x, lambda x: x - 50]) == approx(50, abs=1e-4)
    assert sizes.least([lambda x: 0.01 - abs(x - 37)]) == approx(36.99, abs=1e-4)
    assert sizes.least([lambda x: x - 80 if x < 80.2 else -math.inf]) == approx(80, abs=1e-4)
    assert sizes.least([lambda x: 50 - x, lambda x: x - 51]) is None
    assert sizes.keeping_most([lambda x: 50 - x, lambda x: x - 51, lambda x: x - 20]) == (20, [True, False, True])
