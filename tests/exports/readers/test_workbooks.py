"""The table reader on workbooks."""

import datetime
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from camcore.errors import DesignError
from exports.readers.tables.files import read_numbers
from exports.readers.tables.request import Request
from exports.readers.tables.units import length_unit
from exports.readers.tables.values import Want, take

ROWS = [[0, 1.125], [2.25, -3], [4, 0.5]]
TABLE = [["x", "y"], *ROWS]


def xlsx(path, change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(path)
    return path


def ods(path, rows, gap=0):
    document, table = OpenDocumentSpreadsheet(), Table(name="Data")
    for n, values in enumerate(rows):
        if gap and n == len(rows) - 1:
            table.addElement(empty := TableRow(numberrowsrepeated=gap))
            empty.addElement(TableCell())
        table.addElement(row := TableRow())
        for value in values:
            cell = (
                TableCell(valuetype="string") if isinstance(value, str) else TableCell(valuetype="float", value=value)
            )
            cell.addElement(P(text=str(value)))
            row.addElement(cell)
        row.addElement(TableCell(numbercolumnsrepeated=16000))
    document.spreadsheet.addElement(table)
    document.save(str(path))
    return path


def read(path, **keys):
    table = read_numbers(path, Request("own", 100, ("x", "y"), **keys))
    reading = take(table, *(Want(column, length_unit("mm")) for column in table.columns))
    rows = [list(row) for row in zip(*(own.values for own in reading.columns), strict=True)]
    return rows, " ".join(remark.message for remark in reading.remarks)


def test_each_format_is_known_by_its_content(tmp_path):
    (tmp_path / "text.xls").write_text("x\ty\n0\t1.125\n2.25\t-3\n4\t0.5\n")
    files = [xlsx(tmp_path / name, Data=TABLE) for name in ("a.xlsx", "b.xlsm", "c.csv", "d.ods")]
    for path in (*files, ods(tmp_path / "e.ods", TABLE), tmp_path / "text.xls"):
        assert read(path) == (ROWS, "")


def test_a_merged_title_and_numbers_stored_as_text(tmp_path):
    rows = [[], [None, "Cam 7"], [None, "x", "y"], [None, "0", " 1,125"], [None, "2.25", -3], [None, 4, "'0.5"]]
    found, said = read(xlsx(tmp_path / "a.xlsx", lambda book: book["Data"].merge_cells("B2:C2"), Data=rows))
    assert found == ROWS and 'line 2 ("Cam 7")' in said


def test_other_sheets_are_named(tmp_path):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    old = [["x", "y"], [1, 1], [2, 2]]
    path = xlsx(tmp_path / "a.xlsx", hide, Notes=[["Roller", 10]], Old=old, Замер=TABLE, Empty=[])
    found, said = read(path)
    assert found == ROWS and 'sheet "Замер" is read, and not "Notes", "Old"' in said
    assert read(path, sheet="old")[0] == read(path, sheet="2")[0] == old[1:]
    with pytest.raises(DesignError, match=r'no sheet "New". For own.sheet, use one of: "Notes", "Old"'):
        read(path, sheet="New")
    with pytest.raises(DesignError, match=r'sheet "Empty" holds no numbers'):
        read(path, sheet="Empty")
    with pytest.raises(DesignError, match=r'visible sheets hold no numbers. Name another with own.sheet: "Old"'):
        read(xlsx(tmp_path / "b.xlsx", hide, Empty=[], Old=old))


def test_two_sheets_with_a_table_ask(tmp_path):
    path = xlsx(tmp_path / "a.xlsx", Intake=[["x", "y"], [1, 1], [2, 2]], Exhaust=TABLE)
    with pytest.raises(DesignError, match=r'Choose one with own.sheet: "Intake", "Exhaust"'):
        read(path)
    assert read(path, sheet="Exhaust")[0] == ROWS


@pytest.mark.parametrize("line", [2, 3, 5])
@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([3, datetime.date(2024, 5, 1)], "column B: a number has become the date 2024-05-01"),
        ([3, "#DIV/0!"], 'column B: "#DIV/0!" is an error'),
        (["#REF!", "#REF!"], 'column A: "#REF!" is an error'),
        (["=1+2", "=2+2"], "column A: a formula has no saved result"),
        ([3, True], 'column B: "True"'),
        ([3, None], "column B: a number is missing"),
    ],
)
def test_a_cell_that_is_no_number_is_named(tmp_path, row, words, line):
    with pytest.raises(DesignError, match=f'sheet "Data": line {line}, {words}'):
        read(xlsx(tmp_path / "a.xlsx", Data=[*TABLE[: line - 1], row, *TABLE[line - 1 :]]))


def test_formulas_that_were_never_worked_out(tmp_path):
    for first in (0, "=0"):
        with pytest.raises(DesignError, match=r"no saved result.*Open the workbook"):
            read(xlsx(tmp_path / "a.xlsx", Data=[["x", "y"], [first, "=1"], [first, "=2"]]))


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (
            'office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#REF!</text:p>',
            "#REF!",
        ),
        (">", "a formula has no saved result"),
    ],
)
def test_a_last_row_of_errors_in_an_ods_is_named(tmp_path, cell, words):
    row = f'<table:table-row><table:table-cell table:formula="of:=1" {cell}</table:table-cell></table:table-row>'
    with zipfile.ZipFile(ods(tmp_path / "a.ods", TABLE)) as old, zipfile.ZipFile(tmp_path / "b.ods", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</table:table>", f"{row}</table:table>".encode()))
    with pytest.raises(DesignError, match=f"line 5, column A: .?{words}"):
        read(tmp_path / "b.ods")


def test_a_damaged_workbook_is_refused(tmp_path):
    whole = xlsx(tmp_path / "a.xlsx", Data=TABLE).read_bytes()
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("letter.txt", "1,2")
    for data in (
        whole[: len(whole) // 2],
        (tmp_path / "other.zip").read_bytes(),
        b"\xd0\xcf\x11\xe0" + bytes(900),
        b"\1\0\2" * 99,
    ):
        (tmp_path / "b.xlsx").write_bytes(data)
        with pytest.raises(DesignError, match="is damaged, or is no workbook"):
            read(tmp_path / "b.xlsx")


def test_a_stray_cell_far_away_is_refused_before_memory_is_taken(tmp_path):
    far = xlsx(tmp_path / "a.xlsx", lambda book: book["Data"].cell(1_000_000, 16_000, 1), Data=TABLE)
    for path in (far, ods(tmp_path / "a.ods", [*TABLE, [1] * 50], gap=1_000_000)):
        with pytest.raises(DesignError, match="past the limit of 5,000,000 cells"):
            read(path)


def test_calamine_is_loaded_only_for_a_workbook():
    code = "import sys, exports.readers.tables.files; sys.exit('python_calamine' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
