"""The files beside a page: in groups, each explained, and with copies of those that a browser would show as text."""

import zlib
from base64 import b64encode
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from camcore.documents.page import File

# A title, the writers' groups under it, and what they are for.
_GROUPS = (
    ("To cut", ("dxf", "svg"), "Closed contours at 1:1, for a CAM program, a laser or a wire."),
    ("Drawings", ("drawing",), "Dimensioned sheets for the shop, and kinematic schemes."),
    ("Solids", ("step", "stl", "3mf"), "STEP for CAD and CAM. STL and 3MF are meshes for a printer."),
    ("G-code", ("gcode",), "Milling programs. Read the head of each before you run it."),
    ("Diagrams", ("diagrams", "gif"), "Pictures for print."),
    ("Tables", ("csv",), "Numbers for a spreadsheet. Each column's heading has its unit."),
    ("Report", ("json",), "This page's figures, unrounded, for a program."),
)
_FOLDED = 8  # rows; a longer group starts closed
# On a page that is opened from a disk, Chromium ignores `download` and shows as text any type that the system does
# not know. So the page carries these itself.
_SHOWN_AS_TEXT = ".step", ".nc", ".dxf", ".json"
_MOST_CARRIED = 30_000_000  # bytes, before they are packed


class Link(NamedTuple):
    name: str
    address: str
    label: str
    is_download: bool


class Row(NamedTuple):
    stem: str
    about: str
    links: list[Link]


class Group(NamedTuple):
    title: str
    about: str
    rows: list[Row]
    is_open: bool


def _link(file: File, label: str) -> Link:
    is_viewed = file.group != "svg" and file.name.endswith((".pdf", ".png", ".svg", ".gif"))
    return Link(file.name, quote(file.name), label, not is_viewed)


def groups_of(files: Sequence[File]) -> list[Group]:
    groups = []
    for title, members, about in _GROUPS:
        rows: dict[str, Row] = {}
        for file in (file for file in files if file.group in members):
            row = rows.setdefault(file.stem, Row(file.stem, file.about, []))
            row.links.append(_link(file, file.name.removeprefix(file.stem)))
        if rows:
            groups.append(Group(title, about, list(rows.values()), len(rows) <= _FOLDED))
    return groups


def links_of_part(stem: str, files: Iterable[File]) -> list[Link]:
    """Its own files, and its sheet to read."""
    own = [_link(file, file.name.removeprefix(f"{stem}.")) for file in files if file.stem == stem]
    return own + [_link(file, "sheet") for file in files if file.name == f"{stem}-drawing.pdf"]


def carried(files: Sequence[File]) -> dict[str, str]:
    """By name: deflated, in base 64. Solids come first."""
    copies, room = {}, _MOST_CARRIED
    for file in (file for suffix in _SHOWN_AS_TEXT for file in files if file.name.endswith(suffix)):
        path = Path(file.location)
        if (size := path.stat().st_size) <= room:
            copies[file.name], room = b64encode(zlib.compress(path.read_bytes(), 2)).decode(), room - size
    return copies
