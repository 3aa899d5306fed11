"""What was found in a drawing."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from camcore.documents.drawn import Traced
from camcore.findings import Remark
from camcore.geometry.segments import Arc
from camcore.standards.keyways import Keyway
from camcore.units import FILE_UNITS
from camkit.cams.body import Flat
from camkit.cams.imported.loops import Loop, Strand
from camkit.cams.imported.roles import Role

_DRAWN_AS = {Role.POCKET: Role.HOLE, Role.HUB: Role.OTHER}


class Found(NamedTuple):
    """About the axis, in mm."""

    walls: Mapping[str, list[Loop]]  # by the motion's name: a profile, or a groove's inner and outer wall
    rim: float | None = None
    bore: float | None = None  # of a shaped one, the largest circle that it holds
    keyway: Keyway | None = None
    holes: Sequence[Arc] = ()
    remarks: Sequence[Remark] = ()
    unit: float = 1.0  # mm in one of the file's lengths
    axis: complex = 0j  # in the file's frame
    flat: Flat | None = None
    shaped_bore: str | None = None  # what it is, if no body can have it
    things: Sequence[tuple[Strand, Role]] = ()  # all that is visible, in the file's frame
    scale: float = 1.0  # of the drawing; `unit` allows for it
    single_walls: Mapping[str, Sequence[int]] = {}  # by a groove's name: the contours that its walls are on their own
    widest_gap: float = 0.0  # that was closed in the walls

    @property
    def file_unit(self) -> float:
        """In mm, as the file names it."""
        return next(
            (mm for mm in FILE_UNITS.values() if math.isclose(mm, self.unit * self.scale)), self.unit * self.scale
        )

    @property
    def drawn(self) -> Sequence[Traced]:
        """One for each role that something has."""
        lines: dict[Role, list[np.ndarray]] = {}
        for thing, role in self.things:
            lines.setdefault(_DRAWN_AS.get(role, role), []).append(np.append(thing.points - self.axis, np.nan))
        return [Traced(role.value, np.concatenate(own)[:-1]) for role, own in lines.items()]
