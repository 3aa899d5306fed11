import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import camkit
from exports import csv_file
from proof.sheets import texts


@pytest.fixture
def m3(examples):
    return examples / "three-center-m3.toml"


def content(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_check_prints_every_jump(cli, m3):
    result = cli("check", m3)
    assert result.exit_code == 0
    assert ["52.50", "491.42", "-491.42", "-982.85"] in [line.split() for line in result.stdout.splitlines()]


def test_json_is_the_report_alone(cli, m3):
    report = json.loads(cli("check", m3, "--json", "--set", "cam.dwell=60").stdout)
    assert list(report)[:7] == ["format", "kind", "name", "ok", "parameters", "motions", "findings"]
    assert (report["name"], report["parameters"]["modification"]) == ("three-center-m3", "M2")
    assert list(report["motions"][0]["jumps"][0]) == ["angle_deg", "before_m_s2", "after_m_s2", "size_m_s2"]
    assert len(json.loads(cli("check", m3, m3, "--json").stdout)) == 2


def test_an_error_writes_nothing_unless_forced(cli, m3, tmp_path):
    arguments = "build", m3, "-o", tmp_path / "out", "--set", "rpm=4000", "--only", "drawing"
    result = cli(*arguments)
    assert result.exit_code == 1 and "limits.acceleration_jump" in result.stderr and not content(tmp_path)
    assert cli(*arguments, "--force").exit_code == 1
    assert any("NOT FOR MANUFACTURE" in text for text in texts(tmp_path / "out/cam-drawing.dxf"))
    with pytest.raises(camkit.CheckFailedError) as failure:
        camkit.load(m3, {"rpm": 4000}).build(tmp_path)
    assert not failure.value.report.ok


def test_only(cli, m3, tmp_path):
    assert cli("build", m3, "-o", tmp_path, "--only", "DXF, csv").exit_code == 0
    assert {path.name for path in tmp_path.iterdir()} == {"cam.dxf", "follower.csv", "report.json", "manifest.json"}
    assert '"step"' in cli("build", m3, "-o", tmp_path, "--only", "stp").stderr


def test_a_build_is_silent_in_a_pipe_and_gives_the_same_bytes(kernel, process, m3, tmp_path):
    for seed in "12":
        result = process("build", m3, "-o", tmp_path / seed, env={**os.environ, "PYTHONHASHSEED": seed})
        assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    assert content(tmp_path / "1") == content(tmp_path / "2")
    expected = (
        "cam.dxf cam-drawing.dxf cam-drawing.pdf cam.step follower.csv follower-diagrams.svg follower-diagrams.png"
    )
    assert {*expected.split(), "report.json", "report.html"} <= {path.name for path in (tmp_path / "1").iterdir()}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_on_a_terminal(m3, tmp_path):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "camkit", "build", m3, "-o", tmp_path, "--only", "dxf"]
    subprocess.run(command, stdout=theirs, stderr=theirs, env={**os.environ, "TERM": "xterm"}, check=True)
    shown = os.read(ours, 65536).decode()
    assert "checking" in shown and "Wrote 2 files" in shown


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["--json"],
        ["--set", "rpm=900", "--set=limits.acceleration=1"],
        ["--set"],
        ["--set", "--json"],
        ["--nope"],
        ["no.toml"],
    ],
    ids=" ".join,
)
def test_check_is_the_same_with_and_without_typer(cli, process, m3, words):
    own, through_typer = process("check", m3, *words), cli("check", m3, *words)
    assert (own.returncode, own.stdout) == (through_typer.exit_code, through_typer.stdout)
    assert own.stderr.splitlines()[-1:] == through_typer.stderr.splitlines()[-1:]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_plain_check_loads_no_typer_has_colour_and_bears_a_closed_pipe(m3):
    ours, theirs = os.openpty()
    command = [sys.executable, "-X", "importtime", "-m", "camkit", "check", m3]
    imports = subprocess.run(command, stdout=theirs, stderr=subprocess.PIPE, text=True, check=True).stderr
    assert "pydantic" in imports and "typer" not in imports and "\x1b[32mSound" in os.read(ours, 65536).decode()
    reading, writing = os.pipe()
    os.close(reading)
    ended = subprocess.run([sys.executable, *command[3:]], stdout=writing, stderr=subprocess.PIPE, check=False)
    assert (ended.returncode, ended.stderr) == (1, b"")


def test_the_stand_in_for_pydantics_plugin_search_gives_way_to_the_real_one():
    program = (
        "import sys; from camkit.__main__ import _NoPlugins, _PLUGIN_SEARCH as name;"
        "sys.modules[name] = _NoPlugins(name); import pydantic; pydantic.TypeAdapter(int);"
        "print('importlib.metadata' in sys.modules);"
        "from pydantic.plugin._loader import PYDANTIC_ENTRY_POINT_GROUP as group; print(group)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["False", "pydantic"]


def test_check_loads_no_heavy_library(m3):
    program = f"import camkit, sys; camkit.load({str(m3)!r}).check(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"scipy", "ezdxf", "matplotlib", "cadquery"} & set(loaded)


def test_without_the_cad_kernel_the_rest_is_written(process, m3, tmp_path):
    (tmp_path / "cadquery.py").write_text("raise ImportError('libGL.so.1: cannot open shared object file')")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    result = process("build", m3, "-o", tmp_path / "out", env=environment)
    assert result.returncode == 0 and "apt-get install libgl1" in result.stderr
    assert (tmp_path / "out/cam.dxf").exists() and not (tmp_path / "out/cam.step").exists()
    assert process("build", m3, "-o", tmp_path / "out", "--only", "step", env=environment).returncode == 2


@pytest.mark.parametrize(
    ("fault", "status"), [(OSError(errno.ENOSPC, "No space left on device"), 2), (KeyboardInterrupt(), 130)]
)
@pytest.mark.parametrize("moment", ["writing", 1, 2, 4, 5])
def test_a_failure_leaves_earlier_output_whole(cli, m3, tmp_path, monkeypatch, fault, status, moment):
    cli("build", m3, "-o", tmp_path, "--only", "dxf")
    (tmp_path / "mine.txt").write_text("mine")
    before, moves, replace = content(tmp_path), [], Path.replace

    def fail(*_):
        raise fault

    def fail_once(path, target):
        moves.append(path)
        return fail() if len(moves) == moment else replace(path, target)

    monkeypatch.setattr(*((csv_file, "write", fail) if moment == "writing" else (Path, "replace", fail_once)))
    assert cli("build", m3, "-o", tmp_path, "--only", "dxf,csv", "--set", "cam.dwell=70").exit_code == status
    assert content(tmp_path) == before


def test_places_that_cannot_be_written(cli, m3, tmp_path):
    (tmp_path / "report.json").write_bytes(m3.read_bytes())
    (tmp_path / "out/cam.dxf").mkdir(parents=True)
    before = content(tmp_path)
    for design, folder, words in (
        (m3, tmp_path / "report.json/out", "is a file"),
        (m3, tmp_path / "out", "is a folder"),
        (tmp_path / "report.json", tmp_path, "is an input"),
    ):
        result = cli("build", design, "-o", folder, "--only", "dxf")
        assert result.exit_code == 2 and words in result.stderr
    assert content(tmp_path) == before


def test_new_lists_writes_and_never_overwrites(cli, examples, tmp_path):
    names = [line.split()[0] for line in cli("new").stdout.splitlines()]
    assert names == sorted(path.stem for path in examples.glob("*.toml"))
    for name in names:
        assert cli("new", name, "-o", tmp_path / name / "mine.toml").exit_code == 0
        assert cli("check", tmp_path / name / "mine.toml").exit_code == 0, name
    assert "never overwrites" in cli("new", names[0], "-o", tmp_path / names[1] / "mine.toml").stderr
    assert '"three-center-m1"' in cli("new", "three-centre-m1").stderr


def test_version_help_and_schema(cli):
    assert cli("--version").stdout == f"camkit {camkit.__version__}\n"
    assert "--force" in cli("build", "--help").stdout
    tables = json.loads(cli("schema").stdout)["$defs"]
    assert tables["ThreeCenterDesign"]["required"] == ["kind", "rpm", "cam"]
    assert all(
        key.get("description") or "$ref" in key
        for table in tables.values()
        for name, key in table["properties"].items()
    )


def test_every_public_name_loads_and_notebooks_show_text_as_text(m3):
    assert all(getattr(camkit, name) for name in camkit.__all__)
    page = camkit.load(m3, {"name": "<b>$x"})._repr_html_()
    assert "&lt;b&gt;$x" in page and "-982.85" in page
