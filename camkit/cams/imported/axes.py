"""Where a drawn cam's axis is. Each likely point is weighed by the signs that the drawing gives of it."""

import math
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from camcore.arrays import Points, cross
from camcore.documents.drawn import Style
from camcore.geometry.segments import Line
from camkit.cams.imported.bores import Bore, Form
from camkit.cams.imported.dwells import dwell_about, dwells_of
from camkit.cams.imported.loops import GAP, NEAR, Loop, circle_through
from camkit.cams.imported.nesting import Nest, Seat, is_about, is_in_hull

TIED = 0.75  # of weight, within which two points are as likely
CLEAR = 2.0  # by which a point must lead to be beyond doubt
_MOST_TRIED = 40  # of each kind of point
_LEAST_DWELL = math.radians(60)  # that suggests an axis where no bore is
_LEAST_BASE = math.radians(30)  # likewise, of a base circle, where only the origin speaks against it
_LANKIEST = 6.0  # greatest radius over least, about an axis that has no bore
_FILLS = 0.985  # of the least radius: a circle as large as that is the base circle


class Sign(Enum):
    BORE = auto()
    DRIVE = auto()  # a keyway, a flat, a hexagon
    LARGEST = auto()
    DWELL = auto()
    GROOVE = auto()
    CIRCLES = auto()  # a hub, a rim, a base or a pitch circle
    BOLTS = auto()
    CROSS = auto()
    POINT = auto()
    ORIGIN = auto()


class Axis(NamedTuple):
    point: complex
    signs: dict[Sign, float]  # each with its weight
    seat: Seat
    bore: Loop | None
    is_off_bore: bool = False  # it lies in a hole but not at its centre, so it is only ever offered

    @property
    def weight(self) -> float:
        return sum(self.signs.values())


def bore_at(nest: Nest, seat: Seat, point: complex) -> Loop | None:
    """The innermost opening about the point. A base circle, a bolt circle or a hub with holes in it is none."""
    outer = seat.walls or seat.openings[-1:]
    if not outer:
        return None
    plainest = [wall.radii_about(point)[0] for wall in outer if wall.style == min(own.style for own in outer)]
    room = min(plainest) * (_FILLS if seat.walls else 0.8)
    found: list[tuple[Loop, Bore]] = []
    for loop in seat.openings:
        bore = nest.bore(loop)
        if not (bore and is_about(bore, point) and loop.style < Style.CHAIN and bore.radius < room):
            continue
        if bore.form.drives or not _carries_holes(nest, loop, point):
            found.append((loop, bore))
    if not found:
        return None
    found.sort(key=lambda pair: pair[0].style > Style.FILL)
    innermost, least = found[0]
    # A circle may be drawn within a shaped bore, or a pilot hole within a keyed one.
    shaped = (own for own, bore in found if bore.keyway or (not own.circle and bore.radius < 1.02 * least.radius))
    return next(shaped, innermost)


def _carries_holes(nest: Nest, loop: Loop, point: complex) -> bool:
    holes = [own.circle for own in nest.touching(loop.region) if own.circle and own.style < Style.CHAIN]
    radius = loop.size / 2
    reaches = [abs(hole.center - point) for hole in holes if hole.radius < radius]
    return any(NEAR < reach < radius - NEAR for reach in reaches) or sum(abs(r - radius) < NEAR for r in reaches) > 1


def axes_of(nest: Nest, outline: Loop) -> list[Axis]:
    """Of the part with that outline; the likeliest first."""
    scales = _Scales(nest, outline)
    points: list[complex] = []
    for point in scales.proposals():
        if all(abs(point - other) > NEAR for other in points):
            points.append(0j if abs(point) < GAP / 5 else point)
    axes = [axis for point in points if (axis := scales.weighed(point))]
    bored = [(bore.radius, axis) for axis in axes if axis.bore and (bore := nest.bore(axis.bore))]
    bored.sort(key=lambda pair: -pair[0])
    if len(bored) > 1 and bored[1][0] <= 0.75 * bored[0][0]:
        (radius, largest), others = bored[0], bored[1:]
        # Small holes near the edge are for pins, but a large one may well be there to save weight.
        most = min(0.55 * radius, 0.04 * outline.size)
        are_pins = all(size < most and _lankiness(outline, axis.point) > 3.5 for size, axis in others)
        largest.signs[Sign.LARGEST] = 2.0 if are_pins and _lankiness(outline, largest.point) < 2.5 else 1.0
    return _ranked(axes)


def _ranked(axes: Sequence[Axis]) -> list[Axis]:
    """A cam turns on its bore, even if that misses the centre of its base circle. That centre is then the rival."""
    ranked = sorted(axes, key=lambda axis: -axis.weight)
    proper = [own for own in ranked if not own.is_off_bore]
    missed = next((own for own in ranked if own.is_off_bore), None)
    if not (missed and proper) or (proper[0].bore and Sign.DWELL in proper[0].signs):
        return proper
    holder = next((own for own in proper if own.bore and own.bore.holds(missed.point)), None)
    first = holder if holder and missed is ranked[0] else proper[0]
    return [first, *(own for own in ranked if own is not first and (own is missed or not own.is_off_bore))]


def _lankiness(loop: Loop, point: complex) -> float:
    least, greatest = loop.radii_about(point)
    return greatest / max(least, GAP)


def _is_a_hole(nest: Nest, seat: Seat) -> bool:
    """Whether the walls are rather the bore and the hub of the disc round them."""
    if not seat.walls or not any(own.style is Style.SOLID and own.encloses(seat.walls[-1]) for own in seat.openings):
        return False
    return all(
        own.circle or (not nest.inside(own) and (bore := nest.bore(own)) and bore.form.drives) for own in seat.walls
    )


def _lines_over(nest: Nest, outline: Loop) -> Iterator[tuple[Line, Style]]:
    for strand in nest.strands:
        if strand.length > 0.03 * outline.size and not strand.is_curved and outline.region.intersects(strand.line):
            ends = strand.points[[0, -1]] if strand.is_straight else strand.points
            yield from ((Line(a, b), strand.style) for a, b in pairwise(ends.tolist()) if abs(b - a) > NEAR)


class _Scales:
    def __init__(self, nest: Nest, outline: Loop) -> None:
        self.nest, self.outline = nest, outline
        near = [loop for loop in nest.touching(outline.region) if loop not in nest.keyways]
        self.members = [own for own in near if own.area <= outline.area and outline.holds(own.centroid)][::-1]
        self.holes = [own.circle for own in nest.inside(outline) if own.circle]
        self.has_openings = any(nest.bore(own) and not nest.inside(own) for own in nest.inside(outline)[:_MOST_TRIED])
        self.lines = sorted(_lines_over(nest, outline), key=lambda own: (-own[1], -own[0].length))[: 2 * _MOST_TRIED]
        self.rings = [self._ring_about(center) for center in self._bolt_centers()]

    def proposals(self) -> Iterator[complex]:
        """The most exact first."""
        bores = (self.nest.bore(loop) for loop in self.members[: 10 * _MOST_TRIED] if loop is not self.outline)
        # Of concentric ones, the innermost is the likeliest to be exact.
        centers = {complex(np.round(bore.center / NEAR)): bore.center for bore in bores if bore}
        yield from list(centers.values())[:_MOST_TRIED]
        if self.outline.circle:
            yield self.outline.circle.center
        if is_in_hull(self.outline, 0j):
            yield 0j
        yield from [mark for mark in self.nest.marks if self.outline.holds(mark)][:_MOST_TRIED]
        yield from list(self._crossings())[:_MOST_TRIED]
        yield from self._bolt_centers()
        for loop in [own for own in dict.fromkeys([self.outline, *self.members]) if not own.circle][:4]:
            if loop.size > 0.25 * self.outline.size:
                yield from (dwell.center for dwell in dwells_of(loop, _LEAST_DWELL))
        if not self.has_openings and self.outline.holds(0j) and not self.outline.circle:
            yield from self._short_bases()

    def _short_bases(self) -> Iterator[complex]:
        """The origin may lie within a bare profile by chance."""
        if not dwell_about(self.outline, 0j).total:
            for dwell in dwells_of(self.outline, _LEAST_BASE):
                if self.outline.radii_about(dwell.center)[0] > _FILLS * dwell.radius:
                    yield dwell.center

    def _crossings(self) -> Iterator[complex]:
        """Of centre lines, of two plain lines that cross squarely and near their middles, or of a fan of lines."""
        for (one, first), (other, second) in combinations(self.lines, 2):
            u, v = one.end - one.start, other.end - other.start
            if abs(sine := cross(u, v)) > 0.999999 * abs(u * v):
                reach = 0.5 if min(first, second) > Style.FILL else 0.25
                s, t = cross(other.start - one.start, v) / sine, cross(other.start - one.start, u) / sine
                if max(abs(s - 0.5), abs(t - 0.5)) <= reach:
                    yield one.point(s)
        ends = np.array([end for line, _ in self.lines for end in (line.start, line.end)], complex)
        yield from ends[(np.abs(ends - ends[:, None]) < GAP).sum(axis=1) > 2].tolist()

    def _patterns(self) -> list[Points]:
        """The centres of each set of equal holes."""
        sets: dict[float, list[complex]] = {}
        for hole in self.holes:
            sets.setdefault(round(hole.radius, 2), []).append(hole.center)
        return [np.array(centers) for centers in sets.values() if len(centers) > 1]

    def _bolt_centers(self) -> Iterator[complex]:
        return (circle_through(centers)[0] for centers in self._patterns()[:_MOST_TRIED] if len(centers) > 2)

    def _ring_about(self, point: complex) -> Points:
        """The most equal holes that lie evenly round a point."""
        rings = [np.zeros(0, complex)]
        for centers in self._patterns():
            radii = np.abs(centers - point)
            for radius in np.unique(np.round(radii[radii > NEAR], 2))[:_MOST_TRIED]:
                ring = centers[np.abs(radii - radius) < NEAR]
                if len(ring) > 3 or (len(ring) > 1 and abs(ring.mean() - point) < NEAR):
                    rings.append(ring)
        return max(rings, key=len)

    def _is_crossed(self, point: complex) -> bool:
        ways = [line.tangent(0) for line, _ in self.lines if line.distance(point) < NEAR]
        return any(abs(cross(ways[0], way)) > 0.1 for way in ways[1:])

    def weighed(self, point: complex) -> Axis | None:
        """None for a point that cannot be the axis."""
        nest, is_origin = self.nest, abs(point) < GAP
        if not (self.outline.holds(point) or is_origin):
            return None
        seat = nest.seat(point, self.outline)
        opening = bore_at(nest, seat, point)
        if not opening and any(not is_about(bore, point) for own in seat.openings if (bore := nest.bore(own))):
            return self._off_bore(point, seat)
        if not opening and _is_a_hole(nest, seat):
            return None
        if not opening and not is_origin and _lankiness((seat.walls or [self.outline])[-1], point) > _LANKIEST:
            return None
        signs = self._of_the_walls(seat.walls, point, opening is not None)
        if opening and (bore := nest.bore(opening)):
            signs[Sign.BORE] = self._of_the_bore(bore)
            if bore.form.drives:
                signs[Sign.DRIVE] = 6.0 if bore.keyway else 3.0
        circles = [own.circle for own in seat.openings if own.circle and own is not opening]
        if circles and seat.walls:
            # A counterbore has a circle about it too, but a small one.
            signs[Sign.CIRCLES] = 3.0 if circles[-1].radius > 0.25 * self.outline.size else 1.0
        if bolts := len(self._ring_about(point)):
            signs[Sign.BOLTS] = 3.5 if bolts > 2 else 1.5
        # Holes have centre marks too, so where there are holes a mark says little.
        if self._is_crossed(point):
            signs[Sign.CROSS] = 1.5 if self.has_openings else 4.0
        if any(abs(mark - point) < NEAR for mark in nest.marks):
            signs[Sign.POINT] = 0.75 if self.has_openings else 2.5
        if is_origin and seat.walls:
            signs[Sign.ORIGIN] = 3.2 if signs or not self.has_openings else 1.0
        elif is_origin:
            signs[Sign.ORIGIN] = 0.5  # a disc is often drawn about its own centre
        return Axis(point, signs, seat, opening) if signs and (seat.walls or opening or Sign.BOLTS in signs) else None

    def _off_bore(self, point: complex, seat: Seat) -> Axis | None:
        """A point that lies in a hole, but not at its centre, counts only as the centre of a dwell."""
        if not (signs := self._of_the_walls(seat.walls, point, has_bore=False)):
            return None
        if self._is_crossed(point):
            signs[Sign.CROSS] = 1.5
        return Axis(point, signs, seat, None, is_off_bore=True)

    def _of_the_bore(self, bore: Bore) -> float:
        if any(len(ring) > 2 and np.abs(ring - bore.center).min() < NEAR for ring in self.rings):
            return 1.0  # it is for a bolt
        return (1.0 if bore.form is Form.SYMMETRIC else 2.0) + min(1.5, 20 * bore.radius / self.outline.size)

    def _of_the_walls(self, walls: Sequence[Loop], point: complex, has_bore: bool) -> dict[Sign, float]:
        signs = {}
        dwells = [dwell_about(wall, point) for wall in walls[-6:] if not wall.circle]
        if dwells and (dwell := max(dwells, key=lambda own: own.total)).total:
            if dwell.span > math.radians(300):  # a disc with a notch, which may yet be an eccentric
                signs[Sign.DWELL] = 2.5 if has_bore else 1.0
            else:
                is_high_and_low = dwell.total > dwell.span + math.radians(25)
                signs[Sign.DWELL] = 1.5 + min(2.5, dwell.total / (math.pi / 2)) + 0.75 * is_high_and_low
        if any(self.nest.width(inner, outer) for inner, outer in combinations(walls[-6:], 2)) and has_bore:
            signs[Sign.GROOVE] = 2.0
        return signs
