"""A result's documents, and the writing of them."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property, partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

import exports
from camcore.documents.chart import Chart, Diagram, Still
from camcore.documents.output import Output
from camcore.documents.page import File, Gauge, Page, Scene
from camcore.documents.table import Table
from camcore.errors import DesignError, UnavailableError, choices
from camkit import registry
from camkit.documents.gauges import Judged, gauges_of, jumps_of
from camkit.documents.numbers import numbers_of
from camkit.errors import CheckFailedError
from camkit.files import Files, Written, files_of
from camkit.named import Named
from camkit.report import Report, report_of
from camkit.schema.design import Design, explaining, inputs_of, units_of
from camkit.sharing import Writing
from camkit.stamping import stamp_of
from camkit.studies.study import StressCase, Study
from camkit.superseding import replace_revision, still_current
from exports import worker
from exports.manifest import Source
from exports.staging import staging

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NO_MACHINING = "G-code needs a [machining] table with cutter, feed, plunge, speed and depth. None is guessed."
_REPORT = "report.json"
_STRESS = "The stresses under the worst load"
_WORDS_FOR_NUMBERS: dict[str | float, float] = {"": math.nan, "unbounded": math.inf}


class Build:
    def __init__(self, design: Design, report: Report, studies: Mapping[registry.Subject, Study]) -> None:
        self.design, self.report, self.studies = design, report, studies
        self.stamp = stamp_of(design, report.ok)

    @cached_property
    def outputs(self) -> list[Output]:
        outputs: list[Output] = []
        for subject, study in self.studies.items():
            outputs += subject.outputs(study, self.stamp)
            outputs += [
                Output(Chart, case.stem, partial(_stress_chart, case), _STRESS) for case in study.stress_cases()
            ]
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
        return next(iter(kind.scenes(study)), None)

    @cached_property
    def page(self) -> Page:
        """With no files beside it."""
        report, (kind, study) = self.report, next(iter(self.studies.items()))
        return Page(
            report.name,
            report.kind,
            report.ok,
            report.verdict,
            report.caveat,
            self.stamp.warning,
            self._gauges(),
            report.shown_findings,
            report.tables,
            list(jumps_of(report.motions)),
            list(kind.scenes(study)),
            {output.stem: output.make() for output in self.outputs if issubclass(output.type, Diagram)},
            [output.make() for output in self.outputs if issubclass(output.type, Still)],
        )

    def _gauges(self) -> list[Gauge]:
        studies, numbers = list(self.studies.values()), numbers_of(self.report.to_dict())
        cams = [_judged(file, *own, numbers) for file, own in studies[0].driving_cams().items()]
        return gauges_of(Judged(studies, numbers), cams, self.report.motions, self.report.findings)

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
            places = dict.fromkeys(still_current(folder, self._source, stage.new / _REPORT), folder)
            places |= dict.fromkeys(written(), stage.new)
            return replace(self.page, files=list(_beside_the_page(every, places)))

        def written() -> list[str]:
            lost = {name for lost in writing.missing.values() for files in lost for name in files.names}
            return [name for name in names if name not in lost]

        def begun(files: Files) -> None:
            if progress:
                progress(files.names[0], min(next(done), len(wanted) - 1), len(wanted))

        with explaining(self.design):
            if lacks_gcode and len(asked) == 1:
                raise DesignError(_NO_MACHINING, key="machining")
            every = files_of([*self.outputs, Output(Scene, "animation", self.scene), Output(Page, "report", page)])
            _refuse_namesakes(every)
        groups = asked or {writer.group for writer in exports.writers() if not writer.on_request}
        wanted = [files for files in every if files.writer.group in groups or (gif and files.writer.group == "gif")]
        names = [*(name for files in wanted for name in files.names), _REPORT]
        inputs, done = inputs_of(self.design), count()
        hired = worker.hired() if any(files.writer.needs_kernel for files in wanted) else nullcontext()
        with staging(folder, names, inputs) as stage, explaining(self.design):
            with hired as helper:
                writing = Writing(stage.new, helper, begun)
                (stage.new / _REPORT).write_text(self.report.to_json(), "utf-8", newline="\n")
                self._write_each(wanted, writing)
            skipped = _left_out(writing.missing, wanted, asked)
            if progress:
                progress(_REPORT, len(wanted), len(wanted))
            notices = replace_revision(stage, written(), self._source, inputs)
        if lacks_gcode:
            skipped.append(_NO_MACHINING)
        elif not wanted:
            skipped.append(self._nothing_for(asked))
        return Written([folder / name for name in written()], skipped, notices)

    def _write_each(self, wanted: Sequence[Files], writing: Writing) -> None:
        """The page comes last, since it carries copies of other files. It is got ready while the worker ends."""
        pages = [files for files in wanted if files.output.type is Page]
        writing.start([files for files in wanted if files.output.type is not Page])
        for files in pages:
            _ = self.page, files.writer.write
        writing.finish()
        for files in pages:
            writing.write(files)

    @property
    def _source(self) -> Source:
        path, name = self.design.origin.path, self.report.name
        file = path.name.encode(errors="replace").decode() if path else name
        return Source(file, name, self.stamp.design_id, self.stamp.revision)

    def _nothing_for(self, groups: set[str]) -> str:
        reason = f"{self.report.name} has no {' or '.join(sorted(groups))} files to write."
        if not self.report.ok:
            return f"{reason} Its errors may be why."
        if groups & {"dxf", "svg", "step", "stl", "3mf"} and any(study.kinematics() for study in self.studies.values()):
            return f"{reason} A [parts] table gives them."
        return reason


def _judged(file: str, cam: Study, joints: Sequence[str], of_linkage: Mapping[str, float]) -> Judged:
    """A cam that drives those joints of a linkage. Its loads are those that it bears there."""
    section = registry.KINDS[cam.design.kind].subject.section(cam)
    own = numbers_of(report_of(cam.design.kind, file, units_of(cam.design), [section], (), ()).to_dict())
    loads = tuple(f"loads.{joint}." for joint in joints)
    if in_place := {name: value for name, value in of_linkage.items() if name.startswith(loads)}:
        own = {name: value for name, value in own.items() if not name.startswith("loads.")} | in_place
    return Judged([cam], own, file)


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
    for name, times in Counter(name.casefold() for files in every for name in files.names).items():
        if times > 1:
            raise DesignError(f"two outputs would both be called {name}. Rename the track, joint or part.")


def _beside_the_page(every: Sequence[Files], places: Mapping[str, Path]) -> Iterator[File]:
    """`places` has the folder of each file that there is."""
    for files in every:
        for name in files.names if files.output.type is not Page else ():
            if name in places:
                yield File(name, files.output.stem, files.writer.group, files.output.about, str(places[name] / name))
    yield File(_REPORT, "report", "json", "", str(places[_REPORT] / _REPORT))


def _left_out(missing: Mapping[str, Sequence[Files]], wanted: Sequence[Files], asked: set[str]) -> list[str]:
    """Why some files were left out for want of a library. Losing a whole group that was asked for is refused."""
    reasons = []
    for reason, (first, *others) in missing.items():
        groups = Counter(files.writer.group for files in (first, *others))
        if any(groups[group] == sum(files.writer.group == group for files in wanted) > 0 for group in asked):
            raise UnavailableError(reason)
        more = f" and {len(others)} more were" if others else " was"
        reasons.append(f"{first.names[0]}{more} not written. {reason}")
    return reasons
