"""What each track of a carrier is checked for."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from camcore.findings import Finding
from camcore.units import ACCEPTED_CREEP
from camkit.cams.checks import SLACK, radius_findings
from camkit.carrier.design import CarrierDesign
from camkit.carrier.program import Program
from camkit.carrier.sizing import radius_for


def fit_findings(design: CarrierDesign, program: Program, lasting: Any) -> Iterator[Finding]:
    share = design.limits.move_share
    allowed = program.pitch * (share or 1)
    late = sorted(np.flatnonzero(lasting > allowed * SLACK).tolist(), key=lambda step: -round(lasting[step], 9))
    needed = radius_for(program, allowed, design._sense) if late else None
    cure = f'Raise base_radius to {design._units.at_least(needed)} (or "auto")' if needed else "Use fewer steps"
    cure += " and remove move_angle" if program.table.move_angle else ""
    for step in late:
        takes = f"{math.degrees(lasting[step]):.3f}°" if math.isfinite(lasting[step]) else "more than a turn"
        room = f"{math.degrees(allowed):.3f}° that " + ("limits.move_share allows" if share else "a step has")
        message = (
            f"Track {program.name}, step {step + 1}: the move takes {takes}, more than the {room}. {cure}, "
            "or use smaller moves, arcs or rollers."
        )
        yield Finding("error", "move-too-long", message, math.degrees(step * program.pitch), program.name)


def arc_findings(design: CarrierDesign, program: Program) -> Iterator[Finding]:
    if program.law or not len(program.moving):
        return
    units, step = design._units, int(program.moving[0])
    where, angle = f"Track {program.name}, step {step + 1} and every other move", step * program.pitch
    if program.arc_radius < program.roller - 1e-9:
        message = (
            f"{where}: arcs of radius {units.text(program.arc_radius)} undercut the wall, so the roller cannot "
            f"follow them. Raise arc_radius to {units.text(program.roller)} or more, or use a smaller roller."
        )
        yield Finding("error", "undercut", message, math.degrees(angle), program.name)
    elif program.arc_radius <= program.half_width + 1e-9:
        play = " The clearance trims them, which adds play there." if program.clearance else ""
        message = (
            f"{where}: the walls have sharp corners, "
            f"as a cutter of the groove's width leaves them.{play} A larger arc_radius rounds them."
        )
        yield Finding("note", "corner", message, math.degrees(angle), program.name)
    limits = design.limits
    cure = f"{where}: raise arc_radius to {units.at_least((limits.min_radius or 0) + program.half_width)}."
    yield from radius_findings(
        max(program.arc_radius - program.half_width, 0), angle, limits, units, cure, program.name
    )


def creep_findings(design: CarrierDesign, program: Program, creep: Any) -> Iterator[Finding]:
    limit, units = design.limits.creep, design._units
    allowed = ACCEPTED_CREEP if limit is None else limit
    against = f"{units.text(allowed)} is accepted" if limit is None else f"limits.creep is {units.text(limit)}"
    for step in sorted(np.flatnonzero(creep > allowed + 1e-9).tolist(), key=lambda step: -round(creep[step], 9)):
        message = (
            f"Track {program.name}, step {step + 1}: the cloth moves {units.text(creep[step])} while the needle "
            f'is in it; {against}. Shorten the moves with a larger base_radius (or "auto"), or retime the needle.'
        )
        yield Finding(
            "warning" if limit is None else "error", "creep", message, math.degrees(step * program.pitch), program.name
        )
