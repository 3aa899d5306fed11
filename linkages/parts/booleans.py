"""Exact unions and differences of contours of lines and arcs, and fillets where they meet.

The method is boundary evaluation. Every edge is split wherever another meets it. A piece belongs to the result if there
is metal on just one side of it, and is turned to have that on its left. The pieces are then chained end to start.
Lengths are mm.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from camcore.geometry.contour import Contour
from camcore.geometry.offset import intersections
from camcore.geometry.segments import Arc, Circular, Line

_SAME = 1e-6  # mm; points closer than this are one
_BESIDE = 1e-8  # mm; a probe on each side of an edge stands this far off
_LEAST_TURN = 0.01  # rad; a corner that turns less takes no fillet
_LEAST_EDGE = 0.01  # mm that a fillet must leave of each edge


class ShapeError(ValueError):
    """The shapes do not make one piece, or a fillet does not fit."""


def combined(solids: Sequence[Contour], hollows: Sequence[Contour] = ()) -> Contour:
    """The outer edge of the solids, less hollows that open to the outside. A closed hole is left out."""
    metal, cuts = [*map(_Shape, solids)], [*map(_Shape, hollows)]

    def inside(point: complex) -> bool:
        return any(own.contains(point) for own in metal) and not any(own.contains(point) for own in cuts)

    loops = _edged([*metal, *cuts], inside)
    if len(loops) != 1:
        raise ShapeError
    return loops[0]


def common(first: Contour, second: Contour, hollows: Sequence[Contour] = ()) -> list[Contour]:
    """The outer edge of each piece that lies within both, and in none of the hollows."""
    one, other, *cuts = map(_Shape, [first, second, *hollows])

    def inside(point: complex) -> bool:
        return one.contains(point) and other.contains(point) and not any(own.contains(point) for own in cuts)

    return _edged([one, other, *cuts], inside)


class _Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def round(cls, edge: Circular) -> "_Box":
        """With room for all that counts as lying on it. That of an arc holds its whole circle."""
        if isinstance(edge, Arc):
            a, b, room = edge.center, edge.center, abs(edge.radius) + 10 * _SAME
        else:
            a, b, room = edge.start, edge.end, 10 * _SAME
        (left, right), (bottom, top) = sorted((a.real, b.real)), sorted((a.imag, b.imag))
        return cls(left - room, bottom - room, right + room, top + room)

    def overlaps(self, other: "_Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.bottom < other.top and other.bottom < self.top
        )


class _Shape:
    """A contour with boxes round it and round its edges, which answer most questions."""

    def __init__(self, contour: Contour) -> None:
        self.contour, self.edges = contour, [(edge, _Box.round(edge)) for edge in contour.circular]
        lefts, bottoms, rights, tops = zip(*(box for _, box in self.edges), strict=True)
        self.box = _Box(min(lefts), min(bottoms), max(rights), max(tops))

    def contains(self, point: complex) -> bool:
        left, bottom, right, top = self.box
        return left < point.real < right and bottom < point.imag < top and self.contour.contains(point)


def _edged(shapes: Sequence[_Shape], inside: Callable[[complex], bool]) -> list[Contour]:
    kept: list[Circular] = []
    places: list[tuple[complex, complex]] = []  # the middle and the start of each
    for shape in shapes:
        others = [edge for other in shapes if other.contour is not shape.contour for edge in other.edges]
        for whole, box in shape.edges:
            for piece in _split(whole, [other for other, around in others if box.overlaps(around)]):
                middle, left = piece.point(0.5), 1j * piece.tangent(0.5) * _BESIDE
                metal_on_left, metal_on_right = inside(middle + left), inside(middle - left)
                if metal_on_left == metal_on_right:
                    continue
                edge = piece if metal_on_left else piece.reversed()
                start = edge.start
                # Two shapes may share a stretch of edge.
                if not any(abs(a - middle) + abs(b - start) < _SAME for a, b in places):
                    kept.append(edge)
                    places.append((middle, start))
    return [loop for loop in _loops(kept) if loop.area > _SAME]


def _split(edge: Circular, others: Sequence[Circular]) -> list[Circular]:
    """Wherever another edge crosses it, touches it or starts on it."""
    points = [other.start for other in others]
    for other in others:
        meets = intersections(edge, other)
        if len(meets) == 2 and abs(meets[0] - meets[1]) < 100 * _SAME:  # they only touch
            meets = [(meets[0] + meets[1]) / 2]
        points += [point for point in meets if other.distance(point) < _SAME]
    step, cuts = _SAME / edge.length, [0.0]
    for t in sorted(edge.parameter_of(point) for point in points if edge.distance(point) < _SAME):
        if cuts[-1] + step < t < 1 - step:
            cuts.append(t)
    return [edge.between(first, last) for first, last in pairwise([*cuts, 1.0])]


def _loops(pieces: list[Circular]) -> list[Contour]:
    """Chained end to start. An outer edge runs ccw, and so has a positive area; that of a hole runs cw."""
    loops = []
    while pieces:
        chain = [pieces.pop(0)]
        while abs((end := chain[-1].end) - chain[0].start) > 10 * _SAME:
            gaps = [abs(piece.start - end) for piece in pieces]
            if (least := min(gaps, default=math.inf)) > 10 * _SAME:
                raise ShapeError
            chain[-1:] = _joined(chain[-1], pieces.pop(gaps.index(least)))
        if len(chain) > 1 and len(wrapped := _joined(chain[-1], chain[0])) == 1:
            chain = [*wrapped, *chain[1:-1]]
        loops.append(Contour(tuple(chain)))
    return loops


def _joined(a: Circular, b: Circular) -> list[Circular]:
    """Two neighbours, as one if they lie on one line or circle."""
    if isinstance(a, Line) and isinstance(b, Line) and abs(a.tangent(0) - b.tangent(0)) < 1e-9:
        return [Line(a.start, b.end)]
    if isinstance(a, Arc) and isinstance(b, Arc) and abs(a.center - b.center) < 1e-9 and a.turn == b.turn:
        return [Arc(a.center, a.radius, a.angle, a.sweep + b.sweep)]
    return [a, b]


def filleted(
    contour: Contour, radius: float, wanted: Callable[[complex], bool], shrink: bool
) -> tuple[Contour, list[Arc]]:
    """With the wanted hollow corners rounded. One that has no room is refused or, with `shrink`, made smaller."""
    if not radius:
        return contour, []
    edges: list[Circular] = list(contour.circular)
    sizes = [radius, radius / 2, radius / 4] if shrink else [radius]
    fillets: dict[int, Arc] = {}  # by the edge that follows each
    for n in range(len(edges)):
        before, after = edges[n - 1], edges[n]
        is_hollow = cmath.phase(after.tangent(0) / before.tangent(1)) <= -_LEAST_TURN
        if not (is_hollow and wanted(after.start)):
            continue
        fitted = next(filter(None, (_fillet(before, after, size) for size in sizes)), None)
        if fitted:
            edges[n - 1], fillets[n], edges[n] = fitted
        elif not shrink:
            raise ShapeError
    chain: list[Circular] = []
    for n, edge in enumerate(edges):
        if n in fillets:
            chain.append(fillets[n])
        chain.append(edge)
    return Contour(tuple(chain)), list(fillets.values())


def _fillet(before: Circular, after: Circular, radius: float) -> tuple[Circular, Arc, Circular] | None:
    """The two edges cut back, and the fillet between them; None if it has no room.

    Its centre lies one radius outside both edges, so where their offsets meet. It touches each at the centre's foot.
    """
    guides = before.offset(radius), after.offset(radius)
    if any(isinstance(guide, Arc) and guide.radius <= 0 for guide in guides):
        return None
    for center in sorted(intersections(*guides), key=lambda point: abs(point - after.start)):
        last, first = before.parameter_of(center), after.parameter_of(center)
        if _LEAST_EDGE < last * before.length < before.length and 0 < first * after.length < after.length - _LEAST_EDGE:
            arc = Arc.through(center, before.point(last), after.point(first), -1)
            if abs(arc.sweep) < math.pi:
                return before.between(0, last), arc, after.between(first, 1)
    return None


def rectangle(start: complex, end: complex, width: float, end_width: float | None = None) -> Contour:
    """Along a centre line; with an `end_width` it tapers."""
    left = 0.5j * (end - start) / abs(end - start)
    near, far = left * width, left * (end_width or width)
    return Contour.polygon([start - near, end - far, end + far, start + near])


def stadium(start: complex, end: complex, width: float) -> Contour:
    """A slot with round ends about those two points."""
    left = 0.5j * width * (end - start) / abs(end - start)
    ends = Arc(end, width / 2, cmath.phase(-left), math.pi), Arc(start, width / 2, cmath.phase(left), math.pi)
    return Contour((Line(start - left, end - left), ends[0], Line(end + left, start + left), ends[1]))


def bow(start: complex, end: complex, sag: float) -> Arc:
    """The arc between two points whose middle lies `sag` to the left.

    With h half the chord, the intersecting chords theorem gives its radius as (h² + sag²) / (2·sag).
    """
    half, way = abs(end - start) / 2, (end - start) / abs(end - start)
    center = (start + end) / 2 + 1j * way * (sag**2 - half**2) / (2 * sag)
    return Arc.through(center, start, end, turn=-sag)
