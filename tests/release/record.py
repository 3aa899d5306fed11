"""Records the camkit that is importable, so that test_release.py can hold later commits to it.

    python tests/release/record.py

Run it on a clean checkout of a release, with STEP and stress pictures working. It writes the folder
tests/release/<commit>, and prints the line to add to CHECKSUMS in test_release.py.

The test measures with the same functions. They use only camkit's public interface, so they outlive its modules.
"""

import argparse
import csv
import dataclasses
import hashlib
import inspect
import json
import math
import shutil
import subprocess
import sys
import tempfile
import tomllib
import warnings
from pathlib import Path

import ezdxf
import pydantic
import typer.main
from typer.testing import CliRunner

import camkit
from camkit.cli import app

LENGTH = "(length)"  # marks a thinned list, whose other keys are the places that were kept
LONGEST_LIST = 45
KEPT_ENTRIES = 20
# Uneven shares of a table, so that the rows do not all fall on dwells or on mirror images of each other.
SAMPLED_ROWS = (0, 0.13, 0.31, 0.58, 0.83, 1)

# Sheets, solids and diagrams are slow, so only these examples are built with them.
BUILT_IN_FULL = (
    "three-center-m3", "three-center-fork", "carrier-tiers", "plate-roller", "plate-conjugate", "imported",
    "four-bar", "feed-parallelogram", "part-link", "part-slider", "foot-plain",
)  # fmt: skip


def variant(example, overrides=None, **step):
    """An example with overrides. It may go through a `command` that writes a design, or be `imported` again."""
    return {"example": example, "overrides": overrides or {}, **step}


ROLLER = {"type": "roller", "diameter": 10}
LOAD = {"mass": 0.05, "spring_rate": 2, "preload": 60, "stiffness": 3000}
# Each record keeps the recipes that it was made with, so this table may change between releases.
VARIANTS = {
    "three-center-inch": variant(
        "three-center-m1",
        {"units": "inch", "cam.stroke": 0.25, "cam.offset": 0.125, "body": {"thickness": 0.25, "bore": 0.125}},
    ),
    "three-center-cw-fork": variant("three-center-fork", {"rotation": "cw", "parts": None}),
    "three-center-knife": variant("three-center-m1", {"follower": {"type": "knife"}}),
    "three-center-offset-roller": variant("three-center-m2", {"follower.offset": 2}),
    "three-center-rocker": variant("three-center-m2", {"follower.arm": 30}),
    "three-center-swinging-flat": variant("three-center-m1", {"follower.pivot": [40, 8], "follower.arm": 40}),
    "three-center-over-limit": variant("three-center-m3", {"rpm": 4000}),
    "three-center-load": variant("three-center-m3", {"load": LOAD}),
    "three-center-parts": variant("three-center-m3", {"parts": {}}),
    "three-center-smoothed": variant("three-center-m3", command=["smooth", "--min-radius", "1.5"]),
    "three-center-linkage": variant("three-center-m3", command=["linkage", "--at", "30"]),
    "three-center-imported": variant("three-center-m2", imported={"rpm": 3000, "follower": ROLLER}),
    "carrier-law": variant("carrier-multistep", {"cam.law": "cycloidal", "cam.arc_radius": None}),
    "carrier-edge": variant("carrier-multistep", {"cam.form": "edge", "track.x.depth": None, "track.x.face": None}),
    "carrier-cw": variant("carrier-tiers", {"rotation": "cw"}),
    "carrier-undercut": variant("carrier-multistep", {"cam.arc_radius": 4}),
    "carrier-load": variant("carrier-tiers", {"load": LOAD}),
    "carrier-smoothed": variant("carrier-tiers", command=["smooth"]),
    "carrier-linkage": variant("carrier-tiers", command=["linkage", "--at", "2"]),
    "plate-flat": variant("plate-roller", {"follower": {"type": "flat"}}),
    "plate-knife": variant("plate-roller", {"follower": {"type": "knife", "offset": 5}, "load": None}),
    "plate-cw-rocker-parts": variant("plate-roller", {"rotation": "cw", "follower.arm": 90, "parts": {}}),
    "plate-auto": variant("plate-roller", {"cam.base_radius": "auto"}),
    "plate-undercut": variant("plate-conjugate", {"cam.base_radius": 14, "motion.0.angle": 60, "motion.1.angle": 110}),
    "plate-smoothed": variant("plate-conjugate", command=["smooth"]),
    "plate-imported": variant("plate-roller", imported={"rpm": 600, "follower": {**ROLLER, "diameter": 20}}),
    "linkage-cw-inch": variant("slider-crank", {"rotation": "cw", "units": "inch"}),
    "linkage-jammed": variant("four-bar", {"group.A.length": 45, "optimize": None}),
}


# Names


def measure_names(examples):
    """Every public name, and the attributes of the objects that only a check or a failed build hands out."""
    failing = camkit.load(examples / "three-center-m3.toml", {"rpm": 4000})
    report = failing.check()
    with tempfile.TemporaryDirectory() as folder:
        try:
            failing.build(folder)
            carries_report = False
        except camkit.CheckFailedError as error:
            carries_report = isinstance(error.report, camkit.Report)
    return {
        "public": {name: describe(getattr(camkit, name)) for name in sorted(camkit.__all__)},
        "attributes": {
            "report": attributes(report),
            "motion": attributes(report.motions[0]),
            "jump": attributes(report.motions[0].jumps[0]),
            "finding": attributes(report.findings[0]),
            "CheckFailedError": {"report": carries_report},
        },
    }


def describe(thing):
    if not inspect.isclass(thing):
        return {"is": "function", "arguments": arguments(thing)} if callable(thing) else {"is": "value"}
    public = {getattr(camkit, name): name for name in camkit.__all__ if inspect.isclass(getattr(camkit, name))}
    bases = [base for base in thing.__mro__[1:-1] if base in public or base.__module__ == "builtins"]
    description = {
        "is": "exception" if issubclass(thing, BaseException) else "class",
        "bases": {public.get(base, base.__name__): True for base in bases},
    }
    if issubclass(thing, pydantic.BaseModel):
        description["arguments"] = keys(thing)
    elif inspect.isfunction(thing.__init__):  # a built-in constructor has no signature
        description["arguments"] = arguments(thing)
    return {**description, "members": members(thing)}


def members(cls):
    """Methods and properties, without those that pydantic or Python gives every such class."""
    found = {}
    for name in dir(cls):
        if name.startswith("_") or name in dir(pydantic.BaseModel) or name in dir(Exception):
            continue
        member = inspect.getattr_static(cls, name)
        if isinstance(member, property):
            found[name] = {"is": "property"}
        elif inspect.isfunction(member):
            found[name] = {"is": "method", "arguments": arguments(member)}
    return found


def keys(model):
    """The constructor of a design file's table, which takes keywords only."""
    found = {}
    for name, field in model.model_fields.items():
        found[name] = {"alias": field.alias, "required": field.is_required()}
        if not field.is_required():
            found[name]["default"] = plain(field.get_default(call_default_factory=True))
    return found


def arguments(function):
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    factories = {field.name: field.default_factory for field in fields if callable(field.default_factory)}
    given = [parameter for parameter in inspect.signature(function).parameters.values() if parameter.name != "self"]
    found = {}
    for position, parameter in enumerate(given):
        name = parameter.name
        if name.startswith("_") or parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        found[name] = {"required": parameter.default is parameter.empty}
        if parameter.kind is not parameter.KEYWORD_ONLY:
            found[name]["position"] = position
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            found[name]["keyword"] = True
        if parameter.default is not parameter.empty:
            found[name]["default"] = plain(factories[name]() if name in factories else parameter.default)
    return found


def attributes(instance):
    return {name: True for name in dir(instance) if not name.startswith("_") and not callable(getattr(instance, name))}


def plain(value):
    """A default, as JSON holds it."""
    if isinstance(value, pydantic.BaseModel):
        return {name: plain(item) for name, item in value}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


# Commands


def measure_commands():
    program = typer.main.get_command(app)
    commands = {"camkit": program, **program.commands}
    return {name: {"arguments": parameters(command)} for name, command in commands.items()}


def parameters(command):
    """Arguments go by their place and options by each spelling, since that is all that a user types."""
    places = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    found = {}
    for parameter in command.params:
        entry = {"required": parameter.required, "many": parameter.multiple or parameter.nargs == -1}
        if not parameter.required:
            entry["default"] = plain(parameter.default)
        if parameter in places:
            found[f"argument {places.index(parameter) + 1}"] = entry
        else:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                found[flag] = {**entry, "takes_value": not parameter.is_flag}
    for flag in command.context_settings.get("help_option_names", ()):
        found[flag] = {"required": False}
    return found


# Designs


def measure_example(examples, name, folder):
    """The report, and what is in the outputs that are quick to write."""
    design = camkit.load(examples / f"{name}.toml")
    only = ["dxf", "csv", "gcode"] if getattr(design, "machining", None) else ["dxf", "csv"]
    readers = {".csv": read_table, ".dxf": read_cut_file}
    outputs = {
        path.relative_to(folder).as_posix(): readers.get(path.suffix, is_written)(path)
        for path in sorted(design.build(folder, only=only))
    }
    return {"report": read_report((folder / "report.json").read_text("utf-8")), "outputs": outputs}


def measure_full_build(examples, name, folder):
    paths = camkit.load(examples / f"{name}.toml").build(folder)
    return {path.relative_to(folder).as_posix(): is_written(path) for path in sorted(paths)}


def measure_variant(examples, recipe, folder):
    source, made = examples / f"{recipe['example']}.toml", folder / "made.toml"
    if "command" in recipe:
        settings = [f"--set={key}={json.dumps(value)}" for key, value in recipe["overrides"].items()]
        words = [*recipe["command"], str(source), "-o", str(made), *settings]
        result = CliRunner().invoke(app, words, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        design = camkit.load(made)
    else:
        design = camkit.load(source, recipe["overrides"])
    if "imported" in recipe:
        design.build(folder, only=["dxf"])
        made.write_text('kind = "imported"\ncam.file = "cam.dxf"\n', "utf-8")
        design = camkit.load(made, recipe["imported"])
    return {"recipe": recipe, "report": read_report(design.check().to_json())}


def read_report(text):
    report = json.loads(text)
    # Wording is free to improve.
    report["findings"] = [
        {key: finding.get(key) for key in ("severity", "code", "motion", "angle_deg")} for finding in report["findings"]
    ]
    # As data, a design's text may gain keys and its numbers have a tolerance.
    if recognised := report.get("recognised"):
        recognised["design"] = tomllib.loads(recognised["design"])
    return report


def is_written(path):
    return path.stat().st_size > 0


def read_table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        headings, *rows = csv.reader(file)
    sampled = [rows[n] for n in sorted({round(share * (len(rows) - 1)) for share in SAMPLED_ROWS})] if rows else []
    return {"rows": len(rows), "columns": {name: [cell(row[n]) for row in sampled] for n, name in enumerate(headings)}}


def cell(text):
    try:
        return float(text) if math.isfinite(float(text)) else text
    except ValueError:
        return text


def read_cut_file(path):
    """The area within each contour, by layer."""
    document = ezdxf.readfile(path)
    layers = {}
    for entity in document.modelspace():
        layers.setdefault(entity.dxf.layer, []).append(area(entity))
    return {"units": document.units, "areas": {layer: sorted(layers[layer]) for layer in sorted(layers)}}


def area(entity):
    if entity.dxftype() == "CIRCLE":
        return math.pi * entity.dxf.radius**2
    assert entity.dxftype() == "LWPOLYLINE" and entity.closed, f"{entity} is not a circle or a closed polyline"
    points = [tuple(map(float, point)) for point in entity.get_points("xyb")]
    total = 0.0
    for (x, y, bulge), (next_x, next_y, _) in zip(points, points[1:] + points[:1], strict=True):
        total += (x * next_y - next_x * y) / 2
        if bulge:  # the segment between the arc and its chord
            sweep = 4 * math.atan(bulge)
            radius = math.hypot(next_x - x, next_y - y) / (2 * math.sin(sweep / 2))
            total += radius**2 * (sweep - math.sin(sweep)) / 2
    return abs(total)


# The record


def condensed(value, key=None):
    """Long lists thinned, and numbers without the last digits, which are noise. Every finding is kept."""
    if isinstance(value, dict):
        return {name: condensed(item, name) for name, item in value.items()}
    if isinstance(value, list) and len(value) > LONGEST_LIST and key != "findings":
        places = [round(n * (len(value) - 1) / (KEPT_ENTRIES - 1)) for n in range(KEPT_ENTRIES)]
        return {LENGTH: len(value), **{str(n): condensed(value[n]) for n in places}}
    if isinstance(value, list):
        return [condensed(item) for item in value]
    if isinstance(value, float):
        return round(float(f"{value:.10g}"), 11) + 0.0
    return value


def as_json(value, indent=""):
    """JSON in which a short entry takes one line, so that it reads and diffs as a table."""
    line = json.dumps(value, ensure_ascii=False, allow_nan=False)
    if not isinstance(value, dict | list) or len(line) <= 160:
        return line
    inner = indent + " "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + as_json(item, inner) for item in value) + f"\n{indent}]"
    entries = [f"{inner}{as_json(key)}: {as_json(item, inner)}" for key, item in value.items()]
    return "{\n" + ",\n".join(entries) + f"\n{indent}}}"


def checksum(folder):
    """Of every file's name and content. Line ends do not count, because git may convert them."""
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(name.encode() + b"\0" + files[name].read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()


def record(examples, folder):
    def save(name, value):
        path = folder / f"{name}.json"
        path.parent.mkdir(exist_ok=True)
        path.write_text(as_json(condensed(value)) + "\n", "utf-8", newline="\n")

    def measure(function, subject):
        with tempfile.TemporaryDirectory() as scratch:
            return function(examples, subject, Path(scratch))

    save("names", measure_names(examples))
    save("commands", measure_commands())
    for path in sorted(examples.glob("*.toml")):
        save(f"builds/{path.stem}", measure(measure_example, path.stem))
    for name in BUILT_IN_FULL:
        save(f"full-builds/{name}", measure(measure_full_build, name))
    for name, recipe in VARIANTS.items():
        save(f"variants/{name}", measure(measure_variant, recipe))


def git(*words):
    result = subprocess.run(
        ["git", "--no-optional-locks", *words],
        cwd=Path(camkit.__file__).parent,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if result.returncode:
        sys.exit(f"camkit must be imported from a git checkout, which names the release. {result.stderr.strip()}")
    return result.stdout.strip()


def main():
    parser = argparse.ArgumentParser(description="Record the camkit that is importable.")
    parser.add_argument("--into", type=Path, default=Path(__file__).parent, help="where the release's folder goes")
    into = parser.parse_args().into

    git("ls-files", "--error-unmatch", "__init__.py")  # a copy in a .venv is not the commit around it
    root, commit = Path(git("rev-parse", "--show-toplevel")), git("rev-parse", "HEAD")[:7]
    if git("status", "--porcelain", "--untracked-files=no"):
        sys.exit(f"The checkout differs from {commit}. Commit or stash the changes first.")
    if (into / commit).exists():
        sys.exit(f"{commit} is already recorded. A wrong value is put right in corrections.toml.")

    # A build only warns of an output that it cannot write, and the record must not lack one.
    warnings.simplefilter("error", UserWarning)
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch) / commit
        for name in git("-C", str(root), "ls-files", "examples").splitlines():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / name, draft / name)
        record(draft / "examples", draft)
        shutil.copytree(draft, into / commit)
    print(f'"{commit}": "{checksum(into / commit)}",')


if __name__ == "__main__":
    main()
