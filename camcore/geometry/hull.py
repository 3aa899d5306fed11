"""What a straight edge touches as it rolls round a contour: the convex hull, less its straight sides."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, dot
from camcore.geometry.contour import Contour
from camcore.geometry.offset import with_corners
from camcore.geometry.probing import probes_of, stretches_where
from camcore.geometry.segments import Arc, Segment
from camcore.roots import boundary

_NORMALS = 14_400


class _Nose(NamedTuple):
    """A convex stretch, with the angles of its outward normal at some values of its t."""

    edge: Segment
    t: Floats
    normals: Floats

    def parameter(self, normal: Any) -> Any:
        """Where it has that normal, or else at its nearer end."""
        middle = (self.normals[0] + self.normals[-1]) / 2
        return np.interp(middle + (normal - middle + math.pi) % math.tau - math.pi, self.normals, self.t)

    def reach(self, normals: Floats) -> Floats:
        return dot(np.exp(1j * normals), self.edge.trace(self.parameter(normals))[0])

    def between(self, first: float, last: float) -> Segment:
        """From one normal to another."""
        if isinstance(self.edge, Arc):
            return replace(self.edge, angle=first, sweep=last - first)
        wanted = asked = np.array([first, last])
        for _ in range(4):  # the table is only near enough for a reach, which hardly changes with t
            t = self.parameter(asked)
            asked = asked + np.angle(1j * np.exp(1j * wanted) / self.edge.local(t).tangents)
        return self.edge.between(float(t[0]), float(t[1]))


def hull(contour: Contour, gap: float) -> list[Segment]:
    """Stretches of convex arcs, curves and corners, ccw. Edges that end within `gap` (mm) of each other are joined."""
    noses = [nose for edge in with_corners(contour.edges, 1e-9) for nose in _noses(edge)]
    step = math.tau / _NORMALS
    best, winners = np.full(_NORMALS, -np.inf), np.zeros(_NORMALS, int)
    for n, nose in enumerate(noses):
        rows = np.arange(math.ceil(nose.normals[0] / step), math.floor(nose.normals[-1] / step) + 1) % _NORMALS
        if len(rows):
            reaches = nose.reach(rows * step)
            better = reaches > best[rows]
            best[rows[better]], winners[rows[better]] = reaches[better], n
    # A normal that falls in a kink between two noses stays with the one before.
    reached = np.flatnonzero(np.isfinite(best))
    winners = winners[reached[np.searchsorted(reached, np.arange(_NORMALS), "right") - 1]]
    changes = np.flatnonzero(winners != np.roll(winners, 1)).tolist()

    def handover(row: int) -> float:
        """The exact normal at which the straight edge passes from one nose to the next."""
        before, after = noses[winners[row - 1]], noses[winners[row]]
        is_next = (winners[row] - winners[row - 1]) % len(noses) == 1
        beyond = math.remainder(after.normals[0] - row * step, math.tau)
        if is_next and abs(before.edge.end - after.edge.start) < gap and abs(beyond) <= step:
            return row * step + beyond

        def stays(normal: float) -> bool:
            return bool(before.reach(np.array([normal])) >= after.reach(np.array([normal])))

        return boundary(stays, (row - 1) * step, row * step, 1e-12)

    if not changes:
        return [noses[winners[0]].edge]
    normals = list(map(handover, changes))
    spans = pairwise([*normals, normals[0] + math.tau])
    return [noses[winners[row]].between(*span) for row, span in zip(changes, spans, strict=True)]


def _noses(edge: Segment) -> Iterator[_Nose]:
    if isinstance(edge, Arc) and edge.sweep > 0:
        yield _Nose(edge, np.array([0.0, 1.0]), np.array([edge.angle, edge.angle + edge.sweep]))
    elif edge.signed_radius is None:
        for first, last in stretches_where(edge, lambda local: local.curvature > 1e-9):
            yield from _curved_noses(edge.between(first, last))


def _curved_noses(curve: Segment) -> Iterator[_Nose]:
    t = np.linspace(0, 1, 8 * len(probes_of(curve)))
    normals = np.maximum.accumulate(np.unwrap(np.angle(-1j * curve.local(t).tangents)))
    if normals[-1] - normals[0] > 1.5 * math.pi:  # a spiral may face one way twice
        yield from _curved_noses(curve.between(0, 0.5))
        yield from _curved_noses(curve.between(0.5, 1))
    else:
        yield _Nose(curve, t, normals)
