"""The tables of a design file that every cam has."""

import os
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import model_validator

from camkit import registry
from camkit.schema.assembly import Parts
from camkit.schema.body import Body
from camkit.schema.common import Material, OutputOptions
from camkit.schema.design import Design, Driven
from camkit.schema.fields import (
    AnyCase,
    Coordinate,
    Gap,
    Keys,
    Name,
    NotNegative,
    Point,
    Positive,
    Size,
    Tolerance,
    key,
)
from camkit.schema.loads import Load, Sizing, check_sizing
from camkit.schema.making import Machining, Printing
from camkit.schema.optimize import FOR_OPTIMIZE, Goal
from camkit.schema.tolerances import PLAY, POSITION_ERROR, Tolerances

_FOLLOWER_KEYS = {
    "yoke": ("clearance",),
    "flat": ("offset", "arm", "pivot"),
    "fork": ("arm", "pivot", "clearance"),
    "roller": ("diameter", "offset", "arm", "pivot"),
    "finger": ("diameter", "offset", "arm", "pivot"),
    "knife": ("offset", "arm", "pivot"),
}


class Follower(Keys):
    """What rides on the cam. It slides along Y unless it has an `arm` or a `pivot`."""

    type: Annotated[Literal["yoke", "flat", "fork", "roller", "knife", "finger"], AnyCase] = key(
        "yoke, flat, fork, roller, knife; or finger, a rounded tip that rubs."
    )
    diameter: Size | None = key("Of the roller, or of a finger's tip.", None)
    offset: Coordinate | None = key(
        "A sliding follower's line is at x = offset; a swinging flat face lies so far above its pivot.", None
    )
    arm: Size | None = key(
        "From the pivot to the roller; for a face or fork, the radius at which travel is given.", None
    )
    pivot: Point | None = key("[x, y] of a swinging follower's pivot; for a roller, central by default.", None)
    clearance: Size | None = key("How much wider than the cam a yoke or fork is; by default what H7 gives.", None)

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        for name in ("diameter", "offset", "arm", "pivot", "clearance"):
            if getattr(self, name) is not None and name not in _FOLLOWER_KEYS[self.type]:
                users = " or ".join(f'"{kind}"' for kind, names in _FOLLOWER_KEYS.items() if name in names)
                raise ValueError(f'{name} does not apply to type = "{self.type}". Remove it, or use {users}.')
        pointed = self.type in ("roller", "knife", "finger")
        if self.type in ("roller", "finger") and self.diameter is None:
            raise ValueError(f"diameter is missing. A {self.type} needs one.")
        if self.pivot is None and (self.type == "fork" or (self.type == "flat" and self.arm)):
            raise ValueError(f"pivot is missing. A swinging {self.type} needs pivot = [x, y].")
        if pointed and self.pivot and self.arm is None:
            raise ValueError("arm is missing. With a pivot, give the distance from it to the roller or edge.")
        if pointed and self.arm and self.offset:
            raise ValueError(f"offset = {self.offset:g} is for a sliding follower. Remove it, or remove arm.")
        if self.pivot and abs(complex(*self.pivot)) < 1e-3:
            raise ValueError("pivot lies on the cam's axis. Put it beside the cam, as in [60, 0].")
        return self


class Limits(Keys):
    """Breaking one of these is an error, and the exit status is 1."""

    acceleration_jump: NotNegative | None = key("The largest jump, m/s².", None, unit="m/s²")
    acceleration: Positive | None = key("The largest acceleration, m/s².", None, unit="m/s²")
    pressure_angle: Positive | None = key("The largest pressure angle, degrees.", None, lt=90, unit="°")
    min_radius: Gap | None = key("The least convex radius of the working surface.", None)
    min_wall: Gap | None = key("The thinnest wall beside a bore, keyway, hole or groove.", None)
    contact_stress: Positive | None = key("The largest Hertz pressure, MPa; it needs a [load].", None, unit="MPa")
    roller_life: Positive | None = key("The shortest life of the roller, hours; it needs load.rating.", None, unit="h")
    position_error: Tolerance | None = key(POSITION_ERROR, None)
    play: Tolerance | None = key(PLAY, None)


class CamDesign(Driven):
    """What the design of every cam has."""

    body: Body = key("The metal round the profile.", Body.model_construct())
    limits: Limits = key("What the design must keep to.", Limits.model_construct())
    output: OutputOptions = key("How files are written.", OutputOptions.model_construct())
    machining: Machining | None = key("With it, G-code is written.", None)
    materials: dict[Name, Material] = key("Materials of your own, by name.", {})
    load: Load | None = key("With it, forces, stress, lift-off and vibration are worked out.", None)
    sizing: Sizing | None = key("What the spring and the flywheel are sized for; it needs a [load].", None)
    parts: Parts | None = key("With it, the follower gets parts too, and both are written as an assembly.", None)
    tolerances: Tolerances | None = key("With it, each motion's error and play are worked out.", None)
    printing: Printing | None = key("With it, the STL and 3MF files are made for a printer.", None)
    optimize: Goal | None = key(FOR_OPTIMIZE, None)

    @model_validator(mode="after")
    def _has_the_load_it_needs(self) -> Self:
        loads = loads_in(self)
        if self.limits.contact_stress and not loads:
            raise ValueError("limits.contact_stress needs a [load] table with the follower's mass. Add one.")
        if self.sizing and not loads:
            raise ValueError("sizing needs a [load] table with the follower's mass. Add one.")
        if self.limits.roller_life and not any(load.rating for load in loads):
            raise ValueError("limits.roller_life needs load.rating, the roller's dynamic load rating in N. Add it.")
        check_sizing(self.sizing, self.rpm)
        return self

    def smooth(
        self, path: str | os.PathLike[str], *, law: str | None = None, min_radius: float | None = None
    ) -> Design:
        """Writes the replacement without jumps as a design file, and returns it.

        Raises `NothingFitsError` if there is none, and `CheckFailedError` if it fails its check.
        """
        return registry.redesign.save_if_sound(self.smoothed(law=law, min_radius=min_radius), Path(path))


def loads_in(design: CamDesign) -> list[Load]:
    """Its own, and those of a carrier's tracks."""
    return [load for load in (design.load, *(track.load for track in getattr(design, "track", ()))) if load]
