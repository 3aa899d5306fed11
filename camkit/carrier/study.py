"""A carrier worked out: its grooves, its findings and its report."""

import math
from importlib import import_module
from typing import Any

import numpy as np

from camcore.arrays import Points
from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.geometry.contour import Contour
from camcore.part import Part, Prism
from camcore.units import LONGEST
from camkit.cams.body import THICKNESS, Blank, wall_findings
from camkit.cams.checks import SLACK, motion_findings, motion_report, radius_findings
from camkit.cams.followers import CannotFollowError
from camkit.cams.guides import Rocker
from camkit.cams.mounting import cannot_follow, pivot_findings
from camkit.cams.replacement import Phase
from camkit.cams.run import Run
from camkit.carrier.checks import arc_findings, creep_findings, fit_findings
from camkit.carrier.comparison import SliderCranks
from camkit.carrier.design import CarrierDesign
from camkit.carrier.groove import Groove
from camkit.carrier.program import Program, read_programs
from camkit.carrier.sizing import base_radii, sound_wall
from camkit.carrier.splice import durations, refuse_large_moves, windows
from camkit.carrier.summary import tables_of
from camkit.carrier.timing import Timing
from camkit.carrier.walls import groove_findings
from camkit.report import MotionReport, Presentation, Report

_FLOOR = 5.0  # mm, under the grooves of a disc whose thickness is not given


class CarrierStudy:
    def __init__(self, design: CarrierDesign) -> None:
        """The design's lengths are in mm."""
        self.design, self.units = design, design._units
        self.programs, self.asked = read_programs(design)
        self.is_edge = design.cam.form == "edge"
        self.blank = Blank.of(design, self._thickness())
        self.findings: list[Finding] = []
        self.tolerance = math.inf  # of arcs in the cut file, where a wall has curves
        for program in self.programs:
            refuse_large_moves(program, program.levels)
        self.base_radii = base_radii(design, self.programs, self.blank, self._cut)
        made = [self._make(program, radius) for program, radius in zip(self.programs, self.base_radii, strict=True)]
        self.grooves = [groove for groove in made if groove]
        self.timing = Timing.of(design.needle, self.grooves) if design.needle and self.grooves else None
        self.part = self._part() if all(made) else None
        self.is_whole = self.part is not None and all(f.code != "groove-breaks-through" for f in self.findings)
        self.sewn = self._sewn() if self.asked is not None and all(made) else None
        motions = [self._motion(groove) for groove in self.grooves]
        shown = Presentation(self.units, tables=lambda: tables_of(motions, self.units))
        self.report = Report(
            design.kind, design._title, self._parameters(), motions, self.findings, _presentation=shown
        )

    @property
    def runs(self) -> list[Run]:
        return [groove.run for groove in self.grooves]

    @property
    def phases(self) -> list[Phase]:
        return [phase for groove in self.grooves for phase in groove.phases]

    def walls(self, run: Run) -> list[Contour]:
        (groove,) = (groove for groove in self.grooves if groove.run is run)
        return [groove.inner] if self.is_edge else [groove.inner, groove.outer]

    def _thickness(self) -> float:
        depths = [
            max((p.depth for p in self.programs if p.table.face == face), default=0) for face in ("top", "bottom")
        ]
        return THICKNESS if self.is_edge else sum(depths) + max(_FLOOR, self.design.limits.min_wall or 0)

    def _cut(self, program: Program, radius: float) -> Groove:
        return Groove.cut(program, radius, self.design._sense, self.design._speed)

    def _make(self, program: Program, radius: float) -> Groove | None:
        """None, and a finding, if the track has no centre line that its roller can follow."""
        units, least = self.units, program.half_width - program.levels.min()
        where = f"track {program.name}: base_radius = {units.value(radius)}"
        if radius <= least:
            raise DesignError(
                f"{where} leaves no metal inside the roller's path. Use well over {units.at_least(least)}."
            )
        if radius + program.levels.max() > LONGEST:
            raise DesignError(f"{where} and its levels pass the limit of {LONGEST:,.0f} mm.")
        if not self.is_edge and program.depth >= self.blank.thickness:
            raise DesignError(
                f"track {program.name}: depth = {units.value(program.depth)} cuts the disc in two. "
                f"Use less than body.thickness, {units.text(self.blank.thickness)}."
            )
        try:
            roller, radii = program.seat(radius)
            refuse_large_moves(program, radii)
            lasting = windows(program, roller, radii, self.design._sense)
            self.findings += fit_findings(self.design, program, lasting)
            groove = self._cut(program, radius) if lasting.max() <= program.pitch * SLACK else None
            return None if groove and self._loops(groove) else groove
        except CannotFollowError as error:
            self.findings.append(cannot_follow(error, program.follower, program.name))
            return None

    def _loops(self, groove: Groove) -> bool:
        """Whether a law's window is so short that a wall would loop. That is a finding."""
        if not groove.centre_line.is_smooth or _surfaces().least_radii(groove.run).convex.value > 0:
            return False
        needed = durations(groove.program, *groove.program.seat(groove.base_radius), groove.run.sense).max()
        cure = f"Raise move_angle to {math.degrees(needed):.2f}, raise base_radius, or use a smaller roller."
        self.findings.append(_surfaces().undercut_finding(groove.run, cure, f"Track {groove.program.name}"))
        return True

    def _part(self) -> Part:
        blank, limit = self.blank, self.design.limits.min_wall
        if self.is_edge:
            outline, cuts = self.grooves[0].inner, []
            walls = blank.walls(
                outline, "the lowest level", lambda by: f"raise base_radius by over {self.units.at_least(by)}"
            )
        else:
            outermost = max(groove.band[1] + sound_wall(groove.program, limit) for groove in self.grooves)
            grain = 1.0 if self.units.mm == 1 else self.units.mm / 20
            rim = (self.design.body.diameter or math.ceil(2 * outermost / grain - 1e-9) * grain) / 2
            outline = Contour.circle(0j, rim)
            walls = blank.walls(outline, "the rim", lambda by: "raise body.diameter")
            self.findings += groove_findings(self.grooves, blank, rim, limit)
            cuts = [self._prism(groove) for groove in self.grooves]
        self.findings += wall_findings(walls, limit, self.units)
        return blank.part(outline, cuts)

    def _prism(self, groove: Groove) -> Prism:
        depth, thickness = groove.program.depth, self.blank.thickness
        heights = (thickness - depth, thickness) if groove.program.table.face == "top" else (0.0, depth)
        return Prism(groove.outer, *heights, f"GROOVE-{groove.program.name}", groove.inner)

    def _sewn(self) -> Points:
        """Where the needle enters the cloth at each level, placed as the pattern is."""
        assert self.asked is not None
        sewn = self.asked.copy()
        for groove in self.grooves:
            program = groove.program
            if program.by_travel:
                entries = (self.timing or Timing(0, program.pitch, program.pitch)).entries(groove)
                way = 1 if program.name.lower() == "x" else 1j
                wanted = (self.asked / way).real
                origin = wanted.min() if program.table.lever > 0 else wanted.max()
                sewn += way * (origin + np.roll(entries, 1) - wanted)
        return sewn

    def _motion(self, groove: Groove) -> MotionReport:
        program, run, limits = groove.program, groove.run, self.design.limits
        details: dict[str, Any] = {
            "base_radius_mm": groove.base_radius,
            **({"law": program.law} if program.law else {"arc_radius_mm": program.arc_radius}),
            "move_angle_deg": math.degrees(groove.durations.max()),
            "move_share": float(groove.durations.max() / program.pitch),
        }
        if self.timing:
            creep = self.timing.creep(groove)
            details["creep_mm"] = float(creep.max())
            self.findings += creep_findings(self.design, program, creep)
        if program.clearance:
            details["play_mm"] = program.clearance * abs(program.table.lever)
        if isinstance(run.follower.guide, Rocker) and len(program.moving) and not program.law:
            details["slider_crank"] = SliderCranks(groove).keys()
        if groove.centre_line.is_smooth:
            details |= self._smooth_details(groove)
        report = motion_report(run, **details, replacement_linkages=[phase.keys() for phase in groove.phases])
        if self.is_edge:
            self.findings += pivot_findings(
                run.follower, float(groove.radii.max()) - program.roller, self.units, run.name
            )
        self.findings += arc_findings(self.design, program)
        self.findings += motion_findings(
            run,
            report,
            limits,
            f"Raise {'move_angle' if program.law else 'arc_radius'}, or use a smaller move or a larger lever.",
        )
        return report

    def _smooth_details(self, groove: Groove) -> dict[str, Any]:
        run, surfaces = groove.run, _surfaces()
        radius, angle, _ = surfaces.least_radii(run).convex
        tolerance, keys = surfaces.approximation(run, self.walls(run), self.design.output)
        self.tolerance = min(self.tolerance, tolerance)
        self.findings += radius_findings(radius, angle, self.design.limits, self.units, "Raise move_angle.", run.name)
        self.findings.append(surfaces.approximation_finding(run, keys))
        return {"least_radius_mm": radius, "cut_file": keys}

    def _parameters(self) -> dict[str, Any]:
        pitch = self.programs[0].pitch
        parameters: dict[str, Any] = {
            "form": self.design.cam.form,
            "steps": len(self.programs[0].levels),
            "step_angle_deg": math.degrees(pitch),
        }
        if len(self.programs) == 1:
            parameters["base_radius_mm"] = self.base_radii[0]
        if self.part and (rim := self.part.blocks[0].outline.as_circle):
            parameters["diameter_mm"] = 2 * rim.radius
        parameters["thickness_mm"] = self.blank.thickness
        if self.part and self.is_whole:
            parameters |= {"volume_mm3": self.part.volume, "mass_kg": self.part.mass}
        if self.timing:
            parameters["needle_leaves_at_deg"] = 360 * self.timing.leaves / pitch
        if self.sewn is not None and self.asked is not None:
            parameters["largest_miss_mm"] = float(np.abs(self.sewn - self.asked).max())
        return parameters


def _surfaces() -> Any:
    """Only a carrier with a law needs it, and `check` is kept quick for the others."""
    return import_module("camkit.cams.surfaces")
