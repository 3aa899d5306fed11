"""The design file of a three-center cam."""

from typing import Literal, Self

from pydantic import model_validator

from camkit.schema.cam import CamDesign, Follower
from camkit.schema.fields import Gap, Keys, Number, Size, key


class ThreeCenterCam(Keys):
    """The numbers that make the profile."""

    stroke: Size = key("How far a yoke travels.")
    dwell: Number | None = key("The angle of each of the two dwells, degrees. Or give radius.", None, unit="°")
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
        form = self.acceleration or []
        lift = sum(value * (len(form) - n) for n, value in enumerate(form))  # in proportion to the rise that it gives
        if form and lift <= 1e-9 * max(map(abs, form)):
            raise ValueError("acceleration does not lift the follower. Use positive values, such as [1].")
        return self


class ThreeCenterDesign(CamDesign):
    """A constant-width cam of six arcs."""

    kind: Literal["three-center"] = key("The kind of design.", "three-center")
    cam: ThreeCenterCam = key("A [cam] table with stroke, and dwell or radius.")
    follower: Follower = key("What rides on the cam; a yoke by default.", Follower.model_construct(type="yoke"))
