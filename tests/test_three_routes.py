"""One cam, one answer: as it is designed, as it is read back from its own DXF, and as it is set in a linkage."""

import tempfile
from collections import Counter
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
import tomlkit
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import camkit

DEGREES = np.arange(0.37, 360, 1.7)
# These say how a file was read or written, and nothing of the cam.
OF_THE_FILE = {"recognised", "fit", "uncertainty", "chords", "axis-assumed", "arc-approximation", "cam-not-sound"}
FOLLOWERS = [
    {"type": "roller", "diameter": 10, "offset": 2},
    {"type": "roller", "diameter": 12, "arm": 70},
    {"type": "knife"},
    {"type": "flat"},
    {"type": "flat", "pivot": [120, 30], "offset": 4},
]
JAWS = [{"type": "yoke"}, {"type": "fork", "pivot": [90, 5]}]
LIMITS = {"pressure_angle": 12, "acceleration": 60, "acceleration_jump": 40, "min_radius": 14, "min_wall": 6}


@st.composite
def three_centers(draw):
    cam = {"stroke": draw(st.floats(3, 12)), "dwell": draw(st.floats(25, 100)), "offset": draw(st.floats(7, 16))}
    return {"kind": "three-center", "cam": cam, "follower": draw(st.sampled_from(FOLLOWERS + JAWS))}


@st.composite
def carriers(draw):
    form = draw(st.sampled_from(["groove", "edge"]))
    levels = [0, *draw(st.lists(st.integers(1, 12), min_size=2, max_size=2, unique=True))]
    track = {"name": "follower", "base_radius": draw(st.floats(35, 60)), "levels": [level / 4 for level in levels]}
    cam = {"steps": 6, "form": form, "arc_radius": draw(st.sampled_from([6, 9, 25]))}
    follower = draw(st.sampled_from(FOLLOWERS[:2]))
    return {"kind": "carrier", "cam": cam, "follower": follower, "track": [track]}


@st.composite
def plates(draw):
    laws, rise = st.sampled_from(["cycloidal", "polynomial-345", "modified-sine"]), draw(st.floats(110, 160))
    motion = [
        {"law": draw(laws), "angle": rise, "to": draw(st.floats(3, 10))},
        {"law": "dwell", "angle": 30},
        {"law": draw(laws), "angle": 280 - rise, "to": 0},
        {"law": "dwell", "angle": 50},
    ]
    keys = {"kind": "plate", "cam": {"base_radius": draw(st.floats(25, 40))}, "motion": motion}
    # Arcs would bring jumps of their own, so that file would be another cam.
    return keys | {"follower": draw(st.sampled_from(FOLLOWERS)), "output": {"curves": "spline", "tolerance": 0.001}}


@st.composite
def settings_of_a_cam(draw):
    keys = {"rpm": draw(st.floats(200, 900)), "rotation": draw(st.sampled_from(["ccw", "cw"]))}
    keys["limits"] = {name: LIMITS[name] for name in draw(st.sets(st.sampled_from(sorted(LIMITS))))}
    if draw(st.booleans()):
        keys["load"] = {"mass": 0.4, "spring_rate": 1, "preload": draw(st.sampled_from([2, 400]))}
    return keys


def routes(keys, folder):
    """The three results. The imported cam and the linkage are told nothing of the shape."""
    (folder / "cam.toml").write_text(tomlkit.dumps(keys))
    designed = camkit.load(folder / "cam.toml").solve()
    designed.write(folder, only=["dxf"], force=True)
    follower, body = dict(keys["follower"]), {"thickness": keys["body"]["thickness"]}
    if "arm" in follower:  # a pivot that camkit placed is a fact of the machine from then on
        follower["pivot"] = designed.report.motions[0].details["pivot_mm"]
    same = {name: keys[name] for name in ("rpm", "rotation", "limits", "load") if name in keys}
    imported = camkit.ImportedDesign(cam={"file": str(folder / "cam.dxf")}, follower=follower, body=body, **same)
    group = {"type": "cam", "joint": "F", "design": str(folder / "cam.toml"), "center": "O"}
    linkage = camkit.LinkageDesign(rpm=keys["rpm"], rotation=keys["rotation"], ground={"O": [3, 4]}, group=[group])
    return designed, imported.solve(), linkage.solve()


def findings(result, in_linkage=False):
    """A linkage has checks of its own too. Those of its cam name the cam's file."""
    return [
        finding
        for finding in result.report.findings
        if finding.code not in OF_THE_FILE
        and (not in_linkage or finding.message.startswith("Cam ") or finding.code.endswith("-jump"))
    ]


def tally(found):
    return Counter((finding.severity, finding.code) for finding in found)


def jumps(result):
    (motion,) = result.report.motions
    return np.array(sorted((round(jump.angle_deg, 3) % 360, abs(jump.size_m_s2)) for jump in motion.jumps))


@pytest.mark.parametrize("family", [three_centers, carriers, plates])
@given(data=st.data())
@settings(max_examples=25, phases=[Phase.generate])
def test_one_cam_one_answer(family, data):
    keys = data.draw(family()) | data.draw(settings_of_a_cam()) | {"body": {"thickness": 15, "bore": 10}}
    with tempfile.TemporaryDirectory() as folder:
        designed, imported, linkage = routes(keys, Path(folder))
    (own,), (read,), (linked,) = (
        [motion.at(DEGREES) for motion in result.motions.values()] for result in (designed, imported, linkage)
    )
    peak = np.abs(own.a_m_s2).max()

    if family is plates:
        # A spline is fitted again within 0.001 mm. That rounds the acceleration off wherever the jerk steps.
        assert read.s_mm == approx(own.s_mm, abs=1e-3) and read.pressure_angle_deg == approx(
            own.pressure_angle_deg, abs=0.02
        )
        assert np.std(read.a_m_s2 - own.a_m_s2) < 0.02 * peak and np.abs(read.a_m_s2).max() == approx(peak, rel=0.02)
    else:
        assert np.array(astuple(read)) == approx(np.array(astuple(own)), rel=1e-5, abs=1e-5)
    # A linkage counts a rocker's travel counter-clockwise, whichever way the cam lifts it.
    way = np.sign(np.dot(linked.v_m_s, own.v_m_s))
    assert np.ptp(way * linked.s_mm - own.s_mm) < 1e-9 and way * linked.a_m_s2 == approx(own.a_m_s2, abs=1e-9 * peak)
    assert way * linked.j_m_s3 == approx(own.j_m_s3, abs=1e-6 * np.abs(own.j_m_s3).max())
    assert jumps(imported) == approx(jumps(designed), rel=1e-4) and jumps(linkage) == approx(jumps(designed))

    assert tally(findings(imported)) == tally(findings(designed))
    assert imported.report.ok == linkage.report.ok == designed.report.ok
    # A jump over the cam's limit is listed by the cam as an error, and by the linkage as its output feels it.
    over = sum(finding.code == "acceleration-jump" and finding.severity == "error" for finding in findings(designed))
    assert tally(findings(linkage, True)) == tally(findings(designed)) + Counter(
        {("warning", "acceleration-jump"): over}
    )
    for finding in findings(designed):
        if finding.code in ("lift-off", "undercut", "pivot-over-cam", "thin-wall"):
            (other,) = (own for own in findings(linkage, True) if own.message.endswith(finding.message))
            assert other.angle_deg == approx(finding.angle_deg)
    if "load" in keys:
        (own,), (linked,) = (result.report.details["loads"] for result in (designed, linkage))
        for name in ("max_force_N", "min_force_N", "contact_stress_MPa", "rms_torque_N_m"):
            assert linked[name] == (own[name] and approx(own[name], rel=1e-6))


def test_a_pivot_over_the_cam_is_found_by_every_route(examples, tmp_path):
    follower = {"type": "roller", "diameter": 20, "arm": 60, "pivot": [50, 10]}
    designed = camkit.load(examples / "plate-roller.toml", {"follower": follower, "limits": None})
    designed.build(tmp_path, only=["dxf"], force=True)
    group = {
        "type": "cam",
        "joint": "F",
        "design": str(designed.save(tmp_path / "cam.toml").origin.path),
        "center": "O",
    }
    reports = [
        designed.check(),
        camkit.inspect(tmp_path / "cam.dxf", rpm=600, follower="roller", diameter=20, arm=60, pivot=(50, 10)).report,
        camkit.LinkageDesign(rpm=600, ground={"O": [0, 0]}, group=[group]).check(),
    ]
    assert [tally(report.findings)["warning", "pivot-over-cam"] for report in reports] == [1, 1, 1]
