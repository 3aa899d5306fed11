"""What the G-code leaves undone, and what it takes on trust."""

from collections.abc import Iterator
from typing import Any

from camcore.findings import Finding, Unchecked
from camcore.units import figures
from camkit.checks.unused.common import given, unused
from camkit.schema.design import units_of
from camkit.studies.machining import MachiningStudy, RotarySetup

_UNSEEN = 1e-4  # mm
_PINCHING = 0.002


def findings(study: MachiningStudy) -> Iterator[Finding]:
    for name in study.not_flat:
        yield Finding("warning", "no-gcode", f"{name} lies in several planes, and G-code is for flat parts.")
    for name, refusal in study.refused:
        yield Finding("warning", "no-gcode", f"{name} gets no G-code: {refusal}")
    for name, what in study.left:
        yield Finding("note", "left-by-cutter", f"{name}: {what}")
    design: Any = study.design
    table = design.machining
    units = units_of(design)
    for setup in study.setups.values():
        if isinstance(setup, RotarySetup) and setup.miss and setup.miss > _UNSEEN:
            message = (
                f"machining.cutter = {units.value(table.cutter)} is narrower than a track, and on four axes leaves up "
                f"to {figures(setup.miss / units.mm, 2)} {units.symbol} on its twisted walls. One of the track's own "
                "width leaves nothing."
            )
            binds = design.cam.form == "groove" and setup.miss > design.cam.clearance / 2 + _PINCHING
            if binds:
                message += (
                    f" The roller may bind there, unless cam.clearance is {units.at_least(2 * setup.miss)} or more."
                )
            yield Finding("warning" if setup.miss > _PINCHING else "note", "narrow-cutter", message)
    if table.depth > (cutter := getattr(table, "roughing_cutter", None) or table.cutter) * (1 + 1e-9):
        message = (
            f"machining.depth = {units.text(table.depth)} is more than the cutter's diameter, and most cuts are slots "
            f"of its full width. Use {units.at_most(cutter)} or less."
        )
        yield Finding("warning", "heavy-cut", message)
    if table.plunge > table.feed:
        message = (
            f"machining.plunge = {units.value(table.plunge)} is faster than the feed. It is usually a third of it."
        )
        yield Finding("warning", "heavy-cut", message)
    if table.controller != "fanuc":
        yield from (
            unused(key, 'only controller = "fanuc" numbers programs.') for key in given("machining", table, "program")
        )
    if table.controller in (None, "grbl"):
        yield from (
            unused(key, "GRBL has no tool table. Give controller.") for key in given("machining", table, "tool")
        )
    if table.tabs and design.kind != "barrel":
        yield from (unused(key, "tabs hold the part.") for key in given("machining", table, "clamp_diameter"))


def unchecked(study: MachiningStudy) -> Iterator[Unchecked]:
    design: Any = study.design
    if study.setups and not design.machining.reach:
        yield Unchecked("the tool holder against the clamps", "machining.reach")
