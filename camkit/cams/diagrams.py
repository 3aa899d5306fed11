"""A run as a table and as diagrams."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Band, Break, Chart, Panel, Series
from camcore.documents.table import Table
from camcore.motion import Jump, Motion, Samples
from camcore.units import by_time, figures, number
from camkit.cams.guides import Rocker
from camkit.cams.run import Run
from exports import Output

_PHASES = {1: "rise", -1: "return", 0: "dwell"}
_LABELLED = 14  # jumps in one diagram; past that, only the largest each way


def run_outputs(run: Run, title: str) -> Iterator[Output]:
    yield Output("table", run.name, lambda: motion_table(run))
    yield Output("chart", f"{run.name}-diagrams", lambda: motion_chart(run, title))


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


def motion_table(run: Run) -> Table:
    samples, guide = run.motion.samples(), run.follower.guide
    columns = motion_columns(samples, run.speed, guide.arm if isinstance(guide, Rocker) else None)
    return Table.of_numbers(run.name, columns | {"jerk_m_s3": samples.state.j * by_time(3, run.speed)})


def motion_chart(run: Run, title: str, window: tuple[float, float] = (0.0, 360.0)) -> Chart:
    """`window` is a range of cam angles, in degrees."""
    heading = f"{title}: {run.name}, cam at {figures(run.speed * 60 / math.tau)} rpm"
    samples = run.motion.samples(least=16 if window[1] - window[0] == 360 else 48)
    panels = sampled_panels(samples, run.motion.jumps, run.speed, window)
    return Chart(heading, "Cam angle, °", panels, window, phase_bands(run.motion, window))


def sampled_panels(
    samples: Samples, jumps: Callable[[int], Sequence[Jump]], speed: float, window: tuple[float, float]
) -> list[Panel]:
    angle, state = samples
    degrees = np.degrees(angle)
    shown = (degrees >= window[0] - 1e-9) & (degrees <= window[1] + 1e-9)

    def panel(label: str, values: Floats, order: int = 0) -> Panel:
        scale = by_time(order, speed) if order else 1.0
        steps = [
            Break(math.degrees(at), before * scale, after * scale)
            for at, before, after, _ in (jumps(order) if order else [])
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
    chosen = range(len(steps)) if len(steps) <= _LABELLED else {sizes.index(max(sizes)), sizes.index(min(sizes))}
    word = "" if len(steps) <= _LABELLED else "largest: "
    return [
        Break(step.x, step.before, step.after, f"{word}{_signed(size)} at {number(step.x, 2)}°" if n in chosen else "")
        for n, (step, size) in enumerate(zip(steps, sizes, strict=True))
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
