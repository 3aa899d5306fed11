"""The cells of a workbook's sheets. python-calamine reads them, and tells the format from the content."""

import datetime
import html
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from camcore.errors import DesignError
from exports.readers.tables.cells import MOST_CELLS, UNSAVED, Grid, row_of
from exports.readers.text_file import MEGABYTE

_UNPACKED = 200  # MB
_ODD_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"([^>/]*)>(<f\b[^>]*?(?:/>|>[^<]*</f>))?(?:<v>(#[^<]*)</v>|<v ?/>|<v></v>)?</c>'
)
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')
_ODS_TAG = re.compile(rb"<table:(table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>(?:\s*<text:p>([^<]*))?")


class _Survey(NamedTuple):
    """What is looked up in a sheet's XML before calamine reads it."""

    # How far its values reach. calamine sets memory aside for every cell up to there, and aborts if it cannot.
    rows: int
    columns: int
    # Errors, and formulas with no saved result: line, place and text. calamine gives both as empty, so a last row of
    # them would vanish.
    odd_cells: list[tuple[int, int, str]]


class Workbook:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path, self._parts, self._surveys = path, dict[str, bytes](), dict[str, _Survey]()
        try:
            if data.startswith(b"PK"):
                self._unpack(zipfile.ZipFile(io.BytesIO(data)))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except DesignError:
            raise
        except Exception as error:
            # An encrypted xlsx is wrapped in the old format, where calamine may not know it.
            if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in data:
                raise DesignError(f"{path}: is locked by a password. Save a copy without one.") from None
            raise self._damaged() from None
        sheets = [own for own in self._book.sheets_metadata if own.typ == SheetTypeEnum.WorkSheet]
        self.names = [own.name for own in sheets]
        self.hidden = [own.name for own in sheets if own.visible != SheetVisibleEnum.Visible]

    def grid(self, name: str) -> Grid:
        survey = self._surveys.get(name) or _xlsx_sheet(self._parts.get(name, b""))
        self._refuse_size(survey.rows, survey.columns)
        try:
            sheet = self._book.get_sheet_by_name(name)
        except Exception:
            raise self._damaged() from None
        self._refuse_size(*(last + 1 for last in sheet.end or (0, 0)))
        rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
        cells = {line: [_text(value) for value in row] for line, row in rows if row.count("") < len(row)}
        for line, place, text in survey.odd_cells:
            own = cells.setdefault(line, [])
            own += [""] * (place + 1 - len(own))
            own[place] = text
        return Grid([row_of(line, own) for line, own in sorted(cells.items()) if any(own)], sheet=name)

    def _unpack(self, archive: zipfile.ZipFile) -> None:
        if sum(member.file_size for member in archive.infolist()) > _UNPACKED * MEGABYTE:
            raise DesignError(f"{self.path}: unpacks to more than the limit of {_UNPACKED} MB. Save the table alone.")
        names = archive.namelist()
        if "content.xml" in names:
            self._surveys = dict(_ods_sheets(archive.read("content.xml")))
            for survey in self._surveys.values():  # calamine loads all of these at once
                self._refuse_size(survey.rows, survey.columns)
        elif "xl/workbook.xml" in names:
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            parts = {link.get("Id"): PurePosixPath("/xl", link.get("Target", "")) for link in links}
            for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
                link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
                if (member := str(parts.get(link)).lstrip("/")) in names:
                    self._parts[sheet.get("name", "")] = archive.read(member)

    def _refuse_size(self, rows: int, columns: int) -> None:
        if rows * columns > MOST_CELLS:
            raise DesignError(
                f"{self.path}: a sheet reaches row {rows:,} and column {columns:,}, which is past the limit of "
                f"{MOST_CELLS:,} cells. Delete what lies far from the table, or save the table alone."
            )

    def _damaged(self) -> DesignError:
        return DesignError(f"{self.path}: is damaged, or is no workbook. Save it again as xlsx, ods or CSV.")


def _text(value: object) -> str:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"date {value}"  # as a spreadsheet makes of a typed 1.5; the number that was meant is lost
    return repr(value).removesuffix(".0") if isinstance(value, float) else " ".join(str(value).split())


def _place(letters: bytes) -> int:
    return sum((code - 64) * 26**power for power, code in enumerate(reversed(letters))) - 1


def _xlsx_sheet(part: bytes) -> _Survey:
    places, odd = _FILLED_CELL.findall(part), []
    for column, line, attributes, formula, error in _ODD_CELL.findall(part):
        if error and b't="e"' in attributes:
            odd.append((int(line), _place(column), error.decode(errors="replace")))
        elif formula and not error and b't="str"' not in attributes:
            odd.append((int(line), _place(column), UNSAVED))
    last = max(map(_place, {column for column, _ in places}), default=0)
    return _Survey(max((int(row) for _, row in places), default=0), last + 1, odd)


def _ods_sheets(content: bytes) -> Iterator[tuple[str, _Survey]]:
    """Rows and cells are stored with how often they repeat."""
    for part in re.split(rb"<table:table(?=[\s>])", content)[1:]:
        row = column = rows = columns = 0
        odd = []
        for tag, attributes, text in _ODS_TAG.findall(part):
            repeated = re.search(rb'-repeated="(\d+)"', attributes) if b"-repeated" in attributes else None
            count = int(repeated[1]) if repeated else 1
            row, column = (row + count, 0) if tag == b"table-row" else (row, column + count)
            if b'value-type="error"' in attributes:
                odd.append((row, column - count, text.decode(errors="replace") or "#VALUE!"))
            elif b"table:formula" in attributes and b"value-type" not in attributes and not text:
                odd.append((row, column - count, UNSAVED))
            if b"value-type" in attributes:
                rows, columns = row, max(columns, column)
        name = re.search(rb'table:name="([^"]*)"', part)
        yield html.unescape(name[1].decode()) if name else "", _Survey(rows, columns, odd)
