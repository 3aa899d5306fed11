"""A plate cam: its [[motion]] tables as a law, at the size that is given or found."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.errors import DesignError
from camkit.cams.body import usual_wall
from camkit.cams.envelope import as_motion
from camkit.cams.jams import CannotFollowError
from camkit.cams.laws import LAWS
from camkit.cams.plate import Program, Stretch, program_of
from camkit.cams.ripple import Ripple, ripple_of
from camkit.cams.surface import Recess, Surface, usual_depth
from camkit.schema.design import units_of
from camkit.schema.plate import DERIVATIVES, MotionSegment, PlateDesign
from camkit.studies.body import blank_of, mounting_of
from camkit.studies.breaks import Innermost
from camkit.studies.cam import CamStudy, study_cam
from camkit.studies.plate_sizing import NAMES, Sizing


class Plate(NamedTuple):
    design: PlateDesign
    programs: Sequence[Program]  # of the follower, and of a conjugate pair's other one
    base_radius: float
    lowest: float  # of the travel
    highest: float
    sizing: Sizing

    @property
    def chosen_sizes(self) -> dict[str, float]:
        return {"cam.base_radius": self.base_radius} if self.design.cam.base_radius == "auto" else {}


def study(design: PlateDesign) -> CamStudy[Plate]:
    units, mounting, programs = units_of(design), mounting_of(design.follower), [read_program(design.motion)]
    peaks = as_motion(programs[0].law).extremes
    lowest, highest = peaks.lowest.value, peaks.highest.value
    if design.cam.form == "conjugate":
        programs.append(programs[0].returning(highest))
    recess = Recess(design.cam.depth or usual_depth(mounting.radius)) if design.cam.form == "groove" else None
    blank = blank_of(design, recess.depth if recess else 0.0)
    if recess and recess.depth > blank.thickness - 0.001:
        raise DesignError(
            f"cam.depth = {units.value(recess.depth)} cuts the disc in two. Use less than body.thickness, "
            f"{units.text(blank.thickness)}."
        )
    sizing = Sizing(design, mounting, programs, [program.law for program in programs], lowest, highest, blank, recess)
    radius = sizing.least_radius() if design.cam.base_radius == "auto" else design.cam.base_radius
    surfaces = _surfaces(sizing, radius)

    def rim() -> float:
        wall = max(design.limits.min_wall or 0, usual_wall(mounting.radius))
        outermost = np.abs(surfaces[0].walls[1].points(0.001)).max() + wall
        return math.ceil(2 * max(outermost, blank.rim_for_holes(design.limits.min_wall))) / 2

    innermost = Innermost(
        "the rim" if recess else "the base circle", lambda by: f"raise cam.base_radius by over {units.at_least(by)}"
    )
    return study_cam(design, Plate(design, programs, radius, lowest, highest, sizing), blank, surfaces, innermost, rim)


def _surfaces(sizing: Sizing, base_radius: float) -> list[Surface]:
    try:
        return sizing.surfaces(sizing.runs(base_radius))
    except CannotFollowError as error:
        return [Surface(NAMES[0], sizing.mounting, jam=error.jam, recess=sizing.recess)]


def read_program(tables: Sequence[MotionSegment]) -> Program:
    return program_of([_stretch(table) for table in tables])


def ripples(plate: Plate) -> dict[int, Ripple]:
    """By their places in [[motion]], the splines that take the rounding of their points for shape."""
    stretches = zip(map(_stretch, plate.design.motion), plate.programs[0].stretches, strict=True)
    found = (ripple_of(pieces, stretch.points, stretch.tolerance) for stretch, pieces in stretches)
    return {place: ripple for place, ripple in enumerate(found) if ripple}


def _stretch(table: MotionSegment) -> Stretch:
    def by_radians(end: str) -> list[float | None]:
        values = (getattr(table, f"{end}_{name}") for name in DERIVATIVES)
        return [None if value is None else value * math.degrees(1) ** order for order, value in enumerate(values, 1)]

    angle, blend = math.radians(table.angle), math.radians(table.blend or 0)
    points = [(math.radians(degrees), travel) for degrees, travel in table.points or ()]
    return Stretch(
        LAWS[table.law], angle, table.to, by_radians("start"), by_radians("end"), blend, points, table.tolerance or 0.0
    )
