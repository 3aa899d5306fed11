"""On a plate cam: its follower, its train, and the boundaries between its segments."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from camcore.documents.handles import Handle, Handles, Pull, Way
from camkit.cams.run import Run
from camkit.documents.handles.common import one_follower
from camkit.schema.plate import PlateDesign
from camkit.schema.segments import MotionSegment
from camkit.studies.cam import AnyCam

_SHORTEST = 1.0  # degrees, that a drag leaves a segment


def handles(study: AnyCam) -> Iterator[Handles]:
    yield from one_follower(study)
    assert isinstance(study.design, PlateDesign)
    for run in study.runs:
        yield from boundaries(run, ("motion",), study.design.motion)


def boundaries(run: Run, way: Way, segments: Sequence[MotionSegment]) -> Iterator[Handles]:
    """A boundary names only the segment before it: the editor gives the next one what is left of the turn."""
    angles = [segment.angle for segment in segments]
    ends = [(math.degrees(run.phase) + end) % 360 for end in accumulate(angles)]
    for name, motion in {run.name: run.motion, **({run.tool.name: run.tool.motion} if run.tool else {})}.items():
        heights, found = motion.at(np.radians(ends)).s.tolist(), []
        for place, (own, following) in enumerate(pairwise(angles)):
            least, most = min(own, _SHORTEST), own + max(following - _SHORTEST, 0)
            pull = Pull((*way, place, "angle"), own, 1, least, most)
            found.append(Handle(f"the end of motion[{place}]", complex(ends[place], heights[place]), [pull]))
        yield Handles(name, found, True)
