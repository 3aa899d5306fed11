"""A hole drilled across a part, square to Z."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from camcore.arrays import Floats, dot, gauss_rule
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Circular, Line
from camcore.standards.threads import Thread

_STRIPS = 24  # between two corners


@dataclass(frozen=True)
class Drill:
    start: complex
    end: complex
    diameter: float
    z: float
    note: str = ""  # what the sheet calls it
    thread: Thread | None = None  # if it is tapped all the way

    def removed(self, metal: Sequence[Contour], hollows: Sequence[Contour]) -> tuple[float, complex, float]:
        """The volume that it takes from a prism, with that volume's first and polar moments about Z.

        The hole is cut into upright strips along its axis, and each strip's lengths in metal are found exactly.
        """
        edges = [edge for contour in (*metal, *hollows) for edge in contour.circular]
        across, areas = self._strips(edges)
        length = abs(self.end - self.start)
        way = (self.end - self.start) / length
        # In the drill's own frame each strip runs along X. Each crossing has a row, and each strip a column.
        found = [_crossings(edge.placed(1 / way, -self.start / way), -across) for edge in edges]
        places, entries = (np.vstack(rows) for rows in zip(*found, strict=True))
        of_metal = sum(len(own) for own, _ in found[: sum(len(contour.circular) for contour in metal)])
        order = places.argsort(axis=0)
        places, entries = (np.take_along_axis(own, order, axis=0) for own in (places.clip(0, length), entries))
        in_metal, in_hollows = (
            np.cumsum(entries * own, axis=0)[:-1] > 0 for own in (order < of_metal, order >= of_metal)
        )
        lengths = np.diff(places, axis=0) * (in_metal & ~in_hollows)
        middles, volumes = self.start + way * ((places[:-1] + places[1:]) / 2 - 1j * across), areas * lengths
        polar = (volumes * (np.abs(middles) ** 2 + lengths**2 / 12)).sum()
        return float(volumes.sum()), complex((volumes * middles).sum()), float(polar)

    def _strips(self, edges: Sequence[Circular]) -> tuple[Floats, Floats]:
        """How far each lies to the side, and its area. None straddles a corner, where the length in metal may step."""
        radius, side = self.diameter / 2, -1j * (self.end - self.start) / abs(self.end - self.start)
        corners = {round(float(dot(side, edge.start - self.start)) / radius, 12) for edge in edges}
        ends = np.arccos(sorted({-1, 1, *(corner for corner in corners if abs(corner) < 1)}, reverse=True))
        nodes, weights = gauss_rule(_STRIPS)
        widths = np.diff(ends)[:, None]
        angles = (ends[:-1, None] + widths * nodes).ravel()
        return radius * np.cos(angles), 2 * radius**2 * np.sin(angles) ** 2 * (widths * weights).ravel()


def _crossings(edge: Circular, levels: Floats) -> tuple[Floats, Floats]:
    """The x at which level lines may cross an edge: one row for a line, and two for an arc.

    With each, 1 if the line enters a ccw contour there, −1 if it leaves, and 0 if it misses the edge.
    """
    if isinstance(edge, Line):
        start, chord = edge.start, edge.end - edge.start
        entries = (edge.end.imag < levels) * 1.0 - (start.imag < levels)
        return (start.real + (levels - start.imag) * (chord.real / (chord.imag or 1)))[None], entries[None]
    heights, sides = levels - edge.center.imag, np.array([[-1.0], [1.0]])
    spokes = sides * np.sqrt(np.maximum(edge.radius**2 - heights**2, 0)) + 1j * heights
    from_middle = np.abs(np.angle(spokes * np.exp(-1j * (edge.angle + edge.sweep / 2))))
    is_met = (np.abs(heights) < edge.radius) & (from_middle <= abs(edge.sweep) / 2)
    return edge.center.real + spokes.real, -sides * edge.turn * is_met
