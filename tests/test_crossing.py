"""Every kind against every optional table, both units, both rotations and every output.

A new kind, table or output belongs here: the first test fails until it is.
"""

import csv
import json
import math
import pickle
import xml.etree.ElementTree as ET
import zipfile
from itertools import combinations, cycle, product

import ezdxf
import numpy as np
import openpyxl
import pytest
import tomlkit
import trimesh
from PIL import Image
from pytest import approx

import camkit
import exports
from camkit import registry
from camkit.cli.commands import OUTPUTS as LISTED_IN_THE_HELP
from camkit.editor import changes, jobs
from camkit.editor.orders import Source
from proof.milling import read_moves
from proof.sheets import assert_sound

OUTPUTS = {
    "dxf": {".dxf"},
    "svg": {".svg"},
    "step": {".step"},
    "stl": {".stl"},
    "3mf": {".3mf"},
    "drawing": {".dxf", ".pdf", ".svg"},
    "diagrams": {".svg", ".png"},
    "gcode": {".nc", ".svg", ".png"},
    "html": {".html"},
    "gif": {".gif"},
    "csv": {".csv"},
}
OF_PARTS = "dxf", "svg", "step", "stl", "3mf"
TABLES = "load", "parts", "machining"  # on a linkage, "load" brings every table that loads it
# "shop" brings [drawing], [tolerances], [printing], a real grade, and all that mounts a body.
SWITCHES = (*TABLES, "inch", "cw", "shop")
# Eight settings of the switches in which each two are set all four ways: an orthogonal array.
SETTINGS = [
    {name for name, mask in zip(SWITCHES, (1, 2, 4, 7, 3, 5), strict=True) if (row & mask).bit_count() % 2}
    for row in range(8)
]


class Mm(float):
    """A length, which a design in inches gives as a smaller number."""


def points(*pairs):
    return [[Mm(x), Mm(y)] for x, y in pairs]


ROLLER = {"type": "roller", "diameter": Mm(10)}
ROCKER = ROLLER | {"arm": Mm(70)}
BODY = {"thickness": Mm(14), "bore": Mm(10), "keyway": {"width": Mm(3), "depth": Mm(1.4)}}
MOTION = [
    {"law": "cycloidal", "angle": 130, "to": Mm(8)},
    {"law": "dwell", "angle": 50},
    {"law": "harmonic", "angle": 180, "to": Mm(0)},
]
TRACK = {"name": "x", "base_radius": Mm(40), "levels": [Mm(0), Mm(2), Mm(1)]}
DRUM = {"radius": Mm(32), "depth": Mm(6), "height": Mm(10)}
THREE_CENTER = {"stroke": Mm(8), "dwell": 70, "offset": Mm(9)}
CRANK = {"type": "crank", "joint": "A", "center": "O", "length": Mm(20)}
DYAD = {"type": "RRR", "joint": "B", "from": ["A", "Q"], "lengths": [Mm(70), Mm(50)], "near": [Mm(70), Mm(49)]}
ROD = {"type": "RRP", "joint": "B", "from": "A", "length": Mm(70), "guide": ["G", "H"], "near": [Mm(0), Mm(100)]}
PIVOTED = ROCKER | {"pivot": [Mm(70), Mm(40)]}
LEVER = {"type": "point", "joint": "L", "from": ["pivot", "follower"], "length": Mm(90), "angle": -90}
TRAIN = {
    "tool": "B",
    "ground": dict(zip("GH", points((0, 135), (100, 135)), strict=True)),
    "group": [LEVER, ROD | {"from": "L", "near": [Mm(140), Mm(135)]}],
}


def cam(kind, **tables):
    return {"kind": kind, "rpm": 300, "body": BODY, **tables}


DESIGNS = {
    "three-center": cam(
        "three-center", cam=THREE_CENTER, follower={"type": "fork", "pivot": [Mm(70), Mm(0)], "clearance": Mm(0.03)}
    ),
    "smoothed three-center": cam("three-center", cam=THREE_CENTER | {"acceleration": [1, 1, 0.5]}, follower=ROLLER),
    "grooved carrier": cam(
        "carrier",
        cam={"steps": 6, "arc_radius": Mm(9)},
        follower=ROCKER,
        track=[TRACK | {"depth": Mm(5)}],
        body=BODY | {"diameter": Mm(104)},
    ),
    "edge carrier with a law": cam(
        "carrier",
        cam={"steps": 6, "form": "edge", "law": "cycloidal"},
        follower=ROLLER,
        track=[TRACK | {"move_angle": 40}],
    ),
    "plate": cam("plate", cam={"base_radius": Mm(30)}, follower={"type": "flat"}, motion=MOTION),
    "grooved plate": cam(
        "plate", cam={"base_radius": Mm(30), "form": "groove", "depth": Mm(5)}, follower=ROLLER, motion=MOTION
    ),
    "conjugate pair": cam("plate", cam={"base_radius": Mm(30), "form": "conjugate"}, follower=ROCKER, motion=MOTION),
    "plate behind a train": cam(
        "plate",
        cam={"base_radius": Mm(30)},
        follower=PIVOTED,
        train=TRAIN,
        motion=[
            {"law": "freudenstein-13", "angle": 130, "to": Mm(10), "asymmetry": 0.4},
            {"law": "polynomial", "angle": 140, "to": Mm(3), "conditions": [{"at": 70, "travel": Mm(6)}]},
            {"law": "spline", "angle": 90, "to": Mm(0), "table": "fall.csv", "tolerance": Mm(0.02)},
        ],
    ),
    "carrier with a train and a rim": cam(
        "carrier",
        cam={"steps": 6, "arc_radius": Mm(9)},
        needle={},
        ratio=6,
        track=[
            TRACK | {"depth": Mm(5), "follower": PIVOTED, "train": TRAIN},
            TRACK
            | {"name": "stop", "role": "stop", "rim": True, "phase": 20, "base_radius": Mm(56), "follower": ROCKER},
        ],
    ),
    "stack of discs": cam(
        "carrier",
        cam={"steps": 4, "form": "edge", "arc_radius": Mm(9)},
        follower={"type": "finger", "diameter": Mm(4)},
        pattern={"points": points((0, 0), (2, 3), (3, 0))},
        ratio=4,
        track=[{"name": role, "role": role, "base_radius": Mm(30), "lever": 2} for role in ("needle", "feed")],
    ),
    "barrel": cam("barrel", cam=DRUM, follower=ROLLER, motion=MOTION, body=BODY | {"thickness": Mm(30)}),
    "end cam behind a train": cam(
        "barrel",
        cam=DRUM | {"form": "end", "height": Mm(35)},
        follower=PIVOTED,
        train=TRAIN,
        motion=MOTION,
        body=BODY | {"thickness": Mm(40)},
    ),
    "drum in steps": cam(
        "barrel",
        cam={"radius": Mm(36), "depth": Mm(5), "steps": 4, "clearance": Mm(0.02)},
        follower=ROCKER,
        pattern={"points": points((0, 0), (2, 3), (3, 0))},
        needle={},
        ratio=4,
        track=[
            {"name": "needle", "role": "needle", "height": Mm(9)},
            {"name": "feed", "role": "feed", "height": Mm(24)},
            {"name": "Ж", "motion": MOTION, "phase": 30, "height": Mm(40)},
        ],
        body=BODY | {"thickness": Mm(58)},
    ),
    "imported": cam("imported", cam={"file": "drawn/cam.dxf"}, follower=ROLLER),
    "measured lobe": cam(
        "imported", cam={"file": "lobes.xlsx", "column": "exhaust", "base_radius": Mm(30)}, follower=ROLLER, ratio=2
    ),
    "four-bar": {
        "kind": "linkage",
        "rpm": 300,
        "ground": dict(zip("OQ", points((0, 0), (60, 0)), strict=True)),
        "group": [CRANK, DYAD],
    },
    "linkage with a cam": {
        "kind": "linkage",
        "rpm": 300,
        "ground": dict(zip("OGH", points((0, 0), (24, 0), (24, 100)), strict=True)),
        "group": [{"type": "cam", "joint": "A", "design": "driver.toml", "center": "O"}, ROD],
        "event": [{"name": "<top>", "motion": "A-cam", "when": "rising", "travel": Mm(7)}, {"name": "Ж", "at": 9}],
    },
    "linkage with a barrel": {
        "kind": "linkage",
        "rpm": 300,
        "ground": dict(zip("OGH", points((0, 0), (24, 0), (24, 100)), strict=True)),
        "group": [{"type": "cam", "joint": "A", "design": "drum.toml", "center": "O", "angle": 10}, ROD],
    },
    "foot": {
        "kind": "foot",
        "rpm": 2000,
        "foot": {"mass": 0.05, "preload": 30, "spring_rate": 2, "damping": 40},
        "cloth": {"stiffness": 150},
        "rack": [{"lift": Mm(1), "working_angle": 150}],
    },
    "part": {"kind": "part", "part": {"type": "link", "length": Mm(70), "bores": [Mm(8), Mm(6)], "thickness": Mm(5)}},
}
DRIVER = cam("three-center", cam=THREE_CENTER, follower=ROLLER)
CAM_LOAD = {"mass": 0.1, "spring_rate": 1, "preload": 30, "stiffness": 3000, "table": "work.csv"}
LOADS = {
    "linkage": {
        "load": [{"joint": "B", "force": [5, -10]}, {"joint": "B", "table": "work.csv", "direction": -90}],
        "mass": [{"joint": "B", "mass": 0.02}, {"link": ["A", "B"], "mass": 0.03, "at": [Mm(30), Mm(4)], "inertia": 9}],
        "spring": [
            {"joints": ["B", "O"], "rate": 0.3, "free_length": Mm(40)},
            {"pivot": "B", "link": ["A", "B"], "rate": 1, "torque": 200},
        ],
        "sizing": {"steadiness": 0.05},
    },
    "part": {"load": {"force": 200}},
}


def loads(keys):
    if keys["kind"] in LOADS:
        return LOADS[keys["kind"]]
    follower = keys.get("follower", {})
    own = {"rating": 900} if follower.get("type") == "roller" else {}
    own |= {"inertia": 50} if "arm" in follower or "pivot" in follower else {}
    return {"load": CAM_LOAD | own, "sizing": {"steadiness": 0.05}}


MACHINING = {"cutter": Mm(2), "feed": Mm(200), "plunge": Mm(50), "speed": 8000, "depth": Mm(3)}
SLIT_CUTTER = {"cutter": Mm(0.5)}  # for the slit of a clamped crank
DRUM_CUTTERS = {"cutter": Mm(10), "roughing_cutter": Mm(8)}

DRAWING = {"number": "7-ЖК/2", "revision": 3, "author": "O'Brien & <Co>", "projection": "third"}
MOUNTING = {
    "material": "16MnCr5",
    "hub": {"diameter": Mm(17), "length": Mm(8), "face": "bottom"},
    "step": {"diameter": Mm(14), "depth": Mm(2), "face": "top"},
    "set_screw": {"thread": "M3", "angle": 30},
    "chamfer": {"bore": Mm(0.3), "hub": Mm(0.5)},
    "holes": [{"thread": "M2", "at": [Mm(3), Mm(-11)], "depth": Mm(3), "face": "bottom"}],
}


def for_the_shop(keys, switches):
    tables = {"drawing": DRAWING}
    if "body" in keys:
        tables |= {"body": keys["body"] | MOUNTING, "tolerances": {"profile": Mm(0.03), "samples": 100}}
    if keys["kind"] == "linkage":
        tables |= {"tolerances": {"samples": 100, "pin_clearance": Mm(0.02)}, "limits": {"position_error": Mm(0.3)}}
    if keys["kind"] not in ("foot", "linkage") or (keys["kind"] == "linkage" and "parts" in switches):
        tables["printing"] = {"allowance": Mm(0.05), "label": "7"}
    return tables


CASES = [
    (name, output, SETTINGS[(row + column) % len(SETTINGS)])
    for (row, name), (column, output) in product(enumerate(DESIGNS), enumerate(OUTPUTS))
]


def test_the_cases_cross_everything():
    assert {keys["kind"] for keys in DESIGNS.values()} == set(registry.KINDS)
    assert set(OUTPUTS) == {writer.group for writer in exports.writers()} == set(LISTED_IN_THE_HELP.split(","))
    assert {*TABLES, "forces", "printing", "tolerances"} >= set(registry.OPTIONAL_TABLES)
    for chosen in (*DESIGNS, *OUTPUTS):
        settings = [switches for name, output, switches in CASES if chosen in (name, output)]
        for first, second in combinations(SWITCHES, 2):
            assert len({(first in switches, second in switches) for switches in settings}) == 4


def in_units(value, unit):
    if isinstance(value, dict):
        return {name: in_units(item, unit) for name, item in value.items()}
    if isinstance(value, list):
        return [in_units(item, unit) for item in value]
    return float(value) / unit if isinstance(value, Mm) else value


def write(path, keys, switches):
    kind = keys["kind"]
    added = {
        "load": loads(keys),
        "parts": {
            "parts": {
                "pin": Mm(4),
                "bench": True,
                "keep_out": [{"name": "<Ж>", "center": [Mm(-300), Mm(0)], "radius": Mm(90)}],
            }
        },
        "machining": {"machining": MACHINING | {"linkage": SLIT_CUTTER, "barrel": DRUM_CUTTERS}.get(kind, {})},
        "inch": {"units": "inch"},
        "cw": {"rotation": "cw"},
        "shop": for_the_shop(keys, switches),
    }
    for switch in switches:
        keys = keys | added[switch]
    path.write_text(tomlkit.dumps(in_units(keys, 25.4 if "inch" in switches else 1)))
    return path


def not_taken(name, switches):
    """The switches that a design must refuse."""
    kind = DESIGNS[name]["kind"]
    if kind == "barrel":
        return switches & {"parts"}
    if name == "linkage with a barrel":
        return switches & {"parts", "machining"}
    if kind == "linkage" and "parts" not in switches:
        return switches & {"machining"}
    return switches & {"foot": {*TABLES, "cw"}, "part": {"parts", "cw"}}.get(name, set())


def has_none(name, output, switches):
    """Whether the design has nothing for that output to show."""
    kind = DESIGNS[name]["kind"]
    if output == "gcode":
        return "machining" not in switches
    if kind == "foot":
        return output in (*OF_PARTS, "drawing")
    if kind == "part":
        return output in ("gif", "csv") or (output == "diagrams" and "load" not in switches)
    return kind == "linkage" and output in OF_PARTS and "parts" not in switches


@pytest.fixture
def folder(tmp_path):
    """With the files that designs name. The cam is in the other units from whatever names it, half the time."""
    (tmp_path / "work.csv").write_text("angle,force\n0,0\n90,8\n200,0\n360,0\n")
    (tmp_path / "fall.csv").write_text("angle,travel (mm)\n0,3\n30,2.37\n60,0.63\n90,0\n")
    book = openpyxl.Workbook()
    book.active.append(["Crank angle", "Intake (thou)", "Exhaust (thou)"])
    for crank in range(100, 621, 4):  # only the lobes, as a dial reads them
        share = min(max(1 - abs(crank - 360) / 240, 0), 1)
        book.active.append(
            [crank, *(round(top * (share - math.sin(math.tau * share) / math.tau)) for top in (330, 300))]
        )
    book.save(tmp_path / "lobes.xlsx")
    camkit.load(write(tmp_path / "driver.toml", DRIVER, {"inch", "load"})).build(tmp_path / "drawn", only=["dxf"])
    write(tmp_path / "drum.toml", DESIGNS["barrel"], {"load"})
    return tmp_path


@pytest.mark.parametrize(
    ("name", "output", "switches"),
    CASES,
    ids=lambda value: "+".join(sorted(value)) if isinstance(value, set) else value,
)
def test_each_gives_valid_files_or_a_clear_refusal(kernel, cli, refusal, folder, name, output, switches):
    path, refused = folder / "design.toml", not_taken(name, switches)
    if refused:
        message = refusal(write(path, DESIGNS[name], switches))
        assert any({"cw": "rotation"}.get(switch, switch) in message.removeprefix(str(path)) for switch in refused)
        switches = switches - refused
    result = cli("build", write(path, DESIGNS[name], switches), "-o", folder / "out", "--only", output)
    if has_none(name, output, switches) and output in ("gcode", "gif"):
        assert result.exit_code == 2 and {"gcode": "[machining]", "gif": "nothing moves"}[output] in result.stderr
        assert not (folder / "out").exists()
        return

    assert result.exit_code == 0, result.stderr
    files = [file for file in (folder / "out").rglob("*") if file.is_file() and file.suffix != ".json"]
    assert {file.suffix for file in files} <= OUTPUTS[output]
    if has_none(name, output, switches):
        assert not files and f"no {output} files" in result.stderr
        assert ("[parts]" in result.stderr) == (DESIGNS[name]["kind"] == "linkage")
    else:
        assert files and not result.stderr
    for file in files:
        assert_valid(file, kernel, "inch" in switches or file.parent.name == "cam-A")  # a named cam keeps its units
    listed = json.loads((folder / "out/manifest.json").read_text("utf-8"))["files"]
    assert {folder / "out" / own for own in listed} == {*files, folder / "out/report.json"}
    for file in files:
        assert_carries(file, listed["report.json"]["design_id"])
    report = json.loads((folder / "out/report.json").read_text("utf-8"))
    assert report["ok"] and ("parts" in report) == ("parts" in switches)
    assert any(own["type"] == "ring" for own in report.get("parts", ())) == ("parts" in switches)
    if "shop" in switches and report["kind"] not in ("foot", "part"):
        assert [own["motion"] for own in report["tolerances"]] == [own["name"] for own in report["motions"]]
        assert all(
            0 < own["rss_mm"] <= own["worst_case_mm"] + 1e-12 and own["play_mm"] > 0 for own in report["tolerances"]
        )
    assert bool(report.get("loads") or report.get("strength") or report.get("springs")) >= ("load" in switches)
    assert all(set(item) == {"what", "needs"} for item in report["unchecked"])
    assert not [own for own in report["findings"] if own["code"] == "unused-key" and own["severity"] != "note"]


def assert_carries(file, design_id):
    if file.suffix == ".3mf":
        assert design_id.encode() in zipfile.ZipFile(file).read("3D/3dmodel.model")
    elif file.suffix in (".nc", ".step", ".stl") or file.name.endswith(("drawing.dxf", "scheme.dxf")):
        assert design_id.encode() in file.read_bytes()


def assert_valid(file, kernel, in_inches):
    match file.suffix:
        case ".dxf":
            document = ezdxf.readfile(file)
            assert len(document.modelspace()) and not document.audit().has_errors
            assert document.header["$INSUNITS"] == (1 if in_inches else 4)
            if file.name.endswith("drawing.dxf"):
                assert_sound(file)
        case ".stl" | ".3mf":
            mesh = trimesh.load(file, force="mesh")
            assert mesh.is_volume and mesh.volume > 1 and mesh.body_count == 1
        case ".step":
            solids = kernel.importers.importStep(str(file)).solids().vals()
            assert solids and all(solid.isValid() and solid.Volume() > 1 for solid in solids)
        case ".nc":
            assert len(read_moves(file)) > 5 and ("G20" in file.read_text()) == in_inches
        case ".csv":
            heading, *rows = csv.reader(file.read_text("utf-8-sig").splitlines())
            assert rows and {len(row) for row in rows} == {len(heading)}
            assert not {"nan", "inf", "-inf"} & {cell for row in rows for cell in row}
        case ".png" | ".gif":
            with Image.open(file) as image:
                assert np.ptp(np.array(image.convert("L"))) > 100
                assert file.suffix == ".png" or image.n_frames > 10
        case ".svg":
            root = ET.parse(file).getroot()
            is_a_cut_file = root.get("width").endswith("mm")
            assert len(list(root.iter("{http://www.w3.org/2000/svg}path"))) > (0 if is_a_cut_file else 5)
        case ".pdf":
            assert file.read_bytes().startswith(b"%PDF") and file.read_bytes().rstrip().endswith(b"%%EOF")
        case ".html":
            assert "Sound:" in file.read_text("utf-8") and file.read_text("utf-8").rstrip().endswith("</html>")


def with_all_it_takes(name):
    switches = {*TABLES, "cw", "shop"}
    return switches - not_taken(name, switches)


def numbers(value, place=""):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(item, f"{place}.{key}")
    elif isinstance(value, float | int):
        yield place, value


@pytest.mark.parametrize("name", DESIGNS)
def test_inches_and_millimetres_give_one_report(folder, name):
    switches = with_all_it_takes(name)
    metric, inch = (
        camkit.load(write(folder / "design.toml", DESIGNS[name], own)).check().to_dict()
        for own in (switches, switches | {"inch"})
    )
    for report in (metric, inch):
        report.pop("recognised", None)  # a design file, in its own units
    # The blank is rounded in the design's units, and the tool parks beyond it.
    for ours, theirs in zip(metric.get("programs", ()), inch.get("programs", ()), strict=True):
        assert ours.pop("time_min") == approx(theirs.pop("time_min"), abs=0.02)
    assert dict(numbers(inch)) == approx(dict(numbers(metric)), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("units", ["mm", "inch"])
@pytest.mark.parametrize("name", DESIGNS)
def test_python_gets_all_of_it_also_through_a_pickle(kernel, folder, name, units):
    switches = with_all_it_takes(name) | ({"inch"} if units == "inch" else set())
    design = camkit.load(write(folder / "design.toml", DESIGNS[name], switches))
    assert camkit.loads(design.to_toml(), folder).with_changes({"name": "design"}) == design
    original = design.solve()
    result = pickle.loads(pickle.dumps(original))
    assert result.design == design and result.report == original.report and str(result.report) == str(original.report)

    assert list(result.motions) == [motion.name for motion in result.report.motions]
    for peaks in result.report.motions:
        at = result.motions[peaks.name].at(np.linspace(0, 360, 7201))
        assert np.ptp(at.s_mm) == approx(peaks.stroke_mm, rel=1e-5)
        assert np.abs(at.v_m_s).max() == approx(peaks.peak_velocity_m_s, rel=0.01)
    for joint in result.joints:
        columns = result.table("joints")
        assert result.joints[joint].at(columns["angle_deg"]).vy_m_s == approx(columns[f"{joint}_vy_m_s"], abs=1e-9)
    for part in result.parts.values():
        # Its outline is in mm, and so is its solid.
        outline, box = part.profile.points(1e-4), part.solid().BoundingBox()
        assert (box.xmin, box.ymax) == approx((outline[:, 0].min(), outline[:, 1].max()), abs=0.02) or len(
            result.parts
        ) > 2
        assert part.solid().isValid()
    if "volume_mm3" in result.report.parameters:
        cams = list(result.parts.values())[: 2 if name == "stack of discs" else 1]
        assert sum(own.solid().Volume(1e-7) for own in cams) == approx(result.report.parameters["volume_mm3"], rel=1e-4)
    assert all(math.prod(column.shape) for table in result.tables for column in result.table(table).values())
    assert result.figure(result.figures[0]).axes


@pytest.mark.parametrize(("name", "switches"), list(zip(DESIGNS, cycle(SETTINGS))), ids=DESIGNS)
def test_each_can_be_swept_compared_and_optimized(folder, name, switches):
    switches = switches - not_taken(name, switches)
    design = camkit.load(write(folder / "design.toml", DESIGNS[name], switches))
    key, value = ("part.length", design.part.length) if name == "part" else ("rpm", design.rpm)
    rows = camkit.sweep(design, {key: [0.9 * value, -1, value]})
    slower, own = design.with_changes(rows[0].set).solve(), design.solve()
    assert [row.report for row in rows] == [slower.report, None, own.report] and key in rows[1].refused
    assert len(rows.table.columns) > 2 and rows.figure().axes

    found = camkit.compare(slower, own)
    keys = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert [one["key"] for one in keys["keys"]] == [key] and not [one for one in found.remarks if "only" in one]
    assert [one["before"] for one in keys["motions"]] == list(own.motions) and keys["numbers"] and str(found)
    assert bool(keys["profiles"]) == (name not in ("four-bar", "foot"))
    assert name == "part" or (found.greatest_distance_mm or 0) < 1e-4
    assert all(found.figure(figure).axes for figure in found.figures[-2:])

    # With no costly tables, since even the least search takes twenty checks.
    plain = camkit.load(write(folder / "design.toml", DESIGNS[name], switches & {"inch", "cw"}))
    most = {"part": "mass_kg", "foot": "max_force_N"}.get(name, "motions.*.peak_velocity_m_s")
    goal = {"free": [{"key": key, "bounds": [0.9 * value, value]}], "maximize": most, "checks": 20}
    best = plain.with_changes({"optimize": goal}).synthesize(folder / "best/new.toml")
    assert best.check().ok and best.with_changes({key: value}) == best


@pytest.mark.parametrize(("name", "switches"), list(zip(DESIGNS, cycle(SETTINGS[::-1]))), ids=DESIGNS)
def test_the_editor_shows_each_and_its_handles_name_its_keys(folder, monkeypatch, name, switches):
    path = write(folder / "design.toml", DESIGNS[name], switches - not_taken(name, switches))
    text, report = path.read_text("utf-8"), camkit.load(path).check()
    monkeypatch.chdir(folder)
    monkeypatch.setattr("camkit.schema.origin._confined_to", [])
    shown = json.loads(jobs.check(None, Source(path, text)).shown)
    assert shown["verdict"] == report.verdict and shown["view"]["scenes"]
    assert {own["motion"] for own in shown["view"]["diagrams"]} >= {own.name for own in report.motions}
    assert len(shown["view"]["jumps"]) == sum(len(own.jumps) for own in report.motions)
    # A handle that is not moved changes nothing, in either unit.
    assert any(group["handles"] for group in shown["handles"])
    for group in shown["handles"]:
        pulls = [pull for handle in group["handles"] for pull in handle["pulls"]]
        same = camkit.loads(changes.with_values(text, [*group["first"], *pulls]), folder).check()
        peaks = [[(own.stroke_mm, own.peak_velocity_m_s) for own in one.motions] for one in (same, report)]
        assert np.array(peaks[0]) == approx(np.array(peaks[1]), rel=1e-4) and same.ok
