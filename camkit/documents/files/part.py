"""The documents of a single part."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from camcore.documents.output import Output
from camcore.documents.page import Actor, Scene
from camcore.documents.sheet import Sheet
from camcore.part import CutFile
from camkit.documents.scenes.cam import rings
from camkit.schema.common import OutputOptions
from camkit.studies.part import PartStudy
from linkages.parts.bodies import Body
from linkages.parts.drawing import part_sheet


def outputs(study: PartStudy, stamp: str) -> Iterator[Output]:
    for stem, body in study.bodies.items():
        yield from body_outputs(body, stem, study.design.output, stamp)


def body_outputs(body: Body, stem: str, options: OutputOptions, stamp: str) -> Iterator[Output]:
    yield Output.ready(stem, CutFile(body.part, options.dxf_version))
    yield Output(Sheet, f"{stem}-drawing", partial(part_sheet, body, f"{stem.rpartition('/')[2]}.dxf", stamp))
    yield Output.ready(stem, body.part)


def scene(study: PartStudy) -> Scene:
    part = study.body.part
    layers = [Actor(rings(block.contours), "cam") for block in sorted(part.blocks, key=lambda block: block.top)]
    return Scene(np.zeros(1), [*layers, *(Actor(rings(cut.contours), "hollow") for cut in part.cuts)])
