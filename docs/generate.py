"""Writes keys.md from the design classes, and the manual's pictures."""

import io
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import trimesh
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import sync_playwright

import camkit
from camcore.documents.chart import Chart
from camcore.documents.sheet import Sheet
from camkit.building import Build
from camkit.registry import KINDS, design_class
from exports.pictures import charts
from exports.pictures.figures import house_style
from exports.sheets import layout, to_pdf

HERE = Path(__file__).parent
EXAMPLES = HERE.parent / "examples"
# A picture shows an example's first sheet, unless another output is named here.
SHOWN = {
    "three-center-diagrams": ("three-center-m3", "follower-diagrams"),
    "feed-1022m-assembly": ("feed-1022m", "assembly-drawing"),
    "needle-deflection-tolerances": ("needle-deflection", "N-x-tolerances"),
    "imported": ("imported", "deviation"),
    "imported-engine": ("imported-engine", "as-read"),
    "elastic-follower": ("cam-lever-slide", "K-loads-diagrams"),
    "machine-timing": ("machine-timing", "timing"),
    "pattern-disc-seam": ("carrier-pattern-disc", "stitches"),
    "needle-bar": ("needle-bar", "shaking-diagrams"),
    "foot-plain": ("foot-plain", "speeds"),
    "foot-seam": ("foot-seam", "seam"),
}


def _references(schema: Any) -> Iterator[str]:
    if isinstance(schema, dict | list):
        for name, value in schema.items() if isinstance(schema, dict) else enumerate(schema):
            yield from [value.rpartition("/")[2]] if name == "$ref" else _references(value)


def keys_page() -> str:
    tables, kinds = camkit.json_schema()["$defs"], {design_class(kind).__name__: kind for kind in KINDS}
    lines = ["# Keys", "", "Lengths are in the design's `units`, and angles in degrees. Bold keys must be given."]
    waiting = list(kinds)
    for name in waiting:
        table = tables[name]
        about = f'`kind = "{kinds[name]}"`. ' if name in kinds else ""
        lines += ["", f"## {name}", "", about + table["description"].partition("\n")[0], ""]
        lines += ["| Key | Default | Meaning |", "|---|---|---|"]
        for key, own in table["properties"].items():
            meaning, inner = own.get("description", ""), list(dict.fromkeys(_references(own)))
            waiting += [other for other in inner if other not in waiting]
            links = "".join(f" [{other}](#{other.lower()})" for other in inner)
            default = own.get("default")
            shown = "" if default in (None, "", []) or isinstance(default, dict) else f"`{json.dumps(default)}`"
            words = [f"`{word}`" for word in own.get("enum", ()) if word not in meaning]
            choices = f" One of `{'`, `'.join(own['enum'])}`." if words and len(own["enum"]) > 1 else ""
            marked = f"**`{key}`**" if key in table.get("required", ()) else f"`{key}`"
            lines.append(f"| {marked} | {shown} | {meaning}{choices}{links} |")
    return "\n".join(lines) + "\n"


def picture(name: str, example: str, stem: str | None) -> None:
    changes: dict[str, Any] = {"tolerances": {}} if name.endswith("-tolerances") else {}
    result = camkit.load(EXAMPLES / f"{example}.toml", changes).solve()
    outputs = Build(result.design, result.report, result.studies).outputs
    output = next(own for own in outputs if issubclass(own.type, Sheet | Chart) and stem in (None, own.stem))
    with house_style():
        subject, image = output.make(), io.BytesIO()
        if isinstance(subject, Chart):
            figure, dpi = charts.draw(subject), 85
        else:
            pages = layout.lay_out(subject)
            figure, dpi = to_pdf.draw(pages.pages[0], pages.size), 100 if pages.size.real < 400 else 85
        figure.savefig(image, format="png", dpi=dpi)
    _keep(name, image)


def picture_of_solid(example: str) -> None:
    """From its mesh, lit from the upper left."""
    with tempfile.TemporaryDirectory() as folder, house_style():
        camkit.load(EXAMPLES / f"{example}.toml", {"output.tolerance": 0.01}).build(folder, only=["stl"])
        mesh = trimesh.load_mesh(Path(folder, "cam.stl")).subdivide_to_size(1.0)
        radii = np.hypot(*mesh.triangles_center.T[:2])
        is_deep = (radii < radii.max() - 0.1) & (np.abs(mesh.face_normals[:, 2]) < 1e-3)
        mesh.apply_transform(trimesh.transformations.euler_matrix(math.radians(200), math.radians(-68), 0, "szxy"))
        is_seen = mesh.face_normals[:, 2] > 0
        triangles, light = mesh.triangles[is_seen], mesh.face_normals[is_seen] @ [-0.45, 0.6, 0.66]
        shades = (0.35 + 0.65 * light.clip(0, 1)) * np.where(is_deep[is_seen], 0.7, 1)
        order, figure, image = triangles[..., 2].mean(axis=1).argsort(), Figure((5, 5)), io.BytesIO()
        colors = shades[order, None] * [0.68, 0.8, 0.95]
        axes = figure.add_axes((0, 0, 1, 1), aspect=1)
        axes.add_collection(PolyCollection(triangles[order, :, :2], color=colors, linewidth=0, antialiased=False))
        axes.autoscale()
        axes.set_axis_off()
        figure.savefig(image, format="png", dpi=240)
    Image.open(image).reduce(2).save(small := io.BytesIO(), "png")
    _keep(f"{example}-solid", small, 128)


def _keep(name: str, image: io.BytesIO | Path, colors: int = 48) -> None:
    Image.open(image).convert("RGB").quantize(colors).save(HERE / "pictures" / f"{name}.png", optimize=True)


def pictures_of_many_designs() -> None:
    """As the commands on their pages write them."""

    def first_design(page: str) -> camkit.Design:
        name, text = re.findall(r"```toml\n# (\w+)\.toml\n(.*?)```", (HERE / page).read_text("utf-8"), re.DOTALL)[0]
        return camkit.loads(text).with_changes({"name": name})

    cam, vary = first_design("exploring.md"), {"cam.dwell": range(40, 101, 5), "cam.offset": [n / 2 for n in range(13)]}
    with tempfile.TemporaryDirectory() as folder:
        camkit.sweep(cam, vary, show=["H_mm", "largest_jump_m_s2"]).write(folder)
        camkit.compare(cam, cam.smoothed().with_changes({"name": "smooth"})).write(folder)
        first_design("synthesis.md").synthesize(Path(folder, "bar.toml"))
        for name, stem in (("sweep", "sweep"), ("compare", "compare-profiles"), ("proposals", "bar-synthesis")):
            _keep(name, Path(folder, f"{stem}.png"), 128)


def pictures_of_pages() -> None:
    """The editor and the report, as Chromium shows them."""
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, browser = Path(scratch), playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 860})
        camkit.load(EXAMPLES / "carrier-bartack.toml").build(folder, only=["html"])
        page.goto((folder / "report.html").as_uri())
        page.click(".gauge button")
        _keep("report", io.BytesIO(page.screenshot()), 256)

        command = [
            sys.executable,
            "-m",
            "camkit",
            "edit",
            *camkit.write_starter("plate-rocker", folder),
            "--no-browser",
        ]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=os.environ | {"TMPDIR": scratch}
        ) as server:
            page.goto(server.stdout.readline().split()[-1])
            page.click("#pin")
            page.wait_for_selector("#pin[aria-pressed=true]")
            for key, value in (("cam.base_radius", "34"), ("motion[0].angle", "150")):
                page.fill(f'[id="key:{key}"]', value)
            page.fill("#frame", "70")
            page.wait_for_selector("#results[data-state=current]")
            page.wait_for_timeout(500)
            _keep("editor", io.BytesIO(page.screenshot()), 256)
            server.terminate()


if __name__ == "__main__":
    (HERE / "keys.md").write_text(keys_page(), "utf-8")
    (HERE / "pictures").mkdir(exist_ok=True)
    for name, shown in ({path.stem: (path.stem, None) for path in EXAMPLES.glob("*.toml")} | SHOWN).items():
        picture(name, *shown)
    for path in EXAMPLES.glob("barrel-*.toml"):
        picture_of_solid(path.stem)
    pictures_of_many_designs()
    pictures_of_pages()
