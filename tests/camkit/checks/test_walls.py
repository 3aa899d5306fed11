"""The walls of every cam are checked by one rule, but a drawing says less than a design."""

import ezdxf
import pytest

import camkit

ROLLER = {"type": "roller", "diameter": 10}
GROOVED = {
    "kind": "plate",
    "cam": {"base_radius": 30, "form": "groove", "depth": 5},
    "motion": [{"law": "cycloidal", "angle": 180, "to": 5}, {"law": "cycloidal", "angle": 180, "to": 0}],
}


def found(design):
    return {
        (own.severity, own.code) for own in design.check().findings if "jump" not in own.code and own.severity != "note"
    }


def carrier(tracks, **tables):
    return camkit.CarrierDesign(rpm=100, follower=ROLLER, cam={"steps": 12, "arc_radius": 6}, track=tracks, **tables)


def imported(folder, **tables):
    return camkit.ImportedDesign(rpm=100, follower=ROLLER, cam={"file": str(folder / "cam.dxf")}, **tables)


@pytest.mark.parametrize(("limit", "expected"), [(4, set()), (4.001, {("error", "thin-wall")})])
def test_a_wall_of_just_the_limit_keeps_it(limit, expected):
    tracks = [{"name": "x", "base_radius": 44, "levels": [0, 3]}, {"name": "y", "base_radius": 30, "levels": [0, 0]}]
    assert found(carrier(tracks, limits={"min_wall": limit})) - {("warning", "pressure-angle")} == expected


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ({"thickness": 6, "bore": 10}, "thin-floor"),
        ({"thickness": 12, "bore": 57}, "thin-wall"),
        ({"thickness": 12, "bore": 10, "holes": [{"diameter": 4, "at": [0, 27]}]}, "thin-wall"),
    ],
)
def test_a_plate_cams_groove_is_checked_as_a_carriers_is(body, code):
    plate = camkit.PlateDesign(rpm=100, follower=ROLLER, body=body, limits={"min_wall": 2}, **GROOVED)
    track = {"name": "x", "base_radius": 35, "levels": [0, 0.2], "depth": 5}
    assert found(plate) == found(carrier([track], body=body, limits={"min_wall": 2})) == {("error", code)}


@pytest.fixture
def drawn(tmp_path):
    body = {"bore": 10, "holes": [{"diameter": 4, "at": [12, 0]}]}
    camkit.ThreeCenterDesign(rpm=1, cam={"stroke": 5, "dwell": 60, "offset": 20}, body=body).build(
        tmp_path, only=["dxf"]
    )
    return tmp_path


@pytest.mark.parametrize(
    ("body", "key"), [({"bore": 22}, "body.bore"), ({"hub": {"diameter": 24, "length": 5}}, "body.hub")]
)
def test_a_body_that_breaks_into_a_drawn_hole_is_refused(drawn, body, key):
    with pytest.raises(camkit.DesignError, match=r"hole at \[12, 0\]") as caught:
        imported(drawn, body=body).check()
    assert caught.value.key == key


def test_a_drawn_counterbore_is_no_broken_limit(drawn):
    document = ezdxf.readfile(drawn / "cam.dxf")
    document.modelspace().add_circle((12, 0), 3.5)
    document.save()
    assert found(imported(drawn, limits={"min_wall": 1})) == {("warning", "thin-wall")}
    assert ("error", "thin-wall") in found(imported(drawn, limits={"min_wall": 6}))


def test_a_drawn_groove_under_a_hub_is_sound_but_gives_no_part(tmp_path):
    body = {"thickness": 12, "bore": 10, "hub": {"diameter": 70, "length": 5}}
    track = {"name": "x", "base_radius": 35, "levels": [0, 0.2], "depth": 5, "face": "bottom"}
    carrier([track], body=body).build(tmp_path, only=["dxf"])
    assert found(carrier([track | {"face": "top"}], body=body)) == {("error", "groove-breaks-through")}
    assert found(imported(tmp_path, body=body)) == {("warning", "no-solid")}
    assert not imported(tmp_path, body=body).solve().parts
    written = imported(tmp_path, body=body).solve().write(tmp_path / "out", only=["step"])
    assert written.skipped == ["imported has no step files to write."]
