"""A roller is lowered onto the written DXF, and carried through the linkage. The tool must then keep to its law."""

import numpy as np
import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import camkit
from proof.followers import lowered
from proof.outlines import read_dxf
from proof.trains import carried, centre_of, random_train, resting

KINDS = "RRP", "RRR", "RPR", "PRP", "RPP", "triad"
RISES = {
    "cycloidal": lambda u: u - np.sin(2 * np.pi * u) / (2 * np.pi),
    "harmonic": lambda u: (1 - np.cos(np.pi * u)) / 2,
    "polynomial-345": lambda u: u**3 * (10 - 15 * u + 6 * u * u),
}


def random_follower(chance, must_swing, diameter):
    if not must_swing and chance.random() < 0.3:
        return {"type": "roller", "diameter": diameter, "offset": chance.uniform(-10, 10)}
    pivot = [chance.choice([-1.0, 1.0]) * chance.uniform(100, 120), chance.uniform(60, 80)]
    return {"type": "roller", "diameter": diameter, "arm": chance.uniform(100, 120), "pivot": pivot}


def cut(folder, **keys):
    design = camkit.loads(tomlkit.dumps({"rpm": 60, **keys}))
    design.build(folder, only=["dxf"])
    return design.check()


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=5)
@given(seed=st.integers(0, 10**9))
def test_a_plate_cam_moves_its_tool_by_the_law(tmp_path_factory, kind, seed):
    chance, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("cam")
    follower, base = random_follower(chance, kind == "PRP", 16), chance.uniform(55, 70)
    train, rest, travel = random_train(chance, kind, follower, base + 8)
    stroke, angle, law = chance.uniform(6, 12), chance.uniform(120, 160), str(chance.choice(list(RISES)))
    rotation, form = str(chance.choice(["ccw", "cw"])), str(chance.choice(["edge", "groove", "conjugate"]))
    motion = [
        {"law": law, "angle": angle, "to": stroke},
        {"law": "dwell", "angle": 180 - angle},
        {"law": law, "angle": 180, "to": 0},
    ]
    cam = {"base_radius": base, "form": form}
    cut(folder, kind="plate", rotation=rotation, cam=cam, follower=follower, motion=motion, train=train)

    degrees = np.arange(0, 360, 5.0) + 1.3
    wall = read_dxf(folder / "cam.dxf", "GROOVE-follower" if form == "groove" else "PROFILE")[-1]
    centres = centre_of(follower, lowered(wall, follower, degrees, rotation))
    wanted = RISES[law](np.minimum(degrees / angle, 1)) - RISES[law](np.maximum(degrees / 180 - 1, 0))
    assert travel(*carried(train, rest, {"follower": centres})) == approx(stroke * wanted, abs=0.002)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=4)
@given(seed=st.integers(0, 10**9))
def test_a_track_puts_its_tool_on_each_level(tmp_path_factory, kind, seed):
    chance, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("cam")
    follower, base = random_follower(chance, kind == "PRP", 8), chance.uniform(65, 80)
    train, rest, travel = random_train(chance, kind, follower, base)
    levels, phase, rotation = chance.uniform(-1, 1, 12), chance.uniform(-360, 360), str(chance.choice(["ccw", "cw"]))
    track = {"name": "x", "base_radius": base, "levels": levels.tolist(), "phase": phase, "train": train}
    cam = {"steps": 12, "arc_radius": 9}
    if chance.random() < 0.5:
        cam, track = {"steps": 12, "law": "cycloidal"}, track | {"move_angle": 24}
    report = cut(folder, kind="carrier", rotation=rotation, cam=cam, follower=follower, track=[track])

    # From the end of the longest move to the start of the next.
    since = np.linspace(report.motions[0].details["move_angle_deg"], 30, 3)
    degrees = (phase + 30 * np.arange(12)[:, None] + since).ravel()
    centres = centre_of(follower, lowered(read_dxf(folder / "cam.dxf", "GROOVE-x")[1], follower, degrees, rotation))
    found = travel(*carried(train, rest, {"follower": centres}))
    assert found == approx(np.repeat(np.roll(levels, -1), 3), abs=0.002)


@pytest.mark.parametrize("radius", [45, "auto"])
def test_a_swinging_face_moves_its_tool_by_the_law(examples, tmp_path, radius):
    follower = {"type": "flat", "arm": 100, "pivot": [100, 50]}
    changes = {
        "follower": follower,
        "cam.base_radius": radius,
        "motion.0.to": 25,
        "motion.0.asymmetry": None,
        "load": None,
    }
    design = camkit.load(examples / "plate-pusher.toml", changes | {"train.mass": None})
    design.build(tmp_path, only=["dxf"])
    degrees, base = np.arange(0, 140, 4.0), design.check().parameters["base_radius_mm"]
    rest = {"follower": centre_of(follower, 100 * np.arcsin(base / abs(100 + 50j))), "pivot": 100 + 50j}
    path = centre_of(follower, lowered(read_dxf(tmp_path / "cam.dxf")[0], follower, degrees))
    first, places = carried(tomlkit.loads(design.to_toml()).unwrap()["train"], rest, {"follower": path})
    assert (places["S"] - first["S"]).real == approx(25 * RISES["cycloidal"](degrees / 140), abs=0.002)


def clamp_of(design, report, folder, degrees):
    """Where the clamp of carrier-levers is, from its rest."""
    keys, rest, paths = tomlkit.loads(design.to_toml()).unwrap(), {}, {}
    for track, motion in zip(keys["track"][:2], report.motions, strict=False):
        name, follower = track["name"], track["follower"]
        rest[name] = centre_of(follower, resting(follower, motion.details["base_radius_mm"]))
        rest[f"{name}-pivot"] = complex(*follower["pivot"])
        wall = read_dxf(folder / "cam.dxf", f"GROOVE-{name}")[1]
        paths[name] = centre_of(follower, lowered(wall, follower, degrees, design.rotation))
    first, places = carried(keys["train"], rest, paths)
    return places["clamp"] - first["clamp"]


@settings(max_examples=5)
@given(seed=st.integers(0, 10**9))
def test_two_tracks_put_one_clamp_on_each_stitch(examples, tmp_path_factory, seed):
    chance, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("cam")
    points = (6 + chance.uniform(-1, 1, 21)) * np.exp(2j * np.pi * np.arange(21) / 21)
    changes = {
        "pattern": {"points": [[point.real, point.imag] for point in points]},
        "cam.steps": 21,
        "ratio": 21,
        "rotation": str(chance.choice(["ccw", "cw"])),
        "train.group.A.length": chance.uniform(135, 165),
        "train.group.B.angle": chance.uniform(-8, 8),
        "train.group.clamp.lengths": chance.uniform([80, 135], [100, 155]),
        "track.stop": None,
    }
    design = camkit.load(examples / "carrier-levers.toml", changes)
    design.build(folder, only=["dxf"])
    clamp = clamp_of(design, design.check(), folder, 360 / 21 * (np.arange(21) - 0.02))
    assert clamp == approx(points - complex(points.real.min(), points.imag.min()), abs=0.002)


def test_the_bartack_on_its_levers_has_its_length_and_its_creep(examples, tmp_path):
    design = camkit.load(examples / "carrier-levers.toml")
    design.build(tmp_path, only=["dxf"])
    report, pitch = design.check(), 360 / 42
    clamp = clamp_of(design, report, tmp_path, pitch * (np.arange(42) - 0.02))
    assert (np.ptp(clamp.real), np.ptp(clamp.imag)) == approx((20, 2.5), abs=0.002)

    in_cloth = report.parameters["needle_leaves_at_deg"] / 360 + np.linspace(190 / 360, 1, 7)
    clamp = clamp_of(design, report, tmp_path, pitch * (np.arange(42)[:, None] + in_cloth).ravel()).reshape(42, -1)
    creeps = [np.ptp(own, axis=1).max() for own in (clamp.real, clamp.imag)]
    assert [motion.details["creep_mm"] for motion in report.motions[:2]] == approx(creeps, abs=0.002)


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
def test_a_stack_of_discs_sews_its_seam(examples, tmp_path, rotation):
    points = [[0, 0], [1.5, 2], [3.5, 3], [2.5, 0.5], [4, 1], [5.2, 0.2], [6, 0]]
    changes = {"pattern": {"points": points}, "rotation": rotation, "track.feed.lever": 2}
    design = camkit.load(examples / "carrier-pattern-disc.toml", changes)
    design.build(tmp_path, only=["dxf"])
    leaves = design.check().parameters["needle_leaves_at_deg"] / 360

    def travel(name, shares):
        (wall,) = read_dxf(tmp_path / f"cam-{name}.dxf")
        return lowered(wall, {"type": "roller", "diameter": 2}, 20 * (np.arange(18) + shares), rotation)

    # The needle is out for 190° of each stitch. The feed works in the middle of that.
    across = 1.5 * (travel("needle", leaves + 190 / 360) - 20)
    along = np.cumsum(2 * (travel("feed", leaves + 95 / 360) - 18))
    wanted = np.array([complex(x + 6 * repeat, y) for repeat in range(3) for x, y in points[1:]])
    assert across == approx(wanted.imag, abs=0.002)
    assert np.diff(along, prepend=0) == approx(np.diff(wanted.real, prepend=0), abs=0.002)
