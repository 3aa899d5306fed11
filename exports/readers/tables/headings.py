"""What a column's heading says: what the column holds, and in which unit."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from exports.readers.tables import vocabulary
from exports.readers.tables.units import UNITS, Unit, fold, unit_of, words_of
from exports.readers.tables.vocabulary import NO_UNITS, ROLES

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_LENGTH = r'\d*[.,]?\d+ ?(?:mm|мм|inch|in\b|")'
_CONDITION = re.compile(rf"(?:@|\b(?:at|lash|clearance|при|зазор)\b)[ :=]*{_LENGTH}|{_LENGTH} (?:lash|clearance)")
_RANGE = re.compile(r"-?\d+°? ?(?:\.\.+|-|–|to) ?\+?\d{2,}")
_SIZE_OF_A_THING = re.compile(
    r"(?<![x*/^\d.,-])(?<![x*] )\d+(?:[.,]\d+)?[l ]+(?=[^\W\d_])(?!of\b)"
)  # as in "2.0L lift"
_GLUED = re.compile(r"\b([^\W\d_]+?)(mm|мм|inch|inches|thou|deg|rad)\b")
# Also plain words or symbols, so they are units only toward the end of a heading.
_EVERYDAY = frozenset({"in", "m", "n", "s", "g", "м", "н", "с", "г", "μ", "bar", "rad", "pt", "meter", "turns", "rev"})


class Heading(NamedTuple):
    text: str = ""  # as it is written, with what a row of units adds
    name: tuple[str, ...] = ()  # its words and figures, folded, without its unit and its brackets
    words: frozenset[str] = frozenset()  # all of them
    role: str | None = None  # one of ROLES, or "lobe", "reading", "counter" or "other"
    unit: Unit | None = None
    loose: str = ""  # words that are not known, and stand where a unit may

    @property
    def is_only_a_unit(self) -> bool:
        return self.unit is not None and not self.name


def name_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r'[^\W\d_]+|\d+|[°"%#]', fold(text)))


def read_heading(text: str, under: str = "", names: Collection[str] = (), beside_exhaust: bool = False) -> Heading:
    """`under` is its cell in a row of units. `names` are the caller's own, whose words are never taken for units."""
    plain = _CONDITION.sub(" ", fold(text).lstrip("#%/! ") or fold(text))
    plain = _RANGE.sub(" ", plain)
    plain = _GLUED.sub(lambda found: f"{found[1]} {found[2]}" if found[1] in ROLES else found[0], plain)
    bare, *marked = re.split(r",(?!\d)|(?<!\d),", _BRACKETS.sub(" ", plain), maxsplit=1)
    marked += _BRACKETS.findall(plain)
    tokens = name_of(bare)
    own = max((len(name) for name in map(name_of, names) if tokens[: len(name)] == name), default=0)
    marked += [fold(under).strip("()[] -–—")]
    units = [unit for part in marked if (unit := _marked_unit(part))]
    known = list(dict.fromkeys(unit for unit in units if unit.name != _UNKNOWN))
    places = [n for n in range(own, len(tokens)) if _is_unit(tokens, n, bool(known), beside_exhaust)]
    unit = unit_of([tokens[n] for n in places], _SIZE_OF_A_THING.sub(_unless_scaling, bare).strip())
    if known:
        clash = len(known) > 1 or (unit and unit.quantity == known[0].quantity and unit != known[0])
        unit = Unit(fold(f"{text} {under}"), "other") if clash else known[0]
    elif units and (not unit or _marked_unit(marked[-1]) or any(map(_has_figures, marked))):
        unit = Unit(next(part.strip() for part in marked if _marked_unit(part)), "other")
    name = tuple(token for n, token in enumerate(tokens) if n not in places and not (unit and n and token == "in"))
    if unit and places and _has_figures(bare):
        name = tuple(token for token in name if not token.isdigit())
    if not unit and len(name) > max(2, own) and name[-2] == "in" and name[-1].isalpha() and name[-1] not in NO_UNITS:
        unit = Unit(name[-1], "other")
    words = frozenset(words_of(fold(f"{plain} {under}")))
    is_loose = len(name) > max(1, own) and name[-1].isalpha() and name[-1] not in NO_UNITS and not unit
    loose = name[-1] if is_loose and (own or name[-2] in ROLES or name[-2] in vocabulary.READINGS) else ""
    if not unit and not loose:
        loose = next((part.strip() for part in marked if set(words_of(part)) - NO_UNITS), "")
    return Heading(" ".join(f"{text} {under}".split()), name, words, _role(name, words, unit), unit, loose)


def read_headings(texts: Sequence[str], unders: Sequence[str], names: Collection[str]) -> list[Heading]:
    """Of one table. Some words are clear only by their neighbours."""
    every = [set(name_of(text)) for text in texts]
    beside_exhaust = any(words & {"ex", "exh", "out"} and "in" not in words for words in every)
    headings = [read_heading(text, under, names, beside_exhaust) for text, under in zip(texts, unders, strict=True)]
    letters = {heading.name for heading in headings}
    unwanted = {("z",)}
    if ("v",) in letters:
        unwanted |= {("v",), ("a",), ("j",)}
    for normal in ({("i",), ("j",)}, {("nx",), ("ny",)}):
        unwanted |= normal | {("k",), ("nz",)} if normal <= letters else set()
    if len(headings) == 2 and headings[0].role == "angle" and fold(headings[1].text) == "rad":
        headings[1] = headings[1]._replace(role="radius", unit=None)
    return [heading._replace(role="other") if heading.name in unwanted else heading for heading in headings]


_UNKNOWN = "?"


def _unless_scaling(found: re.Match[str]) -> str:
    following = words_of(found.string[found.end() :])[0]
    return found[0] if following in UNITS and "l" not in found[0] else " "


def _has_figures(text: str) -> bool:
    """Such as scale a unit, and not such as number a column."""
    return bool(re.search(r"[.,/^*]\d|00", text))


def _marked_unit(part: str) -> Unit | None:
    """Of what stands where a unit does: in brackets, after a comma, or in a row of units."""
    words = words_of(part)
    if words[:1] == ["in"] and len(words) > 1 and re.match(r" ?in [^\W\d_]{2}", part):  # in mm
        words = words[1:]
    if unit := unit_of(words, part.strip()):
        return unit
    # One strange word is taken for a unit, and several for a remark.
    is_strange = len(words) == 1 and words[0] not in NO_UNITS
    return Unit(_UNKNOWN, "other") if is_strange or (_has_figures(part) and len(words) < 2) else None


def _is_unit(tokens: Sequence[str], place: int, has_marked: bool, beside_exhaust: bool) -> bool:
    word, later = tokens[place], [token for token in tokens[place + 1 :] if not token.isdigit()]
    if word not in _EVERYDAY:
        return word in UNITS
    if has_marked or (word == "in" and beside_exhaust):
        return False
    if place == 0:
        return not tokens[1:] and word not in ROLES and word != "pt"
    if word == "in":
        return all(token in NO_UNITS for token in later)
    if word in ("bar", "s", "с"):  # a needle bar; the lift s
        return not later and (tokens[place - 1] in UNITS or (word == "bar" and tokens[place - 1] in ROLES))
    return all(token in UNITS or token in NO_UNITS for token in later)


def _role(name: Sequence[str], words: frozenset[str], unit: Unit | None) -> str | None:
    quantity = unit.quantity if unit else None
    if vocabulary.UNWANTED & set(name) or ("per", "step") in pairwise(name):
        return "other"
    roles = [ROLES[word] for word in name if word in ROLES and not (ROLES[word] == "angle" and quantity == "length")]
    if roles:
        return roles[0]
    if quantity == "angle" or (not unit and words & vocabulary.CRANKS and not words & vocabulary.LOBES):
        return "angle"
    if not unit and name and (name[0] in vocabulary.COUNTERS or name[0] == "#") and tuple(name) != ("n", "a"):
        return "counter"
    if words & vocabulary.LOBES:
        return "lobe"
    if words & vocabulary.READINGS:
        return "reading"
    return "force" if quantity == "force" else None
