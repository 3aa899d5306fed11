"""Smooth curves as biarcs: pairs of tangent arcs, each pair as long as the tolerance lets it be.

A biarc leaves one point of the curve along the curve's tangent, and arrives at another along its tangent there, so the
chain of them has no kinks (K. M. Bolton, "Biarc curves", Computer-Aided Design 7, 1975). Lengths are mm.
"""

import cmath
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross, dot
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Circular, Curve, Line, Local, Segment, Shape

_NODES = 4096  # steps along a curve, at which biarcs may end
_PROBES = np.linspace(0, 1, 41)  # along a biarc, at which its deviation is measured
_BETWEEN_PROBES = 1.02  # how much the deviation may exceed that at the probes
_SHARPER = 1.5  # an arc may bend so many times as sharply as the curve does
_MOST_SLANT = 1.4  # rad between a biarc's chord and the tangent at an end
_TRIES = 24  # ends that are tried at once


class Fitted(NamedTuple):
    contour: Contour
    deviation: float  # the greatest, in mm


def as_arcs(contour: Contour, tolerance: float) -> Fitted:
    """With each curve replaced by biarcs that keep within the tolerance of it."""
    edges: list[Segment] = []
    deviation = 0.0
    for segment in contour.segments:
        if isinstance(segment, Curve):
            arcs, error = _fit(segment.shape, segment.unscaled(tolerance))
            edges += [arc.placed(segment.factor, segment.shift) for arc in arcs]
            deviation = max(deviation, error * abs(segment.factor))
        else:
            edges.append(segment)
    return Fitted(Contour(tuple(edges)), deviation)


@lru_cache(maxsize=4096)
@np.errstate(invalid="ignore", divide="ignore")
def _fit(shape: Shape, tolerance: float) -> tuple[list[Circular], float]:
    curve = shape(np.linspace(0, 1, _NODES + 1))
    arcs: list[Circular] = []
    start, deviation = 0, 0.0
    while start < _NODES:
        end, error = _farthest_end(curve, start, tolerance)
        if 0 < _NODES - end < (end - start) // 4:  # rather than leave a stub, the last two share what is left
            halfway = (start + _NODES) // 2
            shorter_error = float(_deviations(curve, start, np.array([halfway]))[0])
            if shorter_error <= tolerance:
                end, error = halfway, shorter_error
        first, leaving = complex(curve.points[start]), curve.tangents[start]
        last, arriving = complex(curve.points[end]), curve.tangents[end]
        joint = complex(_joint(first, leaving, last, arriving))
        arcs += [_arc(first, complex(leaving), joint), _arc(last, -complex(arriving), joint).reversed()]
        start, deviation = end, max(deviation, error)
    return arcs, deviation


def _farthest_end(curve: Local, start: int, tolerance: float) -> tuple[int, float]:
    """The farthest node, to 2% of the way, that one biarc from `start` reaches within the tolerance; and its error."""
    good, bad, error = start + 1, _NODES + 1, 0.0
    while bad - good > 1 + (good - start) // 50 or good < _NODES < bad:
        ends = np.linspace(good + 1, bad - 1, min(_TRIES, bad - good - 1)).round().astype(int)
        errors = _deviations(curve, start, ends)
        best = int(np.flatnonzero(errors <= tolerance).max(initial=-1))
        if best >= 0:
            good, error = int(ends[best]), float(errors[best])
        if best + 1 < len(ends):
            bad = int(ends[best + 1])
    return good, error


def _joint(first: Any, leaving: Any, last: Any, arriving: Any) -> Any:
    """Where the two arcs meet, given the points and the unit tangents at the biarc's ends.

    Let α be the angle from the first tangent to the chord, and β that from the chord to the last tangent. Every joint
    that makes the arcs tangent lies on one circle through both ends, and sees the chord at π − (α + β)/2.

    If α and β have one sign, the joint is taken where the common tangent is parallel to the chord. The arcs then turn
    by α and β, so a convex curve stays convex. The first arc's chord lies α/2 from the whole chord, and by the law of
    sines is sin(β/2) / sin((α + β)/2) of its length. An S-shaped biarc has its joint equally far from both ends.
    """
    chord = last - first
    alpha, beta = np.angle(chord / leaving), np.angle(arriving / chord)
    parallel = np.exp(-0.5j * alpha) * np.sin(beta / 2) / np.sin((alpha + beta) / 2)
    midway = np.exp(-0.25j * (alpha + beta)) / (2 * np.cos((alpha + beta) / 4))
    return first + chord * np.where(alpha * beta > 1e-20, parallel, midway)


def _deviations(curve: Local, start: int, ends: Indices) -> Floats:
    """Of the curve from the biarc that runs from node `start` to each of `ends`; infinite for one that will not do."""
    first, leaving = curve.points[start], curve.tangents[start]
    last, arriving = curve.points[ends, None], curve.tangents[ends, None]
    joint = _joint(first, leaving, last, arriving)
    first_curvature, last_curvature = _curvature(first, leaving, joint), _curvature(last, arriving, joint)

    rows = (start + (ends[:, None] - start) * _PROBES).round().astype(int)
    probes = curve.points[rows]
    heading = (joint - first) ** 2 / leaving  # at the joint: an arc's two tangents are mirrored in its chord
    distances = np.where(
        dot(heading, probes - joint) < 0,
        _from_circle(probes, first, leaving, first_curvature),
        _from_circle(probes, last, arriving, last_curvature),
    )

    slant = np.maximum(np.abs(np.angle((last - first) / leaving)), np.abs(np.angle(arriving / (last - first))))
    fair = slant < _MOST_SLANT
    # No arc bends either way by much more than the curve itself does: a roller must fit each hollow.
    for way in (1, -1):
        sharpest = np.maximum((way * curve.curvature[rows]).max(axis=1, keepdims=True), 0)
        fair &= np.maximum(way * first_curvature, way * last_curvature) <= _SHARPER * sharpest + 1e-7
    return np.where(fair[:, 0], distances.max(axis=1), np.inf) * _BETWEEN_PROBES


def _curvature(point: Any, tangent: Any, other: Any) -> Floats:
    """Of the circle that has that tangent at the point, and passes through the other; 1/mm, positive to the left."""
    return 2 * cross(tangent, other - point) / np.abs(other - point) ** 2


def _from_circle(probes: Points, point: Any, tangent: Any, curvature: Floats) -> Floats:
    """The distance of each probe from the circle that has that tangent and curvature κ at the point.

    A probe at a distance ρ from the centre has a level of κ·ρ² − 1/κ, so |ρ − 1/|κ|| is what is returned. Written so,
    it needs no centre, and stays exact as the circle becomes a line.
    """
    level = curvature * np.abs(probes - point) ** 2 - 2 * cross(tangent, probes - point)
    return np.abs(level) / (1 + np.sqrt(np.abs(1 + curvature * level)))


def _arc(start: complex, tangent: complex, end: complex) -> Circular:
    """From a point, along a tangent, to another. The angle from the tangent to the chord is half its sweep."""
    half_sweep = cmath.phase((end - start) / tangent)
    if abs(half_sweep) < 1e-8:
        return Line(start, end)
    spoke = -1j * tangent * abs(end - start) / (2 * np.sin(half_sweep))
    return Arc(complex(start - spoke), float(abs(spoke)), cmath.phase(spoke), 2 * half_sweep)
