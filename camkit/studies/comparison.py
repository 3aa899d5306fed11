"""Two designs laid over each other: which motions and profiles are counterparts, and how far apart they lie."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.geometry.contour import Contour
from camcore.peaks import find_peaks
from camkit.cams.fitting.gauge import Gauge
from camkit.studies.cam import CamStudy
from camkit.studies.study import Movement, Study, counterparts

_LONGEST_PIECE = math.radians(5)
_CRESTS = 16  # of a profile's distance, which are looked at closely


class MotionPair(NamedTuple):
    names: tuple[str, str]
    movements: tuple[Movement, Movement]
    difference: float | None  # the greatest in travel, after less before; None if they share no angles
    angle: float | None


class Wall(NamedTuple):
    contour: Contour
    metal: int  # 1 if that lies inside it, and −1 if outside


class ProfilePair(NamedTuple):
    names: tuple[str, str]
    rings: tuple[Points, Points]
    gaps: Floats  # from each point of the second ring to the first; positive where the second has more metal
    distance: float  # the greatest from a point of either to the other, with that sign
    at: complex  # that point


class Overlay(NamedTuple):
    motions: Sequence[MotionPair]
    profiles: Sequence[ProfilePair]
    lone: tuple[Sequence[str], Sequence[str]]  # what each has with no counterpart


def overlay(old: Study, new: Study) -> Overlay:
    movements = old.movements(), new.movements()
    motions = [_motion_pair(names, *movements) for names in counterparts(*movements)]
    (old_walls, old_others), (new_walls, new_others) = _walls(old), _walls(new)
    walls = old_walls | old_others, new_walls | new_others
    pairs = counterparts(old_walls, new_walls) + [(name, name) for name in old_others if name in new_others]
    profiles = [_profile_pair(names, walls[0][names[0]], walls[1][names[1]]) for names in pairs]

    def lone(side: int) -> list[str]:
        paired = {pair.names[side] for pair in motions}, {pair.names[side] for pair in profiles}
        return [f"motion {name}" for name in movements[side] if name not in paired[0]] + [
            name for name in walls[side] if name not in paired[1]
        ]

    return Overlay(motions, profiles, (lone(0), lone(1)))


def _motion_pair(names: tuple[str, str], old: Mapping[str, Movement], new: Mapping[str, Movement]) -> MotionPair:
    both = old[names[0]], new[names[1]]
    spans = [own.motion.breaks[[0, -1]] for own in both if not own.periodic] or [np.array([0, math.tau])]
    start, end = max(span[0] for span in spans), min(span[1] for span in spans)
    if end <= start:
        return MotionPair(names, both, None, None)
    own_breaks = (np.concatenate([own.motion.breaks for own in both]) - start) % math.tau + start
    even = np.linspace(start, end, math.ceil((end - start) / _LONGEST_PIECE) + 1)
    breaks = np.unique(np.concatenate([even, own_breaks[own_breaks < end]]))

    def either_way(pieces: Indices, angles: Floats) -> list[Floats]:
        apart = _travel(both[1], angles) - _travel(both[0], angles)
        return [apart, -apart]

    above, below = find_peaks(breaks, either_way)
    if above.value >= below.value - 1e-12:
        return MotionPair(names, both, above.value, above.angle)
    return MotionPair(names, both, -below.value, below.angle)


def _travel(movement: Movement, angles: Floats) -> Floats:
    motion = movement.motion
    if movement.periodic:
        return motion.at(angles).s
    return motion.evaluate(np.searchsorted(motion.breaks[1:-1], angles), angles).s


def _walls(study: Study) -> tuple[dict[str, Wall], dict[str, Wall]]:
    """Its working surfaces; and the outlines that only one of the same name can be the counterpart of."""
    if not isinstance(study, CamStudy):
        return {}, {f"outline of the {piece.stem}": Wall(piece.part.outline, 1) for piece in study.workpieces()}
    working, others = {}, {}
    for surface in study.surfaces:
        if surface.mirror is not None and surface.walls:
            others["return cam"] = Wall(surface.outline, 1)
        elif surface.recess and surface.walls:
            working[f"inner wall for {surface.name}"] = Wall(surface.walls[0], 1)
            working[f"outer wall for {surface.name}"] = Wall(surface.walls[1], -1)
        elif surface.walls:
            working[f"profile for {surface.name}"] = Wall(surface.outline, 1)
    if study.part and all(surface.recess for surface in study.surfaces):
        others["rim"] = Wall(study.part.outline, 1)
    return working, others


def _profile_pair(names: tuple[str, str], old: Wall, new: Wall) -> ProfilePair:
    first, second = Gauge(old.contour), Gauge(new.contour)
    gaps = first(second.ring)
    # Each way round, since a notch in one may lie far from the other, though all of the other is near it.
    there, back = _farthest(second.ring, gaps, first), _farthest(first.ring, second(first.ring), second)
    distance, at = there if abs(there[0]) >= abs(back[0]) - 1e-5 else (-back[0], back[1])
    return ProfilePair(names, (first.ring, second.ring), new.metal * gaps, new.metal * distance, at)


def _farthest(ring: Points, gaps: Floats, gauge: Gauge) -> tuple[float, complex]:
    """The distance has a ridge where two parts of the other profile are as near, and that may lie between points."""
    sizes = np.abs(gaps)
    crests = np.flatnonzero((sizes >= np.roll(sizes, 1)) & (sizes >= np.roll(sizes, -1)))
    crests = crests[np.argsort(-sizes[crests], kind="stable")[:_CRESTS]]
    neighbours = ring[(crests + np.array([[-1], [1]])) % len(ring)]
    close = (ring[crests] + (neighbours - ring[crests]) * np.linspace(0, 1, 257)[:, None, None]).ravel()
    found = gauge(close)
    worst = int(np.abs(found).argmax())
    return float(found[worst]), complex(close[worst])
