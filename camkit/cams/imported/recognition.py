"""Tells whether a shape is one that a few numbers make: a three-center cam, or a carrier of spliced arcs."""

import cmath
import math
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from camcore.arrays import Floats, Points, cross, runs_where
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from camkit.cams.carrier import MOST_STEPS
from camkit.cams.carrier.arc_moves import move_angle
from camkit.cams.followers.guides import Guide
from camkit.cams.three_center import Shape

_MOST_POINTS = 1500
_MOST_MOVES = 150  # that are looked for among points
_STEP = 1.5e-8  # of a value, over which a slope is taken
_ROUNDED = 0.05  # mm; an offset that leaves a three-center cam no corner
_BOUNDS = np.array([[1e-3, 1e-3, 0, -9], [np.inf, 3.14, np.inf, 9]])  # of a three-center cam's values


class ThreeCenterMatch(NamedTuple):
    shape: Shape
    turn: float  # by which its cam must be turned ccw to lie on the points


class TrackMatch(NamedTuple):
    name: str
    base_radius: float
    levels: Sequence[float]
    arc_radius: float


class CarrierMatch(NamedTuple):
    tracks: Sequence[TrackMatch]
    turn: float  # by which its cam must be turned ccw to lie on the shape


def three_center(
    points: Points, tolerance: float, sense: int, near: ThreeCenterMatch | None = None
) -> ThreeCenterMatch | None:
    """`near` is the match of nearly the same points, if there is one."""
    points = points[:: max(1, len(points) // _MOST_POINTS)]
    if np.ptp(np.abs(points)) < 20 * tolerance:
        return None
    values = None
    if near:
        shape, way = near.shape, math.remainder(near.turn - math.pi / 2 + sense * near.shape.dwell / 2, math.tau)
        values = _settled(np.array([shape.stroke, shape.dwell, shape.low, way]), points)
    if values is None and (values := _searched(points)) is None:
        return None
    if np.abs(_misses(values[None], points)).max() > tolerance:
        return None
    found = _shape(*values[:3].tolist())
    turn = math.remainder(values[3] + math.pi / 2 - sense * found.dwell / 2, math.tau)
    return ThreeCenterMatch(Shape(found.stroke, found.dwell, found.offset if found.offset > 1e-3 else 0.0), turn)


def _searched(points: Points) -> Floats | None:
    """The values of the three-center cam that fits best, from the best of some dwells. None if all are far off."""
    radii, angles = np.abs(points), np.angle(points)
    way = float(np.angle((points * np.gradient(np.unwrap(angles))).sum()))
    stroke, low = float(np.ptp(radii)), float(radii.min()) + 1e-9
    starts = np.array([(stroke, math.radians(dwell), low, way) for dwell in range(10, 180, 10)])
    misses = _misses(starts, points)
    best = (misses**2).sum(axis=1).argmin()
    if np.abs(misses[best]).max() > 0.2 * stroke:
        return None
    if (values := _settled(starts[best], points)) is not None:
        return values
    return least_squares(
        lambda own: _misses(own[None], points)[0],
        starts[best],
        lambda own: _with_slopes(own, points)[1],
        _BOUNDS,
        x_scale=[1, 0.1, 1, 0.1],
    ).x


def _settled(values: Floats, points: Points) -> Floats | None:
    """By Gauss and Newton's plain steps, which take a third of scipy's time. None near a bound or a corner."""
    for _ in range(8):
        misses, slopes = _with_slopes(values, points)
        step = np.linalg.lstsq(slopes.T @ slopes, misses @ slopes)[0]
        values = values - step
        if (values.clip(*_BOUNDS) != values).any() or _shape(*values[:3].tolist()).offset < _ROUNDED:
            break
        if np.abs(step).max() < 1e-6:
            return values
    return None


def _with_slopes(values: Floats, points: Points) -> tuple[Floats, Floats]:
    """The misses, and their forward differences by each value."""
    steps = _STEP * np.maximum(np.abs(values), 1)
    misses = _misses(values + np.eye(5, 4, -1) * steps, points)
    return misses[0], (misses[1:] - misses[0]).T / steps


def _shape(stroke: float, dwell: float, low: float) -> Shape:
    return Shape(stroke, dwell, max(low - Shape(stroke, dwell).low, 0.0))


def _misses(trials: Floats, points: Points) -> Floats:
    """Of the points, for each trial: a stroke, a dwell, a low radius, and the direction of the high dwell's middle.

    A point outside a convex shape is as far from it as its greatest reach past any tangent. The cam is symmetric, so
    the points are turned and folded into the half where y > 0. That has half of each dwell, a nose and a flank.
    """
    arcs = []
    for stroke, dwell, low, _ in trials.tolist():
        shape, corner = _shape(stroke, dwell, low), cmath.rect(1, dwell / 2)
        of_dwell, of_move = cmath.rect(1, dwell / 4), cmath.rect(1, (math.pi - dwell) / 4)
        # Each has its centre, its radius, the direction of its middle, and half its sweep as a direction.
        arcs.append([
            (0, shape.high, of_dwell, of_dwell),
            (shape.side * corner, shape.nose, corner * of_move, of_move),
            (shape.side / corner, shape.flank, 1j * of_move, of_move),
            (0, shape.low, -1 / of_dwell, of_dwell),
        ])  # fmt: skip
    centers, sizes, middles, halves = np.array(arcs).T[..., None]
    folded = points * np.exp(-1j * trials[:, 3:])
    folded.imag = np.abs(folded.imag)
    spokes = (folded - centers) * middles.conj()
    along, lengths = spokes.real, np.abs(spokes)
    at_an_end = along * halves.real + np.abs(spokes.imag) * halves.imag
    return (np.where(along < lengths * halves.real, at_an_end, lengths) - sizes.real).max(axis=0)


class Moves(NamedTuple):
    """Those of a pitch curve, in ccw order: each from one radius to the next, from a polar angle."""

    radii: Floats
    angles: Floats
    arc_radius: float


def moves_of_arcs(path: Contour, tolerance: float) -> Moves | None:
    arcs = [edge for edge in path.edges if isinstance(edge, Arc) and edge.length > 10 * tolerance]
    dwells = [n for n, arc in enumerate(arcs) if abs(arc.center) < tolerance]
    if not dwells or path.is_smooth or any(not isinstance(edge, Arc) for edge in path.edges):
        return None
    runs = [
        list(run)
        for _, run in groupby(arcs[dwells[0] :] + arcs[: dwells[0]], key=lambda arc: abs(arc.center) < tolerance)
    ]
    moving = [arc for run in runs[1::2] for arc in run]
    sizes = [arc.radius for arc in moving]
    if not moving or any(len(run) % 2 for run in runs[1::2]) or np.ptp(sizes) > max(10 * tolerance, 0.02 * sizes[0]):
        return None
    if any(first.turn == second.turn for first, second in zip(moving[::2], moving[1::2], strict=True)):
        return None  # a move is an S; these are the two lips of a notch
    size = float(np.median(sizes))
    return Moves(np.array([abs(arc.start) for arc in moving[::2]]), np.angle([arc.center for arc in moving[::2]]), size)


def moves_of_points(points: Points, half_width: float, tolerance: float) -> Moves | None:
    """Of a groove's inner wall, or an edge. The levels are where the radius stands still."""
    radii, angles = np.abs(points), np.unwrap(np.angle(points))
    still = np.ptp([np.roll(radii, n) for n in (-1, 0, 1)], axis=0) < tolerance
    if still.all() or not still.any():
        return None
    shift = int(still.argmin())
    radii, still, angles = np.roll(radii, -shift), np.roll(still, -shift), np.unwrap(np.roll(angles, -shift))
    levels: list[tuple[float, int, int]] = []
    for first, last in runs_where(still).tolist():
        same = levels and abs(radii[first:last].mean() - levels[-1][0]) < 3 * tolerance
        first = levels.pop()[1] if same else first
        levels.append((float(np.median(radii[first:last])), first, last - 1))
    if len(levels) > 2 and abs(levels[0][0] - levels[-1][0]) < 3 * tolerance:
        levels[0] = (levels[0][0], levels.pop()[1] - len(radii), levels[0][2])
    if not 2 <= len(levels) <= _MOST_MOVES:
        return None
    wrapped = np.concatenate([angles - math.tau, angles, angles + math.tau])
    heights, begins, ends = np.array(levels).T
    begins, ends = wrapped[begins.astype(int) + len(radii)], wrapped[ends.astype(int) + len(radii)]
    middles, count = (ends + np.append(begins[1:], begins[0] + math.tau)) / 2, len(levels)
    rows = slice(None, None, max(1, len(radii) // (40 * count)))
    wall = (radii * np.exp(1j * angles))[rows]
    dwells = (begins + ends) / 2
    owner = (np.searchsorted(dwells, (angles[rows] - dwells[0]) % math.tau + dwells[0]) - 1) % count

    def moves(values: Floats) -> Moves:
        """The values are the levels, the polar angle of each move's middle, and the arcs' radius."""
        start = values[:count]
        return Moves(start, values[count:-1] - move_angle(start, np.roll(start, -1), values[-1]) / 2, values[-1])

    def misses(values: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(_distances(moves(values), wall, owner) - half_width, nan=1e3)

    least = max(0.9 * half_width, 0.55 * np.abs(heights - np.roll(heights, -1)).max())
    starts = [np.array([*(heights + half_width), *middles, least * factor]) for factor in (1.1, 1.5, 2, 3, 5, 9)]
    start = min(starts, key=lambda values: float((misses(values) ** 2).sum()))
    pattern = np.zeros((len(wall), len(start)), bool)
    for column in (owner, (owner + 1) % count, owner + count, -1):
        pattern[np.arange(len(wall)), column] = True
    result = least_squares(
        misses, start, jac_sparsity=pattern, x_scale="jac", max_nfev=40, tr_options={"atol": 1e-12, "btol": 1e-12}
    )
    return moves(result.x) if np.abs(result.fun).max() <= tolerance else None


def _distances(moves: Moves, points: Points, owner: Any) -> Floats:
    """From each point to the pitch curve round the move that owns it."""
    low, high, size = moves.radii[owner], np.roll(moves.radii, -1)[owner], moves.arc_radius
    up, turn = np.sign(high - low), np.exp(1j * move_angle(low, high, size))
    points = points * np.exp(-1j * moves.angles[owner])
    first, second = low + up * size, (high - up * size) * turn
    middle = (first + second) / 2
    found = [np.where(points.imag < 0, np.abs(np.abs(points) - low), np.abs(points - low))]
    found.append(np.where(cross(turn, points) > 0, np.abs(np.abs(points) - high), np.abs(points - high * turn)))
    for center, end in ((first, low), (second, high * turn)):
        spoke, way = points - center, np.sign(cross(end - center, middle - center))
        within = (way * cross(end - center, spoke) >= 0) & (way * cross(spoke, middle - center) >= 0)
        found.append(np.where(within, np.abs(np.abs(spoke) - size), np.abs(points - middle)))
    return np.min(found, axis=0)


class _Timed(NamedTuple):
    """A track's moves as its roller meets them."""

    starts: Floats  # cam angles
    before: Floats  # radii
    after: Floats


def carrier(tracks: Mapping[str, tuple[Moves, Guide]], sense: int, slack: float) -> CarrierMatch | None:
    """The fewest steps on which every move starts within `slack`, in mm, of its time."""
    timed, longest = {}, 0.0
    for name, ((radii, angles, size), guide) in tracks.items():
        lasting = move_angle(radii, np.roll(radii, -1), size)
        before, after = radii, np.roll(radii, -1)
        if sense > 0:  # the roller meets each move at its ccw end
            before, after, angles = after, before, angles + lasting
        timed[name] = _Timed(sense * (np.angle(guide.on_circle(before)) - angles), before, after)
        longest = max(longest, float(lasting.max()))
    every = np.concatenate([moves.starts for moves in timed.values()])
    slack /= min(float(moves.radii.min()) for moves, _ in tracks.values())
    fewest, most = max(len(moves.starts) for moves in timed.values()), min(MOST_STEPS, int(1.2 * math.tau / longest))
    for steps in range(fewest, most + 1):
        phases = np.exp(1j * steps * every)
        if np.abs(np.angle(phases / phases.mean())).max() < steps * slack:
            lead = float(np.angle(phases.mean())) / steps
            found = [
                TrackMatch(name, float(moves.before.min()), _levels(moves, lead, steps), tracks[name][0].arc_radius)
                for name, moves in timed.items()
            ]
            return CarrierMatch(found, -sense * lead)
    return None


def _levels(moves: _Timed, lead: float, steps: int) -> list[float]:
    """Each step starts at the level where the last move before it ended."""
    moving = np.round((moves.starts - lead) / math.tau * steps).astype(int) % steps
    order = np.argsort(moving)
    return (moves.after[order][np.searchsorted(moving[order], np.arange(steps)) - 1] - moves.before.min()).tolist()
