"""Finds the cam in a drawing: its profile or grooves, its axis, and its bore. In doubt, it asks."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import numpy as np

from camcore.documents.drawn import Edge, Style
from camcore.errors import DesignError, choices
from camcore.geometry.segments import Arc
from camcore.units import FILE_UNITS, LONGEST, figures
from camkit.cams.imported.axes import TIED, Axis, Sign
from camkit.cams.imported.bores import Form
from camkit.cams.imported.choosing import Reading, Standing, likely, numbers_alone, readings_of
from camkit.cams.imported.contours import contours_of
from camkit.cams.imported.gaps import widest_gap
from camkit.cams.imported.loops import GAP, Gap, Loop, Strand, arcs_of
from camkit.cams.imported.nesting import Nest, groove_width, is_in_hull
from camkit.cams.imported.roles import Role, Stray, cuts_into, roles_of, strays_of
from camkit.schema.imported import ImportedCam
from camkit.studies.imported.found import Found
from camkit.studies.imported.scaling import Scaling
from camkit.studies.imported.telling import Teller
from camkit.studies.imported.wording import FORMS, Words, unseen
from exports.readers.drawing import read_drawing

__all__ = ["Finder", "Found", "groove_width"]

_SMALLEST_IN_MM = 8.0  # a cam that is less across, in a drawing that hints at inches, is in inches
_SPECK = 0.3  # mm; in so small a drawing, what touches cannot be told from what does not
_CLOSABLE = 0.02  # of a contour's size: the widest gap for which a tolerance is advised


class Finder:
    """With `roller`, the follower's diameter, a pitch curve in plain lines is told from a groove's outer wall."""

    def __init__(self, path: Path, table: ImportedCam, roller: float | None = None) -> None:
        self.path, self.table, self.roller = path, table, roller
        self.drawing = read_drawing(path, table.layer or None)
        self.layer = table.layer or None
        self.scale = table.scale or 1.0
        self.unit = (FILE_UNITS[table.file_units] if table.file_units else self.drawing.unit or 1.0) / self.scale

    @property
    def _words(self) -> Words:
        return Words(self.unit)

    def find(self) -> Found:
        self._check_layer()
        nest, readings, reading = self._read()
        is_unnamed = not (self.table.file_units or self.drawing.unit)
        if is_unnamed and self.drawing.is_imperial and reading.outermost.size < _SMALLEST_IN_MM:
            self.unit = FILE_UNITS["inch"] / self.scale
            nest, readings, reading = self._read()
        self._check_gaps(reading)
        axis = self._axis(nest, reading)
        roles = roles_of(nest, reading, axis, [own for own in readings if own is not reading])
        strays = list(strays_of(nest, reading, axis.point, roles))
        self._check_strays(nest, reading, [own for own in strays if own.about is not None], axis.point)
        teller = Teller(self.drawing, self.table, self._words, nest, readings, reading, axis, self.roller)
        circles = [(loop.circle.placed(1, -axis.point), roles[loop]) for loop in nest.loops[::-1] if loop.circle]
        bore = nest.bore(axis.bore) if axis.bore and roles[axis.bore] is Role.BORE else None
        holes = [circle for circle, role in circles if role is Role.HOLE]
        diameter = round(2 * bore.radius, 6) if bore else None
        sizes = reading.outermost, diameter, [2 * hole.radius for hole in holes]
        return Found(
            dict(
                zip(_names(reading), ([_about(own, axis.point) for own in pair] for pair in reading.walls), strict=True)
            ),
            next((circle.radius for circle, role in circles if role is Role.RIM), None),
            diameter,
            bore.keyway if bore else None,
            holes,
            [*Scaling(self.drawing, self.table, self.unit, *sizes).remarks(), *teller.remarks(roles, strays)],
            self.unit,
            axis.point,
            bore.flat if bore else None,
            _shape(nest, axis) if bore else None,
            list(roles.items()),
            self.scale,
            dict(zip(_names(reading), (numbers_alone(pair, readings) for pair in reading.walls), strict=True)),
            max((gap.size for loop in reading.loops for gap in loop.gaps), default=0.0),
        )

    def _refuse(self, message: str, key: str | None = None) -> NoReturn:
        raise DesignError(f"{self.path}: {message}", key=key)

    def _check_layer(self) -> None:
        drawing, layer = self.drawing, self.layer
        layers = {figure[0].layer for figure in drawing.figures}
        if layer and layer.casefold() not in map(str.casefold, layers):
            if layer.casefold() in map(str.casefold, drawing.invisible):
                self._refuse(f'all on layer "{layer}" is marked invisible. Show it in the CAD program.', "cam.layer")
            if layers or drawing.hidden:
                offer = choices(layer, sorted({*layers, *drawing.hidden}))
                self._refuse(f'has no layer "{layer}" with lines on it. {offer}', "cam.layer")
        if not layers:
            self._refuse(f"has no lines, arcs or curves to be seen. {unseen(drawing) or 'Export the outline.'}")

    def _read(self) -> tuple[Nest, list[Reading], Reading]:
        unit, drawn = self.unit, self.drawing.figures
        if unit != 1:
            drawn = [[Edge(edge.segment.placed(unit), *edge[1:]) for edge in figure] for figure in drawn]
        arcs, starts, ends = arcs_of([edge for figure in drawn for edge in figure])
        if not (np.abs([starts, ends]) < 100 * LONGEST).all() or not np.isfinite(arcs.radii).all():
            cure = " If the drawing's units are wrong, give --units." if unit > 1 else ""
            self._refuse(f"has a point that is not finite, or is past {100 * LONGEST:,.0f} mm.{cure}")
        tips = np.concatenate([starts, ends])
        extent = float(max(np.ptp(tips.real), np.ptp(tips.imag), 2 * arcs.radii.max()))
        if 0 < extent < _SPECK:
            message = f"all of it is only {figures(extent, 2)} mm across. If it is in metres, give --units m."
            self._refuse(message, "cam.file_units")
        nest = Nest(*contours_of(drawn, self.layer), [mark * unit for mark in self.drawing.marks], self.layer)
        center = None if self.table.center is None else complex(*self.table.center) * unit
        readings = readings_of(nest, center, self.roller)
        return nest, readings, self._choose(nest, readings, center)

    def _choose(self, nest: Nest, readings: Sequence[Reading], center: complex | None) -> Reading:
        words, number = self._words, self.table.contour
        if number and readings:
            if number > len(readings):
                self._refuse(f"has no contour {number}. It has {words.listed(readings, readings)}.", "cam.contour")
            return readings[number - 1]
        best = likely(readings)
        if not best and self.layer and len(readings) == 1:
            return readings[0]
        if not best or best[0].standing is Standing.PLAIN:
            self._refuse_no_cam(nest, readings, best, center)
        if len(best) > 1:
            self._refuse(
                f"shows {len(best)} contours that may be the cam: {words.listed(best, readings)}. {words.choice(best)}"
            )
        return best[0]

    def _refuse_no_cam(
        self, nest: Nest, readings: Sequence[Reading], best: Sequence[Reading], center: complex | None
    ) -> None:
        """Returns only if a plain shape with an axis is all that the file holds."""
        largest = max((own.outermost.length for own in best), default=0.0)
        loose = [own for own in nest.strands if own.is_curved and own.style < Style.CHAIN and own.is_on(self.layer)]
        longest = max(loose, key=lambda own: own.length, default=None)
        is_round_center = center is None or (longest is not None and is_in_hull(longest, center))
        if center is not None and not readings and not is_round_center and nest.parts():
            place = self._words.place(center)
            self._refuse(f"the axis {place} lies outside the profile. Give a --center inside it.", "cam.center")
        if longest and longest.length > 0.2 * largest and is_round_center:
            self._refuse_open(longest, nest)
        aside = [own for own in readings if own.standing is Standing.ASIDE]
        if aside:
            self._refuse(
                f"has no cam in plain lines, only in centre lines: {self._words.listed(aside, readings)}. If that is "
                f"the working surface and not its pitch curve, give --contour {readings.index(aside[0]) + 1}."
            )
        cause = unseen(self.drawing)
        if best and not cause and all(own.axis for own in best):
            return
        if best:
            cure = "choose it with --contour N" if best[0].axis else "give its axis with --center X,Y"
            message = (
                f"shows nothing like a cam, only {self._words.listed(best, readings)}. If that is the cam, {cure}."
            )
            self._refuse(f"{message} {cause}".rstrip())
        where = f' on layer "{self.layer}"' if self.layer else ""
        cure = cause or "Rectangles are taken for frames. Export the cam's outline."
        self._refuse(f"has no closed contour{where} that could be a cam. {cure}")

    def _axis(self, nest: Nest, reading: Reading) -> Axis:
        axis, rival, place = reading.axis, reading.rival, self._words.place
        if axis is None:
            self._refuse(
                "has no bore, its origin lies outside the profile, and nothing else marks its axis. Give the axis "
                "with --center X,Y."
            )
        # An origin with nothing else to speak for it is only doubted, or cast in doubt.
        are_rivals = (
            rival
            and rival.seat.walls
            and not rival.is_off_bore
            and {Sign.ORIGIN} not in (set(axis.signs), set(rival.signs))
        )
        if rival and are_rivals and axis.weight - rival.weight < TIED:
            first, second = (f"at {place(own.point)} ({self._words.signs(nest, own)})" for own in (axis, rival))
            self._refuse(f"the axis may be {first} or {second}. Give it with --center X,Y.")
        return axis

    def _check_gaps(self, reading: Reading) -> None:
        allowed = self.table.tolerance or 0.0
        gaps = [gap for loop in reading.loops for gap in loop.gaps if gap.size > allowed]
        if gaps:
            widest = max(gaps, key=lambda gap: gap.size)
            self._refuse_gap(widest, len(gaps) - 1, widest.size < _CLOSABLE * reading.outermost.size)

    def _check_strays(self, nest: Nest, reading: Reading, strays: Sequence[Stray], axis: complex) -> None:
        """The less a contour is like a cam, the less of an open one is needed to displace it."""
        if reading.standing is Standing.MOUNTED:
            strays = [own for own in strays if own.about == axis]
        enough = {Standing.MOUNTED: 1.5 * math.pi, Standing.CENTRED: math.pi}.get(reading.standing, 0.0)
        if sum(own.wrap for own in strays) > enough and not self.table.contour:
            self._refuse_open(max(strays, key=lambda own: own.wrap).strand, nest)

    def _refuse_open(self, strand: Strand, nest: Nest) -> NoReturn:
        self._refuse_gap(widest_gap(strand, [own for own in nest.strands if own.is_curved]), len(strand.gaps), False)

    def _refuse_gap(self, gap: Gap, more: int, can_close: bool) -> NoReturn:
        others = f", and {more} more" if more else ""
        cure = "; gaps up to 0.001 mm are closed here"
        if can_close:
            step = 10 ** math.floor(math.log10(gap.size) - 1)
            cure = f", or give --tolerance {figures(step * (math.floor(gap.size / step) + 1))} to close it here"
        self._refuse(
            f"the contour is open: there is a gap of {figures(gap.size, 3)} mm at {self._words.place(gap.at)}{others}. "
            f"Close it in the drawing{cure}."
        )


def _shape(nest: Nest, axis: Axis) -> str | None:
    """Of a bore that no body can have."""
    if not (axis.bore and (bore := nest.bore(axis.bore))):
        return None
    form = Form.NOTCHED if cuts_into(nest, axis.bore) else bore.form
    return None if form in (Form.ROUND, Form.KEYED, Form.FLATTED) else FORMS[form]


def _names(reading: Reading) -> list[str]:
    """Of the motions. Our own files name each groove in its layer."""
    if not reading.is_grooved:
        return ["follower"]
    names = [inner.layer[7:] if inner.layer.upper().startswith("GROOVE-") else "" for inner, _ in reading.walls]
    if len(set(names)) == len(names) and all(own.replace("-", "_").isidentifier() or own.isdigit() for own in names):
        return names
    return [f"groove-{n + 1}" for n in range(len(names))] if names[1:] else ["follower"]


def _about(loop: Loop, axis: complex) -> Loop:
    """Moved to the origin. An arc about it but for rounding is a dwell."""
    edges = [Edge(edge.segment.placed(1, -axis), *edge[1:]) for edge in loop.edges] if axis else list(loop.edges)
    for n in np.flatnonzero((loop.arcs.sweeps != 0) & (np.abs(loop.arcs.centers - axis) < GAP / 5)).tolist():
        if isinstance(arc := edges[n].segment, Arc):
            edges[n] = Edge(Arc(0j, arc.radius, arc.angle, arc.sweep), *edges[n][1:])
    return Loop(edges)
