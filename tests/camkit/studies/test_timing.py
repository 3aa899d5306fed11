import math
import re
import shutil

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import camkit


def events(design):
    return {own["name"]: own["angles_deg"] for own in design.check().details["events"]}


def curves(design):
    """By the label of its axis."""
    figure = design.solve().figure("timing")
    return {axes.get_ylabel(): axes.lines[0].get_xydata().T for axes in figure.axes if axes.get_ylabel()}


@pytest.fixture
def head(examples):
    return camkit.load(examples / "machine-timing.toml")


def test_events_lie_where_their_motions_put_them(head):
    def risen(angle):
        return 15.5 * (1 + math.cos(angle)) + 48 - math.sqrt(48**2 - (15.5 * math.sin(angle)) ** 2)

    found, degrees = events(head), np.arange(36000) / 100
    assert found["needle lowest"] == approx([180]) and found["loop cast off"] == approx([310])
    assert found["hook takes the loop"] == approx([math.degrees(brentq(lambda at: risen(at) - 2, 3.2, 5))], abs=1e-5)
    assert found["take-up highest"] == approx([degrees[head.solve().joints["eye"].at(degrees).y_mm.argmax()]], abs=0.01)
    # The cam rises for 105°, from its own angle 0.
    assert found["nipper closed"] == approx([105 - 200 + 360], abs=1e-4)


def test_an_event_comes_as_often_as_its_motion_does(head):
    changes = {"group.nipper.turns": 2, "event.0.when": "greatest", "event.1.when": "falling", "event.4.at": -360}
    found = events(head.with_changes(changes))
    assert found["nipper closed"] == approx([132.5, 312.5], abs=1e-4)
    assert found["needle lowest"] == found["loop cast off"] == [0]
    assert found["hook takes the loop"] == approx([360 - events(head)["hook takes the loop"][0]], abs=1e-5)


def test_the_chart_has_every_output_and_cam_and_a_line_for_each_event(head, examples):
    found = curves(head)
    assert [name.removesuffix(", mm") for name in found] == [
        "needle",
        "eye-x",
        "eye-y",
        "tooth-x",
        "tooth-y",
        "nipper-cam",
    ]
    degrees, travel = found["nipper-cam, mm"]
    assert travel == approx(
        camkit.load(examples / "three-center-m3.toml").solve().motions["follower"].at(degrees + 200).s_mm
    )
    marked = sorted(angle for angles in events(head).values() for angle in angles)
    for axes in head.solve().figure("timing").axes:
        assert sorted(line.get_xdata()[0] for line in axes.lines if line.is_dashed()) == approx(marked)
    assert "timing" not in camkit.load(examples / "needle-bar.toml").solve().figures


def test_a_cams_other_tracks_and_tools_are_on_it(examples, tmp_path):
    shutil.copy(examples / "carrier-levers.toml", tmp_path)
    cam = 'type = "cam", joint = "K", design = "carrier-levers.toml", center = "O", motion = "stop"'
    text = f'kind = "linkage"\nrpm = 1200\nratio = 42\nground.O = [0, 0]\ngroup = [{{ {cam} }}]\n'
    found = curves(camkit.loads(text, tmp_path))
    assert list(found) == [f"{name}, mm" for name in ("K", "K-cam", "K-x", "K-y", "K-clamp-x", "K-clamp-y")]
    assert np.ptp(found["K-clamp-y, mm"][1]) == approx(2.5, abs=0.01)


def test_an_event_marks_where_a_cam_leaves_its_dwell(head):
    for when, travel, angle in (("rising", 0, 160), ("falling", 6.4, 340)):
        found = events(head.with_changes({"event.3.when": when, "event.3.travel": travel}))
        assert found["nipper closed"] == approx([angle], abs=1e-4)


def test_events_within_a_span(examples):
    keys = [{"name": "top", "motion": "B", "when": "least"}, {"name": "mark", "at": 350}]
    design = camkit.load(examples / "needle-bar.toml", {"span": [-40, 100], "event": keys, "load": []})
    assert events(design) == {"top": [approx(0, abs=1e-6)], "mark": [approx(-10)]}
    assert events(design.with_changes({"event.0.when": "greatest"}))["top"] == approx([100])
    with pytest.raises(camkit.DesignError, match="lies outside the span"):
        design.with_changes({"event.1.at": 200}).check()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"event.0.motion": "eye"}, 'event[0].motion = "eye" is no output or cam'),
        ({"event.1.travel": 40}, "never rising through 40 mm. It travels from 0 mm to 31 mm"),
        ({"event.1.travel": None}, "travel is missing"),
        ({"event.0.travel": 1}, "travel does not apply"),
        ({"event.0.at": 5}, "at must be given alone"),
        ({"event.1.name": "needle lowest"}, "repeats"),
    ],
)
def test_a_bad_event_is_explained(head, changes, words):
    with pytest.raises(camkit.DesignError, match=re.escape(words)):
        head.with_changes(changes).check()
