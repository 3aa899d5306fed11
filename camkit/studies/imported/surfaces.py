"""A drawn or measured cam as working surfaces, with its follower run on each."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.units import FILE_UNITS, SHORTEST
from camkit.cams.body import Blank, Drilling
from camkit.cams.envelope import as_motion
from camkit.cams.fitting.doubt import Peaks, peaks_on, uncertainty
from camkit.cams.fitting.lifts import Lifts, seated
from camkit.cams.followers.mounting import Mounting
from camkit.cams.followers.tip import Tip
from camkit.cams.imported.following import follow, pitch_curve_of, reach_of
from camkit.cams.imported.measures import constant_width, healed_wall
from camkit.cams.jams import CannotFollowError, Cause, Jam
from camkit.cams.lobes import Lobe, lobe_of
from camkit.cams.plate import walls_for
from camkit.cams.run import Run
from camkit.cams.surface import Surface
from camkit.schema.design import sense_of, speed_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.body import blank_of, fitted_out, mounting_of
from camkit.studies.breaks import Innermost
from camkit.studies.cam import CamStudy, study_cam
from camkit.studies.imported.deviation import Deviation, deviation_from
from camkit.studies.imported.matching import Recognised, recognise
from camkit.studies.imported.source import read_source
from camkit.studies.imported.walls import Lift, ReadSurface, Source

_MOST_HOLES = 200
_ROUNDING = 1e-5  # of a peak: the steps that arithmetic leaves between the pieces of a fitted lift
_SMALL_JUMP = 0.03  # of the peak acceleration
_RIM = 3.0  # mm beyond the grooves, where the drawing shows no rim


class Imported(NamedTuple):
    design: ImportedDesign
    source: Source
    recognised: Recognised | None
    residuals: Floats | None  # of the points from the walls that are fitted to them
    deviation: Deviation | None
    grooves_overlap: bool  # so they lie on both faces, which a drawing does not show
    hub_covers_groove: bool  # so that lies on the bottom face
    uncertainties: Mapping[str, Peaks]  # of each motion that comes from a fit, either way
    lobe: Lobe | None
    lift: Lift | None = None  # that is fitted to a table of lifts, also if the cam is then recognised

    @property
    def first(self) -> ReadSurface:
        return next(iter(self.source.surfaces.values()))


def study(design: ImportedDesign) -> CamStudy[Imported]:
    source = read_source(design)
    blank, lift = _blank(design, source), next(iter(source.surfaces.values())).lift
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
    doubts = {own.name: doubt for own in surfaces if (doubt := _uncertainty(source.surfaces[own.name], own.run))}
    surfaces = [_without_doubtful_jumps(own, doubts[own.name]) if own.name in doubts else own for own in surfaces]
    runs = [surface.run for surface in surfaces if surface.run]
    lobe = None if recognised and not design.cam.checking_lift else _lobe(design, source, runs)
    imported = Imported(design, source, recognised, _residuals(source), deviation, overlap, covered, doubts, lobe, lift)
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
    if read.lift:
        return _of_lift(design, name, read, read.lift, tolerance)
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


def _of_lift(design: ImportedDesign, name: str, read: ReadSurface, lift: Lift, tolerance: float) -> Surface:
    """As a designed cam is made from its law, so that a lift which no cam of that size can give is an undercut."""
    mounting, sense = mounting_of(design.follower), sense_of(design)
    follower = seated(mounting, lift.base_radius, lift.stroke)
    motion = as_motion(lift.program.law, follower, sense)
    if (stuck := follower.jams(sense, motion.survey).any(axis=1)).any():
        return Surface(name, mounting, jam=Jam(Cause.PRESSURE_ANGLE, angle=float(motion.breaks[stuck.argmax()])))
    if mounting.has_jaws and not constant_width(read.walls[0].contour, 4 * tolerance + 0.005):
        return Surface(name, mounting, [read.walls[0].contour], jam=Jam(Cause.WIDTH_NOT_CONSTANT))
    rounding = [_ROUNDING * float(np.abs(own).max()) for own in motion.survey[1:3]]
    run = Run(name, follower, replace(motion, rounding=(rounding[0], rounding[1])), sense, speed_of(design))
    curve, walls = walls_for(run, lift.program.law, lift.program.ends)
    return Surface(name, mounting, walls, run, pitch_curve=curve, from_law=True)


def _uncertainty(read: ReadSurface, run: Run | None) -> Peaks | None:
    """None if the wall is exact as drawn."""
    if not run:
        return None
    if lift := read.lift:
        return uncertainty(lift.fit.doubt(Lifts.along), Lifts.peaks)
    doubt = read.walls[0].doubt
    return uncertainty(doubt, partial(peaks_on, run.follower, run.sense, read.half_width)) if doubt else None


def _without_doubtful_jumps(surface: Surface, doubt: Peaks) -> Surface:
    """A fitted curve meets a corner, or an exact arc, with a small step in its acceleration that proves nothing."""
    assert surface.run
    motion = surface.run.motion
    # Where the follower mostly moves steadily there is no peak to go by, and its stroke gives the scale.
    peak = float(np.abs(motion.survey.a).max())
    scale = max(peak, float(np.ptp(motion.survey.s)))
    least = _SMALL_JUMP * scale if surface.walls[0].is_smooth else min(doubt.acceleration, _SMALL_JUMP * scale)
    if doubt.acceleration > peak and motion.jumps(1):  # between corners it may not accelerate at all
        least = doubt.acceleration
    rounding = motion.rounding[0], max(motion.rounding[1], least)
    return replace(surface, run=replace(surface.run, motion=replace(motion, rounding=rounding)))


def _lobe(design: ImportedDesign, source: Source, runs: Sequence[Run]) -> Lobe | None:
    if len(runs) != 1 or source.walls[0].is_guessed:
        return None
    in_inches = source.found.file_unit in (FILE_UNITS["inch"], FILE_UNITS["thou"])
    return lobe_of(runs[0].motion, design.cam.checking_lift or (0.050 * FILE_UNITS["inch"] if in_inches else 1.0))


def _residuals(source: Source) -> Floats | None:
    misses = [wall.residuals for wall in source.walls if wall.residuals is not None]
    return np.concatenate(misses) if misses else None
