"""STEP files."""

import errno
import re
from collections import Counter
from collections.abc import Sequence
from itertools import count, cycle
from pathlib import Path

from camcore.documents.model import Model
from camcore.documents.stamp import Stamp
from camcore.part import Assembly, Part
from camcore.units import INCHES
from exports.solids.kernel import cq, location_of, make_solid, silence

# The kernel writes text in no standard encoding, so it gets tokens and the text goes in afterwards.
_TOKEN = "camkit-name-{}"
COLORS = (
    (0.25, 0.47, 0.72), (0.87, 0.52, 0.2), (0.3, 0.62, 0.4), (0.6, 0.42, 0.7), (0.76, 0.32, 0.3),
    (0.25, 0.65, 0.68), (0.74, 0.66, 0.25), (0.55, 0.42, 0.35), (0.85, 0.55, 0.7), (0.6, 0.62, 0.65),
)  # fmt: skip
# Each holds the one before it.
_STYLE = (
    "FILL_AREA_STYLE_COLOUR('',{})",
    "FILL_AREA_STYLE('',({}))",
    "SURFACE_STYLE_FILL_AREA({})",
    "SURFACE_SIDE_STYLE('',({}))",
    "SURFACE_STYLE_USAGE(.BOTH.,{})",
    "PRESENTATION_STYLE_ASSIGNMENT(({}))",
)
_SHOWN = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"


def write(model: Model, path: Path) -> None:
    subject, unit = model.subject, "INCH" if model.subject.units == INCHES else "MM"
    silence()
    if isinstance(subject, Part):
        make_solid(subject).exportStep(str(path), outputUnit=unit)
        names = [subject.name]
    else:
        _assembled(subject).export(str(path), "STEP", outputUnit=unit)
        names = _told_apart([subject.name, *(member.part.name for member in subject.members)])
    text = path.read_text("latin-1") if path.exists() else ""
    if not text.rstrip().endswith("END-ISO-10303-21;"):
        raise OSError(errno.EIO, "the STEP file could not be written in full; the disk may be full")
    # The kernel's lines break wherever they are full, which a running number would change.
    head, data = text.split("\nDATA;", 1)
    data = re.sub(r"\n +", "", data)
    text = head + "\nDATA;" + (data if isinstance(subject, Part) else _colored(data))
    path.write_text(_named(text, names, model.stamp), "ascii", newline="\n")


def _told_apart(names: Sequence[str]) -> list[str]:
    """Some programs take no two members of one name. The first is the whole's."""
    seen, found = Counter[str](), [names[0]]
    for name in names[1:]:
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return found


def _assembled(subject: Assembly) -> cq.Assembly:
    assembly = cq.Assembly(name=_TOKEN.format(0))
    for number, member in enumerate(subject.members, 1):
        assembly.add(make_solid(member.part), name=_TOKEN.format(number), loc=location_of(member))
    return assembly


def _colored(data: str) -> str:
    """A colour for each solid. The kernel would write them in the order of their places in memory."""
    solids = re.findall(r"ADVANCED_BREP_SHAPE_REPRESENTATION\('[^']*',\(#\d+,(#\d+)\),(#\d+)\)", data)
    numbers, lines = count(1 + max(map(int, re.findall(r"(?m)^#(\d+)", data)))), []
    for (solid, context), color in zip(solids, cycle(COLORS)):
        entity = "COLOUR_RGB('',{},{},{})".format(*color)
        for holder in (*_STYLE, f"STYLED_ITEM('color',({{}}),{solid})", f"{_SHOWN}('',({{}}),{context})", ""):
            lines.append(f"#{(number := next(numbers))} = {entity};\n")
            entity = holder.format(f"#{number}")
    body, _, end = data.rpartition("ENDSEC;")
    return f"{body}{''.join(lines)}ENDSEC;{end}"


def _named(text: str, names: Sequence[str], stamp: Stamp) -> str:
    """With no date and no running number, so that the same design gives the same bytes."""
    label, revision, author, owner = (f"'{_TOKEN.format(len(names) + n)}'" for n in range(4))
    texts = [*names, stamp.description, stamp.revision or stamp.design_id, stamp.author, stamp.owner]
    name, uses = f"'{_TOKEN.format(0)}'", count(1)
    for pattern, new in (
        (r"FILE_DESCRIPTION\(.*?\);", f"FILE_DESCRIPTION(({label}),'2;1');"),
        (r"FILE_NAME\(.*?\);", f"FILE_NAME({name},'',({author}),({owner}),'Open CASCADE','camkit','');"),
        (r"'Open CASCADE STEP translator[^']*'", name),
        (r"(PRODUCT\('[^']*','[^']*'),''", rf"\1,{label}"),
        (r"PRODUCT_DEFINITION_FORMATION\('',''", f"PRODUCT_DEFINITION_FORMATION({revision},{label}"),
    ):
        text = re.sub(pattern, new, text, flags=re.DOTALL)
    text = re.sub(r"(?<=NEXT_ASSEMBLY_USAGE_OCCURRENCE\(')\d+", lambda _: str(next(uses)), text)
    return re.sub(_TOKEN.format(r"(\d+)"), lambda token: _encode(texts[int(token[1])]), text)


def _encode(name: str) -> str:
    """A string's body as ISO 10303-21 spells it."""
    escaped = name.replace("\\", "\\\\").replace("'", "''")

    def unicode_run(run: re.Match[str]) -> str:
        width, codec = (4, "utf-32-be") if max(run[0]) > "\uffff" else (2, "utf-16-be")
        return f"\\X{width}\\{run[0].encode(codec).hex().upper()}\\X0\\"

    return re.sub(r"[^ -~]+", unicode_run, escaped)
