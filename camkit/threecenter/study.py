"""A three-center cam worked out: its motion, its findings and its files."""

import math
from collections.abc import Iterator
from typing import Any

from camcore.findings import Finding
from camcore.geometry.contour import Contour
from camcore.part import Part
from camcore.units import turn_degrees
from camkit.cams.body import Blank, wall_findings
from camkit.cams.checks import motion_findings, motion_report, radius_findings
from camkit.cams.followers import CannotFollowError, Roller
from camkit.cams.mounting import cannot_follow, mount, pivot_findings
from camkit.cams.replacement import Phase, phase_table
from camkit.cams.rolling import roll
from camkit.cams.run import Run
from camkit.cams.tables import CamDesign, Follower
from camkit.report import Presentation, Report
from camkit.threecenter.shape import Shape

_MOTION = "follower"
_MEANINGS = {
    "R_mm": "from the axis O to the centres A and B",
    "R1_mm": "high dwell",
    "R2_mm": "low dwell",
    "R3_mm": "noses",
    "R4_mm": "flanks",
    "H_mm": "constant width, and the fork's opening",
}


class ThreeCenterStudy:
    tolerance = 0.001  # of arcs in the cut file, where the outline has curves

    def __init__(self, design: CamDesign, follower: Follower, shape: Shape) -> None:
        """The design's lengths are in mm."""
        self.design, self.shape, self.units = design, shape, design._units
        self.outline = self._outline()
        self.blank = Blank.of(design)
        walls = self.blank.walls(self.outline, "the low dwell", self._enlarge)
        self.part: Part | None = self.blank.part(self.outline)
        self.findings = list(wall_findings(walls, design.limits.min_wall, self.units))
        self.phases: list[Phase] = []
        self.run: Run | None = None
        try:
            self.run = self._follow(follower)
        except CannotFollowError as error:
            self.findings.append(cannot_follow(error, follower, _MOTION))
        self.report = self._report()

    @property
    def runs(self) -> list[Run]:
        return [self.run] if self.run else []

    def walls(self, run: Run) -> list[Contour]:
        return [self.outline]

    def _outline(self) -> Contour:
        return self.shape.outline(self.design._sense)

    def _enlarge(self, by: float) -> str:
        return f"raise cam.offset above {self.units.at_least(self.shape.offset + by)}"

    def _follow(self, table: Follower) -> Run:
        shape, sense = self.shape, self.design._sense
        follower = mount(table, shape.low, shape.high, self.units, shape.width)
        if isinstance(follower, Roller) and shape.low + follower.radius == 0:
            raise CannotFollowError("the cam's axis lies on its profile. Give cam.offset, or use a roller")
        named = shape.arcs(sense)
        chain = [arc.offset(follower.radius) if isinstance(follower, Roller) else arc for arc, _ in named]
        motion, touching = roll(chain, follower, sense)
        run = Run(_MOTION, follower, motion, sense, self.design._speed)
        self.phases = [Phase(run, piece, chain[n], named[n][1]) for piece, n in enumerate(touching.tolist())]
        return run

    def _report(self) -> Report:
        shape, design, units = self.shape, self.design, self.units
        findings, motions = self.findings, []
        findings += self._radius_findings()
        if self.run:
            motions = [motion_report(self.run, **self._details(self.run))]
            findings += pivot_findings(self.run.follower, shape.high, units, _MOTION)
            findings += motion_findings(self.run, motions[0], design.limits, "Raise cam.offset, or move the follower.")
        parameters = {
            **self._radii(),
            "H_mm": shape.width,
            "dwell_deg": round(math.degrees(shape.dwell), 12),
            "motion_angle_deg": round(180 - math.degrees(shape.dwell), 12),
            "stroke_mm": shape.stroke,
            "offset_mm": shape.offset,
            "area_mm2": self.outline.area,
            **({"volume_mm3": self.part.volume, "mass_kg": self.part.mass} if self.part else {}),
        }
        shown = Presentation(units, _MEANINGS, lambda: [phase_table(self.phases, units)] if self.phases else [])
        return Report(design.kind, design._title, parameters, motions, findings, _presentation=shown)

    def _details(self, run: Run) -> dict[str, Any]:
        return {"replacement_linkages": [phase.keys() for phase in self.phases]}

    def _radii(self) -> dict[str, Any]:
        shape = self.shape
        sizes = {"R_mm": shape.side, "R1_mm": shape.high, "R2_mm": shape.low, "R3_mm": shape.nose, "R4_mm": shape.flank}
        return {"modification": shape.modification, **sizes}

    def _radius_findings(self) -> Iterator[Finding]:
        least = min(self.shape.nose, self.shape.low)
        sharp = [name for arc, name in self.shape.arcs(1) if arc.radius == least]
        angle = next((phase.span[0] for phase in self.phases if phase.name in sharp), None)
        if least == 0:
            message = (
                f"The profile has {'a sharp corner' if len(sharp) == 1 else 'sharp corners'} ({', '.join(sharp)}), "
                "which wear fast and bear an unbounded contact stress. Give cam.offset to round them."
            )
            yield Finding("warning", "corner", message, None if angle is None else turn_degrees(angle), _MOTION)
        limits = self.design.limits
        cure = f"Raise cam.offset to {self.units.at_least(limits.min_radius or 0)}."
        yield from radius_findings(least, angle, limits, self.units, cure, _MOTION)
