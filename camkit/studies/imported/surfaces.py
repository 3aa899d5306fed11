"""A drawn or measured cam as working surfaces, with its follower run on each."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.units import SHORTEST
from camkit.cams.body import Blank, Drilling
from camkit.cams.followers.mounting import Mounting
from camkit.cams.followers.tip import Tip
from camkit.cams.imported.fitting import Gauge
from camkit.cams.imported.following import follow, pitch_curve_of, reach_of
from camkit.cams.imported.measures import constant_width, healed_wall
from camkit.cams.jams import CannotFollowError, Cause
from camkit.cams.run import Run
from camkit.cams.surface import Surface
from camkit.schema.design import sense_of, speed_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.body import blank_of, fitted_out, mounting_of
from camkit.studies.breaks import Innermost
from camkit.studies.cam import CamStudy, study_cam
from camkit.studies.imported.deviation import Deviation, deviation_from
from camkit.studies.imported.matching import Recognised, recognise
from camkit.studies.imported.source import ReadSurface, Source, read_source

_MOST_HOLES = 200
_RIM = 3.0  # mm beyond the grooves, where the drawing shows no rim


class Imported(NamedTuple):
    design: ImportedDesign
    source: Source
    recognised: Recognised | None
    residuals: Floats | None  # of the points from the walls that are fitted to them
    deviation: Deviation | None
    grooves_overlap: bool  # so they lie on both faces, which a drawing does not show
    hub_covers_groove: bool  # so that lies on the bottom face

    @property
    def first(self) -> ReadSurface:
        return next(iter(self.source.surfaces.values()))


def study(design: ImportedDesign) -> CamStudy[Imported]:
    source = read_source(design)
    blank = _blank(design, source)
    if recognised := recognise(design, source, blank):
        source = source._replace(surfaces=recognised.surfaces)
    read = source.surfaces.values()
    bands = [
        (own.walls[0].contour.radius_range()[0], own.walls[1].contour.radius_range()[1]) for own in read if own.recess
    ]
    overlap = any(a[0] < b[1] and b[0] < a[1] for a, b in combinations(bands, 2))
    covered = bool(blank.hub and blank.hub.on_top) and any(low - blank.hub_radius < SHORTEST for low, _ in bands)

    def rim() -> float | None:
        if overlap or covered:
            return None
        depth = max(own.recess.depth for own in read if own.recess)
        if depth >= blank.thickness:
            raise DesignError(f"cam.depth = {blank.units.value(depth)} cuts the disc in two. Raise body.thickness.")
        return source.found.rim or math.ceil(max(high for _, high in bands) + max(_RIM, design.limits.min_wall or 0))

    surfaces = [_surface(design, name, own, source.tolerance) for name, own in source.surfaces.items()]
    deviation = deviation_from(design.cam.nominal, design, source.surfaces) if design.cam.nominal else None
    imported = Imported(design, source, recognised, _residuals(read), deviation, overlap, covered)
    innermost = Innermost("the rim" if bands else "the profile", lambda by: "use a larger cam")
    return study_cam(design, imported, blank, surfaces, innermost, rim)


def _blank(design: ImportedDesign, source: Source) -> Blank:
    """What [body] does not give is as it is drawn."""
    found = source.found
    blank = blank_of(design, max((own.recess.depth for own in source.surfaces.values() if own.recess), default=0))
    if blank.bore is None:
        blank = fitted_out(replace(blank, bore=found.bore, keyway=found.keyway, flat=found.flat), design.body)
    if not blank.holes:
        # Equal holes on one circle are one pattern, as they would be in a design.
        patterns: dict[tuple[float, float], int] = {}
        holes = [
            Drilling(hole, patterns.setdefault((round(hole.radius, 3), round(abs(hole.center), 3)), len(patterns)))
            for hole in found.holes[:_MOST_HOLES]
        ]
        blank = replace(blank, holes=holes)
    return blank


def _surface(design: ImportedDesign, name: str, read: ReadSurface, tolerance: float) -> Surface:
    mounting, sense = mounting_of(design.follower), sense_of(design)
    surface = Surface(name, mounting, [healed_wall(wall.contour) for wall in read.walls], recess=read.recess)
    try:
        follower, curve = _seat(mounting, read, tolerance)
        motion = follow(curve, follower, sense, bool(read.recess))
    except CannotFollowError as error:
        return replace(surface, jam=error.jam)
    play = max(0.0, 2 * (read.half_width - mounting.radius))
    run = Run(name, follower, motion, sense, speed_of(design), bool(read.recess), play)
    return replace(surface, run=run, pitch_curve=curve)


def _seat(mounting: Mounting, read: ReadSurface, tolerance: float) -> tuple[Tip, Contour]:
    """On the pitch curve that it really runs on, which does not reach the floor of what it bridges."""
    if read.recess and (mounting.type != "roller" or mounting.radius > read.half_width + tolerance):
        raise CannotFollowError(Cause.DOES_NOT_FIT_GROOVE, 2 * read.half_width)
    wall = read.walls[0].contour
    curve = pitch_curve_of(wall, read.half_width)
    low, high = reach_of(curve, is_face=mounting.type not in ("roller", "knife"))
    width = constant_width(wall, 4 * tolerance + 0.005) if mounting.has_jaws else None
    return mounting.seat(low - mounting.radius, high - mounting.radius, width), curve


def _residuals(surfaces: Iterable[ReadSurface]) -> Floats | None:
    walls = [wall for surface in surfaces for wall in surface.walls]
    misses = [Gauge(wall.contour)(wall.points) for wall in walls if wall.points is not None]
    return np.concatenate(misses) if misses else None
