"""The documents that [machining] adds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from camcore.documents.chart import Toolpath
from camcore.documents.output import Output
from camcore.documents.stamp import Stamp
from camkit.documents.charts.toolpath import rotary_chart, toolpath_chart
from camkit.studies.machining import MachiningStudy, RotarySetup


def outputs(study: MachiningStudy, stamp: Stamp) -> Iterator[Output]:
    for stem, setup in study.setups.items():
        yield Output.ready(stem, replace(setup.job, stamp=stamp.of_part(setup.part_stem)))
        chart = partial(rotary_chart, setup) if isinstance(setup, RotarySetup) else partial(toolpath_chart, setup)
        yield Output(Toolpath, f"{stem}-toolpath", partial(chart, stem, stamp), "The path of the cutter")
