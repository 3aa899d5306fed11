"""Stretches of a contour that keep one distance from a point, whether they are drawn as arcs or as chords."""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross
from camkit.cams.imported.loops import NEAR, Loop, circle_through

_SHORTEST = math.radians(12)  # of a stretch of chords: any curve keeps its distance for a little, at a crest
_WIDEST_CHORD = math.radians(31)
_MOST_POINTS = 720


class Dwell(NamedTuple):
    """All the stretches about one centre."""

    center: complex
    radius: float  # at which most of them lie
    span: float  # of those at that radius
    total: float  # of them all


def dwell_about(loop: Loop, center: complex) -> Dwell:
    centers, radii, _, sweeps = loop.arcs
    own = (sweeps != 0) & (np.abs(centers - center) < NEAR)
    radii, spans = radii[own], np.abs(sweeps[own])
    if (sweeps == 0).sum() >= 6 and not own.any():
        radii, spans = _level_stretches(_thinned(loop) - center, loop.grain)
    if not len(spans):
        return Dwell(center, 0.0, 0.0, 0.0)
    _, level = np.unique(np.round((radii - radii[spans.argmax()]) / (2 * NEAR)), return_inverse=True)
    sums = np.bincount(level, spans)
    return Dwell(center, float(np.median(radii[level == sums.argmax()])), float(sums.max()), float(spans.sum()))


def dwells_of(loop: Loop, least: float) -> list[Dwell]:
    """About every centre that has so great an angle of them; the greatest first."""
    centers, _, _, sweeps = loop.arcs
    _, first, group = np.unique(np.round(centers / NEAR), return_index=True, return_inverse=True)
    sums = np.bincount(group, np.abs(sweeps))
    tried = [complex(centers[first[n]]) for n in np.argsort(-sums)[:8] if sums[n] > least / 2]
    if (sweeps == 0).sum() >= 6:
        tried += _centers_of_chords(_thinned(loop)[:-1], loop.grain)
    found: list[Dwell] = []
    for dwell in (dwell_about(loop, center) for center in tried):
        if dwell.total >= least and all(abs(dwell.center - other.center) > 10 * NEAR for other in found):
            found.append(dwell)
    return sorted(found, key=lambda dwell: -dwell.total)


def _thinned(loop: Loop) -> Points:
    return np.append(loop.points[: -1 : math.ceil(len(loop.points) / _MOST_POINTS)], loop.points[0])


def _level_stretches(spokes: Points, grain: float) -> tuple[Floats, Floats]:
    """The radius and the angle of each, along a closed ring."""
    radii, steps = np.abs(spokes), np.abs(np.angle(spokes[1:] * spokes[:-1].conjugate()))
    is_level = (np.abs(np.diff(radii)) < 2 * grain) & (steps < _WIDEST_CHORD)
    found = []
    for run in _runs(is_level):
        # The run creeps on into the curves beside it, so only what is at its usual radius counts.
        usual = np.median(radii[run])
        kept = run[np.maximum(np.abs(radii[run] - usual), np.abs(radii[run + 1] - usual)) < grain]
        if len(kept) > 1 and steps[kept].sum() > _SHORTEST:
            found.append((usual, steps[kept].sum()))
    return np.array([radius for radius, _ in found]), np.array([span for _, span in found])


def _runs(flags: np.ndarray) -> list[Indices]:
    """The places of each unbroken series of two or more in a ring."""
    order = np.roll(np.arange(len(flags)), -int(flags.argmin()))
    bounds = np.flatnonzero(np.diff(np.concatenate([[0], flags[order], [0]]))).reshape(-1, 2)
    return [order[first:last] for first, last in bounds.tolist() if last > first + 1]


def _centers_of_chords(ring: Points, grain: float) -> list[complex]:
    """Circles through three points are tried, and those on which a long run of the others lies are fitted again."""
    count = len(ring)
    firsts = np.unique(np.linspace(0, count, 32, endpoint=False).astype(int))
    strides = np.unique([max(1, count // parts) for parts in (5, 10, 24)])
    middles = (firsts + strides[:, None]).ravel()
    a, b, c = (ring[(middles + side * np.repeat(strides, len(firsts))) % count] for side in (-1, 0, 1))
    is_bent = np.abs(cross(a - b, c - b)) > 1e-9
    u, v, b = (a - b)[is_bent], (c - b)[is_bent], b[is_bent]
    centers = b + 1j * (u * np.abs(v) ** 2 - v * np.abs(u) ** 2) / (2 * cross(u, v))
    spokes = ring - centers[:, None]
    is_on = np.abs(np.abs(spokes) - np.abs(b - centers)[:, None]) < 1.5 * grain
    steps = np.abs(np.angle(np.roll(spokes, -1, axis=1) * spokes.conjugate()))
    steps *= is_on & np.roll(is_on, -1, axis=1) & (steps < _WIDEST_CHORD)
    found: list[complex] = []
    for _ in range(3 if len(centers) else 0):
        best = int(steps.sum(axis=1).argmax())
        runs = _runs(steps[best] > 0)
        if not runs:
            break
        run = max(runs, key=lambda own: steps[best, own].sum())
        if len(run) >= 4 and (center := _true_center(ring, np.append(run, (run[-1] + 1) % count), grain)) is not None:
            found.append(center)
        steps[:, run] = 0
    return found


def _true_center(ring: Points, run: Indices, grain: float) -> complex | None:
    """None for the crest of a smooth curve, which only nears a circle.

    That leaves its circle as the fourth power of the distance, so sixteen times the tolerance doubles its length.
    """
    center, radius = circle_through(ring[run[len(run) // 5 : len(run) - len(run) // 5]])
    misses = np.abs(np.abs(ring - center) - radius)
    middle = run[len(run) // 2]
    tight, loose = (
        next((len(own) for own in _runs(misses < allowed) if middle in own), 0) for allowed in (grain, 16 * grain)
    )
    if tight < 0.68 * loose or not tight:
        return None
    return circle_through(ring[run[len(run) // 10 : len(run) - len(run) // 10]])[0]
