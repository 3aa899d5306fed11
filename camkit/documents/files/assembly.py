"""The documents that [parts] adds."""

from collections.abc import Iterator
from functools import partial

from camcore.documents.output import Output
from camcore.documents.sheet import Sheet
from camcore.documents.table import Table
from camcore.part import Assembly
from camkit.documents.files.part import body_outputs
from camkit.documents.sheets.assembly import assembly_sheet, bill_of_materials
from camkit.studies.assembly import AssemblyStudy


def outputs(study: AssemblyStudy, stamp: str) -> Iterator[Output]:
    for piece, _ in study.items:
        if piece.body:
            yield from body_outputs(piece.body, f"parts/{piece.stem}", study.design.output, stamp)
    yield Output(Assembly, "assembly", study.assembly)
    yield Output(Sheet, "assembly-drawing", partial(assembly_sheet, study, stamp))
    yield Output(Table, "bom", partial(bill_of_materials, study))
