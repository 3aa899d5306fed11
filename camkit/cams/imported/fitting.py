"""Smooth curves through points. Points are never differentiated: only the curve that fits them is."""

import cmath
import math
import warnings
from collections.abc import Sequence
from functools import partial
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from scipy.interpolate import BSpline, splrep
from scipy.spatial import cKDTree

from camcore.arrays import Floats, Points, as_xy, cross, dot
from camcore.documents.drawn import Edge
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Curve, Line, Local, Segment

FINEST = 0.001  # mm; the tolerance for points without noise
_SPREAD = 4.5  # standard deviations that all of some hundred points keep within
_MOST_POINTS = 2000  # that one fit uses
_CORNER = math.radians(25)
_FEWEST_CHORDS = 8
_STRETCHES = 36  # of a whole turn, so that the search for peaks sees every crest


class TurnsBackError(Exception):
    """Seen from the axis a curve turns back, so its radius is no function of the angle."""


def noise_of(x: Floats, y: Floats) -> float:
    """The standard deviation, from how far each value lies off the cubic through its four neighbours."""
    if len(x) < 12:
        return 0.0
    xs, ys = (np.array([values[n : len(values) - 4 + n] for n in (0, 1, 3, 4)]) for values in (x, y))
    weights = np.array(
        [np.prod([(x[2:-2] - xs[m]) / (xs[n] - xs[m]) for m in range(4) if m != n], axis=0) for n in range(4)]
    )
    misses = np.abs(y[2:-2] - (weights * ys).sum(axis=0)) / np.sqrt(1 + (weights**2).sum(axis=0))
    # The lower part of the misses, because the upper holds the curve's own sharp places.
    return float(np.quantile(misses, 0.35) / 0.4538)  # that quantile of a normal error's size, in deviations


def tolerance_for(noise: float, given: float | None) -> float:
    return given or max(FINEST, _SPREAD * noise)


def periodic_fit(x: Floats, y: Floats, given: float | None, finest: float = FINEST) -> Any:
    spline = _smoothest(np.append(x, x[0] + math.tau), np.append(y, y[0]), given, finest, True)
    return BSpline(spline.t, spline.c, spline.k, extrapolate="periodic")


def _smoothest(x: Floats, y: Floats, given: float | None, finest: float, periodic: bool) -> Any:
    noise = noise_of(x, y)
    tolerance = given or max(finest, _SPREAD * noise)
    rows = np.linspace(0, len(x) - 1, min(len(x), _MOST_POINTS)).round().astype(int)
    weights, spread = np.ones(len(rows)), max(1.08 * noise, tolerance / (_SPREAD if given else 20))
    weights[[0, -1]] = 1 if periodic else 1e3  # an open curve must meet its neighbours
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(10):
            spline = BSpline(*splrep(x[rows], y[rows], weights, k=5, s=len(rows) * spread**2, per=periodic))
            if np.abs(spline(x[rows]) - y[rows]).max() <= tolerance or spread < 0.9 * noise:
                break
            spread *= 0.9 if spread < 2 * noise else 0.5
    return spline


def _polar_shape(spline: Any, start: float, end: float, t: Floats) -> Local:
    """Of the curve p = r·e^(iφ), whose radius r is the spline. A digit counts derivatives by the polar angle φ."""
    angles = start + (end - start) * t
    r, r1, r2, r3 = (spline(angles, order) for order in range(4))
    turn = np.exp(1j * angles)  # which p1, p2 and p3 leave out
    p1, p2, p3 = r1 + 1j * r, r2 - r + 2j * r1, r3 - 3 * r1 + 1j * (3 * r2 - r)
    speed = np.abs(p1)
    curvature = cross(p1, p2) / speed**3
    slope = cross(p1, p3) / speed**4 - 3 * curvature * dot(p1, p2) / speed**3
    return Local(r * turn, p1 * turn * (end - start), p1 * turn / speed, curvature, slope)


def _polar_curves(spline: Any, first: float, last: float) -> list[Segment]:
    count = max(math.ceil(_STRETCHES * (last - first) / math.tau), len(spline.t) // 4)
    ends = np.linspace(first, last, count + 1).tolist()
    return [Curve(partial(_polar_shape, spline, start, end)) for start, end in pairwise(ends)]


def through_points(points: Points, given: float | None) -> Contour:
    """Of points in order round the axis."""
    angles = np.unwrap(np.angle(points))
    return Contour(tuple(_polar_curves(periodic_fit(angles, np.abs(points), given), angles[0], angles[0] + math.tau)))


def chord_runs(edges: Sequence[Edge]) -> list[tuple[bool, list[Segment]]]:
    """The loop in stretches, each either chords that stand for one curve, or edges that are meant as drawn."""
    segments = [edge.segment for edge in edges]
    chords = np.array([s.end - s.start if isinstance(s, Line) else np.nan for s in segments], complex)
    with np.errstate(invalid="ignore"):
        growth = chords / np.roll(chords, 1)
        sampled = np.array([edge.sampled for edge in edges])
        alike = (np.abs(np.log(np.abs(growth))) < 2.5) | (sampled & np.roll(sampled, 1))
        goes_on = (np.abs(np.angle(growth)) < _CORNER) & alike
    start = int(goes_on.argmin())
    numbers = np.cumsum(~np.roll(goes_on, -start)).tolist()
    runs = (
        [segment for _, segment in run]
        for _, run in groupby(zip(numbers, segments[start:] + segments[:start], strict=True), key=lambda pair: pair[0])
    )
    return [(len(run) >= _FEWEST_CHORDS, list(run)) for run in runs]


def with_curves(runs: Sequence[tuple[bool, list[Segment]]], given: float | None) -> Contour:
    chain: list[Segment] = []
    for is_curve, segments in runs:
        if not is_curve:
            chain += segments
            continue
        points = np.array([*(segment.start for segment in segments), segments[-1].end])
        angles = np.unwrap(np.angle(points))
        if np.diff(angles).min() <= 0:
            raise TurnsBackError
        if len(runs) == 1 and abs(cmath.phase((points[1] - points[0]) / (points[-1] - points[-2]))) < _CORNER:
            return through_points(points[:-1], given)
        chain += _polar_curves(_smoothest(angles, np.abs(points), given, FINEST, False), angles[0], angles[-1])
    return Contour(tuple(chain))


class Gauge:
    """Measures how far points lie outside a contour."""

    def __init__(self, contour: Contour) -> None:
        longest = sum(edge.length for edge in contour.edges) / 4000
        self.ring = np.concatenate([
            edge.trace(np.linspace(0, 1, max(edge.chords(5e-6), int(edge.length / longest)), endpoint=False))[0]
            for edge in contour.edges
        ])  # fmt: skip
        self.tree = cKDTree(as_xy(self.ring))

    def __call__(self, points: Points) -> Floats:
        nearest = self.tree.query(as_xy(points))[1]
        starts = np.array([self.ring[nearest - 1], self.ring[nearest]])
        chords = np.array([self.ring[nearest], self.ring[(nearest + 1) % len(self.ring)]]) - starts
        offsets = points - starts - chords * np.clip(dot(chords, points - starts) / np.abs(chords) ** 2, 0, 1)
        offset = np.take_along_axis(offsets, np.abs(offsets).argmin(axis=0)[None], axis=0)[0]
        return np.abs(offset) * np.sign(cross(offset, np.sign(chords).sum(axis=0)))
