"""Writes a changed design as a new file that keeps the old one's comments and order."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit

from camkit.design.base import Design
from camkit.design.loading import from_text, read_design_text
from camkit.design.overrides import override
from camkit.staging import refuse_clashes, staged
from exports import Output

_FILE_KEYS = ("design", "cam", "file", "levels", "nominal", "curve")  # where text is the name of another file


class Rewrite:
    def __init__(self, design: Design, target: Path, beside: Sequence[Output] = ()) -> None:
        """Refuses a target that cannot be written now, before any long work."""
        self.original, self.target, self.beside = design, target, beside
        self.names = [target.name, *(name for output in beside for name in output.names)]
        refuse_clashes(target.parent, self.names, list(design._inputs))
        if design._source:
            self.document = tomlkit.parse(read_design_text(design._source))
            for name, value in design._overrides.items():
                override(self.document, name, value)
        else:
            self.document = tomlkit.document()
            self.document.update({"kind": design.kind, **_given(design.model_dump(mode="json", by_alias=True), design)})
        self._rebase(self.document, design._source.parent if design._source else Path())

    def _rebase(self, data: Any, home: Path) -> None:
        for name, value in list(data.items() if isinstance(data, dict) else enumerate(data)):
            if isinstance(value, dict | list):
                self._rebase(value, home)
            elif name in _FILE_KEYS and isinstance(value, str) and home.resolve() != self.target.parent.resolve():
                data[name] = relative_name(home / value.replace("\\", "/"), self.target.parent)

    def change(self, changes: Mapping[str, Any]) -> Design:
        """The design as it will be read from the new file. None removes a key."""
        for name, value in changes.items():
            override(self.document, name, value)
        return from_text(tomlkit.dumps(self.document), self.target)

    def save(self) -> list[Path]:
        with staged(self.target.parent, self.names, self.original._inputs) as aside:
            (aside / self.target.name).write_text(tomlkit.dumps(self.document), "utf-8", newline="\n")
            for output in self.beside:
                output.write(aside)
        return [self.target.parent / name for name in self.names]


def relative_name(path: Path, folder: Path) -> str:
    """How a design file in the folder names that file."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _given(dumped: Any, table: Any) -> Any:
    """The keys that a constructor was given, and those that tell kinds of table apart."""
    if hasattr(table, "model_fields_set"):
        fields = type(table).model_fields
        names = [
            name for name in fields if name in {*table.model_fields_set, "type"} and getattr(table, name) is not None
        ]
        keys = {name: fields[name].alias or name for name in names}
        return {keys[name]: _given(dumped[keys[name]], getattr(table, name)) for name in names}
    if isinstance(table, dict):
        return {name: _given(dumped[name], item) for name, item in table.items()}
    return list(map(_given, dumped, table)) if isinstance(table, list | tuple) else dumped
