"""The examples, offered as starting points by `camkit new`."""

import os
import re
from pathlib import Path

from camcore.errors import DesignError, choices
from camkit.registry import KINDS
from exports.staging import staging

# A wheel carries the examples inside the package; a checkout has them at its top.
_PLACES = Path(__file__).parent / "examples", Path(__file__).parents[1] / "examples"
_FOLDER = next((place for place in _PLACES if place.is_dir()), _PLACES[0])


def starters() -> dict[str, str]:
    """Each starter's name, and the first line of its comment."""
    paths = sorted(_FOLDER.glob("*.toml"), key=lambda path: path.stem)
    return {path.stem: path.read_text("utf-8").partition("\n")[0].lstrip("# ") for path in paths}


def starter_path(name: str) -> Path:
    return _FOLDER / f"{name}.toml"


def write_starter(name: str, path: str | os.PathLike[str] | None = None) -> list[Path]:
    """Copies a starter, and beside it the files that it names. It never overwrites."""
    stem = name.lower().removesuffix(".toml")
    source = KINDS[stem].starter if stem in KINDS else stem
    if source not in starters():
        raise DesignError(f'there is no starter "{name}". {choices(name, starters())} `camkit new` lists them.')
    target = Path(path or f"{stem}.toml")
    if target.is_dir():
        target /= f"{stem}.toml"
    files = {target.name: starter_path(source)}
    for companion in _companions(files[target.name]):
        beside = target.parent / companion.name
        if companion.name == target.name:
            raise DesignError(f"{target} is the name of a file that this starter needs. Choose another with -o.")
        if not (beside.is_file() and beside.read_bytes() == companion.read_bytes()):
            files[companion.name] = companion
    paths = [target.parent / file for file in files]
    for copy in paths:
        if copy.exists() or copy.is_symlink():
            raise DesignError(f"{copy} exists, and `new` never overwrites. Choose another place with -o.")
    with staging(target.parent, list(files)) as stage:
        for file, original in files.items():
            (stage.new / file).write_bytes(original.read_bytes())
        stage.commit(files)
    return paths


def _companions(design: Path) -> list[Path]:
    named = re.findall(r'^[^#]*"([\w-]+\.(?:toml|csv|dxf))"', design.read_text("utf-8"), flags=re.MULTILINE)
    direct = [_FOLDER / name for name in dict.fromkeys(named)]
    return [*direct, *(path for file in direct if file.suffix == ".toml" for path in _companions(file))]
