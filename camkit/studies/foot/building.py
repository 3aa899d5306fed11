"""From a foot's tables to its model."""

import math
from functools import partial
from typing import Any, cast

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError, choices
from camcore.findings import Remark
from camkit.schema.design import load, units_of
from camkit.schema.foot import FootDesign, FootRack
from camkit.schema.linkage import LinkageDesign
from camkit.studies.foot.cloth import read_cloth
from camkit.studies.linkage import LinkageStudy
from linkages.kinematics.mechanism import Mechanism
from linkages.sewing.foot import model
from linkages.sewing.foot.model import Drive

_SOLE = 20.0  # mm
_MOST_SEAM_TURNS = 80
# What a feed's design may hold that does not change its tooth's path.
_ONLY_THE_PATH = dict.fromkeys(
    ("regulator", "parts", "load", "machining", "limits.safety_factor", "limits.bearing_pressure")
)


def foot_of(design: FootDesign) -> tuple[model.Foot, list[Remark]]:
    """With how its files were read. The model's masses are in tonnes, and its dampings in N·s/mm."""
    foot, length = design.foot, design.foot.length or _SOLE
    cloth, remarks = read_cloth(design)
    racks = [_drive(design, place, table, length) for place, table in enumerate(design.rack)]
    if racks[1:] and max(rack.along[0] for rack in racks) < min(rack.along[1] for rack in racks):
        raise DesignError("rack[0].along and rack[1].along overlap. Give each rack its own part of the sole.")
    hinge = stop = upper = seam = None
    if own := foot.hinge:
        hinge = model.Hinge(own.inertia / 1000, math.degrees(own.spring_rate), own.damping, math.radians(own.range))
    if foot.stop:
        stop = model.Stop(foot.stop.share, foot.stop.stiffness, foot.stop.damping / 1000)
    if rack := design.upper:
        upper = model.UpperRack(rack.mass / 1000, rack.spring_rate, rack.damping / 1000, _ellipse(rack))
    if design.seam:
        seam = model.Seam(design.seam.thickness, design.seam.width, design.seam.stitch_length)
    toe = min(length, 0.3 * length if foot.toe is None else foot.toe), math.tan(math.radians(foot.toe_angle))
    sprung = foot.mass / 1000, foot.preload, foot.spring_rate, foot.damping / 1000
    made = model.Foot(
        *sprung, cloth, design.cloth.loss, racks, length, toe, foot.rising_damping / 1000, hinge, stop, upper, seam
    )
    if made.seam_turns > _MOST_SEAM_TURNS:
        raise DesignError(
            f"seam: it takes {made.seam_turns} stitches to pass; the limit is {_MOST_SEAM_TURNS}. Use a longer stitch."
        )
    if seam and racks[0].heights.min() >= -1e-9:
        raise DesignError("seam: a rack that never sinks moves no cloth. Use a working_angle under 360.")
    return made, remarks


def _ellipse(table: Any, along: tuple[float, float] = (-math.inf, math.inf)) -> Drive:
    return Drive.elliptic(table.lift, math.radians(table.working_angle), math.radians(180 + table.phase), along)


def _drive(design: FootDesign, place: int, table: FootRack, length: float) -> Drive:
    halves = ((-math.inf, 0.0), (0.0, math.inf)) if design.rack[1:] else ((-math.inf, math.inf),)
    along, where = table.along or halves[place], f"rack[{place}]"
    if along[0] >= length / 2 or along[1] <= -length / 2:
        raise DesignError(
            f"{where}.along lies beside the sole, which reaches {units_of(design).text(length / 2)} either way."
        )
    if table.design is None:
        return _ellipse(table, along)
    try:
        return Drive(_tooth_path(design, table), along)
    except DesignError as error:
        raise DesignError(f"{where}.design: {error}") from None


def _tooth_path(design: FootDesign, table: FootRack) -> Any:
    path = design.origin.locate(table.design or "")
    linkage, lower = load(path), {}
    if isinstance(linkage, LinkageDesign):
        lower = {rack.name: rack for rack in linkage.rack if rack.side == "lower"}
    if not lower:
        raise DesignError(f"{path} has no lower rack. Name a linkage with a [[rack]] table.")
    if (name := table.name or next(iter(lower))) not in lower:
        raise DesignError(f'{path} has no lower rack "{name}". {choices(name, lower)}')
    study = cast(LinkageStudy, linkage.with_changes(_ONLY_THE_PATH).solve().study)
    if study.sewing is None or study.builder.stitches > 1:
        raise DesignError(f"{path} does not make one stitch in each turn. `camkit check` on it says more.")
    paths, tooth = study.sewing.paths[name], lower[name].tooth
    plate = float(paths.plate[0])
    if table.working_angle is not None:
        plate = float(np.quantile(paths.middle.imag, 1 - table.working_angle / 360))
    if not paths.middle.imag.min() <= plate < paths.middle.imag.max():
        raise DesignError(f"{path}: its rack does not pass through the plate. Give working_angle here.")
    return partial(_tooth_at, study.mechanism, tooth, math.radians(table.phase), plate)


def _tooth_at(mechanism: Mechanism, tooth: str, lag: float, plate: float, angles: Floats) -> tuple[Points, Points]:
    jet = mechanism.jets((angles - lag) % math.tau)[tooth]
    return jet.p - 1j * plate, jet.v
