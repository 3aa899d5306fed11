"""Tables that several kinds of design share."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from camcore.errors import DesignError, choices
from camcore.standards import materials
from camkit.schema.fields import AnyCase, Gap, Keys, Name, Positive, Size, Tolerance, key

_ALIASES = {"aluminum": "aluminium", "pom": "acetal"}


class Material(Keys):
    """A material of the user's own, under [materials.NAME]."""

    density: Positive = key("kg/m³.")
    modulus: Positive = key("Young's modulus, MPa.")
    poisson: Positive = key("Poisson's ratio.", 0.3, lt=0.5)
    strength: Positive = key("Yield strength, MPa.")
    contact_stress: Positive | None = key("The Hertz pressure it may bear, MPa; by default its strength.", None)
    hardness: Name = key("The drawing's note for the working surface.", "")


class OutputOptions(Keys):
    """How files are written."""

    dxf_version: Annotated[Literal["R2010", "R12"], BeforeValidator(lambda v: str(v).upper())] = key(
        "Of the cut file; R12 is for old controllers.", "R2010"
    )
    curves: Annotated[Literal["arcs", "spline"], AnyCase] = key("How the cut file gives smooth curves.", "arcs")
    tolerance: Tolerance | None = key("Within which those arcs keep cam and follower; 0.001 mm by default.", None)

    @model_validator(mode="after")
    def _can_be_written(self) -> Self:
        if self.curves == "spline" and self.dxf_version == "R12":
            raise ValueError('curves = "spline" needs dxf_version = "R2010": R12 has no splines.')
        return self


class Machining(Keys):
    """With this table, `build` writes G-code. The first five keys are never guessed."""

    cutter: Size = key("The end mill's diameter.")
    feed: Size = key("Along the cut, in lengths a minute.")
    plunge: Size = key("Downward, in lengths a minute.")
    speed: Positive = key("Of the spindle, rpm.", ge=1, le=200_000)
    depth: Size = key("Of one pass.")
    finish: Gap | None = key("Left for the finishing pass; by default 5% of the cutter, up to 0.2 mm.", None)
    safe_height: Size | None = key("Of rapid moves, over the highest face; 5 mm by default.", None)
    break_through: Gap | None = key("How far through cuts go below the part; 0.3 mm by default.", None)


class StrengthLimits(Keys):
    """Breaking one of these is an error, and the exit status is 1."""

    safety_factor: Positive | None = key("The least against yield and buckling; without it, under 1.5 warns.", None)
    bearing_pressure: Positive | None = key("The most on any pin, MPa; without it, over 20 warns.", None)


def find_material(name: str, own: Mapping[str, Material], where: str) -> materials.Material:
    if mine := own.get(name):
        limit = mine.contact_stress or mine.strength
        return materials.Material(name, mine.density, mine.modulus, mine.poisson, mine.strength, limit, mine.hardness)
    folded = name.lower().replace(" ", "-")
    if known := materials.MATERIALS.get(_ALIASES.get(folded, folded)):
        return known
    raise DesignError(
        f'{where} = "{name}" is not a known material. {choices(name, [*own, *materials.MATERIALS])} '
        "Or describe your own in a [materials.NAME] table."
    )
