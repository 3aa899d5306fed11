import gc
import hashlib
import importlib.util
import os
import pickle
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from camkit.building import Build
from camkit.cli import app
from camkit.files import files_of
from camkit.schema.fields import given
from camkit.schema.origin import named_files
from camkit.studies import foot

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=30, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# As the command line does. Each full collection walks all that the CAD kernel and matplotlib have loaded.
gc.set_threshold(200_000)


@pytest.fixture(scope="session", autouse=True)
def each_foot_once(tmp_path_factory):
    """A presser foot takes up to a second to work out, and many tests want the same few. All workers share them."""
    folder, study = tmp_path_factory.getbasetemp(), foot.study
    folder = folder.parent if os.environ.get("PYTEST_XDIST_WORKER") else folder

    def named(design):
        """The files that it names. A release's feed has the name of today's."""
        return [path.read_bytes() for path in sorted(named_files(given(design), design.origin)) if path.is_file()]

    def remembered(design):
        path = (
            folder
            / hashlib.sha256(b"".join([design.model_dump_json(exclude={"name"}).encode(), *named(design)])).hexdigest()
        )
        if path.exists():
            return replace(pickle.loads(path.read_bytes()), design=design)
        found, own = study(design), path.with_suffix(f".{os.getpid()}")
        own.write_bytes(pickle.dumps(found))
        own.replace(path)
        return found

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(foot, "study", remembered)
        yield


@pytest.fixture
def no_pdf(monkeypatch):
    """For tests that read only a sheet's DXF. Its PDF is drawn from the same marks, and takes as long again."""
    monkeypatch.setattr("exports.sheets.sheet.write_pdf", lambda pages, title, path: path.touch())


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[1] / "examples"


@pytest.fixture
def cli():
    """Runs a command in this process. An exception that would be a traceback fails the test."""
    return lambda *arguments: CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def refusal(cli, tmp_path):
    """The one message with which `build` refuses a design, having written nothing."""

    def refuse(design, *settings):
        options = [word for setting in settings for word in ("--set", setting)]
        result = cli("build", design, "-o", tmp_path / "refused", *options)
        assert (result.exit_code, result.stdout) == (2, "")
        assert result.stderr.count("\n") == 1
        assert not (tmp_path / "refused").exists()
        return result.stderr

    return refuse


@pytest.fixture
def process():
    """Runs a command as a process of its own."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "camkit", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)

    return run


@pytest.fixture(scope="session")
def programs():
    """Writes a design's G-code and cut files without their pictures, which are slow. Returns its result."""

    def write(design, folder):
        result = design.solve()
        for files in files_of(Build(result.design, result.report, result.studies).outputs):
            if files.writer.suffixes in ((".nc",), (".dxf",)):
                files.write(folder)
        return result

    return write


def installed(name):
    """Its path. Without it the test is skipped, but not in CI, which installs it."""
    path = shutil.which(name) or shutil.which(name, path=Path(sys.executable).parent)
    if not path and not os.environ.get("CAMKIT_CI"):
        pytest.skip(f"needs {name}")
    assert path, f"{name} is not installed"
    return path


@pytest.fixture(scope="session")
def rs274():
    """LinuxCNC's interpreter."""
    return installed("rs274")


@pytest.fixture(scope="session")
def librecad():
    return installed("librecad"), installed("pdftoppm")


@pytest.fixture(scope="module")
def browser():
    """Not for the whole run, since Playwright holds the thread's event loop while it runs."""
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium-browser") or installed("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def kernel():
    """cadquery, which cannot load on a Linux without libGL."""
    assert importlib.util.find_spec("cadquery")
    return pytest.importorskip("cadquery", reason="STEP needs libGL and libX11", exc_type=ImportError)
