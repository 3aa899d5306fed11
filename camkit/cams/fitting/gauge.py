"""How far points lie from a contour."""

import numpy as np
from scipy.spatial import cKDTree

from camcore.arrays import Floats, Points, as_xy, cross, dot
from camcore.geometry.contour import Contour


class Gauge:
    """Measures how far points lie outside a contour."""

    def __init__(self, contour: Contour) -> None:
        longest = sum(edge.length for edge in contour.edges) / 4000
        self.ring = np.concatenate([
            edge.trace(np.linspace(0, 1, max(edge.chords(5e-6), int(edge.length / longest)), endpoint=False))[0]
            for edge in contour.edges
        ])  # fmt: skip
        self.tree = cKDTree(as_xy(self.ring), balanced_tree=False)

    def __call__(self, points: Points) -> Floats:
        nearest = self.tree.query(as_xy(points))[1]
        starts = np.array([self.ring[nearest - 1], self.ring[nearest]])
        chords = np.array([self.ring[nearest], self.ring[(nearest + 1) % len(self.ring)]]) - starts
        offsets = points - starts - chords * np.clip(dot(chords, points - starts) / np.abs(chords) ** 2, 0, 1)
        offset = np.take_along_axis(offsets, np.abs(offsets).argmin(axis=0)[None], axis=0)[0]
        return np.abs(offset) * np.sign(cross(offset, np.sign(chords).sum(axis=0)))
