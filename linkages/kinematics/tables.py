"""The positions of a long chain's joints, without solving all the groups before them each time.

Each group's peaks and dead centres lie at angles of its own, so solving for them would take time as the square of the
chain's length. Here the chain is solved once, at the Chebyshev points of each piece of the cycle. A joint is read from
the polynomial through those wherever its series has died down to rounding, and any other joint is solved.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from camcore.arrays import Floats, Points
from camcore.steps import divided
from linkages.kinematics import chebyshev
from linkages.kinematics.jets import Joints
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft

_SHORT = 12  # groups; so few are as quickly solved
_MOST_PIECES = 250
_ROUNDING = 1e-13  # of the mechanism's size


class PathTable:
    """Between two of the breaks no cam passes from one piece of its motion to the next."""

    def __init__(self, mechanism: Mechanism, breaks: Floats) -> None:
        self.mechanism, self.breaks = mechanism, breaks
        self.paths: dict[str, Points] = {}  # a row for each piece
        unread = len(mechanism.groups)
        while unread > _SHORT and len(breaks) <= _MOST_PIECES:
            self.breaks, unread = breaks, self._tabulate(breaks)
            breaks = divided(breaks, np.full(len(breaks) - 1, 4))  # a sharp motion needs shorter pieces

    def _tabulate(self, breaks: Floats) -> int:
        """Returns how many joints close everywhere, but have a series that has not died down."""
        joints = self.mechanism.solve(Shaft(chebyshev.nodes(breaks), side=chebyshev.SIDES))
        paths = {name: path for name, path in joints.items() if np.ndim(path) and np.isfinite(path).all()}
        size = max((np.abs(path).max() for path in paths.values()), default=0)
        self.paths = {name: path for name, path in paths.items() if chebyshev.error(path) < _ROUNDING * size}
        return len(paths) - len(self.paths)

    def solver(self, names: Iterable[str]) -> Callable[..., Joints]:
        """It gives at least those joints, for an array of angles and the shaft's side at each."""
        needed, read = self.mechanism.needed_for(names, self.paths)

        def solve(angles: Floats, side: Any = 1) -> Joints:
            if not read:
                return needed.solve(Shaft(angles, side=side))
            pieces = np.searchsorted(self.breaks[1:-1], angles)
            shares = chebyshev.shares(self.breaks, pieces, angles)
            known = dict(needed.ground)
            for name in read:
                path = self.paths[name]
                # Taken from a point of the path, so that a joint far from the origin keeps its digits.
                known[name] = path[0, 0] + np.einsum("...n,...n", shares, (path - path[0, 0])[pieces])
            return replace(needed, ground=known).solve(Shaft(angles, side=side))

        return solve
