"""What every cam is checked for. A family only says how each fault is cured in its own keys."""

import math
from collections.abc import Iterator
from functools import partial

from camcore.findings import Finding, Unchecked
from camcore.units import SHORTEST, by_time, figures, number, turn_degrees
from camkit.cams.approximation import Approximation
from camkit.cams.curvature import Cut, Undercut
from camkit.cams.grooves import GrooveWall
from camkit.cams.run import Run
from camkit.checks import motion
from camkit.checks.following import cannot_follow
from camkit.checks.loads import load_findings, load_unchecked, unloaded
from camkit.checks.places import on_track, where
from camkit.checks.trains import train_findings
from camkit.checks.unused.cam import unused_of_cam
from camkit.checks.walls import wall_findings
from camkit.schema.cam import loads_in
from camkit.studies.cam import JAMMING, STEEP, AnyCam, Examined
from camkit.studies.clearance import clearance_of
from camkit.studies.loads import as_loaded
from camkit.studies.study import ARC_TOLERANCE

_BY_SIZE = ("pressure-angle", "undercut", "min-radius", "contact-stress", "roller-life", "groove-breaks-through")


class Cures:
    """Sentences that tell the user what to change. These are for a cam whose shape no key can change."""

    size = "base radius"  # that "auto" chooses
    wall = "The profile"
    groove_further_out = "Move the groove out by {}."
    rim_further_out = "Make the rim's radius {} larger."
    velocity_step = "Give the constant-velocity segment a `blend`, or run `camkit smooth`."

    def is_sized(self, surface: str | None) -> bool:
        """Whether "auto" chose its size."""
        return False

    def pressure_angle(self, surface: Examined) -> str:
        return "Move the follower, or redesign the cam."

    def corner(self, surface: Examined) -> str:
        return "Round them."

    def min_radius(self, surface: Examined, limit: float) -> str:
        return ""

    def undercut(self, surface: Examined) -> str:
        return ""

    def groove_wall(self, wall: GrooveWall) -> Finding | None:
        """The whole finding, where the words for a disc do not suit."""
        return None


def cam_findings(study: AnyCam, cures: Cures) -> Iterator[Finding]:
    found = list(_findings(study, cures))
    yield from found
    if left := {own.code: None for own in found if own.code in _BY_SIZE and cures.is_sized(own.motion)}:
        message = (
            f'"auto" found no {cures.size} that cures {" and ".join(left)} without a worse fault. Change another key.'
        )
        yield Finding("note", "no-size", message)


def _findings(study: AnyCam, cures: Cures) -> Iterator[Finding]:
    yield from wall_findings(study, cures.groove_further_out, cures.rim_further_out, cures.groove_wall)
    for surface in study.surfaces:
        if surface.jam:
            yield cannot_follow(surface.jam, surface.mounting, surface.name, study.blank.units)
        for undercut in surface.undercuts:
            yield _undercut_finding(undercut, surface, cures)
        if not surface.undercuts:
            yield from _radius_findings(study, surface, cures)
        if not surface.run:
            continue
        if surface.approximation and surface.approximation.deviation:
            yield _approximation_finding(study, surface.run, surface.approximation)
        if surface.mirror is None:  # a return cam moves the same follower, whose motion is checked once
            yield from _pivot_findings(study, surface.run)
            yield from _clearance_findings(study, surface.run)
            yield from _motion_findings(study, surface.run)
            yield from train_findings(surface.run, as_loaded(study.design, surface.name))
        yield from _pressure_findings(study, surface.run, cures.pressure_angle(surface))
    for loads in study.loads:
        yield from load_findings(loads, as_loaded(study.design, loads.duty.run.name))
    yield from (
        remark.finding for remark in dict.fromkeys(said for own in study.working.values() for said in own.remarks)
    )
    yield from unused_of_cam(study)


def cam_unchecked(study: AnyCam) -> Iterator[Unchecked]:
    design = study.design
    if len(study.runs) < sum(surface.mirror is None for surface in study.surfaces):
        yield Unchecked("the motion and its limits", "a follower that can make it")
    if loads_in(design) and not (study.parts and study.runs):
        yield Unchecked("forces", "a cam that can be made")
    for run in study.runs:
        if not loads_in(design):
            yield from (Unchecked(what, "[load]") for what in unloaded(run))
        elif not as_loaded(design, run.name).load:
            yield Unchecked(f"the forces on track {run.name}", "[track.load]")
    for loads in study.loads:
        yield from load_unchecked(loads)
    if not study.blank.bore:
        yield Unchecked("the wall round the shaft", "body.bore")
    yield from motion.jumps_unchecked([run.motion.jumps(2) for run in study.runs], design.limits)


def _motion_findings(study: AnyCam, run: Run) -> Iterator[Finding]:
    common = run.name, run.speed, study.design.limits, partial(where, run)
    yield from motion.impact_findings(run.motion.jumps(1), *common)
    yield from motion.jump_findings(run.motion.jumps(2), *common)
    yield from motion.acceleration_findings(run.motion.extremes.acceleration, *common)


def _pressure_findings(study: AnyCam, run: Run, cure: str) -> Iterator[Finding]:
    peak, limit = run.motion.extremes.pressure, study.design.limits.pressure_angle
    if (
        math.degrees(peak.value) > JAMMING
        and math.degrees((driving := run.driving_pressure()).value) > JAMMING * motion.SLACK
    ):
        degrees = turn_degrees(driving.angle)
        message = (
            f"The pressure angle reaches {math.degrees(driving.value):.2f}° {where(run, driving.piece, degrees)}; "
            f"past {JAMMING:g}° friction jams the follower, whatever the limit. {cure}"
        )
        yield Finding("error", "pressure-angle", message, degrees, run.name)
    elif over := motion.pressure_limit(math.degrees(peak.value), limit, STEEP):
        degrees = turn_degrees(peak.angle)
        place = where(run, peak.piece, degrees)
        message = f"The pressure angle reaches {math.degrees(peak.value):.2f}° {place}; {over}. {cure}"
        yield Finding(motion.against(limit), "pressure-angle", message, degrees, run.name)


def _radius_findings(study: AnyCam, surface: Examined, cures: Cures) -> Iterator[Finding]:
    radius, limit, units = surface.least_radius, study.design.limits.min_radius, study.blank.units
    if radius is None:
        return
    # With no run of its own follower there is no cam angle at which that place is touched.
    angle = surface.radii.convex.angle if surface.radii and surface.run else None
    degrees = None if angle is None else turn_degrees(angle)
    if radius < SHORTEST / 2 and surface.run and surface.recess:
        play = " The clearance trims them, which adds play there." if surface.run.clearance >= SHORTEST else ""
        message = (
            f"{on_track(surface.run, angle or 0)}: the walls have sharp corners, as a cutter of the groove's width "
            f"leaves them.{play} {cures.corner(surface)}"
        )
        yield Finding("note", "corner", message, degrees, surface.name)
    elif radius < SHORTEST / 2:
        message = "The profile has sharp corners, which wear fast and bear an unbounded contact stress."
        message += "" if degrees is None else f" The follower is on one at {number(degrees, 2)}°."
        yield Finding("warning", "corner", f"{message} {cures.corner(surface)}", degrees, surface.name)
    if limit is not None and radius < limit - 1e-9:
        message = f"The least radius is {units.text(radius)}; limits.min_radius is {units.text(limit)}."
        message = f"{message} {cures.min_radius(surface, limit)}".strip()
        yield Finding("error", "min-radius", message, degrees, surface.name)


def _undercut_finding(undercut: Undercut, surface: Examined, cures: Cures) -> Finding:
    subject = cures.wall if surface.mirror is None else "The return cam"
    if surface.run and (surface.run.steps or surface.run.is_one_of_several):
        subject = f"Track {surface.name}"
    degrees = turn_degrees(undercut.ranges[0][0]) if undercut.ranges else None
    match undercut.cause:
        case Cut.VELOCITY_STEP:
            message = (
                f"{subject} undercuts at {degrees:.2f}°, where the velocity steps: no size of cam cures that. "
                f"{cures.velocity_step}"
            )
        case Cut.NARROW_LOBE:
            message = f"{subject} crosses itself at a narrow lobe. Raise the base radius, or use a smaller roller."
        case Cut.TOO_SHARP:
            ranges = [" to ".join(f"{number(math.degrees(end), 1)}°" for end in ends) for ends in undercut.ranges]
            listed = ", ".join(ranges[:4]) + (", …" if ranges[4:] else "")
            message = (
                f"{subject} undercuts from {listed}: it would loop, and not give the motion. {cures.undercut(surface)}"
            )
    return Finding("error", "undercut", message.strip(), degrees, surface.name)


def _pivot_findings(study: AnyCam, run: Run) -> Iterator[Finding]:
    pivot, units = run.follower.guide.pivot, study.blank.units
    pivots = {} if pivot is None else {"The rocker's pivot": pivot}
    if run.tool and not run.tool.place:
        pivots |= {f"The train's pivot {name}": run.tool.transfer.rest[name] for name in run.tool.linked.pivots}
    if not pivots or run.is_on_a_drum:  # whose linkage lies beside it
        return
    parts = study.parts if study.is_stack else study.parts[:1]
    swept = max((part.outline.radius_range()[1] for part in parts), default=run.band[1])
    for subject, at in pivots.items():
        if abs(at) < swept:
            message = (
                f"{subject} is {units.text(abs(at))} from the axis, within the {units.text(swept)} that the cam "
                "sweeps. Its shaft must end clear of the cam's face."
            )
            yield Finding("warning", "pivot-over-cam", message, None, run.name)


def _clearance_findings(study: AnyCam, run: Run) -> Iterator[Finding]:
    clearance, units = clearance_of(study, run), study.blank.units
    if clearance is None:
        return
    fits = f"The clearance of {run.name} is from {units.value(clearance.least)} to {units.text(clearance.greatest)}"
    key = "cam.clearance" if run.in_groove else "follower.clearance"
    if clearance.least < -SHORTEST / 2:
        cure = f"Give more {key}, or fit it by hand." if study.design.kind != "imported" or not run.in_groove else ""
        yield Finding("warning", "clearance", f"{fits}, so it may bind. {cure}".strip(), None, run.name)
    elif clearance.given and clearance.least > clearance.given + 1e-9:
        message = f"{fits}, all more than {key}. Use a body.width_fit of the letter H or h."
        yield Finding("warning", "clearance", message, None, run.name)


def _approximation_finding(study: AnyCam, run: Run, arcs: Approximation) -> Finding:
    subject = "The cut file" if study.design.output.curves == "arcs" else "The cut file is a spline, but G-code"
    if study.design.output.curves != "arcs" and arcs.tolerance > ARC_TOLERANCE:  # G-code's arcs are never so coarse
        subject = "The cut file is a spline. One of arcs"
    largest = max(arcs.jumps, default=0.0) * by_time(2, run.speed)
    message = (
        f"{subject} gives the curves for {run.name} as {arcs.arcs} tangent arcs within {figures(arcs.deviation, 2)} "
        f"mm; the follower strays by {figures(arcs.follower_deviation, 2)} mm. The arcs bring back {len(arcs.jumps)} "
        f"jumps of up to {figures(largest, 3)} m/s². The solid has none of these."
    )
    return Finding("note", "arc-approximation", message, None, run.name)
