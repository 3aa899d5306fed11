"""Needle points from an embroidery or quilting file, and what else it tells the machine to do."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pystitch

from camcore.arrays import Points
from camcore.errors import DesignError
from exports.readers.stitch_endings import Ending, binary_ending, text_ending
from exports.readers.text_file import read_bytes, read_text

_MEGABYTES = 1  # far more than the most stitches that a carrier can hold
_TEXT = ("csv", "gcode", "json", "plt", "qcc")
_SIGNATURES = {"dst": b"LA:", "pec": b"#PEC", "pes": b"#PE", "vp3": b"%vsm%"}  # else any bytes pass for stitches

Action = Literal["trim", "jump", "colour change", "stop", "sequin"]
Record = tuple[complex, int]  # where the frame is, in mm with Y upward, and pystitch's command
_ACTIONS: dict[int, Action] = {
    pystitch.TRIM: "trim",
    pystitch.JUMP: "jump",
    pystitch.COLOR_CHANGE: "colour change",
    pystitch.NEEDLE_SET: "colour change",
    pystitch.STOP: "stop",
    pystitch.SEQUIN_EJECT: "sequin",
}


class Stitches(NamedTuple):
    points: Points  # in mm, with Y upward
    actions: Sequence[tuple[Action, int]]  # each with the number of stitches before it
    ending: Ending


def read_stitches(path: Path) -> Stitches:
    """A file with no stitches, or one that has lost some, is refused."""
    suffix = path.suffix.lower().lstrip(".")
    formats = {entry["extension"]: entry for entry in pystitch.supported_formats() if "reader" in entry}
    if suffix not in formats:
        raise DesignError(f"{path}: is neither a table (.csv, .tsv, .txt) nor an embroidery file such as .dst.")
    data = read_bytes(path, _MEGABYTES)
    if formats[suffix]["category"] == "color" or not data:
        why = "it is a list of thread colours" if data else "it is empty"
        raise DesignError(f"{path}: has no stitches: {why}. Export the pattern, for instance as DST.")
    if suffix in _TEXT:
        records, ending = _from_text(path, suffix, formats[suffix]["reader"])
    else:
        records, ending = _from_binary(path, suffix, formats[suffix]["reader"], data)
    if ending is Ending.CUT_SHORT:
        raise DesignError(f"{path}: is cut short, and has lost its last stitches. Copy or export it again.")
    points = np.array([place for place, command in records if command == pystitch.STITCH], complex)
    if not np.isfinite(points).all():
        raise _damaged(path)
    if not len(points) or (points == points[0]).all():
        why = ", since the needle never leaves one spot" if len(points) else ""
        raise DesignError(f"{path}: has no stitches{why}. Export the pattern again.")
    return Stitches(points, list(dict.fromkeys(_actions(records))), ending)


def _damaged(path: Path) -> DesignError:
    return DesignError(f"{path}: is damaged or cut short, or is not a {path.suffix[1:].upper()} file. Export it again.")


def _actions(records: Sequence[Record]) -> Iterator[tuple[Action, int]]:
    sewn, last = 0, 0j
    for place, command in records:
        is_first_needle = command == pystitch.NEEDLE_SET and not sewn
        goes_nowhere = command == pystitch.JUMP and place == last
        if command == pystitch.STITCH:
            sewn, last = sewn + 1, place
        elif command in _ACTIONS and not is_first_needle and not goes_nowhere:
            yield _ACTIONS[command], sewn


def _records(path: Path, reader: Any, stream: io.IOBase, pattern: pystitch.EmbPattern) -> list[Record]:
    try:
        reader.read(stream, pattern, None)
        return [(complex(x, -y) / 10, command & pystitch.COMMAND_MASK) for x, y, command in pattern.stitches]
    except Exception:  # its readers fail in many ways
        raise _damaged(path) from None


class _Watched(io.BytesIO):
    """Notes whether the bytes run out among the stitches, which pystitch's readers take for a proper end."""

    def __init__(self, data: bytes, pattern: pystitch.EmbPattern) -> None:
        super().__init__(data)
        self.pattern = pattern
        self.leftover: bytes | None = None  # what there was of the record that could not be read

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        if len(data) < (size or 0) and self.leftover is None:
            has_ended = any(command == pystitch.END for _, _, command in self.pattern.stitches[-1:])
            self.leftover = None if has_ended else data
        return data


def _from_binary(path: Path, suffix: str, reader: Any, data: bytes) -> tuple[list[Record], Ending]:
    if not data.startswith(_SIGNATURES.get(suffix, b"")):
        raise _damaged(path)
    pattern = pystitch.EmbPattern()
    stream = _Watched(data, pattern)
    records = _records(path, reader, stream, pattern)
    places = [place for place, _ in records]
    is_blank = len(places) > 1 and not any(places)  # zeros read as stitches in one spot, however they end
    if stream.leftover is None or is_blank:
        return records, Ending.WHOLE
    return records, binary_ending(suffix, data, stream.leftover, places[-1] if places else 0j)


def _from_text(path: Path, suffix: str, reader: Any) -> tuple[list[Record], Ending]:
    text = read_text(path, _MEGABYTES)
    lines = "".join(_plotter_lines(path, text)) if suffix == "plt" else text + "\n"
    stream = io.BytesIO(lines.encode()) if suffix == "gcode" else io.StringIO(lines)
    records = _records(path, reader, stream, pystitch.EmbPattern())
    if suffix == "qcc":  # it has only points, and the reader makes up a jump to each
        records = [(place, command) for place, command in records if command != pystitch.JUMP]
    elif suffix == "gcode":
        records = _with_jumps(records, text)
    return records, text_ending(suffix, text)


def _plotter_lines(path: Path, text: str) -> Iterator[str]:
    """HPGL with one point on each line, which is all that pystitch reads: it skips the rest without a word."""
    is_down, start = False, ""
    for name, rest in re.findall(r"([A-Z]{2})([^A-Z;]*)", text.upper()):
        numbers = [round(float(number)) for number in re.findall(r"[-+]?\d{1,9}(?:\.\d*)?", rest)]
        if name in ("PR", "PE", "AA", "AR", "AT", "CI", "BZ", "BR", "SC") and (numbers or name in ("PR", "PE")):
            raise DesignError(
                f"{path}: has the plotter command {name}, and only straight moves to absolute points are read. "
                "Export it as DST, or with curves as lines."
            )
        is_down = name == "PD" or (is_down and name != "PU")
        if name in ("SP", "EN"):
            yield f"{name}{rest}\n"
        elif name in ("PU", "PD", "PA"):
            for x, y in zip(numbers[::2], numbers[1::2], strict=False):
                if is_down:
                    yield f"{start}PD{x},{y}\n"
                # A raised pen marks a stitch only where it then comes down, and not where it parks.
                start = "" if is_down else f"PU{x},{y}\n"


def _with_jumps(records: list[Record], text: str) -> list[Record]:
    """Where Z drives the needle, a move with no Z before the next one is a jump. pystitch takes each for a stitch."""
    code = re.sub(r"\(.*?\)|;.*", "", text.upper())
    is_sewn = ["Z" in move for move in re.split(r"(?m)^(?=.*G0?[01](?!\d))(?=.*X)(?=.*Y)", code)[1:]]
    moves = [n for n, (_, command) in enumerate(records) if command == pystitch.STITCH]
    if len(moves) != len(is_sewn) or 2 * sum(is_sewn) < len(moves):
        return records
    jumps = {n for n, sewn in zip(moves, is_sewn, strict=True) if not sewn}
    return [(place, pystitch.JUMP if n in jumps else command) for n, (place, command) in enumerate(records)]
