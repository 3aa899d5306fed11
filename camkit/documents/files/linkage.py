"""The documents of a linkage."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from camcore.documents.chart import Diagram, Still
from camcore.documents.output import Output
from camcore.documents.sheet import Scheme
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.documents.charts import linkage as charts
from camkit.documents.charts.motion import MOTION
from camkit.documents.charts.timing import timing_chart
from camkit.documents.scenes.linkage import linkage_scenes
from camkit.documents.sheets.scheme import scheme_sheet
from camkit.studies.linkage import LinkageStudy

scenes = linkage_scenes


def outputs(study: LinkageStudy, stamp: Stamp) -> Iterator[Output]:
    yield Output(Table, "joints", partial(charts.joint_table, study), "Place, velocity and acceleration of every joint")
    yield Output(Table, "links", partial(charts.link_table, study), "The turning of every link")
    closes = np.isfinite([study.assembled.path(name) for name in study.builder.joints]).all(axis=0)
    if closes.any():
        yield Output(
            Scheme, "scheme", partial(scheme_sheet, study, stamp.of_part("scheme") if study.design.parts else stamp)
        )
    if study.moves:
        yield Output(Still, "paths", partial(charts.path_chart, study), "The path of each output")
    for output in study.motions:
        yield Output(Table, output.travel.name, partial(charts.travel_table, study, output), MOTION)
        yield Output(Diagram, f"{output.travel.name}-diagrams", partial(charts.travel_chart, study, output), MOTION)
    if len(study.traces) > 1 or study.events:
        yield Output(Diagram, "timing", partial(timing_chart, study), "All motions and events over one cycle")
    if (sewing := study.sewing) and sewing.cyclogram():
        yield Output(
            Diagram,
            "cyclogram",
            partial(charts.cyclogram_chart, study, sewing),
            "When needle and racks are in the cloth",
        )
        if sewing.settings:
            yield Output(Table, "regulator", partial(charts.regulator_table, sewing), "The stitch at each setting")
            yield Output(
                Still, "regulator", partial(charts.regulator_chart, study, sewing), "The stitch at each setting"
            )
