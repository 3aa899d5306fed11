"""Whether a drawn cam is read at its true size: the scale of its sheet, and its unit."""

import re

import pytest
from pytest import approx

import camkit
from exports.readers.drawing import read_drawing
from sketching import Sketch, belt, find

CAM, AWAY = belt(15, 7, 16), 120 + 80j  # 38 across, with a stroke of 8


def sheet(factor=1.0, units=4, bore=8.0):
    sketch = Sketch(AWAY, factor, units)
    sketch.outline(CAM)
    sketch.circle(bore / 2)
    return sketch


def dimension(sketch, factor=1.0, text="<>", at=0j):
    ends = {"p1": sketch.at(at - 15), "p2": sketch.at(at + 23)}
    sketch.space.add_linear_dim(sketch.at(at - 25j), **ends, text=text, override={"dimlfac": factor}).render()


def doubts(path, **keys):
    return " ".join(remark.message for remark in find(path, **keys).remarks if remark.is_doubt)


def report_of(path, **options):
    return camkit.inspect(path, rpm=600, follower="flat", **options).report


@pytest.mark.parametrize(
    ("texts", "scale"),
    [
        (["SCALE 2:1"], 2), (["Maßstab: 1:2"], 0.5), (["M 2,5:1"], 2.5), (["М4:1"], 4), (["Échelle 2/1"], 2),
        (["Масштаб", "5:1"], 5), (["ESCALA 1 : 5"], 0.2), (["Ma\\U+00DFstab 2:1"], 2),
        (["{\\fArial;Scala}\\P2:1"], 2), (["SCALE 0.500"], 0.5), (["Scale: 2X"], 2), (["SCALE: HALF"], 0.5),
        (["TWICE FULL SIZE"], 2), (["VIEW A (2 : 1)"], 2),
    ],
)  # fmt: skip
def test_a_scale_in_the_text_is_warned_of_and_the_advice_works(tmp_path, texts, scale):
    sketch = sheet(scale)
    for row, text in enumerate(texts):
        sketch.space.add_mtext(text, dxfattribs={"insert": (250, -5 * row)})
    path = sketch.save(tmp_path)
    report = report_of(path, scale=re.search(r"--scale ([\d.:]+) ", doubts(path))[1], center=(120, 80))
    assert report.motions[0].stroke_mm == approx(8)
    assert {own.severity for own in report.findings if own.code.endswith("assumed")} == {"note"}
    assert not doubts(path, scale=1)


def test_a_scale_in_an_attribute_of_the_title_block(tmp_path):
    sketch = sheet(2)
    sketch.document.blocks.new("title")
    sketch.space.add_blockref("title", (250, 0)).add_attrib("SCALE", "2:1")
    assert "--scale 2:1" in doubts(sketch.save(tmp_path))


@pytest.mark.parametrize(
    "texts",
    [
        ["SCALE 1:1", "SCALE 5:1"],
        ["DETAIL A SCALE 5:1"],
        ["Taper", "1:10"],
        ["M6 1:2"],
        ["M6"],
        ["DO NOT SCALE", "2"],
        ["Scale 10 mm"],
        ["SCALE: FULL"],
        ["A-A (2:1)"],
        ["SCALE 1.000"],
    ],
)
def test_other_ratios_are_no_scale_of_the_cam(tmp_path, texts):
    sketch = sheet()
    for text in texts:
        sketch.space.add_text(text)
    assert not doubts(sketch.save(tmp_path))


@pytest.mark.parametrize(
    "keys", [{"factor": 0.5}, {"text": "38"}, {"text": "%%c38h7"}, {"text": "38,0 ±0,1"}, {"factor": 0.5 / 25.4}]
)
def test_dimensions_that_disagree_with_the_lines(tmp_path, keys):
    dimension(sketch := sheet(2), **keys)
    assert "--scale 2:1" in doubts(sketch.save(tmp_path))


def test_one_dimension_that_is_typed_over_gives_no_scale(tmp_path):
    dimension(sketch := sheet())
    dimension(sketch, text="40")
    assert "reads 40 where 38 is drawn, and the rest do not agree" in doubts(sketch.save(tmp_path))


@pytest.mark.parametrize(("factor", "units", "converts"), [(1, 4, 1), (1, 4, 1 / 25.4), (1 / 25.4, 1, 25.4)])
def test_true_dimensions_on_the_cam_outweigh_the_text_and_a_detail(tmp_path, factor, units, converts):
    dimension(sketch := sheet(factor, units), converts)
    dimension(sketch, 0.2, at=150)
    sketch.space.add_text("Scale 2:1")
    assert not doubts(sketch.save(tmp_path))


@pytest.mark.parametrize("starter", ["three-center-m3.toml", "plate-conjugate.toml"])
def test_our_own_sheet_is_full_size(tmp_path, examples, starter):
    camkit.load(examples / starter).solve().write(tmp_path / "out", only=["drawing"])
    from_file = read_drawing(tmp_path / "out" / "cam-drawing.dxf")
    assert max(from_file.scales) > 1 and from_file.dimensions
    assert "scale-assumed" not in {own.code for own in find(tmp_path / "out" / "cam-drawing.dxf", contour=1).remarks}


@pytest.mark.parametrize(
    ("factor", "units", "converts", "name"),
    [(1 / 25.4, 4, None, "inch"), (1 / 25.4, 0, None, "inch"), (1, 1, None, "mm"), (1, 5, None, "mm"),
     (1 / 25.4, 4, 25.4, "inch"), (1, 1, 1 / 25.4, "mm")],
)  # fmt: skip
def test_a_unit_that_the_bore_or_the_dimensions_make_unlikely(tmp_path, factor, units, converts, name):
    sketch = sheet(factor, units)
    if converts:
        dimension(sketch, converts)
    path = sketch.save(tmp_path)
    assert re.search(r"--units (\w+)", doubts(path))[1] == name and "--scale" not in doubts(path)
    assert ("dimensions" in doubts(path)) == bool(converts)
    assert find(path, file_units=name).bore == approx(8) and not doubts(path, file_units=name)


@pytest.mark.parametrize("scale", ["big", "2:0", "1:2:3", 0, -2])
def test_what_is_no_scale_is_refused(tmp_path, scale):
    with pytest.raises(camkit.DesignError, match=r"cam\.scale = "):
        report_of(sheet().save(tmp_path), scale=scale)


def test_a_table_has_no_scale(examples):
    findings = camkit.load(examples / "imported.toml", {"cam.scale": 2}).solve().report.findings
    assert any("cam.scale" in own.message and "only a drawing" in own.message for own in findings)


@pytest.mark.parametrize(
    ("factor", "units", "words", "name"),
    [(1 / 4, 0, "ALL DIMENSIONS ARE IN INCHES", "inch"), (1 / 4, 4, "Units: in", "inch"), (1, 1, "Maße in mm", "mm"),
     (1, 4, "DIMENSIONS IN INCHES", None), (1, 0, "DIMENSIONS IN MM", None), (1, 0, "Dimensions in brackets", None)],
)  # fmt: skip
def test_a_unit_in_the_text(tmp_path, factor, units, words, name):
    (sketch := sheet(factor, units)).space.add_text(words)
    message = doubts(sketch.save(tmp_path))
    assert f"with --units {name}" in message and "its text" in message if name else not message
