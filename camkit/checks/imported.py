"""What is said of an imported cam besides its own faults: how its file was read, what it is, and how true it is."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.findings import Finding, Unchecked
from camcore.units import number, turn_degrees
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.checks.drawn_grooves import play_findings, with_other_readings
from camkit.checks.fitting import fit_findings, size_findings
from camkit.checks.unused.imported import unused_of_imported
from camkit.schema.design import sense_of, units_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.cam import CamStudy, Examined
from camkit.studies.imported import Imported
from camkit.studies.imported.deviation import Deviation
from camkit.studies.imported.matching import Recognised


def findings(study: CamStudy[Imported]) -> Iterator[Finding]:
    imported = study.family
    yield from (remark.finding for remark in (*imported.source.found.remarks, *imported.source.remarks))
    yield from size_findings(study)
    if imported.recognised:
        yield _recognised(imported.recognised)
    yield from fit_findings(study)
    yield from with_other_readings(study, cam_findings(study, _Cures()))
    yield from play_findings(study)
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
    if any(wall.is_guessed for wall in study.family.source.walls):
        yield Unchecked("velocities, accelerations and jumps", "more points along each move")
    if not study.family.deviation:
        yield Unchecked("the deviation from its design", "cam.nominal")


class _Cures(Cures):
    velocity_step = "No roller or face can give such a lift: check the rows there, or use a knife."

    def undercut(self, surface: Examined) -> str:
        return (
            "No cam of that base radius gives these lifts to this follower: check both, and the unit. If the rows are "
            "only uneven there, mend them or give a larger --tolerance."
        )


def _recognised(recognised: Recognised) -> Finding:
    keys, turn = recognised.keys, recognised.turn
    turned = f", turned by {number(math.degrees(turn), 3)}°" if abs(turn) > 1e-5 else ""
    what = "three-center cam" if keys["kind"] == "three-center" else "carrier of spliced arcs"
    sizes = ", ".join(f"{name} {value}" for name, value in keys["cam"].items() if not isinstance(value, str))
    message = f"This is a {what} ({sizes}){turned}. `inspect --save NEW.toml` writes its design."
    return Finding("note", "recognised", message)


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
