"""What a design asks of its making: hardness, fits and tolerances, with defaults that suit its material."""

import math
from collections.abc import Mapping

from camcore.errors import DesignError
from camcore.part import Part
from camcore.standards.hardness import Hardness
from camcore.standards.materials import MATERIALS, Material
from camkit.cams.body import Blank, Demands
from camkit.schema import common
from camkit.schema.cam import CamDesign
from camkit.schema.tolerances import Tolerances


def treated(name: str, hardness: str | None, own: Mapping[str, common.Material], where: str) -> Material:
    """The material with that hardness. One of the user's own is taken at its word."""
    material = common.find_material(name, own, f"{where}.material")
    if hardness is None:
        return material
    asked = Hardness.read(hardness)
    if asked and name not in own and not material.takes(asked):
        raise DesignError(
            f'{where}.hardness = "{hardness}" is not one that {material.name} takes. {_cure(material, asked)}'
        )
    return material.with_hardness(asked)


def _cure(material: Material, asked: Hardness) -> str:
    if material.treatment and material.supplied:
        own = f"Use from {material.supplied.low:g} HB, as it is supplied, up to {material.treatment.most:g} HRC"
    elif material.supplied:
        own = f"Use {material.supplied}, as it is supplied"
    else:
        own = "Remove the key"
    grades = [f'"{other.name}"' for other in MATERIALS.values() if not other.such_as and other.takes(asked)]
    return f"{own}; or use material = {' or '.join(grades[:4])}." if grades else f"{own}."


def demands_of(design: CamDesign, material: Material, is_grooved: bool, has_one_width: bool) -> Demands:
    body, accuracy, tolerances = design.body, material.accuracy, design.tolerances or Tolerances.model_construct()
    if body.width_fit and not (is_grooved or has_one_width):
        raise DesignError(
            f'body.width_fit = "{body.width_fit}" is for a groove or a three-center cam, and this is neither. '
            "Remove it; tolerances.profile holds this profile."
        )
    if body.width_fit and body.width_fit.isupper() != is_grooved:
        needs = 'a groove takes a hole\'s class, as "H8"' if is_grooved else "a cam's width takes a shaft's, as \"g6\""
        raise DesignError(f'body.width_fit = "{body.width_fit}" is of the wrong kind: {needs}.')
    return Demands(
        body.fit or accuracy.suit("H7"),
        body.width_fit or accuracy.suit("H8" if is_grooved else "g6"),
        body.roughness or accuracy.roughness,
        tolerances.profile,
        tolerances.position or accuracy.position,
        tolerances.squareness or accuracy.squareness,
    )


def profile_tolerance(blank: Blank, part: Part) -> float:
    """±. By default it holds all that the width's fit allows. One that is given must hold the middle of that."""
    fits = part.width_fits
    if given := blank.demands.profile:
        for fit in fits:
            if (middle := abs(sum(fit.reliefs)) / 2) > given:
                raise DesignError(
                    f"tolerances.profile = {blank.units.value(given)} rejects a width in the middle of its fit, "
                    f"{fit.name}. Use {blank.units.at_least(middle)} or more, or a closer body.width_fit."
                )
        return given
    usual = blank.material.accuracy.profile
    if blank.width:  # it runs between two jaws, so it is held closer
        usual = max(usual / 2, round(blank.width / 4000, 2))
    furthest = max((abs(relief) for fit in fits for relief in fit.reliefs), default=0.0)
    return max(usual, math.ceil(furthest * 200 - 1e-9) / 200)
