"""What the G-code leaves undone."""

from collections.abc import Iterator

from camcore.findings import Finding, Unchecked
from camkit.studies.machining import MachiningStudy


def findings(study: MachiningStudy) -> Iterator[Finding]:
    for name in study.not_flat:
        yield Finding("warning", "no-gcode", f"{name} lies in several planes, and G-code is for flat parts.")
    for name, refusal in study.refused:
        yield Finding("warning", "no-gcode", f"{name} gets no G-code: {refusal}")
    for name, what in study.left:
        yield Finding("note", "left-by-cutter", f"{name}: {what}")


def unchecked(study: MachiningStudy) -> Iterator[Unchecked]:
    """Its findings name all that it leaves."""
    return iter(())
