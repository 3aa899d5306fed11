"""A plate cam: its [[motion]] tables as a law, at the size that is given or found."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from camcore.errors import DesignError
from camkit import registry
from camkit.cams.body import usual_wall
from camkit.cams.envelope import as_motion
from camkit.cams.followers.mounting import Mounting
from camkit.cams.jams import CannotFollowError, TrainJamError
from camkit.cams.plate import Program
from camkit.cams.surface import Recess, Surface, usual_depth
from camkit.schema.design import units_of
from camkit.schema.plate import PlateDesign
from camkit.studies.body import blank_of, mounting_of
from camkit.studies.breaks import Innermost
from camkit.studies.cam import CamStudy, study_cam
from camkit.studies.plate_sizing import NAMES, Sizing
from camkit.studies.segments import Segments, read_segments

if TYPE_CHECKING:
    from camkit.cams.trains import Linked


class Plate(NamedTuple):
    design: PlateDesign
    segments: Segments
    programs: Sequence[Program]  # of the follower, and of a conjugate pair's other one; with a train, the tool's
    base_radius: float
    lowest: float  # of the first one's travel
    highest: float
    sizing: Sizing

    @property
    def chosen_sizes(self) -> dict[str, float]:
        return {"cam.base_radius": self.base_radius} if self.design.cam.base_radius == "auto" else {}


def study(design: PlateDesign) -> CamStudy[Plate]:
    units, mounting, train = units_of(design), mounting_of(design.follower), None
    if design.train:
        train = registry.trains.read_train(
            design.train, "train", [registry.trains.Driver("follower", "pivot", mounting)]
        )
    segments = read_segments(design, "motion", design.motion, _arm(design, mounting, train), train and train.tool)
    programs = [segments.program]
    peaks = as_motion(programs[0].law).extremes
    lowest, highest = peaks.lowest.value, peaks.highest.value
    if design.cam.form == "conjugate":
        programs.append(programs[0] if train else programs[0].returning(highest))
    recess = Recess(design.cam.depth or usual_depth(mounting.radius)) if design.cam.form == "groove" else None
    blank = blank_of(design, recess.depth if recess else 0.0)
    if recess and recess.depth > blank.thickness - 0.001:
        raise DesignError(
            f"cam.depth = {units.value(recess.depth)} cuts the disc in two. Use less than body.thickness, "
            f"{units.text(blank.thickness)}."
        )
    laws = [program.law for program in programs]
    sizing = Sizing(design, mounting, laws, programs[0].ends, lowest, highest, blank, recess, train)
    radius, trial = sizing.least() if design.cam.base_radius == "auto" else (design.cam.base_radius, None)
    if train and not trial:
        radius = _drawn_radius(design, mounting, train)  # for "auto", where its fault is best explained
    surfaces = trial.surfaces if trial else _surfaces(sizing, segments, radius)

    def rim() -> float:
        wall = max(design.limits.min_wall or 0, usual_wall(mounting.radius))
        outermost = np.abs(surfaces[0].walls[1].points(0.001)).max() + wall
        return math.ceil(2 * max(outermost, blank.rim_for_holes(design.limits.min_wall))) / 2

    innermost = Innermost(
        "the rim" if recess else "the base circle", lambda by: f"raise cam.base_radius by over {units.at_least(by)}"
    )
    if train and not recess:  # the follower's travel then changes with the size
        innermost = Innermost("the cam's lowest point", lambda by: 'raise cam.base_radius, or use "auto"')
    plate = Plate(design, segments, programs, radius, lowest, highest, sizing)
    return study_cam(design, plate, blank, surfaces, innermost, rim)


def _drawn_radius(design: PlateDesign, mounting: Mounting, train: "Linked") -> float:
    """The base radius that is given; or else the one at which the train's joints lie nearest their `near`."""
    if design.cam.base_radius != "auto":
        return design.cam.base_radius
    return registry.trains.drawn_radii(train, [mounting], [None], is_pitch=False)[0]


def _arm(design: PlateDesign, mounting: Mounting, train: "Linked | None") -> float | None:
    """That turns a swing into a travel."""
    if not train:
        return mounting.arm or (None if mounting.pivot is None else abs(mounting.pivot))
    if all(table.swing is None for table in design.motion):
        return None
    radius = _drawn_radius(design, mounting, train)
    try:
        return train.seated(mounting.seat(radius, radius).guide).arm
    except TrainJamError as error:
        raise registry.trains.refusal(error, "train", units_of(design), _where(design, radius), 0.0, "") from None
    except CannotFollowError:
        return 1.0  # the follower has no seat, so nothing is made of the travels


def _where(design: PlateDesign, radius: float) -> str:
    where = f"a base radius of {units_of(design).text(radius)}"
    return f'{where} ("auto" finds none that does better)' if design.cam.base_radius == "auto" else where


def _surfaces(sizing: Sizing, segments: Segments, base_radius: float) -> list[Surface]:
    try:
        return sizing.surfaces(sizing.seated(base_radius))
    except TrainJamError as error:
        units, where = sizing.blank.units, _where(sizing.design, base_radius)
        raise registry.trains.refusal(error, "train", units, where, *segments.beyond_reach(error, units)) from None
    except CannotFollowError as error:
        return [Surface(NAMES[0], sizing.mounting, jam=error.jam, recess=sizing.recess)]
