"""The ways in which each annotation could be drawn, the best liked first."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, product
from operator import itemgetter
from typing import Literal

from camcore.arrays import dot
from camcore.documents.sheet import (
    Angular,
    Annotation,
    Callout,
    Datum,
    Frame,
    Linear,
    Radial,
    Rotation,
    Stroke,
    Tag,
    Toleranced,
)
from camcore.geometry.segments import Arc
from camcore.standards.fits import deviations
from camcore.units import MILLIMETRES, Units, number
from exports.sheets import signs
from exports.sheets.marks import ARROW, TEXT, Dimension, Mark, Text, arrowhead, moved, polyline, text_width

_FIRST_ROW = 9.0  # from the part to the nearest dimension line
_ROW = 7.5
_BALLOON = 4.2
_ALONG_ARC = (0.5, 0.35, 0.65, 0.2, 0.8, 0.42, 0.58, 0.1, 0.9, 0.28, 0.72)  # values of t, the best liked first
_ROUND_A_CIRCLE = [(turn + quarter) / 4 for turn in (0.5, 0.3, 0.7, 0.13, 0.87) for quarter in range(4)]


@dataclass(frozen=True)
class Drafter:
    scale: float
    units: Units
    reach: Callable[[complex], float]  # how far the view extends in a direction
    way_out: Callable[[complex, complex], float]  # from a point along a direction, until clear of the view

    def options(self, annotation: Annotation) -> Iterator[Sequence[Mark]]:
        match annotation:
            case Linear():
                other_side = replace(annotation, side=-annotation.side)
                return chain(self._linear(annotation), self._linear(other_side))
            case Radial():
                return self._radial(annotation)
            case Angular():
                return self._angular(annotation)
            case Callout():
                return self._callout(annotation)
            case Toleranced():
                return self._toleranced(annotation)
            case Datum():
                return self._datum(annotation)
            case Tag():
                return self._tag(annotation)
            case Rotation():
                return self._rotation(annotation)

    def _template(self, size: float, prefix: str, fit: str, suffix: str, over: float | None = None) -> tuple[str, str]:
        """The text with <> for the value, and with the value."""
        limits = deviations(size, fit) if fit else None
        if limits:
            upper, lower = map(self._deviation, limits)
            fit += f" (±{upper[1:]})" if sum(limits) == 0 else f" ({upper}/{lower})"
        elif over:
            fit = f"({self._deviation(over)}/0)"
        template = f"{prefix}<>{' ' if fit else ''}{fit}{suffix}"
        return template, template.replace("<>", self.units.value(size))

    def _deviation(self, limit: float) -> str:
        """With its sign, unless it is zero."""
        size = number(abs(limit) / self.units.mm, 4 if self.units == MILLIMETRES else 5)
        if limit > 0:
            return f"+{size}"
        if limit < 0:
            return f"−{size}"
        return size

    def _linear(self, linear: Linear) -> Iterator[Sequence[Mark]]:
        side = linear.side / abs(linear.side)
        along = 1j * side
        if along.real < -1e-9 or (abs(along.real) <= 1e-9 and along.imag < 0):
            along = -along  # text reads from the bottom or from the right
        a, b = sorted((linear.a * self.scale, linear.b * self.scale), key=lambda point: dot(along, point))
        span = dot(along, b - a)
        template, text = self._template(span / self.scale, linear.prefix, linear.fit, linear.suffix, linear.over)
        width = text_width(text)
        cramped = span < 2 * ARROW + 2
        beside = [span + ARROW + 2 + width / 2, -ARROW - 2 - width / 2]
        middles = [span / 2, *beside] if width + 2 < span else beside
        places = [(self.reach(side) + _FIRST_ROW + row * _ROW, at) for row in range(9) for at in middles]
        places += [(level, at + math.copysign(far, at)) for far in (12, 28) for level, at in places if at in beside]
        if linear.direct:
            ahead, behind = span + self.way_out(b, along) + width / 2, self.way_out(a, -along) + width / 2
            way, other = (ahead, -behind) if ahead - span < behind else (-behind, ahead)
            places = [(dot(side, a), end + math.copysign(4 + 4 * n, end)) for n in range(12) for end in (way, other)]
        for level, middle in places:
            start, end = (point + side * (level - dot(side, point)) for point in (a, b))
            tail = ARROW + 2 if cramped else 0
            first, last = min(-tail, middle - width / 2), max(span + tail, middle + width / 2)
            marks: list[Mark] = [
                polyline([start + along * first, start + along * last]),
                polyline([a + side * 0.8, start + side * 2]),
                polyline([b + side * 0.8, end + side * 2]),
                arrowhead(start, along if cramped else -along),
                arrowhead(end, -along if cramped else along),
                Text(start + along * (middle + 1.3j), text, align=0.5, rotation=cmath.phase(along)),
            ]
            dimension = Dimension("linear", (a, b, start), cmath.phase(along), template, marks, self.scale)
            if not linear.makes:
                yield [dimension]
            elif middle > 0:  # in line with the dimension, away from its text
                yield [dimension, *signs.datum(start, -along, linear.makes, tail + 4)]
            else:
                yield [dimension, *signs.datum(end, along, linear.makes, tail + 4)]

    def _radial(self, radial: Radial) -> Iterator[Sequence[Mark]]:
        arc = radial.arc.placed(self.scale)
        size = radial.arc.radius * (2 if radial.diameter else 1)
        _, text = self._template(size, radial.prefix + ("Ø" if radial.diameter else "R"), radial.fit, radial.suffix)
        kind: Literal["diameter", "radius"] = "diameter" if radial.diameter else "radius"
        places = _ROUND_A_CIRCLE if abs(arc.sweep) > 4 else _ALONG_ARC
        # A hollow arc is reached from the side of its centre.
        rays = [(arc.point(t), math.copysign(1, arc.sweep) * cmath.rect(1, arc.angle + arc.sweep * t)) for t in places]
        leaders = self._shortest_first(rays, (7, 14, 22, 31, 41, 52, 64))
        if not radial.diameter:  # failing those, from its other side
            leaders += self._shortest_first([(tip, -away) for tip, away in rays], (7, 14, 22, 31, 41))
        leaders += self._ways_out([radial.arc.point(t) for t in places[:3]])  # and at last askew
        for tip, away, length in leaders:
            marks, below = self._leader(tip, away, length, text, radial.below)
            yield [Dimension(kind, (arc.center, tip), 0, text, marks, self.scale, bool(below)), *below]

    def _shortest_first(
        self, rays: Sequence[tuple[complex, complex]], extras: Sequence[float], liking: float = 0.7
    ) -> list[tuple[complex, complex, float]]:
        """Leaders, each with its tip, its direction and its length. The rays come with the best liked first.

        Each is liked as much better than the next as if it were `liking` mm shorter.
        """
        leaders = [
            (out + extra + liking * rank, tip, away, out + extra)
            for rank, (tip, away) in enumerate(rays)
            for out in [self.way_out(tip, away)]
            for extra in extras
        ]
        return [leader[1:] for leader in sorted(leaders, key=itemgetter(0))]

    def _angular(self, angular: Angular) -> Iterator[Sequence[Mark]]:
        seed = angular.arc.placed(self.scale)
        seed = seed if seed.sweep > 0 else seed.reversed()
        text = f"{number(math.degrees(seed.sweep), 3)}°"
        rays = [cmath.rect(1, seed.angle + seed.sweep * n / 8) for n in range(9)]
        clear = max(self.way_out(seed.center, ray) for ray in rays)
        for row, t in product(range(14), _ALONG_ARC[:5]):
            arc = Arc(seed.center, max(clear, seed.radius) + _FIRST_ROW + row * _ROW, seed.angle, seed.sweep)
            along = arc.tangent(t) * (1 if arc.tangent(t).real > 0 else -1)
            inward = -1 if arc.length < 2 * ARROW + 2 else 1
            # Text on the arc's inner side must stand clear of its curve.
            lift = 1.3 + (text_width(text) ** 2 / (8 * arc.radius) if along == arc.tangent(t) else 0)
            if arc.length < text_width(text) + 2:
                outward = (arc.point(t) - arc.center) / arc.radius
                label = Text(arc.point(t) + outward * (5 + text_width(text) / 2) - 1.5j, text, align=0.5)
            else:
                label = Text(arc.point(t) + lift * 1j * along, text, align=0.5, rotation=cmath.phase(along))
            marks: list[Mark] = [
                Stroke([arc], "thin"),
                polyline([seed.start, arc.start + 2 * rays[0]]),
                polyline([seed.end, arc.end + 2 * rays[-1]]),
                arrowhead(arc.start, -inward * arc.tangent(0)),
                arrowhead(arc.end, inward * arc.tangent(1)),
                label,
            ]
            yield [Dimension("angular", (arc.center, seed.start, seed.end, arc.point(0.5)), 0, text, marks, self.scale)]

    def _ways_out(self, points: Sequence[complex], liking: float = 0.7) -> list[tuple[complex, complex, float]]:
        slants = [cmath.rect(1, math.radians(angle + 90 * n)) for angle in (45, 20, 70) for n in range(4)]

        rays = []
        for tip in (point * self.scale for point in points):
            ranked = sorted((round(self.way_out(tip, way) / 4), n) for n, way in enumerate(slants))
            rays += [(tip, slants[n]) for _, n in ranked[: max(4, 24 // len(points))]]
        return self._shortest_first(rays, (8, 16, 26, 38, 52), liking)

    def _callout(self, callout: Callout) -> Iterator[Sequence[Mark]]:
        for tip, away, length in self._ways_out(callout.points, 6 if callout.balloon else 0.7):
            if callout.balloon:
                yield _balloon(tip, away, length, callout.text)
            else:
                yield list(chain(*self._leader(tip, away, length, callout.text, callout.below, callout.roughness)))

    def _toleranced(self, toleranced: Toleranced) -> Iterator[Sequence[Mark]]:
        sign = signs.frame(toleranced.frame, self.units)
        width = sign.high.real
        for tip, away, length in self._ways_out(toleranced.points):
            knee, way = tip + away * length, 1 if away.real >= 0 else -1
            left = knee + (6 if way > 0 else -6 - width) + 0.5j * signs.CELL
            marks: list[Mark] = [
                polyline([tip, knee, knee + 6 * way], "leader"),
                arrowhead(tip, -away),
                Stroke([Arc(knee, 1.5, 0, math.tau)], "thin"),
                moved(sign, left),
            ]
            if above := toleranced.above:
                marks.append(Text(left + (0 if way > 0 else width) + 1.6j, above, align=0 if way > 0 else 1))
            yield marks

    def _datum(self, datum: Datum) -> Iterator[Sequence[Mark]]:
        for stem, point in product((5, 9, 13, 18, 23, 29, 36, 45, 56, 70), datum.points):
            yield signs.datum(point * self.scale, datum.outward, datum.letter, stem)

    def _leader(
        self, tip: complex, away: complex, length: float, text: str, below: Sequence[str | Frame], rough: bool = False
    ) -> tuple[list[Mark], list[Mark]]:
        """An arrow to the tip, bent onto a shelf that carries the text; and what hangs below that."""
        knee, rows = tip + away * length, signs.rows(tuple(below), self.units)
        sign = 8.0 if rough else 0.0
        width = max(text_width(text) + 2 + sign, rows.high.real + 2)
        left = knee if away.real >= 0 else knee - width
        marks: list[Mark] = [
            polyline([tip, knee, left + width if away.real >= 0 else left], "leader"),
            arrowhead(tip, -away),
            Text(left + 1 + sign + 1.3j, text),
        ]
        if rough:
            foot, high = left + 3.5, 2 * TEXT + 0.5
            marks.append(
                polyline([foot + 1.7 + 3j, foot - 1.7 + 3j, foot, foot + 3.7 + 1j * high, left + width + 1j * high])
            )
        return marks, [moved(rows, left + 1 - 1j)] if below else []

    def _tag(self, tag: Tag) -> Iterator[Sequence[Mark]]:
        height = tag.height
        half, eighths = text_width(tag.text, height) / 2, (6,) if tag.is_under else (1, 3, 5, 7, 0, 2, 4, 6)
        for gap, eighth in product((1.2, 3, 6, 9, 13, 17, 22, 28, 35, 45, 58), eighths):
            way = cmath.rect(1, eighth * math.pi / 4)
            offset = complex(round(way.real) * (half + gap), round(way.imag) * (height / 2 + gap) - height / 2)
            at = tag.point * self.scale
            marks: list[Mark] = [Text(at + offset, tag.text, height, align=0.5)]
            if gap > 3:  # so far off, it needs a pointer
                marks.append(polyline([at, at + complex(round(way.real), round(way.imag)) * (gap - 0.9)]))
            yield marks

    def _rotation(self, rotation: Rotation) -> Iterator[Sequence[Mark]]:
        for extra, degrees in product((6, 14, 24, 34), (45, 135, 225, 315, 20, 160, 200, 340, 65, 115, 245, 295)):
            ray = cmath.rect(1, math.radians(degrees))
            radius = max(self.way_out(0j, ray * cmath.rect(1, turn)) for turn in (-0.2, 0, 0.2)) + extra
            sweep = rotation.sense * min(22 / radius, 1.0)
            arc = Arc(0j, radius, cmath.phase(ray) - sweep / 2, sweep)
            label = Text(ray * (radius + 5) - 1.5j, "rotation", align=0 if ray.real > 0 else 1)
            yield [Stroke([arc], "outline"), arrowhead(arc.end + 3 * arc.tangent(1), arc.tangent(1), 5), label]


def _balloon(tip: complex, away: complex, length: float, text: str) -> list[Mark]:
    center = tip + away * (length + _BALLOON)
    ring = Stroke([Arc(center, _BALLOON, 0, math.tau)], "thin")
    return [
        polyline([tip, tip + away * length], "leader"),
        arrowhead(tip, -away),
        ring,
        Text(center - 0.5j * TEXT, text, align=0.5, halo=_BALLOON),
    ]
