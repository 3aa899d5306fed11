"""What the form and the handles do to the text, without a browser."""

import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import camkit
from camkit.editor import changes, jobs
from camkit.editor.orders import Source
from camkit.schema.origin import confine_to

EXAMPLES = Path(__file__).parents[3] / "examples"
EVERY = sorted(path.stem for path in EXAMPLES.glob("*.toml"))


@pytest.fixture
def checked(monkeypatch):
    """As the editor's process checks a text."""
    monkeypatch.chdir(EXAMPLES)
    yield lambda text: jobs.check(None, Source(EXAMPLES / "design.toml", text))
    confine_to([])


def text_of(name):
    return (EXAMPLES / f"{name}.toml").read_text("utf-8")


def comments(text):
    return re.findall(r"#.*", text)


def put(text, key, value):
    way = [int(part) if part.isdigit() else part for part in key.split(".")]
    return changes.with_values(text, [{"way": way, "value": value}])


def pulled(text, group, handle, move):
    pulls = [
        {"way": own["way"], "value": own["value"] + own["gain"][0] * move.real + own["gain"][1] * move.imag}
        for own in handle["pulls"]
    ]
    return changes.with_values(text, [*group["first"], *pulls])


@pytest.mark.parametrize("name", [name for name in EVERY if name not in ("foot-seam", "foot-upper-rack", "feed-1022m")])
def test_each_sort_of_handle_goes_where_it_is_dragged_and_comments_survive(checked, name):
    text = text_of(name)
    groups = json.loads(checked(text).shown)["handles"]
    assert any(group["handles"] for group in groups)
    for place, group in enumerate(groups):
        for count, handle in list(enumerate(group["handles"]))[-1:]:
            new = pulled(text, group, handle, 0.02 + 0.01j)
            assert new != text and (group["remark"] or comments(new) == comments(text))
            moved = json.loads(checked(new).shown)["handles"][place]["handles"][count]
            gains = [complex(*own["gain"]) for own in handle["pulls"]]
            way = gains[0] / abs(gains[0])
            along = (complex(*moved["at"]) - complex(*handle["at"])) / way
            # A rack's margins grow with its pitch, and a fork starts its dwell by the cam's shape.
            assert along.real == approx(((0.02 + 0.01j) / way).real, rel=0.3), handle["label"]


@pytest.mark.parametrize("name", ["carrier-bartack", "carrier-pattern-disc", "carrier-levers"])
def test_a_built_in_pattern_as_points_is_the_same_cam(checked, name):
    text = text_of(name)
    (group,) = (own for own in json.loads(checked(text).shown)["handles"] if own["on"] == "Stitches")
    before, after = (camkit.loads(own).check() for own in (text, pulled(text, group, group["handles"][0], 0j)))
    for old, new in zip(before.motions, after.motions, strict=True):
        assert (new.stroke_mm, new.peak_acceleration_m_s2) == approx((old.stroke_mm, old.peak_acceleration_m_s2), 1e-4)
    assert after.ok and camkit.loads(pulled(text, group, group["handles"][0], 0.1 + 0.1j)).check().motions


def test_a_pivot_that_camkit_placed_moves_alone(checked):
    def pivots(own):
        return np.array([motion.details["pivot_mm"] for motion in camkit.loads(own).check().motions])

    text = put(put(text_of("carrier-bartack"), "track.0.base_radius", 90), "track.1.base_radius", 120)
    group = [own for own in json.loads(checked(text).shown)["handles"] if own["on"] == "Mechanism"][1]
    moved = pivots(pulled(text, group, group["handles"][0], 1 + 0j)) - pivots(text)
    assert moved == approx(np.array([[0, 0], [1, 0]]), abs=1e-3)


def test_a_drag_is_in_the_designs_units(checked):
    text = put(text_of("four-bar"), "units", "inch")
    (group,) = json.loads(checked(text).shown)["handles"]
    assert group["handles"][1]["at"] == approx([60 * 25.4, 0])
    assert tomllib.loads(pulled(text, group, group["handles"][1], 25.4 - 12.7j))["ground"]["Q"] == approx([61, -0.5])


@given(
    st.lists(st.tuples(st.sampled_from(["set", "add", "remove"]), st.integers(0, 9), st.floats(0.01, 0.99)), max_size=6)
)
def test_segments_always_fill_the_turn(steps):
    text = text_of("plate-roller")
    for action, place, share in steps:
        segments = tomllib.loads(text)["motion"]
        place %= len(segments)
        if action == "add":
            text = changes.with_segment(text, place)
        elif action == "remove" and segments[place]["law"] == "dwell":
            text = changes.without(text, ("motion", place))
        else:
            text = put(text, f"motion.{place}.angle", round(segments[place]["angle"] * share, 3) or 0.001)
    assert sum(own["angle"] for own in tomllib.loads(text)["motion"]) == approx(360, abs=1e-7)
    assert comments(text) == comments(text_of("plate-roller")) and not re.search(r"\S\n\[", text)


@pytest.mark.parametrize("type_", ["crank", "RRR", "RRP", "RPR", "PRP", "RPP", "point", "triad"])
@pytest.mark.parametrize("name", ["four-bar", "slider-crank"])
def test_a_new_group_moves_and_can_be_removed(checked, name, type_):
    text = text_of(name)
    new = changes.with_entry(text, ("group",), type_, checked(text).places)
    result = camkit.loads(new).with_changes({"limits": None}).solve()
    assert result.report.ok, result.report.findings
    assert result.design.group[-1].type == type_ and comments(new) == comments(text)
    assert camkit.loads(changes.without(new, ("group", len(result.design.group) - 1))).group == camkit.loads(text).group


@pytest.mark.parametrize(("name", "table"), [("plate-rocker", ()), ("carrier-multistep", ("track", 0))])
def test_the_first_group_of_a_train_hangs_on_the_follower(checked, name, table):
    text = text_of(name)
    new = changes.with_entry(text, (*table, "train", "group"), "RRP", checked(text).places)
    holder = tomllib.loads(new)["track"][0] if table else tomllib.loads(new)
    (group,) = holder["train"]["group"]
    assert group["from"] == "follower" and set(group["guide"]) == set(holder["train"]["ground"])


def test_another_type_keeps_only_keys_of_the_same_form():
    keys = {"type": False, "joint": False, "from": False, "length": False, "guide": True, "near": True}
    group = tomllib.loads(changes.with_type(text_of("four-bar"), ("group", 1), "RRP", keys))["group"][1]
    assert group == {"type": "RRP", "joint": "B", "near": [70, 49]}


@pytest.mark.parametrize("name", ["carrier-multistep", "carrier-bartack", "carrier-pattern-disc", "carrier-tiers"])
def test_a_new_track_is_cut(name):
    design = camkit.loads(changes.with_entry(text_of(name), ("track",), None, {}), EXAMPLES)
    assert design.track[-1].name in [motion.name for motion in design.check().motions]


@pytest.mark.parametrize("name", EVERY)
def test_removing_an_entry_keeps_the_comments_of_all_the_rest(name):
    text = text_of(name)
    for table in ("group", "track", "motion"):
        headings = list(re.finditer(rf"(?m)^\[\[{table}\]\]", text))
        for place, heading in enumerate(headings):
            # Its own are those from the lines just over its heading to its last key.
            start = len(re.sub(r"(?m)(^#.*\n)*\Z", "", text[: heading.start()]))
            end = re.search(rf"(?m)(^#.*\n)*^\[(?!\[?{table}\.)|\Z", text[heading.end() :]).start() + heading.end()
            assert comments(changes.without(text, (table, place))) == comments(text[:start] + text[end:])


def test_a_comment_over_a_heading_stays_with_that_heading():
    text = re.sub(
        r"(?m)^\[\[?(\w+)", lambda found: f"# about {found[1]} at {found.start()}\n{found[0]}", text_of("plate-roller")
    )

    def headed(new):
        return re.findall(r"# about .*\n\[", new)

    assert len(every := headed(text)) == 10
    assert headed(put(text, "follower.offset", 2)) == every
    assert headed(changes.with_entry(text, ("motion",), None, {})) == every
    assert headed(changes.with_segment(text, 1)) == every
    assert headed(changes.without(text, ("motion", 1))) == every[:6] + every[7:]
    assert headed(changes.without(text, ("limits",))) == every[:3] + every[4:]
    assert put(put(text, "rpm", 1), "rpm", 600) == text


def test_what_is_typed_into_a_list_is_kept_even_if_it_is_no_list_yet():
    text = text_of("carrier-multistep")
    for typed, value in (("[0, 2.5,1]", [0, 2.5, 1]), ("[0, 2", "[0, 2"), ("[0]\nrpm = 1", "[0]\nrpm = 1")):
        new = changes.with_values(text, [{"way": ["track", 0, "levels"], "toml": typed}])
        assert tomllib.loads(new)["track"][0]["levels"] == value and comments(new) == comments(text)


def test_the_form_works_beside_values_that_json_lacks():
    text = put(text_of("three-center-m3") + "other = nan\n[drawing]\ndate = 2026-01-02\n", "cam.dwell", 70)
    data = changes.as_json(tomllib.loads(text))
    assert (data["cam"]["dwell"], data["limits"]["other"], data["drawing"]["date"]) == (70, "nan", "2026-01-02")


def test_every_number_has_its_unit_for_the_form():
    def numbers(rule):
        inner = [
            *rule.get("anyOf", ()),
            *rule.get("prefixItems", ()),
            rule.get("items"),
            rule.get("additionalProperties"),
        ]
        if "unit" not in rule:
            yield from [rule] * (rule.get("type") == "number")
            yield from (own for part in inner if isinstance(part, dict) for own in numbers(part))

    tables = camkit.json_schema()["$defs"].values()
    bare = {name for table in tables for name, rule in table["properties"].items() if list(numbers(rule))}
    ratios = "ratio lever loss poisson damping_ratio asymmetry shares share move_share weight time_ratio taper scale"
    in_another_keys_unit = "bounds leaving range vary center"
    assert bare == {*ratios.split(), *in_another_keys_unit.split(), "steadiness", "safety_factor", "acceleration"}


def test_a_drum_gets_a_second_groove_and_that_a_segment():
    text = changes.with_entry(text_of("barrel-pusher"), ("track",), None, {})
    text = changes.with_entry(text, ("track", 1, "motion"), None, {})
    design = camkit.loads(put(text, "track.0.motion.0.angle", 130))
    assert [[own.angle for own in track.motion] for track in design.track] == [[130, 50, 120, 60], [340, 20]]
    report = design.check()
    assert report.ok and report.motions[0].details["height_mm"] == 15 and report.parameters["thickness_mm"] > 50
    shorter = camkit.loads(changes.without(text, ("track", 1, "motion", 1)))
    assert [own.angle for own in shorter.track[1].motion] == [360]
