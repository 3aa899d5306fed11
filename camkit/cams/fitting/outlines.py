"""A cam's outline from its points: as arcs and lines where they are that, and else as smooth curves."""

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Circular, Line, Segment
from camkit.cams.fitting.arcs import Chain, arcs_among
from camkit.cams.fitting.chords import Chords
from camkit.cams.fitting.circles import concyclic_noise
from camkit.cams.fitting.curves import FAINTEST, FINEST, SPREAD, Fit, fit_curve
from camkit.cams.fitting.doubt import Doubt, OnDemand, Shape, joined, shape_of
from camkit.cams.fitting.knots import PRICE
from camkit.cams.fitting.noise import Noise, last_digit
from camkit.cams.fitting.polar import polar_segment, polar_shape
from camkit.cams.fitting.splines import Pin
from camkit.cams.imported.following import KINK

_FEWEST_CHORDS = 8  # of a smooth curve
_MOST_ARCS = 200
_EXACT = 1e-5  # mm; noise under this is the rounding of a drawing's numbers
_CLEARLY = 25.0  # in χ², by which arcs must beat a smooth curve
_BEYOND_DOUBT = 100.0
_DRAWS = 6
_BLUNT = math.radians(8)
_FEW_ARCS = 24  # that are believed with no smooth curve to compare
POLYGON = math.radians(21)  # lines that mostly turn by more are meant

Tangents = tuple[complex | None, complex | None]  # of the edges before and after, where they are exact


class TurnsBackError(Exception):
    """Seen from the axis a curve turns back, so its radius is no function of the angle."""


class Fitted(NamedTuple):
    """A part of an outline, or all of it."""

    segments: Sequence[Segment]
    doubt: Doubt[Shape]
    points: Points = np.zeros(0, complex)  # that it is fitted to
    residuals: Floats = np.zeros(0)  # of those points, outward
    outliers: Sequence[complex] = ()
    tolerance: float = 0.0
    unsure: Sequence[complex] = ()  # where the bend changes so fast that it may jump
    arcs: int = 0  # that were found among the points
    as_drawn: int = 0  # chords that may stand for a curve, but fit none
    is_guessed: bool = False  # the points are too few to show the moves between them

    @property
    def contour(self) -> Contour:
        return Contour(tuple(self.segments))


def fit_outline(parts: Sequence[Circular | Chords], noise: Noise, given: float | None, is_drawn: bool) -> Fitted:
    """The parts run ccw. Where the chords of a drawing fit no curve, they are taken as drawn."""
    pieces = [
        _fit_chords(part, beside, noise, given, is_drawn) if isinstance(part, Chords) else _exact([part])
        for part, beside in _with_tangents(parts)
    ]
    return _joined(pieces)


def all_arcs(parts: Sequence[Circular | Chords], noise: Noise, given: float | None) -> Fitted | None:
    """None unless every run of chords is a few arcs and lines. Their joints may lie between the points."""
    pieces = []
    for part, beside in _with_tangents(parts):
        if not isinstance(part, Chords):
            pieces.append(_exact([part]))
        elif not is_polygon(part, given) and (
            arcs := _as_arcs(part.distinct, part.is_closed, beside, noise, given, None)
        ):
            pieces.append(arcs)
        else:
            return None
    return _joined(pieces)


def is_polygon(chords: Chords, given: float | None) -> bool:
    """Whether the lines of a drawing are too coarse to stand for a curve, unless the user's tolerance says so."""
    return chords.usual_turn > POLYGON and chords.sagitta > (given or 0)


def _with_tangents(parts: Sequence[Circular | Chords]) -> Iterator[tuple[Circular | Chords, Tangents]]:
    for before, part, after in zip([parts[-1], *parts], parts, [*parts[1:], parts[0]], strict=False):
        arriving, leaving = (
            None if isinstance(own, Chords) else own.tangent(t) for own, t in ((before, 1), (after, 0))
        )
        yield part, (arriving, leaving)


def _joined(pieces: Sequence[Fitted]) -> Fitted:
    segments = [segment for piece in pieces for segment in piece.segments]
    blunt = _blunt_sides(segments) if any(len(piece.points) for piece in pieces) else 0
    return Fitted(
        segments=segments,
        doubt=joined([piece.doubt for piece in pieces]),
        points=np.concatenate([piece.points for piece in pieces]),
        residuals=np.concatenate([piece.residuals for piece in pieces]),
        outliers=[point for piece in pieces for point in piece.outliers],
        tolerance=max(piece.tolerance for piece in pieces),
        unsure=[point for piece in pieces for point in piece.unsure],
        arcs=sum(piece.arcs for piece in pieces),
        as_drawn=sum(piece.as_drawn for piece in pieces) or blunt,
        is_guessed=any(piece.is_guessed for piece in pieces),
    )


def _blunt_sides(segments: Sequence[Segment]) -> int:
    """Lines that nearly are tangent at both ends, as the one chord of a short arc is."""
    if not any(isinstance(segment, Line) for segment in segments):
        return 0
    kinks = [abs(cmath.phase(b.tangent(0) / a.tangent(1))) for a, b in pairwise([segments[-1], *segments, segments[0]])]
    return sum(
        isinstance(segment, Line) and all(KINK < kink < _BLUNT for kink in ends)
        for segment, ends in zip(segments, pairwise(kinks), strict=True)
    )


def _exact(segments: Sequence[Segment]) -> Fitted:
    return Fitted(segments, Doubt(shape_of(segments)))


def _fit_chords(chords: Chords, beside: Tangents, noise: Noise, given: float | None, is_drawn: bool) -> Fitted:
    if is_drawn and is_polygon(chords, given):
        return _as_drawn(chords)
    points = chords.distinct
    angles = np.unwrap(np.angle(chords.points))
    is_graph, fit = bool(np.diff(angles).min() > 0), None
    if is_graph and len(chords.points) > (_FEWEST_CHORDS if is_drawn else 2):
        pins = _pin(points[:3], beside[0], noise.least), _pin(points[:-4:-1], beside[1], noise.least)
        fit = fit_curve(angles[: len(points)], np.abs(points), noise, given, None if chords.is_closed else pins)
    if arcs := _as_arcs(points, chords.is_closed, beside, noise, given, fit):
        return arcs
    if fit and not (fit.is_guessed and is_drawn):
        return _as_curves(points, fit)
    if chords.is_closed and not is_graph:
        raise TurnsBackError
    return _as_drawn(chords)


def _as_drawn(chords: Chords) -> Fitted:
    return _exact(chords.lines)._replace(as_drawn=len(chords.lines) * (len(chords.lines) > 2))


def _pin(end: Points, tangent: complex | None, noise: float) -> Pin:
    """From its last three points, the very end first. It takes its neighbour's tangent unless they show a corner."""
    point, steps = complex(end[0]), np.diff(end)
    turn = cmath.phase(steps[1] / steps[0])
    heading = steps[0] * cmath.rect(1, -turn * abs(steps[0]) / np.abs(steps).sum())
    allowed = max(3 * KINK, 0.25 * abs(turn), 6 * noise / abs(steps[0]))
    if not tangent or abs(math.remainder(cmath.phase(heading / tangent), math.pi)) > allowed:
        return Pin(abs(point))
    is_radial = cross(point, tangent) < 0.05 * abs(point)
    return Pin(abs(point), None if is_radial else abs(point) * dot(point, tangent) / cross(point, tangent))


def _as_arcs(
    every: Points, is_closed: bool, beside: Tangents, noise: Noise, given: float | None, fit: Fit | None
) -> Fitted | None:
    """If they fit as well as the smooth curve does, with clearly fewer numbers."""
    points = every[fit.kept] if fit else every
    deviation = _off_arcs(points, noise)
    is_smooth = bool(fit and not fit.is_guessed)
    most = min(fit.freedom // 2, _MOST_ARCS) if fit and is_smooth else _MOST_ARCS if fit else _FEW_ARCS
    chain = arcs_among(points, deviation, is_closed, most) if len(points) > 3 else None
    if (
        not chain
        or not _meets(chain, beside)
        or len(points) < (1.2 if deviation < 10 * _EXACT else 2 + is_closed / 2) * chain.freedom
    ):
        return None
    if np.sqrt(np.mean(chain.misses**2)) > max(deviation * (1.1 + 2 / math.sqrt(len(points))), _EXACT):
        return None
    lead = math.inf
    if fit and is_smooth:
        variance = max(min(deviation**2, fit.squares / max(len(points) - fit.freedom, 1)), FAINTEST**2)
        lead = (fit.squares - float(chain.misses @ chain.misses)) / variance + PRICE * (fit.freedom - chain.freedom)
    if (lead < _CLEARLY and deviation > _EXACT) or (not is_smooth and deviation > 10 * FAINTEST):
        return None
    segments = [_about_the_axis(segment, deviation) for segment in chain.segments]
    draws = OnDemand(partial(_drawn_again, points, chain, deviation, is_closed)) if deviation > _EXACT else ()
    rivals = [polar_shape(fit.curve, fit.grid)] if fit and lead < _BEYOND_DOUBT and deviation > 10 * _EXACT else []
    outliers = np.delete(every, fit.kept).tolist() if fit else []
    tolerance = given or max(FINEST, SPREAD * deviation)
    doubt = Doubt(shape_of(segments), draws, rivals)
    return Fitted(
        segments, doubt, points, chain.misses, outliers, tolerance, arcs=sum(isinstance(own, Arc) for own in segments)
    )


def _off_arcs(points: Points, noise: Noise) -> float:
    """The points' noise, if they do lie on arcs. On coarse ones a polynomial takes some of the shape for noise."""
    deviation, digit = concyclic_noise(points), last_digit(points)
    if digit and deviation < digit:
        return digit / math.sqrt(12)
    if deviation > noise.least / 2 and not noise.is_shape:
        deviation = noise.least
    elif not deviation:
        deviation = max(min(noise.least, 10 * FAINTEST), FAINTEST)
    return max(deviation, 1e-9 * float(np.abs(points).max()))


def _meets(chain: Chain, beside: Tangents) -> bool:
    """Whether each end is tangent to its neighbour, or makes a plain corner with it."""
    ends = chain.segments[0].tangent(0), chain.segments[-1].tangent(1)
    kinks = [abs(cmath.phase(own / other)) for own, other in zip(ends, beside, strict=True) if other]
    return not any(KINK < kink < 10 * KINK for kink in kinks)


def _about_the_axis(segment: Circular, noise: float) -> Circular:
    """An arc about the axis but for rounding is a dwell."""
    if isinstance(segment, Arc) and abs(segment.center) < min(10 * noise + 1e-7, FINEST / 5):
        return Arc(0j, segment.radius, segment.angle, segment.sweep)
    return segment


def _drawn_again(points: Points, chain: Chain, noise: float, is_closed: bool) -> list[Shape]:
    """The arcs that other noise would have given."""
    chance, outward = np.random.default_rng(0), -1j * np.sign(np.gradient(points))
    others = (points + outward * (chance.normal(0, noise, len(points)) - chain.misses) for _ in range(_DRAWS))
    chains = (arcs_among(own, 1.1 * noise, is_closed, len(chain.segments)) for own in others)
    return [shape_of(own.segments) for own in chains if own]


def _as_curves(every: Points, fit: Fit) -> Fitted:
    points = every[fit.kept]
    angles = np.unwrap(np.angle(every))
    angles = np.minimum(angles, angles[-1] - 1e-12)[fit.kept]  # an open curve's end is not its start
    radii = fit.curve(angles, 0)
    residuals = (np.abs(points) - radii) * radii / np.hypot(radii, fit.curve(angles, 1))
    doubt = fit.doubt(polar_shape)
    unsure = [cmath.rect(float(fit.curve(np.array(at), 0)), at) for at in fit.unsure]
    outliers = np.delete(every, fit.kept).tolist()
    segments = list(map(polar_segment, fit.stretches))
    return Fitted(segments, doubt, points, residuals, outliers, fit.tolerance, unsure, is_guessed=fit.is_guessed)
