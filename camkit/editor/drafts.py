"""A design's text while it is edited: its history, and its file."""

import codecs
import os
import re
import shutil
from contextlib import suppress
from pathlib import Path

from camcore.errors import DesignError
from camkit.schema.origin import Origin, confine_to, named_files
from camkit.schema.text import as_if_read, parse, read_design_text
from exports.readers.text_file import read_bytes, text_of
from exports.staging import staging

_REMEMBERED = 500  # steps of undo
_UNSAFE_NAME = re.compile(
    r'[\\/:*?"<>|\x00-\x1f\ud800-\udfff]|^[. ]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE
)
_LONGEST_NAME = 200  # bytes


class ChangedOnDiskError(Exception):
    """Saving would overwrite what the user has not seen."""


def refuse_unsafe_name(name: str) -> None:
    if not name or _UNSAFE_NAME.search(name) or len(name.encode()) > _LONGEST_NAME:
        raise DesignError(
            f'"{name[:80]}" cannot be the name of a file here. Give a short name with no folder, and none of '
            '\\ / : * ? " < > |.'
        )


class Draft:
    """One that is not `is_filed` lies in the scratch folder, with the files that it names, until it is first saved."""

    def __init__(self, path: Path, is_filed: bool) -> None:
        self.text = self._saved = read_design_text(path)
        self.path, self.is_filed = path.parent.resolve() / path.name, is_filed
        self._on_disk = self._read()
        self._earlier: list[str] = []
        self._later: list[str] = []
        self._gesture: str | None = None
        self.is_in_conflict = False

    @property
    def is_changed(self) -> bool:
        return self.text != self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._later)

    def before(self, gesture: str | None) -> str:
        """The text that a change starts from.

        All the changes of one drag, or of one visit to a field, start from the same text and are one step. So a value
        that is cleared and typed again keeps its line and its comment.
        """
        return self._earlier[-1] if gesture and gesture == self._gesture else self.text

    def change(self, text: str, gesture: str | None = None) -> None:
        text = as_if_read(text.encode(errors="replace").decode())
        if text == self.text:
            return
        if not (gesture and gesture == self._gesture):
            self._earlier = [*self._earlier[1 - _REMEMBERED :], self.text]
        self.text, self._gesture, self._later = text, gesture, []
        if text == self._earlier[-1]:  # it is back where it began
            self._earlier.pop()
            self._gesture = None

    def undo(self) -> None:
        self._step(self._earlier, self._later)

    def redo(self) -> None:
        self._step(self._later, self._earlier)

    def _step(self, source: list[str], target: list[str]) -> None:
        if source:
            target.append(self.text)
            self.text, self._gesture = source.pop(), None

    def _read(self) -> bytes | None:
        return read_bytes(self.path, 1) if self.path.is_file() else None

    def look_at_disk(self) -> str:
        """Takes in a change to its file, unless that would lose edits. Returns what the user should be told."""
        if not self.is_filed:
            return ""
        if (now := self._read()) == self._on_disk:
            self.is_in_conflict = False
        elif now is None:
            self._on_disk, self._saved, self.is_in_conflict = None, "", False
            return f"{self.path.name} is no longer on the disk. Save writes it again."
        elif (theirs := text_of(self.path, now)) in (self.text, self._saved):
            self._on_disk, self._saved, self.is_in_conflict = now, theirs, False
        elif self.is_changed:
            self.is_in_conflict = True
        else:
            self.settle(take_theirs=True)
            return f"{self.path.name} changed on the disk, and was read again. Undo brings back what it was."
        return ""

    def doubt_disk(self) -> None:
        """For an edit that crossed a change on the disk: the user is asked, as if it had come first."""
        self._on_disk, self._saved, self.is_in_conflict = b"", "", True

    def settle(self, take_theirs: bool) -> None:
        """After a change on the disk. Either way, Save may now overwrite it."""
        now = self._read()
        self._saved = text_of(self.path, now) if now else ""
        self._on_disk, self.is_in_conflict = now, False
        if take_theirs and now is not None:
            self.change(self._saved)

    def save(self) -> None:
        """Over its own file, with that file's line endings, its mark of UTF-8 and its permissions."""
        self.look_at_disk()
        if self.is_in_conflict:
            raise ChangedOnDiskError
        target, old = self.path.resolve(), self._on_disk or b""
        if target.exists() and not os.access(target, os.W_OK):
            raise DesignError(f"{self.path.name} is read-only. Save it under a new name.")
        text = self.text.replace("\n", "\r\n") if b"\r\n" in old.replace(b"\0", b"") else self.text
        data = (codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b"") + text.encode()
        with staging(target.parent, [target.name]) as stage:
            (stage.new / target.name).write_bytes(data)
            with suppress(OSError):
                shutil.copymode(target, stage.new / target.name)
            stage.commit([target.name])
        self._on_disk, self._saved, self._gesture = data, self.text, None

    def save_as(self, folder: Path, name: str) -> list[str]:
        """Never over another file. Returns the names of all that it wrote."""
        refuse_unsafe_name(name := name.strip())
        name += "" if name.lower().endswith(".toml") else ".toml"
        if self.is_filed and name == self.path.name:
            self.save()
            return [name]
        files = {} if self.is_filed else self._companions(folder)
        if name in files or os.path.lexists(folder / name):
            raise DesignError(f"{name} exists, and only the opened file is ever overwritten. Choose another name.")
        files = {name: self.text.encode(), **files}
        with staging(folder, list(files)) as stage:
            for own, data in files.items():
                (stage.new / own).write_bytes(data)
            stage.commit(files)
        self.path, self.is_filed, self.is_in_conflict = folder / name, True, False
        self._on_disk, self._saved, self._gesture = files[name], self.text, None
        return list(files)

    def named_files(self) -> set[Path]:
        """Those within its folder. None is named by a text that is no TOML."""
        confine_to([self.path.parent])
        try:
            return named_files(parse(self.text), Origin(self.path.parent))
        except DesignError:
            return set()
        finally:
            confine_to([])

    def _companions(self, folder: Path) -> dict[str, bytes]:
        """What came with an example or was dropped, and the folder still lacks."""
        files = {}
        for path in sorted(own for own in self.path.parent.iterdir() if own != self.path and own.is_file()):
            data, beside = path.read_bytes(), folder / path.name
            if not os.path.lexists(beside):
                files[path.name] = data
            elif beside.is_symlink() or not beside.is_file() or beside.read_bytes() != data:
                raise DesignError(
                    f"This design needs its own {path.name}, and the folder has another file of that name. "
                    "Rename or move that one first."
                )
        return files
