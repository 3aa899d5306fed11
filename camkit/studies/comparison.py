"""Two designs laid over each other: which motions and profiles are counterparts, and how far apart they lie."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.documents.unrolling import flattened
from camcore.geometry.contour import Contour
from camcore.peaks import find_peaks
from camcore.units import number
from camkit.cams.fitting.gauge import Gauge
from camkit.studies.cam import CamStudy
from camkit.studies.linkage.motions import LinkageStudy
from camkit.studies.study import Movement, Study, counterparts

_LONGEST_PIECE = math.radians(5)
_CRESTS = 16  # of a profile's distance, which are looked at closely


class MotionPair(NamedTuple):
    names: tuple[str, str]
    movements: tuple[Movement, Movement]
    shared: tuple[float, float] | None  # the angles that both have
    is_whole: bool  # whether that is all of each
    difference: float | None = None  # the greatest in travel there, after less before
    angle: float | None = None
    # The second's travel is taken times this sign, plus this shift, where the two count it differently.
    sign: int = 1
    shift: float = 0.0


class Wall(NamedTuple):
    name: str
    contour: Contour
    metal: int = 1  # 1 if that lies inside it, and −1 if outside


class ProfilePair(NamedTuple):
    names: tuple[str, str]
    rings: tuple[Points, Points]
    gaps: tuple[Floats, Floats]  # from each point of each ring to the other; positive where the second has more metal
    distance: float  # the greatest from a point of either to the other, with that sign
    at: complex  # that point


class Overlay(NamedTuple):
    motions: Sequence[MotionPair]
    profiles: Sequence[ProfilePair]
    lone: tuple[Sequence[str], Sequence[str]]  # what each has with no counterpart


def overlay(old: Study, new: Study) -> Overlay:
    movements, are_akin = (old.movements(), new.movements()), isinstance(old, CamStudy) == isinstance(new, CamStudy)
    motions = [
        _motion_pair(names, (movements[0][names[0]], movements[1][names[1]]), are_akin)
        for names in counterparts(*movements)
    ]
    (old_walls, old_others), (new_walls, new_others) = _walls(old), _walls(new)
    pairs = [
        pair for a, b in counterparts(old_walls, new_walls) for pair in zip(old_walls[a], new_walls[b], strict=False)
    ]
    pairs += [(wall, other) for wall in old_others for other in new_others if wall.name == other.name]
    profiles = [_profile_pair(*pair) for pair in pairs]

    def lone(side: int, walls: Iterable[Wall]) -> list[str]:
        paired = {pair.names[side] for pair in motions}, {pair.names[side] for pair in profiles}
        left = [f"motion {name}" for name in movements[side] if name not in paired[0]]
        return left + [wall.name for wall in walls if wall.name not in paired[1]]

    left = lone(0, chain(*old_walls.values(), old_others)), lone(1, chain(*new_walls.values(), new_others))
    return Overlay(motions, profiles, left)


def _motion_pair(names: tuple[str, str], both: tuple[Movement, Movement], are_akin: bool) -> MotionPair:
    spans = [own.motion.breaks[[0, -1]] for own in both if not own.periodic] or [np.array([0, math.tau])]
    start, end = max(span[0] for span in spans), min(span[1] for span in spans)
    is_whole = all(own.periodic for own in both) or (len(spans) == 2 and np.allclose(*spans))
    if end <= start:
        return MotionPair(names, both, None, is_whole)
    own_breaks = (np.concatenate([own.motion.breaks for own in both]) - start) % math.tau + start
    even = np.linspace(start, end, math.ceil((end - start) / _LONGEST_PIECE) + 1)
    breaks = np.unique(np.concatenate([even, own_breaks[own_breaks < end]]))
    sign, shift = 1, 0.0
    if not (is_whole and are_akin):
        # A linkage counts travel from the lowest place in its span, and a rocker's ccw whichever way a cam lifts it.
        old, new = (_travel(own, breaks) for own in both)
        sign = 1 if are_akin or (old - old[0]) @ (new - new[0]) >= 0 else -1
        shift = float(old[0] - sign * new[0])

    def either_way(pieces: Indices, angles: Floats) -> list[Floats]:
        apart = sign * _travel(both[1], angles) + shift - _travel(both[0], angles)
        return [apart, -apart]

    above, below = find_peaks(breaks, either_way)
    peak = above if above.value >= below.value - 1e-12 else below._replace(value=-below.value)
    return MotionPair(names, both, (start, end), is_whole, peak.value, peak.angle, sign, shift)


def _travel(movement: Movement, angles: Floats) -> Floats:
    motion = movement.motion
    if movement.periodic:
        return motion.at(angles).s
    return motion.evaluate(np.searchsorted(motion.breaks[1:-1], angles), angles).s


def _walls(study: Study) -> tuple[dict[str, list[Wall]], list[Wall]]:
    """Those that each follower runs on; and the outlines that only one of the same name can be the counterpart of."""
    if isinstance(study, LinkageStudy):
        of_cams, others = {}, []
        for joint, cam in study.builder.cams.items():
            working, unrolled = _walls(cam.study)
            own = working.get(cam.run.name, [])
            unrolled = [wall for wall in unrolled if wall.name.endswith(f" for {cam.run.name}")]
            others += [wall._replace(name=f"{wall.name.partition(' for ')[0]} for {joint}") for wall in unrolled]
            of_cams[joint] = [wall._replace(name=f"{wall.name.partition(' for ')[0]} for {joint}") for wall in own]
        return of_cams, others
    if not isinstance(study, CamStudy):
        return {}, [Wall(f"outline of the {piece.stem}", piece.part.outline) for piece in study.workpieces()]
    working, others = {}, []
    for surface in (surface for surface in study.surfaces if surface.walls):
        name = surface.name
        if surface.mirror is not None:
            others.append(Wall("return cam", surface.outline))
        elif surface.recess:
            inner, outer = surface.walls
            working[name] = [Wall(f"inner wall for {name}", inner), Wall(f"outer wall for {name}", outer, -1)]
        else:
            working[name] = [Wall(f"profile for {name}", surface.outline)]
    if study.part and all(surface.recess for surface in study.surfaces):
        others.append(Wall("rim", study.part.outline))
    if study.part and study.part.tracks:
        # On drums of two sizes these differ in length, so their names keep them from being laid over each other.
        flat, laid = flattened(study.part), f"unrolled at Ø{number(2 * study.part.tracks[0].rim)} mm"
        others += [Wall(f"groove {laid} for {groove.name}", groove.outline, -1) for groove in flat.grooves]
        others += [] if flat.grooves else [Wall(f"end {laid} for {study.part.tracks[0].name}", flat.outline)]
    return working, others


def _profile_pair(old: Wall, new: Wall) -> ProfilePair:
    first, second = Gauge(old.contour), Gauge(new.contour)
    # Each way round, since a notch in one may lie far from the other, though all of the other is near it.
    from_old, from_new = second(first.ring), first(second.ring)
    there, back = _farthest(second.ring, from_new, first), _farthest(first.ring, from_old, second)
    distance, at = there if abs(there[0]) >= abs(back[0]) - 1e-5 else (-back[0], back[1])
    gaps = -new.metal * from_old, new.metal * from_new
    return ProfilePair((old.name, new.name), (first.ring, second.ring), gaps, new.metal * distance, at)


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
