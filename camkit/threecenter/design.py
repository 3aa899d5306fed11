"""The design file of a three-center cam."""

import math
from importlib import import_module
from typing import Literal, Self

from pydantic import model_validator

from camcore.errors import DesignError
from camcore.units import LONGEST, Units, number
from camkit.cams.run import CamStudy
from camkit.cams.tables import CamDesign, Follower
from camkit.design.fields import Gap, Keys, Number, Size, key
from camkit.threecenter.shape import Shape
from camkit.threecenter.study import ThreeCenterStudy

_AGREE = 0.001  # mm; two keys that say the same thing may differ by this much rounding


class ThreeCenterCam(Keys):
    """The numbers that make the profile."""

    stroke: Size = key("How far a yoke travels.")
    dwell: Number | None = key("The angle of each of the two dwells, degrees. Or give radius.", None)
    radius: Size | None = key("The triangle's side R, from the axis to each other centre. Or give dwell.", None)
    offset: Gap | None = key("Added to every radius of the smallest such cam; 0 by default. Or give width.", None)
    width: Size | None = key("The constant width H, which is the fork's opening. Or give offset.", None)
    acceleration: list[Number] | None = key(
        "In place of the arcs: the form of the acceleration, at even steps over the first half of the rise. "
        "`camkit smooth` writes it.",
        None,
        min_length=1,
        max_length=200,
    )

    @model_validator(mode="after")
    def _has_a_dwell(self) -> Self:
        if self.dwell is None and self.radius is None:
            raise ValueError("dwell is missing. Give dwell (between 0 and 180) or radius.")
        if self.dwell is not None and not 0.001 <= self.dwell <= 179.999:
            raise ValueError(f"dwell = {self.dwell:g} makes no cam. Use an angle between 0 and 180, such as 75.")
        if self.radius is not None and self.radius <= self.stroke / 2 * (1 + 1e-5):
            raise ValueError(
                f"radius = {self.radius:g} leaves no dwell. Use more than half the stroke, {self.stroke / 2:g}."
            )
        if (form := self.acceleration) and sum(a * (len(form) - n) for n, a in enumerate(form)) <= 1e-9 * max(
            map(abs, form)
        ):
            raise ValueError("acceleration does not lift the follower. Use positive values, such as [1].")
        return self

    def _shape(self, units: Units) -> Shape:
        """Of a table whose lengths are in mm."""
        dwell = Shape.dwell_for(self.stroke, self.radius or 0) if self.dwell is None else math.radians(self.dwell)
        smallest = Shape(self.stroke, dwell)
        if self.radius is not None and abs(self.radius - smallest.side) > _AGREE:
            follows = math.degrees(Shape.dwell_for(self.stroke, self.radius))
            gap = 2 * abs(self.radius * (1 - math.sin(dwell / 2)) - self.stroke / 2)
            raise DesignError(
                f"cam.dwell = {self.dwell:g} and cam.radius = {units.value(self.radius)} disagree: the radii differ "
                f"by {units.text(abs(self.radius - smallest.side))}, and the arcs would miss by {units.text(gap)}. "
                f"Keep one: dwell = {self.dwell:g} gives radius = "
                f"{number(smallest.side / units.mm, units.decimals + 1)}; "
                f"radius = {units.value(self.radius)} gives dwell = {number(follows)}."
            )
        shape = Shape(self.stroke, dwell, self._offset(smallest.width, units))
        if shape.width > LONGEST:
            raise DesignError(
                f"cam.stroke = {units.value(self.stroke)} with a dwell of {number(math.degrees(dwell))}° makes a cam "
                f"{shape.width:,.0f} mm wide; the limit is {LONGEST:,.0f} mm. Use a smaller dwell, stroke or offset."
            )
        return shape

    def _offset(self, least_width: float, units: Units) -> float:
        if self.width is None:
            return self.offset or 0.0
        offset = (self.width - least_width) / 2
        if self.offset is not None and 2 * abs(offset - self.offset) > _AGREE:
            other = (
                f"gives offset = {number(offset / units.mm, units.decimals + 1)}" if offset >= 0 else "is too narrow"
            )
            raise DesignError(
                f"cam.offset = {units.value(self.offset)} and cam.width = {units.value(self.width)} disagree by "
                f"{units.text(2 * abs(offset - self.offset))} of width. Keep one: offset = {units.value(self.offset)} "
                f"gives width = {number((least_width + 2 * self.offset) / units.mm, units.decimals + 1)}; "
                f"width = {units.value(self.width)} {other}."
            )
        if offset < -_AGREE / 2:
            raise DesignError(
                f"cam.width = {units.value(self.width)} is too narrow for this stroke and dwell. "
                f"Use at least {units.at_least(least_width)}."
            )
        return self.offset if self.offset is not None else offset if offset > _AGREE / 2 else 0.0


class ThreeCenterDesign(CamDesign):
    """A constant-width cam of six arcs."""

    kind: Literal["three-center"] = key("The kind of design.", "three-center")
    cam: ThreeCenterCam = key("A [cam] table with stroke, and dwell or radius.")
    follower: Follower = key("What rides on the cam; a yoke by default.", Follower.model_construct(type="yoke"))

    def _cam(self) -> CamStudy:
        shape = self.cam._shape(self._units)
        if self.cam.acceleration:
            return import_module("camkit.threecenter.smooth").SmoothStudy(
                self, self.follower, shape, self.cam.acceleration
            )
        return ThreeCenterStudy(self, self.follower, shape)
