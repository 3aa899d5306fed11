"""What a single part is checked for."""

from collections.abc import Iterator

from camcore.findings import Finding
from camkit.checks.strength import bearing_findings, safety_findings
from camkit.studies.part import PartStudy


def findings(study: PartStudy) -> Iterator[Finding]:
    limits = study.design.limits
    yield from safety_findings(study.body.name, study.checks, limits.safety_factor)
    if study.bearing:
        pressure, joint = study.bearing
        yield from bearing_findings(joint, pressure, limits.bearing_pressure)
