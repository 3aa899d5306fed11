"""A report that moves, as data: a scene in frames, and the charts that a cursor runs along."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from camcore.arrays import Floats, Points
from camcore.documents.chart import Chart, Picture
from camcore.documents.table import Table
from camcore.findings import Finding

Look = Literal["cam", "hollow", "body", "link", "ground", "trace", "overlay"]


@dataclass(frozen=True)
class Actor:
    """Lines that are turned by a factor, and then shifted, in each frame. A cam and a body are filled."""

    lines: Sequence[Points]
    look: Look
    factors: Points | complex = 1
    shifts: Points | complex = 0j


@dataclass(frozen=True)
class Scene:
    degrees: Floats  # of each frame
    actors: Sequence[Actor]
    overlays: Sequence[Points] = ()  # lines that change their shape: a row of points for each frame
    caption: str = ""

    def poses(self, actor: Actor) -> tuple[Points, Points]:
        zero = np.zeros(len(self.degrees), complex)
        return actor.factors + zero, actor.shifts + zero

    @property
    def box(self) -> tuple[complex, complex]:
        """The corners of what any frame shows, with a margin."""
        points = np.concatenate(
            [
                np.ravel(
                    line[:: max(1, len(line) // 200), None] * factors[:: 1 + len(factors) // 90]
                    + shifts[:: 1 + len(shifts) // 90]
                )
                for actor in self.actors
                for factors, shifts in [self.poses(actor)]
                for line in actor.lines
            ]
        )
        low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
        margin = 0.04 * abs(high - low) * (1 + 1j)
        return low - margin, high + margin


@dataclass(frozen=True)
class Page:
    title: str
    kind: str
    ok: bool
    verdict: str
    caveat: str
    stamp: str
    findings: Sequence[Finding]
    tables: Sequence[Table]
    scene: Scene | None
    charts: Sequence[Chart]
    files: Sequence[str]
    pictures: Sequence[Picture] = ()
