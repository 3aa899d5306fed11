"""The [[motion]] tables of a plate cam or a barrel cam."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from camkit.cams.laws import LAWS
from camkit.schema.fields import (
    AnyCase,
    Choice,
    Coordinate,
    Gap,
    Keys,
    Level,
    NotNegative,
    Positive,
    Tolerance,
    changed_keys,
    key,
    refuse_idle_choices,
)

DERIVATIVES = ("velocity", "acceleration", "jerk")
MOST_POINTS = 720
_MOST_CONDITIONS = 8
_IN_LENGTHS = {"points", "conditions"}
Share = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0.05, le=0.95)]

if TYPE_CHECKING:
    LawName = str
else:
    LawName = Literal[tuple(LAWS)]


class Condition(Keys):
    """What a polynomial must meet at an angle inside its segment, in the segment's units."""

    at: Positive = key("Degrees from the segment's start.", unit="°")
    travel: Level | None = key("The travel there.", None)
    velocity: Coordinate | None = key("Its velocity.", None, unit="length/°")
    acceleration: Coordinate | None = key("Its acceleration.", None, unit="length/°²")
    jerk: Coordinate | None = key("Its jerk.", None, unit="length/°³")

    @property
    def values(self) -> tuple[float | None, ...]:
        return self.travel, self.velocity, self.acceleration, self.jerk

    @model_validator(mode="after")
    def _asks_something(self) -> Self:
        if all(value is None for value in self.values):
            raise ValueError("travel is missing. Give it, or a velocity, acceleration or jerk.")
        return self


class MotionSegment(Keys):
    """A stretch of the turn. Velocities are in lengths a degree, accelerations a degree², jerks a degree³."""

    law: Annotated[LawName, AnyCase] = key("The law's name.")
    angle: Positive = key("How long it lasts, degrees.", ge=0.01, le=360, unit="°")
    to: Gap | None = key("The travel at its end; with a [train], the tool's.", None)
    swing: NotNegative | None = key(
        "In place of to, for what swings: its angle at the end, degrees.", None, le=170, unit="°"
    )
    start_velocity: Coordinate | None = key(
        "0 by default; a polynomial or spline takes its neighbour's.", None, unit="length/°"
    )
    end_velocity: Coordinate | None = key("Likewise.", None, unit="length/°")
    start_acceleration: Coordinate | None = key(
        "Of a polynomial or spline; its neighbour's by default.", None, unit="length/°²"
    )
    end_acceleration: Coordinate | None = key("Likewise.", None, unit="length/°²")
    start_jerk: Coordinate | None = key("Of a polynomial; free by default.", None, unit="length/°³")
    end_jerk: Coordinate | None = key("Likewise.", None, unit="length/°³")
    blend: Positive | None = key(
        "Degrees at each end of constant-velocity in which it gains and loses speed.", None, unit="°"
    )
    points: list[tuple[Positive, Level]] | None = key(
        "[degrees from its start, travel] that a spline passes.",
        None,
        min_length=1,
        max_length=MOST_POINTS,
        unit="°, length",
    )
    table: str | None = key(
        "In place of points: a file of angles and travels, or swings, over the whole segment.", None
    )
    sheet: Choice | None = key("Of that file, if it is a workbook; by default the one that holds the table.", None)
    column: Choice | None = key("The column of travels in that file, by heading or number, where several may be.", None)
    tolerance: Tolerance | None = key("A spline may miss its points by this much, to have the least jerk.", None)
    conditions: list[Condition] | None = key("What a polynomial must meet between its ends.", None, min_length=1)
    asymmetry: Share = key("The share of the angle at which the acceleration changes sign.", 0.5)
    shares: tuple[NotNegative, NotNegative, NotNegative] | None = key(
        "Of sine-constant-cosine: the shares of the angle that those three take. They add up to 1.", None
    )

    @model_validator(mode="after")
    def _suits_its_law(self) -> Self:
        law, given = LAWS[self.law], changed_keys(self) - {"law", "angle", "to", "swing"}
        conditions = {f"{end}_{name}" for end in ("start", "end") for name in DERIVATIVES[: law.derivatives]}
        of_a_file = {"table", "sheet", "column"} if "points" in law.takes else set()
        if unused := given - conditions - set(law.keys) - of_a_file:
            raise ValueError(f'{min(unused)} does not apply to law = "{self.law}". Remove it.')
        if self.to is None and self.swing is None and self.law != "dwell":
            raise ValueError("to is missing. Give the travel at the segment's end; or, for a rocker, swing in degrees.")
        if self.swing is not None and self.to is not None:
            raise ValueError("swing clashes with to: both give the segment's end. Remove one.")
        if self.swing is not None and (in_lengths := given & (conditions | _IN_LENGTHS)):
            raise ValueError(
                f"{min(in_lengths)} is in lengths, and swing in degrees. Give the end as a length too: `to`."
            )
        if "blend" in law.takes and given & conditions and not self.blend:
            raise ValueError("blend is missing. Constant velocity needs it to start or end at another speed.")
        if self.blend and not 0.01 <= self.blend < self.angle / 2:
            raise ValueError(f"blend = {self.blend:g} is out of range. Use from 0.01 to under {self.angle / 2:g}.")
        if "points" in law.takes and bool(self.points) == bool(self.table):
            problem = "clashes with table. Remove one" if self.points else "is missing"
            raise ValueError(
                f'points {problem}. Give [[degrees, travel], …] inside the segment, or table = "lift.csv".'
            )
        refuse_idle_choices(self, "table")
        last = 0.0
        for place, (angle, _) in enumerate(self.points or ()):
            is_last = place + 1 == len(self.points or ())
            if angle - last < 0.01 or (is_last and self.angle - angle < 0.01):
                raise ValueError(f"points[{place}] is at {angle:g}°. Use rising angles between 0 and {self.angle:g}.")
            last = angle
        return self

    @model_validator(mode="after")
    def _has_its_shares(self) -> Self:
        if "shares" not in LAWS[self.law].takes:
            return self
        if self.shares is None:
            raise ValueError("shares is missing. Give [sine, constant, cosine], as in [0.25, 0.5, 0.25].")
        if abs(sum(self.shares) - 1) > 0.002 or any(0 < share < 0.01 for share in self.shares):
            listed = ", ".join(f"{share:g}" for share in self.shares)
            raise ValueError(f"shares = [{listed}] is out of range. Each is 0 or from 0.01, and they add up to 1.")
        return self

    @model_validator(mode="after")
    def _holds_its_conditions(self) -> Self:
        last, conditions = 0.0, self.conditions or ()
        for place, own in enumerate(conditions):
            if own.at - last < 0.01 or self.angle - own.at < 0.01:
                raise ValueError(
                    f"conditions[{place}] is at {own.at:g}°. Use rising angles between 0 and {self.angle:g}."
                )
            last = own.at
        if (count := sum(value is not None for own in conditions for value in own.values)) > _MOST_CONDITIONS:
            raise ValueError(f"conditions holds {count} values. Use up to {_MOST_CONDITIONS}, or split the segment.")
        return self


def check_turn(motion: Sequence[MotionSegment]) -> None:
    """They must fill one turn, and end where they start."""
    if abs(missing := 360 - sum(segment.angle for segment in motion)) > 1e-6:
        cure = (
            f"{missing:.10g}° are missing. Lengthen a segment, or add a dwell"
            if missing > 0
            else f"{-missing:.10g}° too many. Shorten a segment"
        )
        raise ValueError(f"motion: the angles add up to {360 - missing:.10g}°, not 360°: {cure}.")
    level, level_key = 0.0, "to"
    for place, segment in enumerate(motion):
        end, name = (segment.to, "to") if segment.swing is None else (segment.swing, "swing")
        if end is None:
            continue
        if segment.law == "dwell" and (end != level or (level and name != level_key)):
            stays = f"{level:g}" if name == level_key or not level else f"{level_key} = {level:g}"
            raise ValueError(
                f"motion[{place}].{name} = {end:g}, but a dwell stays at {stays}. Remove it, or use a law that moves."
            )
        level, level_key = end, name
    if level:
        raise ValueError(
            f"motion: the turn ends {level:g} above its start. Make the last move end with {level_key} = 0."
        )
