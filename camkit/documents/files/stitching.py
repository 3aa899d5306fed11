"""The documents of tracks that go in steps."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Chart, Still
from camcore.documents.output import Output
from camcore.documents.table import Table
from camcore.units import Units
from camkit.documents.charts.carrier import pattern_chart, pattern_table, step_chart
from camkit.studies.stitching import Stitching


def stitching_outputs(stitching: Stitching, title: str, units: Units) -> Iterator[Output]:
    for name, track in stitching.tracks.items():
        if len(track.program.moving):
            chart = partial(step_chart, title, track, stitching.timing)
            yield Output(Chart, f"{name}-step", chart, "The hardest step, close up")
    if stitching.sewn is not None:
        yield Output(Still, "stitches", partial(pattern_chart, title, stitching, units), "The pattern as it is sewn")
        table = partial(pattern_table, stitching.asked, stitching.sewn)
        yield Output(Table, "stitches", table, "Each stitch, as asked for and as sewn")
