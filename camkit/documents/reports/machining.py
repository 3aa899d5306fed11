"""What [machining] adds to a report: its programs."""

from functools import partial
from typing import TYPE_CHECKING, Any

from camcore.documents.table import Table
from camcore.units import Units
from camkit.documents.section import Section
from camkit.schema.design import units_of
from camkit.studies.machining import MachiningStudy, RotarySetup, duration

if TYPE_CHECKING:
    from camkit.studies.machining.jobs import Setup


def section(study: MachiningStudy) -> Section:
    programs = [
        {"file": f"{stem}.nc", "time_min": setup.minutes, "reach_mm": setup.reach, "held_by": _held_by(setup)}
        | ({"left_on_walls_mm": setup.miss} if isinstance(setup, RotarySetup) and setup.miss is not None else {})
        for stem, setup in study.setups.items()
    ]
    return Section(details={"programs": programs}, tables=[partial(_table, programs, units_of(study.design))])


def _held_by(setup: "Setup | RotarySetup") -> str:
    if isinstance(setup, RotarySetup):
        return "chuck"
    if setup.clamps:
        return "clamps"
    return "tabs" if setup.tabs else "blank"


def _table(programs: list[dict[str, Any]], units: Units) -> Table:
    rows = [(own["file"], own["held_by"], duration(own["time_min"]), units.value(own["reach_mm"])) for own in programs]
    return Table("G-code", ("file", "held by", "time", f"cutter's reach, {units.symbol}"), rows, 2)
