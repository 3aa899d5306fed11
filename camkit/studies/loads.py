"""A cam's [load] table as the train that it drives, and what its trains together ask of the drive."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from camcore.drive import Drive, Torque, greatest_size
from camcore.errors import DesignError
from camcore.steps import SIDES, Steps, cut, in_turn_from
from camcore.working import WorkingLoad
from camkit.cams.body import Blank
from camkit.cams.carrier import TIMED_ROLES
from camkit.cams.duty import Bearing, Duty, OwnDuty, ToolDuty, Train
from camkit.cams.loads import Loads
from camkit.cams.roller_life import EXPONENTS
from camkit.cams.run import Run
from camkit.cams.surface import Recess
from camkit.schema.cam import CamDesign
from camkit.schema.common import find_material
from camkit.schema.design import Driven
from camkit.schema.loads import Sizing
from camkit.studies.load_tables import along_path

AnyCamDesign = TypeVar("AnyCamDesign", bound=CamDesign)


def _face_width(blank: Blank, recess: Recess | None) -> float:
    return recess.depth if recess else blank.thickness - 2 * blank.chamfers.outline


def as_loaded(design: AnyCamDesign, surface: str) -> AnyCamDesign:
    """With the load of that surface as its [load]. The cloth's mass and work are no load on a stop or a trimmer."""
    for track in getattr(design, "track", ()):
        if track.name == surface and (track.load or track.role not in TIMED_ROLES):
            return design.model_copy(update={"load": track.load})
    return design


def working_load(design: CamDesign) -> WorkingLoad:
    """It may read a file, so a study asks once."""
    return along_path(design, design.load) if design.load else WorkingLoad.steady(0.0)


def train_of(design: CamDesign, blank: Blank, recess: Recess | None, working: WorkingLoad) -> Train:
    """On a surface in that recess. With no [load] it is only a steel tip."""
    load, width = design.load, (recess and recess.engaged) or _face_width(blank, recess)
    materials = blank.material, find_material(load.material if load else "steel", design.materials, "load.material")
    if load is None:
        return Train(width, materials)
    return Train(
        min(load.width or width, width),
        materials,
        load.mass or 0.0,
        load.inertia or 0.0,
        load.spring_rate,
        load.preload,
        load.damping,
        working,
        load.stiffness,
        load.damping_ratio,
        Bearing(load.rating, EXPONENTS[load.bearing]) if load.rating else None,
    )


def own_loads(design: CamDesign, run: Run, train: Train) -> Loads:
    if train.inertia and run.follower.guide.pivot is None:
        slides = f"the follower of track {run.name} slides" if run.steps else "this follower has no fixed pivot"
        raise DesignError(
            f"load.inertia = {train.inertia:g} is for a rocker, and {slides}. Give only load.mass; a linkage takes an "
            "inertia as a [[mass]]."
        )
    if train.bearing and not run.follower.rolls:
        raise DesignError(
            f"load.rating = {train.bearing.rating:g} is a roller's, and this follower has none. Remove it."
        )
    return loads_of((ToolDuty if run.tool else OwnDuty)(run, train), design, design.sizing)


def loads_of(duty: Duty, design: Driven, sizing: Sizing | None) -> Loads:
    sizing = sizing or Sizing.model_construct()
    return Loads(duty, (sizing.top_rpm or design.rpm) / design.rpm, sizing.spring_margin / 100)


def refuse_wide_contact(design: CamDesign, blank: Blank, recesses: Sequence[Recess | None]) -> None:
    widest = max(_face_width(blank, recess) for recess in recesses)
    if design.load and (design.load.width or 0) > widest + 1e-6:
        surface = "the groove is deep" if recesses[0] else "the cam is thick"
        surface += " between its chamfers" if blank.chamfers.outline and not recesses[0] else ""
        raise DesignError(
            f"load.width = {blank.units.value(design.load.width or 0)} is more than {surface}, and the contact cannot "
            f"be. Use {blank.units.text(widest)} or less, or remove it."
        )


def drive_of(design: CamDesign, duties: Sequence[Duty]) -> Drive:
    """Of all a cam's tracks together."""
    steps = Steps(cut(0, 2 * np.pi, *(in_turn_from(0, duty.steps.edges) for duty in duties)))
    torque, moment = np.zeros((2, *steps.nodes.shape))
    shaking = np.zeros(steps.nodes.shape, complex)
    for duty in duties:
        assert isinstance(duty, OwnDuty)
        force, couple = duty.shaking(steps.nodes, SIDES)
        torque += duty.push(steps.nodes, SIDES).sum(axis=0) * duty.state(duty.position(steps.nodes, SIDES)).v / 1000
        moment += couple / 1000
        shaking += force
    on_the_shaft = Torque.over(steps, torque).geared(design.ratio)
    return Drive(on_the_shaft, duties[0].speed * design.ratio, greatest_size(shaking), greatest_size(moment))


def allowed_stress(design: CamDesign, train: Train) -> float:
    return design.limits.contact_stress or min(material.contact_stress for material in train.materials)


def in_rpm(design: Driven, factor: float | None) -> float | None:
    """A speed that is so many times the design's, on the driving shaft."""
    return None if factor is None else round(factor * design.rpm, 6)
