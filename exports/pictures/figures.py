"""What every matplotlib picture shares."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib

_SETTINGS: Any = {
    "font.family": "DejaVu Sans",  # comes with matplotlib, and has Cyrillic and Greek
    "font.size": 9,
    "text.parse_math": False,  # a $ in a user's name is a dollar
    "svg.fonttype": "none",
    "svg.hashsalt": "camkit",
    "pdf.fonttype": 3,  # as searchable as TrueType, whose subsetting takes longer than the drawing
    "axes.formatter.useoffset": False,
    "agg.path.chunksize": 5000,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings in place of the user's own, for as long as the block lasts."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
        yield
