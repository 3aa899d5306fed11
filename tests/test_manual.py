import ast
import re
import runpy
import shlex
from pathlib import Path

import pytest

import camkit

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


TUTORIALS = (
    "three-center",
    "carriers",
    "plate-cams",
    "barrel-cams",
    "trains",
    "linkages",
    "synthesis",
    "exploring",
    "forces",
    "parts",
    "tolerances",
    "inspect",
    "presser-foot",
    "shop",
)


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.stem)
def test_its_designs_commands_and_code_run(kernel, cli, page, tmp_path, monkeypatch):
    """A design names its file in its first line. The README's commands are the set-up, which CI runs."""
    monkeypatch.chdir(tmp_path)
    designs, variables = [], {}
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if language == "toml":
            designs.append(Path(re.match(r"# (\S+\.toml)\n", block)[1]))
            designs[-1].write_text(block, "utf-8")
        elif language == "python":
            exec(block, variables)
        elif page.stem != "README":
            for line in block.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                result = cli(*arguments)
                assert (program, result.exit_code) == ("camkit", line.endswith("# exit 1")), f"{line}\n{result.output}"
    assert bool(designs) == (page.stem in (*TUTORIALS, "README"))
    assert all(camkit.load(design).check().ok for design in designs if "propose" not in design.read_text("utf-8"))


def test_the_architecture_names_files_that_exist():
    named = re.findall(
        r"`((?:camkit|exports|linkages|tests|docs)/[\w./]+)`", (ROOT / "docs/architecture.md").read_text("utf-8")
    )
    assert (
        len(named) > 30 and [name for name in named if not (ROOT / name.replace("name.py", "plate.py")).exists()] == []
    )


def test_links_lead_somewhere_and_each_example_has_a_picture(examples):
    targets = {
        (page.parent / target).resolve()
        for page in (ROOT / "README.md", *PAGES)
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    }
    assert not [target for target in targets if not target.exists()]
    assert {path.stem for path in examples.glob("*.toml")} <= {target.stem for target in targets}


def test_the_reference_of_keys_is_current():
    generated = runpy.run_path(ROOT / "docs/generate.py")["keys_page"]()
    assert (ROOT / "docs/keys.md").read_text("utf-8") == generated


def test_every_finding_is_listed():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "camkit").rglob("*.py"))
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    codes = [call.args[1] for call in calls if ast.unparse(call.func) == "Finding"]
    raised = {code.value for code in codes if isinstance(code, ast.Constant)}
    listed = set(
        re.findall(
            r"`([a-z-]+)`", " ".join(re.findall(r"(?m)^\|[^|]*", (ROOT / "docs/findings.md").read_text("utf-8")))
        )
    )
    assert len(raised) > 30 and raised <= listed


def test_ci_runs_the_readmes_test_command():
    assert blocks(ROOT / "README.md", "sh")[1].strip() in (ROOT / ".ci/run").read_text()


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.toml")), ids=lambda path: path.stem)
def test_an_example_dumps_its_values_without_warnings(path, recwarn):
    design = camkit.load(path)
    assert design.model_dump(mode="json")["kind"] == design.kind
    assert [str(warning.message) for warning in recwarn] == []
