import pytest

import camkit


@pytest.fixture
def m3(examples):
    return examples / "three-center-m3.toml"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["cam.strok=3"], ["cam.strok is not a known key", '"stroke"']),
        (["cam.Dwell=3"], ['"dwell"']),
        (["cam.rpm=3"], ["top of the file"]),
        (["bore=3"], ["[body]"]),
        (["body.keyway={widht=2}"], ["body.keyway.widht", '"width"']),
        (["body.keyway=3"], ["body.keyway = 3", "true or false", "table"]),
        (["body.holes=[{diamter=2}]"], ["body.holes[0].diamter", '"diameter"']),
        (["cam.stroke="], ["cam.stroke is missing"]),
        (["cam.stroke=6,4"], ['cam.stroke = "6,4"', "Write 6.4"]),
        (["cam.stroke=true"], ["cam.stroke = true", "a number"]),
        (["cam.stroke=nan"], ["cam.stroke = nan", "finite"]),
        (["rpm=inf"], ["rpm = inf"]),
        (["rpm=1e300"], ["rpm = 1e+300", "at most"]),
        (["cam.stroke=-1"], ["cam.stroke = -1", "more than 0"]),
        (["cam.stroke=0.0001"], ["cam.stroke = 0.0001", "0.001 to 100,000 mm"]),
        (["cam.stroke=4000", "units=inch"], ["100,000 mm"]),
        (["cam.dwell=0"], ["cam.dwell = 0", "between 0 and 180"]),
        (["cam.dwell=180"], ["cam.dwell = 180", "between 0 and 180"]),
        (["cam.dwell=179.9"], ["100,000 mm"]),
        (["cam.dwell=", "cam.radius=3"], ["cam.radius = 3", "3.2"]),
        (["cam.radius=8"], ["disagree", "0.179 mm", "0.14 mm", "radius = 8.1792", "dwell = 73.7398"]),
        (["cam.width=16"], ["disagree", "width = 15.9583", "offset = 3.0208"]),
        (["cam.offset=", "cam.width=9"], ["cam.width = 9", "9.96 mm"]),
        (["body.bore=12"], ["body.bore = 12", "low dwell", "under 9.55 mm", "above 4.23"]),
        (["cam.dwell=45", "cam.offset=0"], ["No bore fits"]),
        (["body.bore=4"], ["DIN 6885-1", "6 to 230"]),
        (["body.keyway={depth=9}"], ["body.keyway breaks through"]),
        (["body.hub.diameter=7"], ["body.hub.diameter = 7", "8.25"]),
        (["body.holes=[{diameter=3, at=[4, 0]}]"], ["body.holes[0]", "bore"]),
        (["body.material=stel"], ["body.material", '"steel"']),
        (["follower.type=roler"], ["follower.type", '"roller"']),
        (["follower.type=roller"], ["follower.diameter is missing"]),
        (["follower.diameter=3"], ["follower.diameter does not apply"]),
        (["follower.type=fork", "follower.pivot=[60]"], ["follower.pivot", "2"]),
        (["kind=three-centered"], ['"three-center"']),
        (["format=2"], ["format = 2", "newer"]),
        (["rpm.x=2"], ["rpm.x"]),
    ],
)
def test_one_clear_message(refusal, m3, settings, words):
    message = refusal(m3, "body={bore=6, keyway=true, hub={diameter=12, length=6}}", *settings)
    assert message.startswith(str(m3))
    assert [word for word in words if word not in message] == []


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "kind is missing"),
        (b'kind = "three-center"\nrpm = 6,4', "line 2 is not valid TOML: `rpm = 6,4`. Use a point"),
        (b"kind = three-center", "double quotes"),
        ("kind = “plate”".encode(), "straight quotes"),
        (b"rpm = 1\nrpm = 2\n", "twice"),
        (b"a = " + b"[" * 5000, "nested"),
        (b"PK\x03\x04\x00\x00\xff\xfe\x81", "not a text file"),
        (b"#" * (2**20 + 1), "limit of 1 MB"),
    ],
    ids=range(8),
)
def test_broken_files(refusal, tmp_path, content, words):
    (tmp_path / "cam.toml").write_bytes(content)
    assert words in refusal(tmp_path / "cam.toml")


def test_missing_file_and_folder(refusal, tmp_path):
    assert "no such file" in refusal(tmp_path / "nothing.toml")
    assert "cannot be read" in refusal(tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_editors_save_them(m3, tmp_path, encoding, newline):
    text = 'name = "Кулачок иглы"\n' + m3.read_text("utf-8").replace('= "yoke"', '= "Yoke"')
    (tmp_path / "кулачок.toml").write_bytes(text.replace("\n", newline).encode(encoding, "replace"))
    assert camkit.load(tmp_path / "кулачок.toml").check() == camkit.load(m3, {"name": "Кулачок иглы"}).check()


def test_constructors_raise_the_same_error():
    with pytest.raises(camkit.DesignError, match=r"^dwell = 200 makes no cam"):
        camkit.ThreeCenterCam(stroke=1, dwell=200)
    with pytest.raises(camkit.DesignError, match=r"^cam\.dwell = 200 makes no cam"):
        camkit.ThreeCenterDesign(rpm=1, cam={"stroke": 1, "dwell": 200})
