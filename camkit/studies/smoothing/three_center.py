"""A three-center cam without jumps: the law of least jerk that keeps its width, stroke and dwell."""

from typing import Any

import numpy as np

from camcore.errors import DesignError, NothingFitsError
from camkit.cams.least_jerk import LeastJerk
from camkit.cams.three_center import Shape
from camkit.studies.cam import CamStudy


def changes(study: CamStudy[Shape], law: str | None, min_radius: float | None) -> dict[str, Any]:
    if law:
        raise DesignError("--law does not apply: no standard law fits a three-center cam. Choose --min-radius instead.")
    shape, units = study.family, study.blank.units
    sharpest = min(shape.nose, shape.low)
    wanted = min_radius if min_radius is not None else study.design.limits.min_radius or sharpest / 2
    wanted = max(wanted, 0.01 * shape.stroke)
    program = LeastJerk(shape)
    # The low dwell is part of the surface too, and no law changes its radius.
    if (values := program.accelerations(wanted)) is None or wanted > shape.low + 1e-9:
        most = min(program.greatest_radius(), shape.low)
        advice = "Widen"
        if most > 0.01 * shape.stroke:
            advice = f"Accept a least radius under {units.at_most(most)} with --min-radius, or widen"
        raise NothingFitsError(
            f"No cam without jumps has this width, stroke and dwell and a least radius of {units.text(wanted)}. "
            f"{advice} the cam and its fork: cam.offset = {units.at_least(shape.offset + 1.3 * wanted - most)} or "
            "more. A shorter dwell or stroke helps too."
        )
    return {"cam.acceleration": np.round(values / np.abs(values).max(), 7).tolist()}
