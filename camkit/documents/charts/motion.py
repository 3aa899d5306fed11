"""A run, or its tool's motion, as a table and as diagrams."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Band, Break, Diagram, Panel, Series
from camcore.documents.table import Table
from camcore.motion import Jump, Motion, Samples
from camcore.units import by_time, figures, number
from camkit.cams.run import Run
from camkit.cams.trains import Tool
from camkit.schema.design import Driven

MOTION = "Displacement, velocity, acceleration and pressure angle"
_PHASES = {1: "rise", -1: "return", 0: "dwell"}
_LABELLED = 14  # jumps in one diagram; past that, only the largest each way


def cam_at(speed: float) -> str:
    """For the title of each diagram over a cam's angle. The speed is in rad/s."""
    return f"cam at {figures(speed * 60 / math.tau)} rpm"


def shaft_at(design: Driven) -> str:
    """Likewise over a linkage's cycle."""
    turns = "" if design.ratio == 1 else f"; 360° is {figures(design.ratio)} turns of the driving shaft"
    return f"at {figures(design.rpm)} rpm{turns}"


def motion_columns(samples: Samples, speed: float, arm: float | None) -> dict[str, Floats]:
    angle, state = samples
    return {
        "angle_deg": np.degrees(angle),
        "s_mm": state.s,
        "v_m_s": state.v * by_time(1, speed),
        "a_m_s2": state.a * by_time(2, speed),
        "pressure_angle_deg": np.degrees(state.pressure),
        **({"swing_deg": np.degrees(state.s / arm)} if arm else {}),
    }


def motion_table(run: Run | Tool) -> Table:
    samples = run.motion.samples()
    columns = motion_columns(samples, run.speed, run.arm)
    return Table.of_numbers(run.name, columns | {"jerk_m_s3": samples.state.j * by_time(3, run.speed)})


def motion_chart(run: Run | Tool, title: str, window: tuple[float, float] = (0.0, 360.0)) -> Diagram:
    """`window` is a range of cam angles, in degrees."""
    heading = f"{title}: {run.name}, {cam_at(run.speed)}"
    samples = run.motion.samples(least=16 if window[1] - window[0] == 360 else 48)
    panels = sampled_panels(samples, run.motion.jumps, run.speed, window)
    return Diagram(heading, "Cam angle, °", panels, window, phase_bands(run.motion, window), motion=run.name)


def sampled_panels(
    samples: Samples, jumps: Callable[[int], Sequence[Jump]], speed: float, window: tuple[float, float]
) -> list[Panel]:
    angle, state = samples
    degrees = np.degrees(angle)
    shown = (degrees >= window[0] - 1e-9) & (degrees <= window[1] + 1e-9)

    def panel(label: str, values: Floats, order: int = 0) -> Panel:
        if not order:
            return Panel(label, [Series.broken(degrees[shown], values[shown])])
        scale = by_time(order, speed)
        steps = [
            Break(math.degrees(at), before * scale, after * scale, order=order)
            for at, before, after, _ in jumps(order)
            if window[0] - 1e-9 <= math.degrees(at) <= window[1] + 1e-9
        ]
        return Panel(label, [Series.broken(degrees[shown], values[shown] * scale)], breaks=_labelled(steps))

    return [
        panel("Displacement, mm", state.s),
        panel("Velocity, m/s", state.v, 1),
        panel("Acceleration, m/s²", state.a, 2),
        panel("Pressure angle, °", np.degrees(state.pressure)),
    ]


def _labelled(steps: Sequence[Break]) -> list[Break]:
    sizes = [round(step.after - step.before, 9) for step in steps]
    chosen, word = set(range(len(steps))), ""
    if len(steps) > _LABELLED:
        chosen, word = {sizes.index(max(sizes)), sizes.index(min(sizes))}, "largest: "
    return [
        replace(step, label=f"{word}{_signed(sizes[n])} at {number(step.x, 2)}°") if n in chosen else step
        for n, step in enumerate(steps)
    ]


def _signed(value: float) -> str:
    return ("+" if value > 0 else "−") + figures(abs(value))


def phase_bands(motion: Motion, window: tuple[float, float] = (0.0, 360.0)) -> list[Band]:
    angle, state = motion.samples()
    middles = motion.at((angle[:-1] + angle[1:]) / 2).v
    signs = np.where(np.abs(middles) < 1e-12 * max(1.0, np.abs(state.v).max()) + 1e-11, 0, np.sign(middles))
    edges = np.clip(np.degrees(angle), *window)
    bands = []
    for sign, rows in groupby(np.flatnonzero(np.diff(edges) > 0), key=lambda row: int(signs[row])):
        run = list(rows)
        bands.append(Band(float(edges[run[0]]), float(edges[run[-1] + 1]), _PHASES[sign]))
    return bands
