"""The documents of a three-center cam."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Chart
from camcore.documents.output import Output
from camcore.documents.sheet import Sheet
from camkit.cams.three_center import Shape
from camkit.documents.charts.replacement import phase_chart
from camkit.documents.files.cam import cam_outputs
from camkit.documents.scenes.cam import cam_scene
from camkit.documents.sheets.three_center import smooth_sheet, three_center_sheet
from camkit.schema.design import sense_of
from camkit.studies.cam import CamStudy
from camkit.studies.study import Workpiece

scene = cam_scene


def outputs(study: CamStudy[Shape], stamp: str) -> Iterator[Output]:
    shape, blank, sense, (surface,) = study.family, study.blank, sense_of(study.design), study.surfaces

    def sheet(piece: Workpiece) -> Sheet:
        if surface.from_law:
            return smooth_sheet(shape, blank, piece.part.outline, sense, stamp)
        return three_center_sheet(shape, blank, sense, stamp)

    yield from cam_outputs(study, sheet)
    if surface.phases:
        chart = partial(phase_chart, blank.name, surface.phases, surface.walls, blank.units)
        yield Output(Chart, "replacement-linkages", chart)
