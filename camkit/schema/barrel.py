"""The design file of a barrel cam."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator
from pydantic.json_schema import SkipJsonSchema

from camkit.cams.laws import JUMP_FREE
from camkit.schema.body import Chamfers
from camkit.schema.cam import CamDesign, Follower
from camkit.schema.fields import (
    AnyCase,
    Coordinate,
    Count,
    Flag,
    Gap,
    Keys,
    Positive,
    Size,
    SizeOrAuto,
    changed_keys,
    key,
)
from camkit.schema.making import Machining
from camkit.schema.segments import MotionSegment, check_turn
from camkit.schema.steps import (
    CarrierLimits,
    Needle,
    Pattern,
    SteppedTrack,
    check_levels,
    check_names,
    check_roles,
    check_trains,
)
from camkit.schema.train import Train

if TYPE_CHECKING:
    MoveLaw = str
else:
    MoveLaw = Literal[JUMP_FREE]

MOST_STEPS = 500
_HEIGHT = "The z of the roller's axis at travel 0; by default the least that leaves a sound wall under it."
_OF_STEPS = {"levels", "column", "sheet", "move_angle", "lever"}


def _end_for_edge(form: object) -> object:
    """A plate cam with one wall and a spring is called so."""
    return "end" if form == "edge" else form


class BarrelCam(Keys):
    """The drum, and what all its tracks share."""

    radius: SizeOrAuto = key('Of the drum; or "auto", the least that keeps the limits.')
    depth: Size | None = key("From the rim to the floor; 0.6 of the roller's diameter by default.", None)
    height: Coordinate | None = key(_HEIGHT, None)
    form: Annotated[Literal["groove", "end"], BeforeValidator(_end_for_edge), AnyCase] = key(
        "A groove holds the roller both ways; an end cam has only the lower wall, and needs a spring.", "groove"
    )
    clearance: Gap = key("How much wider than the roller a groove is.", 0.0)
    steps: Count | None = key(
        "Steps in a turn, for tracks with levels; by default those of a pattern file.", None, ge=1, le=MOST_STEPS
    )
    law: Annotated[MoveLaw, AnyCase] = key("Of the move in each step.", "modified-sine")
    stitch_length: Size | None = key(
        "The machine's own, for the preview of a needle track's typed levels with no feed track; 2 mm by default.", None
    )


class BarrelTrack(SteppedTrack):
    """One groove of a drum. Its motion is segments, or levels, or the pattern's."""

    height: Coordinate | None = key(_HEIGHT, None)
    depth: Size | None = key("In place of cam.depth.", None)
    motion: list[MotionSegment] | None = key(
        "In place of levels: a [[track.motion]] table for each segment.", None, min_length=1, max_length=360
    )
    move_angle: Positive | None = key(
        "How long a step's move lasts, degrees; by default all the time that the needle leaves it.",
        None,
        ge=0.001,
        le=360,
        unit="°",
    )

    @property
    def moves_the_clamp(self) -> bool:
        return super().moves_the_clamp and not self.motion

    @model_validator(mode="after")
    def _has_one_motion(self) -> Self:
        if self.motion:
            if of_steps := changed_keys(self) & _OF_STEPS:
                raise ValueError(f"{min(of_steps)} is for a track in steps, and this one has motion. Remove one.")
            if self.role in ("needle", "feed"):
                raise ValueError(f'role = "{self.role}" is for a track in steps. Give levels, or use role = "other".')
            check_turn(self.motion)
        return self


class RotaryMachining(Machining):
    """With this table, `build` writes G-code for a mill with an A axis. The first five keys are never guessed."""

    roughing_cutter: Size | None = key("A smaller end mill, which gets a program of its own to run first.", None)
    reverse_rotary: Flag = key("true if A+ turns the top of the work toward −Y, against ISO 841.", False)


class BarrelDesign(CamDesign):
    """A drum with grooves round it, or with a shaped end. Its followers move along its axis."""

    kind: Literal["barrel"] = key("The kind of design.", "barrel")
    limits: CarrierLimits = key("What the design must keep to.", CarrierLimits.model_construct())
    machining: RotaryMachining | None = key("With it, four-axis G-code is written.", None)
    parts: SkipJsonSchema[None] = key("A barrel cam has no assembly.", None)
    cam: BarrelCam = key("A [cam] table with radius.")
    follower: Follower | None = key("The roller; a rocker's pivot is [x, z]. A track may have its own.", None)
    motion: list[MotionSegment] | None = key(
        "For a drum with one track: a [[motion]] table for each segment.", None, min_length=1, max_length=360
    )
    track: list[BarrelTrack] = key("In place of motion: a [[track]] table for each groove.", [], max_length=16)
    needle: Needle | None = key("With it, the cloth's travel under the needle is checked.", None)
    pattern: Pattern | None = key("The stitch pattern, in place of levels.", None)
    train: Train | None = key(
        "The linkage from the follower to a tool, in the XZ plane; or that through which tracks x and y move a clamp.",
        None,
    )

    @model_validator(mode="before")
    @classmethod
    def _has_no_assembly(cls, data: object) -> object:
        if isinstance(data, dict) and data.get("parts") is not None:
            raise ValueError(
                "parts is for flat mechanisms, whose links lie square to the cam's axis. Remove it, and draw a "
                'rocker as a design of kind = "part".'
            )
        return data

    @model_validator(mode="after")
    def _has_its_motions(self) -> Self:
        if bool(self.motion) == bool(self.track):
            problem = "clashes with track" if self.motion else "is missing"
            raise ValueError(
                f"motion {problem}. Give [[motion]] tables for one groove, or a [[track]] for each groove."
            )
        if self.motion:
            check_turn(self.motion)
            _check_follower("follower", self.follower, self.cam.form)
            if self.train and self.follower:
                _check_pivot("follower", self.follower)
                _check_height("cam", self.cam.height)
                if self.train.mass and not self.load:
                    raise ValueError("train.mass needs a [load] table with the tool's mass. Add one.")
        if all(track.motion for track in self.track):
            given = changed_keys(self.cam) & {"steps", "law", "stitch_length"}
            if names := [
                *(f"cam.{name}" for name in sorted(given)),
                *sorted(changed_keys(self) & {"needle", "pattern"}),
            ]:
                raise ValueError(f"{names[0]} is for a [[track]] in steps, and there is none. Remove it, or add one.")
        return self

    @model_validator(mode="after")
    def _tracks_are_complete(self) -> Self:
        if not self.track:
            return self
        if self.cam.height is not None and self.track[1:]:
            raise ValueError("cam.height is for a drum with one track. Give each [[track]] its own height.")
        if self.cam.height is not None and self.track[0].height is not None:
            raise ValueError("cam.height clashes with track[0].height. Remove one.")
        check_names(self.track)
        for n, track in enumerate(self.track):
            where = f"track[{n}].follower" if track.follower else "follower"
            _check_follower(where, track.follower or self.follower, self.cam.form)
            if (
                track.motion
                and track.role == "cloth"
                and track.name.casefold() in ("x", "y")
                and (self.pattern or self.train)
            ):
                raise ValueError(
                    f"track[{n}].motion clashes with [{'pattern' if self.pattern else 'train'}], for which tracks x "
                    "and y go in steps. Remove it, or rename the track."
                )
            if track.train or (self.train and track.moves_the_clamp):
                _check_pivot(where, track.follower or self.follower)
            if not track.motion:
                check_levels(n, track, self.pattern)
            if track.train or (self.train and track.moves_the_clamp):
                _check_height(f"track[{n}]", self.cam.height if track.height is None else track.height)
        check_roles(self.track)
        check_trains(self.track, self.train, self.follower, self.load)
        return self

    @model_validator(mode="after")
    def _suits_its_form(self) -> Self:
        if self.cam.form != "end":
            return self
        if self.track[1:]:
            raise ValueError(f'cam.form = "end" is one track, and there are {len(self.track)}. Use "groove".')
        if self.cam.clearance:
            raise ValueError('cam.clearance is for form = "groove". Remove it, or use that form.')
        if isinstance(self.body.chamfer, Chamfers) and self.body.chamfer.outline:
            raise ValueError(
                "body.chamfer.outline is for a rim with two round edges, and an end cam has one. Remove it."
            )
        return self


def _check_follower(where: str, follower: Follower | None, form: str) -> None:
    usable = ("roller", "finger") if form == "end" else ("roller",)
    if follower is None:
        raise ValueError('follower is missing. Give a [follower] table with type = "roller" and a diameter.')
    if follower.type not in usable:
        listed = " or ".join(f'"{name}"' for name in usable)
        raise ValueError(f'{where}.type = "{follower.type}" does not suit this cam. Use {listed}.')


def _check_pivot(where: str, follower: Follower | None) -> None:
    if follower and follower.arm and follower.pivot is None:
        raise ValueError(f"{where}.pivot is missing. A train needs its place: give it as [x, z].")


def _check_height(where: str, height: float | None) -> None:
    if height is None:
        raise ValueError(f"{where}.height is missing. A train's joints are placed against it, so it cannot be chosen.")
