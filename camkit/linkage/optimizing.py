"""`camkit optimize`: ranks the free parameters, searches, and writes the result with its picture."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Chart, Panel, Series
from camcore.documents.table import Table
from camcore.errors import DesignError
from camcore.units import figures, number
from camkit.design.base import Design
from camkit.design.rewriting import Rewrite
from camkit.linkage.aims import Problem
from camkit.linkage.design import LinkageDesign
from camkit.linkage.diagrams import SHAFT_ANGLE
from camkit.linkage.study import LinkageStudy
from camkit.report import Report
from exports import Output
from linkages.kinematics.jets import Joints
from linkages.kinematics.shaft import Shaft
from linkages.synthesis.objectives import Aim, Dwell, FlatTop, Level, OnEllipse, ThroughPoints
from linkages.synthesis.search import Search

_SHAFT = Shaft.even(1440)
_DECIMALS = 6


class Optimized(NamedTuple):
    design: Design
    report: Report
    tables: Sequence[Table]
    written: Sequence[Path]
    interrupted: bool


class Optimizer:
    def __init__(self, design: Design, target: Path) -> None:
        with design._explaining():
            if not isinstance(design, LinkageDesign) or design.optimize is None:
                raise DesignError("has nothing to optimize. That takes a linkage with an [optimize] table.")
            self.design, metric = design, design._metric()
            assert metric.optimize
            self.problem = Problem(LinkageStudy(metric.model_copy(update={"parts": None})), metric.optimize)
            self.search = Search(self.problem.misses, self.problem.start, self.problem.low, self.problem.high)
            self.problem.misses(self.problem.start[None])
        self.picture = Output("chart", f"{target.stem}-synthesis", self._chart)
        self.rewrite = Rewrite(design, target, [self.picture])

    def ranking(self) -> Table:
        problem = self.problem
        effects = self.search.sensitivities(slice(problem.aim_columns))
        rows = [
            (problem.keys[n], *map(number, (problem.start[n], problem.low[n], problem.high[n])), figures(effects[n], 3))
            for n in np.argsort(-effects, kind="stable")
        ]
        title = "Sensitivity: the change in the weighted miss for 1% of each range"
        return Table(title, ("parameter", "now", "least", "most", "change"), rows, 1)

    def finish(self, advance: Callable[[str, int, int], None] = lambda doing, done, total: None) -> Optimized:
        problem, interrupted = self.problem, False
        try:
            self.search.run(problem.table.seed, problem.table.generations, advance)
        except KeyboardInterrupt:
            interrupted = True
        self.values = np.clip(np.round(self.search.best, _DECIMALS), problem.low, problem.high)
        changes: dict[str, Any] = dict(zip(problem.keys, self.values.tolist(), strict=True))
        design = self.rewrite.change(changes | self._new_nears())
        report = design.check()
        before, after = self._figures(problem.start), self._figures(self.values)
        tables = [
            Table(
                "Parameters",
                ("parameter", "before", "after", ""),
                [
                    (
                        name,
                        number(old),
                        number(new),
                        "at a bound" if min(new - low, high - new) < 1e-4 * (high - low) else "",
                    )
                    for name, old, new, low, high in zip(
                        problem.keys, problem.start, self.values, problem.low, problem.high, strict=True
                    )
                ],
                1,
            ),
            Table(
                "Objectives",
                ("", "before", "after"),
                [(*old, new[1]) for old, new in zip(before, after, strict=True)],
                1,
            ),
        ]
        return Optimized(design, report, tables, self.rewrite.save(), interrupted)

    def _new_nears(self) -> dict[str, Any]:
        """So that the new file picks the branches that the search kept to."""
        old, new = (self.problem.solve(values, Shaft.even(1))[1] for values in (self.problem.start, self.values))
        units, nears = self.design._units, {}
        for place, table in enumerate(self.design.group):
            names = getattr(table, "joints", None) or [getattr(table, "joint", "")]
            places = np.array([new[name][0] for name in names]) / units.mm
            moved = not np.allclose(places * units.mm, [old[name][0] for name in names], atol=0.01)
            if getattr(table, "near", None) and moved and np.isfinite(places).all():
                points = [
                    [round(p.real, units.decimals - 1), round(p.imag, units.decimals - 1)] for p in places.tolist()
                ]
                nears[f"group.{place}.near"] = points if names[1:] else points[0]
        return nears

    @np.errstate(invalid="ignore", divide="ignore")
    def _figures(self, values: Floats) -> list[tuple[str, str]]:
        _, joints, _, aims = self.problem.solve(values, _SHAFT)
        closes = np.isfinite(sum(joints.values())).all()
        return [(aim.title, number(aim.figure(aim.misses(joints)), 6) if closes else "locks") for aim in aims]

    @np.errstate(invalid="ignore", divide="ignore")
    def _chart(self) -> Chart:
        (_, old, _, olds), (_, new, _, news) = (
            self.problem.solve(v, _SHAFT) for v in (self.problem.start, self.values)
        )
        panels = [_panel(before, after, old, new) for before, after in zip(olds, news, strict=True)]
        return Chart(f"{self.design._title}: synthesis", "x, mm", panels, columns=min(2, len(panels)))


def _panel(before: Aim, after: Aim, old: Joints, new: Joints) -> Panel:
    degrees = np.degrees(_SHAFT.angles)

    def curve(aim: Aim, joints: Joints) -> Any:
        match aim:
            case Level():
                return degrees + 1j * aim.misses(joints)
            case Dwell():
                return degrees + 1j * (aim.travel.of(joints) - aim.travel.of(joints).min())
        path = joints[aim.joint if isinstance(aim, ThroughPoints) else aim.rack.tooth]  # type: ignore[attr-defined]
        return np.append(path, path[0])

    path = curve(after, new)
    match after:
        case ThroughPoints():
            required = after.points
        case OnEllipse():
            required = after.required(new)[::30]
        case FlatTop():
            paths = after.rack.paths(new)
            across = path.real.min() + np.ptp(path.real) * (0.5 + after.share * np.linspace(-0.5, 0.5, 15))
            required = across + 1j * (paths.plate + paths.toward * paths.top(after.share).mean())
        case Dwell():
            count = round(after.angle / (2 * np.pi) * len(path)) + 1
            rows = (np.arange(len(path))[:, None] + np.arange(count)) % len(path)
            still = rows[np.ptp(path.imag[rows], axis=1).argmin()][:: max(1, count // 14)]
            required = degrees[still] + 1j * path.imag[still].mean()
        case _:
            required = degrees[::60] + 0j
    series = [Series.path(curve(before, old), "before", "dashed", 1), Series.path(path, "after", color=0)]
    series.append(Series.path(required, "required", "rings", 2))
    if isinstance(after, Level | Dwell):
        return Panel(
            "Tilt, mm" if isinstance(after, Level) else "Travel, mm",
            series,
            after.title.partition(":")[0],
            x_label=SHAFT_ANGLE,
        )
    return Panel("y, mm", series, after.title.partition(":")[0], to_scale=True)
