import json

import numpy as np
import pytest
import shapely
from pytest import approx

import camkit
from proof.outlines import read_dxf


@pytest.fixture
def m3(examples):
    return camkit.load(examples / "three-center-m3.toml")


def keys_of(old, new):
    return {own["key"]: (own["before"], own["after"]) for own in camkit.compare(old, new).to_dict()["keys"]}


def test_it_prints_what_smooth_prints(cli, examples, tmp_path):
    smoothed = cli("smooth", examples / "three-center-m3.toml", "-o", tmp_path / "new.toml").stdout
    result = cli("compare", examples / "three-center-m3.toml", tmp_path / "new.toml", "-o", tmp_path / "out")
    assert result.exit_code == 0 and smoothed.split("\n\n")[0] in result.stdout and "cam.acceleration" in result.stdout
    assert {path.name for path in (tmp_path / "out").glob("compare*.*g")} == {
        f"compare-{name}.{suffix}" for name in ("profiles", "motion-follower") for suffix in ("png", "svg")
    }
    printed = cli("compare", examples / "three-center-m3.toml", tmp_path / "new.toml", "--json").stdout
    assert json.loads(printed) == json.loads((tmp_path / "out/compare.json").read_text("utf-8"))


def test_an_offset_is_the_distance(m3):
    found = camkit.compare(m3, m3.with_changes({"cam.offset": 2.75, "rpm": 1500})).to_dict()
    (profile,), (motion,) = found["profiles"], found["motions"]
    assert profile["greatest_distance_mm"] == approx(0.25, abs=2e-5) and profile["more_metal"] == "before"
    assert motion["greatest_difference_mm"] == approx(0, abs=1e-12)
    numbers = {own["name"]: own["after"] / own["before"] for own in found["numbers"]}
    assert numbers["motions.follower.peak_acceleration_m_s2"] == approx(0.25) and "parameters.stroke_mm" not in numbers


@pytest.mark.parametrize(
    ("name", "changes", "layer"),
    [
        ("three-center-m3", {"cam.dwell": 40, "cam.offset": 4, "rotation": "cw"}, "PROFILE"),
        ("plate-rocker", {"motion.0.law": "harmonic", "load": None}, "PROFILE"),
        ("carrier-multistep", {"track.x.levels": [0, 3, 1], "track.x.base_radius": 72}, "GROOVE-x"),
    ],
)
def test_distances_against_the_cut_files(examples, tmp_path, name, changes, layer):
    old = camkit.load(examples / f"{name}.toml").solve()
    new = old.design.with_changes(changes).solve()
    walls = []
    for side, result in (("old", old), ("new", new)):
        result.write(tmp_path / side, only=["dxf"], force=True)
        rings = [own.points(40_000 // len(own)) for own in read_dxf(tmp_path / side / "cam.dxf", layer)[::-1]]
        walls.append([np.column_stack([ring.real, ring.imag]) for ring in rings])

    def farthest(points, ring):
        chords = shapely.STRtree(shapely.linestrings(np.stack([ring, np.roll(ring, 1, axis=0)], axis=1)))
        return chords.query_nearest(shapely.points(points[::4]), return_distance=True)[1].max()

    found = camkit.compare(old, new).to_dict()
    for pair, first, second in zip(found["profiles"], *walls, strict=False):
        assert pair["greatest_distance_mm"] == approx(max(farthest(first, second), farthest(second, first)), abs=1e-3)
    angles = np.linspace(0, 360, 100_001)
    apart = np.subtract(*(next(iter(own.motions.values())).at(angles).s_mm for own in (new, old)))
    assert abs(found["motions"][0]["greatest_difference_mm"]) == approx(np.abs(apart).max(), abs=1e-4)


def test_only_keys_that_differ(m3, examples):
    assert keys_of(m3, m3.with_changes({"rotation": None, "ratio": 1})) == {}
    changes = {"body.holes.0.diameter": 1.5, "body.hub": None, "rotation": "cw"}
    assert keys_of(m3, m3.with_changes(changes)) == {
        "rotation": ("ccw", "cw"), "body.hub": ({"diameter": 9, "length": 6}, None), "body.holes.0.diameter": (2, 1.5)
    }  # fmt: skip
    bar = camkit.load(examples / "four-bar.toml")
    shorter = bar.with_changes({"group.T": None, "outputs": ["B"], "group.B.lengths.0": 68, "optimize": None})
    assert set(keys_of(bar, shorter)) == {"outputs", "group.B.lengths", "group.T", "optimize"}
    assert "Not compared, since only before has it: motion T-x; motion T-y." in camkit.compare(bar, shorter).remarks


def test_files_of_one_name_that_differ_are_named(examples, tmp_path):
    camkit.write_starter("carrier-tiers", tmp_path / "a.toml")
    table = tmp_path / "carrier-tiers.csv"
    table.write_text(table.read_text("utf-8") + "\n", "utf-8")
    found = camkit.compare(camkit.load(examples / "carrier-tiers.toml"), camkit.load(tmp_path / "a.toml"))
    assert found.remarks == ["No key differs.", "Both name carrier-tiers.csv, but those two files differ."]


def test_a_cam_beside_its_linkage_and_its_drawing(m3, tmp_path):
    result = m3.solve()
    found = camkit.compare(result, result.replacement_linkage(at=20))
    (motion,) = found.to_dict()["motions"]
    assert (motion["before"], motion["after"], motion["greatest_difference_mm"]) == (
        "follower",
        "B",
        approx(0, abs=1e-6),
    )
    assert found.greatest_distance_mm is None and found.figure("motion-follower").axes
    result.write(tmp_path, only=["dxf"])
    assert (
        camkit.compare(m3, camkit.inspect(tmp_path / "cam.dxf", rpm=3000, follower="yoke")).greatest_distance_mm < 2e-5
    )


def test_set_b_changes_only_the_second(cli, examples):
    path = examples / "three-center-m3.toml"
    result = cli("compare", path, path, "--set", "rpm=9000", "--set-b", "cam.dwell=70", "--json")
    found = json.loads(result.stdout)
    assert result.exit_code == 0 and not found["after"]["ok"]
    assert found["keys"] == [{"key": "cam.dwell", "before": 75, "after": 70}]
    assert cli("compare", path, path, "--set-b", "cam.dwell=200").exit_code == 2


def test_pictures_of_an_earlier_comparison_are_set_aside(m3, examples, tmp_path):
    m3.build(tmp_path, only=["dxf"])
    camkit.compare(m3, m3).write(tmp_path)
    link = camkit.load(examples / "part-link.toml")
    camkit.compare(link, link.with_changes({"part.length": 71})).write(tmp_path)
    assert (tmp_path / "cam.dxf").exists() and not (tmp_path / "compare-motion-follower.png").exists()
    assert list(tmp_path.glob("superseded/*/compare-motion-follower.png"))


@pytest.mark.parametrize(("name", "at", "words"), [("m3", 80, "shifted by 3.2 mm"), ("fork", 30, "reversed")])
def test_travels_that_are_counted_differently_start_together(examples, name, at, words):
    cam = camkit.load(examples / f"three-center-{name}.toml", {"parts": None}).solve()
    found = camkit.compare(cam, cam.replacement_linkage(at=at))
    assert found.to_dict()["motions"][0]["greatest_difference_mm"] == approx(0, abs=1e-6)
    assert words in " ".join(found.remarks) and "better" not in str(found)


def test_spans_of_one_linkage(examples):
    bar = camkit.load(examples / "four-bar.toml", {"optimize": None, "outputs": ["B"]})
    early, late = (bar.with_changes({"span": span}) for span in ([0, 90], [120, 200]))
    assert camkit.compare(bar, late).to_dict()["motions"][0]["greatest_difference_mm"] == approx(0, abs=1e-9)
    assert "share no angles" in camkit.compare(early, late).remarks[0]


def test_lengths_in_different_units_are_compared_in_mm():
    def cam(units, stroke, offset):
        return camkit.ThreeCenterDesign(rpm=60, units=units, cam={"stroke": stroke, "dwell": 70, "offset": offset})

    assert keys_of(cam("mm", 12.7, 1), cam("inch", 0.5, 1)) == {"units": ("mm", "inch"), "cam.offset": (1, 25.4)}


def test_an_edge_and_a_groove_and_an_impact(examples):
    edge = camkit.load(examples / "plate-rocker.toml", {"load": None})
    found = camkit.compare(edge, edge.with_changes({"cam.form": "groove", "cam.depth": 5}))
    assert found.greatest_distance_mm < 2e-5 and "outer wall for follower; rim" in found.remarks[0]
    rows = camkit.compare(edge, edge.with_changes({"motion.0.law": "constant-velocity"})).tables[1].rows
    assert ("largest jump, m/s²", "0", "unbounded", "WORSE") in rows


def test_a_cam_that_auto_makes_larger_is_said_to_have_moved(examples):
    changes = {"cam.base_radius": "auto", "body": None, "load": None, "machining": None, "motion.0.law": "harmonic"}
    old = camkit.load(examples / "plate-roller.toml", changes | {"motion.2.law": "harmonic"}).solve()
    new = old.smoothed().solve()
    _, before, after, change = old.compared_with(new)[0].rows[-1]
    radii = [own.report.parameters["base_radius_mm"] for own in (old, new)]
    assert [float(before), float(after)] == approx(radii, abs=1e-3) and change == "MOVED"


def test_the_cams_of_two_linkages(tmp_path):
    camkit.write_starter("cam-lever-slide", tmp_path / "a.toml")
    camkit.load(tmp_path / "plate-rocker.toml", {"motion.0.to": 12.5}).save(tmp_path / "higher.toml")
    old = camkit.load(tmp_path / "a.toml")
    (profile,) = camkit.compare(old, old.with_changes({"group.K.design": "higher.toml"})).to_dict()["profiles"]
    assert profile["before"] == "profile for K" and profile["greatest_distance_mm"] == approx(0.5, abs=0.02)
