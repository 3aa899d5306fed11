"""The design file of a presser foot."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from camkit.schema.design import Design
from camkit.schema.fields import (
    Choice,
    Coordinate,
    Count,
    Degrees,
    Gap,
    Keys,
    NotNegative,
    Positive,
    Rising,
    Size,
    key,
    refuse_idle_choices,
)
from camkit.schema.optimize import FOR_OPTIMIZE, Goal

_LIGHTEST, _HEAVIEST, _STIFFEST = 1e-4, 100.0, 1e6


class Hinge(Keys):
    """The sole turns on the bar, about its middle."""

    inertia: Positive = key("Of the sole about the hinge, kg·mm².", ge=1e-4, unit="kg·mm²")
    spring_rate: NotNegative = key("N·mm for each degree.", 0.0, unit="N·mm/°")
    damping: NotNegative = key("N·mm·s for each radian.", 0.0, unit="N·mm·s")
    range: NotNegative = key("Degrees either way to its stops; 0 locks it.", 10.0, le=30, unit="°")


class Stop(Keys):
    """A self-setting stop over the foot."""

    share: Positive = key("σ: it acts above this share of the rack's lift; 0.8 to 1 is usual.", 0.9, le=2)
    stiffness: Positive = key("N/mm.", le=_STIFFEST, unit="N/mm")
    damping: NotNegative = key("N·s/m.", 0.0, unit="N·s/m")


class Foot(Keys):
    """The foot with its bar and spring."""

    mass: Positive = key("kg.", ge=_LIGHTEST, le=_HEAVIEST, unit="kg")
    preload: NotNegative = key("The spring's force at rest, N.", le=1e5, unit="N")
    spring_rate: Positive = key("N/mm.", le=_STIFFEST, unit="N/mm")
    damping: NotNegative = key("N·s/m.", 0.0, unit="N·s/m")
    rising_damping: NotNegative = key("More, from a one-way damper, while the foot rises; N·s/m.", 0.0, unit="N·s/m")
    length: Size | None = key("Of the sole; 20 mm by default.", None)
    toe: Gap | None = key("The length of its upturned toe; 0.3 of the sole by default.", None)
    toe_angle: Positive = key("Of that toe, degrees.", 25.0, le=60, unit="°")
    hinge: Hinge | None = key("A table; without it the foot is rigid.", None)
    stop: Stop | None = key("A table.", None)


class Layer(Keys):
    """One kind of cloth, measured under the whole sole."""

    stiffness: Positive | None = key("N/mm. Or give curve.", None, ge=1e-3, le=_STIFFEST, unit="N/mm")
    curve: Annotated[list[tuple[Gap, NotNegative]], key("", min_length=1, max_length=200)] | str | None = key(
        "[compression, N] points, or a table's file of them.", None, unit="length, N"
    )
    sheet: Choice | None = key("Of that file, if it is a workbook; by default the one that holds the table.", None)
    column: Choice | None = key("The column of forces in that file, by heading or number, where several may be.", None)
    count: Count = key("How many such layers.", 1, ge=1, le=100)


class Cloth(Layer):
    """What lies between the foot and the rack."""

    layers: list[Layer] = key("In place of the keys above, for layers that differ.", [], max_length=20)
    loss: NotNegative = key("ψ: the energy lost in a cycle over that stored; 1 to 1.5 is usual.", 1.2, le=10)

    @model_validator(mode="after")
    def _is_described_once(self) -> Self:
        layers: list[Layer] = [self, *self.layers]
        for layer in layers:
            if sum(map(bool, (layer.stiffness, layer.curve, layer is self and self.layers))) != 1:
                raise ValueError("stiffness, curve or layers must be given, but only one; so too in each layer.")
            refuse_idle_choices(layer, "curve")
        return self


class FootRack(Keys):
    """A lower rack: on an ellipse, or on the tooth path of a linkage."""

    lift: Size | None = key("Above the plate. Or give design.", None)
    working_angle: Positive | None = key(
        "Degrees above the plate. With a design, it sets the plate's height anew.", None, ge=5, le=360, unit="°"
    )
    design: str | None = key("A linkage's design file.", None)
    name: str | None = key("Which of that linkage's racks; its first lower one by default.", None)
    phase: Degrees = key("Degrees by which it lags; an ellipse has its top at 180 plus this.", 0.0)
    along: Annotated[tuple[Coordinate, Coordinate], Rising] | None = key(
        "[from, to] under the sole, from its middle toward the toe; by default the racks share it.", None
    )

    @model_validator(mode="after")
    def _has_a_path(self) -> Self:
        if (self.design is None) == (self.lift is None) or (self.lift and not self.working_angle):
            raise ValueError('lift and working_angle must both be given, or else design = "feed.toml".')
        return self


class UpperRack(Keys):
    """A second sprung mass that takes turns with the foot in pressing the cloth."""

    mass: Positive = key("kg.", ge=_LIGHTEST, le=_HEAVIEST, unit="kg")
    spring_rate: Positive = key("Of its drive from the foot's bar, N/mm.", le=_STIFFEST, unit="N/mm")
    damping: NotNegative = key("Of that drive, N·s/m.", 0.0, unit="N·s/m")
    lift: Size = key("How far it is driven below the sole.")
    working_angle: Positive = key("Degrees for which it is.", ge=5, le=355, unit="°")
    phase: Degrees = key("It is lowest at 180 plus this.", 0.0)


class Seam(Keys):
    """A thicker band that passes under the foot."""

    thickness: Size = key("Over that of the cloth.")
    width: Size = key("Along the feed.")
    stitch_length: Size = key("How far it advances each turn.")


class FootLimits(Keys):
    """Breaking one of these is an error, and the exit status is 1."""

    margin: NotNegative | None = key("The least by which lift-off must lie above rpm, in percent.", None, unit="%")
    force: Positive | None = key("The greatest force on the cloth, N, also at a seam.", None, unit="N")


class FootDesign(Design):
    """A presser foot over one or two racks."""

    kind: Literal["foot"] = key("The kind of design.", "foot")
    rpm: Positive = key("Stitches a minute.", ge=10, le=1e5, unit="rpm")
    foot: Foot = key("A [foot] table with mass, preload and spring_rate.")
    cloth: Cloth = key("A [cloth] table with stiffness, curve or layers.")
    rack: list[FootRack] = key("A [[rack]] table for each lower rack.", min_length=1, max_length=2)
    upper: UpperRack | None = key("An upper rack.", None)
    seam: Seam | None = key("With it, the passage of a seam is worked out too.", None)
    limits: FootLimits = key("What the design must keep to.", FootLimits.model_construct())
    optimize: Goal | None = key(FOR_OPTIMIZE, None)
