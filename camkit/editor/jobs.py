"""The work that the editor asks for. It runs in a process of its own, and each job answers with plain data."""

import json
import os
import shutil
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

import exports
from camcore.arrays import corners
from camcore.documents.handles import Handles
from camcore.documents.model import Model
from camcore.documents.page import Scene
from camcore.documents.table import Table
from camcore.errors import DesignError, NothingFitsError
from camkit import registry
from camkit.building import Build
from camkit.editor.orders import Built, Checked, Offer, Place, Source
from camkit.results import Progress, Result
from camkit.schema.design import Design, explaining, from_text, load, units_of
from camkit.schema.origin import Origin, confine_to
from camkit.starting import starter_path, starters
from exports.html.page import pieces_of
from exports.html.templates import macros
from exports.html.view import thumbnail_of


def _design_of(source: Source) -> Design:
    # From within the folder, so that messages name files as the design does.
    try:
        os.chdir(source.path.parent)
    except OSError as error:
        raise DesignError(f"The design's folder cannot be opened ({error.strerror}).") from None
    confine_to([source.path.parent, source.path])
    return from_text(Origin(Path(), Path(source.path.name), source.text))


def _build_of(result: Result) -> Build:
    return Build(result.design, result.report, result.studies)


def check(progress: Progress, source: Source) -> Checked:
    result = _design_of(source).solve()
    kind, study = next(iter(result.studies.items()))
    with explaining(result.design):
        page = _build_of(result).page
    shown = pieces_of(page) | {"handles": [_handles(own) for own in kind.handles(study)]}
    return Checked(json.dumps(shown, allow_nan=False), _places(page.scenes[:1], units_of(result.design).mm))


def _handles(group: Handles) -> dict[str, Any]:
    def pair(point: complex) -> tuple[float, float]:
        return point.real, point.imag

    return {
        "on": group.on,
        "isOnDiagram": group.is_on_diagram,
        "first": [{"way": way, "value": value} for way, value in group.first.items()],
        "remark": group.remark,
        "handles": [
            {
                "label": handle.label,
                "at": pair(handle.at),
                "pulls": [pull._asdict() | {"gain": pair(pull.gain)} for pull in handle.pulls],
            }
            for handle in group.handles
        ],
    }


def _places(scenes: Sequence[Scene], unit: float) -> dict[str, Place]:
    places = {}
    for name in (name for scene in scenes for name in scene.names if name.role in ("joint", "track")):
        path = np.atleast_1d(name.places) / unit
        centre = sum(corners(path)) / 2
        places[name.text.partition(",")[0]] = Place(complex(path[0]), centre, float(np.abs(path - centre).max()))
    return places


def solid(progress: Progress, source: Source, stem: str) -> str:
    """JSON, of the solid of that name if there is one; else of the assembly, or the first."""
    result = _design_of(source).solve()
    models = {output.stem: output for output in _build_of(result).outputs if output.type is Model}
    if not models:
        cure = "A [parts] table gives it some." if result.design.kind == "linkage" else "The findings may say why."
        raise DesignError(f"This design has no solid. {cure if result.design.kind != 'foot' else ''}".strip())
    stem = next(own for own in (stem, "assembly", *models) if own in models)
    return json.dumps({"stems": list(models), "stem": stem, **exports.shown_in_3d(models[stem].make().subject)})


def smooth(progress: Progress, source: Source) -> Offer:
    before = _design_of(source).solve()
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as remarks:
        design = before.smoothed()
    tables = before.compared_with(design.solve())
    return Offer([design.to_toml()], [str(own.message) for own in remarks or ()], _html(tables))


def optimize(progress: Progress, source: Source) -> Offer:
    """On one core, which leaves the others to the checks, and starts no process that could read elsewhere."""
    synthesis = registry.synthesis.Synthesis(_design_of(source))
    synthesis.run(progress, cores=1)
    missed = [] if synthesis.is_met else ["The best proposal misses the tolerance that the design sets."]
    texts = [design.to_toml() for design in synthesis.proposals]
    return Offer(texts, [*missed, *synthesis.remarks], _html(synthesis.changes()))


def _html(tables: Sequence[Table]) -> str:
    return str(macros("pieces.html").tables([table for table in tables if table.rows]))


def build(progress: Progress, source: Source, folder: Path, force: bool) -> Built | None:
    """Into the folder, and all of that into an archive beside it. None if it fails its check."""
    result = _design_of(source).solve()
    if not (result.report.ok or force):
        return None
    written = result.write(folder, force=force, progress=progress)
    if not (copy := folder / source.path.name).exists():
        copy.write_text(source.text, "utf-8", newline="\n")
    archive = shutil.make_archive(str(folder), "zip", folder)
    return Built(Path(archive).name, len(written.paths), [*written.skipped, *written.notices])


def thumbnails(progress: Progress) -> None:
    """Each goes out as the words of a step of progress, so that the gallery fills while the rest are worked out."""
    confine_to([])
    for count, name in enumerate(names := starters(), 1):
        try:
            scene = _build_of(load(starter_path(name)).solve()).scene()
        except (DesignError, NothingFitsError):
            continue
        if scene:
            progress(json.dumps({"name": name, "view": thumbnail_of(scene)}), count, len(names))
