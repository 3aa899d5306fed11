"""How sharply a cam's working surfaces bend, where they undercut, and how well arcs stand in for them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.findings import Finding
from camcore.geometry.biarcs import as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.offset import with_corners
from camcore.peaks import Peak, find_peaks
from camcore.units import by_time, figures, number, turn_degrees
from camkit.cams.envelope import contact
from camkit.cams.followers import Roller
from camkit.cams.rolling import roll
from camkit.cams.run import Run
from camkit.design.common import OutputOptions

TOLERANCE = 0.001  # mm, unless the design says otherwise


class Bends(NamedTuple):
    """The least radii. A convex one under zero is an undercut."""

    convex: Peak
    concave: float | None


def _sharpness(run: Run, pieces: Indices, angles: Floats) -> list[Floats]:
    """Greatest where the inner wall is sharpest, and where the outer wall, or a hollow, is."""
    curvature = contact(run.follower, run.sense, run.motion.evaluate(pieces, angles)).curvature
    with np.errstate(divide="ignore"):
        return [curvature, -curvature] if isinstance(run.follower, Roller) else [-1 / curvature]


def least_radii(run: Run) -> Bends:
    peaks = find_peaks(run.motion.breaks, lambda pieces, angles: _sharpness(run, pieces, angles))
    if not isinstance(run.follower, Roller):
        return Bends(peaks[0]._replace(value=-peaks[0].value), None)
    sharpest = max(peaks) if run.in_groove else peaks[0]
    hollow = max(peaks).value if run.in_groove else peaks[1].value
    return Bends(
        sharpest._replace(value=1 / sharpest.value - run.half_width),
        1 / hollow + run.half_width if hollow > 1e-9 else None,
    )


def undercut_ranges(run: Run) -> list[tuple[float, float]]:
    """Cam angles at which the surface would loop."""
    angles = np.linspace(0, math.tau, 7201)
    values = _sharpness(run, *run.motion.locate(angles))
    is_roller = isinstance(run.follower, Roller)
    loops = np.max(values[: 1 + run.in_groove], axis=0) * run.half_width > 1 if is_roller else values[0] > 0
    edges = np.flatnonzero(np.diff(loops, prepend=False, append=False)).reshape(-1, 2)
    ranges = [(angles[first], angles[last - 1]) for first, last in edges]
    return ranges or [(least_radii(run).convex.angle,) * 2]


def undercut_finding(run: Run, cure: str, cam: str = "The profile") -> Finding:
    ranges = undercut_ranges(run)
    listed = ", ".join(f"{number(math.degrees(a), 1)}° to {number(math.degrees(b), 1)}°" for a, b in ranges[:4])
    message = (
        f"{cam} undercuts from {listed}{', …' if ranges[4:] else ''}: it would loop, and not give the motion. {cure}"
    )
    return Finding("error", "undercut", message, turn_degrees(ranges[0][0]), run.name)


def impassable_steps(run: Run) -> Iterator[Finding]:
    """A sudden drop in velocity needs a corner in the follower's path, which only a knife can turn."""
    if isinstance(run.follower, Roller) and not run.follower.radius:
        return
    for angle, before, after, _ in run.motion.jumps(1):
        if after < before or run.in_groove:
            message = (
                f"The profile undercuts at {turn_degrees(angle):.2f}°, where the velocity steps: no size of cam cures "
                "that. Give the constant-velocity segment a `blend`, or run `camkit smooth`."
            )
            yield Finding("error", "undercut", message, turn_degrees(angle), run.name)


class Approximation(NamedTuple):
    tolerance: float  # within which arcs must keep to the surface
    keys: dict[str, Any]


def approximation(run: Run, walls: Sequence[Contour], options: OutputOptions) -> Approximation:
    """Arcs so close to the walls that the follower, rolled on them, also keeps within the tolerance."""
    wanted = options.tolerance or TOLERANCE
    lever = contact(run.follower, run.sense, run.motion.survey).lever
    tolerance = wanted * min(1.0, float(np.abs(lever).min())) * 0.95
    fits = [as_arcs(wall, tolerance) for wall in walls]
    chain = with_corners(fits[0].contour.segments, 1e-7)
    if isinstance(run.follower, Roller):
        chain = [segment.offset(run.half_width) for segment in chain]
    motion = roll(chain, run.follower, run.sense).motion
    angles = motion.breaks[:-1, None] + np.diff(motion.breaks)[:, None] * np.linspace(0, 1, 17)
    sizes = [abs(jump.after - jump.before) * by_time(2, run.speed) for jump in motion.jumps(2)]
    keys = {
        "curves": options.curves,
        "arcs": sum(len(fit.contour.edges) for fit in fits),
        "deviation_mm": max(fit.deviation for fit in fits),
        "follower_deviation_mm": float(np.abs(motion.at(angles).s - run.motion.at(angles).s).max()),
        "jumps": len(sizes),
        "largest_jump_m_s2": max(sizes, default=0.0),
    }
    return Approximation(tolerance, keys)


def approximation_finding(run: Run, keys: dict[str, Any]) -> Finding:
    where = "The cut file" if keys["curves"] == "arcs" else "The cut file is a spline, but G-code"
    message = (
        f"{where} gives the curves for {run.name} as {keys['arcs']} tangent arcs within "
        f"{figures(keys['deviation_mm'], 2)} "
        f"mm; "
        f"the follower strays by {figures(keys['follower_deviation_mm'], 2)} mm. The arcs bring back {keys['jumps']} "
        f"jumps of up to {figures(keys['largest_jump_m_s2'], 3)} m/s². The solid has none of these."
    )
    return Finding("note", "arc-approximation", message, None, run.name)
