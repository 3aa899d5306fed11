"""The design file of a program carrier."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import model_validator

from camkit.cams.carrier import MOST_STEPS
from camkit.cams.laws import JUMP_FREE
from camkit.schema.body import Body, Face
from camkit.schema.cam import CamDesign, Follower
from camkit.schema.fields import AnyCase, Count, Flag, Gap, Keys, Positive, Size, SizeOrAuto, key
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
    MoveLaw = Literal[("arcs", *JUMP_FREE)]


class CarrierCam(Keys):
    """What all the tracks share."""

    steps: Count | None = key(
        "Steps in a turn, one a stitch; by default those of a pattern file.", None, ge=1, le=MOST_STEPS
    )
    arc_radius: Size | None = key("Of the two arcs of each move; the roller's radius by default.", None)
    law: Annotated[MoveLaw, AnyCase] = key("Of each move: two arcs, or a law without jumps.", "arcs")
    clearance: Gap = key("How much wider than the roller a groove is.", 0.0)
    form: Annotated[Literal["groove", "edge"], AnyCase] = key(
        "edge is one wall, with a sprung follower; several tracks are then a stack of discs.", "groove"
    )
    stitch_length: Size | None = key(
        "The machine's own, for the preview of a needle track's typed levels with no feed track; 2 mm by default.", None
    )


class Track(SteppedTrack):
    """One groove or edge, and the motion that it gives."""

    base_radius: SizeOrAuto = key('Of the centre line at level 0; or "auto", the least that keeps the limits.')
    depth: Size | None = key("Of the groove; 0.6 of the roller's diameter by default.", None)
    face: Face = key("The face that holds the groove.", "top")
    arc_radius: Size | None = key("In place of cam.arc_radius.", None)
    move_angle: Positive | None = key(
        "With a law: how long a move lasts, degrees; by default the least that does not undercut.",
        None,
        ge=0.001,
        le=360,
        unit="°",
    )
    rim: Flag = key("true if it is the grooved disc's own rim, with a sprung follower.", False)


class CarrierBody(Body):
    """The disc that holds the grooves."""

    diameter: Size | None = key("Of the rim; by default it leaves a sound wall outside the grooves and holes.", None)


class CarrierDesign(CamDesign):
    """A cam that turns once a cycle, one step a stitch."""

    kind: Literal["carrier"] = key("The kind of design.", "carrier")
    cam: CarrierCam = key("A [cam] table with steps.", CarrierCam.model_construct())
    follower: Follower | None = key("The roller of every track that has none of its own.", None)
    body: CarrierBody = key("The disc.", CarrierBody.model_construct())
    limits: CarrierLimits = key("What the design must keep to.", CarrierLimits.model_construct())
    track: list[Track] = key("A [[track]] table for each groove.", min_length=1, max_length=16)
    needle: Needle | None = key("With it, the cloth's travel under the needle is checked.", None)
    pattern: Pattern | None = key("The stitch pattern, in place of levels.", None)
    train: Train | None = key(
        "One linkage through which tracks x and y move a clamp. Their joints are x, y, x-pivot and y-pivot.", None
    )

    @model_validator(mode="after")
    def _tracks_are_complete(self) -> Self:
        check_names(self.track)
        for n, track in enumerate(self.track):
            follower = track.follower or self.follower
            is_edge = track.rim or self.cam.form == "edge"
            if follower is None or follower.type not in ("roller", "finger" if is_edge else "roller"):
                given = f'has a follower of type "{follower.type}"' if follower else "has no follower"
                usable = '"roller" or "finger"' if is_edge else '"roller"'
                raise ValueError(f"track[{n}] {given}. Give a [follower] with type = {usable} and a diameter.")
            if self.cam.law == "arcs" and track.move_angle:
                raise ValueError(f'track[{n}]: move_angle does not apply to cam.law = "arcs". Remove it.')
            if self.cam.law != "arcs" and (track.arc_radius or self.cam.arc_radius):
                raise ValueError(f'track[{n}]: arc_radius does not apply to cam.law = "{self.cam.law}". Remove it.')
            check_levels(n, track, self.pattern)
        if self.cam.form == "edge" and (self.cam.clearance or self.body.diameter):
            raise ValueError('cam.form = "edge" has no cam.clearance and no body.diameter. Use "groove".')
        return self

    @model_validator(mode="after")
    def _has_one_of_each(self) -> Self:
        rims = [n for n, track in enumerate(self.track) if track.rim]
        if rims and (self.cam.form == "edge" or len(self.track) == 1):
            raise ValueError(f'track[{rims[0]}].rim is for a disc with grooves beside it. Use only cam.form = "edge".')
        if rims[1:]:
            raise ValueError(f"track[{rims[1]}].rim repeats track[{rims[0]}]'s, and a disc has one rim. Remove one.")
        if rims and self.body.diameter:
            raise ValueError(f"body.diameter clashes with track[{rims[0]}].rim, which shapes the rim. Remove one.")
        check_roles(self.track)
        return self

    @model_validator(mode="after")
    def _trains_have_their_followers(self) -> Self:
        check_trains(self.track, self.train, self.follower, self.load)
        return self
