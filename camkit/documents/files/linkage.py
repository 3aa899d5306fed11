"""The documents of a linkage."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from camcore.documents.chart import Chart, Diagram
from camcore.documents.output import Output
from camcore.documents.sheet import Scheme
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.documents.charts import linkage as charts
from camkit.documents.charts.timing import timing_chart
from camkit.documents.scenes.linkage import linkage_scene
from camkit.documents.sheets.scheme import scheme_sheet
from camkit.studies.linkage import LinkageStudy

scene = linkage_scene


def outputs(study: LinkageStudy, stamp: Stamp) -> Iterator[Output]:
    yield Output(Table, "joints", partial(charts.joint_table, study))
    yield Output(Table, "links", partial(charts.link_table, study))
    closes = np.isfinite([study.assembled.path(name) for name in study.builder.joints]).all(axis=0)
    if closes.any():
        yield Output(
            Scheme, "scheme", partial(scheme_sheet, study, stamp.of_part("scheme") if study.design.parts else stamp)
        )
    if study.moves:
        yield Output(Chart, "paths", partial(charts.path_chart, study))
    for output in study.motions:
        yield Output(Table, output.travel.name, partial(charts.travel_table, study, output))
        yield Output(Diagram, f"{output.travel.name}-diagrams", partial(charts.travel_chart, study, output))
    if len(study.traces) > 1 or study.events:
        yield Output(Chart, "timing", partial(timing_chart, study))
    if (sewing := study.sewing) and sewing.cyclogram():
        yield Output(Chart, "cyclogram", partial(charts.cyclogram_chart, study, sewing))
        if sewing.settings:
            yield Output(Table, "regulator", partial(charts.regulator_table, sewing))
            yield Output(Chart, "regulator", partial(charts.regulator_chart, study, sewing))
