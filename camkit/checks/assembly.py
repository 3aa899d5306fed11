"""What an assembly is checked for: parts that hit each other, and parts or pins that are too weak."""

from collections.abc import Iterator

from camcore.findings import Finding
from camcore.units import turn_degrees
from camkit.checks.strength import bearing_findings, safety_findings
from camkit.schema.linkage import LinkageDesign
from camkit.studies.assembly import AssemblyStudy


def findings(study: AssemblyStudy) -> Iterator[Finding]:
    for first, second, angle in study.collisions:
        message = (
            f"Parts {first} and {second} collide at {turn_degrees(angle):.0f}°. Use smaller pins or narrower "
            "links, move a pivot, or free a `plane` that the design fixes."
        )
        yield Finding("error", "collision", message, turn_degrees(angle))
    if study.forces_undetermined:
        message = "Forces are not worked out: where a dyad lies flat, rigid links would need forces without bound."
        yield Finding("warning", "forces-undetermined", message)
    if study.forces and isinstance(study.design, LinkageDesign):
        limits, degrees = study.design.limits, (study.forces.degrees % 360).tolist()
        for name, _, angle, pressure in study.forces.bearings:
            yield from bearing_findings(name, pressure, limits.bearing_pressure, turn_degrees(angle))
        for link, checks in study.forces.checks.items():
            yield from safety_findings(study.machine.bodies[link].name, checks, limits.safety_factor, degrees)
