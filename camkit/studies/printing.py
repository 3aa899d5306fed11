"""The [printing] table: each part with the printer's allowance, and the places for its label and timing mark."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from camcore.arrays import Points, as_xy
from camcore.documents.model import Engraving, Label
from camcore.errors import DesignError
from camcore.footprints import polygon, slices
from camcore.geometry.biarcs import all_as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.offset import OffsetError, offset
from camcore.part import Groove, Part, Prism
from camcore.roots import boundary
from camkit.cams.barrel.walls import keeps_its_walls
from camkit.schema.design import Design
from camkit.studies.study import ARC_TOLERANCE, Study

_DEPTH = 0.4  # mm, two layers
_MARGIN = 0.5  # mm between an engraving and any edge, or any hollow under it
_LETTERS = (6.0, 5.0, 4.0, 3.0, 2.5, 2.0)  # mm; a nozzle draws none smaller
_MARKS = (4.0, 3.0, 2.0, 1.5, 1.0)  # mm
_LETTER_WIDTH = 0.85  # of its height
_KINK = 0.002  # rad
_WAYS = np.exp(1j * np.radians([0, 90, *range(15, 90, 15), *range(-75, 0, 15)]))  # of a label, the best first
_ON_A_BOX = np.array(
    [-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j, 1j, -1j, 0.5 + 1j, -0.5 - 1j, 0.5 - 1j, -0.5 + 1j]
)  # corners first


class Print(NamedTuple):
    part: Part
    tolerance: float  # that is left for the mesh
    engravings: tuple[Engraving, ...]


@dataclass(frozen=True, eq=False)
class PrintingStudy(Study):
    design: Design
    prints: Mapping[str, Print]  # by the stem of the file
    unlabelled: Sequence[str]
    unmarked: Sequence[str]


def study(earlier: Sequence[Study]) -> PrintingStudy:
    design: Any = earlier[0].design
    table, prints, unlabelled, unmarked = design.printing, {}, [], []
    tolerance = (design.output.tolerance or ARC_TOLERANCE) / (2 if table.allowance else 1)
    pieces = [piece for own in earlier for piece in own.workpieces() if piece.is_whole and piece.is_printed]
    parts = [piece.part for piece in pieces]
    if table.allowance:
        parts = [_with_allowance(part, table.allowance) for part in _of_arcs(parts, tolerance)]
    for piece, part in zip(pieces, parts, strict=True):
        faces, engravings = list(_free_faces(part, table.engraving or _DEPTH)), []
        if table.timing_mark and piece.stem.startswith("cam"):
            if mark := next(filter(None, (face.timing_mark() for face in faces)), None):
                engravings.append(mark)
            else:
                unmarked.append(part.name)
        if text := _label(design, piece.stem):
            labels = (face.label(text, height, engravings) for height in _LETTERS for face in faces)
            if label := next(filter(None, labels), None):
                engravings.append(label)
            else:
                unlabelled.append(part.name)
        prints[piece.stem] = Print(part, tolerance, tuple(engravings))
    return PrintingStudy(design, prints, unlabelled, unmarked)


def _label(design: Any, stem: str) -> str:
    if design.printing.label is not True:
        return design.printing.label or ""
    number, revision = map(str, (design.drawing.number, design.drawing.revision) if design.drawing else ("", ""))
    name = (number or design.name or design.kind) if stem in ("cam", "part") else stem.rpartition("/")[2]
    return f"{name} {revision}".strip()


def _with_allowance(part: Part, allowance: float) -> Part:
    if thinned := _thinned(part, allowance):
        return thinned
    most = boundary(lambda own: _thinned(part, own) is not None, 0.0, allowance, 0.002)
    raise DesignError(
        f"printing.allowance = {part.units.value(allowance)} eats through a wall or a radius of {part.name}. Use up to "
        f"{part.units.at_most(most)}."
    )


def _of_arcs(parts: Sequence[Part], tolerance: float) -> list[Part]:
    walls = [wall for part in parts for prism in (*part.blocks, *part.cuts) for wall in prism.contours]
    arcs = {wall: fit.contour for wall, fit in zip(walls, all_as_arcs(walls, tolerance), strict=True)}

    def fitted(prism: Prism) -> Prism:
        return replace(prism, outline=arcs[prism.outline], island=prism.island and arcs[prism.island])

    return [replace(own, blocks=tuple(map(fitted, own.blocks)), cuts=tuple(map(fitted, own.cuts))) for own in parts]


def _thinned(part: Part, allowance: float) -> Part | None:
    """With each wall moved into the metal. None if that changes what the part is like."""

    def moved(contour: Contour, outward: int) -> Contour:
        return offset(contour, outward * allowance, _KINK, 1e-6)

    def widened(cut: Prism) -> Prism:
        island = cut.island and moved(cut.island, -1 if isinstance(cut, Groove) else 1)
        return replace(cut, outline=moved(cut.outline, 1), island=island)

    try:
        blocks = tuple(replace(block, outline=moved(block.outline, -1)) for block in part.blocks)
        sinks = [
            replace(own, opening=moved(own.opening, 1), radius=own.radius + allowance) for own in part.countersinks
        ]
        cuts = tuple(map(widened, part.cuts))
    except OffsetError:
        return None
    drills = tuple(replace(drill, diameter=drill.diameter + 2 * allowance) for drill in part.drills)
    thinned = replace(part, blocks=blocks, cuts=cuts, drills=drills, countersinks=tuple(sinks))
    thinned = replace(thinned, tracks=tuple(track.widened(allowance) for track in part.tracks))
    return thinned if _topology(thinned) == _topology(part) and keeps_its_walls(thinned) else None


def _topology(part: Part) -> list[list[int]]:
    """For each slice, how many openings each of its pieces has."""
    return [sorted(shapely.get_num_interior_rings(shapely.get_parts(own.region)).tolist()) for own in slices(part)]


class _Ring(NamedTuple):
    """Between a face's least and greatest distance from the axis. A box that leaves it does not fit the face."""

    least: float
    greatest: float

    @classmethod
    def around(cls, region: shapely.Geometry) -> "_Ring":
        farthest = np.hypot(*shapely.get_coordinates(region).T).max()
        return cls(max(region.distance(shapely.Point(0, 0)) - 1e-9, 0.0), farthest + 1e-9)

    def has_room(self, width: float, height: float) -> bool:
        """A box takes least with a long side against the inner circle."""
        short, long = sorted((width, height))
        return not self.least or math.hypot(self.least + short, long / 2) <= self.greatest

    def holding(self, centers: Points, width: float, height: float) -> list[Points]:
        """For each way, the centres of the boxes that lie within it."""
        seen = centers * _WAYS.conj()[:, None]
        x, y = np.abs(seen.real), np.abs(seen.imag)
        nearest = np.maximum(x - width / 2, 0) ** 2 + np.maximum(y - height / 2, 0) ** 2
        farthest = (x + width / 2) ** 2 + (y + height / 2) ** 2
        return [centers[row] for row in (nearest >= self.least**2) & (farthest <= self.greatest**2)]


class _Face(NamedTuple):
    free: shapely.Geometry
    ring: _Ring
    z: float
    on_top: bool
    depth: float

    def timing_mark(self) -> Engraving | None:
        """As near the rim as there is room."""
        for size in _MARKS:
            triangle = np.array([0, -size * (0.5 + 1j), size * (0.5 - 1j)])
            tips = 1j * np.arange(self.free.bounds[3], size, -size / 8)
            fitting = shapely.contains(self.free, shapely.polygons(as_xy(tips[:, None] + triangle)))
            if fitting.any():
                return Engraving(Contour.polygon((tips[fitting.argmax()] + triangle).tolist()), *self[2:])
        return None

    def label(self, text: str, height: float, others: Sequence[Engraving]) -> Engraving | None:
        width = _LETTER_WIDTH * height * len(text)
        if not self.ring.has_room(width, height):
            return None
        taken = [
            polygon(own.mark).buffer(_MARGIN) for own in others if own.z == self.z and isinstance(own.mark, Contour)
        ]
        free = self.free.difference(shapely.union_all(taken)) if taken else self.free
        # The middle of the box lies at least this far in, which leaves few places to try.
        middles = free.buffer(-0.499 * min(height, width), quad_segs=2)
        if middles.is_empty:
            return None
        shapely.prepare(free)
        left, bottom, right, top = middles.bounds
        grid = (np.linspace(left, right, 41) + 1j * np.linspace(bottom, top, 41)[:, None]).ravel()
        grid = grid[shapely.intersects_xy(middles, grid.real, grid.imag)]
        for way, centers in zip(_WAYS.tolist(), self.ring.holding(grid, width, height), strict=True):
            spokes = way * (_ON_A_BOX.real * width + 1j * _ON_A_BOX.imag * height) / 2
            # A point is far quicker to try than a box, and a few rule out nearly all that do not fit.
            for spoke in spokes.tolist():
                if len(centers):
                    centers = centers[shapely.intersects_xy(free, centers.real + spoke.real, centers.imag + spoke.imag)]
            if not len(centers):
                continue
            boxes = shapely.polygons(as_xy(centers[:, None] + spokes[:4]))
            if (fitting := shapely.contains(free, boxes)).any():
                center = centers[fitting][shapely.distance(free.boundary, boxes[fitting]).round(6).argmax()]
                return Engraving(Label(text, complex(center), way, width, height), *self[2:])
        return None


def _free_faces(part: Part, depth: float) -> Iterator[_Face]:
    """Of its largest block, the top first: where nothing stands on it, and there is metal enough under it."""
    block, layers = max(part.blocks, key=lambda own: own.outline.area), slices(part, 0.01)
    if depth + _MARGIN > block.top - block.bottom:
        return
    sunk = [shapely.Point(0, 0).buffer(sink.radius) for sink in part.countersinks]
    sunk += [
        shapely.LineString(as_xy(np.array([drill.start, drill.end]))).buffer(drill.diameter / 2)
        for drill in part.drills
        if block.bottom < drill.z < block.top
    ]
    for on_top, z, inward in ((True, block.top, -1), (False, block.bottom, 1)):
        low, high = sorted((z, z + inward * (depth + _MARGIN)))
        under = [own.region for own in layers if own.bottom < high - 1e-9 and own.top > low + 1e-9]
        over = [own.region for own in layers if inward * ((own.bottom + own.top) / 2 - z) < 0]
        free = shapely.intersection_all(under).difference(shapely.union_all([*over, *sunk]))
        for track in (own for own in part.tracks if own.heights[0] < high and own.heights[1] > low):
            free = free.intersection(shapely.Point(0, 0).buffer(track.floor))
        free = free.buffer(-_MARGIN - max(block.chamfers), quad_segs=4)
        if not free.is_empty:
            yield _Face(free, _Ring.around(free), z, on_top, depth)
