"""Files are written aside and moved into place, so that a failure leaves earlier output whole."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from camcore.errors import DesignError


@contextmanager
def staged(folder: Path, names: Sequence[str], inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """A scratch folder. If the block ends well, those of `names` that it holds move to `folder`: all or none."""
    created: list[Path] = []
    scratch = None
    try:
        refuse_clashes(folder, names, list(inputs))
        _make_folder(folder, created)
        scratch = Path(tempfile.mkdtemp(prefix=".camkit-", dir=folder))
        (scratch / "new").mkdir()
        yield scratch / "new"
        _swap(scratch, folder, [name for name in names if (scratch / "new" / name).exists()], created)
        created = []
    except OSError as error:
        raise DesignError(
            f"cannot write to {folder}: {error.strerror or error}. Nothing was changed. "
            "Choose a folder that can be written and has room, and close any program that holds its files."
        ) from error
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
        for path in reversed(created):
            with suppress(OSError):
                path.rmdir()


def refuse_clashes(folder: Path, names: Sequence[str], inputs: Sequence[Path]) -> None:
    for place in (folder, *folder.parents):
        if place.exists() and not place.is_dir():
            raise DesignError(f"cannot write to {folder}: {place} is a file. Name a folder.")
    for target in (folder / name for name in names):
        if target.is_dir():
            raise DesignError(f"cannot write {target}: it is a folder. Move it, or write somewhere else.")
        if target.exists() and any(source.exists() and target.samefile(source) for source in inputs):
            raise DesignError(f"{target} is an input, and would be overwritten. Write somewhere else.")


def _make_folder(folder: Path, created: list[Path]) -> None:
    for place in (*reversed(folder.parents), folder):
        if not place.exists():
            place.mkdir()
            created.append(place)


def _swap(scratch: Path, folder: Path, names: Sequence[str], created: list[Path]) -> None:
    begun: list[tuple[Path, Path, bool]] = []
    try:
        for count, name in enumerate(names):
            target, kept = folder / name, scratch / f"old-{count}"
            _make_folder(target.parent, created)
            begun.append((target, kept, os.path.lexists(target)))
            if begun[-1][2]:
                target.replace(kept)
            (scratch / "new" / name).replace(target)
    except BaseException:
        for target, kept, existed in reversed(begun):
            if os.path.lexists(kept):
                kept.replace(target)
            elif not existed:
                target.unlink(missing_ok=True)
        raise
