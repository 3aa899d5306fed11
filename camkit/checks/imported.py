"""What is said of an imported cam besides its own faults: how its file was read, what it is, and how true it is."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.arrays import Floats
from camcore.findings import Finding, Unchecked
from camcore.units import figures, number, turn_degrees
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.checks.unused.imported import unused_of_imported
from camkit.schema.design import sense_of, units_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.cam import CamStudy
from camkit.studies.imported import Imported
from camkit.studies.imported.deviation import Deviation
from camkit.studies.imported.matching import Recognised
from camkit.studies.imported.source import Source

_COLUMNS = {
    "xy": "x and y",
    "radius": "polar angle, ccw from +X, and radius",
    "lift": "cam angle and the follower's lift",
}


def findings(study: CamStudy[Imported]) -> Iterator[Finding]:
    imported = study.family
    yield from _reading(imported.source)
    if imported.recognised:
        yield _recognised(imported.recognised)
    if imported.residuals is not None:
        yield _fit(imported.residuals, imported.source.tolerance, exact=bool(imported.recognised))
    yield from cam_findings(study, Cures())
    if imported.grooves_overlap:
        message = (
            "The grooves overlap, so they lie on both faces, which a drawing does not show. No part is built, and no "
            "wall is checked."
        )
        yield Finding("note", "no-solid", message)
    elif imported.hub_covers_groove:
        message = (
            "body.hub would cover a groove on the top face, where a drawing's grooves are built. No part is built, "
            "and no wall is checked. For a part, use a smaller hub, or design the cam with that track on the bottom."
        )
        yield Finding("warning", "no-solid", message)
    if imported.deviation:
        yield _deviation(imported.deviation, imported.design)
    yield from unused_of_imported(study)


def unchecked(study: CamStudy[Imported]) -> Iterator[Unchecked]:
    yield from cam_unchecked(study)
    if not study.family.deviation:
        yield Unchecked("the deviation from its design", "cam.nominal")


def _reading(source: Source) -> Iterator[Finding]:
    yield from (remark.finding for remark in source.found.remarks)
    for name, surface in source.surfaces.items():
        for wall in surface.walls:
            if source.columns and wall.points is not None:
                message = f"The table's {len(wall.points)} points are read as {_COLUMNS[source.columns]}."
                yield Finding("note", "table-read", message)
            if wall.chords:
                message = f"{wall.chords} short lines of {name} stand for a curve, and are fitted as one."
                yield Finding("note", "chords", message)


def _recognised(recognised: Recognised) -> Finding:
    keys, turn = recognised.keys, recognised.turn
    turned = f", turned by {number(math.degrees(turn), 3)}°" if abs(turn) > 1e-5 else ""
    what = "three-center cam" if keys["kind"] == "three-center" else "carrier of spliced arcs"
    sizes = ", ".join(f"{name} {value}" for name, value in keys["cam"].items() if not isinstance(value, str))
    message = f"This is a {what} ({sizes}){turned}. `inspect --save NEW.toml` writes its design."
    return Finding("note", "recognised", message)


def _fit(residuals: Floats, tolerance: float, exact: bool) -> Finding:
    most, rms = float(np.abs(residuals).max()), float(np.sqrt((residuals**2).mean()))
    message = (
        f"{len(residuals)} points are fitted to a tolerance of {figures(tolerance, 2)} mm: the largest residual is "
        f"{figures(most, 2)} mm, and their root mean square {figures(rms, 2)} mm."
    )
    if not exact:
        message += " A fitted curve rounds off any acceleration jump, so none can be listed on it."
    return Finding("note" if most <= 1.3 * tolerance else "warning", "fit", message)


def _deviation(deviation: Deviation, design: ImportedDesign) -> Finding:
    units, sizes, bearing = units_of(design), deviation.sizes, float(np.angle(deviation.places[deviation.worst]))
    message = (
        f"The part is {'in' if deviation.in_tolerance else 'out of'} tolerance: it lies from {units.text(sizes.min())} "
        f"to {units.text(sizes.max())} off {design.cam.nominal} (positive is too much metal), and "
        f"±{units.text(deviation.allowed)} is allowed. The worst place is {number(turn_degrees(bearing), 1)}° ccw from "
        f"+X. To fit, the part was turned by {number(-math.degrees(deviation.turn), 3)}°."
    )
    cam_angle = turn_degrees(sense_of(design) * (math.pi / 2 - bearing))
    return Finding("note" if deviation.in_tolerance else "error", "deviation", message, cam_angle)
