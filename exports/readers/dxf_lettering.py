"""What a sheet says of its own size: the scales and the unit that its text names, and what its dimensions read."""

import cmath
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from ezdxf.lldxf import const
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.tools.text import plain_mtext

from camcore.documents.drawn import Dimensioned
from exports.readers.dxf_edges import point_of

_NUMBER = r"(\d+(?:[.,]\d+)?|\.\d+)"
_SCALE = r"\b(?:scale|ma(?:ß|ss)stab|масштаб|[ée]chelle|escala|scala)"
_WORD = rf"(?:{_SCALE}|\b[ée]ch|\b(?-i:[MМ]))"
_LABEL = re.compile(rf"{_WORD}[\s.:]*", re.IGNORECASE)
_NAMED = re.compile(rf"{_WORD}[\s.:=(]*{_NUMBER}\s*[:/=]\s*{_NUMBER}", re.IGNORECASE)
_OF_A_VIEW = re.compile(rf"\b(?:view|ansicht|вид|vue|vista)[^()]{{0,12}}\(\s*{_NUMBER}\s*:\s*{_NUMBER}", re.IGNORECASE)
_IN_WORDS = {"full": 1.0, "half": 0.5, "quarter": 0.25, "twice": 2.0, "double": 2.0}
_TIMES = "|".join(_IN_WORDS)
_FACTOR = re.compile(rf"{_SCALE}\.?[\s:=]*[x×]?\s*{_NUMBER}\s*(?:[x×](?:\s*full.*)?)?$", re.IGNORECASE | re.MULTILINE)
_WORDED = re.compile(rf"\bscale[\s:=]*({_TIMES})\b|\b({_TIMES})[ -](?:full[ -])?(?:size|scale)\b", re.IGNORECASE)
_UNITS = re.compile(
    r"(?:dimensions?|dims|units?|ma(?:ß|ss)e|размеры|cotes)\b[\s.:=]*(?:(?:are|shown|given|in|en|в)\s+)*"
    r"(?:(inch|in\b(?!\s*\S)|zoll|дюйм|pouce)|mm|мм|millim|миллим)",
    re.IGNORECASE,
)
_BARE = re.compile(rf"{_NUMBER}\s*:\s*{_NUMBER}")
_OF_A_DETAIL = re.compile(r"d[ée]tail|einzelheit|detalle|dettaglio|выносн|^\w\s*\(", re.IGNORECASE)
# One length, with its sign before it and its fit or tolerance behind. "4x Ø5", "M6" and "1/2" are none.
_LENGTH = re.compile(
    rf"(?:%%c|[Ø⌀∅R])?\s*{_NUMBER}\s*(?:mm|мм|in|\")?\s*(?:[a-hj-z]{{1,2}}(?<!x)\d\d?|(?:±|%%p|\+).*)?", re.IGNORECASE
)
_ROUNDING = 0.002  # of a length


def scales_named(lines: Sequence[tuple[Any, str]]) -> list[float]:
    """Drawn size over true size. Those of details are left out."""
    general = [text for _, text in lines if not _OF_A_DETAIL.search(text)]
    found = [_NAMED.search(text) or _OF_A_VIEW.search(text) for text in general]
    # A title block has the word and the figures in two texts, or the word as an attribute's tag.
    bare = [(own, match) for own, text in lines if (match := _BARE.fullmatch(text))]
    found += [match for own, match in bare if own.dxftype() == "ATTRIB" and _LABEL.search(own.dxf.tag + " ")]
    for label in (own for own, text in lines if bare and len(text) > 1 and _LABEL.fullmatch(text)):
        distances = [label.dxf.insert.distance(own.dxf.insert) for own, _ in bare]
        found.append(bare[distances.index(min(distances))][1])
    pairs = [(_value(match[1]), _value(match[2])) for match in found if match]
    pairs += [(_value(match[1]), 1.0) for match in map(_FACTOR.search, general) if match]
    pairs += [(_IN_WORDS[(match[1] or match[2]).casefold()], 1.0) for match in map(_WORDED.search, general) if match]
    return list(dict.fromkeys(drawn / true for drawn, true in pairs if drawn and true))


def unit_named(lines: Sequence[tuple[Any, str]]) -> str | None:
    """As by "all dimensions in inches"; none if the sheet names both that and mm."""
    named = {"inch" if match[1] else "mm" for _, text in lines for match in _UNITS.finditer(text)}
    return named.pop() if len(named) == 1 else None


def texts_of(entities: Sequence[Any]) -> list[tuple[Any, str]]:
    """Each that is no dimension, with what it says."""
    texts = (own for own in entities if own.dxftype() != "DIMENSION")
    return [(own, _plain(own.text if own.dxftype() == "MTEXT" else own.dxf.text)) for own in texts]


def dimensions_of(entities: Sequence[Any]) -> Iterator[Dimensioned]:
    """Those that give a length. A damaged one says nothing, and is no reason to refuse the cam."""
    for entity in (own for own in entities if own.dxftype() == "DIMENSION"):
        with suppress(AttributeError, TypeError, ValueError, const.DXFError):
            if dimension := _dimensioned(entity):
                yield dimension


def _dimensioned(entity: Any) -> Dimensioned | None:
    drawn, ends = _measured(entity)
    text = _plain(entity.dxf.get("text", ""))
    if not entity.dxf.get("text") or "<>" in text:
        factor = entity.override().get("dimlfac", 1.0)  # a negative one holds only in paper space
        # In a block that is enlarged, it still reads what it did.
        stated, rounding = _measured(entity.origin_of_copy or entity)[0] * (factor if factor > 0 else 1.0), 0.0
    elif match := _LENGTH.fullmatch(text):
        stated, rounding = _value(match[1]), 0.5 * 10.0 ** -len(match[1].replace(",", ".").partition(".")[2])
    else:
        return None
    if not (0 < drawn < math.inf and 0 < stated < math.inf):
        return None
    return Dimensioned(drawn, stated, min(rounding / stated, 0.05) + _ROUNDING, ends)


def _measured(entity: Any) -> tuple[float, list[complex]]:
    """Its length as it is drawn, and where it touches the part. An angle or an ordinate has none."""
    dxf, kind = entity.dxf, entity.dimtype
    if kind in (const.DIM_RADIUS, const.DIM_DIAMETER):
        return abs(point_of(dxf.defpoint4) - point_of(dxf.defpoint)), [point_of(dxf.defpoint4)]
    if kind not in (const.DIM_LINEAR, const.DIM_ALIGNED):
        return 0.0, []
    first, last = point_of(dxf.defpoint2), point_of(dxf.defpoint3)
    along = ((last - first) * cmath.rect(1, -math.radians(dxf.get("angle", 0)))).real
    return abs(last - first if kind == const.DIM_ALIGNED else along), [first, last]


def _plain(text: str) -> str:
    """Without its codes for fonts, and with the letters that an older file spells by number."""
    return str(plain_mtext(decode_dxf_unicode(text))).strip()


def _value(text: str) -> float:
    return float(text.replace(",", "."))
