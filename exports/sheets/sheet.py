"""A sheet as DXF and PDF."""

from pathlib import Path

from camcore.documents.sheet import Sheet
from exports.sheets.layout import lay_out
from exports.sheets.to_dxf import write_dxf
from exports.sheets.to_pdf import write_pdf


def write(sheet: Sheet, dxf: Path, pdf: Path) -> None:
    pages = lay_out(sheet)
    write_dxf(pages, sheet.part.units, dxf)
    write_pdf(pages, sheet.part.name, pdf)
