"""Exact unions and differences of contours of lines and arcs, and fillets where they meet."""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from camcore.arrays import cross
from camcore.geometry.contour import Contour
from camcore.geometry.offset import intersections
from camcore.geometry.segments import Arc, Circular, Line

_SAME = 1e-6  # mm
_BESIDE = 1e-8  # mm; a probe on each side of an edge stands this far off


class ShapeError(ValueError):
    """The shapes do not make one piece, or a fillet does not fit."""


def combined(solids: Sequence[Contour], hollows: Sequence[Contour] = ()) -> Contour:
    """The outer edge of the solids, less hollows that open to the outside."""

    def inside(point: complex) -> bool:
        return any(c.contains(point) for c in solids) and not any(c.contains(point) for c in hollows)

    shapes = [*solids, *hollows]
    kept: list[Circular] = []
    for shape in shapes:
        others = [edge for other in shapes if other is not shape for edge in other.circular]
        for piece in (piece for edge in shape.circular for piece in _split(edge, others)):
            middle, left = piece.point(0.5), 1j * piece.tangent(0.5) * _BESIDE
            if (on_left := inside(middle + left)) != inside(middle - left):
                piece = piece if on_left else piece.reversed()
                if not any(abs(k.point(0.5) - middle) + abs(k.start - piece.start) < _SAME for k in kept):
                    kept.append(piece)
    loops = [loop for loop in _loops(kept) if loop.area > _SAME]
    if len(loops) != 1:
        raise ShapeError
    return loops[0]


def _split(edge: Circular, others: Sequence[Circular]) -> list[Circular]:
    points = [other.start for other in others]
    for other in others:
        meets = intersections(edge, other)
        if len(meets) == 2 and abs(meets[0] - meets[1]) < 100 * _SAME:  # they only touch
            meets = [(meets[0] + meets[1]) / 2]
        points += [point for point in meets if other.distance(point) < _SAME]
    step, shares = _SAME / edge.length, [0.0]
    for share in sorted(edge.share_of(point) for point in points if edge.distance(point) < _SAME):
        if shares[-1] + step < share < 1 - step:
            shares.append(share)
    return [edge.between(first, last) for first, last in pairwise([*shares, 1.0])]


def _loops(pieces: list[Circular]) -> list[Contour]:
    loops = []
    while pieces:
        chain = [pieces.pop(0)]
        while abs(chain[-1].end - chain[0].start) > 10 * _SAME:
            following = min(pieces, key=lambda piece: abs(piece.start - chain[-1].end), default=None)
            if following is None or abs(following.start - chain[-1].end) > 10 * _SAME:
                raise ShapeError
            pieces.remove(following)
            chain[-1:] = _joined(chain[-1], following)
        if len(chain) > 1 and len(wrapped := _joined(chain[-1], chain[0])) == 1:
            chain = [*wrapped, *chain[1:-1]]
        loops.append(Contour(tuple(chain)))
    return loops


def _joined(a: Circular, b: Circular) -> list[Circular]:
    if isinstance(a, Line) and isinstance(b, Line) and abs(a.tangent(0) - b.tangent(0)) < 1e-9:
        return [Line(a.start, b.end)]
    if isinstance(a, Arc) and isinstance(b, Arc) and abs(a.center - b.center) < 1e-9 and a.turn == b.turn:
        return [Arc(a.center, a.radius, a.angle, a.sweep + b.sweep)]
    return [a, b]


def filleted(
    contour: Contour, radius: float, wanted: Callable[[complex], bool], shrink: bool
) -> tuple[Contour, list[Arc]]:
    """With the wanted hollow corners rounded. One that has no room is refused or, with `shrink`, made smaller."""
    edges: list[Circular] = list(contour.circular)
    fillets: dict[int, Arc] = {}
    for n in range(len(edges) if radius else 0):
        before, after = edges[n - 1], edges[n]
        if cmath.phase(after.tangent(0) / before.tangent(1)) > -0.01 or not wanted(after.start):
            continue
        for size in (radius, radius / 2, radius / 4) if shrink else (radius,):
            if fitted := _fillet(before, after, size):
                edges[n - 1], fillets[n], edges[n] = fitted
                break
        else:
            if not shrink:
                raise ShapeError
    chain = [piece for n, edge in enumerate(edges) for piece in ([fillets[n], edge] if n in fillets else [edge])]
    return Contour(tuple(chain)), list(fillets.values())


def _fillet(before: Circular, after: Circular, radius: float) -> tuple[Circular, Arc, Circular] | None:
    guides = before.offset(radius), after.offset(radius)
    if any(isinstance(guide, Arc) and guide.radius <= 0 for guide in guides):
        return None
    for center in sorted(intersections(*guides), key=lambda point: abs(point - after.start)):
        last, first = before.share_of(center), after.share_of(center)
        if 0.01 < last * before.length < before.length and 0 < first * after.length < after.length - 0.01:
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
    """The arc between two points whose middle lies `sag` to the left."""
    half, way = abs(end - start) / 2, (end - start) / abs(end - start)
    center = (start + end) / 2 + 1j * way * (sag**2 - half**2) / (2 * sag)
    return Arc.through(center, start, end, -cross(way, 1j * way * sag))
