"""Takes the plainest lines and arcs out of the text of a large DXF, so that ezdxf has only the rest to load.

A curve that is exported as thousands of entities is read several times as fast this way. Whatever has any group that
is not named here, such as a height, an extrusion or a flag, is left to ezdxf.
"""

import math
import re
from typing import NamedTuple

from camcore.geometry.segments import Arc, Circular, Line

FEWEST = 1000  # for less, nothing is gained

# A group is its code on one line, and its value on the next.
_NUMBER = rb" *([-+]?\d+\.?\d*(?:[eE][-+]?\d+)?)\n"
_NAME = rb"([ -\[\]-~]+)\n"
_LEVEL = rb" *-?0(?:\.0*)?\n"
_IDLE = rb"(?: *(?:5|62|100|330|370)\n.*\n)*"  # handles, subclasses, colour and weight
_COMMON = _IDLE + rb" *8\n" + _NAME + rb"(?: *6\n" + _NAME + rb")?" + _IDLE
_START = _COMMON + rb" *10\n" + _NUMBER + rb" *20\n" + _NUMBER + rb"(?: *30\n" + _LEVEL + rb")?"
_OF_LINE = rb" *11\n" + _NUMBER + rb" *21\n" + _NUMBER + rb"(?: *31\n" + _LEVEL + rb")?"
_OF_ARC = rb" *40\n" + _NUMBER + _IDLE + rb" *50\n" + _NUMBER + rb" *51\n" + _NUMBER
# Each match runs from the type up to the code of the next entity, so the code before it stays for that one.
_PLAIN = re.compile(rb"(?<=0\n)(LINE|ARC)\n" + _START + rb"(?:" + _OF_LINE + rb"|" + _OF_ARC + rb") *0\n")
_SECTION = re.compile(rb"\nSECTION\n *2\nENTITIES\n")


class Plain(NamedTuple):
    segment: Circular
    layer: str
    linetype: str


def without_plain(data: bytes) -> tuple[bytes, list[Plain]]:
    """The file without them, and they. It is as it was if they are few."""
    text = data.replace(b"\r\n", b"\n")
    if not (section := _SECTION.search(text)) or (last := text.find(b"\nENDSEC", section.end())) < 0:
        return data, []
    rest, found, done = [], [], 0
    for match in _PLAIN.finditer(text, section.end(), last + 1):
        kind, layer, linetype, x, y, end_x, end_y, radius, start, end = match.groups()
        place = complex(float(x), float(y))
        segment: Circular
        if kind == b"LINE" and end_x:
            segment = Line(place, complex(float(end_x), float(end_y)))
        elif kind == b"ARC" and radius and float(start) != float(end):
            sweep = (float(end) - float(start)) % 360 or 360
            segment = Arc(place, abs(float(radius)), math.radians(float(start)), math.radians(sweep))
        else:
            continue
        found.append(Plain(segment, layer.decode(), linetype.decode() if linetype else "BYLAYER"))
        rest.append(text[done : match.start()])
        done = match.end()
    return (b"".join([*rest, text[done:]]), found) if len(found) >= FEWEST else (data, [])
