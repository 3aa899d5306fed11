"""A DXF as other programs write it: what is visible in it, its units, its plane and its kinds of entity."""

import math
from collections import Counter

import ezdxf
import numpy as np
import pytest
from ezdxf import transform
from ezdxf.acis import api as acis
from ezdxf.addons import r12writer
from ezdxf.math import Matrix44
from ezdxf.path import make_path, render_splines_and_polylines
from ezdxf.render.forms import cube
from pytest import approx

import camkit
from exports.readers import dxf_plain
from exports.readers.drawing import read_drawing
from sketching import Sketch, as_chords, belt, beside, box, circle, find, lobe, moved, polar, region

LOBE, BELT = lobe(2), belt(25, 10, 25)


def area(found):
    return [loop.area for loops in found.walls.values() for loop in loops]


def said(found):
    return " ".join(remark.message for remark in found.remarks)


def cam(outline=LOBE, **keys):
    sketch = Sketch(**keys)
    sketch.outline(outline)
    sketch.circle(4)
    return sketch


def test_a_file_with_no_header_is_in_mm(tmp_path):
    with r12writer(tmp_path / "bare.dxf") as writer:
        writer.add_polyline_2d([(point.real, point.imag) for point, _ in LOBE], closed=True)
    report = camkit.inspect(tmp_path / "bare.dxf", rpm=600, follower="roller", diameter=10).report
    assert report.motions[0].stroke_mm == approx(8, abs=0.01)
    assert "units-assumed" in {finding.code for finding in report.findings}


@pytest.mark.parametrize(
    ("code", "mm"), [(1, 25.4), (6, 1000), (8, 25.4e-6), (9, 0.0254), (13, 0.001), (22, 25.4000508)]
)
def test_every_unit_of_the_header(tmp_path, code, mm):
    found = find(cam(factor=1 / mm, units=code).save(tmp_path))
    assert area(found) == approx([region(LOBE).area]) and found.bore == approx(8)
    ((code, message, is_doubt),) = found.remarks
    assert code == "units-assumed" and "as its header says, so the cam is 58 mm across" in message and not is_doubt


@pytest.mark.parametrize(("drawn_in", "keys", "unit"), [(25.4, {}, 25.4), (1, {}, 1), (25.4, {"file_units": "mm"}, 1)])
def test_an_imperial_header_decides_only_for_a_tiny_cam(tmp_path, drawn_in, keys, unit):
    sketch = cam(factor=1 / drawn_in, units=0)
    sketch.document.header["$MEASUREMENT"] = 0
    found = find(sketch.save(tmp_path), **keys)
    assert found.unit == unit and ("hints at inches" in said(found)) == (not keys)


def test_a_drawing_in_metres_that_says_mm_names_the_unit(tmp_path):
    path = cam(circle(20, 12), shift=0.1, factor=0.001).save(tmp_path)
    with pytest.raises(camkit.DesignError, match="--units m"):
        find(path)
    assert area(find(path, file_units="m")) == approx([400 * math.pi])


@pytest.mark.parametrize("where", ["model", "block", "reference"])
@pytest.mark.parametrize("how", ["freeze", "off", "Defpoints", "invisible"])
def test_only_what_is_visible_counts(tmp_path, how, where):
    sketch, old = cam(circle(20, 6)), moved(LOBE, 0, 1.2)
    layer = "Defpoints" if how == "Defpoints" else "Old"
    if how in ("freeze", "off"):
        getattr(sketch.document.layers.add("OLD"), how)()
    hiding = {"layer": layer, "invisible": int(how == "invisible")}
    if where != "model":
        sketch.space.add_blockref("B", (0, 0), hiding if where == "reference" else {})
        sketch.space = sketch.document.blocks.new("B")
    sketch.outline(old, **({} if where == "reference" else hiding))
    path = sketch.save(tmp_path)
    found = find(path)
    assert area(found) == approx([400 * math.pi]) and f'1 entity on layer "{layer}"' in said(found)
    if how == "invisible":
        with pytest.raises(camkit.DesignError, match="is marked invisible"):
            find(path, layer=layer)
    else:
        assert area(find(path, layer=layer)) == approx([region(old).area])


@pytest.mark.parametrize("pattern", [[30.5, 24, -3, 0.5, -3], [9, 5, -2, 0, -2], [6, 4, -2], [2, 0, -2]])
@pytest.mark.parametrize("by", ["entity", "layer", "block"])
def test_construction_is_known_by_its_pattern(tmp_path, pattern, by):
    sketch, attributes = cam(), {"linetype": "Mine"}
    sketch.document.linetypes.add("MINE", pattern)
    if by == "layer":
        sketch.document.layers.add("Aux", linetype="Mine")
        attributes = {"layer": "AUX"}
    if by == "block":
        sketch.space.add_blockref("B", (0, 0), attributes)
        sketch.space, attributes = sketch.document.blocks.new("B"), {"linetype": "ByBlock"}
    sketch.outline(moved(LOBE, 0, 1.2), **attributes)
    found = find(sketch.save(tmp_path))
    assert area(found) == approx([region(LOBE).area]) and not any(remark.is_doubt for remark in found.remarks)


def test_a_cam_in_dashes_is_found_and_one_in_centre_lines_is_asked_about(tmp_path):
    sketch = Sketch()
    sketch.circle(4)
    wall = sketch.outline(LOBE, linetype="Ось")
    with pytest.raises(camkit.DesignError, match=r"only in centre lines.*--contour 2"):
        find(sketch.save(tmp_path))
    assert area(find(sketch.save(tmp_path), contour=2)) == approx([region(LOBE).area])
    wall.dxf.linetype = "Strich"
    assert "drawn only in dashes" in said(find(sketch.save(tmp_path)))
    sketch.outline(beside(LOBE, 10), linetype="Strich")
    sketch.circle(50)
    found = find(sketch.save(tmp_path))
    assert area(found) == approx([region(LOBE).area, region(beside(LOBE, 10)).area]) and found.rim == 50


@pytest.mark.parametrize("kind", ["polyline", "edges", "ellipse", "spline"])
def test_the_boundary_of_a_hatch(tmp_path, kind):
    sketch, expected = Sketch(), region(BELT).area
    sketch.circle(4)
    paths = sketch.space.add_hatch().paths
    if kind in ("polyline", "edges"):
        paths.add_polyline_path(sketch.rows(BELT))
        if kind == "edges":
            paths.polyline_to_edge_paths()
    elif kind == "ellipse":
        paths.add_edge_path().add_ellipse((0, 0), (30, 0), 0.8, ccw=False)
        expected = 720 * math.pi
    else:
        paths.add_edge_path().add_ellipse((0, 0), (30, 0), 0.8)
        paths.ellipse_edges_to_spline_edges(64)
        expected = 720 * math.pi
    found = find(sketch.save(tmp_path))
    assert area(found) == approx([expected], rel=1e-3) and found.bore == 8


@pytest.mark.parametrize("repeats", [0, 1])
def test_a_closed_spline_through_fit_points(tmp_path, repeats):
    sketch, ring = Sketch(), polar(lambda degrees: 20 + 3 * np.cos(np.radians(degrees)), 10)
    sketch.circle(4)
    sketch.space.add_spline([sketch.at(point) for point, _ in ring + ring[:repeats]]).closed = True
    (motion,) = camkit.inspect(sketch.save(tmp_path), rpm=30 / math.pi, follower="knife").report.motions
    assert motion.stroke_mm == approx(6, abs=0.002) and not motion.jumps
    assert 1000 * motion.peak_acceleration_m_s2 == approx(3, rel=0.1)


def test_a_closed_spline_whose_control_points_are_not_wrapped(tmp_path):
    sketch, ring = Sketch(), polar(lambda degrees: 20 + 3 * np.cos(np.radians(degrees)), 10)
    sketch.circle(4)
    spline = sketch.space.add_spline()
    spline.set_uniform([sketch.at(point) for point, _ in ring])
    spline.closed = True
    assert area(find(sketch.save(tmp_path))) == approx([region(ring).area], rel=0.01)


def test_an_illustrators_beziers(tmp_path):
    sketch = Sketch(80 + 60j)
    for outline in (BELT, circle(4)):
        drawn = sketch.outline(outline)
        render_splines_and_polylines(sketch.space, [make_path(drawn)], g1_tol=1e-9)
        sketch.space.delete_entity(drawn)
    found = find(sketch.save(tmp_path))
    assert area(found) == approx([region(BELT).area], rel=1e-3)
    assert (found.axis, found.bore) == approx((80 + 60j, 8), abs=0.003) and not found.shaped_bore


def test_a_flat_spline_is_a_curve_and_a_straight_one_a_line(tmp_path):
    sketch = Sketch()
    sketch.circle(4)
    sketch.space.add_arc((0, 0), 20, 0, 270)
    sketch.space.add_open_spline([(0, -20), (3, -20), (6, -20), (9, -20)])
    sketch.space.add_open_spline([(9, -20), (13, -13), (17, -6), (20, 0)])
    (loop,) = find(sketch.save(tmp_path)).walls["follower"]
    sampled = sum(edge.sampled for edge in loop.edges)
    assert sampled >= 16 and len(loop.edges) == sampled + 2


@pytest.mark.parametrize("kind", ["bulges", "lines", "3D"])
@pytest.mark.parametrize("turn", [Matrix44.x_rotate(math.pi / 2), Matrix44.x_rotate(0.5), Matrix44.translate(0, 0, 9)])
def test_a_cam_in_another_plane(tmp_path, kind, turn):
    sketch, outline = Sketch(10 + 40j), as_chords(BELT, 3)
    sketch.circle(4)
    if kind == "3D":
        sketch.space.add_polyline3d([sketch.at(point) for point, _ in outline], close=True)
    else:
        sketch.outline(BELT) if kind == "bulges" else sketch.loose(outline)
    transform.inplace(sketch.space, turn)
    found = find(sketch.save(tmp_path))
    assert area(found) == approx([region(BELT).area], rel=1e-3) and found.axis == approx(10 + 40j, abs=1e-4)
    assert found.walls["follower"][0].points.real.max() == approx(35, abs=0.01)  # it is not mirrored


def test_a_cam_that_is_only_in_paper_space(tmp_path):
    sketch = Sketch()
    sketch.space = sketch.document.paperspace()
    sketch.outline(LOBE)
    found = find(sketch.save(tmp_path))
    assert area(found) == approx([region(LOBE).area]) and 'paper space "Layout1"' in said(found)


@pytest.mark.parametrize("has_bore", [False, True])
@pytest.mark.parametrize("kind", ["REGION", "MESH", "3DFACE", "SOLID", "frozen"])
def test_a_cam_that_cannot_be_read_is_refused_with_the_cause(tmp_path, kind, has_bore):
    sketch = Sketch()
    corners = [sketch.at(point) for point, _ in box(-9 - 9j, 9 + 9j)]
    if kind == "frozen":
        sketch.document.layers.add("CAM").freeze()
        sketch.outline(LOBE, layer="CAM")
    elif kind == "REGION":
        body = acis.body_from_mesh(cube())
        acis.export_dxf(sketch.space.add_region(), [body])
    elif kind == "MESH":
        sketch.space.add_polyface().append_face(corners)
    else:
        getattr(sketch.space, f"add_{kind.lower()}")(corners)
    if has_bore:
        sketch.circle(4)
    with pytest.raises(camkit.DesignError, match=kind):
        find(sketch.save(tmp_path))


@pytest.mark.parametrize(("version", "newline"), [("R12", b"\r\n"), ("R2000", b"\n"), ("R2018", b"\r\n")])
def test_the_quick_way_with_plain_entities_reads_what_ezdxf_does(tmp_path, monkeypatch, version, newline):
    document, path = ezdxf.new(version), tmp_path / "many.dxf"
    document.encoding = "cp1251"
    document.linetypes.add("AXIS", [9, 5, -2, 0, -2])
    document.layers.add("OLD").freeze()
    document.blocks.new("B").add_line((0, 0), (1e-7, 3))
    document.paperspace().add_line((5, 5), (6, 6))
    space = document.modelspace()
    space.add_blockref("B", (7, 7))
    kinds = [{}, {"layer": "LINE"}, {"layer": "old"}, {"linetype": "Axis", "color": 3}, {"layer": "Кулачок"}]
    kinds += [{"extrusion": (0, 0, -1)}, {"invisible": 1}]
    for n in range(1400):
        space.add_line((n, -1e-9 * n), (n / 3, 2, n % 11 == 0), kinds[n % 7])
        space.add_arc((n, 1), 2, n, n + n % 5 * 90, kinds[n % 7])
    document.saveas(path)
    path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", newline))
    assert 1000 < len(dxf_plain.without_plain(path.read_bytes())[1]) < 2400  # of 2,800, so both ways are used
    quick = read_drawing(path)
    monkeypatch.setattr(dxf_plain, "FEWEST", 10_000)
    slow = read_drawing(path)
    assert Counter(map(tuple, quick.figures)) == Counter(map(tuple, slow.figures)) and quick[1:] == slow[1:]
