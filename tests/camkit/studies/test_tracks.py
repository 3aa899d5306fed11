"""Carriers as machines have them: phases, tracks that do other work, rim cams, and pattern discs."""

import re

import numpy as np
import pytest
import shapely
import tomlkit
from pytest import approx

import camkit

X = {"name": "x", "base_radius": 60, "levels": [0, 2, 1, 1]}
STOP = {"name": "stop", "role": "stop", "base_radius": 90, "levels": [0] * 11 + [6], "arc_radius": 14}
NEEDLE = {"name": "needle", "role": "needle", "base_radius": 30, "lever": 2}
FEED = {"name": "feed", "role": "feed", "base_radius": 30, "lever": 2}
DEGREES = np.arange(0.05, 360, 0.7)


def carrier(*tracks, **tables):
    keys = {
        "kind": "carrier",
        "rpm": 600,
        "ratio": 12,
        "cam": {"steps": 12, "arc_radius": 8},
        "follower": {"type": "roller", "diameter": 8, "arm": 90},
        "needle": {},
    }
    return camkit.loads(tomlkit.dumps(keys | tables | {"track": list(tracks)}))


def disc(*tracks, **tables):
    usual = {"cam": {"steps": 12, "arc_radius": 4, "form": "edge"}, "follower": {"type": "finger", "diameter": 2}}
    return carrier(*tracks, **usual | tables)


def seam(design):
    table = design.solve().table("stitches")
    return table["sewn_x_mm"] + 1j * table["sewn_y_mm"]


def codes(design):
    return {own.code for own in design.check().findings if own.severity != "note"} - {"acceleration-jump"}


@pytest.mark.parametrize("law", ["arcs", "cycloidal"])
@pytest.mark.parametrize("phase", [7, -100, 355])
def test_a_phase_delays_the_motion_and_turns_the_track(law, phase):
    plain, late = (carrier(X | own, cam={"steps": 12, "law": law}).solve() for own in ({}, {"phase": phase}))
    for name in ("s_mm", "a_m_s2"):
        assert getattr(late.motions["x"].at(DEGREES + phase), name) == approx(
            getattr(plain.motions["x"].at(DEGREES), name), abs=1e-7
        )
    before, after = (result.report.motions[0] for result in (plain, late))
    assert after.details["creep_mm"] == approx(before.details["creep_mm"], abs=1e-9)
    assert sorted((jump.step, round((jump.angle_deg - phase + 1e-7) % 360, 4)) for jump in after.jumps) == sorted(
        (jump.step, round(jump.angle_deg, 4)) for jump in before.jumps
    )
    table = late.table("x")
    assert (np.diff(table["angle_deg"]) >= 0).all() and table["s_mm"] == approx(
        late.motions["x"].at(table["angle_deg"]).s_mm, abs=1e-9
    )
    assert late.figure("x-step").axes[0].lines[0].get_xydata()[:, 1].size > 20


def test_phases_count_for_creep_and_must_keep_the_tracks_in_one_stitch():
    def with_phase(phase, **needle):
        return carrier(X, X | {"name": "y", "base_radius": 80, "phase": phase}, needle=needle)

    assert [codes(with_phase(phase)) for phase in (0, 4, 14)] == [set(), set(), {"creep"}]
    assert "out-of-step" in codes(with_phase(30, leaves_at=0)) and not with_phase(30, leaves_at=0).check().ok
    assert "out-of-step" in codes(with_phase(-30).with_changes({"needle": None}))


def test_a_stop_track_has_no_creep_and_does_not_time_the_needle():
    alone, both = carrier(X).check(), carrier(X, STOP, limits={"move_share": 0.3, "creep": 0}).check()
    assert both.ok and both.parameters["needle_leaves_at_deg"] == alone.parameters["needle_leaves_at_deg"]
    assert both.motions[1].details["move_share"] > 0.3 and "creep_mm" not in both.motions[1].details
    assert codes(carrier(X, STOP | {"role": "cloth"}, limits={"move_share": 0.3})) == {"move-too-long"}
    assert codes(carrier(STOP)) == {"unused-key"}


def rim_wall(result):
    cam = result.parts["cam"]
    (groove,) = cam.grooves.values()
    return shapely.LinearRing(cam.profile.points(1e-5)).distance(shapely.LinearRing(groove.outer.points(1e-5)))


def test_the_wall_to_a_rim_cam_is_measured_where_it_is_thinnest():
    # The groove is highest where the rim is, so their least and greatest radii overlap.
    groove = X | {"levels": [0] * 9 + [0, 3, 3], "base_radius": 60}
    rim = STOP | {"rim": True, "base_radius": 69, "levels": [0] * 9 + [4, 4, 4], "arc_radius": 8, "phase": 15}
    result = carrier(groove, rim).solve()
    (finding,) = (own for own in result.report.findings if own.code == "thin-wall")
    assert float(re.search(r"only ([\d.]+) mm", finding.message)[1]) == approx(rim_wall(result), abs=0.002)
    assert "Raise the base_radius of stop by 0.5" in finding.message
    assert "groove-breaks-through" in codes(carrier(groove, rim | {"phase": 100}))
    assert "groove-breaks-through" in codes(carrier(groove, rim | {"base_radius": 40}))


@pytest.mark.parametrize("sized", [("stop",), ("x", "stop")])
def test_auto_puts_the_rim_outside_the_groove(sized):
    design = carrier(STOP | {"rim": True}, X, limits={"min_wall": 3, "move_share": 0.25})
    result = design.with_changes({f"track.{name}.base_radius": "auto" for name in sized}).solve()
    assert result.report.ok and rim_wall(result) == approx(3, abs=0.003)


def test_a_bartack_has_its_stay_and_tie_off_stitches(examples):
    table = (
        camkit.load(examples / "carrier-bartack.toml", {"pattern.stay": 5, "pattern.tie_off": 3})
        .solve()
        .table("stitches")
    )
    points = table["x_mm"] + 1j * table["y_mm"]
    assert points[:5] == approx([-8, -4.8, -1.6, 1.6, 4.8]) and points[-3:] == approx([-7.4, -6.8, -7.4])
    assert np.abs(points[5:-3].imag) == approx(1.25) and points[[5, -4]].real == approx([8, -8])


@pytest.mark.parametrize(
    ("pattern", "across"),
    [
        ({"type": "zigzag"}, [0, 4]),
        ({"type": "zigzag", "stitches": 4}, [0, 2, 4, 2]),
        ({"type": "Blind stitch"}, [0, 0, 0, 0, 0, 4]),
        ({"type": "scallop", "stitches": 4}, [0, 8**0.5, 4, 8**0.5]),
    ],
)
def test_a_built_in_seam_advances(pattern, across):
    design = disc(NEEDLE, pattern=pattern | {"width": 4, "stitch_length": 1.5})
    assert seam(design) == approx(1.5 * np.arange(13) + 1j * np.resize(across, 13), abs=1e-5)
    assert list(design.solve().parts) == ["cam"]


def test_a_feed_spreads_a_scallop_evenly():
    result = disc(NEEDLE, FEED, pattern={"type": "scallop", "width": 4, "stitch_length": 1.5}).solve()
    points = seam(result.design)
    assert np.abs(np.diff(points)) == approx(np.abs(points[1]), rel=0.002) and points[-1] == approx(18, abs=1e-4)
    assert list(result.parts) == ["cam-needle", "cam-feed"]
    assert result.report.parameters["volume_mm3"] == approx(
        10 * sum(shapely.Polygon(part.profile.points(1e-5)).area for part in result.parts.values()), rel=1e-5
    )


@pytest.mark.parametrize("text", ["x,y\n0,0\n2,1\n1,3\n3,0\n", "dx;dy\n2;1\n-1;2\n2;-3\n"])
def test_a_seam_comes_from_positions_or_moves(tmp_path, text):
    (tmp_path / "seam.csv").write_text(text)
    points = seam(disc(NEEDLE | {"lever": -2}, FEED, pattern={"file": str(tmp_path / "seam.csv")}))
    assert points[:5] == approx([0, 2 + 1j, 1 + 3j, 3, 5 + 1j], abs=1e-5) and points[-1] == approx(12, abs=1e-4)


@pytest.mark.parametrize("needle", [None, {}, {"leaves_at": 20}])
def test_typed_levels_have_a_preview(needle):
    swinging, feeding = NEEDLE | {"levels": [0, 1, 2]}, FEED | {"levels": [1, 1, -0.5]}
    both = disc(swinging, feeding).with_changes({"needle": needle})
    assert seam(both)[:5] == approx([0, 2 + 2j, 4 + 4j, 3, 5 + 2j], abs=0.06) and "stitches" in both.solve().figures
    dialled = disc(swinging).with_changes({"cam.stitch_length": 3, "needle": needle})
    assert seam(dialled)[:3] == approx([0, 3 + 2j, 6 + 4j], abs=0.06) and not codes(dialled)
    clamp = carrier(X | {"lever": 2}, X | {"name": "y", "base_radius": 80}).with_changes({"needle": needle})
    assert seam(clamp)[:3] == approx([0, 4 + 2j, 2 + 1j], abs=0.06)


def test_a_feed_that_changes_while_it_works_is_found_and_auto_avoids_it():
    feeding = FEED | {"levels": [0, 1.5]}
    report = disc(NEEDLE | {"levels": [0, 1]}, feeding | {"phase": 0}).check()
    assert "the stitch length changes by 3 mm while the feed works" in str(report)
    sized = disc(NEEDLE | {"levels": [0, 1]}, feeding | {"base_radius": "auto"}, limits={"creep": 0.005}).check()
    assert sized.ok and max(own.details["creep_mm"] for own in sized.motions) == approx(0.005, abs=1e-4)


def test_a_finger_moves_as_a_roller_but_has_no_life():
    finger = disc(NEEDLE | {"levels": [0, 1]}, load={"mass": 0.01, "preload": 5})
    roller = finger.with_changes({"follower.type": "roller"}).check()
    assert finger.check().motions == roller.motions
    assert "roller life" in roller.caveat and "roller life" not in finger.check().caveat


ZIGZAG = {"type": "zigzag", "width": 4, "stitch_length": 2}


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: disc(NEEDLE, pattern={"points": [[0, 0], [1, 2], [2, 1]]}), "the needle does not come back: point 3"),
        (
            lambda: disc(NEEDLE, pattern={"points": [[0, 0], [1, 2], [3, 0]]}),
            "advance by 1 mm to 2 mm, but no track sets",
        ),
        (lambda: disc(FEED, pattern={"points": [[0, 0], [1, 2], [3, 0]]}), 'no track has role = "needle"'),
        (lambda: disc(NEEDLE, pattern=ZIGZAG | {"stitches": 3}), "Use pattern.stitches = 2 or 4 or 6 or 12"),
        (lambda: disc(NEEDLE, pattern=ZIGZAG | {"length": 3}), "length does not apply to a zigzag"),
        (lambda: disc({"name": "y", "base_radius": 30}, pattern=ZIGZAG), 'Give a [[track]] role = "needle"'),
        (lambda: disc(NEEDLE, NEEDLE | {"name": "b"}, pattern=ZIGZAG), 'track[1].role = "needle" repeats'),
        (lambda: disc(X, NEEDLE | {"levels": [0]}), "clashes with the tracks named x or y"),
        (lambda: disc(X, load={"mass": 1, "rating": 500}), "is a roller's, and this follower has none"),
        (lambda: carrier(X, follower={"type": "finger", "diameter": 2}), 'Give a [follower] with type = "roller"'),
        (lambda: carrier(STOP | {"rim": True}), "is for a disc with grooves beside it"),
        (lambda: carrier(X | {"rim": True}, STOP | {"rim": True}), "a disc has one rim"),
        (lambda: carrier(X, STOP | {"rim": True}, body={"diameter": 200}), "body.diameter clashes with track[1].rim"),
        (
            lambda: carrier(STOP, pattern={"type": "bartack", "length": 9, "width": 2, "stay": 7, "tie_off": 2}),
            "A bartack with those stitches needs 13 or more",
        ),
    ],
)
def test_bad_tracks_are_explained(make, words):
    with pytest.raises(camkit.DesignError, match=re.escape(words)):
        make().check()


def test_the_cloths_load_does_not_hold_a_stop_roller_down():
    design = carrier(X, STOP | {"rim": True}, load={"mass": 0.2, "force": 50})
    report = design.check()
    assert [own["motion"] for own in report.details["loads"]] == ["x"]
    assert {"what": "the forces on track stop", "needs": "[track.load]"} in report.unchecked
    assert "lift-off" in codes(design.with_changes({"track.stop.load": {"mass": 0.1}}))
    sprung = design.with_changes({"track.stop.load": {"mass": 0.1, "preload": 7}, "load": None}).check()
    (own,) = sprung.details["loads"]
    assert sprung.ok and own["motion"] == "stop" and own["min_force_N"] < 7 < own["max_force_N"] < 20
    assert "unused-key" in codes(carrier(X | {"load": {"mass": 1}}, load={"mass": 2}))


def test_creep_on_the_diagonal_and_play_are_said():
    pair = (
        {"name": name, "base_radius": "auto", "levels": [0, 2], "face": face}
        for name, face in (("x", "top"), ("y", "bottom"))
    )
    design = carrier(
        *pair, needle={"in_cloth": 280}, limits={"creep": 0.2}, cam={"steps": 12, "arc_radius": 8, "clearance": 0.1}
    )
    (note,) = (own.message for own in design.check().findings if own.code == "diagonal-creep")
    assert "move the cloth 0.283 mm" in note and "limits.creep = 0.14." in note
    assert "play besides" in str(design.check())


def test_the_needle_is_timed_for_the_feed_too():
    feeding = FEED | {"levels": [0, 1.5], "base_radius": 22}
    assert "creep" not in codes(disc(feeding)) | codes(disc(NEEDLE | {"levels": [0, 0.05]}, feeding))


def test_the_cure_for_creep_names_a_given_move_angle():
    assert "a smaller move_angle" in str(
        carrier(X | {"move_angle": 29}, cam={"steps": 12, "law": "cycloidal"}, needle={"in_cloth": 250}).check()
    )


def test_smoothing_keeps_a_fingers_moves_as_long():
    design = disc(NEEDLE | {"levels": [0, 2]})
    before, after = design.check().motions[0], design.smoothed().check().motions[0]
    assert not after.jumps and after.details["move_angle_deg"] == approx(before.details["move_angle_deg"], abs=0.01)
