"""The metal left between a drum's grooves and its faces, its bore, its holes and each other."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Points, runs_where
from camcore.drum import LOWER, UPPER, DrumTrack
from camcore.part import Part
from camcore.roots import boundary
from camcore.steps import divided
from camcore.units import SHORTEST
from camkit.cams.body import Blank, Cavity, Feature, advised_wall
from camkit.cams.grooves import GrooveWall, wanted_wall
from camkit.cams.run import Run
from camkit.cams.walls import CHAMFERS, LAND

_ANGLES = np.linspace(0, math.tau, 3601)
_ZOOM = np.linspace(-1, 1, 21)
_ZOOMS = 3  # each ten times closer


class CutTrack(NamedTuple):
    run: Run
    track: DrumTrack


def thin_walls(tracks: Sequence[CutTrack], blank: Blank, limit: float | None) -> list[GrooveWall]:
    """Those under the limit; or, with no limit, under what is advised."""
    walls = thin_by_their_sizes(tracks, blank, limit)
    walls += [wall for own in tracks for wall in to_cavities(own, blank, limit)]
    ordered = sorted(tracks, key=lambda own: sum(own.track.heights))
    walls += [wall for pair in combinations(ordered, 2) for wall in _between(*pair, wanted_wall(limit))]
    return [wall for wall in walls if wall.thickness < wall.wanted - 1e-9]


def thin_by_their_sizes(tracks: Sequence[CutTrack], blank: Blank, limit: float | None) -> list[GrooveWall]:
    """Those to the faces and the shaft, which are known also of a track that undercuts."""
    walls = [wall for own in tracks for wall in (*to_faces(own, blank, limit), *to_the_shaft(own, blank, limit))]
    return [wall for wall in walls if wall.thickness < wall.wanted - 1e-9]


def keeps_its_walls(part: Part) -> bool:
    """Whether no track, as it may be after a printer's allowance, loops or breaks into anything."""
    for track in part.tracks:
        low, high = track.heights
        chamfer = max(part.blocks[0].chamfers)
        is_inside = low > chamfer and (track.top is not None or high < part.blocks[0].top - chamfer)
        if not (track.end > 0 and is_inside and track.runs_forward):
            return False
        for prism in (*part.cuts, *(part.blocks[1:] if track.top is not None else ())):
            reach, circle = prism.outline.radius_range()[1], prism.outline.as_circle
            if reach >= track.floor and prism.top > low and prism.bottom <= high:
                cavity = circle and Cavity(Feature.HOLE, circle.center, circle.radius, prism.bottom, prism.top)
                if not cavity or _to_cavity(track, cavity)[0] <= 0:
                    return False
    return all(_apart(*pair, SHORTEST)(0.0)[0] >= SHORTEST for pair in pairwise(part.tracks))


def _ranges(angles: Floats, holds: NDArray[np.bool_]) -> list[tuple[float, float]]:
    """One that runs on through angle 0 starts near the end of the turn."""
    ranges = [(float(angles[first]), float(angles[last - 1])) for first, last in runs_where(holds)]
    if ranges[1:] and holds[0] and holds[-1]:
        return [*ranges[1:-1], (ranges[-1][0], ranges[0][1])]
    return ranges


def to_faces(cut: CutTrack, blank: Blank, limit: float | None) -> Iterator[GrooveWall]:
    (run, track), wanted, peaks = cut, wanted_wall(limit), cut.run.motion.extremes
    (low, high), chamfer = track.heights, blank.chamfers.outline
    faces = [(Feature.BOTTOM_FACE, peaks.lowest, low, 1)]
    if track.top is None:
        faces.append((Feature.TOP_FACE, peaks.highest, blank.thickness - high, -1))
    for face, peak, thickness, way in faces:
        ranges = []
        if thickness < wanted:
            z = track.place(np.append(run.motion.at(_ANGLES).s, peak.value))[0].imag
            ranges = _ranges(_ANGLES, thickness + way * (z[:-1] - z[-1]) < (wanted if thickness > 0 else 1e-9))
        yield GrooveWall(run, peak.angle % math.tau, face, thickness, wanted, ranges=ranges)
        if chamfer and thickness > 0:
            yield GrooveWall(run, peak.angle % math.tau, Feature.OUTLINE_CHAMFER, thickness - chamfer, LAND)


def to_the_shaft(cut: CutTrack, blank: Blank, limit: float | None) -> Iterator[GrooveWall]:
    (run, track), wanted = cut, wanted_wall(limit)
    at_bore = max(wanted, advised_wall(blank.bore or 0)) if limit is None else wanted
    if blank.bore:
        yield GrooveWall(run, 0.0, Feature.BORE, track.floor - blank.bore / 2, at_bore)
    else:
        yield GrooveWall(run, 0.0, Feature.ITSELF, 2 * track.floor, wanted)
    if blank.keyway and track.floor > blank.keyway.bore / 2:
        passing = run.sense * (math.pi / 2 - blank.keyway.angle) % math.tau
        yield GrooveWall(run, passing, Feature.KEYWAY, track.floor - blank.reach, at_bore)
    if blank.hub and blank.hub.on_top and track.top is not None:
        yield GrooveWall(run, 0.0, Feature.HUB, track.floor - blank.hub_radius, LAND)


def to_cavities(cut: CutTrack, blank: Blank, limit: float | None) -> Iterator[GrooveWall]:
    """The nearest of each pattern of holes. One that is plainly far enough is left out."""
    (run, track), wanted = cut, wanted_wall(limit)
    (low, high), nearest = track.heights, dict[tuple[int, Feature], GrooveWall]()
    for cavity in blank.cavities:
        own = LAND if cavity.feature in CHAMFERS else wanted
        if cavity.reach > track.floor - own and cavity.top > low - own and cavity.bottom < high + own:
            thickness, angle = _to_cavity(track, cavity)
            key = cavity.hole.pattern if cavity.hole else -1, cavity.feature
            if key not in nearest or thickness < nearest[key].thickness - 1e-9:
                nearest[key] = GrooveWall(run, angle % math.tau, cavity.feature, thickness, own, cavity)
    yield from nearest.values()


def _to_cavity(track: DrumTrack, cavity: Cavity) -> tuple[float, float]:
    """With the drum's angle there. A cavity starts in a face, so it comes no nearer to the floor than to a wall."""

    def distances(side: int, radii: Floats, angles: Floats) -> Floats:
        wall = track.wall(side, radii, angles)
        across = np.abs(radii * np.exp(1j * wall.polar) - cavity.center) - cavity.radius
        along = np.maximum(cavity.bottom - wall.z, wall.z - cavity.top)
        return np.where(along > 0, np.hypot(np.maximum(across, 0), along), across)

    found, passing = [], track.sense * (math.pi / 2 - cmath.phase(cavity.center))
    for side in track.sides:
        radius, angle = (track.floor + track.rim) / 2, passing
        deep, wide, steps = (track.rim - track.floor) / 2, math.pi, np.linspace(-1, 1, 721)
        for _ in range(1 + _ZOOMS):
            radii, angles = np.clip(radius + deep * _ZOOM, track.floor, track.rim)[:, None], angle + wide * steps
            sizes = distances(side, radii, angles)
            row, column = np.unravel_index(sizes.argmin(), sizes.shape)
            radius, angle = float(radii[row, 0]), float(angles[column])
            deep, wide, steps = deep / 10, wide * (steps[1] - steps[0]), _ZOOM
        found.append((float(sizes.min()), angle))
    if track.top is not None and cavity.top >= track.top:  # it starts in the core of an end cam
        found.append((track.floor - cavity.reach, passing))
    return min(found)


class _Edge(NamedTuple):
    """A wall at one radius, unrolled, with rising x."""

    angles: Floats
    points: Points

    @classmethod
    def of(cls, track: DrumTrack, side: int, radius: float) -> "_Edge":
        breaks = track.motion.breaks
        angles = divided(breaks, np.diff(breaks) * 100 + 24 * (track.motion.trends != 0))[:: -track.sense]
        wall = track.wall(side, radius, angles)
        return cls(angles % math.tau, radius * wall.polar + 1j * wall.z)

    def heights(self, x: Floats, turn: float) -> Floats:
        return np.interp(x, self.points.real[:-1], self.points.imag[:-1], period=turn)


def _apart(below: DrumTrack, above: DrumTrack, wanted: float) -> Callable[[float], tuple[float, float, Floats, Floats]]:
    """For the upper one raised by a shift: the thinnest wall and its angle; and the wall at each of many angles.

    It is measured round the drum at the floor, at the rim, and halfway.
    """
    radii = np.linspace(max(below.floor, above.floor), below.rim, 3).tolist()
    pairs = [(_Edge.of(below, UPPER, own), _Edge.of(above, LOWER, own), math.tau * own) for own in radii]

    def thinnest(shift: float) -> tuple[float, float, Floats, Floats]:
        found = []
        for under, over, turn in pairs:
            gaps = _gaps(under.points - 1j * shift, over, turn, wanted)
            found.append((float(gaps.min()), float(under.angles[gaps.argmin()]), under.angles, gaps))
        return min(found, key=lambda own: own[0])

    return thinnest


def _between(lower: CutTrack, upper: CutTrack, wanted: float) -> Iterator[GrooveWall]:
    below, above = lower.track, upper.track
    if above.heights[0] - below.heights[1] >= wanted:
        return
    thinnest = _apart(below, above, wanted)
    thickness, angle, angles, gaps = thinnest(0.0)
    if thickness < wanted - 1e-9:
        plainly = below.heights[1] - above.heights[0] + wanted
        shift = boundary(lambda own: thinnest(own)[0] >= wanted, plainly, 0.0, 0.002)
        order = np.argsort(angles)
        ranges = _ranges(angles[order], gaps[order] < (wanted if thickness > 0 else 0))
        yield GrooveWall(lower.run, angle, Feature.GROOVE, thickness, wanted, None, upper.run.name, 0.0, ranges, shift)


def _gaps(points: Points, over: _Edge, turn: float, reach: float) -> Floats:
    """From each point to the edge above it, wherever that is under `reach`; negative where the point lies higher."""
    upright = over.heights(points.real, turn) - points.imag
    ring = np.concatenate([over.points[:-1] + turn * shift for shift in (-1, 0, 1)])
    points = (points.real - ring[len(ring) // 3].real) % turn + ring[len(ring) // 3].real + 1j * points.imag
    first, last = (ring.real.searchsorted(points.real + way * min(reach, turn / 2)) for way in (-1, 1))
    gaps = np.abs(upright)
    for step in range(int((last - first).max()) + 1):
        chord = np.minimum(first - 1 + step, last - 1)
        start, along = ring[chord], ring[chord + 1] - ring[chord]
        share = np.clip(((points - start) / along).real, 0, 1)
        gaps = np.minimum(gaps, np.abs(points - start - share * along))
    return np.where(upright > 0, gaps, upright)
