"""The files of a three-center cam."""

from collections.abc import Iterator
from functools import partial

from camkit.cams.diagrams import run_outputs
from camkit.cams.outputs import part_outputs
from camkit.cams.replacement import phase_chart
from camkit.cams.scene import cam_scene
from camkit.threecenter.drawing import smooth_sheet, three_center_sheet
from camkit.threecenter.study import ThreeCenterStudy
from exports import Output

scene = cam_scene


def outputs(study: ThreeCenterStudy, stamp: str) -> Iterator[Output]:
    design, title = study.design, study.design._title
    sheet = partial(three_center_sheet, study.shape, study.blank, design._sense, stamp)
    if study.outline.is_smooth:
        sheet = partial(smooth_sheet, study.shape, study.blank, study.outline, design._sense, stamp)
    if study.part:
        yield from part_outputs(design, study.part, sheet, study.tolerance)
    if study.run:
        yield from run_outputs(study.run, title)
    if study.phases:
        yield Output(
            "chart", "replacement-linkages", lambda: phase_chart(title, study.phases, [study.outline], study.units)
        )
