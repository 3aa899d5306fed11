"""What the loads on a cam are checked for, whether it stands alone or drives a linkage."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from camcore.findings import Finding, Severity, Unchecked
from camcore.peaks import Peak
from camcore.units import figures, number, turn_degrees
from camkit.cams.duty import NO_FORCE
from camkit.cams.loads import Loads
from camkit.cams.run import Run
from camkit.checks.motion import against
from camkit.checks.places import where
from camkit.schema.cam import CamDesign
from camkit.schema.design import units_of
from camkit.studies.loads import allowed_stress

LOAD_CODES = ("contact-stress", "not-hardened", "lift-off", "wall-change", "roller-life", "never-settles", "deflection")
_SOFT = 0.1  # of the stroke, by which an elastic train may stray


def load_findings(loads: Loads, design: CamDesign) -> Iterator[Finding]:
    """`design` is the cam's, at the speed at which it runs."""
    yield from _stress(loads, design)
    if loads.duty.run.is_open:
        yield from _lift_off(loads, design)
    if loads.elastic and not loads.elastic.settles:
        message = (
            "The elastic follower has no steady turn: the changing mass behind it pumps its vibration up without "
            "bound. Raise load.stiffness or load.damping_ratio, or change the speed."
        )
        yield Finding("error", "never-settles", message, None, loads.duty.run.name)
    if (elastic := loads.settled) and elastic.deflection > _SOFT * (stroke := loads.duty.run.motion.stroke) > 0:
        units = units_of(design)
        message = (
            f"The train's deflection varies by {units.text(elastic.deflection)} in a stroke of {units.text(stroke)}: "
            f"what it drives does not follow the cam. Raise load.stiffness, which is {elastic.train.stiffness:g} N/mm."
        )
        yield Finding("warning", "deflection", message, None, loads.duty.run.name)
    if changes := [turn_degrees(angle) for angle in loads.wall_changes]:
        name, listed = loads.duty.run.name, ", ".join(f"{angle:.1f}°" for angle in changes[:6])
        listed += ", …" if changes[6:] else ""
        message = f"The force on {name} changes walls {len(changes)} times, at {listed}; play knocks there."
        yield Finding("note", "wall-change", message, changes[0], name)
    yield from _life(loads, design)


def _life(loads: Loads, design: CamDesign) -> Iterator[Finding]:
    if not (bearing := loads.duty.train.bearing):
        return
    limit, hours, name = design.limits.roller_life, loads.shortest_life, loads.duty.run.name
    force = max(loads.rigid.most_force, 0 if loads.duty.run.is_open else -loads.rigid.least_force)
    if limit and hours < limit:
        rating = math.ceil(bearing.rating * (limit / hours) ** (1 / bearing.exponent))
        message = f"The roller lasts {figures(hours, 3)} h; limits.roller_life is {limit:g}."
        yield Finding("error", "roller-life", f"{message} Use one with a rating of {rating} N or more.", None, name)
    elif force > bearing.rating:
        message = (
            f"The roller bears {figures(force)} N, more than its load.rating of {bearing.rating:g} N, so it may fail "
            f"well before its {figures(hours, 3)} h. Use a stronger one."
        )
        yield Finding("warning", "roller-life", message, None, name)


def _place(loads: Loads, peak: Peak) -> tuple[str, float]:
    """In words, and in degrees. At the end of a piece, a peak is that piece's."""
    duty, degrees = loads.duty, turn_degrees(peak.angle)
    at_an_end = np.abs(duty.breaks[min(peak.piece + 1, len(duty.breaks) - 1)] - peak.angle) < 1e-9
    piece = int(duty.position(np.array(peak.angle), -1 if at_an_end else 1).pieces)
    return where(duty.run, piece, degrees), degrees


def _stress(loads: Loads, design: CamDesign) -> Iterator[Finding]:
    stress, allowed, limit = loads.stress, allowed_stress(design, loads.duty.train), design.limits.contact_stress
    material = loads.duty.train.materials[0]
    if material.soft_stress and material.soft_stress < stress.value <= allowed:
        message = (
            f"The contact stress reaches {figures(stress.value)} MPa. Unhardened, {material.name} bears "
            f"{material.soft_stress:g}, and the sheet asks for no hardening, since it names no grade. Use "
            f'body.material = "{material.such_as}".'
        )
        yield Finding("warning", "not-hardened", message, _place(loads, stress)[1], loads.duty.run.name)
    if stress.value <= allowed:
        return
    place, degrees = _place(loads, stress)
    if math.isinf(stress.value):
        message = f"The contact stress is unbounded {place}, where a corner or an edge bears the load. Round it."
    else:
        over = f"limits.contact_stress is {allowed:g}" if limit else f"these materials bear {allowed:g}"
        ringing = ", as the elastic follower rings" if stress.value > loads.rigid.stress.value else ""
        larger = "a larger roller or more depth" if loads.duty.run.is_on_a_drum else "a wider or larger cam"
        cure = f"Use {larger}, or {'a lighter load' if limit else 'harder metal'}."
        message = f"The contact stress reaches {figures(stress.value)} MPa {place}{ringing}; {over}. {cure}"
    yield Finding(against(limit), "contact-stress", message, degrees, loads.duty.run.name)


def _lift_off(loads: Loads, design: CamDesign) -> Iterator[Finding]:
    name, elastic = loads.duty.run.name, loads.settled
    for angle in loads.throws:
        place, degrees = _place(loads, Peak(0, angle, 0))
        message = (
            f"The follower leaves the cam {place}, where its velocity steps away from it. It does so at any speed, "
            "and no preload prevents it. Give the motion a `blend` there, or run `camkit smooth`."
        )
        yield Finding("error", "lift-off", message, degrees, name)
    if loads.throws:
        return
    pulls = [loads.rigid, *([elastic.peaks] if elastic else [])]
    worst = max(pulls, key=lambda peaks: peaks.pull.value)
    speeds = [loads.lift_off_speed, loads.elastic_lift_off_speed if elastic else None]
    lowest = min((speed for speed in speeds if speed is not None), default=math.inf)
    lowest = min(lowest, 1.0) if worst.pull.value > NO_FORCE else lowest  # a scan may step over a narrow resonance
    rpm = round(min(lowest, 1e6) * design.rpm, 6)
    when = f"it lifts off above {figures(rpm)} rpm" if lowest >= 1e-6 else "it lifts off even at a crawl"
    severity: Severity
    if worst.pull.value > NO_FORCE:
        # A rigid follower that lifts off does so for certain, so its place is the one to give.
        first = next(peaks for peaks in pulls if peaks.pull.value > NO_FORCE)
        place, degrees = _place(loads, first.pull)
        subject = "The follower" if first is loads.rigid else "The elastic follower"
        message = f"{subject} leaves the cam {place}, which would have to pull with {figures(-first.least_force, 3)} N"
        yield Finding("error", "lift-off", f"{message}: {when}. {_cure(loads, design)}", degrees, name)
        return
    if lowest < 1e-6:
        severity, reason = "error", f"not as it starts: {when}"
    elif loads.top > 1 and not loads.holds_up_to_top:
        severity, reason = "error", f"not up to sizing.top_rpm, {loads.top * design.rpm:g} rpm"
        reason += f": {when}" if lowest >= 1 else ""
    elif lowest < 1:
        severity, reason = "warning", f"not on its way up to it: it first lifts off at {figures(rpm)} rpm"
    else:
        return
    message = f"The follower stays on at this speed, but {reason}. {_cure(loads, design)}"
    yield Finding(severity, "lift-off", message, None, name)


def _cure(loads: Loads, design: CamDesign) -> str:
    """That holds at every speed up to the top one."""
    if not math.isfinite(needed := loads.preload_up_to_top):
        return "Raise load.stiffness or load.damping_ratio."
    preload = number(math.ceil(10 * needed) / 10)
    if not design.load:
        return (
            f"It needs {preload} N more toward the cam. Add a [[spring]]; or give the cam a [load] with its roller's "
            "mass, and a preload over that."
        )
    cure = f"With this spring rate, a load.preload over {preload} N prevents it."
    if loads.settled and design.load.during and design.load.force and loads.rigid.pull.value < 0:
        cure += " load.force ends at once, which sets it ringing; if it really fades, give it as load.table."
    return cure


def unloaded(run: Run) -> Iterator[str]:
    """What is not checked on a cam without loads."""
    yield "lift-off" if run.is_open else "wall changes"
    yield "contact stress"


def for_parts(runs: Iterable[Run]) -> str:
    """What would have the links checked that those drive."""
    return "other means, as a barrel cam takes no [parts]" if any(run.is_on_a_drum for run in runs) else "[parts]"


def load_unchecked(loads: Loads) -> Iterator[Unchecked]:
    duty = loads.duty
    if not loads.elastic:
        needs = "load.stiffness" if duty.periodic else "a whole turn, without span"
        yield Unchecked("vibration", needs)
        if duty.impacts.any():
            yield Unchecked("the force of an impact", needs)
    if duty.run.follower.rolls and not duty.train.bearing:
        yield Unchecked("roller life", "load.rating")
