"""The report of a single part."""

from functools import partial
from typing import Any

from camcore.documents.table import Table
from camcore.units import figures
from camkit.documents.section import Section
from camkit.studies.part import PartStudy
from linkages.parts.bodies import Body

_MEANINGS = {"inertia_kg_mm2": "about Z, through the centre of mass"}


def section(study: PartStudy) -> Section:
    body, checks = study.body, study.checks
    parameters = {"type": body.type, "thickness_mm": body.height, **_mass_keys(body)}
    if study.bearing:
        parameters["safety_factor"] = min(check.safety for check in checks)
        parameters["bearing_pressure_MPa"] = study.bearing[0]
    details = {
        "bores": [
            {"x_mm": eye.at.real, "y_mm": eye.at.imag, "diameter_mm": eye.bore, "fit": eye.fit}
            for eye in body.eyes
            if eye.bore
        ],
        "companions": [
            {"file": stem, **_mass_keys(other)} for stem, other in study.bodies.items() if other is not body
        ],
        "strength": [{"check": own.what, "stress_MPa": own.stress, "safety_factor": own.safety} for own in checks],
    }
    rows = [(check.what, figures(check.stress, 3), figures(check.safety, 3)) for check in checks]
    table = partial(Table, "Strength", ("check", "stress, MPa", "safety factor"), rows, 1)
    return Section(parameters, (), details, [table], _MEANINGS)


def _mass_keys(body: Body) -> dict[str, Any]:
    inertia = body.part.inertia
    return {
        "material": body.material.name,
        "volume_mm3": body.part.volume,
        "mass_kg": inertia.mass,
        "center_x_mm": inertia.center.real,
        "center_y_mm": inertia.center.imag,
        "center_z_mm": inertia.z,
        "inertia_kg_mm2": inertia.moment,
    }
