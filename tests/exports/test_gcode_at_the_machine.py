"""Programs as LinuxCNC runs them, on a blank that is clamped as their own comments say."""

import re

import numpy as np
import pytest
import shapely
from pytest import approx

import camkit
from camcore.geometry.contour import Contour
from camcore.units import MILLIMETRES
from camkit.studies.machining.laps import Cutter
from linkages.parts.booleans import combined, rectangle
from proof.milling import Shop, comments, interpreted, minutes, read_moves
from proof.outlines import read_dxf

# For each example that has a flat part: a cutter that fits it, and any change that it needs.
CUTTERS = {
    "cam-lever-slide": (3, {"parts": {}}),
    "carrier-bartack": (8, {}),
    "carrier-multistep": (10, {}),
    "carrier-tiers": (10, {}),
    "feed-1022m": (1.2, {}),
    "four-bar": (1, {"parts": {}}),
    "imported": (4, {}),
    "part-fork": (4, {}),
    "part-link": (4, {}),
    "part-rack": (2, {}),
    "part-rocker": (1, {"part.arms.1.z": 0, "part.hub_length": None}),
    "part-rod": (4, {}),
    "part-slider": (3, {}),
    "plate-conjugate": (8, {}),
    "plate-groove": (10, {}),
    "plate-mounted": (4, {}),
    "plate-rocker": (8, {}),
    "plate-roller": (6, {}),
    "three-center-fork": (3, {"body.hub": None}),
    "three-center-m1": (3, {}),
    "three-center-m2": (2, {}),
    "three-center-m3": (2, {}),
}
CONTROLLERS = None, "linuxcnc", "grbl", "fanuc"


def machining(cutter):
    return {"cutter": cutter, "feed": 300, "plunge": 60, "speed": 8000, "depth": 4}


def swept(rs274, result, path):
    """The hub lies upward in a cam's main program."""
    hub, moves = getattr(getattr(result.design, "body", None), "hub", None), interpreted(rs274, path)
    shop = Shop(path, (hub.diameter / 2, hub.length) if hub and path.stem in ("cam", "cam-return") else (0, 0))
    return shop.run(moves, result.design.machining.depth), moves


@pytest.fixture
def milled(rs274, programs, examples, tmp_path):
    def mill(name, keys):
        result = programs(camkit.load(examples / f"{name}.toml", keys), tmp_path)
        return *swept(rs274, result, tmp_path / result.report.details["programs"][0]["file"]), result.report

    return mill


def test_each_example_with_a_program_is_run_here(examples):
    """The one for four axes is run in tests/proof/test_barrel.py."""
    milled = {path.stem for path in examples.glob("*.toml") if "[machining]" in path.read_text("utf-8")}
    assert milled - set(CUTTERS) == {"barrel-pusher"}


@pytest.mark.parametrize(("row", "name"), list(enumerate(CUTTERS)), ids=list(CUTTERS))
def test_nothing_flies_or_crashes(rs274, programs, examples, tmp_path, row, name):
    cutter, keys = CUTTERS[name]
    design = camkit.load(examples / f"{name}.toml", keys)
    if not design.machining:
        design = design.with_changes({"machining": machining(cutter) | {"controller": CONTROLLERS[row % 4]}})
    result = programs(design, tmp_path)
    assert result.report.details["programs"]
    for program in result.report.details["programs"]:
        (_, moves), own = swept(rs274, result, tmp_path / program["file"]), read_moves(tmp_path / program["file"])
        assert np.abs(np.subtract(*([move.points[-1] for move in each] for each in (moves, own)))).max() < 1e-4
        assert minutes(moves) == approx(program["time_min"], rel=1e-3)


@pytest.mark.parametrize("bore", [6, 6.03, 6.3, 12.2, 13, 16, 22.5, 31])
def test_no_bore_leaves_a_slug(milled, bore):
    shop, _, _ = milled("plate-roller", {"body.bore": bore, "body.keyway": False, "machining.depth": 6, "load": None})
    assert shop.heights[np.abs(shop.points) < bore / 2 - 0.1].max() == approx(-12.3)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("plate-roller", {"body": {"thickness": 12}}),
        ("plate-roller", {"machining.tabs": True}),
        ("three-center-m1", {"body.bore": None, "machining": machining(8)}),
        ("three-center-m1", {"machining": machining(3), "body.bore": 4.5}),
        ("part-rack", {"part.bore": 0, "machining": machining(2)}),
    ],
)
def test_a_part_that_takes_no_clamp_keeps_tabs(milled, tmp_path, name, keys):
    shop, moves, report = milled(name, keys)
    assert not moves[-1].pauses and report.details["programs"][0]["held_by"] == "tabs"
    assert any("tabs" in finding.message for finding in report.findings)
    # Only the tabs are left on the way round.
    ring = read_dxf(next(tmp_path.glob("*.dxf")))[0].points(20)
    way_round = shapely.MultiPoint(np.column_stack([ring.real, ring.imag])).convex_hull.buffer(shop.radius).exterior
    heights = [shop.height_at(complex(*point)) for point in shapely.get_coordinates(way_round.segmentize(0.2))]
    assert 0.5 < max(heights) + shop.thickness <= 2 and np.mean(np.array(heights) < -shop.thickness) > 0.5


def test_a_d_shaped_bore_and_blind_holes_are_cut_to_their_floors(milled):
    holes = [
        {"diameter": 9, "at": [0, 30], "depth": 5},
        {"diameter": 7, "at": [25, -5], "counterbore": {"diameter": 11, "depth": 4}},
        {"thread": "M4", "at": [-25, 0]},
    ]
    shop, _, report = milled(
        "plate-roller", {"body": {"thickness": 12, "bore": 24, "flat": {"depth": 3}, "holes": holes}}
    )
    floors = [shop.height_at(at) for at in (0, -8j, -10j, 30j, 34j, 25 - 5j, 29.7 - 5j, -25)]
    assert floors == approx([-12.3, -12.3, 0, -5, -5, -12.3, -4, 0])
    left = " ".join(finding.message for finding in report.findings)
    assert "drill each hole of 3.3 mm" in left and "tap each M4 hole" in left and "corners of the D-shaped bore" in left


def test_a_finishing_pass_never_parts_a_ring_from_the_blank(milled):
    _, _, report = milled("plate-roller", {"machining.finish": 8, "machining.depth": 6, "body.bore": 40})
    assert "machining.finish of only 1.2 mm" in " ".join(finding.message for finding in report.findings)


@pytest.mark.parametrize("keyhole", [13.5, 15, 17, 30])
def test_scrap_behind_a_neck_is_cleared_before_it_comes_loose(keyhole):
    square = Contour.polygon([-30 - 30j, 30 - 30j, 30 + 30j, -30 + 30j])
    outline = combined([square], [Contour.circle(0j, keyhole / 2), rectangle(0j, -40 + 0j, 7)])
    laps, clearing = Cutter(camkit.Machining(**machining(6)), "keyhole", MILLIMETRES).profile(outline, 0)
    paths = [lap.path.points(0.001) for lap in (*clearing, *laps.roughing, *laps.finishing)]
    swept_out = shapely.union_all([shapely.LinearRing(np.column_stack([p.real, p.imag])).buffer(3) for p in paths])
    assert shapely.Point(0, 0).buffer(keyhole / 2 - 0.01).difference(swept_out).area < 1e-6
    assert (
        shapely.Point(0, 0)
        .buffer(keyhole / 2 + 0.01, quad_segs=128)
        .contains(swept_out.intersection(shapely.box(0, -29, 29, 29)))
    )


@pytest.mark.parametrize(
    ("body", "clamps"),
    [
        ({"bore": 8, "holes": [{"diameter": 5, "at": [9, 0]}]}, [(0, 12)]),
        ({"bore": 2, "hub": {"diameter": 20, "length": 9}, "holes": [{"diameter": 4, "at": [14, 0]}]}, [(14, 4)]),
    ],
)
def test_clamps_keep_off_each_other_and_the_hub(milled, body, clamps):
    assert milled("plate-roller", {"body": body, "machining.cutter": 2, "machining.depth": 6})[0].clamps == clamps


def test_with_its_hub_below_a_cam_is_turned_over_for_its_main_program(rs274, programs, examples, tmp_path):
    holes = [{"diameter": 8, "at": [28, 5], "depth": 4, "face": "bottom"}, {"diameter": 8, "at": [25, -20], "depth": 3}]
    body = {"thickness": 12, "bore": 12, "hub": {"diameter": 24, "length": 9, "face": "bottom"}, "holes": holes}
    result = programs(camkit.load(examples / "plate-roller.toml", {"body": body, "follower.offset": 6}), tmp_path)
    main, first = (swept(rs274, result, tmp_path / name)[0] for name in ("cam.nc", "cam-top.nc"))
    assert [main.height_at(at) for at in (-28 + 5j, 28 + 5j, 9, 0)] == approx([-4, 0, 9, -12.3])
    assert first.height_at(25 - 20j) == -3 and "Run cam-top.nc first" in comments(tmp_path / "cam.nc")
    pins = [
        1j * float(y) for y in re.search(r"lie at X0 Y(\S+) and X0 Y(\S+)\. ", comments(tmp_path / "cam.nc")).groups()
    ]
    assert [first.height_at(at) for at in pins] == [-12.3] * 2 and [main.height_at(at) for at in pins] == [0] * 2
    wall = -read_dxf(tmp_path / "cam.dxf")[0].points(3).conj()
    assert {main.height_at(at * 0.99) for at in wall} == {0} and {main.height_at(at * 1.02) for at in wall} == {-12.3}


def test_the_proof_notices_a_rapid_through_the_clamp_and_a_slug(programs, examples, tmp_path):
    programs(camkit.load(examples / "plate-roller.toml", {"body.bore": 16}), tmp_path)
    path = tmp_path / "cam.nc"
    text = path.read_text()
    path.write_text(text.replace("(- Profile)", "G0 X0.0 Y0.0\nG0 Z5.0"))
    with pytest.raises(AssertionError, match="hits the clamp"):
        Shop(path).run(read_moves(path), 1.5)
    path.write_text(text.replace(re.search(r"(?s)X0 Y0\)\n(.*?G0 Z5.0\n)", text)[1], "F100.0\n"))
    with pytest.raises(AssertionError, match="come loose"):
        Shop(path).run(read_moves(path), 1.5)


@pytest.mark.parametrize("controller", [None, "linuxcnc"])
def test_it_sets_every_mode_that_it_relies_on(rs274, programs, examples, tmp_path, controller):
    programs(camkit.load(examples / "plate-roller.toml", {"machining.controller": controller}), tmp_path)
    path = tmp_path / "cam.nc"
    fresh, after_another = (interpreted(rs274, path, before) for before in ("", "G20 G18 G91 G90.1 G93 G55\n"))
    assert all((a.points == b.points).all() and a[2:] == b[2:] for a, b in zip(fresh, after_another, strict=True))
    blending = re.findall(r"SET_MOTION_CONTROL_MODE\((.*)\)", (tmp_path / "cam-rs274/moves.txt").read_text())[-1]
    assert blending == ("CANON_CONTINUOUS, 0.001000" if controller else "CANON_EXACT_PATH")
    assert path.read_text().count("M3 S6000\nG4 P3.0\n") == 2


def test_the_header_and_the_frame_of_a_fanuc_program(programs, examples, tmp_path):
    programs(camkit.load(examples / "plate-mounted.toml", {"machining.tool": 7, "machining.program": 40}), tmp_path)
    for number, name in enumerate(("cam.nc", "cam-top.nc"), 40):
        text, said = (tmp_path / name).read_text(), comments(tmp_path / name)
        assert text.startswith(f"%\nO00{number}\n") and text.endswith("M30\n%\n") and "T7 M6\nG0 G43 H7 Z40.0\n" in text
        assert all(own in said for own in ("FANUC", "1022-14-03, REVISION B", "42CRMO4+QT, 16 MM", "MILL 4 MM", "G54"))


@pytest.mark.parametrize("controller", [None, "fanuc"])
def test_a_name_stays_a_comment(rs274, programs, examples, tmp_path, controller):
    name = "Кулачок) G0 Z-50 (MSG, é!?~%; :O1 "
    for folder, keys in (
        ("plain", {}),
        ("named", {"name": name * 4, "drawing": {"number": name, "revision": ")M30("}}),
    ):
        design = camkit.load(examples / "plate-roller.toml", keys | {"machining.controller": controller})
        programs(design, tmp_path / folder)
    plain, named = (
        [line for line in (tmp_path / folder / "cam.nc").read_text().splitlines() if line[:3] != "(- "]
        for folder in ("plain", "named")
    )
    path = tmp_path / "named/cam.nc"
    assert plain == named and len(read_moves(path)) == len(interpreted(rs274, path))
    assert "KULACHOK]" in comments(path).upper() and "REVISION ]M30[" in comments(path).upper()


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("plate-roller", ["machining.clamp_diameter=80"], "the hub's, on plate-roller. Use from 22 mm to 79 mm"),
        ("plate-roller", ["machining.clamp_diameter=18"], "does not cover the hole"),
        ("plate-roller", ["machining.reach=30"], "Use 38.3 mm or more, or a clamp_height of 16.7 mm or less"),
        ("plate-roller", ["machining.clamp_diameter=20", "body={thickness = 5}"], "Remove the key, and tabs hold"),
        ("plate-mounted", ["machining.clamp_height=10"], "use more than 12 mm"),
        ("plate-roller", ["machining.controller=mach3"], "linuxcnc, grbl, fanuc"),
    ],
)
def test_a_clamp_that_the_cutter_cannot_pass_is_refused(refusal, examples, name, settings, words):
    assert words in refusal(examples / f"{name}.toml", *settings)


def test_figures_that_would_break_a_cutter_are_doubted(examples):
    for keys, count in (({}, 0), ({"machining.depth": 7}, 1), ({"machining.plunge": 800}, 1)):
        report = camkit.load(examples / "plate-roller.toml", keys).check()
        assert sum(finding.code == "heavy-cut" for finding in report.findings) == count


def test_the_picture_shows_the_moves_and_their_time(examples, tmp_path):
    result = camkit.load(examples / "plate-roller.toml").solve()
    assert {path.name for path in result.write(tmp_path, only=["gcode"]).paths} >= {"cam.nc", "cam-toolpath.png"}
    figure, time = result.figure("cam-toolpath"), minutes(read_moves(tmp_path / "cam.nc"))
    assert f"takes {round(time)} min" in figure.get_suptitle()
    assert f"Time: {round(time)} min" in comments(tmp_path / "cam.nc")
    assert figure.axes[1].lines[0].get_xdata()[-1] == approx(time, rel=1e-3)
