"""A place on a cam, in words."""

import math

from camkit.cams.run import Run


def where(run: Run, piece: int, degrees: float) -> str:
    if run.steps:
        return f"at {degrees:.2f}° (track {run.name}, step {run.step(piece)})"
    return f"at {degrees:.2f}° (track {run.name})" if run.is_one_of_several else f"at {degrees:.2f}°"


def on_track(run: Run, angle: float) -> str:
    """To start a sentence."""
    if run.steps:
        return f"Track {run.name}, step {run.step_at(angle)}"
    return f"Track {run.name}, at {math.degrees(angle):.1f}°"
