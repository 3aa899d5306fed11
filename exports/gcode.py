"""G-code with no cycles and no cutter compensation, and with arcs by their centres."""

import math
import re
import textwrap
from pathlib import Path
from typing import NamedTuple

from camcore.documents.milling import Cut, Job, Lift, Pause, Remark, Travel, Wrap
from camcore.geometry.segments import Arc
from camcore.units import INCHES, number
from exports.ascii_text import plain_ascii

_LINE = 66  # characters of a comment; GRBL reads 80 to a line
_LARGEST_RADIUS = 2000.0  # mm; GRBL's arithmetic fails the ends of a larger arc


class Controller(NamedTuple):
    name: str
    modes: str  # every one that the program relies on, beside its units
    decimals: int = 4  # of a mm; an inch gets more
    changes_tools: bool = False  # and takes the tool's length from its table
    waits_for_spindle: bool = False
    is_tape: bool = False  # it wants %, a program number and capitals


_PLAIN = "G17 G40 G49 G54 G61 G80 G90 G91.1 G94"
_CONTROLLERS = {
    None: Controller("LinuxCNC or GRBL", _PLAIN),
    "grbl": Controller("GRBL", _PLAIN),
    # LinuxCNC waits for its spindle only if that has a sensor.
    "linuxcnc": Controller("LinuxCNC", "G17 G40 G49 G54 G80 G90 G91.1 G94 G97", changes_tools=True),
    "fanuc": Controller("Fanuc or Haas", "G17 G40 G49 G54 G64 G80 G90 G94", 3, True, True, True),
}
_MOST_MOVES = 9999.0  # in a minute; a Fanuc takes no greater F in inverse time
_BLENDING = 0.001  # mm; LinuxCNC's own default would cut corners by far more than a fit allows


def write(job: Job, path: Path) -> None:
    path.write_text("\n".join(_Program(job).lines) + "\n", "ascii", newline="\n")


class _Program:
    def __init__(self, job: Job) -> None:
        self.job, self.controller, self.unit = job, _CONTROLLERS[job.controller], job.units.mm
        self.decimals = self.controller.decimals
        if job.units == INCHES:
            self.decimals += 1 if self.controller.is_tape else 2
        self.grain = self.unit / 10**self.decimals  # mm
        self.at, self.z, self.feed = 0j, math.inf, ""  # the machine's, after the lines so far
        self.lines: list[str] = []
        self.is_rotary = any(isinstance(step, Wrap) for step in job.steps)
        self._start()
        self.lines += ["G93"] if self.is_rotary else []
        for step in job.steps[1:]:
            match step:
                case Travel():
                    self.at = self._rounded(step.to)
                    turn = "" if step.turn is None else f" A{self._degrees(step.turn)}"
                    self.lines.append(f"G0 X{self._size(self.at.real)} Y{self._size(self.at.imag)}{turn}")
                case Wrap():
                    self._wrap(step)
                case Lift():
                    self.z = step.z
                    self.lines.append(f"G0 Z{self._size(step.z)}")
                case Cut():
                    self._cut(step)
                case Remark():
                    self._comment(step.text)
                case Pause():
                    self._pause(step.text)
        self.lines += ["G94"] if self.is_rotary else []
        self.lines += ["M5", "M30", "%"] if self.controller.is_tape else ["M5", "M2"]

    def _start(self) -> None:
        job, controller, first = self.job, self.controller, self.job.steps[0]
        assert isinstance(first, Lift)
        if controller.is_tape:
            self.lines += ["%", f"O{job.program:04}"]
        length = f"Tool {job.tool} takes its length from offset H{job.tool}."
        zeroing = length if controller.changes_tools else "No tool length offset is used: set Z0 with this cutter."
        axes = ", with an A axis" if self.is_rotary else ""
        heading = f"Part: {job.name}", job.stamp.label, f"Controller: {controller.name}{axes}. {zeroing}"
        for text in filter(None, (job.stamp.warning, *heading, *job.notes)):
            self._comment(text)
        self.lines += ["G20" if job.units == INCHES else "G21", controller.modes]
        if job.controller == "linuxcnc":
            self.lines.append(f"G64 P{self._size(_BLENDING)} Q{self._size(_BLENDING)}")
        self.z = first.z
        if controller.changes_tools:
            self.lines += [f"T{job.tool} M6", f"G0 G43 H{job.tool} Z{self._size(self.z)}"]
        else:
            self.lines.append(f"G0 Z{self._size(self.z)}")
        self._spin_up()

    def _spin_up(self) -> None:
        self.lines.append(f"M3 S{number(self.job.speed, 0)}")
        if not self.controller.waits_for_spindle:
            self.lines.append("G4 P3.0")

    def _pause(self, text: str) -> None:
        self.lines.append("M5")
        self._comment(text)
        self.lines += ["M0", "G90"]  # jogging may have left it in G91
        self.feed = ""
        self._spin_up()

    def _comment(self, text: str) -> None:
        """GRBL acts on ! ? ~ and on any byte past ASCII even inside a comment, and LinuxCNC on its first word."""
        plain = plain_ascii(text).replace("(", "[").replace(")", "]")
        if self.controller.is_tape:  # where a colon starts another program
            safe = re.sub(
                r"[^ A-Z0-9.,+*/=\[\]-]", " ", plain.upper().replace("'", "").replace(":", " -").replace(";", ",")
            )
        else:
            safe = re.sub(r"[^ -}]|[!?%#]", "_", plain.replace(";", ","))
        self.lines += [f"(- {line})" for line in textwrap.wrap(" ".join(safe.split()), _LINE, break_on_hyphens=False)]

    def _size(self, length: float, decimals: int | None = None) -> str:
        """Always with its point, since some controllers read Z5 as 0.005 mm."""
        text = number(length / self.unit, decimals or self.decimals)
        return text if "." in text else f"{text}.0"

    def _degrees(self, turn: float) -> str:
        return self._size(turn * self.unit, 3 if self.controller.is_tape else 5)

    def _wrap(self, wrap: Wrap) -> None:
        """In inverse time each line has its F: how many such moves would fill a minute."""
        for place, turn, minutes in zip(wrap.places.tolist(), wrap.turns.tolist(), wrap.minutes.tolist(), strict=True):
            end = self._rounded(place)
            words = [f"X{self._size(end.real)}", *([f"Y{self._size(end.imag)}"] if end.imag != self.at.imag else [])]
            words += [f"Z{self._size(wrap.z)}"] if wrap.z != self.z else []
            rate = self._size(min(max(1 / minutes, 0.001), _MOST_MOVES) * self.unit, 3)
            self.lines.append(f"G1 {' '.join(words)} A{self._degrees(turn)} F{rate}")
            self.at, self.z = end, wrap.z

    def _rounded(self, point: complex) -> complex:
        return complex(round(point.real / self.grain), round(point.imag / self.grain)) * self.grain

    def _cut(self, cut: Cut) -> None:
        start, done = self.z, 0.0
        if not cut.edges:
            self._move("G1", self.at, cut.z, cut.feed)
        for edge in cut.edges:
            count, is_arc = 1, False
            if isinstance(edge, Arc):
                count = math.ceil(abs(edge.sweep) / 2)
                sag = edge.length * abs(edge.sweep) / 8 / count**2
                # The ends of a very short arc may round to one point, which means a full circle.
                is_arc = edge.length / count > 30 * self.grain and sag > self.grain / 5
                if edge.radius > _LARGEST_RADIUS:
                    count, is_arc = count * math.ceil(math.sqrt(sag / (self.grain / 5))), False
            for piece in (edge.between(n / count, (n + 1) / count) for n in range(count)):
                done += piece.length
                z = start + (cut.z - start) * done / cut.length
                if is_arc and isinstance(piece, Arc):
                    self._move("G3" if piece.sweep > 0 else "G2", piece.end, z, cut.feed, piece.center)
                else:
                    self._move("G1", piece.end, z, cut.feed)
        self.z = cut.z

    def _move(self, word: str, end: complex, z: float, feed: float, center: complex | None = None) -> None:
        words, end = [], self._rounded(end)
        if end != self.at:
            words += [f"X{self._size(end.real)}", f"Y{self._size(end.imag)}"]
        if abs(z - self.z) > 1e-9:
            words.append(f"Z{self._size(z)}")
        if center is not None:
            words += [f"I{self._size((center - self.at).real)}", f"J{self._size((center - self.at).imag)}"]
        if not words:
            return
        rate = self._size(max(feed, self.unit / 100), 2)
        if rate != self.feed:
            words.append(f"F{rate}")
        self.lines.append(" ".join([word, *words]))
        self.at, self.z, self.feed = end, z, rate
