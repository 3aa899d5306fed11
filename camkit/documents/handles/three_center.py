"""On a three-center cam: its follower, and where each dwell starts."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.documents.handles import Handle, Handles, Pull, Way
from camcore.units import turn_degrees
from camkit.cams.three_center import Shape
from camkit.documents.handles.common import one_follower
from camkit.schema.three_center import ThreeCenterDesign
from camkit.studies.cam import CamStudy


def handles(study: CamStudy[Shape]) -> Iterator[Handles]:
    yield from one_follower(study)
    design = study.design
    assert isinstance(design, ThreeCenterDesign)
    pull = Pull(("cam", "dwell"), math.degrees(study.family.dwell), -1, 1, 179)
    first: dict[Way, None] = {} if design.cam.radius is None else {("cam", "radius"): None}
    for run in study.runs:
        is_still = run.motion.trends == 0
        starts = run.motion.breaks[:-1][is_still & ~np.roll(is_still, 1)]
        places = zip(starts.tolist(), run.motion.at(starts).s.tolist(), strict=True)
        dwells = [Handle("the start of a dwell", complex(turn_degrees(at), s), [pull]) for at, s in places]
        yield Handles(run.name, dwells, True, first, "cam.dwell now stands in place of cam.radius." if first else "")
