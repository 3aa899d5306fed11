"""What any motion is checked for, be it a follower's or a linkage's."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from camcore.findings import Finding, Severity, Unchecked
from camcore.motion import Jump
from camcore.peaks import Peak
from camcore.units import by_time, figures, turn_degrees

SLACK = 1 + 1e-9  # a value that equals its limit but for rounding keeps it

Where = Callable[[int, float], str]  # a piece and an angle in degrees, in words


class MotionLimits(Protocol):
    @property
    def acceleration(self) -> float | None: ...

    @property
    def acceleration_jump(self) -> float | None: ...


def against(limit: float | None) -> Severity:
    """Past the design's own limit it is an error; past the usual one, a warning."""
    return "warning" if limit is None else "error"


def impact_findings(
    jumps: Sequence[Jump], name: str, speed: float, limits: MotionLimits, where: Where
) -> Iterator[Finding]:
    severity = against(limits.acceleration or limits.acceleration_jump)
    for angle, before, after, piece in jumps:
        size, degrees = figures((after - before) * by_time(1, speed)), turn_degrees(angle)
        message = f"Velocity steps by {size} m/s {where(piece, degrees)}: an impact, where acceleration has no bound."
        yield Finding(severity, "velocity-jump", message, degrees, name)


def jump_findings(
    jumps: Sequence[Jump], name: str, speed: float, limits: MotionLimits, where: Where
) -> Iterator[Finding]:
    limit, scale = limits.acceleration_jump, by_time(2, speed)
    for angle, before, after, piece in jumps:
        size, degrees = after * scale - before * scale, turn_degrees(angle)
        message = f"Acceleration jumps by {size:+.5g} m/s² {where(piece, degrees)}"
        if limit is not None and abs(size) > limit * SLACK:
            message += f"; limits.acceleration_jump is {limit:g}. {_slower(limit / abs(size))}"
            yield Finding("error", "acceleration-jump", message.strip(), degrees, name)
        else:
            yield Finding("warning", "acceleration-jump", message + ".", degrees, name)


def jumps_unchecked(jumps: Sequence[Sequence[Jump]], limits: MotionLimits) -> Iterator[Unchecked]:
    if any(jumps) and limits.acceleration_jump is None:
        yield Unchecked("the size of jumps", "limits.acceleration_jump")


def acceleration_findings(peak: Peak, name: str, speed: float, limits: MotionLimits, where: Where) -> Iterator[Finding]:
    limit, size = limits.acceleration, peak.value * by_time(2, speed)
    if limit and size > limit * SLACK:
        degrees = turn_degrees(peak.angle)
        message = (
            f"Acceleration reaches {figures(size, 5)} m/s² {where(peak.piece, degrees)}; "
            f"limits.acceleration is {limit:g}. {_slower(limit / size)}"
        )
        yield Finding("error", "acceleration", message, degrees, name)


def _slower(fraction: float) -> str:
    """Accelerations go with the square of the speed."""
    percent = math.floor(1000 * math.sqrt(fraction)) / 10
    return f"It is within the limit at {percent:g}% of this speed." if percent else ""


def pressure_limit(degrees: float, limit: float | None, usual: float) -> str | None:
    """What a pressure angle is over, if anything."""
    if degrees <= (limit or usual) * SLACK:
        return None
    return f"limits.pressure_angle is {limit:g}" if limit else f"over {usual:g}° it tends to jam"
