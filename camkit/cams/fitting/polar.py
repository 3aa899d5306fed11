"""The wall whose radius is a fitted function of the polar angle."""

from typing import Any

import numpy as np

from camcore.arrays import Floats, cross, dot
from camcore.geometry.segments import Local, Segment
from camkit.cams.fitting.curves import Graph, Stretch
from camkit.cams.fitting.doubt import Shape


def polar_segment(stretch: Stretch) -> Segment:
    return stretch.segment(_along)


def _along(polynomials: Any, start: float, end: float, t: Floats) -> Local:
    local = _local(polynomials, start + (end - start) * t)
    return local._replace(rates=local.rates * (end - start))


def polar_shape(graph: Graph, angles: Floats) -> Shape:
    local = _local(graph, angles)
    return Shape(local.points, local.tangents, local.curvature)


def _local(graph: Graph, angles: Floats) -> Local:
    """Of the curve p = r·e^(iφ), whose radius r is the graph. A digit counts derivatives by the polar angle φ."""
    r, r1, r2, r3 = (graph(angles, order) for order in range(4))
    turn = np.exp(1j * angles)  # which p1, p2 and p3 leave out
    p1, p2, p3 = r1 + 1j * r, r2 - r + 2j * r1, r3 - 3 * r1 + 1j * (3 * r2 - r)
    speed = np.abs(p1)
    curvature = cross(p1, p2) / speed**3
    slope = cross(p1, p3) / speed**4 - 3 * curvature * dot(p1, p2) / speed**3
    return Local(r * turn, p1 * turn, p1 * turn / speed, curvature, slope)
