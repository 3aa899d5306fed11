"""The design file of a plate cam."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import model_validator

from camkit.cams.laws import LAWS
from camkit.schema.cam import CamDesign, Follower
from camkit.schema.fields import (
    AnyCase,
    Coordinate,
    Gap,
    Keys,
    Level,
    Positive,
    Size,
    SizeOrAuto,
    Tolerance,
    changed_keys,
    key,
)

DERIVATIVES = ("velocity", "acceleration", "jerk")

if TYPE_CHECKING:
    LawName = str
else:
    LawName = Literal[tuple(LAWS)]


class PlateCam(Keys):
    """The cam's size and form."""

    base_radius: SizeOrAuto = key('Of its surface where the travel is 0; or "auto", the least that keeps the limits.')
    form: Annotated[Literal["edge", "groove", "conjugate"], AnyCase] = key(
        "edge needs a spring; a groove holds a roller; conjugate adds a second cam that pushes back.", "edge"
    )
    depth: Size | None = key("Of a groove; 0.6 of the roller's diameter by default.", None)
    clearance: Gap = key("How much wider than the roller a groove is.", 0.0)

    @model_validator(mode="after")
    def _suits_its_form(self) -> Self:
        for_a_groove = changed_keys(self) & {"depth", "clearance"}
        if for_a_groove and self.form != "groove":
            raise ValueError(f'{min(for_a_groove)} is for form = "groove". Remove it, or use that form.')
        return self


class MotionSegment(Keys):
    """A stretch of the turn. Velocities are in lengths a degree, accelerations a degree², jerks a degree³."""

    law: Annotated[LawName, AnyCase] = key("The law's name.")
    angle: Positive = key("How long it lasts, degrees.", ge=0.01, le=360)
    to: Gap | None = key("The travel at its end.", None)
    start_velocity: Coordinate | None = key("0 by default; a polynomial or spline takes its neighbour's.", None)
    end_velocity: Coordinate | None = key("Likewise.", None)
    start_acceleration: Coordinate | None = key("Of a polynomial or spline; its neighbour's by default.", None)
    end_acceleration: Coordinate | None = key("Likewise.", None)
    start_jerk: Coordinate | None = key("Of a polynomial; free by default.", None)
    end_jerk: Coordinate | None = key("Likewise.", None)
    blend: Positive | None = key("Degrees at each end of constant-velocity in which it gains and loses speed.", None)
    points: list[tuple[Positive, Level]] | None = key(
        "[degrees from its start, travel] that a spline passes.", None, min_length=1, max_length=720
    )
    tolerance: Tolerance | None = key("A spline may miss its points by this much, to have the least jerk.", None)

    @model_validator(mode="after")
    def _suits_its_law(self) -> Self:
        law, given = LAWS[self.law], changed_keys(self) - {"law", "angle", "to"}
        conditions = {f"{end}_{name}" for end in ("start", "end") for name in DERIVATIVES[: law.derivatives]}
        if unused := given - conditions - set(law.takes):
            raise ValueError(f'{min(unused)} does not apply to law = "{self.law}". Remove it.')
        if self.to is None and self.law != "dwell":
            raise ValueError("to is missing. Give the travel at the segment's end.")
        if "blend" in law.takes and given & conditions and not self.blend:
            raise ValueError("blend is missing. Constant velocity needs it to start or end at another speed.")
        if self.blend and not 0.01 <= self.blend < self.angle / 2:
            raise ValueError(f"blend = {self.blend:g} is out of range. Use from 0.01 to under {self.angle / 2:g}.")
        if "points" in law.takes and not self.points:
            raise ValueError("points is missing. Give [[degrees, travel], …] inside the segment.")
        last = 0.0
        for place, (angle, _) in enumerate(self.points or ()):
            is_last = place + 1 == len(self.points or ())
            if angle - last < 0.01 or (is_last and self.angle - angle < 0.01):
                raise ValueError(f"points[{place}] is at {angle:g}°. Use rising angles between 0 and {self.angle:g}.")
            last = angle
        return self


class PlateDesign(CamDesign):
    """A cam made from the motion that its follower must have."""

    kind: Literal["plate"] = key("The kind of design.", "plate")
    cam: PlateCam = key("A [cam] table with base_radius.")
    follower: Follower = key("A [follower] table: roller, flat or knife.")
    motion: list[MotionSegment] = key("A [[motion]] table for each segment.", min_length=1, max_length=360)

    @model_validator(mode="after")
    def _makes_a_turn(self) -> Self:
        if abs(missing := 360 - sum(segment.angle for segment in self.motion)) > 1e-6:
            cure = (
                f"{missing:.10g}° are missing. Lengthen a segment, or add a dwell"
                if missing > 0
                else f"{-missing:.10g}° too many. Shorten a segment"
            )
            raise ValueError(f"motion: the angles add up to {360 - missing:.10g}°, not 360°: {cure}.")
        level = 0.0
        for place, segment in enumerate(self.motion):
            if segment.law == "dwell" and segment.to not in (None, level):
                raise ValueError(
                    f"motion[{place}].to = {segment.to:g}, but a dwell stays at {level:g}. Remove it, or use a law "
                    f"that moves."
                )
            level = level if segment.to is None else segment.to
        if level:
            raise ValueError(f"motion: the turn ends {level:g} above its start. Make the last move end with to = 0.")
        if self.follower.type in ("yoke", "fork") or (self.cam.form == "groove" and self.follower.type != "roller"):
            usable = '"roller"' if self.cam.form == "groove" else '"roller", "flat" or "knife"'
            raise ValueError(f'follower.type = "{self.follower.type}" does not suit this cam. Use {usable}.')
        return self
