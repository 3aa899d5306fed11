"""The design file of a link part."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from camkit.schema.body import Keyway
from camkit.schema.common import Material, OutputOptions, StrengthLimits
from camkit.schema.design import Design
from camkit.schema.fields import (
    Coordinate,
    Count,
    Degrees,
    Flag,
    Gap,
    Keys,
    Name,
    Point,
    Positive,
    Size,
    changed_keys,
    key,
)
from camkit.schema.making import HardnessText, HoleFit, Machining, Printing, ShaftFit
from camkit.schema.optimize import FOR_OPTIMIZE, Goal


class PartKeys(Keys):
    thickness: Size | None = key("Along Z; by default in proportion to the bores.", None)
    material: Name = key("A built-in material, or one from [materials].", "steel")
    fit: HoleFit = key("The ISO 286 class of its bores; a plastic's default is H10.", "H7")
    roughness: Positive | None = key("Ra of surfaces with a fit, µm; 0.8 in metal.", None, ge=0.01, le=100, unit="µm")
    hardness: HardnessText | None = key('As in "50-55 HRC"; "none" for no treatment.', None)


class LimbKeys(PartKeys):
    width: Size | None = key("Of the shank.", None)
    fillet: Gap | None = key("The radius where a shank meets an eye; by default one that fits.", None)
    oil_hole: Gap | None = key("The diameter of an oil hole in each eye.", None)


class TwoEyes(LimbKeys):
    length: Size = key("Between the bores' centres, along +X from the origin.")
    bores: tuple[Size, Size] = key("Their diameters; with bushes, those of the pins.")
    outer: tuple[Size, Size] | None = key("The diameters of the two eyes.", None)
    bush: Gap = key("The wall of a bronze bush in each eye; 0 for none.", 0.0)


class LinkPart(TwoEyes):
    """Two eyes and a shank, straight or bent."""

    type: Literal["link"] = key("The kind of part.", "link")
    bend: Coordinate = key("How far the shank's middle bows toward +Y.", 0.0)


class RodPart(TwoEyes):
    """A big eye for an eccentric, with an oil hole, and a small eye."""

    type: Literal["rod"] = key("The kind of part.", "rod")
    taper: Positive = key("The shank's width at the small eye, as a share of `width`.", 0.7, ge=0.2, le=1)


class RockerArm(Keys):
    """One arm of a rocker."""

    length: Size = key("From the hub's centre to the bore's.")
    angle: Degrees = key("Ccw from +X.", 0.0)
    bore: Size = key("The diameter of its bore.")
    outer: Size | None = key("The diameter of its eye.", None)
    z: Gap = key("The height of its lower face.", 0.0)


class RockerPart(LimbKeys):
    """A hub with arms, which may lie in different planes."""

    type: Literal["rocker"] = key("The kind of part.", "rocker")
    bore: Size = key("Of the hub.")
    hub: Size | None = key("The hub's diameter.", None)
    hub_length: Size | None = key("Along Z; by default it just reaches every arm.", None)
    arms: list[RockerArm] = key("A table for each arm.", min_length=1, max_length=8)
    keyway: Flag | Keyway = key("true for the standard keyway, or a table.", False)
    clamp: Flag = key("A slit, two lugs and a screw.", False)

    @model_validator(mode="after")
    def _is_held_one_way(self) -> Self:
        if self.clamp and self.keyway is not False:
            raise ValueError("clamp and keyway are two ways to hold the shaft. Keep one.")
        return self


class EccentricPart(PartKeys):
    """A journal off the shaft's axis, with a flange, and a collar for its set screw."""

    type: Literal["eccentric"] = key("The kind of part.", "eccentric")
    bore: Size = key("For the shaft, about the origin.")
    eccentricity: Size = key("From the origin to the journal's centre, along +X.")
    diameter: Size | None = key("Of the journal, which is `thickness` wide.", None)
    journal_fit: ShaftFit = key("The ISO 286 class of the journal.", "f7")
    flange: Gap | None = key("The flange's diameter; 0 for none.", None)
    set_screw: (
        Annotated[
            Literal["none", "M2", "M2.5", "M3", "M4", "M5", "M6", "M8", "M10", "M12"],
            BeforeValidator(lambda v: str(v).upper().replace("NONE", "none")),
        ]
        | None
    ) = key('Its thread, as in "M4"; "none" leaves out the collar too.', None)


class ForkEye(Keys):
    """A further eye of a fork."""

    at: Point = key("[x, y] of its centre.")
    bore: Size = key("The diameter of its bore.")
    outer: Size | None = key("The diameter of the eye.", None)


class ForkPart(LimbKeys):
    """Two prongs for a constant-width cam, on a shank from an eye at the origin."""

    type: Literal["fork"] = key("The kind of part.", "fork")
    cam: str | None = key("The cam's design file, which gives the opening. Or give opening.", None)
    opening: Size | None = key("Between the prongs.", None)
    length: Size = key("From the origin to the cam's axis, along +X.")
    depth: Size | None = key("Of the opening, which is centred on the cam's axis.", None)
    prong: Size | None = key("The width of each prong.", None)
    bore: Size = key("Of the eye at the origin.")
    outer: Size | None = key("That eye's diameter.", None)
    eyes: list[ForkEye] = key("Further eyes, each on an arm from the origin.", [], max_length=4)

    @model_validator(mode="after")
    def _has_one_opening(self) -> Self:
        if (self.cam is None) == (self.opening is None):
            raise ValueError('cam or opening must be given, but not both: cam = "cam.toml", or opening = 16.')
        return self


class SliderPart(PartKeys):
    """A block, and the guide that it runs in."""

    type: Literal["slider"] = key("The kind of part.", "slider")
    bore: Size = key("For its pin.")
    travel: Size = key("How far it must slide.")
    length: Size | None = key("Of the block.", None)
    width: Size | None = key("Of the block, and of the guide's slot.", None)


class RackPart(PartKeys):
    """A bar with saw teeth that feed toward +X, and a hole at each end."""

    type: Literal["rack"] = key("The kind of part.", "rack")
    teeth: Count = key("How many.", ge=1, le=200)
    pitch: Size = key("From tooth to tooth.")
    tooth_height: Size | None = key("From root to point; by default 0.6 of the pitch.", None)
    angle: Positive = key("At each tooth's point, degrees.", 55.0, ge=10, le=85, unit="°")
    height: Size | None = key("Of the bar under the teeth.", None)
    bore: Gap = key("The diameter of the two holes; 0 for none.", 0.0)


class PartLoad(Keys):
    """A working load, for the strength checks."""

    force: Positive = key(
        "N: along a link or rod, both ways; across each arm of a rocker; on a fork's prong.", unit="N"
    )


def _folded(table: Any) -> Any:
    if isinstance(table, dict) and isinstance(name := table.get("type"), str):
        return {**table, "type": name.strip().lower()}
    return table


class PartDesign(Design):
    """One link part, ready to make."""

    kind: Literal["part"] = key("The kind of design.", "part")
    part: Annotated[
        LinkPart | RockerPart | EccentricPart | RodPart | ForkPart | SliderPart | RackPart,
        Field(discriminator="type"),
        BeforeValidator(_folded),
    ] = key("A [part] table with type: link, rocker, eccentric, rod, fork, slider or rack.")
    load: PartLoad | None = key("With it, the strength is checked.", None)
    limits: StrengthLimits = key("What the design must keep to.", StrengthLimits.model_construct())
    output: OutputOptions = key("How files are written.", OutputOptions.model_construct())
    machining: Machining | None = key("With it, G-code is written.", None)
    printing: Printing | None = key("With it, the STL and 3MF files are made for a printer.", None)
    materials: dict[Name, Material] = key("Materials of your own, by name.", {})
    optimize: Goal | None = key(FOR_OPTIMIZE, None)

    @model_validator(mode="after")
    def _load_has_a_shank(self) -> Self:
        if self.load and not isinstance(self.part, LimbKeys):
            raise ValueError(f'load does not apply to type = "{self.part.type}", which has no shank. Remove it.')
        if changed_keys(self.limits) and not self.load:
            raise ValueError("limits need a [load] table with force. Add one, or remove the limits.")
        return self
