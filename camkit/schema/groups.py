"""The [[group]] tables of a linkage."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from camkit.schema.fields import Coordinate, Count, Degrees, FileName, Keys, Point, Size, key

Pair = tuple[FileName, FileName]
_NEAR = "[x, y] near the joint at shaft angle 0, which picks the branch."
_GUIDE = "The line through two joints, fixed or moving."


class GroupKeys(Keys):
    """`from` is a word of Python's own, so a constructor takes it as `from_`."""

    model_config = ConfigDict(populate_by_name=True)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        named = [("from", getattr(self, "from_", ())), ("guide", getattr(self, "guide", ()))]
        named += [("guides", guide) for guide in getattr(self, "guides", ())]
        for name, joints in named:
            if isinstance(joints, tuple) and len(set(joints)) < len(joints):
                raise ValueError(f"{name} names one joint twice: {', '.join(joints)}. Name two.")
        return self


class OneJoint(GroupKeys):
    joint: FileName = key("The name of the joint that it places.")


class CrankGroup(OneJoint):
    """A crank on the shaft, or geared to it."""

    type: Literal["crank"] = key("The kind of group.", "crank")
    center: FileName = key("The fixed joint that it turns about.")
    length: Size = key("From the centre to the joint.")
    phase: Degrees = key("Its angle from +X at shaft angle 0.", 0.0)
    turns: Count = key("Its turns in one cycle, up to 12; negative against `rotation`.", 1, ge=-12, le=12)

    @model_validator(mode="after")
    def _turns(self) -> Self:
        if not self.turns:
            raise ValueError('turns = 0 is no crank. Use 1 or more, or type = "point".')
        return self


class RRRGroup(OneJoint):
    """Two links pinned together."""

    type: Literal["RRR"] = key("The kind of group.", "RRR")
    from_: Pair = key("The two joints that the links start from.", alias="from")
    lengths: tuple[Size, Size] = key("Of the two links.")
    near: Point = key(_NEAR)


class RRPGroup(OneJoint):
    """A rod to a slider."""

    type: Literal["RRP"] = key("The kind of group.", "RRP")
    from_: FileName = key("The joint that the rod starts from.", alias="from")
    length: Size = key("Of the rod.")
    guide: Pair = key(_GUIDE)
    offset: Coordinate = key("How far left of the guide the joint runs.", 0.0)
    near: Point = key(_NEAR)


class RPRGroup(OneJoint):
    """A slotted link, swung by a pin in its slot."""

    type: Literal["RPR"] = key("The kind of group.", "RPR")
    from_: Pair = key("The link's pivot, and the pin.", alias="from")
    length: Size = key("From the pivot to the joint, parallel to the slot.")
    offset: Coordinate = key("How far left of the pivot the slot runs.", 0.0)
    near: Point | None = key(f"{_NEAR} By default it points toward the pin.", None)


class PRPGroup(OneJoint):
    """A pin where two guides cross."""

    type: Literal["PRP"] = key("The kind of group.", "PRP")
    guides: tuple[Pair, Pair] = key("Two lines, each through two joints.")
    offsets: tuple[Coordinate, Coordinate] = key("How far left of each guide the pin runs.", (0.0, 0.0))


class RPPGroup(OneJoint):
    """A Scotch yoke."""

    type: Literal["RPP"] = key("The kind of group.", "RPP")
    from_: FileName = key("The pin in the yoke's slot.", alias="from")
    guide: Pair = key(_GUIDE)
    angle: Degrees = key("Of the slot, ccw from the guide.", 90.0)
    offset: Coordinate = key("How far along the guide the joint lies ahead of the slot.", 0.0)

    @model_validator(mode="after")
    def _crosses(self) -> Self:
        if abs(math.sin(math.radians(self.angle))) < 1e-3:
            raise ValueError(f"angle = {self.angle:g} lays the slot along the guide. Use an angle such as 90.")
        return self


class PointGroup(OneJoint):
    """A point that is rigid with the link through two joints."""

    type: Literal["point"] = key("The kind of group.", "point")
    from_: Pair = key("Two joints of the link.", alias="from")
    length: Size = key("From the first of them.")
    angle: Degrees = key("Ccw from the direction first → second.", 0.0)


class TriadGroup(GroupKeys):
    """A three-joint link held by three rods."""

    type: Literal["triad"] = key("The kind of group.", "triad")
    joints: tuple[FileName, FileName, FileName] = key("The names of the link's three joints.")
    from_: tuple[FileName, FileName, FileName] = key("The joints that the rods start from.", alias="from")
    lengths: tuple[Size, Size, Size] = key("Of the three rods.")
    sides: tuple[Size, Size, Size] = key("Of the link: first to second joint, second to third, third to first.")
    near: tuple[Point, Point, Point] = key("[x, y] near each joint at shaft angle 0.")

    @model_validator(mode="after")
    def _is_a_triangle(self) -> Self:
        if 2 * max(self.sides) > sum(self.sides) * (1 + 1e-12):
            rest = sum(self.sides) - max(self.sides)
            raise ValueError(f"sides make no triangle: {max(self.sides):g} is too long. Use {rest:g} or less.")
        return self


class CamKeys(GroupKeys):
    design: str = key("The cam's design file. The cam turns at this linkage's speed.")
    center: FileName = key("The fixed joint on the cam's axis.")
    phase: Degrees = key("The cam's angle at shaft angle 0.", 0.0)
    turns: Count = key("Its turns in one cycle.", 1, ge=1, le=12)


class CamGroup(CamKeys, OneJoint):
    """A cam with the follower of its own design file. The joint is the roller's centre, or the end of `arm`."""

    type: Literal["cam"] = key("The kind of group.", "cam")
    motion: str | None = key("Which track of a carrier.", None)
    angle: Degrees = key("Turns the cam's whole drawing, follower and all, about its axis.", 0.0)
    pivot: FileName | None = key("A name for a swinging follower's pivot; by default JOINT-pivot.", None)


class ForkGroup(CamKeys):
    """A floating fork round a constant-width cam: one eye slides on a guide, the other hangs on a rod."""

    type: Literal["fork"] = key("The kind of group.", "fork")
    joints: Pair = key("The names of the sliding eye, on the slot's centre line, and of the hanging eye.")
    guide: Pair = key(_GUIDE)
    from_: FileName = key("The joint that the rod starts from.", alias="from")
    length: Size = key("Of the rod.")
    eye: Point = key("The hanging eye from the sliding one: [toward the cam, to the left of that].")
    near: tuple[Point, Point] = key("[x, y] near each eye at shaft angle 0.")

    @model_validator(mode="after")
    def _has_two_eyes(self) -> Self:
        if not any(self.eye):
            raise ValueError("eye = [0, 0] puts both eyes in one place. Part them, as in [-15, 0].")
        return self


def _spelt_alike(table: Any) -> Any:
    if isinstance(table, dict) and isinstance(name := table.get("type"), str):
        known = ("crank", "RRR", "RRP", "RPR", "PRP", "RPP", "point", "triad", "cam", "fork")
        return {**table, "type": next((kind for kind in known if kind.lower() == name.strip().lower()), name)}
    return table


AnyGroup = Annotated[
    CrankGroup | RRRGroup | RRPGroup | RPRGroup | PRPGroup | RPPGroup | PointGroup | TriadGroup | CamGroup | ForkGroup,
    Field(discriminator="type"),
    BeforeValidator(_spelt_alike),
]
