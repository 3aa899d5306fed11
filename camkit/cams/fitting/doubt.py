"""How far a peak may be wrong, from the other shapes that the same points allow."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from camcore.arrays import Floats, Points
from camcore.geometry.segments import Segment
from camkit.cams.followers.tip import Osculating, Tip

_ALONG = np.linspace(0, 1, 33)
# Found by trial on cams whose true peaks are known; tests/camkit/studies/test_disguised.py holds the result.
_MARGIN = 1.25
_RIPPLE = 0.015  # of the peak, by which any spline may wave about the true acceleration

Form = TypeVar("Form")


class Shape(NamedTuple):
    """A wall at many points."""

    points: Points
    tangents: Points
    curvature: Floats


class Doubt(NamedTuple, Generic[Form]):
    best: Form
    draws: Sequence[Form] = ()  # as other noise would have left it
    rivals: Sequence[Form] = ()  # fitted in other ways, which the points do not rule out


class OnDemand(Sequence[Shape]):
    """Shapes that are made when first asked for. A cam that is recognised has its design's, and never asks."""

    def __init__(self, make: Callable[[], list[Shape]]) -> None:
        self._make = make

    @cached_property
    def _shapes(self) -> list[Shape]:
        return self._make()

    def __len__(self) -> int:
        return len(self._shapes)

    def __getitem__(self, place: Any) -> Any:
        return self._shapes[place]


class Peaks(NamedTuple):
    stroke: float  # mm
    acceleration: float  # mm/rad²


def shape_of(segments: Sequence[Segment]) -> Shape:
    rows = [segment.local(_ALONG) for segment in segments]
    return Shape(*(np.concatenate([getattr(row, name) for row in rows]) for name in Shape._fields))


def joined(parts: Sequence[Doubt[Shape]]) -> Doubt[Shape]:
    """Of a whole wall. A part with fewer other shapes than the rest takes its own in turn."""
    bests = [part.best for part in parts]
    draws = OnDemand(partial(_others, bests, [part.draws for part in parts]))
    return Doubt(_together(bests), draws, _others(bests, [part.rivals for part in parts]))


def _together(shapes: Sequence[Shape]) -> Shape:
    return Shape(*map(np.concatenate, zip(*shapes, strict=True)))


def _others(bests: Sequence[Shape], each: Sequence[Sequence[Shape]]) -> list[Shape]:
    filled = [own or [best] for own, best in zip(each, bests, strict=True)]
    return [_together([own[n % len(own)] for own in filled]) for n in range(max(map(len, each)))]


def uncertainty(doubt: Doubt[Form], peaks_of: Callable[[Form], Peaks]) -> Peaks:
    """Either way: twice the scatter that noise gives, and the most that another fit differs."""
    best = np.array(peaks_of(doubt.best))
    draws, rivals = (np.reshape([peaks_of(own) for own in many], (-1, 2)) - best for many in doubt[1:])
    scatter = np.sqrt((draws**2).sum(axis=0) / max(len(draws), 1))
    stroke, acceleration = _MARGIN * (2 * scatter + np.abs(rivals).max(axis=0, initial=0))
    return Peaks(float(stroke), float(acceleration + _RIPPLE * best[1] * bool(doubt.rivals)))


@np.errstate(invalid="ignore", divide="ignore")
def peaks_on(follower: Tip, sense: int, distance: float, wall: Shape) -> Peaks:
    """Of a follower whose pitch curve lies so far outside the wall. Hollows that it bridges do not count."""
    normals, radii = -1j * wall.tangents, 1 / wall.curvature
    points = wall.points + distance * normals
    is_touched = wall.curvature > 1e-9 if follower.is_face else 1 + distance * wall.curvature > 0.02
    angles = sense * follower.bearings(points, normals)
    state = follower.motion_on(Osculating(points, normals, radii + distance, 0.0), sense, angles)
    counts = is_touched & np.isfinite(state.s) & np.isfinite(state.a) & (np.abs(state.pressure) < 1.45)
    if not counts.any():
        return Peaks(0.0, 0.0)
    return Peaks(float(np.ptp(state.s[counts])), float(np.abs(state.a[counts]).max()))
