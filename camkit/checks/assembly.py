"""What an assembly is checked for: parts that hit each other."""

from collections.abc import Iterator

from camcore.findings import Finding, Unchecked
from camcore.units import turn_degrees
from camkit.checks.unused.assembly import unused_of_assembly
from camkit.schema.cam import CamDesign
from camkit.studies.assembly import AssemblyStudy


def findings(study: AssemblyStudy) -> Iterator[Finding]:
    for first, second, angle in study.collisions:
        message = (
            f"Parts {first} and {second} collide at {turn_degrees(angle):.0f}°. Use smaller pins or narrower "
            "links, move a pivot, or free a `plane` that the design fixes."
        )
        yield Finding("error", "collision", message, turn_degrees(angle))
    yield from unused_of_assembly(study)


def unchecked(study: AssemblyStudy) -> Iterator[Unchecked]:
    if isinstance(study.design, CamDesign):
        yield Unchecked("the mass and strength of the follower's parts", "a linkage with this cam and [parts]")
