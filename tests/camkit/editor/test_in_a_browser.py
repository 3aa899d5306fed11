"""The editor as a user works it."""

import base64
import io
import json
import os
import re
import tomllib
import zipfile

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from pytest import approx

import camkit
from camkit.registry import KINDS

# For each kind: a key and a value for the form; a change of the text; a handle, its move, and the key that follows.
JOBS = {
    "three-center": ("cam.stroke", "6,2", ("rpm = 3000", "rpm = 2500"), "the start of a dwell", (12, 0), "cam.dwell"),
    "carrier": ("track[0].lever", "1.5", ("creep = 0.2 ", "creep = 0.3 "), "stitch 30", (3, -8), "pattern"),
    "plate": ("motion[0].to", "18", ("diameter = 20", "diameter = 16"), "the end of motion[0]", (20, 0), "motion"),
    "barrel": ("cam.depth", "7", ("diameter = 12", "diameter = 12.5"), "the radius", (-8, 0), "cam.radius"),
    "imported": ("rpm", "2800", ("thickness = 8", "thickness = 9"), "the bore", (-6, 0), "body.bore"),
    "linkage": ("group[1].lengths[0]", "68", ("length = 20", "length = 18"), "Q", (8, 5), "ground.Q"),
    "part": ("part.thickness", "7", ("[part]", "[part]\noil_hole = 1"), "the second eye", (-20, 0), "part.length"),
    "foot": ("foot.preload", "35", ("loss = 1.2", "loss = 1.1"), "the lift of rack 0", (0, 4), "rack"),
}
EXAMPLES = {"carrier": "carrier-bartack"}  # where it is not the kind's starter
MIDDLE_OF_ALL = """(nodes) => [["left", "right"], ["top", "bottom"]].map(([first, last]) => {
    const boxes = nodes.map((node) => node.getBoundingClientRect());
    return (Math.min(...boxes.map((box) => box[first])) + Math.max(...boxes.map((box) => box[last]))) / 2;
})"""
NAME = '</textarea></script><img src=x onerror="console.error(1)"> & Кулачок {{ 1 }}'


def value_of(text, key):
    value = tomllib.loads(text)
    for part in re.findall(r"\w+", key):
        value = value[int(part) if part.isdigit() else part]
    return value


def comments(text):
    return re.findall(r"#.*", text)


def rows_on_screen(tab):
    return tab.page.evaluate("""() => [...document.querySelectorAll("#results tbody tr")].map((row) =>
        [...row.cells].map((cell) => cell.textContent).join(" "))""")


def drop(tab, name, data):
    script = """([name, packed]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(packed), (own) => own.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: transfer, bubbles: true, cancelable: true }));
    }"""
    tab.page.evaluate(script, [name, base64.b64encode(data).decode()])


def save_as(tab, name):
    tab.page.click("#save-as")
    tab.page.fill("#new-name", name)
    tab.page.press("#new-name", "Enter")


@pytest.mark.parametrize("kind", KINDS)
def test_after_form_text_and_drag_the_saved_file_gives_the_numbers_on_the_screen(editing, folder, cli, kind):
    name, (key, typed, (old, new), handle, move, dragged) = EXAMPLES.get(kind, KINDS[kind].starter), JOBS[kind]
    path, tab = folder / f"{name}.toml", editing(name)
    original, seen = path.read_text("utf-8"), [rows_on_screen(tab)]
    tab.field(key).fill(typed)
    assert value_of(tab.settled().text, key) == float(typed.replace(",", "."))
    seen.append(rows_on_screen(tab))
    tab.replace(old, new)
    before = tab.settled().text
    expect(tab.page.locator(f"[id$='{new.split()[-3]}'].value").first).to_have_value(new.split()[-1])
    if kind == "carrier":
        tab.page.click("#scenes >> text=Stitches")
    tab.drag(handle, *move)
    assert value_of(tab.settled().text, dragged) != value_of(before, dragged)
    seen.append(rows_on_screen(tab))
    assert seen[0] != seen[1] != seen[2] and path.read_text("utf-8") == original
    tab.save()

    assert path.read_text("utf-8") == tab.text
    assert [own for own in comments(original) if own not in tab.text and "button-2" not in own] == []
    lines = [" ".join(line.split()) for line in cli("check", path).stdout.splitlines()]
    assert tab.page.text_content(".verdict") in lines
    assert len(seen[2]) == sum(len(table.rows) for table in camkit.load(path).check().tables)
    assert [row for row in seen[2] if " ".join(row.split()) not in lines] == []


def test_a_slider_moves_the_picture_while_it_plays_and_a_pinned_state_stays_behind(editing):
    tab = editing("three-center-m3")
    page, outline = tab.page, tab.page.get_attribute(".now .cam path", "d")
    page.click("#pin")
    page.click("#play")
    box = page.get_by_label("cam.dwell, slider").bounding_box()
    page.mouse.move(box["x"] + 0.42 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.35 * box["width"], box["y"] + box["height"] / 2, steps=4)
    assert tab.settled().page.get_attribute(".now .cam path", "d") != outline  # before the slider is let go
    page.mouse.up()
    assert page.text_content("#play") == "Pause" and page.get_attribute(".pinned .cam path", "d") == outline
    assert page.locator(".curve.pinned").count() == 4 and "-982.85" in page.text_content("#pinned-text")
    assert float(tab.field("cam.dwell").input_value()) == value_of(tab.text, "cam.dwell") < 70
    assert "each of the two dwells" in page.text_content("#help")
    page.keyboard.press("Control+z")
    assert value_of(tab.settled().text, "cam.dwell") == 75 and page.is_disabled("#undo")
    page.keyboard.press("Control+Shift+z")
    assert value_of(tab.settled().text, "cam.dwell") < 70


def test_a_bad_value_marks_its_field_and_keeps_the_last_good_picture(editing):
    tab = editing("three-center-m3")
    page, outline, original = tab.page, tab.page.get_attribute(".cam path", "d"), tab.text

    def marked():
        return [own.get_attribute("id")[4:] for own in page.locator("#form [aria-invalid]").all()]

    for typed, words in (("200", "makes no cam"), ("7five", "should be a number"), ("1,000", "1,000"), ("", "missing")):
        tab.field("cam.dwell").fill(typed)
        tab.settled("refused")
        assert marked() == ["cam.dwell"] and words in page.text_content("#form .fault")
        assert page.get_attribute(".cam path", "d") == outline and "earlier one that did" in page.text_content(
            "#status"
        )
    tab.field("cam.dwell").press_sequentially("80")
    assert tab.settled().page.get_attribute(".cam path", "d") != outline
    tab.field("cam.dwell").press_sequentially("0")
    assert tab.settled("refused").page.get_attribute(".cam path", "d") == outline  # and not that of 80
    tab.field("cam.dwell").fill("75")
    assert tab.settled().text == original and not marked() and page.is_hidden("#refusal")
    page.reload()
    tab.settled().field("cam.offset").fill("0.1")  # which is a good offset, but not with this bore
    tab.settled("refused")
    assert marked() == ["cam.offset", "body.bore"] and page.text_content("#colored .faulty").startswith("bore")
    page.click("#undo")
    tab.field("follower.type").select_option("roller")
    tab.settled("refused").field("follower.diameter").fill("8")
    tab.settled().replace("rpm = 3000", "rpm = ")
    assert tab.settled("refused").page.text_content("#colored .faulty") == "rpm = " and page.is_visible(".unreadable")


def test_entries_keys_and_tables_are_added_and_removed(editing):
    tab = editing("plate-roller")
    tab.control("add:motion").click()
    tab.settled().field("motion[4].angle").fill("30")
    assert [own["angle"] for own in value_of(tab.settled().text, "motion")] == [120, 60, 120, 30, 30]
    tab.page.get_by_label("Remove motion[1]", exact=True).click()
    assert [own["angle"] for own in value_of(tab.settled().text, "motion")] == [180, 120, 30, 30]
    tab.page.get_by_label("Add a segment after motion[0]").click()
    assert value_of(tab.settled().text, "motion")[:2] == [
        {"law": "cycloidal", "angle": 160, "to": 20},
        {"law": "dwell", "angle": 20},
    ]
    tab.control("add-key:limits").select_option("acceleration")
    tab.page.keyboard.type("50")
    assert "Not sound" in tab.settled().page.text_content(".verdict")
    assert tab.field("limits.acceleration").locator("+ .unit").text_content() == "m/s²"
    before = tab.text
    tab.control("add-table:").select_option("train")
    assert "crank" not in tab.settled("refused").control("add:train.group").text_content()
    tab.page.fill("#text", before)
    assert not tab.settled().control("section:train").count()
    tab.control("add-table:").select_option("tolerances")
    assert "follower-tolerances" in tab.settled().page.locator("#tabs button").all_text_contents()

    tab.page.click("#examples")
    tab.page.click("[data-example=slider-crank]")
    tab.settled().control("add:group").select_option("RRR")
    assert "C" in tab.settled().page.locator(".name").all_text_contents()
    before = tab.text
    tab.field("group[2].type").focus()
    tab.field("group[2].type").select_option("RPR")
    assert "length is missing" in tab.settled("refused").page.text_content("#form .fault")
    tab.field("group[2].type").select_option("RRR")
    assert tab.settled().text == before
    tab.page.get_by_label("Remove group[2]", exact=True).dblclick()
    assert len(value_of(tab.settled().text, "group")) == 2
    tab.page.click("#examples")
    tab.page.click("[data-example=carrier-multistep]")
    tab.settled().control("add:track").click()
    tab.settled().field("track[1].levels").fill("[0, 1]")
    assert "jumps of track2" in tab.settled().page.text_content("#summary")
    tab.page.get_by_label("Remove track[0]", exact=True).click()
    assert "jumps of x" not in tab.settled().page.text_content("#summary")


def test_closing_the_tab_loses_no_edit_and_nor_does_ending_the_editor(editing, tab_of, folder):
    first = editing("three-center-m3")
    first.field("cam.stroke").fill("5.5")
    first.page.reload()
    assert first.settled().field("cam.stroke").input_value() == "5.5"
    first.page.press("#text", "Control+End")
    first.page.keyboard.type("# half a thou")
    first.page.close()
    second = tab_of(first.server).settled()
    expect(second.page.locator("#text")).to_have_value(re.compile(r"stroke = 5.5.*# half a thou$", re.DOTALL))
    assert second.page.is_enabled("#undo") and second.page.text_content("#saved") == "Not saved"
    (kept,) = re.findall(r"kept in (.*)", first.server.stop())
    second.page.wait_for_selector("#lost:not([hidden])")
    second.settled("lost")
    assert [path for path in first.server.scratch.rglob("*") if path.is_file()] == [folder / kept]
    assert (folder / kept).read_text("utf-8") == second.text and "5.5" not in (
        folder / "three-center-m3.toml"
    ).read_text("utf-8")


def test_a_file_that_changes_on_the_disk(editing, folder):
    tab, path = editing("needle-deflection"), folder / "needle-deflection.toml"
    original, verdict = tab.text, tab.page.text_content(".verdict")
    cam = folder / "three-center-m3.toml"
    cam.write_text(cam.read_text("utf-8").replace("dwell = 75", "dwell = 70"), "utf-8")
    expect(tab.page.locator(".verdict")).not_to_have_text(verdict, timeout=60_000)
    assert tab.settled().page.text_content(".verdict") == camkit.load(path).check().verdict
    path.write_text(original + "# theirs\n", "utf-8")
    assert "read again" in tab.notice("changed on the disk") and tab.text.endswith("# theirs\n")
    for button, kept in (("#take-theirs", "# again\n"), ("#keep-mine", "# mine\n")):
        tab.page.fill("#text", original + "# mine\n")
        tab.settled()
        path.write_text(f"{original}# {button}\n# again\n", "utf-8")
        tab.page.click("#save")
        tab.notice("Not saved")
        assert path.read_text("utf-8").endswith("# again\n") and tab.text.endswith("# mine\n")
        tab.page.click(button)
        assert tab.page.is_hidden("#notice")
        tab.settled().save()
        assert path.read_text("utf-8").endswith(kept) and tab.page.is_hidden("#conflict")


def test_slow_work_shows_progress_and_gives_way_to_a_newer_change(editing, folder):
    tab = editing("four-bar")
    page, quick = tab.page, tab.text
    os.mkfifo(folder / "endless.csv")  # reading it never ends
    page.fill("#text", (folder / "imported.toml").read_text("utf-8").replace("imported-points", "endless"))
    page.wait_for_selector("#progress:not([hidden])")
    assert "of an earlier text" in page.text_content("#status") and page.is_disabled("#pin")
    page.click("#play")
    page.wait_for_function("parseFloat(document.getElementById('angle').value) > 3")
    assert page.get_attribute("#results", "data-state") == "working"
    page.fill("#text", quick.replace("rpm = 600", "rpm = 300"))
    assert "at 300 rpm" in tab.settled().page.text_content("#diagram-title")
    page.evaluate("""() => {
        document.getElementById("build").click();
        const field = document.getElementById("key:rpm");
        field.value = 400;
        field.dispatchEvent(new Event("input"));
    }""")
    tab.notice("was stopped")
    assert "at 400 rpm" in tab.settled().page.text_content("#diagram-title") and page.is_hidden("#stop")


def test_smooth_optimize_the_solid_and_a_build(editing, kernel, folder, tmp_path):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    tab = editing("three-center-smallest")
    page, original = tab.page, tab.text
    page.click("#scenes >> text=3D")
    page.click("#optimize")
    tab.notice("Optimized")
    best = camkit.Synthesis(camkit.loads(original)).run()
    assert camkit.loads(tab.settled().text).cam == best.cam and comments(tab.text) == comments(original)
    page.click("#undo")
    tab.settled().field("limits.contact_stress").fill("600")
    tab.settled().page.click("#smooth")
    tab.notice("Smoothed")
    assert "no acceleration jumps" in tab.settled().page.text_content(".verdict")
    assert "6 acceleration jumps" in page.text_content("#pinned-text")
    page.wait_for_selector("#solid[data-state=current]")
    pixels = np.array(Image.open(io.BytesIO(page.locator("#solid canvas").screenshot())).convert("RGB"), int)
    assert 0.1 < (pixels[..., 2] - pixels[..., 0] > 30).mean() < 0.8

    with page.expect_download() as download:
        page.click("#build")
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(built := tmp_path / "built")
    result = camkit.load(built / "three-center-smallest.toml").solve()
    assert (built / "report.json").read_text("utf-8") == result.report.to_json() and result.design.to_toml() == tab.text
    solid = kernel.importers.importStep(str(built / "cam.step")).val()
    assert solid.Volume(1e-6) == approx(result.report.parameters["volume_mm3"], rel=1e-4)
    with page.expect_popup() as report:
        page.click("text=Open the report")
    assert report.value.text_content(".verdict") == result.report.verdict
    tab.field("rpm").fill("30000")
    assert tab.settled().page.is_hidden("#notice")  # its links were to the earlier design
    page.click("#build")
    assert "Build anyway" in tab.notice("fails its check")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_from_the_gallery_to_a_saved_file_and_a_dropped_drawing(started, tab_of, examples, tmp_path):
    (folder := tmp_path / "empty").mkdir()
    (folder / "taken.toml").write_text("mine")
    tab = tab_of(started(folder))
    page = tab.page
    page.wait_for_selector("[data-example=carrier-bartack] .cam")
    assert page.locator(".card").count() == len(camkit.starters())
    page.click("[data-example=carrier-tiers]")
    tab.settled().page.fill("#text", f"name = {json.dumps(NAME)}\n{tab.text}")
    assert NAME in tab.settled().page.text_content("#diagram-title") and tab.field("name").input_value() == NAME
    for name, words in (("taken", "exists"), ("../up.toml", "no folder")):
        save_as(tab, name)
        page.locator("#naming-fault", has_text=words).wait_for()
        page.click("#naming-cancel")
    save_as(tab, "Диск & 'b")
    tab.notice("Wrote")
    assert {path.name for path in folder.iterdir()} == {"taken.toml", "Диск & 'b.toml", "carrier-tiers.csv"}
    assert camkit.load(folder / "Диск & 'b.toml").check().verdict == tab.settled().page.text_content(".verdict")

    page.click("#examples")
    page.click("[data-example=three-center-m3]")
    verdict = tab.settled().page.text_content(".verdict")
    camkit.load(examples / "three-center-m3.toml").build(tmp_path / "out", only=["dxf"])
    drop(tab, "Кулачок.DXF", (tmp_path / "out/cam.dxf").read_bytes())
    tab.notice("are those of three-center-m3.toml")
    assert tab.settled().page.text_content(".verdict").partition(";")[0] == verdict.partition(";")[0]
    page.click("#examples")
    page.wait_for_selector(".card")
    drop(tab, "points.csv", (examples / "imported-points.csv").read_bytes())
    tab.notice("only assumed")
    assert value_of(tab.settled().text, "cam.file") == "points.csv" and not page.query_selector("img")
    assert page.locator("#designs option").count() == 4 and (folder / "taken.toml").read_text() == "mine"


@pytest.mark.parametrize("size", [(1280, 800), (1920, 1080)])
def test_all_that_matters_is_in_view_at_once(folder, started, tab_of, size):
    tab = tab_of(started(folder, "carrier-levers.toml"), size=size).settled()
    page = tab.page
    assert page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == list(size)
    page.click("#scenes >> text=Stitches")
    tab.field("pattern.width").fill("2.4")
    rings = tab.settled().page.locator("#stage-frame .handle").evaluate_all(MIDDLE_OF_ALL)
    assert rings == approx(page.locator(".now .dots.behind path").evaluate_all(MIDDLE_OF_ALL), abs=1)
    for own in ("#build", "#form", ".verdict", ".gauge", "#stage", "#controls", "#axis", ".plot >> nth=3"):
        expect(page.locator(own).first).to_be_in_viewport(ratio=0.99)
