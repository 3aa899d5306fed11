"""The documents that every cam gives."""

from collections.abc import Callable, Iterator
from functools import partial

from camcore.documents.chart import Diagram
from camcore.documents.model import CutFile
from camcore.documents.output import Output
from camcore.documents.sheet import Sheet
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit.cams.run import Run
from camkit.cams.trains import Tool
from camkit.documents.charts.loads import load_outputs
from camkit.documents.charts.motion import MOTION, motion_chart, motion_table
from camkit.documents.files.solids import solid_outputs
from camkit.schema.design import title_of
from camkit.studies.cam import AnyCam
from camkit.studies.study import Workpiece


def cam_outputs(study: AnyCam, stamp: Stamp, sheet: Callable[[Workpiece, Stamp], Sheet]) -> Iterator[Output]:
    """The family draws the sheet of each part."""
    design, options = study.design, study.design.output
    for piece in study.workpieces():
        as_splines, own = options.curves == "spline", stamp.of_part(piece.stem)
        yield Output.ready(piece.stem, CutFile(piece.part, own, options.dxf_version, piece.tolerance, as_splines))
        yield Output(Sheet, f"{piece.stem}-drawing", partial(sheet, piece, own))
        if piece.is_whole:
            yield from solid_outputs(piece.part, piece.stem, design, own)
    yield from motion_outputs(study)


def motion_outputs(study: AnyCam) -> Iterator[Output]:
    """Of each follower and tool, and of their loads."""
    design = study.design
    moving: list[Run | Tool] = [*study.runs, *study.tools]
    for run in moving:
        yield Output(Table, run.name, partial(motion_table, run), MOTION)
        yield Output(Diagram, f"{run.name}-diagrams", partial(motion_chart, run, title_of(design)), MOTION)
    for loads in study.loads:
        yield from load_outputs(loads.duty.run.name, loads, design, design, loads.duty.run.motion.samples().angle)
