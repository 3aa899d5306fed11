"""The cam in a file that another design names."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

from camcore.errors import DesignError
from camcore.findings import Finding
from camkit.schema.cam import CamDesign
from camkit.schema.design import Design, load
from camkit.studies.cam import AnyCam


class NamedCam(NamedTuple):
    study: AnyCam
    findings: Sequence[Finding]  # of its own check


def named_cam(design: Design, name: str, changes: Mapping[str, Any]) -> NamedCam:
    """Its own assembly and G-code are no business of the design that names it, and are left out."""
    path = design.origin.locate(name)
    cam = load(path)
    if not isinstance(cam, CamDesign):
        raise DesignError(f"{path} is a {cam.kind}. Name the design file of a cam.")
    result = cam.with_changes({**changes, "parts": None, "machining": None}).solve()
    study, findings = cast(AnyCam, result.study), result.report.findings
    if not study.runs:
        reason = next(finding.message for finding in findings if finding.severity == "error")
        raise DesignError(f"{path} gives no motion. {reason}")
    return NamedCam(study, findings)
