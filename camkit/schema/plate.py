"""The design file of a plate cam."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from camkit.schema.cam import CamDesign, Follower
from camkit.schema.fields import AnyCase, Gap, Keys, Size, SizeOrAuto, changed_keys, key
from camkit.schema.segments import MotionSegment, check_turn
from camkit.schema.train import Train, refuse_loose_pivot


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


class PlateDesign(CamDesign):
    """A cam made from the motion that its follower must have."""

    kind: Literal["plate"] = key("The kind of design.", "plate")
    cam: PlateCam = key("A [cam] table with base_radius.")
    follower: Follower = key("A [follower] table: roller, finger, flat or knife.")
    motion: list[MotionSegment] = key("A [[motion]] table for each segment.", min_length=1, max_length=360)
    train: Train | None = key("The linkage from the follower to a tool, whose motion [[motion]] then is.", None)

    @model_validator(mode="after")
    def _makes_a_turn(self) -> Self:
        check_turn(self.motion)
        if self.follower.type in ("yoke", "fork") or (self.cam.form == "groove" and self.follower.type != "roller"):
            usable = '"roller"' if self.cam.form == "groove" else '"roller", "flat" or "knife"'
            raise ValueError(f'follower.type = "{self.follower.type}" does not suit this cam. Use {usable}.')
        if self.train:
            refuse_loose_pivot(self.follower, "train")
            if self.train.mass and not self.load:
                raise ValueError("train.mass needs a [load] table with the tool's mass. Add one.")
        return self
