import csv
import json
import math
import os
import signal
import subprocess
import sys
import time
from functools import partial
from itertools import product

import numpy as np
import pytest
from pytest import approx

import camkit
from camkit import pool, variants
from camkit.cli.arguments import parse_variations
from camkit.documents.charts.sweep import sweep_chart
from camkit.documents.numbers import matching, numbers_of, short_names


@pytest.fixture
def m3(examples):
    return examples / "three-center-m3.toml"


def read_csv(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def chart_of(rows):
    return sweep_chart(rows._swept)  # noqa: SLF001


def test_rows_equal_separate_checks(cli, m3, tmp_path):
    result = cli("sweep", m3, "--vary", "cam.dwell=60:200:5", "--vary", "rpm=2000,3000", "--json", "-o", tmp_path)
    rows, lines = json.loads(result.stdout), read_csv(tmp_path / "sweep.csv")
    assert result.exit_code == 0
    assert [tuple(row["set"].values()) for row in rows] == list(product([60, 95, 130, 165, 200], [2000, 3000]))
    for row, line in zip(rows, lines, strict=True):
        alone = cli("check", m3, "--json", *(f"--set={key}={value}" for key, value in row["set"].items()))
        assert line["verdict"] == ("sound", "not sound", "no design")[alone.exit_code]
        if alone.exit_code == 2:
            assert set(row) == {"set", "refused"} and alone.stderr == f"{m3}: {row['refused']}\n"
            assert line["refused"] == row["refused"] and line["parameters.H_mm"] == ""
        else:
            assert row == {"set": row["set"], "report": json.loads(alone.stdout)}
            assert float(line["parameters.H_mm"]) == approx(row["report"]["parameters"]["H_mm"], rel=1e-11)
            assert line["motions.follower.peak_jerk_m_s3"] == "unbounded"
    assert {line["verdict"] for line in lines} == {"sound", "not sound", "no design"}


def test_the_table_shows_what_changes_and_why_a_row_has_no_design(cli, m3):
    heading, *rows = cli("sweep", m3, "--vary", "cam.dwell=75,90,200").stdout.splitlines()[2:6]
    assert heading.split()[:3] == ["cam.dwell", "peak_acceleration_m_s2", "largest_jump_m_s2"]
    assert "stroke" not in heading and "dwell_deg" not in heading
    assert rows[0].split()[1:3] == ["807.3", "982.8"] and "NOT SOUND: acceleration-jump" in rows[1]
    assert "no design: cam.dwell = 200 makes no cam" in rows[2]
    shown = cli("sweep", m3, "--vary", "rpm=60,120", "--show", "mass_kg,jumps.0.size_m_s2").stdout.splitlines()[2]
    assert shown.split() == ["rpm", "mass_kg", "size_m_s2", "verdict"]


def test_other_cores_give_the_same_rows_to_a_script_without_a_guard(m3, tmp_path):
    script = f"""
import camkit
from camkit import pool, sweeping
pool._WORTH_A_PROCESS, pool._BATCH, sweeping.cores_for = 1e-3, 0.02, lambda asked: asked
print("run once")
design, vary = camkit.load({str(m3)!r}), {{"cam.dwell": range(40, 100), "rpm": [100, 3000]}}
here, work = [], pool.Pool._work
def slowly(self, item):
    here.append(item)
    __import__("time").sleep(0.1)
    return work(self, item)
one = camkit.sweep(design, vary, cores=1)
pool.Pool._work = slowly
several = camkit.sweep(design, vary, cores=3)
assert len(here) < len(several) == 120
assert [row.to_dict() for row in one] == [row.to_dict() for row in several]
"""
    (tmp_path / "script.py").write_text(script)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "run once\n", "")


def test_a_process_that_dies_costs_one_row(monkeypatch):
    monkeypatch.setattr(pool, "_WORTH_A_PROCESS", 1e-3)
    # Here it is slow, and anywhere else it is the end.
    item = (
        f"__import__('time').sleep(0.05) if __import__('os').getpid() == {os.getpid()} else __import__('os')._exit(3)"
    )
    answers = []
    with pool.Pool(partial(eval), str, 2) as crew:
        for _ in range(60):
            answers += [answer for _, answer in crew.answers([item] * 10)]
            if any(answers):
                break
    assert len(answers) % 10 == 0 and list(filter(None, answers)) == ["exit status 3"]


def test_a_fault_of_camkits_own_is_a_row_too(m3, monkeypatch):
    def solve(design):
        return 1 / 0 if design.rpm == 2 else camkit.registry.results.solve(design)

    monkeypatch.setattr(variants.Design, "solve", solve)
    rows = camkit.sweep(camkit.load(m3), {"rpm": [1, 2, 3]})
    assert [row.ok for row in rows] == [True, False, True] and "ZeroDivisionError" in rows[1].refused


def test_ctrl_c_keeps_the_rows_so_far_and_an_earlier_sweep(cli, m3, tmp_path):
    cli("sweep", m3, "--vary", "cam.dwell=60,70", "-o", tmp_path)
    earlier = {name: (tmp_path / name).read_bytes() for name in ("sweep.csv", "sweep.png")}
    arguments = "sweep", m3, "--vary", "cam.dwell=40:70:90000", "--json", "-o", tmp_path
    # It says when it is well under way, with any other processes started.
    program = (
        "import sys, contextlib, camkit.cli.terminal as terminal, camkit.__main__ as program\n"
        "tell = lambda doing, done, total: done == 50 and print('under way', file=sys.stderr, flush=True)\n"
        "terminal.progress = lambda: contextlib.nullcontext(tell)\nprogram.main()"
    )
    process = subprocess.Popen(
        [sys.executable, "-c", program, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert process.stderr.readline() == "under way\n"
    os.killpg(process.pid, signal.SIGINT)
    printed, said = process.communicate(timeout=120)
    rows = json.loads(printed)
    assert (
        process.returncode == 130 and said == f"Interrupted after {len(rows):,} of 90,000 variants, which are kept.\n"
    )
    assert 50 <= len(rows) == len(read_csv(tmp_path / "sweep-partial.csv")) < 90_000
    assert {name: (tmp_path / name).read_bytes() for name in earlier} == earlier


def test_an_interrupted_sweep_can_go_on(m3):
    def stop(doing, done, total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        camkit.sweep(camkit.load(m3), {"cam.dwell": np.arange(60, 65)}, progress=stop)
    rows = caught.value.sweep
    assert [row.set for row in rows] == [{"cam.dwell": n} for n in (60, 61, 62)] and "3 of 5 variants" in rows.summary
    rows.run()
    assert rows.columns()["parameters.dwell_deg"] == approx([60, 61, 62, 63, 64])
    assert json.dumps(rows[-1].to_dict()) and len(rows[1:3]) == 2


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("a=60:90:7", [60, 65, 70, 75, 80, 85, 90]),
        ("a = 0.1:0.3:3", [0.1, 0.2, 0.3]),
        ("a=0.3:-0.1:5", [0.3, 0.2, 0.1, 0, -0.1]),
        ("a=5:5:1", [5]),
        ("a=1e+3,2", [1000, 2]),
        ("a=6,4;7", [6.4, 7]),
        ("a=ccw, cw", ["ccw", "cw"]),
        ("a=auto,30,", ["auto", 30, None]),
        ("a=[60,0],[70,10]", [[60, 0], [70, 10]]),
        ('a="1:1","2:1"', ["1:1", "2:1"]),
        ("name=1,Ж", ["1", "Ж"]),
        ("a.0.b=1:3:3+c=x,y,z", [(1, "x"), (2, "y"), (3, "z")]),
    ],
)
def test_values_as_typed(typed, values):
    (parsed,) = parse_variations([typed]).values()
    assert list(parsed) == values


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "nothing to vary"),
        (["--vary=cam.dwell"], "should be as in cam.dwell=60:90:7"),
        (["--vary=cam.dwel=1,2"], 'Did you mean "dwell"'),
        (["--vary=body.holes.4.diameter=1,2"], 'no entry "4"'),
        (["--vary=cam.dwell=60:90"], "FIRST:LAST:COUNT"),
        (["--vary=cam.dwell=60:90:0.5"], "is no step"),
        (["--vary=cam.stroke=6,4:7:3"], "decimals with a point"),
        (["--vary=cam.dwell=60-90"], '"60-90" is not a number'),
        (["--vary=cam.dwell=70°,80°"], "no unit"),
        (["--vary=materials.stel.density=1,2"], 'has no "stel"'),
        (["--vary=cam.dwell=60,nan"], "not a finite number"),
        (["--vary=cam.dwell=60:1e999:3"], "not a finite number"),
        (["--vary=cam.dwell=1:2:1e12"], "the limit is 100,000"),
        (["--vary=cam.dwell=1:2:400", "--vary=rpm=1:2:251"], "100,400 variants; the limit is 100,000"),
        (["--vary=rpm=1,2", "--vary=rpm=3"], "twice"),
        (["--vary=body.holes.0.at.x=1,2", "--vary=body.holes[0].at.0=3"], "would write over"),
        (["--vary=body.bore=4,5", "--vary=body={thickness=3}"], "would write over"),
        (["--vary=rpm=1,2+cam.dwell=60,70,80"], "joins 2 and 3 values"),
        (["--vary=rpm=1,2", "--show=mass"], "as in mass_kg"),
        (["--vary=rpm=1,2", "--cores=0"], "--cores 0"),
    ],
)
def test_bad_input(cli, m3, tmp_path, options, words):
    result = cli("sweep", m3, *options, "-o", tmp_path / "out")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1) and words in result.stderr
    assert not (tmp_path / "out").exists()


def test_it_refuses_before_it_checks_anything(m3, tmp_path, monkeypatch):
    monkeypatch.setattr(time, "perf_counter", None)
    (tmp_path / "file").touch()
    design = camkit.load(m3)
    for vary, folder, words in (
        ({"rpm": range(10**30)}, None, "over 100,000"),
        ({"rpm": 3000}, None, "should be a list"),
        ({"rpm": []}, None, "no values"),
        ({("rpm", "cam.dwell"): [(1, 2), 3]}, None, "a value for each"),
        ({"rpm": [1]}, tmp_path / "file/out", "is a file"),
    ):
        with pytest.raises(camkit.DesignError, match=words):
            camkit.Sweep(design, vary, folder=folder)


def test_the_sound_region_is_marked(m3):
    design = camkit.load(m3)
    curves = chart_of(camkit.sweep(design, {"cam.dwell": [80, 60, 70, 190]}))
    assert {band.label: (band.start, band.end) for band in curves.bands} == {
        "sound, but warns": (59, 61), "sound": (69, 71), "not sound": (79, 81), "no design": (189, 191)
    }  # fmt: skip
    assert curves.x_label == "cam.dwell, °" and curves.panels[0].timeline.rows == [
        ("acceleration-jump", [(79, 81)]), ("thin-wall (warning)", [(59, 61)])
    ]  # fmt: skip
    assert curves.panels[1].series[0].y[0] == approx(631.65, abs=0.01)

    maps = chart_of(camkit.sweep(design, {"cam.dwell": [60, 75, 90], "units": ["mm"], "cam.offset": [0, 3]}))
    assert [panel.cells.kept.tolist() for panel in maps.panels] == [[[False] * 3, [True, True, False]]] * 6
    verdicts = maps.panels[0].cells
    assert [verdicts.classes[int(n)][0] for n in verdicts.values[1]] == [
        "warns: thin-wall",
        "sound",
        "acceleration-jump",
    ]
    assert (maps.panels[1].y_label, maps.panels[1].x_ticks) == ("cam.offset, mm", ["60", "75", "90"])


@pytest.mark.parametrize(
    "vary",
    [
        {"rotation": ["ccw", "cw"]},
        {"cam.dwell": [200, 300]},
        {"cam.dwell": [200, 300], "rpm": [1, 2]},
        {"cam.dwell": [75]},
        {"cam.dwell": [60, 90], "rpm": [1, 3000], "name": ["=$Ж_", "<b>"]},
    ],
    ids=str,
)
def test_any_sweep_has_its_files(m3, tmp_path, vary):
    written = camkit.sweep(camkit.load(m3), vary).write(tmp_path)
    assert [path.name for path in written.paths] == ["sweep.csv", "sweep.svg", "sweep.png"]
    lines = read_csv(written.paths[0])
    assert len(lines) == math.prod(map(len, vary.values())) and lines[0].get("name") in (None, "'=$Ж_")


def test_names_of_numbers(examples):
    numbers = numbers_of(camkit.load(examples / "carrier-levers.toml").check().to_dict())
    assert matching("MASS_kg", numbers) == ["parameters.mass_kg"]
    assert len(matching("*.peak_pressure_angle_deg", numbers)) == len(matching("stroke_mm", numbers)) > 1
    for name, short in short_names(numbers).items():
        assert matching(short, numbers) == [name]
    steps = [{"law": "constant-velocity", "angle": 180, "to": to} for to in (5, 0)]
    impacts = camkit.load(
        examples / "plate-rocker.toml", {"motion": steps, "follower": {"type": "knife"}, "load": None}
    )
    assert numbers_of(impacts.check().to_dict())["motions.follower.peak_acceleration_m_s2"] == math.inf
