"""What a linkage's groups and outputs are checked for."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.findings import Finding
from camcore.peaks import Peak, find_peaks
from camcore.units import Units, figures, number, turn_degrees
from camkit.cams.checks import SLACK
from camkit.linkage.design import LinkageLimits
from linkages.kinematics.closure import Assembled
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.travels import inward

_STEEP = 60.0  # degrees; a transmission angle under 30°


def closure_findings(assembled: Assembled, units: Units) -> Iterator[Finding]:
    first, last = assembled.mechanism.span
    for group, start, end, shortfall, reason in assembled.gaps:
        ends = [
            number(turn_degrees(angle), 2) if start < first else number(math.degrees(angle), 2)
            for angle in (start, end)
        ]
        where = f"at {ends[0]}°" if start == end else f"from {ends[0]}° to {ends[1]}°"
        where = "at any angle" if end - start >= last - first - 1e-9 else where
        if shortfall is not None:
            missing = f"{figures(shortfall / units.mm)} {units.symbol}"
            reason = f"up to {missing} is missing. Change a length, or move a pivot, by more than that"
        reason = reason or "no position of it follows from `near`. Check its lengths, and `near`"
        message = f"Joint {group.joint} ({group.type}) cannot close {where}: {reason}."
        yield Finding("error", "cannot-close", message, turn_degrees(start))
    for joint, angles in assembled.flats.items():
        for angle in dict.fromkeys(round(turn_degrees(angle), 4) % 360 for angle in angles):
            message = (
                f"Joint {joint} lies flat at {number(angle, 2)}°, where its two branches meet. It is taken on "
                "smoothly; the real one needs inertia or a second chain to stay on that branch."
            )
            yield Finding("warning", "change-point", message, angle)
    if assembled.astray:
        message = (
            f"Joint {assembled.astray[0]} is on its other branch after one turn, so the motion does not repeat. "
            "Change a length so that it never lies flat, or make the cycle two turns: ratio = 2, and turns = 2."
        )
        yield Finding("error", "does-not-repeat", message, 0.0)


def pressure_peaks(assembled: Assembled, breaks: Floats) -> dict[str, Peak]:
    """By the first joint of each group that has a pressure angle."""

    @np.errstate(invalid="ignore", divide="ignore")
    def pressure(mechanism: Mechanism, piece: Indices, angles: Floats) -> list[Any]:
        shaft = Shaft(angles, side=inward(breaks, piece, angles))
        found = mechanism.groups[-1].pressure(mechanism.solve(shaft), shaft)
        return [] if found is None else [found + 0 * angles]

    needed = {group.joint: partial(pressure, assembled.mechanism.up_to(group)) for group in assembled.mechanism.groups}
    return {joint: find_peaks(breaks, own)[0] for joint, own in needed.items() if own(np.array([0]), breaks[:1])}


def pressure_findings(peaks: dict[str, Peak], limits: LinkageLimits) -> Iterator[Finding]:
    limit = limits.pressure_angle
    for joint, (value, angle, _) in peaks.items():
        if math.degrees(value) > (limit or _STEEP) * SLACK:
            against = f"limits.pressure_angle is {limit:g}" if limit else f"over {_STEEP:g}° it tends to jam"
            message = (
                f"The pressure angle at joint {joint} reaches {math.degrees(value):.2f}° at "
                f"{turn_degrees(angle):.2f}°; {against}. Lengthen its links, or move its pivot or guide."
            )
            yield Finding("error" if limit else "warning", "pressure-angle", message, turn_degrees(angle))
