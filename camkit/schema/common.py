"""Tables that several kinds of design share."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from camcore.errors import DesignError, choices
from camcore.standards import accuracy, materials
from camkit.schema.fields import AnyCase, Flag, Keys, Name, Positive, Tolerance, key

_ALIASES = {"aluminum": "aluminium", "pom": "acetal", "42CrMo4": "42CrMo4+QT", "CuSn12": "CuSn12-C"}
_STIFFEST_PLASTIC = 15_000  # MPa


class Material(Keys):
    """A material of the user's own, under [materials.NAME]."""

    density: Positive = key("kg/m³.", unit="kg/m³")
    modulus: Positive = key("Young's modulus, MPa.", unit="MPa")
    poisson: Positive = key("Poisson's ratio.", 0.3, lt=0.5)
    strength: Positive = key("Yield strength, MPa.", unit="MPa")
    contact_stress: Positive | None = key(
        "The Hertz pressure it may bear, MPa; by default its strength.", None, unit="MPa"
    )
    hardness: Name = key("The drawing's note for the working surface.", "")
    printed: Flag = key("Whether it is printed. With a modulus under 15,000 MPa it counts as a plastic.", False)


class OutputOptions(Keys):
    """How files are written."""

    dxf_version: Annotated[Literal["R2010", "R12"], BeforeValidator(lambda v: str(v).upper())] = key(
        "Of the cut file; R12 is for old controllers.", "R2010"
    )
    curves: Annotated[Literal["arcs", "spline"], AnyCase] = key("How the cut file gives smooth curves.", "arcs")
    tolerance: Tolerance | None = key("Of those arcs, for cam and follower, and of meshes; 0.001 mm by default.", None)

    @model_validator(mode="after")
    def _can_be_written(self) -> Self:
        if self.curves == "spline" and self.dxf_version == "R12":
            raise ValueError('curves = "spline" needs dxf_version = "R2010": R12 has no splines.')
        return self


class StrengthLimits(Keys):
    """Breaking one of these is an error, and the exit status is 1."""

    safety_factor: Positive | None = key("The least against yield and buckling; without it, under 1.5 warns.", None)
    bearing_pressure: Positive | None = key("The most on any pin, MPa; without it, over 20 warns.", None, unit="MPa")


def _folded(name: str) -> str:
    return re.sub(r"[ -]", "", name.lower())


_BUILT_IN = {_folded(name): known for name, known in ({own: own for own in materials.MATERIALS} | _ALIASES).items()}


def find_material(name: str, own: Mapping[str, Material], where: str) -> materials.Material:
    if mine := own.get(name):
        limit = mine.contact_stress or mine.strength
        made = accuracy.PLASTIC if mine.modulus < _STIFFEST_PLASTIC else accuracy.METAL
        figures = mine.density, mine.modulus, mine.poisson, mine.strength, limit
        return materials.Material(name, *figures, mine.hardness, accuracy=accuracy.PRINTED if mine.printed else made)
    if known := _BUILT_IN.get(_folded(name)):
        return materials.MATERIALS[known]
    raise DesignError(
        f'{where} = "{name}" is not a known material. {choices(name, [*own, *materials.MATERIALS])} '
        "Or describe your own in a [materials.NAME] table."
    )
