"""Where a drawing can be read in another way, that way is offered, and works."""

import re

import numpy as np
import pytest
from pytest import approx

import camkit
from sketching import Sketch, belt, beside, box, find, lobe, moved, polar, polygon, region

AWAY = 100 + 50j
CAM = belt(20, 10, 18)
ROUNDED = [
    (turn * corner, bulge) for turn in (1, 1j, -1, -1j) for corner, bulge in ((20 - 15j, 0), (20 + 15j, 0.41421356))
]


def drawn(*outlines):
    sketch = Sketch(AWAY)
    for outline in outlines:
        sketch.outline(outline)
    sketch.circle(4)
    return sketch


def doubts(found):
    return " ".join(remark.message for remark in found.remarks if remark.is_doubt)


def areas(found):
    return [loop.area for loops in found.walls.values() for loop in loops]


def findings(path, **options):
    return {own.code: own for own in camkit.inspect(path, rpm=600, **options).report.findings}


@pytest.mark.parametrize("square", [ROUNDED, box(-15 - 15j, 15 + 15j)])
def test_a_square_cam_beside_another_is_listed(tmp_path, square):
    sketch = drawn(CAM, moved(square, -70))
    assert not doubts(find(sketch.save(tmp_path)))
    sketch.circle(3, -70)
    found = find(path := sketch.save(tmp_path))
    (number,) = re.findall(r"Passed over: \((\d)\) an outline .* about \[30, 50\]", doubts(found))
    assert "other cam" in {own.role for own in found.drawn}
    assert areas(find(path, contour=int(number))) == approx([region(square).area], rel=1e-4)


@pytest.mark.parametrize(("layer", "roller", "is_doubt"), [("0", 10, False), ("Pitch", 10, False), ("Pitch", 6, True)])
def test_a_pitch_curve_within_a_blank(tmp_path, layer, roller, is_doubt):
    sketch = drawn(CAM)
    sketch.outline(beside(CAM, 5), layer=layer)
    sketch.circle(50)
    found = find(sketch.save(tmp_path), roller)
    assert areas(found) == approx([region(CAM).area], rel=1e-4) and bool(doubts(found)) == is_doubt
    assert any("pitch curve of a roller of 10 mm" in remark.message for remark in found.remarks)


@pytest.mark.parametrize("has_rim", [False, True])
@pytest.mark.parametrize(("diameter", "code"), [(10, "cannot-follow"), (None, "cannot-follow"), (2, "groove-play")])
def test_lines_that_do_not_suit_the_follower_are_offered_alone(tmp_path, has_rim, diameter, code):
    walls = CAM, belt(23, 13, 18)
    sketch = drawn(*walls)
    if has_rim:
        sketch.circle(50)
    path, follower = sketch.save(tmp_path), {"follower": "roller" if diameter else "flat", "diameter": diameter}
    numbers = re.findall(r"--contour (\d)", findings(path, **follower)[code].message)
    for number, wall in zip(map(int, numbers), walls, strict=True):
        assert areas(find(path, diameter, contour=number)) == approx([region(wall).area], rel=1e-4)
        assert camkit.inspect(path, rpm=600, contour=number, **follower).report.motions[0].stroke_mm == approx(8)
    assert code not in findings(path, follower="roller", diameter=2.8)


@pytest.mark.parametrize("has_lines", [False, True])
def test_a_bore_that_misses_the_base_circles_centre_offers_that(tmp_path, has_lines):
    sketch = Sketch(AWAY)
    sketch.outline(CAM)
    sketch.circle(4, 0.4)
    if has_lines:
        sketch.cross(0j, 35, linetype="Ось")
    found = find(sketch.save(tmp_path))
    assert found.axis == approx(AWAY + 0.4) and "may instead be at [100, 50]" in doubts(found)


@pytest.mark.parametrize("profile", [CAM, lobe(2), lobe(2, half=120), lobe(2, half=160)])
def test_an_origin_that_lies_in_the_profile_by_chance(tmp_path, profile):
    sketch = Sketch(3 - 4j)
    sketch.outline(profile)
    found = find(sketch.save(tmp_path))
    offered = [complex(float(x), float(y)) for x, y in re.findall(r"\[(\S+), (\S+)\]", doubts(found))]
    assert min(abs(point - (3 - 4j)) for point in (found.axis, *offered)) < 0.02


def test_a_step_and_a_corner_are_named_with_their_angles(tmp_path):
    snail = [*polar(lambda degrees: 20 + degrees / 45, 4), (28 + 0j, 0.0)]
    path = drawn(moved(snail, factor=np.exp(0.5j))).save(tmp_path)
    for rotation in ("cw", "ccw"):
        step = findings(path, follower="knife", rotation=rotation)["cannot-follow"]
        assert f"a step at {step.angle_deg:.2f}°" in step.message
    path = drawn(polygon(20 * np.exp(1j * (0.2 + np.radians([0, 72, 144, 216, 288]))))).save(tmp_path)
    corner = findings(path, follower="roller", diameter=10)["corner"]
    assert f"on one at {corner.angle_deg:.2f}°" in corner.message


def test_lobes_on_two_layers_that_share_a_base_circle(tmp_path):
    sketch, lobes = drawn(), {"INLET": belt(20, 10, 18), "EXHAUST": moved(belt(20, 10, 16), 0, -1)}
    sketch.circle(20)
    for layer, outline in lobes.items():
        sketch.loose([outline[3], *outline[:3]], close=False, layer=layer)
    path = sketch.save(tmp_path)
    assert "--layer" in doubts(find(path))
    for layer, outline in lobes.items():
        found = find(path, layer=layer)
        assert areas(found) == approx([region(outline).area], rel=1e-4) and not doubts(found)


def test_a_lone_profile_on_a_pitch_layer(tmp_path):
    (sketch := drawn()).outline(CAM, layer="PITCH")
    assert "--follower knife" in doubts(find(sketch.save(tmp_path), 10)) and not doubts(find(sketch.save(tmp_path)))


def test_a_groove_with_chamfers(tmp_path):
    sketch = drawn(CAM, *(beside(CAM, distance) for distance in (0.5, 10.5, 11)))
    sketch.circle(50)
    found = find(sketch.save(tmp_path), 10)
    assert areas(found) == approx([region(beside(CAM, own)).area for own in (0.5, 10.5)], rel=1e-4)
    assert not doubts(found)


@pytest.mark.parametrize("has_bore", [False, True])
def test_a_profile_within_a_circle_may_be_an_internal_cam(tmp_path, has_bore):
    sketch = drawn() if has_bore else Sketch()
    sketch.outline(CAM)
    sketch.circle(50)
    (remark,) = (own for own in find(sketch.save(tmp_path)).remarks if "internal cams" in own.message)
    assert remark.is_doubt != has_bore
