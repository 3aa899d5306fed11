"""The documents of a carrier."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Chart, Still
from camcore.documents.output import Output
from camcore.documents.page import Scene
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.documents.charts.carrier import hardest_step, pattern_chart, pattern_table, step_chart
from camkit.documents.charts.replacement import phase_chart
from camkit.documents.files.cam import cam_outputs
from camkit.documents.scenes.cam import cam_scenes
from camkit.documents.scenes.stitches import stitch_scenes
from camkit.documents.sheets.carrier import carrier_sheet
from camkit.studies.cam import CamStudy
from camkit.studies.carrier import Carrier


def scenes(study: CamStudy[Carrier]) -> list[Scene]:
    return [*cam_scenes(study), *stitch_scenes(study.family)]


def outputs(study: CamStudy[Carrier], stamp: Stamp) -> Iterator[Output]:
    carrier, title, units = study.family, study.blank.name, study.blank.units
    yield from cam_outputs(study, stamp, lambda piece, own: carrier_sheet(study, piece.part, own))
    for surface, run in study.running:
        track = carrier.tracks[run.name]
        if not len(track.program.moving):
            continue
        yield Output(
            Chart, f"{run.name}-step", partial(step_chart, title, track, carrier.timing), "The hardest step, close up"
        )
        if track.phases:
            step = hardest_step(track)
            arcs = [phase for phase in track.phases if run.step(phase.piece) == step][:2]
            chart = partial(phase_chart, f"{title}, track {run.name}", arcs, surface.walls, units)
            yield Output(Chart, f"{run.name}-replacement-linkages", chart, "The linkages that its arcs stand for")
    if carrier.sewn is not None:
        yield Output(Still, "stitches", partial(pattern_chart, title, carrier, units), "The pattern as it is sewn")
        yield Output(
            Table,
            "stitches",
            partial(pattern_table, carrier.asked, carrier.sewn),
            "Each stitch, as asked for and as sewn",
        )
