"""What a presser foot is checked for."""

from collections.abc import Iterator

from camcore.findings import Finding, Unchecked
from camcore.units import figures, turn_degrees
from camkit.checks.motion import against
from camkit.checks.unused.common import given, idle, overruled, unused
from camkit.studies.foot.running import MOST_TURNS, RPM, FootStudy
from linkages.sewing.foot.speeds import cloth_force


def findings(study: FootStudy) -> Iterator[Finding]:
    yield from (remark.finding for remark in study.remarks)
    yield from _settling(study)
    yield from _lift_off(study)
    if study.design.drawing:
        yield idle("drawing", "a presser foot has no sheets. Only its revision is kept, in manifest.json.")
    own, seam, limit = study.own, study.seam, study.design.limits.force
    if seam and seam.least_force == 0 and own.least_force > 0:
        message = "The seam throws the foot off the cloth. Slow down for it, or raise foot.preload."
        yield Finding("warning", "seam-lift-off", message)
    most = max(own.most_force, seam.most_force if seam else 0)
    if limit and most > limit:
        message = f"The force on the cloth reaches {figures(most)} N; limits.force is {limit:g}."
        yield Finding("error", "force", message)
    yield from _unused(study)


def _unused(study: FootStudy) -> Iterator[Finding]:
    design, foot = study.design, study.design.foot
    turns = foot.hinge and foot.hinge.range
    if not (design.seam or turns):
        for key in given("foot", foot, "toe", "toe_angle"):
            yield idle(key, "the toe only meets a [seam], or the cloth under a hinged foot.")
    elif foot.toe == 0:
        yield from (unused(key, "foot.toe is 0.") for key in given("foot", foot, "toe_angle"))
    elif (foot.toe or 0) > study.foot.length:
        yield overruled("foot.toe", "it is longer than the sole, and is cut to foot.length.")
    if not turns:
        yield from (
            idle(key, "range = 0 locks it.") for key in given("foot.hinge", foot.hinge, "spring_rate", "damping")
        )
    for place, rack in enumerate(design.rack):
        if rack.name and not rack.design:
            yield unused(f"rack[{place}].name", "it picks a rack of a linkage's design, and this one is an ellipse.")


def unchecked(study: FootStudy) -> Iterator[Unchecked]:
    margin, fastest = study.design.limits.margin or 0, study.sweep.speeds[-1] * RPM
    if study.lift_off_rpm is None and study.design.rpm * (1 + margin / 100) > fastest:
        yield Unchecked(f"lift-off above {figures(fastest)} rpm", "a higher rpm")
    if not study.design.seam:
        yield Unchecked("crossing a seam", "[seam]")


def _settling(study: FootStudy) -> Iterator[Finding]:
    if not study.settled:
        message = (
            f"At {study.design.rpm:g} rpm the motion has not settled after {MOST_TURNS} turns, so it has no steady "
            f"figures. In the last turns the force ran from {figures(study.own.least_force)} to "
            f"{figures(study.own.most_force)} N. Add damping, or slow down."
        )
        yield Finding(against(study.design.limits.margin), "never-settles", message)
    elif len(study.turns) > 1:
        message = f"The motion repeats only every {len(study.turns)} turns, so stitches differ."
        yield Finding("warning", "uneven-stitches", message)


def _lift_off(study: FootStudy) -> Iterator[Finding]:
    margin, rpm = study.design.limits.margin, study.design.rpm
    if not study.sweep.is_sure:
        message = "The lift-off speed is unknown: below it the motion does not settle. Add damping."
        yield Finding(against(margin), "never-settles", message)
    elif study.lift_off_rpm is None or study.margin_percent is None:
        message = (
            f"The foot keeps to the cloth up to {figures(study.sweep.speeds[-1] * RPM)} rpm, where the search ends."
        )
        yield Finding("note", "no-lift-off", message)
    elif study.margin_percent < (margin or 0):
        turn = study.turns[-1]
        degrees = turn_degrees(turn.angles[cloth_force(study.integrator, turn).argmin()])
        wanted = f"below its {rpm:g} rpm" if margin is None else f"and limits.margin is {margin:g}% over {rpm:g} rpm"
        message = (
            f"The foot leaves the cloth from {figures(study.lift_off_rpm)} rpm, {wanted}. "
            "Raise foot.preload, lighten the foot, or lower the rack's lift."
        )
        yield Finding(against(margin), "lift-off", message, degrees)
