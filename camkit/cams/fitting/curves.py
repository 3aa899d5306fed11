"""A curve y(x) through points, and the other curves that they allow. Only these are ever differentiated."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from scipy.interpolate import PchipInterpolator, PPoly

from camcore.arrays import Floats, Indices
from camcore.geometry.segments import Arc, Curve, Local, Segment
from camkit.cams.fitting.choosing import Choice, choose_spline
from camkit.cams.fitting.doubt import Doubt
from camkit.cams.fitting.equations import DEGREE
from camkit.cams.fitting.noise import Noise, quantile
from camkit.cams.fitting.outliers import strays
from camkit.cams.fitting.splines import JUMP, Pin, Samples, Spline, scale_of

FINEST = 0.001  # mm; the tolerance for points without noise
FAINTEST = FINEST / 20  # the least noise that a fit allows for
SPREAD = 4.5  # standard deviations that all of some hundred points keep within
_BINS = 720, 5760  # of a turn, in each of which the points count as one; more if the first is too coarse
_DRAWS = 12
_GAP = 2.5  # times the usual distance between points
_SPANS_IN_A_STRETCH = 4  # so that the search for peaks sees every crest
_BLUR = np.array([1, 2, 3, 4, 3, 2, 1]) / 16

Graph = Callable[[Floats, int], Floats]  # from x and an order to that derivative of y
_Arrays = TypeVar("_Arrays", bound=tuple[Any, ...])


class Stretch(NamedTuple):
    """A part of the curve with no jump in it."""

    polynomials: Any  # a PPoly
    is_level: bool = False

    def segment(self, along: Callable[[Any, float, float, Floats], Local]) -> Segment:
        """As a piece of wall. `along` takes the polynomials, the two end angles and shares of the way between them."""
        start, end = float(self.polynomials.x[0]), float(self.polynomials.x[-1])
        if self.is_level:
            return Arc(0j, float(self.polynomials.c[-1, 0]), start, end - start)
        return Curve(partial(along, self.polynomials, start, end))


@dataclass(frozen=True, eq=False)
class Fit:
    stretches: Sequence[Stretch]
    curve: Graph
    kept: Indices  # the rows that are no outliers
    tolerance: float
    squares: float = 0.0  # the sum of those of their misses, mm²
    freedom: int = 0  # how many numbers were chosen to fit
    draws: Graph | None = None  # as other noise would have left it; it gives a row for each
    rivals: Sequence[Graph] = ()  # as other knots would
    unsure: Sequence[float] = ()  # where the bend changes so fast that it may jump
    is_guessed: bool = False  # the points are too few to show the moves between them

    @property
    def span(self) -> tuple[float, float]:
        return float(self.stretches[0].polynomials.x[0]), float(self.stretches[-1].polynomials.x[-1])

    @cached_property
    def grid(self) -> Floats:
        """Enough places to find its peaks, and those of its rivals."""
        knots = np.concatenate([stretch.polynomials.x for stretch in self.stretches])
        within = knots[:-1, None] + np.diff(knots)[:, None] * np.linspace(1e-6, 1 - 1e-6, 7)
        return np.append(within[np.diff(knots) > 1e-9], np.linspace(*self.span, 722)[1:-1])

    def doubt(self, form_of: Callable[[Graph, Floats], _Arrays]) -> Doubt[_Arrays]:
        """`form_of` gives a named tuple of arrays along the grid."""
        best = form_of(self.curve, self.grid)
        draws = [type(best)(*own) for own in zip(*form_of(self.draws, self.grid), strict=True)] if self.draws else []
        return Doubt(best, draws, [form_of(rival, self.grid) for rival in self.rivals])


def tolerance_for(noise: Noise) -> float:
    """That points keep within where their curve is level."""
    return max(FINEST, SPREAD * noise.least, noise.step)


def fit_curve(x: Floats, y: Floats, noise: Noise, given: float | None, pins: tuple[Pin, Pin] | None = None) -> Fit:
    """x rises, in radians. With no `pins` the curve closes after a turn. `given` is the user's own tolerance."""
    each = noise.each(x, y)
    tolerance = given or max(FINEST, SPREAD * float(each.max()))
    kept = np.arange(len(x))
    if noise.is_shape and not given:
        return _guessed(x, y, kept, tolerance, pins is None)
    if not noise.is_shape:
        kept = np.delete(kept, strays(x, y, np.maximum(each, (given or FINEST) / SPREAD), pins is None))
    x, y = x[kept], y[kept]
    each = np.full(len(x), given / SPREAD) if given else np.maximum(each[kept], FAINTEST)
    is_noisy, choice = bool(each.max() > FAINTEST), None
    for bins in _BINS:
        xs, ys, own = _binned(x, y, each * np.sqrt(_repeats(y, noise.step) * noise.shared), bins, is_noisy, pins)
        # Peaks lie between the dwells and the steepest places, whose noise may differ.
        scale = scale_of(xs, ys, float(quantile(own, 0.25) * np.sqrt(quantile(each, 0.9) / each.min())))
        choice = choose_spline(Samples(xs, ys, own, scale, _period(x, pins), pins), is_noisy)
        if not choice or len(xs) == len(x) or _keeps_to(choice.best, x, y, each):
            break
    if not choice or (not given and _misses_the_levels(choice.best, x, y, tolerance)):
        return _guessed(x, y, kept, tolerance, pins is None)
    misses = choice.best.curve(x) - y
    if not given:  # between coarse points, calm matters more than the last µm
        tolerance = max(tolerance, min(float(np.abs(misses).max()), 5 * FINEST) / 1.3)
    return _fitted(choice, kept, tolerance, float(misses @ misses))


def _repeats(y: Floats, step: float) -> Floats:
    """For each row, how many in a row share its value, up to a limit. Their rounding is one error, not many."""
    runs = np.cumsum(np.abs(np.diff(y, prepend=y[0])) >= step / 2)
    return np.minimum(np.bincount(runs)[runs], max(1.0, len(y) / 180))


def _period(x: Floats, pins: tuple[Pin, Pin] | None) -> float:
    return float(np.ptp(x)) + 1e-9 if pins else math.tau


def _binned(
    x: Floats, y: Floats, each: Floats, bins: int, is_noisy: bool, pins: tuple[Pin, Pin] | None
) -> tuple[Floats, Floats, Floats]:
    """Close points are averaged if they are noisy, and else thinned."""
    period = _period(x, pins)
    is_clustered = is_noisy and len(x) > 100 and quantile(np.diff(x), 0.25) < 0.3 * math.tau / bins
    if is_clustered or len(x) > 1.5 * bins * period / math.tau + 24:
        bins = max(round(bins * period / math.tau), 24)
        firsts = np.flatnonzero(np.diff(np.floor((x - x[0]) * bins / period + 1e-6), prepend=-1))
        if pins:  # the ends stay as they are
            firsts = np.union1d(firsts, [1, len(x) - 1])
        counts = np.diff(firsts, append=len(x))
        x, y, each = (np.add.reduceat(own, firsts) / counts if is_noisy else own[firsts] for own in (x, y, each))
        each = np.maximum(each / np.sqrt(counts), min(FAINTEST * 4, each.min())) if is_noisy else each
    return x, y, each


def _keeps_to(spline: Spline, x: Floats, y: Floats, each: Floats) -> bool:
    misses = np.abs(spline.curve(x) - y)
    return bool(np.all(misses <= np.maximum(1.3 * SPREAD * each, FINEST)))


def _misses_the_levels(spline: Spline, x: Floats, y: Floats, tolerance: float) -> bool:
    """Whether it swings past the points, or falls short of them, by more than a crest between two of them would."""
    size = float(np.ptp(y))
    between = x[:-1, None] + np.diff(x)[:, None] * np.array([0.25, 0.5, 0.75])
    is_close = np.diff(x) < _GAP * np.median(np.diff(x))  # where rows are missing, a whole nose may be
    fitted = spline.curve(np.append(x, between[is_close]))
    beyond = max(fitted.max() - y.max(), y.min() - fitted.min()) - tolerance
    is_jagged = quantile(np.abs(np.diff(y, 2)), 0.6) > 0.1 * size
    return bool(beyond > (0.005 if is_jagged else 0.04) * size or size - np.ptp(fitted) > 0.01 * size + 2 * tolerance)


def _fitted(choice: Choice, kept: Indices, tolerance: float, squares: float) -> Fit:
    best, samples = choice.best, choice.best.samples
    knots = np.array([*(knot.at for knot in best.knots), best.knots[0].at + samples.period])
    # Taylor's series from the middle of each span gives its polynomial from its start, on its own side of a break.
    back = -np.diff(knots) / 2
    middle = [best.curve(knots[:-1] - back, order) for order in range(DEGREE + 1)]
    terms = np.array([
        sum(middle[m] * back ** (m - n) / math.factorial(m - n) for m in range(n, DEGREE + 1)) / math.factorial(n)
        for n in range(DEGREE, -1, -1)
    ])  # fmt: skip
    is_level = [knot.dwell for knot in best.knots]
    terms[:-1, is_level] = 0
    cuts = [0]
    for n, knot in enumerate(best.knots[1:], 1):
        is_long = n - cuts[-1] >= _SPANS_IN_A_STRETCH or knots[n + 1] - knots[cuts[-1]] > math.tau / 6
        if knot.order <= JUMP or is_level[n] or is_level[n - 1] or is_long:
            cuts.append(n)
    stretches = [
        Stretch(PPoly(terms[:, first:last], knots[first : last + 1]), is_level[first])
        for first, last in pairwise([*cuts, len(best.knots)])
    ]
    blurred = _Blurred(best.curve, 2 * samples.scale.detail, (knots[0], knots[-1] - 1e-9) if samples.pins else None)
    rivals: list[Graph] = [blurred, *(rival.curve for rival in choice.rivals)]
    draws = best.likely_curves(_DRAWS)
    return Fit(stretches, best.curve, kept, tolerance, squares, best.freedom, draws, rivals, choice.unsure)


@dataclass(frozen=True)
class _Blurred:
    """The curve with its bend averaged over what the points cannot resolve. A crest that this flattens is unproved."""

    curve: Graph
    reach: float
    ends: tuple[float, float] | None

    def __call__(self, x: Floats, order: int) -> Floats:
        if order < 2:
            return self.curve(x, order)
        near = x[:, None] + self.reach * np.linspace(-0.75, 0.75, len(_BLUR))
        return self.curve(np.clip(near, *self.ends) if self.ends else near, order) @ _BLUR


def _guessed(x: Floats, y: Floats, kept: Indices, tolerance: float, is_closed: bool) -> Fit:
    """Through every point, and never past one: with Fritsch and Butland's slopes, and no bend at the points."""
    if is_closed:
        turns, rows = np.divmod(np.arange(-1, len(x) + 2), len(x))
        x, y = x[rows] + math.tau * turns, y[rows]
    slopes = PchipInterpolator(x, y)(x, 1)
    if is_closed:
        x, y, slopes = x[1:-1], y[1:-1], slopes[1:-1]
    widths, rises = np.diff(x), np.diff(y)
    # A quintic keeps between its ends only with slopes somewhat gentler than a cubic may have.
    secants = np.abs(rises / widths)
    most = 2 * np.minimum(np.append(secants, secants[0]), np.append(secants[-1], secants))
    slopes = np.clip(slopes, -most, most)
    ends = np.array([rises, slopes[:-1] * widths, slopes[1:] * widths])
    upper = np.array([[6, -3, -3], [-15, 8, 7], [10, -6, -4]]) @ ends / widths ** np.array([[5], [4], [3]])
    terms = np.vstack([upper, np.zeros(len(widths)), slopes[:-1], y[:-1]])
    cuts = range(0, len(widths), max(1, len(widths) // 100))
    stretches = [
        Stretch(PPoly(terms[:, first:last], x[first : last + 1]), not terms[:-1, first:last].any())
        for first, last in pairwise([*cuts, len(widths)])
    ]
    return Fit(stretches, PPoly(terms, x, extrapolate="periodic"), kept, tolerance, is_guessed=True)
