"""The documents of a carrier."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Chart
from camcore.documents.output import Output
from camcore.documents.page import Scene
from camcore.documents.stamp import Stamp
from camkit.documents.charts.carrier import hardest_step
from camkit.documents.charts.replacement import phase_chart
from camkit.documents.files.cam import cam_outputs
from camkit.documents.files.stitching import stitching_outputs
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
    yield from stitching_outputs(carrier, title, units)
    for surface, run in study.running:
        track = carrier.tracks[run.name]
        if len(track.program.moving) and track.phases:
            step = hardest_step(track)
            arcs = [phase for phase in track.phases if run.step(phase.piece) == step][:2]
            chart = partial(phase_chart, f"{title}, track {run.name}", arcs, surface.walls, units)
            yield Output(Chart, f"{run.name}-replacement-linkages", chart, "The linkages that its arcs stand for")
