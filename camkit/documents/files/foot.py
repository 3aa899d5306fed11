"""The documents of a presser foot."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Chart, Diagram, Still
from camcore.documents.output import Output
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.documents.charts import foot as charts
from camkit.documents.scenes.foot import foot_scenes
from camkit.studies.foot import FootStudy

scenes = foot_scenes


def outputs(study: FootStudy, stamp: Stamp) -> Iterator[Output]:
    yield Output(Table, "foot", partial(charts.turn_table, study, study.turns), "Force and rise through a stitch")
    yield Output(Diagram, "foot-diagrams", partial(charts.steady_chart, study), "Force and rise through a stitch")
    if study.passage:
        yield Output(
            Table, "seam", partial(charts.turn_table, study, study.passage), "Force and rise while a seam passes"
        )
        yield Output(Chart, "seam", partial(charts.seam_chart, study), "Force and rise while a seam passes")
    yield Output(Table, "speeds", partial(charts.speed_table, study), "Force and bounce at each speed")
    yield Output(Still, "speeds", partial(charts.speed_chart, study), "Force and bounce at each speed")
    yield Output(Table, "resonance", partial(charts.resonance_table, study), "The resonance curve")
    yield Output(Chart, "resonance", partial(charts.resonance_chart, study), "The resonance curve")
