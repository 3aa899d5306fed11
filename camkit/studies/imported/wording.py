"""Places, contours and signs of an axis in words, for the refusals and the notes about a drawing."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from camcore.documents.drawn import Drawing, Style
from camcore.units import figures, number
from camkit.cams.imported.axes import Axis, Sign
from camkit.cams.imported.bores import Form
from camkit.cams.imported.choosing import Reading
from camkit.cams.imported.loops import NEAR
from camkit.cams.imported.nesting import Nest

FORMS = {
    Form.ROUND: "round", Form.KEYED: "keyed", Form.FLATTED: "D-shaped", Form.DOUBLE_D: "double-D",
    Form.SQUARE: "square", Form.HEXAGON: "hexagonal", Form.POLYGON: "many-sided", Form.SPLINED: "splined",
    Form.NOTCHED: "notched", Form.SYMMETRIC: "shaped",
}  # fmt: skip
STYLES = {Style.FILL: "as the boundary of a hatch", Style.DASHED: "in dashes", Style.CHAIN: "in centre lines"}
_SIGNS = {
    Sign.LARGEST: "the largest hole", Sign.DWELL: "the centre of an arc of the profile",
    Sign.CIRCLES: "the centre of concentric circles", Sign.BOLTS: "the middle of a ring of holes",
    Sign.CROSS: "a crossing of centre lines", Sign.POINT: "a marked point", Sign.ORIGIN: "the drawing's origin",
}  # fmt: skip
_MOST_LISTED = 12
_MOST_NAMES = 5


class Words(NamedTuple):
    unit: float  # mm in one of the file's lengths

    def place(self, point: complex) -> str:
        """In the file's own coordinates, and exact enough to be given as the centre."""
        decimals = 4 + max(0, math.ceil(math.log10(self.unit)))
        return f"[{number(point.real / self.unit, decimals)}, {number(point.imag / self.unit, decimals)}]"

    def contour(self, reading: Reading) -> str:
        loop, count = reading.outermost, len(reading.walls)
        what = "a circle" if loop.circle else "an outline"
        if reading.is_grooved:
            what = "a groove" if count == 1 else f"{count} grooves"
        style = f" {STYLES[loop.style]}" if loop.style in STYLES else ""
        where = f"about {self.place(reading.axis.point)}" if reading.axis else f"near {self.place(loop.centroid)}"
        return f"{what} {figures(loop.size, 4)} mm across{style} on {layers(loop.layers)}, {where}"

    def listed(self, some: Sequence[Reading], readings: Sequence[Reading]) -> str:
        """Each with its number among all the readings."""
        rows = [f"({n}) {self.contour(own)}" for n, own in enumerate(readings, 1) if any(own is one for one in some)]
        more = [f"and {len(rows) - _MOST_LISTED} more"] if len(rows) > _MOST_LISTED else []
        return "; ".join(rows[:_MOST_LISTED] + more)

    def choice(self, some: Sequence[Reading]) -> str:
        """Only the flags that tell these apart."""
        flags = ["--contour N"]
        names = [name.casefold() for own in some for name in {name for loop in own.loops for name in loop.layers}]
        if len(set(names)) == len(names):
            flags.append("--layer NAME")
        points = [own.axis.point if own.axis else own.outermost.centroid for own in some]
        are_apart = all(abs(a - b) > NEAR for n, a in enumerate(points) for b in points[:n])
        if are_apart and all(sum(own.outermost.holds(point) for point in points) <= 1 for own in some):
            flags.append("--center X,Y")
        keys = ", ".join(f"cam.{flag.split()[0][2:]}" for flag in flags)
        return f"Choose one with {series(flags, 'or')} (in a design file: {keys})."

    def signs(self, nest: Nest, axis: Axis) -> str:
        said = [text for sign, text in _SIGNS.items() if sign in axis.signs]
        if axis.bore and (bore := nest.bore(axis.bore)):
            said.insert(0, f"the centre of a {FORMS[bore.form]} hole of {figures(2 * bore.radius)} mm")
        return series(said)


def series(items: Sequence[str], word: str = "and") -> str:
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)


def ratio(scale: float) -> str:
    return f"{number(scale, 4)}:1" if scale >= 1 else f"1:{number(1 / scale, 4)}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def layers(names: Iterable[str]) -> str:
    quoted = [f'"{name}"' for name in sorted(names)]
    if len(quoted) > _MOST_NAMES:
        quoted[_MOST_NAMES:] = ["others"]
    return f"{'layer' if len(quoted) == 1 else 'layers'} {series(quoted)}"


def _entities(counts: Mapping[str, int]) -> str:
    return counted(sum(counts.values()), "entity", "entities")


def hidden(drawing: Drawing) -> str:
    """Sentences on what the file does not show."""
    said = []
    if drawing.hidden:
        said.append(
            f"Passed over as frozen, off or never plotted: {_entities(drawing.hidden)} on {layers(drawing.hidden)}. "
            "--layer NAME reads such a layer."
        )
    if drawing.invisible:
        said.append(f"Passed over as invisible: {_entities(drawing.invisible)} on {layers(drawing.invisible)}.")
    return " ".join(said)


def unread(kinds: Mapping[str, int]) -> str:
    if not kinds:
        return ""
    listed = series([f"{count:,} × {kind}" for kind, count in sorted(kinds.items())])
    return f"Not read: {listed}. If the cam is among that, explode it, or export its outline as lines and curves."


def unseen(drawing: Drawing) -> str:
    """Why a cam that is in the file may not have been found; empty if all was read."""
    return " ".join(filter(None, (hidden(drawing), unread(drawing.unread))))
