"""The table reader on text files: their layout, their headings and their units."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from camcore.errors import DesignError
from exports.readers.tables.files import read_numbers
from exports.readers.tables.headings import read_heading
from exports.readers.tables.request import Request
from exports.readers.tables.units import length_unit
from exports.readers.tables.values import Want, take

ROWS = [[0, 1.5], [2.25, -3], [4, 0.5]]
BODY = "0,1.5\n2.25,-3\n4,0.5\n"
MM = length_unit("mm")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The first columns as lengths, and the remarks."""
    path = tmp_path_factory.mktemp("tables") / "t.csv"

    def run(content, count=2, **keys):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        table = read_numbers(path, Request("own", 100, ("x", "y", "level"), least_columns=count, **keys))
        table = table.without_counter(count)
        reading = take(table, *(Want(column, MM) for column in table.columns[:count]))
        return [list(row) for row in zip(*(own.values for own in reading.columns), strict=True)], reading.remarks

    return run


@pytest.mark.parametrize(
    "content",
    [
        b"0,1.5\n2.25,-3\n4,0.5",
        b"\xef\xbb\xbfx,y\r\n0,1.5\r\n\r\n2.25,-3\r\n4,0.5\r\n,\r\n",
        "Замер кулачка 2024;\n;\nХ;У\n0;1,5\n2,25;-3\n4;0,5\n".encode("cp1251"),
        "x\ty\n0\t1,5\n2,25\t−3\n4\t0,5\n".encode("utf-16"),
        b'sep=,\n"x, mm","y, mm"\n"0","1,5"\n"2,25","-3"\n"4","0,5"\n',
        b"# measured\n  0    1,5\n  2,25  -3\n  4    0,5\n",
        b"name,x,y\nP1, 0, 1.5\nP2, 2.25, -3\nP3, 4, 5e-1\n",
        b"no,x,y\n1,0,1.5\n2,2.25,-3\n3,4,0.5\n",
        b"x;y\nmm;mm\n0;1.5\n2.25;-3\n4;0.5\n",
        b"| x | y |\n|---|---|\n| 0 | 1.5 |\n| 2.25 | -3 |\n| 4 | 0.5 |\n",
        b"3\n0 1.5\n2.25 -3\n4 0.5\n",
        b"x,y\r\r\n0,1.5\r\r\n2.25,-3\r\r\n4,0.5\r\r\n",
        b"P1 0 1.5\nP2 2.25 -3\nP3 4 0.5\n",
        b",x,y\n0,0,1.5\n1,2.25,-3\n2,4,0.5\n",
        b"#,x,y\n1,0,1.5\n2,2.25,-3\n3,4,0.5\n",
        b"```csv\nx,y\n-,-\n0,1.5\n2.25,-3\n4,0.5\n```\n",
        b"x,y,note\n0,1.5,a; b\n2.25,-3,c; d\n4,0.5,e; f\n",
        b"x,y\n0 mm,1.5mm\n2.25 mm,-3mm\n4 mm,0.5mm\n",
    ],
    ids=range(18),
)
def test_tables_as_people_save_them(read, content):
    rows, remarks = read(content)
    assert rows == ROWS and not any(remark.is_doubt for remark in remarks)


@pytest.mark.parametrize(
    "content",
    ["level\n1,5\n2,5\n", "1,5\n2,5\n3\n", "level, mm\n1,5\n2,5\n", "step,level\n1,1.5\n2,2.5\n", "n,mm\n1,1.5\n2,2.5"],
)
def test_one_column_with_decimal_commas(read, content):
    assert read(content, 1)[0][:2] == [[1.5], [2.5]]


SPELLINGS = {
    1: [
        "Lift, mm",
        "Lift 2.0L mm",
        "Lift mm",
        "lift_mm",
        "Hub/mm",
        "Hub in mm",
        "Lift (in mm)",
        "Подъём, мм",
        "LiftMM",
        "s_mm",
    ],
    25.4: ["lift_in", 'Lift ["]', "Lift (in.)", "lift inches", "Lift in inches", "Lift ″", "in", "Intake lift in"],
    0.0254: ["lift (thou)", "lift, mils", 'Lift 0.001"', "Lift (.001 in)", "Lift (x0.001 in)", "Lift [in/1000]"],
    0.001: ["Lift (µm)", "lift_um", "Подъем, мкм", "Lift microns", "Lift (10^-3 mm)", "Lift [μm]"],
    0.01: ["Hub (1/100 mm)", "Подъем, 0,01 мм", "lift (mm/100)", "Lift (mm x 0.01)"],
    10: ["Lift (cm)", "r, см"],
    1000: ["lift (m)", "lift_m", "Lift, metres", "ход, м"],
    4.4482216152605: ["force (lbf)", "Load lbs"],
    math.degrees(1): ["theta [rad]", "angle_rad", "Угол, рад", "radians"],
}


@pytest.mark.parametrize(("text", "size"), [(text, size) for size, texts in SPELLINGS.items() for text in texts])
def test_a_unit_in_a_heading(text, size):
    assert read_heading(text).unit.size == approx(size)


@pytest.mark.parametrize(
    "text", ["Lift", "Lift (intake)", "Lift (cyl 1)", "needle bar", "IN lift", "s", "Lift @ 0.050 in", "Lift, left"]
)
def test_a_heading_with_no_unit(text):
    assert read_heading(text).unit is None and not read_heading(text).loose


@pytest.mark.parametrize(
    "text",
    ["y (cubits)", "y [wibbles]", "y, wibbles", "y_furlong", "y in wibbles", "y (mm/s)", "y (in x 1000)", "y (mm2)",
     "y (0.001)", "y (%)", "y (kN)", "y (tenths mm)", "y (0.050 in)"],
)  # fmt: skip
def test_an_unknown_unit_is_never_millimetres(read, text):
    with pytest.raises(DesignError, match="no length in a unit that is known"):
        read(f"x;{text}\n0;1\n2;3\n")


@pytest.mark.parametrize(
    ("head", "sizes"),
    [
        ("x (in),y (cm)", (25.4, 10)),
        ("x,y\nin,thou", (25.4, 0.0254)),
        ('x,y\n[cm],"', (10, 25.4)),
        ('x,y\n0.001",0.01 mm', (0.0254, 0.01)),
        ('x,y\nm,0.001"', (1000, 0.0254)),
        ("x (in),y", (25.4, 25.4)),
        ("x, cm,y, in", (10, 25.4)),
        ('"x\n(in)","y\n(cm)"', (25.4, 10)),
        ("Units: inch\nx,y", (25.4, 25.4)),
        ("Units,inches\n\nx,y", (25.4, 25.4)),
        ("Bore 0.5 in\nx,y", (1, 1)),
        ("Made in March\nx,y", (1, 1)),
        ("# x_in,y_cm", (25.4, 10)),
        ("inches,cm", (25.4, 10)),
    ],
)
def test_each_column_has_its_own_unit(read, head, sizes):
    rows, remarks = read(f"{head}\n{BODY}")
    assert rows == [approx([x * sizes[0], y * sizes[1]]) for x, y in ROWS]
    assert not any(remark.is_doubt for remark in remarks)


@pytest.mark.parametrize(
    "head", ["x (in) y (cm)", "# x[in] y[cm]", "Probe x in   Probe y cm", "x y\nin cm", "x_in, y_cm"]
)
def test_headings_over_columns_that_spaces_part(read, head):
    assert read(f"{head}\n{BODY.replace(',', ' ')}")[0][1] == approx([2.25 * 25.4, -30])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Cam 12 of 3 May\nRoller,10\n\nx,y\n" + BODY, 'lines 1 to 2 ("Cam 12 of 3 May" …)'),
        ("rpm,ratio\n600,2\nx,y\n" + BODY, "lines 1 to 2"),
        ("x,y\n0,1.5\n# 1,7\n2.25,-3\n4,0.5\n", 'line 3 ("# 1, 7")'),
        ("x,y\n0,1.5,,checked twice\n2.25,-3\n4,0.5\n", '"checked twice" in line 2'),
        ("x,y,,Length,12\n0,1.5,,Width,4.5\n2.25,-3,,Count,3\n4,0.5\n", "columns 4, 5"),
        ("x,y,max y\n0,1.5,2\n2.25,-3\n4,0.5\n", "column 3"),
        ("x,y,z\n0,1.5,1\n2.25,-3,\n4,0.5,1\n", 'column "z"'),
        ("x,y,z\n0,1.5,1\n2.25,-3,n/a\n4,0.5,1\n", 'column "z"'),
        ("x,y\n" + BODY + "Total,-1\nMeasured by Ann\n", "lines 5 to 6"),
        ("x,y\n" + BODY + "\nRoller,10\n", 'line 6 ("Roller, 10")'),
        ("x,y\n" + BODY + "\n,-1\n", "line 6"),
        ("x,y\n" + BODY + "End of data\n", "line 5"),
        ("x,y\n" + BODY + "\nrpm,power\n1000,3\n2000,7\n", "lines 6 to 8"),
        ("x,y\n0,1.5\n2.25,-3\nx,y\n4,0.5\n", 'line 4 ("x, y")'),
        ("x,y\n0,1.5\n2.25,-3\nclosing flank\n4,0.5\n", 'line 4 ("closing flank")'),
    ],
    ids=range(15),
)
def test_what_is_passed_over_is_told(read, content, words):
    rows, remarks = read(content)
    assert rows == ROWS and [words in remark.message for remark in remarks] == [True] and not remarks[0].is_doubt


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("x,y_wibble\n" + BODY, '"wibble" is its unit'),
        ("x;y\n0;1.5;7\n2.25;-3\n4;0.5\n", "one more number, 7"),
        ("x,y\n" + BODY + "Roller,10\n", "line 5"),
        ("Roller,10\n" + BODY, "line 1"),
        ("name,x,y\na,0,1.5\nb,2.25,-3\nc,4,0.5\nmean,2,0\n", "line 5"),
    ],
    ids=range(5),
)
def test_what_may_matter_is_a_doubt(read, content, words):
    rows, remarks = read(content)
    assert rows == ROWS and any(words in remark.message for remark in remarks if remark.is_doubt)


@pytest.mark.parametrize(
    ("content", "count", "words"),
    [
        ("", 1, "no numbers"),
        ("1,5\n7,5\n", 1, "decimal comma, or two numbers"),
        ("x,y\n1,2\n3,abc\n5,6\n", 2, 'line 3, column 2: "abc"'),
        ("x,y\n1,O\n3,4\n5,6\n", 2, "line 2, column 2"),
        ("x,y\nabout 0,0\n3,4\n5,6\n", 2, 'line 2, column 1: "about 0"'),
        ("about 0,0\n3,4\n5,6\n", 2, 'line 1, column 1: "about 0"'),
        ("x,y\n" + "(1),2\n" * 40 + "3,4\n" * 50, 2, "line 2, column 1"),
        ("x,y\n" + "1-,2\n" * 40 + "3,4\n" * 50, 2, "line 2, column 1"),
        ("x,y\n1,2\n3,4\nabout 5,6\n", 2, "line 4, column 1"),
        ("x,y\n1,2\n3,4\nn/a,n/a\n0,6\n", 2, "line 4, column 1"),
        ("x,y\n#N/A,#N/A\n3,4\n0,6\n", 2, "line 2, column 1"),
        ("x,y\n1,2\n3;4\n5,6\n7,8\n", 2, "line 3, column 1"),
        ("level\nabout 0\n1\n2\n", 1, "line 2, column 1"),
        ("level\n0\nl.5\n2\n", 1, "line 3, column 1"),
        ("level\n0\n2\nl.5\n", 1, "line 4, column 1"),
        ("x,y\n1,2\n3,\n5,6\n", 2, "line 3, column 2: a number is missing"),
        ("x,y,z\n1,2,0\n,,0\n5,6,0\n", 2, "line 3, column 1: a number is missing"),
        ("x,y\n1,2\n3,nan\n", 2, "not a finite number"),
        ("x,y\n1,2\n3,4,5\n5,6\n", 2, "line 3 has more numbers"),
        ("x,y\n1,2,5\n3,4,5\n5,6,0\n", 2, "line 2 has more numbers"),
        ("x,y\n1,nan\n3,nan\n", 2, 'line 2, column 2: "nan"'),
        ("x,y\nnan,nan\nnan,nan\n", 2, 'line 2, column 1: "nan"'),
        ("x,y\n1,a\n3,b\n", 2, 'line 2, column 2: "a"'),
        ("step,x\n1,2\n3,4\n", 1, "line 3 is numbered 3"),
        ("x,y\nwibble,wibble\n" + BODY, 2, "lines 1 and 2.*no length"),
        ("x (mm),y\nin,mm\n" + BODY, 2, "no length"),
        ("x,y\n1,2\n3,0.25 in\n5,6\n", 2, 'line 3: "0.25 in" is not in mm'),
        ('x,y (um)\n1,0\n2,"8,000"\n', 2, "thousands"),
        ("x,y\n" + BODY + "\nSecond seam\nx,y\n" + BODY, 2, "2 tables, one below another, in lines 2 to 4 and 8 to 10"),
        ("x" + ",1" * 30 + "\ny" + ",2" * 30, 2, "run across"),
        ("1\n" * 101, 1, "limit is 100"),
        ("1\n" * 1000, 1, "limit of 100"),
    ],
    ids=range(32),
)
def test_what_cannot_be_read_is_named(read, content, count, words):
    with pytest.raises(DesignError, match=words):
        read(content, count)


def test_one_of_two_tables_is_chosen_by_its_title(read):
    content = "First seam\nx,y\n7,7\n8,8\n9,7\n\nSecond seam\nx,y\n" + BODY
    with pytest.raises(DesignError, match=r'own.column: "First seam", "Second seam"'):
        read(content)
    assert read(content, column="Second seam")[0] == ROWS and read(content, column="first")[0][0] == [7, 7]


@pytest.mark.parametrize(
    "content",
    [
        f"x,y\n{BODY}\nAll in inches\n",
        f"x,y,,Units: inch\n{BODY}",
        "x,,y\n0,in,1.5,in\n2.25,in,-3,in\n4,in,0.5,in\n",
        "0 in 1.5 in\n2.25 in -3 in\n4 in 0.5 in\n",
        'x,y\n0,1.5"\n2.25",-3"\n4",0.5"\n',
    ],
    ids=range(5),
)
def test_a_unit_that_is_named_outside_the_headings(read, content):
    assert read(content)[0] == [approx([25.4 * x, 25.4 * y]) for x, y in ROWS]


def test_grouped_digits(read):
    assert read('x,y\n"1,234.5",1 000\n"2,000.25",7\n')[0] == [[1234.5, 1000], [2000.25, 7]]


NUMBERS = st.integers(-9999, 9999).map(lambda hundredths: hundredths / 100)


@given(
    rows=st.lists(st.tuples(NUMBERS, NUMBERS), min_size=6, max_size=30),
    delimiter=st.sampled_from(",;\t"),
    title=st.sampled_from(["", "Cam 7, 3 May 2024\n", "Roller|10\nSpeed|600\n\n"]),
    side=st.sampled_from(["", "||Peak|8.25", "|a note"]),
    footer=st.sampled_from(["", "Mean|1.25\n", "\nChecked 2 times\n"]),
    slip=st.none()
    | st.tuples(st.integers(0, 29), st.integers(0, 1), st.sampled_from(["", "1.2.3", "O.5", "~3", "#N/A"])),
)
def test_every_row_is_read_or_its_line_is_named(read, rows, delimiter, title, side, footer, slip):
    cells = [[f"{value:.2f}".replace(".", "," if delimiter == ";" else ".") for value in row] for row in rows]
    if slip:
        cells[slip[0] % len(rows)][slip[1]] = slip[2]
    body = "".join("|".join(row) + side * (n < 2) + "\n" for n, row in enumerate(cells))
    content = f"{title}x|y\n{body}{footer}".replace("|", delimiter)
    if slip:
        with pytest.raises(DesignError, match=f"line {title.count(chr(10)) + 2 + slip[0] % len(rows)}, column"):
            read(content)
    else:
        found, remarks = read(content)
        assert found == [list(row) for row in rows] and bool(remarks) == bool(title or side or footer)
