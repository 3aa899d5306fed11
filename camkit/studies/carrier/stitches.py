"""A stitch file as one seam, with a word for all that a carrier cannot do."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import exports
from camcore.arrays import Points
from camcore.findings import Remark
from exports.readers.stitch_endings import Ending
from exports.readers.text_file import read_text

_MEGABYTES = 50  # as for any table
_MOST_NAMED = 8
_INSTEAD = {
    "trim": "A carrier cannot cut the thread, so it sews on, and joins the seams. Give each seam a carrier of its own.",
    "jump": "A carrier cannot hold the needle up, so it sews each jump as one stitch. Put stitches in its place.",
    "colour change": "A carrier sews on in one thread. Give each colour a carrier of its own.",
    "stop": "A carrier cannot stop the machine, so it sews on. Split the pattern there if the stop is needed.",
    "sequin": "A carrier lays no sequins, so they are left out. Remove them from the pattern.",
}


def is_stitch_list(path: Path) -> bool:
    """Whether a CSV file is an embroidery program's own list, in tenths of a mm, and no table of x and y."""
    return path.suffix.lower() == ".csv" and "[STITCH_TYPE]" in read_text(path, _MEGABYTES)


def read_seam(path: Path) -> tuple[Points, list[Remark]]:
    """The needle points in mm, and what was passed over."""
    points, actions, ending = exports.read_stitches(path)
    return points, [*_on_ending(path.name, ending, len(points)), *_on_actions(path.name, actions, len(points))]


def _on_ending(name: str, ending: Ending, count: int) -> Iterator[Remark]:
    if ending is Ending.UNMARKED:
        message = f"{name} lacks its end record. Its {count:,} stitches agree with its header, and were taken."
        yield Remark("no-end-record", message)
    elif ending is Ending.UNCERTAIN:
        message = (
            f"{name} lacks its end record, and nothing in it shows whether stitches are lost too. "
            f"Check that the pattern has {count:,}, or export it again."
        )
        yield Remark("no-end-record", message, is_doubt=True)


def _on_actions(name: str, actions: Sequence[tuple[str, int]], count: int) -> Iterator[Remark]:
    for action, instead in _INSTEAD.items():
        if places := [after for own, after in actions if own == action and 0 < after < count]:
            several = len(places) > 1
            message = (
                f"{name} has {len(places):,} {action}{'s' if several else ''} within the seam, "
                f"after stitch{'es' if several else ''} {_listed(list(map(str, places)))}. {instead}"
            )
            yield Remark("seam-interrupted", message, is_doubt=True)
    ends = []
    for place, words in ((0, "before the first stitch"), (count, "after the last stitch")):
        if there := [f"a {action}" for action, after in actions if after == place]:
            ends.append(f"{_listed(there)} {words}")
    if ends:
        yield Remark("seam-interrupted", f"Passed over in {name}: {', and '.join(ends)}. The seam is the same.")


def _listed(words: list[str]) -> str:
    if len(words) > _MOST_NAMED:
        words = [*words[: _MOST_NAMED - 1], f"{len(words) - _MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
