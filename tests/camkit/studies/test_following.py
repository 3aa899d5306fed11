"""Followers on drawn contours with slots, notches, steps and hollows, against one that is lowered by brute force."""

import cmath
import math
import pickle
from dataclasses import dataclass

import ezdxf
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

import camkit
from camcore.geometry.contour import Contour
from camcore.geometry.polylines import crosses_itself
from camcore.geometry.segments import Arc, Curve, Line, Local
from camkit.cams.jams import Cause
from camkit.studies.imported.surfaces import _surface
from camkit.studies.imported.walls import ReadSurface, ReadWall
from proof.followers import lowered

DEGREES = np.arange(0.137, 360, 1.5)


@dataclass(frozen=True)
class Wavy:
    """A spiral with a ripple, from one polar angle to another."""

    first: float
    last: float
    radius: float
    rise: float
    ripple: float = 0.0
    waves: int = 1

    def __call__(self, t):
        turn, w = 1j * (self.last - self.first), math.pi * self.waves
        r = [self.ripple * w**n * np.sin(w * t + n * math.pi / 2) for n in range(4)]
        r[0], r[1] = r[0] + self.radius + self.rise * t, r[1] + self.rise
        way = np.exp(1j * self.first + turn * t)
        z, z1, z2, z3 = (way * sum(math.comb(n, k) * r[k] * turn ** (n - k) for k in range(n + 1)) for n in range(4))
        speed = np.abs(z1)
        return Local(
            z, z1, z1 / speed, (z2 / z1).imag / speed, ((z3 / z1).imag - 3 * (z2 / z1).imag * (z2 / z1).real) / speed**2
        )


def bulged(start, end, bulge):
    if not bulge:
        return Line(start, end)
    return Arc.through((start + end) / 2 + 1j * (end - start) * (1 / bulge - bulge) / 4, start, end, bulge)


def slotted(centre, radius, half, floor, round_floor):
    """A disc about a point of the X axis, with a slot that comes in from −X as far as `floor`."""
    lip = complex(centre - math.sqrt(radius**2 - half**2), half)
    end = complex(floor, half)
    rim = Arc.through(complex(centre), lip.conjugate(), lip, 1)
    floor = bulged(end, end.conjugate(), -1 if round_floor else 0)
    return Contour((rim, Line(lip, end), floor, Line(end.conjugate(), lip.conjugate())))


def snail(undercut=0.0):
    spiral = Curve(Wavy(0, math.tau + undercut, 20, 9))
    return Contour((spiral, Line(spiral.end, spiral.start)))


def surface_on(contour, follower, rotation="ccw"):
    design = camkit.ImportedDesign(rpm=60, rotation=rotation, cam={"file": "drawn.dxf"}, follower=follower)
    return _surface(design, "follower", ReadSurface([ReadWall(contour)], follower.get("diameter", 0) / 2), 0.001)


class Dense:
    """Points along a contour, close enough together for a follower to be lowered on them alone."""

    def __init__(self, contour, spacing=0.02):
        rows = [edge.trace(np.linspace(0, 1, int(edge.length / spacing) + 2))[0][:-1] for edge in contour.edges]
        self.points = np.concatenate(rows)

    def greatest(self, score, count):
        return np.concatenate(
            [score(self.points, rows[:, None]).max(axis=1) for rows in np.array_split(np.arange(count), 20)]
        )


def brute_force(contour, follower, rotation, degrees=DEGREES):
    if follower["type"] != "knife":
        return lowered(Dense(contour), follower, degrees, rotation)
    # A knife rests on the highest place at which the outline crosses its line.
    a = Dense(contour).points * np.exp(1j * np.radians(degrees) * (1 if rotation == "ccw" else -1))[:, None]
    a -= follower.get("offset", 0)
    b = np.roll(a, -1, axis=1)
    crosses = (a.real > 0) != (b.real > 0)
    heights = a.imag + (b - a).imag * a.real / np.where(crosses, (a - b).real, 1)
    return np.where(crosses, heights, -1e9).max(axis=1)


def random_contour(rng):
    """Corners round the axis, joined by lines, arcs and curves, or by a slot, a keyhole or a step."""
    count = rng.integers(3, 9)
    angles = (np.arange(count) + rng.uniform(-0.3, 0.3, count)) * math.tau / count
    radii = rng.uniform(24, 24 + rng.choice([0.01, 4, 14]), count)
    has_curves, edges = rng.random() < 0.5, []
    for first, last, r1, r2 in zip(angles, [*angles[1:], angles[0] + math.tau], radii, np.roll(radii, -1), strict=True):
        start, end, kind = cmath.rect(r1, first), cmath.rect(r2, last), rng.random()
        along = (end - start) / abs(end - start)
        if kind < 0.2:
            middle, half, depth = (
                (start + end) / 2,
                rng.uniform(0.3, 4),
                rng.uniform(0.5, 6) * cmath.rect(1, rng.normal(0, 0.2)),
            )
            lips = middle - half * along, middle + half * along
            floor = [lip + 1j * along * depth for lip in lips]
            edges += [Line(start, lips[0]), Line(lips[0], floor[0]), bulged(*floor, rng.choice([0, -1, -2.5]))]
            edges += [Line(floor[1], lips[1]), Line(lips[1], end)]
        elif kind < 0.3:
            rim = Arc(0j, r1, first, last - first + rng.choice([0, 0, 0.03, -0.03]))
            edges += [rim, Line(rim.end, end)]
        elif has_curves and kind < 0.8:
            edges.append(Curve(Wavy(first, last, r1, r2 - r1, rng.normal(0, 1.2), int(rng.integers(1, 6)))))
        else:
            edges.append(bulged(start, end, rng.choice([0, rng.uniform(-0.3, 0.6), math.tan((last - first) / 4)])))
    return Contour(tuple(edges)).placed(cmath.rect(1, rng.uniform(0, 7)))


def random_follower(rng):
    follower = {"type": str(rng.choice(["roller", "roller", "roller", "knife", "flat"]))}
    if follower["type"] == "roller":
        follower["diameter"] = float(rng.choice([2, 6, 12, 30, 80]))
        if rng.random() < 0.25:
            return follower | {"pivot": [float(rng.choice([-70, 70])), 30 + follower["diameter"] / 2], "arm": 70.0}
    if follower["type"] == "flat":
        return follower | ({"pivot": [90.0, 25.0]} if rng.random() < 0.3 else {})
    return follower | {"offset": float(rng.choice([0, 0, -5, 4]))}


def assert_follows(contour, follower, rotation="ccw"):
    surface = surface_on(contour, follower, rotation)
    assert surface.run, surface.jam
    motion = surface.run.motion
    state = motion.at(np.radians(DEGREES))
    # Between its points the brute force sags, and the more so the steeper the wall.
    allowed = 0.0005 / np.cos(state.pressure) ** 3
    misses = brute_force(contour, follower, rotation) - state.s
    assert (np.abs(misses - np.median(misses)) < allowed).all()
    assert motion.extremes.lowest.value == approx(0, abs=1e-5)
    assert motion.survey.s[:, 0] == approx(np.roll(motion.survey.s[:, -1], 1), abs=0.002)
    return motion


@settings(max_examples=40)
@given(st.integers(0, 10**6))
@example(783)  # an edge that is lengthened to meet the next would leave the true path
def test_random_contours(seed):
    rng = np.random.default_rng(seed)
    contour, follower, rotation = random_contour(rng), random_follower(rng), str(rng.choice(["ccw", "cw"]))
    if crosses_itself(contour.points(0.001)) or contour.depth(0j) < 6:
        contour = slotted(3, 30, rng.uniform(0.2, 6), rng.uniform(-24, -14), rng.random() < 0.5)
    if jam := surface_on(contour, follower, rotation).jam:
        assert jam.cause in (Cause.STEP_UP, Cause.STEP_DOWN, Cause.PRESSURE_ANGLE)
        assert is_truly_stuck(contour, follower, rotation, jam.angle)
    else:
        assert_follows(contour, follower, rotation)


def is_truly_stuck(contour, follower, rotation, angle):
    """Whether the lowered follower, near that angle, leaps or moves twenty times as fast as the cam's surface."""
    degrees = math.degrees(angle) + np.arange(-20, 20, 0.2)
    bends = np.abs(np.diff(brute_force(contour, follower, rotation, degrees), 2))
    for start in degrees[np.argsort(-bends)[:6]]:
        width = 0.4
        for _ in range(4):
            close = start + np.linspace(0, width, 21)
            steps = np.abs(np.diff(brute_force(contour, follower, rotation, close)))
            start, width = close[steps.argmax()], width / 20
        if steps.max() > 20 * 25 * math.radians(width):
            return True
    return False


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
@pytest.mark.parametrize("mounting", [{}, {"offset": 5}, {"pivot": [80, 45], "arm": 80}])
def test_a_slot_that_reaches_the_axis_is_bridged(rotation, mounting):
    motion = assert_follows(slotted(10, 40, 4, 0, True), {"type": "roller", "diameter": 30, **mounting}, rotation)
    if not mounting:  # from the far side of the disc to where the roller sits on both lips
        assert motion.stroke == approx(65 - (math.sqrt(40**2 - 4**2) - 10 + math.sqrt(15**2 - 4**2)))


def test_a_rocker_is_centred_on_the_swing_that_it_really_makes():
    run = surface_on(slotted(10, 40, 4, 0, True), {"type": "roller", "diameter": 30, "arm": 60}).run
    ends = run.follower.guide.place(np.array([0, run.motion.stroke]))[0]
    assert ends.real == approx([0, 0], abs=1e-6)


@pytest.mark.parametrize("diameter", [4.001, 5, 20, 300])
def test_a_notch_in_a_disc(diameter):
    motion, r = assert_follows(slotted(0, 30, 2, -27, False), {"type": "roller", "diameter": diameter}), diameter / 2
    assert motion.stroke == approx(30 + r - math.sqrt(30**2 - 2**2) - math.sqrt(r**2 - 2**2))


@pytest.mark.parametrize("follower", [{"type": "flat"}, {"type": "roller", "diameter": 3}])
@pytest.mark.parametrize("rotation", ["ccw", "cw"])
def test_a_snail_cam_keeps_its_curve(follower, rotation):
    motion = assert_follows(snail(), follower, rotation)
    assert len(motion.jumps(2)) <= 3  # arcs in place of the spiral would bring dozens


@pytest.mark.parametrize("undercut", [0, 0.1])
@pytest.mark.parametrize(("rotation", "cause"), [("cw", Cause.STEP_DOWN), ("ccw", Cause.STEP_UP)])
def test_a_knife_drops_off_a_snail_cams_step_or_runs_against_it(undercut, rotation, cause):
    jam = surface_on(snail(undercut), {"type": "knife"}, rotation).jam
    assert jam.cause is cause
    if not undercut:
        assert math.degrees(jam.angle) % 360 == approx(90 if rotation == "ccw" else 270)
    for advised in ({"type": "flat"}, {"type": "roller", "diameter": 30}):
        assert_follows(snail(undercut), advised, rotation)


def test_a_neck_is_bridged_though_the_hollow_behind_it_is_roomy():
    rim = Curve(Wavy(0.1, math.tau - 0.1, 30, 0, 2))
    inward = [rim.end - 3, rim.start - 3]
    bulb = bulged(*inward, -4)
    contour = Contour((rim, Line(rim.end, inward[0]), bulb, Line(inward[1], rim.start)))
    assert_follows(contour, {"type": "roller", "diameter": 8})


@pytest.mark.parametrize("follower", [{"type": "flat"}, {"type": "roller", "diameter": 20}])
def test_gaps_and_shallow_corners_beside_a_slot(follower):
    rng = np.random.default_rng(3)
    rim, *slot = slotted(5, 30, 2, -10, False).edges
    chords = [Line(rim.point(t), rim.point(t + 1 / 900)) for t in np.arange(900) / 900]
    shaken = [edge.placed(1, complex(*rng.uniform(-3e-4, 3e-4, 2))) for edge in (*chords, *slot)]
    surface = surface_on(Contour(tuple(shaken)), follower)
    heights = brute_force(Contour((rim, *slot)), follower, "ccw")
    assert np.ptp(heights - surface.run.motion.at(np.radians(DEGREES)).s) < 0.002


def test_a_slotted_cam_is_checked_and_built(tmp_path):
    document = ezdxf.new(units=4)
    lip = math.sqrt(30**2 - 2**2)
    outline = [(-lip, -2, math.tan((math.pi - math.asin(2 / 30)) / 2)), (-lip, 2, 0), (-5, 2, 0), (-5, -2, 0)]
    document.modelspace().add_lwpolyline(outline, "xyb", close=True)
    document.modelspace().add_circle((0, 0), 4)
    document.saveas(tmp_path / "notched.dxf")
    follower = {"type": "roller", "diameter": 20}
    design = camkit.ImportedDesign(rpm=60, cam={"file": str(tmp_path / "notched.dxf")}, follower=follower)
    report = pickle.loads(pickle.dumps(design.solve())).report
    assert {finding.code for finding in report.findings} >= {"thin-wall", "velocity-jump"}
    assert design.build(tmp_path / "out", only=["dxf", "csv", "html"])
