import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import camkit
from linkages.kinematics.fourbars import grashof_class
from proof.outlines import read_table


def joints_of(design, force=False):
    """Each joint's position, velocity and acceleration in mm and m/s, from joints.csv."""
    with tempfile.TemporaryDirectory() as folder:
        design.build(folder, only=["csv"], force=force)
        table = read_table(Path(folder, "joints.csv"))
    columns = ("", "mm"), ("v", "m_s"), ("a", "m_s2")
    found = {
        name: [table[f"{name}_{q}x_{unit}"] + 1j * table[f"{name}_{q}y_{unit}"] for q, unit in columns]
        for name in (column[:-5] for column in table if column.endswith("_x_mm"))
    }
    return table["angle_deg"], found


def four_bar(crank=20, coupler=70, rocker=50, frame=60, phase=0, near=(70, 49), **keys):
    groups = [
        camkit.CrankGroup(joint="A", center="O", length=crank, phase=phase),
        camkit.RRRGroup(joint="B", from_=("A", "Q"), lengths=(coupler, rocker), near=near),
    ]
    return camkit.LinkageDesign(rpm=600, ground={"O": (0, 0), "Q": (frame, 0)}, group=groups, **keys)


def codes(report):
    return [finding.code for finding in report.findings]


@pytest.mark.parametrize(
    ("degrees", "expected"),
    [
        (0, (70 + 48.98979j, 1.53906 - 0.31416j, -157.914 - 18.132j)),
        (60, (72.74809 + 48.34756j, -0.89418 + 0.23577j, -77.735 + 2.809j)),
        (200, (31.94289 + 41.38597j, -0.42121 - 0.28555j, 46.059 + 24.968j)),
    ],
)
def test_reference_four_bar(degrees, expected):
    for values, wanted, digit in zip(joints_of(four_bar())[1]["B"], expected, (1e-5, 1e-5, 1e-3), strict=True):
        assert values[degrees] == approx(wanted, abs=digit)


def test_reference_parallelogram_feed(examples):
    design = camkit.load(examples / "feed-parallelogram.toml")
    expected = [
        (-3.0736 + 37.6165j, -0.1075 + 0.0755j, 193.49 - 19.73j),
        (-1.2335 + 37.7650j, 0.8340 - 0.0027j, 156.97 - 9.13j),
        (2.9761 + 37.5861j, 0.3508 - 0.0770j, -397.53 - 14.69j),
        (0.0747 + 37.2629j, -1.0752 + 0.0035j, 57.94 + 43.68j),
    ]
    for values, wanted, digit in zip(
        joints_of(design)[1]["P16"], np.transpose(expected), (1e-4, 1e-4, 1e-2), strict=True
    ):
        assert values[::90] == approx(wanted, abs=digit)
    (rack,) = design.check().details["racks"]
    top = rack["plate_mm"] + rack["lift_mm"]
    assert [rack["travel_mm"], rack["rise_mm"], top] == approx([6.2273, 0.5026, 37.7654], abs=5e-5)
    assert rack["top_at_deg"] == approx(84.6, abs=0.05) and rack["tilt_mm"] < 1e-12


def test_class_and_dead_centres():
    (loop,) = four_bar().check().details["loops"]
    in_line = np.degrees(np.arccos([(90**2 + 60**2 - 50**2) / (2 * 90 * 60), 0.6])) + np.array([0, 180])
    assert loop["class"] == "Grashof crank-rocker" and loop["dead_centres_deg"] == approx(in_line, abs=1e-6)
    assert grashof_class((50, 60, 55, 20)) == "Grashof double-crank"
    assert grashof_class((50, 20, 55, 60)) == "Grashof double-rocker"
    assert grashof_class((40, 40, 40, 100)) == "non-Grashof triple-rocker"


@st.composite
def mechanisms(draw):
    """Every kind of group, on moving joints and moving guides, listed in any order."""

    def about(size, share=0.15):
        return size * draw(st.floats(1 - share, 1 + share))

    def group(kind, joint, **keys):
        return {"type": kind, "joints" if isinstance(joint, list) else "joint": joint, **keys}

    groups = [
        group(
            "crank",
            "A",
            center="O",
            length=about(10),
            phase=draw(st.floats(-180, 180)),
            turns=draw(st.sampled_from([1, -1, 2])),
        ),
        group(
            "RRR", "B", from_=["A", "Q"], lengths=[about(70), about(50)], near=[70, draw(st.sampled_from([50, -50]))]
        ),
        group("point", "P", from_=["A", "B"], length=about(20), angle=about(40)),
        group("RRP", "C", from_="P", length=about(150), guide=["Q", "B"], offset=about(4), near=[70, 300]),
        group("RPR", "D", from_=["U", "P"], length=about(80), offset=about(-9)),
        group("PRP", "E", guides=[["U", "D"], ["A", "Q"]], offsets=[about(3), about(-2)]),
        group("RPP", "F", from_="P", guide=["U", "D"], angle=about(70), offset=about(5)),
        group(
            "triad",
            ["X", "Y", "Z"],
            from_=["A", "V", "W"],
            lengths=[about(90, 0.03), about(70, 0.03), 80],
            sides=[50, 50, about(50)],
            near=[[90, 0], [140, 0], [115, 43]],
        ),
    ]
    ground = {"O": [0, 0], "Q": [about(70), 0], "U": [about(10), -120], "V": [140, -70], "W": [100, 122]}
    return {"rpm": 60, "ground": ground, "group": draw(st.permutations(groups)), "outputs": ["A"]}


@given(mechanisms())
def test_lengths_hold_and_derivatives_match_differences(keys):
    study = camkit.LinkageDesign(**keys).solve().study
    assume(study.moves)
    angles, step = np.linspace(0.01, 6.27, 97), 1e-3
    rows = [study.mechanism.jets(angles + n * step) for n in range(-3, 4)]
    at = {name: jet.p for name, jet in rows[3].items()}
    for name, jet in rows[3].items():
        places = np.array([row[name].p for row in rows]).T
        assert places @ [-1, 9, -45, 0, 45, -9, 1] / (60 * step) == approx(jet.v, abs=1e-6), name
        assert places @ [2, -27, 270, -490, 270, -27, 2] / (180 * step**2) == approx(jet.a, abs=1e-5), name

    def seen_from(line, joint):
        return (at[joint] - at[line[0]]) * np.exp(-1j * np.angle(at[line[1]] - at[line[0]]))

    t = {group["type"]: group for group in keys["group"]}
    lengths = ("AB", "QB"), ("PC",), ("UD",), ("AX", "VY", "WZ"), ("XY", "YZ", "ZX")
    wanted = t["RRR"]["lengths"], [t["RRP"]["length"]], [t["RPR"]["length"]], t["triad"]["lengths"], t["triad"]["sides"]
    misses = [
        abs(at[a] - at[b]) - size
        for pairs, sizes in zip(lengths, wanted, strict=True)
        for (a, b), size in zip(pairs, sizes, strict=True)
    ]
    slot = (seen_from("UD", "P") - seen_from("UD", "F") + t["RPP"]["offset"]) * np.exp(
        -1j * np.radians(t["RPP"]["angle"])
    )
    misses += [
        seen_from("AB", "P") - t["point"]["length"] * np.exp(1j * np.radians(t["point"]["angle"])),
        seen_from("QB", "C").imag - t["RRP"]["offset"],
        seen_from("UD", "P").imag - t["RPR"]["offset"],
        seen_from("UD", "E").imag - t["PRP"]["offsets"][0],
        seen_from("AQ", "E").imag - t["PRP"]["offsets"][1],
        seen_from("UD", "F").imag,
        slot.imag,
    ]
    assert np.abs(misses).max() < 1e-9


@pytest.mark.parametrize(("phase", "near"), [(90, (60, 20)), (0, (80, 1)), (33.3, (77, 11)), (180, (40, -1))])
def test_a_parallelogram_stays_one_through_its_flat_positions(phase, near):
    design = four_bar(20, 60, 20, 60, phase, near)
    _, joints = joints_of(design)
    for crank, rocker, shift, digits in zip(joints["A"], joints["B"], (60, 0, 0), (1e-9, 1e-9, 1e-5), strict=True):
        assert rocker == approx(crank + shift, abs=digits)
    report = design.check()
    flats = sorted(f.angle_deg for f in report.findings if f.code == "change-point")
    assert report.ok and flats == approx(sorted([-phase % 360, (180 - phase) % 360]), abs=1e-3)


def test_a_linkage_that_comes_back_on_its_other_branch():
    assert "does-not-repeat" in codes(four_bar(20, 50, 30, 60, near=(60, 30)).check())


def test_a_lock_names_the_joint_the_angles_and_the_length():
    design = four_bar(20, 40, 35, 60, near=(45, 30))
    (finding,) = design.check().findings
    edge = np.degrees(np.arccos((20**2 + 60**2 - 75**2) / (2 * 20 * 60)))
    assert f"Joint B (RRR) cannot close from {edge:.2f}° to {360 - edge:.2f}°: up to 5 mm" in finding.message
    angles, joints = joints_of(design, force=True)
    assert np.isfinite(joints["B"]).all() and not ((angles > edge) & (angles < 360 - edge)).any()
    assert f"from {edge + 180:.2f}° to {180 - edge:.2f}°" in str(four_bar(20, 40, 35, 60, 180, (45, 30)).check())


def test_a_lock_between_two_samples_is_found():
    assert codes(four_bar(20, 45, 35 - 1e-6, 60, 0.11, (45, 30)).check()) == ["cannot-close"]


def test_guides_that_turn_parallel_and_a_triad_that_locks():
    crank = {"type": "crank", "joint": "A", "center": "O", "length": 40, "phase": 5}
    ground = {"O": [0, 0], "G": [0, 50], "H": [9, 50], "V": [140, -70], "W": [100, 122]}
    crossing = {"type": "PRP", "joint": "E", "guides": [["O", "A"], ["G", "H"]]}
    triad = {"type": "triad", "joints": ["X", "Y", "Z"], "from": ["A", "V", "W"], "lengths": [50, 70, 80]}
    triad |= {"sides": [50, 50, 50], "near": [[90, 0], [140, 0], [115, 43]]}
    for group, words in ((crossing, "from 175"), (triad, "Joint X (triad) cannot close from")):
        report = camkit.LinkageDesign(rpm=60, ground=ground, group=[crank, group]).check()
        assert not report.ok and words in report.findings[0].message


def test_clockwise_and_inches():
    _, plain = joints_of(four_bar())
    _, other = joints_of(four_bar(2, 7, 5, 6, near=(7, 5), units="inch", rotation="cw"))
    assert other["B"][0][1:] == approx(2.54 * plain["B"][0][:0:-1])


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
@pytest.mark.parametrize(
    ("name", "follower"),
    [
        ("three-center-m3", {"type": "yoke"}),
        ("three-center-m3", {"type": "fork", "pivot": [60, 0]}),
        ("three-center-m3", {"type": "flat", "pivot": [-40, 3], "offset": 2}),
        ("three-center-m3", {"type": "roller", "diameter": 10, "offset": 2}),
        ("three-center-m3", {"type": "roller", "diameter": 10, "arm": 30}),
        ("carrier-multistep", {"type": "roller", "diameter": 12}),
        ("carrier-multistep", {"type": "roller", "diameter": 12, "arm": 65}),
    ],
)
def test_each_replacement_linkage_reproduces_its_cam(examples, tmp_path, name, follower, rotation):
    cam = camkit.load(examples / f"{name}.toml", {"follower": follower, "rotation": rotation, "limits": None})
    study = cam.solve().study
    (run,) = study.runs
    for phase in [phase for phase in study.surfaces[0].phases if not phase.is_dwell][:4]:
        cam.solve().replacement_linkage(np.degrees(sum(phase.span) / 2)).save(tmp_path / "one.toml")
        angles, joints = joints_of(camkit.load(tmp_path / "one.toml"))
        s, v, a, _, _ = run.motion.evaluate(np.array(phase.piece), np.radians(angles))
        point, tangent = run.follower.guide.place(s)
        assert angles[[0, -1]] == approx(np.degrees(phase.span)) and joints["B"][0] == approx(point, abs=1e-7)
        assert (joints["B"][1] / tangent).real == approx(v * run.speed / 1e3, abs=1e-7)
        assert (joints["B"][2] / tangent).real == approx(a * run.speed**2 / 1e3, rel=1e-6, abs=1e-5)


def test_a_cams_jumps_carry_through(examples):
    cam = {"type": "cam", "joint": "F", "design": str(examples / "three-center-fork.toml"), "center": "O", "pivot": "Q"}
    lever = {"type": "point", "joint": "L", "from": ["Q", "F"], "length": 120, "angle": 70}
    groups = [cam | {"phase": 10, "angle": 25}, lever]
    (output,) = camkit.LinkageDesign(rpm=3000, ground={"O": [5, 7]}, group=groups).check().motions
    (follower,) = camkit.load(cam["design"]).check().motions
    expected = sorted(((jump.angle_deg - 10) % 360, -2 * jump.size_m_s2) for jump in follower.jumps)
    assert np.array([(jump.angle_deg, jump.size_m_s2) for jump in output.jumps]) == approx(np.array(expected))
