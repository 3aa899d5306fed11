"""Finds a free place for each annotation of a view."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
import shapely

from camcore.arrays import Points, as_xy, dot
from camcore.documents.sheet import Angular, Annotation, Callout, Linear, Radial, Rotation, Stroke, Tag
from camcore.units import Units
from exports.sheets.dimensions import Drafter
from exports.sheets.marks import Dimension, Mark, Text, Triangle, flattened

_OVERLAP = 10_000  # ink over text outweighs any number of crossed lines
_TANGLE = 300  # two dimension lines that cross
_CROSSING = 14
_ATTEMPTS = 24
_ORDER = (Tag, Linear, Angular, Radial, Callout, Rotation)


def annotate(view: Sequence[Mark], annotations: Sequence[Annotation], scale: float, units: Units) -> list[Mark]:
    """The view's marks, and each annotation in the first of its places that is clear."""
    outlines = [mark for mark in view if isinstance(mark, Stroke) and mark.pen == "outline" and mark.segments]
    hull = shapely.GeometryCollection([_lines(stroke) for stroke in outlines]).convex_hull.simplify(0.05)
    corners = shapely.get_coordinates(hull) @ np.array([1, 1j])
    drafter = Drafter(
        scale, units, lambda side: float(dot(side, corners).max()), lambda at, way: _way_out(corners, at, way)
    )
    order = sorted(annotations, key=_turn)
    attempts = []
    for _ in range(_ATTEMPTS):
        placed, costs = _place(view, order, drafter)
        attempts.append((sum(costs), placed))
        if max(costs, default=0) < _OVERLAP:
            break
        order.insert(0, order.pop(int(np.argmax(costs))))  # the worst off chooses first next time
    return [*view, *min(attempts, key=lambda attempt: attempt[0])[1]]


def _place(view: Sequence[Mark], order: Sequence[Annotation], drafter: Drafter) -> tuple[list[Mark], list[float]]:
    paper = _Paper(view)
    marks: list[Mark] = []
    costs = []
    for annotation in order:
        best: Sequence[Mark] = ()
        least = np.inf
        for rank, option in enumerate(islice(drafter.options(annotation), 250)):
            if rank >= least:
                break
            if (cost := rank + paper.cost(option)) < least:
                best, least = option, cost
        paper.add(best)
        marks.extend(best)
        costs.append(least)
    return marks, costs


def _turn(annotation: Annotation) -> tuple[int, float]:
    """Short dimensions go first, so that longer ones stand outside them."""
    span = abs(dot(1j * annotation.side, annotation.b - annotation.a)) if isinstance(annotation, Linear) else 0
    return _ORDER.index(type(annotation)), span


def _way_out(corners: Points, start: complex, way: complex) -> float:
    """Along a ray to where it last meets the convex ring of corners."""
    local = (corners - start) / way
    a, b = local[:-1], local[1:]
    meets = (a.imag * b.imag <= 0) & (a.imag != b.imag)
    a, b = a[meets], b[meets]
    return float(np.max(a.real + (b.real - a.real) * a.imag / (a.imag - b.imag), initial=0))


def _lines(stroke: Stroke) -> shapely.Geometry:
    return shapely.MultiLineString([as_xy(segment.sample(0.1)) for segment in stroke.segments])


class _Paper:
    """The ink so far."""

    def __init__(self, view: Sequence[Mark]) -> None:
        strokes = [mark for mark in view if isinstance(mark, Stroke) and mark.segments]
        self.drawing = shapely.STRtree([part for stroke in strokes for part in shapely.get_parts(_lines(stroke))])
        self.boxes, _, self.bars = _shapes([mark for mark in view if not isinstance(mark, Stroke)])
        self.boxes += [shapely.Polygon(as_xy(mark.corners)) for mark in view if isinstance(mark, Triangle)]
        self.lines: list[shapely.Geometry] = []

    def cost(self, marks: Sequence[Mark]) -> float:
        boxes, lines, bars = _shapes(marks)
        overlaps = sum(
            shapely.intersects(box, self.boxes + self.lines).sum() + len(self.drawing.query(box, "intersects"))
            for box in boxes
        )
        overlaps += sum(shapely.intersects(line, self.boxes).sum() for line in lines)
        if not any(isinstance(mark, Text) and mark.halo for mark in marks):  # a balloon's ring is its own
            overlaps += sum(shapely.intersects(box, lines).sum() for box in boxes)
        tangles = sum(shapely.intersects(bar, self.bars).sum() for bar in bars)
        crossings = sum(shapely.intersects(line, self.lines).sum() for line in lines)
        return float(_OVERLAP * overlaps + _TANGLE * tangles + (0 if bars else _CROSSING * crossings))

    def add(self, marks: Sequence[Mark]) -> None:
        boxes, lines, bars = _shapes(marks)
        self.boxes += boxes
        self.lines += lines
        self.bars += bars


def _shapes(marks: Sequence[Mark]) -> tuple[list[shapely.Geometry], list[shapely.Geometry], list[shapely.Geometry]]:
    """Boxes round the texts, the lines, and the dimension lines, which must not run into one another."""
    opened = list(flattened(marks))
    boxes = [_room_for(mark) for mark in opened if isinstance(mark, Text)]
    lines = [_lines(mark) for mark in opened if isinstance(mark, Stroke) and mark.segments]
    bars = []
    if any(isinstance(mark, Dimension) and mark.kind in ("linear", "angular") for mark in marks):
        bars.append(lines[0].buffer(1.0, quad_segs=1))
    return boxes, lines, bars


def _room_for(text: Text) -> shapely.Geometry:
    box = shapely.Polygon(as_xy(text.corners))
    if text.halo:
        box = box.centroid.buffer(text.halo, quad_segs=3)
    return box.buffer(0.45, quad_segs=1)
