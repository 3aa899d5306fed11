"""What [parts] adds to a report: the parts and, for a linkage, their forces and strength."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from camcore.documents.table import Table
from camcore.units import figures, number, turn_degrees
from camkit.documents.section import Section
from camkit.studies.assembly import AssemblyStudy
from camkit.studies.forces import Forces
from linkages.parts.machine import Piece


def section(study: AssemblyStudy) -> Section:
    pieces = study.machine.pieces
    parts = [
        {
            "name": piece.part.name,
            "type": type_of(piece),
            "link": piece.link,
            "z_mm": piece.z,
            "mass_kg": piece.part.mass,
        }
        for piece in pieces
    ]
    rows = [
        (piece.stem or "", piece.part.name, type_of(piece), str(count), figures(1000 * piece.part.mass, 3))
        for piece, count in study.items
    ]
    table = partial(Table, "Parts", ("link or file", "name", "type", "quantity", "mass, g"), rows, 3)
    forces = _forces_section(study.forces) if study.forces else Section()
    parameters = {"assembly_mass_kg": sum(piece.part.mass for piece in pieces), **forces.parameters}
    return Section(parameters, (), {"parts": parts, **forces.details}, [table, *forces.tables])


def type_of(piece: Piece) -> str:
    return piece.body.type if piece.body else "cam"


def _forces_section(forces: Forces) -> Section:
    degrees = forces.degrees
    reactions = [
        {"joint": name, "peak_force_N": force, "angle_deg": turn_degrees(angle), "bearing_pressure_MPa": pressure}
        for name, force, angle, pressure in forces.bearings
    ]
    strength: list[dict[str, Any]] = [
        {
            "link": link,
            "check": check.what,
            "stress_MPa": check.stress,
            "safety_factor": check.safety,
            "angle_deg": float(degrees[check.case] % 360),
        }
        for link, checks in forces.checks.items()
        for check in sorted(checks, key=lambda check: check.safety)
    ]
    parameters = {
        "peak_torque_N_m": float(np.abs(forces.torque).max()),
        "mean_torque_N_m": float(np.trapezoid(forces.torque, degrees) / np.ptp(degrees)),
        "safety_factor": min((row["safety_factor"] for row in strength), default=None),
    }
    details = {"reactions": reactions, "strength": strength}
    return Section(parameters, (), details, [partial(_pin_table, reactions), partial(_strength_table, strength)])


def _pin_table(reactions: Sequence[Mapping[str, Any]]) -> Table:
    rows = [
        (
            pin["joint"],
            figures(pin["peak_force_N"]),
            number(pin["angle_deg"], 1),
            figures(pin["bearing_pressure_MPa"], 3),
        )
        for pin in reactions
    ]
    return Table("Pins", ("joint", "peak force, N", "at, °", "bearing pressure, MPa"), rows, 1)


def _strength_table(strength: Sequence[Mapping[str, Any]]) -> Table:
    """Each link's rows start with its weakest."""
    rows: dict[str, Sequence[str]] = {}
    for row in strength:
        numbers = figures(row["stress_MPa"], 3), number(row["angle_deg"], 1), figures(row["safety_factor"], 3)
        rows.setdefault(row["link"], (row["link"], row["check"], *numbers))
    columns = "link", "check", "stress, MPa", "at, °", "safety factor"
    return Table("Strength, at the weakest place of each link", columns, list(rows.values()), 2)
