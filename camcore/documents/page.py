"""A report that moves, as data: scenes in frames, and the charts that a cursor runs along."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, corners
from camcore.documents.chart import Diagram, Still
from camcore.documents.table import Table
from camcore.findings import Finding

MECHANISM = "Mechanism"
Look = Literal["cam", "hollow", "body", "link", "ground", "trace", "overlay", "dots"]
Box = tuple[complex, complex]  # the lower left corner, and the upper right


class Winding(NamedTuple):
    """A turning drum, seen square to its axis. A line on it is its polar angles + iz, over one turn at the most."""

    radius: float
    turns: Floats  # in each frame; what then lies between the polar angles 0 and π is seen, at x = radius·cos

    def seen(self, line: Points, frame: int) -> Iterator[Points]:
        """The parts of a closed line. The player does the same."""
        turned = line + (self.turns[frame] + line.real.min()) % math.tau - line.real.min()
        for shift in (0, math.tau):
            if len(part := _clipped(_clipped(turned - shift, 0.0, 1), math.pi, -1)):
                yield self.radius * np.cos(part.real) + 1j * part.imag


def _clipped(ring: Points, edge: float, way: int) -> Points:
    """What lies on one side of x = edge, closed along that line."""
    if not len(ring):
        return ring
    is_in, steps = way * (ring.real - edge) >= 0, np.diff(ring)
    crosses = is_in[:-1] != is_in[1:]
    meetings = ring[:-1] + steps * (edge - ring[:-1].real) / np.where(crosses, steps.real, 1)
    kept = np.column_stack([ring[:-1], meetings])[np.column_stack([is_in[:-1], crosses])]
    return np.append(kept, kept[:1])


@dataclass(frozen=True)
class Actor:
    """Lines that are turned by a factor, and then shifted, in each frame. A cam and a body are filled."""

    lines: Sequence[Points]
    look: Look
    factors: Points | complex = 1
    shifts: Points | complex = 0j
    color: int | None = None  # a place in the palette, where several tracks must be told apart
    is_behind: bool = False  # on the far face
    winding: Winding | None = None  # if its lines lie on a drum

    def lines_in(self, frame: int) -> list[Points]:
        """Before they are turned and shifted."""
        if not self.winding:
            return list(self.lines)
        return [part for line in self.lines for part in self.winding.seen(line, frame)]


class Name(NamedTuple):
    """Words at a point, which may move from frame to frame."""

    text: str
    places: Points | complex
    role: Literal["joint", "link", "centre", "track"]
    color: int | None = None


class Followed(NamedTuple):
    """One motion, as the scene shows it."""

    close_up: Box  # where it is made, for a zoom
    steps: int = 0  # in a turn of a carrier
    first_step: float = 0.0  # the degrees at which that starts
    color: int | None = None


@dataclass(frozen=True)
class Scene:
    """In mm. Frames are close enough for straight lines to join them."""

    degrees: Floats  # of each frame
    actors: Sequence[Actor]
    overlays: Sequence[Points] = ()  # lines that change their shape: a row of points for each frame
    caption: str = ""
    names: Sequence[Name] = ()  # those that matter most come first
    followed: Mapping[str, Followed] = field(default_factory=dict)  # by the motion's name
    gaps: Sequence[tuple[float, float]] = ()  # degrees between which it cannot be put together
    title: str = MECHANISM
    span: tuple[float, float] = (0.0, 360.0)  # degrees

    def poses(self, actor: Actor) -> tuple[Points, Points]:
        zero = np.zeros(len(self.degrees), complex)
        return actor.factors + zero, actor.shifts + zero

    @property
    def box(self) -> Box:
        """The corners of what any frame shows, with a margin."""
        points = np.concatenate(
            [
                np.ravel(
                    line[:: max(1, len(line) // 200), None] * factors[:: 1 + len(factors) // 90]
                    + shifts[:: 1 + len(shifts) // 90]
                )
                for actor in self.actors
                for factors, shifts in [self.poses(actor)]
                for line in actor.lines_in(0)
            ]
        )
        low, high = corners(points)
        return around(points, 0.04 * abs(high - low))


def around(points: Points, margin: float) -> Box:
    low, high = corners(points)
    return low - margin * (1 + 1j), high + margin * (1 + 1j)


class Jump(NamedTuple):
    """A step in a motion's acceleration or velocity, in the report's own figures."""

    motion: str
    degrees: float
    order: int  # as in `Break`
    text: str


class Gauge(NamedTuple):
    """One figure beside its limit."""

    label: str
    value: str
    limit: str
    state: Literal["kept", "near", "broken", "free"]  # free, if there is no limit or no figure
    used: float | None = None  # 1 at the limit
    where: str = ""
    degrees: float | None = None
    motion: str = ""

    @property
    def percent(self) -> int:
        """Only one that is at its limit has 100."""
        used = self.used or 0.0
        return min(round(100 * used), 99 if used < 0.9999 else 100)


class File(NamedTuple):
    """One that lies beside the page."""

    name: str
    stem: str
    group: str  # its name for `--only`
    about: str
    location: str  # where it can be read while the page is written


@dataclass(frozen=True)
class Page:
    title: str
    kind: str
    ok: bool
    verdict: str
    caveat: str
    stamp: str
    gauges: Sequence[Gauge]
    findings: Sequence[Finding]
    tables: Sequence[Table]
    jumps: Sequence[Jump]
    scenes: Sequence[Scene]
    diagrams: Mapping[str, Diagram]  # by the stem of its files
    stills: Sequence[Still]
    files: Sequence[File] = ()

    @property
    def angle_name(self) -> str:
        """As its diagrams call the angle."""
        return next((chart.x_label.partition(",")[0].lower() for chart in self.diagrams.values()), "angle")

    def within_span(self, degrees: float) -> float:
        """The same angle of the turn, as the player counts it."""
        start = self.scenes[0].span[0] if self.scenes else 0.0
        return degrees - 360 * math.floor((degrees - start + 1e-6) / 360)
