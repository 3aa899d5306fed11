import json
import random
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf import transform
from ezdxf.math import Matrix44
from pytest import approx

import camkit
from proof.followers import lowered
from proof.outlines import read_dxf, read_table

YOKE = "--rpm", 3000, "--follower", "yoke"
CASES = {
    "three-center-m3": ({}, YOKE),
    "three-center-m2": (
        {"rotation": "cw", "body.holes": None},
        ("--rpm", 3000, "--follower", "roller", "--diameter", 10, "--rotation", "cw"),
    ),
    "three-center-fork": ({"parts": None}, ("--rpm", 3000, "--follower", "fork", "--pivot", "60,0")),
    "carrier-multistep": ({}, ("--rpm", 1200, "--ratio", 42, "--follower", "roller", "--diameter", 12)),
    "carrier-tiers": ({}, ("--rpm", 1000, "--ratio", 28, "--follower", "roller", "--diameter", 12, "--arm", 65)),
    "carrier-bartack": ({}, ("--rpm", 1200, "--ratio", 42, "--follower", "roller", "--diameter", 10, "--arm", 65)),
}


@pytest.fixture(scope="module")
def cut(examples, tmp_path_factory):
    """A design's cut file, and its report."""

    def make(name, keys=None):
        folder, design = tmp_path_factory.mktemp("cut"), camkit.load(examples / f"{name}.toml", keys)
        design.build(folder, only=["dxf", "csv"])
        return folder / "cam.dxf", design.check().to_dict()

    return make


@pytest.fixture
def inspect(cli):
    def run(path, *options, status=0):
        result = cli("inspect", path, "--json", *options)
        assert result.exit_code == status, result.stderr
        return result.stderr if status == 2 else json.loads(result.stdout)

    return run


def jumps(report):
    rows = [
        ((j["angle_deg"] + 0.1) % 360, j["size_m_s2"])
        for m in sorted(report["motions"], key=lambda m: m["name"])
        for j in sorted(m["jumps"], key=lambda j: (j["angle_deg"] + 0.1) % 360)
    ]
    return np.array(rows)


def codes(report):
    return {finding["code"] for finding in report["findings"]}


def exploded(path):
    return [
        e
        for top in ezdxf.readfile(path).modelspace()
        for e in (top.virtual_entities() if top.dxftype() == "LWPOLYLINE" else [top])
    ]


def saved(path, entities, units=4, more=lambda space: None):
    document = ezdxf.new(units=units)
    for entity in entities:
        document.modelspace().add_foreign_entity(entity)
    more(document.modelspace())
    document.saveas(path)
    return path


def scrambled(path):
    """Exploded, shuffled, partly doubled, with every other arc seen from behind, moved, and in inches."""
    chance, entities = random.Random(1), exploded(path)
    for entity in entities[::2]:
        if entity.dxftype() == "ARC":
            dxf = entity.dxf
            dxf.center, dxf.extrusion = (-dxf.center.x, dxf.center.y), (0, 0, -1)
            dxf.start_angle, dxf.end_angle = 180 - dxf.end_angle, 180 - dxf.start_angle
        elif entity.dxftype() == "LINE":
            entity.dxf.start, entity.dxf.end = entity.dxf.end, entity.dxf.start
    entities += [entity.copy() for entity in entities[::5]]
    chance.shuffle(entities)
    transform.inplace(entities, Matrix44.translate(310, -47, 0) @ Matrix44.scale(1 / 25.4))
    return saved(path.with_name("scrambled.dxf"), entities, 1, lambda space: space.add_point((1, 1)))


@pytest.mark.parametrize("name", CASES)
def test_our_own_cut_files_give_their_designs_back(cut, inspect, tmp_path, name):
    keys, options = CASES[name]
    path, expected = cut(name, keys)
    for file in (path, scrambled(path)):
        report = inspect(file, *options, "--save", tmp_path / "found.toml")
        assert jumps(report) == approx(jumps(expected), rel=1e-5, abs=1e-5) and "velocity-jump" not in codes(report)
        assert report["recognised"]["kind"] == expected["kind"]
        assert jumps(camkit.load(tmp_path / "found.toml").check().to_dict()) == approx(
            jumps(expected), rel=2e-3, abs=2e-3
        )


def with_gap(path, size):
    entities = exploded(path)
    entities[1].dxf.end_angle -= np.degrees(size / entities[1].dxf.radius)
    return saved(path.with_name("gap.dxf"), entities)


def test_small_gaps_are_closed_and_larger_ones_named(kernel, cut, inspect, tmp_path):
    path, expected = cut("three-center-m3")
    report = inspect(with_gap(path, 0.0009), *YOKE)
    assert jumps(report) == approx(jumps(expected), abs=0.5) and "velocity-jump" not in codes(report)
    camkit.ImportedDesign(rpm=1, cam={"file": str(path.with_name("gap.dxf"))}, follower={"type": "flat"}).build(
        tmp_path, only=["step"]
    )
    assert "gap of 0.02 mm at [10.2" in inspect(with_gap(path, 0.02), *YOKE, status=2)


def test_old_polylines_blocks_and_a_sheet_round_the_cam(cut, inspect, tmp_path):
    path, expected = cut("three-center-m3")

    def furnished(space):
        inner, outer = space.doc.blocks.new("inner"), space.doc.blocks.new("outer")
        for entity in ezdxf.readfile(path).modelspace():
            inner.add_foreign_entity(entity)
        outer.add_blockref("inner", (5, 5), {"rotation": 90, "xscale": -0.5, "yscale": 0.5})
        space.add_blockref("outer", (100, 80), {"rotation": 90, "xscale": -2, "yscale": 2})
        space.add_lwpolyline([(0, 0), (297, 0), (297, 210), (0, 210)], close=True)
        space.add_linear_dim((0, 30), (90, 60), (110, 60)).render()
        space.add_line((60, 70), (140, 70))
        space.add_circle((250, 30), 4)
        space.add_text("cam")

    old = cut("three-center-m3", {"output.dxf_version": "R12"})[0]
    for file in (old, saved(tmp_path / "sheet.dxf", [], more=furnished)):
        assert jumps(inspect(file, *YOKE)) == approx(jumps(expected), rel=1e-6, abs=1e-6)
    assert "units-assumed" in codes(inspect(saved(tmp_path / "bare.dxf", exploded(path), 0), *YOKE))


def test_two_cams_need_a_layer_or_a_centre(cut, inspect, tmp_path):
    first, second = (exploded(cut(name)[0]) for name in ("three-center-m3", "three-center-m1"))
    transform.inplace(second, Matrix44.translate(50, 0, 0))
    for entity in second:
        entity.dxf.layer = "Кулачок"
    path = saved(tmp_path / "two.dxf", first + second)
    assert "--layer" in inspect(path, *YOKE, status=2)
    for options in (("--layer", "кулачок"), ("--center", "50,0")):
        assert inspect(path, *YOKE, *options)["recognised"]["keys"]["cam"]["dwell"] == 45


def test_splines_ellipses_and_chords(cut, inspect, tmp_path):
    roller = "--rpm", 600, "--follower", "roller", "--diameter", 20
    path, _ = cut("plate-roller", {"output.curves": "spline"})
    ring = read_dxf(path)[0].starts[:-1:10]
    chords = saved(
        tmp_path / "chords.dxf",
        [],
        more=lambda space: space.add_lwpolyline([(p.real, p.imag) for p in ring], close=True),
    )
    for file in (path, chords):
        report = inspect(file, *roller)
        (motion,) = report["motions"]
        assert [motion["stroke_mm"], motion["peak_velocity_m_s"]] == approx([20, 1.2], abs=1e-3) and not motion["jumps"]
        assert (
            motion["peak_acceleration_m_s2"] == approx(113.1, rel=0.02) and report["fit"]["largest_residual_mm"] < 0.001
        )
        assert ("chords" in codes(report)) == (file == chords) and "velocity-jump" not in codes(report)
    oval = saved(
        tmp_path / "oval.dxf",
        [],
        more=lambda space: (space.add_ellipse((7, 7), (30, 0), 0.8), space.add_circle((7, 7), 4)),
    )
    (motion,) = inspect(oval, "--rpm", 30 / np.pi, "--follower", "flat")["motions"]
    assert [motion["stroke_mm"], 1000 * motion["peak_acceleration_m_s2"]] == approx([6, 30**2 / 24 - 24], rel=2e-3)


@pytest.mark.parametrize("follower", [{"type": "flat"}, {"type": "roller", "diameter": 16}])
def test_corners_and_hollows_as_drawn(tmp_path, follower):
    vertices = [(30, 0, 0.3), (8, 26, -0.25), (-12, 22, 0), (-24, -4, 0), (-13, -12, 0), (-8, -25, 0.4)]
    path = saved(
        tmp_path / "odd.dxf",
        [],
        more=lambda space: space.add_lwpolyline(vertices, "xyb", close=True, dxfattribs={"layer": "PROFILE"}),
    )
    design = camkit.ImportedDesign(rpm=60, cam={"file": str(path)}, follower=follower)
    design.build(tmp_path, only=["csv"])
    table = read_table(tmp_path / "follower.csv")
    assert np.ptp(lowered(read_dxf(path)[0], follower, table["angle_deg"]) - table["s_mm"]) < 1e-6
    assert "velocity-jump" in codes(design.check().to_dict())


def measured(path, layer="PROFILE", count=720, noise=0.002, turn=0.0, wall=0):
    ring = read_dxf(path, layer)[wall].points(40_000 // count * 20) * np.exp(1j * np.radians(turn))
    degrees = np.arange(count) * 360 / count
    radii = np.interp(np.radians(degrees), np.angle(ring), np.abs(ring), period=2 * np.pi)
    return degrees, radii + np.random.default_rng(count).normal(0, noise, count)


def table(path, first, second, header="", row="{},{}", encoding="utf-8"):
    rows = (row.format(f"{a:.5f}", f"{b:.5f}") for a, b in zip(first, second, strict=True))
    path.write_text(header + "\n".join(rows), encoding)
    return path


@pytest.mark.parametrize(
    ("name", "dwell", "turn"), [("three-center-m1", 45, 0), ("three-center-m2", 60, 211), ("three-center-m3", 75, 37)]
)
def test_a_measured_three_center_cam_is_recognised(cut, inspect, tmp_path, name, dwell, turn):
    report = inspect(table(tmp_path / "m.csv", *measured(cut(name)[0], turn=turn)), *YOKE)
    cam = report["recognised"]["keys"]["cam"]
    assert cam["stroke"] == approx(6.4, abs=0.01) and cam["dwell"] == approx(dwell, abs=0.5)
    assert report["recognised"]["turned_deg"] == approx((turn + 180) % 360 - 180, abs=0.3) and len(jumps(report)) == 6
    assert report["fit"]["rms_residual_mm"] == approx(0.002, rel=0.25)


@pytest.mark.parametrize("name", ["carrier-multistep", "carrier-tiers"])
def test_a_measured_carrier_is_recognised(cut, inspect, tmp_path, name):
    path, expected = cut(name, {"cam.clearance": 0})
    points = measured(path, f"GROOVE-{expected['motions'][0]['name']}", 1440, wall=1)
    report = inspect(table(tmp_path / "m.csv", *points), *CASES[name][1])
    assert report["recognised"]["keys"]["cam"]["steps"] == expected["parameters"]["steps"]
    assert jumps(report) == approx(jumps(expected), rel=0.02, abs=0.03)


def test_noise_is_fitted_and_never_differentiated(cut, inspect, tmp_path):
    points = measured(cut("plate-roller")[0])
    report = inspect(table(tmp_path / "m.csv", *points), "--rpm", 600, "--follower", "roller", "--diameter", 20)
    assert "recognised" not in report and report["fit"]["rms_residual_mm"] == approx(0.002, rel=0.25)
    assert report["motions"][0]["peak_acceleration_m_s2"] == approx(
        113.1, rel=0.05
    )  # raw differences give 400 and more


def test_every_form_of_table_gives_the_same_cam(cut, inspect, tmp_path):
    path, expected = cut("three-center-m3")
    degrees, radii = measured(path, noise=0)
    points = radii * np.exp(1j * np.radians(degrees))
    x, y = np.append(points, points[0]).real, np.append(points, points[0]).imag
    files = [
        table(tmp_path / "a.csv", x, y),
        table(tmp_path / "b.csv", y, x, "Measured on 3 May\n\nY (mm),X (mm)\n", "{},{}\n", "utf-8-sig"),
        table(tmp_path / "c.txt", degrees[::-1], radii[::-1], "", "{}\t{}", "utf-16"),
        table(tmp_path / "d.csv", degrees, radii, "Угол;Радиус\n", "{};{}", "cp1251"),
    ]
    files[3].write_bytes(files[3].read_bytes().replace(b".", b","))
    reports = [inspect(file, *YOKE) for file in files]
    reports.append(inspect(path.with_name("follower.csv"), *YOKE, "--base-radius", 4.77917))
    for report in reports:
        assert jumps(report) == approx(jumps(expected), rel=1e-3, abs=0.02)
    assert "--base-radius" in inspect(path.with_name("follower.csv"), *YOKE, status=2)
    assert "may be a radius or a lift" in inspect(table(tmp_path / "e.csv", degrees, radii - 4.5), *YOKE, status=2)


def test_deviation_from_a_design(cut, inspect, examples, tmp_path):
    degrees, radii = measured(cut("three-center-m3")[0], noise=0.001, turn=3)
    options = "--design", examples / "three-center-m3.toml"
    good = inspect(table(tmp_path / "good.csv", degrees, radii), *options)["deviation"]
    assert good["in_tolerance"] and good["turned_deg"] == approx(-3, abs=0.01) and good["most_mm"] < 0.005
    worn = table(tmp_path / "worn.csv", degrees, radii - 0.05 * np.exp(-(((degrees - 310) / 6) ** 2)))
    bad = inspect(worn, *options, "-o", tmp_path / "out", status=1)["deviation"]
    assert (
        not bad["in_tolerance"]
        and bad["least_mm"] == approx(-0.05, abs=0.004)
        and (tmp_path / "out/deviation.png").exists()
    )


def test_an_imported_cam_is_built_smoothed_and_drives_a_linkage(kernel, cut, examples, tmp_path):
    design = camkit.load(examples / "imported.toml")
    assert {"cam.step", "cam.dxf", "cam-drawing.pdf", "report.html"} <= {path.name for path in design.build(tmp_path)}
    new = design.smooth(tmp_path / "new.toml")
    assert new.kind == "three-center" and not new.check().motions[0].jumps
    needle = camkit.load(
        examples / "needle-deflection.toml", {"group.1.design": "imported.toml", "parts": None, "load": None}
    )
    assert needle.check().parameters["deflection_mm"] == approx(7.03, abs=0.05)
    path, expected = cut("plate-conjugate", {"cam.form": "edge"})
    arcs = camkit.ImportedDesign(rpm=900, cam={"file": str(path)}, follower={"type": "flat"})
    (motion,) = arcs.smooth(tmp_path / "plate.toml").check().motions
    assert len(arcs.check().motions[0].jumps) > 20 and not motion.jumps and motion.stroke_mm == approx(12, abs=0.01)
    assert motion.peak_velocity_m_s == approx(expected["motions"][0]["peak_velocity_m_s"], rel=0.02)


def nested(space, depth, copies, ring=False):
    blocks = [space.doc.blocks.new(f"b{n}") for n in range(depth)]
    for n, block in enumerate(blocks):
        block.add_line((0, 0), (1, n))
        for _ in range(copies if ring or n + 1 < depth else 0):
            block.add_blockref(f"b{(n + 1) % depth}", (0, 0))
    space.add_blockref("b0", (0, 0))


def test_quick_clear_refusals(cut, inspect, tmp_path):
    path, _ = cut("three-center-m3")
    (tmp_path / "dwg.dxf").write_bytes(b"AC1032" + bytes(200))
    (tmp_path / "text.dxf").write_text("hello")
    with (tmp_path / "large.dxf").open("wb") as file:
        file.truncate(51 * 1024 * 1024)
    for file, options, words in (
        (saved(tmp_path / "open.dxf", exploded(path)[1:]), (), "the contour is open"),
        (saved(tmp_path / "empty.dxf", []), (), "has no lines"),
        (tmp_path / "dwg.dxf", (), "is a DWG file"),
        (tmp_path / "text.dxf", (), "is not a DXF file"),
        (tmp_path / "large.dxf", (), "limit of 50 MB"),
        (Path("none.dxf"), (), "no such file"),
        (path, ("--center", "40,0"), "lies outside the profile"),
        (path, ("--center", "a"), "two numbers"),
        (path, ("--layer", "PROFIL"), 'Did you mean "PROFILE"'),
        (saved(tmp_path / "ring.dxf", [], more=lambda space: nested(space, 2, 1, True)), (), "nested in itself"),
        (saved(tmp_path / "bomb.dxf", [], more=lambda space: nested(space, 12, 10)), (), "the limit is 500,000"),
        (table(tmp_path / "half.csv", np.arange(180), np.full(180, 9)), (), "181° empty"),
    ):
        message = inspect(file, *YOKE, *options, status=2)
        assert words in message and message.count("\n") == 1


@pytest.mark.parametrize("name", ["three-center-m3", "carrier-multistep"])
def test_a_cam_is_found_on_its_own_dimensioned_sheet(examples, inspect, tmp_path, name):
    design = camkit.load(examples / f"{name}.toml")
    design.build(tmp_path, only=["drawing"])
    report = inspect(tmp_path / "cam-drawing.dxf", *CASES[name][1])
    assert jumps(report) == approx(jumps(design.check().to_dict()), rel=1e-5, abs=1e-5)
