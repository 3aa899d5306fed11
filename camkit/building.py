"""A result's documents, and the writing of them."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import exports
from camcore.documents.chart import Chart, Diagram
from camcore.documents.output import Output
from camcore.documents.page import Page, Scene
from camcore.documents.table import Table
from camcore.errors import DesignError, UnavailableError, choices
from camkit import registry
from camkit.errors import CheckFailedError
from camkit.files import Files, files_of
from camkit.named import Named
from camkit.report import Report
from camkit.schema.design import Design, explaining, inputs_of
from camkit.studies.study import StressCase, Study
from exports.staging import staged

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STAMP = "NOT FOR MANUFACTURE: THE DESIGN FAILS ITS CHECKS"
_NO_MACHINING = "G-code needs a [machining] table with cutter, feed, plunge, speed and depth. None is guessed."
_REPORT = "report.json"
_MOST_DIAGRAMS = 8  # on the page
_WORDS_FOR_NUMBERS: dict[str | float, float] = {"": math.nan, "unbounded": math.inf}


class Written(NamedTuple):
    paths: list[Path]
    skipped: list[str]  # why some outputs are missing


class Build:
    def __init__(self, design: Design, report: Report, studies: Mapping[registry.Subject, Study]) -> None:
        self.design, self.report, self.studies = design, report, studies
        self.stamp = "" if report.ok else STAMP

    @cached_property
    def outputs(self) -> list[Output]:
        outputs: list[Output] = []
        for subject, study in self.studies.items():
            outputs += subject.outputs(study, self.stamp)
            outputs += [Output(Chart, case.stem, partial(_stress_chart, case)) for case in study.stress_cases()]
        return outputs

    def _of_type(self, what: str, base: type) -> Mapping[str, Output]:
        outputs = [output for output in self.outputs if issubclass(output.type, base)]
        _refuse_namesakes(files_of(outputs))
        return Named(what, {output.stem: output for output in outputs})

    @property
    def charts(self) -> Mapping[str, Output]:
        return self._of_type("figure", Chart)

    @property
    def tables(self) -> Mapping[str, Output]:
        return self._of_type("table", Table)

    def figure(self, name: str) -> "Figure":
        return exports.figure(self.charts[name].make())

    def columns(self, name: str) -> dict[str, NDArray[Any]]:
        table: Table = self.tables[name].make()
        return {heading: _column([row[n] for row in table.rows]) for n, heading in enumerate(table.columns)}

    def scene(self) -> Scene | None:
        kind, study = next(iter(self.studies.items()))
        return kind.scene(study)

    def page(self, beside: Sequence[str]) -> Page:
        report, diagrams = self.report, [output for output in self.outputs if issubclass(output.type, Diagram)]
        charts = [diagram.make() for diagram in diagrams[:_MOST_DIAGRAMS]]
        heading = report.name, report.kind, report.ok, report.verdict, report.caveat, self.stamp
        return Page(*heading, report.shown_findings, report.tables, self.scene(), charts, beside)

    def write(
        self,
        folder: Path,
        only: Iterable[str] | None,
        force: bool,
        gif: bool,
        progress: Callable[[str, int, int], None] | None,
    ) -> Written:
        asked = set() if only is None else _groups(only)
        if not self.report.ok and not force:
            raise CheckFailedError(self.report)
        lacks_gcode = "gcode" in asked and not getattr(self.design, "machining", None)

        def page() -> Page:
            return self.page([*(name for name in names if (aside / name).exists()), _REPORT])

        with explaining(self.design):
            if lacks_gcode and len(asked) == 1:
                raise DesignError(_NO_MACHINING, key="machining")
            every = files_of([*self.outputs, Output(Scene, "animation", self.scene), Output(Page, "report", page)])
            _refuse_namesakes(every)
        groups = asked or {writer.group for writer in exports.writers() if not writer.on_request}
        wanted = [files for files in every if files.writer.group in groups or (gif and files.writer.group == "gif")]
        names = [*(name for files in wanted for name in files.names), _REPORT]
        with staged(folder, names, inputs_of(self.design)) as aside, explaining(self.design):
            skipped = _write_each(wanted, aside, asked, progress)
            (aside / _REPORT).write_text(self.report.to_json(), "utf-8", newline="\n")
            paths = [folder / name for name in names if (aside / name).exists()]
        if lacks_gcode:
            skipped.append(_NO_MACHINING)
        elif not wanted:
            skipped.append(self._nothing_for(asked))
        return Written(paths, skipped)

    def _nothing_for(self, groups: set[str]) -> str:
        reason = f"{self.report.name} has no {' or '.join(sorted(groups))} files to write."
        if not self.report.ok:
            return f"{reason} Its errors may be why."
        if groups & {"dxf", "step"} and any(study.kinematics() for study in self.studies.values()):
            return f"{reason} A [parts] table gives them."
        return reason


def _stress_chart(case: StressCase) -> Chart:
    return registry.stress.stress_chart(case)


def _column(cells: Sequence[str | float]) -> NDArray[Any]:
    numbers = [_WORDS_FOR_NUMBERS.get(cell, cell) for cell in cells]
    return np.array(cells if any(isinstance(cell, str) for cell in numbers) else numbers)


def _groups(only: Iterable[str]) -> set[str]:
    known = list(dict.fromkeys(writer.group for writer in exports.writers()))
    lists = [only] if isinstance(only, str) else only
    groups = {name.strip().lower() for names in lists for name in names.split(",") if name.strip()}
    unknown = groups - set(known)
    if unknown or not groups:
        name = min(unknown, default="")
        raise DesignError(f'--only "{name}" is not an output. {choices(name, known)}')
    return groups


def _refuse_namesakes(every: Sequence[Files]) -> None:
    """Letter case does not tell files apart on every system."""
    for name, count in Counter(name.casefold() for files in every for name in files.names).items():
        if count > 1:
            raise DesignError(f"two outputs would both be called {name}. Rename the track, joint or part.")


def _write_each(
    wanted: Sequence[Files], folder: Path, asked: set[str], progress: Callable[[str, int, int], None] | None
) -> list[str]:
    """Returns why some were left out for want of a library. Losing a whole group that was asked for is refused."""
    missing: dict[str, list[Files]] = {}
    for done, files in enumerate(wanted):
        if progress:
            progress(files.names[0], done, len(wanted))
        try:
            files.write(folder)
        except UnavailableError as error:
            missing.setdefault(str(error), []).append(files)
    reasons = []
    for reason, (first, *others) in missing.items():
        group = first.writer.group
        if group in asked and sum(files.writer.group == group for files in wanted) == 1 + len(others):
            raise UnavailableError(reason)
        more = f" and {len(others)} more were" if others else " was"
        reasons.append(f"{first.names[0]}{more} not written. {reason}")
    return reasons
