import numpy as np
import pytest
import shapely
from pytest import approx

import camkit
from proof.milling import gaps, nearest_approach, paths_below, read_moves
from proof.outlines import Outline, read_dxf


def machining(cutter, unit=1):
    return {"cutter": cutter / unit, "feed": 300 / unit, "plunge": 60 / unit, "speed": 8000, "depth": 2 / unit}


def region(outline):
    ring = outline.points(200)
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def assert_cut(moves, wall, cutter, floor):
    assert gaps(paths_below(moves, floor), wall.points(7)) == approx(cutter / 2, abs=0.002)
    assert nearest_approach(moves, wall, 0) > cutter / 2 - 0.002


def assert_safe(moves, depth):
    assert all(min(move.heights) > 0 for move in moves if move.rapid and move.points[0] != move.points[-1])
    assert all(move.heights[1] > 0 for move in moves if move.rapid)
    assert (
        max(move.heights[0] - move.heights[1] for move in moves if not move.rapid and move.points[0] != move.points[-1])
        < depth + 1e-3
    )


@pytest.mark.parametrize(
    ("name", "keys", "cutter", "thickness"),
    [
        ("three-center-m2", {}, 2, 6),
        ("three-center-m3", {"cam.acceleration": [1, 1, 0.9, 0.8], "cam.offset": 5}, 1.5, 8),
        ("plate-roller", {"body.keyway": False}, 6, 12),
        ("carrier-multistep", {"cam.form": "edge", "body.keyway": False}, 10, 20),
        ("part-link", {"load": None}, 4, 5),
        ("part-fork", {"load": None}, 3, 8),
        (
            "three-center-m1",
            {
                "units": "inch",
                "cam": {"stroke": 0.5, "dwell": 45, "offset": 0.3},
                "body": {"thickness": 0.25, "bore": 0.375},
            },
            6.35,
            6.35,
        ),
    ],
)
def test_the_cutter_leaves_profile_and_bores(examples, tmp_path, name, keys, cutter, thickness):
    unit, stem = 25.4 if "units" in keys else 1, "part" if name.startswith("part") else "cam"
    keys = keys | {"machining": machining(cutter, unit), "limits": None}
    camkit.load(examples / f"{name}.toml", keys).build(tmp_path, only=["gcode", "dxf"])
    moves, (profile,), holes = (
        read_moves(tmp_path / f"{stem}.nc"),
        *(read_dxf(tmp_path / f"{stem}.dxf", layer) for layer in ("PROFILE", "BORE")),
    )
    for wall in (profile, *holes):
        assert_cut(moves, wall, cutter, -thickness)
    assert_safe(moves, 2)
    metal = region(profile).difference(shapely.union_all([region(hole) for hole in holes]))
    cutting = np.concatenate([move.points for move in moves if min(move.heights) < 0])
    assert not shapely.contains_xy(metal, cutting.real, cutting.imag).any()


@pytest.mark.parametrize(
    ("name", "keys", "track", "cutter", "depth"),
    [
        ("carrier-multistep", {}, "x", 12, 7),
        ("carrier-multistep", {"cam.law": "cycloidal", "cam.arc_radius": None}, "x", 12, 7),
        ("carrier-tiers", {}, "feed", 4, 7),
        ("carrier-bartack", {}, "y", 8, 6),
        ("plate-groove", {}, "follower", 10, 7.2),
    ],
)
def test_the_cutter_clears_a_groove(examples, tmp_path, name, keys, track, cutter, depth):
    camkit.load(examples / f"{name}.toml", keys | {"machining": machining(cutter)}).build(
        tmp_path, only=["gcode", "dxf"]
    )
    walls, moves = (
        read_dxf(tmp_path / "cam.dxf", f"GROOVE-{track}"),
        read_moves(tmp_path / ("cam-bottom.nc" if track == "y" else "cam.nc")),
    )
    if track == "y":  # the blank is turned over
        walls = [Outline(-wall.starts.conj(), -wall.ends.conj(), -wall.bulges) for wall in walls]
    for wall in walls:
        assert_cut(moves, wall, cutter, -depth)
    assert_safe(moves, 2)
    groove = region(walls[0]).difference(region(walls[1]))
    floor = (np.random.default_rng(0).uniform(-100, 100, (20_000, 2))) @ [1, 1j]
    assert (
        gaps(paths_below(moves, -depth), floor[shapely.contains_xy(groove, floor.real, floor.imag)]).max()
        < cutter / 2 + 0.002
    )
    inside = [move for move in moves if groove.contains(shapely.Point(move.points[0].real, move.points[0].imag))]
    assert min(move.heights[1] for move in inside) == approx(-depth)
    first = next(move for move in inside if move.heights[1] < 0)
    assert first.points[0] != first.points[-1]  # it ramps in


@pytest.mark.parametrize(
    ("name", "cutter", "words"),
    [
        ("part-link", 9, "fits there is 8 mm"),
        ("carrier-multistep", 13, "fits there is 12 mm"),
        ("three-center-m2", 3, "fits there is 2 mm"),
    ],
)
def test_a_cutter_too_large_is_refused(refusal, examples, name, cutter, words):
    table = ", ".join(f"{key} = {value}" for key, value in machining(cutter).items())
    assert words in refusal(
        examples / f"{name}.toml", f"machining={{{table}}}", *["part.bores=[10, 10]"] * (name == "part-link")
    )


def test_nothing_is_guessed(cli, refusal, examples, tmp_path):
    assert "None is guessed" in cli("build", examples / "part-link.toml", "-o", tmp_path, "--only", "gcode").stderr
    assert "machining.feed is missing" in refusal(examples / "plate-roller.toml", "machining.feed=")


def test_a_name_stays_a_comment(examples, tmp_path):
    name = "Кулачок) G0 Z-50 (MSG, é!?~%; " * 4
    for folder, keys in (("plain", {}), ("named", {"name": name})):
        camkit.load(examples / "plate-roller.toml", keys).build(tmp_path / folder, only=["gcode"])
    plain, named = (
        [line for line in (tmp_path / folder / "cam.nc").read_text().splitlines() if line[:3] != "(- "]
        for folder in ("plain", "named")
    )
    assert (
        plain == named
        and read_moves(tmp_path / "named/cam.nc")
        and "Kulachok]" in (tmp_path / "named/cam.nc").read_text()
    )


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "feed-1022m", "needle-deflection"])
def test_each_flat_part_of_a_linkage_has_its_program(examples, tmp_path, name):
    machining = {"cutter": 0.5, "feed": 200, "plunge": 50, "speed": 8000, "depth": 2}
    result = camkit.load(examples / f"{name}.toml", {"parts.gravity": True, "machining": machining}).solve()
    result.write(tmp_path, only=["gcode", "dxf"])
    bill = result.table("bom")
    milled = {
        file.removesuffix(".step")
        for file, kind in zip(bill["file"], bill["type"], strict=True)
        if kind not in ("pin", "shaft", "roller", "eccentric", "cam")
    }
    programs = {f"parts/{path.stem}" for path in tmp_path.glob("parts/*.nc")}
    not_flat = [finding for finding in result.report.findings if finding.code == "no-gcode"]
    assert len(programs) >= 3 and programs <= milled and len(milled - programs) == len(not_flat)
    for stem in programs:
        (outline,) = read_dxf(tmp_path / f"{stem}.dxf")
        assert nearest_approach(read_moves(tmp_path / f"{stem}.nc"), outline, 0) == approx(0.25, abs=0.002)
