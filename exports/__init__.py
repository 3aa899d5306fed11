"""Writers and readers. They know file formats, never mechanisms.

This module is their table. A writer is chosen by the type of what it is given. The libraries behind the writers take
longer to import than most designs take to work out, so each is loaded here, when it is first asked for.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from camcore.arrays import Points

if TYPE_CHECKING:
    from cadquery import Solid
    from matplotlib.figure import Figure

    from camcore.documents.chart import Chart
    from camcore.part import Part


class Writer(NamedTuple):
    takes: tuple[type, ...]
    group: str  # its name for `--only`
    module: str  # whose `write(document, *paths)` takes a path for each suffix
    suffixes: tuple[str, ...]
    on_request: bool = False

    @property
    def write(self) -> Callable[..., None]:
        return import_module(self.module).write


@cache
def writers() -> tuple[Writer, ...]:
    from camcore.documents.chart import Chart
    from camcore.documents.milling import Job
    from camcore.documents.page import Page, Scene
    from camcore.documents.sheet import Scheme, Sheet
    from camcore.documents.table import Table
    from camcore.part import Assembly, CutFile, Part

    return (
        Writer((CutFile,), "dxf", "exports.dxf.cut_file", (".dxf",)),
        Writer((Part, Assembly), "step", "exports.solids.step", (".step",)),
        Writer((Sheet,), "drawing", "exports.sheets.sheet", (".dxf", ".pdf")),
        Writer((Scheme,), "drawing", "exports.sheets.scheme", (".dxf", ".svg")),
        Writer((Chart,), "diagrams", "exports.pictures.charts", (".svg", ".png")),
        Writer((Job,), "gcode", "exports.gcode", (".nc",)),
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


def solid(part: "Part") -> "Solid":
    from exports.solids.kernel import make_solid

    return make_solid(part).copy()  # the kernel keeps the original, and a caller may move this one


def figure(chart: "Chart") -> "Figure":
    from exports.pictures import charts

    return charts.figure(chart)


def notebook_html(**values: Any) -> str:
    from exports.html.templates import render

    return render("notebook.html", **values)


def read_stitches(path: Path) -> Points:
    from exports.readers import embroidery

    return embroidery.read_stitches(path)
