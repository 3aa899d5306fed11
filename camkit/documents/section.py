"""The pieces of a report. Every key carries its unit; values are never rounded and never NaN."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from camcore.documents.table import Table
from camcore.motion import Jump, Motion
from camcore.units import by_time, turn_degrees


@dataclass(frozen=True)
class JumpReport:
    angle_deg: float
    before_m_s2: float
    after_m_s2: float
    size_m_s2: float
    step: int | None = None  # of a carrier, counted from 1

    @classmethod
    def of(cls, jump: Jump, speed: float, step: int | None = None) -> "JumpReport":
        before, after = jump.before * by_time(2, speed), jump.after * by_time(2, speed)
        return cls(turn_degrees(jump.angle), before, after, after - before, step)


@dataclass(frozen=True)
class MotionReport:
    name: str
    stroke_mm: float
    peak_velocity_m_s: float | None  # None only at a dead centre, where both have no bound
    peak_acceleration_m_s2: float | None
    peak_pressure_angle_deg: float
    jumps: Sequence[JumpReport]
    details: Mapping[str, Any] = field(default_factory=dict)  # further keys, which depend on the kind


def motion_report(
    name: str,
    motion: Motion,
    speed: float,
    jumps: Sequence[Jump],
    steps: Sequence[Jump],
    details: Mapping[str, Any],
    step_of: Callable[[int], int | None] = lambda piece: None,
) -> MotionReport:
    """`jumps` are those of its acceleration, and `steps` those of its velocity."""
    impacts = [
        {"angle_deg": turn_degrees(own.angle), "size_m_s": (own.after - own.before) * by_time(1, speed)}
        for own in steps
    ]
    details = {**details, "jerk_unbounded": bool(jumps or steps), "velocity_jumps": impacts}
    listed = [JumpReport.of(jump, speed, step_of(jump.piece)) for jump in jumps]
    peaks = motion.extremes
    velocity, acceleration = peaks.velocity.value * by_time(1, speed), peaks.acceleration.value * by_time(2, speed)
    return MotionReport(
        name, motion.stroke, velocity, acceleration, math.degrees(peaks.pressure.value), listed, details
    )


@dataclass(frozen=True)
class Section:
    """What one study puts in the report."""

    parameters: Mapping[str, Any] = field(default_factory=dict)
    motions: Sequence[MotionReport] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    # Each makes a table for a person to read, which a sweep never needs. It must pickle, so it is no lambda.
    tables: Sequence[Callable[[], Table]] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)  # of the parameters
    drive: Mapping[str, Any] = field(default_factory=dict)  # further parameters, which a person sees on their own
    jump_limit: float | None = None  # of its motions, m/s²
