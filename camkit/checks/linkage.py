"""What a linkage's cams, groups and outputs are checked for."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from camcore.findings import Finding, Unchecked
from camcore.units import Units, figures, number, turn_degrees
from camkit.checks import motion
from camkit.checks.loads import LOAD_CODES, for_parts, unloaded
from camkit.checks.sewing import plate_findings, sewing_findings
from camkit.checks.unused.linkage import unused_of_linkage
from camkit.schema.design import units_of
from camkit.studies.cam import STEEP_LINK
from camkit.studies.linkage import LinkageStudy
from camkit.studies.linkage.cam_drivers import CamDriver
from linkages.kinematics.closure import Assembled


def findings(study: LinkageStudy) -> Iterator[Finding]:
    limits = study.design.limits
    yield from _cam_findings(study)
    yield from _loads_behind_trains(study)
    yield from _closure_findings(study.assembled, units_of(study.design))
    for joint, (value, angle, _) in study.pressures.items():
        if over := motion.pressure_limit(math.degrees(value), limits.pressure_angle, STEEP_LINK):
            message = (
                f"The pressure angle at joint {joint} reaches {math.degrees(value):.2f}° at "
                f"{turn_degrees(angle):.2f}°; {over}. Lengthen its links, or move its pivot or guide."
            )
            yield Finding(motion.against(limits.pressure_angle), "pressure-angle", message, turn_degrees(angle))
    if study.sewing:
        yield from sewing_findings(study.sewing, study.design)
        if not study.design.parts:
            yield from plate_findings(study.sewing, study.chain, study.design)
    for output in study.motions:
        common = output.travel.name, study.speed, limits, partial(_where, output.travel.name)
        yield from motion.impact_findings(study.jumps(output.motion, 1), *common)
        yield from motion.jump_findings(study.jumps(output.motion, 2), *common)
        yield from motion.acceleration_findings(output.motion.extremes.acceleration, *common)
    yield from unused_of_linkage(study)


def unchecked(study: LinkageStudy) -> Iterator[Unchecked]:
    design = study.design
    if not study.moves:
        yield Unchecked("motions, limits and forces", "a linkage that makes its whole turn")
        return
    if study.assembled.dead_centres:
        yield Unchecked("forces", "a span that stops short of the dead centre")
    elif not study.takes("forces"):
        yield Unchecked("forces", "[[mass]] or [parts]")
        for cam in study.builder.cams.values():
            yield from (Unchecked(what, f"[load] in {cam.table.design}") for what in unloaded(cam.run))
    if not design.parts:
        needs = for_parts(cam.run for cam in study.builder.cams.values())
        yield from (Unchecked(what, needs) for what in ("strength", "collisions"))
    if design.needle and any(cam.run.steps for cam in study.builder.cams.values()):
        yield Unchecked(
            "a carrier's creep against this needle", "its own [needle], with leaves_at from the timing chart"
        )
    if design.rack and not design.needle:
        yield Unchecked("creep", "[needle]")
    if (design.rack or design.needle) and not study.takes("tolerances"):
        yield Unchecked("tolerances and play", "[tolerances]")
    yield from motion.jumps_unchecked([study.jumps(output.motion, 2) for output in study.motions], design.limits)


def _where(name: str, piece: int, degrees: float) -> str:
    return f"at {degrees:.2f}° (output {name})"


def own_findings(study: LinkageStudy, cam: CamDriver) -> list[Finding]:
    """Of a cam's own check, without those on loads that the linkage's forces replace."""
    driving = {own.run.name for own in study.builder.cams.values() if own.study is cam.study}
    if not study.takes("forces"):
        return list(cam.findings)
    return [own for own in cam.findings if own.code not in LOAD_CODES or own.motion not in driving]


def cam_not_sound(cam: CamDriver, own: Sequence[Finding]) -> Iterator[Finding]:
    if error := next((finding for finding in own if finding.severity == "error"), None):
        message = f"At this speed {cam.table.design} fails its own check: {error.message}"
        yield Finding("error", "cam-not-sound", message)


def _cam_findings(study: LinkageStudy) -> Iterator[Finding]:
    """Each cam's own, once. One about a track that drives a joint goes by that joint, and by the shaft's angle."""
    drivers = study.builder.cams
    for cam in {id(driver.study): driver for driver in drivers.values()}.values():
        file, kept = cam.table.design, own_findings(study, cam)
        yield from cam_not_sound(cam, kept)
        joints = {own.run.name: joint for joint, own in reversed(list(drivers.items())) if own.study is cam.study}
        for finding in kept:
            if finding.severity == "warning" and finding.code in ("acceleration-jump", "velocity-jump"):
                continue  # the linkage lists these as its outputs feel them
            if finding.severity == "note" and finding.code == "unused-key":
                continue  # what is idle on a cam alone, such as a face's offset, may count here
            joint, degrees = joints.get(finding.motion or ""), None
            table = drivers[joint].table if joint else cam.table
            if finding.angle_deg is not None:
                degrees = turn_degrees(math.radians(finding.angle_deg - table.phase)) / table.turns
            message = f"Cam {file}: {finding.message}"
            if finding.code == "ratio-and-steps":
                message = (
                    f"Cam {file} has {cam.run.steps} steps, but the shaft makes {cam.study.design.ratio:g} turns to "
                    f"one of it. If rpm is stitches a minute, set this linkage's ratio = {cam.run.steps * table.turns}."
                )
            yield replace(finding, message=message, angle_deg=degrees, motion=joint)


def _loads_behind_trains(study: LinkageStudy) -> Iterator[Finding]:
    for joint, cam in study.builder.cams.items():
        is_built_on = study.design.parts or any(joint in group.needs for group in study.mechanism.groups)
        if cam.run.tool and cam.design.load and is_built_on:
            message = (
                f"The load of {cam.table.design} acts at tool {cam.run.tool.linked.tool} of its own train, so this "
                f"linkage feels it only as a force at {joint}. Its pins and parts do not carry it, and their forces "
                "and strength leave it out. If they are that train, move the mass and the work from the cam's [load] "
                "into this file."
            )
            yield Finding("warning", "load-at-tool", message, None, joint)


def _closure_findings(assembled: Assembled, units: Units) -> Iterator[Finding]:
    first, last = assembled.mechanism.span
    for group, start, end, shortfall, reason in assembled.gaps:
        # A gap that holds the start of the turn begins at a negative angle.
        degrees = turn_degrees if start < first else math.degrees
        if end - start >= last - first - 1e-9:
            place = "at any angle"
        elif start == end:
            place = f"at {number(degrees(start), 2)}°"
        else:
            place = f"from {number(degrees(start), 2)}° to {number(degrees(end), 2)}°"
        if shortfall is not None:
            missing = f"{figures(max(shortfall, 1e-6) / units.mm)} {units.symbol}"
            reason = f"up to {missing} is missing. Change a length, or move a pivot, by more than that"
        reason = reason or "no position of it follows from `near`. Check its lengths, and `near`"
        message = f"Joint {group.joint} ({group.type}) cannot close {place}: {reason}."
        yield Finding("error", "cannot-close", message, turn_degrees(start))
    for joint, angles in assembled.change_points.items():
        for angle in dict.fromkeys(round(turn_degrees(angle), 4) % 360 for angle in angles):
            message = (
                f"Joint {joint} lies flat at {number(angle, 2)}°, where its two branches meet. It is taken on "
                "smoothly; the real one needs inertia or a second chain to stay on that branch."
            )
            yield Finding("warning", "change-point", message, angle)
    for joint, angle in assembled.dead_centres:
        message = (
            f"Joint {joint} reaches a dead centre at {number(math.degrees(angle), 2)}°, where the span ends. It closes "
            "there, but at a steady speed its velocity has no bound, so no forces are worked out. Stop short of it."
        )
        yield Finding("warning", "dead-centre", message, turn_degrees(angle))
    if assembled.not_repeating:
        message = (
            f"Joint {assembled.not_repeating[0]} is on its other branch after one turn, so the motion does not repeat. "
            "Change a length so that it never lies flat, or make the cycle two turns: ratio = 2, and turns = 2."
        )
        yield Finding("error", "does-not-repeat", message, 0.0)
