"""Finds the cam among the loops of a drawing: its profile or grooves, its axis, and its bore."""

import cmath
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from camcore.documents.drawn import Edge
from camcore.errors import DesignError, choices
from camcore.footprints import polygon
from camcore.geometry.segments import Arc, Circular, Line
from camcore.standards.keyways import Keyway
from camcore.units import FILE_UNITS, LONGEST, figures, number
from camkit.cams.imported.chaining import GAP, Loop, Opening, chain
from camkit.schema.imported import ImportedCam
from exports.readers.drawing import read_drawing

_ASK = "Name the cam's layer with --layer, or its axis with --center X,Y (in a design file: cam.layer, cam.center)."


class Assumed(NamedTuple):
    """What a drawing does not say."""

    millimetres: bool = False
    axis_at_origin: bool = False  # for want of a bore
    largest_hole_as_bore: complex | None = None  # its centre, in the file's coordinates


class Found(NamedTuple):
    """About the axis, in mm."""

    walls: Mapping[str, list[Loop]]  # by the motion's name: a profile, or a groove's inner and outer wall
    rim: float | None = None
    bore: float | None = None
    keyway: Keyway | None = None
    holes: Sequence[Arc] = ()
    assumed: Assumed = Assumed()
    unit: float = 1.0  # mm in one of the file's lengths


def _circle(loop: Loop) -> Arc | None:
    """The circle that a loop is, but for a keyway or a flat."""
    segments = loop.contour.circular
    arcs = [s for s in segments if isinstance(s, Arc)]
    if arcs and len(segments) < 40:
        main = max(arcs, key=lambda arc: arc.length)
        same = [a for a in arcs if abs(a.center - main.center) + abs(a.radius - main.radius) < 2 * GAP]
        others = [s for s in segments if s not in same]
        is_notch = all(isinstance(s, Line) or s.radius < main.radius / 4 for s in others)
        return Arc(main.center, main.radius, 0.0, math.tau) if is_notch and sum(a.sweep for a in same) > 4.4 else None
    if arcs or len(segments) < 16:
        return None
    points = np.array([s.start for s in segments])
    x, y, c = np.linalg.lstsq(
        np.column_stack([2 * points.real, 2 * points.imag, np.ones(len(points))]), np.abs(points) ** 2
    )[0]
    radii = np.abs(points - complex(x, y))
    return Arc(complex(x, y), math.sqrt(c + x * x + y * y), 0.0, math.tau) if np.ptp(radii) < 2 * GAP else None


def _is_frame(loop: Loop) -> bool:
    """Square with the sheet, as frames, title blocks and sections are."""
    return all(
        isinstance(s, Line) and min(abs((s.end - s.start).real), abs((s.end - s.start).imag)) < GAP
        for s in loop.contour.segments
    )


def _likeness(loop: Loop) -> tuple[float, float, complex]:
    """Equal for copies of one loop. Only short ones, such as holes, come several times in different places."""
    place = complex(np.round(loop.contour.moments.first, 0)) if len(loop.edges) < 40 else 0j
    return round(loop.contour.area, 3), round(loop.length, 3), place


class Finder:
    def __init__(self, path: Path, table: ImportedCam) -> None:
        self.path, drawing = path, read_drawing(path)
        self.unit = FILE_UNITS[table.file_units] if table.file_units else drawing.unit or 1.0
        self.assumed = Assumed(millimetres=not (table.file_units or drawing.unit))
        edges = [
            edge._replace(segment=edge.segment.placed(self.unit)) if self.unit != 1 else edge for edge in drawing.edges
        ]
        if not edges:
            raise DesignError(f"{path}: has no lines, arcs or curves in its model space. Export the cam's outline.")
        if not (np.abs([edge.segment.start for edge in edges]) < 100 * LONGEST).all():
            raise DesignError(f"{path}: has a point that is not finite, or is past {100 * LONGEST:,.0f} mm.")
        layers: dict[str, list[Edge]] = {}
        for edge in edges:
            layers.setdefault(edge.layer.casefold(), []).append(edge)
        self.layer = table.layer and table.layer.casefold()
        if self.layer and self.layer not in layers:
            raise DesignError(f'{path}: has no layer "{table.layer}". {choices(self.layer, {e.layer for e in edges})}')
        self.center = None if table.center is None else complex(*table.center) * self.unit
        self._sort([chain(own) for own in layers.values()])
        if not self.shaped and not self.layer and len(layers) > 1:  # a profile may run over several layers
            self._sort([chain(edges)])

    def _sort(self, chained: Sequence[tuple[list[Loop], list[Opening]]]) -> None:
        """Into round loops, and others that may be the cam. Of a loop and its copies, the chosen layer's is kept."""
        every = sorted((loop for own, _ in chained for loop in own), key=self._is_chosen)
        loops = {_likeness(loop): loop for loop in every}
        self.openings = [opening for _, own in chained for opening in own if opening.curved]
        self.rounds = {loop: circle for loop in loops.values() if (circle := _circle(loop))}
        self.shaped = [
            loop for loop in loops.values() if loop not in self.rounds and not _is_frame(loop) and self._is_chosen(loop)
        ]
        self.regions = {loop: polygon(loop.contour, 0.01) for loop in self.shaped}

    def _is_chosen(self, loop: Loop) -> bool:
        return not self.layer or loop.layer.casefold() == self.layer

    def _where(self, point: complex) -> str:
        return f"[{number(point.real / self.unit)}, {number(point.imag / self.unit)}]"

    def _holds(self, loop: Loop, point: complex) -> bool:
        if loop not in self.regions:
            self.regions[loop] = polygon(loop.contour, 0.01)
        return bool(self.regions[loop].distance(shapely.Point(point.real, point.imag)) < 0.011)

    def _refuse_gaps(self, least_length: float) -> None:
        if gaps := [
            opening
            for opening in self.openings
            if opening.length > least_length and (opening.size < opening.length / 4 or not least_length)
        ]:
            _, at, size, _ = min(gaps, key=lambda opening: (-round(opening.length), opening.size))
            raise DesignError(
                f"{self.path}: the contour is open: there is a gap of {figures(size, 3)} mm at {self._where(at)}. "
                "Close it in the drawing; gaps up to 0.001 mm are closed here."
            )

    def find(self) -> Found:
        if not self.shaped:
            self._refuse_gaps(0.0)
            discs = sorted(filter(self._is_chosen, self.rounds), key=lambda loop: -loop.length)
            if not discs:
                raise DesignError(f"{self.path}: has no closed contour that could be a cam. {_ASK}")
            self.shaped = [discs[0]]  # a round cam is an eccentric
            del self.rounds[discs[0]]
        axis = self.center if self.center is not None else self._axis()
        around = sorted((loop for loop in self.shaped if self._holds(loop, axis)), key=lambda loop: loop.contour.area)
        self._refuse_gaps(0.3 * max(loop.length for loop in around or self.shaped))
        if not around:
            raise DesignError(
                f"{self.path}: the axis {self._where(axis)} lies outside the profile. Give a --center inside it."
            )
        moved = [Loop([e._replace(segment=_about(e.segment.placed(1, -axis))) for e in loop.edges]) for loop in around]
        rim, bore, keyway, holes = None, None, None, []
        for loop, circle in sorted(self.rounds.items(), key=lambda entry: -entry[1].radius):
            own = circle.placed(1, -axis)
            inside = circle.radius < around[0].length / math.tau and self._holds(around[0], circle.center)
            if abs(own.center) > 2 * GAP:
                if inside:
                    holes.append(own)
            elif inside:
                bore, keyway = round(2 * own.radius, 6), _keyway(loop, circle)
            elif circle.radius > np.abs(moved[-1].contour.points(0.01)).max():
                rim = own.radius
        return Found(self._walls(moved), rim, bore, keyway, holes, self.assumed, self.unit)

    def _axis(self) -> complex:
        """The bore's centre. Dwells are concentric with it, and it has the keyway, if there is one."""
        bores = [
            (loop, bore, circle)
            for loop in self.shaped
            for bore, circle in self.rounds.items()
            if bore.length < loop.length and self._holds(loop, circle.center)
        ]
        if not bores:
            if any(self._holds(loop, 0j) for loop in self.shaped):
                self.assumed = self.assumed._replace(axis_at_origin=True)
                return 0j
            self._refuse_gaps(0.3 * max(loop.length for loop in self.shaped))
            raise DesignError(
                f"{self.path}: has no bore, and its origin lies outside the profile. Give the axis with --center X,Y."
            )
        outermost = max((loop for loop, _, _ in bores), key=lambda loop: loop.contour.area)
        if not all(self._holds(outermost, circle.center) for _, _, circle in bores):
            raise DesignError(f"{self.path}: shows more than one cam. {_ASK}")
        centers = {
            loop: np.array([s.center for s in loop.contour.segments if isinstance(s, Arc)] or [np.inf])
            for loop in self.shaped
        }
        ranked = []
        for n, (loop, bore, circle) in enumerate(bores):
            is_keyed = len(bore.edges) < 16 and not bore.contour.as_circle and _keyway(bore, circle) is not None
            has_dwells = np.abs(centers[loop] - circle.center).min() < 0.01
            ranked.append(((is_keyed, has_dwells, abs(circle.center) < GAP), circle.radius, n))
        (evidence, radius, best), *others = sorted(ranked, reverse=True)
        axis = bores[best][2].center
        for own_evidence, size, n in others:
            rival = bores[n][2].center
            if own_evidence == evidence and size > 0.75 * radius and abs(rival - axis) > 2 * GAP:
                raise DesignError(
                    f"{self.path}: the bore may be the hole at {self._where(axis)} or that at {self._where(rival)}. "
                    "Give the axis with --center X,Y."
                )
        if not any(evidence) and any(abs(circle.center - axis) > 2 * GAP for _, _, circle in bores):
            self.assumed = self.assumed._replace(largest_hole_as_bore=axis / self.unit)
        return axis

    def _walls(self, loops: list[Loop]) -> dict[str, list[Loop]]:
        """Two loops that keep one distance all round are a groove."""
        if len(loops) == 1:
            return {"follower": loops}
        rest, grooves = list(loops), []
        while rest:
            inner = rest.pop(0)
            if outer := next((loop for loop in rest if groove_width(inner, loop)), None):
                rest.remove(outer)
                grooves.append([inner, outer])
            elif rest or not grooves:
                layers = ", ".join(sorted({loop.layer for loop in loops}))
                raise DesignError(
                    f"{self.path}: {len(loops)} contours lie round the axis, on layers {layers}. Keep one, or name its "
                    f"--layer."
                )
        names = [inner.layer[7:] if inner.layer.upper().startswith("GROOVE-") else "" for inner, _ in grooves]
        if len(set(names)) < len(names) or not all(
            name.replace("-", "_").isidentifier() or name.isdigit() for name in names
        ):
            names = [f"groove-{n + 1}" for n in range(len(grooves))] if grooves[1:] else ["follower"]
        return dict(zip(names, grooves, strict=True))


def groove_width(inner: Loop, outer: Loop) -> float | None:
    edges = inner.edges[:: max(1, len(inner.edges) // 24)]
    points = np.array([edge.segment.point(t) for edge in edges for t in (0.3, 0.7)])
    ring = outer.contour.points(1e-3)
    widths = shapely.distance(
        shapely.points(points.real, points.imag), shapely.LinearRing(np.column_stack([ring.real, ring.imag]))
    )
    if np.ptp(widths) > 0.02 * widths.mean() or widths.min() < 10 * GAP:
        return None
    middle = complex(points[np.argsort(widths)[len(widths) // 2]])
    return min(edge.segment.distance(middle) for edge in outer.edges)


def _about(segment: Circular) -> Circular:
    """An arc about the axis but for rounding is a dwell."""
    if isinstance(segment, Arc) and abs(segment.center) < GAP / 5:
        return Arc(0j, segment.radius, segment.angle, segment.sweep)
    return segment


def _keyway(loop: Loop, circle: Arc) -> Keyway | None:
    lines = [s.placed(1, -circle.center) for s in loop.contour.segments if isinstance(s, Line)]
    if len(lines) != 3:
        return None
    top = max(lines, key=lambda line: abs(line.point(0.5)))
    depth = abs(top.point(0.5)) - circle.radius
    return Keyway(round(2 * circle.radius, 6), round(top.length, 6), round(depth, 6), cmath.phase(top.point(0.5)))
