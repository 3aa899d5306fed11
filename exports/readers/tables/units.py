"""The units that a table may be in, as people spell them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from camcore.units import FILE_UNITS


class Unit(NamedTuple):
    name: str
    quantity: str  # "length", "angle" or "force"; or "other", for any that is of no use or is not known
    size: float = math.nan  # in mm, degrees or N


def length_unit(key: str) -> Unit:
    """By its key in FILE_UNITS."""
    return Unit({"inch": "inches", "um": "µm", "0.01mm": "1/100 mm"}.get(key, key), "length", FILE_UNITS[key])


def fold(text: str) -> str:
    """In small letters, with one form of each sign."""
    signs = text.translate(_SIGNS).replace("''", '"')
    return " ".join(unicodedata.normalize("NFKC", signs).casefold().replace("−", "-").replace("ё", "е").split())


def words_of(folded: str) -> list[str]:
    return re.findall(r'°c\b|[^\W\d_]+|[°"%]', folded)


_SIGNS = str.maketrans({"º": "°", "˚": "°", "″": '"', "”": '"', "“": '"', "’": "'", "′": "'", "×": "*", "№": "no "})
DEGREES, RADIANS = Unit("degrees", "angle", 1.0), Unit("radians", "angle", math.degrees(1))
NEWTONS = Unit("N", "force", 1.0)
_POUND, _KILOGRAM = 4.4482216152605, 9.80665
# Of a mm, unless another unit is named. In English they may as well be of an inch.
_HUNDREDTHS = (
    "hundertstel centième centièmes centiemes centésima centésimas centesimas centesimi сотые сотых сотки соток сотках "
    "соті сотих"
)
_SPELLINGS = {
    length_unit("mm"): "mm мм millimeter millimeters millimetre millimetres millimètres milímetros millimetri "
    "миллиметры миллиметрах міліметри",
    length_unit("inch"): 'in ins inch inches " zoll дюйм дюймы дюймах дюйма дюймов дюйми pouce pouces pulg pulgada '
    "pulgadas pollici",
    length_unit("thou"): "thou thous mil mils thousandth thousandths",
    length_unit("um"): "um μm μ мкм micron microns micrometers micrometres mikron микрон микроны мікрон",
    length_unit("0.01mm"): _HUNDREDTHS,
    length_unit("cm"): "cm см centimeter centimeters centimetre centimetres",
    length_unit("m"): "m м meter meters metre metres mètres metros metri метры метрах метри",
    length_unit("ft"): "ft feet",
    DEGREES: "deg degs degree degrees ° grad град градус градусы градусах градуси degré degrés degres grados gradi",
    RADIANS: "rad rads radian radians рад радиан радианы радіани radianes radianti",
    NEWTONS: "n н newton newtons ньютон ньютоны",
    Unit("kN", "force", 1e3): "kn кн fkn kilonewton kilonewtons",
    Unit("daN", "force", 10.0): "dan дан",
    Unit("cN", "force", 0.01): "cn сн",
    Unit("lbf", "force", _POUND): "lbf lb lbs pound pounds",
    Unit("ozf", "force", _POUND / 16): "ozf oz ounces",
    Unit("kip", "force", 1e3 * _POUND): "kip kips",
    Unit("kgf", "force", _KILOGRAM): "kgf kg kp кгс кг",
    Unit("gf", "force", _KILOGRAM / 1e3): "gf гс g г grams",
    Unit("tf", "force", _KILOGRAM * 1e3): "tf тс tonne tonnes",
}
# Known only so that they are refused even where nothing marks them as units. mN and MN are one word in small letters.
_OTHERS = (
    "s sec ms с сек rpm hz % °c kpa mpa мпа psi ksi bar nm nmm нм mn мн poundal poundals pdl dyn dyne dynes ton "
    "tons stone slug slugs sthene klbf klb dm дм km км yd yard yards furlong furlongs cubit cubits mile miles uin μin "
    "px pixel pixels pt counts ticks div divisions дел делений volt volts mv gon gons mrad arcmin arcsec rev revs "
    "turns tenths hundredths milli micro kilo percent"
)
UNITS = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
UNITS |= {word: Unit(word, "other") for word in _OTHERS.split()}
OFFERED = {"length": "mm, 0.01 mm, in, thou, µm, cm or m", "angle": "deg or rad", "force": "N, kN, lbf or kgf"}

_FRACTION = re.compile(
    r"(?<![\d.,])(?:0?[.,](0*)1(?![\d.,])|(?:1e|10\^?)-0?(\d)\b)|(?:(?<![\d.,])1|(?<=\D))/ ?1(0+)(?!\d)"
)
# Times 100 may say what was done to the numbers, or what is to be done. A square is no length.
# Only decimal parts of a unit are read, so 1/64 in must not pass for inches.
_UNCLEAR = re.compile(
    r"(\*|(?<![^\W\d])x|(?<=mm|in)x) ?\d|\d ?(\*|x\b)|\d[.,]\d|(?<!\d)[.,]\d|00|\^|\b(mm|in|m)[23]\b"
    r'|[/⁄] ?\d+(ths?|nds?)? ?(of an? )?(in|mm|мм|"|°|deg)|(\bin|inch|mm|мм|") ?/ ?\d|\d(ths|nds)\b'
)


def unit_of(words: Sequence[str], text: str) -> Unit | None:
    """The one that those words of a folded text make, with any fraction in it, as in 0.01 mm or in/1000."""
    parts = {"hundredths", *_HUNDREDTHS.split()}.intersection(words)
    if parts and (whole := [word for word in words if word in UNITS and word not in parts]):
        is_scaled = _FRACTION.search(text) and not re.search(r"0[.,]01(?!\d)|/ ?100(?!\d)", text)
        return Unit(text, "other") if is_scaled else unit_of(whole, f"1/100 {_FRACTION.sub(' ', text, count=1)}")
    found = list(dict.fromkeys(UNITS[word] for word in words if word in UNITS))
    if length_unit("thou") in found:  # thousandths of an inch
        found = [unit for unit in found if unit != length_unit("inch")]
    if not found:
        return None
    if len(found) > 1 or _UNCLEAR.search(_FRACTION.sub(" ", text, count=1)):
        return Unit(text, "other")
    if not (fraction := _FRACTION.search(text)):
        return found[0]
    zeros, power, tens = fraction.groups()
    places = int(power) if power else len(tens) if tens else len(zeros) + 1
    size = found[0].size / 10**places
    known = (unit for unit in _SPELLINGS if unit.quantity == found[0].quantity and math.isclose(unit.size, size))
    return next(known, Unit(f"1/{10**places} {found[0].name}", found[0].quantity, size))
