"""Plain RS-274 that LinuxCNC and GRBL both accept: no cycles, no cutter compensation, arcs by their centres."""

import cmath
import math
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from camcore.documents.milling import Job, Lap, Operation
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Circular
from camcore.units import INCHES, number

_LINE = 66  # characters of a comment; GRBL reads 80 to a line
_SHORTEST_ARC = 0.003  # mm; the ends of a shorter one may round to one point, which means a full circle
_LEAST_SAG = 2e-5  # mm
_ABOVE = 0.5  # mm over the metal at which rapid moves end
_CYRILLIC = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",
        "a b v g d e e zh z i y k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya i yi ye g".split(),  # noqa: SIM905
        strict=True,
    )
)


def write(job: Job, path: Path) -> None:
    path.write_text("\n".join(_Program(job).lines) + "\n", "ascii", newline="\n")


def _comment(text: str) -> list[str]:
    """GRBL acts on ! ? ~ and on any byte past ASCII even inside a comment, and LinuxCNC on its first word."""
    latin = "".join(map(_in_latin, text))
    plain = "".join(c for c in unicodedata.normalize("NFKD", latin) if not unicodedata.combining(c))
    safe = re.sub(r"[^ -}]|[!?;%#]", "_", plain.replace("(", "[").replace(")", "]"))
    return [f"(- {line})" for line in textwrap.wrap(safe, _LINE)]


def _in_latin(letter: str) -> str:
    if letter.isupper():
        return _CYRILLIC.get(letter.lower(), letter).capitalize()
    return _CYRILLIC.get(letter, letter)


class _Program:
    def __init__(self, job: Job) -> None:
        self.tool, self.unit = job.tooling, job.units.mm
        self.decimals = 6 if job.units == INCHES else 4
        self.at, self.z, self.feed = 0j, job.tooling.safe, 0.0  # the machine's, after the lines so far
        self.lines = [line for text in (f"Part: {job.name}", *job.notes) for line in _comment(text)]
        self.lines += [f"G17 {'G20' if job.units == INCHES else 'G21'} G40 G90 G94", f"G0 Z{self._size(self.z)}"]
        self.lines.append(f"M3 S{number(self.tool.speed, 0)}")
        for operation in job.operations:
            self._operation(operation)
        self.lines += ["M5", "M2"]

    def _size(self, length: float) -> str:
        return number(length / self.unit, self.decimals)

    def _operation(self, operation: Operation) -> None:
        self.lines += _comment(operation.title)
        if operation.pause:
            self.lines += ["M5", *_comment(operation.pause), "M0", f"M3 S{number(self.tool.speed, 0)}"]
        top, bottom = operation.top, operation.bottom
        count = math.ceil((top - bottom) / self.tool.depth - 1e-9)
        levels = [top + (bottom - top) * n / count for n in range(1, count + 1)]
        if operation.drilled is not None:
            for level in levels:
                self._enter(operation.drilled, top, level)
                self._retract()
        for lap in operation.roughing:
            self._lap(lap, top, levels)
        for lap in operation.finishing:
            self._lap(lap, top, [bottom])

    def _lap(self, lap: Lap, top: float, levels: Sequence[float]) -> None:
        edges = _in_order(lap.path, lap.clockwise)
        if not lap.lead:  # it sinks along its own way, one depth of cut to a lap, and ends with a level one
            self._enter(edges[0].start, top, top)
            for level in (*levels, levels[-1]):
                self._cut(edges, level)
        else:
            outward = 1j * edges[0].tangent(0) * lap.lead / 2
            ring = Arc(edges[0].start + outward, lap.lead / 2, cmath.phase(outward), math.pi)
            self._enter(ring.start, top, top)
            for level in levels:
                self._move("G1", ring.start, level, self.tool.plunge)
                self._cut([ring, *edges, ring.between(1, 2)], level)
        self._retract()

    def _enter(self, point: complex, top: float, level: float) -> None:
        self.at = point
        self.lines += [f"G0 X{self._size(point.real)} Y{self._size(point.imag)}", f"G0 Z{self._size(top + _ABOVE)}"]
        self.z = top + _ABOVE
        self._move("G1", point, level, self.tool.plunge)

    def _retract(self) -> None:
        self.z = self.tool.safe
        self.lines.append(f"G0 Z{self._size(self.z)}")

    def _cut(self, edges: Sequence[Circular], level: float) -> None:
        """Along the edges, sinking evenly to the level, and no faster than the tool may plunge."""
        start, length, done = self.z, sum(edge.length for edge in edges), 0.0
        feed = self.tool.feed
        if start > level + 1e-9:
            feed = min(feed, self.tool.plunge * math.hypot(length, start - level) / (start - level))
        for edge in edges:
            count = math.ceil(abs(edge.sweep) / 2) if isinstance(edge, Arc) else 1
            for piece in (edge.between(n / count, (n + 1) / count) for n in range(count)):
                done += piece.length
                z = start + (level - start) * done / length
                if isinstance(piece, Arc) and not _is_as_good_as_straight(piece):
                    self._move("G3" if piece.sweep > 0 else "G2", piece.end, z, feed, piece.center)
                else:
                    self._move("G1", piece.end, z, feed)
        self.z = level

    def _move(self, word: str, end: complex, z: float, feed: float, center: complex | None = None) -> None:
        words = []
        if abs(end - self.at) > 1e-9:
            words += [f"X{self._size(end.real)}", f"Y{self._size(end.imag)}"]
        if abs(z - self.z) > 1e-9:
            words.append(f"Z{self._size(z)}")
        if center is not None:
            words += [f"I{self._size((center - self.at).real)}", f"J{self._size((center - self.at).imag)}"]
        if not words:
            return
        if feed != self.feed:
            words.append(f"F{number(feed / self.unit, 2)}")
        self.lines.append(" ".join([word, *words]))
        self.at, self.z, self.feed = end, z, feed


def _is_as_good_as_straight(arc: Arc) -> bool:
    return arc.length <= _SHORTEST_ARC or arc.length * abs(arc.sweep) / 8 <= _LEAST_SAG


def _in_order(path: Contour, clockwise: bool) -> list[Circular]:
    edges = [edge for edge in path.circular if edge.length > 1e-7]
    return [edge.reversed() for edge in edges[::-1]] if clockwise else edges
