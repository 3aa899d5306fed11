"""Names everything in camkit that is loaded late.

Importing costs more than working most designs out, so a kind's modules are loaded only when a design asks for them.
A design's own methods reach the rows above them through here too.
"""

from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from camcore.errors import DesignError, choices

if TYPE_CHECKING:
    # What `__getattr__` gives, spelled out so that mypy and editors follow it.
    from camcore.documents.handles import Handles
    from camcore.documents.output import Output
    from camcore.documents.page import Scene
    from camcore.documents.stamp import Stamp
    from camcore.findings import Finding, Unchecked
    from camkit import building, joints, redesign, results, saving, synthesis  # noqa: F401
    from camkit.cli import progress  # noqa: F401
    from camkit.documents.charts import stress  # noqa: F401
    from camkit.documents.section import Section
    from camkit.editor import jobs, serving  # noqa: F401
    from camkit.optimizing import tuning  # noqa: F401
    from camkit.schema import writing  # noqa: F401
    from camkit.schema.design import Design
    from camkit.studies import load_files, trains, travel_tables  # noqa: F401
    from camkit.studies.barrel import steps as barrel_steps  # noqa: F401
    from camkit.studies.machining import jobs as flat_milling  # noqa: F401
    from camkit.studies.study import Study
else:

    def __getattr__(name: str) -> ModuleType:
        if name not in _MODULES:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return import_module(_MODULES[name])


_MODULES = {
    "results": "camkit.results",
    "building": "camkit.building",
    "saving": "camkit.saving",
    "joints": "camkit.joints",
    "redesign": "camkit.redesign",
    "synthesis": "camkit.synthesis",
    "tuning": "camkit.optimizing.tuning",
    "writing": "camkit.schema.writing",
    "stress": "camkit.documents.charts.stress",
    "load_files": "camkit.studies.load_files",
    "trains": "camkit.studies.trains",
    "travel_tables": "camkit.studies.travel_tables",
    "barrel_steps": "camkit.studies.barrel.steps",
    "flat_milling": "camkit.studies.machining.jobs",
    "progress": "camkit.cli.progress",
    "jobs": "camkit.editor.jobs",
    "serving": "camkit.editor.serving",
}


class Subject(NamedTuple):
    """A kind of design, or an optional table. It has a module of this name in each row that it needs."""

    module: str

    def _row(self, package: str) -> ModuleType:
        return import_module(f"camkit.{package}.{self.module}")

    def schema(self, name: str) -> "type[Design]":
        return getattr(self._row("schema"), name)

    def study(self, given: "Design | Sequence[Study]") -> "Study":
        """A kind is given its design in mm. An optional table is given the studies before its own."""
        return self._row("studies").study(given)

    def findings(self, study: "Study") -> "Iterable[Finding]":
        return self._row("checks").findings(study)

    def unchecked(self, study: "Study") -> "Iterable[Unchecked]":
        return self._row("checks").unchecked(study)

    def section(self, study: "Study") -> "Section":
        return self._row("documents.reports").section(study)

    def outputs(self, study: "Study", stamp: "Stamp") -> "Iterable[Output]":
        return self._row("documents.files").outputs(study, stamp)

    def scenes(self, study: "Study") -> "Iterable[Scene]":
        return self._row("documents.files").scenes(study)

    def handles(self, study: "Study") -> "Iterable[Handles]":
        return self._row("documents.handles").handles(study)

    def load(self) -> None:
        """A kind's modules, ahead of their use."""
        for package in ("schema", "studies", "checks", "documents.reports", "documents.files", "documents.handles"):
            self._row(package)

    @property
    def smoothing(self) -> Callable[..., dict[str, Any]]:
        return self._row("studies.smoothing").changes


class Kind(NamedTuple):
    subject: Subject
    design_class: str
    starter: str  # the example that `camkit new KIND` writes


KINDS = {
    "three-center": Kind(Subject("three_center"), "ThreeCenterDesign", "three-center-m3"),
    "carrier": Kind(Subject("carrier"), "CarrierDesign", "carrier-multistep"),
    "plate": Kind(Subject("plate"), "PlateDesign", "plate-roller"),
    "barrel": Kind(Subject("barrel"), "BarrelDesign", "barrel-pusher"),
    "imported": Kind(Subject("imported"), "ImportedDesign", "imported"),
    "foot": Kind(Subject("foot"), "FootDesign", "foot-plain"),
    "linkage": Kind(Subject("linkage"), "LinkageDesign", "four-bar"),
    "part": Kind(Subject("part"), "PartDesign", "part-link"),
}
# In the order in which they are worked out: the parts of an assembly have masses, and are machined too.
# "forces" stands for all the tables that load a linkage.
OPTIONAL_TABLES = {
    "parts": Subject("assembly"),
    "forces": Subject("forces"),
    "tolerances": Subject("tolerances"),
    "machining": Subject("machining"),
    "printing": Subject("printing"),
}


def design_class(kind: str) -> "type[Design]":
    folded = kind.strip().lower().replace("_", "-").replace(" ", "-").replace("centre", "center")
    if folded not in KINDS:
        raise DesignError(f'kind = "{kind}" is not known. {choices(kind, KINDS)}', key="kind")
    return KINDS[folded].subject.schema(KINDS[folded].design_class)
