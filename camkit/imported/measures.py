"""Sizes of a contour as it is drawn, and the closing of its small gaps."""

import numpy as np

from camcore.arrays import dot
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Line


def radii_of(wall: Contour) -> tuple[float, float]:
    """The least and the greatest."""
    radii = [abs(edge.start) for edge in wall.edges]
    for edge in wall.edges:
        if isinstance(edge, Arc) and edge.center:
            radii += [
                abs(abs(edge.center) + side * edge.radius)
                for side in (1, -1)
                if 0 < edge.share_of(edge.center * (1 + side)) < 1
            ]
        elif isinstance(edge, Line):
            radii.append(edge.distance(0j))
        elif not isinstance(edge, Arc):
            radii += np.abs(edge.trace(np.linspace(0, 1, 200))[0]).tolist()
    return min(radii), max(radii)


def constant_width(wall: Contour, tolerance: float) -> float | None:
    ring = wall.points(1e-5)
    widths = np.array([np.ptp(dot(way, ring)) for way in np.exp(1j * np.radians(np.arange(0, 180, 2)))])
    if np.ptp(widths) > tolerance:
        return None
    return (
        float(widths.max())
        if wall.is_smooth
        else sum(radii_of(wall))
        if abs(sum(radii_of(wall)) - widths.max()) < tolerance
        else float(widths.max())
    )


def healed_wall(wall: Contour) -> Contour:
    """With each arc and line bent or stretched to meet its neighbours exactly, as a solid needs."""
    edges, healed = wall.edges, []
    for edge, following in zip(edges, [*edges[1:], edges[0]], strict=True):
        gap, chord = following.start - edge.end, edge.end - edge.start
        factor = 1 + gap / chord if abs(gap) > 1e-9 and abs(chord) > 10 * abs(gap) else 1
        healed.append(edge if factor == 1 else edge.placed(factor, edge.start * (1 - factor)))
    return Contour(tuple(healed))
