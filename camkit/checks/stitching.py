"""What tracks that go in steps are checked for, against the main shaft and the needle."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from camcore.arrays import Floats
from camcore.findings import Finding
from camcore.units import ACCEPTED_CREEP, SHORTEST, figures, turn_degrees
from camkit.cams.carrier.timing import creep_in_plane, needle_timing
from camkit.checks.motion import against
from camkit.schema.design import units_of

if TYPE_CHECKING:
    from camkit.cams.carrier.program import Program
    from camkit.studies.stitching import InSteps, Stitching
_CREEPS = {
    "cloth": "the cloth moves {} while the needle is in it",
    "needle": "the needle swings {} while it is in the cloth",
    "feed": "the stitch length changes by {} while the feed works",
}


def gearing(design: "InSteps", steps: int) -> Iterator[Finding]:
    """With a ratio of 1 and no word of sewing, rpm is simply the carrier's own speed."""
    if math.isclose(design.ratio, steps) or (design.ratio <= 1 and not (design.needle or design.pattern)):
        return
    factor = (design.ratio / steps) ** 2
    off = f"{figures(factor, 3)} times too small" if factor > 1 else f"{figures(1 / factor, 3)} times too large"
    message = (
        f"ratio = {design.ratio:g}, but the {design.kind} has {steps} steps, and a stitch is one turn of the main "
        f"shaft. If rpm is stitches a minute, its accelerations are {off}. Set ratio = {steps}."
    )
    yield Finding("warning", "ratio-and-steps", message)


def worst_first(values: Floats, allowed: float) -> list[int]:
    return sorted(np.flatnonzero(values > allowed).tolist(), key=lambda step: -round(float(values[step]), 9))


def creep_findings(design: "InSteps", program: "Program", creep: Floats) -> Iterator[Finding]:
    limit, units = design.limits.creep, units_of(design)
    allowed = ACCEPTED_CREEP if limit is None else limit
    over = f"{units.text(allowed)} is accepted" if limit is None else f"limits.creep is {units.text(limit)}"
    retime = "change its phase" if program.phase else "retime the needle"
    shorten = "a smaller move_angle" if program.move_angle else 'a larger base_radius (or "auto")'
    for step in worst_first(creep, allowed + 1e-9):
        message = (
            f"Track {program.name}, step {step + 1}: {_CREEPS[program.role].format(units.text(creep[step]))}; {over}. "
            f"Shorten the moves with {shorten}, or {retime}."
        )
        yield Finding(against(limit), "creep", message, turn_degrees(program.starts(step)), program.name)


def diagonal_creep(stitching: "Stitching") -> Iterator[Finding]:
    """The limit holds for each track. Where both keep it, the cloth may yet go further on the diagonal."""
    clamp = sorted(
        (own for own in stitching.tracks.values() if own.program.role == "cloth" and own.program.sews),
        key=lambda own: own.program.sews,
    )
    limit, units = stitching.design.limits.creep, units_of(stitching.design)
    allowed = (ACCEPTED_CREEP if limit is None else limit) + 1e-9
    if not (stitching.timing and clamp[1:]) or any(stitching.creeps[own.program.name].max() > allowed for own in clamp):
        return
    creep = creep_in_plane(stitching.timing, *clamp)
    if creep.max() > allowed + SHORTEST:
        step = int(creep.argmax())
        message = (
            f"Step {step + 1}: x and y each keep within {units.text(allowed)} of creep, but together they move the "
            f"cloth {units.text(creep[step])} under the needle. To hold that too, use limits.creep = "
            f"{units.at_most(allowed / math.sqrt(2)).split()[0]}."
        )
        yield Finding("note", "diagonal-creep", message, turn_degrees(clamp[0].program.starts(step)))


def out_of_step(stitching: "Stitching") -> Iterator[Finding]:
    """A phase may put a whole move into another stitch's time, where nothing creeps and yet the seam is wrong."""
    tracks = [own for own in stitching.tracks.values() if own.program.sews and len(own.program.moving)]
    if not tracks[1:] or not any(table.phase for table in stitching.design.track if table.sews):
        return
    timing = stitching.timing or needle_timing(tracks[:1], 0.5, None)
    first, last = min(tracks, key=timing.stitches_late), max(tracks, key=timing.stitches_late)
    if apart := timing.stitches_late(last) - timing.stitches_late(first):
        message = (
            f"Track {last.run.name} moves {apart} stitch{'es' * (apart > 1)} later than track {first.run.name}, so the "
            f"seam is not the one that their levels give. A phase is in the cam's degrees, and a step has only "
            f"{math.degrees(timing.pitch):.3f}°. Bring their phases closer."
        )
        yield Finding("error", "out-of-step", message, None, last.run.name)
