"""Linkages to start from, by the classical closed forms. What a form leaves free is drawn at random.

Each function gives rows for a `Brief`. They meet their own task as nearly as the form can, and may break any limit.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from camcore.arrays import Floats, Points, as_xy, cross, dot
from linkages.synthesis.bars import Column
from linkages.synthesis.brief import Brief
from linkages.synthesis.descent import descend
from linkages.synthesis.requirements import Function, Guidance, Stroke

_DYADS = 300
_DRAWN = 6000  # linkages of each construction
_PATHS = 40_000  # a path has no closed form, so more are drawn


def constructions(brief: Brief, random: Generator) -> Iterator[Floats]:
    if guidance := brief.guidance:
        if guidance.directions is not None:
            yield _through_poses(brief, guidance, random)
        yield _along_path(brief, guidance, _any_shapes(brief, random), random)
    shapes = [_of_stroke(brief, brief.stroke, random)] if brief.stroke else []
    shapes += [_of_function(brief, brief.function, random)] if brief.function else []
    for own in shapes:
        yield _along_path(brief, guidance, own, random) if guidance else _at_home(brief, own)


def _rows(o: Any, second: Any, crank: Any, coupler: Any, rocker: Any, phase: Any, branch: Any) -> Floats:
    """`second` is Q; or the guide's direction, plus i times its offset."""
    columns = np.real(o), np.imag(o), np.real(second), np.imag(second), crank, coupler, rocker, phase, 0, 0, 0, branch
    return np.column_stack(np.broadcast_arrays(*columns)).astype(float)


def _solved(terms: list[Any], wanted: Any) -> Any:
    """The factors by which the terms add up to what is wanted, along the last axis, in the sense of least squares."""
    matrix = np.stack(np.broadcast_arrays(*terms, wanted)[:-1], axis=-2)
    normal = matrix.conj() @ np.swapaxes(matrix, -1, -2) + 1e-11 * np.eye(len(terms))
    wanted = np.broadcast_to(wanted, matrix[..., 0, :].shape)
    return np.moveaxis(np.linalg.solve(normal, matrix.conj() @ wanted[..., None]), -2, 0)


def _log_uniform(random: Generator, low: float, high: float, count: int) -> Floats:
    return np.exp(random.uniform(math.log(low), math.log(high), count))


def _signs(random: Generator, count: int) -> Floats:
    return random.choice([-1.0, 1.0], count)


def _through_poses(brief: Brief, poses: Guidance, random: Generator) -> Floats:
    """Burmester's theory: a crank or a rocker ends at a point of the body whose positions lie on a circle, and a
    slider at one whose positions lie on a line. Any two such points make a linkage."""
    assert poses.directions is not None
    turns = np.exp(1j * poses.directions)
    low, high = brief.region
    pivots, pins = _circle_points(poses, (low, high) if brief.shaft is None else (brief.shaft, brief.shaft), random)
    picks = random.integers(len(pivots), size=_DRAWN)
    o, pin = pivots[picks], pins[picks]
    pivots, pins = _line_points(poses, brief, random) if brief.slides else _circle_points(poses, brief.region, random)
    picks = random.integers(len(pivots), size=_DRAWN)
    second, far_pin = pivots[picks], pins[picks]

    a, b = (poses.points + turns * own[:, None] for own in (pin, far_pin))
    crank, coupler = np.abs(a - o[:, None]).mean(axis=1), np.abs(far_pin - pin)
    if brief.slides:
        guide = np.where(dot(second, b[:, 0] - a[:, 0]) < 0, -second, second)
        rows = _rows(o, np.angle(guide) + 1j * cross(guide, b.mean(axis=1) - o), crank, coupler, 0, 0, 1)
    else:
        branch = np.where(cross(second - a[:, 0], b[:, 0] - a[:, 0]) < 0, -1, 1)
        rows = _rows(o, second, crank, coupler, np.abs(b - second[:, None]).mean(axis=1), 0, branch)
    way = np.exp(1j * np.angle(far_pin - pin))
    rows[:, [Column.TRACER_X, Column.TRACER_Y]], rows[:, Column.TWIST] = as_xy(-pin / way), -np.angle(way)
    cranked = np.angle(a - o[:, None])
    if poses.angles is not None:
        rows[:, Column.PHASE] = np.angle(np.exp(1j * (cranked - brief.sense * poses.angles)).sum(axis=1))
        return rows
    steps = np.diff(brief.sense * cranked) % math.tau
    return np.hstack([rows, np.cumsum(np.hstack([brief.sense * cranked[:, :1], steps]), axis=1)])


def _circle_points(poses: Guidance, region: tuple[complex, complex], random: Generator) -> tuple[Points, Points]:
    """Fixed pivots in the region, and for each its pin in the body's own frame.

    Seen from the body, the pivot takes one place for each pose, and the pin is the centre of the circle through them.
    Up to three poses that is exact for any pivot. For four it is so on a curve, and for five at up to four points;
    half of the pivots are moved there.
    """
    assert poses.directions is not None
    low, high = as_xy(np.array(region))
    pivots, turns = random.uniform(low, high, (_DYADS, 2)), np.exp(1j * poses.directions)

    def fitted(rows: Floats, near: Any = 0) -> tuple[Points, Floats]:
        seen = (rows[..., :1] + 1j * rows[..., 1:] - poses.points) / turns - near
        spread, squares = seen - seen.mean(axis=-1, keepdims=True), dot(seen, seen)
        x, y = _solved([2 * spread.real, 2 * spread.imag], squares - squares.mean(axis=-1, keepdims=True))
        radii = np.abs(seen - (x + 1j * y))
        return (near + x + 1j * y)[..., 0], radii - radii.mean(axis=-1, keepdims=True)

    if len(poses.points) > 3 and (low < high).any():
        pivots[::2] = descend(lambda rows: fitted(rows)[1], pivots[::2], low, high, 25)
    # Two poses leave the pin anywhere on a line, and it is then the nearest to this.
    near = random.normal(0, 0.3, (_DYADS, 2)) @ np.array([[1], [1j]])
    return pivots @ np.array([1, 1j]), fitted(pivots, near)[0]


def _line_points(poses: Guidance, brief: Brief, random: Generator) -> tuple[Points, Points]:
    """Directions of a guide, and for each the point of the body that strays least across it."""
    assert poses.directions is not None
    angles = random.uniform(0, math.pi, (_DYADS, 1)) if brief.guide is None else np.full((_DYADS, 1), brief.guide)
    turns = np.exp(1j * poses.directions)

    def fitted(rows: Floats, near: Any = 0) -> tuple[Points, Floats]:
        guide = np.exp(1j * rows)
        across = [cross(guide, own) for own in (turns, 1j * turns, poses.points + turns * near)]
        first, second, own = (values - values.mean(axis=-1, keepdims=True) for values in across)
        x, y = _solved([first, second], -own)
        return (near + x + 1j * y)[..., 0], own + x * first + y * second

    if len(poses.points) > 3 and brief.guide is None:
        angles[::2] = descend(lambda rows: fitted(rows)[1], angles[::2], np.array([-9.0]), np.array([9.0]), 15)
    near = random.normal(0, 0.3, (_DYADS, 2)) @ np.array([[1], [1j]])
    return np.exp(1j * angles[:, 0]), fitted(angles, near)[0]


def _any_shapes(brief: Brief, random: Generator) -> Floats:
    """Linkages whose crank goes round, with O at the origin and Q or the guide along +X."""
    count, most = _PATHS, math.sin(brief.pressure)
    phase = random.uniform(0, math.tau, count)
    if brief.slides:
        coupler = _log_uniform(random, 1 / most, 10, count)
        return _rows(0, 1j * random.uniform(-1, 1, count) * (most * coupler - 1), 1, coupler, 0, phase, 1)
    # A fifth are drag links, whose frame is the shortest. The extremes of the transmission angle give the other two.
    frame = np.where(random.random(count) < 0.2, random.uniform(0.15, 0.8, count), _log_uniform(random, 1.3, 9, count))
    far, near = np.sort(random.uniform(-most, most, (2, count)), axis=0)
    product = 2 * frame / (near - far)
    squares = (frame + 1) ** 2 + 2 * product * far
    total, apart = np.sqrt(squares + 2 * product), np.sqrt(squares - 2 * product) * _signs(random, count)
    rows = _rows(0, frame, 1, (total + apart) / 2, (total - apart) / 2, phase, _signs(random, count))
    return rows[np.isfinite(rows).all(axis=1)]


def _along_path(brief: Brief, path: Guidance, shapes: Floats, random: Generator) -> Floats:
    """With a shape and a timing, a traced point is at O + z·A + t·way, where z turns and scales the shape.

    That is linear in O, z and t, so they need no search.
    """
    count, bars = len(shapes), brief.bars(shapes)
    if path.angles is None:
        # Between even steps and steps in proportion to the chords, with any part of the turn left for the way back.
        chords = np.abs(np.diff(path.points, append=path.points[0])) + 0.02 * path.size
        steps = chords ** random.uniform(0, 1.2, (count, 1)) * np.exp(random.normal(0, 0.2, (count, len(chords))))
        steps[:, -1] *= np.where(random.random(count) < 0.5, 1, _log_uniform(random, 0.5, 8, count))
        shares = (np.cumsum(steps, axis=1) - steps) / steps.sum(axis=1, keepdims=True)
        angles = math.tau * (shares + random.random((count, 1)))
    else:
        angles = path.angles
    a, _, way = bars.at(brief.sense * angles)
    if brief.shaft is None:
        o, z, t = _solved([1 + 0 * a, a, way], path.points)[..., 0]
    else:
        o, (z, t) = brief.shaft, _solved([a, way], path.points - brief.shaft)[..., 0]
    rows = _placed(brief, shapes, o, z)
    rows[:, [Column.TRACER_X, Column.TRACER_Y]] = as_xy(t * np.exp(-1j * np.angle(z)))
    if path.directions is not None:
        rows[:, Column.TWIST] = np.angle((np.exp(1j * path.directions) / way).sum(axis=1) / z)
    if path.angles is not None:
        return rows
    if not brief.function:  # which is all that the phase would matter to
        angles, rows[:, Column.PHASE] = angles + brief.sense * rows[:, Column.PHASE, None], 0
    return np.hstack([rows, angles])


def _placed(brief: Brief, shapes: Floats, o: Any, z: Any) -> Floats:
    """Shapes turned and scaled by z, and moved to O."""
    _, _, x, y, crank, coupler, rocker, phase = shapes.T[: Column.PHASE + 1]
    second = x + np.angle(z) + 1j * y * np.abs(z) if brief.slides else o + z * (x + 1j * y)
    scale = np.abs(z)
    return _rows(
        o, second, scale * crank, scale * coupler, scale * rocker, phase + np.angle(z), shapes[:, Column.BRANCH]
    )


def _at_home(brief: Brief, shapes: Floats) -> Floats:
    """Where the task leaves a linkage free to stand anywhere; and a four-bar, to be of any size."""
    o, q = brief.homes
    if brief.slides:
        return _placed(brief, shapes, o, np.exp(1j * (brief.guide or 0)))
    longest = shapes[:, Column.CRANK : Column.ROCKER + 1].max(axis=1)
    scale = np.minimum(abs(q - o) / shapes[:, Column.Q_X], brief.lengths[1] / longest)
    scale = brief.rocker / shapes[:, Column.ROCKER] if brief.rocker else scale
    return _placed(brief, shapes, o, scale * (q - o) / abs(q - o))


def _of_stroke(brief: Brief, stroke: Stroke, random: Generator) -> Floats:
    """B's two dead centres lie at coupler ± crank from O, and O sees them under an angle that the time ratio gives."""
    ratio = stroke.time_ratio or random.uniform(1, 1.2, _DRAWN)
    lead = math.pi * (ratio - 1) / (ratio + 1) * _signs(random, _DRAWN)
    coupler = _log_uniform(random, 1.1, 15, _DRAWN)
    far, near = coupler + 1, (coupler - 1) * np.exp(1j * lead)
    chord = far - near
    if brief.slides:
        scale = stroke.size / np.abs(chord)
        return _rows(0, 1j * scale * cross(chord, far) / np.abs(chord), scale, scale * coupler, 0, 0, 1)
    q = (far + near) / 2 + 0.5j * _signs(random, _DRAWN) * chord / math.tan(stroke.size / 2)
    return _rows(0, np.abs(q), 1, coupler, np.abs(far - q), 0, 1)


def _of_function(brief: Brief, function: Function, random: Generator) -> Floats:
    """Freudenstein's equation is linear in three ratios of the lengths, once the zeros of both angles are chosen.

    With crank a, coupler b, rocker c and a frame of 1, at crank angle φ and rocker angle ψ,
        cos(φ − ψ) = cos ψ / a − cos φ / c + (a² − b² + c² + 1) / 2ac.
    A slider at x, on a guide with offset e, has likewise
        x² = 2a·x cos φ + 2ae·sin φ + (b² − a² − e²).
    """
    phase = random.uniform(0, math.tau, (_DRAWN, 1))
    cranked = phase + brief.sense * function.angles
    if brief.slides:
        # Its travel may count toward the crank, unless the brief says which way it lies.
        branch = _signs(random, _DRAWN) if brief.guide is None else np.ones(_DRAWN)
        middle = branch * function.size * (0.5 + _log_uniform(random, 0.2, 10, _DRAWN))
        x = function.values - (function.values.min() + function.values.max()) / 2 + middle[:, None]
        first, second, third = _solved([2 * x * np.cos(cranked), 2 * np.sin(cranked), 1], x * x)[..., 0]
        offset = second / first
        rows = _rows(0, 1j * offset, first, np.sqrt(third + first**2 + offset**2), 0, phase[:, 0], branch)
        return rows[np.isfinite(rows).all(axis=1) & (first > 0)]
    rocked = random.uniform(0, math.tau, (_DRAWN, 1)) + function.values
    first, second, third = _solved([np.cos(rocked), -np.cos(cranked), 1], np.cos(cranked - rocked))[..., 0]
    crank, rocker = 1 / first, 1 / second
    a, b = crank * np.exp(1j * cranked[:, 0]), 1 + rocker * np.exp(1j * rocked[:, 0])
    coupler = np.sqrt(crank**2 + rocker**2 + 1 - 2 * crank * rocker * third)
    rows = _rows(0, 1, crank, coupler, rocker, phase[:, 0], np.where(cross(1 - a, b - a) < 0, -1, 1))
    return rows[np.isfinite(rows).all(axis=1) & (crank > 0) & (rocker > 0)]
