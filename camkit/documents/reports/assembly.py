"""What [parts] adds to a report: the parts."""

from functools import partial

from camcore.documents.table import PartsTable
from camcore.units import figures
from camkit.documents.section import Section
from camkit.studies.assembly import AssemblyStudy


def section(study: AssemblyStudy) -> Section:
    pieces = study.machine.pieces
    parts = [
        {
            "name": piece.part.name,
            "type": piece.type,
            "link": piece.link,
            "z_mm": piece.z,
            "mass_kg": piece.part.mass,
            **({"standard": piece.standard} if piece.standard else {}),
        }
        for piece in pieces
    ]
    rows = [
        (
            piece.stem,
            "" if piece.stem == piece.part.name else piece.part.name,
            piece.type,
            str(count),
            figures(1000 * piece.part.mass, 3),
        )
        for piece, count in study.items
    ]
    stems = [study.stem_of(piece) for piece, _ in study.items]
    table = partial(PartsTable, "Parts", ("link or file", "name", "type", "quantity", "mass, g"), rows, 3, stems)
    return Section({"assembly_mass_kg": sum(piece.part.mass for piece in pieces)}, (), {"parts": parts}, [table])
