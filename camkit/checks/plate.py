"""A plate cam's checks, with its own cures."""

from collections.abc import Iterator

from camcore.findings import Finding
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.checks.segments import segment_findings
from camkit.studies.cam import CamStudy, Examined
from camkit.studies.plate import Plate

unchecked = cam_unchecked


def findings(study: CamStudy[Plate]) -> Iterator[Finding]:
    yield from segment_findings(study.family.segments, study.design, study.surfaces[0].name)
    yield from cam_findings(study, _Cures(study))


class _Cures(Cures):
    groove_further_out = "Raise cam.base_radius by {}."

    def __init__(self, study: CamStudy[Plate]) -> None:
        self.plate, self.units = study.family, study.blank.units
        if not any(segment.law == "constant-velocity" for segment in self.plate.segments.tables):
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
