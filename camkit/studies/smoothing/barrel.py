"""A barrel cam without its jumps. Its tracks in steps have none, and only take another law if one is asked for."""

from typing import Any

from camkit.studies.barrel import Barrel
from camkit.studies.cam import CamStudy
from camkit.studies.smoothing import REMARK
from camkit.studies.smoothing.segments import segment_changes


def changes(study: CamStudy[Barrel], law: str | None, min_radius: float | None) -> dict[str, Any]:
    barrel, unit, changed = study.family, study.blank.units.mm, dict[str, Any]()
    for place, course in enumerate(barrel.courses):
        if course.segments:
            listed = f"track.{place}.motion" if barrel.design.track else "motion"
            changed |= {f"{listed}.{key}": own for key, own in segment_changes(course.segments, law, unit).items()}
    if law and barrel.stitching:
        changed["cam.law"] = law
    if law and not any(name.endswith(".law") for name in changed):
        changed[REMARK] = f"--law {law} has no effect: no harmonic or parabolic segment has a jump."
    if min_radius is not None:
        changed["limits.min_radius"] = min_radius / unit
    return changed or {REMARK: "This cam has no jumps to remove. It is written as it is."}
