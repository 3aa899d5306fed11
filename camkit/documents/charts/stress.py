"""A picture of the stresses in a part. Importing this raises `UnavailableError` without the `fem` extra."""

from dataclasses import replace
from functools import partial

import numpy as np

from camcore.arrays import Floats, Points, closed, dot
from camcore.documents.chart import Chart, Panel, Series
from camcore.geometry.contour import Contour
from camcore.units import figures, number
from camkit.studies.study import StressCase
from linkages.parts.elements import Plate
from linkages.parts.limbs import Limb


def stress_chart(case: StressCase) -> Chart:
    """A panel for each plane of the part that has a loaded shank."""
    body, panels = case.body, []
    for leaf, (outline, _) in zip(body.leaves, body.shapes, strict=True):
        if loaded := [limb for limb in leaf.limbs if limb.load in case.pushes and limb.shanks]:
            contours = [outline, *_bore(case), *(hole for limb in leaf.limbs for hole in limb.all_holes)]
            panels.append(_panel(case, contours, _loaded_plate(case, contours, leaf.top - leaf.bottom, loaded)))
    when = f"under {figures(case.force or 0)} N" if case.angle is None else f"at shaft angle {number(case.angle, 1)}°"
    return Chart(f"{body.name}: plane stress {when}", f"x, {body.units.symbol}", panels)


def _bore(case: StressCase) -> list[Contour]:
    body = case.body
    if body.clamp:  # its slit makes the bore a part of the outline
        return []
    return [body.keyway.contour] if body.keyway else list(body.hub.hole)


def _loaded_plate(case: StressCase, contours: list[Contour], thickness: float, limbs: list[Limb]) -> Plate:
    body, hub = case.body, case.body.hub
    size = min(shank.width for limb in limbs for shank in limb.shanks) / 3
    plate = Plate(contours, thickness, body.material.poisson, max(size, contours[0].area ** 0.5 / 40))
    for limb in limbs:
        at, force = (complex(values[case.case]) for values in case.pushes[limb.load])
        if limb.eye and limb.eye.bore:
            plate.bear(limb.eye.at, limb.eye.bore, force)
        else:
            plate.press(force, partial(_near, at, force, 3 * size))
    if case.held or len(body.leaves) > 1 or hub.joint not in case.pushes:
        plate.bear(hub.at, hub.bore, -plate.force)
        plate.twist(hub.at, hub.bore)
    else:
        plate.bear(hub.at, hub.bore, complex(case.pushes[hub.joint].force[case.case]))
    return plate


def _near(at: complex, force: complex, reach: float, points: Points, normals: Points) -> Floats:
    """Weights for the stretch of edge, facing a force, that lies nearest its line."""
    facing = dot(normals, force) < -0.3 * abs(force)
    distance = np.where(facing, np.abs(points - at), 1e9)
    return np.exp(-(((distance - distance.min()) / reach) ** 2) * 4) * facing


def _panel(case: StressCase, contours: list[Contour], plate: Plate) -> Panel:
    field, units, strength = plate.von_mises(), case.body.units, case.body.material.strength
    peak, where = float(field.values.max()), complex(field.points[field.values.argmax()])
    safety = figures(strength / peak, 3) if peak > 1e-9 else "unbounded"
    title = f"Peak {figures(peak, 3)} MPa: safety factor {safety} on {strength:g} MPa"
    rings = [Series.path(closed(contour.points(0.01) / units.mm), style="faint") for contour in contours]
    field = replace(field, points=field.points / units.mm)
    return Panel(f"y, {units.symbol}", rings, title, tags=[(where / units.mm, "peak")], to_scale=True, field=field)
