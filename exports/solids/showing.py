"""A solid or an assembly as triangles for a screen. They are coarser than a printer's, and are never written."""

from base64 import b64encode
from itertools import cycle
from typing import Any

import numpy as np

from camcore.part import Assembly, Member, Part
from exports.solids.kernel import location_of, make_solid, silence, triangulated
from exports.solids.step import COLORS

_FINENESS = 3000  # a chord may stray by a solid's size over this
_TURN = 0.25  # rad


def shown(subject: Part | Assembly) -> dict[str, Any]:
    """In mm. Each face has points of its own, so a viewer can find its edges."""
    silence()
    members, bodies = [Member(subject)] if isinstance(subject, Part) else subject.members, []
    for member, color in zip(members, cycle(COLORS)):
        solid = make_solid(member.part).moved(location_of(member))
        points, corners = triangulated(solid, solid.BoundingBox().DiagonalLength / _FINENESS, _TURN, False)
        bodies.append({"color": color, "points": _packed(points, "<f4"), "corners": _packed(corners, "<u4")})
    return {"name": subject.name, "bodies": bodies}


def _packed(values: Any, kind: str) -> str:
    return b64encode(np.asarray(values, kind).tobytes()).decode()
