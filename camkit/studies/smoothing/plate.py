"""A plate cam without its jumps."""

from typing import Any

from camkit.studies.cam import CamStudy
from camkit.studies.plate import Plate
from camkit.studies.smoothing import REMARK
from camkit.studies.smoothing.segments import segment_changes


def changes(study: CamStudy[Plate], law: str | None, min_radius: float | None) -> dict[str, Any]:
    unit = study.blank.units.mm
    changed = {f"motion.{key}": value for key, value in segment_changes(study.family.segments, law, unit).items()}
    if law and not any(name.endswith(".law") for name in changed):
        changed[REMARK] = f"--law {law} has no effect: no harmonic or parabolic segment has a jump."
    if min_radius is not None:
        changed["limits.min_radius"] = min_radius / unit
    return changed
