"""A cam's replacement linkage, as the text of a linkage design."""

import cmath
import math
from typing import Any

import numpy as np
import tomlkit

from camcore.errors import DesignError, choices
from camcore.units import number
from camkit.cams.replacement import Phase
from camkit.studies.cam import AnyCam


def linkage_text(study: AnyCam, degrees: float, motion: str | None) -> str:
    """For the arc that touches the follower at that cam angle."""
    design, units, phase = study.design, study.blank.units, _phase_at(study, degrees, motion)
    keys = {"kind": "linkage", "rpm": design.rpm, "ratio": design.ratio, "rotation": design.rotation}
    keys |= {"units": units.key, "span": [round(math.degrees(angle), 9) for angle in phase.span]}
    arc = f'the arc "{phase.name}" of {study.blank.name}'
    heading = f"# The {phase.linkage.type} that moves B as {arc} moves its follower.\n"
    return heading + tomlkit.dumps(keys | _tables(phase, units.mm))


def _phase_at(study: AnyCam, degrees: float, motion: str | None) -> Phase:
    runs = {run.name: surface for surface, run in study.running}
    name = motion or next(iter(runs), "")
    if name not in runs:
        raise DesignError(f'has no motion "{name}". {choices(name, runs) if runs else "`camkit check` says why."}')
    moving = [phase for phase in runs[name].phases if not phase.is_dwell]
    if not moving:
        raise DesignError("has no replacement linkages: only the arcs of a cam that moves its follower have them.")
    piece = moving[0].run.motion.locate(np.radians(degrees))[0] if math.isfinite(degrees) else -1
    for phase in moving:
        if phase.piece == piece:
            return phase
    others = ", ".join(number(math.degrees(sum(phase.span) / 2) % 360, 1) for phase in moving[:4])
    raise DesignError(f"--at {degrees:g} is not on an arc that moves the follower. Use an angle such as {others}.")


def _tables(phase: Phase, unit: float) -> dict[str, Any]:
    def size(length: float) -> float:
        return round(float(length) / unit, 12) + 0.0

    def point(place: complex) -> list[float]:
        return [size(place.real), size(place.imag)]

    guide, (kind, lengths) = phase.run.follower.guide, phase.linkage
    near = point(complex(guide.place(np.array(phase.travel(phase.span[0])))[0]))
    crank = {"type": "crank", "joint": "A", "center": "O", "length": size(lengths["crank"])}
    crank["phase"] = round(math.degrees(cmath.phase(phase.arc.center)), 12)
    if guide.pivot is None:
        rest = complex(guide.place(np.array(0.0))[0])
        ground = {"O": point(0j), "G": point(complex(rest.real)), "H": point(complex(rest.real, abs(rest.imag or 1)))}
    else:
        ground = {"O": point(0j), "Q": point(guide.pivot)}
    dyad: dict[str, Any]
    match kind:
        case "four-bar":
            dyad = {"type": "RRR", "from": ["A", "Q"], "lengths": [size(lengths["rod"]), size(guide.arm)], "near": near}
        case "slotted-link":
            dyad = {"type": "RPR", "from": ["Q", "A"], "length": size(guide.arm), "near": near}
            dyad["offset"] = size(-math.copysign(1, guide.curvature) * lengths["offset"])
        case "slider-crank":
            dyad = {"type": "RRP", "from": "A", "length": size(lengths["rod"]), "guide": ["G", "H"], "near": near}
        case "scotch-yoke":
            dyad = {"type": "RPP", "from": "A", "guide": ["G", "H"], "offset": size(lengths["offset"])}
    return {"ground": ground, "group": [crank, {"type": dyad["type"], "joint": "B", **dyad}]}
