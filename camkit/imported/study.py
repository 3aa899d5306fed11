"""A drawn or measured cam worked out: its shape, what it is, its motion and its report."""

import math
from dataclasses import replace
from importlib import import_module
from itertools import combinations
from typing import Any

import numpy as np

from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.geometry.contour import Contour
from camcore.part import Part, Prism
from camcore.units import figures
from camkit.cams.body import THICKNESS, Blank, wall_findings
from camkit.cams.checks import motion_findings, motion_report, radius_findings
from camkit.cams.followers import CannotFollowError, Tip
from camkit.cams.mounting import cannot_follow, mount
from camkit.cams.run import Run
from camkit.cams.surfaces import TOLERANCE, least_radii
from camkit.imported import fitting
from camkit.imported.design import ImportedDesign
from camkit.imported.following import centre_line, follow
from camkit.imported.matching import Matcher
from camkit.imported.measures import constant_width, healed_wall, radii_of
from camkit.imported.source import Source, Surface
from camkit.report import MotionReport, Presentation, Report


class ImportedStudy:
    phases = ()

    def __init__(self, design: ImportedDesign) -> None:
        """The design's lengths are in mm."""
        source = self.source = Source(design)
        self.design, self.units, self.findings = design, design._units, source.findings
        self.found, self.surfaces = source.found, source.surfaces
        self.roller, self.fit_tolerance = source.roller, source.fit_tolerance
        self.tolerance = (design.output.tolerance or TOLERANCE) / 2
        self.blank = self._blank()
        matcher = Matcher(source, self.blank)
        self.offer = matcher.offer
        self.details: dict[str, Any] = {"recognised": matcher.keys} if matcher.offer else {}
        self.findings += [matcher.finding] if matcher.finding else []
        self._say_fit()
        self.runs: list[Run] = []
        motions = [motion for name, surface in self.surfaces.items() for motion in self._run(name, surface)]
        self.part = self._part()
        parameters = self._parameters()
        shown = Presentation(self.units, {"recognised": "see the design that is offered"})
        self.report = Report(design.kind, design._title, parameters, motions, self.findings, self.details, shown)
        if design.cam.nominal:
            measured = {
                name: [
                    wall.points(0.002) if points is None else points
                    for wall, points in zip(s.walls, s.points, strict=True)
                ]
                for name, s in self.surfaces.items()
            }
            self.report = self.report._plus(import_module("camkit.imported.deviation").compared(design, measured))

    def walls(self, run: Run) -> list[Contour]:
        return self.surfaces[run.name].walls

    def _note(self, code: str, message: str) -> None:
        self.findings.append(Finding("note", code, message))

    def _blank(self) -> Blank:
        found, grooves = self.found, [self.source.depth(s) for s in self.surfaces.values() if s.walls[1:]]
        blank = Blank.of(self.design, max(grooves) + 5 if grooves else THICKNESS)
        if blank.bore is None:
            blank = replace(blank, bore=found.bore, keyway=found.keyway)
        return blank if blank.holes else replace(blank, holes=list(enumerate(found.holes[:200])))

    def _mount(self, surface: Surface) -> Tip:
        wall, table = surface.walls[0], self.design.follower
        if surface.walls[1:] and (table.type != "roller" or self.roller > surface.half_width + self.fit_tolerance):
            raise CannotFollowError(
                f"this cam is a groove {self.units.text(2 * surface.half_width)} wide. Use a roller of that diameter"
            )
        play, radii = surface.half_width - self.roller, radii_of(wall)
        width = constant_width(wall, 4 * self.fit_tolerance + 0.005) if table.type in ("yoke", "fork") else None
        if table.type in ("yoke", "fork") and width is None:
            raise CannotFollowError('the cam is not of constant width. Use "flat", "roller" or "knife"')
        return mount(table, radii[0] + play, radii[1] + play, self.units, width)

    def _say_fit(self) -> None:
        pairs = [
            (wall, points)
            for s in self.surfaces.values()
            for wall, points in zip(s.walls, s.points, strict=True)
            if points is not None
        ]
        if not pairs:
            return
        misses = np.concatenate([fitting.Gauge(wall)(points) for wall, points in pairs])
        most, rms = float(np.abs(misses).max()), float(np.sqrt((misses**2).mean()))
        self.details["fit"] = {
            "points": len(misses),
            "tolerance_mm": self.fit_tolerance,
            "largest_residual_mm": most,
            "rms_residual_mm": rms,
        }
        message = (
            f"{len(misses)} points are fitted to a tolerance of {figures(self.fit_tolerance, 2)} mm: the largest "
            f"residual is "
            f"{figures(most, 2)} mm, and their root mean square {figures(rms, 2)} mm."
        )
        message += (
            "" if self.offer else " A fitted curve rounds off any acceleration jump, so none can be listed on it."
        )
        self.findings.append(Finding("note" if most <= 1.3 * self.fit_tolerance else "warning", "fit", message))

    def _run(self, name: str, surface: Surface) -> list[MotionReport]:
        design, wall = self.design, surface.walls[0]
        try:
            follower = self._mount(surface)
            motion = follow(wall, centre_line(wall, surface.half_width), follower, design._sense)
        except CannotFollowError as error:
            self.findings.append(cannot_follow(error, design.follower, name))
            return []
        play = max(0.0, 2 * (surface.half_width - self.roller))
        run = Run(
            name, follower, motion, design._sense, design._speed, in_groove=bool(surface.walls[1:]), clearance=play
        )
        self.runs.append(run)
        radius, angle, _ = least_radii(run).convex
        report = motion_report(run, least_radius_mm=max(radius, 0.0), **({"play_mm": play} if run.in_groove else {}))
        self.findings += motion_findings(run, report, design.limits, "Move the follower, or redesign the cam.")
        self.findings += radius_findings(max(radius, 0.0), angle, design.limits, self.units, "", name)
        return [report]

    def _part(self) -> Part | None:
        blank, surfaces = self.blank, list(self.surfaces.values())
        inner = min((healed_wall(s.walls[0]) for s in surfaces), key=lambda wall: wall.area)
        if self.design.body.model_fields_set & {"bore", "holes", "hub"}:
            self.findings += wall_findings(
                blank.walls(inner, "the profile", lambda by: "use a larger cam"),
                self.design.limits.min_wall,
                self.units,
            )
        if not surfaces[0].walls[1:]:
            return blank.part(inner)
        bands = [(radii_of(s.walls[0])[0], radii_of(s.walls[1])[1]) for s in surfaces]
        if any(a[0] < b[1] and b[0] < a[1] for a, b in combinations(bands, 2)):
            self._note(
                "no-solid",
                "The grooves overlap, so they lie on both faces, which a drawing does not show. No part is built.",
            )
            return None
        if (depth := max(map(self.source.depth, surfaces))) >= blank.thickness:
            raise DesignError(f"cam.depth = {self.units.value(depth)} cuts the disc in two. Raise body.thickness.")
        cuts = [
            Prism(
                healed_wall(s.walls[1]),
                blank.thickness - self.source.depth(s),
                blank.thickness,
                f"GROOVE-{name}",
                healed_wall(s.walls[0]),
            )
            for name, s in self.surfaces.items()
        ]
        return blank.part(Contour.circle(0j, self.found.rim or math.ceil(max(high for _, high in bands) + 3)), cuts)

    def _parameters(self) -> dict[str, Any]:
        first = next(iter(self.surfaces.values()))
        low, high = radii_of(first.walls[0])
        return {
            "form": "groove" if first.walls[1:] else "edge",
            "recognised": self.offer["kind"] if self.offer else None,
            "base_radius_mm": low,
            "greatest_radius_mm": high,
            **({"groove_width_mm": 2 * first.half_width} if first.walls[1:] else {}),
            "bore_mm": self.blank.bore,
        }
