"""Reading, copying, changing and writing a design."""

import copy
import pickle
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import camkit

EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.toml"))
INCH = """\
# A needle cam.
kind = "three-center"
units = "inch"
rpm = 3000

[cam]
stroke = 0.25   # inches
dwell = 75
offset = 0.125
"""
PLATE = """\
kind = "plate"
rpm = 100
cam = { base_radius = 30 }
follower = { type = "roller", diameter = 10 }

[[motion]]   # up
law = "cycloidal"
angle = 180
to = 5

[[motion]]   # down
law = "harmonic"
angle = 180
to = 0
"""


def stroke(design):
    return design.check().motions[0].stroke_mm


def with_cam(design, cam):
    return design.model_copy(update={"cam": cam})


@pytest.mark.parametrize(
    "change",
    [
        lambda design: design.with_changes({"cam.stroke": 0.5}),
        lambda design: design.with_changes({"cam.stroke": np.float64(0.5)}),
        lambda design: design.with_changes({"cam": camkit.ThreeCenterCam(stroke=0.5, dwell=75)}),
        lambda design: with_cam(design, design.cam.model_copy(update={"stroke": 0.5})),
        lambda design: with_cam(design, {"stroke": 0.5, "dwell": 75}),
        lambda design: type(design)(**design.model_dump(by_alias=True) | {"cam": {"stroke": 0.5, "dwell": 75}}),
        lambda design: camkit.loads(design.to_toml().replace("0.25", "0.5")),
    ],
)
@pytest.mark.parametrize(
    "copied",
    [
        lambda design: design,
        copy.deepcopy,
        lambda design: pickle.loads(pickle.dumps(design)),
        lambda design: type(design).model_validate_json(design.model_dump_json(by_alias=True, warnings=False)),
        lambda design: design.solve().design,
    ],
)
def test_no_copy_or_change_loses_the_units(change, copied):
    design = camkit.loads(INCH)
    assert stroke(copied(change(copied(design)))) == approx(12.7) and stroke(design) == approx(6.35)


def test_a_copy_is_checked_when_it_is_solved():
    design = camkit.loads(INCH)
    with pytest.raises(camkit.DesignError, match=r"cam\.stroke = -1") as caught:
        with_cam(design, design.cam.model_copy(update={"stroke": -1})).check()
    assert (caught.value.key, caught.value.line) == ("cam.stroke", 7)
    assert stroke(design.model_copy(update={"units": "MM"})) == approx(0.25)


def test_designs_share_no_list():
    first, second = (camkit.ThreeCenterDesign(rpm=1, cam={"stroke": 1, "dwell": 60}) for _ in range(2))
    first.body.holes.append("mine")
    assert second.body.holes == []


def test_it_is_the_copy_that_is_smoothed(examples, tmp_path):
    design = camkit.load(examples / "three-center-m3.toml")
    changed = with_cam(design, design.cam.model_copy(update={"stroke": 5}))
    assert stroke(changed.smooth(tmp_path / "new.toml")) == stroke(changed.smoothed()) == approx(5)
    assert stroke(camkit.load(tmp_path / "new.toml")) == approx(5)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_survives_each_round_trip(path):
    design = camkit.load(path)
    assert type(design)(**design.model_dump(by_alias=True)) == design == pickle.loads(pickle.dumps(design))
    assert design.to_toml() == path.read_text("utf-8")
    made = type(design)(**design.model_dump(by_alias=True))
    assert camkit.loads(made.to_toml()) == design


def test_to_toml_changes_only_what_changed():
    design = camkit.loads(INCH).with_changes({"cam.stroke": 0.3, "cam.offset": None, "body.bore": 0.1})
    assert design.to_toml() == INCH.replace("0.25", "0.3").replace("offset = 0.125\n", "\n[body]\nbore = 0.1\n")

    segments = tomllib.loads(PLATE)["motion"]
    longer = [segments[0] | {"angle": 150}, {"law": "dwell", "angle": 30}, segments[1]]
    text = camkit.loads(PLATE).with_changes({"motion": longer}).to_toml()
    assert tomllib.loads(text)["motion"] == longer and text.index("# up") < text.index("dwell") < text.index("# down")


@given(
    st.dictionaries(
        st.sampled_from(["rpm", "cam.base_radius", "follower.offset", "motion.0.to", "body.hub", "name", "load"]),
        st.none()
        | st.floats(1, 50)
        | st.text(max_size=8)
        | st.just({"diameter": 9, "length": 2})
        | st.just({"mass": 1}),
    )
)
def test_a_change_is_refused_with_its_key_or_is_written_whole(changes):
    try:
        design = camkit.loads(PLATE).with_changes(changes)
    except camkit.DesignError as error:
        assert error.key and any(error.key.startswith(key.partition(".")[0]) for key in changes)
    else:
        assert camkit.loads(design.to_toml()) == design


@pytest.mark.parametrize(
    ("old", "new", "changes", "key", "line"),
    [
        ("rpm = 100", "rpm = -1", {"rpm": -1}, "rpm", 2),
        ("diameter = 10", 'diameter = "x"', {"follower.diameter": "x"}, "follower.diameter", 4),
        ('"harmonic"', '"harmonik"', {"motion.1.law": "harmonik"}, "motion[1].law", 12),
        ("to = 5", "to = 5e9", {"motion[0].to": 5e9}, "motion[0].to", 9),
        ('"plate"', '"barrel?"', {"kind": "barrel?"}, "kind", 1),
        ("30 }", "30, radius = 3 }", {"cam.radius": 3}, "cam.radius", 3),
    ],
)
def test_text_changes_and_files_are_refused_alike(tmp_path, old, new, changes, key, line):
    path = tmp_path / "cam.toml"
    path.write_text(PLATE.replace(old, new))
    errors = []
    for read in (
        lambda: camkit.load(path),
        lambda: camkit.loads(path.read_text()),
        lambda: camkit.loads(PLATE).with_changes(changes),
    ):
        with pytest.raises(camkit.DesignError) as caught:
            read()
        errors.append(pickle.loads(pickle.dumps(caught.value)))
    assert {(str(error).removeprefix(f"{path}: "), error.key, error.line) for error in errors} == {
        (str(errors[1]), key, line)
    }


def test_a_shape_that_cannot_be_is_refused_with_its_key_and_line():
    with pytest.raises(camkit.DesignError, match="breaks through") as caught:
        camkit.loads(INCH + "\n[body]\nbore = 2\n").solve()
    assert (caught.value.key, caught.value.line) == ("body.bore", 12)


def test_text_that_is_not_toml_has_a_line():
    with pytest.raises(camkit.DesignError, match="not a comma") as caught:
        camkit.loads("\ufeff" + INCH.replace("0.25", "0,25").replace("\n", "\r\n"))
    assert (caught.value.key, caught.value.line) == (None, 7)


def test_named_files_are_found_in_the_folder_and_follow_a_saved_design(examples, tmp_path):
    text = (examples / "carrier-tiers.toml").read_text("utf-8")
    with pytest.raises(camkit.DesignError, match=r"carrier-tiers\.csv"):
        camkit.loads(text, tmp_path).check()
    design = camkit.loads(text, examples).with_changes({"rpm": 900})
    assert design.save(tmp_path / "deep/new.toml").check().motions == design.check().motions


def test_no_input_is_saved_over(tmp_path):
    path, points = camkit.write_starter("imported", tmp_path)[:2]
    before = path.read_bytes(), points.read_bytes()
    design = camkit.load(path)
    for own in (
        design,
        design.with_changes({"rpm": 5}),
        design.smoothed(),
        design.solve().recognised,
        design.save(tmp_path / "copy.toml"),
    ):
        for target in (path, points):
            with pytest.raises(camkit.DesignError, match="is an input"):
                own.save(target)
    assert (path.read_bytes(), points.read_bytes()) == before


def test_a_design_keeps_to_its_files_when_the_working_folder_changes(tmp_path, monkeypatch):
    group = {"type": "cam", "joint": "F", "center": "O", "design": "cam.toml"}
    linkage = camkit.LinkageDesign(rpm=9, ground={"O": [0, 0]}, group=[group]).to_toml()
    for folder, size in (("a", "0.25"), ("b", "0.5")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "cam.toml").write_text(INCH.replace("0.25", size))
        (tmp_path / folder / "bar.toml").write_text(linkage)
    monkeypatch.chdir(tmp_path / "a")
    loaded = camkit.load("bar.toml")
    designs = [loaded, camkit.loads(linkage), type(loaded)(**loaded.model_dump(by_alias=True))]
    monkeypatch.chdir(tmp_path / "b")
    for design in (*designs, loaded.with_changes({"rpm": 5}), loaded.save("new.toml")):
        assert stroke(design) == approx(6.35)
    for name in ("bar.toml", "cam.toml"):
        with pytest.raises(camkit.DesignError, match="is an input"):
            loaded.save(f"../a/{name}")
