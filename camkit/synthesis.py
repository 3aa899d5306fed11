"""Runs a linkage's [optimize] table, and writes the result with its picture."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Chart
from camcore.documents.output import Output
from camcore.documents.table import Table
from camcore.errors import DesignError
from camkit.documents.charts.synthesis import objective_table, parameter_table, ranking_table, synthesis_chart
from camkit.files import files_of
from camkit.saving import refuse_target, save
from camkit.schema.design import Design, explaining, metric
from camkit.schema.linkage import LinkageDesign
from camkit.studies.linkage import study
from camkit.studies.linkage.aims import Problem
from linkages.synthesis.search import Search

_DECIMALS = 6


class Synthesis:
    """A search for the values of a linkage's free parameters. `design.synthesize(path)` is `Synthesis(…).run()`."""

    def __init__(self, design: Design, path: str | os.PathLike[str]) -> None:
        self._design, self._path = design, Path(path)
        with explaining(design):
            in_mm = metric(design)
            if not isinstance(in_mm, LinkageDesign) or in_mm.optimize is None:
                raise DesignError("has nothing to optimize. That takes a linkage with an [optimize] table.")
            problem = self._problem = Problem(study(in_mm), in_mm.optimize)
            self._search = Search(problem.misses, problem.start, problem.low, problem.high)
            problem.misses(problem.start[None])  # an objective that names no joint or rack is refused now
        chart = Output(Chart, f"{self._path.stem}-synthesis", lambda: synthesis_chart(problem, self._best))
        self._picture = files_of([chart])
        refuse_target(design, self._path, self._picture)
        self.saved: Design | None = None
        """What `run` wrote, also if it was interrupted."""
        self.paths: list[Path] = []
        """Of the design file and its picture, once they are written."""

    @property
    def _best(self) -> Floats:
        return np.clip(np.round(self._search.best, _DECIMALS), self._problem.low, self._problem.high)

    def ranking(self) -> Table:
        """The free parameters, by how much each changes the objectives."""
        return ranking_table(self._problem, self._search.sensitivities(slice(self._problem.aim_columns)))

    def run(self, progress: Callable[[str, int, int], None] | None = None) -> Design:
        """Searches, writes the best design and returns it. On Ctrl-C it writes the best so far, and raises."""
        table = self._problem.table
        try:
            self._search.run(table.seed, table.generations, progress or (lambda doing, done, total: None))
        except KeyboardInterrupt:
            self._save()
            raise
        return self._save()

    def changes(self) -> list[Table]:
        """The parameters and the objectives, at the start and at the best so far."""
        return [parameter_table(self._problem, self._best), objective_table(self._problem, self._best)]

    def _save(self) -> Design:
        values: dict[str, Any] = dict(zip(self._problem.keys, self._best.tolist(), strict=True))
        best = self._design.with_changes(values | self._problem.new_nears(self._best))
        self.saved = save(best, self._path, self._picture)
        self.paths = [self._path, *(self._path.parent / name for files in self._picture for name in files.names)]
        return self.saved
