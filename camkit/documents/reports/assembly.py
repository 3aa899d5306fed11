"""What [parts] adds to a report: the parts."""

from functools import partial

from camcore.documents.table import Table
from camcore.units import figures
from camkit.documents.section import Section
from camkit.studies.assembly import AssemblyStudy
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
    return Section({"assembly_mass_kg": sum(piece.part.mass for piece in pieces)}, (), {"parts": parts}, [table])


def type_of(piece: Piece) -> str:
    return piece.body.type if piece.body else "cam"
