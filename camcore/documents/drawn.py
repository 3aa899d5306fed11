"""What is read from someone else's drawing: edges, in no order, and what could not be made into edges."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from camcore.arrays import Points
from camcore.geometry.segments import Circular


class Style(IntEnum):
    """How an edge is drawn. The lower it is, the surer that the edge is one of metal."""

    SOLID = 0
    FILL = 1  # the boundary of a hatch
    DASHED = 2
    CHAIN = 3  # long and short dashes, as centre lines have


class Edge(NamedTuple):
    segment: Circular
    layer: str
    sampled: bool = False  # one chord of a spline or an ellipse
    style: Style = Style.SOLID


class Dimensioned(NamedTuple):
    """A length that a dimension gives."""

    drawn: float
    stated: float
    slack: float  # the share of that by which it may be rounded
    ends: Sequence[complex]  # where it touches the part

    def agrees(self, scale: float) -> bool:
        return abs(self.drawn / (self.stated * scale) - 1) <= self.slack


class Drawing(NamedTuple):
    """In the file's own unit."""

    figures: Sequence[Sequence[Edge]]  # the edges of each visible entity, end to end
    unit: float | None  # in mm; None if the header names none
    is_imperial: bool  # the header asks for imperial hatches and linetypes, which hints at inches
    marks: Sequence[complex]  # its POINT entities
    hidden: Mapping[str, int]  # by layer: entities that it hides, being frozen, off or Defpoints
    invisible: Mapping[str, int]  # by layer: entities that are themselves marked so
    unread: Mapping[str, int]  # by type: visible entities that may hold a shape, but give no edges
    normal: tuple[float, float, float] | None  # of the plane that it is drawn in, unless that is XY
    warped: int  # curves that lie in no plane, and are seen from above
    layout: str | None  # the paper space that was read, for want of anything in the model
    scales: Sequence[float] = ()  # that its text names: drawn size over true size
    dimensions: Sequence[Dimensioned] = ()
    unit_in_text: str | None = None  # "mm" or "inch", if its text says so of its dimensions


class Traced(NamedTuple):
    """Something that a drawing shows, and what it was taken for."""

    role: str  # profile, groove, bore, hole, rim, construction, other cam, frame or other
    points: Points  # a polyline in mm about the axis; NaN lifts the pen
