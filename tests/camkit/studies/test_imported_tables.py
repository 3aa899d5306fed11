"""What a measured table is taken to hold."""

import pickle

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import camkit
from camkit.schema.design import metric
from camkit.studies.imported.table import read_table

TURN = np.arange(0, 360, 2.0)
CRANK = 2 * TURN


def lobe(degrees, nose=180, height=8):
    """150° wide."""
    away = (np.asarray(degrees) - nose + 180) % 360 - 180
    return height * np.cos(np.pi * np.clip(away / 150, -0.5, 0.5)) ** 4


LIFT = lobe(TURN)
ONLY = TURN[52:129]


def text(heading, *columns):
    def cell(value):
        return value if isinstance(value, str) else "" if np.isnan(value) else f"{value:.7f}".rstrip("0").rstrip(".")

    rows = (",".join(map(cell, row)) + "\n" for row in zip(*columns, strict=True))
    return f"{heading}\n" * bool(heading) + "".join(rows)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "cam.csv"

    def run(content, ratio=None, units="mm", follower=None, **cam):
        path.write_text(content, "utf-8")
        keys = {"ratio": ratio} if ratio else {}
        design = camkit.ImportedDesign(
            rpm=600, units=units, cam={"file": str(path), **cam}, follower=follower or {"type": "flat"}, **keys
        )
        return read_table(path, metric(design))

    return run


def is_the_lobe(measured, nose=180, zero=0):
    return (
        measured.values == approx(zero + lobe(np.degrees(measured.angles), nose), abs=1e-3)
        and np.ptp(measured.values) > 7.9
    )


def said(measured, doubts=False):
    return " ".join(remark.message for remark in measured.remarks if remark.is_doubt or not doubts)


@pytest.mark.parametrize(
    ("heading", "unit", "name"),
    [
        ("angle,lift (thou)", 0.0254, "thou"),
        ("angle,lift (m)", 1000, "m"),
        ("Degrees,Lift (in)", 25.4, "inches"),
        ('Angle,Lift\ndeg,0.001"', 0.0254, "thou"),
        ("Nockenwinkel [°],Hub [µm]", 0.001, "µm"),
        ("Кут,Підйом (мкм)", 0.001, "µm"),
        ("Angle (degrés),Levée (cm)", 10, "cm"),
        ("Ángulo,Alzada (pulgadas)", 25.4, "inches"),
        ("Gradi,Alzata mm", 1, "mm"),
        ("deg,thou", 0.0254, "thou"),
        ("Grados,Alzada (centésimas)", 0.01, "1/100 mm"),
        ("Winkel,Hub in Hundertstel", 0.01, "1/100 mm"),
        ("Angle,Levée (centièmes de mm)", 0.01, "1/100 mm"),
        ("Угол,Подъём (сотки)", 0.01, "1/100 mm"),
        ("Угол,Подъём (сотые доли мм)", 0.01, "1/100 mm"),
        ("angle,lift (hundredths of a mm)", 0.01, "1/100 mm"),
        ("angle,lift (hundredths of an inch)", 0.254, "1/100 inches"),
        ("Grados,Alzada (centésimas de pulgada)", 0.254, "1/100 inches"),
    ],
)
def test_units_and_languages(read, heading, unit, name):
    measured = read(text(heading, TURN, LIFT / unit), units="inch")
    assert is_the_lobe(measured) and (measured.kind, measured.unit, measured.turns) == ("lift", approx(unit), 1)
    assert f"180 rows are read as cam angle and the follower's lift, in {name}, from column" in said(measured)
    assert len(measured.remarks) == 1 and pickle.loads(pickle.dumps(measured)).lines == measured.lines


def test_the_key_overrules_a_heading_and_the_design_fills_in(read):
    unknown = text("angle,lift (wibbles)", TURN, LIFT / 0.0254)
    with pytest.raises(camkit.DesignError, match="--units"):
        read(unknown)
    assert is_the_lobe(found := read(unknown, file_units="thou")) and "not as headed" in said(found)
    assert is_the_lobe(found := read(text("angle,lift", TURN, LIFT / 25.4), units="inch"))
    assert "in inches (no unit is named)" in said(found)
    assert is_the_lobe(found := read(text("Intake lobe (inches)\nangle,lift", TURN, LIFT / 25.4)))
    assert "as line 1 says" in said(found, doubts=True)


@pytest.mark.parametrize("nose", [90, 270])
@pytest.mark.parametrize(
    ("heading", "start"), [("Crank angle,Lift mm", 0), ("deg,lift", 0), ("", -360), ("°KW,Hub", -360)]
)
def test_crank_degrees(read, nose, heading, start):
    content = text(heading, CRANK + start, lobe(TURN + start / 2, nose))
    assert is_the_lobe(found := read(content, 2), nose) and found.turns == 2 and not said(found, doubts=True)
    assert is_the_lobe(found := read(content), nose) and "--ratio 2" in said(found, doubts=True)
    assert is_the_lobe(found := read(content, 1), nose) and not said(found, doubts=True)


def test_a_crank_table_of_only_the_lobe(read):
    assert is_the_lobe(read(text("Crank deg,Lift", 2 * ONLY, lobe(ONLY)), 2))
    assert is_the_lobe(read(text("Crank,Valve\nangle,lift", 2 * ONLY, lobe(ONLY)), 2))
    unnamed = text("deg,lift", 2 * ONLY, lobe(ONLY))
    assert "--angles crank" in said(read(unnamed, 2), doubts=True) and is_the_lobe(read(unnamed, 2, angles="crank"))
    assert not said(read(unnamed, angles="cam"), doubts=True)
    assert is_the_lobe(found := read(text("deg,lift", ONLY, lobe(ONLY)))) and not said(found, doubts=True)


@pytest.mark.parametrize(
    ("heading", "turn"),
    [("Cam timing (crank deg),Lift", ONLY), ("Degrees of crank\ndeg,Lift", ONLY[16:-16]), ("deg,Intake", TURN[45:136])],
)
def test_angles_that_may_be_the_cranks_are_doubted(read, heading, turn):
    assert "--angles crank" in said(read(text(heading, 2 * turn, lobe(turn))), doubts=True)


def test_stray_rows_of_numbers_are_doubted(read):
    for content in (text("angle,lift", TURN, LIFT) + "\n25,8\n600,2\n", "25,8\n\n" + text("", TURN, LIFT)):
        assert is_the_lobe(found := read(content)) and '"25, 8"' in said(found, doubts=True)


def test_a_main_shaft_with_another_ratio(read):
    for heading in ("Main shaft angle,lift", "angle,lift"):
        assert is_the_lobe(found := read(text(heading, 3 * TURN, LIFT), 3)) and found.turns == 3
    assert is_the_lobe(read(text("Main shaft angle,lift", TURN, LIFT)))
    assert "--ratio 3" in said(read(text("angle,lift", 3 * TURN, LIFT)), doubts=True)


def test_a_cam_that_is_measured_for_two_turns(read):
    twice = np.arange(0, 720, 2.0)
    for angles in (twice, twice % 360):
        assert is_the_lobe(found := read(text("angle,lift", angles, lobe(twice)))) and not said(found, doubts=True)
    assert "repeat after 360°" in said(read(text("angle,lift", twice, lobe(twice)), 2), doubts=True)


def marked(crank, space=" "):
    side = round(crank / 180)
    past = crank - 180 * side
    return f"{abs(past):g}{space}{'A' if past >= 0 else 'B'}{'B' if side % 2 else 'T'}DC"


@pytest.mark.parametrize("space", [" ", ",", "° "])
@pytest.mark.parametrize("nose", [55, -55])
def test_angles_from_the_dead_centres(read, space, nose):
    cam = ONLY - 180 + nose
    found = read(
        text("angle,lift" if space != "," else "angle,,lift", [marked(2 * a, space) for a in cam], lobe(cam, nose)), 2
    )
    assert is_the_lobe(found, nose) and np.degrees(found.angles) == approx(cam)


@pytest.mark.parametrize(
    ("heading", "angles"),
    [
        ("angle,lift", np.radians),
        ("angle (rad),lift", np.radians),
        ("angle,lift", lambda turn: [f"{int(a)}°{int(a % 1 * 60)}'{a * 3600 % 60:.0f}\"" for a in turn]),
        ("angle,lift", lambda turn: [f"{a}°" for a in turn]),
        ("Cam deg BTDC,lift", np.negative),
    ],
)
@pytest.mark.parametrize("turn", [TURN + 0.2625, TURN[::-1], ONLY], ids=["rising", "falling", "lobe"])
def test_angles_as_they_are_written(read, heading, angles, turn):
    assert is_the_lobe(read(text(heading, angles(turn), lobe(turn))))


def test_a_dial_that_is_not_zeroed(read):
    for heading in ("deg,reading", "", "angle,Intake"):
        content = text(heading, TURN, LIFT + 3.2)
        assert is_the_lobe(found := read(content, base_radius=25), zero=3.2) and found.kind == "lift"
        assert "not zeroed" in said(found) and not said(found, doubts=True)
        assert read(content, columns="radius").kind == "radius"
    for heading, zero in (("deg,reading", 3.2), ("deg,reading", 25), ("angle,Intake", 3.2), ("", 0.4)):
        with pytest.raises(camkit.DesignError, match=r"may be a radius or a lift.*--base-radius"):
            read(text(heading, TURN, LIFT + zero))
    assert "--columns lift" in said(read(text("", TURN, LIFT + 3.2)), doubts=True)  # a small cam's radii look alike
    assert read(text("", TURN, LIFT + 25)).kind == read(text("", TURN, LIFT + 25), base_radius=25).kind == "radius"
    assert "--columns radius" in said(read(text("", TURN, LIFT + 20), base_radius=25), doubts=True)


def test_a_dial_that_reads_downward(read):
    for turn, top in ((TURN, 0), (TURN, 8), (TURN, 10), (ONLY, 10)):
        assert "hangs below" in said(read(text("angle,lift", turn, top - lobe(turn))), doubts=True)
    assert not said(read(text("angle,lift", TURN, 8 - LIFT), columns="lift"), doubts=True)


def test_valve_lifts_and_diameters(read):
    assert "rocker" in said(read(text("angle,Valve lift", TURN, LIFT)))
    assert is_the_lobe(found := read(text("angle,Diameter", TURN, 2 * (LIFT + 25))), zero=25) and found.kind == "radius"
    across = text("angle,Diameter", TURN, 50 + LIFT + lobe(TURN, 0))
    with pytest.raises(camkit.DesignError, match="measured across"):
        read(across)
    assert read(across, columns="radius").values.max() == approx(29)


OTHER = lobe(TURN, 80)
SLOPE = np.gradient(LIFT)
NOTES = ["Peak", "Roller", *[""] * 178], [8, 10, *[np.nan] * 178]


@pytest.mark.parametrize(
    "content",
    [
        text("angle,lift,velocity,acceleration,jerk", TURN, LIFT, SLOPE, SLOPE, SLOPE),
        text("angle_deg,s_mm,v_m_s,a_m_s2,pressure_angle_deg,swing_deg,jerk_m_s3", TURN, LIFT, *[SLOPE] * 5),
        text("deg,Intake,Intake vel,mm/deg", TURN, LIFT, SLOPE, SLOPE),
        text("deg,h,v,a", TURN, LIFT, SLOPE, SLOPE),
        text("Cam angle,Crank angle,Lift", TURN, CRANK, LIFT),
        text("Crank angle,Cam angle,Lift", CRANK, TURN, LIFT),
        text("Lift table,engine 2\nA,B", TURN, LIFT),
        text("lift,angle", LIFT, TURN),
        text("No,angle,lift", np.arange(180) + 1, TURN, LIFT),
        text("", np.arange(180) + 1, TURN, LIFT),
        text("", np.arange(360), lobe(np.arange(360)), np.full(360, 5)),
        text("angle,lift (mm),lift (in)", TURN, LIFT, LIFT / 25.4),
        text("angle,cam lift,valve lift", TURN, LIFT, 1.5 * LIFT),
        text("angle,reading,lift", TURN, LIFT + 3, LIFT),
        text("angle,lift,,", TURN, LIFT, [""] * 180, *NOTES),
        text("angle,lift", TURN, LIFT, *NOTES),
        text(",,,angle,lift", *NOTES, [""] * 180, TURN, LIFT),
        text("angle,lift", TURN, LIFT) + "\nEvents\nvalve,opens,closes\nintake,12,48\n",
        text("angle,lift", TURN, LIFT) + "\nrpm,power\n" + text("", TURN * 20, SLOPE),
        text("angle,lift", TURN[:90], LIFT[:90]) + "\nPage 2\n" + text("angle,lift", TURN[90:], LIFT[90:]),
        text("angle,lift,dy,miss,noise", TURN, LIFT, 20 * SLOPE, 0.02 * LIFT, TURN % 7),
        text("angle,lift (mm),inches,thou", TURN, LIFT, (LIFT / 25.4).round(3), (LIFT / 0.0254).round()),
        text("angle,lift,dial", TURN, LIFT, 10 - LIFT),
    ],
    ids=range(23),
)
def test_other_columns_and_tables_are_no_rivals(read, content):
    found = read(content)
    assert is_the_lobe(found) and len(found.values) >= 180 and (found.kind, found.turns) == ("lift", 1)
    assert not said(found, doubts=True)


def outside(nose):
    lifts = lobe(TURN, nose)
    return np.where(lifts > 1e-6, lifts, np.nan)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (text("Degrees,Intake,Exhaust", TURN, LIFT, OTHER), ["Intake", "Exhaust"]),
        (text("Degrees,In,Ex", TURN, LIFT, OTHER), ["In", "Ex"]),
        (text("angle,1,2", TURN, LIFT, OTHER), ["1", "2"]),
        (text("", TURN, LIFT, OTHER), ["2", "3"]),
        (text("", np.arange(360), lobe(np.arange(360)), lobe(np.arange(360), 80)), ["2", "3"]),
        (text("deg,Intake,Exhaust", TURN, outside(180), outside(80)), ["Intake", "Exhaust"]),
        (text("angle,Intake,angle,Exhaust", ONLY, lobe(ONLY), ONLY - 100, lobe(ONLY)), ["Intake", "Exhaust"]),
        (
            text("Intake,,,Exhaust\nangle,lift,,angle,lift", TURN, LIFT, [""] * 180, TURN - 100, LIFT),
            ["Intake", "Exhaust"],
        ),
        (text("angle,Intake", TURN, LIFT) + text("angle,Exhaust", TURN, OTHER), ["Intake", "Exhaust"]),
        (text("Intake\nangle,lift", TURN, LIFT) + text("\nExhaust\nangle,lift", TURN, OTHER), ["Intake", "Exhaust"]),
        (text("# Intake", TURN, LIFT) + text("# Exhaust", TURN, OTHER), ["# Intake", "# Exhaust"]),
        (text("angle,Lift,Second", TURN, LIFT, OTHER), ["Lift", "Second"]),
        (text("angle,Lift,Exhaust valve", TURN, LIFT, OTHER), ["Lift", "Exhaust valve"]),
    ],
    ids=range(13),
)
def test_two_lobes_ask_for_a_column_and_the_advice_works(read, content, names):
    with pytest.raises(camkit.DesignError, match="--column ") as refusal:
        read(content)
    assert all(name in str(refusal.value).partition("(cam.column)")[2] for name in names)
    assert is_the_lobe(read(content, column=names[0])) and is_the_lobe(read(content, column=names[1]), 80)


@pytest.mark.parametrize(
    ("heading", "zero", "unit"),
    [
        ("Nominal lift (mm),Measured (mm),Error (mm)", 0, 1),
        ("Design lift,Actual,Off by", 0, 1),
        ("Lift (mm),After regrind (in),Loss", 0, 25.4),
        ("Radius,Worn,Loss", 20, 1),
    ],
)
def test_a_second_version_of_the_lobe_asks_for_a_column(read, heading, zero, unit):
    content = text(f"angle,{heading}", TURN, zero + 1.005 * LIFT, (zero + LIFT) / unit, 0.005 * LIFT)
    first, second, _ = heading.split(",")
    with pytest.raises(camkit.DesignError) as refusal:
        read(content)
    assert str(refusal.value).endswith(f'--column (cam.column): "{first}" or "{second}".')
    assert is_the_lobe(read(content, column=second), zero=zero)


def test_a_narrow_lobe_is_doubted_only_if_a_ratio_is_given(read):
    turn = ONLY[16:-16]
    content = text("Degrees,Lift", 2 * turn, lobe(turn))
    assert "--angles crank" in said(read(content, 2), doubts=True) and not said(read(content), doubts=True)
    found = read(content, 2, angles="crank")
    assert np.degrees(found.angles) == approx(turn) and not said(found, doubts=True)
    assert not said(read(content, 2, angles="cam"), doubts=True)
    assert not said(read(text("Degrees,Lift", TURN, LIFT), 2), doubts=True)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("nose", [10, 54, 126, 170])
def test_a_degree_wheel_that_passes_0_leaves_the_nose_where_it_is_written(read, nose, way):
    turn = (ONLY - 180 + nose)[::way]
    found = read(text("Crank angle,Lift", 2 * turn % 360, lobe(turn, nose)), 2)
    assert np.degrees(found.angles) == approx(turn) and f"stays at {2 * nose}°" in said(found)


def test_hundredths_of_a_mm_can_be_given(read):
    content = text("angle,lift (hundredths)", TURN, LIFT * 100)
    with pytest.raises(camkit.DesignError, match=r"0\.01 mm.*--units"):
        read(content)
    assert is_the_lobe(read(content, file_units="0.01mm"))


ROCKER = {"type": "roller", "diameter": 12, "arm": 60}
SWING = np.degrees(LIFT / 60)


@pytest.mark.parametrize(
    ("heading", "swing", "follower"),
    [
        ("Follower swing (deg)", SWING, ROCKER),
        ("lift (deg)", SWING, {"type": "flat", "pivot": [36, 48]}),
        ("Rocker angle", SWING, ROCKER),
        ("Schwenkwinkel [rad]", np.radians(SWING), ROCKER),
    ],
)
def test_a_rockers_swing_is_the_arc_of_its_arm(read, heading, swing, follower):
    content = text(f"angle,{heading}", TURN, swing)
    assert is_the_lobe(found := read(content, follower=follower)) and found.kind == "lift"
    assert "arc at 60 mm" in said(found) and not said(found, doubts=True) and found.unit == 1
    assert found.values / found.swing[1] == approx(swing, abs=1e-6)
    with pytest.raises(camkit.DesignError, match=r"this follower slides.*--arm"):
        read(content)


def test_a_swing_gives_way_to_a_lift_and_needs_its_unit(read):
    both = text("angle,lift,swing (deg)", TURN, 2 * LIFT, SWING)
    assert np.ptp(read(both, follower=ROCKER).values) == approx(16)
    assert is_the_lobe(read(both, follower=ROCKER, column="swing"))
    for heading, swing in (("swing", SWING), ("Rocker angle", np.radians(SWING))):
        with pytest.raises(camkit.DesignError, match="Add deg"):
            read(text(f"angle,{heading}", TURN, swing), follower=ROCKER)


LEVELS = np.array([0.1, 0.25, 0.5, *range(1, 8), 7.5, 7.9, 7.99])
HALF = 2 * 150 / np.pi * np.arccos((LEVELS / 8) ** 0.25)  # crank degrees from the nose
OPENS, CLOSES = 110 - HALF, 110 + HALF


def either_side(angles, before, after):
    return [f"{abs(angle):.6f} {before if angle < 0 else after}" for angle in angles]


@pytest.mark.parametrize(
    "content",
    [
        text("Lift (mm),Opens (crank deg),Closes (crank deg)", LEVELS, OPENS, CLOSES),
        text("Lift,Closes,Opens (crank),Duration", *(own[::-1] for own in (LEVELS, CLOSES, OPENS, 2 * HALF))),
        text("Hub,Öffnet °KW,Schließt °KW", LEVELS, OPENS % 360, CLOSES),
        text("Lift,Opens (BTDC),Closes (ABDC)", LEVELS, -OPENS, CLOSES - 180),
        text(
            "Lift,Opens,Closes", LEVELS, either_side(OPENS, "BTDC", "ATDC"), either_side(CLOSES - 180, "BBDC", "ABDC")
        ),
        text("Crank angle 1,Lift,Crank angle 2", OPENS, LEVELS, CLOSES),
        text("Lift,Opens (crank),Closes (crank)", [*LEVELS, 8], [*OPENS, 110], [*CLOSES, np.nan]),
    ],
    ids=range(7),
)
def test_angles_at_fixed_lifts_are_one_lobe(read, content):
    found = read(content, 2)
    assert found.values == approx(lobe(np.degrees(found.angles), 55), abs=1e-3) and found.turns == 2
    assert (np.diff(found.angles) > 0).all() and len(found.lines) >= 26 and found.lines[0] == found.lines[-1]
    assert "a row gives two points" in said(found) and not said(found, doubts=True)


def test_two_lobes_at_fixed_lifts_ask_for_a_column(read):
    heading = "Lift,Intake opens,Intake closes,Exhaust opens,Exhaust closes"
    content = text(heading, LEVELS, OPENS, CLOSES, OPENS - 220, CLOSES - 220)
    with pytest.raises(camkit.DesignError, match=r'--column.*"Exhaust opens"'):
        read(content, 2)
    for name in ("Exhaust opens", "exhaust"):
        found = read(content, 2, column=name, angles="crank")
        assert found.values == approx(lobe(np.degrees(found.angles), -55), abs=1e-3)


def test_flanks_from_the_nose_are_one_lobe(read):
    away = np.arange(0, 92, 2.0)
    opening = np.where(away < 78, lobe(away, 0), np.nan)
    content = text("Degrees from nose,Opening lift,Closing lift", away, opening, lobe(away / 1.2, 0))
    for keys in ({}, {"column": "opening"}):
        found = read(content, **keys)
        degrees = np.degrees(found.angles)
        assert degrees[[0, -1]] == approx([-76, 90]) and "flanks of one lobe" in said(found)
        assert found.values == approx(lobe(np.where(degrees < 0, degrees, degrees / 1.2), 0), abs=1e-6)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (text("Lift,Opens,Closes", LEVELS, -OPENS, CLOSES - 180), "do not draw together.*BTDC"),
        (text("Lift,Opens,Closes", LEVELS, OPENS, np.where(LEVELS == 2, np.nan, CLOSES)), "line 6, column 3"),
        (text("deg,Rise,Fall", TURN[:40], LIFT[51:91], LIFT[90:130]), "tops at different angles"),
        (text("deg,Opening lift,Closing lift", TURN, LIFT, 8 - LIFT), "--column"),
    ],
    ids=range(4),
)
def test_flanks_that_make_no_lobe_are_refused(read, content, words):
    with pytest.raises(camkit.DesignError, match=words):
        read(content)


def test_a_column_is_chosen_in_any_way(read):
    content = text("Degrees,Intake lift (mm),Exhaust lift (in)", TURN, LIFT, OTHER / 25.4)
    for name in ("EXHAUST LIFT (IN)", "exhaust lift", "exhaust", "exh", "3", 3, "c"):
        assert is_the_lobe(found := read(content, column=name), 80) and 'column "Intake lift (mm)"' in said(found)
    for name, words in (("lift", "fits 2 columns"), ("spare", "is no column"), ("Degrees", "names the angles")):
        with pytest.raises(camkit.DesignError, match=f'{words}.*"Exhaust lift \\(in\\)"'):
            read(content, column=name)


def test_lobes_of_different_lengths_and_one_through_zero(read):
    pad = [np.nan] * (180 - len(ONLY))
    content = text("angle,Intake,angle,Exhaust", [*ONLY, *pad], [*lobe(ONLY), *pad], TURN, OTHER)
    assert len(read(content, column="intake").lines) == len(ONLY) and is_the_lobe(read(content, column="exh"), 80)
    found = read(text("deg,Intake,Exhaust", TURN, outside(0), outside(180)), column="intake")
    assert is_the_lobe(found, 0) and '"Intake" is empty' in said(found)


def test_points_about_a_centre(read):
    ring = (25 + LIFT) * np.exp(1j * np.radians(TURN))
    x, y, flat = ring.real + 100, ring.imag + 50, np.full(180, 3)
    for content in (
        text("Point,X,Y,Z,I,J,K", np.arange(180) + 1, x, y, flat, x / 200, y / 200, flat * 0),
        text("", x, y, flat),
        text("", x, y, flat, np.cos(TURN), np.sin(TURN), flat * 0),
        text("", np.arange(180), x, y),
        text("y,x,x dev", y, x, SLOPE),
    ):
        assert is_the_lobe(found := read(content, center=[100, 50]), zero=25) and found.kind == "xy"
    assert is_the_lobe(read(text("x (cm),y (m)", x / 10, y / 1000), center=[10, 0.05]), zero=25)
    both = text("Nominal X,Nominal Y,Actual X,Actual Y", x + 1, y + 1, x, y)
    with pytest.raises(camkit.DesignError, match="--column"):
        read(both)
    assert is_the_lobe(read(both, column="actual x", center=[100, 50]), zero=25)


@pytest.mark.parametrize(
    ("content", "ratio", "words", "cure"),
    [
        (text("crank angle,lift", TURN, LIFT), None, "half a four-stroke.*--angles cam", {"angles": "cam"}),
        (text("cam angle,lift", CRANK, LIFT), 2, "does not repeat.*--angles crank", {"angles": "crank"}),
        (text("angle,lift", CRANK % 360, LIFT), 2, "start again in line 92.*--angles crank", {"angles": "crank"}),
        (text("angle,lift", CRANK[30:150], LIFT[30:150]), 2, "neither one turn nor two", {"angles": "crank"}),
        (text("angle,lift", CRANK, LIFT), 3, "Give --ratio 2", {"ratio": 2}),
        (text("crank angle,lift", 3 * TURN, LIFT), None, "--ratio, such as 3", {"ratio": 3}),
        (text("Lift table,engine 2", TURN, LIFT), None, "rises as an angle does", None),
        (text("x,y", TURN, LIFT), None, "only rises.*--columns", {"columns": "lift"}),
        (text("point,lift", TURN, LIFT), None, "numbers the rows.*--angles", {"angles": "cam"}),
        (text("angle,radius", TURN, LIFT), None, "line 2 has a radius of 0.*--columns lift", {"columns": "lift"}),
        (text("time (s),lift", TURN, LIFT), None, "is no angle", None),
        (text("angle,lift (deg)", TURN, LIFT), None, "is no length", None),
        (text("angle (gon),lift", TURN, LIFT), None, "is no angle in a unit that is known", None),
        (text("angle,lift", TURN / 360, LIFT), None, "span only", None),
        (
            text("angle,lift", TURN, np.where(TURN == 170, np.nan, LIFT)),
            None,
            "line 87, column 2: a number is missing",
            None,
        ),
        (
            text("angle,lift", TURN, np.where(TURN == 10, np.nan, LIFT)),
            None,
            "line 7, column 2: a number is missing",
            None,
        ),
        (text("angle,lift", np.where(TURN == 72, 720, TURN), LIFT), None, "line 38 is at 720°, between 70° and", None),
        (text("angle,lift", TURN, np.where(TURN, LIFT, np.nan)), None, "line 2, column 2: a number is missing", None),
        (text("angle,lift (m)", TURN, LIFT * 100), None, "read in m, holds a number past the limit", None),
    ],
    ids=range(19),
)
def test_a_refusal_names_the_cause_and_its_cure_works(read, content, ratio, words, cure):
    with pytest.raises(camkit.DesignError, match=words):
        read(content, ratio)
    assert not cure or is_the_lobe(read(content, **{"ratio": ratio, **cure}))


@given(
    nose=st.integers(0, 179).map(lambda n: 2 * n),
    unit=st.sampled_from([("mm", 1), ("in", 25.4), ("thou", 0.0254), ("µm", 0.001), ("m", 1000)]),
    form=st.sampled_from(["{} angle,lift ({})", "{} deg,Intake_{}", "Lobe 3\n{} angle,reading\ndeg,{}"]),
    turns=st.sampled_from([1, 2]),
    part=st.sampled_from([TURN, TURN[::-1], ONLY]),
    zero=st.sampled_from([0, 3.2, -1]),
)
def test_a_disguised_lobe_comes_back(read, nose, unit, form, turns, part, zero):
    turn, heading = part - 180 + nose, form.format("crank" if turns == 2 else "cam", unit[0])
    found = read(text(heading, turns * turn, (lobe(turn, nose) + zero) / unit[1]), turns, base_radius=25)
    assert is_the_lobe(found, nose, zero) and (found.kind, found.turns, len(found.lines)) == ("lift", turns, len(turn))


def test_the_command_takes_a_sheet_and_a_column(cli, tmp_path):
    book = openpyxl.Workbook()
    for name, height in (("Old", 5), ("New", 8)):
        sheet = book.create_sheet(name)
        for row in (
            ["Crank", "Intake (thou)", "Exhaust (thou)"],
            *np.c_[CRANK, lobe(TURN, 90, height) / 0.0254, LIFT].tolist(),
        ):
            sheet.append(row)
    book.save(tmp_path / "cam.xlsx")
    options = [
        "inspect",
        tmp_path / "cam.xlsx",
        "--rpm",
        1200,
        "--ratio",
        2,
        "--follower",
        "knife",
        "--base-radius",
        25,
    ]
    assert "--sheet" in cli(*options).stderr and "--column" in cli(*options, "--sheet", "new").stderr
    assert cli(*options, "--sheet", "new", "--column", "intake", "--save", tmp_path / "cam.toml").exit_code == 0
    assert camkit.load(tmp_path / "cam.toml").check().motions[0].stroke_mm == approx(8, abs=0.01)


def test_keys_for_tables_are_unused_with_a_drawing(examples, read, tmp_path):
    camkit.load(examples / "three-center-m3.toml").build(tmp_path, only=["dxf"])
    found = camkit.inspect(tmp_path / "cam.dxf", rpm=60, follower="yoke", sheet="a", column="b", angles="crank").report
    unused = {finding.message.split()[0] for finding in found.findings if finding.code == "unused-key"}
    assert unused == {"cam.sheet", "cam.column", "cam.angles"}
    assert "cam.sheet has no effect" in said(read(text("angle,lift", TURN, LIFT), sheet="a"), doubts=True)


HALF = np.arange(-180, 181, 4.0)
WIDE = 8 * np.cos(np.pi * np.clip(HALF / 280, -0.5, 0.5)) ** 2


@pytest.mark.parametrize(
    ("heading", "ratio"),
    [("Degrees,Lift", 2), ("Degrees,Lift (thou)", None), ("Lift by crankshaft degrees\nDeg,Lift", None),
     ("Intake lobe\nDeg,Lift", None)],
)  # fmt: skip
def test_a_wide_lobe_in_one_turn_may_be_on_the_crank(read, heading, ratio):
    assert "--angles crank" in said(read(text(heading, HALF, WIDE), ratio), doubts=True)
    assert read(text(heading, HALF, WIDE), ratio, angles="crank").turns == 2
    assert not said(read(text(heading, HALF, WIDE), ratio, angles="cam"), doubts=True)


def test_a_wide_lobe_with_no_sign_of_an_engine_and_an_engines_degrees(read):
    assert not said(read(text("Degrees,Lift", HALF, WIDE)), doubts=True)
    assert read(text("Engine degrees,Lift", HALF, WIDE), 2).turns == 2


@pytest.mark.parametrize("heading", ["Division,Lift", "Tooth,Lift", "Position,Lift", ""])
def test_divisions_of_a_turn_do_not_pass_for_degrees(read, heading):
    content = text(heading, np.arange(72.0), lobe(np.arange(72) * 5))
    assert "counts divisions" in said(read(content), doubts=True)
    assert not said(read(content, angles="cam"), doubts=True)


@pytest.mark.parametrize(
    "heading", ["Angle,Rise per step,Total", "Angle,Rise,Dial reading", "Angle,Lift increment,Lift"]
)
def test_gains_from_row_to_row_are_not_the_lift(read, heading):
    assert is_the_lobe(read(text(heading, TURN, np.diff(LIFT, prepend=0), LIFT)))


def test_a_base_radius_asks_for_lifts(read):
    assert read(text("Angle,Lift,Radius", TURN, LIFT, 30 + LIFT)).kind == "radius"
    assert is_the_lobe(read(text("Angle,Lift,Radius", TURN, LIFT, 30 + LIFT), base_radius=25))
    assert read(text("Angle,Tappet height", TURN, 25 + LIFT), base_radius=25).kind == "lift"
    assert "--columns lift" in said(read(text("", TURN, 25 + LIFT), base_radius=25), doubts=True)


RING = (25 + LIFT) * np.exp(1j * np.radians(TURN))


@pytest.mark.parametrize(
    "content",
    [text("Angle,Pitch radius", TURN, 25 + LIFT), text("Roller centre X,Roller centre Y", RING.real, RING.imag)],
    ids=["radii", "points"],
)
def test_a_pitch_curve_is_not_run_as_the_surface_in_silence(read, content):
    assert "--follower knife" in said(read(content, follower={"type": "roller", "diameter": 10}), doubts=True)
    assert not said(read(content, follower={"type": "knife"}), doubts=True)


@pytest.mark.parametrize("along", range(3))
def test_points_in_any_plane_of_a_measuring_machine(read, along):
    columns = [RING.real, RING.imag]
    columns.insert(along, 12.5 + 0 * TURN)
    assert is_the_lobe(read(text("X,Y,Z", *columns)), zero=25)


def test_one_table_printed_in_blocks_is_named(read):
    blocks = [own[start : start + 60] for start in (0, 60, 120) for own in (TURN, lobe(TURN, 120))]
    with pytest.raises(camkit.DesignError, match="3 blocks side by side"):
        read(text("Deg,Lift,Deg,Lift,Deg,Lift", *blocks))


@pytest.mark.parametrize("unit", ["1/64 in", "in/32", '1/16"', "64ths of an inch", "½ mm"])
def test_a_common_fraction_of_a_unit_is_refused(read, unit):
    with pytest.raises(camkit.DesignError, match="no length in a unit that is known"):
        read(text(f"Deg,Lift ({unit})", TURN, LIFT))
