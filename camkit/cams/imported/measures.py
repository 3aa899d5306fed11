"""The width of a contour as it is drawn, and the closing of its small gaps."""

import numpy as np

from camcore.arrays import as_xy
from camcore.geometry.contour import Contour

_WAYS = as_xy(np.exp(1j * np.radians(np.arange(0, 180, 2))))


def constant_width(wall: Contour, tolerance: float) -> float | None:
    ring = wall.points(1e-5)
    widths = np.ptp(_WAYS @ as_xy(ring).T, axis=1)
    if np.ptp(widths) > tolerance:
        return None
    exact = sum(wall.radius_range())  # the width across the axis, which sampling only comes near
    if not wall.is_smooth and abs(exact - widths.max()) < tolerance:
        return exact
    return float(widths.max())


def healed_wall(wall: Contour) -> Contour:
    """With each arc and line bent or stretched to meet its neighbours exactly, as a solid needs."""
    edges, healed = wall.edges, []
    for edge, following in zip(edges, [*edges[1:], edges[0]], strict=True):
        gap, chord = following.start - edge.end, edge.end - edge.start
        factor = 1 + gap / chord if abs(gap) > 1e-9 and abs(chord) > 10 * abs(gap) else 1
        healed.append(edge if factor == 1 else edge.placed(factor, edge.start * (1 - factor)))
    return Contour(tuple(healed))
