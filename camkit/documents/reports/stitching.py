"""The report's keys for tracks that go in steps, and for their seam."""

import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from camkit.studies.stitching import Stitching
import numpy as np

SEAM_MEANINGS = {"seam_length_mm": "along x, as sewn in one turn", "seam_width_mm": "along y"}


def seam_keys(stitching: "Stitching") -> dict[str, Any]:
    keys, sewn = {}, stitching.sewn
    if stitching.timing:
        keys["needle_leaves_at_deg"] = 360 * stitching.timing.leaves / stitching.programs[0].pitch
    if sewn is not None and stitching.asked is not None:
        keys["largest_miss_mm"] = float(np.abs(sewn - stitching.asked).max())
    if sewn is not None:
        keys |= {"seam_length_mm": float(np.ptp(sewn.real)), "seam_width_mm": float(np.ptp(sewn.imag))}
    return keys


def step_keys(stitching: "Stitching", name: str) -> dict[str, Any]:
    track = stitching.tracks[name]
    program, longest = track.program, float(track.durations.max())
    keys: dict[str, Any] = {"move_angle_deg": math.degrees(longest), "move_share": longest / program.pitch}
    if program.role != "cloth":
        keys["role"] = program.role
    if program.phase:
        keys["phase_deg"] = math.degrees(program.phase)
    if (creep := stitching.creep(name)) is not None:
        keys["creep_mm"] = float(creep.max())
    if program.clearance:
        tool, starts = track.run.tool, program.starts(np.arange(len(program.levels)))
        keys["play_mm"] = program.clearance * (float(tool.ratios(starts).max()) if tool else abs(program.lever))
    return keys
