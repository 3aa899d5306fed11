"""No key is accepted and then ignored."""

import pytest

import camkit

STEEL = {"density": 7800, "modulus": 2e5, "strength": 400}
ROLLER = {"type": "roller", "diameter": 12}
EDGE = {"cam.form": "edge", "track.x.depth": None, "track.x.face": None}

# An example, what is changed in it first, and the one key that is then idle or overruled.
CASES = [
    ("plate-roller", {}, {"materials.Steel": STEEL}),
    ("plate-roller", {}, {"load.during": [10, 90]}),
    ("plate-roller", {"load.force": 5}, {"load.during": [90, 90]}),
    ("plate-roller", {"load.force": 5}, {"load.during": [100, 500]}),
    ("plate-roller", {"body": None}, {"limits.min_wall": 3}),
    ("plate-roller", {"follower": {"type": "flat"}}, {"follower.offset": 3}),
    ("plate-groove", {"load.mass": 1}, {"sizing.spring_margin": 10}),
    ("three-center-m3", {}, {"output.curves": "spline"}),
    ("three-center-fork", {}, {"parts.gravity": False}),
    ("three-center-m3", {"parts": {}}, {"parts.shaft": 9}),
    ("three-center-m3", {"parts": {}}, {"parts.pins.axis": 9}),
    ("three-center-m3", {"parts": {}}, {"parts.thickness": 12}),
    ("carrier-multistep", {"needle": None}, {"limits.creep": 0.01}),
    ("carrier-multistep", {"needle": None}, {"track.x.lever": 2}),
    ("carrier-multistep", EDGE, {"track.x.depth": 3}),
    ("carrier-multistep", EDGE, {"track.x.face": "bottom"}),
    ("carrier-multistep", {}, {"track.x.column": "a"}),
    ("carrier-multistep", {"track.x.arc_radius": 7, "cam.arc_radius": None}, {"cam.arc_radius": 9}),
    ("carrier-multistep", {"track.x.follower": ROLLER, "follower": None}, {"follower": ROLLER}),
    ("imported", {}, {"cam.layer": "A"}),
    ("imported", {}, {"cam.base_radius": 5}),
    ("imported", {}, {"cam.depth": 5}),
    ("imported", {"cam.nominal": None, "limits": None}, {"limits.deviation": 0.001}),
    ("four-bar", {}, {"output.tolerance": 0.01}),
    ("four-bar", {}, {"output.dxf_version": "R12"}),
    ("four-bar", {}, {"gravity": False}),
    ("four-bar", {}, {"sizing.steadiness": 0.1}),
    ("four-bar", {}, {"materials.mine": STEEL}),
    ("four-bar", {"needle.in_cloth": [10, 100]}, {"limits.creep": 0.1}),
    ("four-bar", {"parts": {}}, {"parts.link.A-B.width": 40}),
    ("feed-dwell", {}, {"rack.0.load": 50}),
    ("feed-dwell", {}, {"outputs": []}),
    ("slider-crank", {"parts": {}}, {"parts.link.B-slider.width": 5}),
    ("slider-crank", {"parts": {}, "span": [10, 90]}, {"parts.angle": 200}),
    ("slider-crank", {"parts": {}, "group.A.length": 3}, {"parts.link.O-A.thickness": 2}),
    ("slider-crank", {"parts": {}, "group.A.length": 3}, {"parts.pins.A": 2}),
    ("slider-crank", {"parts.link.O-A.plane": 0, "group.A.length": 3}, {"parts.link.A-B.plane": 4}),
    ("needle-bar", {}, {"sizing.top_rpm": 5000}),
    ("needle-bar", {"span": [0, 90]}, {"load": [{"joint": "B", "force": [0, 1], "during": [100, 350]}]}),
    ("cam-lever-slide", {}, {"rotation": "cw"}),
    ("part-link", {}, {"output.curves": "spline"}),
    ("part-rack", {"part.bore": 0}, {"part.fit": "H8"}),
    ("part-fork", {"part.cam": None, "part.opening": 8, "part.outer": 16, "part.width": None}, {"part.width": 12}),
    ("foot-plain", {}, {"foot.toe": 3}),
    ("foot-plain", {}, {"rack.0.name": "main"}),
    ("foot-seam", {}, {"foot.toe": 90}),
]


def reported(design):
    return [finding.message for finding in design.check().findings if finding.code.endswith("-key")]


@pytest.mark.parametrize(("name", "setting", "change"), CASES, ids=[f"{name} {min(key)}" for name, _, key in CASES])
def test_it_is_reported(examples, name, setting, change):
    design = camkit.load(examples / f"{name}.toml", setting)
    (message,) = set(reported(design.with_changes(change))) - set(reported(design))
    assert min(change).rpartition(".")[2] in message.partition(":")[0]


def test_no_example_has_one(examples):
    designs = [camkit.load(path) for path in examples.glob("*.toml") if not path.stem.startswith("foot-")]
    assert [message for design in designs for message in reported(design)] == []


def test_what_a_body_does_to_a_drawings_openings_is_said(examples, tmp_path):
    holes = [{"diameter": 4, "circle": 44, "count": 3}]
    camkit.load(examples / "plate-roller.toml", {"body.holes": holes, "machining": None}).build(tmp_path, only=["dxf"])
    keys = {"rpm": 60, "cam": {"file": str(tmp_path / "cam.dxf")}, "follower": {"type": "roller", "diameter": 20}}
    for body, words in [
        ({"bore": 20}, "drawing's keyway"),
        ({"keyway": False}, "keyway stays"),
        ({"holes": []}, "holes stay"),
        ({"holes": [{"diameter": 3, "at": [25, 0]}]}, "3 holes"),
    ]:
        (message,) = reported(camkit.ImportedDesign(**keys, body=body))
        assert words in message


def test_a_cams_top_speed_is_not_lost_in_a_linkage(examples, tmp_path):
    camkit.load(examples / "plate-rocker.toml", {"sizing.top_rpm": 900}).save(tmp_path / "cam.toml")
    changes = {"group.K.design": str(tmp_path / "cam.toml"), "sizing": None}
    assert "sizing.top_rpm in" in reported(camkit.load(examples / "cam-lever-slide.toml", changes))[0]


def test_a_decimal_comma_in_a_list_is_doubted(examples):
    text = (examples / "carrier-multistep.toml").read_text("utf-8")
    start = text.index("levels = ")
    for levels, doubted in (("[0, 1,5]", True), ("[0,1,5]", False), ("[0, 1, 5]", False)):
        design = camkit.loads(f"{text[:start]}levels = {levels}\n{text[text.index(chr(10), start) :]}")
        assert ("If it is one, write 1.5" in str(design.check())) == doubted
        assert "doubtful" not in str(design.with_changes({"track.x.levels": [0, 1.5]}).check())


def test_a_materials_hardness_reaches_the_sheet_of_a_link(examples, tmp_path):
    changes = {"materials.mine": STEEL | {"hardness": "42 HRC"}, "part.material": "mine"}
    camkit.load(examples / "part-link.toml", changes).build(tmp_path, only=["drawing"])
    assert "42 HRC" in (tmp_path / "part-drawing.dxf").read_text("utf-8")


def test_smoothing_says_when_its_option_is_idle(examples):
    with pytest.warns(UserWarning, match="--law cycloidal has no effect"):
        camkit.load(examples / "plate-roller.toml").smoothed(law="cycloidal")
    carrier = camkit.load(examples / "carrier-multistep.toml", {"cam.law": "cycloidal", "cam.arc_radius": None})
    with pytest.warns(UserWarning, match="no jumps to remove"):
        assert carrier.smoothed() == carrier


def test_removing_a_key_makes_no_table_and_needs_a_known_name(examples):
    design = camkit.load(examples / "four-bar.toml")
    assert design.with_changes({"parts.pin": None, "parts.link.A-B.width": None}) == design
    with pytest.raises(camkit.DesignError, match='Did you mean "pressure_angle"'):
        design.with_changes({"limits.presure_angle": None})
