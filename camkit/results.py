"""A design worked out: the one way from a design to all that camkit says of it."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from camcore.errors import DesignError
from camcore.findings import Finding
from camkit import registry
from camkit.motions import Motion
from camkit.named import Named
from camkit.parts import Part
from camkit.report import Report, report_of
from camkit.schema.design import Design, explaining, metric, title_of, units_of
from camkit.studies.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

    from camcore.documents.table import Table
    from camkit.building import Build
    from camkit.files import Written
    from camkit.joints import Joints

Progress = Callable[[str, int, int], None]  # what is being done, how much is done, and out of how much
Studies = Mapping[registry.Subject, Study]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What `design.solve()` gives. Lengths are in mm, whatever the design's units."""

    design: Design
    report: Report
    studies: Studies
    """The working behind it: the kind's, and then each optional table's. This is camkit's own, and may change."""

    @property
    def study(self) -> Study:
        """The first of those, and likewise camkit's own."""
        return next(iter(self.studies.values()))

    @property
    def motions(self) -> Mapping[str, Motion]:
        """Named as in the report."""
        return Named("motion", {name: Motion(name, movement) for name, movement in self.study.movements().items()})

    @cached_property
    def joints(self) -> "Joints":
        """A linkage's, named as in joints.csv."""
        return registry.joints.Joints(self.study.kinematics())

    @property
    def parts(self) -> Mapping[str, Part]:
        """Named as their files are: "cam", "cam-return", "part", or "parts/" and the name of a link or a pin."""
        pieces = (piece for study in self.studies.values() for piece in study.workpieces())
        return Named("part", {piece.stem: Part(piece) for piece in pieces})

    @property
    def _build(self) -> "Build":
        return registry.building.Build(self.design, self.report, self.studies)

    @property
    def figures(self) -> list[str]:
        """The names that `figure` takes: those of the diagrams that `write` gives."""
        return list(self._build.charts)

    def figure(self, name: str) -> "Figure":
        """A new matplotlib figure. pyplot does not know of it; save it with `savefig`."""
        with explaining(self.design):
            return self._build.figure(name)

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes: those of the CSV files that `write` gives."""
        return list(self._build.tables)

    def table(self, name: str) -> "dict[str, NDArray[Any]]":
        """The columns of that CSV file, unrounded. An empty cell is NaN, and "unbounded" is infinite."""
        return self._build.columns(name)

    def write(
        self,
        folder: str | os.PathLike[str],
        *,
        only: Iterable[str] | None = None,
        force: bool = False,
        gif: bool = False,
        progress: Progress | None = None,
    ) -> "Written":
        """Writes its files into a folder: all of them, or else none. `only` names outputs as `--only` does.

        If the report holds an error, it raises `CheckFailedError`, unless `force` is set.
        """
        return self._build.write(Path(folder), only, force, gif, progress)

    def smoothed(self, *, law: str | None = None, min_radius: float | None = None) -> Design:
        """As `Design.smoothed`."""
        return registry.redesign.smoothed(self.design, self.study, law, min_radius)

    def compared_with(self, other: "Result") -> "list[Table]":
        """For two cams: a table for each motion, with this one's figures as before and the other's as after."""
        return registry.redesign.compared(self.study, self.report, other.study, other.report)

    def replacement_linkage(self, at: float = 0.0, motion: str | None = None) -> Design:
        """The linkage that moves the follower as one arc of the cam does. `at` is a cam angle within that arc."""
        return registry.redesign.replacement_linkage(self.design, self.study, at, motion)

    @property
    def recognised(self) -> Design | None:
        """For an imported cam: the design that makes it, if one is found."""
        recognised = self.report.details.get("recognised")
        return registry.redesign.recognised(self.design, recognised) if recognised else None

    def __repr__(self) -> str:
        return f"<Result of {self.report.name} ({self.report.kind}). {self.report.verdict}>"

    def _repr_html_(self) -> str:
        return self.report.to_html()


def solve(design: Design) -> Result:
    with explaining(design):
        in_mm, studies, findings = examine(design)
        unchecked = [item for subject, study in studies.items() for item in subject.unchecked(study)]
        sections = [subject.section(study) for subject, study in studies.items()]
    report = report_of(in_mm.kind, title_of(in_mm), units_of(in_mm), sections, findings, unchecked)
    return Result(design, report, studies)


def examine(design: Design, without: Collection[str] = ()) -> tuple[Design, Studies, list[Finding]]:
    """The design in mm, its studies and its findings, with no report. `without` names optional tables to leave out."""
    with explaining(design):
        in_mm = metric(design)
        if getattr(getattr(in_mm, "optimize", None), "propose", None):
            raise DesignError("holds only requirements, and no linkage yet. `camkit optimize` proposes some.")
        kind = registry.KINDS[in_mm.kind].subject
        own = {kind: kind.study(in_mm)}
        studies, parts = _with_tables(own, without), registry.OPTIONAL_TABLES["parts"]
        found = _findings(studies)
        # Links that bear their loads must not fail under hardware that the design did not ask for.
        if parts in studies and (overload := _overload(found)) and (plain := studies[parts].lighter(overload)):
            lighter = _with_tables(own | {parts: plain}, without)
            if not any(map(_errors, (of_lighter := _findings(lighter)).values())):
                studies, found = lighter, of_lighter
    return in_mm, studies, [finding for each in found.values() for finding in each]


def _with_tables(studies: Studies, without: Collection[str]) -> Studies:
    """Those, of which the kind's is the first, and that of each optional table which they lack."""
    own = next(iter(studies.values()))
    for table, subject in registry.OPTIONAL_TABLES.items():
        if own.takes(table) and table not in without and subject not in studies:
            new = subject.study(list(studies.values()))
            studies = {name: new.revised(earlier) for name, earlier in studies.items()} | {subject: new}
    return studies


def _findings(studies: Studies) -> dict[registry.Subject, list[Finding]]:
    return {subject: list(subject.findings(study)) for subject, study in studies.items()}


def _errors(findings: Iterable[Finding]) -> list[str]:
    return [finding.message for finding in findings if finding.severity == "error"]


def _overload(found: Mapping[registry.Subject, Iterable[Finding]]) -> str:
    """The first error, if a linkage's forces give all that there are."""
    errors = {subject: messages for subject, own in found.items() if (messages := _errors(own))}
    forces = registry.OPTIONAL_TABLES["forces"]
    return errors[forces][0] if list(errors) == [forces] else ""
