"""Two designs' motions and profiles, drawn over each other."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from camcore.arrays import Floats, Points, closed
from camcore.documents.chart import Chart, Panel, Series
from camcore.motion import Samples
from camcore.units import by_time, figures, number
from camkit.studies.comparison import MotionPair, ProfilePair
from camkit.studies.study import Movement

_MOST_POINTS = 6000  # of a drawn profile
_CLIPPED = 1e-3  # of a piece at the end of a span, where the velocity may have no bound


def either_name(names: tuple[str, str]) -> str:
    return " / ".join(dict.fromkeys(names))


def motion_overlay(pair: MotionPair, labels: Sequence[str]) -> Chart:
    sampled = [_samples(own) for own in pair.movements]
    labels = [
        f"{label}, {figures(own.speed * 60 / math.tau)} rpm" for label, own in zip(labels, pair.movements, strict=True)
    ]

    def panel(label: str, order: int) -> Panel:
        series = []
        for place, ((angles, state), own) in enumerate(zip(sampled, pair.movements, strict=True)):
            values: Floats = state[order] * (1, by_time(1, own.speed), by_time(2, own.speed), 0, 180 / math.pi)[order]
            if place and order < 3:
                values = pair.sign * values + (0 if order else pair.shift)
            line = Series(np.degrees(angles), np.where(np.abs(values) < 1e-11, 0, values), color=1 - place)
            series.append(replace(line, label="" if order else labels[place], style="line" if place else "dashed"))
        return Panel(label, series, headroom=0 if order else 0.15)

    panels = [panel("Displacement, mm", 0), panel("Velocity, m/s", 1), panel("Acceleration, m/s²", 2)]
    panels.append(panel("Pressure angle, °", 4))
    title = f"Motion {either_name(pair.names)}"
    if pair.difference is not None and pair.angle is not None:
        title += f": the travels differ by at most {number(abs(pair.difference))} mm"
        title += f", at {number(math.degrees(pair.angle), 2)}°" if abs(pair.difference) > 5e-5 else ""
    ends = np.degrees([own.angle[[0, -1]] for own in sampled])
    return Chart(title, "Angle of the cam or shaft, °", panels, (round(ends.min()), round(ends.max() + 0.49)))


def _samples(movement: Movement) -> Samples:
    motion = movement.motion
    if movement.periodic:
        return motion.samples()
    shares = np.tile(np.linspace(0, 1, 65), (len(motion.breaks) - 1, 1))
    shares[0, 0], shares[-1, -1] = _CLIPPED, 1 - _CLIPPED
    angles = (motion.breaks[:-1, None] + np.diff(motion.breaks)[:, None] * shares).ravel()
    return Samples(angles, motion.evaluate(np.repeat(np.arange(len(shares)), 65), angles))


def profile_overlay(pairs: Sequence[ProfilePair], labels: Sequence[str]) -> Chart:
    """For each pair, both profiles to scale; and beside them their distance, which is often too small to see."""
    panels = []
    for pair in pairs:
        step = math.ceil(max(map(len, pair.rings)) / _MOST_POINTS)
        old, new = (closed(ring[::step]) for ring in pair.rings)
        series = [Series.path(old, labels[0], "dashed", 1), Series.path(new, labels[1], color=0)]
        series += [Series.path(np.array([0j]), style="cross", color=7)]
        tags = []
        if abs(pair.distance) > 5e-5:
            series.append(Series.path(np.array([pair.at]), style="rings", color=4))
            tags.append((pair.at, f"{number(abs(pair.distance))} mm"))
        name = either_name(pair.names)
        panels.append(Panel("y, mm", series, name, tags=tags, to_scale=True, headroom=0.15))
        gaps = [
            replace(_by_direction(pair.rings[0], pair.gaps[0]), label="from before", style="dashed", color=1),
            replace(_by_direction(pair.rings[1], pair.gaps[1]), label="from after", color=0),
        ]
        title = "From each to the other; positive where after has more metal"
        panels.append(Panel("Distance, mm", gaps, title, x_label="Direction from the axis, ° from +X"))
    return Chart("Profiles, as they are drawn", "x, mm", panels, columns=2)


def _by_direction(ring: Points, gaps: Floats) -> Series:
    degrees = np.degrees(np.angle(ring)) % 360
    wraps = np.flatnonzero(np.abs(np.diff(degrees)) > 180) + 1
    return Series(np.insert(degrees, wraps, np.nan), np.insert(gaps.round(5), wraps, np.nan))


def path_overlay(paths: Sequence[tuple[str, Points, Points]], labels: Sequence[str]) -> Chart:
    """Each is a joint's name, and its path in either linkage."""
    panels = []
    for name, old, new in paths:
        series = [Series.path(old, labels[0], "dashed", 1), Series.path(new, labels[1], color=0)]
        panels.append(Panel("y, mm", series, f"Path of {name}", to_scale=True, headroom=0.15))
    return Chart("Paths", "x, mm", panels, columns=min(2, len(panels)))
