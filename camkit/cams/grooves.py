"""The metal left between a disc's grooves and everything else."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple, Protocol

import numpy as np

from camcore.geometry.contour import Contour
from camcore.geometry.nearness import nearest
from camcore.units import SHORTEST
from camkit.cams.body import Blank, Cavity, Feature, advised_wall
from camkit.cams.run import Run
from camkit.cams.surface import Recess
from camkit.cams.walls import CHAMFERS, LAND, apart

_ADVISED = 1.5  # mm, of a wall or a floor


class Channel(Protocol):
    """A groove with a roller in it. Its contours are only asked for where something comes near."""

    @property
    def run(self) -> Run: ...

    @property
    def inner(self) -> Contour: ...

    @property
    def pitch_curve(self) -> Contour: ...

    @property
    def recess(self) -> Recess: ...


class RimCam(Protocol):
    """The edge of a disc, with a roller on it."""

    @property
    def run(self) -> Run: ...

    @property
    def pitch_curve(self) -> Contour: ...


# What `nearest` gives for an inner and an outer channel, wherever that is under a distance; None if it cannot tell.
Shortcut = Callable[[Any, Any, float], tuple[float, complex] | None]


class CutChannel(NamedTuple):
    run: Run
    inner: Contour
    pitch_curve: Contour
    recess: Recess


class CutRim(NamedTuple):
    run: Run
    pitch_curve: Contour


class GrooveWall(NamedTuple):
    run: Run
    angle: float  # at which the roller is there; on a carrier, the start of that step
    beside: Feature
    thickness: float  # negative where the two run into each other
    wanted: float
    cavity: Cavity | None = None  # the one that it is beside
    other: str = ""  # the name of the groove that it is beside
    deepest: float = 0.0  # the depth at which that cavity would leave a sound floor under the groove
    ranges: Sequence[tuple[float, float]] = ()  # on a drum: the angles over which it is too thin, or broken
    shift: float = 0.0  # and how much higher the other groove must lie


def thin_walls(channels: Sequence[Channel], blank: Blank, rim: float | CutRim, limit: float | None) -> list[GrooveWall]:
    """Those under the limit; or, with no limit, under what is advised. A round `rim` is given by its radius."""
    radius = math.inf if isinstance(rim, CutRim) else rim
    walls = [wall for channel in channels for wall in to_body(channel, blank, radius, limit)]
    if isinstance(rim, CutRim):
        walls += [wall for channel in channels for wall in to_rim_cam(channel, rim, blank, limit)]
    walls += [wall for pair in combinations(channels, 2) for wall in between(*pair, blank.thickness, limit)]
    return [wall for wall in walls if wall.thickness < wall.wanted - 1e-9]


def wanted_wall(limit: float | None) -> float:
    return _ADVISED if limit is None else max(limit, SHORTEST)


def to_body(channel: Channel, blank: Blank, rim: float, limit: float | None) -> Iterator[GrooveWall]:
    """A keyway or a hole that is plainly far enough is left out."""
    wanted = wanted_wall(limit)
    at_bore = max(wanted, advised_wall(blank.bore or 0)) if limit is None else wanted
    run = channel.run
    (inner, outer), (lowest, highest) = run.band, _lowest_and_highest(run)
    yield GrooveWall(run, highest, Feature.OUTLINE, rim - outer, wanted)
    yield GrooveWall(run, 0.0, Feature.OTHER_FACE, blank.thickness - channel.recess.depth, wanted)
    if blank.bore:
        yield GrooveWall(run, lowest, Feature.BORE, inner - blank.bore / 2, at_bore)
    else:
        yield GrooveWall(run, lowest, Feature.ITSELF, 2 * inner, wanted)
    if blank.keyway and inner - blank.keyway.bore / 2 > 0 and inner - blank.reach < at_bore:
        corner = min(blank.keyway.corners, key=channel.inner.depth)
        yield GrooveWall(run, _passing(run, corner), Feature.KEYWAY, channel.inner.depth(corner), at_bore)
    # A hub stands above the groove, and so leaves no wall: it only must not cover it.
    if blank.hub and blank.hub.on_top == channel.recess.on_top:
        yield GrooveWall(run, lowest, Feature.HUB, inner - blank.hub_radius, SHORTEST)
    if size := blank.chamfers.outline:
        yield GrooveWall(run, highest, Feature.OUTLINE_CHAMFER, rim - size - outer, LAND)
    for cavity in blank.cavities:
        if inner - wanted - cavity.radius < abs(cavity.center) < outer + wanted + cavity.radius:
            yield _to_cavity(channel, blank, cavity, LAND if cavity.feature in CHAMFERS else wanted, lowest)


def _to_cavity(channel: Channel, blank: Blank, cavity: Cavity, wanted: float, lowest: float) -> GrooveWall:
    run, (depth, on_top, _), hole = channel.run, channel.recess, cavity.hole
    if hole:
        across = abs(channel.pitch_curve.depth(cavity.center)) - run.half_width - cavity.radius
    else:
        across = run.band[0] - cavity.radius
    wall = apart(across, (blank.thickness - depth, blank.thickness) if on_top else (0.0, depth), cavity.span)
    bottom, top = blank.span(cavity.center)
    room = (blank.thickness - depth - bottom if on_top else top - depth) - wanted
    if hole and hole.thread and cavity.feature is Feature.HOLE:
        room -= hole.thread.runout
    if hole and hole.counterbore and cavity.feature is Feature.HOLE and room <= hole.counterbore.depth:
        room = 0.0
    mouth = hole or blank.step
    deepest = max(room, 0.0) if mouth and mouth.on_top != on_top else 0.0
    angle = _passing(run, cavity.center or 1j) if hole else lowest
    return GrooveWall(run, angle, cavity.feature, wall, wanted, cavity, deepest=deepest)


def between(
    first: Channel, second: Channel, thickness: float, limit: float | None, shortcut: Shortcut | None = None
) -> list[GrooveWall]:
    """None if they are plainly far enough apart."""
    (inner, outer), wanted = sorted([first, second], key=lambda channel: sum(channel.run.band)), wanted_wall(limit)
    opposite = inner.recess.on_top != outer.recess.on_top
    floor = thickness - inner.recess.depth - outer.recess.depth if opposite else 0.0
    between_bands = outer.run.band[0] - inner.run.band[1]
    if max(floor, between_bands) >= wanted - 1e-9:
        return []
    quickly = shortcut(inner, outer, wanted + inner.run.half_width + outer.run.half_width) if shortcut else None
    distance, point = quickly or nearest(inner.pitch_curve, outer.pitch_curve)
    wall, angle = distance - inner.run.half_width - outer.run.half_width, _passing(inner.run, point)
    if opposite and wall < SHORTEST:
        return [GrooveWall(inner.run, angle, Feature.GROOVE_ON_OTHER_FACE, floor, wanted, other=outer.run.name)]
    if not distance:  # they cross, so only their bands say how far one must move
        wall = between_bands
    if floor > 0:
        wall = math.hypot(wall, floor)
    return [GrooveWall(inner.run, angle, Feature.GROOVE, wall, wanted, other=outer.run.name)]


def to_rim_cam(
    channel: Channel, rim: RimCam, blank: Blank, limit: float | None, shortcut: Shortcut | None = None
) -> list[GrooveWall]:
    """Of a groove in a disc whose rim is a cam too. None if they are plainly far enough apart."""
    run, wanted, chamfer = channel.run, wanted_wall(limit), blank.chamfers.outline
    wall, angle = rim.run.band[0] - run.band[1], _lowest_and_highest(run)[1]
    if wall >= max(wanted, chamfer + LAND) - 1e-9:
        return []
    if sum(rim.run.band) / 2 + rim.run.half_width > sum(run.band) / 2:  # else the groove lies outside it
        widths = run.half_width + rim.run.half_width
        quickly = shortcut(channel, rim, max(wanted, chamfer + LAND) + widths) if shortcut else None
        distance, point = quickly or nearest(channel.pitch_curve, rim.pitch_curve)
        if distance:  # else they cross, and only their bands say how far one must move
            wall, angle = distance - widths, _passing(run, point)
    walls = [GrooveWall(run, angle, Feature.OUTLINE, wall, wanted)]
    return [*walls, GrooveWall(run, angle, Feature.OUTLINE_CHAMFER, wall - chamfer, LAND)] if chamfer else walls


def _lowest_and_highest(run: Run) -> tuple[float, float]:
    if not run.steps:
        return run.motion.extremes.lowest.angle, run.motion.extremes.highest.angle
    starts = (run.phase + np.arange(run.steps) * math.tau / run.steps) % math.tau
    levels = run.motion.at(starts).s.round(7)
    return float(starts[levels.argmin()]), float(starts[levels.argmax()])


def _passing(run: Run, point: complex) -> float:
    angle = run.passes(point)
    return (run.phase + (run.step_at(angle) - 1) * math.tau / run.steps) % math.tau if run.steps else angle
