"""Whether a drawn cam is read at its true size: its unit, and the scale of its sheet."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from camcore.documents.drawn import Dimensioned, Drawing
from camcore.findings import Remark
from camcore.units import FILE_UNITS, figures, number
from camkit.cams.imported.loops import Loop
from camkit.schema.imported import ImportedCam
from camkit.studies.imported.wording import ratio, series

_INCH = FILE_UNITS["inch"]
_NAMES = {"mm": "mm", "inch": "inches", "cm": "cm", "m": "metres", "thou": "thou", "ft": "feet", "um": "µm"}
_SHAFTS = 1.5, 75.0  # mm; a bore is rarely outside these
_LEAST_HOLE = 0.8  # mm
_SMALL = 12.0  # mm across
_LARGE = 300.0  # mm across; a smaller cam may have a bore of any width
_SIZES = 5.0, 600.0  # mm across, of a cam that another unit is advised for
_AS_DRAWN = "The lines are run as they are drawn, whatever the dimensions read. If that is right, give --scale 1."
_USUAL_SCALES = (1, 1.5, 2, 2.5, 3, 4, 5, 8, 10, 20, 25, 40, 50, 100)


class Scaling(NamedTuple):
    drawing: Drawing
    table: ImportedCam
    unit: float  # mm in one of the file's lengths, with cam.scale
    outline: Loop
    bore: float | None  # its diameter
    holes: Sequence[float]  # likewise

    @property
    def _file_unit(self) -> float:
        return self.unit * (self.table.scale or 1.0)

    def remarks(self) -> Iterator[Remark]:
        doubt = None if self.table.file_units else self._by_dimensions() or self._by_text() or self._by_openings()
        yield from [Remark("units-assumed", f"{doubt} (cam.file_units).", True)] if doubt else self._unit_taken()
        if scale := self.table.scale:
            message = f"The drawing is read at a scale of {ratio(scale)}, so the cam is {self._across(1)}."
            yield Remark("scale-assumed", message)
        else:
            yield from self._scale()

    def _across(self, factor: float) -> str:
        return f"{figures(self.outline.size * factor, 4)} mm across"

    @property
    def _unit_name(self) -> str:
        named = (name for key, name in _NAMES.items() if math.isclose(FILE_UNITS[key], self._file_unit))
        return next(named, f"units of {self._file_unit:g} mm")

    def _unit_taken(self) -> Iterator[Remark]:
        if self.table.file_units or self.drawing.unit:
            if not math.isclose(self._file_unit, 1):
                why = "as given" if self.table.file_units else "as its header says"
                message = f"The drawing is read in {self._unit_name}, {why}, so the cam is {self._across(1)}."
                yield Remark("units-assumed", message)
        elif not math.isclose(self._file_unit, 1):
            message = (
                "The drawing names no units. Its header hints at inches, and in mm the cam would be only "
                f"{figures(self.outline.size / _INCH, 3)} across, so inches are assumed. If they "
                "are mm, give --units mm (cam.file_units)."
            )
            yield Remark("units-assumed", message, is_doubt=True)
        else:
            hint = ", though its header hints at inches" if self.drawing.is_imperial else ""
            message = f"The drawing names no units, so mm are assumed{hint}. If they are inches, give --units inch"
            yield Remark("units-assumed", f"{message} (cam.file_units).")

    def _by_dimensions(self) -> str | None:
        """A factor of 25.4 turns inches into mm, so it tells which of them the lines are in."""
        dimensions = self._dimensions()
        for name, factor in (("inch", _INCH), ("mm", 1 / _INCH)):
            is_converted = all(own.agrees(1 / (factor * (self.table.scale or 1.0))) for own in dimensions)
            if dimensions and is_converted and not math.isclose(self._file_unit, FILE_UNITS[name]):
                return (
                    f"The drawing is read in {self._unit_name}, but its dimensions convert its lengths as if they were "
                    f"{_NAMES[name]}. If so, the cam is {self._across(FILE_UNITS[name] / self._file_unit)}: give "
                    f"--units {name}"
                )
        return None

    def _by_text(self) -> str | None:
        """A sheet in inches is often exported in mm, so a header that gives a likely size outweighs its text."""
        name = self.drawing.unit_in_text
        if not name or math.isclose(factor := FILE_UNITS[name] / self._file_unit, 1):
            return None
        if self.drawing.unit and _SMALL < self.outline.size < _LARGE:
            return None
        if not _SIZES[0] <= self.outline.size * factor <= 1e4:
            return None
        return (
            f"The drawing is read in {self._unit_name}, so the cam is {self._across(1)}; but its text says that its "
            f"dimensions are in {_NAMES[name]}. If its lines are too, the cam is {self._across(factor)}. Say which is "
            f"right with --units {name}{self._or_as_it_is()}"
        )

    def _by_openings(self) -> str | None:
        opening = self.bore or max(self.holes, default=0.0)
        least = _SHAFTS[0] if self.bore else _LEAST_HOLE
        is_huge = self._file_unit > 1 and self.outline.size > _LARGE and opening > _SHAFTS[1]
        if not (0 < opening < least or is_huge):
            return None
        for name in ("mm", "inch", "cm", "m"):
            factor = FILE_UNITS[name] / self._file_unit
            if least <= opening * factor <= _SHAFTS[1] and _SIZES[0] <= self.outline.size * factor <= _SIZES[1]:
                what = "a bore" if self.bore else "holes"
                return (
                    f"Read in {self._unit_name}, the cam is {self._across(1)} with {what} of {figures(opening, 3)} mm, "
                    f"which is unlikely. In {_NAMES[name]} it is {self._across(factor)} with {what} of "
                    f"{figures(opening * factor, 3)} mm. Say which is right with --units {name}{self._or_as_it_is()}"
                )
        return None

    def _or_as_it_is(self) -> str:
        return "".join(f" or --units {key}" for key in _NAMES if math.isclose(FILE_UNITS[key], self._file_unit))

    def _on_the_cam(self) -> list[Dimensioned]:
        points, margin = self.outline.points, 0.05 * self.outline.size
        middle = complex(points.real.max() + points.real.min(), points.imag.max() + points.imag.min()) / 2
        reach = abs(points - middle).max() + margin
        return [own for own in self.drawing.dimensions if all(abs(e * self.unit - middle) < reach for e in own.ends)]

    def _dimensions(self) -> Sequence[Dimensioned]:
        """Those on other views count only if the cam has none, since a detail has a scale of its own."""
        return self._on_the_cam() or self.drawing.dimensions

    def _scale_of(self, dimension: Dimensioned) -> float:
        """A dimension may be in mm or in inches, whichever the lines are in."""
        conversions = (1.0, 1 / self.unit, _INCH / self.unit, _INCH, 1 / _INCH)
        if any(dimension.agrees(conversion) for conversion in conversions):
            return 1.0
        scales = (scale for usual in _USUAL_SCALES for scale in (usual, 1 / usual))
        usual = (scale for scale in scales for own in conversions[:3] if dimension.agrees(scale * own))
        return next(usual, dimension.drawn / dimension.stated)

    def _scale(self) -> Iterator[Remark]:
        dimensions, named = self._dimensions(), self.drawing.scales
        scales = [self._scale_of(own) for own in dimensions]
        off = [(own, scale) for own, scale in zip(dimensions, scales, strict=True) if scale != 1]
        others = [scale for scale in named if scale != 1]
        is_true = len(off) < len(dimensions)
        if off and (self._on_the_cam() or not (is_true or 1 in named)):
            first, scale = off[0]
            reads = f"A dimension reads {number(first.stated, 4)} where {number(first.drawn, 4)} is drawn"
            if is_true or any(not math.isclose(other, scale, rel_tol=own.slack + first.slack) for own, other in off):
                yield Remark(
                    "scale-assumed", f"{reads}, and the rest do not agree on a scale. {_AS_DRAWN}", is_doubt=True
                )
            else:
                yield self._doubt(f"{reads}, as at a scale of {ratio(scale)}.", scale)
        elif others and not is_true:
            says = f"The sheet names the scale {series([ratio(scale) for scale in named])}."
            # Beside 1:1, another scale is mostly that of a detail.
            yield self._doubt(says, others[0])._replace(is_doubt=1 not in named)

    def _doubt(self, evidence: str, scale: float) -> Remark:
        message = (
            f"{evidence} The cam is read as it is drawn, {self._across(1)}. If its lines are at {ratio(scale)}, it is "
            f"{self._across(1 / scale)}: give --scale {ratio(scale)} (cam.scale). If they are full size, "
            "give --scale 1."
        )
        return Remark("scale-assumed", message, is_doubt=True)
