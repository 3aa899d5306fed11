"""Checks a design and writes its files."""

from collections import Counter
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from camcore.errors import DesignError, UnavailableError, choices
from camkit.design.kinds import outputs_of
from camkit.report import Report
from camkit.staging import staged
from exports import GROUPS, ON_REQUEST, Output

if TYPE_CHECKING:
    from camkit.design.base import Design

STAMP = "NOT FOR MANUFACTURE: THE DESIGN FAILS ITS CHECKS"
_NO_MACHINING = "G-code needs a [machining] table with cutter, feed, plunge, speed and depth. None is guessed."


class CheckFailedError(Exception):
    """`build` wrote nothing, because `report` holds an error."""

    def __init__(self, report: Report) -> None:
        errors = [finding.message for finding in report.findings if finding.severity == "error"]
        more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
        super().__init__(f"{report.name}: {errors[0]}{more}")
        self.report = report


class Published(NamedTuple):
    report: Report
    written: list[Path]
    skipped: list[str]  # why some outputs are missing


def publish(
    design: "Design",
    folder: Path,
    only: Iterable[str] | None,
    force: bool,
    advance: Callable[[str, int, int], None] = lambda doing, done, total: None,
    gif: bool = False,
) -> Published:
    groups = _groups(only)
    with design._explaining():
        study = design._study()
        if not study.report.ok and not force:
            raise CheckFailedError(study.report)
        stamp, paging = "" if study.report.ok else STAMP, import_module("camkit.paging")
        every = outputs_of(design.kind, study, stamp)
        no_gcode = "gcode" in groups and not getattr(design, "machining", None)
        if no_gcode and len(groups) == 1:
            raise DesignError(_NO_MACHINING)
        for name, count in Counter(name.casefold() for output in every for name in output.names).items():
            if count > 1:
                raise DesignError(f"two outputs would both be called {name}. Rename the track, joint or part.")

    def page() -> object:
        beside = [name for name in names if (aside / name).exists()]
        return paging.page_of(study, every, [*beside, "report.json"], stamp)

    wanted = (groups or set(GROUPS) - set(ON_REQUEST)) | ({"gif"} if gif else set())
    last = [Output("animation", "animation", lambda: paging.scene_of(study)), Output("page", "report", page)]
    outputs = [output for output in (*every, *last) if output.group in wanted]
    names = [name for output in outputs for name in output.names] + ["report.json"]
    skipped: dict[str, list[Output]] = {}
    with staged(folder, names, design._inputs) as aside, design._explaining():
        for done, output in enumerate(outputs):
            advance(output.names[0], done, len(outputs))
            try:
                output.write(aside)
            except UnavailableError as error:
                skipped.setdefault(str(error), []).append(output)
        for reason, missing in skipped.items():
            if groups and all(output in missing for output in outputs if output.group == missing[0].group):
                raise UnavailableError(reason)  # it was asked for by name
        (aside / "report.json").write_text(study.report.to_json(), "utf-8", newline="\n")
        written = [folder / name for name in names if (aside / name).exists()]
    reasons = [
        f"{missing[0].names[0]}{f' and {len(missing) - 1} more were' if missing[1:] else ' was'} not written. {reason}"
        for reason, missing in skipped.items()
    ]
    return Published(study.report, written, reasons + [_NO_MACHINING] * no_gcode)


def _groups(only: Iterable[str] | None) -> set[str]:
    if only is None:
        return set()
    lists = [only] if isinstance(only, str) else only
    groups = {name.strip().lower() for names in lists for name in names.split(",") if name.strip()}
    for group in sorted(groups - set(GROUPS)) or ([] if groups else [""]):
        raise DesignError(f'--only "{group}" is not an output. {choices(group, GROUPS)}')
    return groups
