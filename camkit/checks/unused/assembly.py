"""Keys of [parts] that the parts do not keep to. Each is held against what was made."""

import math
from collections.abc import Iterator
from itertools import combinations

from camcore.findings import Finding
from camkit.checks.unused.common import given, idle, overruled, unused
from camkit.schema.assembly import LinkChoice
from camkit.studies.assembly import AssemblyStudy

_ALIKE = 1e-6  # mm


def unused_of_assembly(study: AssemblyStudy) -> Iterator[Finding]:
    table, machine, units = study.table, study.machine, study.machine.spec.units
    bores = machine.outfitter.bores
    for joint, size in table.pins.items():
        if abs(bores[joint] - size) > _ALIKE:
            other = "eccentric" if joint in machine.outfitter.journals else "cam"
            yield overruled(f"parts.pins.{joint}", f"the {other} there needs {units.text(bores[joint])}.")
    usual = {joint: bore for joint, bore in bores.items() if joint not in table.pins}
    shafts = [bore for joint, bore in usual.items() if joint in machine.chain.fixed]
    if table.shaft and not any(abs(bore - table.shaft) < _ALIKE for bore in shafts):
        yield unused("parts.shaft", "each shaft has its size from parts.pins, or from a cam's bore.")
    for joint, cam in machine.spec.cams.items():
        if table.pin and cam.roller and joint in usual and usual[joint] < table.pin - _ALIKE:
            reason = (
                f"the roller at {joint} leaves room for {units.text(usual[joint])}. Set parts.pins.{joint} to choose."
            )
            yield Finding("note", "overruled-key", overruled("parts.pin", reason).message)
    for name in machine.bodies:
        yield from _of_link(study, name, table.link.get(name) or LinkChoice.model_construct())
    yield from _of_planes(study)
    if table.angle and abs(math.remainder(study.angle - math.radians(table.angle), math.tau)) > _ALIKE:
        yield overruled("parts.angle", f"it lies outside the span, so {math.degrees(study.angle):g}° is drawn.")


def _of_link(study: AssemblyStudy, name: str, own: LinkChoice) -> Iterator[Finding]:
    body, path, units = study.machine.bodies[name], f"parts.link.{name}", study.machine.spec.units
    widths = [shank.width for limb in body.limbs for shank in limb.shanks]
    thinnest = min(leaf.top - leaf.bottom for leaf in body.leaves)
    if body.type == "eccentric":
        for key in given(path, own, "width", "fillet", "oil_hole", "thickness"):
            yield unused(key, "that link is an eccentric, whose sizes follow from the links that ride on it.")
        return
    if not widths:
        yield from (unused(key, "that part has no shank.") for key in given(path, own, "width", "fillet"))
    elif own.width and max(widths) < own.width - _ALIKE:
        yield overruled(f"{path}.width", f"its eyes leave room for {units.text(max(widths))}. Use larger pins.")
    if own.oil_hole and not any(eye.bore for eye in body.eyes):
        yield unused(f"{path}.oil_hole", "that part has no bore.")
    if thinnest < (own.thickness or study.table.thickness or 0) - _ALIKE:
        key = f"{path}.thickness" if own.thickness else "parts.thickness"
        yield overruled(key, f"where {name} touches its cam it is as thick as that, {units.text(thinnest)}.")


def _of_planes(study: AssemblyStudy) -> Iterator[Finding]:
    machine = study.machine
    shifts = {
        name: machine.layers[name][0].z / machine.pitch - own.plane
        for name, own in study.table.link.items()
        if own.plane is not None
    }
    for first, second in combinations(shifts, 2):
        if abs(shifts[first] - shifts[second]) > 0.5:
            yield overruled(f"parts.link.{second}.plane", f"{second} must lie in the plane that {first} gives it.")
            return
    for name, shift in list(shifts.items())[:1]:
        if shift < -0.5:
            yield idle(f"parts.link.{name}.plane", "empty planes at the frame are closed up.")
