"""A carrier's hardest step, and the pattern that it sews."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from camcore.arrays import Points, closed
from camcore.documents.chart import Band, Chart, Panel, Series, Still
from camcore.documents.table import Table
from camcore.units import Units, by_time, turn_degrees
from camkit.cams.carrier.slider_cranks import SliderCranks
from camkit.cams.carrier.timing import Moving, Timing
from camkit.cams.carrier.track import Track
from camkit.documents.charts.motion import motion_chart
from camkit.studies.stitching import Stitching


def hardest_step(track: Moving) -> int:
    """Of those with the greatest acceleration, the first. Steps count from 1."""
    peaks = np.abs(track.run.motion.survey.a).max(axis=1)
    return track.run.step(int(np.argmax(peaks > peaks.max() * (1 - 1e-6)))) or 1


def step_chart(title: str, track: Moving, timing: Timing | None) -> Chart:
    step, pitch = hardest_step(track), track.program.pitch
    run, phase = track.run, track.program.phase
    start, less = math.radians(turn_degrees(track.program.starts(step - 1))), ""
    if start + pitch > math.tau + 1e-9:  # the step runs through angle 0
        run, start, less = replace(run, motion=run.motion.delayed(-phase)[0]), (step - 1) * pitch, " less the phase"
    window = math.degrees(start), math.degrees(start + pitch)
    motion = motion_chart(run, f"{title}, step {step} (the hardest)", window)
    panels, bands = motion.panels, motion.bands
    if isinstance(track, Track) and track.run.follower.guide.pivot is not None and track.phases:
        panels = _with_slider_cranks(panels, track, step, start)
    if timing:
        enters, lasting = (timing.enters - phase) % pitch, timing.in_cloth
        down = [(max(first, 0), min(first + lasting, pitch)) for first in (enters - pitch, enters)]
        bands = [
            Band(math.degrees(start + first), math.degrees(start + last), "needle in the cloth")
            for first, last in down
            if last > first
        ]
    return Chart(motion.title, f"Cam angle{less}, °", panels, window, bands)


def _with_slider_cranks(panels: Sequence[Panel], track: Track, step: int, start: float) -> list[Panel]:
    pitch, speed = track.program.pitch, track.run.speed
    since_start = np.linspace(1e-7, pitch - 1e-7, 400)
    s, v, a, _, pressure = SliderCranks.on(track).at(np.array(step - 1), since_start)
    at_a_jump = np.abs(np.diff(a, prepend=a[0])) > 0.15 * np.abs(a).max()
    curves = s, v * by_time(1, speed), np.where(at_a_jump, np.nan, a) * by_time(2, speed), np.degrees(pressure)
    degrees, both = np.degrees(start + since_start), []
    for panel, curve in zip(panels, curves, strict=True):
        series = [replace(panel.series[0], label="four-bars"), Series(degrees, curve, "slider-cranks", "dashed")]
        both.append(replace(panel, series=series))
    return both


def pattern_chart(title: str, carrier: Stitching, units: Units) -> Still:
    asked, sewn, steps = carrier.asked, carrier.sewn, len(carrier.programs[0].levels)
    assert sewn is not None
    heading, tags = f"{title}: {steps} stitches", [(complex(sewn[0]) / units.mm, "start")]
    thread, maker = closed(sewn), {"edge": "disc", "end": "cam"}.get(carrier.design.cam.form, "grooves")
    if len(sewn) > steps:  # it advances, so the next turn is drawn too
        advance = (sewn[-1] - sewn[0]).real
        thread, heading = np.append(sewn, sewn[1:] + advance), f"{heading} in {units.text(advance)}"
        if not any(program.role == "feed" for program in carrier.programs):
            heading += f", with the machine set to a stitch of {units.text(advance / steps)}"
    series = [Series.path(thread / units.mm, style="faint")]
    if asked is not None:
        misses = np.abs(sewn - asked)
        series.append(Series.path(asked / units.mm, "asked for", "rings", 0))
        heading += f", largest miss {units.text(misses.max())}"
        if misses.max() > 1e-4:
            tags.append((complex(sewn[misses.argmax()]) / units.mm, "largest miss"))
    series.append(Series.path(sewn / units.mm, f"sewn by the {maker}", "dots", 1))
    return Still(heading, f"x, {units.symbol}", [Panel(f"y, {units.symbol}", series, tags=tags, to_scale=True)])


def pattern_table(asked: Points | None, sewn: Points) -> Table:
    columns: dict[str, Any] = {"stitch": np.arange(len(sewn)) + 1}
    if asked is not None:
        columns |= {"x_mm": asked.real, "y_mm": asked.imag}
    columns |= {"sewn_x_mm": sewn.real, "sewn_y_mm": sewn.imag}
    return Table.of_numbers("stitches", columns if asked is None else columns | {"miss_mm": np.abs(sewn - asked)})
