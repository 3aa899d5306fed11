import shutil
from itertools import combinations

import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

import camkit

NAME = '</title></script><img src=x onerror="console.error(1)"> & Кулачок {{ 1 }}'


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("the report's tests need chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def opened(browser, examples, tmp_path):
    """A design's report in a page. The test fails on any error in the console, or any request but for the file."""
    faults = []

    def open_report(name, keys=None, width=1280):
        camkit.load(examples / f"{name}.toml", keys).build(tmp_path, only=["html", "csv"], force=True)
        page = browser.new_page(viewport={"width": width, "height": 800})
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url.endswith("/report.html") or faults.append(request.url))
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_report
    assert not faults


def state(page):
    return page.evaluate("""() => ({
        angle: parseFloat(document.getElementById("angle").value),
        cursor: parseFloat(document.querySelector(".cursor").style.left),
        poses: [...document.querySelectorAll(".actor")].map((actor) => actor.getAttribute("transform")).join(),
    })""")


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
    assert state(page)["angle"] < scrubbed["angle"] and scrubbed["cursor"] == pytest.approx(
        scrubbed["angle"] / 3.6, abs=0.01
    )
    for button in page.query_selector_all("button[data-angle]")[:4]:
        button.click()
        assert abs((state(page)["angle"] - float(button.get_attribute("data-angle")) + 180) % 360 - 180) < 0.51
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_jump_its_readings_and_the_replacement_linkage(opened, tmp_path):
    page = opened("three-center-m3")
    assert page.locator("body > * > *").first.text_content().startswith("Sound: 6 acceleration jumps")
    page.locator('.jump[data-angle="52.5"] .target').dispatch_event("click")
    assert state(page)["angle"] == 52.5 and page.locator(".panel output").all_text_contents()[:3] == [
        "3.200",
        "2.039",
        "-491.4",
    ]
    assert page.get_attribute(".overlay", "visibility") == "hidden"
    page.check("#replacement")
    assert page.get_attribute(".overlay", "visibility") == "visible" and page.get_attribute(
        ".overlay path", "d"
    ).startswith("M0 0")
    assert all((tmp_path / link.get_attribute("href")).exists() for link in page.query_selector_all("footer a"))


def test_names_stay_text(opened):
    for name in ("part-link", "three-center-m3"):
        page = opened(name, {"name": NAME})
        assert page.title() == NAME and NAME in page.text_content("h1") and not page.query_selector("img")


def test_a_linkage_that_locks_still_has_its_report(opened):
    page = opened("four-bar", {"group.B.lengths": [40, 35]})
    page.click("#play")
    assert "Not sound" in page.text_content(".verdict")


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
    assert page.locator(".still h2").inner_text() == f"{name}, as it was read"
    assert {"x, mm", "Residuals", "axis"} <= set(page.locator(".still").inner_text().split("\n"))
    boxes = page.evaluate("""() => [...document.querySelectorAll(".still :is(span, p, li)")].map((text) => {
        const box = text.getBoundingClientRect();
        return [box.left, box.top, box.right, box.bottom, parseFloat(getComputedStyle(text).fontSize)];
    })""")
    assert all(left >= 0 and right <= width and size >= 12 for left, _, right, _, size in boxes)
    for a, b in combinations(boxes, 2):
        assert min(a[2], b[2]) - max(a[0], b[0]) < 1 or min(a[3], b[3]) - max(a[1], b[1]) < 3
