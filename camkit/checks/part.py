"""What a single part is checked for."""

from collections.abc import Iterator

from camcore.findings import Finding, Unchecked
from camkit.checks.strength import bearing_findings, safety_findings
from camkit.schema.part import LimbKeys
from camkit.studies.part import PartStudy


def findings(study: PartStudy) -> Iterator[Finding]:
    limits = study.design.limits
    yield from safety_findings(study.body.name, study.checks, limits.safety_factor)
    if study.bearing:
        pressure, joint = study.bearing
        yield from bearing_findings(joint, pressure, limits.bearing_pressure)


def unchecked(study: PartStudy) -> Iterator[Unchecked]:
    if not study.design.load:
        has_a_shank = isinstance(study.design.part, LimbKeys)
        yield Unchecked("strength", "[load]" if has_a_shank else "a calculation of your own")
