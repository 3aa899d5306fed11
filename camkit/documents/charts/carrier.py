"""A carrier's hardest step, and the pattern that it sews."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from camcore.arrays import Points, closed
from camcore.documents.chart import Band, Chart, Panel, Series
from camcore.documents.table import Table
from camcore.units import Units, by_time
from camkit.cams.carrier.slider_cranks import SliderCranks
from camkit.cams.carrier.timing import Timing
from camkit.cams.carrier.track import Track
from camkit.documents.charts.motion import motion_chart


def hardest_step(track: Track) -> int:
    """Of those with the greatest acceleration, the first. Steps count from 1."""
    peaks = np.abs(track.run.motion.survey.a).max(axis=1)
    return track.run.step(int(np.argmax(peaks > peaks.max() * (1 - 1e-6)))) or 1


def step_chart(title: str, track: Track, timing: Timing | None) -> Chart:
    step, pitch = hardest_step(track), track.program.pitch
    start = (step - 1) * pitch
    window = math.degrees(start), math.degrees(start + pitch)
    motion = motion_chart(track.run, f"{title}, step {step} (the hardest)", window)
    panels, bands = motion.panels, motion.bands
    if track.run.follower.guide.pivot is not None and track.phases:
        panels = _with_slider_cranks(panels, track, step)
    if timing:
        down = [(max(timing.enters - pitch, 0), timing.leaves), (timing.enters, min(timing.leaves + pitch, pitch))]
        bands = [
            Band(math.degrees(start + first), math.degrees(start + last), "needle in the cloth")
            for first, last in down
            if last > first
        ]
    return Chart(motion.title, motion.x_label, panels, window, bands)


def _with_slider_cranks(panels: Sequence[Panel], track: Track, step: int) -> list[Panel]:
    pitch, speed = track.program.pitch, track.run.speed
    since_start = np.linspace(1e-7, pitch - 1e-7, 400)
    s, v, a, _, pressure = SliderCranks.on(track).at(np.array(step - 1), since_start)
    at_a_jump = np.abs(np.diff(a, prepend=a[0])) > 0.15 * np.abs(a).max()
    curves = s, v * by_time(1, speed), np.where(at_a_jump, np.nan, a) * by_time(2, speed), np.degrees(pressure)
    degrees, both = np.degrees((step - 1) * pitch + since_start), []
    for panel, curve in zip(panels, curves, strict=True):
        series = [replace(panel.series[0], label="four-bars"), Series(degrees, curve, "slider-cranks", "dashed")]
        both.append(replace(panel, series=series))
    return both


def pattern_chart(title: str, asked: Points, sewn: Points, units: Units) -> Chart:
    misses = np.abs(sewn - asked)
    worst = int(misses.argmax())
    asked, sewn = asked / units.mm, sewn / units.mm
    series = [
        Series.path(closed(asked), style="faint"),
        Series.path(asked, "asked for", "rings", 0),
        Series.path(sewn, "sewn by the grooves", "dots", 1),
    ]
    tags = [(complex(asked[0]), "start")]
    if misses[worst] > 1e-4:
        tags.append((complex(sewn[worst]), "largest miss"))
    heading = f"{title}: {len(asked)} stitches, largest miss {units.text(misses[worst])}"
    return Chart(heading, f"x, {units.symbol}", [Panel(f"y, {units.symbol}", series, tags=tags, to_scale=True)])


def pattern_table(asked: Points, sewn: Points) -> Table:
    columns = {"stitch": np.arange(len(asked)) + 1, "x_mm": asked.real, "y_mm": asked.imag}
    columns |= {"sewn_x_mm": sewn.real, "sewn_y_mm": sewn.imag, "miss_mm": np.abs(sewn - asked)}
    return Table.of_numbers("stitches", columns)
