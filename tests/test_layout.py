"""What import-linter and ruff cannot see of the layout."""

import ast
from pathlib import Path

import pytest

import camkit

ROOT = Path(__file__).parents[1]
PACKAGES = "camcore", "camkit", "exports", "linkages"


def modules(*folders):
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8")) for path in paths}


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_only_the_registry_and_the_writers_table_import_by_name():
    by_name = {name for name, tree in modules(*PACKAGES).items() if any("importlib" in own for own in imports(tree))}
    assert by_name == {"camkit/registry.py", "exports/__init__.py"}


@pytest.mark.parametrize("folder", ["camkit/cli", "benchmarks"])
def test_it_uses_only_the_public_names(folder):
    used = set()
    for tree in modules(folder).values():
        used |= {name for name in imports(tree) if name.split(".")[0] in PACKAGES and not name.startswith("camkit.cli")}
        used |= {
            ast.unparse(node)
            for node in ast.walk(tree)
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) in ("camkit", "registry")
        }
        assert not {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)} & {
            "study",
            "studies",
            "origin",
        }
    public = {"camkit", "camkit.__version__", *(f"camkit.{name}" for name in camkit.__all__)}
    # The progress bar and the editor are ways in too, and are only loaded through the registry.
    assert "camkit.load" in used and used - public <= {"camkit.registry", "registry.progress", "registry.serving"}


def test_each_package_says_what_belongs_there():
    found = {name: tree for name, tree in modules(*PACKAGES).items() if name.endswith("__init__.py")}
    assert {str(Path(name).parent) for name in modules(*PACKAGES)} == {str(Path(name).parent) for name in found}
    assert [name for name, tree in found.items() if len((ast.get_docstring(tree) or "").split()) < 12] == []


def test_the_stub_gives_editors_every_public_name():
    stub = ast.parse((ROOT / "camkit/__init__.pyi").read_text("utf-8"))
    (listed,) = (ast.literal_eval(node.value) for node in stub.body if isinstance(node, ast.Assign))
    assert sorted(listed) == sorted(camkit.__all__)
