"""Contours and parts as polygons, for questions such as what covers or hits what. They never reach a cut file."""

from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from camcore.arrays import as_xy
from camcore.geometry.contour import Contour
from camcore.part import Part, Prism

TOLERANCE = 0.004  # mm


class Slice(NamedTuple):
    bottom: float
    top: float
    region: shapely.Geometry


def polygon(contour: Contour, tolerance: float = TOLERANCE) -> shapely.Geometry:
    return shapely.make_valid(shapely.polygons(as_xy(contour.points(tolerance))))


def region(prism: Prism, tolerance: float = TOLERANCE) -> shapely.Geometry:
    outline = polygon(prism.outline, tolerance)
    return outline.difference(polygon(prism.island, tolerance)) if prism.island else outline


def slices(part: Part, tolerance: float = TOLERANCE) -> list[Slice]:
    """From the bottom up, one for each stretch of Z over which the part does not change."""
    heights = sorted({round(z, 9) for prism in (*part.blocks, *part.cuts) for z in (prism.bottom, prism.top)})
    found, region_of = [], cache(partial(region, tolerance=tolerance))
    for bottom, top in pairwise(heights):
        blocks, cuts = (list(map(region_of, prisms)) for prisms in part.at((bottom + top) / 2))
        if blocks:
            found.append(Slice(bottom, top, shapely.union_all(blocks).difference(shapely.union_all(cuts))))
    return found


def placed(geometry: shapely.Geometry, factors: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """A copy for each turn and shift."""
    points = shapely.get_coordinates(geometry) @ np.array([1, 1j])
    moved = points * np.reshape(factors, (-1, 1)) + np.reshape(shifts, (-1, 1))
    return shapely.set_coordinates(np.full(len(moved), geometry, object), as_xy(moved.ravel()))
