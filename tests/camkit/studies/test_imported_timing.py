"""A table of lifts, against the designed cam that it was taken from."""

import numpy as np
import pytest
from pytest import approx

import camkit

LOAD = {"mass": 0.4, "spring_rate": 2, "preload": 600, "stiffness": 600, "force": 500}
ROLLER = {"type": "roller", "diameter": 12}
MOTION = [
    {"law": "cycloidal", "angle": 100, "to": 9},
    {"law": "dwell", "angle": 40},
    {"law": "cycloidal", "angle": 120, "to": 0},
    {"law": "dwell", "angle": 100},
]
DEGREES = np.arange(360.0)


@pytest.fixture(scope="module")
def designed():
    load = LOAD | {"during": [0, 100]}
    return camkit.PlateDesign(rpm=600, cam={"base_radius": 38}, follower=ROLLER, motion=MOTION, load=load).solve()


def imported(designed, folder, start, rotation):
    """Its rise begins at `start`."""
    lifts = designed.motions["follower"].at(DEGREES - start).s_mm
    np.savetxt(folder / "lift.csv", np.c_[DEGREES, lifts], "%.5f", ",", header="angle,lift", comments="")
    cam, load = {"file": str(folder / "lift.csv"), "base_radius": 38}, LOAD | {"during": [start, start + 100]}
    return camkit.ImportedDesign(rpm=600, rotation=rotation, cam=cam, follower=ROLLER, load=load)


def load_of(design, key):
    return design.check().details["loads"][0][key]


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
@pytest.mark.parametrize("start", [0, 40, 100])
def test_a_fitted_cam_keeps_its_vibration_and_its_timing(designed, tmp_path, recwarn, start, rotation):
    design = imported(designed, tmp_path, start, rotation)
    assert load_of(design, "residual_vibration_mm") == approx(
        load_of(designed.design, "residual_vibration_mm"), rel=0.06
    )
    smooth = design.smoothed().solve().motions["follower"].at(DEGREES)
    assert smooth.s_mm == approx(designed.motions["follower"].at(DEGREES - start).s_mm, abs=0.02) and not recwarn.list


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
def test_a_new_angle_zero_is_said_and_the_load_follows_it(designed, cli, tmp_path, rotation):
    design = imported(designed, tmp_path, 300, rotation)
    with pytest.warns(UserWarning, match="Angle 0 of this cam") as said:
        smooth = design.smoothed()
    added = float(str(said[0].message).partition("add ")[2].partition("°")[0])
    old, new = (own.solve().motions["follower"] for own in (design, smooth))
    assert new.at(DEGREES + added).s_mm == approx(old.at(DEGREES).s_mm, abs=0.02)
    assert load_of(smooth, "peak_torque_N_m") == approx(load_of(design, "peak_torque_N_m"), rel=0.005)
    design.save(tmp_path / "old.toml")
    assert "Angle 0 of this cam" in cli("smooth", tmp_path / "old.toml", "-o", tmp_path / "new.toml").stderr
    assert (tmp_path / "new.toml").read_text("utf-8").startswith("# Angle 0 of this cam")


@pytest.mark.parametrize(("rotation", "added"), [("ccw", 37), ("cw", 323)])
def test_a_recognised_cam_that_was_drawn_turned(tmp_path, rotation, added):
    cam = camkit.ThreeCenterDesign(rpm=600, rotation=rotation, cam={"stroke": 6, "dwell": 75, "offset": 4}).solve()
    ring = cam.parts["cam"].profile.points(0.0002) @ [1, 1j] * np.exp(1j * np.radians(37))
    np.savetxt(tmp_path / "xy.csv", np.c_[ring.real, ring.imag], "%.6f", ",", header="x,y", comments="")
    found = camkit.inspect(tmp_path / "xy.csv", rpm=600, follower="yoke", rotation=rotation)
    assert found.motions["follower"].at(DEGREES).s_mm == approx(
        cam.motions["follower"].at(DEGREES + added).s_mm, abs=1e-3
    )
    with pytest.warns(UserWarning, match=f"add {added}°"):
        smooth = found.design.with_changes({"load": LOAD | {"during": [10, 20]}}).smoothed()
    assert smooth.load.during == approx((10 + added, 20 + added))


def test_a_recognised_design_keeps_the_other_tables(examples):
    tables = {"limits.acceleration": 900, "drawing.number": "7", "tolerances.profile": 0.03, "load": LOAD}
    imported = camkit.load(examples / "imported.toml", tables)
    found = imported.solve().recognised
    assert found.kind == "three-center" and found.limits.acceleration == 900
    assert (found.drawing, found.tolerances, found.load) == (imported.drawing, imported.tolerances, imported.load)
