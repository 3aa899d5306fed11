"""Levels, patterns, cloth curves and loads from files, and the remarks that reach the report."""

import pickle

import numpy as np
import openpyxl
import pytest
from pytest import approx

import camkit
from camkit.schema.design import metric
from camkit.studies.carrier.patterns import needle_points
from camkit.studies.carrier.programs import read_programs
from camkit.studies.foot.cloth import read_cloth
from camkit.studies.load_tables import along_path, in_plane
from exports.readers.tables import files

ROLLER = {"type": "roller", "diameter": 8}
POINTS = "0,0\n1.5,0.5\n2.25,-1.5\n-1,-1.5\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="t.csv"):
        """A workbook gets the table on its second sheet, and another on its first."""
        if name.endswith(".csv"):
            (tmp_path / name).write_text(text, "utf-8")
            return str(tmp_path / name)
        book, rows = openpyxl.Workbook(), [line.split(",") for line in text.splitlines()]
        for sheet, scale in ((book.active, 2), (book.create_sheet("New"), 1)):
            for row in (rows[0], *([float(cell) * scale for cell in row] for row in rows[1:])):
                sheet.append(row)
        book.save(tmp_path / name)
        return str(tmp_path / name)

    return save


def levelled(file, units="mm", steps=4, **keys):
    track = {"name": "feed", "base_radius": 60, "levels": file, **keys}
    return camkit.CarrierDesign(rpm=20, units=units, follower=ROLLER, cam={"steps": steps}, track=[track])


def sewn(file, **keys):
    tracks = [{"name": "x", "base_radius": 60}, {"name": "y", "base_radius": 90}]
    return camkit.CarrierDesign(rpm=20, follower=ROLLER, pattern={"file": file, **keys}, track=tracks)


def notes(design):
    result = pickle.loads(pickle.dumps(design.check()))
    return " ".join(finding.message for finding in result.findings if finding.code == "table-read")


@pytest.mark.parametrize(
    ("text", "keys", "size"),
    [
        ("step,feed (in)\n1,0\n2,0.06\n3,0.12\n4,0.04\n", {}, 25.4),
        ("step,feed\n,cm\n1,0\n2,0.06\n3,0.12\n4,0.04\nTotal,0.22\n", {}, 10),
        ("feed_mm\n0\n0.06\n0.12\n0.04\n", {"units": "inch"}, 1),
        ("level\n0\n0.06\n0.12\n0.04\n", {"units": "inch"}, 25.4),
        ("other,feed roller\n1,0\n1,0.06\n1,0.12\n1,0.04\n", {}, 1),
        ("Anything\n0\n0.06\n0.12\n0.04\n", {}, 1),
        ("0,0.06,0.12,0.04\n", {}, 1),
        ("old,new (in)\n1,0\n,0.06\n1,0.12\n1,0.04\n", {"column": "New"}, 25.4),
        ("5,0\n5,0.06\n5,0.12\n5,0.04\n", {"column": 2}, 1),
        ("feed,,needle\n0,,1\n0.06,,2\n0.12,,3\n0.04,,4\n,,5\n,,6\n", {}, 1),
    ],
)
def test_levels(saved, text, keys, size):
    (program,), _, remarks = read_programs(metric(levelled(saved(text), **keys)))
    assert program.levels == approx(np.array([0, 0.06, 0.12, 0.04]) * size)
    assert "read as 4 levels" in remarks[0].message and not any(remark.is_doubt for remark in remarks)


def test_levels_in_inches_give_their_stroke_and_a_note(saved):
    design = levelled(saved("step,feed (in)\n1,0\n2,0.06\n3,0.12\n4,0.04\n"))
    assert design.check().motions[0].stroke_mm == approx(3.048) and 'in inches, from column "feed (in)"' in notes(
        design
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n0,1.5\n1,0\n", 'no column of numbers headed "feed".*track\\[0\\].column: "a" or "b"'),
        ("feed,feed\n0,1.5\n1,0\n", "2 columns may hold the levels"),
        ("step\n1\n2\n", "no column of numbers"),
        ("step,feed\n1,0\n2,1\n3,\n4,\n", "line 4, column 2: a number is missing"),
        ("feed (deg)\n0\n1\n", "is no length"),
        ("feed\nabout 0\n1\n2\n1\n", "line 2"),
        ("0,1.5,x,2\n", 'column 3: "x"'),
    ],
)
def test_levels_that_are_refused(saved, text, words):
    with pytest.raises(camkit.DesignError, match=words):
        levelled(saved(text)).check()


def test_levels_under_a_second_title_are_doubted(saved):
    *_, remarks = read_programs(metric(levelled(saved("feed\n0\n1\n\nSecond tier\n3\n2\n"))))
    assert ["lines 6 to 7" in remark.message for remark in remarks if remark.is_doubt] == [True]


def test_a_pattern(saved):
    design = sewn(saved(f"Tack 4\nx (cm),y (mm),note\n{POINTS}"))
    assert read_programs(metric(design))[1] == approx([0, 15 + 0.5j, 22.5 - 1.5j, -10 - 1.5j])
    said = notes(sewn(saved(f"Tack 4\nx,y\n{POINTS}")))
    assert "read as 4 points" in said and 'line 1 ("Tack 4")' in said
    two = saved("x1,y1,x2,y2\n" + "".join(f"7,7,{line}\n" for line in POINTS.split()))
    with pytest.raises(camkit.DesignError, match=r'pattern.column: "x1" or "x2"'):
        sewn(two).check()
    assert read_programs(metric(sewn(two, column="x2")))[1][2] == 2.25 - 1.5j


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"x,y\nabout {POINTS}", 'line 2, column 1: "about 0"'),
        ("step,x,y\n1,0,a\n2,1,b\n3,0,c\n", 'line 2, column 3: "a"'),
        ("step,x\n1,0\n2,1\n3,0\n", "neither x nor y"),
    ],
)
def test_patterns_that_are_refused(saved, text, words):
    with pytest.raises(camkit.DesignError, match=words):
        sewn(saved(text)).check()


@pytest.fixture
def cloth(examples):
    return lambda file, **keys: camkit.load(examples / "foot-plain.toml", {"cloth": {"curve": file, **keys}})


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("0.1,45\n0.4,180\n", {}),
        ("Force (kN),Compression (µm)\n0.045,100\n0.18,400\n", {}),
        ("Time (s),Weg,Kraft\ns,cm,daN\n1,0.01,4.5\n2,0.04,18\n", {}),
        ("mm,N\n0.1,45\n0.4,180\n", {}),
        ("compression,denim,silk (cN)\n0.1,1,4500\n0.4,2,18000\n", {"column": "silk"}),
    ],
)
def test_a_cloth_curve(saved, cloth, text, keys):
    curve, remarks = read_cloth(metric(cloth(saved(text), **keys)))
    assert curve.compressions == approx([0, 0.1, 0.4]) and curve.forces == approx([0, 45, 180])
    assert "read as 2 points" in remarks[0].message


def test_a_cloth_curve_is_told_or_refused(saved, cloth):
    assert 'force in kN, from column "F (kN)"' in notes(cloth(saved("x,F (kN)\n1,0.15\n2,0.3\n")))
    for text, words in (("x,force_poundal\n1,2\n2,3\n", "no force"), ("x,a,b\n1,2,2\n2,3,3\n", "cloth.column")):
        with pytest.raises(camkit.DesignError, match=words):
            read_cloth(metric(cloth(saved(text))))


@pytest.fixture
def loaded(examples):
    return lambda file, **keys: camkit.load(
        examples / "plate-roller.toml", {"load": {"mass": 0.1, "table": file, **keys}}
    )


def test_a_load_is_told_and_read_once(saved, loaded, monkeypatch):
    reads, read_bytes = [], files.read_bytes
    monkeypatch.setattr(files, "read_bytes", lambda *given: reads.append(given) or read_bytes(*given))
    said = notes(loaded(saved("angle,lift (mm),force (lbf)\n0,0,0\n90,1,10\n360,0,0\n")))
    assert "in lbf" in said and "44.48 N at 90°" in said and 'column "lift (mm)"' in said and len(reads) == 1


def test_loads_that_are_refused_or_chosen(saved, loaded):
    for heading in ("angle,force_poundal", "angle,force\nwibble,wobble"):
        with pytest.raises(camkit.DesignError, match="in a unit that is known"):
            loaded(saved(f"{heading}\n0,1\n360,1\n")).check()
    two = saved("angle,idle,sewing (kN)\n0,1,2\n360,1,2\n")
    design = loaded(two, column="idle")
    assert along_path(design, design.load).forces == approx([1, 1])
    with pytest.raises(camkit.DesignError, match=r'load.column: "idle" or "sewing'):
        loaded(two).check()


def test_a_linkages_load(saved, examples):
    load = {"joint": "B", "table": saved("angle,time,Fy (kN),Fx\n0,0,1,2\n360,1,1,2\n")}
    design = camkit.load(examples / "slider-crank.toml", {"load": [load]})
    assert in_plane(design, "load[0]", design.load[0], None).forces == approx([2 + 1000j] * 2)
    assert 'column "time"' in notes(design)


def test_each_use_takes_a_sheet(saved, cloth, loaded):
    uses = {
        "track[0]": (levelled, "feed\n0\n1.5\n", lambda own: read_programs(own)[0][0].levels.max()),
        "pattern": (sewn, f"x,y\n{POINTS}", lambda own: read_programs(own)[1][1].real),
        "cloth": (cloth, "x,force\n0,0\n1,1.5\n", lambda own: read_cloth(own)[0].forces[-1]),
        "load": (loaded, "angle,force\n0,1.5\n360,1.5\n", lambda own: along_path(own, own.load).forces[0]),
    }
    for key, (design, text, measure) in uses.items():
        with pytest.raises(camkit.DesignError) as refusal:
            design(saved(text, "t.xlsx")).check()
        assert f"{key}.sheet" in str(refusal.value)
        assert measure(metric(design(saved(text, "t.xlsx"), sheet="new"))) == approx(1.5)


def test_a_sheet_with_no_file_is_not_taken_in_silence(cloth, loaded):
    for design, rows in ((cloth, [[1, 1]]), (loaded, [[0, 1], [360, 1]])):
        with pytest.raises(camkit.DesignError, match="sheet chooses within a file"):
            design(rows, sheet="a")
    assert "track[0].sheet has no effect" in levelled([0, 1], sheet="a").check().findings[-1].message


def test_smoothing_retimes_a_chosen_column_and_drops_its_key(saved, tmp_path):
    degrees = np.arange(360)
    radii = 25 + 8 * np.cos(np.pi * np.clip((degrees - 100) / 150, -0.5, 0.5)) ** 4
    np.savetxt(tmp_path / "cam.csv", np.c_[degrees, radii], "%.5f", ",", header="angle,radius", comments="")
    load = {"mass": 0.1, "preload": 20, "table": saved("angle,a,b\n0,1,2\n90,5,7\n360,1,2\n"), "column": "b"}
    design = camkit.ImportedDesign(rpm=60, cam={"file": str(tmp_path / "cam.csv")}, follower=ROLLER, load=load)
    with pytest.warns(UserWarning, match="load.table is moved"):
        new = design.smooth(tmp_path / "new.toml").load
    assert new.column is None and [force for _, force in new.table] == [2, 7, 2]


MOVES = "1.5,0.5\n0.75,-2\n-3.25,0\n1,1.5\n"
SUMS = np.array([1.5 + 0.5j, 2.25 - 1.5j, -1 - 1.5j, 0])


@pytest.mark.parametrize(
    "heading", ["dx (mm),dy (mm)", "Δx,Δy", "∆X,∆Y", "delta x,delta y", "X increment,Y increment", "dY,dX"]
)
def test_a_pattern_of_moves_is_summed(saved, heading):
    design = sewn(saved(f"{heading}\n{MOVES}"))
    points, remarks = needle_points(design, design.pattern)
    assert points == approx(1j * SUMS.conj() if heading == "dY,dX" else SUMS)
    assert any("are summed" in remark.message for remark in remarks)


def test_moves_must_close_and_give_way_to_positions(saved):
    with pytest.raises(camkit.DesignError, match=r"add up to.*head them x and y"):
        sewn(saved(f"dx,dy\n{POINTS}")).check()
    rows = "".join(f"{a},{b}\n" for a, b in zip(MOVES.split(), POINTS.split(), strict=True))
    for content, is_doubt in ((f"dx,dy,x,y\n{rows}", False), (f"x rel,y rel\n{POINTS}", True)):
        design = sewn(saved(content))
        points, remarks = needle_points(design, design.pattern)
        assert points == approx(np.roll(SUMS, 1)) and any(remark.is_doubt for remark in remarks) == is_doubt
