"""On a single part: the centres of its eyes, or the size that matters most."""

import cmath
import math
from collections.abc import Iterator

from camcore.documents.handles import Handle, Handles, Pull
from camcore.documents.page import MECHANISM
from camcore.units import Units
from camkit.documents.handles.common import point_handle, size
from camkit.schema import part as tables
from camkit.schema.design import units_of
from camkit.studies.part import PartStudy


def handles(study: PartStudy) -> Iterator[Handles]:
    yield Handles(MECHANISM, list(_handles(study, units_of(study.design))))


def _handles(study: PartStudy, units: Units) -> Iterator[Handle]:
    def along_x(label: str, name: str, length: float, at: complex, gain: float = 1) -> Handle:
        return Handle(label, at, [size(("part", name), length, gain, units)])

    match part := study.design.part:
        case tables.TwoEyes():
            yield along_x("the second eye", "length", part.length, complex(part.length))
        case tables.ForkPart():
            yield along_x("the cam's axis", "length", part.length, complex(part.length))
            for place, eye in enumerate(part.eyes):
                yield point_handle(f"eye {place}", ("part", "eyes", place, "at"), complex(*eye.at), units)
        case tables.RockerPart():
            for place, arm in enumerate(part.arms):
                way, outward = ("part", "arms", place), cmath.rect(1, math.radians(arm.angle))
                turn = Pull((*way, "angle"), arm.angle, 1j * outward * math.degrees(1 / arm.length))
                yield Handle(
                    f"arm {place}", outward * arm.length, [size((*way, "length"), arm.length, outward, units), turn]
                )
        case tables.EccentricPart():
            yield along_x("the journal's centre", "eccentricity", part.eccentricity, complex(part.eccentricity))
        case tables.SliderPart():
            yield along_x("the bore", "bore", part.bore, complex(part.bore / 2), 2)
        case tables.RackPart():
            outline = study.body.part.outline
            end = complex(outline.extreme(1).real, outline.extreme(1j).imag)
            yield along_x("the pitch", "pitch", part.pitch, end, 1 / part.teeth)
