"""Smooth curves as pairs of tangent arcs, each pair as long as the tolerance lets it be."""

import cmath
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, cross, dot
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Circular, Curve, Line, Local

_NODES = 4096  # steps along a curve, at which arcs may end
_PROBES = np.linspace(0, 1, 41)
_SHARPER = 1.5
_TRIES = 24  # ends that are tried at once
_BETWEEN_PROBES = 1.02  # how much the deviation may exceed that at the probes


class Fitted(NamedTuple):
    contour: Contour
    deviation: float


def as_arcs(contour: Contour, tolerance: float) -> Fitted:
    edges: list[Circular] = []
    deviation = 0.0
    for segment in contour.segments:
        if isinstance(segment, Curve):
            arcs, error = _fit(segment.shape, round(tolerance / abs(segment.factor), 12))
            edges += [arc.placed(segment.factor, segment.shift) for arc in arcs]
            deviation = max(deviation, error * abs(segment.factor))
        else:
            edges.append(segment)
    return Fitted(Contour(tuple(edges)), deviation)


@lru_cache(maxsize=4096)
@np.errstate(invalid="ignore", divide="ignore")
def _fit(shape: Callable[[Floats], Local], tolerance: float) -> tuple[list[Circular], float]:
    curve = shape(np.linspace(0, 1, _NODES + 1))
    points, tangents = curve.points, curve.tangents
    arcs: list[Circular] = []
    start, deviation = 0, 0.0
    while start < _NODES:
        good, bad, error = start + 1, _NODES + 1, 0.0
        while bad - good > 1 + (good - start) // 50 or (bad > _NODES > good):
            ends = np.linspace(good + 1, bad - 1, min(_TRIES, bad - good - 1)).round().astype(int)
            errors = _errors(curve, start, ends) * _BETWEEN_PROBES
            count = int(np.flatnonzero(errors <= tolerance).max(initial=-1)) + 1
            good, error = (int(ends[count - 1]), float(errors[count - 1])) if count else (good, error)
            bad = int(ends[count]) if count < len(ends) else bad
        if good < _NODES < good + (good - start) // 4:  # no stub is left at the end
            half = np.array([(start + _NODES) // 2])
            if (shorter := float(_errors(curve, start, half)[0]) * _BETWEEN_PROBES) <= tolerance:
                good, error = int(half[0]), shorter
        first, last = complex(points[start]), complex(points[good])
        joint = complex(_joint(first, tangents[start], last, tangents[good]))
        arcs += [_arc(first, complex(tangents[start]), joint), _arc(last, -complex(tangents[good]), joint).reversed()]
        start, deviation = good, max(deviation, error)
    return arcs, deviation


def _joint(first: Any, leaving: Any, last: Any, arriving: Any) -> Any:
    """Where the two arcs meet. If the ends turn one way, so do both arcs: a convex curve stays convex."""
    chord = last - first
    out, back = np.angle(chord / leaving), np.angle(arriving / chord)
    parallel = np.exp(-0.5j * out) * np.sin(back / 2) / np.sin((out + back) / 2)
    midway = np.exp(-0.25j * (out + back)) / (2 * np.cos((out + back) / 4))
    return first + chord * np.where(out * back > 1e-20, parallel, midway)


def _errors(curve: Local, start: int, ends: np.ndarray) -> Floats:
    points, tangents = curve.points, curve.tangents
    first, leaving, last, arriving = points[start], tangents[start], points[ends, None], tangents[ends, None]
    joint = _joint(first, leaving, last, arriving)
    rows = (start + (ends[:, None] - start) * _PROBES).round().astype(int)
    probes, heading = points[rows], (joint - first) ** 2 / leaving
    bends = [
        2 * cross(tangent, joint - end) / np.abs(joint - end) ** 2
        for end, tangent in ((first, leaving), (last, arriving))
    ]

    def off(end: Any, tangent: Any, curvature: Any) -> Floats:
        """From the circle that leaves an end along its tangent."""
        level = curvature * np.abs(probes - end) ** 2 - 2 * cross(tangent, probes - end)
        return np.abs(level) / (1 + np.sqrt(np.abs(1 + curvature * level)))

    errors = np.where(dot(heading, probes - joint) < 0, off(first, leaving, bends[0]), off(last, arriving, bends[1]))
    turned = np.maximum(np.abs(np.angle((last - first) / leaving)), np.abs(np.angle(arriving / (last - first))))
    # No arc bends against the curve by much more than the curve itself does: a roller must fit each hollow.
    fair = turned < 1.4
    for way in (1, -1):
        own = np.maximum((way * curve.curvature[rows]).max(axis=1, keepdims=True), 0)
        fair &= np.maximum(way * bends[0], way * bends[1]) <= _SHARPER * own + 1e-7
    return np.where(fair[:, 0], errors.max(axis=1), np.inf)


def _arc(start: complex, tangent: complex, end: complex) -> Circular:
    half = cmath.phase((end - start) / tangent)
    if abs(half) < 1e-8:
        return Line(start, end)
    spoke = -1j * tangent * abs(end - start) / (2 * np.sin(half))
    return Arc(complex(start - spoke), float(abs(spoke)), cmath.phase(spoke), 2 * half)
