"""Finds a free place for each annotation of a view."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from camcore.arrays import Points, as_xy, dot
from camcore.documents.sheet import (
    Angular,
    Annotation,
    Callout,
    Datum,
    Linear,
    Radial,
    Rotation,
    Stroke,
    Tag,
    Toleranced,
)
from camcore.geometry.segments import Line, Segment
from camcore.units import Units
from exports.sheets.crowds import place_names
from exports.sheets.dimensions import Drafter
from exports.sheets.marks import Dimension, Hatch, Mark, Sign, Text, Triangle
from exports.sheets.redrawn import redrawn_label

_OVERLAP = 10_000  # ink over text outweighs any number of crossed lines
_KNOT = 3000  # two leaders that cross
_TANGLE = 300  # two dimension lines that cross
_THROUGH = 120  # a leader through a dimension line
_ON_THE_PART = 60  # the text of a leader
_CROSSING = 30  # a leader over an extension line
_REDRAWN = 400  # texts that would meet only where dimensions are drawn afresh
_STEEP = 20  # for each letter of a long text that would there stand upright, and take paper
_ATTEMPTS = 30
_MOST_OPTIONS = 330
_CROWD = 60  # names
_ORDER = (Tag, Datum, Linear, Angular, Radial, Toleranced, Callout, Rotation)
_NOTHING = shapely.GeometryCollection()


class _Option(NamedTuple):
    marks: Sequence[Mark]
    cost: float  # of its rank, and against the bare view
    boxes: shapely.Geometry  # round its texts and signs
    lines: shapely.Geometry
    leader: shapely.Geometry
    bar: shapely.Geometry  # round its dimension line
    redrawn: shapely.Geometry  # its text, where some CAD programs put it


class _Options:
    """Those of one annotation, each worked out when it is first wanted."""

    def __init__(self, drafts: Iterator[Sequence[Mark]], view: "_View") -> None:
        self._drafts, self._view, self._made = islice(drafts, _MOST_OPTIONS), view, list[_Option]()

    def __iter__(self) -> Iterator[_Option]:
        yield from self._made
        for marks in self._drafts:
            self._made.append(self._view.option(marks, len(self._made)))
            yield self._made[-1]


def annotate(
    view: Sequence[Mark], annotations: Sequence[Annotation], scale: float, units: Units, rim: Stroke | None = None
) -> list[Mark]:
    """The view's marks, and each annotation in the best of its places. They keep outside the `rim` of a detail."""
    outlines = [mark for mark in view if isinstance(mark, Stroke) and mark.pen == "outline" and mark.segments]
    points = np.concatenate([_points(own, 0.1) for stroke in ([rim] if rim else outlines) for own in stroke.segments])
    corners = shapely.get_coordinates(shapely.multipoints(as_xy(points)).convex_hull.simplify(0.05)) @ np.array([1, 1j])
    drafter = Drafter(
        scale, units, lambda side: float(dot(side, corners).max()), lambda at, way: _way_out(corners, at, way)
    )
    if len(annotations) > _CROWD and all(isinstance(own, Tag) for own in annotations):
        return [*view, *place_names(view, map(drafter.options, annotations))]
    bare = _View(view, shapely.polygons(as_xy(corners)) if len(corners) > 3 else _NOTHING)
    order = [_Options(drafter.options(annotation), bare) for annotation in sorted(annotations, key=_turn)]
    attempts = []
    for _ in range(_ATTEMPTS):
        placed, costs = _place(order)
        attempts.append((sum(costs), placed))
        if max(costs, default=0) < _KNOT:
            break
        order.insert(0, order.pop(int(np.argmax(costs))))  # the worst off chooses first next time
    return [*view, *(mark for option in min(attempts, key=lambda attempt: attempt[0])[1] for mark in option.marks)]


def _place(order: Sequence[_Options]) -> tuple[list[_Option], list[float]]:
    placed: list[_Option] = []
    costs = []
    for options in order:
        ink = np.array([option[2:] for option in placed], object).reshape(-1, 5).T
        shapely.prepare(ink)
        best, least = None, np.inf
        for rank, option in enumerate(options):
            if _dislike(rank) >= least:
                break
            if option.cost < least and (cost := option.cost + _clash(option, ink)) < least:
                best, least = option, cost
        assert best
        placed.append(best)
        costs.append(least)
    return placed, costs


def _dislike(rank: int) -> float:
    """The last options are so long that they are only better than an overlap. This also ends a search early."""
    return rank + rank**2 / 50


def _clash(option: _Option, ink: NDArray[Any]) -> float:
    """`ink` has a row each of the boxes, lines, leaders, bars and redrawn texts so far."""
    overlaps = shapely.intersects(ink[:2], option.boxes).sum() + shapely.intersects(ink[0], option.lines).sum()
    cost = _OVERLAP * overlaps
    if option.leader is not _NOTHING:
        cost += shapely.intersects(ink[1:4], option.leader).sum(axis=1) @ (_CROSSING, _KNOT, _THROUGH)
    if option.bar is not _NOTHING:
        cost += shapely.intersects(ink[2:4], option.bar).sum(axis=1) @ (_THROUGH, _TANGLE)
    cost += _REDRAWN * shapely.intersects(ink[4], option.boxes).sum()
    cost += _CROSSING * shapely.intersects(ink[4], option.lines).sum()
    if option.redrawn is not _NOTHING:
        cost += shapely.intersects(ink[[0, 1, 4]], option.redrawn).sum(axis=1) @ (_REDRAWN, _CROSSING, _REDRAWN)
    return float(cost)


def _turn(annotation: Annotation) -> tuple[int, float]:
    """Short dimensions go first, so that longer ones stand outside them. So does a note with little choice."""
    if isinstance(annotation, Callout) and len(annotation.points) <= 2:
        return _ORDER.index(Angular), 1
    span = abs(dot(1j * annotation.side, annotation.b - annotation.a)) if isinstance(annotation, Linear) else 0
    return _ORDER.index(type(annotation)), span


def _way_out(corners: Points, start: complex, way: complex) -> float:
    """Along a ray to where it last meets the convex ring of corners."""
    local = (corners - start) / way
    a, b = local[:-1], local[1:]
    meets = (a.imag * b.imag <= 0) & (a.imag != b.imag)
    a, b = a[meets], b[meets]
    return float(np.max(a.real + (b.real - a.real) * a.imag / (a.imag - b.imag), initial=0))


def _points(segment: Segment, tolerance: float) -> Points:
    return np.array([segment.start, segment.end]) if isinstance(segment, Line) else segment.sample(tolerance)


def _lines(strokes: Iterable[Stroke]) -> NDArray[Any]:
    runs = [_points(segment, 0.1) for stroke in strokes for segment in stroke.segments]
    if not runs:
        return np.array([], object)
    owners = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    return shapely.linestrings(as_xy(np.concatenate(runs)), indices=owners)


def _joined(strokes: Sequence[Stroke]) -> shapely.Geometry:
    return shapely.multilinestrings(_lines(strokes)) if strokes else _NOTHING


class _View:
    """The ink that is there before any annotation."""

    def __init__(self, view: Sequence[Mark], hull: shapely.Geometry) -> None:
        self._hull = hull
        arrows = [shapely.Polygon(as_xy(mark.corners)) for mark in view if isinstance(mark, Triangle)]
        cuts = [mark for mark in view if isinstance(mark, Stroke) and mark.pen == "heavy"]
        hatched = [mark.region for mark in view if isinstance(mark, Hatch)]
        self._drawing = shapely.STRtree([*_lines(mark for mark in view if isinstance(mark, Stroke)), *arrows, *hatched])
        self._kept_clear = np.array([*arrows, *_lines(cuts)], object)

    def option(self, marks: Sequence[Mark], rank: int) -> _Option:
        opened = [inner for mark in marks for inner in (mark.marks if isinstance(mark, Dimension) else [mark])]
        labels = [mark for mark in opened if isinstance(mark, Text | Sign)]
        rooms = [_room_for(label) for label in labels]
        strokes = [mark for mark in opened if isinstance(mark, Stroke) and mark.segments]
        lines, leader, bar = _joined(strokes), _joined([own for own in strokes if own.pen == "leader"]), _NOTHING
        first, redrawn, cost = marks[0], _NOTHING, _dislike(rank)
        if isinstance(first, Dimension) and first.kind in ("linear", "angular"):
            bar = _joined(strokes[:1]).buffer(1.0, quad_segs=1)
        elif isinstance(first, Dimension):
            label = redrawn_label(first)
            redrawn = _room_for(label, 0)
            cost += _STEEP * abs(math.sin(label.rotation)) * max(len(label.text) - 8, 0)
            cost += _REDRAWN * sum(redrawn.intersects(room) for room in rooms[1:])
            cost += _ON_THE_PART * redrawn.intersects(self._hull)
        elif isinstance(first, Stroke) and first.pen == "outline":  # the arrow of rotation
            bar = lines.buffer(6.0, quad_segs=1)
        if leader is not _NOTHING:
            leader = leader.buffer(0.4, quad_segs=1)  # two that run along each other are as bad as two that cross
            cost += _ON_THE_PART * shapely.intersects(self._hull, rooms).any()
        overlaps = self._drawing.query(rooms, "intersects").shape[1] if rooms else 0
        # A balloon's ring is its own, and a sign's stem ends on it.
        own = [
            _room_for(label, -0.3 if isinstance(label, Sign) else 0.2)
            for label in labels
            if not getattr(label, "halo", 0)
        ]
        overlaps += shapely.intersects(own, lines).sum() if own else 0
        cost += _OVERLAP * overlaps + _TANGLE * shapely.intersects(self._kept_clear, lines).sum()
        return _Option(marks, float(cost), shapely.union_all(rooms), lines, leader, bar, redrawn)


def _room_for(mark: Text | Sign, margin: float = 0.45) -> shapely.Geometry:
    if isinstance(mark, Sign):
        low, high = mark.low - margin * (1 + 1j), mark.high + margin * (1 + 1j)
        return shapely.box(low.real, low.imag, high.real, high.imag)
    if mark.halo:
        middle = sum(mark.corners) / 4
        return shapely.Point(middle.real, middle.imag).buffer(mark.halo + margin, quad_segs=3)
    turn = cmath.rect(margin, mark.rotation)
    return shapely.polygons(as_xy(np.array(mark.corners) + turn * np.array([-2.5 - 1j, 2.5 - 1j, 2.5 + 1j, -2.5 + 1j])))
