import re
import shutil
import subprocess
from itertools import combinations

import numpy as np
import pytest
from PIL import Image
from pytest import approx

import camkit

NAME = '</title></script><img src=x onerror="console.error(1)"> & Кулачок {{ 1 }}'
HEIGHTS = {1280: 800, 1920: 1080, 390: 720}
BOTH_SIZES = pytest.mark.parametrize("width", [1280, 390])


@pytest.fixture
def opened(browser, examples, tmp_path):
    """A design's report in a page. The test fails on any error in the console, or any request but for a file."""
    faults, pages = [], []

    def open_report(name, keys=None, width=1280, only=("html", "csv")):
        result = camkit.load(examples / f"{name}.toml", keys).solve()
        result.write(tmp_path, only=only, force=True)
        pages.append(page := browser.new_page(viewport={"width": width, "height": HEIGHTS[width]}))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda own: own.url.startswith((tmp_path.as_uri(), "blob:")) or faults.append(own.url))
        page.goto((tmp_path / "report.html").as_uri())
        page.result = result
        return page

    yield open_report
    for page in pages:
        page.close()
    assert not faults


def state(page):
    return page.evaluate("""() => ({
        angle: parseFloat(document.getElementById("angle").value),
        slider: parseFloat(document.getElementById("frame").value),
        cursor: parseFloat(document.querySelector(".cursor").style.left),
        poses: [...document.querySelectorAll(".actor")].map((actor) => actor.getAttribute("transform")).join(),
    })""")


def is_in_view(locator):
    """Whole within the window, and under nothing else."""
    return locator.evaluate("""(node) => {
        const { left, top, right, bottom, width, height } = node.getBoundingClientRect();
        const shows = (y) => node.contains(document.elementFromPoint((left + right) / 2, y));
        const isWithin = left >= 0 && top >= -1 && right <= innerWidth && bottom <= innerHeight + 1;
        return isWithin && width > 10 && height > 10 && shows(top + 3) && shows(bottom - 3);
    }""")


def panel(page, label):
    return page.locator(".panel", has_text=label).first


def reading(page, label):
    return panel(page, label).locator("output").first.text_content()


def type_in(page, field, text):
    page.fill(field, text)
    page.press(field, "Enter")


def names(page):
    return set(page.locator("#stage .name").all_text_contents())


@pytest.mark.parametrize(
    "name", ["three-center-m3", "carrier-multistep", "plate-conjugate", "imported", "needle-deflection", "foot-seam"]
)
def test_each_report_plays_scrubs_and_clicks(opened, name):
    page = opened(name, width=390)
    start = state(page)
    page.click("#play")
    page.wait_for_function("parseFloat(document.getElementById('angle').value) > 3")
    page.keyboard.press("ArrowRight")
    assert page.text_content("#play") == "Play" and state(page)["poses"] != start["poses"]
    page.fill("#frame", "100")
    scrubbed = state(page)
    page.keyboard.press("Shift+ArrowLeft")
    assert state(page)["angle"] == 90 and scrubbed["cursor"] == approx(100 / 3.6, abs=0.01)
    for button in page.query_selector_all("button[data-angle]")[:4]:
        button.click()
        assert state(page)["angle"] == approx(float(button.get_attribute("data-angle")), abs=0.0051)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@BOTH_SIZES
def test_the_top_has_the_largest_jump_and_its_limit(opened, width):
    page = opened("three-center-m3", {"limits.min_wall": 1}, width)
    assert page.text_content(".verdict").startswith("Sound: 6 acceleration jumps") and is_in_view(
        page.locator(".verdict")
    )
    jump, wall = page.locator(".gauge").all()
    assert jump.inner_text().split("\n") == ["Largest jump", "-982.85 m/s²", "at 52.5°", "limit 1000 m/s²", "98% used"]
    assert "at least 1 mm" in wall.inner_text() and is_in_view(jump) and is_in_view(wall)


@BOTH_SIZES
@pytest.mark.parametrize("name", ["three-center-m3", "carrier-levers", "needle-deflection"])
def test_a_click_in_a_table_shows_that_jump_on_the_cam_and_on_the_plot(opened, name, width):
    page = opened(name, width=width)
    motions = [motion for motion in page.result.report.motions if motion.jumps]
    for motion, table in zip(motions, page.locator(".table:has([data-order])").all(), strict=True):
        row = table.locator("tbody tr").last
        *_, angle, before, after, size = row.locator("td").all_text_contents()
        row.locator("button").click()
        step = r"(, step \d+)?"
        said = f"Jump of {motion.name} at {angle}°{step}: {re.escape(size)} m/s², from {before} to {after}"
        assert re.fullmatch(said, page.text_content("#selected")) and "chosen" in row.get_attribute("class")
        assert page.text_content("#tabs [aria-pressed=true]") == motion.name
        assert float(reading(page, "Acceleration")) == approx(float(after), abs=0.051)
        plot = panel(page, "Acceleration").locator(".plot")
        assert is_in_view(page.locator("#stage")) and is_in_view(plot) and plot.locator(".chosen").get_attribute("d")


def test_a_click_on_each_line_of_a_bartack_selects_its_own_jump(opened):
    page = opened("carrier-bartack")
    page.click("#tabs >> text=y")
    jumps, plot = page.result.report.motions[1].jumps, panel(page, "Acceleration").locator(".plot")
    box, lines = plot.bounding_box(), re.findall(r"M(\S+) (\S+?)V([^M]+)", plot.locator(".jumps").get_attribute("d"))
    assert len(jumps) == len(lines) == 108
    for jump, (_, top, bottom) in zip(jumps, lines, strict=True):
        x, y = jump.angle_deg / 360, (float(top) + float(bottom)) / 2000
        page.mouse.click(box["x"] + x * box["width"], box["y"] + y * box["height"])
        assert f"at {jump.angle_deg:.2f}°, step {jump.step}: {jump.size_m_s2:+.3f}" in page.text_content("#selected")
    page.click("#tabs >> text=x")
    page.click("td >> text='28.25'")
    assert reading(page, "Acceleration") == "-7.296"


def test_a_typed_angle_gives_the_readings_and_the_pose_of_the_python_api(opened):
    page = opened("plate-roller")
    for typed, mark in (("40", ""), ("33,37", "≈")):
        type_in(page, "#angle", typed)
        angle = float(typed.replace(",", "."))
        at = page.result.motions["follower"].at([angle])
        for label, value in (("Displacement", at.s_mm), ("Velocity", at.v_m_s), ("Acceleration", at.a_m_s2)):
            assert reading(page, label).startswith("≈") == bool(mark)
            assert float(reading(page, label).lstrip("≈")) == approx(value[0], rel=3e-4)
        poses = np.array(re.findall(r"translate\((\S+) (\S+)\) rotate\((\S+?)\)", state(page)["poses"]), float)
        assert poses[0] == approx([0, 0, angle], abs=1e-3) and poses[-1] == approx([0, at.s_mm[0], 0], abs=2e-3)
    type_in(page, "#angle", "soon")
    assert page.get_attribute("#angle", "aria-invalid") and state(page)["slider"] == 33.37


def test_a_carrier_is_stepped_through_with_cam_and_diagram_zoomed_together(opened):
    page = opened("carrier-bartack")

    def scale():
        return float(re.search(r"scale\((\S+)", page.get_attribute(".world", "transform"))[1])

    whole, grooves = scale(), page.locator(".hollow.track")
    assert len({own.get_attribute("style") for own in grooves.all()}) == 2 and names(page) >= {"x", "y, bottom face"}
    type_in(page, "#step", "7")
    page.click("#step-on")
    ticks = list(map(float, page.locator("#axis span").all_text_contents()))
    assert (page.input_value("#step"), page.text_content("#steps"), state(page)["angle"]) == ("8", "of 42", 60)
    assert 59 < min(ticks) < max(ticks) < 69.6 and scale() > 3 * whole
    page.click("#jump-on")
    assert page.text_content("#selected").startswith("Jump of x at 61.29°, step 8")
    page.click("#zoom-all")
    assert scale() == whole and page.locator("#axis span").last.text_content() == "360"
    box = panel(page, "Velocity").locator(".plot").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 9)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 9)
    page.mouse.up()
    ticks = list(map(float, page.locator("#axis span").all_text_contents()))
    assert 89 < min(ticks) < 101 and 169 < max(ticks) < 181 and scale() > 1.5 * whole


def test_stitches_paths_loads_tolerances_and_timing_are_on_the_page(opened):
    page = opened("carrier-bartack")
    assert "42 stitches" in page.text_content(".still h2")
    page.click("#scenes >> text=Stitches")
    assert {"1", "20"} <= names(page)
    page = opened("needle-deflection", {"tolerances": {"samples": 100}})
    assert [text.partition(": ")[2] for text in page.locator(".still h2").all_text_contents()] == ["paths", "regulator"]
    titles = {}
    for tab in page.locator("#tabs button").all_text_contents():
        page.click(f"#tabs >> text='{tab}'")
        titles[tab] = page.text_content("#diagram-title")
        assert page.locator(".plot :is(.curve, .bar)[d^=M]").count()
    assert {"timing", "cyclogram", "S-loads", "forces", "N-x-tolerances"} <= set(titles)
    assert set(re.findall(r"(\d+) rpm", " ".join(titles.values()))) == {"3000"}
    assert reading(page, "Error").startswith("±")


def test_joints_links_and_centres_are_named_and_no_names_overlap(opened):
    assert names(opened("three-center-m3")) == {"O", "A", "B", "follower"}
    page = opened("needle-deflection", width=1920)
    assert names(page) >= {*page.result.joints, "S-F", "A-B"}
    boxes = [
        own.evaluate("(text) => (({x, y, width}) => [x, y, width])(text.getBBox())")
        for own in page.locator(".name").all()
    ]
    for (x, y, width), (other_x, other_y, other_width) in combinations(boxes, 2):
        assert abs(y - other_y) > 12 or x + width < other_x + 2 or other_x + other_width < x + 2


@pytest.mark.parametrize("name", ["carrier-bartack", "feed-1022m"])
def test_no_number_is_cut_on_a_phone(opened, name):
    page = opened(name, width=390)
    cells = page.evaluate("""() => [...document.querySelectorAll("main .table td, .gauge b")].map((cell) =>
        [cell.textContent, cell.getBoundingClientRect().right, cell.scrollWidth - cell.clientWidth])""")
    assert len(cells) > 100 and [text for text, right, hidden in cells if right > 390 or hidden > 1] == []
    assert name != "carrier-bartack" or "-21.538" in [text for text, *_ in cells]


def test_after_a_link_and_back_all_is_as_it_was(opened):
    page = opened("three-center-m3", only=["html", "diagrams"])
    page.fill("#frame", "200")
    before = state(page)
    page.click("a[title='follower-diagrams.png']")
    page.go_back()
    assert state(page) == before and before["slider"] == before["angle"] == 200


def test_a_print_has_the_angle_the_cursor_and_full_pages(opened, librecad, tmp_path):
    page = opened("carrier-bartack")
    page.click("td >> text='28.25'")
    page.emulate_media(media="print")
    assert all(page.locator(own).first.is_visible() for own in ("#angle", ".cursor", ".panel output", "#stage"))
    page.pdf(path=tmp_path / "print.pdf", format="A4")
    subprocess.run([librecad[1], "-r", "30", "-gray", "-png", "print.pdf", "sheet"], cwd=tmp_path, check=True)
    *sheets, _ = (np.array(Image.open(path).convert("L")) for path in sorted(tmp_path.glob("sheet-*.png")))
    assert sheets and all(np.flatnonzero((sheet < 230).any(axis=1))[-1] > 0.75 * len(sheet) for sheet in sheets)


def test_files_are_grouped_and_a_part_links_to_its_own(opened, kernel, tmp_path):
    page = opened("slider-crank", {"parts": {"bench": False}}, only=["html", "dxf", "step", "csv"])
    assert page.locator("summary b").all_text_contents() == ["To cut", "Solids", "Tables", "Report"]
    assert "The turning of every link" in page.locator("footer tr", has_text="links").text_content()
    row = page.locator(".table", has_text="Parts").locator("tr", has_text="A-B").first
    assert [own.get_attribute("href") for own in row.locator("a").all()] == ["parts/A-B.dxf", "parts/A-B.step"]
    with page.expect_download() as download:
        row.locator("text=step").click()
    assert download.value.suggested_filename == "A-B.step" and page.url.endswith("report.html")
    assert download.value.path().read_bytes() == (tmp_path / "parts/A-B.step").read_bytes()


def test_a_page_that_is_built_alone_links_all_the_files_of_its_revision(examples, tmp_path):
    design, page = camkit.load(examples / "three-center-m3.toml"), tmp_path / "report.html"

    def linked():
        return set(re.findall(r'<a href="([^"]+)"', page.read_text("utf-8")))

    written = {path.name for path in design.build(tmp_path, only=["html", "csv", "dxf"])}
    whole = page.read_bytes()
    design.build(tmp_path, only=["html"])
    assert page.read_bytes() == whole and linked() == written - {"report.html"}
    with pytest.warns(UserWarning, match="earlier revision"):
        design.with_changes({"cam.dwell": 70}).build(tmp_path, only=["html"])
    assert linked() == {"report.json"}


def test_space_plays_after_a_button_and_the_replacement_linkage_is_drawn(opened):
    page = opened("three-center-m3")
    page.click("td >> text='52.50'")
    assert page.locator(".panel output").all_text_contents()[:3] == ["3.2000", "2.0386", "-491.42"]
    assert not page.get_attribute(".replacement path", "d")
    page.check("#replacement")
    crank = np.array(page.get_attribute(".replacement path", "d")[1:].split()[:4], float)
    assert np.hypot(*crank[2:]) == approx(page.result.report.parameters["R_mm"]) and not crank[:2].any()
    page.click("td >> text='105.00'")
    page.keyboard.press("Space")
    page.wait_for_function("parseFloat(document.getElementById('angle').value) > 108")
    assert page.text_content("#play") == "Pause"


def test_names_stay_text(opened):
    for name in ("part-link", "three-center-m3"):
        page = opened(name, {"name": NAME})
        assert page.title() == NAME and NAME in page.text_content("h1") and not page.query_selector("img")


def test_a_linkage_that_locks_still_has_its_report(opened):
    page = opened("four-bar", {"group.B.lengths": [40, 35]})
    assert "Not sound" in page.text_content(".verdict") and not page.text_content("#stage-caption")
    type_in(page, "#angle", "180")
    assert page.text_content("#stage-caption") == "It cannot be put together at this angle."


def test_the_carriers_report_is_small(examples, tmp_path):
    camkit.load(examples / "carrier-multistep.toml").build(tmp_path, only=["html"])
    assert (tmp_path / "report.html").stat().st_size < 1_000_000


def test_a_gif_on_request(cli, examples, tmp_path):
    assert cli("build", examples / "four-bar.toml", "-o", tmp_path, "--only", "csv", "--gif").exit_code == 0
    with Image.open(tmp_path / "animation.gif") as gif:
        assert gif.n_frames == 90


@pytest.mark.parametrize("width", [1280, 390])
def test_an_imported_cam_is_shown_as_it_was_read(opened, examples, tmp_path, width):
    name = "Замер & {{ 1 }} &lt;b'.csv"
    shutil.copy(examples / "imported-points.csv", tmp_path / name)
    page = opened("imported", {"cam.file": str(tmp_path / name)}, width)
    assert page.locator(".still h2").first.inner_text() == f"{name}, as it was read"
    assert {"x, mm", "Residuals", "axis"} <= set(page.locator(".still").first.inner_text().split("\n"))
    boxes = page.evaluate("""() => [...document.querySelectorAll(".still :is(span, p, li)")].map((text) => {
        const box = text.getBoundingClientRect();
        return [box.left, box.top, box.right, box.bottom, parseFloat(getComputedStyle(text).fontSize)];
    })""")
    assert all(left >= 0 and right <= width and size >= 12 for left, _, right, _, size in boxes)
    for a, b in combinations(boxes, 2):
        assert min(a[2], b[2]) - max(a[0], b[0]) < 1 or min(a[3], b[3]) - max(a[1], b[1]) < 3


@pytest.mark.parametrize("rotation", ["ccw", "cw"])
def test_a_drum_turns_with_its_roller_in_the_groove(opened, rotation):
    page = opened("barrel-pusher", {"rotation": rotation})
    is_in_the_groove = """(points) => points.map(([x, y]) =>
        document.querySelector(".hollow.wound:not(.behind) path").isPointInFill(new DOMPoint(x, y)))"""
    for degrees in (0, 60, 150, 235, 359):
        type_in(page, "#angle", str(degrees))
        # The far side of a ccw drum moves toward −x, so what comes to the roller 30° later is at x = 20.
        later = np.array([0, 30, -30]) * (1 if rotation == "ccw" else -1)
        heights = 15 + page.result.motions["follower"].at(degrees + later).s_mm
        points = [
            [x, z + aside]
            for x, z in zip((0.05, 20, -20), heights.tolist(), strict=True)
            for aside in (-7, -5.9, 5.9, 7)
        ]
        assert page.evaluate(is_in_the_groove, points) == [False, True, True, False] * 3
