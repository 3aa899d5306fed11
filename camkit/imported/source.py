"""The surfaces that a drawing or a table holds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from camcore.arrays import Points
from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Line, Segment
from camcore.units import LONGEST
from camkit.imported import fitting
from camkit.imported.design import ImportedDesign
from camkit.imported.finding import Finder, Found, groove_width
from camkit.imported.points import read_points

_TABLES = (".csv", ".tsv", ".txt", ".dat", ".xy", ".pts", ".asc")


@dataclass
class Surface:
    """What one follower runs on."""

    walls: list[Contour]
    points: list[Points | None]  # for each wall, those that it is fitted to; None where it is exact as drawn
    half_width: float


class Source:
    def __init__(self, design: ImportedDesign) -> None:
        self.design, self.findings = design, list[Finding]()
        self.roller, self.noise = (design.follower.diameter or 0) / 2, 0.0
        self.found, self.surfaces = self._read()
        self.fit_tolerance = fitting.tolerance_for(self.noise, design.cam.tolerance)

    def _note(self, code: str, message: str) -> None:
        self.findings.append(Finding("note", code, message))

    def depth(self, surface: Surface) -> float:
        return self.design.cam.depth or round(1.2 * surface.half_width, 1)

    def _read(self) -> tuple[Found, dict[str, Surface]]:
        path, given = self.design._locate(self.design.cam.file), self.design.cam.tolerance
        if path.suffix.lower() in _TABLES:
            points, columns = read_points(path, self.design)
            self._note("table-read", f"The table's {len(points)} points are read as {columns}.")
            self.noise = fitting.noise_of(np.unwrap(np.angle(points)), np.abs(points))
            return Found({}), {"follower": Surface([fitting.through_points(points, given)], [points], self.roller)}
        if path.suffix.lower() not in (".dxf", ".dwg"):
            raise DesignError(f"{path}: is neither a drawing (.dxf) nor a table ({', '.join(_TABLES)}).")
        found, surfaces = Finder(path, self.design.cam).find(), {}
        self.findings += found.findings
        for name, loops in found.walls.items():
            width = groove_width(*loops) if loops[1:] else None
            surface = surfaces[name] = Surface([], [], (width or 2 * self.roller) / 2)
            for loop in loops:
                runs = fitting.chord_runs(loop.edges)
                vertices = np.array([s.start for is_curve, run in runs for s in run if is_curve])
                if len(vertices) and not all(edge.sampled for edge in loop.edges if isinstance(edge.segment, Line)):
                    self._note(
                        "chords", f"{len(vertices)} short lines of {name} stand for a curve, and are fitted as one."
                    )
                    self.noise = max(self.noise, *(_noise_of(run) for is_curve, run in runs if is_curve))
                if max(abs(edge.segment.start) for edge in loop.edges) > LONGEST:
                    raise DesignError(f"{path}: the cam is past the limit of {LONGEST:,.0f} mm. Check its units.")
                surface.walls.append(fitting.with_curves(runs, given) if len(vertices) else loop.contour)
                exact = (
                    [edge.trace(np.linspace(0, 1, 9)[:-1])[0] for is_curve, run in runs if not is_curve for edge in run]
                    if len(vertices)
                    else []
                )
                points = np.concatenate([vertices, *exact])
                surface.points.append(points[np.argsort(np.angle(points))] if len(vertices) else None)
        return found, surfaces


def _noise_of(run: Sequence[Segment]) -> float:
    points = np.array([segment.start for segment in run])
    angles = np.unwrap(np.angle(points))
    return fitting.noise_of(angles, np.abs(points)) if np.diff(angles).min() > 0 else 0.0
