"""The documents of a single part."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from camcore.documents.model import CutFile
from camcore.documents.output import Output
from camcore.documents.page import Actor, Scene
from camcore.documents.sheet import Sheet
from camcore.documents.stamp import Stamp
from camkit.documents.files.solids import solid_outputs
from camkit.documents.scenes.cam import rings
from camkit.studies.part import PartStudy
from linkages.parts.bodies import Body
from linkages.parts.drawing import HeldSizes, part_sheet


def outputs(study: PartStudy, stamp: Stamp) -> Iterator[Output]:
    for stem, body in study.bodies.items():
        yield from body_outputs(body, stem, study.design, stamp)


def body_outputs(body: Body, stem: str, design: Any, stamp: Stamp, held: HeldSizes | None = None) -> Iterator[Output]:
    own = stamp.of_part(stem)
    yield Output.ready(stem, CutFile(body.part, own, design.output.dxf_version))
    yield Output(Sheet, f"{stem}-drawing", partial(part_sheet, body, f"{stem.rpartition('/')[2]}.dxf", own, held))
    yield from solid_outputs(body.part, stem, design, own)


def scenes(study: PartStudy) -> Iterator[Scene]:
    part = study.body.part
    layers = [Actor(rings(block.contours), "cam") for block in sorted(part.blocks, key=lambda block: block.top)]
    yield Scene(np.zeros(1), [*layers, *(Actor(rings(cut.contours), "hollow") for cut in part.cuts)], span=(0, 0))
