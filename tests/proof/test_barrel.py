"""Barrel cams, proved on their written files."""

import re

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from ezdxf import path as paths
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepLProp import BRepLProp_SLProps
from pytest import approx

import camkit
from proof.drums import Roller, from_the_cutter, from_the_roller, interpreted, points_on, turned, walls_of
from proof.sheets import assert_sound

REFERENCE = [("cycloidal", 120, 20), ("dwell", 60, 20), ("cycloidal", 120, 0), ("dwell", 60, 0)]
STEEP = [("cycloidal", 40, 20), ("dwell", 140, 20), *REFERENCE[2:]]
MILLING = {"feed": 200, "plunge": 50, "speed": 3000, "depth": 4}


def design_of(roller, diameter=12, radius=40, depth=8, cam=(), **tables):
    follower = {"type": "roller", "diameter": diameter}
    follower |= {"arm": roller.arm, "pivot": [roller.pivot.real, roller.pivot.imag]} if roller.arm else {}
    return camkit.BarrelDesign(
        rpm=120,
        rotation="ccw" if roller.sense > 0 else "cw",
        cam={"radius": radius, "depth": depth, "height": roller.height, **dict(cam)},
        follower=follower,
        motion=[{"law": law, "angle": angle, "to": to} for law, angle, to in roller.segments],
        **{"body": {"bore": 10}, **tables},
    )


def read_back(kernel, design, folder, *more):
    design.build(folder, only=["step", *more])
    (solid,) = kernel.importers.importStep(str(folder / "cam.step")).solids().vals()
    assert solid.isValid()
    assert solid.Volume(1e-7) == approx(design.check().parameters["volume_mm3"], rel=2e-5)
    return solid


def touched(points, roller, end):
    """Those that the roller's side meets. Under them, on a slope, lies a sliver that its flat end passes over."""
    return points[np.abs(from_the_roller(points, roller, 0) - from_the_roller(points, roller, end + 0.15)) < 1e-9]


def assert_true_walls(kernel, solid, roller, half, rim, floor, sides=2):
    """Returns points of the walls that the roller touches."""
    walls = [own for own in walls_of(solid, rim, floor) if own]
    assert len(walls) == sides and {face.geomType() for own in walls for face in own} <= {"BSPLINE", "PLANE"}
    points = points_on([face for own in walls for face in own], 12)
    assert from_the_roller(points, roller, floor).min() > half - 0.002
    met = touched(points, roller, floor)
    assert len(met) > 0.6 * len(points) and from_the_roller(met, roller, floor) == approx(half, abs=0.002)
    # And the other way round: wherever the roller stands, each wall is there for it.
    for degrees, along in zip(np.linspace(7, 353, 5), np.linspace(floor, floor + 0.6 * (rim - floor), 5), strict=True):
        at = complex(roller.at(degrees))
        flat = (at.real + 1j * along) * np.exp(-1j * roller.sense * np.radians(degrees))
        on_axis = kernel.Vertex.makeVertex(flat.real, flat.imag, at.imag)
        assert [on_axis.distance(kernel.Compound.makeCompound(own)) for own in walls] == approx(
            [half] * sides, abs=0.002
        )
    return met


@st.composite
def rollers(draw):
    laws, height = st.sampled_from(["cycloidal", "harmonic", "polynomial-345"]), draw(st.floats(14, 20))
    top, share = draw(st.floats(4, 22)), draw(st.floats(0.1, 0.7))
    first, second, rest = draw(st.integers(70, 130)), draw(st.integers(50, 90)), draw(st.sampled_from([0, 13, 45]))
    segments = [(draw(laws), first, top), ("dwell", rest, top), (draw(laws), second, share * top)]
    segments = [own for own in segments if own[1]] + [(draw(laws), 360 - first - second - rest, 0)]
    arm = draw(st.none() | st.floats(50, 120))
    side, off, up = draw(st.sampled_from([1, -1])), draw(st.floats(-3, 2)), draw(st.floats(0, 1))
    return Roller(
        segments, height, draw(st.sampled_from([1, -1])), arm, complex(side * ((arm or 0) + off), height + up * top)
    )


@settings(max_examples=8, phases=[Phase.generate])
@given(
    rollers(),
    st.floats(8, 16),
    st.floats(32, 70),
    st.floats(4, 12),
    st.sampled_from([0, 0.04, "end"]),
    st.sampled_from([None, "linuxcnc", "fanuc"]),
    st.booleans(),
)
def test_the_roller_fits_the_solid_and_the_cutter_leaves_it(
    kernel, rs274, tmp_path_factory, roller, diameter, radius, depth, gap, controller, roughs
):
    is_open, folder = gap == "end", tmp_path_factory.mktemp("drum")
    width = diameter + (0 if is_open else gap)
    cutters = {"cam": width} | ({"cam-roughing": 0.8 * width} if roughs else {})
    machining = MILLING | {"cutter": width, "roughing_cutter": cutters.get("cam-roughing"), "controller": controller}
    design = design_of(
        roller, diameter, radius, depth, {"form": "end"} if is_open else {"clearance": gap}, machining=machining
    )
    assume(design.check().ok)
    solid = read_back(kernel, design, folder, "gcode")
    met = assert_true_walls(kernel, solid, roller, width / 2, radius, radius - depth, 2 - is_open)
    for stem, cutter in cutters.items():
        text = (folder / f"{stem}.nc").read_text("ascii")
        (folder / "run.nc").write_text(text.replace("O1001\n", "").replace("O1002\n", ""))
        poses = interpreted(rs274, folder / "run.nc")
        left = from_the_cutter(met, poses) - cutter / 2
        assert np.abs(left).max() < 0.005 if stem == "cam" else left.min() > 0.05
        assert all(own.z > radius + 4.9 for own in poses if own.is_rapid)
        assert min(own.z for own in poses) >= radius - depth - 0.001


@pytest.mark.parametrize(
    ("segments", "diameter", "height"), [(STEEP, 11.84, 15), (REFERENCE, 72, 45)], ids=["steep", "huge roller"]
)
def test_a_wall_that_all_but_undercuts_is_still_true(kernel, tmp_path, segments, diameter, height):
    roller = Roller(segments, height, 1)
    solid = read_back(kernel, design_of(roller, diameter), tmp_path)
    points = points_on([face for own in walls_of(solid, 40, 32) for face in own], 60)
    assert from_the_roller(points, roller, 32).min() > diameter / 2 - 0.002
    assert from_the_roller(touched(points, roller, 32), roller, 32) == approx(diameter / 2, abs=0.002)


def test_a_wrapped_groove_would_pinch_the_roller_and_ours_does_not(kernel, tmp_path):
    roller, degrees = Roller(REFERENCE, 15, 1), np.linspace(0, 360, 3601)
    path = -40 * np.radians(degrees) + 1j * roller.at(degrees).imag
    edge = (path + 6j * np.sign(np.gradient(path)))[::5]
    wrapped = 32.5 * np.exp(1j * (np.pi / 2 + edge.real / 40))
    pinch = 6 - from_the_roller(np.column_stack([wrapped.real, wrapped.imag, edge.imag]), roller, 32).min()
    assert pinch == approx(0.27, abs=0.01)
    solid = read_back(kernel, design_of(roller, body={"thickness": 50, "bore": 20}), tmp_path)
    assert solid.Volume(1e-8) == approx(213_172.5, abs=0.05)
    assert_true_walls(kernel, solid, roller, 6, 40, 32)
    assert sorted(face.geomType() for face in solid.Faces()) == ["BSPLINE"] * 4 + ["CYLINDER"] * 4 + ["PLANE"] * 6


@pytest.mark.parametrize(
    "roller", [Roller(REFERENCE, 15, 1), Roller(STEEP, 15, -1, 60, 57 + 20j)], ids=["slider", "rocker"]
)
def test_the_least_radius_is_that_of_the_solids_faces(kernel, tmp_path, roller):
    design, sharpest = design_of(roller, 5), 0.0
    for face in (face for own in walls_of(read_back(kernel, design, tmp_path), 40, 32) for face in own):
        if face.geomType() == "BSPLINE":
            surface, (first, last, _, _) = (
                BRepLProp_SLProps(BRepAdaptor_Surface(face.wrapped), 2, 1e-9),
                face.uvBounds(),
            )
            outward = 1 if face.wrapped.Orientation().name == "TopAbs_FORWARD" else -1
            for angle in np.linspace(first, last, 200):
                # The depth at which the roller's end is there.
                depths = np.linspace(0, 0.12, 7)
                places = np.array([face.positionAt(angle, own).toTuple() for own in depths])
                start = from_the_start(face, roller) + np.degrees(angle)
                along = turned(places, roller.sense * np.array([start]))[1][:, 0]
                surface.SetParameters(angle, np.interp(32, along, depths))
                sharpest = max(sharpest, -outward * surface.MinCurvature(), -outward * surface.MaxCurvature())
    assert design.check().parameters["least_radius_mm"] == approx(1 / sharpest, rel=0.004)


def from_the_start(face, roller):
    """The cam angle at which a face's move starts."""
    starts = np.cumsum([0, *(angle for _, angle, _ in roller.segments)])[:-1]
    corner = np.array([face.positionAt(0, 1).toTuple()])
    places, along = turned(corner, roller.sense * starts)
    return starts[np.where(along > 0, np.abs(places - roller.at(starts)), np.inf).argmin()]


def test_a_narrower_cutter_leaves_what_the_report_says(kernel, rs274, tmp_path):
    roller = Roller(REFERENCE, 15, 1)
    design = design_of(roller, machining=MILLING | {"cutter": 4, "reverse_rotary": True})
    solid, report = read_back(kernel, design, tmp_path, "gcode"), design.check()
    points = touched(points_on([face for own in walls_of(solid, 40, 32) for face in own], 100), roller, 32)
    poses = interpreted(rs274, tmp_path / "cam.nc")
    left, (program,) = from_the_cutter(points, poses, way=1) - 2, report.details["programs"]
    assert left.min() > -0.001 and 0.002 < left.max() == approx(program["left_on_walls_mm"], abs=0.001)
    assert [own.severity for own in report.findings if own.code == "narrow-cutter"] == ["warning"]
    assert from_the_cutter(in_the_way(roller, 5.9, 32.3, 40), poses, way=1).max() < 2


def in_the_way(roller, radius, low, high, above=0):
    """Points within the roller, as it goes round; or up to so far above it."""
    random = np.random.default_rng(1)
    degrees, along = random.uniform(0, 360, 400), random.uniform(low, high, 400)
    at = roller.at(degrees) + radius * np.sqrt(random.random(400)) * np.exp(2j * np.pi * random.random(400))
    flat = (at.real + 1j * along) * np.exp(-1j * roller.sense * np.radians(degrees))
    return np.column_stack([flat.real, flat.imag, at.imag + above * random.random(400)])


def test_all_is_milled_from_over_an_end_cam(rs274, tmp_path):
    roller = Roller(REFERENCE, 15, -1, 80, 79.5 + 25j)
    design = design_of(roller, cam={"form": "end"}, body={"thickness": 45}, machining=MILLING | {"cutter": 12})
    design.build(tmp_path, only=["gcode"])
    points = in_the_way(roller, 5.9, 32.6, 40, above=35)
    assert from_the_cutter(points[points[:, 2] < 45], interpreted(rs274, tmp_path / "cam.nc")).max() < 6


def test_inverse_time_gives_the_feed_at_the_rim(tmp_path):
    design = design_of(Roller(REFERENCE, 15, 1), machining=MILLING | {"cutter": 12})
    design.build(tmp_path, only=["gcode"])
    lines = (tmp_path / "cam.nc").read_text().splitlines()
    moves = [
        (line[:2], {word[0]: float(word[1:]) for word in line.split()[1:]})
        for line in lines
        if line[:3] in ("G0 ", "G1 ")
    ]
    at, feeds, minutes = {}, set(), 0.0
    for code, words in moves:
        if code == "G1":
            way = np.array([words.get(name, at[name]) - at[name] for name in "XYZA"]) * [1, 1, 1, np.radians(40)]
            feeds.add(round(np.linalg.norm(way) * words["F"]))
            minutes += 1 / words["F"]
        at |= words
    assert feeds == {50, 200} and minutes == approx(design.check().details["programs"][0]["time_min"], abs=0.05)
    assert lines.index("G93") < [line[:3] for line in lines].index("G1 ") and lines[-3:] == ["G94", "M5", "M2"]


@pytest.mark.parametrize("curves", ["arcs", "spline"])
@pytest.mark.parametrize(
    "roller", [Roller(REFERENCE, 15, 1), Roller(STEEP, 15, -1, 60, -57 + 20j)], ids=["slider", "rocker"]
)
def test_the_unrolled_groove_wraps_onto_the_rollers_path(tmp_path, roller, curves):
    design_of(roller, 8, output={"curves": curves}).build(tmp_path, only=["dxf"])
    drawn = {own.dxf.layer: own for own in ezdxf.readfile(tmp_path / "cam-unrolled.dxf").modelspace()}
    assert set(drawn) == {"PROFILE", "GROOVE-follower", "PATH-follower"}
    for layer, distance in (("GROOVE-follower", 4), ("PATH-follower", 0)):
        x, z = np.array([own.vec2 for own in map(ezdxf.math.Vec3, paths.make_path(drawn[layer]).flattening(0.01))]).T
        assert (x.min(), x.max()) == approx((0, 80 * np.pi), abs=1e-6)
        is_inside = (x > 1e-6) & (x < 80 * np.pi - 1e-6)
        flat = 40j * np.exp(1j * x / 40)
        points = np.column_stack([flat.real, flat.imag, z])[is_inside][::3]
        assert from_the_roller(points, roller, 0) == approx(distance, abs=0.002)
        assert shapely.LineString(np.column_stack([x, z])).is_simple


def test_each_groove_of_a_stitch_program_is_true(kernel, tmp_path):
    levels, tracks = {"a": [0, 3, 3, 1, 0, 2], "b": [0, 2]}, []
    for (name, own), height, depth in zip(levels.items(), (8, 22), (5, 7), strict=True):
        tracks.append({"name": name, "levels": own, "height": height, "depth": depth, "move_angle": 40})
    cam = {"radius": 35, "steps": 6, "law": "cycloidal"}
    design = camkit.BarrelDesign(rpm=60, cam=cam, follower={"type": "roller", "diameter": 8}, track=tracks)
    solid = read_back(kernel, design, tmp_path)
    for track in tracks:
        ends = np.roll(np.resize(track["levels"], 6), -1)
        segments = [segment for end in ends for segment in (("cycloidal", 40, end), ("dwell", 20, end))]
        assert_true_walls(kernel, solid, Roller(segments, track["height"], 1), 4, 35, 35 - track["depth"])


@pytest.mark.parametrize("allowance", [0, 0.15])
def test_a_mesh_has_the_walls_with_the_printers_allowance(tmp_path, allowance):
    roller = Roller(REFERENCE, 15, 1)
    design_of(roller, printing={"allowance": allowance}, output={"tolerance": 0.01}).build(tmp_path, only=["stl"])
    mesh = trimesh.load(tmp_path / "cam.stl")
    radii = np.hypot(*mesh.triangles_center.T[:2])
    on_walls = mesh.triangles_center[
        (radii > 32.5) & (radii < 39.5) & (np.abs(mesh.triangles_center[:, 2] - 25) < 16.5)
    ]
    assert mesh.is_volume and from_the_roller(on_walls[::5], roller, 0) == approx(6 + allowance, abs=0.01)


def test_a_roller_that_stands_off_as_told_clears_what_a_narrower_cutter_leaves(rs274, tmp_path):
    roller = Roller(REFERENCE, 15, 1, 60, 66 + 25j)
    design = design_of(roller, machining=MILLING | {"cutter": 9})
    design.build(tmp_path, only=["gcode"])
    (told,) = re.findall(r"roller's end ([\d.]+) mm off", " ".join(own.message for own in design.check().findings))
    poses = interpreted(rs274, tmp_path / "cam.nc")
    end = min(own.z for own in poses)
    assert from_the_cutter(in_the_way(roller, 5.95, end + float(told), end + float(told)), poses).max() < 4.5
    assert from_the_cutter(in_the_way(roller, 5.95, end, end), poses).max() > 4.5 and float(told) < 1


def test_the_sheet_of_many_grooves_gives_each_width_clear_of_the_rest(no_pdf, tmp_path):
    tracks = [{"name": f"t{n}", "levels": [0, 2], "follower": {"type": "roller", "diameter": 5 + n}} for n in range(6)]
    camkit.BarrelDesign(rpm=60, cam={"radius": 45, "steps": 4}, track=tracks).build(tmp_path, only=["drawing"])
    assert_sound(tmp_path / "cam-drawing.dxf")
    texts = " ".join(own.dxf.text for own in ezdxf.readfile(tmp_path / "cam-drawing.dxf").query("DIMENSION"))
    assert all(f"(t{n})" in texts for n in range(6))


def test_the_examples_two_programs_leave_its_walls(kernel, rs274, examples, tmp_path):
    roller = Roller(REFERENCE, 15, 1)
    solid = read_back(kernel, camkit.load(examples / "barrel-pusher.toml"), tmp_path, "gcode")
    points = assert_true_walls(kernel, solid, roller, 6, 40, 32)
    roughing, finishing = (interpreted(rs274, tmp_path / name) for name in ("cam-roughing.nc", "cam.nc"))
    assert from_the_cutter(points, roughing) - 5 == approx(0.2, abs=0.015)
    assert from_the_cutter(points, finishing) == approx(6, abs=0.001)
