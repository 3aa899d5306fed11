"""What [[motion]] tables are checked for: splines that ripple, and polynomials that overshoot."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.findings import Finding
from camcore.units import SHORTEST, by_time, figures
from camkit.cams.pieces import Pieces
from camkit.schema.design import Driven, speed_of, units_of
from camkit.studies.segments import Segments

_OVERSHOOT = 0.005  # of a segment's travel


def segment_findings(segments: Segments, design: Driven, name: str, phase: float = 0.0) -> Iterator[Finding]:
    """The first segment starts at `phase` degrees."""
    yield from (remark.finding for remark in segments.remarks)
    yield from _ripples(segments, design, name, phase)
    yield from _overshoots(segments, design, name, phase)


def _ripples(segments: Segments, design: Driven, name: str, phase: float) -> Iterator[Finding]:
    units, scale = units_of(design), by_time(2, speed_of(design))
    for place, ripple in segments.ripples().items():
        step, tolerance = (f"{length / units.mm:.7f}".rstrip("0") for length in (ripple.step, ripple.tolerance))
        cause = f"rounding of its points to {step}"
        if not ripple.step:
            cause = f"scatter of its points, about ±{figures(ripple.scatter / units.mm, 2)}"
        message = (
            f"The spline of {segments.key}[{place}] follows the {cause} {units.symbol}, so its "
            f"acceleration ripples. It peaks at {figures(ripple.peak * scale, 3)} m/s², where their shape needs about "
            f"{figures(ripple.smooth_peak * scale, 3)}. Give that segment tolerance = {tolerance}, "
            "or run `camkit smooth`."
        )
        start = sum(segment.angle for segment in segments.tables[:place])
        yield Finding("warning", "rippled", message, (start + phase) % 360, name)


def _overshoots(segments: Segments, design: Driven, name: str, phase: float) -> Iterator[Finding]:
    program, units = segments.program, units_of(design)
    for place, segment in enumerate(segments.tables):
        if not segment.conditions:
            continue
        given = [
            *program.levels[place : place + 2],
            *(own.travel for own in segment.conditions if own.travel is not None),
        ]
        angles = np.linspace(0, math.radians(segment.angle), 2001)
        travels = Pieces(program.stretches[place]).along(angles)[0]
        beyond = np.maximum(travels - max(given), min(given) - travels)
        if beyond.max() > max(_OVERSHOOT * (max(given) - min(given)), SHORTEST):
            degrees = sum(own.angle for own in segments.tables[:place]) + math.degrees(angles[beyond.argmax()])
            degrees = (degrees + phase) % 360
            message = (
                f"The polynomial of {segments.key}[{place}] swings to {units.text(travels[beyond.argmax()])} at "
                f"{degrees:.1f}°, past every travel that it is given. If that is not meant, change or remove one of "
                "its conditions."
            )
            yield Finding("warning", "overshoot", message, degrees, name)
