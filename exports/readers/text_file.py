"""Reads text as people's editors and spreadsheets save it."""

import codecs
import itertools
from pathlib import Path

from camcore.errors import DesignError

MEGABYTE = 1024 * 1024
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, megabytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(megabytes * MEGABYTE + 1)
    except FileNotFoundError:
        raise DesignError(f"{path}: there is no such file.") from None
    except (OSError, ValueError) as error:
        raise DesignError(f"{path}: cannot be read ({getattr(error, 'strerror', None) or error}).") from None
    if len(data) > megabytes * MEGABYTE:
        raise DesignError(f"{path}: is larger than the limit of {megabytes} MB.")
    return data


def read_text(path: Path, megabytes: int) -> str:
    return text_of(path, read_bytes(path, megabytes))


def text_of(path: Path, data: bytes) -> str:
    """With any BOM gone, and every line ending as a newline."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise DesignError(f"{path}: is not a text file. Save it as plain text (for a table, CSV) in UTF-8.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:400]
    if head.count(0) > len(head) / 5:  # UTF-16 without its mark
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Cyrillic words are runs of high bytes; Western accents stand alone among ASCII letters.
        letters = [byte >= 0xC0 for byte in data[:100_000]]
        in_runs = sum(a and b for a, b in itertools.pairwise(letters))
        return "cp1251" if in_runs * 3 >= sum(letters) else "cp1252"
    return "utf-8"
