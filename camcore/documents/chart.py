"""A chart as data: panels of curves, with no word of how they are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Indices, Points, corners, runs_where

Style = Literal[
    "line",
    "fine",
    "bold",
    "dashed",
    "faint",
    "dots",
    "specks",
    "rings",
    "cross",
    "crossed",
    "marked",
    "linkage",
    "area",
]
Tone = Literal["good", "doubtful", "bad", "none"]


@dataclass(frozen=True)
class Series:
    """NaN breaks the curve."""

    x: Floats
    y: Floats
    label: str = ""
    style: Style = "line"
    color: int | None = None  # a place in the palette; by default the series' own place in its panel

    @classmethod
    def path(cls, points: Points, label: str = "", style: Style = "line", color: int | None = None) -> "Series":
        return cls(points.real, points.imag, label, style, color)

    @classmethod
    def broken(cls, x: Floats, y: Floats, label: str = "") -> "Series":
        """Parted wherever two rows share an x, so that a jump is never drawn as a slope."""
        gaps = np.flatnonzero(np.diff(x) == 0) + 1
        return cls(np.insert(x, gaps, np.nan), np.insert(np.where(np.abs(y) < 1e-11, 0, y), gaps, np.nan), label)


@dataclass(frozen=True)
class Break:
    """A step in a curve."""

    x: float
    before: float
    after: float
    label: str = ""
    order: int = 2  # 1 in a velocity, and 2 in an acceleration


@dataclass(frozen=True)
class Band:
    """A shaded range of x. Bands with one label share a shade."""

    start: float
    end: float
    label: str

    @classmethod
    def where(cls, x: Floats, holds: NDArray[np.bool_], label: str) -> "list[Band]":
        edges = runs_where(holds)
        return [cls(float(x[first]), float(x[last - 1]), label) for first, last in edges]


@dataclass(frozen=True)
class Mark:
    """A line across every panel. It is pointed at in the timeline's row of that name."""

    x: float
    label: str


@dataclass(frozen=True)
class Timeline:
    """Named rows of bars, each bar a range of x."""

    rows: Sequence[tuple[str, Sequence[tuple[float, float]]]]
    named_at_bars: bool = False  # else at the left


@dataclass(frozen=True)
class Field:
    """Values at the corners of triangles, shown as colours."""

    points: Points
    triangles: Indices
    values: Floats
    label: str


@dataclass(frozen=True)
class Cells:
    """A map: row n, column m is the cell about x = m, y = n. NaN is a cell with no value."""

    values: Floats
    label: str
    kept: NDArray[np.bool_]  # the region that is outlined; the rest is hatched
    classes: Sequence[tuple[str, Tone]] = ()  # if each value is the place of one of these


@dataclass(frozen=True)
class Panel:
    y_label: str
    series: Sequence[Series]
    title: str = ""
    breaks: Sequence[Break] = ()
    tags: Sequence[tuple[complex, str]] = ()
    to_scale: bool = False  # x and y are both lengths, drawn alike
    x_label: str = ""  # if not the chart's
    timeline: Timeline | None = None  # in place of series
    field: Field | None = None  # under the series
    cells: Cells | None = None  # in place of series
    x_ticks: Sequence[str] = ()  # what stands at 0, 1, 2 …, where an axis counts settings
    y_ticks: Sequence[str] = ()
    headroom: float = 0.0  # kept free over the series for the legend, as a share of their height
    window: tuple[complex, complex] | None = None  # the two corners of what is shown, if not all the series

    @property
    def extent(self) -> tuple[complex, complex]:
        """The window; or else the corners of all the series, with a margin."""
        if self.window:
            return self.window
        points = np.concatenate([series.x + 1j * series.y for series in self.series])
        low, high = corners(points)
        least = 0.1 * abs(high - low) if self.to_scale else 0.0
        margin = 0.08 * complex(max((high - low).real, least) or 1, max((high - low).imag, least) or 1)
        return low - margin, high + margin

    def limits(self, shape: float) -> tuple[complex, complex]:
        """The extent, widened if it is to scale, for a plot whose height is `shape` times its width."""
        low, high = self.extent
        if not self.to_scale:
            return low, high
        half = max((high - low).real, (high - low).imag / shape) * complex(1, shape) / 2
        return (low + high) / 2 - half, (low + high) / 2 + half


@dataclass(frozen=True)
class Chart:
    """With `x_range` the panels are stacked over one axis; without it they stand in a grid."""

    title: str
    x_label: str
    panels: Sequence[Panel]
    x_range: tuple[float, float] | None = None
    bands: Sequence[Band] = ()
    columns: int = 1
    marks: Sequence[Mark] = ()
    row_height: float | None = None  # inches, if not the usual
    motion: str = ""  # that it is of, by its name in the report


class Diagram(Chart):
    """A chart over the angle of the cam or shaft, so that a cursor can run along it as the mechanism turns."""


class Still(Chart):
    """Panels of series that the page shows too, though no cursor runs along them."""


class Picture(Still):
    """Panels with windows, and one legend between them."""


class Toolpath(Chart):
    """The picture of a milling job. It is written with the G-code."""
