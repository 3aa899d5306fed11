"""Stitch files of every format that can be written here: whole, interrupted, and cut short."""

import pickle

import numpy as np
import pystitch
import pytest
from pytest import approx

import camkit
from camcore.errors import DesignError
from camkit.studies.carrier.stitches import read_seam

RING = np.round(3 + 2j + 3.5 * np.exp(2j * np.pi * np.arange(12) / 12), 1)
FORMATS = ["csv", "dst", "exp", "gcode", "jef", "json", "pec", "pes", "plt", "qcc", "sew", "tbf", "u01", "vp3", "xxx"]
DESIGN = """kind = "carrier"
rpm = 20
follower = {type = "roller", diameter = 8}
track = [{name = "x", base_radius = 70}, {name = "y", base_radius = 100}]
"""


def written(path, points=RING, **after):
    """`trim=[4]` puts a trim after the fourth stitch."""
    pattern = pystitch.EmbPattern()
    for number, point in enumerate(points, 1):
        pattern.stitch_abs(round(10 * point.real), round(-10 * point.imag))
        for action in (action for action, places in after.items() if number in places):
            pattern.move(9, 4) if action == "jump" else getattr(pattern, action)()
    pystitch.write(pattern, str(path))
    return path


def doubts(path):
    return [remark.message for remark in read_seam(path)[1] if remark.is_doubt]


def design_for(path):
    path.with_suffix(".toml").write_text(f'{DESIGN}pattern.file = "{path.name}"\n', encoding="utf-8")
    return path.with_suffix(".toml")


@pytest.mark.parametrize("suffix", FORMATS)
def test_every_format_gives_the_same_seam_and_no_warning(tmp_path, suffix):
    path = written(tmp_path / f"seam.{suffix}", trim=[12])
    points, _ = read_seam(path.rename(tmp_path / f"Шов.{suffix.upper()}"))
    assert points - points[0] == approx(RING - RING[0], abs=0.003)
    assert not doubts(tmp_path / f"Шов.{suffix.upper()}")


def test_a_sewing_machines_own_stitch_is_read(tmp_path):
    zigzag = 0.5 * np.arange(8) + 1j * (np.arange(8) % 2)
    points, remarks = read_seam(written(tmp_path / "zigzag.pmv", zigzag))
    assert (np.diff(points), remarks) == (approx(np.diff(zigzag)), [])


@pytest.mark.parametrize(
    ("action", "words", "suffixes"),
    [
        ("trim", "2 trims", "csv dst exp json pes tbf u01 vp3 xxx"),
        ("jump", "2 jumps", "csv dst exp jef json plt sew tbf u01 xxx"),
        ("color_change", "2 colour changes", "csv dst exp jef json pes plt sew tbf u01 vp3 xxx"),
        ("stop", "2 stops", "csv json tbf u01"),
    ],
)
def test_what_a_carrier_cannot_do_is_counted_and_placed(tmp_path, action, words, suffixes):
    for suffix in suffixes.split():
        found = doubts(written(tmp_path / f"seam.{suffix}", **{action: [3, 7]}))
        assert any(f"{words} within the seam, after stitches 3 and 7." in message for message in found), suffix


@pytest.mark.parametrize("name", ["two.dst", "two.csv"])
def test_two_seams_earn_a_warning_and_the_last_trim_a_note(tmp_path, name):
    report = camkit.load(design_for(written(tmp_path / name, trim=[6, 12]))).check()
    warning, note = (own for own in pickle.loads(pickle.dumps(report)).findings if own.code == "seam-interrupted")
    assert (warning.severity, note.severity) == ("warning", "note")
    assert "1 trim within the seam, after stitch 6." in warning.message
    assert "a trim after the last stitch" in note.message


def test_a_file_that_lacks_only_its_end_is_taken(tmp_path):
    path = written(tmp_path / "open.dst")
    path.write_bytes(path.read_bytes()[:-3])
    assert read_seam(path)[0] == approx(RING)
    report = camkit.load(design_for(path)).check()
    assert [own.severity for own in report.findings if own.code == "no-end-record"] == ["note"]
    path.write_bytes(b"LA:".ljust(512) + path.read_bytes()[512:])
    assert "Check that the pattern has 12" in doubts(path)[0]


@pytest.mark.parametrize("suffix", ["dst", "gcode", "jef", "json", "pec", "pes", "sew", "tbf", "u01", "vp3", "xxx"])
@pytest.mark.parametrize("trims", [[], [12]])
def test_a_file_cut_anywhere_never_loses_a_stitch_in_silence(tmp_path, suffix, trims):
    path = written(tmp_path / f"cut.{suffix}", trim=trims)
    data, (whole, _) = path.read_bytes(), read_seam(path)
    end = len(data) - (456 if suffix in ("pec", "pes") else 90 if suffix == "xxx" else 0)  # pictures and colours follow
    unmarked = 0
    for size in {*range(0, len(data), 97), *range(end - 60, end)}:
        path.write_bytes(data[:size])
        try:
            points, remarks = read_seam(path)
        except DesignError as error:
            assert "cut short" in str(error) or "no stitches" in str(error)
            continue
        unmarked += any(remark.code == "no-end-record" for remark in remarks)
        assert np.array_equal(points, whole) or (suffix in ("gcode", "sew") and doubts(path)), size
    assert unmarked or suffix in ("json", "vp3", "xxx")


@pytest.mark.parametrize(("suffix", "lost"), [("exp", 1), ("plt", 7), ("qcc", 3), ("csv", 3)])
def test_half_a_record_is_refused(tmp_path, suffix, lost):
    path = written(tmp_path / f"cut.{suffix}")
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(DesignError, match="cut short"):
        read_seam(path)


def test_a_file_with_no_stitches_is_refused(tmp_path, refusal):
    (tmp_path / "zeros.pes").write_bytes(b"#PES0001" + (40).to_bytes(4, "little") + bytes(2000))
    (tmp_path / "nothing.jef").touch()
    paths = [tmp_path / "zeros.pes", tmp_path / "nothing.jef", written(tmp_path / "spot.dst", np.full(5, 2 + 1j))]
    paths += [written(tmp_path / "threads.inf"), *(written(tmp_path / f"none.{own}", []) for own in ("dst", "exp"))]
    for path in paths:
        assert "has no stitches" in refusal(design_for(path))


def test_plotter_files_as_other_programs_write_them(tmp_path):
    path, square = tmp_path / "square.plt", [1 + 1j, 3 + 1j, 3 + 3j, 1 + 3j]
    for text in (
        "IN;SP1;PU40,40;PD120,40,120,120,40,120;PU0,0;SP0;",
        "\ufeffIN;\r\nPU;PA0,0;PA40.0,40.0;PD;\r\nPA120 40;PA120 120;PA40 120;PU;\r\n",
    ):
        path.write_text(text, encoding="utf-8")
        assert (read_seam(path)[0], doubts(path)) == (approx(np.array(square)), [])
    path.write_text("IN;PU40,40;PD120,40;AA80,80,90;", encoding="utf-8")
    with pytest.raises(DesignError, match="command AA"):
        read_seam(path)
