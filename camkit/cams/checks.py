"""What every cam's motion is checked for."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from camcore.findings import Finding
from camcore.motion import Jump
from camcore.peaks import Peak
from camcore.units import Units, by_time, figures, turn_degrees
from camkit.cams.guides import Rocker
from camkit.cams.run import Run
from camkit.cams.tables import Limits
from camkit.report import JumpReport, MotionReport

STEEP = 45.0  # degrees of pressure angle; past it a follower tends to jam, so it earns a warning
SLACK = 1 + 1e-9  # a value that equals its limit but for rounding keeps it

Where = Callable[[int, float], str]  # a piece and an angle in degrees, in words


class MotionLimits(Protocol):
    @property
    def acceleration(self) -> float | None: ...

    @property
    def acceleration_jump(self) -> float | None: ...


def motion_report(run: Run, **details: object) -> MotionReport:
    motion, peaks, scale = run.motion, run.motion.extremes, by_time(2, run.speed)
    jumps = [JumpReport.of(jump, run.speed, run.step(jump.piece)) for jump in motion.jumps(2)]
    if isinstance(guide := run.follower.guide, Rocker):
        swing = math.degrees(motion.stroke / guide.arm)
        details = {"swing_deg": swing, "arm_mm": guide.arm, "pivot_mm": [guide.pivot.real, guide.pivot.imag], **details}
    return MotionReport(
        run.name,
        motion.stroke,
        peaks.velocity.value * by_time(1, run.speed),
        peaks.acceleration.value * scale,
        math.degrees(peaks.pressure.value),
        jumps,
        {"peak_jerk_m_s3": peaks.jerk.value * by_time(3, run.speed), **details},
    )


def motion_findings(run: Run, report: MotionReport, limits: Limits, cure: str) -> Iterator[Finding]:
    """`cure` says how to lower this cam's pressure angle."""
    peaks = run.motion.extremes
    yield from impact_findings(run.motion.jumps(1), run.name, run.speed, limits, run.where)
    yield from jump_findings(report.jumps, run.name, limits.acceleration_jump)
    yield from acceleration_findings(report, peaks.acceleration, limits, run.where)
    if report.peak_pressure_angle_deg > (limits.pressure_angle or STEEP) * SLACK:
        given = limits.pressure_angle is not None
        against = f"limits.pressure_angle is {limits.pressure_angle:g}" if given else f"over {STEEP:g}° it tends to jam"
        degrees = turn_degrees(peaks.pressure.angle)
        where = run.where(peaks.pressure.piece, degrees)
        message = f"The pressure angle reaches {report.peak_pressure_angle_deg:.2f}° {where}; {against}. {cure}"
        yield Finding("error" if given else "warning", "pressure-angle", message, degrees, run.name)


def impact_findings(
    jumps: Sequence[Jump], motion: str, speed: float, limits: MotionLimits, where: Where
) -> Iterator[Finding]:
    limited = limits.acceleration is not None or limits.acceleration_jump is not None
    for angle, before, after, piece in jumps:
        size, degrees = figures((after - before) * by_time(1, speed)), turn_degrees(angle)
        message = f"Velocity steps by {size} m/s {where(piece, degrees)}: an impact, where acceleration has no bound."
        yield Finding("error" if limited else "warning", "velocity-jump", message, degrees, motion)


def acceleration_findings(report: MotionReport, peak: Peak, limits: MotionLimits, where: Where) -> Iterator[Finding]:
    if (limit := limits.acceleration) and report.peak_acceleration_m_s2 > limit * SLACK:
        degrees = turn_degrees(peak.angle)
        message = (
            f"Acceleration reaches {figures(report.peak_acceleration_m_s2, 5)} m/s² {where(peak.piece, degrees)}; "
            f"limits.acceleration is {limit:g}. {_slower(limit / report.peak_acceleration_m_s2)}"
        )
        yield Finding("error", "acceleration", message, degrees, report.name)


def jump_findings(jumps: Sequence[JumpReport], motion: str, limit: float | None) -> Iterator[Finding]:
    for jump in jumps:
        step = f" (track {motion}, step {jump.step})" if jump.step else ""
        message = f"Acceleration jumps by {jump.size_m_s2:+.5g} m/s² at {jump.angle_deg:.2f}°{step}"
        if limit is not None and abs(jump.size_m_s2) > limit * SLACK:
            message += f"; limits.acceleration_jump is {limit:g}. {_slower(limit / abs(jump.size_m_s2))}"
            yield Finding("error", "acceleration-jump", message.strip(), jump.angle_deg, motion)
        else:
            yield Finding("warning", "acceleration-jump", message + ".", jump.angle_deg, motion)


def _slower(share: float) -> str:
    percent = math.floor(1000 * math.sqrt(share)) / 10
    return f"It is within the limit at {percent:g}% of this speed." if percent else ""


def radius_findings(
    radius: float, angle: float | None, limits: Limits, units: Units, cure: str, motion: str
) -> Iterator[Finding]:
    """For the least convex radius of a working surface."""
    if limits.min_radius is not None and radius < limits.min_radius - 1e-9:
        message = (
            f"The least radius is {units.text(radius)}; limits.min_radius is {units.text(limits.min_radius)}. {cure}"
        )
        yield Finding("error", "min-radius", message, None if angle is None else turn_degrees(angle), motion)
