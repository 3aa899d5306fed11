import pytest

from camcore.errors import DesignError
from exports.readers.number_table import read_numbers

ROWS = [[0, 1.5], [2.25, -3], [4, 0.5]]


@pytest.mark.parametrize(
    "content",
    [
        b"0,1.5\n2.25,-3\n4,0.5",
        b"\xef\xbb\xbfx,y\r\n0,1.5\r\n\r\n2.25,-3\r\n4,0.5\r\n,\r\n",
        "Замер кулачка 2024;\n;\nУгол;Радиус\n0;1,5\n2,25;-3\n4;0,5\n".encode("cp1251"),
        "x\ty\n0\t1,5\n2,25\t−3\n4\t0,5\n".encode("utf-16"),
        b'sep=,\n"x, mm","y, mm"\n"0","1,5"\n"2,25","-3"\n"4","0,5"\n',
        b"# measured\n  0    1,5\n  2,25  -3\n  4    0,5\n",
        b"name,x,y\nP1, 0, 1.5\nP2, 2.25, -3\nP3, 4, 5e-1\n",
        b"no,x,y\n1,0,1.5\n2,2.25,-3\n3,4,0.5\n",
        b"x;y\nmm;mm\n0;1.5\n2.25;-3\n4;0.5\n",
    ],
    ids=range(9),
)
def test_tables_as_people_save_them(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    assert read_numbers(tmp_path / "t.csv", 100, 2).without_counter(2).values.tolist() == ROWS


@pytest.mark.parametrize(
    "content", ["level\n1,5\n2,5\n", "1,5\n2,5\n3\n", "level, mm\n1,5\n2,5\n", "step,level\n1,1.5\n2,2.5\n"]
)
def test_one_column_with_decimal_commas(tmp_path, content):
    (tmp_path / "t.csv").write_text(content)
    assert read_numbers(tmp_path / "t.csv", 100).without_counter(1).values[:2].tolist() == [[1.5], [2.5]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no numbers"),
        ("1,5\n7,5\n", "decimal comma, or two numbers"),
        ("x,y\n1,2\n3,abc\n5,6\n", 'line 3, column 2: "abc"'),
        ("x,y\n1,O\n3,4\n5,6\n", "line 2, column 2"),
        ("x,y\n1,2\n3,\n5,6\n", "line 3, column 2: a number is missing"),
        ("x,y\n1,2\n3,nan\n", "not a finite number"),
        ("x,y\n1,2\n3,4,5\n5,6\n", "line 3 has more numbers"),
        ("step,x\n1,2\n3,4\n", "line 3 is numbered 3"),
        ("1\n" * 101, "limit is 100"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_named(tmp_path, content, words):
    (tmp_path / "t.csv").write_text(content)
    with pytest.raises(DesignError, match=words):
        read_numbers(tmp_path / "t.csv", 100).without_counter(1)
