"""STEP files."""

import cmath
import errno
import math
import re
from collections.abc import Sequence
from pathlib import Path

from camcore.part import Assembly, Part
from camcore.units import INCHES, Units
from exports.solids.kernel import cq, make_solid, silence

# The kernel writes names in no standard encoding, so it gets tokens and the names go in afterwards.
_TOKEN = "camkit-name-{}"
_COLORS = (
    (0.25, 0.47, 0.72), (0.87, 0.52, 0.2), (0.3, 0.62, 0.4), (0.6, 0.42, 0.7), (0.76, 0.32, 0.3),
    (0.25, 0.65, 0.68), (0.74, 0.66, 0.25), (0.55, 0.42, 0.35), (0.85, 0.55, 0.7), (0.6, 0.62, 0.65),
)  # fmt: skip


def write(subject: Part | Assembly, path: Path) -> None:
    if isinstance(subject, Part):
        return _save(cq.Assembly(make_solid(subject), name=_TOKEN.format(0)), [subject.name], subject.units, path)
    assembly, names = cq.Assembly(name=_TOKEN.format(0)), [subject.name]
    parts = list({id(member.part): member.part for member in subject.members}.values())
    for count, member in enumerate(subject.members, 1):
        place = next(n for n, part in enumerate(parts) if part is member.part)
        location = cq.Location(
            (member.shift.real, member.shift.imag, member.z), (0, 0, 1), math.degrees(cmath.phase(member.factor))
        )
        color = cq.Color(*_COLORS[place % len(_COLORS)])
        assembly.add(make_solid(member.part), name=_TOKEN.format(count), loc=location, color=color)
        names.append(member.part.name)
    return _save(assembly, names, subject.units, path)


def _save(assembly: cq.Assembly, names: Sequence[str], units: Units, path: Path) -> None:
    silence()
    assembly.export(str(path), "STEP", outputUnit="INCH" if units == INCHES else "MM")
    text = path.read_text("latin-1") if path.exists() else ""
    if not text.rstrip().endswith("END-ISO-10303-21;"):
        raise OSError(errno.EIO, "the STEP file could not be written in full; the disk may be full")
    # No date and no running number: the same design gives the same bytes.
    header = f"FILE_NAME('{_TOKEN.format(0)}','',(''),(''),'Open CASCADE','camkit','');"
    text = re.sub(r"FILE_NAME\(.*?\);", header, text, count=1, flags=re.DOTALL)
    text = re.sub(_TOKEN.format(r"(\d+)"), lambda token: _encode(names[int(token[1])]), text)
    path.write_text(text, "ascii", newline="\n")


def _encode(name: str) -> str:
    """A string's body as ISO 10303-21 spells it."""
    escaped = name.replace("\\", "\\\\").replace("'", "''")

    def unicode_run(run: re.Match[str]) -> str:
        width, codec = (4, "utf-32-be") if max(run[0]) > "\uffff" else (2, "utf-16-be")
        return f"\\X{width}\\{run[0].encode(codec).hex().upper()}\\X0\\"

    return re.sub(r"[^ -~]+", unicode_run, escaped)
