"""On a plate cam: its follower, its train, and the boundaries between its segments."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np

from camcore.documents.handles import Handle, Handles, Pull
from camkit.documents.handles.common import one_follower
from camkit.schema.plate import PlateDesign
from camkit.studies.cam import AnyCam

_SHORTEST = 1.0  # degrees, that a drag leaves a segment


def handles(study: AnyCam) -> Iterator[Handles]:
    """A boundary names only the segment before it: the editor gives the next one what is left of the turn."""
    yield from one_follower(study)
    assert isinstance(study.design, PlateDesign)
    angles = [segment.angle for segment in study.design.motion]
    ends = list(accumulate(angles))
    for name, movement in study.movements().items():
        heights, boundaries = movement.motion.at(np.radians(ends)).s.tolist(), []
        for place, (own, following) in enumerate(pairwise(angles)):
            least, most = min(own, _SHORTEST), own + max(following - _SHORTEST, 0)
            pull = Pull(("motion", place, "angle"), own, 1, least, most)
            boundaries.append(Handle(f"the end of motion[{place}]", complex(ends[place], heights[place]), [pull]))
        yield Handles(name, boundaries, True)
