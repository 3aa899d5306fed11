"""The periodic quintic spline on given knots that fits points best.

It is the least-squares one, with a mild penalty on its third and fourth derivatives. That leaves alone all that the
points can show, and keeps the curve calm where they show nothing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg.lapack import dpbsv, dtbtrs

from camcore.arrays import Floats, Indices, gauss_rule
from camkit.cams.fitting.equations import DEGREE, TERMS, Rows, equations_of, layout_of
from camkit.cams.fitting.noise import quantile

# The lowest derivative that may step at a knot.
END, CORNER, JUMP, JERK_STEP, SMOOTH = 0, 1, 2, 3, 5

_WINDOWS = np.arange(TERMS + 1)[:, None] + np.arange(TERMS + 1)
_STIFF = 300  # times the usual penalty on the fourth derivative, in a ramp
_PINNED = 1e10  # times a point's weight
# Along a span the third derivative is a parabola. Its values at Gauss's three nodes give its terms in Legendre's
# polynomials, whose mean products are 0, as are those of their slopes. So the penalty is a sum of three squares.
_NODES, _WEIGHTS = gauss_rule(3)
_SQUARES = np.array([[1, 1 / 3, 1 / 5], [0, 4, 12]])  # the mean of each one's and of its slope's, over a width of 1
_POWERS = np.array([1.0, -1.0])
_LEGENDRE = np.polynomial.legendre.legvander(2 * _NODES - 1, 2).T * _WEIGHTS / _SQUARES[0, :, None]
_TO_TERMS = np.kron(_LEGENDRE.T, np.eye(TERMS))  # for a span's six B-splines at once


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


@dataclass(frozen=True, eq=False)
class Samples:
    """In rising x, within one period. An open curve is a periodic one with an `END` knot at its first point."""

    x: Floats
    y: Floats
    noise: Floats  # the standard deviation of each y
    scale: Scale
    period: float = math.tau
    pins: tuple[Pin, Pin] | None = None

    @cached_property
    def weights(self) -> Floats:
        return 1 / self.noise

    @cached_property
    def rises(self) -> Floats:
        """From the first y, to keep the digits that matter."""
        return self.y - self.y[0]

    def around(self, rows: Indices) -> "Samples":
        """Those rows, counted on past either end of the period."""
        turns, own = np.divmod(rows, len(self.x))
        return Samples(self.x[own] + turns * self.period, self.y[own], self.noise[own], self.scale, self.period)

    def spacing_at(self, x: float) -> float:
        row = int(self.row_at(x))
        return self.x_of(row) - self.x_of(row - 1)

    def x_of(self, row: int) -> float:
        turns, own = divmod(row, len(self.x))
        return self.x.item(own) + turns * self.period

    def row_at(self, x: Any) -> Any:
        """The first that is not before x, counted likewise."""
        start = self.x.item(0)
        turns, own = divmod(x - start, self.period)
        return (self.x - start).searchsorted(own) + np.intp(turns) * len(self.x)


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
    freedom: int  # how many numbers were chosen to fit, the places of its breaks among them

    def break_numbered(self, number: int) -> Knot:
        return next(knot for knot in self.knots if knot.number == number)

    def beside(self, knot: Knot, order: int) -> Floats:
        """That derivative just before the knot, and just after."""
        return self.curve(knot.at + np.array([-1e-9, 1e-9]), order)

    @cached_property
    def curve(self) -> Any:
        return BSpline.construct_fast(self.vector, self.unknowns[self.columns], DEGREE, "periodic")

    def likely_curves(self, count: int) -> Any:
        """Those that the same knots would give if the points were measured again. They are the same each time.

        They come as one function, which gives a row for each.
        """
        chance = np.random.default_rng(0).standard_normal((len(self.unknowns), count))
        unknowns = self.unknowns[:, None] + dtbtrs(self.factor, chance, uplo="L", trans="T")[0]
        return BSpline(self.vector, unknowns[self.columns].T, DEGREE, "periodic", axis=1)

    def top_steps(self, places: Floats) -> tuple[Floats, Floats]:
        """How the fifth derivative steps at those plain knots, each in a unit of its own; and what noise adds to that.

        The second has a column for each, whose products are their covariances. For knots t, B-spline j steps at t[m] by
        (t[j+6] − t[j]) / ∏(t[m] − t[n]), but for a common factor, where n runs from j to j + 6 and leaves out m.
        """
        count, size = len(self.columns) - DEGREE, len(self.unknowns)
        own = self.vector[DEGREE : DEGREE + count]
        middles = own.searchsorted(places)[:, None]
        turns, rows = np.divmod(middles + np.arange(-TERMS, TERMS + 1), count)
        offsets = own[rows] + turns * self.samples.period - places[:, None]
        lengths = offsets[:, TERMS:] - offsets[:, : TERMS + 1]
        offsets[:, TERMS] = 1
        steps = lengths / offsets[:, _WINDOWS].prod(axis=2)
        columns = self.columns[(middles + np.arange(-1, TERMS)) % count]
        cells = columns + size * np.arange(len(places))[:, None]
        forms = np.bincount(cells.ravel(), steps.ravel(), size * len(places)).reshape(-1, size)
        return forms @ (self.unknowns - self.samples.y[0]), dtbtrs(self.factor, forms.T, uplo="L")[0]


def fit_spline(samples: Samples, knots: Sequence[Knot]) -> Spline | None:
    """The knots rise, within one period from the first point. None if the points are too few to fix such a spline."""
    x, scale, period, level = samples.x, samples.scale, samples.period, samples.y.item(0)
    at, orders, dwells, ramps, _ = zip(*knots, strict=True)
    if not (layout := layout_of(orders, dwells)):
        return None
    bounds = np.array((*at, at[0] + period))
    starts = bounds[:-1]
    widths = bounds[1:] - starts
    if min(widths.tolist()) < 1e-3 * scale.detail:
        return None
    vector = starts[layout.sources] + period * layout.turns
    # These give the numbers of scipy's `design_matrix`, whose checks take longer than the numbers do.
    basis = BSpline.construct_fast(vector, layout.slots, DEGREE)
    nodes = (starts[:, None] + widths[:, None] * _NODES).ravel()
    rows = Rows(
        np.concatenate([basis(x), basis(nodes, 3).reshape(len(knots), -1).dot(_TO_TERMS).reshape(-1, TERMS)]),
        samples.rises,
        np.concatenate([samples.weights, _roughness(widths, dwells, ramps, scale)]),
        starts.searchsorted(np.concatenate([x, nodes]), "right"),
    )
    equations = equations_of(rows, layout)
    for place, value in _pinned(samples.pins, widths, len(layout.columns) - DEGREE) if samples.pins else ():
        weight = _PINNED / float(samples.noise.min()) ** 2
        equations.band[0, layout.columns[place]] += weight
        equations.sums[layout.columns[place]] += weight * (value - level)
    factor, unknowns, failed = dpbsv(equations.band, equations.sums, lower=1)
    if failed:
        return None
    misses = equations.misses(unknowns)
    misfit, freedom = float(misses.dot(misses)), layout.size + len(knots) - orders.count(END) - orders.count(SMOOTH)
    return Spline(
        samples, knots, vector[1:], layout.columns, unknowns + level, factor, misses[: len(x)], misfit, freedom
    )


def _roughness(widths: Floats, dwells: tuple[bool, ...], ramps: tuple[bool, ...], scale: Scale) -> Floats:
    """The weight of each span's three terms. The penalty is 1 for changing the bend within the detail."""
    bend, detail = scale
    factors = (widths / detail)[:, None] ** _POWERS * _stiffness(dwells, ramps)
    return np.sqrt(factors.dot(_SQUARES).ravel()) * (detail / bend)


@lru_cache(maxsize=4)
def _stiffness(dwells: tuple[bool, ...], ramps: tuple[bool, ...]) -> Floats:
    """Of each span, against the third derivative and the fourth."""
    stiffness = np.ones((len(dwells), 2))
    if any(ramps):
        stiffness[np.array(ramps), 1] = _STIFF**2
    if any(dwells):  # a level span has no penalty, but over a short one its terms are too large to cancel
        stiffness[np.array(dwells)] = 0
    return stiffness


def scale_of(x: Floats, y: Floats, noise: float) -> Scale:
    """From second differences over the fewest points that stand clear of the noise."""
    spacing, stride = float(np.median(np.diff(x))), 1
    while True:
        slopes = (y[stride:] - y[:-stride]) / (x[stride:] - x[:-stride])
        bends = np.abs(slopes[stride:] - slopes[:-stride]) / ((x[2 * stride :] - x[: -2 * stride]) / 2)
        bend, of_noise = quantile(bends, 0.97), math.sqrt(6) * noise / (stride * spacing) ** 2
        if bend > 10 * of_noise or 16 * stride > len(x):
            break
        stride *= 2
    bend = max(bend, of_noise, 8 * float(np.ptp(y)) / float(np.ptp(x)) ** 2)
    # Averaged over a stretch w, noise leaves the bend in doubt by about noise·√(spacing/w) / w².
    return Scale(bend, max(0.7 * spacing, 5 * ((noise / bend) ** 2 * spacing) ** 0.2))


def _pinned(pins: tuple[Pin, Pin], widths: Floats, count: int) -> list[tuple[int, float]]:
    """At an end, the last coefficient is the curve's value, and the one beside it gives the slope."""
    first, last = pins
    pinned = [(DEGREE, first.value), (count + DEGREE - 1, last.value)]
    if first.slope is not None:
        pinned.append((DEGREE + 1, first.value + first.slope * widths[0] / DEGREE))
    if last.slope is not None:
        pinned.append((count + DEGREE - 2, last.value - last.slope * widths[-1] / DEGREE))
    return pinned
