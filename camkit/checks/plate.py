"""A plate cam's own check, of its splines; and its cures."""

from collections.abc import Iterator

from camcore.findings import Finding
from camcore.units import by_time, figures
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.schema.design import speed_of
from camkit.studies.cam import CamStudy, Examined
from camkit.studies.plate import Plate, ripples

unchecked = cam_unchecked


def findings(study: CamStudy[Plate]) -> Iterator[Finding]:
    yield from (remark.finding for remark in study.family.remarks)
    yield from _ripples(study)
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


class _Cures(Cures):
    groove_further_out = "Raise cam.base_radius by {}."

    def __init__(self, study: CamStudy[Plate]) -> None:
        self.plate, self.units = study.family, study.blank.units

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
