"""What was assumed in reading a drawing, and what was passed over."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from camcore.documents.drawn import Drawing, Style
from camcore.findings import Remark
from camcore.units import figures, number
from camkit.cams.imported.axes import CLEAR, Axis, Sign
from camkit.cams.imported.choosing import Reading, Standing, is_radius, names_a_pitch_curve
from camkit.cams.imported.loops import CORNER, Loop, Strand
from camkit.cams.imported.nesting import Nest, is_about, is_boxy
from camkit.cams.imported.roles import Role, Stray
from camkit.schema.imported import ImportedCam
from camkit.studies.imported.wording import STYLES, Words, counted, hidden, layers, ratio, series, unread

_SURE = 3.15  # the weight of signs that leave no doubt of an axis that has no rival
_SURE_OF_A_BORE = 2.8
_PEER = 0.6  # of the cam's size: another outline as large as this could be the one that is meant
_PASSED = {
    Role.CONSTRUCTION: ("construction line", ""),
    Role.HUB: ("circle or hub about the bore", "circles or hubs about the bore"),
    Role.FRAME: ("frame or box", "frames or boxes"),
    Role.OTHER: ("other line or contour", "other lines and contours"),
}
_ARROWHEADS = ("SOLID", "TRACE")


class Teller(NamedTuple):
    drawing: Drawing
    table: ImportedCam
    words: Words
    nest: Nest
    readings: Sequence[Reading]
    reading: Reading
    axis: Axis
    roller: float | None

    def remarks(self, roles: Mapping[Strand, Role], strays: Sequence[Stray]) -> Iterator[Remark]:
        yield from self._view()
        yield from self._contour()
        yield from self._other_readings()
        yield from self._pitch_curve()
        yield from self._ring()
        yield from self._given_axis() if self.table.center else self._found_axis()
        yield from self._wide_bore()
        yield from self._gaps()
        yield from self._strays(strays)
        yield from self._passed_over(roles)

    def _view(self) -> Iterator[Remark]:
        drawing = self.drawing
        if drawing.layout:
            message = (
                f'The model space is empty, so the paper space "{drawing.layout}" is read. Its scale is taken as '
                f"{ratio(self.table.scale or 1)}: check the cam's size."
            )
            yield Remark("view-assumed", message, is_doubt=not self.table.scale)
        if drawing.normal:
            side = ", ".join(number(part, 3) for part in drawing.normal)
            message = (
                f"The cam is not drawn in the XY plane. It is seen from the direction [{side}], with Z upward, and "
                "its sense of rotation and all places are as seen from there."
            )
            yield Remark("view-assumed", message)
        if drawing.warped:
            message = f"Seen from above, though not flat: {counted(drawing.warped, 'curve')}. Heights are not read."
            yield Remark("view-assumed", message, is_doubt=True)

    def _contour(self) -> Iterator[Remark]:
        reading, loop = self.reading, self.reading.outermost
        is_chosen = bool(self.table.contour)
        is_odd = reading.standing is Standing.ODD and (is_boxy(loop) or not (self.axis.bore or self.table.center))
        if (reading.standing is Standing.PLAIN or is_odd) and not is_chosen:
            message = f"Nothing in the drawing is shaped like a cam. What is run is {self.words.contour(reading)}."
            yield Remark("contour-assumed", message, is_doubt=True)
        for style in sorted({own.style for own in reading.loops} & set(STYLES)):
            message = f"{'A groove' if reading.is_grooved else 'The profile'} is drawn only {STYLES[style]}."
            if style is Style.CHAIN:
                message += " It is run as the working surface; if it is a pitch curve, follow it with a knife."
            # Dashes may be the pitch curve of a cam whose own outline is broken.
            is_fainter = style is Style.DASHED and not reading.is_grooved and self._has_plain_lines()
            message += " Check that it is no pitch curve." * is_fainter
            yield Remark("contour-assumed", message, is_doubt=(style is Style.CHAIN or is_fainter) and not is_chosen)
        if loop.is_pieced:
            message = "The profile is pieced together from lines that end on one another; the outermost are followed."
            is_mixed = len(loop.layers) > 2  # a base circle's, and one for each lobe
            message += f" They lie on {layers(loop.layers)}; if those are several cams, give --layer." * is_mixed
            yield Remark("contour-assumed", message, is_doubt=is_mixed or bool(np.abs(loop.turns).max() > CORNER))
        if self.roller and not reading.is_grooved and all(map(names_a_pitch_curve, loop.layers)):
            message = (
                f"The profile lies on {layers(loop.layers)}, as a pitch curve would, but is run as the working "
                "surface. If it is the path of the roller's centre, --follower knife gives its motion."
            )
            yield Remark("contour-assumed", message, is_doubt=not is_chosen)

    def _has_plain_lines(self) -> bool:
        """Whether anything within the profile is drawn in plain lines."""
        wall = self.reading.outermost
        plain = (own for own in (*self.nest.loops, *self.nest.strands) if own.style is Style.SOLID)
        return any(not own.is_straight and wall.region.intersects(own.line) for own in plain)

    def _other_readings(self) -> Iterator[Remark]:
        others = [own for own in self.readings if own is not self.reading and own.standing is not Standing.PLAIN]
        others = [own for own in others if own.outermost.size > 0.25 * self.reading.outermost.size]
        shown = [own for own in others if own.outermost not in self.reading.loops and not own.is_a_box]
        if not shown:
            return
        is_doubt = not self.table.contour and any(map(self._rivals, shown))
        message = (
            f"The cam is {self.words.listed([self.reading], self.readings)}. Passed over: "
            f"{self.words.listed(shown, self.readings)}. --contour N runs another."
        )
        yield Remark("contour-assumed", message, is_doubt)

    def _pitch_curve(self) -> Iterator[Remark]:
        """One in plain lines, which might have been a groove's outer wall."""
        wall = self.reading.outermost
        if self.reading.is_grooved or self.table.contour:
            return
        beside = (own.outermost for own in self.readings if own.standing is Standing.ASIDE and own.axis is self.axis)
        widths = (self.nest.width(wall, own) for own in beside if own.style is wall.style)
        if width := next(filter(None, widths), None):
            message = (
                f"The line {figures(width, 3)} mm outside the profile is taken as the pitch curve of a roller of "
                f"{figures(2 * width, 3)} mm, and not as the wall of a groove."
            )
            is_another = not is_radius(width, self.roller)
            yield Remark(
                "contour-assumed", message + " Check the follower, which is not that roller." * is_another, is_another
            )

    def _ring(self) -> Iterator[Remark]:
        """A blank round a cam is drawn just as the rim of an internal cam is."""
        wall = self.reading.outermost
        plain = (own for own in self.axis.seat.openings if own.style is Style.SOLID and own.encloses(wall))
        if not self.reading.is_grooved and (rim := next(filter(None, (own.circle for own in plain)), None)):
            message = (
                f"The circle of {figures(2 * rim.radius)} mm round the profile is taken as a blank or a flange, and "
                "the follower runs on the profile's outside. If that is the wall of a ring or a recess, these figures "
                "do not hold: internal cams are not run."
            )
            yield Remark("contour-assumed", message, is_doubt=not (self.axis.bore or self.table.contour))

    def _rivals(self, other: Reading) -> bool:
        """Whether it could be the cam that is meant."""
        loop, taken = other.outermost, self.reading
        if loop.size < _PEER * taken.outermost.size or loop.style > max(Style.FILL, taken.outermost.style):
            return False
        if other.standing is Standing.ASIDE:  # a pitch curve or a chamfer is no rival, but a shaped plate may be
            return taken.is_grooved and not any(
                self.nest.width(own, loop) or self.nest.width(loop, own) for own in taken.loops
            )
        is_lever = other.standing is Standing.ODD and other.axis is not None and not other.is_square_cam
        return not is_lever or taken.standing is not Standing.MOUNTED

    def _given_axis(self) -> Iterator[Remark]:
        point = self.axis.point
        for loop in self.axis.seat.openings[:1]:
            if (bore := self.nest.bore(loop)) and not is_about(bore, point):
                message = (
                    f"The axis that is given lies {figures(abs(bore.center - point), 3)} mm off the centre of the hole "
                    f"at {self.words.place(bore.center)}, so that is not taken as the bore."
                )
                yield Remark("axis-assumed", message, is_doubt=True)
        yield from self._open_to_the_outside()

    def _found_axis(self) -> Iterator[Remark]:
        axis, rival, words = self.axis, self.reading.rival, self.words
        yield from self._open_to_the_outside()
        if axis.bore:
            # A small hole with nothing to speak for it may be for a pin.
            is_doubt = axis.weight - axis.signs.get(Sign.GROOVE, 0.0) < _SURE_OF_A_BORE
            if not is_doubt and not (rival and (rival.bore or axis.weight - rival.weight < CLEAR)):
                return
            message = f"The axis is taken at {words.place(axis.point)}: {words.signs(self.nest, axis)}."
        elif set(axis.signs) == {Sign.ORIGIN}:
            is_doubt, message = False, "The drawing has no bore, so its origin is taken as the axis."
        else:
            is_doubt = axis.weight < _SURE
            message = (
                f"No bore is seen. The axis is taken at {words.place(axis.point)}: {words.signs(self.nest, axis)}."
            )
        if rival and (axis.weight - rival.weight < CLEAR or set(axis.signs) == {Sign.ORIGIN}):
            is_doubt = True
            message += f" It may instead be at {words.place(rival.point)}: {words.signs(self.nest, rival)}."
        yield Remark("axis-assumed", message + " If not, give --center X,Y." * is_doubt, is_doubt)

    def _open_to_the_outside(self) -> Iterator[Remark]:
        if not self.reading.walls[0][0].holds(self.axis.point):
            message = f"The axis, at {self.words.place(self.axis.point)}, lies in a slot that is open to the outside."
            yield Remark("axis-assumed", message)

    def _wide_bore(self) -> Iterator[Remark]:
        circle, wall = self.axis.bore and self.axis.bore.circle, self.reading.walls[0][0]
        if circle and not self.reading.is_grooved and circle.radius > 0.9 * wall.radii_about(self.axis.point)[0]:
            message = (
                f"The circle of {figures(2 * circle.radius)} mm is taken as the bore, though it nearly fills the cam. "
                "If it is construction, give the true bore in a design file, as body.bore."
            )
            yield Remark("axis-assumed", message, is_doubt=True)

    def _gaps(self) -> Iterator[Remark]:
        for what, loops in (("working surface", self.reading.loops), ("bore", filter(None, [self.axis.bore]))):
            if gaps := [gap for loop in loops for gap in loop.gaps]:
                at, size = max(gaps, key=lambda gap: gap.size)
                message = (
                    f"Closed in the {what}: {counted(len(gaps), 'gap')}, of up to {figures(size, 3)} mm, at "
                    f"{self.words.place(at)}."
                )
                yield Remark("gap-closed", message)

    def _strays(self, strays: Sequence[Stray]) -> Iterator[Remark]:
        if not strays:
            return
        strand, about, wrap = max(strays, key=lambda stray: stray.strand.length)
        first, last = (self.words.place(complex(point)) for point in strand.points[[0, -1]])
        what = "leaves the profile and joins it again"
        if about is not None:
            what = f"goes {math.degrees(wrap):.0f}° round {self.words.place(about)} but is open"
        message = (
            f"A line from {first} to {last} {what}, and is passed over. If it is part of the cam, trim or close the "
            "outline, so that there is one way round."
        )
        yield Remark("contour-assumed", message, is_doubt=True)

    def _passed_over(self, roles: Mapping[Strand, Role]) -> Iterator[Remark]:
        counts = Counter(roles.values())
        if passed := [counted(counts[role], *names) for role, names in _PASSED.items() if counts[role]]:
            yield Remark("passed-over", f"Passed over: {series(passed)}.")
        if pockets := [own for own, role in roles.items() if role is Role.POCKET and isinstance(own, Loop)]:
            place = self.words.place(max(pockets, key=lambda own: own.area).centroid)
            some, which = (
                counted(len(pockets), "pocket or mark", "pockets or marks"),
                "the largest " * bool(pockets[1:]),
            )
            message = f"Left out of the part and of its checks: {some} within the cam, {which}at {place}."
            yield Remark("passed-over", message)
        kinds = {kind: count for kind, count in self.drawing.unread.items() if kind not in _ARROWHEADS}
        yield from (Remark("passed-over", message) for message in (hidden(self.drawing), unread(kinds)) if message)
