"""Measured and chorded cams, from the file to the report."""

import json
import pickle
import re

import ezdxf
import numpy as np
import pytest
from pytest import approx

import camkit

TURN = np.arange(360.0)
# A cycloid of 8 mm over 70° at 600 rpm: 2·h·ω/β and 2π·h·ω²/β².
VELOCITY, PEAK = 0.8229, 132.95
KNIFE = {"follower": "knife", "diameter": None}


def lobe(degrees, top=180.0):
    u = np.clip(1 - np.abs((degrees - top + 180) % 360 - 180) / 70, 0, 1)
    return 8 * (u - np.sin(2 * np.pi * u) / (2 * np.pi))


def polar(radii, degrees):
    return radii * np.exp(1j * np.radians(degrees))


def noise(size, count=360):
    return np.random.default_rng(3).normal(0, size, count)


def inspect(path, **options):
    return camkit.inspect(path, **{"rpm": 600, "follower": "roller", "diameter": 10} | options).report.to_dict()


@pytest.fixture
def table(tmp_path):
    def read(heading, *columns, digits=4, **options):
        np.savetxt(tmp_path / "t.csv", np.column_stack(columns), f"%.{digits}f", ",", header=heading, comments="")
        return inspect(
            tmp_path / "t.csv", **({} if "radius" in heading or "x," in heading else {"base_radius": 25}) | options
        )

    return read


@pytest.fixture
def drawing(tmp_path):
    def read(points, digits=12, code=4, **options):
        document = ezdxf.new(units=code)
        document.modelspace().add_lwpolyline(np.round([(p.real, p.imag) for p in points], digits), close=True)
        document.modelspace().add_circle((0, 0), 4)
        document.saveas(tmp_path / "d.dxf")
        return inspect(tmp_path / "d.dxf", **options)

    return read


def said(report, code, severity="warning"):
    return " ".join(own["message"] for own in report["findings"] if (own["code"], own["severity"]) == (code, severity))


def doubts(report):
    return {own["code"] for own in report["findings"] if own["severity"] != "note"}


def assert_the_lobe(report, within=0.03):
    (motion,) = report["motions"]
    assert motion["stroke_mm"] == approx(8, rel=0.01) and motion["peak_velocity_m_s"] == approx(
        VELOCITY, rel=within / 3
    )
    assert motion["peak_acceleration_m_s2"] == approx(PEAK, rel=within)
    assert abs(motion["peak_acceleration_m_s2"] - PEAK) < motion["peak_acceleration_uncertainty_m_s2"] < 0.15 * PEAK
    assert not motion["jumps"] and not motion["velocity_jumps"]


EVEN, CRANK, TENTHS = np.arange(0, 361, 2.0), np.arange(0, 720, 2.0), np.arange(0, 360, 0.1)
ENGINE = {"rpm": 1200, "ratio": 2}


@pytest.mark.parametrize(
    ("heading", "angles", "values", "options"),
    [
        ("angle,lift", TURN, lobe(TURN), {"digits": 2}),
        ("Degrees,Lift (in)", EVEN, lobe(EVEN) / 25.4, {"digits": 3}),
        ("angle,lift", TENTHS, lobe(TENTHS), {"digits": 2}),
        ("angle,lift", TURN[::5], lobe(TURN[::5]), {"digits": 3}),
        ("angle,lift", TURN, lobe(TURN) + noise(0.005) * (lobe(TURN) > 0.01), {}),
        ("angle,lift (thou)", TURN, lobe(TURN) / 0.0254, {"digits": 1}),
        ("angle,lift (m)", TURN, lobe(TURN) / 1000, {"digits": 7}),
        ("Crank angle,Lift mm", CRANK, lobe(CRANK / 2, 270), ENGINE),
        ("Crank angle,Lift mm", CRANK, lobe(CRANK / 2, 90), ENGINE),
        ("deg,reading", EVEN, lobe(EVEN) + 3.2, {}),
        ("angle,lift", EVEN[53:128], lobe(EVEN[53:128]), {}),
        ("angle,lift", EVEN[53:128] - 180, lobe(EVEN[53:128]) - 0.7, {}),
        ("angle,lift", TURN, lobe(TURN), {"digits": 2, "tolerance": 0.02}),
    ],
    ids=[
        "dial",
        "dial-inch",
        "dense",
        "coarse",
        "zeroed",
        "thou",
        "metres",
        "late",
        "early",
        "not-zeroed",
        "lobe-only",
        "across-zero",
        "tolerance",
    ],
)
def test_a_lobe_however_it_is_written(table, heading, angles, values, options):
    report = table(heading, angles, values, **options)
    assert_the_lobe(report)
    assert not doubts(report)
    assert ("The rest is dwell" in said(report, "dwell-assumed", "note")) == (np.ptp(angles) < 300)


def test_angles_that_were_set_by_eye(table):
    assert_the_lobe(table("angle,lift", TURN[::2], lobe(TURN[::2] + noise(0.15, 180)), digits=3), within=0.1)


def test_a_chosen_column_and_the_advice_that_leads_to_it(table):
    columns = "Degrees,Intake,Exhaust", EVEN, lobe(EVEN), lobe(EVEN, 80)
    with pytest.raises(camkit.DesignError, match="--column"):
        table(*columns)
    report = table(*columns, column="exhaust")
    assert_the_lobe(report)
    assert report["lobe"]["centre_line_deg"] == approx(80, abs=0.01)


@pytest.mark.parametrize(("rows", "size"), [([40], 0.03), ([150], -1), ([0], 9), ([40, 41, 42], 0.05)])
def test_specks_are_named_and_left_out(table, rows, size):
    report = table("angle,lift", TURN, lobe(TURN) + size * np.isin(TURN, rows) + noise(0.001))
    assert_the_lobe(report)
    assert doubts(report) == {"outlier"} and report["fit"]["outliers"] == len(rows)
    assert all(f"line {row + 2} ({row}°" in said(report, "outlier") for row in rows)


def test_a_displaced_vertex_is_named_with_its_place(drawing):
    report = drawing(polar(25 + lobe(TURN) + 0.1 * (TURN == 0), TURN))
    assert "0.1 mm off the curve, at [25.1, 0]" in said(report, "outlier") and not report["motions"][0]["jumps"]


STEPS = np.arange(20)


@pytest.mark.parametrize(
    ("angles", "radii"),
    [
        (TURN[::10], np.where(np.arange(36) % 4 < 2, 22, 24)),
        (TURN[::10], np.where(np.arange(36) % 4 < 2, 22, 24) + noise(0.002, 36)),
        (TURN[::10], 22 + 2 * (np.arange(36) % 2) + noise(0.002, 36)),
        (np.ravel([18 * STEPS, 18 * STEPS + 11], "F"), np.repeat(np.where(STEPS % 4, 24, 22), 2)),
    ],
    ids=["zigzag", "noisy", "every-other", "pattern-disc"],
)
def test_levels_are_not_taken_for_noise(table, tmp_path, angles, radii):
    report = table("angle,radius", angles, radii, **KNIFE)
    assert report["motions"][0]["stroke_mm"] == approx(2, rel=0.01) and "too-few-points" in doubts(report)
    assert "accelerations" in report["unchecked"][-2]["what"]
    built = camkit.inspect(tmp_path / "t.csv", rpm=600, follower="knife").parts["cam"].profile.points(0.001) @ [1, 1j]
    assert [np.abs(built).min(), np.abs(built).max()] == approx([22, 24], abs=0.01)


def test_a_fit_that_changes_the_stroke_is_not_sound(table):
    narrow = lobe((TURN - 180) * 6 + 180) * (np.abs(TURN - 180) < 12) / 8
    assert table("angle,lift", TURN, narrow)["ok"]
    report = table("angle,lift", TURN, narrow, tolerance=2)
    assert not report["ok"] and "changes the stroke" in said(report, "fit", "error")


def test_coarse_points_state_their_doubt(table, tmp_path):
    report = table("angle,lift", TURN[::10], lobe(TURN[::10]), digits=2)
    assert "±" in said(report, "uncertainty") and report["motions"][0]["peak_acceleration_m_s2"] == approx(
        PEAK, rel=0.1
    )
    table("angle,lift", TURN, lobe(TURN), digits=2)
    design = camkit.inspect(tmp_path / "t.csv", rpm=600, follower="knife", base_radius=25).design
    assert " ± " in str(design.check().tables[1])
    near, far = (design.with_changes({"limits.acceleration": limit}).check().to_dict() for limit in (136, 160))
    assert "may be over limits.acceleration" in said(near, "uncertainty") and not doubts(far)


def harmonic(degrees):
    return 4 * (1 + np.cos(np.pi * np.clip((degrees - 180.3) / 70, -1, 1)))


def test_a_jump_is_listed_only_where_the_points_show_it(table):
    fine, rough = (table("angle,lift", TURN, harmonic(TURN), digits=digits) for digits in (4, 2))
    size = 4 * (180 / 70) ** 2 * (20 * np.pi) ** 2 / 1000
    jumps = [(jump["angle_deg"], jump["size_m_s2"]) for jump in fine["motions"][0]["jumps"]]
    assert np.array(jumps) == approx(np.array([(110.3, size), (250.3, -size)]), rel=0.01)
    assert not rough["motions"][0]["jumps"] and "near 110° and 250°" in said(rough, "possible-jump")
    assert rough["motions"][0]["peak_acceleration_m_s2"] == approx(size, rel=0.05)


@pytest.mark.parametrize(("step", "top", "size"), [(1, 120, 0), (10, 120, 0), (1, 120.4, 0.003)])
def test_the_corners_of_a_heart(drawing, table, step, top, size):
    radii = np.interp(TURN, [0, top, 360], [30, 42, 30]) + noise(size)
    report = table("angle,radius", TURN, radii, **KNIFE) if size else drawing(polar(radii, TURN)[::step], **KNIFE)
    (motion,) = report["motions"]
    assert sorted(own["size_m_s"] for own in motion["velocity_jumps"]) == approx([-0.54, 0.54], abs=0.005)
    assert not motion["jumps"] and "outlier" not in doubts(report)


def tangent_cam(on_nose, on_base):
    side = np.degrees(np.arccos(12 / 22))
    return np.r_[22 + polar(8, np.linspace(-side, side, on_nose)), polar(20, np.linspace(side, 360 - side, on_base))]


@pytest.mark.parametrize(("counts", "digits"), [((24, 51), 12), ((12, 26), 12), ((12, 26), 3), ((7, 14), 4)])
def test_arcs_and_flanks_among_chords(drawing, table, counts, digits):
    points = tangent_cam(*counts)
    reports = [drawing(points, digits)]
    assert "2 arcs and straight sides" in said(reports[0], "chords", "note")
    reports += [table("x,y", points.real, points.imag)] if len(points) > 24 else []
    for report in reports:
        (motion,) = report["motions"]
        assert [motion["peak_acceleration_m_s2"], motion["peak_pressure_angle_deg"]] == approx([306.2, 36.41], rel=2e-3)
        assert len(motion["jumps"]) == 4 and doubts(report) - {"acceleration-jump"} == (
            {"chords"} if len(points) < 24 else set()
        )


@pytest.mark.parametrize("step", [5, 10])
@pytest.mark.parametrize("name", ["three-center-m3", "carrier-multistep"])
def test_our_own_arcs_as_coarse_chords(drawing, examples, name, step):
    """The arcs' own peak, or a word of doubt."""
    keys = (
        {"cam.form": "edge", "cam.arc_radius": 9}
        if "carrier" in name
        else {"follower": {"type": "roller", "diameter": 12}}
    )
    result = camkit.load(examples / f"{name}.toml", keys | {"body": None, "limits": None}).solve()
    arcs = result.parts["cam"].profile.segments
    ring = np.concatenate(
        [arc.trace(np.linspace(0, 1, int(abs(np.degrees(arc.sweep)) / step) + 2)[:-1])[0] for arc in arcs]
    )
    report = drawing(ring, rpm=result.design.rpm, ratio=result.design.ratio, diameter=12)
    found, peak = report["motions"][0], result.report.motions[0].peak_acceleration_m_s2
    is_right = found["peak_acceleration_m_s2"] == approx(peak, rel=1e-3) and not found["velocity_jumps"]
    assert is_right or ("carrier" in name and doubts(report) & {"chords", "uncertainty"})


def test_a_flat_is_no_chord_and_an_octagon_no_circle(drawing):
    assert drawing(polar(25, np.arange(40, 321, 5.0)))["motions"][0]["stroke_mm"] == approx(
        25 - 25 * np.cos(np.radians(40))
    )
    octagon = drawing(polar(30, TURN[::45]) + 2)
    assert "recognised" not in octagon and "corner" in doubts(octagon)


def test_a_table_that_starts_on_the_flank_or_does_not_close(table):
    moving = lobe(TURN) > 0.15
    report = table("angle,lift", TURN[moving], lobe(TURN[moving]))
    assert report["motions"][0]["stroke_mm"] == approx(8, abs=0.01) and "ramps are guessed" in said(
        report, "dwell-assumed"
    )
    with pytest.raises(camkit.DesignError, match="180° empty after 180°"):
        table("angle,lift", TURN[:181], lobe(TURN[:181]))
    assert "Lines 2 and 182" in said(table("angle,lift", EVEN, lobe(EVEN, 20) + EVEN / 7200), "table-read")


def test_points_about_another_axis(table):
    ring = polar(25 + lobe(TURN), TURN)
    near, far, both = ring + 3 + 1j, ring + 100, np.r_[ring, polar(4, TURN[::10] + 0.5)]
    assert "an arc about [3, 1]" in said(table("x,y", near.real, near.imag, digits=6), "axis-assumed")
    for points, words in ((far, "the axis lies outside"), (both, "more than once")):
        with pytest.raises(camkit.DesignError, match=words):
            table("x,y", points.real, points.imag)
    for points, center in ((near, (3, 1)), (far, (100, 0))):
        report = table("x,y", points.real, points.imag, center=center)
        assert report["motions"][0]["stroke_mm"] == approx(8, abs=1e-3) and not doubts(report)


@pytest.mark.parametrize(
    ("size", "unit", "words"), [(1000, "m", "8 µm"), (25.4, "inch", "0.315 mm"), (0.0254, "thou", "315 mm")]
)
def test_an_unlikely_stroke_names_the_unit_that_works(table, size, unit, words):
    columns = "angle,lift", TURN, lobe(TURN) / size
    message = said(table(*columns, digits=8), "unlikely-size")
    assert words in message and f"--units {unit}" in message
    assert_the_lobe(table(*columns, digits=8, units=unit))


@pytest.mark.parametrize(("code", "words"), [(6, "66 m"), (1, "1.68 m")])
def test_a_drawing_that_names_the_wrong_unit(drawing, code, words):
    ring = polar(25 + lobe(TURN), TURN)
    message = said(drawing(ring, code=code), "unlikely-size")
    assert words in message and "--units mm" in message and not doubts(drawing(ring, code=code, units="mm"))


@pytest.mark.parametrize(("heading", "level"), [("angle,radius", 25), ("angle,lift", 0)])
@pytest.mark.parametrize("size", [0, 0.002])
def test_a_follower_that_does_not_move(table, heading, level, size):
    assert doubts(table(heading, TURN, level + noise(size))) == {"no-motion"}


def test_lifts_that_no_cam_of_that_size_gives(table):
    flat = {"follower": "flat", "diameter": None}
    assert "base radius" in said(table("angle,lift", TURN, lobe(TURN), base_radius=15, **flat), "undercut", "error")
    assert_the_lobe(table("angle,lift", TURN, lobe(TURN), base_radius=40, **flat))


def test_a_lobe_is_timed_at_its_checking_lift(table):
    def half_width(lift):
        fine = np.linspace(110, 180, 70_001)
        return 180 - np.interp(lift, lobe(fine), fine)

    timing = table("Crank angle,Lift (in)", CRANK, lobe(CRANK / 2, 55) / 25.4, digits=5, **ENGINE)["lobe"]
    half = half_width(1.27)
    assert timing["checking_lift_mm"] == approx(1.27) and timing["duration_deg"] == approx(2 * half, abs=0.01)
    wanted = {"duration": 4 * half, "opens": 110 - 2 * half, "closes": 110 + 2 * half, "centre_line": 110, "peak": 110}
    assert timing["crank"] == approx({f"{name}_deg": value for name, value in wanted.items()}, abs=0.03)
    about_zero = table("angle,lift", TURN - 180, lobe(TURN - 180, 10), checking_lift=3)["lobe"]
    assert about_zero["opens_deg"] == approx(10 - half_width(3), abs=0.01) and "crank" not in about_zero
    two = table("angle,lift", TURN, lobe(TURN, 90) + lobe(TURN, 240), checking_lift=3)
    assert "lobe" not in two and "cam.checking_lift" in said(two, "unused-key")


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("three-center-fork", {"follower.arm": 90, "parts": None}),
        ("plate-roller", {"follower.arm": 90, "load": None, "machining": None}),
        (
            "plate-roller",
            {
                "follower": {"type": "flat", "pivot": [160, 30], "arm": 150},
                "cam.base_radius": 60,
                "load": None,
                "rotation": "cw",
            },
        ),
    ],
)
def test_a_cam_s_own_lifts_give_the_same_cam(examples, tmp_path, name, keys):
    designed = camkit.load(examples / f"{name}.toml", keys).solve()
    designed.write(tmp_path, only=["csv"], force=True)
    design, wall = designed.design, designed.parts["cam"].profile.points(1e-5) @ [1, 1j]
    cam = {"file": str(tmp_path / "follower.csv"), "base_radius": np.abs(wall).min()}
    found = camkit.ImportedDesign(rpm=design.rpm, rotation=design.rotation, cam=cam, follower=design.follower).solve()
    ring = found.parts["cam"].profile.points(1e-5) @ [1, 1j]
    assert np.abs(ring) == approx(np.interp(np.angle(ring), np.angle(wall), np.abs(wall), period=2 * np.pi), abs=1e-3)
    assert json.loads(pickle.loads(pickle.dumps(found)).report.to_json()) == found.report.to_dict()


def test_a_lobe_from_a_checking_lift_on_its_ramps_keeps_its_stroke(table):
    angles = np.arange(90, 271.0)
    lifts = lobe(angles) + 0.15 + 0.006 * np.minimum(90 - np.abs(angles - 180), 20)
    report = table("angle,lift", angles, lifts, digits=3)
    assert report["motions"][0]["stroke_mm"] == approx(8.27, abs=0.01) and said(report, "dwell-assumed")


def test_the_faults_of_a_gauge_are_named(table):
    drifting = table("angle,lift", TURN, lobe(TURN) + 0.06 * TURN / 360, digits=3)
    assert_the_lobe(drifting)
    assert "0.06 mm higher" in said(drifting, "table-read")
    assert doubts(table("angle,lift", TURN, lobe(TURN) + 0.1 * np.cos(np.radians(TURN - 30)), digits=3)) == {"run-out"}


def test_a_valve_with_lash_lands_on_its_ramp(table):
    ramp = 0.012 * np.clip(95 - np.abs(TURN - 180.3), 0, 25)
    lifts = np.maximum(lobe(TURN, 180.3) + np.convolve(ramp, np.hanning(15) / 7, "same") - 0.15, 0)
    impacts = table("angle,lift", TURN, lifts, digits=3, **KNIFE)["motions"][0]["velocity_jumps"]
    assert [own["size_m_s"] for own in impacts] == approx([0.012 * 3.6] * 2, abs=0.003 * 3.6)  # 3 digits a row


def test_an_eccentric_and_a_disc_of_six_lobes_get_no_jumps(table):
    for lifts, stroke in ((3 - 3 * np.cos(np.radians(TURN[::5])), 6), (lobe(TURN[::5] % 60 * 3.5 + 75) * 3 / 8, 3)):
        report = table("angle,lift", TURN[::5], lifts, digits=2, base_radius=60)
        assert report["motions"][0]["stroke_mm"] == approx(stroke, rel=0.01) and "fit" not in doubts(report)
        assert "recognised" not in report and not report["motions"][0]["jumps"]


@pytest.mark.parametrize("step", [15, 30])
def test_a_textbook_table_keeps_its_dwells(table, step):
    angles = TURN[::step]
    lifts = 10 - 10 * np.cos(np.radians(np.interp(angles, [0, 120, 180, 300, 360], [0, 180, 180, 360, 360])))
    report = table("angle,lift", angles, lifts, digits=2, base_radius=50)
    assert report["motions"][0]["stroke_mm"] == approx(20, abs=0.02) and {"uncertainty", "too-few-points"} & doubts(
        report
    )


def by_sagitta(ring, most):
    """Each chord as long as it may be, wherever the arcs meet."""
    kept = [0]
    for row in range(2, len(ring)):
        chord = ring[row] - ring[kept[-1]]
        if np.abs(((ring[kept[-1] : row] - ring[kept[-1]]) / chord).imag).max() * abs(chord) > most:
            kept.append(row - 1)
    return ring[kept]


@pytest.mark.parametrize("most", [0.002, 0.01, 0.03])
def test_chords_that_run_past_the_joints(drawing, most):
    ring = tangent_cam(500, 1500)
    ring = np.r_[
        ring[:500], np.linspace(ring[499], ring[500], 400)[1:-1], ring[500:], np.linspace(ring[-1], ring[0], 400)[1:-1]
    ]
    (motion,) = drawing(by_sagitta(np.roll(ring, 1000), most), 4)["motions"]
    assert motion["peak_acceleration_m_s2"] == approx(306.2, rel=0.01) and len(motion["jumps"]) == 4


def test_a_polygon_is_run_as_drawn_unless_a_tolerance_makes_it_round(drawing):
    twelve, flat = polar(20, TURN[::30]) + 5, {"follower": "flat", "diameter": None}
    report = drawing(twelve, **flat)
    assert len(report["motions"][0]["velocity_jumps"]) == 12 and "run as drawn" in said(report, "chords")
    rounded = drawing(twelve, tolerance=1, **flat)
    assert rounded["motions"][0]["stroke_mm"] == approx(10) and "0.68 mm off them" in said(rounded, "chords")


def test_an_outline_that_is_traced_in_pixels(drawing):
    pixels = np.round(polar(25 + lobe(TENTHS), TENTHS) / 0.085) * 0.085
    report = drawing(pixels[pixels != np.roll(pixels, 1)])
    (motion,) = report["motions"]
    assert "traced" in said(report, "chords") and not motion["velocity_jumps"]
    assert motion["stroke_mm"] == approx(8, rel=0.01) and motion["peak_acceleration_m_s2"] == approx(158.8, rel=0.15)


def test_rounded_arcs_name_the_tolerance_that_smooths_them(tmp_path):
    ring = polar(25 + lobe(TURN), TURN)[::2]
    ends, middles = np.round(ring[::2], 2), ring[1::2]
    bulges = np.tan(np.angle((np.roll(ends, -1) - middles) / (middles - ends)) / 2)
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline(np.c_[ends.real, ends.imag, bulges], "xyb", close=True)
    document.saveas(tmp_path / "arcs.dxf")
    assert "--tolerance 0.02" in said(inspect(tmp_path / "arcs.dxf"), "chords")
    (motion,) = inspect(tmp_path / "arcs.dxf", tolerance=0.02)["motions"]
    assert motion["peak_acceleration_m_s2"] == approx(158.8, rel=0.1) and not motion["velocity_jumps"]


def test_a_flat_follower_on_a_scan(table):
    """The flanks are nearly straight, so that any ripple in the radius would be a spike."""
    normals = np.radians(np.arange(0, 360, 0.01))
    support = 35 + lobe(np.degrees(normals))
    wall = (support + 1j * np.gradient(support, normals)) * np.exp(1j * normals)
    way = np.cumsum(np.abs(np.diff(wall, prepend=wall[-1])))
    points = np.interp(np.linspace(0, way[-1], 700, endpoint=False), way, wall)
    points *= 1 + noise(0.002, 700) / np.abs(points)
    assert_the_lobe(table("x,y", points.real, points.imag, follower="flat", diameter=None))


def round_nose(degrees):
    return 8 * np.cos(np.pi * np.clip((degrees - 180) / 150, -0.5, 0.5)) ** 4


@pytest.mark.parametrize(("heading", "base"), [("angle,lift", 0), ("angle,radius", 30)])
def test_a_nose_without_rows_is_no_dwell(table, heading, base):
    degrees = TURN[np.abs(TURN - 180) >= 12]
    report = table(heading, degrees, base + round_nose(degrees), digits=2)
    assert report["motions"][0]["stroke_mm"] == approx(8, rel=0.005)
    assert doubts(report) == {"crest-assumed"} and "168° to 192°" in said(report, "crest-assumed")
    assert "may be off by more" in said(report, "uncertainty", "note")
    degrees = TURN[np.abs(TURN - 180) >= 20]
    with pytest.raises(camkit.DesignError, match="40° empty after 160°"):
        table(heading, degrees, base + round_nose(degrees))


def test_a_top_dwell_without_rows_is_one(table):
    degrees = TURN[np.abs(TURN - 180) >= 12][::2]
    report = table("angle,lift", degrees, round_nose(180 + np.maximum(np.abs(degrees - 180) - 13, 0)))
    assert report["motions"][0]["stroke_mm"] == approx(8, abs=0.002) and not said(report, "crest-assumed")


def test_fixed_lifts_that_stop_below_the_nose_are_doubted(table):
    lifts = np.array([0.01, 0.05, 0.15, 0.3, 0.6, *np.arange(1, 7.1, 0.5)])
    half = 150 / np.pi * np.arccos((lifts / 8) ** 0.25)
    report = table("Lift,Opens,Closes", lifts, 180 - half, 180 + half)
    assert report["motions"][0]["stroke_mm"] == approx(8, rel=0.01) and said(report, "crest-assumed")
    lifts, half = np.append(lifts, 8), np.append(half, 0)
    assert not said(table("Lift,Opens,Closes", lifts, 180 - half, 180 + half), "crest-assumed")


def test_points_that_only_scatter_are_refused_with_advice_that_works(table):
    degrees, radii = np.arange(3000) * 0.12, np.random.default_rng(1).uniform(30, 35, 3000)
    with pytest.raises(camkit.DesignError, match=r"up and down .* give --tolerance (4\.9|5)"):
        table("angle,radius", degrees, radii)
    assert table("angle,radius", degrees, radii, tolerance=5)["motions"][0]["stroke_mm"] < 0.5


def test_twelve_points_with_an_outlier_are_read(table):
    radii = [32.87, 30.3, 31.58, 32.9, 33.93, 34.3, 30.34, 30.0, 30.07, 30.03, 30.06, 30.05]
    assert "line 2 " in said(table("angle,radius", TURN[::30], radii, tolerance=0.05), "outlier")


@pytest.mark.parametrize("shift", [0.4 - 0.3j, 8 + 5j, 212 + 135j])
def test_a_short_base_circle_shows_the_axis_and_the_advice_works(table, shift):
    share = np.clip(1 - np.abs(TURN - 180) / 145, 0, 1)
    points = polar(25 + 12 * (share - np.sinc(2 * share) * share) + noise(0.001), TURN) + shift
    try:
        message = said(table("x,y", points.real, points.imag), "axis-assumed")
    except camkit.DesignError as error:
        message = str(error)
    center = json.loads(re.search(r"arc about (\[.*?\])", message)[1])
    assert table("x,y", points.real, points.imag, center=center)["motions"][0]["stroke_mm"] == approx(12, rel=0.005)


@pytest.mark.parametrize("shift", [0, 0.1, 0.1j, -0.1])
def test_noisy_points_a_little_off_their_axis_are_told_from_true_ones(table, shift):
    points = polar(25 + lobe(TURN) + noise(0.01), TURN) + shift
    assert bool(said(table("x,y", points.real, points.imag), "axis-assumed")) == bool(shift)


@pytest.mark.parametrize("size", [0, 0.002, 0.01])
def test_a_crest_is_no_base_circle(table, size):
    points = polar(30 + 3 * np.cos(np.radians(2 * TURN)) + np.sin(np.radians(TURN)) + noise(size), TURN)
    assert not said(table("x,y", points.real, points.imag), "axis-assumed")


def test_a_bores_points_after_the_profiles_are_named(table):
    points = np.r_[polar(25 + lobe(TURN), -TURN), polar(4, TURN[::45] + 0.5)]
    with pytest.raises(camkit.DesignError, match="more than once"):
        table("x,y", points.real, points.imag)


def test_a_tolerance_that_smooths_shape_away_is_a_warning(table):
    assert "smoothed away" in said(table("angle,radius", TURN, 25 + lobe(TURN), tolerance=0.5), "fit")
    assert not said(table("angle,radius", TURN, 25 + lobe(TURN) + noise(0.02), tolerance=0.1), "fit")


def test_a_tolerance_that_closes_a_gap_does_not_loosen_the_fit(tmp_path):
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline([(p.real, p.imag) for p in polar(25 + lobe(TURN), TURN)])
    document.modelspace().add_circle((0, 0), 4)
    document.saveas(path := tmp_path / "d.dxf")
    with pytest.raises(camkit.DesignError, match=r"--tolerance 0\.44"):
        inspect(path)
    report = inspect(path, tolerance=0.44, **KNIFE)
    assert report["motions"][0]["peak_acceleration_m_s2"] == approx(PEAK, rel=0.02) and not doubts(report)
    assert "only closes gaps" in said(report, "gap-closed", "note")
