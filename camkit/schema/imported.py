"""The design file of a cam whose shape is in another file."""

from contextlib import suppress
from typing import Annotated, Literal

from pydantic import BeforeValidator

from camkit.schema.cam import CamDesign, Follower, Limits
from camkit.schema.explain import shown
from camkit.schema.fields import AnyCase, Choice, Keys, Number, Size, key


def _as_scale(value: object) -> object:
    if not isinstance(value, str):
        return value
    drawn, colon, true = value.replace(",", ".").partition(":")
    with suppress(ValueError, ZeroDivisionError):
        return float(drawn) / float(true if colon else 1)
    raise ValueError(f' = {shown(value)} is no scale. Give the drawn size over the true one, as 2, "2:1" or "1:5".')


class ImportedCam(Keys):
    """Where the shape is, and how to read it."""

    file: str = key("A DXF drawing, or a table of points.")
    layer: str | None = key("The drawing's layer that holds the cam; by default any.", None)
    center: tuple[Number, Number] | None = key(
        "[x, y] of the axis, as in the file; by default the bore's centre.", None
    )
    file_units: Annotated[Literal["mm", "inch", "thou", "um", "cm", "m", "ft", "0.01mm"], AnyCase] | None = key(
        "In place of the file's own; a table that names none is in the design's units.", None
    )
    columns: Annotated[Literal["xy", "radius", "lift"], AnyCase] | None = key(
        "What a table holds: x and y, polar angle and radius, or cam angle and this follower's lift.", None
    )
    base_radius: Size | None = key("Of the surface where the lift is least; a table of lifts needs it.", None)
    tolerance: Size | None = key("Within which points are fitted; by default it follows their noise.", None)
    depth: Size | None = key("Of a groove; 0.6 of its width by default.", None)
    nominal: str | None = key("The design file that the part was made to; the deviation from it is reported.", None)
    contour: int | None = key("Which of a drawing's cams, by its number in the list that is given.", None, ge=1)
    sheet: Choice | None = key("Of a workbook; by default the one that holds the table.", None)
    column: Choice | None = key("The column that holds the cam, by heading or number, where several may.", None)
    angles: Annotated[Literal["cam", "crank", "radians"], AnyCase] | None = key(
        "A table's: degrees of the cam, degrees of the shaft that drives it, or radians; by default as they seem.", None
    )
    checking_lift: Size | None = key(
        "At which a lobe is timed; 1 mm by default, or 0.050 in for a file in inches.", None
    )
    scale: Annotated[Number, BeforeValidator(_as_scale)] | None = key(
        'Of a drawing whose lines are not full size: 2 or "2:1" if they are twice as large.', None, ge=0.001, le=1000
    )


class ImportedLimits(Limits):
    """Breaking one of these is an error, and the exit status is 1."""

    deviation: Size | None = key("From the nominal design, either way; 0.02 mm by default.", None)


class ImportedDesign(CamDesign):
    """A cam as it is drawn or measured."""

    kind: Literal["imported"] = key("The kind of design.", "imported")
    cam: ImportedCam = key("A [cam] table with file.")
    follower: Follower = key("A [follower] table.")
    limits: ImportedLimits = key("What the design must keep to.", ImportedLimits.model_construct())
