"""Keeps one revision in an output folder. Nothing is deleted: what is out of date moves to superseded/."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import count
from pathlib import Path

from exports import manifest
from exports.manifest import Entry, Manifest, Source, checksum
from exports.staging import Stage, alone_in, is_one_of

SUPERSEDED = "superseded"
REPORTS = "report.json", "report.html"  # every design writes these, so they are the last one's
_LIKE_AN_OUTPUT = re.compile(
    r"(parts/.+|(cam|part|guide|bush|assembly|scheme)(-.+)?)\.(dxf|step|nc|pdf|stl|3mf|svg|png)"
    r"|(.+-(diagrams|step|replacement-linkages)|.+-tolerances|replacement-linkages|stitches|deviation|paths|cyclogram|timing)\.(svg|png)"
    r"|as-read\.(svg|png)|residuals\.csv"
    r"|(follower|joints|links|bom|forces|stitches|deviation|regulator|.+-loads|.+-tolerances)\.csv|report\.html|animation\.gif"
)
_MOST_NAMED = 6


def replace_revision(stage: Stage, names: Sequence[str], source: Source, inputs: Collection[Path]) -> list[str]:
    """Commits the stage's files with a new manifest. Returns what the user should be told."""
    folder, new = stage.folder, {name: Entry(checksum(stage.new / name), source) for name in names}
    with alone_in(folder):
        manifest_name, found = manifest.find(folder)
        listed = {name: own for name, own in (found.files if found else {}).items() if (folder / name).is_file()}
        replaced = _replaced(listed, new, source)
        left = {name: own for name, own in listed.items() if name not in new}
        outdated = [name for name, own in left.items() if own.source in replaced]
        read = [name for name in outdated if is_one_of(folder / name, inputs)]
        moved = [name for name in outdated if name not in read]
        unlisted = list(found.unlisted) if found else _like_outputs(folder)
        # On some disks a name that changes only its case is the same file.
        gone = [folder / name for name in moved]
        saved = [
            name for name in new if _is_the_users(folder, name, listed, new) and not is_one_of(folder / name, gone)
        ]
        unlisted = [
            name
            for name in unlisted
            if name not in new and (folder / name).is_file() and not is_one_of(folder / name, inputs)
        ]

        places = _places(folder, {name: listed.get(name) for name in (*moved, *saved)})
        kept = {name: own for name, own in left.items() if name not in moved}
        (stage.new / manifest_name).write_text(Manifest(kept | new, unlisted).to_json(), "utf-8", newline="\n")
        stage.commit([*new, manifest_name], [(name, f"{place}/{name}") for name, place in places.items()])

    notices = [f"Moved to {folder / place}, as an earlier revision's: {them}." for place, them in _by(places, moved)]
    notices += [
        f"Moved to {folder / place}, since this build writes over them and no manifest has them as they are: {them}."
        for place, them in _by(places, saved)
    ]
    if read:
        notices.append(f"Left in {folder} as inputs, though the rest of their revision is gone: {_listed(read)}.")
    if unlisted:
        notices.append(
            f"These in {folder} are in no manifest, and may be stale outputs of an earlier revision: "
            f"{_listed(unlisted)}. Move or delete them."
        )
    return notices


def still_current(folder: Path, source: Source, report: Path) -> set[str]:
    """The files of this very revision that the folder holds from an earlier build, and that will stay."""
    found = manifest.find(folder)[1]
    listed = {name: own for name, own in (found.files if found else {}).items() if (folder / name).is_file()}
    if source in _replaced(listed, {REPORTS[0]: Entry(checksum(report), source)}, source):
        return set()
    return {name for name, own in listed.items() if own.source == source and checksum(folder / name) == own.sha256}


def _replaced(listed: dict[str, Entry], new: dict[str, Entry], source: Source) -> set[Source]:
    """The revisions that this build puts an end to."""
    written = {_subject(name) for name in new if name not in REPORTS}
    replaced = set()
    for name, (sha256, other) in listed.items():
        if other.design_id == source.design_id:
            # The same keys may give other figures after an upgrade of camkit.
            is_replaced = name == REPORTS[0] and sha256 != new[name].sha256
        else:
            is_replaced = other.design == source.design or _subject(name) in written
        if is_replaced:
            replaced.add(other)
    return replaced


def _subject(name: str) -> str:
    """A part's files belong together: one design's cam.nc must not lie beside another's cam.dxf."""
    of_a_part = re.match(r"(cam|part|assembly)[-.]", name)
    return of_a_part[1] if of_a_part else name.casefold().rpartition(".")[0].removesuffix("-drawing")


def _is_the_users(folder: Path, name: str, listed: dict[str, Entry], new: dict[str, Entry]) -> bool:
    """Whether a file that is about to be overwritten was made, or changed, by someone else."""
    if not (folder / name).is_file():
        return False
    return checksum(folder / name) not in {own[name].sha256 for own in (listed, new) if name in own}


def _like_outputs(folder: Path) -> list[str]:
    names = sorted(path.relative_to(folder).as_posix() for own in ("*", "parts/*") for path in folder.glob(own))
    tables = {name.replace("-diagrams.svg", ".csv") for name in names if name.endswith("-diagrams.svg")}
    return [name for name in names if _LIKE_AN_OUTPUT.fullmatch(name) or name in tables]


def _places(folder: Path, entries: dict[str, Entry | None]) -> dict[str, str]:
    """A new folder for each revision, named by its design's ID."""

    def unused(name: str) -> str:
        places = (f"{SUPERSEDED}/{name}" + (f"-{n}" if n > 1 else "") for n in count(1))
        return next(place for place in places if not os.path.lexists(folder / place))

    ids = {name: re.sub(r"\W", "", own.source.design_id)[:8] if own else "" for name, own in entries.items()}
    places = {design_id: unused(design_id or "unlisted") for design_id in set(ids.values())}
    return {name: places[design_id] for name, design_id in ids.items()}


def _by(places: dict[str, str], names: Sequence[str]) -> Iterator[tuple[str, str]]:
    for place in dict.fromkeys(places[name] for name in names):
        yield place, _listed([name for name in names if places[name] == place])


def _listed(names: Sequence[str]) -> str:
    """Those that a shop cuts from come first."""
    ordered = sorted(names, key=lambda name: (not name.endswith((".nc", ".dxf", ".step")), name))
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(ordered[:_MOST_NAMED]) + more
