"""A plate cam's own checks, of its splines and polynomials; and its cures."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.findings import Finding
from camcore.units import SHORTEST, by_time, figures
from camkit.cams.pieces import Pieces
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.schema.design import speed_of
from camkit.studies.cam import CamStudy, Examined
from camkit.studies.plate import Plate, ripples

_OVERSHOOT = 0.005  # of a segment's travel

unchecked = cam_unchecked


def findings(study: CamStudy[Plate]) -> Iterator[Finding]:
    yield from (remark.finding for remark in study.family.remarks)
    yield from _ripples(study)
    yield from _overshoots(study)
    yield from cam_findings(study, _Cures(study))


def _ripples(study: CamStudy[Plate]) -> Iterator[Finding]:
    design, units = study.family.design, study.blank.units
    scale = by_time(2, speed_of(design))
    for place, ripple in ripples(study.family).items():
        step, tolerance = (f"{length / units.mm:.7f}".rstrip("0") for length in (ripple.step, ripple.tolerance))
        cause = f"rounding of its points to {step}"
        if not ripple.step:
            cause = f"scatter of its points, about ±{figures(ripple.scatter / units.mm, 2)}"
        message = (
            f"The spline of motion[{place}] follows the {cause} {units.symbol}, so its "
            f"acceleration ripples. It peaks at {figures(ripple.peak * scale, 3)} m/s², where their shape needs about "
            f"{figures(ripple.smooth_peak * scale, 3)}. Give that segment tolerance = {tolerance}, "
            "or run `camkit smooth`."
        )
        start = sum(segment.angle for segment in design.motion[:place])
        yield Finding("warning", "rippled", message, start, study.surfaces[0].name)


def _overshoots(study: CamStudy[Plate]) -> Iterator[Finding]:
    plate, program, units = study.family, study.family.programs[0], study.blank.units
    for place, segment in enumerate(plate.segments):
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
            degrees = sum(own.angle for own in plate.segments[:place]) + math.degrees(angles[beyond.argmax()])
            message = (
                f"The polynomial of motion[{place}] swings to {units.text(travels[beyond.argmax()])} at "
                f"{degrees:.1f}°, past every travel that it is given. If that is not meant, change or remove one of "
                "its conditions."
            )
            yield Finding("warning", "overshoot", message, degrees, study.surfaces[0].name)


class _Cures(Cures):
    groove_further_out = "Raise cam.base_radius by {}."

    def __init__(self, study: CamStudy[Plate]) -> None:
        self.plate, self.units = study.family, study.blank.units
        if not any(segment.law == "constant-velocity" for segment in self.plate.segments):
            self.velocity_step = "Give both segments one velocity at their joint, or run `camkit smooth`."

    def is_sized(self, surface: str | None) -> bool:
        return bool(self.plate.chosen_sizes)

    def pressure_angle(self, surface: Examined) -> str:
        return 'Raise cam.base_radius (or use "auto"), or lengthen the move.'

    def corner(self, surface: Examined) -> str:
        return "Give a constant-velocity segment a `blend`, or run `camkit smooth`."

    def min_radius(self, surface: Examined, limit: float) -> str:
        return 'Raise cam.base_radius, or use "auto".'

    def undercut(self, surface: Examined) -> str:
        assert surface.radii
        sizing, radius, units = self.plate.sizing, self.plate.base_radius, self.units
        needed = sizing.without_undercut(radius)
        larger = f"Raise cam.base_radius to {units.at_least(needed)} or more" if needed else "Lengthen that move"
        if surface.mounting.radius + surface.radii.convex.value <= 0.01:  # the pitch curve itself is that sharp
            return f"{larger}."
        return f"{larger}, or use a roller under {units.at_most(sizing.largest_roller(radius))}."
