"""The design file of a program carrier."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import model_validator

from camkit.cams.carrier.program import MOST_STEPS
from camkit.cams.laws import JUMP_FREE
from camkit.schema.body import Body, Face
from camkit.schema.cam import CamDesign, Follower, Limits
from camkit.schema.fields import (
    AnyCase,
    Choice,
    Coordinate,
    Count,
    Degrees,
    FileName,
    Gap,
    Keys,
    Number,
    Positive,
    Size,
    SizeOrAuto,
    key,
    refuse_idle_choices,
)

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
    form: Annotated[Literal["groove", "edge"], AnyCase] = key("edge is one wall, with a sprung follower.", "groove")


class Track(Keys):
    """One groove, and the motion that it gives."""

    name: FileName = key("Names its motion, its layer and its files.")
    base_radius: SizeOrAuto = key('Of the centre line at level 0; or "auto", the least that keeps the limits.')
    levels: Annotated[list[Coordinate], key("", min_length=1, max_length=MOST_STEPS)] | str | None = key(
        "At the start of each step, repeated to fill the turn; or their file. Tracks x and y of a pattern have none.",
        None,
    )
    column: Choice | None = key("Its column in that file, by heading or number, if not headed as the track.", None)
    sheet: Choice | None = key("Of that file, if it is a workbook; by default the one that holds the table.", None)
    depth: Size | None = key("Of the groove; 0.6 of the roller's diameter by default.", None)
    face: Face = key("The face that holds the groove.", "top")
    arc_radius: Size | None = key("In place of cam.arc_radius.", None)
    move_angle: Positive | None = key(
        "With a law: how long a move lasts, degrees; by default the least that does not undercut.",
        None,
        ge=0.001,
        le=360,
    )
    lever: Number = key("The cloth's travel over the roller's; negative if it reverses.", 1.0)
    follower: Follower | None = key("In place of the design's [follower].", None)

    @model_validator(mode="after")
    def _moves_the_cloth(self) -> Self:
        if not 1e-3 <= abs(self.lever) <= 1e3:
            raise ValueError(f"lever = {self.lever:g} is out of range. Use a ratio from 0.001 to 1000, of either sign.")
        return self


class Needle(Keys):
    """The needle's timing, in degrees of the main shaft: 360 is one step."""

    in_cloth: Positive = key("How long the needle is in the cloth.", 180.0, lt=360)
    leaves_at: Degrees | None = key(
        "When it leaves the cloth, after a step's start; by default the longest move is centred in its time out.", None
    )


class Pattern(Keys):
    """The needle points to sew. They become the levels of the tracks named x and y."""

    type: Annotated[Literal["bartack", "button-2", "button-4"], AnyCase] | None = key(
        "A built-in pattern. Or give file.", None
    )
    file: str | None = key("A table of x and y, or an embroidery file such as DST.", None)
    sheet: Choice | None = key("Of that file, if it is a workbook; by default the one that holds the table.", None)
    column: Choice | None = key("The column of x in that table, by heading or number, where several may be.", None)
    length: Size | None = key("Of a bartack, along x.", None)
    width: Size | None = key("Of a bartack, along y.", None)
    spacing: Size | None = key("Between a button's holes.", None)

    @model_validator(mode="after")
    def _has_its_sizes(self) -> Self:
        if (self.type is None) == (self.file is None):
            raise ValueError('type or file must be given, but not both: type = "bartack", or file = "points.csv".')
        refuse_idle_choices(self, "file")
        needed: tuple[str, ...] = ()
        if self.type:
            needed = ("length", "width") if self.type == "bartack" else ("spacing",)
        for name in ("length", "width", "spacing"):
            if (getattr(self, name) is None) == (name in needed):
                problem = "is missing. It is needed for" if name in needed else "does not apply to"
                raise ValueError(f"{name} {problem} a {self.type or 'file'}.")
        return self


class CarrierBody(Body):
    """The disc that holds the grooves."""

    diameter: Size | None = key("Of the rim; by default it leaves a sound wall outside the grooves and holes.", None)


class CarrierLimits(Limits):
    """Breaking one of these is an error, and the exit status is 1."""

    creep: Gap | None = key("The cloth's travel while the needle is down; without it, 0.35 mm earns a warning.", None)
    move_share: Positive | None = key("The most of its step that a move may take, from 0 to 1.", None, ge=0.01, le=1)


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

    @model_validator(mode="after")
    def _tracks_are_complete(self) -> Self:
        names = [track.name.casefold() for track in self.track]
        for n, track in enumerate(self.track):
            follower = track.follower or self.follower
            if names.index(names[n]) < n:
                raise ValueError(
                    f'track[{n}].name = "{track.name}" repeats track[{names.index(names[n])}]. Rename one.'
                )
            if follower is None or follower.type != "roller":
                given = f'has a follower of type "{follower.type}"' if follower else "has no follower"
                raise ValueError(f'track[{n}] {given}. Give a [follower] with type = "roller" and a diameter.')
            if self.cam.law == "arcs" and track.move_angle:
                raise ValueError(f'track[{n}]: move_angle does not apply to cam.law = "arcs". Remove it.')
            if self.cam.law != "arcs" and (track.arc_radius or self.cam.arc_radius):
                raise ValueError(f'track[{n}]: arc_radius does not apply to cam.law = "{self.cam.law}". Remove it.')
            sewn = self.pattern is not None and names[n] in ("x", "y")
            if sewn == (track.levels is not None):
                problem = "clashes with [pattern]. Remove one" if sewn else "is missing. Give a list or a CSV file"
                raise ValueError(f"track[{n}].levels {problem}; a [pattern] gives the levels of tracks x and y.")
        if self.cam.form == "edge" and (len(self.track) > 1 or self.cam.clearance or self.body.diameter):
            raise ValueError('cam.form = "edge" has one track, no cam.clearance and no body.diameter. Use "groove".')
        return self
