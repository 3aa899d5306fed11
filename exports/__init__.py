"""Writers and readers. They know file formats, never mechanisms.

This module is their table. A writer is chosen by the type of what it is given. The libraries behind the writers take
longer to import than most designs take to work out, so each is loaded here, when it is first asked for.
"""

import gc
import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from cadquery import Solid
    from matplotlib.figure import Figure

    from camcore.documents.chart import Chart
    from camcore.part import Assembly, Part
    from exports.readers.embroidery import Stitches
    from exports.readers.tables.workbook import Workbook


class Writer(NamedTuple):
    takes: tuple[type, ...]
    group: str  # its name for `--only`
    module: str  # whose `write(document, *paths)` takes a path for each suffix
    suffixes: tuple[str, ...]
    on_request: bool = False
    needs_kernel: bool = False  # so it runs in the worker
    is_slow: bool = False  # so it may

    @property
    def write(self) -> Callable[..., None]:
        return import_module(self.module).write


class Task(NamedTuple):
    writer: Writer
    document: Any
    paths: list[Path]

    def run(self) -> None:
        self.paths[0].parent.mkdir(parents=True, exist_ok=True)
        self.writer.write(self.document, *self.paths)


@cache
def writers() -> tuple[Writer, ...]:
    from camcore.documents.chart import Chart, Toolpath
    from camcore.documents.milling import Job
    from camcore.documents.model import CutFile, Mesh, Model
    from camcore.documents.page import Page, Scene
    from camcore.documents.sheet import Scheme, Sheet
    from camcore.documents.table import Table

    return (
        Writer((CutFile,), "dxf", "exports.dxf.cut_file", (".dxf",)),
        Writer((CutFile,), "svg", "exports.svg_file", (".svg",), on_request=True),
        Writer((Model,), "step", "exports.solids.step", (".step",), needs_kernel=True),
        Writer((Mesh,), "stl", "exports.solids.stl", (".stl",), on_request=True, needs_kernel=True),
        Writer((Mesh,), "3mf", "exports.solids.three_mf", (".3mf",), on_request=True, needs_kernel=True),
        Writer((Sheet,), "drawing", "exports.sheets.sheet", (".dxf", ".pdf"), is_slow=True),
        Writer((Scheme,), "drawing", "exports.sheets.scheme", (".dxf", ".svg")),
        Writer((Chart,), "diagrams", "exports.pictures.charts", (".svg", ".png"), is_slow=True),
        Writer((Job,), "gcode", "exports.gcode", (".nc",)),
        Writer((Toolpath,), "gcode", "exports.pictures.charts", (".svg", ".png"), is_slow=True),
        Writer((Page,), "html", "exports.html.page", (".html",)),
        Writer((Scene,), "gif", "exports.pictures.animation", (".gif",), on_request=True),
        Writer((Table,), "csv", "exports.csv_file", (".csv",)),
    )


def writers_for(document: type) -> list[Writer]:
    """Those that take the type, or else those that take its nearest base."""
    for base in document.__mro__:
        if found := [writer for writer in writers() if base in writer.takes]:
            return found
    raise TypeError(f"no writer takes a {document.__name__}")


def serve() -> None:
    """The worker's life. For each task it answers with None, or with what that raised."""
    from exports.worker import tasks_and_answers

    tasks, answers = tasks_and_answers()
    gc.set_threshold(200_000)
    with suppress(Exception):  # the first task that needs it says why
        import exports.solids.step  # noqa: F401
    gc.freeze()
    for task in tasks:
        try:
            answer = pickle.dumps(task.run())
        except Exception as error:
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
            answer = pickle.dumps(error if isinstance(error, ValueError | OSError) else RuntimeError(*error.__notes__))
        answers.write(answer)
        answers.flush()


def solid(part: "Part") -> "Solid":
    from exports.solids.kernel import make_solid

    return make_solid(part).copy()  # the kernel keeps the original, and a caller may move this one


def shown_in_3d(subject: "Part | Assembly") -> dict[str, Any]:
    from exports.solids.showing import shown

    return shown(subject)


def figure(chart: "Chart") -> "Figure":
    from exports.pictures import charts

    return charts.figure(chart)


def open_workbook(path: Path, data: bytes) -> "Workbook":
    from exports.readers.tables.workbook import Workbook

    return Workbook(path, data)


def notebook_html(**values: Any) -> str:
    from exports.html.templates import render

    return render("notebook.html", **values)


def read_stitches(path: Path) -> "Stitches":
    from exports.readers import embroidery

    return embroidery.read_stitches(path)
