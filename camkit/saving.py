"""Writes a design as a file, and what is worked out from several designs as files in a folder."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from camcore.documents.output import Output
from camcore.errors import DesignError
from camkit.files import Files, Written, files_of
from camkit.schema.design import Design, from_text, inputs_of
from camkit.schema.origin import Origin
from camkit.schema.writing import to_toml
from camkit.superseding import replace_revision
from exports import writers
from exports.manifest import Source
from exports.staging import refuse_clashes, staging


def refuse_folder(folder: Path, names: Sequence[str], designs: Iterable[Design]) -> None:
    """So that a long search does not end at a place that cannot be written. Only trying tells; that leaves nothing."""
    with staging(folder, names, _inputs(designs)):
        pass


def refuse_output_file(design: Design, path: Path) -> None:
    """A design may replace another, but not a drawing, a solid or a table that is named by a slip."""
    refuse_clashes(path.parent, [path.name], _inputs([design]))
    suffixes = {suffix for writer in writers() for suffix in writer.suffixes} | {".json"}
    if path.suffix.lower() in suffixes and path.is_file():
        raise DesignError(f"{path} is no design file, and would be overwritten by one. Name a file that ends in .toml.")


def save(design: Design, path: Path) -> Design:
    """Returns it as it is read from there."""
    refuse_output_file(design, path)
    return save_all(path.parent, {path.name: design})[0]


def save_all(folder: Path, designs: Mapping[str, Design], beside: Sequence[Files] = ()) -> list[Design]:
    """By their files' names. The files `beside` them are written too: all, or else none."""
    texts, inputs = {name: to_toml(own, folder) for name, own in designs.items()}, frozenset(_inputs(designs.values()))
    saved = [from_text(Origin(folder, folder / name, text, inputs)) for name, text in texts.items()]
    names = [*texts, *(name for files in beside for name in files.names)]
    with staging(folder, names, inputs) as stage:
        _write(stage.new, beside, texts)
        stage.commit(names)
    return saved


def write_documents(
    folder: Path,
    outputs: Sequence[Output],
    command: str,
    made_of: Any,
    designs: Iterable[Design],
    texts: Mapping[str, str] | None = None,
) -> Written:
    """All, or else none. What the same command left there from something else than `made_of` is superseded."""
    wanted, inputs = files_of(outputs), _inputs(designs)
    names = [*(name for files in wanted for name in files.names), *(texts or {})]
    digest = hashlib.sha256(json.dumps([command, made_of], default=str).encode()).hexdigest()[:8].upper()
    with staging(folder, names, inputs) as stage:
        _write(stage.new, wanted, texts or {})
        notices = replace_revision(stage, names, Source(f"camkit {command}", command, digest, ""), inputs)
    return Written([folder / name for name in names], [], notices)


def _write(folder: Path, wanted: Iterable[Files], texts: Mapping[str, str]) -> None:
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8", newline="\n")
    for files in wanted:
        files.write(folder)


def _inputs(designs: Iterable[Design]) -> list[Path]:
    return [path for design in designs for path in inputs_of(design)]
