"""The documents that [machining] adds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from camcore.documents.chart import Toolpath
from camcore.documents.output import Output
from camcore.documents.stamp import Stamp
from camkit.documents.charts.toolpath import toolpath_chart
from camkit.studies.machining import MachiningStudy


def outputs(study: MachiningStudy, stamp: Stamp) -> Iterator[Output]:
    for stem, setup in study.setups.items():
        yield Output.ready(stem, replace(setup.job, stamp=stamp.of_part(setup.part_stem)))
        yield Output(
            Toolpath, f"{stem}-toolpath", partial(toolpath_chart, setup, stem, stamp), "The path of the cutter"
        )
