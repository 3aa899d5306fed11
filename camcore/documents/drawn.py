"""What is read from someone else's drawing: loose edges, in no order."""

from typing import NamedTuple

from camcore.geometry.segments import Circular


class Edge(NamedTuple):
    segment: Circular
    layer: str
    sampled: bool = False  # one chord of a spline or an ellipse


class Drawing(NamedTuple):
    edges: list[Edge]
    unit: float | None  # in mm; None if the header names none
