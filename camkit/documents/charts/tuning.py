"""The designs that a search for one number has tried."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats
from camcore.documents.chart import Chart, Panel, Series
from camkit.documents.numbers import in_words
from camkit.documents.sweep import is_a_number

_MOST_PANELS = 12


class Tried(NamedTuple):
    keys: Floats  # a row of their values for each design
    numbers: Floats
    sound: NDArray[np.bool_]


def tuning_chart(
    title: str,
    labels: Sequence[str],
    name: str,
    tried: Tried,
    best: tuple[Sequence[float], float],
    before: tuple[Sequence[Any], float] | None,
) -> Chart:
    """`best` and `before` are the keys' values, and the number."""
    panels, drawn = [], np.isfinite(tried.numbers)
    for place, label in enumerate(labels[:_MOST_PANELS]):
        series = [
            Series(tried.keys[rows, place], tried.numbers[rows], words, "specks", color)
            for rows, words, color in ((drawn & ~tried.sound, "not sound", 4), (drawn & tried.sound, "sound", 2))
        ]
        for point, words, color in ((before, "before", 1), (best, "after", 0)):
            if point and is_a_number(point[0][place]) and math.isfinite(point[1]):
                series.append(Series(np.array([point[0][place]]), np.array([point[1]]), words, "marked", color))
        if not math.isfinite(best[1]) and drawn.any():  # it lies above all that can be drawn
            ends = np.array([tried.numbers[drawn].min(), tried.numbers[drawn].max()])
            series.append(Series(np.full(2, best[0][place]), ends, "after", "dashed", 0))
        panels.append(Panel(in_words(name.removeprefix("*.")), series, x_label=label))
    return Chart(f"{title}: each dot is a design that was checked", "", panels, columns=min(2, len(panels)))
