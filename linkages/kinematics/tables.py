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
from linkages.kinematics.jets import Joints
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft

_SHORT = 12  # groups; so few are as quickly solved
_MOST_PIECES = 250
_DEGREE = 32
_ROUNDING = 1e-13  # of the mechanism's size

_STEPS = np.arange(_DEGREE + 1)
_NODES = (1 - np.cos(np.pi * _STEPS / _DEGREE)) / 2
# Of the barycentric formula: Berrut and Trefethen, Barycentric Lagrange Interpolation, SIAM Review 46, 2004.
_WEIGHTS = (-1.0) ** _STEPS * np.where(_STEPS % _DEGREE, 1, 0.5)
# From the values at the nodes to the last six coefficients of their Chebyshev series, but for sign.
_TAIL = np.cos(np.pi * np.outer(_STEPS, _STEPS[-6:]) / _DEGREE) * np.abs(_WEIGHTS)[:, None] * 2 / _DEGREE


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
        angles = breaks[:-1, None] + np.diff(breaks)[:, None] * _NODES
        joints = self.mechanism.solve(Shaft(angles, side=np.where(_NODES < 0.5, 1, -1)))
        paths = {name: path for name, path in joints.items() if np.ndim(path) and np.isfinite(path).all()}
        size = max((np.abs(path).max() for path in paths.values()), default=0)
        self.paths = {name: path for name, path in paths.items() if np.abs(path @ _TAIL).max() < _ROUNDING * size}
        return len(paths) - len(self.paths)

    def solver(self, names: Iterable[str]) -> Callable[..., Joints]:
        """It gives at least those joints, for an array of angles and the shaft's side at each."""
        needed, read = self.mechanism.needed_for(names, self.paths)

        def solve(angles: Floats, side: Any = 1) -> Joints:
            if not read:
                return needed.solve(Shaft(angles, side=side))
            pieces = np.searchsorted(self.breaks[1:-1], angles)
            starts, ends = self.breaks[pieces], self.breaks[pieces + 1]
            away = ((angles - starts) / (ends - starts))[..., None] - _NODES
            shares = _WEIGHTS / np.where(away, away, 1e-100)
            shares /= shares.sum(axis=-1, keepdims=True)
            known = dict(needed.ground)
            for name in read:
                path = self.paths[name]
                # Taken from a point of the path, so that a joint far from the origin keeps its digits.
                known[name] = path[0, 0] + np.einsum("...n,...n", shares, (path - path[0, 0])[pieces])
            return replace(needed, ground=known).solve(Shaft(angles, side=side))

        return solve
