"""Runs a design's [optimize] table, and writes the result with its picture."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from camcore.documents.chart import Chart
from camcore.documents.output import Output
from camcore.documents.table import Table
from camcore.errors import DesignError, NothingFitsError
from camkit import registry
from camkit.files import files_of
from camkit.optimizing.fitting import Fitting
from camkit.optimizing.method import Method
from camkit.optimizing.proposing import Proposing
from camkit.pool import cores_for
from camkit.saving import refuse_folder, refuse_output_file, save_all
from camkit.schema.design import Design, explaining, metric
from camkit.schema.linkage import LinkageDesign
from camkit.schema.optimize import MOST_PROPOSALS


class Synthesis:
    """A search for the values of a design's free keys, or for whole linkages. `design.synthesize(path)` runs one."""

    def __init__(self, design: Design, path: str | os.PathLike[str] | None = None) -> None:
        """Without a `path`, nothing is written."""
        self._design, self._path, self._writes = design, Path(path or ""), path is not None
        with explaining(design):
            self._method = _method_for(design)
        self._picture = files_of([Output(Chart, f"{self._path.stem}-synthesis", self._method.chart)])
        self._pictures = [name for files in self._picture for name in files.names]
        names = [self._name(place) for place in range(self._method.most_designs)]
        if self._writes:
            refuse_output_file(design, self._path)
            refuse_folder(self._path.parent, [*names, *self._pictures], [design])
        self.saved: Design | None = None
        """What `run` wrote, also if it was interrupted."""
        self.proposals: list[Design] = []
        """That and the others that it wrote, the best first."""
        self.paths: list[Path] = []
        """Of the design files and the picture, once they are written."""

    def _name(self, place: int) -> str:
        return f"{self._path.stem}-proposal-{place + 1}{self._path.suffix}" if place else self._path.name

    def ranking(self) -> Table:
        """The free parameters, by how much each changes what is aimed at."""
        with explaining(self._design):
            return self._method.ranking()

    def run(self, progress: Callable[[str, int, int], None] | None = None, *, cores: int | None = None) -> Design:
        """Searches, writes the best design and returns it. On Ctrl-C it writes the best so far, and raises.

        Raises `NothingFitsError` if it finds no design that keeps the limits.
        """
        try:
            self._method.run(progress or (lambda doing, done, total: None), cores_for(cores))
        except KeyboardInterrupt:
            with suppress(NothingFitsError, DesignError):
                self._save()
            raise
        return self._save()

    def changes(self) -> list[Table]:
        """The parameters and what they aim at, at the start and at the best so far; or the proposals side by side."""
        return self._method.changes()

    @property
    def is_met(self) -> bool:
        """False if the best proposal misses a `tolerance` that the design sets."""
        return self._method.is_met

    @property
    def remarks(self) -> list[str]:
        """What the user should know of the result."""
        later = (self._name(place) for place in range(len(self.proposals) or 1, MOST_PROPOSALS))
        stale = [name for name in later if self.paths and (self._path.parent / name).exists()]
        return self._method.remarks() + ([f"These are left from an earlier run: {', '.join(stale)}."] if stale else [])

    def _save(self) -> Design:
        designs = {self._name(place): design for place, design in enumerate(self._method.designs())}
        if not self._writes:
            self.proposals = list(designs.values())
            return self.proposals[0]
        self.proposals = save_all(self._path.parent, designs, self._picture)
        self.paths = [self._path.parent / name for name in (*designs, *self._pictures)]
        self.saved = self.proposals[0]
        return self.saved


def _method_for(design: Design) -> Method:
    in_mm = metric(design)
    if not (table := getattr(design, "optimize", None)):
        raise DesignError('has nothing to optimize. Add an [optimize] table, with free keys and minimize = "…".')
    if table.minimize or table.maximize:
        return registry.tuning.Tuning(design, table)
    assert isinstance(in_mm, LinkageDesign)
    return Proposing(design, in_mm) if table.propose else Fitting(design, in_mm)
