"""Fits a linkage's free sizes to its objectives."""

from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Chart
from camcore.documents.table import Table
from camcore.units import figures
from camkit.documents.charts.synthesis import synthesis_chart
from camkit.documents.synthesis import FINE, objective_table, parameter_table, passing_tables, ranking_table
from camkit.optimizing.method import Method
from camkit.results import Progress
from camkit.schema.design import Design
from camkit.schema.linkage import LinkageDesign
from camkit.studies.linkage import study
from camkit.studies.linkage.aims import Problem
from linkages.synthesis.search import Search

_DECIMALS = 6
_HARDER = 50
_MET = 1e-3  # of an objective's size


class Fitting(Method):
    def __init__(self, design: Design, in_mm: LinkageDesign) -> None:
        assert in_mm.optimize
        self._design = design
        problem = self._problem = Problem(study(in_mm), in_mm.optimize)
        self._search = Search(problem.misses, problem.start, problem.low, problem.high)
        problem.misses(problem.start[None])  # an objective that names no joint or rack is refused now

    @property
    def _best(self) -> Floats:
        return np.clip(np.round(self._search.best, _DECIMALS), self._problem.low, self._problem.high)

    def ranking(self) -> Table:
        problem = self._problem
        effects = self._search.sensitivities(slice(problem.aim_columns))
        return ranking_table(problem.table.free, problem.start.tolist(), effects, "the weighted miss")

    def run(self, advance: Progress, cores: int) -> None:
        self._search.run(self._problem.table.seed, self._problem.table.generations, advance)
        # A large miss pulls the linkage past its limits. A harder penalty brings it back.
        for _ in range(2):
            if not self._problem.keeps_limits(self._best):
                self._problem.penalty *= _HARDER
                self._search.again()

    def designs(self) -> list[Design]:
        values: dict[str, Any] = dict(zip(self._problem.keys, self._best.tolist(), strict=True))
        return [self._design.with_changes(values | self._problem.new_nears(self._best))]

    def changes(self) -> list[Table]:
        problem, best = self._problem, self._best
        parameters = parameter_table(problem.table.free, problem.start.tolist(), best.tolist())
        return [parameters, objective_table(problem, best), *passing_tables(problem, best)]

    @np.errstate(invalid="ignore", divide="ignore")
    def remarks(self) -> list[str]:
        _, joints, _, aims = self._problem.solve(self._best, FINE)
        return [
            f"optimize.objective[{place}] is not met: it is missed by {figures(100 * share, 3)}% of its size. Wider "
            "bounds or limits, or more free keys, may let it come nearer."
            for place, aim in enumerate(aims)
            if (share := aim.share_missed(joints)) and _MET < share < np.inf
        ]

    def chart(self) -> Chart:
        return synthesis_chart(self._problem, self._best)
