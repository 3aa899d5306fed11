"""Whether a stitch file that stops early has lost stitches, or only the record that marks its end."""

import re
from enum import Enum, auto

_END_OF_TEXT = b"\x1a"  # which old programs put after any file


class Ending(Enum):
    WHOLE = auto()
    UNMARKED = auto()  # it lacks its end record, but has all that its header counts
    UNCERTAIN = auto()  # it lacks its end record, and nothing tells whether stitches went with it
    CUT_SHORT = auto()


def binary_ending(suffix: str, data: bytes, leftover: bytes, last: complex) -> Ending:
    """Of a file whose bytes ran out among its stitches.

    `leftover` is what there was of one more record, and `last` is where the frame then was, in mm.
    """
    if suffix in ("dst", "tbf"):
        return _by_tajima_header(data, 512 if suffix == "dst" else 1536, last)
    if suffix == "u01":  # it counts two records more than come before the end
        return _by_shortfall(256 + 3 * (_number(data, 140, 4) - 2) - len(data))
    if suffix in ("pec", "pes"):  # the stitches' block gives its length, with its one byte of end
        start = 8 if data.startswith(b"#PEC") else _number(data, 8, 4)
        return _by_shortfall(start + 512 + max(_number(data, start + 514, 3), 16) - 1 - len(data))
    if suffix in ("jef", "sew") and data.removesuffix(leftover).endswith(b"\x80\x10"):
        return Ending.WHOLE  # the reader looks for a move after the end record
    if suffix == "jef":  # it counts pairs of bytes, of which the end is one
        return _by_shortfall(_number(data, 0, 4) + 2 * (_number(data, 28, 4) - 1) - len(data))
    if suffix in ("vp3", "pmv"):  # each block gives its length
        return Ending.CUT_SHORT
    if leftover not in (b"", _END_OF_TEXT):
        return Ending.CUT_SHORT
    return Ending.UNCERTAIN if suffix == "sew" else Ending.WHOLE  # the others may end with their last stitch


def text_ending(suffix: str, text: str) -> Ending:
    lines = text.strip().split("\n")
    is_closed = text.rstrip(" ").endswith(("\n", ";", '"'))
    if suffix == "plt" and not is_closed and re.search(r"P[DA][^A-Z;]*\Z", lines[-1].upper()):
        return Ending.CUT_SHORT
    if suffix == "qcc" and not is_closed and "M02" not in lines[-1]:
        decimals = [len(digits) for digits in re.findall(r"[XY][-+]?\d+\.(\d*)", lines[-1])]
        return Ending.WHOLE if len(decimals) == 2 and decimals[0] <= decimals[1] else Ending.CUT_SHORT
    if suffix == "gcode" and not re.search(r"(?i)M(30|0?2)(?!\d)", text):
        return Ending.UNCERTAIN
    if suffix == "csv" and not is_closed and lines[-1].startswith('"'):
        return Ending.CUT_SHORT
    return Ending.WHOLE


def _number(data: bytes, start: int, size: int) -> int:
    return int.from_bytes(data[start : start + size], "little")


def _by_shortfall(missing: int) -> Ending:
    return Ending.CUT_SHORT if missing > 0 else Ending.UNMARKED


def _by_tajima_header(data: bytes, header: int, last: complex) -> Ending:
    """It counts the records (ST) and gives the last point (AX, AY) in tenths of a mm.

    Programs differ on whether the end is counted, and on whether a trim is one record or three. So the count alone
    cannot show that the last stitch or two are there.
    """
    fields = {name: int(value) for name, value in re.findall(rb"(ST|AX|AY):[-+ ]*(\d{1,9})", data[:header])}
    spare = (len(data) - header) // 3 - fields.get(b"ST", 0)
    if len(data) < header or spare < -1:
        return Ending.CUT_SHORT
    x, y = fields.get(b"AX", 0), fields.get(b"AY", 0)
    if abs(abs(last.real) * 10 - x) < 1.5 and abs(abs(last.imag) * 10 - y) < 1.5 and fields.get(b"ST"):
        return Ending.UNMARKED
    if x or y:
        return Ending.CUT_SHORT
    return Ending.UNMARKED if spare == 0 and fields.get(b"ST") else Ending.UNCERTAIN  # many leave the point at zero
