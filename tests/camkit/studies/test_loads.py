"""A cam's own loads: the elastic follower, the spring, the roller's life, the drive, and loads from tables."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

import camkit

SPRUNG = {"mass": 0.5, "spring_rate": 2, "preload": 40}
ROLLER = {"type": "roller", "diameter": 20}


def reference(law="cycloidal", form="edge", rpm=600, follower=ROLLER, sizing=None, limits=None, **load):
    """20 mm over 120°, with dwells of 60°."""
    dwell = {"law": "dwell", "angle": 60}
    motion = [{"law": law, "angle": 120, "to": 20}, dwell, {"law": law, "angle": 120, "to": 0}, dwell]
    keys = {"cam": {"base_radius": 40, "form": form}, "follower": follower, "limits": limits or {}, "sizing": sizing}
    return camkit.PlateDesign(rpm=rpm, motion=motion, load=SPRUNG | load, **keys)


def loads(design):
    (keys,) = design.check().details["loads"]
    return keys


def found(design, code="lift-off"):
    return [finding for finding in design.check().findings if finding.code == code]


@pytest.mark.parametrize(
    ("stiffness", "rpm", "forces"),
    [
        (2000, 600, [17.12, 104.86, 19.65, 102.81]),
        (300, 600, [7.16, 112.95, 19.65, 102.81]),
        (500, 650, [7.75, 115.56, 9.78, 112.69]),
        (300, 650, [-12.40, 132.83, 9.78, 112.69]),
    ],
)
def test_the_elastic_follower(stiffness, rpm, forces):
    design = reference(rpm=rpm, stiffness=stiffness)
    keys = loads(design)
    names = "elastic_min_force_N", "elastic_max_force_N", "min_force_N", "max_force_N"
    assert [keys[name] for name in names] == approx(forces, abs=0.005)
    assert design.check().ok == (forces[0] > 0) and len(found(design)) == (forces[0] < 0)


def lift(law, angle):
    """Travel and its derivative by angle, written out."""
    u = np.clip(angle % np.pi / (2 * np.pi / 3), 0, 1)
    rise, slope = {
        "cycloidal": (u - np.sin(2 * np.pi * u) / (2 * np.pi), 1 - np.cos(2 * np.pi * u)),
        "harmonic": ((1 - np.cos(np.pi * u)) / 2, np.pi / 2 * np.sin(np.pi * u)),
        "constant-velocity": (u, 1.0 * (u < 1)),
    }[law]
    rising = angle % (2 * np.pi) < np.pi
    return 20 * np.where(rising, rise, 1 - rise), np.where(rising, 1, -1) * slope * 20 / (2 * np.pi / 3)


@pytest.mark.parametrize(
    ("law", "load"),
    [
        ("cycloidal", {"stiffness": 300}),
        ("harmonic", {"stiffness": 900, "damping_ratio": 0.02, "damping": 25, "force": 30, "during": [33.3, 100]}),
        ("harmonic", {"stiffness": 4e5, "damping_ratio": 0.03}),  # it rings 450 times a turn
        ("harmonic", {"stiffness": 500, "damping_ratio": 1}),
        ("cycloidal", {"stiffness": 100, "damping_ratio": 1.7}),
        ("constant-velocity", {"stiffness": 500}),
    ],
)
def test_the_elastic_follower_agrees_with_plain_integration(law, load):
    speed, k, (start, end) = 20 * np.pi, load["stiffness"], load.get("during", (0, 0))
    c = 2 * load.get("damping_ratio", 0.05) * np.sqrt((k + 2) * 0.5 / 1000)

    def push(angle, x, rate):
        s, v = lift(law, angle)
        return k * (s - x) + c * speed * (v - rate)

    def acceleration(angle, x, rate):
        working = load.get("force", 0) * ((start < np.degrees(angle)) & (np.degrees(angle) < end))
        resisting = 2 * x + 40 + working + load.get("damping", 0) / 1000 * speed * rate
        return (push(angle, x, rate) - resisting) / 0.5

    def slopes(angle, state):
        return state[1], acceleration(angle, *state) * 1000 / speed**2

    state, turn = [-40 / k, 0], []
    edges = np.radians(sorted({0, 120, 180, 300, 360, start, end}))
    for _ in range(2 if k > 1e5 else 7):
        turn = []
        for first, last in zip(edges[:-1] + 1e-12, edges[1:] - 1e-12, strict=True):
            solved = solve_ivp(slopes, (first, last), state, "DOP853", dense_output=True, rtol=1e-11, atol=1e-12)
            turn.append(solved.sol)
            state = solved.y[:, -1]

    def over(angles, quantity):
        rows = np.searchsorted(edges, angles) - 1
        return np.concatenate([quantity(angles[rows == n], *turn[n](angles[rows == n])) for n in np.unique(rows)])

    def force(angle, x, rate):
        s, v = lift(law, angle)
        return push(angle, x, rate) * np.hypot(1, v / (40 + s))

    result = reference(law, follower={"type": "knife"}, **load).solve()
    (keys,), table = result.report.details["loads"], result.table("follower-loads")
    dense = over(np.sort([*np.linspace(0, 2 * np.pi, 400_003)[1:-1], *edges[1:] - 1e-9, *edges[:-1] + 1e-9]), force)
    close = 1e-4 * dense.max()
    assert (keys["elastic_min_force_N"], keys["elastic_max_force_N"]) == approx((dense.min(), dense.max()), abs=close)
    rows = table["angle_deg"] % 1 == 0.5
    angles = np.radians(table["angle_deg"][rows])
    assert table["elastic_force_N"][rows] == approx(over(angles, force), abs=close)
    assert table["elastic_a_m_s2"][rows] == approx(over(angles, acceleration), abs=2 * close)


@pytest.mark.parametrize("stiffness", [300, 2000, 3e5])
def test_the_elastic_lift_off_speed_and_preload_are_the_edge(stiffness):
    keys = loads(reference("harmonic", stiffness=stiffness))
    rpm, preload = keys["elastic_lift_off_rpm"], keys["elastic_least_preload_N"]
    assert rpm < keys["lift_off_rpm"]
    assert [not found(reference("harmonic", rpm=rpm * by, stiffness=stiffness)) for by in (0.999, 1.001)] == [
        True,
        False,
    ]
    assert loads(reference("harmonic", stiffness=stiffness, preload=preload))["elastic_min_force_N"] == approx(
        0, abs=1e-6
    )


def test_a_resonance_on_the_way_up_is_a_warning():
    load = {"stiffness": 300, "damping_ratio": 0.005, "preload": 62}
    least = {rpm: loads(reference(rpm=rpm, **load))["elastic_min_force_N"] for rpm in (571, 640)}
    assert least[571] < 0 < least[640]
    (finding,) = found(reference(rpm=640, **load))
    assert finding.severity == "warning" and "on its way up" in finding.message


def test_a_step_in_velocity_lifts_it_off_at_any_speed():
    design = reference("constant-velocity", rpm=1, follower={"type": "knife"}, preload=4000)
    assert [(own.severity, own.angle_deg) for own in found(design)] == [("error", approx(120)), ("error", approx(180))]
    keys = loads(design)
    assert (keys["lift_off_rpm"], keys["least_preload_N"], keys["advised_preload_N"]) == (0, None, None)
    assert {"what": "the force of an impact", "needs": "load.stiffness"} in design.check().unchecked


def test_a_narrow_load_is_not_missed():
    design = reference(force=-200, during=[151.11, 151.12])
    assert loads(design)["min_force_N"] == approx(-120) and found(design)[0].angle_deg == approx(151.115, abs=0.006)


@given(
    law=st.sampled_from(["cycloidal", "harmonic", "polynomial-345"]),
    margin=st.floats(0, 80),
    top=st.floats(600, 1500),
    load=st.fixed_dictionaries(
        {"force": st.floats(-50, 20), "damping": st.floats(0, 60)}, optional={"stiffness": st.floats(400, 2e4)}
    ),
)
@settings(max_examples=15)
def test_the_advised_spring_keeps_its_margin_at_every_speed(law, margin, top, load):
    def least(speeds, **spring):
        """A flat face's force is the push itself."""
        keys = [loads(reference(law, rpm=rpm, follower={"type": "flat"}, **load | spring)) for rpm in speeds]
        return min(min(own["min_force_N"], own.get("elastic_min_force_N", np.inf)) for own in keys), keys[-1]

    advice = loads(reference(law, follower={"type": "flat"}, sizing={"top_rpm": top, "spring_margin": margin}, **load))
    reserve = -margin / 100 * least([top], preload=0, spring_rate=0)[1]["min_force_N"]
    spring = {"preload": advice["advised_preload_N"], "spring_rate": advice["advised_spring_rate_N_mm"]}
    kept, _ = least(top * np.array([0.1, 0.55, 0.8, 0.93, 1]), **spring)
    assert kept > reserve - 0.02 and spring["spring_rate"] > 0
    assert "stiffness" in load or kept < reserve + 0.01 * spring["preload"] + 0.5


def test_the_advised_rate_gives_the_least_force():
    advice = loads(reference(follower={"type": "flat"}))
    greatest = []
    for rate in advice["advised_spring_rate_N_mm"] * np.array([0.8, 1, 1.2]):
        preload = loads(reference(follower={"type": "flat"}, spring_rate=rate))["least_preload_N"] + 0.3 * 56.549
        greatest.append(loads(reference(follower={"type": "flat"}, spring_rate=rate, preload=preload))["max_force_N"])
    assert np.argmin(greatest) == 1


def test_lift_off_under_the_top_speed_is_an_error_with_its_cure():
    assert reference(sizing={"top_rpm": 690}).check().ok
    design = reference(sizing={"top_rpm": 700})
    (finding,), keys = found(design), loads(design)
    assert finding.severity == "error" and "sizing.top_rpm" in finding.message
    cured = {"load.preload": keys["advised_preload_N"], "load.spring_rate": keys["advised_spring_rate_N_mm"]}
    assert design.with_changes(cured).check().ok


@pytest.mark.parametrize(
    "keys",
    [
        {"rpm": 900, "sizing": {"top_rpm": 1000}},
        {"rpm": 640, "stiffness": 300, "damping_ratio": 0.005},
        {"rpm": 471, "stiffness": 1000, "force": 200, "during": [60, 140]},
        {"force": -60, "during": [10, 50]},  # the acceleration holds it on, but only at speed
    ],
)
def test_the_preload_that_a_lift_off_asks_for_cures_it_at_every_speed(keys):
    (finding,) = found(reference(**keys))
    preload = float(finding.message.split("preload over ")[1].split()[0])
    assert finding.severity == "error"
    assert found(reference(**keys, preload=preload - 0.2)) and not found(reference(**keys, preload=preload))


def test_a_soft_train_does_not_follow_its_cam():
    design = reference(rpm=1, stiffness=100, preload=200, table=[[0, 0], [120, 700], [180, 700], [360, 0]])
    assert loads(design)["elastic_deflection_mm"] == approx(740 / 102, rel=1e-3) and found(design, "deflection")
    assert design.solve().table("follower-loads")["elastic_s_mm"][300] == approx(20 - 940 / 102, rel=1e-3)
    assert not found(reference(stiffness=2000), "deflection")


def test_a_roller_past_its_rating_is_warned_of():
    assert [len(found(reference(rating=rating), "roller-life")) for rating in (102, 103)] == [1, 0]


def test_a_short_change_of_wall_is_found():
    keys = loads(reference(form="groove", preload=60, force=-70, during=[358.9, 359]))
    assert keys["wall_changes_deg"] == approx([358.9, 359])


def test_the_rollers_life():
    turns, mean = 5.0751, 70.71
    hours = loads(reference(rating=1000))["roller_life_h"]
    assert hours == approx(37_430, abs=5) and hours == approx(
        (1000 / mean) ** (10 / 3) * 1e6 / turns / 36_000, rel=3e-4
    )
    # A steady force gives the turns themselves.
    steady = {"mass": 1e-9, "spring_rate": 0, "rating": 400, "bearing": "ball"}
    table = reference(**steady).solve().table("follower")
    slant, rolling = np.radians(table["pressure_angle_deg"]), np.hypot(50 + table["s_mm"], table["v_m_s"] * 50 / np.pi)
    assert np.trapezoid(rolling / 10 - 1, table["angle_deg"]) / 360 == approx(turns, abs=1e-4)
    for form, force, spin in (("edge", 0, rolling / 10 - 1), ("groove", -80, rolling / 10 + 1)):
        wear = np.trapezoid((0.1 / np.cos(slant)) ** 3 * spin, table["angle_deg"]) / 360
        assert loads(reference(form=form, force=force, **steady))["roller_life_h"] == approx(
            1e6 / wear / 36_000, rel=1e-5
        )


def test_a_limit_on_the_rollers_life_names_the_rating():
    (finding,) = found(reference(rating=1000, limits={"roller_life": 50_000}), "roller-life")
    rating = int(finding.message.split("rating of ")[1].split()[0])
    assert [reference(rating=rating - less, limits={"roller_life": 50_000}).check().ok for less in (0, 1)] == [
        True,
        False,
    ]


def test_the_drive():
    keys = reference().check().parameters
    assert keys["rms_torque_N_m"] == approx(0.6281, abs=5e-5) == loads(reference())["rms_torque_N_m"]
    assert keys["energy_swing_J"] == approx(1.200, abs=5e-4) and keys["flywheel_kg_m2"] == approx(0.01520, abs=5e-6)
    assert keys["shaking_force_N"] == approx(0.5 * 113.0973, rel=1e-4)
    geared = reference(rpm=1800, sizing={"steadiness": 0.04}).with_changes({"ratio": 3}).check().parameters
    assert geared["rms_torque_N_m"] == approx(keys["rms_torque_N_m"] / 3)
    assert geared["flywheel_kg_m2"] == approx(keys["flywheel_kg_m2"] / 9 / 2)
    working = reference(force=50, during=[0, 120]).check().parameters
    assert working["mean_power_W"] == approx(50 * 0.020 * 10) and working["peak_power_W"] > keys["peak_power_W"]


def test_a_rockers_inertia_is_a_mass_at_its_arm():
    rocker = ROLLER | {"arm": 80}
    as_mass = loads(reference(follower=rocker, stiffness=900))
    for load in ({"mass": None, "inertia": 3200}, {"mass": 0.25, "inertia": 1600}):
        assert loads(reference(follower=rocker, stiffness=900, **load)) == approx(as_mass)


TABLE = [[0, 0], [40, 0], [60, 500], [100, 500], [100, 0], [360, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n40,0\n60,500\n100,500\n100,0\n360,0\n",
        "\ufeffИспытание 3\r\nУгол, град;Сила, кН\r\n0;0\r\n40;0\r\n60;0,5\r\n100;0,5\r\n100;0\r\n360;0\r\n",
        "Force\tAngle\nkN\tdeg\n0\t0\n0\t40\n0.5\t60\n0.5\t100\n0\t100\n0\t360\n",
        "No;Force;Angle\n;cN;°\n1;0;0\n2;0;40\n3;50000;60\n4;50000;100\n5;0;100\n6;0;360\n",
        "Force against angle;\ndeg;force\n0;0\n40;0\n60;500\n100;500\n100;0\n360;0\n",
        "no,angle,force (lbf)\n1,-180,0\n2,40,0\n3,60,112.404472\n4,100,112.404472\n5,100,0\n6,180,0\n",
        "theta [rad],F [N]\n" + "".join(f"{np.radians(a):.9f},{f}\n" for a, f in TABLE),
    ],
)
def test_a_load_from_a_table(tmp_path, text):
    (tmp_path / "нагрузка.csv").write_text(text, "utf-8", newline="")
    plain = reference(follower={"type": "flat"}).solve().table("follower-loads")
    for table in (TABLE, str(tmp_path / "нагрузка.csv")):
        loaded = reference(follower={"type": "flat"}, table=table).solve().table("follower-loads")
        rows = plain["angle_deg"].round(6) != 100
        wanted = np.interp(plain["angle_deg"], *np.transpose(TABLE))
        assert (loaded["force_N"] - plain["force_N"])[rows] == approx(wanted[rows], abs=1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('angle,force\n0,0\n130,"-1,200"\n360,0\n', ["line 3", '"-1,200"', "thousands"]),
        ("angle;force\n0;850,5\n130;1.200\n360;850,5\n", ["line 3", '"1.200"']),
        ("angle,force (poundal)\n0,0\n360,0\n", ["poundal", "kN"]),
        ("angle,lift (mm)\n0,0\n360,0\n", ["no force"]),
        ("angle;force\ndeg;poundal\n0;0\n360;0\n", ["force poundal", "kN"]),
        ("angle;torque\n[°];[N·m]\n0;0\n360;0\n", ["torque", "no force"]),
        ("angle;lift\ndeg;in\n0;0\n360;0\n", ["lift in", "no force"]),
        ("angle;M (N·m)\n0;0\n360;0\n", ["M (N·m)", "no force"]),
    ],
)
def test_a_doubtful_table_is_refused(refusal, examples, tmp_path, text, words):
    (tmp_path / "load.csv").write_text(text)
    message = refusal(examples / "plate-roller.toml", f"load.table='{tmp_path / 'load.csv'}'")
    assert [word for word in words if word not in message] == []


def test_a_note_says_how_a_table_was_read(tmp_path):
    (tmp_path / "load.csv").write_text("angle;force_kip\n0;0\n130;0,125\n360;0\n")
    (note,) = found(reference(table=str(tmp_path / "load.csv")), "table-read")
    assert "3 rows" in note.message and "556 N at 130°" in note.message


def test_a_table_may_leave_out_its_last_row():
    rows = [[angle, 20 + 10 * np.sin(np.radians(angle))] for angle in range(0, 361, 10)]
    assert loads(reference(table=rows[:-1])) == approx(loads(reference(table=rows)))


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("load.width=50", ["load.width = 50", "12 mm"]),
        ("load.table=[[0,0],[90,5],[180,0]]", ["0° to 180°", "does not cover the turn"]),
        ("load.table=[[0,0],[400,5]]", ["more than a turn"]),
        ("load.table=[[0,0],[200,5],[100,1],[360,0]]", ["row 2 is at 100°"]),
        ("load.table=[[0,0],[200,5,5],[360,0]]", ["load.table[1] has 3 numbers"]),
        ("load.table=[[0,0,0],[360,0,0]]", ["2 columns of forces"]),
        ("load.table=none.csv", ["load.table", "no such file"]),
        ("load={mass=1, force=3, table=[[0,0],[360,0]]}", ["force clashes with table"]),
        ("load={mass=1, damping_ratio=0.1}", ["damping_ratio needs", "stiffness"]),
        ("load={mass=1, bearing='ball'}", ["bearing needs", "rating"]),
        ("load={preload=3}", ["load.mass is missing"]),
        ("load.inertia=30", ["for a rocker"]),
        ("limits.roller_life=100", ["needs load.rating"]),
        ("sizing.top_rpm=500", ["sizing.top_rpm = 500", "600"]),
    ],
)
def test_bad_input(refusal, examples, setting, words):
    message = refusal(examples / "plate-roller.toml", setting)
    assert [word for word in words if word not in message] == []


def test_a_face_has_no_roller_to_rate(refusal, examples):
    assert "has none" in refusal(examples / "plate-roller.toml", "follower={type='flat'}", "load.rating=900")


def test_a_table_is_an_input_that_follows_its_design(tmp_path):
    (tmp_path / "follower.csv").write_text("0,5\n360,5\n")
    design = camkit.load(reference(table=str(tmp_path / "follower.csv")).save(tmp_path / "cam.toml").origin.path)
    with pytest.raises(camkit.DesignError, match=r"follower\.csv"):
        design.build(tmp_path, only=["csv"])
    assert loads(design.save(tmp_path / "other" / "cam.toml")) == loads(design)
