"""A plate cam worked out: its size, its surfaces, its findings and its report."""

import math
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from camcore.arrays import as_xy, cross
from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.geometry.contour import Contour
from camcore.geometry.offset import with_corners
from camcore.part import Part, Prism
from camcore.peaks import find_peaks
from camkit.cams.body import THICKNESS, Blank, wall_findings
from camkit.cams.checks import motion_findings, motion_report, radius_findings
from camkit.cams.envelope import as_motion, contact, traced
from camkit.cams.followers import CannotFollowError, Face
from camkit.cams.guides import Rocker, Slide
from camkit.cams.mounting import cannot_follow, pivot_findings
from camkit.cams.run import Run
from camkit.cams.surfaces import (
    TOLERANCE,
    approximation,
    approximation_finding,
    impassable_steps,
    least_radii,
    undercut_finding,
)
from camkit.plate.design import PlateDesign
from camkit.plate.program import Program, read_program
from camkit.plate.sizing import Sizing
from camkit.report import MotionReport, Presentation, Report

_FLOOR = 5.0  # mm, under a groove
_MEANINGS = {
    "base_radius_mm": "of the surface, where the travel is 0",
    "least_radius_mm": "where the surface is most sharply convex",
    "least_concave_radius_mm": "no cutter may be larger",
    "face_width_mm": "the stretch of the face that the cam touches",
}


class PlateStudy:
    phases = ()  # it has no arcs, and so no replacement linkages

    def __init__(self, design: PlateDesign) -> None:
        """The design's lengths are in mm."""
        self.design, self.units, self.form = design, design._units, design.cam.form
        self.program = read_program(design.motion)
        peaks = as_motion(self.program.law, Face(Slide()), 1).extremes
        self.lowest, self.stroke = peaks.lowest.value, peaks.highest.value
        self.programs = [self.program, *[self.program.returning(self.stroke)] * (self.form == "conjugate")]
        self.roller = (design.follower.diameter or 0) / 2
        self.depth = design.cam.depth or round(1.2 * self.roller, 1) or self.roller
        self.blank = Blank.of(design, self.depth + _FLOOR if self.form == "groove" else THICKNESS)
        self.findings: list[Finding] = []
        self.sizing = Sizing(design, self.programs, (self.lowest, self.stroke), self.blank, self.depth)
        self.base_radius = self.sizing.least_radius() if design.cam.base_radius == "auto" else design.cam.base_radius
        self.parameters: dict[str, Any] = {
            "form": self.form,
            "base_radius_mm": self.base_radius,
            "stroke_mm": self.stroke - self.lowest,
        }
        self.sides: list[Run] = []  # the follower, and that of a conjugate cam as its mirror image
        self.surfaces: list[list[Contour]] = []
        self.parts: list[Part] = []
        self.tolerance = TOLERANCE
        try:
            self.sides = self.sizing.runs(self.base_radius)
        except CannotFollowError as error:
            self.findings.append(cannot_follow(error, design.follower, "follower"))
        motions = self._examine() if self.sides else []
        shown = Presentation(self.units, _MEANINGS)
        self.report = Report(design.kind, design._title, self.parameters, motions, self.findings, _presentation=shown)

    @property
    def runs(self) -> list[Run]:
        return self.sides[:1]

    @property
    def part(self) -> Part | None:
        return self.parts[0] if self.parts else None

    def walls(self, run: Run) -> list[Contour]:
        return self.surfaces[0] if self.surfaces else []

    def _examine(self) -> list[MotionReport]:
        design, run, details = self.design, self.sides[0], {}
        bends = [least_radii(side) for side in self.sides]
        undercuts = [finding for side in self.sides for finding in impassable_steps(side)]
        for side, bend, cam in zip(self.sides, bends, ("The profile", "The return cam"), strict=False):
            if bend.convex.value < 1e-9:
                undercuts.append(undercut_finding(side, self.sizing.cure(self.base_radius, bend.convex.value), cam))
        self.surfaces = [] if undercuts else list(map(self._surfaces, self.sides, self.programs))
        undercuts += self._crossings()
        self.findings += undercuts
        sharpest = min(bend.convex for bend in bends)
        if not undercuts:
            cornered = any(jump.after < jump.before for jump in run.motion.jumps(1))
            radius = self.parameters["least_radius_mm"] = 0.0 if cornered else sharpest.value
            self.parameters["least_concave_radius_mm"] = min(
                filter(None, (bend.concave for bend in bends)), default=None
            )
            cure = 'Raise cam.base_radius, or use "auto".'
            self.findings += radius_findings(radius, sharpest.angle, design.limits, self.units, cure, run.name)
            fits = [
                approximation(side, walls, design.output) for side, walls in zip(self.sides, self.surfaces, strict=True)
            ]
            self.tolerance, details["cut_file"] = min(fit.tolerance for fit in fits), fits[0].keys
            self.findings += [
                approximation_finding(side, fit.keys)
                for side, fit in zip(self.sides, fits, strict=True)
                if fit.keys["deviation_mm"]
            ]
            self.parts = [self._part(side, walls) for side, walls in zip(self.sides, self.surfaces, strict=True)]
            self.parameters |= {"volume_mm3": self.parts[0].volume, "mass_kg": self.parts[0].mass}
            reach = float(np.abs(self.parts[0].blocks[0].outline.points(0.01)).max())
            self.findings += pivot_findings(run.follower, reach, self.units, run.name)
        if isinstance(run.follower, Face):
            self.parameters["face_width_mm"] = _face_width(run)
        reports = [motion_report(side, **details) for side in self.sides]
        cure = 'Raise cam.base_radius (or use "auto"), or lengthen the move.'
        self.findings += motion_findings(run, reports[0], design.limits, cure)
        if run.mate:
            self.parameters["return_pressure_angle_deg"] = reports[1].peak_pressure_angle_deg
            self.findings += [
                f for f in motion_findings(run.mate, reports[1], design.limits, cure) if f.code == "pressure-angle"
            ]
        return reports[:1]

    def _surfaces(self, run: Run, program: Program) -> list[Contour]:
        ends = sorted({*program.ends, *(jump.piece for jump in run.motion.jumps(2))} - {0})
        path = traced(program.law, ends, run.follower, run.sense)
        if not self.roller:
            return [path]
        chain = with_corners(path.segments, 1e-7)
        return [
            Contour(tuple(s.offset(side * run.half_width) for s in chain))
            for side in ((-1, 1) if run.in_groove else (-1,))
        ]

    def _crossings(self) -> Iterator[Finding]:
        """Two stretches far apart may cross, though neither bends too sharply."""
        for ring in (wall.points(0.002) for walls in self.surfaces for wall in walls):
            if (cross(ring, np.roll(ring, -1)) < 0).any() and not import_module("shapely").LinearRing(
                as_xy(ring)
            ).is_simple:
                message = "The profile crosses itself at a narrow lobe. Raise cam.base_radius, or use a smaller roller."
                yield Finding("error", "undercut", message, None, "follower")
                return

    def _part(self, run: Run, walls: list[Contour]) -> Part:
        blank, units, inner = self.blank, self.units, walls[0]
        if run is not self.sides[0]:
            blank, inner = replace(blank, name=f"{blank.name} return"), self.reflected(inner)
        found = blank.walls(inner, "the base circle", lambda by: f"raise cam.base_radius by over {units.at_least(by)}")
        self.findings += wall_findings(found, self.design.limits.min_wall, units)
        if not run.in_groove:
            return blank.part(inner)
        if self.depth > blank.thickness - 0.001:
            raise DesignError(
                f"cam.depth = {units.value(self.depth)} cuts the disc in two. Use less than body.thickness, "
                f"{units.text(blank.thickness)}."
            )
        if blank.hub and blank.hub.diameter / 2 > inner.depth(0j) - 0.001:
            raise DesignError(f"body.hub covers the groove. Use a diameter under {units.at_most(2 * inner.depth(0j))}.")
        wall = max(self.design.limits.min_wall or 0, 2.0, 0.5 * self.roller)
        rim = math.ceil(2 * (np.abs(walls[1].points(0.001)).max() + wall)) / 2
        self.parameters["diameter_mm"] = 2 * rim
        groove = Prism(walls[1], blank.thickness - self.depth, blank.thickness, "GROOVE-follower", inner)
        return blank.part(Contour.circle(0j, rim), [groove])

    @property
    def mirror(self) -> complex:
        """The line, through the axis, in which a conjugate follower is the first one's image."""
        guide = self.sides[0].follower.guide
        return guide.pivot / abs(guide.pivot) if isinstance(guide, Rocker) else 1 + 0j

    def reflected(self, contour: Contour) -> Contour:
        return contour.mirrored().placed(-(self.mirror**2))


def _face_width(run: Run) -> float:
    def across(pieces: Any, angles: Any) -> list[Any]:
        state = run.motion.evaluate(pieces, angles)
        touch = contact(run.follower, run.sense, state)
        offset = cross(touch.normal, touch.point - run.follower.guide.place(state.s)[0])
        return [offset, -offset]

    return sum(peak.value for peak in find_peaks(run.motion.breaks, across))
