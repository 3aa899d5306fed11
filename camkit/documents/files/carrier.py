"""The documents of a carrier."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Chart
from camcore.documents.output import Output
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.documents.charts.carrier import hardest_step, pattern_chart, pattern_table, step_chart
from camkit.documents.charts.replacement import phase_chart
from camkit.documents.files.cam import cam_outputs
from camkit.documents.scenes.cam import cam_scene
from camkit.documents.sheets.carrier import carrier_sheet
from camkit.studies.cam import CamStudy
from camkit.studies.carrier import Carrier

scene = cam_scene


def outputs(study: CamStudy[Carrier], stamp: Stamp) -> Iterator[Output]:
    carrier, title, units = study.family, study.blank.name, study.blank.units
    yield from cam_outputs(study, stamp, lambda piece, own: carrier_sheet(study, piece.part, own))
    for surface, run in study.running:
        track = carrier.tracks[run.name]
        if not len(track.program.moving):
            continue
        yield Output(Chart, f"{run.name}-step", partial(step_chart, title, track, carrier.timing))
        if track.phases:
            step = hardest_step(track)
            arcs = [phase for phase in track.phases if run.step(phase.piece) == step][:2]
            chart = partial(phase_chart, f"{title}, track {run.name}", arcs, surface.walls, units)
            yield Output(Chart, f"{run.name}-replacement-linkages", chart)
    if carrier.sewn is not None:
        yield Output(Chart, "stitches", partial(pattern_chart, title, carrier, units))
        yield Output(Table, "stitches", partial(pattern_table, carrier.asked, carrier.sewn))
