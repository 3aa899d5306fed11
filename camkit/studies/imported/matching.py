"""Looks for the design that makes an imported cam."""

import cmath
import math
from collections.abc import Mapping
from typing import Any, NamedTuple, cast

import numpy as np
import tomlkit

from camcore.arrays import Points
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Line
from camkit.cams.body import Blank
from camkit.cams.fitting.curves import FAINTEST, SPREAD
from camkit.cams.fitting.doubt import Doubt, Shape, shape_of
from camkit.cams.fitting.gauge import Gauge
from camkit.cams.imported import recognition
from camkit.cams.imported.following import pitch_curve_of
from camkit.cams.imported.recognition import ThreeCenterMatch
from camkit.cams.jams import CannotFollowError
from camkit.schema.design import Design, from_data, from_text, sense_of
from camkit.schema.imported import ImportedDesign
from camkit.schema.origin import Origin
from camkit.studies.body import mounting_of
from camkit.studies.cam import AnyCam
from camkit.studies.imported.offering import offered_keys
from camkit.studies.imported.walls import ReadSurface, ReadWall, Source

_MOST_EDGES = 200  # of a contour that may still be a three-center cam
_DRAWS = 3
_LEAST_DWELL = math.radians(3)
_WIDE_GAP = math.radians(5)

Match = tuple[dict[str, Any], float]  # the keys of a design in mm, and its turn


class Recognised(NamedTuple):
    keys: dict[str, Any]  # of the design that makes it, in the imported design's units
    text: str  # that design's file
    turn: float  # by which its cam must be turned ccw to lie on the shape
    surfaces: Mapping[str, ReadSurface]  # a cam that is recognised among points takes the exact shape of its design

    @property
    def design(self) -> Design:
        return from_text(Origin(text=self.text))


def recognise(design: ImportedDesign, source: Source, blank: Blank) -> Recognised | None:
    try:
        found = _three_center(design, source)
        match = _keys_of(found) if found else _carrier(design, source)
        if not match:
            return None
        keys, turn = match
        offer = offered_keys(keys, turn, design, blank, 4 if source.noise < 1e-4 else 3)
        text = tomlkit.dumps(offer)
        from_text(Origin(text=text))  # numbers that make no design are no match
        surfaces: Mapping[str, ReadSurface] | None = source.surfaces
        if any(surface.walls[0].points is not None for surface in source.surfaces.values()):
            surfaces = _exact_shape(design, match, source, found)
    except (CannotFollowError, DesignError):
        return None
    return Recognised(offer, text, turn, surfaces) if surfaces else None


def _walls_of(design: ImportedDesign, match: Match) -> list[list[Contour]]:
    """Those of each surface of the design that is found, turned to lie on the shape."""
    keys, turn = match
    exact = cast(AnyCam, from_data(offered_keys(keys, turn, design, None, 7), Origin(text="")).solve().study)
    return [[wall.placed(cmath.rect(1, turn)) for wall in surface.walls] for surface, _ in exact.running]


def _exact_shape(
    design: ImportedDesign, match: Match, source: Source, near: ThreeCenterMatch | None
) -> dict[str, ReadSurface] | None:
    """None if that design does not fit the points."""
    designed, surfaces = _walls_of(design, match), {}
    if len(designed) != len(source.surfaces):
        return None
    for place, (name, read) in enumerate(source.surfaces.items()):
        walls = [_as_designed(*pair) for pair in zip(read.walls, designed[place], strict=False)]
        if (misses := walls[0].residuals) is not None:
            # Noise alone leaves most points well within the tolerance. A shape that is only alike does not.
            if np.abs(misses).max() > 1.3 * source.tolerance or misses.std() > 2 * source.tolerance / SPREAD:
                return None
            walls[0] = walls[0]._replace(doubt=_doubt(design, source, place, walls[0], near))
        surfaces[name] = read._replace(walls=walls, lift=None)
    return surfaces


def _as_designed(wall: ReadWall, contour: Contour) -> ReadWall:
    residuals = None if wall.points is None else Gauge(contour)(wall.points)
    return wall._replace(contour=contour, residuals=residuals, unsure=(), is_guessed=False)


def _doubt(
    design: ImportedDesign, source: Source, place: int, wall: ReadWall, near: ThreeCenterMatch | None
) -> Doubt[Shape]:
    """From the designs that are found when the points' misses are turned round, and dealt out anew."""
    best = shape_of(wall.contour.edges)
    if wall.noise < 2 * FAINTEST or wall.points is None or wall.residuals is None:
        return Doubt(best)
    draws, name = [], list(source.surfaces)[place]
    for seed in range(_DRAWS):
        moves = np.random.default_rng(seed).permutation(wall.residuals) - wall.residuals
        again = wall._replace(points=wall.points + np.sign(wall.points) * moves, tolerance=2 * wall.tolerance)
        other = source._replace(surfaces={name: source.surfaces[name]._replace(walls=[again])})
        if found := _three_center(design, other, near):
            draws.append(shape_of(found.shape.outline(sense_of(design)).placed(cmath.rect(1, found.turn)).edges))
        elif match := _carrier(design, other):
            draws.append(shape_of(_walls_of(design, match)[0][0].edges))
    return Doubt(best, draws, [] if draws or not wall.doubt else [wall.doubt.best])


def _all_round(wall: ReadWall) -> Points | None:
    """Its points in ccw order, with some of its exact edges where it has no others."""
    if wall.points is None:
        return None
    angles = np.sort(np.angle(wall.points))
    gaps = np.diff(angles, append=angles[0] + math.tau)
    points = wall.points
    if gaps.max() > max(_WIDE_GAP, 3 * float(np.median(gaps))):
        ring = np.concatenate([edge.trace(np.linspace(0, 1, 17)[1:-1])[0] for edge in wall.contour.edges])
        is_wide = gaps[np.searchsorted(angles, np.angle(ring)) - 1] > _WIDE_GAP
        points = np.append(points, ring[is_wide])
    return points[np.argsort(np.round(np.angle(points), 9) % math.tau)]


def _keys_of(found: ThreeCenterMatch) -> Match:
    cam = {"stroke": found.shape.stroke, "dwell": math.degrees(found.shape.dwell), "offset": found.shape.offset}
    return {"kind": "three-center", "cam": cam}, found.turn


def _three_center(
    design: ImportedDesign, source: Source, near: ThreeCenterMatch | None = None
) -> ThreeCenterMatch | None:
    surface, *others = source.surfaces.values()
    contour, points = surface.walls[0].contour, _all_round(surface.walls[0])
    if others or surface.recess or contour.as_circle or (points is None and len(contour.edges) > _MOST_EDGES):
        return None
    if any(isinstance(edge, Line) and edge.length > 0.01 for edge in contour.edges):
        return None
    if points is None:
        points = contour.points(0.001)
    match = recognition.three_center(points, source.tolerance, sense_of(design), near)
    return match if match and match.shape.dwell >= _LEAST_DWELL else None  # with less it is an eccentric


def _carrier(design: ImportedDesign, source: Source) -> Match | None:
    mounting, tolerance, tracks = mounting_of(design.follower), source.tolerance, {}
    roller = mounting.radius
    if not roller:
        return None
    for name, surface in source.surfaces.items():
        contour, points = surface.walls[0].contour, _all_round(surface.walls[0])
        if points is None:
            moves = recognition.moves_of_arcs(pitch_curve_of(contour, surface.half_width), tolerance)
        else:
            moves = recognition.moves_of_points(points, surface.half_width, tolerance)
        if moves is None:
            return None
        guide = mounting.seat(moves.radii.min() - roller, moves.radii.max() - roller).guide
        tracks[name] = moves._replace(arc_radius=max(moves.arc_radius, roller)), guide
    if not (match := recognition.carrier(tracks, sense_of(design), max(0.02, 6 * tolerance))):
        return None

    cam: dict[str, Any] = {"steps": len(match.tracks[0].levels)}
    first = next(iter(source.surfaces.values()))
    if not first.recess:
        cam["form"] = "edge"
    elif (clearance := round(2 * (first.half_width - roller), 4)) >= 0.001:
        cam["clearance"] = clearance
    tables = [
        {**track._asdict(), "depth": surface.recess.depth if surface.recess else None}
        for track, surface in zip(match.tracks, source.surfaces.values(), strict=True)
    ]
    return {"kind": "carrier", "cam": cam, "track": tables}, match.turn
