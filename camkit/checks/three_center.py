"""The cures for a three-center cam."""

from collections.abc import Iterator

from camcore.findings import Finding
from camkit.cams.three_center import Shape
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.studies.cam import CamStudy, Examined

unchecked = cam_unchecked


def findings(study: CamStudy[Shape]) -> Iterator[Finding]:
    return cam_findings(study, _Cures(study))


class _Cures(Cures):
    def __init__(self, study: CamStudy[Shape]) -> None:
        self.shape, self.units = study.family, study.blank.units

    def pressure_angle(self, surface: Examined) -> str:
        return "Raise cam.offset, or move the follower."

    def corner(self, surface: Examined) -> str:
        names = [name for arc, name in self.shape.arcs(1) if not arc.radius]
        return f"Give cam.offset to round them ({', '.join(names)})." if names else "Raise cam.offset."

    def min_radius(self, surface: Examined, limit: float) -> str:
        if surface.from_law:
            return "Run `camkit smooth` again with that --min-radius."
        return f"Raise cam.offset to {self.units.at_least(limit)}."

    def undercut(self, surface: Examined) -> str:
        assert surface.radii
        needed = self.shape.offset - surface.radii.convex.value
        return f"Raise cam.offset above {self.units.at_least(needed)}, or run `camkit smooth` again."
