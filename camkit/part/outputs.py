"""The files of a part."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from camcore.documents.page import Actor, Scene
from camcore.part import CutFile
from camcore.units import figures
from camkit.cams.scene import rings
from camkit.design.common import OutputOptions
from camkit.part.stresses import stress_chart
from camkit.part.study import PartStudy
from exports import Output
from linkages.parts.bodies import Body
from linkages.parts.drawing import part_sheet


def body_outputs(body: Body, stem: str, options: OutputOptions, stamp: str) -> Iterator[Output]:
    yield Output("cut", stem, lambda: CutFile(body.part, options.dxf_version))
    yield Output("sheet", f"{stem}-drawing", partial(part_sheet, body, f"{stem.rpartition('/')[2]}.dxf", stamp))
    yield Output("solid", stem, lambda: body.part)


def scene(study: PartStudy) -> Scene:
    part = study.body.part
    layers = [Actor(rings(block.contours), "cam") for block in sorted(part.blocks, key=lambda block: block.top)]
    return Scene(np.zeros(1), [*layers, *(Actor(rings(cut.contours), "hollow") for cut in part.cuts)])


def outputs(study: PartStudy, stamp: str) -> Iterator[Output]:
    for stem, body in study.bodies.items():
        yield from body_outputs(body, stem, study.design.output, stamp)
    if load := study.design.load:
        when = f"under {figures(load.force)} N"
        yield Output("chart", "part-stress", partial(stress_chart, study.body, study.pushes, 0, when, held=True))
