"""The picture of what was understood of a file, and the table of a fit's residuals."""

import ezdxf
import numpy as np
import pytest
from pytest import approx

import camkit
from camkit.documents.charts.reading import reading_chart, residual_table
from proof.outlines import read_table
from sketching import Sketch, polar

TURN = np.radians(np.arange(360.0))
AXIS = 21.5 + 12.25j
ROLLER = {"type": "roller", "diameter": 10}


def imported(**cam):
    return next(iter(camkit.ImportedDesign(rpm=60, cam=cam, follower=ROLLER).solve().studies.values())).family


def points_of(panel, label):
    (series,) = (own for own in panel.series if own.label.startswith(label))
    points = series.x + 1j * series.y
    return points[np.isfinite(points)]


def drawing(path, on_a_sheet):
    """An eccentric in inches, far from the origin, with a bore and a hole."""
    document = ezdxf.new(units=1, setup=True)
    space = document.modelspace()
    for centre, radius in ((AXIS + 0.2, 1.2), (AXIS, 0.25), (AXIS + 0.8, 0.06)):
        space.add_circle((centre.real, centre.imag), radius)
    if on_a_sheet:
        space.add_lwpolyline([(0, 0), (34, 0), (34, 22), (0, 22)], close=True)
        space.add_line((10, AXIS.imag), (30, AXIS.imag), dxfattribs={"linetype": "CENTER"})
    document.saveas(path)
    return str(path)


@pytest.fixture
def measured(tmp_path):
    radii = 25 + 3 * np.cos(TURN) + np.cos(2 * TURN) + np.random.default_rng(5).normal(0, 0.002, 360)
    np.savetxt(tmp_path / "m.csv", np.c_[np.degrees(TURN), radii], "%.6f", ",", header="angle,radius", comments="")
    return str(tmp_path / "m.csv"), radii


def test_a_drawing_is_shown_in_its_own_coordinates_and_unit(tmp_path):
    (panel,) = reading_chart(imported(file=drawing(tmp_path / "cam.dxf", on_a_sheet=False))).panels
    assert (panel.x_label, panel.y_label) == ("x, in", "y, in")
    assert points_of(panel, "axis, at [21.5, 12.25] in") == approx([AXIS])
    for label, centre, radius in (("profile", AXIS + 0.2, 1.2), ("bore", AXIS, 0.25), ("hole", AXIS + 0.8, 0.06)):
        assert np.abs(points_of(panel, label) - centre) == approx(radius)
    assert [text for _, text in panel.tags] == ["axis", "bore Ø0.5 in", "profile", "hole"]


def test_a_small_cam_on_a_sheet_is_also_shown_close(tmp_path):
    sheet, close = reading_chart(imported(file=drawing(tmp_path / "cam.dxf", on_a_sheet=True))).panels
    assert set(points_of(sheet, "passed over: frame").round(6)) == {0, 34, 34 + 22j, 22j}
    assert (sheet.window[1] - sheet.window[0]).real > 34
    assert 2.4 < (close.window[1] - close.window[0]).real < 3.2
    assert len(points_of(close, "passed over: construction")) == 2  # it passes through, with both ends outside


def test_a_build_lists_the_residuals_that_the_report_sums_up(measured, tmp_path):
    path, radii = measured
    design = camkit.ImportedDesign(rpm=60, cam={"file": path}, follower=ROLLER)
    names = {path.name for path in design.build(tmp_path / "out", only=["csv", "diagrams"])}
    assert names >= {"as-read.svg", "as-read.png", "residuals.csv"}
    table = read_table(tmp_path / "out" / "residuals.csv")
    assert table["x_mm"] + 1j * table["y_mm"] == approx(radii * np.exp(1j * TURN), abs=1e-5)
    assert np.abs(table["residual_mm"]).max() == approx(design.check().to_dict()["fit"]["largest_residual_mm"])
    noise = radii - (25 + 3 * np.cos(TURN) + np.cos(2 * TURN))
    assert np.corrcoef(table["residual_mm"], noise)[0, 1] > 0.9


def test_outliers_are_marked_and_a_far_one_does_not_hide_the_rest(measured):
    family = imported(file=measured[0])
    (wall,) = family.first.walls
    surface = family.first._replace(walls=[wall._replace(outliers=[wall.points[40], 31 + 0j])])
    family = family._replace(source=family.source._replace(surfaces={"follower": surface}))
    outline, residuals = reading_chart(family).panels
    assert set(points_of(outline, "outlier")) == {wall.points[40], 31}
    assert residuals.tags[0][1] == "2 mm"
    assert residuals.window[1].imag < 10 * family.source.tolerance
    assert points_of(residuals, "tolerance").imag == approx(np.array([1, 1, -1, -1]) * family.source.tolerance)
    rows = np.array(residual_table(family).rows)
    assert (len(rows), rows[:, -1].sum(), rows[:, -2].max()) == (361, 2, approx(2, abs=0.005))


def test_lifts_are_shown_in_the_tables_own_angles_and_unit(tmp_path):
    crank = np.arange(-48, 269, 4.0)
    true = 0.1 + 0.3 * np.cos(np.pi * np.clip((crank - 110) / 300, -0.5, 0.5)) ** 4
    lifts = (true + 0.02 * (crank == 60)).round(4)
    np.savetxt(tmp_path / "l.csv", np.c_[crank, lifts], "%g", ",", header="Crank angle,Lift (in)", comments="")
    _, rows, residuals = reading_chart(imported(file=str(tmp_path / "l.csv"), base_radius=30)).panels
    assert rows.x_label == residuals.x_label and rows.x_label.startswith("Crank") and rows.y_label == "Lift, in"
    assert points_of(rows, "points") == approx((crank + 1j * lifts)[crank != 60])
    assert points_of(rows, "outlier") == approx((crank + 1j * lifts)[crank == 60])
    assert points_of(residuals, "outlier").real == approx([60])
    assert points_of(residuals, "points").real.min() == approx(-48)
    fitted, assumed = points_of(rows, "fitted"), points_of(rows, "assumed")
    assert np.interp(crank, fitted.real, fitted.imag) == approx(true, abs=3e-4)
    assert assumed.imag == approx(0.1, abs=3e-4) and np.abs(assumed.real - 110).min() == approx(158, abs=1)
    assert np.ptp(assumed.real) == approx(720)


def test_the_lifts_of_a_cam_that_is_recognised_are_shown_too(examples, tmp_path):
    camkit.load(examples / "three-center-m1.toml").build(tmp_path, only=["csv"])
    (path,) = tmp_path.glob("follower.csv")
    cam = {"file": str(path), "base_radius": 5}
    (study,) = camkit.ImportedDesign(rpm=60, cam=cam, follower={"type": "flat"}).solve().studies.values()
    _, rows, _ = reading_chart(study.family).panels
    assert study.family.recognised
    assert np.ptp(points_of(rows, "fitted").imag) == approx(np.ptp(read_table(path)["s_mm"]), abs=0.002)


@pytest.mark.parametrize(("step", "is_drawn"), [(2, False), (15, True)])
def test_a_fit_is_drawn_where_it_lies_off_the_chords(tmp_path, step, is_drawn):
    sketch = Sketch()
    sketch.outline(polar(lambda degrees: 30 + 3 * np.cos(np.radians(degrees)), step))
    sketch.circle(4)
    panel = reading_chart(imported(file=str(sketch.save(tmp_path)))).panels[0]
    assert ("fitted profile" in {series.label for series in panel.series}) == is_drawn
