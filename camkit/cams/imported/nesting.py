"""How the contours of a drawing lie within one another, and which of them could bound a cam."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from camcore.documents.drawn import Style
from camkit.cams.imported.bores import Bore, Form, bore_of, keyed_by
from camkit.cams.imported.loops import GAP, NEAR, Loop, Strand

_MOST_PARTS = 40  # the largest things on a sheet; the rest are lettering and symbols
_HUBS = (Form.KEYED, Form.SQUARE, Form.HEXAGON)
_PARALLEL = 0.02  # of a groove's width


class Seat(NamedTuple):
    """The contours round one point, each list from the inside out."""

    openings: list[Loop]  # the bore, and circles and hubs about it
    walls: list[Loop]  # those that would move a follower


def groove_width(inner: Loop, outer: Loop) -> float | None:
    """None unless they keep one distance all round."""
    edges = inner.edges[:: max(1, len(inner.edges) // 24)]
    along = np.linspace(0.3, 0.7, 2) if len(edges) > 12 else np.linspace(0.05, 0.95, 10)
    points = np.array([edge.segment.point(t) for edge in edges for t in along.tolist()])
    widths = outer.distances(points)
    if np.ptp(widths) > _PARALLEL * widths.mean() + min(inner.sag + outer.sag, 0.1 * widths.mean()):
        return None
    if widths.min() < 10 * GAP or widths.mean() > 1.5 * inner.size:
        return None
    middle = complex(points[np.argsort(widths)[len(widths) // 2]])
    return min(edge.segment.distance(middle) for edge in outer.edges)


def is_boxy(loop: Loop) -> bool:
    """Like a frame, a title block or a side view: mostly lines that are square to one another."""
    is_long = (loop.arcs.sweeps == 0) & (loop.lengths > 0.01 * loop.length)
    ways = loop.chords[is_long] / loop.lengths[is_long]
    return bool(abs((ways**4 * loop.lengths[is_long]).sum()) > 0.65 * loop.length)


class Nest:
    """Only contours on `layer` may be a cam's walls; all may show its axis."""

    def __init__(self, loops: Sequence[Loop], strands: Sequence[Strand], marks: Sequence[complex], layer: str | None):
        self.strands, self.marks, self.layer = strands, marks, layer
        self.loops = sorted(loops, key=lambda loop: loop.area)
        self._tree = shapely.STRtree([loop.region for loop in self.loops])
        self._bores: dict[Loop, Bore | None] = {}
        self._inside: dict[Loop, list[Loop]] = {}
        self._widths: dict[tuple[Loop, Loop], float | None] = {}
        self._backdrops: dict[Loop, bool] = {}
        self.keyways: dict[Strand, Loop] = {}  # each that is drawn over a round bore, and that bore
        self._find_keyways()

    def _find_keyways(self) -> None:
        boxes = [loop for loop in self.loops if len(loop.edges) == 4]
        for box in (*boxes, *(strand for strand in self.strands if len(strand.edges) == 3)):
            for loop in () if box.arcs.sweeps.any() else self.touching(box.line):
                keyed = loop.circle and keyed_by(Bore(Form.ROUND, loop.circle.center, loop.circle.radius), box)
                if keyed and any(own.encloses(loop) and not is_boxy(own) for own in self.around(keyed.center)):
                    self._bores[loop], self.keyways[box] = keyed, loop
                    break

    def touching(self, geometry: object) -> list[Loop]:
        """Those that may meet it, from the smallest."""
        return [self.loops[n] for n in np.sort(self._tree.query(geometry)).tolist()]

    def around(self, point: complex) -> list[Loop]:
        near = self.touching(shapely.Point(point.real, point.imag))
        return [loop for loop in near if loop.holds(point) and loop not in self.keyways]

    def inside(self, outer: Loop) -> list[Loop]:
        """Those that it encloses, but for construction."""
        if outer not in self._inside:
            near = (own for own in self.touching(outer.region) if own.style < Style.CHAIN and own not in self.keyways)
            self._inside[outer] = [loop for loop in near if outer.encloses(loop)]
        return self._inside[outer]

    def bore(self, loop: Loop) -> Bore | None:
        if loop not in self._bores:
            is_whole = sum(gap.size for gap in loop.gaps) < 0.1 * loop.length
            self._bores[loop] = bore_of(loop) if is_whole else None
        return self._bores[loop]

    def width(self, inner: Loop, outer: Loop) -> float | None:
        """Of the groove that they would be."""
        if (inner, outer) not in self._widths:
            self._widths[inner, outer] = groove_width(inner, outer) if outer.encloses(inner) else None
        return self._widths[inner, outer]

    def is_frame(self, loop: Loop) -> bool:
        if not is_boxy(loop) and loop.square_share < 0.999:
            return False
        is_rectangle = len(loop.edges) == 4 and not loop.arcs.sweeps.any()
        if is_rectangle or (loop.square_share > 0.999 and len(loop.edges) < 40):
            # A square may be a cam, if it has a bore in its middle and nothing but holes.
            is_square = is_rectangle and np.ptp(loop.lengths) < NEAR
            bores = [self.bore(own) for own in self.inside(loop)[-_MOST_PARTS:]] if is_square else []
            if not (all(bores) and any(bore and is_about(bore, loop.centroid) for bore in bores)):
                return True
        return self._is_backdrop(loop)

    def _is_backdrop(self, loop: Loop) -> bool:
        """Whether a whole cam lies within it: a contour that is no bore, with an opening of its own."""
        if loop not in self._backdrops:
            # A yoke touches its cam, so that need not be enclosed.
            smaller = [own for own in self.touching(loop.region) if own.area < 0.95 * loop.area][-_MOST_PARTS:]
            solid = [own for own in smaller if own.style < Style.DASHED and loop.holds(own.centroid)]
            self._backdrops[loop] = any(map(self._is_camlike, solid))
        return self._backdrops[loop]

    def _is_camlike(self, loop: Loop) -> bool:
        if circle := loop.circle:
            bores = [self.bore(own) for own in self.inside(loop)[-_MOST_PARTS:]]
            return bool(bores) and all(not own or abs(own.center - circle.center) > NEAR for own in bores)
        bore = self.bore(loop)
        if is_boxy(loop) or (bore and bore.form.drives):
            return False
        return bool(self.inside(loop)) or (not bore and len(loop.edges) > 3 and loop.is_curved)

    def parts(self) -> list[Loop]:
        """The outline of each thing on the sheet, from the largest."""
        found: list[Loop] = []
        for loop in self.loops[::-1]:
            if not loop.is_on(self.layer) or loop in self.keyways or self.is_frame(loop):
                continue
            if loop.style > Style.FILL and self._is_backdrop(loop):
                continue
            if not any(outer.holds(loop.centroid) and _mostly_in(loop, outer) for outer in found):
                found.append(loop)
            if len(found) == _MOST_PARTS:
                break
        return found

    def seat(self, point: complex, outline: Loop | None = None) -> Seat:
        """`outline` counts as round the point if that lies in one of its hollows, such as a slot for the shaft."""
        loops = self.around(point)
        if outline and outline not in loops and is_in_hull(outline, point):
            loops = sorted([*loops, outline], key=lambda loop: loop.area)
        openings: list[Loop] = []
        walls: list[Loop] = []
        for loop in loops[::-1]:
            if self._is_opening(loop, point, openings, walls):
                openings.append(loop)
            elif loop.is_on(self.layer) and not self.is_frame(loop):
                walls.append(loop)
        walls = [wall for wall in walls if wall is walls[0] or wall.distances(point) > NEAR]
        walls = [wall for wall in walls if not (wall.circle and any(_lends_arc(wall, other) for other in walls))]
        return Seat(openings[::-1], walls[::-1])

    def _is_opening(self, loop: Loop, point: complex, openings: list[Loop], walls: list[Loop]) -> bool:
        """`openings` and `walls` lie farther out."""
        if not (loop.circle or walls or openings) or not (bore := self.bore(loop)):
            return False
        is_centred = is_about(bore, point)
        if is_centred and loop.circle:
            return True
        if any(self.width(loop, wall) for wall in walls):
            return False
        holders = [wall for wall in walls if wall.area > 1.2 * loop.area]
        peers = [wall for wall in holders if wall.style <= max(loop.style, Style.FILL)]
        is_empty = not self.inside(loop)
        if is_centred and bore.form.drives:
            # With a bore of its own it is a hub, unless a cam may have that shape: a star, or a disc with a flat.
            return bool(holders or openings) if is_empty else bool(peers) and bore.form in _HUBS
        return is_empty and any(wall.encloses(loop) for wall in peers)


def is_about(bore: Bore, point: complex) -> bool:
    return abs(bore.center - point) < NEAR


def is_in_hull(loop: Strand, point: complex) -> bool:
    return bool(shapely.contains_xy(loop.line.convex_hull, point.real, point.imag))


def _mostly_in(loop: Loop, outer: Loop) -> bool:
    """Or across it, as a roller on the profile is, or a second cam on the same shaft."""
    probes = loop.probes(12)
    return bool(shapely.intersects_xy(outer.region, probes.real, probes.imag).any()) or loop.area > 0.3 * outer.area


def _lends_arc(circle: Loop, other: Loop) -> bool:
    """Whether it is the whole circle of one of the other's arcs."""
    return not other.circle and bool((other.distances(circle.probes(72)) < NEAR + other.sag).mean() > 0.07)
