"""Where a design came from, and the files that it names."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from camcore.errors import DesignError
from camcore.units import Units
from camkit.schema.text import parse, read_design_text

NAMING_DESIGNS = ("design", "cam", "nominal")
_FILE_KEYS = (*NAMING_DESIGNS, "file", "levels", "curve", "table")  # where text is the name of another file


_confined_to: list[Path] = []


def confine_to(places: Iterable[Path]) -> None:
    """From now on, no design in this process may name a file outside these folders and files, if there are any."""
    _confined_to[:] = [place.resolve() for place in places]


def _refuse_outside(name: str, path: Path) -> None:
    def is_inside(whole: str) -> bool:
        return any(Path(whole).is_relative_to(place) for place in _confined_to)

    # By its letters first, since merely following a link to a network share would reach that share.
    with suppress(OSError, ValueError):
        if is_inside(os.path.abspath(path)) and is_inside(os.path.realpath(path)):  # noqa: PTH100  (it follows no link)
            return
    raise DesignError(
        f"{json.dumps(name, ensure_ascii=False)} lies outside the design's folder, and the editor reads nothing there. "
        "Copy it into the folder, and name the copy."
    )


def _working_folder() -> str:
    try:
        return os.getcwd()  # noqa: PTH109  (every design pays for this, and a Path costs ten times as much)
    except OSError:  # it has been deleted
        return ""


@dataclass(frozen=True, eq=False)
class Origin:
    """It is no part of what the design says, so designs compare equal whatever their origins."""

    folder: Path = Path()  # where the files that it names are looked for
    path: Path | None = None  # its own file, which messages name
    text: str = ""  # as it was read, for its comments and its line numbers
    made_from: frozenset[Path] = frozenset()  # files that went into it, and that it may no longer name; absolute
    units: Units | None = None  # of a copy in mm: those that the user wrote, and wants to read
    working_folder: str = field(default_factory=_working_folder)  # from which `folder` and `path` were named

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Origin)

    def __hash__(self) -> int:
        return 0

    @property
    def stem(self) -> str:
        """The name of a design that gives none."""
        return self.path.stem[:200] if self.path else ""

    def locate(self, name: str) -> Path:
        """As short as the user wrote it, unless the program has since changed its working folder."""
        path = self.folder / name.replace("\\", "/")
        path = path if self.working_folder == _working_folder() else self.working_folder / path
        if _confined_to:
            _refuse_outside(name, path)
        if set(name) & set("\b\t\n\f\r") and not os.path.exists(path):  # noqa: PTH110  (it never raises)
            raise DesignError(
                f"{json.dumps(name, ensure_ascii=False)} is no file, because in double quotes a backslash starts an "
                "escape. Use / in its place, or single quotes."
            )
        return path


def file_keys(data: Any) -> Iterator[tuple[dict[str, Any], str]]:
    """Each table of a design's data that names a file, with the key that does."""
    for name, value in list(data.items() if isinstance(data, dict) else enumerate(data)):
        if isinstance(value, dict | list):
            yield from file_keys(value)
        elif isinstance(value, str) and isinstance(name, str) and name in _FILE_KEYS:
            yield data, name


def named_files(data: Any, origin: Origin) -> set[Path]:
    """Those that a design names, and those that the designs among them name in turn."""
    found: dict[Path, Path] = {}
    waiting = [(data, origin)]
    while waiting:
        data, origin = waiting.pop()
        for table, name in file_keys(data):
            with suppress(DesignError, OSError, ValueError, RuntimeError):  # whoever needs the file says what is wrong
                path = origin.locate(table[name])
                if path.resolve() not in found:
                    found[path.resolve()] = path
                    if name in NAMING_DESIGNS and path.is_file():
                        waiting.append((parse(read_design_text(path)), Origin(path.parent)))
    return set(found.values())
