"""Prints the lowest version of each dependency that pyproject.toml allows, as pins for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["fem"]):
    floor = re.match(r"([\w-]+)>=([\d.]+)", requirement)
    if not floor:
        raise SystemExit(f"{requirement} has no lower bound")
    print(f"{floor[1]}=={floor[2]}")
