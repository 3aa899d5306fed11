"""The documents that [tolerances] adds."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Diagram
from camcore.documents.output import Output
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.documents.charts.tolerances import tolerance_chart, tolerance_table
from camkit.studies.tolerances import TolerancesStudy


def outputs(study: TolerancesStudy, stamp: Stamp) -> Iterator[Output]:
    for band in study.bands:
        yield Output(
            Table,
            f"{band.name}-tolerances",
            partial(tolerance_table, study, band),
            "The error that tolerances and play allow",
        )
        yield Output(
            Diagram,
            f"{band.name}-tolerances",
            partial(tolerance_chart, study, band),
            "The error that tolerances and play allow",
        )
