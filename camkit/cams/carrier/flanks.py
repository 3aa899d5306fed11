"""The pitch curve during each move of a law: one rise, at many sizes and levels."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.geometry.families import Bends, Nodes
from camcore.geometry.local import Local
from camkit.cams import laws
from camkit.cams.followers.roller import Roller
from camkit.cams.pieces import Pieces


@cache
def unit_rise(law: str) -> Pieces:
    return Pieces(laws.LAWS[law].rise)


@dataclass(frozen=True, eq=False)
class Flanks:
    """A `Family` of curves that run ccw, each as if its move began at angle 0."""

    law: str
    roller: Roller
    sense: int
    window: float  # the angle of a move
    starts: Floats
    rises: Floats

    def __len__(self) -> int:
        return len(self.starts)

    def local(self, member: int, t: Floats) -> Local:
        unit, back = self._shared(t)
        s, v, a, j = (self.rises[member] * own for own in unit)
        contact = self.roller.contact(self.sense, (self.starts[member] + s, v, a, j))
        tangents: Any = 1j * contact.normal * back
        rates = tangents * contact.speed * -self.sense * self.window
        return Local(contact.point * back, rates, tangents, contact.curvature, contact.slope)

    def nodes(self, t: Floats) -> Nodes:
        (s, v, a, _), backs = self._shared(t)

        def at(members: Indices, places: Indices) -> Bends:
            rise, back = self.rises[members], backs[places]
            motion = self.starts[members] + rise * s[places], rise * v[places], rise * a[places]
            point, heading, speed, curvature = self.roller.path(self.sense, *motion)
            heading *= back
            rates, tangents = heading * (-self.sense * self.window), heading * (-self.sense / speed)
            return Bends(point * back, rates, tangents, curvature)

        return at

    def _shared(self, t: Floats) -> tuple[list[Floats], Points]:
        """The motion of a rise by 1, and the turn from the machine's frame to the cam's."""
        shares = 1 - t if self.sense > 0 else t  # the roller then runs clockwise round the cam
        unit = [own / self.window**order for order, own in enumerate(unit_rise(self.law).along(shares))]
        return unit, np.exp(-1j * self.sense * self.window * shares)
