"""The plane that a DXF is drawn in. A sketch on the front or the side of a solid model is not in XY."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from ezdxf.math import OCS, Matrix44

from exports.readers.dxf_visible import Shown

Normal: TypeAlias = tuple[float, float, float]
_UP: Normal = (0.0, 0.0, 1.0)
_FLAT = 0.002  # of a curve's size


def plane_of(shown: Sequence[Shown], level: int) -> tuple[Normal | None, int]:
    """The normal that most of it has, unless that is Z; and how many curves lie in no plane.

    `level` more edges are known to lie in XY.
    """
    votes, warped, lines = Counter({_UP: level}), 0, []
    for entity, kind, _, _ in shown:
        given = vars(entity.dxf)
        if kind == "LINE":
            lines += [entity.dxf.start.xyz, entity.dxf.end.xyz]
        elif kind == "SPLINE" or (kind == "POLYLINE" and entity.is_3d_polyline):
            points = list(entity.points() if kind == "POLYLINE" else entity.control_points) or list(entity.fit_points)
            normal, is_flat = _through([tuple(point) for point in points])
            warped += not is_flat
            if normal:
                votes[normal if is_flat else _UP] += len(points)
        elif kind != "POINT":
            normal = _facing(given["extrusion"].normalize().xyz) if "extrusion" in given else _UP
            votes[normal] += len(entity) if kind.endswith("POLYLINE") else 1
    normal, is_flat = _through(lines)
    if normal and is_flat:
        votes[normal] += len(lines) // 2
    best = max(votes, key=lambda own: (votes[own], own == _UP), default=_UP)
    return None if best == _UP else best, warped


def laid_flat(shown: Sequence[Shown], normal: Normal) -> list[Shown]:
    """As seen against the normal, with Z upward."""
    axes = OCS(normal)
    turn = Matrix44.ucs(axes.ux, axes.uy, axes.uz)
    turn.transpose()
    return [own._replace(entity=own.entity.copy().transform(turn)) for own in shown]


def _through(points: Sequence[Any]) -> tuple[Normal | None, bool]:
    """The normal of the nearest plane, or None for points in a row; and whether they lie in it."""
    array = np.array(points, float).reshape(-1, 3)
    if len(array) < 3 or not np.isfinite(array).all():
        return None, True
    _, spreads, ways = np.linalg.svd(array - array.mean(axis=0), full_matrices=False)
    if spreads[1] <= 1e-6 * spreads[0]:
        return None, True
    is_level = np.ptp(array[:, 2]) < _FLAT * np.ptp(array, axis=0).max()
    return _UP if is_level else _facing(ways[2]), bool(spreads[2] < _FLAT * spreads[0])


def _facing(normal: Any) -> Normal:
    """Of its two senses, the one toward a viewer who is above, in front or on the right."""
    x, y, z = (round(float(part), 7) for part in normal)
    sign = 1 if (z or -y or x) > 0 else -1
    return sign * x + 0.0, sign * y + 0.0, sign * z + 0.0
