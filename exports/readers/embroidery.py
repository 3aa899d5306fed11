"""Needle points from an embroidery file."""

import io
from pathlib import Path

import numpy as np
import pystitch

from camcore.arrays import Points
from camcore.errors import DesignError
from exports.readers.text_file import read_bytes

_MEGABYTES = 1  # far more than the most stitches that a carrier can hold
_DST_HEADER = 512


def read_stitches(path: Path) -> Points:
    """In mm, with Y upward. Jumps, trims and colour changes are not stitches."""
    suffix = path.suffix.lower().lstrip(".")
    formats = {entry["extension"]: entry for entry in pystitch.supported_formats() if "reader" in entry}
    if suffix not in formats:
        raise DesignError(f"{path}: is neither a table (.csv, .tsv, .txt) nor an embroidery file such as .dst.")
    data = read_bytes(path, _MEGABYTES)
    damaged = DesignError(f"{path}: is damaged, or is not a {suffix.upper()} file. Export it again.")
    if suffix == "dst" and not (data.startswith(b"LA:") and b"\0\0\xf3" in data[_DST_HEADER:]):
        raise damaged  # the reader would take any bytes for stitches
    pattern = pystitch.EmbPattern()
    try:
        formats[suffix]["reader"].read(io.BytesIO(data), pattern, None)
    except Exception:  # its readers fail in many ways
        raise damaged from None
    sewn = [complex(x, -y) / 10 for x, y, command in pattern.stitches if command & 0xFF == pystitch.STITCH]
    return np.array(sewn, complex)
