"""A part's strength as findings, report keys and a picture."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from importlib import import_module

import numpy as np

from camcore.arrays import closed, dot
from camcore.documents.chart import Chart, Panel, Series
from camcore.findings import Finding
from camcore.units import figures
from linkages.parts.bodies import Body
from linkages.parts.strength import Check, Push

_SAFE = 1.5
_BEARABLE = 20.0  # MPa, for an oiled pin that swings


def safety_findings(
    name: str, checks: Sequence[Check], limit: float | None, degrees: Sequence[float] = ()
) -> Iterator[Finding]:
    if checks and (worst := min(checks, key=lambda check: check.safety)).safety < (limit or _SAFE):
        angle = float(degrees[worst.case]) if len(degrees) else None
        against = f"limits.safety_factor is {limit:g}" if limit else f"{_SAFE:g} is advised"
        message = (
            f"Part {name}, {worst.what}: {figures(worst.stress, 3)} MPa{'' if angle is None else f' at {angle:.1f}°'} "
            f"leaves a safety factor of {figures(worst.safety, 3)}; {against}. Make it thicker or wider."
        )
        yield Finding("error" if limit or worst.safety < 1 else "warning", "strength", message, angle)


def bearing_findings(joint: str, pressure: float, limit: float | None, angle: float | None = None) -> Iterator[Finding]:
    if pressure > (limit or _BEARABLE):
        against = f"limits.bearing_pressure is {limit:g}" if limit else f"over {_BEARABLE:g} it wears fast"
        message = f"The pin at {joint} bears {figures(pressure, 3)} MPa; {against}. Use a larger pin or thicker parts."
        yield Finding("error" if limit else "warning", "bearing-pressure", message, angle)


def stress_chart(body: Body, pushes: Mapping[str, Push], case: int, when: str, held: bool) -> Chart:
    """A panel for each plane. A hub that is `held` takes whatever its limbs leave; else the part's inertia does."""
    plates, units, panels = import_module("linkages.parts.elements"), body.units, []
    hub, bore = body.hub, [] if body.clamp else [body.keyway.contour] if body.keyway else body.hub.hole
    for leaf, (outline, _) in zip(body.leaves, body.shapes, strict=True):
        loaded = [limb for limb in leaf.limbs if limb.load in pushes and limb.shanks]
        if not loaded:
            continue
        contours = [outline, *bore, *(hole for limb in leaf.limbs for hole in limb.all_holes)]
        size = min(shank.width for limb in loaded for shank in limb.shanks) / 3
        plate = plates.Plate(contours, leaf.top - leaf.bottom, body.material.poisson, max(size, outline.area**0.5 / 40))
        for limb in loaded:
            at, force = (complex(values[case]) for values in pushes[limb.load])
            if limb.eye and limb.eye.bore:
                plate.bear(limb.eye.at, limb.eye.bore, force)
            else:
                plate.press(
                    force,
                    lambda points, normals, at=at, force=force, size=size: _near(points, normals, at, force, 3 * size),
                )
        takes_all = held or len(body.leaves) > 1 or hub.joint not in pushes
        plate.bear(hub.at, hub.bore, -plate.force if takes_all else complex(pushes[hub.joint].force[case]))
        if takes_all:
            plate.twist(hub.at, hub.bore)
        field = plate.von_mises()
        peak, where = float(field.values.max()), complex(field.points[field.values.argmax()])
        safety = figures(body.material.strength / peak, 3) if peak > 1e-9 else "unbounded"
        title = f"Peak {figures(peak, 3)} MPa: safety factor {safety} on {body.material.strength:g} MPa"
        rings = [Series.path(closed(p / units.mm), style="faint") for p in (c.points(0.01) for c in contours)]
        field = replace(field, points=field.points / units.mm)
        panels.append(
            Panel(f"y, {units.symbol}", rings, title, tags=[(where / units.mm, "peak")], to_scale=True, field=field)
        )
    return Chart(f"{body.name}: plane stress {when}", f"x, {units.symbol}", panels)


def _near(points: np.ndarray, normals: np.ndarray, at: complex, force: complex, reach: float) -> np.ndarray:
    """Weights for the stretch of edge, facing a force, that lies nearest its line."""
    facing = dot(normals, force) < -0.3 * abs(force)
    distance = np.where(facing, np.abs(points - at), 1e9)
    return np.exp(-(((distance - distance.min()) / reach) ** 2) * 4) * facing
