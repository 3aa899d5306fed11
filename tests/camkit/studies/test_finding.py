"""Which contour of a drawing is the cam, and where its axis and its bore are."""

import cmath
import math
import pickle
import re
from collections import Counter

import numpy as np
import pytest
from pytest import approx

import camkit
from sketching import (
    Sketch,
    as_chords,
    belt,
    beside,
    box,
    circle,
    double_d,
    find,
    flatted,
    lobe,
    moved,
    outcome,
    polar,
    polygon,
    region,
    regular,
    slotted,
    splined,
)

AWAY = 100 + 50j
LOBE, ECCENTRIC = lobe(2), circle(20, 6)
OVAL = polar(lambda a: 30 + 4 * np.cos(np.radians(a)) + np.sin(np.radians(2 * a)), 2)


@pytest.fixture
def sketch():
    return Sketch(AWAY, cmath.rect(1, 0.4))


def with_bore(sketch, outline=LOBE):
    sketch.outline(outline)
    sketch.circle(4)
    return sketch


def assert_is(found, *outlines, axis=AWAY, doubts=0):
    areas = [loop.area for loops in found.walls.values() for loop in loops]
    assert areas == approx([region(outline).area for outline in outlines], rel=5e-4)
    assert found.axis == approx(axis, abs=0.002)
    assert len([remark for remark in found.remarks if remark.is_doubt]) == doubts, found.remarks


def said(found):
    return " ".join(remark.message for remark in found.remarks)


def refusal(path, **keys):
    with pytest.raises(camkit.DesignError) as caught:
        find(path, **keys)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def solved(path, **tables):
    follower = {"type": "roller", "diameter": 10}
    return camkit.ImportedDesign(rpm=600, follower=follower, cam={"file": str(path)}, **tables).solve()


def warnings_of(result):
    return [finding.code for finding in result.report.findings if finding.severity != "note"]


@pytest.mark.parametrize("profile", [LOBE, ECCENTRIC])
@pytest.mark.parametrize(
    ("bore", "diameter", "shape"),
    [
        (regular(4, 6), 4 * math.sqrt(3), "hexagonal"),
        (regular(4, 4), 4 * math.sqrt(2), "square"),
        (double_d(5, 6), 6, "double-D"),
        (as_chords(double_d(5, 6), 6), 6, "double-D"),
        (splined(4, 7), 8, "splined"),
        (regular(4, 12), 8, None),
        (as_chords(slotted(5, 3, 6.4), 10), 10, None),
        (as_chords(flatted(5, 1), 10), 10, None),
    ],
)
def test_a_bore_of_any_shape_gives_the_axis_and_is_not_the_cam(tmp_path, sketch, profile, bore, diameter, shape):
    sketch.outline(profile)
    sketch.loose(bore)
    sketch.circle(1.5, -10)
    found = find(sketch.save(tmp_path))
    assert_is(found, profile)
    assert (found.bore, found.shaped_bore) == (approx(diameter, abs=0.003), shape)
    assert [abs(hole.center) for hole in found.holes] == approx([10], abs=0.002)


@pytest.mark.parametrize("manner", ["outline", "rectangle", "three lines"])
def test_a_keyway_however_it_is_drawn(tmp_path, sketch, manner):
    sketch.outline(ECCENTRIC)
    sketch.circle(7, 16)  # larger than the bore
    keyed = slotted(5, 3, 6.4)
    if manner == "outline":
        sketch.outline(keyed)
    else:
        sketch.circle(5)
        sketch.loose(*(box(-1.5j, 6.4 + 1.5j), True) if manner == "rectangle" else ([*keyed[1:], keyed[0]], False))
    found = find(sketch.save(tmp_path))
    assert_is(found, ECCENTRIC)
    assert (found.bore, found.keyway.width, found.keyway.depth, found.keyway.angle) == approx((10, 3, 1.4, 0.4))


def test_a_part_keeps_a_flat_and_warns_of_a_hexagon(tmp_path, sketch):
    sketch.outline(ECCENTRIC)
    bore = sketch.outline(flatted(5, 1))
    path = sketch.save(tmp_path)
    for body in ({}, {"step": {"diameter": 14, "depth": 2}}):
        result = solved(path, body=body)
        assert tuple(result.study.blank.flat) == approx((1, 0.4)) and not warnings_of(result)
    assert solved(path).study.part.volume == approx(10 * (400 * math.pi - region(flatted(5, 1)).area), rel=1e-5)
    assert warnings_of(solved(path, body={"bore": 10})) == ["overruled-key"]
    sketch.space.delete_entity(bore)
    sketch.outline(regular(4, 6))
    result = solved(sketch.save(tmp_path))
    assert result.report.motions[0].stroke_mm == approx(12) and warnings_of(result) == ["shaped-bore"]
    assert not warnings_of(solved(path, body={"bore": 8}))


@pytest.mark.parametrize("cut", [box(-5.5 - 1j, 5.5 + 1j), circle(1, 4)])
def test_a_bore_that_is_cut_into_is_not_built_round_in_silence(tmp_path, sketch, cut):
    with_bore(sketch, ECCENTRIC).outline(cut)
    found = find(sketch.save(tmp_path))
    assert found.axis == approx(AWAY) and (found.bore, found.shaped_bore) == (8, "notched")


def test_a_yoke_round_an_eccentric_is_no_cam(tmp_path, sketch):
    with_bore(sketch, ECCENTRIC).outline(beside(box(-35 - 18j, 35 + 18j), 2))
    assert_is(find(sketch.save(tmp_path)), ECCENTRIC)


def test_a_mark_in_an_eccentric_is_left_out_with_a_word(tmp_path, sketch):
    with_bore(sketch, ECCENTRIC).outline(polygon([12 + 3j, 18, 12 - 3j]))
    found = find(sketch.save(tmp_path))
    assert_is(found, ECCENTRIC)
    assert found.bore == 8 and "1 pocket or mark" in said(found)


@pytest.mark.parametrize("draw", ["outline", "loose"])
@pytest.mark.parametrize("profile", [LOBE, belt(25, 10, 25), OVAL])
def test_a_base_circle_gives_the_axis_but_is_no_bore(tmp_path, sketch, profile, draw):
    radius = min(abs(point) for point, _ in profile)
    getattr(sketch, draw)(profile)
    getattr(sketch, draw)(circle(radius) if profile is not LOBE else regular(25, 180))
    found = find(sketch.save(tmp_path))
    assert_is(found, profile, doubts=int(profile is OVAL))
    assert found.bore is None


@pytest.mark.parametrize("sign", ["dwell", "cross", "point", "bolts"])
def test_the_axis_of_a_cam_with_no_bore(tmp_path, sketch, sign):
    profile = LOBE if sign == "dwell" else OVAL
    sketch.outline(profile)
    if sign != "dwell":
        assert "--center" in refusal(sketch.save(tmp_path))
        assert_is(find(sketch.save(tmp_path), center=(100, 50)), profile)
    if sign == "cross":
        sketch.cross(0j, 40, linetype="Ось")
    if sign == "point":
        sketch.space.add_point(sketch.at(0j))
    for turn in range(3) if sign == "bolts" else ():
        sketch.circle(2, cmath.rect(15, turn * math.tau / 3))
    found = find(sketch.save(tmp_path))
    assert_is(found, profile, doubts=int(sign == "point"))
    assert found.bore is None and "No bore is seen" in said(found)


def test_two_like_holes_are_asked_about_and_unlike_ones_doubted(tmp_path, sketch):
    other = with_bore(sketch, ECCENTRIC).circle(4, 13 + 6j)
    assert "the axis may be at" in refusal(sketch.save(tmp_path))
    assert_is(find(sketch.save(tmp_path), center=(100, 50)), ECCENTRIC)
    other.dxf.radius = 2.8
    assert_is(find(sketch.save(tmp_path)), ECCENTRIC, doubts=1)
    assert "0.5 mm off the centre" in said(find(sketch.save(tmp_path), center=(100.5, 50)))


def test_a_large_hole_that_may_save_weight_is_doubted(tmp_path, sketch):
    with_bore(sketch, circle(32, 19)).circle(10, 28)
    (doubt,) = (remark for remark in find(sketch.save(tmp_path)).remarks if remark.is_doubt)
    assert "may instead be at [100, 50]" in doubt.message


def test_a_notched_disc_is_a_cam(tmp_path, sketch):
    disc = slotted(30, 4, 27)
    assert_is(find(with_bore(sketch, disc).save(tmp_path)), disc)
    sketch.circle(40)
    assert_is(find(sketch.save(tmp_path)), disc)


def test_an_axis_may_lie_in_a_slot_that_is_open_to_the_outside(tmp_path, sketch):
    (mouth, bulge), (other_mouth, _), *_ = moved(slotted(40, 8, 0), -10)
    outline = [(mouth, bulge), (other_mouth, 0), (-4j, -1), (4j, 0)]
    sketch.outline(outline)
    found = find(sketch.save(tmp_path), center=(100, 50))
    assert_is(found, outline)
    assert "open to the outside" in said(found)
    assert "lies outside the profile" in refusal(sketch.save(tmp_path), center=(200, 50))


def test_a_round_groove_in_a_round_disc(tmp_path, sketch):
    walls = circle(20, 5), circle(30, 5)
    with_bore(sketch, walls[0]).outline(walls[1])
    assert "3 contours" in refusal(sketch.save(tmp_path))  # or an eccentric in its strap
    sketch.circle(50)
    sketch.circle(2, -40)
    found = find(sketch.save(tmp_path))
    assert_is(found, *walls)
    assert (found.rim, found.bore, len(found.holes)) == (approx(50), 8, 1)


def test_lines_beside_a_profile_are_no_groove(tmp_path, sketch):
    with_bore(sketch).outline(beside(LOBE, 5))
    assert_is(find(sketch.save(tmp_path), roller=5), LOBE, beside(LOBE, 5))
    assert_is(find(sketch.save(tmp_path), roller=10), LOBE)
    sketch.outline(beside(LOBE, 10))
    assert_is(find(sketch.save(tmp_path), roller=10), LOBE, beside(LOBE, 10))
    chamfered = with_bore(Sketch(AWAY))
    chamfered.outline(beside(LOBE, 0.5))
    assert_is(find(chamfered.save(tmp_path)), beside(LOBE, 0.5))


def test_lines_that_touch_the_profile_leave_it_whole(tmp_path, sketch):
    sketch.loose(LOBE)
    sketch.circle(4)
    for point, _ in LOBE[::15]:
        sketch.line(0j, point)
    sketch.line(LOBE[7][0], LOBE[100][0])
    assert_is(find(sketch.save(tmp_path)), LOBE)
    first, last = LOBE[20][0], LOBE[160][0]
    sketch.loose(polygon([first, 40 + 1j * first.imag, 40 + 1j * last.imag, last]), close=False)
    found = find(sketch.save(tmp_path))  # as a dimension's lines do, or a tooth
    assert_is(found, LOBE, doubts=1)
    assert "leaves the profile" in said(found)


def test_circles_that_were_never_trimmed(tmp_path, sketch):
    outline = belt(25, 10, 25)
    for radius, center in ((25, 0), (10, 25), (4, 0)):
        sketch.circle(radius, center)
    sketch.line(outline[1][0], outline[2][0])
    sketch.line(outline[3][0], outline[0][0])
    found = find(sketch.save(tmp_path))
    assert_is(found, outline)
    assert found.bore == 8 and not found.holes


def test_copies_are_one_contour_but_a_revision_is_another(tmp_path, sketch):
    outline = belt(25, 10, 25)
    with_bore(sketch, as_chords(outline, 4)).loose(outline, layer="CUT")
    sketch.hatch(as_chords(outline, 3))
    found = find(sketch.save(tmp_path))
    assert_is(found, outline)
    assert len(found.walls["follower"][0].edges) == 4
    sketch.outline(belt(25, 10, 25.2), layer="NEW")
    assert "2 contours" in refusal(sketch.save(tmp_path))


def test_what_stands_beside_a_cam_is_no_cam(tmp_path):
    sketch = with_bore(Sketch(AWAY))
    sketch.outline(moved(belt(8, 5, 70), 60j))
    for radius, center in ((4, 60j), (2, 70 + 60j), (5, -38), (2, -38), (3, 150 - 80j), (1.5, 150 - 80j)):
        sketch.circle(radius, center)
    for corner, opposite in ((-90 - 90j, 190 + 110j), (100 - 90j, 190 - 60j), (60 - 30j, 70 + 30j)):
        sketch.loose(box(corner, opposite))
    sketch.outline(beside(LOBE, 5), linetype="Ось")
    sketch.circle(2, 15)
    found = pickle.loads(pickle.dumps(find(sketch.save(tmp_path))))
    assert_is(found, LOBE)
    drawn = {own.role: own.points[np.isfinite(own.points)] for own in found.drawn}
    assert set(drawn) == {"profile", "bore", "hole", "construction", "frame", "other"}
    assert np.abs(drawn["bore"]) == approx(4) and np.abs(drawn["hole"] - 15) == approx(2)


@pytest.mark.parametrize(("shift", "flags"), [(90, "--contour --layer --center"), (0, "--contour --layer")])
def test_several_cams_are_listed_and_each_flag_that_is_advised_works(tmp_path, shift, flags):
    sketch, second = with_bore(Sketch(AWAY)), moved(belt(20, 8, 22), shift)
    sketch.outline(second, layer="Выпуск")
    sketch.circle(4, shift)
    path = sketch.save(tmp_path)
    message = refusal(path)
    assert re.findall(r"--\w+", message) == flags.split()
    (number,) = re.findall(rf'\((\d)\) an outline 50 mm across on layer "Выпуск", about \[{100 + shift}, 50\]', message)
    keys = {"--contour": {"contour": int(number)}, "--layer": {"layer": "выпуск"}, "--center": {"center": (190, 50)}}
    for flag in flags.split():
        assert_is(find(path, **keys[flag]), second, axis=AWAY + shift)
    assert_is(find(path, contour=3 - int(number)), LOBE)
    assert "has no contour 3" in refusal(path, contour=3)


@pytest.mark.parametrize("inner", [regular(4, 6), slotted(5, 3, 6.4), circle(4), moved(LOBE, 0, 0.4)])
@pytest.mark.parametrize("missing", [1, 60])
def test_a_profile_with_a_gap_never_lets_an_inner_contour_be_run(tmp_path, sketch, inner, missing):
    sketch.outline(inner)
    sketch.outline(LOBE[missing - 1 :], close=False)
    message = refusal(sketch.save(tmp_path))
    assert ("2 contours" if len(inner) > 6 else f"gap of {abs(LOBE[missing - 1][0] - LOBE[-1][0]):.3g} mm") in message


def test_the_tolerance_that_is_advised_closes_gaps_without_corners(tmp_path):
    sketch = Sketch()
    sketch.circle(4)
    nose, _, base, _ = sketch.loose(belt(25, 10, 25))
    nose.dxf.end_angle -= 0.2
    base.dxf.start_angle += 0.3
    path = sketch.save(tmp_path)
    message = refusal(path)
    assert "gap of 0.131 mm at [15, 20], and 1 more" in message
    tolerance = float(re.search(r"--tolerance ([\d.]+)", message)[1])
    report = camkit.inspect(path, rpm=600, follower="flat", tolerance=tolerance).report
    codes = {finding.code for finding in report.findings}
    assert report.motions[0].stroke_mm == approx(10) and "gap-closed" in codes
    walls = find(path, tolerance=tolerance).walls["follower"]
    assert len(walls[0].edges) == 4 and np.abs(walls[0].turns).max() < 0.05


def test_a_table_has_no_contour_to_choose(examples):
    design = camkit.load(examples / "imported.toml", {"cam.contour": 1})
    assert any("cam.contour has no effect" in finding.message for finding in design.check().findings)


def test_disguised_cams_are_found_or_doubted_and_never_wrong_in_silence(tmp_path):
    outcomes = {seed: outcome(seed, tmp_path) for seed in range(100)}
    assert {seed: own for seed, own in outcomes.items() if own[0] == "wrong"} == {}
    whole = Counter(verdict for verdict, told, _ in outcomes.values() if "gap" not in told)
    assert whole["right"] >= 0.9 * whole.total() > 60
