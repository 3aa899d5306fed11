"""Writers and readers. They know formats, never mechanisms.

Imports cost more than the mathematics, so each writer is loaded by name, and only when it is asked for.
"""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple


class Writer(NamedTuple):
    group: str  # its name for `--only`
    module: str  # whose `write(subject, *paths)` takes a path for each suffix
    suffixes: tuple[str, ...]


WRITERS = {
    "cut": Writer("dxf", "exports.dxf.cut_file", (".dxf",)),
    "solid": Writer("step", "exports.solids.step", (".step",)),
    "sheet": Writer("drawing", "exports.sheets", (".dxf", ".pdf")),
    "scheme": Writer("drawing", "exports.sheets.scheme", (".dxf", ".svg")),
    "chart": Writer("diagrams", "exports.pictures.charts", (".svg", ".png")),
    "gcode": Writer("gcode", "exports.gcode", (".nc",)),
    "page": Writer("html", "exports.html.page", (".html",)),
    "animation": Writer("gif", "exports.pictures.animation", (".gif",)),
    "table": Writer("csv", "exports.csv_file", (".csv",)),
}
GROUPS = tuple(dict.fromkeys(writer.group for writer in WRITERS.values()))
ON_REQUEST = ("gif",)


class Output(NamedTuple):
    """Files that a design can write. The subject is only made if they are wanted."""

    writer: str
    stem: str
    subject: Callable[[], Any]

    @property
    def group(self) -> str:
        return WRITERS[self.writer].group

    @property
    def names(self) -> list[str]:
        return [self.stem + suffix for suffix in WRITERS[self.writer].suffixes]

    def write(self, folder: Path) -> None:
        paths = [folder / name for name in self.names]
        paths[0].parent.mkdir(parents=True, exist_ok=True)
        import_module(WRITERS[self.writer].module).write(self.subject(), *paths)
