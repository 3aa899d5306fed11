"""The cams that drive a linkage, each worked out from its own file at the linkage's speed."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, cast

from camcore.errors import DesignError, choices
from camcore.findings import Finding
from camkit.cams.followers import Roller
from camkit.cams.run import CamStudy, Run
from camkit.cams.tables import CamDesign
from camkit.design.base import Design
from camkit.design.loading import load
from camkit.linkage.design import LinkageDesign
from camkit.linkage.group_tables import CamGroup, ForkGroup
from linkages.kinematics.groups import CamFollower, CamTiming


class CamDriver(NamedTuple):
    file: str
    study: CamStudy
    run: Run


class CamDrivers(dict[str, CamDriver]):
    """By the first joint of the group."""

    def __init__(self, design: LinkageDesign) -> None:
        for place, table in enumerate(design.group):
            if isinstance(table, CamGroup | ForkGroup):
                try:
                    self[table.joint if isinstance(table, CamGroup) else table.joints[0]] = _driver(design, table)
                except DesignError as error:
                    raise DesignError(f"group[{place}].design: {error}") from None

    def findings(self) -> Iterator[Finding]:
        for file, study in {driver.file: driver.study for driver in self.values()}.items():
            for error in [finding for finding in study.report.findings if finding.severity == "error"][:1]:
                yield Finding("error", "cam-not-sound", f"At this speed {file} fails its own check: {error.message}")


def load_cam(design: Design, name: str, overrides: Mapping[str, Any]) -> CamStudy:
    """The cam in a file that another design names."""
    path = design._locate(name)
    if not isinstance(first := load(path), CamDesign):
        raise DesignError(f"{path} is a {first.kind}. Name the design file of a cam.")
    cam = load(path, {**overrides, "parts": None, "machining": None})
    with cam._explaining():
        study = cast(CamStudy, cam._study())
    design._inputs.update(cam._inputs)
    if not study.runs:
        reason = next(finding.message for finding in study.report.findings if finding.severity == "error")
        raise DesignError(f"{path} gives no motion. {reason}")
    return study


def _driver(design: LinkageDesign, table: CamGroup | ForkGroup) -> CamDriver:
    in_fork = {"follower": {"type": "yoke"}} if isinstance(table, ForkGroup) else {}
    study = load_cam(design, table.design, {"rpm": design.rpm * table.turns, "ratio": design.ratio, **in_fork})
    runs = {run.name: run for run in study.runs}
    name = getattr(table, "motion", None) or (next(iter(runs)) if len(runs) == 1 else "")
    if name not in runs:
        raise DesignError(f'{table.design} has no motion "{name}"; give the key `motion`. {choices(name, runs)}')
    return CamDriver(table.design, study, runs[name])


def follower_group(joint: str, timing: CamTiming, run: Run, tilt: Any, pivot: str) -> CamFollower:
    path = run.follower.guide
    named = (pivot, path.pivot) if hasattr(path, "pivot") else None
    return CamFollower(joint, timing, path.place, path.curvature, tilt, named, not isinstance(run.follower, Roller))
