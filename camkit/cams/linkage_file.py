"""A cam's replacement linkage, written out as a linkage design."""

import cmath
import math
from pathlib import Path
from typing import Any, cast

import numpy as np
import tomlkit

from camcore.errors import DesignError, choices
from camcore.units import number
from camkit.cams.followers import Roller
from camkit.cams.guides import Rocker
from camkit.cams.replacement import Phase
from camkit.cams.run import CamStudy
from camkit.cams.tables import CamDesign
from camkit.design.base import Design
from camkit.design.loading import from_text
from camkit.staging import write_text


def write_replacement(design: Design, degrees: float, motion: str | None, target: Path) -> None:
    with design._explaining():
        if not isinstance(design, CamDesign):
            raise DesignError(f"is a {design.kind}. Only a cam has replacement linkages.")
        phase = _phase_at(cast(CamStudy, design._study()), degrees, motion)
    start, end = map(math.degrees, phase.span)
    keys = {"kind": "linkage", "rpm": design.rpm, "ratio": design.ratio, "rotation": design.rotation}
    keys |= {"units": design.units, "span": [round(start, 9), round(end, 9)], **_tables(phase, design._units.mm)}
    heading = f'# The {phase.linkage} that moves B as the arc "{phase.name}" of {design._title} moves its follower.\n'
    text = heading + tomlkit.dumps(keys)
    from_text(text, target)
    write_text(target, text, design._inputs)


def _phase_at(study: CamStudy, degrees: float, motion: str | None) -> Phase:
    runs = {run.name: run for run in study.runs}
    name = motion or next(iter(runs), "")
    if name not in runs:
        raise DesignError(f'has no motion "{name}". {choices(name, runs) if runs else "`camkit check` says why."}')
    phases = [phase for phase in study.phases if phase.run is runs[name]]
    moving = [phase for phase in phases if abs(phase.arc.center) > 1e-9]
    if not moving:
        raise DesignError("has no replacement linkages: only the arcs of a cam that moves its follower have them.")
    piece = runs[name].motion.locate(np.radians(degrees))[0] if math.isfinite(degrees) else -1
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

    follower, guide, lengths = phase.run.follower, phase.run.follower.guide, phase.lengths
    s = phase.run.motion.evaluate(np.array(phase.piece), np.array(phase.span[0])).s
    near = point(complex(guide.place(s)[0]))
    crank = {"type": "crank", "joint": "A", "center": "O", "length": size(lengths["crank"])}
    crank["phase"] = round(math.degrees(cmath.phase(phase.arc.center)), 12)
    dyad: dict[str, Any]
    if isinstance(guide, Rocker):
        ground = {"O": point(0j), "Q": point(guide.pivot)}
        if isinstance(follower, Roller):
            dyad = {"type": "RRR", "from": ["A", "Q"], "lengths": [size(lengths["rod"]), size(guide.arm)], "near": near}
        else:
            dyad = {"type": "RPR", "from": ["Q", "A"], "length": size(guide.arm), "near": near}
            dyad["offset"] = size(-guide.turn * lengths["offset"])
    else:
        ground = {"O": point(0j), "G": point(guide.offset + 0j), "H": point(guide.offset + 1j * abs(guide.rest or 1))}
        dyad = {"type": "RPP", "from": "A", "guide": ["G", "H"], "offset": size(lengths["offset"])}
        if isinstance(follower, Roller):
            dyad = {"type": "RRP", "from": "A", "length": size(lengths["rod"]), "guide": ["G", "H"], "near": near}
    return {"ground": ground, "group": [crank, {"type": dyad["type"], "joint": "B", **dyad}]}
