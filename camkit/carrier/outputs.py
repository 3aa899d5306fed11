"""The files of a carrier."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from camcore.arrays import Points
from camcore.documents.chart import Band, Chart, Panel, Series
from camcore.documents.table import Table
from camcore.units import by_time
from camkit.cams.diagrams import motion_chart, run_outputs
from camkit.cams.guides import Rocker
from camkit.cams.outputs import part_outputs
from camkit.cams.replacement import phase_chart
from camkit.cams.scene import cam_scene
from camkit.carrier.comparison import SliderCranks
from camkit.carrier.drawing import carrier_sheet
from camkit.carrier.groove import Groove
from camkit.carrier.study import CarrierStudy
from exports import Output

scene = cam_scene


def outputs(study: CarrierStudy, stamp: str) -> Iterator[Output]:
    if part := study.part:
        sheet = partial(carrier_sheet, study, part, stamp)
        yield from part_outputs(study.design, part, sheet, study.tolerance, solid=study.is_whole)
    for groove in study.grooves:
        yield from run_outputs(groove.run, study.design._title)
        if len(groove.program.moving):
            yield Output("chart", f"{groove.run.name}-step", partial(_step_chart, study, groove))
        if len(groove.program.moving) and groove.phases:
            yield Output("chart", f"{groove.run.name}-replacement-linkages", partial(_linkage_chart, study, groove))
    if study.asked is not None and study.sewn is not None:
        yield Output("chart", "stitches", partial(_pattern_chart, study, study.asked, study.sewn))
        yield Output("table", "stitches", partial(_pattern_table, study.asked, study.sewn))


def _worst_step(groove: Groove) -> int:
    """Of those with the greatest acceleration, the first."""
    peaks = np.abs(groove.run.motion.survey.a).max(axis=1)
    return groove.run.step(int(np.argmax(peaks > peaks.max() * (1 - 1e-6)))) or 1


def _step_chart(study: CarrierStudy, groove: Groove) -> Chart:
    step, pitch, run = _worst_step(groove), groove.program.pitch, groove.run
    start = (step - 1) * pitch
    chart = motion_chart(
        run, f"{study.design._title}, step {step} (the hardest)", (math.degrees(start), math.degrees(start + pitch))
    )
    if isinstance(run.follower.guide, Rocker) and groove.phases:
        since = np.linspace(1e-7, pitch - 1e-7, 400)
        s, v, a, _, pressure = SliderCranks(groove).at(np.array(step - 1), since)
        parted = np.where(np.abs(np.diff(a, prepend=a[0])) > 0.15 * np.abs(a).max(), np.nan, a)
        curves = s, v * by_time(1, run.speed), parted * by_time(2, run.speed), np.degrees(pressure)
        panels = [
            replace(
                panel,
                series=[
                    replace(panel.series[0], label="four-bars"),
                    Series(np.degrees(start + since), y, "slider-cranks", "dashed"),
                ],
            )
            for panel, y in zip(chart.panels, curves, strict=True)
        ]
        chart = replace(chart, panels=panels)
    if timing := study.timing:
        down = [(max(timing.enters - pitch, 0), timing.leaves), (timing.enters, min(timing.leaves + pitch, pitch))]
        bands = [
            Band(math.degrees(start + a), math.degrees(start + b), "needle in the cloth") for a, b in down if b > a
        ]
        chart = replace(chart, bands=bands)
    return chart


def _linkage_chart(study: CarrierStudy, groove: Groove) -> Chart:
    step = _worst_step(groove)
    phases = [phase for phase in groove.phases if groove.run.step(phase.piece) == step][:2]
    walls = study.walls(groove.run)
    return phase_chart(f"{study.design._title}, track {groove.run.name}", phases, walls, study.units)


def _pattern_chart(study: CarrierStudy, asked: Points, sewn: Points) -> Chart:
    units, misses = study.units, np.abs(sewn - asked)
    worst = int(misses.argmax())
    asked, sewn = asked / units.mm, sewn / units.mm
    series = [
        Series.path(np.append(asked, asked[0]), style="faint"),
        Series.path(asked, "asked for", "rings", 0),
        Series.path(sewn, "sewn by the grooves", "dots", 1),
    ]
    tags = [(complex(asked[0]), "start")] + [(complex(sewn[worst]), "largest miss")] * bool(misses[worst] > 1e-4)
    title = f"{study.design._title}: {len(asked)} stitches, largest miss {units.text(misses[worst])}"
    return Chart(title, f"x, {units.symbol}", [Panel(f"y, {units.symbol}", series, tags=tags, to_scale=True)])


def _pattern_table(asked: Points, sewn: Points) -> Table:
    columns = [np.arange(len(asked)) + 1, asked.real, asked.imag, sewn.real, sewn.imag, np.abs(sewn - asked)]
    return Table(
        "stitches", ("stitch", "x_mm", "y_mm", "sewn_x_mm", "sewn_y_mm", "miss_mm"), np.column_stack(columns).tolist()
    )
