"""The documents of a three-center cam."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.chart import Chart
from camcore.documents.output import Output
from camcore.documents.page import Scene
from camcore.documents.stamp import Stamp
from camkit.cams.three_center import Shape
from camkit.documents.charts.replacement import phase_chart
from camkit.documents.files.cam import cam_outputs
from camkit.documents.scenes.cam import cam_scenes
from camkit.documents.sheets.three_center import three_center_sheet
from camkit.schema.design import sense_of
from camkit.studies.cam import CamStudy


def scenes(study: CamStudy[Shape]) -> Iterator[Scene]:
    """The centres are named as in the report. A smoothed cam has none."""
    arcs = {name: arc for arc, name in study.family.arcs(sense_of(study.design))}
    centres = {"O": 0j, "A": arcs["nose A"].center, "B": arcs["nose B"].center}
    return cam_scenes(study, None if study.surfaces[0].from_law else centres)


def outputs(study: CamStudy[Shape], stamp: Stamp) -> Iterator[Output]:
    blank, (surface,) = study.blank, study.surfaces
    yield from cam_outputs(study, stamp, lambda piece, own: three_center_sheet(study, piece.part, own))
    if surface.phases:
        chart = partial(phase_chart, blank.name, surface.phases, surface.walls, blank.units)
        yield Output(Chart, "replacement-linkages", chart, "The linkages that its arcs stand for")
