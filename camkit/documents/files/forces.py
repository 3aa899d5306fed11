"""The documents that loads add to a linkage."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Diagram
from camcore.documents.output import Output
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.documents.charts.forces import force_chart, force_table, shaking_chart
from camkit.documents.charts.loads import load_outputs
from camkit.studies.forces import ForcesStudy


def outputs(study: ForcesStudy, stamp: Stamp) -> Iterator[Output]:
    for joint, loads in study.loads.items():
        cam = study.linkage.builder.cams[joint].study.design
        yield from load_outputs(joint, loads, study.design, cam, study.shaft.angles)
    yield Output(Table, "forces", partial(force_table, study), "Torque, power, reactions and shaking")
    yield Output(Diagram, "forces-diagrams", partial(force_chart, study), "Torque, and the reactions in the joints")
    if study.drive.shaking_force or study.drive.shaking_moment:
        yield Output(
            Diagram, "shaking-diagrams", partial(shaking_chart, study), "The force and the moment on the frame"
        )
