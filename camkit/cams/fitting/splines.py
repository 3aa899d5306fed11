"""The periodic quintic spline on given knots that fits points best.

It is the least-squares one, with a mild penalty on its third and fourth derivatives. That leaves alone all that the
points can show, and keeps the curve calm where they show nothing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg.lapack import dpbtrf, dpbtrs, dtbtrs

from camcore.arrays import Floats, Indices, gauss_rule

DEGREE = 5
# The lowest derivative that may step at a knot.
END, CORNER, JUMP, JERK_STEP, SMOOTH = 0, 1, 2, 3, 5

_TERMS = np.arange(DEGREE + 1)
_BAND = 2 * DEGREE + 1
_STIFF = 300  # times the usual penalty on the fourth derivative, in a ramp
_PINNED = 1e10  # times a point's weight
_PROBES = (1 - np.cos((_TERMS + 0.5) * math.pi / len(_TERMS))) / 2  # along a span, whose values there fix its quintic


def _squared_derivative(order: int) -> Floats:
    """The matrix R for which |R·values|² is the integral of that derivative squared, over a span of width 1."""
    nodes, weights = gauss_rule(DEGREE + 1 - order)
    powers = np.array([math.perm(n, order) * nodes ** max(n - order, 0) for n in _TERMS.tolist()]).T
    return np.sqrt(weights)[:, None] * powers @ np.linalg.inv(np.vander(_PROBES, increasing=True))


_ROUGHNESS = {order: _squared_derivative(order) for order in (3, 4)}


class Knot(NamedTuple):
    at: float
    order: int = SMOOTH
    dwell: bool = False  # the curve is level from here to the next knot
    ramp: bool = False  # its bend changes steadily from here to the next knot
    number: int = -1  # by which a break is known while it moves


class Pin(NamedTuple):
    """Where an open curve must end."""

    value: float
    slope: float | None = None


class Scale(NamedTuple):
    bend: float  # about the greatest second derivative
    detail: float  # the shortest stretch of x over which the points can show that change


class Samples(NamedTuple):
    """In rising x, within one period. An open curve is a periodic one with an `END` knot at its first point."""

    x: Floats
    y: Floats
    noise: Floats  # the standard deviation of each y
    scale: Scale
    period: float = math.tau
    pins: tuple[Pin, Pin] | None = None

    def rows(self, rows: Any) -> "Samples":
        return self._replace(x=self.x[rows], y=self.y[rows], noise=self.noise[rows])

    def around(self, rows: Indices) -> "Samples":
        """Those rows, counted on past either end of the period."""
        turns, own = np.divmod(rows, len(self.x))
        return Samples(self.x[own] + turns * self.period, self.y[own], self.noise[own], self.scale, self.period)

    def spacing_at(self, x: float) -> float:
        return float(np.ptp(self.around(self.row_at(x) + np.array([-1, 0])).x))

    def row_at(self, x: Any) -> Any:
        """The first that is not before x, counted likewise."""
        turns, own = np.divmod(x - self.x[0], self.period)
        return np.searchsorted(self.x - self.x[0], own) + np.asarray(turns, int) * len(self.x)


@dataclass(frozen=True, eq=False)
class Spline:
    samples: Samples
    knots: Sequence[Knot]
    vector: Floats  # the knots, each as often as its order asks, and continued past both ends
    columns: Indices  # for each B-spline, its place among the unknowns; those under one dwell share theirs
    unknowns: Floats
    factor: Floats  # the banded Cholesky factor of the normal equations
    misses: Floats  # of each point, in its standard deviations
    misfit: float  # their χ², with the penalty

    @property
    def freedom(self) -> int:
        """How many numbers were chosen to fit, the places of its breaks among them."""
        return len(self.unknowns) + sum(END < knot.order < SMOOTH for knot in self.knots)

    def break_numbered(self, number: int) -> Knot:
        return next(knot for knot in self.knots if knot.number == number)

    def beside(self, knot: Knot, order: int) -> Floats:
        """That derivative just before the knot, and just after."""
        return self.curve(knot.at + np.array([-1e-9, 1e-9]), order)

    @cached_property
    def curve(self) -> Any:
        return self._curve(self.unknowns)

    def _curve(self, unknowns: Floats) -> Any:
        return BSpline.construct_fast(self.vector, unknowns[self.columns], DEGREE, "periodic")

    def likely_curves(self, count: int) -> list[Any]:
        """Those that the same knots would give if the points were measured again. They are the same each time."""
        chance = np.random.default_rng(0).standard_normal((len(self.unknowns), count))
        shifts = dtbtrs(self.factor, chance, uplo="L", trans="T")[0]
        return [self._curve(self.unknowns + shift) for shift in shifts.T]


def fit_spline(samples: Samples, knots: Sequence[Knot]) -> Spline | None:
    """The knots rise, and lie within one period. None if the points are too few to fix such a spline."""
    repeats = [DEGREE + 1 - knot.order for knot in knots]
    own, period = np.repeat([knot.at for knot in knots], repeats), samples.period
    count = len(own)
    if count <= DEGREE:
        return None
    vector = np.concatenate([own[-DEGREE:] - period, own, own[: DEGREE + 1] + period])
    firsts = np.cumsum(repeats) - 1
    columns = _columns(knots, firsts, count)
    size = int(columns.max()) + 1

    starts = np.array([knot.at for knot in knots])
    widths = np.diff(starts, append=own[0] + period)
    if widths.min() < 1e-3 * samples.scale.detail:
        return None
    x = np.minimum((samples.x - own[0]) % period + own[0], np.nextafter(own[0] + period, -np.inf))
    probes = starts[:, None] + widths[:, None] * _PROBES
    values = BSpline.design_matrix(np.append(x, probes), vector, DEGREE, extrapolate=True).data.reshape(-1, DEGREE + 1)
    basis = values[: len(x)] / samples.noise[:, None]
    rough = _roughness(values[len(x) :].reshape(len(knots), DEGREE + 1, DEGREE + 1), widths, samples.scale)
    rough[[knot.ramp for knot in knots], -len(_ROUGHNESS[4]) :] *= _STIFF
    level = float(samples.y[0])  # taken off, to keep the digits that matter
    wanted = (samples.y - level) / samples.noise

    # Points in one span share their six B-splines, so each span adds one block to the normal equations.
    spans = np.searchsorted(starts, x, "right") - 1
    groups = np.flatnonzero(np.diff(spans, prepend=-1))
    places, blocks = columns[firsts[:, None] + _TERMS], rough.mT @ rough
    np.add.at(blocks, spans[groups], np.add.reduceat(basis[:, :, None] * basis[:, None, :], groups))
    below = places[:, :, None] - places[:, None, :]
    cells = (below * size + places[:, None, :])[below >= 0]
    band = np.bincount(cells, blocks[below >= 0], _BAND * size).reshape(_BAND, size)
    sums = np.bincount(places[spans].ravel(), (basis * wanted[:, None]).ravel(), size)
    for place, value in _pinned(samples, knots, count):
        weight = _PINNED / float(samples.noise.min()) ** 2
        band[0, columns[place]] += weight
        sums[columns[place]] += weight * (value - level)

    factor, failed = dpbtrf(band, lower=1)
    if failed:
        return None
    unknowns = dpbtrs(factor, sums, lower=1)[0]
    misses = wanted - np.einsum("ij,ij->i", basis, unknowns[places][spans])
    misfit = float(misses @ misses + ((rough @ unknowns[places][..., None]) ** 2).sum())
    return Spline(samples, knots, vector, columns, unknowns + level, factor, misses, misfit)


def _roughness(probed: Floats, widths: Floats, scale: Scale) -> Floats:
    """For each span, the rows whose squares sum to the penalty. It is 1 for changing the bend within the detail."""
    bend, detail = scale
    return np.concatenate(
        [
            matrix @ probed * ((detail / widths) ** (order - 0.5) / (bend * detail**2))[:, None, None]
            for order, matrix in _ROUGHNESS.items()
        ],
        axis=1,
    )


def scale_of(x: Floats, y: Floats, noise: float) -> Scale:
    """From second differences over the fewest points that stand clear of the noise."""
    spacing, stride = float(np.median(np.diff(x))), 1
    while True:
        slopes = (y[stride:] - y[:-stride]) / (x[stride:] - x[:-stride])
        bends = np.abs(slopes[stride:] - slopes[:-stride]) / ((x[2 * stride :] - x[: -2 * stride]) / 2)
        bend, of_noise = float(np.quantile(bends, 0.97)), math.sqrt(6) * noise / (stride * spacing) ** 2
        if bend > 10 * of_noise or 16 * stride > len(x):
            break
        stride *= 2
    bend = max(bend, of_noise, 8 * float(np.ptp(y)) / float(np.ptp(x)) ** 2)
    # Averaged over a stretch w, noise leaves the bend in doubt by about noise·√(spacing/w) / w².
    return Scale(bend, max(0.7 * spacing, 5 * ((noise / bend) ** 2 * spacing) ** 0.2))


def _columns(knots: Sequence[Knot], spans: Indices, count: int) -> Indices:
    """`spans` holds the first B-spline of the span after each knot."""
    is_new = np.ones(count, bool)
    for knot, first in zip(knots, spans.tolist(), strict=True):
        if knot.dwell:
            is_new[(first + _TERMS[1:]) % count] = False
    size = max(int(is_new.sum()), 1)
    numbers = (np.cumsum(is_new) - 1) % size
    # Taken from both ends in turn, neighbours round the ring stay near each other, and the equations stay banded.
    folded = np.where(2 * numbers < size, 2 * numbers, 2 * (size - numbers) - 1)
    return np.concatenate([folded, folded[:DEGREE]])


def _pinned(samples: Samples, knots: Sequence[Knot], count: int) -> list[tuple[int, float]]:
    """At an end, the last coefficient is the curve's value, and the one beside it gives the slope."""
    if not samples.pins:
        return []
    (first, last), start = samples.pins, knots[0].at
    widths = np.diff([*(knot.at for knot in knots), start + samples.period])
    pinned = [(DEGREE, first.value), (count + DEGREE - 1, last.value)]
    if first.slope is not None:
        pinned.append((DEGREE + 1, first.value + first.slope * widths[0] / DEGREE))
    if last.slope is not None:
        pinned.append((count + DEGREE - 2, last.value - last.slope * widths[-1] / DEGREE))
    return pinned
