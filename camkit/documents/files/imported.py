"""The documents of a drawn or measured cam."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Picture, Still
from camcore.documents.output import Output
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.documents.charts.deviation import deviation_chart, deviation_table
from camkit.documents.charts.reading import reading_chart, residual_table
from camkit.documents.files.cam import cam_outputs
from camkit.documents.scenes.cam import cam_scenes
from camkit.documents.sheets.imported import imported_sheet
from camkit.studies.cam import CamStudy
from camkit.studies.imported import Imported

scenes = cam_scenes


def outputs(study: CamStudy[Imported], stamp: Stamp) -> Iterator[Output]:
    yield from cam_outputs(study, stamp, lambda piece, own: imported_sheet(study, piece.part, own))
    yield Output(Picture, "as-read", partial(reading_chart, study.family), "What was taken for what in the file")
    if study.family.residuals is not None:
        yield Output(Table, "residuals", partial(residual_table, study.family), "How far each point lies from the fit")
    if deviation := study.family.deviation:
        yield Output(Table, "deviation", partial(deviation_table, deviation), "How far the part lies from its design")
        yield Output(
            Still,
            "deviation",
            partial(deviation_chart, deviation, study.family.design),
            "How far the part lies from its design",
        )
