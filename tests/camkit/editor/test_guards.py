"""Whom the editor answers, what it reads, and what it writes."""

import codecs
import http.client
import re
import socket
from urllib.parse import quote

import pytest

from camkit import DesignError
from camkit.editor import jobs
from camkit.editor.drafts import ChangedOnDiskError, Draft
from camkit.editor.orders import Source
from camkit.schema.origin import confine_to

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


def test_only_its_own_page_with_the_token_is_answered(folder, started):
    server = started(folder, "part-link.toml")
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", server.address)
    (scratch,) = server.scratch.iterdir()
    (scratch / "builds").mkdir()
    (scratch / "builds/cam.dxf").write_text("built")
    (scratch / "beside.txt").write_text("not built")

    def status(method, path, headers):
        connection = http.client.HTTPConnection(server.host, timeout=60)
        connection.request(method, path, headers=headers)
        found = connection.getresponse().status
        connection.close()
        return found

    for method, path, headers, answer in (
        ("GET", "/?token={}", {}, 200),
        ("GET", "/socket?token={}", UPGRADE, 101),
        ("POST", "/drop?name=a.csv&token={}", {}, 200),
        ("GET", "/built/{}/cam.dxf", {}, 200),
        ("GET", "/other?token={}", {}, 404),
    ):
        own, port = path.format(server.token), server.host.partition(":")[2]
        assert status(method, own, headers | {"Origin": f"http://{server.host}"}) == answer
        for wrong in ("", server.token[:-1], "%D1%8F"):
            assert status(method, path.format(wrong), headers) == 403
        for foreign in (
            {"Host": f"example.test:{port}"},
            {"Origin": "http://example.test"},
            {"Origin": "null"},
            {"Origin": "http://127.0.0.1:1"},
        ):
            assert status(method, own, headers | foreign) == 403
    for name in ("../beside.txt", "%2e%2e/beside.txt", "..%2Fbeside.txt", quote(f"/{scratch}/beside.txt")):
        assert status("GET", f"/built/{server.token}/{name}", {}) in (403, 404)
    server.stop()
    assert not list(server.scratch.iterdir())


def test_bad_arguments_get_one_message(cli, folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, words in (
            ([folder / "none.toml"], "no such file"),
            ([folder / "needle-force.csv"], "drop a drawing or a table"),
            (["--port", 70000], "out of range"),
            (["--port", taken.getsockname()[1]], "Use another"),
        ):
            result = cli("edit", *arguments, "--no-browser")
            assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1) and words in result.stderr


@pytest.mark.parametrize(
    ("design", "named"),
    [
        ("imported", "imported-points.csv"),
        ("imported", "three-center-m3.toml"),
        ("carrier-tiers", "carrier-tiers.csv"),
        ("needle-deflection", "three-center-m3.toml"),
        ("needle-bar", "needle-force.csv"),
        ("foot-1022m", "feed-1022m.toml"),
        ("part-fork", "three-center-m3.toml"),
    ],
)
def test_no_file_outside_the_folder_is_read(folder, monkeypatch, design, named):
    (inner := folder / "inner").mkdir()
    text = (folder / f"{design}.toml").read_text("utf-8")
    for path in folder.glob("*.*"):
        (inner / path.name).write_bytes(path.read_bytes())
    (inner / f"link-{named}").symlink_to(folder / named)
    monkeypatch.chdir(inner)
    try:
        assert jobs.check(None, Source(inner / "design.toml", text.replace(f'"{named}"', f'"../inner/{named}"')))
        for name in (f"../{named}", folder / named, f"link-{named}", f"..\\\\{named}"):
            with pytest.raises(DesignError, match="outside the design's folder"):
                jobs.check(None, Source(inner / "design.toml", text.replace(f'"{named}"', f'"{name}"')))
    finally:
        confine_to([])


def test_nor_is_one_that_a_named_design_names(folder, monkeypatch):
    (inner := folder / "inner").mkdir()
    (inner / "three-center-m3.toml").write_text(
        (folder / "imported.toml").read_text("utf-8").replace('"imported-', '"../imported-'), "utf-8"
    )
    (path := inner / "design.toml").write_bytes((folder / "needle-deflection.toml").read_bytes())
    assert Draft(path, is_filed=True).named_files() == {inner / "three-center-m3.toml"}
    monkeypatch.chdir(inner)
    try:
        with pytest.raises(DesignError, match="outside the design's folder"):
            jobs.check(None, Source(path, path.read_text("utf-8")))
    finally:
        confine_to([])


@pytest.mark.parametrize(
    ("mark", "encoding", "ending", "saved_mark"),
    [
        (b"", "utf-8", "\n", b""),
        (codecs.BOM_UTF8, "utf-8", "\r\n", codecs.BOM_UTF8),
        (b"", "cp1251", "\r\n", b""),
        (b"", "utf-16", "\r\n", b""),
    ],
)
def test_a_file_is_saved_as_it_was_kept_but_in_utf8(tmp_path, mark, encoding, ending, saved_mark):
    text = '# Кулачок иглы\nkind = "three-center"\nrpm = 1\n'
    (path := tmp_path / "cam.toml").write_bytes(mark + text.replace("\n", ending).encode(encoding))
    path.chmod(0o640)
    (link := tmp_path / "link.toml").symlink_to(path)
    draft = Draft(link, is_filed=True)
    assert draft.text == text and not draft.look_at_disk()
    draft.change(new := text.replace("1", "2"))
    draft.save()
    assert path.read_bytes() == saved_mark + new.replace("\n", ending).encode() and path.stat().st_mode & 0o777 == 0o640
    assert link.is_symlink() and not draft.is_changed and set(tmp_path.iterdir()) == {path, link}


def test_save_overwrites_nothing_that_the_user_has_not_seen(tmp_path):
    (path := tmp_path / "cam.toml").write_text("rpm = 1\n")
    draft = Draft(path, is_filed=True)
    draft.change("rpm = 2\n")
    path.write_text("rpm = 3\n")
    with pytest.raises(ChangedOnDiskError):
        draft.save()
    assert draft.save_as(tmp_path, "mine") == ["mine.toml"] and path.read_text() == "rpm = 3\n"
    (tmp_path / "dangling.toml").symlink_to(tmp_path / "nowhere")
    for name in ("cam", "dangling.toml", "a/b", "..", "C:cam", "nul.toml", "", "я" * 200):
        with pytest.raises(DesignError):
            draft.save_as(tmp_path, name)
    draft.path.unlink()
    assert "no longer on the disk" in draft.look_at_disk() and draft.is_changed
    draft.save()
    assert (tmp_path / "mine.toml").read_text() == "rpm = 2\n"


def test_an_example_is_not_saved_beside_another_file_of_the_name_that_it_needs(tmp_path):
    for name, text in (("draft/cam.toml", 'file = "points.csv"'), ("draft/points.csv", "1"), ("home/points.csv", "2")):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    with pytest.raises(DesignError, match="needs its own points"):
        Draft(tmp_path / "draft/cam.toml", is_filed=False).save_as(tmp_path / "home", "cam")
    assert list((tmp_path / "home").iterdir()) == [tmp_path / "home/points.csv"]
